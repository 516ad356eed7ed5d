//! The dynamic modules of a design: the parts in which the order of failures matters.
//!
//! The [`layout`] gives each gate that lies wholly inside a module an event of its own, so a formula sees a module only
//! where it meets the rest of the logic. Each module is solved for just those events. Where that gives no single
//! distribution, a formula is read at its two [`ends`].

mod blackouts;
mod ends;
mod layout;
mod reach;

use std::sync::{Arc, Mutex, PoisonError};

pub use ends::Ends;
use indexmap::IndexMap;
use layout::Origin;
pub(super) use layout::{Layout, Lowered, Orders, lower};
use rustc_hash::FxHashMap;

use super::plant::patiently;
use super::{Error, Horizon, Remedy, System, few};
use crate::model::{Law, Name};
use crate::solver::boolean::{Formula, Var, wide_hash};
use crate::solver::ordered::{Chain, Data, Extreme, Limit, Solution, Tree};
use crate::solver::{Budget, Probability, Stopped};

/// A module is solved for at most so many events together, since each combination of them gets a curve.
pub const MOST_OUTPUTS: usize = 12;
/// The states that are explored, and those that are where time is short.
const MOST_STATES: usize = 600_000;
pub const FEW_STATES: usize = 10_000;

/// How an event of a module is distributed.
#[derive(Clone)]
pub enum InModule {
    /// As this node of the layout's tree.
    Node(usize),
    /// As one extreme of the only output of a solved module.
    Extreme(Arc<Solution>, Extreme),
}

impl std::fmt::Debug for InModule {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("InModule").finish_non_exhaustive()
    }
}

/// What a system keeps of its modules.
#[derive(Default)]
pub(super) struct Modules {
    /// The laws that the events in modules would have by themselves.
    pub laws: FxHashMap<Var, Law>,
    solved: Mutex<FxHashMap<Vec<Var>, Arc<Solution>>>,
}

/// All that bears on some events of one module, with an output for each of them.
pub struct Module<'a> {
    pub tree: Tree,
    /// By node, but for the outputs.
    pub lives: Vec<Life<'a>>,
}

/// What one node of a module does by itself.
#[derive(Clone, Copy)]
pub struct Life<'a> {
    /// The event or the dependency that it stands for.
    pub name: Option<&'a Name>,
    pub var: Option<Var>,
    /// For an event that ages.
    pub law: Option<&'a Law>,
    pub dormancy: f64,
    /// That an event fails at the start, or that a dependency acts.
    pub probability: f64,
}

impl Life<'_> {
    const NONE: Self = Self { name: None, var: None, law: None, dormancy: 1.0, probability: 0.0 };
}

impl Module<'_> {
    /// Refuses a module with an event that has no constant rates.
    pub fn data(&self) -> Result<Vec<Data>, Error> {
        self.require_data()?;
        match self.lives.iter().find(|life| matches!(life.law, Some(Law::Weibull { .. }))).and_then(|life| life.name) {
            Some(name) => Err(Error::NotApplicable(Remedy::Simulate.because(format!(
                "{name} has a failure rate that changes with age, and the order of its failure matters"
            )))),
            None => Ok(self.rough_data()),
        }
    }

    pub fn require_data(&self) -> Result<(), Error> {
        let unknown =
            self.lives.iter().filter(|life| life.law == Some(&Law::Unknown)).filter_map(|life| life.name.cloned());
        Some(unknown.collect::<Vec<_>>())
            .filter(|names| !names.is_empty())
            .map_or(Ok(()), |names| Err(Error::NoData(names)))
    }

    /// Numbers that tell what can fail, and when it can. An event with no constant rate gets one all the same.
    pub fn rough_data(&self) -> Vec<Data> {
        let lives = self.lives.iter().copied().chain(std::iter::repeat(Life::NONE)).take(self.tree.nodes.len());
        let data = |Life { law, dormancy, probability, .. }: Life| {
            let (rate, phases) = match law {
                None => (0.0, 1),
                Some(Law::Exponential { rate, .. }) => (rate.0, 1),
                Some(Law::Erlang(life)) => (life.rate.0, life.phases),
                Some(_) => (1.0, 1),
            };
            Data { rate, phases, dormancy, probability }
        };
        lives.map(data).collect()
    }
}

/// Whether the chain gives one distribution of its outputs.
pub fn is_determined(solution: &Solution) -> bool {
    !solution.chain.has_open_order() && !solution.chain.is_cut_short()
}

pub(super) fn no_rate_between_ends() -> Error {
    Error::NotApplicable("the least and the greatest unavailability do not bound a rate of failures".into())
}

/// The event of a module that is the only one of it in question.
pub(super) struct LoneEvent {
    pub solution: Arc<Solution>,
    /// None where the chain is determined.
    extreme: Option<Extreme>,
}

impl LoneEvent {
    pub fn at(&self, horizon: Horizon, budget: &Budget) -> Result<Probability, Stopped> {
        let hours = horizon.hours().unwrap_or(f64::INFINITY);
        match self.extreme {
            Some(extreme) => self.solution.failed(extreme, hours, budget),
            None => {
                self.solution.distribution(hours, budget).map(|sides| Probability::with_complement(sides[1], sides[0]))
            }
        }
    }

    /// Failures per hour.
    pub fn intensity(&self, horizon: Horizon, budget: &Budget) -> Result<f64, Error> {
        match (horizon.hours(), self.extreme) {
            (None, _) => Ok(0.0),
            (Some(hours), None) => Ok(self.solution.flows(hours, budget)?[1]),
            (Some(_), Some(_)) => Err(no_rate_between_ends()),
        }
    }

    pub fn mean_life(&self) -> f64 {
        self.solution.mean_life(self.extreme.unwrap_or(Extreme::Most))
    }
}

impl System {
    /// Whether any of the formulas holds an event of a module.
    pub fn has_modules(&self, formulas: &[Formula]) -> bool {
        self.model().has_order() && self.support(formulas).into_iter().any(|var| self.event(var).module.is_some())
    }

    /// Those of the ascending `vars` that are events of modules, module by module.
    pub fn by_module(&self, vars: &[Var]) -> Vec<Vec<Var>> {
        let mut modules = IndexMap::<Var, Vec<Var>>::new();
        for &var in vars.iter().filter(|&&var| self.event(var).module.is_some()) {
            modules.entry(self.first_in_module(var)).or_default().push(var);
        }
        modules.into_values().collect()
    }

    /// One event that stands for the whole module. An event that depends on no other stands for itself.
    fn first_in_module(&self, var: Var) -> Var {
        match self.event(var).module {
            Some(InModule::Node(node)) => self.compiled.layout.first_in_module[node],
            Some(InModule::Extreme(..)) | None => var,
        }
    }

    /// All that bears on these events of one module.
    pub fn module(&self, vars: &[Var]) -> Module<'_> {
        let (layout, outputs) = (&self.compiled.layout, self.nodes_of(vars));
        let kept = layout.tree.bearing_on(&layout.links, &outputs);
        Module {
            tree: layout.tree.part(&kept, &outputs),
            lives: kept.iter().map(|&node| self.life(layout.origins[node])).collect(),
        }
    }

    fn nodes_of(&self, vars: &[Var]) -> Vec<usize> {
        let node = |&var: &Var| if let Some(InModule::Node(node)) = self.event(var).module { Some(node) } else { None };
        vars.iter().filter_map(node).collect()
    }

    fn life(&self, origin: Origin) -> Life<'_> {
        match origin {
            Origin::Logic => Life::NONE,
            Origin::Constant(failed) => Life { probability: failed.into(), ..Life::NONE },
            Origin::Dependency(index) => {
                let dependency = &self.model().dependencies[index];
                let probability = dependency.probability.map_or(1.0, Probability::value);
                Life { name: Some(&dependency.entry.name), probability, ..Life::NONE }
            }
            Origin::Event(var) => {
                let (event, own) = (self.event(var), self.modules.laws.get(&var));
                let named = Life { name: Some(&event.name), var: Some(var), ..Life::NONE };
                match own.or(event.law.as_ref()) {
                    Some(Law::Fixed(probability)) => Life { probability: probability.value(), ..named },
                    law => Life { law, dormancy: event.dormancy(self.model()), ..named },
                }
            }
        }
    }

    /// The chain of these events of one module, which may have an open order or be cut short.
    pub fn module_chain(&self, vars: &[Var], budget: &Budget) -> Result<Arc<Solution>, Error> {
        let solved = || self.modules.solved.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = solved().get(vars) {
            return Ok(known.clone());
        }
        let module = self.module(vars);
        let (solution, is_final) = self.explore_in_time(&module.tree, &module.data()?, budget)?;
        solved().extend(is_final.then(|| (vars.to_vec(), solution.clone())));
        Ok(solution)
    }

    /// With fewer states where time runs out, which is then not final.
    fn explore_in_time(&self, tree: &Tree, data: &[Data], budget: &Budget) -> Result<(Arc<Solution>, bool), Error> {
        let few = self.explore(tree, data, FEW_STATES, budget)?;
        if !few.chain.is_cut_short() {
            return Ok((few, true));
        }
        if let Some(known) = self.solved.find(&self.key_of(tree, data, MOST_STATES)) {
            return Ok((known, true));
        }
        // Following a chain through time takes about as long as exploring it.
        let share = budget.before_fallback().before_fallback().until_first_answer();
        match patiently(self, &self.key_of(tree, data, 0), &share, || self.explore(tree, data, MOST_STATES, &share)) {
            Err(Error::Stopped(Stopped::Time | Stopped::Memory)) => Ok((few, false)),
            many => Ok((many?, true)),
        }
    }

    /// Modules that are alike share one chain, which outlives an edit of anything else.
    pub fn explore(&self, tree: &Tree, data: &[Data], states: usize, budget: &Budget) -> Result<Arc<Solution>, Error> {
        if tree.nodes.iter().any(|node| node.inputs.len() > Chain::MOST_INPUTS) {
            let cause = format!("a gate under ordered logic has more than {} inputs", Chain::MOST_INPUTS);
            return Err(Error::TooLarge(Remedy::Simulate.because(cause)));
        }
        let limit = Limit { states, horizon: self.horizon().hours().unwrap_or(f64::INFINITY) };
        self.solved
            .get(&self.key_of(tree, data, states), || Ok(Solution::new(Chain::explore(tree, data, limit, budget)?)))
    }

    fn key_of(&self, tree: &Tree, data: &[Data], states: usize) -> String {
        let numbers: Vec<[u64; 4]> = data.iter().map(Data::bits).collect();
        format!("{} {states} {:?}", wide_hash(&(tree, numbers)), self.horizon())
    }

    /// The same, if it gives the events one distribution.
    pub fn determined_chain(&self, vars: &[Var], budget: &Budget) -> Result<Arc<Solution>, Error> {
        let names = || few(&vars.iter().map(|&var| self.event(var).name.clone()).collect::<Vec<_>>());
        if vars.len() > MOST_OUTPUTS {
            let cause = format!(
                "{} belong to one dynamic module, and at most {MOST_OUTPUTS} such events are solved together",
                names()
            );
            return Err(Error::TooLarge(cause.into()));
        }
        let solution = self.module_chain(vars, budget)?;
        if solution.chain.is_cut_short() {
            return Err(Error::TooLarge(
                format!("it needs exact figures, and the module of {} has too many states", names()).into(),
            ));
        }
        if solution.chain.has_open_order() {
            let cause =
                format!("it needs one figure, and that of {} depends on the order of simultaneous failures", names());
            return Err(Error::NotApplicable(cause.into()));
        }
        Ok(solution)
    }

    pub(super) fn lone_event(&self, var: Var, budget: &Budget) -> Result<LoneEvent, Error> {
        Ok(match &self.event(var).module {
            Some(InModule::Extreme(solution, extreme)) => {
                LoneEvent { solution: solution.clone(), extreme: Some(*extreme).filter(|_| !is_determined(solution)) }
            }
            Some(InModule::Node(_)) | None => {
                LoneEvent { solution: self.determined_chain(&[var], budget)?, extreme: None }
            }
        })
    }
}
