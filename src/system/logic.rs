//! The part of a compiled design that does not depend on its numbers: events and the Boolean graph.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::EventKind;
use super::ordered::{self, Layout, Lowered, Orders};
use crate::model::{Gates, Item, Logic, Model};
use crate::solver::boolean::{Formula, Graph, Var};
use crate::solver::{Budget, Stopped};

/// All that the graph is made from, besides the gates.
#[derive(Debug, PartialEq)]
pub struct Shape {
    /// By `Var`: the components in order, each followed by the common-cause events that it leads, then the rest.
    pub kinds: Vec<EventKind>,
    forced: Vec<Option<bool>>,
    orders: Orders,
}

impl Shape {
    pub fn of(model: &Model) -> Self {
        let mut shared = vec![Vec::new(); model.components.len()];
        for (index, group) in model.common_causes.iter().enumerate() {
            for members in group.subsets() {
                // A member that is gone no longer gives the event its place with the crews.
                let first = members.iter().copied().min_by_key(|&at| (!model.contains(at), at)).unwrap_or_default();
                shared[first].push(EventKind::CommonCause { group: index, members: members.into() });
            }
        }
        let mut kinds = Vec::new();
        for (index, shared) in shared.into_iter().enumerate() {
            kinds.push(EventKind::Item(Item::Component(index)));
            kinds.extend(shared);
        }
        let others = model
            .state_models()
            .chain((0..model.parts_lists.len()).map(Item::PartsList))
            .chain((0..model.safety_functions.len()).map(Item::SafetyFunction));
        kinds.extend(others.map(EventKind::Item));
        let by_chance =
            model.dependencies.iter().enumerate().filter(|(_, dependency)| dependency.probability.is_some());
        kinds.extend(by_chance.map(|(index, _)| EventKind::Dependency(index)));
        Self {
            kinds,
            forced: model.components.iter().map(|component| component.forced).collect(),
            orders: Orders::of(model),
        }
    }
}

pub struct CompiledLogic {
    pub shape: Shape,
    gates: Arc<Gates>,
    /// Only ever grows, so a formula stays valid.
    graph: Mutex<Arc<Graph>>,
    pub vars: FxHashMap<Item, Var>,
    pub formulas: FxHashMap<Item, Formula>,
    /// The common-cause events of each member of a group.
    pub common_causes: FxHashMap<Item, Vec<Var>>,
    pub layout: Layout,
}

impl CompiledLogic {
    pub fn new(model: &Model, shape: Shape, budget: &Budget) -> Result<Self, Stopped> {
        let mut graph = Graph::default();
        let mut vars = FxHashMap::default();
        let mut common_causes: FxHashMap<Item, Vec<Var>> = FxHashMap::default();
        let mut causes: FxHashMap<Item, Vec<Formula>> = FxHashMap::default();
        for (kind, var) in shape.kinds.iter().zip((0..).map(Var)) {
            let event = graph.var(var);
            match kind {
                EventKind::Item(item) => {
                    vars.insert(*item, var);
                    causes.entry(*item).or_default().push(event);
                }
                EventKind::CommonCause { members, .. } => {
                    for member in members.iter().copied().map(Item::Component) {
                        causes.entry(member).or_default().push(event);
                        common_causes.entry(member).or_default().push(var);
                    }
                }
                EventKind::Dependency(_) | EventKind::Module => {}
            }
        }
        let mut formulas = FxHashMap::default();
        for kind in &shape.kinds {
            let EventKind::Item(item) = *kind else { continue };
            let forced = if let Item::Component(index) = item { shape.forced[index] } else { None };
            formulas.insert(item, forced.map_or_else(|| graph.or(causes[&item].iter().copied()), constant));
        }
        let mut layout = Layout::default();
        if model.has_order() {
            layout =
                ordered::lower(model, &shape.kinds, Lowered { graph: &mut graph, formulas: &mut formulas }, budget)?;
        } else {
            for &index in &model.gates.bottom_up {
                budget.check()?;
                let formula = model.gates.list[index].logic.lower(&mut graph, &|item| formulas[&item], budget)?;
                formulas.insert(Item::Gate(index), formula);
            }
        }
        Ok(Self {
            shape,
            gates: model.gates.clone(),
            graph: Mutex::new(Arc::new(graph)),
            vars,
            formulas,
            common_causes,
            layout,
        })
    }

    pub fn fits(&self, model: &Model, shape: &Shape) -> bool {
        let (ours, theirs) = (&self.gates.list, &model.gates.list);
        let same_logic = || ours.iter().map(|gate| &gate.logic).eq(theirs.iter().map(|gate| &gate.logic));
        self.shape == *shape && (Arc::ptr_eq(&self.gates, &model.gates) || same_logic())
    }

    pub fn graph(&self) -> Arc<Graph> {
        self.graph.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn extend<T>(&self, build: impl FnOnce(&mut Graph) -> T) -> T {
        build(Arc::make_mut(&mut self.graph.lock().unwrap_or_else(PoisonError::into_inner)))
    }

    /// `logic`, with some items standing for other formulas wherever they are used outside ordered gates and triggers.
    pub fn compile(&self, logic: &Logic, replaced: &[(Item, Formula)], budget: &Budget) -> Result<Formula, Stopped> {
        let mut changed: FxHashMap<Item, Formula> = replaced.iter().copied().collect();
        let gates = if changed.is_empty() { &[][..] } else { &self.gates.bottom_up };
        self.extend(|graph| {
            let mut lower_with = |logic: &Logic, changed: &FxHashMap<Item, Formula>| {
                logic.lower(graph, &|item| changed.get(&item).copied().unwrap_or_else(|| self.formulas[&item]), budget)
            };
            for &index in gates {
                let logic = &self.gates.list[index].logic;
                let mut touched = false;
                logic.for_each_item(&mut |item| touched |= changed.contains_key(&item));
                if touched && !changed.contains_key(&Item::Gate(index)) && !matches!(logic, Logic::Ordered(..)) {
                    changed.insert(Item::Gate(index), lower_with(logic, &changed)?);
                }
            }
            lower_with(logic, &changed)
        })
    }
}

pub fn constant(value: bool) -> Formula {
    if value { Formula::TRUE } else { Formula::FALSE }
}
