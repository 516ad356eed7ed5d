//! Shares a budget among analyses, so that one which runs out does not hide the others.

use std::time::Duration;

use crate::analysis::Error;
use crate::solver::{Budget, Stopped};

/// An analysis that gave no result.
#[derive(Clone, Debug)]
pub struct LeftOut {
    pub what: String,
    pub why: Error,
    /// The user asked for it by name, or it is the report's main figure.
    pub expected: bool,
}

impl LeftOut {
    pub fn by_a_limit(&self) -> bool {
        matches!(self.why, Error::Stopped(_) | Error::TooLarge(_) | Error::NotConverged(_))
    }
}

/// How long an analysis may take where the user set no time limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    /// It was asked for by name.
    Unlimited,
    /// The main figure of a report that names no analyses.
    Main,
    /// The rest of such a report.
    Extra,
}

pub struct Schedule<'a> {
    budget: &'a Budget,
    /// With only one analysis to run, it gets all the time.
    sole: bool,
    pub done: usize,
    pub left_out: Vec<LeftOut>,
}

impl<'a> Schedule<'a> {
    const MAIN: Duration = Duration::from_secs(30);
    const EXTRA: Duration = Duration::from_secs(5);

    pub fn new(budget: &'a Budget, sole: bool) -> Self {
        Self { budget, sole, done: 0, left_out: Vec::new() }
    }

    /// Fails only where the whole report must: on a cancel, a bad model or a bad request.
    pub fn attempt<T>(
        &mut self,
        what: String,
        patience: Patience,
        analysis: impl FnOnce(&Budget) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let share = match (self.budget.time_left(), patience) {
            (Some(left), _) if !self.sole => self.budget.within(left / 2),
            (None, Patience::Main) => self.budget.within(Self::MAIN),
            (None, Patience::Extra) => self.budget.within(Self::EXTRA),
            _ => self.budget.clone(),
        };
        share.report(what.clone(), None);
        match analysis(&share) {
            Ok(result) => {
                self.done += 1;
                Ok(Some(result))
            }
            Err(fatal @ (Error::Stopped(Stopped::Cancelled) | Error::BadModel(_) | Error::BadRequest(_))) => Err(fatal),
            Err(why) => {
                let why = match why {
                    Error::Stopped(Stopped::Time) if self.budget.time_left().is_none() => {
                        Error::TooLarge("it takes too long to run unasked; name it with --only".into())
                    }
                    why => why,
                };
                self.left_out.push(LeftOut { what, why, expected: patience != Patience::Extra });
                Ok(None)
            }
        }
    }
}
