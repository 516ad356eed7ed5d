//! The dangerous failures of a subsystem's channels, as the states and moves of a chain.

use super::iec61508::SWITCH_OVER;
use crate::model::{Subsystem, Voting};

/// How many channels are in each condition; the rest work.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Channels {
    /// Failed until the next proof test.
    hidden: usize,
    /// Failed until the next overhaul.
    buried: usize,
    pub in_repair: usize,
}

impl Channels {
    pub fn working(self, subsystem: &Subsystem) -> usize {
        subsystem.voting.counts().1 - self.hidden - self.buried - self.in_repair
    }

    /// A 1oo2D pair that knows both its channels to be failed trips, which is safe.
    pub fn has_given_up(self, subsystem: &Subsystem) -> bool {
        subsystem.voting == Voting::OneOutOfTwoD && self.in_repair == 2
    }

    pub fn cannot_act(self, subsystem: &Subsystem) -> bool {
        self.working(subsystem) < subsystem.voting.counts().0 && !self.has_given_up(subsystem)
    }

    /// Ends the repairs that take no time.
    pub fn after_instant_repair(self, subsystem: &Subsystem) -> Self {
        if subsystem.mttr.0 > 0.0 { self } else { Self { in_repair: 0, ..self } }
    }

    pub fn tested(self, subsystem: &Subsystem, is_overhaul: bool) -> Self {
        let (found, buried) = if is_overhaul { (self.hidden + self.buried, 0) } else { (self.hidden, self.buried) };
        Self { hidden: 0, buried, in_repair: self.in_repair + found }.after_instant_repair(subsystem)
    }

    /// Each way to leave the state, with its rate. In a 1oo2D pair a detected safe failure switches its channel out.
    pub fn moves(self, subsystem: &Subsystem) -> Vec<(Self, f64)> {
        let working = self.working(subsystem);
        let mut moves = self.dangerous_moves(subsystem, working);
        if subsystem.voting == Voting::OneOutOfTwoD && working > 0 {
            let switched_out = Self { in_repair: self.in_repair + 1, ..self };
            moves.push((switched_out, working as f64 * subsystem.rates.safe_detected.0));
        }
        moves
    }

    /// The dangerous failures of so many `working` channels, and the repairs. A common cause takes every channel that
    /// it can.
    pub fn dangerous_moves(self, subsystem: &Subsystem, working: usize) -> Vec<(Self, f64)> {
        let Subsystem { rates, beta, beta_d, .. } = subsystem;
        let Self { hidden, buried, in_repair } = self;
        let coverage = subsystem.coverage.map_or(1.0, |coverage| coverage.share);
        let (undetected, detected) = (rates.dangerous_undetected.0, rates.dangerous_detected.0);
        let (found, missed) = (coverage * undetected, (1.0 - coverage) * undetected);
        let each = |count: usize, rate: f64| if count == 0 { 0.0 } else { count as f64 * rate };
        let mut moves = vec![
            (Self { hidden: hidden + 1, ..self }, each(working, (1.0 - beta) * found)),
            (Self { hidden: hidden + working, ..self }, beta * found),
            (Self { buried: buried + 1, ..self }, each(working, (1.0 - beta) * missed)),
            (
                Self { hidden: hidden.saturating_sub(1), buried: buried + 1, in_repair },
                each(hidden, (1.0 - beta) * missed),
            ),
            (Self { hidden: 0, buried: buried + hidden + working, in_repair }, beta * missed),
            (Self { in_repair: in_repair + 1, ..self }, each(working, (1.0 - beta_d) * detected)),
            (Self { in_repair: in_repair + working, ..self }, beta_d * detected),
            (Self { in_repair: in_repair.saturating_sub(1), ..self }, each(in_repair, 1.0 / subsystem.mttr.0)),
        ];
        moves.retain(|&(next, rate)| rate > 0.0 && next != self);
        moves
    }
}

/// How often a 1oo2D pair does not switch away from a detected failure, per hour. Zero for any other vote.
pub fn stuck_rate(subsystem: &Subsystem) -> f64 {
    match subsystem.voting {
        Voting::OneOutOfTwoD => (2.0 * (1.0 - SWITCH_OVER) + subsystem.beta_d) * subsystem.rates.dangerous_detected.0,
        Voting::MooN { .. } => 0.0,
    }
}
