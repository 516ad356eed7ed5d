//! Changes to a design from outside its own entries: alternatives, `--set`, the what-if, sweeps and the tornado.

use super::expression::Expression;
use super::{ComponentKey, Name, Quantity};

/// One change, for [`Model::with`](super::Model::with).
///
/// Alternatives are applied first, then `like` is resolved, and then come the others in their order.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// The entries of the text's alternative at this position, which are added or replace those of their names.
    Alternative(usize),
    MissionTime(NewValue),
    Parameter {
        name: Name,
        value: NewValue,
    },
    Datum(DatumChange),
    /// Makes a component a constant.
    Force {
        component: Name,
        failed: bool,
    },
    HouseEvent {
        name: Name,
        value: bool,
    },
}

/// A new value for one numeric key of a component. It replaces the key's rivals, as a key beside `like` does, and a forced
/// component is forced no longer.
#[derive(Clone, Debug, PartialEq)]
pub struct DatumChange {
    pub component: Name,
    pub key: ComponentKey,
    pub value: NewValue,
    pub reach: Reach,
    pub stagger: Stagger,
}

#[derive(Clone, Debug, PartialEq)]
pub enum NewValue {
    /// Read as it would be in the text: it may name parameters, and a bare time or rate is in `time_unit`.
    Written(Expression),
    /// On a base of hours.
    Number(Quantity),
}

impl NewValue {
    pub(super) fn expression(&self) -> Expression {
        match self {
            Self::Written(expression) => expression.clone(),
            Self::Number(quantity) => Expression::quantity(*quantity),
        }
    }
}

/// Which other components a changed datum moves. Those that are `like` the component stay as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// The other members of its common-cause group, if the key is one that they share.
    Group,
    /// None. The change is then an error unless the group's members still agree.
    Alone,
}

/// What a new `test_interval` does to a written `first_test`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stagger {
    AsWritten,
    /// The first test stays at the same share of the interval.
    KeepsPlace,
}

/// Changes as a user typed them. They apply to every design.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// An expression.
    pub mission_time: Option<String>,
    pub assignments: Vec<Assignment>,
}

/// One change as a user typed it. What it means depends on what has the name in each design.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    /// A parameter, a component, `COMPONENT.KEY` such as `pump.mttr`, or a house event.
    pub name: String,
    /// An expression; `failed` or `working` for a component; `true` or `false` for a house event.
    pub value: String,
}
