//! How a component's probability of being failed depends on time.

use std::sync::Arc;

use super::{Hours, Probability, Rate};

#[derive(Clone, Debug, PartialEq)]
pub enum Law {
    Unknown,
    Fixed(Probability),
    /// A repair rate is finite and above zero.
    Exponential {
        rate: Rate,
        repair: Option<Rate>,
    },
    /// It is never repaired.
    Erlang(Erlang),
    Tested(ProofTested),
    /// Competing modes, given survival of the burn-in. A repair leaves it as new, burn-in included.
    Weibull {
        modes: Vec<Weibull>,
        burn_in: Hours,
        repair: Option<Rate>,
    },
    /// Any other function of the mission time, as Open-PSA allows.
    Expression(Arc<dyn TimeFunction>),
    /// It happens at this frequency, and has no state.
    Initiator(Rate),
}

impl Law {
    pub fn repair_rate(&self) -> Option<Rate> {
        match self {
            Self::Exponential { repair, .. }
            | Self::Tested(ProofTested { repair, .. })
            | Self::Weibull { repair, .. } => *repair,
            Self::Unknown | Self::Initiator(_) | Self::Fixed(_) | Self::Erlang(_) | Self::Expression(_) => None,
        }
    }

    /// Whether the curve is a sawtooth, so that its value at one instant depends on where the last test fell.
    pub fn is_proof_tested(&self) -> bool {
        match self {
            Self::Tested(_) => true,
            Self::Expression(function) => function.has_tests(),
            Self::Unknown
            | Self::Initiator(_)
            | Self::Fixed(_)
            | Self::Exponential { .. }
            | Self::Erlang(_)
            | Self::Weibull { .. } => false,
        }
    }

    /// For an Erlang life, that of each phase.
    pub(super) fn constant_rate(&self) -> Option<Rate> {
        match self {
            Self::Exponential { rate, .. }
            | Self::Erlang(Erlang { rate, .. })
            | Self::Tested(ProofTested { rate, .. }) => Some(*rate),
            Self::Unknown | Self::Initiator(_) | Self::Fixed(_) | Self::Weibull { .. } | Self::Expression(_) => None,
        }
    }

    pub(super) fn phases(&self) -> Option<u16> {
        if let Self::Erlang(life) = self { Some(life.phases) } else { None }
    }

    pub fn frequency(&self) -> Option<Rate> {
        if let Self::Initiator(frequency) = self { Some(*frequency) } else { None }
    }

    /// Whether it is known to be the same at all times.
    pub fn is_steady(&self) -> bool {
        matches!(self, Self::Fixed(_) | Self::Initiator(_))
    }

    pub(super) fn fixed(&self) -> Option<Probability> {
        if let Self::Fixed(probability) = self { Some(*probability) } else { None }
    }

    pub(super) fn tests(&self) -> Option<&ProofTested> {
        if let Self::Tested(tests) = self { Some(tests) } else { None }
    }

    pub(super) fn first_mode(&self) -> Option<&Weibull> {
        if let Self::Weibull { modes, .. } = self { modes.first() } else { None }
    }

    pub(super) fn burn_in(&self) -> Option<Hours> {
        if let Self::Weibull { burn_in, .. } = self { Some(*burn_in) } else { None }
    }
}

/// Functions are equal where they are known to be the same formula.
impl PartialEq for dyn TimeFunction {
    fn eq(&self, other: &Self) -> bool {
        self.term().is_some() && self.term() == other.term()
    }
}

pub trait TimeFunction: std::fmt::Debug + Send + Sync {
    /// The probability at a time. It may be NaN or lie outside 0 to 1, which the caller must refuse.
    fn at(&self, time: Hours) -> f64;
    /// The instants up to `end` where it jumps or bends, at most `limit` of them.
    fn instants(&self, end: Hours, limit: usize) -> Vec<Hours>;
    /// Whether it holds a periodic test.
    fn has_tests(&self) -> bool;
    /// The formula, for writing it to a file. None for a function that an analysis derived.
    fn term(&self) -> Option<&super::expression::Term> {
        None
    }
}

/// A failure that stays hidden until a test.
#[derive(Clone, Debug, PartialEq)]
pub struct ProofTested {
    pub rate: Rate,
    pub interval: Hours,
    pub first_test: Hours,
    /// For the common cause of members that are tested in turn: the later first tests, ascending. Each of them repeats
    /// at the same interval.
    pub staggered: Vec<Hours>,
    /// None when repair takes no time.
    pub repair: Option<Rate>,
    pub coverage: Option<TestCoverage>,
}

impl ProofTested {
    /// Ascending.
    pub fn first_tests(&self) -> impl Iterator<Item = Hours> {
        std::iter::once(self.first_test).chain(self.staggered.iter().copied())
    }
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

/// A life of two or more phases, each of which ends at the same rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Erlang {
    pub rate: Rate,
    pub phases: u16,
}

impl Erlang {
    pub const MOST_PHASES: u16 = 1_000;
}
