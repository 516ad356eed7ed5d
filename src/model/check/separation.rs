//! How the choices of a search fall apart into parts of the plant that do not touch each other.
//!
//! This is read from the logic as it is written, so it holds for any numbers of copies. Crews are left aside.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::compiled::Dependencies;
use super::copies::Structure;
use super::definitions::Definitions;
use crate::model::draft::{Copies, Expression, Formula};
use crate::model::{Findings, Item, Logic, Model, Name, Search};

/// Some of the plant. Each of the formulas that were split has a share in it.
pub enum Part {
    Whole(Piece),
    /// Each formula holds where its share in any of these does.
    Series(Vec<Part>),
    /// Each formula holds where its shares in all of these do.
    Parallel(Vec<Part>),
}

/// No choice and no component belongs to two pieces, and what is in one fails independently of the rest.
pub struct Piece {
    /// Positions among the search's choices.
    pub choices: Vec<usize>,
    pub formulas: Vec<Formula>,
    /// Its components. Units go by their template's name.
    pub components: Vec<Name>,
    /// Whether the number and the cost of the crews follow its choices.
    pub has_crews: bool,
}

impl Part {
    pub fn pieces(&self) -> Vec<&Piece> {
        match self {
            Self::Whole(piece) => vec![piece],
            Self::Series(parts) | Self::Parallel(parts) => parts.iter().flat_map(Self::pieces).collect(),
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Thing {
    Choice(usize),
    /// Anything that fails by itself.
    Leaf(Name),
    Crews,
}

impl Model {
    /// The choices that move the mission time or the terms of the cost, and with those every part of the plant.
    pub fn global_choices(&self, search: &Search) -> BTreeSet<usize> {
        let (followers, draft) = (Followers::new(self, search), self.draft());
        let mut numbers: Vec<&Expression> = draft.mission_time.iter().collect();
        if let Some(cost) = &draft.cost {
            numbers
                .extend(cost.life.iter().chain(&cost.discount_rate).chain(cost.losses.iter().map(|loss| &loss.loss)));
        }
        numbers.extend(draft.production.iter().flat_map(|study| study.demand.iter().chain(&study.loss)));
        numbers.into_iter().flat_map(|number| followers.of_expression(number)).collect()
    }

    /// For each choice, how many components and the like have data that follow it.
    pub fn reach_of_choices(&self, search: &Search) -> Vec<usize> {
        let (followers, mut reach) = (Followers::new(self, search), vec![0; search.choices.len()]);
        let written = self.names.iter().filter(|(name, _)| self.template_of(name).is_none());
        written.flat_map(|(_, &item)| followers.of_item(item)).for_each(|choice| reach[choice] += 1);
        reach
    }

    /// The plant as parts in series. The `held` choices are in none of them. Without `in_parallel`, every part is whole.
    pub fn split(&self, search: &Search, formulas: &[Formula], held: &BTreeSet<usize>, in_parallel: bool) -> Vec<Part> {
        let definitions = Definitions::new(self.draft(), &self.origin.design.changes, &mut Findings::new(&[]));
        let splitter = Splitter::new(self, search, &definitions, held, in_parallel);
        let mut classes = BTreeSet::from_iter((0..splitter.things.len()).map(|thing| splitter.class(thing)));
        let mut parts = Vec::new();
        for (own, formulas) in splitter.groups(formulas, false) {
            classes.retain(|class| !own.contains(class));
            parts.push(splitter.part(own, formulas, true));
        }
        // What no formula depends on may still cost something.
        let (chosen, others): (BTreeSet<_>, _) =
            classes.into_iter().partition(|&class| splitter.choices(&[class].into()) > 0);
        for own in chosen.into_iter().map(|class| BTreeSet::from([class])).chain([others]) {
            parts.push(Part::Whole(splitter.piece(&own, vec![Formula::Constant(false); formulas.len()])));
        }
        parts
    }

    /// Whether no logic of this design has `not` or `xor`, whatever the numbers of copies.
    pub fn is_written_monotone(&self) -> bool {
        let draft = self.draft();
        let gates = draft.designs().flat_map(|design| &design.gates).map(|gate| &gate.formula);
        let losses = draft.cost.iter().flat_map(|cost| &cost.losses).map(|loss| &loss.when);
        !gates.chain(losses).flat_map(Formula::parts).any(|part| matches!(part, Formula::Not(_) | Formula::Xor(_)))
    }

    /// Written logic as it stands in this design. None if it names something that the design lacks.
    pub fn logic_of(&self, formula: &Formula) -> Option<Logic> {
        let (definitions, mut findings) = (Definitions::default(), Findings::new(&[]));
        let mut checker =
            Checker::resuming(&self.origin.design, &definitions, self.origin.slots.clone(), &mut findings);
        let logic = checker.logic(formula);
        (!findings.has_errors()).then_some(logic)
    }
}

/// Which choices move a number.
struct Followers<'a> {
    model: &'a Model,
    of_parameters: Vec<BTreeSet<usize>>,
    /// Of the parts lists and the life data together.
    of_derived: BTreeSet<usize>,
}

impl<'a> Followers<'a> {
    fn new(model: &'a Model, search: &Search) -> Self {
        let chosen: Vec<usize> =
            search.choices.iter().filter_map(|choice| model.parameter_position(&choice.parameter)).collect();
        let design = &model.origin.design;
        let plain = Self { model, of_parameters: design.parameters.followed(&chosen), of_derived: BTreeSet::new() };
        Self { of_derived: plain.of_records(design.dependencies_of_derived()), ..plain }
    }

    fn of_records<'d>(&self, records: impl IntoIterator<Item = &'d Dependencies>) -> BTreeSet<usize> {
        let slots = records.into_iter().flat_map(|record| &record.slots);
        slots.flat_map(|named| self.of_parameters.get(named.slot).unwrap_or(&self.of_derived)).copied().collect()
    }

    fn of_item(&self, item: Item) -> BTreeSet<usize> {
        self.of_records(self.model.origin.design.dependencies_of(item))
    }

    fn of_expression(&self, expression: &Expression) -> BTreeSet<usize> {
        let mut choices = BTreeSet::new();
        expression.tree.for_each_part(|part| {
            let followed =
                |name| self.model.parameter_position(name).map_or(&self.of_derived, |at| &self.of_parameters[at]);
            choices.extend(part.name().into_iter().flat_map(followed));
        });
        choices
    }
}

/// Some classes, and by the position of each formula its terms over them.
type Group = (BTreeSet<usize>, BTreeMap<usize, Vec<Formula>>);

/// Things that are tied together make a class, which is known by one of them.
struct Splitter<'a> {
    model: &'a Model,
    followers: Followers<'a>,
    structure: Structure<'a>,
    /// The gates that the text defines as a unit, under their template's name.
    unit_gates: FxHashMap<&'a Name, Vec<&'a Formula>>,
    held: &'a BTreeSet<usize>,
    in_parallel: bool,
    things: IndexSet<Thing>,
    tied_to: Vec<usize>,
}

impl<'a> Splitter<'a> {
    fn new(
        model: &'a Model,
        search: &Search,
        definitions: &'a Definitions,
        held: &'a BTreeSet<usize>,
        in_parallel: bool,
    ) -> Self {
        let (components, gates) =
            (definitions.components.iter().map(|it| &**it), definitions.gates.iter().map(|it| &**it));
        let mut unit_gates = FxHashMap::<_, Vec<_>>::default();
        for (template, gate) in gates.clone().filter_map(|gate| Some((model.template_of(&gate.entry.name)?, gate))) {
            unit_gates.entry(template).or_default().push(&gate.formula);
        }
        let (followers, structure) = (Followers::new(model, search), Structure::new(components.clone(), gates.clone()));
        let (things, tied_to) = Default::default();
        let mut splitter = Self { model, followers, structure, unit_gates, held, in_parallel, things, tied_to };
        (0..search.choices.len()).for_each(|choice| splitter.tie(Vec::new(), [choice].into()));
        for (name, &item) in model.names.iter().filter(|(_, item)| !matches!(item, Item::Gate(_))) {
            splitter.tie(vec![splitter.leaf(name)], splitter.followers.of_item(item));
        }
        for (component, standby) in components.clone().filter_map(|component| Some((component, component.standby()?))) {
            let things = [vec![splitter.leaf(&component.entry.name)], splitter.touched(&standby.until)].concat();
            splitter.tie(things, BTreeSet::new());
        }
        for group in &definitions.common_causes {
            let mut things: Vec<Thing> = group.members.iter().map(|member| splitter.leaf(&member.name)).collect();
            things.extend(group.copies.iter().flat_map(|copies| splitter.touched_by_copies(copies)));
            splitter.tie(
                things,
                group.factors.iter().flat_map(|factor| splitter.followers.of_expression(factor)).collect(),
            );
        }
        let standbys = components.filter_map(|component| Some(&component.standby()?.until));
        let formulas = gates.map(|gate| &gate.formula).chain(standbys).chain(model.draft().formulas());
        formulas
            .flat_map(Formula::copies)
            .for_each(|copies| splitter.tie(splitter.touched_by_copies(copies), BTreeSet::new()));
        let crews = definitions.repair.iter().flat_map(|repair| repair.cost.iter().chain([&repair.crews]));
        splitter.tie(vec![Thing::Crews], crews.flat_map(|number| splitter.followers.of_expression(number)).collect());
        // Whether the model takes one value may depend on another in the same section.
        for record in model.origin.design.dependencies_of_studies() {
            splitter.tie(Vec::new(), splitter.followers.of_records([record]));
        }
        splitter
    }

    fn template<'n>(&self, name: &'n Name) -> &'n Name
    where
        'a: 'n,
    {
        self.model.template_of(name).unwrap_or(name)
    }

    fn leaf(&self, name: &Name) -> Thing {
        Thing::Leaf(self.template(name).clone())
    }

    fn tie(&mut self, things: Vec<Thing>, choices: BTreeSet<usize>) {
        let things = things.into_iter().chain(choices.into_iter().map(Thing::Choice));
        let mut first = None;
        for thing in things.filter(|thing| !matches!(thing, Thing::Choice(choice) if self.held.contains(choice))) {
            let (position, is_new) = self.things.insert_full(thing);
            self.tied_to.extend(is_new.then_some(position));
            let class = self.class(position);
            self.tied_to[class] = *first.get_or_insert(class);
            self.tied_to[position] = self.tied_to[class];
        }
    }

    fn class(&self, mut thing: usize) -> usize {
        while self.tied_to[thing] != thing {
            thing = self.tied_to[thing];
        }
        thing
    }

    fn touched_by_copies(&self, copies: &Copies) -> Vec<Thing> {
        self.touched(&Formula::Copies(Box::new(copies.clone())))
    }

    /// The leaves under a formula, and the choices that move its counts.
    fn touched(&self, formula: &Formula) -> Vec<Thing> {
        let (mut things, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![formula]);
        while let Some(formula) = waiting.pop() {
            let counts = formula
                .parts()
                .filter_map(|part| if let Formula::AtLeast(count, _) = part { Some(&**count) } else { None });
            let counts = counts.chain(formula.copies().map(|copies| &copies.count));
            things.extend(counts.flat_map(|count| self.followers.of_expression(count)).map(Thing::Choice));
            for name in formula.names().chain(formula.copies().map(|copies| &copies.of)) {
                let name = self.template(&name.name);
                if seen.insert(name) {
                    let own = self.unit_gates.get(name).into_iter().flatten().copied();
                    waiting.extend(self.structure.logic(name).chain(own));
                    let is_leaf = self.model.names.get(name).is_some_and(|item| !matches!(item, Item::Gate(_)));
                    things.extend(is_leaf.then(|| Thing::Leaf(name.clone())));
                }
            }
        }
        things
    }

    /// The inputs of an `and`, or of an `or`, through any gates of the same kind.
    fn terms(&self, formula: &Formula, of_and: bool) -> Vec<Formula> {
        let (mut terms, mut seen, mut waiting) = (Vec::new(), FxHashSet::default(), vec![formula]);
        while let Some(formula) = waiting.pop() {
            match (formula, of_and) {
                (Formula::And(inputs), true) | (Formula::Or(inputs), false) => waiting.extend(inputs.iter().rev()),
                (Formula::And(inputs) | Formula::Or(inputs), _) if inputs.len() == 1 && !inputs[0].is_copies() => {
                    waiting.push(&inputs[0]);
                }
                (Formula::Name(name), _) if self.structure.logic(&name.name).next().is_some() => {
                    waiting.extend(self.structure.logic(&name.name).filter(|_| seen.insert(&name.name)));
                }
                (Formula::Copies(_), _) => terms.push(joined(vec![formula.clone()], of_and)),
                _ => terms.push(formula.clone()),
            }
        }
        terms
    }

    /// The terms of the formulas, gathered so that no two groups share a class. Those with no choices make one group.
    fn groups(&self, formulas: &[Formula], of_and: bool) -> Vec<(BTreeSet<usize>, Vec<Formula>)> {
        let mut groups: Vec<Group> = Vec::new();
        let merged = |all: &mut dyn Iterator<Item = Group>| {
            all.reduce(|(mut classes, mut terms), (more_classes, more_terms)| {
                classes.extend(more_classes);
                more_terms.into_iter().for_each(|(formula, more)| terms.entry(formula).or_default().extend(more));
                (classes, terms)
            })
        };
        for (index, formula) in formulas.iter().enumerate() {
            for term in self.terms(formula, of_and) {
                let things = self.touched(&term).into_iter().filter_map(|thing| self.things.get_index_of(&thing));
                let classes: BTreeSet<usize> = things.map(|thing| self.class(thing)).collect();
                let own = (classes.clone(), BTreeMap::from([(index, vec![term])]));
                let group = merged(&mut groups.extract_if(.., |(other, _)| !other.is_disjoint(&classes)).chain([own]));
                groups.extend(group);
            }
        }
        let fixed = merged(&mut groups.extract_if(.., |(classes, _)| self.choices(classes) == 0));
        let shares = |mut terms: BTreeMap<usize, Vec<Formula>>| {
            (0..formulas.len()).map(|formula| joined(terms.remove(&formula).unwrap_or_default(), of_and)).collect()
        };
        groups.into_iter().chain(fixed).map(|(classes, terms)| (classes, shares(terms))).collect()
    }

    /// The choices are the first things.
    fn choices(&self, classes: &BTreeSet<usize>) -> usize {
        let choices = self.things.iter().take_while(|thing| matches!(thing, Thing::Choice(_))).enumerate();
        choices.filter(|(thing, _)| classes.contains(&self.class(*thing))).count()
    }

    fn part(&self, classes: BTreeSet<usize>, formulas: Vec<Formula>, of_and: bool) -> Part {
        let groups =
            if self.in_parallel && self.choices(&classes) > 1 { self.groups(&formulas, of_and) } else { Vec::new() };
        if groups.len() < 2 {
            return Part::Whole(self.piece(&classes, formulas));
        }
        let parts = groups.into_iter().map(|(classes, formulas)| self.part(classes, formulas, !of_and)).collect();
        if of_and { Part::Parallel(parts) } else { Part::Series(parts) }
    }

    fn piece(&self, classes: &BTreeSet<usize>, formulas: Vec<Formula>) -> Piece {
        let mut piece = Piece { choices: Vec::new(), formulas, components: Vec::new(), has_crews: false };
        for (_, thing) in self.things.iter().enumerate().filter(|(thing, _)| classes.contains(&self.class(*thing))) {
            match thing {
                Thing::Choice(choice) => piece.choices.push(*choice),
                Thing::Leaf(name) => piece.components.push(name.clone()),
                Thing::Crews => piece.has_crews = true,
            }
        }
        piece
    }
}

fn joined(terms: Vec<Formula>, of_and: bool) -> Formula {
    if of_and { Formula::And(terms) } else { Formula::Or(terms) }
}
