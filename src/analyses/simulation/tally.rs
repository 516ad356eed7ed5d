//! Watches histories and counts what the tops did. The logic is evaluated for 64 moments at once.

use crate::solver::boolean::{Evaluator, Formula, Var};
use crate::system::System;

/// Sums over trials, for one top.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub down_at_end: u64,
    pub ever_down: u64,
    /// Trials that were up halfway and down at the end, and the reverse.
    went_down: u64,
    came_up: u64,
    pub share_down: f64,
    pub share_down_squared: f64,
}

impl Tally {
    pub fn add(&mut self, other: &Self) {
        self.down_at_end += other.down_at_end;
        self.ever_down += other.ever_down;
        self.went_down += other.went_down;
        self.came_up += other.came_up;
        self.share_down += other.share_down;
        self.share_down_squared += other.share_down_squared;
    }

    /// McNemar's test, at three standard deviations.
    pub fn is_drifting(&self) -> bool {
        self.went_down.abs_diff(self.came_up) as f64 > 3.0 * ((self.went_down + self.came_up) as f64).sqrt()
    }
}

/// A time in which no event changes.
#[derive(Clone, Copy)]
struct Spell {
    from: f64,
    to: f64,
    ends_trial: bool,
}

/// One top in the trial under way.
#[derive(Clone, Copy, Default)]
struct Watch {
    hours_down: f64,
    down_halfway: bool,
}

#[derive(Clone)]
pub struct Observer {
    evaluator: Evaluator,
    end: f64,
    /// By event: bit i is its state in `spells[i]`, and the bits above those are its state now.
    words: Vec<u64>,
    spells: Vec<Spell>,
    since: f64,
    tops: Vec<(Watch, Tally)>,
}

impl Observer {
    pub fn new(system: &System, tops: &[Formula], end: f64) -> Self {
        let (evaluator, words) = (system.graph().evaluator(tops), vec![0; system.events().len()]);
        Self { evaluator, end, words, spells: Vec::new(), since: 0.0, tops: vec![Default::default(); tops.len()] }
    }

    /// Times never fall within a trial.
    pub fn set(&mut self, var: Var, failed: bool, time: f64) {
        if time > self.since {
            self.close(time, false);
        }
        let (word, now) = (&mut self.words[var.index()], u64::MAX << self.spells.len());
        *word = if failed { *word | now } else { *word & !now };
    }

    pub fn end_trial(&mut self) {
        self.close(self.end, true);
        self.since = 0.0;
    }

    pub fn finish(mut self) -> Vec<Tally> {
        self.evaluate();
        self.tops.into_iter().map(|(_, tally)| tally).collect()
    }

    fn close(&mut self, to: f64, ends_trial: bool) {
        self.spells.push(Spell { from: self.since, to, ends_trial });
        self.since = to;
        if self.spells.len() == u64::BITS as usize {
            self.evaluate();
        }
    }

    fn evaluate(&mut self) {
        let results = self.evaluator.run(|var| self.words[var.index()]);
        for ((watch, tally), result) in self.tops.iter_mut().zip(results) {
            for (lane, spell) in self.spells.iter().enumerate() {
                let down = result >> lane & 1 == 1;
                if down {
                    watch.hours_down += spell.to - spell.from;
                    watch.down_halfway |= (spell.from..=spell.to).contains(&(self.end / 2.0));
                }
                if spell.ends_trial {
                    let Watch { hours_down, down_halfway } = std::mem::take(watch);
                    let share = if hours_down > 0.0 { (hours_down / self.end).min(1.0) } else { 0.0 };
                    tally.add(&Tally {
                        down_at_end: down.into(),
                        ever_down: (down || hours_down > 0.0).into(),
                        went_down: (down && !down_halfway).into(),
                        came_up: (!down && down_halfway).into(),
                        share_down: share,
                        share_down_squared: share * share,
                    });
                }
            }
        }
        self.spells.clear();
        self.words.iter_mut().for_each(|word| *word = (*word >> (u64::BITS - 1)).wrapping_neg());
    }
}
