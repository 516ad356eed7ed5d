//! The figure of a path: a probability, unless the numbers that the path collects take it past 1.

use crate::document::{Cell, Scale};
use crate::solver::{Estimate, Interval, Probability};

/// A sum that passes 1 by no more than this is still a probability.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    Probability(Estimate),
    Number(Interval),
}

impl Weight {
    fn of(ends: Interval) -> Self {
        let [low, high] = [ends.low, ends.high].map(Probability::new);
        match ends.high {
            most if most > 1.0 + ROUNDING => Self::Number(ends),
            _ if ends.is_exact() => Self::Probability(Estimate::Exact(low)),
            _ => Self::Probability(Estimate::Bounds { low, high }),
        }
    }

    pub fn ends(self) -> Interval {
        match self {
            Self::Probability(estimate) => estimate.into(),
            Self::Number(ends) => ends,
        }
    }

    pub fn is_exact(self) -> bool {
        match self {
            Self::Probability(estimate) => estimate.exact().is_some(),
            Self::Number(ends) => ends.is_exact(),
        }
    }

    /// A factor of one keeps the digits of the complement.
    pub fn times(self, factor: f64) -> Self {
        if factor == 1.0 { self } else { Self::of(self.ends().times(factor)) }
    }

    pub fn plus(self, other: Self) -> Self {
        match (self.ends().high, other.ends().high) {
            (0.0, _) => other,
            (_, 0.0) => self,
            _ => Self::of([self.ends(), other.ends()].into_iter().sum()),
        }
    }

    pub fn narrowed_by(self, earlier: Self) -> Self {
        match (self, earlier) {
            (Self::Probability(own), Self::Probability(earlier)) => Self::Probability(own.narrowed_by(earlier)),
            _ => Self::of(self.ends().narrowed_by(earlier.ends())),
        }
    }
}

impl From<Weight> for Cell {
    fn from(weight: Weight) -> Self {
        match weight {
            Weight::Probability(estimate) => estimate.into(),
            Weight::Number(ends) => Self::within(ends, Scale::Number),
        }
    }
}
