//! Availability against the interval between inspections.

mod question;
mod report;
#[cfg(test)]
mod tests;

use crate::model::{Hours, Inspection, Name};
use crate::solver::{Probability, bisect, spaced};

pub use question::ANALYSIS;

const CURVE_STEPS: usize = 120;

#[derive(Clone, Debug)]
pub struct InspectionResult {
    pub name: Name,
    pub tried: Vec<(Hours, Probability)>,
    /// Zero if inspection takes no time, and infinite if nothing fails.
    pub best_interval: Hours,
    pub best_availability: Probability,
    pub curve: Vec<(Hours, Probability)>,
}

pub fn inspection(study: &Inspection) -> InspectionResult {
    let at = |interval: Hours| (interval, availability(study, interval.0));
    let best = best_interval(study);
    let ends = || {
        study.intervals.iter().map(|interval| interval.0).chain([best / 3.0, best * 3.0]).filter(|end| end.is_normal())
    };
    let range = ends().reduce(f64::min).zip(ends().reduce(f64::max));
    let curve = range.into_iter().flat_map(|(low, high)| spaced(low, high, CURVE_STEPS, true).map(Hours));
    InspectionResult {
        name: study.entry.name.clone(),
        tried: study.intervals.iter().copied().map(at).collect(),
        best_interval: Hours(best),
        best_availability: availability(study, best),
        curve: curve.map(at).collect(),
    }
}

/// The mean time up in a cycle, over the cycle's mean length.
fn availability(study: &Inspection, interval: f64) -> Probability {
    let (rate, inspecting, repairing) = (study.rate.0, study.inspection_time.0, study.repair_time.0);
    let (up, down) = if rate == 0.0 {
        (1.0, if inspecting == 0.0 { 0.0 } else { inspecting / interval })
    } else if interval == 0.0 && inspecting == 0.0 {
        (1.0, rate * repairing)
    } else {
        let failed = -(-rate * interval).exp_m1();
        (failed / rate, excess(-rate * interval) / rate + inspecting + repairing * failed)
    };
    // As ratios, so that a time that has overflowed still gives the limit.
    Probability::with_complement(1.0 / (1.0 + down / up), 1.0 / (1.0 + up / down))
}

/// Setting dA/dT to zero leaves e^x − 1 − x = λ·t1 for x = λT; the repair time drops out.
fn best_interval(study: &Inspection) -> f64 {
    let target = study.rate.0 * study.inspection_time.0;
    if study.rate.0 == 0.0 {
        return f64::INFINITY;
    }
    // Where the product underflows, x² / 2 is all that is left of the series.
    if target < 1e-200 {
        return (2.0 * study.inspection_time.0).sqrt() / study.rate.0.sqrt();
    }
    let most = (2.0 * target).sqrt().min(target.ln_1p() + 1.0);
    bisect(0.0, most, |x| excess(x) < target).high / study.rate.0
}

/// e^x − 1 − x, by its series where the subtraction would lose digits.
fn excess(x: f64) -> f64 {
    if x.abs() < 1e-3 { x * x / 2.0 * (1.0 + x / 3.0 * (1.0 + x / 4.0 * (1.0 + x / 5.0))) } else { x.exp_m1() - x }
}
