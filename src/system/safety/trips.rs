//! The spurious trip rate, from a chain in which an undetected safe failure waits for the next proof test.

use super::channels::{Channels, Counts};
use super::iec61508::SplitRate;
use super::phases::{OVERHAUL, Settled, cycle_length};
use crate::model::{ClassedRates, Rate, Subsystem, Voting};
use crate::solver::Budget;
use crate::system::Error;
use crate::system::markov::Rules;

/// A channel that has failed safe votes to trip, and can fail no further.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    dangerous: Channels,
    safe_hidden: Counts,
    safe_in_repair: Counts,
}

/// The mean number of trips per hour, once the cycle of tests has settled. The channels that cause a trip are mended
/// before the plant runs again, and the time that this takes is not counted.
pub fn spurious_trip_rate(subsystem: &Subsystem, budget: &Budget) -> Result<Rate, Error> {
    Ok(Rate(Settled::new(subsystem, &mut Trips(subsystem), budget)?.reward / cycle_length(subsystem)))
}

struct Trips<'a>(&'a Subsystem);

impl Rules for Trips<'_> {
    type State = State;

    fn moves(&mut self, state: &State) -> Vec<(State, f64)> {
        state.moves(self.0).into_iter().map(|(next, rate)| (next.restarted(self.0), rate)).collect()
    }

    fn tested(&mut self, state: &State, kind: usize) -> State {
        let dangerous = state.dangerous.tested(self.0, kind == OVERHAUL);
        State { dangerous, safe_hidden: Counts::NONE, safe_in_repair: state.voting() }.restarted(self.0)
    }

    fn reward(&self, state: &State) -> f64 {
        let trips = state.moves(self.0).into_iter().filter(|(next, _)| next.trips(self.0));
        trips.fold(0.0, |sum, (_, rate)| sum + rate)
    }
}

impl State {
    fn voting(self) -> Counts {
        self.safe_hidden + self.safe_in_repair
    }

    fn trips(self, subsystem: &Subsystem) -> bool {
        self.voting().total() >= subsystem.voting.counts().0 || self.dangerous.has_given_up(subsystem)
    }

    /// The state in which the plant runs on: after a trip, and after any repair that takes no time.
    fn restarted(self, subsystem: &Subsystem) -> Self {
        if self.dangerous.has_given_up(subsystem) {
            return Self::default();
        }
        let dangerous = self.dangerous.after_instant_repair(subsystem);
        if self.trips(subsystem) {
            return Self { dangerous, ..Self::default() };
        }
        Self {
            dangerous,
            safe_in_repair: if subsystem.mttr.0 > 0.0 { self.safe_in_repair } else { Counts::NONE },
            ..self
        }
    }

    /// Each way to leave the state, with its rate. A share β of the safe failures takes every channel that works.
    fn moves(self, subsystem: &Subsystem) -> Vec<(Self, f64)> {
        let working = self.dangerous.working(subsystem) - self.voting();
        let dangerous = self.dangerous.dangerous_moves(subsystem, working).into_iter();
        let mut moves: Vec<_> = dangerous.map(|(dangerous, rate)| (Self { dangerous, ..self }, rate)).collect();
        let failing = |rate: fn(&ClassedRates) -> f64| {
            let SplitRate { common, own } = subsystem.split(subsystem.beta, rate);
            working.singly(move |kind| own[kind]).chain((working != Counts::NONE).then_some((working, common)))
        };
        let detected = |channels| match subsystem.voting {
            Voting::OneOutOfTwoD => Self { dangerous: self.dangerous.sent_to_repair(channels), ..self },
            Voting::MooN { .. } => Self { safe_in_repair: self.safe_in_repair + channels, ..self },
        };
        let hidden = |channels| Self { safe_hidden: self.safe_hidden + channels, ..self };
        let mended = |one| Self { safe_in_repair: self.safe_in_repair - one, ..self };
        moves.extend(failing(|rates| rates.safe_detected.0).map(|(channels, rate)| (detected(channels), rate)));
        moves.extend(failing(|rates| rates.safe_undetected.0).map(|(channels, rate)| (hidden(channels), rate)));
        moves.extend(self.safe_in_repair.singly(|_| 1.0 / subsystem.mttr.0).map(|(one, rate)| (mended(one), rate)));
        moves
    }
}
