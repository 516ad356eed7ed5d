//! Changes to a design from outside its own entries: alternatives, `--set`, the what-if, sweeps and the tornado.

use super::expression::Expression;
use super::{ComponentKey, Name, Quantity, TimeUnit};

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

/// A new value for a datum. It replaces the key's rivals, as a key beside `like` does.
#[derive(Clone, Debug, PartialEq)]
pub struct DatumChange {
    pub datum: Datum,
    pub value: NewValue,
    pub reach: Reach,
    pub stagger: Stagger,
}

/// One numeric key of a component, written `pump.mttr`, or with its copies `all:pump.mttr`.
#[derive(Clone, Debug, PartialEq)]
pub struct Datum {
    pub component: Name,
    pub key: ComponentKey,
    pub copies: Copies,
}

impl Datum {
    /// Stands before the name of a datum whose copies follow.
    pub const ALL: &str = "all:";

    pub fn with(&self, copies: Copies) -> Self {
        Self { copies, ..self.clone() }
    }
}

impl std::fmt::Display for Datum {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let prefix = match self.copies {
            Copies::Stay => "",
            Copies::Follow => Self::ALL,
        };
        write!(formatter, "{prefix}{}.{}", self.component, self.key.name())
    }
}

/// What a changed datum does to the components that take it through `like`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Copies {
    /// The change is made to the unit, and stands over whatever the text says. A forced unit is forced no longer.
    Stay,
    /// The change is as an edit of the component's line in the text.
    Follow,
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

/// Which members of a common-cause group a changed datum moves.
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
    /// It bears on reading, so only a new load follows a change of it.
    pub dialect: Dialect,
}

/// How to read what an Open-PSA file leaves open. Where nothing is said there is a default, and a warning.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Dialect {
    pub histogram: Option<Bins>,
    /// An initiator's frequency that has no unit is per this time.
    pub unit_of_frequency: Option<TimeUnit>,
}

/// What the second item of a histogram's bin is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bins {
    Weights,
    Values,
}

impl Bins {
    pub const ALL: [Self; 2] = [Self::Weights, Self::Values];

    pub fn name(self) -> &'static str {
        match self {
            Self::Weights => "weights",
            Self::Values => "values",
        }
    }
}

/// One change as a user typed it. What it means depends on what has the name in each design.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    /// A parameter, a component, a [`Datum`] such as `pump.mttr` or `all:pump.mttr`, or a house event.
    pub name: String,
    /// An expression; `failed` or `working` for a component; `true` or `false` for a house event.
    pub value: String,
}
