//! Hazards, and the safety functions that protect against them.

use std::sync::Arc;

use super::{ClassedRates, Entry, Hours, Item, Logic, Model, Money, Name, Probability, Rate, TestCoverage};

#[derive(Clone, Debug)]
pub struct Hazard {
    pub entry: Entry,
    /// It holds initiators.
    pub when: Logic,
    pub tolerable: Rate,
    /// The position of a safety function.
    pub protected_by: Option<usize>,
    /// For each time that it happens.
    pub loss: Option<Money>,
}

impl Hazard {
    /// That it happens in spite of its function. Logic that names the function says itself where that counts.
    pub fn mitigated(&self, model: &Model) -> Logic {
        let function = self.protected_by.map(Item::SafetyFunction);
        match (function.filter(|function| !model.leaves([&self.when]).contains(function)), self.when.clone()) {
            (None, when) => when,
            (Some(function), Logic::And(layers)) => Logic::And([layers, vec![Logic::Item(function)]].concat()),
            (Some(function), when) => Logic::And(vec![when, Logic::Item(function)]),
        }
    }
}

/// Its subsystems and certificates are all in series.
#[derive(Clone, Debug)]
pub struct SafetyFunction {
    pub entry: Entry,
    pub mode: DemandMode,
    pub target_sil: Option<u8>,
    pub subsystems: Vec<Subsystem>,
    pub certificates: Vec<Certificate>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DemandMode {
    Low,
    High,
}

/// A subsystem that is bought with its figures. It has the one that its function is judged by.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub entry: Entry,
    pub pfd: Option<Probability>,
    pub pfh: Option<Rate>,
    pub spurious_trip_rate: Option<Rate>,
    /// The highest that it may be used in.
    pub sil: u8,
}

/// A voted group of channels, with the function's defaults filled in.
#[derive(Clone, Debug)]
pub struct Subsystem {
    pub entry: Entry,
    pub voting: Voting,
    /// Like channels, and so those of a 1oo2D pair, are of one kind.
    pub kinds: Vec<ChannelKind>,
    pub beta: f64,
    pub beta_d: f64,
    pub test_interval: Hours,
    pub mttr: Hours,
    pub coverage: Option<TestCoverage>,
}

impl Subsystem {
    pub const MOST_KINDS: usize = 8;
}

#[derive(Clone, Debug)]
pub struct ChannelKind {
    pub label: Option<Arc<str>>,
    pub count: usize,
    /// Of one channel.
    pub rates: ClassedRates,
    /// The one that the rates are from.
    pub parts_list: Option<Name>,
    pub element_type: Option<ElementType>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Voting {
    MooN { needed: usize, channels: usize },
    OneOutOfTwoD,
}

impl Voting {
    /// The channels that must work, and how many there are.
    pub fn counts(self) -> (usize, usize) {
        match self {
            Self::MooN { needed, channels } => (needed, channels),
            Self::OneOutOfTwoD => (1, 2),
        }
    }

    pub fn fault_tolerance(self) -> usize {
        self.counts().1 - self.counts().0
    }
}

impl std::fmt::Display for Voting {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (needed, channels) = self.counts();
        write!(formatter, "{needed}oo{channels}{}", if *self == Self::OneOutOfTwoD { "D" } else { "" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ElementType {
    A,
    B,
}
