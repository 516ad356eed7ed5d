//! Design life, mean time to failure and reliability by age.

mod question;
mod report;
#[cfg(test)]
mod tests;

use crate::model::{Hours, Lifetime, Name};
use crate::solver::{Budget, Probability};
use crate::system::Survival;
use crate::system::{Error, System, Top, unless_cancelled};

pub use question::ANALYSIS;

#[derive(Clone, Debug)]
pub struct Life {
    pub name: Name,
    pub of: Name,
    /// To the first failure; infinite if that may never come.
    pub mttf: Result<Hours, Error>,
    /// The reliability asked for, and how long it lasts.
    pub design_life: Option<(f64, Result<Hours, Error>)>,
    /// In the order asked for.
    pub reliability: Vec<(Hours, Probability)>,
}

pub fn lifetime(system: &System, study: &Lifetime, budget: &Budget) -> Result<Life, Error> {
    let top = Top::of(system, study.of);
    let survival = Survival::new(system, &top, budget)?;
    let mut times: Vec<f64> = study.at.iter().map(|time| time.0).collect();
    times.sort_by(f64::total_cmp);
    let failed = survival.unreliability(&times, budget)?;
    let design_life = match study.reliability {
        Some(reliability) => Some((reliability, unless_cancelled(survival.life_at(reliability, budget))?)),
        None => None,
    };
    Ok(Life {
        name: study.entry.name.clone(),
        of: top.name.clone(),
        mttf: unless_cancelled(survival.mean(budget))?,
        design_life,
        reliability: study.at.iter().map(|&at| (at, !failed[times.partition_point(|&time| time < at.0)])).collect(),
    })
}
