//! What every analysis needs to put its answer into words.

use super::Basis;
use crate::document::json::{self, Json};
use crate::document::{Block, Cell, NumberFormat};
use crate::system::{Error, Horizon, Remedy};

/// A front end's words for a remedy, to follow a cause and a semicolon; None where it has nothing to add.
pub type Advice = fn(Remedy) -> Option<&'static str>;

#[derive(Clone, Copy)]
pub struct Presentation {
    pub format: NumberFormat,
    /// The most rows that a table lists.
    pub limit: usize,
    pub advice: Advice,
}

impl Presentation {
    /// The cause, and what to do about it.
    pub fn explain(&self, error: &Error) -> String {
        self.advised(error.to_string(), error.remedy())
    }

    pub fn advised(&self, cause: String, remedy: Option<Remedy>) -> String {
        match remedy.and_then(self.advice) {
            Some(advice) => format!("{cause}; {advice}"),
            None => cause,
        }
    }

    /// Such as "No mission mean: its cause."
    pub fn refusal(&self, what: &str, why: &Error) -> Block {
        Block::warning(format!("{what}: {}.", self.explain(why)))
    }
}

#[cfg(test)]
impl Default for Presentation {
    fn default() -> Self {
        Self { format: NumberFormat::default(), limit: 100, advice: |_| None }
    }
}

/// A value with its name.
#[derive(Clone, Debug)]
pub struct Figure {
    pub name: String,
    pub value: Cell,
}

impl Figure {
    pub fn new(name: &str, value: impl Into<Cell>) -> Self {
        Self { name: name.into(), value: value.into() }
    }
}

/// `at 1000 h` or `in the long run`.
pub fn when(horizon: Horizon) -> String {
    match horizon {
        Horizon::At(time) => format!("at {}", NumberFormat { digits: 6 }.time(time)),
        Horizon::LongRun => "in the long run".into(),
    }
}

/// `at 1000 h`, `as means over 1000 h` or `in the long run`, to follow a plural such as "The measures are read".
pub fn how_read(basis: Basis) -> String {
    match basis {
        Basis::Instant(time) => when(Horizon::At(time)),
        Basis::MissionMean(time) => format!("as means over {}", NumberFormat { digits: 6 }.time(time)),
        Basis::LongRun => when(Horizon::LongRun),
    }
}

/// Puts fields under `tops.NAME`.
pub fn under_top(top: &str, fields: Json) -> Json {
    json::at(&["tops", top], fields)
}

pub fn too_many_rows() -> Error {
    Error::TooLarge(Remedy::ListFewerRows.because("so many rows would pass the memory limit"))
}
