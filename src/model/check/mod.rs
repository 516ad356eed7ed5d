//! From a draft to checked designs.
//!
//! Checking has two stages. The first resolves names, logic and units, and leaves a recipe: closures that make each
//! entry from the values of the parameters. The second follows the recipe and checks ranges. Sweeps and samples repeat
//! only the second, so they obey the same rules as the text.

mod components;
mod cost;
mod graph;
mod logic;
mod numbers;
mod overlay;
mod parts;
mod recipe;
mod state_models;
mod studies;
mod usage;
mod values;

use std::sync::Arc;

use indexmap::IndexMap;
use indexmap::map::Entry as Slot;
use rustc_hash::FxHashSet;

use numbers::Scope;
use overlay::View;
pub use recipe::Origin;
use recipe::{Make, Recipe, make, make_all};
use values::{Number, Wanted};

use super::draft::{self, Draft};
use super::{
    Designs, Diagnostic, Entry, Findings, Hours, Item, Model, Name, Settings, Severity, Source, Span, TimeUnit, quoted,
};

const MAX_ALTERNATIVES: usize = 200;

/// The designs, unless there are errors, and all that was found.
pub fn check(draft: Draft, settings: &Settings, sources: &[Source]) -> (Option<Designs>, Vec<Diagnostic>) {
    let draft = Arc::new(draft);
    let mut findings = Findings::new(sources);
    let baseline = draft.cost.as_ref().and_then(|cost| cost.baseline.clone()).unwrap_or_else(|| "baseline".into());
    index(draft.alternatives.iter().map(|alternative| &alternative.entry), &mut findings);
    if let Some(twin) = draft.alternatives.iter().find(|alternative| alternative.entry.name == baseline) {
        let message = format!("{} is already the name of the unchanged model", quoted(&baseline));
        findings.error_with(twin.entry.span, message, "rename the alternative, or set cost.baseline");
    }
    if let Some(extra) = draft.alternatives.get(MAX_ALTERNATIVES) {
        findings.error(extra.entry.span, format!("there are more alternatives than the limit of {MAX_ALTERNATIVES}"));
        return (None, findings.list);
    }
    overlay::check_settings(&draft, settings, &mut findings);

    let (mut list, mut seen) = (Vec::new(), FxHashSet::default());
    for alternative in [None].into_iter().chain(draft.alternatives.iter().map(Some)) {
        let name = alternative.map_or(&baseline, |alternative| &alternative.entry.name);
        let earlier = findings.list.len();
        let view = View::new(&draft, alternative, settings, &mut findings);
        list.push(Arc::new(Checker::new(&draft, &view, &mut findings).design(name.clone())));
        for found in findings.list.split_off(earlier) {
            if seen.insert((found.span, found.message.clone())) {
                let only_here = alternative.map(|_| format!("in the alternative {}", quoted(name)));
                findings.push(only_here.into_iter().fold(found, Diagnostic::hint));
            }
        }
    }
    let sound = findings.list.iter().all(|found| found.severity == Severity::Warning);
    (sound.then_some(Designs { list }), findings.list)
}

/// Checks one design.
struct Checker<'a, 's> {
    draft: &'a Arc<Draft>,
    view: &'a View<'a>,
    findings: &'a mut Findings<'s>,
    names: IndexMap<Name, Item>,
    /// Basic events that are used and never defined.
    implied: Vec<Entry>,
    scope: Scope,
    /// Numbers that are built into the logic, which a sweep or a sample must leave as they are.
    fixed: Vec<(Number, f64)>,
    /// The value of each parameter, as the text has it.
    nominal: Vec<super::expression::Term>,
}

impl<'a, 's> Checker<'a, 's> {
    fn new(draft: &'a Arc<Draft>, view: &'a View<'a>, findings: &'a mut Findings<'s>) -> Self {
        let scope = Scope::new(draft.time_unit.unwrap_or(TimeUnit::HOUR));
        let (names, implied, fixed, nominal) = Default::default();
        Self { draft, view, findings, names, implied, scope, fixed, nominal }
    }

    fn design(mut self, design: Name) -> Model {
        let (draft, view) = (self.draft, self.view);
        self.define_names();
        let parameters = self.parameters();
        self.nominal = parameters.nominal_values();
        let mission_time = self.optional(view.mission_time.as_deref(), "mission_time", Wanted::POSITIVE_TIME);
        let parts_lists = self.parts_lists(&draft.parts_lists);
        self.scope.add_parts_lists(&draft.parts_lists);

        let gates = Arc::new(self.gates());
        let components = self.components();
        let common_causes = self.common_causes();
        let repair = view.repair.map(|repair| self.repair(repair));
        let cost = draft.cost.as_ref().map(|cost| self.cost(cost));
        let chains = self.each(&draft.chains, Self::chain);
        let nets = self.each(&draft.nets, Self::net);
        let event_trees = self.each(&draft.event_trees, Self::event_tree);
        let safety_functions = self.each(&draft.safety_functions, Self::safety_function);
        let spares = self.each(&draft.spares, Self::spares);
        let inspections = self.each(&draft.inspections, Self::inspection);
        let lifetimes = self.each(&draft.lifetimes, Self::lifetime);
        let named_tops = self.named_tops();

        let assumed_mission = self.scope.uses_mission_time.filter(|_| mission_time.is_none());
        if let Some(span) = assumed_mission {
            let hint = "give another with --mission-time";
            self.findings.warn_with(span, "no mission time is given, so 8760 h is taken", hint);
        }
        let (title, description) = (draft.title.clone(), draft.description.clone());
        let (time_unit, names) = (self.scope.time_unit, Arc::new(self.names));
        let model = make(move |values| {
            let parameters = parameters.evaluate(values, mission_time.as_ref(), assumed_mission.map(|_| Hours::YEAR));
            let parts_lists = parts_lists(values);
            values.add_parts_lists(&parts_lists);
            let mut components = make_all(&components, values);
            let common_causes = make_all(&common_causes, values);
            components::share_laws(&common_causes, &mut components, values);
            Model {
                design: design.clone(),
                title: title.clone(),
                description: description.clone(),
                mission_time: values.mission_time,
                time_unit,
                names: names.clone(),
                parameters,
                components,
                gates: gates.clone(),
                tops: Vec::new(),
                common_causes,
                repair: repair.as_ref().map(|repair| repair(values)),
                cost: cost.as_ref().map(|cost| cost(values)),
                chains: make_all(&chains, values),
                nets: make_all(&nets, values),
                event_trees: make_all(&event_trees, values),
                parts_lists,
                safety_functions: make_all(&safety_functions, values),
                spares: make_all(&spares, values),
                inspections: make_all(&inspections, values),
                lifetimes: lifetimes.iter().filter_map(|lifetime| lifetime(values)).collect(),
                origin: Origin::default(),
            }
        });
        let recipe = Recipe { draft: draft.clone(), model, fixed: self.fixed, uncertain: self.scope.has_deviates };
        let mut model = recipe.nominal(self.findings);
        model.tops = named_tops.unwrap_or_else(|| usage::default_tops(&model, view));
        usage::warn_of_missing_data(&model, view, self.findings);
        self.findings.list.extend(usage::missing_mission_time(&model));
        model
    }

    fn define_names(&mut self) {
        let (draft, view) = (self.draft, self.view);
        let mut spans = Vec::new();
        let mut define = |item: fn(usize) -> Item, entries: &mut dyn Iterator<Item = &Entry>| {
            for (position, entry) in entries.enumerate() {
                match self.names.entry(entry.name.clone()) {
                    Slot::Occupied(first) => defined_twice(entry, spans[first.index()], self.findings),
                    Slot::Vacant(free) => {
                        free.insert(item(position));
                        spans.push(entry.span);
                    }
                }
            }
        };
        define(Item::Component, &mut view.components.iter().map(|component| &component.entry));
        define(Item::Gate, &mut view.gates.iter().map(|gate| &gate.entry));
        define(Item::Chain, &mut draft.chains.iter().map(|chain| &chain.entry));
        define(Item::Net, &mut draft.nets.iter().map(|net| &net.entry));
        define(Item::PartsList, &mut draft.parts_lists.iter().map(|list| &list.entry));
        define(Item::SafetyFunction, &mut draft.safety_functions.iter().map(|function| &function.entry));
        view.gates.iter().for_each(|gate| self.imply_basic_events(&gate.formula));
        draft.event_trees.iter().for_each(|tree| self.imply_in_branch(&tree.root));

        index(view.common_causes.iter().map(|group| &group.entry), self.findings);
        index(draft.event_trees.iter().map(|tree| &tree.entry), self.findings);
        index(draft.spares.iter().map(|spares| &spares.entry), self.findings);
        index(draft.inspections.iter().map(|inspection| &inspection.entry), self.findings);
        index(draft.lifetimes.iter().map(|lifetime| &lifetime.entry), self.findings);
    }

    fn each<W, T>(&mut self, written: &[W], check: fn(&mut Self, &W) -> T) -> Vec<T> {
        written.iter().map(|entry| check(self, entry)).collect()
    }

    fn number(&mut self, expression: &draft::Expression, key: &'static str, wanted: Wanted) -> Number {
        self.scope.number(expression, key, wanted, self.findings)
    }

    fn optional(
        &mut self,
        expression: Option<&draft::Expression>,
        key: &'static str,
        wanted: Wanted,
    ) -> Option<Number> {
        expression.map(|expression| self.number(expression, key, wanted))
    }
}

/// The position of each name among the entries; a name that stands twice is reported.
fn index<'e>(entries: impl Iterator<Item = &'e Entry>, findings: &mut Findings) -> Index {
    let mut positions = IndexMap::new();
    for (position, entry) in entries.enumerate() {
        match positions.entry(entry.name.clone()) {
            Slot::Vacant(free) => drop(free.insert((position, entry.span))),
            Slot::Occupied(first) => defined_twice(entry, first.get().1, findings),
        }
    }
    Index(positions)
}

fn defined_twice(entry: &Entry, other: Span, findings: &mut Findings) {
    findings.repeated(format!("{} is defined twice", quoted(&entry.name)), other, entry.span);
}

#[derive(Default)]
struct Index(IndexMap<Name, (usize, Span)>);

impl Index {
    fn get(&self, name: &str) -> Option<usize> {
        self.0.get(name).map(|(position, _)| *position)
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(|name| &**name)
    }

    fn find(&self, what: &str, reference: &draft::Reference, findings: &mut Findings) -> Option<usize> {
        let position = self.get(&reference.name);
        if position.is_none() {
            findings.unknown(what, &reference.name, reference.span, self.names());
        }
        position
    }
}
