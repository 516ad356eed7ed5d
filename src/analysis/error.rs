//! Why an analysis has no result.

use crate::model::Name;
use crate::solver::{Diverged, Stopped};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// The question has no answer for this kind of model, or by this method.
    #[error("{0}")]
    NotApplicable(String),
    /// The answer exists, but lies past a stated size.
    #[error("{0}")]
    TooLarge(String),
    /// A fault in the model that shows only when it is solved, such as an unbounded net.
    #[error("{0}")]
    BadModel(String),
    /// The question names something that the model does not have.
    #[error("{0}")]
    BadRequest(String),
    #[error("{0} did not converge")]
    NotConverged(String),
    #[error("no data for {}", few(.0))]
    NoData(Vec<Name>),
}

impl From<Diverged> for Error {
    fn from(_: Diverged) -> Self {
        Self::NotConverged("an integral over time".into())
    }
}

fn few(names: &[Name]) -> String {
    match names.split_at_checked(3) {
        Some((first, rest)) if !rest.is_empty() => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}
