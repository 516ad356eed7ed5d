//! Which designs to solve: those that the bounds point to, then their neighbours, then all that the bounds leave open.

use std::sync::Arc;

use super::Doubt;
use super::bounds::SLACK;
use super::goal::{Aim, Archive, Goal, is_below};
use super::judge::{Halt, Judge, Picks, Trial};
use super::points::Points;
use super::relaxation::Relaxation;
use crate::solver::{Budget, Stopped};
use crate::system::Error;

/// Of each relaxation, so many of the most promising designs are solved first.
const MOST_SEEDS: usize = 20;
/// A longer frontier is thinned out.
const MOST_ON_FRONTIER: usize = 500;
/// With more designs than this, it pays to find a good one before trying them all.
const MANY_DESIGNS: usize = 500;

pub struct Explored {
    pub best: Option<Arc<Trial>>,
    pub frontier: Vec<Arc<Trial>>,
    pub doubt: Option<Doubt>,
    pub is_frontier_whole: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Best,
    Frontier,
}

/// Fails only when it is cancelled.
pub fn explore(judge: &mut Judge, goal: &Goal, budget: &Budget) -> Result<Explored, Error> {
    let mut archive = Archive::new(goal);
    judge.workings.solved().for_each(|trial| archive.offer(trial));
    let mut explorer =
        Explorer { judge, goal, archive, budget: budget.clone(), is_best_proved: false, is_frontier_whole: false };
    if let Err(Halt::Stopped(Stopped::Cancelled)) = explorer.run() {
        return Err(Stopped::Cancelled.into());
    }
    let Explorer { judge, archive, is_best_proved, is_frontier_whole, .. } = explorer;
    let doubt = match &judge.workings.unsolved {
        Some(why) => Some(Doubt::Unsolved(why.clone())),
        None if !is_best_proved => Some(Doubt::Unfinished),
        None => judge.workings.solved().any(|trial| archive.is_rival(trial)).then_some(Doubt::Overlap),
    };
    let frontier = match goal.axes {
        Some(_) => archive.frontier.into_iter().map(|(_, trial)| trial).collect(),
        None => archive.best.iter().cloned().collect(),
    };
    Ok(Explored { best: archive.best, frontier, is_frontier_whole: is_frontier_whole && doubt.is_none(), doubt })
}

struct Explorer<'a, 'j> {
    judge: &'a mut Judge<'j>,
    goal: &'a Goal,
    archive: Archive<'a>,
    budget: Budget,
    is_best_proved: bool,
    is_frontier_whole: bool,
}

impl Explorer<'_, '_> {
    fn run(&mut self) -> Result<(), Halt> {
        self.solve(&self.judge.present())?;
        let relaxations = match Relaxation::all(self.judge, self.goal, &self.budget) {
            Err(Halt::Enough) => return self.climb(),
            relaxations => relaxations?,
        };
        let (mut open, mut is_thinned) = ([Vec::new(), Vec::new()], false);
        for relaxation in relaxations.iter() {
            let is_settled = self.seed(relaxation)?;
            open[0].extend((!is_settled).then_some(relaxation));
        }
        self.is_best_proved = open[0].is_empty();
        for relaxation in relaxations.iter().filter(|_| self.goal.axes.is_some()) {
            let is_settled = self.seed_frontier(relaxation, &mut is_thinned)?;
            open[1].extend((!is_settled).then_some(relaxation));
        }
        if !self.is_best_proved && self.judge.count(0..self.judge.search.choices.len()) > MANY_DESIGNS {
            let share = self.budget.before_fallback();
            let whole = std::mem::replace(&mut self.budget, share);
            let climbed = self.climb();
            self.budget = whole;
            climbed.or_else(|halt| if matches!(halt, Halt::Stopped(Stopped::Time)) { Ok(()) } else { Err(halt) })?;
        }
        open[0].iter().try_for_each(|relaxation| self.branch(relaxation, Wanted::Best))?;
        self.is_best_proved = true;
        open[1].iter().try_for_each(|relaxation| self.branch(relaxation, Wanted::Frontier))?;
        self.is_frontier_whole = !is_thinned;
        Ok(())
    }

    fn solve(&mut self, picks: &[u32]) -> Result<Option<Arc<Trial>>, Halt> {
        Ok(self.judge.trial(picks, &self.budget)?.inspect(|trial| self.archive.offer(trial)))
    }

    /// Whether a design at this point may keep the limits.
    fn admits(&self, relaxation: &Relaxation, point: &[f64]) -> bool {
        self.goal.limits.iter().all(|limit| {
            let least = relaxation.bounds.least(limit.aim, point);
            limit.allows(least - SLACK * least.abs())
        })
    }

    /// The designs that the bounds point to, each with what it is at least in these aims, in the order of that.
    fn candidates(&self, relaxation: &Relaxation, aims: &[Aim]) -> Vec<(Vec<f64>, usize)> {
        let admitted = relaxation.completions[0].iter().zip(0..).filter(|(point, _)| self.admits(relaxation, point));
        let least = |point| aims.iter().map(|&aim| relaxation.bounds.least(aim, point)).collect();
        let mut candidates: Vec<(Vec<f64>, usize)> = admitted.map(|(point, index)| (least(point), index)).collect();
        candidates.sort_by(|one, other| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
        candidates
    }

    /// Solves a candidate, and tells whether it keeps the limits and is what its point says.
    fn confirm(&mut self, relaxation: &Relaxation, index: usize) -> Result<bool, Halt> {
        let (all, mut picks) = (&relaxation.completions[0], relaxation.picks.clone());
        all.pick(index, &mut picks);
        let Some(trial) = self.solve(&picks)? else { return Ok(false) };
        let agrees = |aim: Aim| {
            let (least, figure) = (relaxation.bounds.least(aim, all.get(index)), aim.of(&trial));
            debug_assert!(
                least <= figure.high + 1e-8 * figure.high.abs() + 1e-300,
                "the bound {least} is above {figure:?}"
            );
            !relaxation.bounds.is_exact(aim) || (figure.high - least).abs() <= SLACK * least.abs()
        };
        Ok(self.goal.aims().all(agrees) && self.goal.limits.iter().all(|limit| limit.is_met_by(&trial)))
    }

    fn is_exact(relaxation: &Relaxation, mut aims: impl Iterator<Item = Aim>) -> bool {
        !relaxation.completions[0].is_coarse && aims.all(|aim| relaxation.bounds.is_exact(aim))
    }

    /// Tells whether that has settled that no design here is better than the best.
    fn seed(&mut self, relaxation: &Relaxation) -> Result<bool, Halt> {
        let mut is_exact = Self::is_exact(relaxation, self.goal.deciding());
        let candidates = self.candidates(relaxation, &self.goal.ranking().collect::<Vec<_>>());
        for (least, index) in candidates.iter().take(MOST_SEEDS) {
            let best = self.archive.best.as_ref().map(|best| self.goal.objective.of(best).high);
            // Even the lowest bound of all is worse.
            if best.is_some_and(|best| is_below(best, least[0])) {
                break;
            }
            is_exact &= self.confirm(relaxation, *index)?;
            if is_exact {
                return Ok(true);
            }
        }
        Ok(candidates.first().is_none_or(|(least, _)| !self.archive.could_improve(least[0])))
    }

    /// Tells whether that has settled this relaxation's part of the frontier.
    fn seed_frontier(&mut self, relaxation: &Relaxation, is_thinned: &mut bool) -> Result<bool, Halt> {
        let (mut candidates, mut lowest) =
            (self.candidates(relaxation, self.goal.axes.as_slice().as_flattened()), f64::INFINITY);
        candidates
            .retain(|(least, _)| is_below(least[1], lowest) && std::mem::replace(&mut lowest, least[1]) > least[1]);
        let mut is_exact = Self::is_exact(relaxation, self.goal.aims());
        let stride = candidates.len().div_ceil(if is_exact { MOST_ON_FRONTIER } else { MOST_SEEDS }).max(1);
        *is_thinned |= is_exact && stride > 1;
        for (least, index) in candidates.iter().rev().step_by(stride) {
            if !self.archive.covers([least[0], least[1]]) {
                is_exact &= self.confirm(relaxation, *index)?;
            }
        }
        Ok(is_exact)
    }

    /// From the most promising design, moves to a better neighbour for as long as there is one.
    fn climb(&mut self) -> Result<(), Halt> {
        let goal = self.goal;
        let score = |trial: &Trial| {
            let missed = goal.limits.iter().filter(|limit| !limit.is_met_by(trial));
            let excess =
                missed.map(|limit| ((limit.aim.of(trial).high - limit.most) / limit.most.abs().max(1e-30)).ln_1p());
            (excess.sum::<f64>(), goal.objective.of(trial).high)
        };
        let solved = self.judge.workings.solved();
        let Some(mut here) = solved
            .min_by(|one, other| score(one).partial_cmp(&score(other)).unwrap_or(std::cmp::Ordering::Equal))
            .cloned()
        else {
            return Ok(());
        };
        let counts: Vec<usize> = self.judge.search.choices.iter().map(|choice| choice.count()).collect();
        let moved = |picks: &[u32], steps: &[(usize, i32)]| {
            steps.iter().try_fold(picks.to_vec(), |mut picks: Picks, &(choice, by)| {
                picks[choice] =
                    picks[choice].checked_add_signed(by).filter(|&pick| (pick as usize) < counts[choice])?;
                Some(picks)
            })
        };
        let choices = || 0..counts.len();
        let singles: Vec<_> = choices().flat_map(|choice| [vec![(choice, 1)], vec![(choice, -1)]]).collect();
        let swaps = choices()
            .flat_map(|up| choices().filter(move |&down| down != up).map(move |down| vec![(up, 1), (down, -1)]));
        loop {
            let start = here.clone();
            // Swaps are many, and are tried only once no single step helps.
            for (is_swap, steps) in
                singles.iter().map(|steps| (false, steps.clone())).chain(swaps.clone().map(|steps| (true, steps)))
            {
                if is_swap && !Arc::ptr_eq(&start, &here) {
                    break;
                }
                self.budget.check()?;
                let Some(picks) = moved(&here.picks, &steps) else { continue };
                here = self.solve(&picks)?.filter(|next| score(next) < score(&here)).unwrap_or(here);
            }
            if Arc::ptr_eq(&start, &here) {
                return Ok(());
            }
        }
    }

    /// Solves every design that the bounds do not rule out.
    fn branch(&mut self, relaxation: &Relaxation, wanted: Wanted) -> Result<(), Halt> {
        let options = relaxation.options(self.goal, &self.budget)?;
        let start = vec![0.0; relaxation.bounds.width()];
        self.descend(relaxation, &options, wanted, &start, &mut relaxation.picks.clone())
    }

    /// `stages` are the options of those that are still to be chosen.
    fn descend(
        &mut self,
        relaxation: &Relaxation,
        stages: &[Arc<Points>],
        wanted: Wanted,
        so_far: &[f64],
        picks: &mut [u32],
    ) -> Result<(), Halt> {
        let Some((options, later)) = stages.split_first() else { return self.solve(picks).map(drop) };
        let (joins, rest) =
            (relaxation.bounds.joins(false), &relaxation.completions[relaxation.completions.len() - stages.len()]);
        let join = |one: &[f64], other: &[f64], both: &mut [f64]| {
            both.iter_mut().enumerate().for_each(|(at, value)| *value = joins[at].of(one[at], other[at]));
        };
        let (mut point, mut whole) = (so_far.to_vec(), so_far.to_vec());
        // The least objective of any way to go on that would add something, if there is one.
        let mut promise = |explorer: &Self, point: &[f64]| {
            let least = rest.iter().filter_map(|completion| {
                join(point, completion, &mut whole);
                let least = |aim| relaxation.bounds.least(aim, &whole);
                let adds = match (wanted, explorer.goal.axes) {
                    (Wanted::Frontier, Some(axes)) => !explorer.archive.covers(axes.map(least)),
                    _ => explorer.archive.could_improve(least(explorer.goal.objective)),
                };
                (adds && explorer.admits(relaxation, &whole)).then(|| least(explorer.goal.objective))
            });
            least.reduce(f64::min)
        };
        let mut open = Vec::new();
        for (index, option) in options.iter().enumerate() {
            self.budget.check()?;
            join(so_far, option, &mut point);
            open.extend(promise(self, &point).map(|least| (least, index)));
        }
        open.sort_by(|one, other| one.0.total_cmp(&other.0));
        for (_, index) in open {
            join(so_far, options.get(index), &mut point);
            // What was found meanwhile may have ruled it out.
            if promise(self, &point).is_some() {
                options.pick(index, picks);
                self.descend(relaxation, later, wanted, &point, picks)?;
            }
        }
        Ok(())
    }
}
