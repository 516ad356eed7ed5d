//! What one search is after, and the best that it has found so far.

use std::sync::Arc;

use super::judge::Trial;
use crate::solver::Interval;

/// Figures that differ by less than this share are equal, as sums of the same terms in another order are.
const ROUNDING: f64 = 1e-12;

pub fn is_below(value: f64, other: f64) -> bool {
    value < other - ROUNDING * other.abs().min(f64::MAX)
}

/// One of a design's figures. It is negated where more is better, so that less is always better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aim {
    pub gauge: usize,
    pub is_upper: bool,
}

impl Aim {
    pub fn sign(self) -> f64 {
        if self.is_upper { 1.0 } else { -1.0 }
    }

    pub fn of(self, trial: &Trial) -> Interval {
        let figure = trial.figures[self.gauge];
        if self.is_upper { figure } else { Interval::default() - figure }
    }
}

/// The most that an aim may come to.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    pub aim: Aim,
    pub most: f64,
}

impl Bound {
    pub fn new(aim: Aim, limit: f64) -> Self {
        Self { aim, most: aim.sign() * limit }
    }

    pub fn allows(self, value: f64) -> bool {
        !is_below(self.most, value)
    }

    /// For certain, where the figure is only bounded.
    pub fn is_met_by(self, trial: &Trial) -> bool {
        self.allows(self.aim.of(trial).high)
    }
}

#[derive(Clone, Debug)]
pub struct Goal {
    pub objective: Aim,
    pub limits: Vec<Bound>,
    /// Of the frontier.
    pub axes: Option<[Aim; 2]>,
}

impl Goal {
    /// Those that settle which design is best.
    pub fn deciding(&self) -> impl Iterator<Item = Aim> {
        std::iter::once(self.objective).chain(self.limits.iter().map(|limit| limit.aim))
    }

    pub fn aims(&self) -> impl Iterator<Item = Aim> {
        self.deciding().chain(self.axes.into_iter().flatten())
    }

    /// Of two designs that are as good, the better is the one that is lower on the axes.
    pub fn ranking(&self) -> impl Iterator<Item = Aim> {
        std::iter::once(self.objective).chain(self.axes.into_iter().flatten())
    }
}

/// Bounded figures count at their worst.
pub struct Archive<'a> {
    goal: &'a Goal,
    pub best: Option<Arc<Trial>>,
    /// Rising on the first axis, and so falling on the second.
    pub frontier: Vec<([f64; 2], Arc<Trial>)>,
}

impl<'a> Archive<'a> {
    pub fn new(goal: &'a Goal) -> Self {
        Self { goal, best: None, frontier: Vec::new() }
    }

    pub fn offer(&mut self, trial: &Arc<Trial>) {
        if !self.goal.limits.iter().all(|limit| limit.is_met_by(trial)) {
            return;
        }
        let is_better = |best: &Arc<Trial>| {
            let mut pairs = self.goal.ranking().map(|aim| (aim.of(trial).high, aim.of(best).high));
            pairs
                .find(|&(own, other)| is_below(own, other) || is_below(other, own))
                .is_some_and(|(own, other)| own < other)
        };
        if self.best.as_ref().is_none_or(is_better) {
            self.best = Some(trial.clone());
        }
        let Some(place) = self.goal.axes.map(|axes| axes.map(|aim| aim.of(trial).high)) else { return };
        if !self.covers(place) {
            self.frontier.retain(|(other, _)| is_below(other[0], place[0]) || is_below(other[1], place[1]));
            self.frontier
                .insert(self.frontier.partition_point(|(other, _)| other[0] < place[0]), (place, trial.clone()));
        }
    }

    pub fn could_improve(&self, objective: f64) -> bool {
        self.best.as_ref().is_none_or(|best| is_below(objective, self.goal.objective.of(best).high))
    }

    /// Whether a design on the frontier is at least as good on both axes.
    pub fn covers(&self, [across, up]: [f64; 2]) -> bool {
        let no_dearer = self.frontier.partition_point(|(other, _)| !is_below(across, other[0]));
        self.frontier[..no_dearer].last().is_some_and(|(other, _)| !is_below(up, other[1]))
    }

    /// Whether the bounds on this design's figures leave it a chance of being the best.
    pub fn is_rival(&self, trial: &Arc<Trial>) -> bool {
        self.best.as_ref().is_none_or(|best| !Arc::ptr_eq(best, trial))
            && self.goal.limits.iter().all(|limit| limit.allows(limit.aim.of(trial).low))
            && self.could_improve(self.goal.objective.of(trial).low)
    }
}
