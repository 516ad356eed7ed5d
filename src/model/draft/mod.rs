//! A model as it was written: free of any file's syntax, but with nothing resolved or checked.
//!
//! Readers append to one draft, file after file. A name defined twice, an unknown name, a cycle and a value out of range
//! are left for the checker to find. Where a reader has reported an error it puts `Invalid`, which raises no other.

mod state_models;
mod studies;

use std::sync::Arc;

pub use state_models::*;
pub use studies::*;

pub use super::expression::{Deviate, Expr, Expression, Operator};
use super::{Entry, Name, Span, TimeUnit};

/// How deep one formula or expression may nest. Readers enforce it, since everything after them recurses.
pub const MAX_NESTING: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub title: Option<Arc<str>>,
    pub description: Option<Arc<str>>,
    pub mission_time: Option<Expression>,
    pub time_unit: Option<TimeUnit>,
    pub tops: Vec<Reference>,
    pub design: Design,
    pub cost: Option<Cost>,
    pub alternatives: Vec<Alternative>,
    pub chains: Vec<Chain>,
    pub nets: Vec<PetriNet>,
    pub event_trees: Vec<EventTree>,
    pub parts_lists: Vec<PartsList>,
    pub safety_functions: Vec<SafetyFunction>,
    pub spares: Vec<Spares>,
    pub inspections: Vec<Inspection>,
    pub lifetimes: Vec<Lifetime>,
}

/// The sections that an alternative may change.
#[derive(Clone, Debug, Default)]
pub struct Design {
    pub parameters: Vec<Parameter>,
    pub components: Vec<Component>,
    pub gates: Vec<Gate>,
    pub common_causes: Vec<CommonCause>,
    pub repair: Option<Repair>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub entry: Entry,
    pub changes: Design,
}

/// A name, where it is used.
#[derive(Clone, Debug)]
pub struct Reference {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub entry: Entry,
    pub value: Expression,
}

/// With nothing but an entry, a component that has no data.
#[derive(Clone, Debug, Default)]
pub struct Component {
    pub entry: Entry,
    pub like: Option<Reference>,
    pub failure: Option<Failure>,
    pub repair: Option<Restoration>,
    pub test_interval: Option<Expression>,
    pub first_test: Option<Expression>,
    pub test_coverage: Option<Expression>,
    pub overhaul_interval: Option<Expression>,
    pub burn_in: Option<Expression>,
    pub spurious: Option<Chance>,
    pub cost: Option<Expression>,
    pub price: Option<Expression>,
    pub repair_cost: Option<Expression>,
    pub standby: Option<Standby>,
}

impl Component {
    pub const NUMERIC_KEYS: [&str; 19] = [
        "probability",
        "pfd",
        "reliability",
        "availability",
        "dependability",
        "failure_rate",
        "mttf",
        "mttr",
        "repair_rate",
        "test_interval",
        "first_test",
        "test_coverage",
        "overhaul_interval",
        "burn_in",
        "spurious",
        "security",
        "cost",
        "price",
        "repair_cost",
    ];

    /// Sets a key in place of its rivals. False if it is not one of [`Self::NUMERIC_KEYS`].
    pub fn set(&mut self, key: &str, value: Expression) -> bool {
        match key {
            "probability" | "pfd" => self.failure = Some(Failure::Chance(Chance::Of(value))),
            "reliability" | "availability" | "dependability" => {
                self.failure = Some(Failure::Chance(Chance::Against(value)))
            }
            "failure_rate" => self.failure = Some(Failure::Rate(value)),
            "mttf" => self.failure = Some(Failure::MeanTime(value)),
            "mttr" => self.repair = Some(Restoration::MeanTime(value)),
            "repair_rate" => self.repair = Some(Restoration::Rate(value)),
            "test_interval" => self.test_interval = Some(value),
            "first_test" => self.first_test = Some(value),
            "test_coverage" => self.test_coverage = Some(value),
            "overhaul_interval" => self.overhaul_interval = Some(value),
            "burn_in" => self.burn_in = Some(value),
            "spurious" => self.spurious = Some(Chance::Of(value)),
            "security" => self.spurious = Some(Chance::Against(value)),
            "cost" => self.cost = Some(value),
            "price" => self.price = Some(value),
            "repair_cost" => self.repair_cost = Some(value),
            _ => return false,
        }
        true
    }
}

#[derive(Clone, Debug)]
pub enum Failure {
    /// May depend on `Expr::MissionTime`. The checker knows the built-in laws when it sees them, also behind parameters.
    Chance(Chance),
    Rate(Expression),
    MeanTime(Expression),
    Weibull(Vec<Weibull>),
}

/// A probability, given as itself or as its complement.
#[derive(Clone, Debug)]
pub enum Chance {
    Of(Expression),
    Against(Expression),
}

#[derive(Clone, Debug)]
pub enum Restoration {
    Rate(Expression),
    MeanTime(Expression),
}

#[derive(Clone, Debug)]
pub struct Weibull {
    pub shape: Expression,
    pub scale: Expression,
    pub location: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Standby {
    pub until: Formula,
    pub dormancy: Option<Expression>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Gate {
    pub entry: Entry,
    pub kind: GateKind,
    pub formula: Formula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GateKind {
    Gate,
    Block,
    /// Its formula is a constant, and it is never a top by default.
    HouseEvent,
}

/// True when its subject has failed; a block is held as its dual.
#[derive(Clone, Debug)]
pub enum Formula {
    Invalid,
    Constant(bool),
    /// An error if nothing has the name.
    Name(Reference),
    /// If nothing has the name, a component with no data, and a warning.
    BasicEvent(Reference),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// Odd parity.
    Xor(Vec<Formula>),
    /// The count must lie between 1 and the number of inputs.
    AtLeast(Box<Expression>, Vec<Formula>),
    Network(Box<Network>),
}

#[derive(Clone, Debug)]
pub struct Network {
    /// Directed. The ends are named `in` and `out`.
    pub links: Vec<(Reference, Reference)>,
    pub junctions: Vec<Reference>,
    pub span: Span,
}

/// The members are components, each defined in its own right with the same data.
#[derive(Clone, Debug)]
pub struct CommonCause {
    pub entry: Entry,
    pub members: Vec<Reference>,
    pub model: FactorModel,
    /// One for beta; from level 2 for multiple Greek letters; from level 1 for alpha and phi.
    pub factors: Vec<Expression>,
    pub splits_probability: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FactorModel {
    Beta,
    MultipleGreekLetter,
    Alpha,
    Phi,
}

#[derive(Clone, Debug)]
pub struct Repair {
    pub crews: Expression,
    pub cost: Option<Expression>,
}

#[derive(Clone, Debug, Default)]
pub struct Cost {
    pub currency: Option<Arc<str>>,
    pub per: Option<TimeUnit>,
    pub baseline: Option<Name>,
    pub life: Option<Expression>,
    pub discount_rate: Option<Expression>,
    pub losses: Vec<Loss>,
}

#[derive(Clone, Debug)]
pub struct Loss {
    /// Named by the logic as written.
    pub entry: Entry,
    pub when: Formula,
    pub loss: Expression,
}
