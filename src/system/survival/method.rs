//! Which method gives a top's reliability.

use std::sync::Arc;

use crate::model::Law;
use crate::solver::boolean::{Formula, Var};
use crate::solver::{Budget, Probability};
use crate::system::safety::FunctionLife;
use crate::system::{Error, Event, System, Top};

/// Each combination of so many fixed probabilities is tried, to see whether a repair can matter under it.
const MOST_DRAWN_ONCE: usize = 10;
/// Among this many events at one half, the least Birnbaum measure above zero is still a normal number.
const MOST_EVENTS: usize = 1_000;

pub enum Method {
    /// Nothing is repaired.
    StaysFailed,
    /// Whatever recovers fails the top by itself, if at all, so only each event's first failure counts.
    FirstFailures {
        /// The design without repairs and tests, in which a safety function has the rate that it starts with.
        system: Box<System>,
        functions: Vec<(Var, Arc<FunctionLife>)>,
    },
    Chain,
}

impl Method {
    pub fn choose(system: &System, top: &Top, budget: &Budget) -> Result<Self, Error> {
        let vars = system.support(&[top.formula]);

        let recovering: Vec<Var> = vars.iter().copied().filter(|&var| system.event(var).recovers()).collect();
        // A safety function that wakes a standby recovers too, which the standby's chain would not know.
        let mut tied = system.groups(&vars).into_iter().flatten();
        if let Some(function) = tied.find(|&var| system.event(var).safety_function().is_some()) {
            return Err(no_chain(top, system.event(function)));
        }
        let monotone = system.graph().is_monotone(top.formula);
        if monotone && recovering.is_empty() {
            return Ok(Self::StaysFailed);
        }
        let has_first_failures = monotone
            && vars.iter().all(|&var| system.event(var).standby.is_none())
            && recovering.iter().all(|&var| !matches!(system.event(var).law, None | Some(Law::Expression(_))));
        let has_no_rates = |event: &&Event| {
            event.safety_function().is_some()
                || matches!(event.law, Some(Law::Tested(_) | Law::Weibull { .. } | Law::Expression(_)))
        };
        let without_rates = vars.iter().map(|&var| system.event(var)).find(has_no_rates);
        if has_first_failures
            && (each_fails_top(system, top.formula, &recovering)
                || without_rates.is_some() && each_fails_top_or_is_idle(system, top.formula, &recovering, budget)?)
        {
            return Self::first_failures(system, &recovering, budget);
        }
        without_rates.map_or(Ok(Self::Chain), |event| Err(no_chain(top, event)))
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
                Law::Unknown | Law::Fixed(_) | Law::Expression(_) => law,
            })
        });
        Ok(Self::FirstFailures { system: Box::new(unrepaired), functions })
    }

    /// The system to read in place of the design's own.
    pub fn system(&self) -> Option<&System> {
        match self {
            Self::FirstFailures { system, .. } => Some(system),
            Self::StaysFailed | Self::Chain => None,
        }
    }

    pub fn functions(&self) -> &[(Var, Arc<FunctionLife>)] {
        match self {
            Self::FirstFailures { functions, .. } => functions,
            Self::StaysFailed | Self::Chain => &[],
        }
    }
}

fn no_chain(top: &Top, event: &Event) -> Error {
    let lack = match event.safety_function() {
        Some(_) => "is a safety function, which is tested at fixed times",
        None => "has no constant rates",
    };
    let cause = format!(
        "{} can recover, so its reliability is not 1 − unavailability and needs a Markov chain, but {} {lack}",
        top.name, event.name
    );
    Error::NotApplicable(cause.into())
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
