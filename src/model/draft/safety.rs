//! Hazards and safety functions as written.

use super::{Expression, Formula, Reference};
use crate::model::{DemandMode, ElementType, Entry, Voting};

#[derive(Clone, Debug)]
pub struct Hazard {
    pub entry: Entry,
    pub when: Formula,
    pub tolerable: Expression,
    pub protected_by: Option<Reference>,
    pub loss: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct SafetyFunction {
    pub entry: Entry,
    pub mode: DemandMode,
    pub target_sil: Option<Expression>,
    pub upkeep: Upkeep,
    pub subsystems: Vec<Subsystem>,
    pub certificates: Vec<Certificate>,
}

#[derive(Clone, Debug)]
pub struct Certificate {
    pub entry: Entry,
    pub pfd: Option<Expression>,
    pub pfh: Option<Expression>,
    pub spurious_trip_rate: Option<Expression>,
    pub sil: Expression,
}

/// What a subsystem takes from its function unless it has its own.
#[derive(Clone, Debug)]
pub struct Upkeep {
    pub test_interval: Option<Expression>,
    pub mttr: Option<Expression>,
    pub test_coverage: Option<Expression>,
    pub overhaul_interval: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Subsystem {
    pub entry: Entry,
    pub voting: Voting,
    pub channels: Channels,
    pub beta: Option<Expression>,
    pub beta_d: Option<Expression>,
    pub element_type: Option<ElementType>,
    pub upkeep: Upkeep,
}

#[derive(Clone, Debug)]
pub enum Channels {
    Like(ChannelRates),
    /// As many as the vote has.
    Listed(Vec<Channel>),
}

#[derive(Clone, Debug)]
pub struct Channel {
    pub entry: Entry,
    pub rates: ChannelRates,
    /// In place of the subsystem's.
    pub element_type: Option<ElementType>,
}

#[derive(Clone, Debug)]
pub enum ChannelRates {
    PartsList(Reference),
    Given { dangerous: Box<SplitRate>, safe: Box<SplitRate> },
}

/// A rate with the part of it that diagnostics find. What is left out is zero.
#[derive(Clone, Debug)]
pub enum SplitRate {
    Covered { total: Expression, coverage: Option<Expression> },
    Parts { undetected: Option<Expression>, detected: Option<Expression> },
}
