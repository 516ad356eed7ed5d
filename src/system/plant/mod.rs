//! Plants whose chain is too large to build: units that can be swapped are counted, and only the likeliest states kept.
//!
//! A figure is exact where the states that are left out cannot move it by [`PRECISION`], and in guaranteed bounds
//! elsewhere.

mod census;
mod classes;
mod influence;
mod life;
mod likeliest;
mod mean_influence;
mod narrowing;
mod passages;
mod product;
mod reading;
#[cfg(test)]
mod tests;
mod units;

pub use census::{Alike, Crews, census};
pub use influence::{Approximation, Influence, influences};
pub use life::{End, LargeLife};
pub(super) use likeliest::Plant;
pub use narrowing::Effort;
pub(super) use narrowing::patiently;
pub(super) use reading::When;
pub(super) use units::has_families;

use crate::solver::{Estimate, Interval, Probability};

/// Bounds that are closer than this share count as exact. The solvers for any chain are as precise.
const PRECISION: f64 = 1e-10;
/// Bounds that stay apart are widened by this share, for the error of those solvers.
const MARGIN: f64 = 1e-9;

/// How a figure was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    DecisionDiagram,
    WholeChain,
    /// The product of the reliabilities of independent stages.
    Stages,
    /// A chain of so many states, which count the failed units of each family.
    Families(usize),
    /// So many of the chain's states.
    Likeliest(usize),
    /// The decision diagram, with a chain for each dynamic module.
    Modules,
    /// The same, at the best and at the worst order of simultaneous failures.
    OpenOrder,
}

/// Figures with the method that gave them.
#[derive(Clone, Debug)]
pub struct Found<T> {
    pub figures: T,
    pub method: Method,
}

impl<T> Found<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Found<U> {
        Found { figures: change(self.figures), method: self.method }
    }
}

/// A figure that is not negative, and may be off by so much either way.
fn around(value: f64, under: f64, over: f64) -> Interval {
    let is_exact = under + over <= PRECISION * value;
    if is_exact {
        Interval::exact(value)
    } else {
        widened(Interval { low: (value - under).max(0.0), high: value + over })
    }
}

/// The same for a probability, whose complement keeps its own digits.
fn probability_around(probability: Probability, under: f64, over: f64) -> Estimate {
    let (value, complement) = (probability.value(), probability.complement());
    if under + over <= PRECISION * value.min(complement) {
        return Estimate::Exact(probability);
    }
    let moved = |by: f64| Probability::with_complement(value + by, complement - by);
    Estimate::Bounds { low: lowered(moved(-under)), high: !lowered(!moved(over)) }
}

/// Bounds that are not negative, with the margin for the solvers' error.
pub(super) fn widened(Interval { low, high }: Interval) -> Interval {
    Interval { low: low * (1.0 - MARGIN), high: high * (1.0 + MARGIN) }
}

/// The same for two probabilities, which are one where they agree.
pub(super) fn between(low: Probability, high: Probability) -> Estimate {
    if low == high { Estimate::Exact(low) } else { Estimate::Bounds { low: lowered(low), high: !lowered(!high) } }
}

/// From an estimate of the least that a probability can be, and one of the most. They are one where they all but agree.
pub(super) fn spanning(least: Estimate, most: Estimate) -> Estimate {
    let (low, high) = (least.bounds().0, most.bounds().1);
    if (Estimate::Bounds { low, high }).gap().abs() <= MARGIN { Estimate::Exact(high) } else { between(low, high) }
}

/// The same for a time.
pub(super) fn spanning_hours(low: f64, high: f64) -> Interval {
    let ends = Interval { low, high };
    if ends.gap().abs() <= MARGIN { Interval::exact(low) } else { widened(ends) }
}

fn lowered(probability: Probability) -> Probability {
    let by = MARGIN * probability.value().min(probability.complement());
    Probability::with_complement(probability.value() - by, probability.complement() + by)
}
