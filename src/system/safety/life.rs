//! The time until a safety function first cannot act, for a detected or an undetected failure.

use super::channels::{Channels, stuck_rate};
use super::phases::{MOST_STATES, OVERHAUL, schedule, too_many_states};
use crate::model::{Rate, SafetyFunction, Subsystem};
use crate::solver::{Budget, Probability};
use crate::system::Error;
use crate::system::markov::{PhasedLife, Rules};

/// A function fails with the first of its subsystems, and those are independent.
pub struct FunctionLife {
    pub subsystems: Vec<PhasedLife>,
}

impl FunctionLife {
    pub fn new(function: &SafetyFunction, budget: &Budget) -> Result<Self, Error> {
        if let Some(certificate) = function.certificates.first() {
            let (function, part) = (&function.entry.name, &certificate.entry.name);
            let cause = format!("{function} has no life, since the certificate of {part} does not say when that fails");
            return Err(Error::NotApplicable(cause.into()));
        }
        let subsystems = function.subsystems.iter().map(|subsystem| life(subsystem, budget));
        Ok(Self { subsystems: subsystems.collect::<Result<_, _>>()? })
    }

    /// The hazard rate while all is as new.
    pub fn initial_rate(&self) -> Rate {
        Rate(self.subsystems.iter().map(|life| life.initial_rate().0).sum())
    }

    /// The probability of a failure at each of so many `points`, from a `curve` of each subsystem.
    pub fn of_any(
        &self,
        points: usize,
        curve: impl Fn(&PhasedLife) -> Result<Vec<Probability>, Error>,
    ) -> Result<Vec<Probability>, Error> {
        Probability::any_of(points, self.subsystems.iter().map(curve))
    }
}

fn life(subsystem: &Subsystem, budget: &Budget) -> Result<PhasedLife, Error> {
    // A detected failure counts even where its repair takes no time.
    let survivor = |_: &mut Failures, state: Option<Channels>| {
        let able = state.filter(|channels| !channels.cannot_act(subsystem))?;
        Some(Some(able.after_instant_repair(subsystem)))
    };
    let as_new = vec![(Some(Channels::default()), 1.0)];
    PhasedLife::explore(&mut Failures(subsystem), survivor, as_new, schedule(subsystem)?, MOST_STATES, budget)?
        .ok_or_else(|| too_many_states(subsystem))
}

struct Failures<'a>(&'a Subsystem);

impl Rules for Failures<'_> {
    /// None for a 1oo2D pair that has not switched away from a detected failure.
    type State = Option<Channels>;

    fn moves(&mut self, state: &Self::State) -> Vec<(Self::State, f64)> {
        let moves = state.iter().flat_map(|channels| channels.moves(self.0));
        moves.map(|(next, rate)| (Some(next), rate)).chain([(None, stuck_rate(self.0))]).collect()
    }

    fn tested(&mut self, state: &Self::State, kind: usize) -> Self::State {
        state.map(|channels| channels.tested(self.0, kind == OVERHAUL))
    }
}
