//! What the declaration of a component's key says, and the rules that follow from it. The table is in `component.rs`.

use super::wanted::{Range, Wanted};
use super::{Component, ComponentKey};

pub struct Declaration {
    /// The first is the one that messages and written files use.
    pub spellings: &'static [Spelling],
    pub form: Form,
    pub subject: Subject,
    pub goes_with: GoesWith,
    pub role: Role,
}

pub struct Spelling {
    pub name: &'static str,
    /// One line, for completion and the schema.
    pub help: &'static str,
}

pub(super) const fn spelling(name: &'static str, help: &'static str) -> Spelling {
    Spelling { name, help }
}

/// What stands after the key.
pub enum Form {
    /// An expression. It can be set and swept.
    Number(Numeric),
    /// A number that can be set and swept, but that the text holds inside another key.
    ChangeOnly(Numeric),
    Weibull,
    Like,
    Template,
    Standby,
    Uses,
}

pub struct Numeric {
    pub(super) wanted: Wanted,
    /// The value in a checked component, on a base of hours. None where the key does not apply.
    pub value: fn(&Component) -> Option<f64>,
    /// Whether pickers and the tornado list it.
    pub(super) listed: bool,
}

pub(super) const fn number(wanted: Wanted, value: fn(&Component) -> Option<f64>) -> Numeric {
    Numeric { wanted, value, listed: false }
}

impl Numeric {
    /// 1 for a time, −1 for a rate, and else 0.
    pub fn time_power(&self) -> i32 {
        self.wanted.time_power
    }

    pub fn is_fraction(&self) -> bool {
        self.wanted.range == Range::Fraction
    }

    pub(super) const fn listed(self) -> Self {
        Self { listed: true, ..self }
    }
}

/// What the key tells. Keys with one subject are rivals: a component has at most one of them, and one that stands beside
/// `like`, or is set, replaces the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Failure(FailureKind),
    Repair,
    Spurious,
    /// No other key tells the same.
    Own,
}

/// The ways in which a component may fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FailureKind {
    Chance,
    Rate,
    Weibull,
    Initiator,
}

/// What the key needs beside it. Without that it is an error, and `like` does not copy it to a component that fails in
/// another way.
#[derive(Clone, Copy)]
pub enum GoesWith {
    Anything,
    Failure(&'static [FailureKind]),
    Key(ComponentKey),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Part of the component's [`Law`](super::Law). The members of a common-cause group share it, and every writer
    /// must express it or warn.
    Law,
    /// Says how the component stands to others.
    Link,
    /// The component's own, even in a group. Open-PSA and DOT leave it out, with a warning that calls it so.
    Extra(&'static str),
}

impl ComponentKey {
    /// The key with this spelling.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|key| key.spellings().any(|spelling| spelling == name))
    }

    pub fn name(self) -> &'static str {
        self.declaration().spellings[0].name
    }

    pub fn spellings(self) -> impl Iterator<Item = &'static str> {
        self.declaration().spellings.iter().map(|spelling| spelling.name)
    }

    /// None for a key that holds no single number.
    pub fn numeric(self) -> Option<&'static Numeric> {
        match &self.declaration().form {
            Form::Number(numeric) | Form::ChangeOnly(numeric) => Some(numeric),
            Form::Weibull | Form::Like | Form::Template | Form::Standby | Form::Uses => None,
        }
    }

    /// Whether the two tell the same thing, so that one replaces the other. That holds for a key and itself.
    pub fn replaces(self, other: Self) -> bool {
        match (self.declaration().subject, other.declaration().subject) {
            (Subject::Own, _) => self == other,
            (Subject::Failure(_), theirs) => matches!(theirs, Subject::Failure(_)),
            (ours @ (Subject::Repair | Subject::Spurious), theirs) => ours == theirs,
        }
    }

    /// Whether a component that has this key does not take `other` through `like`.
    pub fn shuts_out(self, other: Self) -> bool {
        self.replaces(other)
            || self.failure_kind().is_some_and(|kind| !other.suits(kind))
            // The scale is written inside the Weibull law.
            || (self, other) == (Self::Weibull, Self::Scale)
    }

    /// Whether the members of a common-cause group have this in common. Their tests may be staggered.
    pub fn is_shared_in_group(self) -> bool {
        self.declaration().role == Role::Law && self != Self::FirstTest
    }

    /// The way of failing that this key gives, if it gives one.
    pub fn failure_kind(self) -> Option<FailureKind> {
        match self.declaration().subject {
            Subject::Failure(kind) => Some(kind),
            Subject::Repair | Subject::Spurious | Subject::Own => None,
        }
    }

    /// Whether a component that fails in this way can have a use for the key.
    pub fn suits(self, kind: FailureKind) -> bool {
        match self.declaration().goes_with {
            GoesWith::Anything => true,
            GoesWith::Failure(kinds) => kinds.contains(&kind),
            GoesWith::Key(other) => other.suits(kind),
        }
    }
}
