//! `set-gate`, `set-basic-event` and `set-parameter`: what they change is copied, so that the model stays plain logic.
//!
//! A copy is made once for each different definition. So an event is the same one wherever it has the same data.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::describe;
use super::symbols::Kind;
use crate::model::draft::{
    CommonCause, Component, Draft, Expr, Expression, Formula, Gate, GateKind, Parameter, Reference,
};
use crate::model::{ComponentKey, Entry, Name, Span};

/// Definitions name each other to any depth.
const STACK_MARGIN: usize = 1 << 20;
const STACK_GROWTH: usize = 16 << 20;
/// Starts the name of a parameter that holds a condition as a path found it.
pub const CONDITION: &str = "condition@";

#[derive(Clone)]
pub struct Setting {
    pub kind: Kind,
    pub of: Reference,
    pub value: Value,
}

#[derive(Clone, PartialEq)]
pub enum Value {
    Logic(Formula),
    Number(Expression),
    /// Of a common-cause group: its members' probability, then its factors.
    Numbers(Vec<Expression>),
}

#[derive(Default)]
pub struct Copies {
    pub first_setting: Option<Span>,
    /// The position in the draft of each definition, and of the group that each member is in.
    positions: FxHashMap<(Kind, Name), usize>,
    groups: FxHashMap<Name, usize>,
    /// How many gates, components, parameters and groups those two cover.
    indexed: [usize; 4],
    /// For each definition that has copies, their values and the endings of their names.
    made: FxHashMap<(Kind, Name), Vec<(Value, String)>>,
}

impl Copies {
    /// Needed after definitions have been taken out of the draft.
    pub fn forget_positions(&mut self) {
        (self.positions, self.groups, self.indexed) = Default::default();
    }

    fn update(&mut self, draft: &Draft) {
        let (design, [gates, components, parameters, groups]) = (&draft.design, self.indexed);
        let mut add = |kind: Kind, entry: &Entry, at: usize| _ = self.positions.insert((kind, entry.name.clone()), at);
        design.gates.iter().enumerate().skip(gates).for_each(|(at, it)| add(Kind::Gate, &it.entry, at));
        design.components.iter().enumerate().skip(components).for_each(|(at, it)| add(Kind::BasicEvent, &it.entry, at));
        design.parameters.iter().enumerate().skip(parameters).for_each(|(at, it)| add(Kind::Parameter, &it.entry, at));
        for (at, group) in design.common_causes.iter().enumerate().skip(groups) {
            self.groups.extend(group.members.iter().map(|member| (member.name.clone(), at)));
        }
        self.indexed =
            [design.gates.len(), design.components.len(), design.parameters.len(), design.common_causes.len()];
    }
}

/// The model as it is under some settings.
pub struct Flavour<'f> {
    draft: &'f mut Draft,
    copies: &'f mut Copies,
    settings: &'f [Setting],
    /// With it, every basic event that is asked for gets a copy of this ending.
    ending: Option<&'f str>,
    /// The name under the settings of each definition, by the position of the setting that gives it.
    known: FxHashMap<(Kind, Name, Option<usize>), Name>,
    /// The events and the common-cause groups that were met, each with the ending that it has here.
    pub met: Vec<(Name, String)>,
    /// The definitions being read, and one that turned out to depend on itself.
    open: FxHashSet<(Kind, Name, Option<usize>)>,
    pub cycle: Option<Name>,
    pub is_phase: bool,
}

/// A definition whose value is being read. Its own name stands there for what it was before that setting.
type Within<'w> = Option<(Kind, &'w Name, usize)>;

impl<'f> Flavour<'f> {
    pub fn new(draft: &'f mut Draft, copies: &'f mut Copies, settings: &'f [Setting], ending: Option<&'f str>) -> Self {
        copies.update(draft);
        Self {
            draft,
            copies,
            settings,
            ending,
            known: FxHashMap::default(),
            met: Vec::new(),
            open: FxHashSet::default(),
            cycle: None,
            is_phase: false,
        }
    }

    pub fn formula(&mut self, formula: &Formula) -> Formula {
        self.logic(formula, None)
    }

    pub fn expression(&mut self, expression: &Expression) -> Expression {
        self.number(expression, None)
    }

    /// The name that a basic event has here.
    pub fn event(&mut self, name: &Name) -> Name {
        self.name(Kind::BasicEvent, name, None)
    }

    fn logic(&mut self, formula: &Formula, within: Within) -> Formula {
        with_names(formula, &mut |Reference { name, span }| {
            let is_gate = self.copies.positions.contains_key(&(Kind::Gate, name.clone()));
            let kind = if is_gate { Kind::Gate } else { Kind::BasicEvent };
            Formula::Name(Reference { name: self.name(kind, name, within), span: *span })
        })
    }

    fn number(&mut self, expression: &Expression, within: Within) -> Expression {
        let tree = self.tree(&expression.tree, within);
        let text = if tree == expression.tree { expression.text.clone() } else { describe(&tree).into() };
        Expression { tree, text, span: expression.span }
    }

    fn tree(&mut self, tree: &Expr, within: Within) -> Expr {
        let mut all = |arguments: &[Expr]| arguments.iter().map(|argument| self.tree(argument, within)).collect();
        match tree {
            Expr::Apply(operator, arguments) => Expr::Apply(*operator, all(arguments)),
            Expr::Draw(deviate, arguments) => Expr::Draw(*deviate, all(arguments)),
            Expr::Name(Reference { name, span }) => {
                Expr::Name(Reference { name: self.name(Kind::Parameter, name, within), span: *span })
            }
            other => other.clone(),
        }
    }

    fn name(&mut self, kind: Kind, name: &Name, within: Within) -> Name {
        // A phase comes before every path, so it does reach their conditions.
        if !self.is_phase && name.starts_with(CONDITION) {
            return name.clone();
        }
        let before = within.filter(|own| (own.0, own.1) == (kind, name)).map_or(self.settings.len(), |own| own.2);
        let setting = self.settings[..before].iter().rposition(|it| it.kind == kind && it.of.name == *name);
        let key = (kind, name.clone(), setting);
        if let Some(known) = self.known.get(&key) {
            self.cycle = self.cycle.take().or_else(|| self.open.contains(&key).then(|| name.clone()));
            return known.clone();
        }
        self.known.insert(key.clone(), name.clone());
        self.open.insert(key.clone());
        let ending = stacker::maybe_grow(STACK_MARGIN, STACK_GROWTH, || match self.copies.groups.get(name) {
            Some(&group) if kind == Kind::BasicEvent => self.group(group),
            _ => self.definition(kind, name, setting),
        });
        self.open.remove(&key);
        self.known.entry(key).insert_entry(format!("{name}{ending}").into()).get().clone()
    }

    /// The ending of its name, which is empty for the original.
    fn definition(&mut self, kind: Kind, name: &Name, setting: Option<usize>) -> String {
        let Some(&position) = self.copies.positions.get(&(kind, name.clone())) else { return String::new() };
        let design = &self.draft.design;
        let (entry, own) = match kind {
            Kind::Gate | Kind::HouseEvent => {
                (&design.gates[position].entry, Some(Value::Logic(design.gates[position].formula.clone())))
            }
            Kind::Parameter => {
                (&design.parameters[position].entry, Some(Value::Number(design.parameters[position].value.clone())))
            }
            Kind::BasicEvent => (&design.components[position].entry, self.probability(position).map(Value::Number)),
        };
        let (entry, within) = (entry.clone(), setting.map(|setting| (kind, name, setting)));
        let value = match setting.map(|setting| &self.settings[setting].value).or(own.as_ref()) {
            Some(Value::Logic(formula)) => Value::Logic(self.logic(formula, within)),
            Some(Value::Number(expression)) => Value::Number(self.number(expression, within)),
            Some(Value::Numbers(_)) | None => Value::Numbers(Vec::new()),
        };
        let is_same = own.map_or(setting.is_none(), |own| own == value);
        let (ending, is_new) = self.ending_of(kind, name, &value, is_same);
        self.met.extend((kind == Kind::BasicEvent).then(|| (name.clone(), ending.clone())));
        if is_new {
            let (entry, design) = (renamed(&entry, &ending), &mut self.draft.design);
            match value {
                Value::Logic(formula) => design.gates.push(Gate { entry, kind: GateKind::Derived, formula }),
                Value::Number(value) if kind == Kind::Parameter => design.parameters.push(Parameter { entry, value }),
                Value::Number(value) => design.components.push(Component::new(entry, Some(value))),
                Value::Numbers(_) => design.components.push(Component::new(entry, None)),
            }
        }
        ending
    }

    /// A group is copied whole.
    fn group(&mut self, position: usize) -> String {
        let group = self.draft.design.common_causes[position].clone();
        let at = |member: &Reference| self.copies.positions.get(&(Kind::BasicEvent, member.name.clone())).copied();
        let members: Vec<usize> = group.members.iter().filter_map(at).collect();
        let probability = members.first().and_then(|&first| self.probability(first));
        let own: Vec<Expression> = probability.into_iter().chain(group.factors.iter().cloned()).collect();
        let mut numbers: Vec<Expression> = own.iter().map(|number| self.number(number, None)).collect();
        let value = Value::Numbers(numbers.clone());
        let (ending, is_new) = self.ending_of(Kind::BasicEvent, &group.entry.name, &value, numbers == own);
        self.met.push((group.entry.name.clone(), ending.clone()));
        if is_new {
            let (probability, design) = (numbers.remove(0), &mut self.draft.design);
            for member in members {
                let entry = &design.components[member].entry;
                self.draft.remarks.copied.push(entry.name.clone());
                design.components.push(Component::new(renamed(entry, &ending), Some(probability.clone())));
            }
            let member = |it: &Reference| Reference { name: format!("{}{ending}", it.name).into(), span: it.span };
            let (entry, members) = (renamed(&group.entry, &ending), group.members.iter().map(member).collect());
            design.common_causes.push(CommonCause { entry, members, factors: numbers, ..group });
        }
        ending
    }

    fn probability(&self, component: usize) -> Option<Expression> {
        self.draft.design.components[component].number(ComponentKey::Probability).cloned()
    }

    /// Also tells whether the copy has yet to be defined.
    fn ending_of(&mut self, kind: Kind, name: &Name, value: &Value, is_same: bool) -> (String, bool) {
        let fixed = self.ending.filter(|_| kind == Kind::BasicEvent);
        if is_same && fixed.is_none() {
            return (String::new(), false);
        }
        let made = self.copies.made.entry((kind, name.clone())).or_default();
        let fits = |(known, ending): &&(Value, String)| known == value && fixed.is_none_or(|fixed| fixed == ending);
        if let Some((_, ending)) = made.iter().find(fits) {
            return (ending.clone(), false);
        }
        self.draft.remarks.copied.extend(made.is_empty().then(|| name.clone()));
        let ending = fixed.map_or_else(|| format!("@{}", made.len() + 1), String::from);
        made.push((value.clone(), ending.clone()));
        (ending, true)
    }
}

fn renamed(entry: &Entry, ending: &str) -> Entry {
    Entry { name: format!("{}{ending}", entry.name).into(), ..entry.clone() }
}

/// The formula with something else in place of each name that is defined.
pub fn with_names(formula: &Formula, other: &mut dyn FnMut(&Reference) -> Formula) -> Formula {
    let mut inputs = || formula.inputs().iter().map(|input| with_names(input, other)).collect::<Vec<_>>();
    match formula {
        Formula::Not(_) => Formula::Not(Box::new(inputs().remove(0))),
        Formula::And(_) => Formula::And(inputs()),
        Formula::Or(_) => Formula::Or(inputs()),
        Formula::Xor(_) => Formula::Xor(inputs()),
        Formula::AtLeast(count, _) => Formula::AtLeast(count.clone(), inputs()),
        Formula::Name(reference) => other(reference),
        _ => formula.clone(),
    }
}
