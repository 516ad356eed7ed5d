//! What only Open-PSA has a syntax for.

use super::{Expression, Formula, Reference};
use crate::model::{Entry, Name};

/// The phases in which a plant spends its time. The logic holds them already, as events that choose among them.
#[derive(Clone, Debug)]
pub struct Alignment {
    pub entry: Entry,
    pub phases: Vec<Phase>,
}

#[derive(Clone, Debug)]
pub struct Phase {
    pub entry: Entry,

    /// The plant is in this phase if this component alone of the alignment's has failed. The longest phase has none.
    pub event: Option<Name>,
}

/// Without a source it says that the hypothesis implies the target. With one it edits each cut set that meets the
/// hypothesis: the source leaves it, and the target joins it.
#[derive(Clone, Debug)]
pub struct Substitution {
    pub entry: Entry,
    pub hypothesis: Formula,
    pub source: Vec<Reference>,
    /// A name or a constant.
    pub target: Formula,
}

/// Outcomes of event trees that count as one.
#[derive(Clone, Debug, PartialEq)]
pub struct Consequence {
    pub name: Name,
    /// Each a tree and one of its outcomes.
    pub ends: Vec<(Name, Name)>,
}

/// What the reader of Open-PSA leaves for others to tell the user.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    /// The histograms that were read by weights only because nothing said how to read them.
    pub histograms: Vec<Expression>,
    /// The gates, events and parameters that have a copy for some path or phase.
    pub copied: Vec<Name>,
    /// The kinds of annotation that the model does not hold, such as "attributes".
    pub unkept: std::collections::BTreeSet<&'static str>,
}
