//! Which method gives the reliability of a top, or of one of its stages.

use crate::system::outlook::QUICK_CHAIN;
use crate::system::plant::{Effort, End, LargeLife};
use rustc_hash::FxHashSet;
use std::sync::Arc;

use crate::model::Law;
use crate::solver::boolean::{Formula, Var};
use crate::solver::{Budget, Probability};
use crate::system::markov::{MOST_DENSE_STATES, PhasedLife, life_of};
use crate::system::safety::FunctionLife;
use crate::system::{Error, Event, Remedy, System, Top};

/// Each combination of so many fixed probabilities is tried, to see whether a repair can matter under it.
const MOST_DRAWN_ONCE: usize = 10;
/// Among this many events at one half, the least Birnbaum measure above zero is still a normal number.
const MOST_EVENTS: usize = 1_000;

/// Up to this many states before the first failure, kept matrices read a stage at many times most cheaply.
const SMALL_STAGE: usize = 64;

#[derive(Clone)]
pub enum Method {
    /// Nothing is repaired.
    StaysFailed,
    /// Whatever recovers fails the top by itself, if at all, so only each event's first failure counts.
    FirstFailures {
        /// The design without repairs and tests, in which a safety function has the rate that it starts with.
        system: Arc<System>,
        functions: Vec<(Var, Arc<FunctionLife>)>,
    },
    /// The implied chain, with its failed states made absorbing.
    Chain,
    /// The chain of the states before the first failure, in which any proof tests are jumps.
    Phased(Arc<PhasedLife>),
    /// The likeliest states of a chain that is too large to be quick, read at one end of their bounds.
    Large(Arc<LargeLife>, End),
}

impl Method {
    /// The method that needs no chain at all, if there is one.
    pub fn without_chain(system: &System, formula: Formula, budget: &Budget) -> Result<Option<Self>, Error> {
        let vars = system.support(&[formula]);
        if !has_first_failures(system, formula, &vars) {
            return Ok(None);
        }
        let recovering = recovering(system, &vars);
        if recovering.is_empty() {
            return Ok(Some(Self::StaysFailed));
        }
        let lacks_rates = || vars.iter().any(|&var| has_no_rates(system.event(var)));
        if each_fails_top(system, formula, &recovering)
            || lacks_rates() && each_fails_top_or_is_idle(system, formula, &recovering, budget)?
        {
            return Self::first_failures(system, &recovering, budget).map(Some);
        }
        Ok(None)
    }

    /// For a top that [`Self::without_chain`] does not serve. `one_of_many` says that it will be read at many times.
    pub fn with_chain(
        system: &System,
        top: &Top,
        one_of_many: bool,
        effort: Effort,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let vars = system.support(&[top.formula]);
        let tied = system.groups(&vars).concat();
        let events = || vars.iter().chain(&tied).map(|&var| system.event(var));
        // A safety function that wakes a standby recovers too, which the standby's chain would not know.
        if let Some(function) = events().find(|event| event.safety_function().is_some()) {
            return Err(no_chain(top, function));
        }
        let is_tested = |event: &Event| matches!(event.law, Some(Law::Tested(_)));
        let has_tests = events().any(is_tested);
        let lasts = stays_failed(system, top.formula) && !has_tests;
        if let Some(aging) = events().find(|event| has_no_rates(event) && !is_tested(event)) {
            return if lasts { Ok(Self::StaysFailed) } else { Err(no_chain(top, aging)) };
        }
        if has_tests || one_of_many {
            let most = if has_tests { MOST_DENSE_STATES } else { SMALL_STAGE };
            let life = system.memo(&format!("{:?}", top.formula), || {
                Ok(life_of(system, top.formula, most, budget)?.map(Arc::new))
            })?;
            if let Some(life) = &*life {
                return Ok(Self::Phased(life.clone()));
            }
        }
        match events().find(|event| is_tested(event)) {
            Some(tested) => Err(Error::TooLarge(Remedy::Simulate.because(format!(
                "{} is proof-tested, and its part of {} has over {MOST_DENSE_STATES} states before the first failure",
                tested.name, top.name
            )))),
            None if vars.iter().chain(&tied).collect::<FxHashSet<_>>().len() > QUICK_CHAIN
                && (!lasts || system.largest_group(&vars) > QUICK_CHAIN) =>
            {
                match LargeLife::new(system, top.formula, effort, budget) {
                    // A written chain, or a fixed probability that wakes a standby, has a place only in the whole chain.
                    Err(Error::NotApplicable(_)) => Ok(if lasts { Self::StaysFailed } else { Self::Chain }),
                    life => Ok(Self::Large(Arc::new(life?), End::Shortest)),
                }
            }
            None => Ok(if lasts { Self::StaysFailed } else { Self::Chain }),
        }
    }

    fn first_failures(system: &System, recovering: &[Var], budget: &Budget) -> Result<Self, Error> {
        let mut functions = Vec::new();
        for &var in recovering {
            if let Some(index) = system.event(var).safety_function() {
                let function = &system.model().safety_functions[index];
                functions.push((var, system.memo(&function.entry.name, || FunctionLife::new(function, budget))?));
            }
        }
        let unrepaired = system.with_laws(|var, event| {
            if let Some((_, life)) = functions.iter().find(|function| function.0 == var) {
                return Some(Law::Exponential { rate: life.initial_rate(), repair: None });
            }
            event.law.clone().map(|law| match law {
                Law::Exponential { rate, .. } => Law::Exponential { rate, repair: None },
                Law::Tested(tested) => Law::Exponential { rate: tested.rate, repair: None },
                Law::Weibull { modes, burn_in, .. } => Law::Weibull { modes, burn_in, repair: None },
                Law::Unknown | Law::Initiator(_) | Law::Fixed(_) | Law::Erlang(_) | Law::Expression(_) => law,
            })
        });
        Ok(Self::FirstFailures { system: Arc::new(unrepaired), functions })
    }

    /// The system to read in place of the design's own.
    pub fn system(&self) -> Option<&System> {
        match self {
            Self::FirstFailures { system, .. } => Some(system),
            Self::StaysFailed | Self::Chain | Self::Phased(_) | Self::Large(..) => None,
        }
    }

    pub fn functions(&self) -> &[(Var, Arc<FunctionLife>)] {
        match self {
            Self::FirstFailures { functions, .. } => functions,
            Self::StaysFailed | Self::Chain | Self::Phased(_) | Self::Large(..) => &[],
        }
    }
}

/// Whether a formula that has turned true stays so.
pub fn stays_failed(system: &System, formula: Formula) -> bool {
    system.graph().is_monotone(formula) && recovering(system, &system.support(&[formula])).is_empty()
}

/// Whether nothing but each event's first failure counts, and that is plain from the logic alone.
pub fn is_plain(system: &System, formula: Formula) -> bool {
    let vars = system.support(&[formula]);
    has_first_failures(system, formula, &vars) && each_fails_top(system, formula, &recovering(system, &vars))
}

/// Whether no repair bears on when any event first fails, and none can turn the formula true.
fn has_first_failures(system: &System, formula: Formula, vars: &[Var]) -> bool {
    let has_law = |event: &Event| {
        event.module.is_some() || event.standby.is_none() && !matches!(event.law, None | Some(Law::Expression(_)))
    };
    system.graph().is_monotone(formula) && vars.iter().all(|&var| has_law(system.event(var)))
}

fn recovering(system: &System, vars: &[Var]) -> Vec<Var> {
    vars.iter().copied().filter(|&var| system.event(var).recovers()).collect()
}

pub fn has_no_rates(event: &Event) -> bool {
    event.safety_function().is_some()
        || event.module.is_some()
        || matches!(event.law, Some(Law::Erlang(_) | Law::Tested(_) | Law::Weibull { .. } | Law::Expression(_)))
}

fn no_chain(top: &Top, event: &Event) -> Error {
    let lack = match event.safety_function() {
        Some(_) => "is a safety function, which is tested at fixed times",
        None if event.module.is_some() => "goes by the order of failures",
        None => "has no constant rates",
    };
    let cause = format!(
        "{} can recover, so its reliability is not 1 − unavailability and needs a Markov chain, but {} {lack}",
        top.name, event.name
    );
    // A simulation draws a safety function, or a probability over time, only once.
    let has_history = event.module.is_some() || matches!(event.law, Some(Law::Erlang(_) | Law::Weibull { .. }));
    Error::NotApplicable(if has_history { Remedy::Simulate.because(cause) } else { cause.into() })
}

fn each_fails_top(system: &System, top: Formula, events: &[Var]) -> bool {
    let mut evaluator = system.graph().evaluator(&[top]);
    events.chunks(64).all(|events| {
        let failed = evaluator.run(|var| events.binary_search(&var).map_or(0, |lane| 1 << lane))[0];
        failed.trailing_ones() as usize >= events.len()
    })
}

/// Whether, however the fixed probabilities are drawn, each of the `events` either fails the top by itself or plays
/// no part in it.
fn each_fails_top_or_is_idle(system: &System, top: Formula, events: &[Var], budget: &Budget) -> Result<bool, Error> {
    let vars = system.support(&[top]);

    let drawn: Vec<Var> = vars.iter().copied().filter(|&var| system.event(var).drawn_once().is_some()).collect();
    if drawn.is_empty() || drawn.len() > MOST_DRAWN_ONCE || vars.len() > MOST_EVENTS {
        return Ok(false);
    }
    let diagram = system.diagram(top, budget)?;
    for draw in 0..1usize << drawn.len() {
        budget.check()?;
        let [among_others, alone] = [Probability::new(0.5), Probability::ZERO].map(|others| {
            let mut probabilities = vec![others; system.events().len()];
            for (bit, var) in drawn.iter().enumerate() {
                probabilities[var.index()] = Probability::certain(draw >> bit & 1 == 1);
            }
            diagram.conditionals(&probabilities)
        });
        let mut each = among_others.iter().zip(&alone).filter(|(event, _)| events.contains(&event.var));
        if each.any(|(among_others, alone)| among_others.birnbaum > 0.0 && alone.if_true.value() == 0.0) {
            return Ok(false);
        }
    }
    Ok(true)
}
