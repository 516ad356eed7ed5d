//! Why a question has no answer.

use crate::model::Name;
use crate::solver::{Diverged, Stopped};

/// Its text gives the cause alone. What to do about it is a [`Remedy`], which each front end words in its own terms.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Stopped(#[from] Stopped),
    /// The question has no answer for this kind of model, or by this method.
    #[error("{}", .0.cause)]
    NotApplicable(Reason),
    /// The answer exists, but lies past a stated size.
    #[error("{}", .0.cause)]
    TooLarge(Reason),
    #[error("{0} did not converge")]
    NotConverged(&'static str),
    /// These components have no failure data.
    #[error("no data for {}", few(.0))]
    NoData(Vec<Name>),
    /// A fault in the model that shows only when it is solved, such as an unbounded net.
    #[error("{0}")]
    BadModel(String),
    /// The question itself is at fault.
    #[error("{}", .0.cause)]
    BadRequest(Reason),
    #[error("no gate, block, component or outcome \"{name}\"{}", guess(.nearest))]
    UnknownTop { name: Name, nearest: Option<Name> },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    pub cause: String,
    pub remedy: Option<Remedy>,
}

/// What the user could do to get an answer, or a better one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remedy {
    Simulate,
    GiveMissionTime,
    GiveData,
    /// A report runs a costly analysis only when that is asked for by name.
    AskByName,
    NameATop,
    AllowMoreTime,
    ListFewerRows,
    ListMoreRows,
}

impl Remedy {
    pub fn because(self, cause: impl Into<String>) -> Reason {
        Reason { cause: cause.into(), remedy: Some(self) }
    }
}

impl From<String> for Reason {
    fn from(cause: String) -> Self {
        Self { cause, remedy: None }
    }
}

impl From<&str> for Reason {
    fn from(cause: &str) -> Self {
        cause.to_owned().into()
    }
}

impl Error {
    /// The long run was asked of a chain that holds this event.
    pub(super) fn never_repaired(name: &Name) -> Self {
        let cause = format!("{name} is never repaired, so it has no long-run value, only one at a mission_time");
        Self::NotApplicable(Remedy::GiveMissionTime.because(cause))
    }

    pub fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::NotApplicable(reason) | Self::TooLarge(reason) | Self::BadRequest(reason) => reason.remedy,
            Self::NoData(_) => Some(Remedy::GiveData),
            Self::Stopped(_) | Self::NotConverged(_) | Self::BadModel(_) | Self::UnknownTop { .. } => None,
        }
    }

    /// For a top with a frequency, which a user cannot ask to have simulated.
    pub fn without_simulation(self) -> Self {
        match self {
            Self::NotApplicable(Reason { cause, remedy: Some(Remedy::Simulate) }) => Self::NotApplicable(cause.into()),
            Self::TooLarge(Reason { cause, remedy: Some(Remedy::Simulate) }) => Self::TooLarge(cause.into()),
            other => other,
        }
    }

    /// Whether an answer exists, and only time, memory or size stood in the way.
    pub fn is_a_limit(&self) -> bool {
        match self {
            Self::Stopped(_) | Self::TooLarge(_) | Self::NotConverged(_) => true,
            Self::NotApplicable(_)
            | Self::NoData(_)
            | Self::BadModel(_)
            | Self::BadRequest(_)
            | Self::UnknownTop { .. } => false,
        }
    }

    /// Whether a simulation may give what this error withholds.
    pub fn calls_for_simulation(&self) -> bool {
        self.remedy() == Some(Remedy::Simulate) || matches!(self, Self::Stopped(Stopped::Time | Stopped::Memory))
    }

    /// Whether it ends a whole report, and not only one part of it.
    pub fn is_fatal(&self) -> bool {
        match self {
            Self::Stopped(stopped) => *stopped == Stopped::Cancelled,
            Self::BadModel(_) | Self::BadRequest(_) | Self::UnknownTop { .. } => true,
            Self::NotApplicable(_) | Self::TooLarge(_) | Self::NotConverged(_) | Self::NoData(_) => false,
        }
    }
}

impl From<Diverged> for Error {
    fn from(_: Diverged) -> Self {
        Self::NotConverged("an integral over time")
    }
}

pub fn too_long(most: usize, of_what: &str) -> Error {
    Error::TooLarge(format!("too long, with more than {most} {of_what}").into())
}

/// For an analysis that has no use for bounds.
pub fn only_bounded() -> Error {
    Error::TooLarge("it needs exact figures, and those of a plant of this size are only bounded".into())
}

/// Keeps the reason why one part has no result, so that the rest still shows; only a cancel ends the whole.
pub fn unless_cancelled<T>(result: Result<T, Error>) -> Result<Result<T, Error>, Stopped> {
    match result {
        Err(Error::Stopped(Stopped::Cancelled)) => Err(Stopped::Cancelled),
        result => Ok(result),
    }
}

/// The first three names, and how many more there are.
pub fn few(names: &[Name]) -> String {
    match names.split_at_checked(3) {
        Some((first, rest)) if !rest.is_empty() => format!("{} and {} more", first.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

fn guess(nearest: &Option<Name>) -> String {
    nearest.as_ref().map_or_else(String::new, |other| format!("; did you mean \"{other}\"?"))
}
