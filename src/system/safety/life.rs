//! The time until a safety function first cannot act, for a detected or an undetected failure.

use super::channels::{Channels, stuck_rate};
use super::phases::{Phase, PhasedChain, mixture};
use crate::model::{Rate, SafetyFunction, Subsystem};
use crate::solver::markov::{Generator, Unsolved, transient};
use crate::solver::{Budget, Probability, integrate};
use crate::system::Error;

/// An integral follows a subsystem's curve for this many tests, and from then on the trend of that curve. The trend is
/// off by the square of the hazard of one cycle, which is small wherever the subsystem is likely to live that long.
const TESTS_FOLLOWED: usize = 256;

/// A function fails with the first of its subsystems, and those are independent.
pub struct FunctionLife {
    subsystems: Vec<SubsystemLife>,
}

impl FunctionLife {
    pub fn new(function: &SafetyFunction, budget: &Budget) -> Result<Self, Error> {
        let subsystems = function.subsystems.iter().map(|subsystem| SubsystemLife::new(subsystem, budget));
        Ok(Self { subsystems: subsystems.collect::<Result<_, _>>()? })
    }

    /// The hazard rate while all is as new.
    pub fn initial_rate(&self) -> Rate {
        Rate(self.subsystems.iter().map(SubsystemLife::initial_rate).sum())
    }

    /// The probability of a failure by each of the ascending `times`, in hours.
    pub fn unreliability(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        self.of_any(times, |subsystem| subsystem.unreliability(times, budget))
    }

    /// A curve with the same integral, which has corners only at [`Self::corners`].
    pub fn smoothed_unreliability(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        self.of_any(times, |subsystem| {
            let (followed, later) = times.split_at(times.partition_point(|&time| time <= subsystem.trend.from));
            let mut failed = subsystem.unreliability(followed, budget)?;
            failed.extend(later.iter().map(|&time| subsystem.trend.at(time)));
            Ok(failed)
        })
    }

    /// In no order.
    pub fn corners(&self) -> impl Iterator<Item = f64> {
        self.subsystems.iter().flat_map(|subsystem| subsystem.tests(0.0, subsystem.cycles_followed()))
    }

    fn of_any(
        &self,
        times: &[f64],
        curve: impl Fn(&SubsystemLife) -> Result<Vec<Probability>, Error>,
    ) -> Result<Vec<Probability>, Error> {
        self.subsystems.iter().try_fold(vec![Probability::ZERO; times.len()], |others, subsystem| {
            Ok(others.into_iter().zip(curve(subsystem)?).map(|(others, own)| others.or(own)).collect())
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    Able(Channels),
    /// It has been unable to act, which no test undoes.
    Failed,
}

impl Default for State {
    fn default() -> Self {
        Self::Able(Channels::default())
    }
}

/// For each state, the distribution that it leads to.
type Step = Vec<Vec<f64>>;

struct SubsystemLife {
    phased: PhasedChain<State>,
    /// None if it cannot fail.
    failed: Option<usize>,
    phases: Vec<Phase>,
    /// Through a whole interval and the proof test that ends it.
    interval: Step,
    /// Through 1, 2, 4… cycles, for as long as anything survives.
    cycles: Vec<Step>,
    trend: Trend,
}

/// An exponential curve of reliability.
#[derive(Default)]
struct Trend {
    from: f64,
    reliability: f64,
    hazard_rate: f64,
}

impl Trend {
    fn at(&self, time: f64) -> Probability {
        !Probability::new(self.reliability * (-self.hazard_rate * (time - self.from)).exp())
    }
}

impl SubsystemLife {
    fn new(subsystem: &Subsystem, budget: &Budget) -> Result<Self, Error> {
        let reached = |next: Channels| {
            if next.cannot_act(subsystem) { State::Failed } else { State::Able(next.after_instant_repair(subsystem)) }
        };
        let moves = |state| match state {
            State::Able(channels) => {
                let moves = channels.moves(subsystem).into_iter().map(|(next, rate)| (reached(next), rate));
                moves.chain([(State::Failed, stuck_rate(subsystem))]).collect()
            }
            State::Failed => Vec::new(),
        };
        let tested = |state, is_overhaul| match state {
            State::Able(channels) => State::Able(channels.tested(subsystem, is_overhaul)),
            State::Failed => State::Failed,
        };
        let phased = PhasedChain::explore(subsystem, moves, tested)?;
        let phases: Vec<Phase> = phased.phases().collect();
        let step = |phase: Phase| -> Result<Step, Error> {
            (0..phased.states.len()).map(|state| phased.through(phase, &phased.certain(state), budget)).collect()
        };
        let (interval, last) = (step(phases[0])?, step(phases[phases.len() - 1])?);
        let failed = phased.states.get_index_of(&State::Failed);
        let mut life = Self { phased, failed, phases, interval, cycles: Vec::new(), trend: Trend::default() };
        life.cycles = life.doublings(last, budget)?;
        life.trend = life.fit_trend(budget)?;
        Ok(life)
    }

    /// The steps through 1, 2, 4… cycles, given the step through the last phase of one.
    fn doublings(&self, last_phase: Step, budget: &Budget) -> Result<Vec<Step>, Error> {
        let Some(failed) = self.failed else { return Ok(Vec::new()) };
        let mut cycle = last_phase;
        for _ in 1..self.phases.len() {
            budget.check()?;
            cycle = then(&self.interval, &cycle, failed);
        }
        let survives = |step: &Step| step[0].iter().enumerate().any(|(state, &weight)| state != failed && weight > 0.0);
        let mut doublings = Vec::new();
        while survives(&cycle) && doublings.len() < f64::MAX_EXP as usize {
            budget.check()?;
            let twice = then(&cycle, &cycle, failed);
            doublings.push(std::mem::replace(&mut cycle, twice));
        }
        Ok(doublings)
    }

    fn cycles_followed(&self) -> usize {
        TESTS_FOLLOWED.div_ceil(self.phases.len()).max(2)
    }

    /// The instants of the tests in so many cycles from the overhaul at `from`, with both ends.
    fn tests(&self, from: f64, cycles: usize) -> impl Iterator<Item = f64> {
        let overhaul = move |cycle: usize| from + cycle as f64 * self.phased.cycle;
        let tests =
            (0..cycles).flat_map(move |cycle| self.phases.iter().map(move |phase| overhaul(cycle) + phase.start));
        tests.chain([overhaul(cycles)])
    }

    /// The exponential that loses as much in each cycle as the true curve, and has the same integral over it.
    fn fit_trend(&self, budget: &Budget) -> Result<Trend, Error> {
        let cycle = self.phased.cycle;
        let from = self.cycles_followed() as f64 * cycle;
        let ends = self.unreliability(&[from, 2.0 * from], budget)?;
        let hazard_rate = (ends[1].cumulative_hazard() - ends[0].cumulative_hazard()) / from;
        if !hazard_rate.is_finite() {
            return Ok(Trend { from, reliability: 0.0, hazard_rate: 0.0 });
        }
        let reliability = |times: &[f64]| -> Result<_, Error> {
            Ok(self.unreliability(times, budget)?.into_iter().map(|failed| vec![failed.complement()]).collect())
        };
        let area = integrate(&self.tests(from, 1).collect::<Vec<_>>(), budget, reliability)?[0];
        let unit_area = if hazard_rate > 0.0 { -(-hazard_rate * cycle).exp_m1() / hazard_rate } else { cycle };
        Ok(Trend { from, reliability: area / unit_area, hazard_rate })
    }

    fn initial_rate(&self) -> f64 {
        let mut total = 0.0;
        self.phased.chain.successors(0, &mut |to, rate| total += if Some(to) == self.failed { rate } else { 0.0 });
        total
    }

    fn unreliability(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        let Some(failed) = self.failed else { return Ok(vec![Probability::ZERO; times.len()]) };
        if times.iter().any(|time| !time.is_finite()) {
            return Err(Unsolved::OutOfRange.into());
        }
        let locate = |&time: &f64| {
            let within = time % self.phased.cycle;
            let phase = self.phases.partition_point(|phase| phase.start <= within) - 1;
            Moment {
                cycles: ((time - within) / self.phased.cycle).round(),
                phase,
                offset: within - self.phases[phase].start,
            }
        };
        let (moments, mut found): (Vec<Moment>, _) = (times.iter().map(locate).collect(), Vec::new());
        let in_one_phase = |earlier: &Moment, later: &Moment| {
            (earlier.cycles, earlier.phase) == (later.cycles, later.phase) && earlier.offset <= later.offset
        };
        for run in moments.chunk_by(in_one_phase) {
            budget.check()?;
            let start = (0..run[0].phase).fold(self.after(run[0].cycles, failed), |now, _| apply(&now, &self.interval));
            if start[failed] >= 1.0 && able(&start, failed) == 0.0 {
                found.extend(run.iter().map(|_| Probability::ONE));
                continue;
            }
            let offsets: Vec<f64> = run.iter().map(|moment| moment.offset).collect();
            transient(&self.phased.chain, &start, &offsets, budget, &mut |now| {
                found.push(Probability::with_complement(now.distribution[failed], able(&now.distribution, failed)));
            })?;
        }
        Ok(found)
    }

    /// The distribution after a whole number of cycles.
    fn after(&self, mut cycles: f64, failed: usize) -> Vec<f64> {
        let mut now = self.phased.certain(0);
        for step in &self.cycles {
            if cycles % 2.0 == 1.0 {
                now = apply(&now, step);
            }
            cycles = (cycles / 2.0).floor();
        }
        if cycles > 0.0 { self.phased.certain(failed) } else { now }
    }
}

/// A time, by where it falls among the tests.
struct Moment {
    /// A whole number, which may pass any integer type.
    cycles: f64,
    phase: usize,
    offset: f64,
}

fn able(distribution: &[f64], failed: usize) -> f64 {
    distribution.iter().enumerate().filter(|&(state, _)| state != failed).map(|(_, weight)| weight).sum()
}

fn apply(distribution: &[f64], step: &Step) -> Vec<f64> {
    mixture(distribution, step.iter().map(Vec::as_slice))
}

/// One step after another. A small chance of failure keeps its digits and the chance of survival does not, so the
/// second is set from the first. Its rounding errors would otherwise grow with the number of cycles.
fn then(first: &Step, second: &Step, failed: usize) -> Step {
    let row = |start: &Vec<f64>| {
        let mut row = apply(start, second);
        let lost = row[failed];
        if lost < 0.5 {
            let scale = (1.0 - lost) / able(&row, failed);
            row.iter_mut().for_each(|weight| *weight *= scale);
            row[failed] = lost;
        } else {
            row[failed] = 1.0 - able(&row, failed);
        }
        row
    };
    first.iter().map(row).collect()
}
