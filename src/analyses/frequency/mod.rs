//! How often a top that holds initiators happens. A demand comes at any time, so each figure is a mean over the mission.

mod question;
pub mod report;

use super::simulation::{self, Sampled};
use super::{Basis, Standing, probability};
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Estimate, Interval, Probability};
use crate::system::plant::Effort;
use crate::system::{Causes, Error, Horizon, Outlook, Remedy, System, Top};

pub use question::FrequencyQuestion;

#[derive(Clone, Debug)]
pub struct TopFrequency {
    /// Per hour.
    pub frequency: Interval,
    pub precision: Precision,
    /// See [`System::multiplies_means`].
    pub multiplies_means: bool,
}

/// What kind of figures some frequencies are.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    pub basis: Basis,
    /// Whether any probability behind them changes with time.
    pub is_timed: bool,
    /// The intervals of simulated figures are 95% intervals, and no bounds.
    pub standing: Standing,
}

pub fn frequency(system: &System, top: &Top, budget: &Budget) -> Result<TopFrequency, Error> {
    let causes = Causes::new(system, &[top.formula], budget)?;
    let (probabilities, precision) = probabilities(system, &causes.conditions, budget)?;
    let frequency = causes.frequencies(system, &probabilities)[0];
    Ok(TopFrequency { frequency, precision, multiplies_means: system.multiplies_means(&[top.formula]) })
}

/// The mean of each condition, by the best method that there is.
pub fn probabilities(
    system: &System,
    conditions: &[Formula],
    budget: &Budget,
) -> Result<(Vec<Estimate>, Precision), Error> {
    let (basis, is_timed) = (Basis::mean(system.model()), system.is_timed(conditions));
    let solved = match system.horizon() {
        until @ Horizon::At(_) if is_timed => {
            Outlook::new(system, conditions, Effort::FULL).mean(until, budget).map(|found| found.figures)
        }
        _ => probability::estimates(system, conditions, budget),
    };
    let (estimates, standing) = match solved {
        Ok(estimates) => (estimates.clone(), Standing::of(estimates)),
        Err(why) if why.remedy() == Some(Remedy::Simulate) => {
            let sampled = simulation::probabilities(system, conditions, basis, budget)?;
            (sampled.into_iter().map(Sampled::as_bounds).collect(), Standing::Simulated)
        }
        Err(why) => return Err(why),
    };
    Ok((estimates, Precision { basis, is_timed, standing }))
}

/// Of each formula, exactly or in bounds.
pub fn solved(system: &System, causes: &Causes, effort: Effort, budget: &Budget) -> Result<Vec<Interval>, Error> {
    let found = Outlook::new(system, &causes.conditions, effort).mean(system.horizon(), budget)?;
    Ok(causes.frequencies(system, &found.figures))
}

pub fn of_formula(system: &System, formula: Formula, effort: Effort, budget: &Budget) -> Result<Interval, Error> {
    Ok(solved(system, &Causes::new(system, &[formula], budget)?, effort, budget)?[0])
}

/// Its interval is the sum of the causes', which errs on the wide side.
pub fn simulated(system: &System, formula: Formula, budget: &Budget) -> Result<Sampled, Error> {
    let causes = Causes::new(system, &[formula], budget)?;
    let sampled = simulation::probabilities(system, &causes.conditions, Basis::mean(system.model()), budget)?;
    let read = |each: fn(Sampled) -> Estimate| {
        causes.frequencies(system, &sampled.iter().copied().map(each).collect::<Vec<_>>())[0]
    };
    let Interval { low, high } = read(Sampled::as_bounds);
    Ok(Sampled { value: read(|sampled| Estimate::Exact(Probability::new(sampled.value))).high, low, high })
}
