//! One design, compiled: its events with their laws, and every formula in one Boolean graph.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cache::Memo;
use super::structure::{Shape, Structure};
use super::{Error, Horizon, common_cause, studies};
use crate::model::{Item, Law, Logic, Model, Name};
use crate::solver::boolean::{Diagram, Formula, Graph, Var};
use crate::solver::{Budget, Probability, Stopped};

#[derive(Clone, Debug, PartialEq)]
pub enum EventKind {
    /// Never a gate. For a member of a common-cause group, its failure alone.
    Item(Item),
    CommonCause {
        group: usize,
        members: Arc<[usize]>,
    },
}

/// A variable of the graph, true when failed.
#[derive(Clone, Debug)]
pub struct Event {
    pub name: Name,
    pub kind: EventKind,
    /// None for a chain or a net.
    pub law: Option<Law>,
    pub standby: Option<StandbyTrigger>,
}

/// The event fails at `dormancy` times its rate while `until` is false.
#[derive(Clone, Copy, Debug)]
pub struct StandbyTrigger {
    pub until: Formula,
    pub dormancy: f64,
}

pub struct System {
    model: Arc<Model>,
    pub(super) structure: Arc<Structure>,
    events: Vec<Event>,
    /// Holds for any numbers, and outlives this system.
    pub(super) solved: Arc<Memo>,
    memo: Memo,
}

impl System {
    pub(super) fn new(
        model: Arc<Model>,
        structure: Arc<Structure>,
        solved: Arc<Memo>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let events = structure.shape.kinds.iter().map(|kind| event(&model, &structure, kind, budget));
        let mut events = events.collect::<Result<Vec<_>, _>>()?;
        for group in &model.common_causes {
            for &member in &group.members {
                let alone = common_cause::split(group, 1, &model.components[member].law);
                events[structure.vars[&Item::Component(member)].0 as usize].law = Some(alone);
            }
        }
        Ok(Self { model, structure, events, solved, memo: Memo::default() })
    }

    /// The system of a model that differs from this one only in numbers. Formulas and tops carry over, unless a
    /// common-cause factor moved to or from zero, which is refused.
    pub fn revalued(&self, model: Model, budget: &Budget) -> Result<Self, Error> {
        if !model.common_causes.is_empty() {
            let known = &self.structure.shape.kinds;
            if !Shape::of(&model)?.kinds.iter().all(|kind| known.contains(kind)) {
                return Err(Error::NotApplicable("a common-cause factor that is zero cannot be varied".into()));
            }
        }
        Self::new(Arc::new(model), self.structure.clone(), self.solved.clone(), budget)
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// Where the figures are read: at the end of the mission, or in the long run.
    pub fn horizon(&self) -> Horizon {
        self.model.mission_time.map_or(Horizon::LongRun, Horizon::At)
    }

    /// Indexed by `Var`, in the order in which crews attend to them.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn event(&self, var: Var) -> &Event {
        &self.events[var.0 as usize]
    }

    /// The event of an item's own failure; None for a gate.
    pub fn var(&self, item: Item) -> Option<Var> {
        self.structure.vars.get(&item).copied()
    }

    /// Holds the formulas compiled so far: take it after compiling.
    pub fn graph(&self) -> Arc<Graph> {
        self.structure.graph()
    }

    /// Adds formulas to the graph.
    pub fn extend<T>(&self, build: impl FnOnce(&mut Graph) -> T) -> T {
        self.structure.extend(build)
    }

    pub fn formula(&self, item: Item) -> Formula {
        self.structure.formulas[&item]
    }

    pub fn compile(&self, logic: &Logic, budget: &Budget) -> Result<Formula, Stopped> {
        self.structure.compile(logic, &[], budget)
    }

    /// `logic` over components as wholes: each stands as its own event, and no common-cause event appears.
    pub fn compile_without_common_causes(&self, logic: &Logic, budget: &Budget) -> Result<Formula, Stopped> {
        let members = self.model.common_causes.iter().flat_map(|group| &group.members);
        let members = members.map(|&member| Item::Component(member)).filter(|&item| !self.is_forced(item));
        let replaced: Vec<_> =
            self.extend(|graph| members.map(|item| (item, graph.var(self.structure.vars[&item]))).collect());
        self.structure.compile(logic, &replaced, budget)
    }

    /// The components, chains and the like that `logic` uses through any gates, in the order of definition.
    pub fn leaves(&self, logic: &Logic) -> Vec<Item> {
        let (mut seen, mut pending, mut leaves) = (FxHashSet::default(), vec![logic], Vec::new());
        while let Some(logic) = pending.pop() {
            logic.for_each_item(&mut |item| match item {
                _ if !seen.insert(item) => {}
                Item::Gate(index) => pending.push(&self.model.gates.list[index].logic),
                leaf => leaves.push(leaf),
            });
        }
        leaves.sort_unstable();
        leaves
    }

    /// The leaves that are not held fixed by a what-if.
    pub fn free_leaves(&self, logic: &Logic) -> Vec<Item> {
        self.leaves(logic).into_iter().filter(|&item| !self.is_forced(item)).collect()
    }

    /// The events that any of the formulas depends on, sorted.
    pub fn support(&self, formulas: &[Formula]) -> Vec<Var> {
        let graph = self.graph();
        let mut vars: Vec<Var> = formulas.iter().flat_map(|&formula| graph.support(formula)).collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// The sets of events that must share a chain for `vars` to be right, through crews and standby. Each is sorted.
    /// A crew drops later work for earlier, so an event never depends on those after it.
    pub fn groups(&self, vars: &[Var]) -> Vec<Vec<Var>> {
        let crews = self.model.repair.map_or(usize::MAX, |repair| repair.crews);
        if crews == usize::MAX && self.events.iter().all(|event| event.standby.is_none()) {
            return Vec::new();
        }
        let needs_crew = |var: &Var| {
            let event = self.event(*var);
            let forced = matches!(event.kind, EventKind::Item(item) if self.is_forced(item));
            !forced && event.law.as_ref().is_some_and(|law| law.repair_rate().is_some())
        };
        let queue: Vec<Var> = (0..self.events.len() as u32).map(Var).filter(needs_crew).collect();
        let (mut seen, mut pending) = (FxHashSet::default(), vars.to_vec());
        let mut groups: Vec<BTreeSet<Var>> = Vec::new();
        while let Some(var) = pending.pop() {
            if !seen.insert(var) {
                continue;
            }
            let standby = self.event(var).standby;
            let mut linked = standby.map_or_else(Vec::new, |standby| self.support(&[standby.until]));
            match queue.binary_search(&var) {
                Ok(rank) if rank == crews => linked.extend(&queue[..rank]),
                Ok(rank) if rank > crews => linked.push(queue[rank - 1]),
                _ if standby.is_none() => continue,
                _ => {}
            }
            pending.extend(&linked);
            linked.push(var);
            let joined = groups.extract_if(.., |group| linked.iter().any(|var| group.contains(var)));
            let mut group = joined
                .reduce(|mut all, group| {
                    all.extend(group);
                    all
                })
                .unwrap_or_default();
            group.extend(linked);
            groups.push(group);
        }
        groups.sort();
        groups.into_iter().map(Vec::from_iter).collect()
    }

    /// The decision diagram of a formula, built once for any numbers.
    pub fn diagram(&self, formula: Formula, budget: &Budget) -> Result<Arc<Diagram>, Stopped> {
        let key = self.key(formula);
        if self.solved.find::<OutOfMemory>(&key).is_some_and(|failure| budget.memory() <= failure.0) {
            return Err(Stopped::Memory);
        }
        let diagram = self.solved.get(&key, || Diagram::build(&self.graph(), formula, budget));
        if matches!(diagram, Err(Stopped::Memory)) {
            self.solved.get(&key, || Ok::<_, Stopped>(OutOfMemory(budget.memory())))?;
        }
        diagram
    }

    pub fn has_diagram(&self, formula: Formula) -> bool {
        self.solved.find::<Diagram>(&self.key(formula)).is_some()
    }

    pub(super) fn key(&self, formula: Formula) -> String {
        self.graph().fingerprint(formula).to_string()
    }

    /// Makes a result that depends on this system's numbers once, for its type and key.
    pub fn memo<T: Send + Sync + 'static>(
        &self,
        key: &str,
        make: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Arc<T>, Error> {
        self.memo.get(key, make)
    }

    fn is_forced(&self, item: Item) -> bool {
        matches!(item, Item::Component(index) if self.model.components[index].forced.is_some())
    }
}

/// The bytes that were not enough for a diagram.
struct OutOfMemory(usize);

fn event(model: &Model, structure: &Structure, kind: &EventKind, budget: &Budget) -> Result<Event, Stopped> {
    let item = match kind {
        EventKind::Item(item) => *item,
        EventKind::CommonCause { group, members } => {
            let group = &model.common_causes[*group];
            let name = if members.len() == group.members.len() {
                group.entry.name.to_string() + if model.names.contains_key(&group.entry.name) { "[all]" } else { "" }
            } else {
                let names: Vec<&str> = members.iter().map(|&member| &*model.components[member].entry.name).collect();
                format!("{}[{}]", group.entry.name, names.join(" "))
            };
            let law = common_cause::split(group, members.len(), &model.components[members[0]].law);
            return Ok(Event { name: name.into(), kind: kind.clone(), law: Some(law), standby: None });
        }
    };
    let law = match item {
        Item::Component(index) => Some(model.components[index].law.clone()),
        Item::PartsList(index) => {
            Some(Law::Exponential { rate: model.parts_lists[index].failure_rate(), repair: None })
        }
        Item::SafetyFunction(index) => {
            Some(Law::Fixed(Probability::new(studies::pfd_avg(&model.safety_functions[index]))))
        }
        Item::Gate(_) | Item::Chain(_) | Item::Net(_) => None,
    };
    let waits = if let Item::Component(index) = item { model.components[index].standby.as_ref() } else { None };
    let standby = match waits.filter(|standby| standby.dormancy != 1.0) {
        Some(standby) => {
            Some(StandbyTrigger { until: structure.compile(&standby.until, &[], budget)?, dormancy: standby.dormancy })
        }
        None => None,
    };
    Ok(Event { name: model.entry(item).name.clone(), kind: kind.clone(), law, standby })
}
