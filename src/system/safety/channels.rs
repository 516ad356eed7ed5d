//! The dangerous failures of a subsystem's channels, as the states and moves of a chain.

use super::iec61508::SWITCH_OVER;
use crate::model::{Subsystem, Voting};

/// A number of channels for each kind.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Counts([usize; Subsystem::MOST_KINDS]);

/// How many channels are in each condition; the rest work.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Channels {
    /// Failed until the next proof test.
    hidden: Counts,
    /// Failed until the next overhaul.
    buried: Counts,
    pub in_repair: Counts,
}

impl Counts {
    pub const NONE: Self = Self([0; Subsystem::MOST_KINDS]);

    pub fn total(self) -> usize {
        self.0.iter().sum()
    }

    /// For each kind that has any of these channels: one of them, and the rate at which that is picked.
    pub fn singly(self, rate: impl Fn(usize) -> f64) -> impl Iterator<Item = (Self, f64)> {
        let one = |kind: usize| Self(std::array::from_fn(|other| usize::from(other == kind)));
        let present = self.0.into_iter().enumerate().filter(|&(_, count)| count > 0);
        present.map(move |(kind, count)| (one(kind), count as f64 * rate(kind)))
    }
}

impl std::ops::Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind] + other.0[kind]))
    }
}

impl std::ops::Sub for Counts {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|kind| self.0[kind] - other.0[kind]))
    }
}

impl Channels {
    pub fn working(self, subsystem: &Subsystem) -> Counts {
        let all = std::array::from_fn(|kind| subsystem.kinds.get(kind).map_or(0, |kind| kind.count));
        Counts(all) - self.hidden - self.buried - self.in_repair
    }

    /// A 1oo2D pair that knows both its channels to be failed trips, which is safe.
    pub fn has_given_up(self, subsystem: &Subsystem) -> bool {
        subsystem.voting == Voting::OneOutOfTwoD && self.in_repair.total() == 2
    }

    pub fn cannot_act(self, subsystem: &Subsystem) -> bool {
        self.working(subsystem).total() < subsystem.voting.counts().0 && !self.has_given_up(subsystem)
    }

    /// Ends the repairs that take no time.
    pub fn after_instant_repair(self, subsystem: &Subsystem) -> Self {
        if subsystem.mttr.0 > 0.0 { self } else { Self { in_repair: Counts::NONE, ..self } }
    }

    pub fn tested(self, subsystem: &Subsystem, is_overhaul: bool) -> Self {
        let (found, buried) =
            if is_overhaul { (self.hidden + self.buried, Counts::NONE) } else { (self.hidden, self.buried) };
        Self { hidden: Counts::NONE, buried, in_repair: self.in_repair + found }.after_instant_repair(subsystem)
    }

    pub fn sent_to_repair(self, channels: Counts) -> Self {
        Self { in_repair: self.in_repair + channels, ..self }
    }

    /// Each way to leave the state, with its rate. In a 1oo2D pair a detected safe failure switches its channel out.
    pub fn moves(self, subsystem: &Subsystem) -> Vec<(Self, f64)> {
        let working = self.working(subsystem);
        let mut moves = self.dangerous_moves(subsystem, working);
        if subsystem.voting == Voting::OneOutOfTwoD {
            let failing = working.singly(|kind| subsystem.kinds[kind].rates.safe_detected.0);
            moves.extend(failing.map(|(one, rate)| (self.sent_to_repair(one), rate)));
        }
        moves
    }

    /// The dangerous failures of these `working` channels, and the repairs. A common cause takes every channel that it
    /// can.
    pub fn dangerous_moves(self, subsystem: &Subsystem, working: Counts) -> Vec<(Self, f64)> {
        let Self { hidden, buried, in_repair } = self;
        let undetected = subsystem.split(subsystem.beta, |rates| rates.dangerous_undetected.0);
        let detected = subsystem.split(subsystem.beta_d, |rates| rates.dangerous_detected.0);
        let found = subsystem.coverage.map_or(1.0, |coverage| coverage.share);
        let hide = |channels| Self { hidden: hidden + channels, ..self };
        let bury = |channels, were_hidden| Self {
            hidden: hidden - were_hidden,
            buried: buried + channels + were_hidden,
            in_repair,
        };
        let mut moves = vec![
            (hide(working), found * undetected.common),
            (bury(working, hidden), (1.0 - found) * undetected.common),
            (self.sent_to_repair(working), detected.common),
        ];
        for (one, rate) in working.singly(|kind| undetected.own[kind]) {
            moves.extend([(hide(one), found * rate), (bury(one, Counts::NONE), (1.0 - found) * rate)]);
        }
        moves.extend(
            hidden
                .singly(|kind| undetected.own[kind])
                .map(|(one, rate)| (bury(Counts::NONE, one), (1.0 - found) * rate)),
        );
        moves.extend(working.singly(|kind| detected.own[kind]).map(|(one, rate)| (self.sent_to_repair(one), rate)));
        let mended = |one| Self { in_repair: in_repair - one, ..self };
        moves.extend(in_repair.singly(|_| 1.0 / subsystem.mttr.0).map(|(one, rate)| (mended(one), rate)));
        moves.retain(|&(next, rate)| rate > 0.0 && next != self);
        moves
    }
}

/// How often a 1oo2D pair does not switch away from a detected failure, per hour. Zero for any other vote.
pub fn stuck_rate(subsystem: &Subsystem) -> f64 {
    match subsystem.voting {
        Voting::OneOutOfTwoD => {
            (2.0 * (1.0 - SWITCH_OVER) + subsystem.beta_d) * subsystem.kinds[0].rates.dangerous_detected.0
        }
        Voting::MooN { .. } => 0.0,
    }
}
