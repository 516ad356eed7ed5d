//! How a component's probability of being failed depends on time.

use std::sync::Arc;

use super::{Hours, Probability, Rate};

#[derive(Clone, Debug)]
pub enum Law {
    Unknown,
    Fixed(Probability),
    /// A repair rate is finite and above zero.
    Exponential {
        rate: Rate,
        repair: Option<Rate>,
    },
    Tested(ProofTested),
    /// Competing modes, given survival of the burn-in. With repair, only simulation applies.
    Weibull {
        modes: Vec<Weibull>,
        burn_in: Hours,
        repair: Option<Rate>,
    },
    /// Any other function of the mission time, as Open-PSA allows.
    Expression(Arc<dyn TimeFunction>),
}

pub trait TimeFunction: std::fmt::Debug + Send + Sync {
    /// NaN, or a value outside 0 to 1, is the caller's to refuse.
    fn at(&self, time: Hours) -> f64;
    /// The instants up to `end` where it jumps or bends, at most `limit` of them.
    fn instants(&self, end: Hours, limit: usize) -> Vec<Hours>;
    /// For writing it out again; None for a function that an analysis derived.
    fn term(&self) -> Option<&super::expression::Term> {
        None
    }
}

/// A failure that stays hidden until a test.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProofTested {
    pub rate: Rate,
    pub interval: Hours,
    pub first_test: Hours,
    /// None when repair takes no time.
    pub repair: Option<Rate>,
    pub coverage: Option<TestCoverage>,
}

/// The share of failures that a proof test finds; the rest wait for an overhaul.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TestCoverage {
    pub share: f64,
    pub overhaul_interval: Hours,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weibull {
    pub shape: f64,
    pub scale: Hours,
    pub location: Hours,
}
