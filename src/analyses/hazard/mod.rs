//! From a hazard's causes to the SIL that it calls for, and back to whether it is tolerable.

mod over_tests;
mod question;
mod ranking;
mod report;
mod worksheet;

use self::worksheet::{Cause, causes};
use super::frequency::Precision;
use super::safety_function;
use crate::model::{DemandMode, Hazard, Hours, Name, Rate, SafetyFunction};
use crate::solver::{Budget, Interval, Probability};
use crate::system::safety::iec61508::{self, Equations};
use crate::system::{Error, System, Top, unless_cancelled};

pub use question::ANALYSIS;

/// A frequency that passes the tolerable one by less than this share is equal to it.
const ROUNDING: f64 = 1e-12;
/// The test interval is shortened at most so many times until the exact frequency is tolerable too.
const MOST_SHORTENINGS: usize = 8;
/// The level past SIL 4.
pub const BEYOND_SIL_4: u8 = 5;

/// How often a hazard happens, per hour, in the two states of its safety function.
#[derive(Clone, Copy, Debug, Default)]
pub struct Exposure {
    pub if_failed: Interval,
    /// From the causes that the function does not stop. With no function it is zero, as if one were to be added.
    pub if_working: Interval,
}

impl Exposure {
    pub fn with_pfd(self, pfd: Probability) -> Interval {
        self.if_failed.times(pfd.value()) + self.if_working.times(pfd.complement())
    }

    /// At most 1. None where no function would do.
    pub fn required_pfd(self, tolerable: Rate) -> Option<f64> {
        let (failed, working) = (self.if_failed.high, self.if_working.high);
        match is_within(failed, tolerable) {
            _ if !is_within(working, tolerable) => None,
            true => Some(1.0),
            false => Some((tolerable.0 - working).max(0.0) / (failed - working)),
        }
    }

    /// The band that holds the required PFD.
    pub fn required_sil(self, tolerable: Rate) -> Option<u8> {
        let pfd = self.required_pfd(tolerable)?;
        let is_beyond = iec61508::sil_by_probability(DemandMode::Low, 10.0 * pfd) == 4;
        Some(if is_beyond { BEYOND_SIL_4 } else { iec61508::sil_by_probability(DemandMode::Low, pfd) })
    }
}

fn is_within(frequency: f64, tolerable: Rate) -> bool {
    frequency <= tolerable.0 * (1.0 + ROUNDING)
}

#[derive(Clone, Debug)]
pub struct HazardResult {
    pub hazard: Hazard,
    pub protector: Option<Protector>,
    pub causes: Vec<Cause>,
    pub precision: Precision,
    /// With each safety function's PFD followed from test to test.
    pub over_tests: Result<Interval, Error>,
    /// At which every voted subsystem can be tested with the hazard still tolerable. Infinite if any will do.
    pub longest_test_interval: Option<Hours>,
    pub currency: Name,
}

#[derive(Clone, Debug)]
pub struct Protector {
    pub function: SafetyFunction,
    pub pfd_avg: Probability,
    pub sil: u8,
}

impl HazardResult {
    pub fn exposure(&self) -> Exposure {
        sum(self.causes.iter().map(|cause| cause.exact))
    }

    /// With each cause's layers multiplied as if they were independent.
    pub fn by_worksheet(&self) -> Exposure {
        sum(self.causes.iter().map(Cause::by_worksheet))
    }

    /// With the function at its PFDavg.
    pub fn mitigate(&self, exposure: Exposure) -> Interval {
        exposure.with_pfd(self.protector.as_ref().map_or(Probability::ONE, |protector| protector.pfd_avg))
    }

    pub fn mitigated(&self) -> Interval {
        self.mitigate(self.exposure())
    }

    /// The larger of the two mitigated frequencies.
    pub fn judged(&self) -> Interval {
        self.over_tests.iter().fold(self.mitigated(), |one, other| Interval {
            low: one.low.max(other.low),
            high: one.high.max(other.high),
        })
    }

    /// For certain, where the frequency is not exact.
    pub fn is_tolerable(&self) -> bool {
        is_within(self.judged().high, self.hazard.tolerable)
    }

    /// Per hour.
    pub fn expected_loss(&self) -> Option<Interval> {
        Some(self.mitigated().times(self.hazard.loss?.0))
    }
}

fn sum(parts: impl Iterator<Item = Exposure>) -> Exposure {
    parts.fold(Exposure::default(), |all, part| Exposure {
        if_failed: all.if_failed + part.if_failed,
        if_working: all.if_working + part.if_working,
    })
}

/// In spite of its function, and with its cut sets checked.
pub fn as_top(system: &System, hazard: &Hazard, budget: &Budget) -> Result<Top, Error> {
    let top = Top::of_hazard(system, hazard, budget)?;
    system.require_one_initiator(&top.name, top.formula, budget)?;
    Ok(top)
}

/// None where no function would do.
pub fn required_sil(system: &System, hazard: &Hazard, budget: &Budget) -> Result<Option<u8>, Error> {
    let (causes, _) = causes(system, hazard, &as_top(system, hazard, budget)?, budget)?;
    Ok(sum(causes.iter().map(|cause| cause.exact)).required_sil(hazard.tolerable))
}

/// Without the longest test interval.
fn assess(system: &System, hazard: &Hazard, budget: &Budget) -> Result<HazardResult, Error> {
    let (model, top) = (system.model(), as_top(system, hazard, budget)?);
    let (causes, precision) = causes(system, hazard, &top, budget)?;
    let protector = hazard.protected_by.map(|function| &model.safety_functions[function]).map(|function| {
        let by_probability =
            iec61508::sil_by_probability(function.mode, Equations::of_function(function).measure(function.mode));
        Protector {
            function: function.clone(),
            pfd_avg: iec61508::pfd_avg(function).unwrap_or(Probability::ONE),
            sil: by_probability.min(iec61508::highest_sil(function)),
        }
    });
    let exposure = sum(causes.iter().map(|cause| cause.exact));
    let protecting = hazard.protected_by.zip(protector.as_ref().map(|protector| &protector.function));
    Ok(HazardResult {
        hazard: hazard.clone(),
        over_tests: unless_cancelled(over_tests::frequency(system, top.formula, protecting, exposure, budget))?
            .map_err(Error::without_simulation),
        protector,
        causes,
        precision,
        longest_test_interval: None,
        currency: model.cost.as_ref().map(|cost| cost.currency.clone()).unwrap_or_default(),
    })
}

pub fn hazard(system: &System, hazard: &Hazard, budget: &Budget) -> Result<HazardResult, Error> {
    let result = assess(system, hazard, budget)?;
    Ok(HazardResult { longest_test_interval: longest_test_interval(system, &result, budget)?, ..result })
}

/// By the equations, with as much to spare as the exact frequency needs.
fn longest_test_interval(system: &System, result: &HazardResult, budget: &Budget) -> Result<Option<Hours>, Error> {
    let HazardResult { hazard, protector, .. } = result;
    let (exposure, formula) = (result.exposure(), Top::of_hazard(system, hazard, budget)?.formula);
    let (Some(Protector { function, .. }), Some(position), Some(required)) =
        (protector, hazard.protected_by, exposure.required_pfd(hazard.tolerable))
    else {
        return Ok(None);
    };
    if required == 1.0 {
        return Ok(Some(Hours(f64::INFINITY)));
    }
    let pfd = |function: &SafetyFunction| iec61508::pfd_avg(function).map_or(1.0, Probability::value);
    // The PFD that would bring the equations' frequency to this one.
    let as_pfd = |frequency: Interval| {
        (frequency.high - exposure.if_working.high) / (exposure.if_failed.high - exposure.if_working.high)
    };
    let mut allowed = required * (pfd(function) / as_pfd(result.judged())).min(1.0);
    for _ in 0..MOST_SHORTENINGS {
        let Some(interval) = safety_function::longest_test_interval(function, |tested| pfd(tested) <= allowed) else {
            break;
        };
        let tested = safety_function::tested_every(function, interval);
        match unless_cancelled(over_tests::frequency(system, formula, Some((position, &tested)), exposure, budget))? {
            Ok(exact) if !is_within(exact.high, hazard.tolerable) => {
                allowed = 0.999 * pfd(&tested) * required / as_pfd(exact)
            }
            _ => return Ok(Some(interval)),
        }
    }
    Ok(None)
}
