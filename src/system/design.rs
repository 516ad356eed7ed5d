//! One design, compiled: its events with their laws, and every formula in one Boolean graph.

use super::ordered::{InModule, Modules};
use super::outlook::QUICK_CHAIN;
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cache::Memo;
use super::logic::{CompiledLogic, Shape};
use super::{Error, Horizon, common_cause};
use crate::model::{CommonCause, CommonCauseFactors, Dependency, Hours, Item, Law, Logic, Model, Name, Rate};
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
    /// The probability of the dependency at this position comes true.
    Dependency(usize),
    /// Logic inside a dynamic module has failed.
    Module,
}

/// A variable of the graph, true when failed.
#[derive(Clone, Debug)]
pub struct Event {
    pub name: Name,
    pub kind: EventKind,
    /// None for a chain, a net, and an event of a dynamic module.
    pub law: Option<Law>,
    pub standby: Option<StandbyTrigger>,
    pub module: Option<InModule>,
}

impl Event {
    fn new(name: Name, kind: EventKind, law: Option<Law>) -> Self {
        Self { name, kind, law, standby: None, module: None }
    }

    /// The position of the safety function that this event stands for. Its law is then its PFDavg, which says nothing
    /// of when it fails.
    pub fn safety_function(&self) -> Option<usize> {
        if let EventKind::Item(Item::SafetyFunction(index)) = self.kind { Some(index) } else { None }
    }

    /// The probability of an event that keeps the state that it starts in. A safety function's PFDavg is not one.
    pub fn drawn_once(&self) -> Option<Probability> {
        match self.law {
            Some(Law::Fixed(probability)) if self.safety_function().is_none() => Some(probability),
            _ => None,
        }
    }

    /// None for anything but an initiator.
    pub fn frequency(&self) -> Option<Rate> {
        self.law.as_ref()?.frequency()
    }

    fn is_lost_in_the_end(&self) -> bool {
        let fails = |law: &Law| !matches!(law, Law::Unknown | Law::Fixed(_)) && law.pace().0 > 0.0;
        self.law.as_ref().is_some_and(|law| law.stays_failed() && fails(law))
            && self.standby.is_none_or(|standby| standby.dormancy > 0.0)
    }

    /// Whether it may work again after a failure.
    pub fn recovers(&self) -> bool {
        self.safety_function().is_some() || self.module.is_none() && !self.law.as_ref().is_some_and(Law::stays_failed)
    }

    /// The share of its rate that it has while a spare gate leaves it waiting.
    pub(super) fn dormancy(&self, model: &Model) -> f64 {
        match self.kind {
            EventKind::Item(Item::Component(at)) => model.components[at].dormancy.unwrap_or(0.0),
            _ => 0.0,
        }
    }
}

/// The event fails at `dormancy` times its rate while `until` is false.
#[derive(Clone, Copy, Debug)]
pub struct StandbyTrigger {
    pub until: Formula,
    pub dormancy: f64,
}

pub struct System {
    model: Arc<Model>,
    pub(super) compiled: Arc<CompiledLogic>,
    events: Vec<Event>,
    /// The events that share crews, in the order in which those attend to them.
    crew_queue: Vec<Var>,
    /// Holds for any numbers, and outlives this system.
    pub(super) solved: Arc<Memo>,
    memo: Arc<Memo>,
    pub(super) modules: Arc<Modules>,
}

impl System {
    pub(super) fn new(
        model: Arc<Model>,
        compiled: Arc<CompiledLogic>,
        solved: Arc<Memo>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let events = compiled.shape.kinds.iter().map(|kind| event(&model, &compiled, kind, budget));
        let mut events = events.collect::<Result<Vec<_>, _>>()?;
        for group in &model.common_causes {
            for &member in &group.members {
                let alone = common_cause::split(&model, group, &[member]);
                events[compiled.vars[&Item::Component(member)].0 as usize].law = Some(alone);
            }
        }
        let gate_event = |name: &Name| Event::new(name.clone(), EventKind::Module, None);
        events.extend(compiled.layout.gate_events.iter().map(gate_event));
        let mut modules = Modules::default();
        for (&var, &node) in &compiled.layout.nodes {
            let event = &mut events[var.index()];
            event.module = Some(InModule::Node(node));
            modules.laws.extend(event.law.take().map(|law| (var, law)));
        }
        let (memo, modules) = (Arc::default(), Arc::new(modules));
        let mut system = Self { model, compiled, events, crew_queue: Vec::new(), solved, memo, modules };
        if system.model.repair.is_some() {
            system.crew_queue =
                (0..system.events.len() as u32).map(Var).filter(|&var| system.needs_crew(var)).collect();
        }
        Ok(system)
    }

    /// The system of a model that differs from this one only in numbers. Formulas and tops carry over, unless a
    /// common-cause factor moved to or from zero, which is refused.
    pub fn revalued(&self, model: Model, budget: &Budget) -> Result<Self, Error> {
        if !model.common_causes.is_empty() {
            let known = &self.compiled.shape.kinds;
            if !Shape::of(&model).kinds.iter().all(|kind| known.contains(kind)) {
                return Err(Error::NotApplicable("a common-cause factor that is zero cannot be varied".into()));
            }
        }
        Self::new(Arc::new(model), self.compiled.clone(), self.solved.clone(), budget)
    }

    /// The system of this model after a change. It shares the decision diagrams, and the graph where that still fits.
    pub fn changed(&self, model: Model, budget: &Budget) -> Result<Self, Error> {
        let shape = Shape::of(&model);
        let compiled = if self.compiled.fits(&model, &shape) {
            self.compiled.clone()
        } else {
            Arc::new(CompiledLogic::new(&model, shape, budget)?)
        };
        Self::new(Arc::new(model), compiled, self.solved.clone(), budget)
    }

    /// The same design with other laws for its events, each repaired by a crew of its own.
    pub(super) fn with_laws(&self, law: impl Fn(Var, &Event) -> Option<Law>) -> Self {
        let events =
            self.events.iter().zip(0..).map(|(event, index)| Event { law: law(Var(index), event), ..event.clone() });
        Self {
            model: self.model.clone(),
            compiled: self.compiled.clone(),
            events: events.collect(),
            crew_queue: Vec::new(),
            solved: self.solved.clone(),
            memo: Arc::default(),
            modules: self.modules.clone(),
        }
    }

    /// The same design, in which some events of modules are distributed in another way.
    pub(super) fn with_modules(&self, changed: impl Fn(Var) -> Option<InModule>) -> Self {
        let mut system = Self { crew_queue: self.crew_queue.clone(), ..self.with_unlimited_crews() };
        for (event, var) in system.events.iter_mut().zip((0..).map(Var)) {
            event.module = changed(var).or(event.module.take());
        }
        system
    }

    /// The same design, with a crew for every repair.
    pub fn with_unlimited_crews(&self) -> Self {
        self.with_laws(|_, event| event.law.clone())
    }

    /// The same design, in which each initiator is an event whose probability is its frequency times `exposure`.
    pub fn exposed_for(&self, exposure: Hours) -> Self {
        let chance = |frequency: Rate| Law::Fixed(Probability::new(frequency.0 * exposure.0));
        let system = self.with_laws(|_, event| event.frequency().map(chance).or_else(|| event.law.clone()));
        Self { crew_queue: self.crew_queue.clone(), ..system }
    }

    /// The design as it ends up: what is sure to fail and is never repaired has failed. Where there is no such event,
    /// it shares this system's solutions.
    pub fn in_the_long_run(&self) -> Self {
        // A chain that is too large to build takes no fixed probabilities, and refuses the long run by name.
        let groups = self.linked_groups(&(0..self.events.len() as u32).map(Var).collect::<Vec<_>>());
        let is_large = groups.iter().any(|group| group.len() > QUICK_CHAIN);
        let kept: FxHashSet<Var> = groups.into_iter().filter(|_| is_large).flatten().collect();
        let mut system = Self { crew_queue: self.crew_queue.clone(), ..self.with_unlimited_crews() };
        let each = system.events.iter_mut().zip((0..).map(Var));
        let lost: Vec<_> = each.filter(|(event, var)| event.is_lost_in_the_end() && !kept.contains(var)).collect();
        if lost.is_empty() {
            return Self { memo: self.memo.clone(), ..system };
        }
        for (event, _) in lost {
            (event.law, event.standby) = (Some(Law::Fixed(Probability::ONE)), None);
        }
        system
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

    /// The law of an item's own failure; None for a gate, a chain, a net, or a component in a dynamic module.
    pub fn law(&self, item: Item) -> Option<&Law> {
        self.event(self.var(item)?).law.as_ref()
    }

    /// The same, and for a component in a module the law that it would have by itself.
    pub fn own_law(&self, item: Item) -> Option<&Law> {
        self.law(item).or_else(|| self.modules.laws.get(&self.var(item)?))
    }

    /// The event of an item's own failure; None for a gate.
    pub fn var(&self, item: Item) -> Option<Var> {
        self.compiled.vars.get(&item).copied()
    }

    /// The events that fail an item together with others.
    pub fn common_causes_of(&self, item: Item) -> &[Var] {
        self.compiled.common_causes.get(&item).map_or(&[], |vars| vars)
    }

    /// Holds the formulas compiled so far: take it after compiling.
    pub fn graph(&self) -> Arc<Graph> {
        self.compiled.graph()
    }

    /// Adds formulas to the graph.
    pub fn extend<T>(&self, build: impl FnOnce(&mut Graph) -> T) -> T {
        self.compiled.extend(build)
    }

    pub fn formula(&self, item: Item) -> Formula {
        self.compiled.formulas[&item]
    }

    pub fn compile(&self, logic: &Logic, budget: &Budget) -> Result<Formula, Stopped> {
        self.compiled.compile(logic, &[], budget)
    }

    /// `logic`, with some items standing for other formulas wherever they are used.
    pub fn compile_with(
        &self,
        logic: &Logic,
        replaced: &[(Item, Formula)],
        budget: &Budget,
    ) -> Result<Formula, Stopped> {
        self.compiled.compile(logic, replaced, budget)
    }

    /// `logic` over components as wholes: each stands as its own event, and no common-cause event appears.
    pub fn compile_without_common_causes(&self, logic: &Logic, budget: &Budget) -> Result<Formula, Stopped> {
        let members = self.model.common_causes.iter().flat_map(|group| &group.members);
        let members = members.map(|&member| Item::Component(member)).filter(|&item| !self.is_forced(item));
        let replaced: Vec<_> =
            self.extend(|graph| members.map(|item| (item, graph.var(self.compiled.vars[&item]))).collect());
        self.compiled.compile(logic, &replaced, budget)
    }

    /// The components, chains and the like that `logic` uses through any gates, in the order of definition.
    pub fn leaves(&self, logic: &Logic) -> Vec<Item> {
        self.model.leaves([logic])
    }

    /// The leaves that are not held fixed by a what-if.
    pub fn free_leaves(&self, logic: &Logic) -> Vec<Item> {
        self.leaves(logic).into_iter().filter(|&item| !self.is_forced(item)).collect()
    }

    /// The events that any of the formulas depends on, sorted.
    pub fn support(&self, formulas: &[Formula]) -> Vec<Var> {
        self.graph().support_of_all(formulas)
    }

    /// Whether any of the formulas depends on more than fixed probabilities.
    pub fn is_timed(&self, formulas: &[Formula]) -> bool {
        self.support(formulas).into_iter().any(|var| !self.event(var).law.as_ref().is_some_and(Law::is_steady))
    }

    /// Whether the formulas hold a safety function beside something else that is tested. The function counts with its
    /// PFDavg, and the product of two means is not the mean of two sawteeth that rise together.
    pub fn multiplies_means(&self, formulas: &[Formula]) -> bool {
        if self.model.safety_functions.is_empty() {
            return false;
        }
        let events = self.support(formulas).into_iter().map(|var| self.event(var));
        let functions = events.clone().filter(|event| event.safety_function().is_some()).count();
        let tested = events.filter(|event| event.law.as_ref().is_some_and(Law::is_proof_tested)).count();
        functions > 0 && functions + tested > 1
    }

    /// The sets of events that must share a chain for `vars` to be right, through crews, standby and dynamic modules.
    /// Each is sorted.
    pub fn groups(&self, vars: &[Var]) -> Vec<Vec<Var>> {
        let mut groups = self.linked_groups(vars);
        if self.model.has_order() {
            let alone = vars.iter().copied().filter(|var| groups.iter().all(|group| group.binary_search(var).is_err()));
            let modules = self.by_module(&Vec::from_iter(alone.collect::<BTreeSet<_>>()));
            groups.extend(modules.into_iter().filter(|module| module.len() > 1));
        }
        groups
    }

    /// Those that come from crews and standby.
    /// A crew drops later work for earlier, so an event never depends on those after it.
    fn linked_groups(&self, vars: &[Var]) -> Vec<Vec<Var>> {
        let crews = self.model.repair.map_or(usize::MAX, |repair| repair.crews);
        let queue = &self.crew_queue;
        if queue.is_empty() && vars.iter().all(|&var| self.event(var).standby.is_none()) {
            return Vec::new();
        }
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

    /// The number of events in the largest of those sets.
    pub fn largest_group(&self, vars: &[Var]) -> usize {
        self.groups(vars).iter().map(Vec::len).max().unwrap_or(0)
    }

    /// The events that share crews, in the order in which those attend to them.
    pub fn crew_queue(&self) -> &[Var] {
        &self.crew_queue
    }

    /// The decision diagram of a formula, built once for any numbers.
    pub fn diagram(&self, formula: Formula, budget: &Budget) -> Result<Arc<Diagram>, Stopped> {
        let key = self.key(formula);
        if self.solved.find::<OutOfMemory>(&key).is_some_and(|failure| failure.would_recur(budget)) {
            return Err(Stopped::Memory);
        }
        let diagram = self.solved.get(&key, || Diagram::build(&self.graph(), formula, budget));
        if matches!(diagram, Err(Stopped::Memory)) {
            self.solved.get(&key, || Ok::<_, Stopped>(OutOfMemory { bytes: budget.memory() }))?;
        }
        diagram
    }

    pub fn has_diagram(&self, formula: Formula) -> bool {
        self.solved.find::<Diagram>(&self.key(formula)).is_some()
    }

    /// Makes a result that depends on a formula and on no number once, for its type and `aspect`.
    pub fn memo_for_any_numbers<T: Send + Sync + 'static>(
        &self,
        formula: Formula,
        aspect: impl Debug,
        make: impl FnOnce() -> Result<T, Stopped>,
    ) -> Result<Arc<T>, Stopped> {
        self.solved.get(&format!("{}{aspect:?}", self.key(formula)), make)
    }

    fn key(&self, formula: Formula) -> String {
        self.graph().fingerprint(formula).to_string()
    }

    /// Makes a result that depends on this system's numbers once, for its type and key.
    pub(super) fn memo<T: Send + Sync + 'static>(
        &self,
        key: &str,
        make: impl FnOnce() -> Result<T, Error>,
    ) -> Result<Arc<T>, Error> {
        self.memo.get(key, make)
    }

    /// The one value of this type that lasts as long as the system, for work that later questions go on with.
    pub fn kept<T: Default + Send + Sync + 'static>(&self) -> Arc<T> {
        let Ok(kept) = self.memo.get("", || Ok::<_, std::convert::Infallible>(T::default()));
        kept
    }

    pub(super) fn knows<T: Send + Sync + 'static>(&self, key: &str) -> bool {
        self.memo.find::<T>(key).is_some()
    }

    fn needs_crew(&self, var: Var) -> bool {
        let event = self.event(var);
        let can_fail = |index: usize| self.model.contains(index) && !self.is_forced(Item::Component(index));
        let occurs = match &event.kind {
            &EventKind::Item(Item::Component(index)) => can_fail(index),
            EventKind::Item(_) | EventKind::Dependency(_) | EventKind::Module => true,
            EventKind::CommonCause { members, .. } => members.iter().copied().any(can_fail),
        };
        occurs && event.law.as_ref().is_some_and(|law| law.repair_rate().is_some())
    }

    /// Whether the event waits for the shared crews, and keeps one busy. Any other is mended without them.
    pub fn takes_crew(&self, var: Var) -> bool {
        self.crew_queue.binary_search(&var).is_ok()
    }

    /// Whether a what-if holds the item failed or working.
    pub fn is_forced(&self, item: Item) -> bool {
        matches!(item, Item::Component(index) if self.model.components[index].forced.is_some())
    }
}

/// A bound on how deep a solver recurses for this model: a level for each event and gate.
pub fn recursion_depth(model: &Model) -> usize {
    let shared_events = |group: &CommonCause| 1 << group.members.len().min(16);
    let groups = model.common_causes.iter().filter(|group| !matches!(group.factors, CommonCauseFactors::Beta(_)));
    model.names.len() + model.common_causes.len() + model.dependencies.len() + groups.map(shared_events).sum::<usize>()
}

/// The memory that was not enough for a diagram.
struct OutOfMemory {
    bytes: usize,
}

impl OutOfMemory {
    /// What is free varies a little from one question to the next, and a little more would not be enough either.
    fn would_recur(&self, budget: &Budget) -> bool {
        budget.memory() <= self.bytes.saturating_add(self.bytes / 4)
    }
}

fn event(model: &Model, compiled: &CompiledLogic, kind: &EventKind, budget: &Budget) -> Result<Event, Stopped> {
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
            let law = common_cause::split(model, group, members);
            return Ok(Event::new(name.into(), kind.clone(), Some(law)));
        }
        EventKind::Dependency(index) => {
            let Dependency { entry, probability, .. } = &model.dependencies[*index];
            let name = entry.name.to_string() + if model.names.contains_key(&entry.name) { "[acts]" } else { "" };
            return Ok(Event::new(name.into(), kind.clone(), probability.map(Law::Fixed)));
        }
        EventKind::Module => unreachable!("the layout adds these after the others"),
    };
    let law = match item {
        Item::Component(index) => Some(model.components[index].law.clone()),
        Item::PartsList(index) => {
            Some(Law::Exponential { rate: model.parts_lists[index].failure_rate(), repair: None })
        }
        Item::SafetyFunction(index) => {
            Some(super::safety::pfd_avg(&model.safety_functions[index]).map_or(Law::Unknown, Law::Fixed))
        }
        Item::Gate(_) | Item::Chain(_) | Item::Net(_) => None,
    };
    let waits = if let Item::Component(index) = item { model.components[index].standby.as_ref() } else { None };
    let standby = match waits.filter(|standby| standby.dormancy != 1.0) {
        Some(standby) => {
            Some(StandbyTrigger { until: compiled.compile(&standby.until, &[], budget)?, dormancy: standby.dormancy })
        }
        None => None,
    };
    Ok(Event { standby, ..Event::new(model.entry(item).name.clone(), kind.clone(), law) })
}
