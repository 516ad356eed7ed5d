//! The exact PFDavg: a Markov chain for each subsystem, whose states jump at each proof test.

use super::channels::{Channels, stuck_rate};
use super::phases::{MOST_TESTS, Phase, PhasedChain, cycle_length, too_many_tests};
use crate::model::Subsystem;
use crate::solver::markov::{probability_of, transient};
use crate::solver::{Budget, Probability, integrate};
use crate::system::Error;

/// Where the subsystems' cycles do not line up sooner, the mean is over this many of the longest.
const MOST_CYCLES: u32 = 60;
const POINTS_PER_TOOTH: u32 = 12;

pub struct Exact {
    pub whole: f64,
    pub subsystems: Vec<f64>,
    pub sawtooth: Vec<(f64, f64)>,
}

/// The long-run means, so the repairs that follow a test are counted.
pub fn solve(subsystems: &[Subsystem], budget: &Budget) -> Result<Exact, Error> {
    let longest = subsystems.iter().map(cycle_length).fold(0.0, f64::max);
    let lines_up = |period: &f64| {
        subsystems
            .iter()
            .map(|subsystem| period / cycle_length(subsystem))
            .all(|cycles| (cycles - cycles.round()).abs() < 1e-9)
    };
    let period = (1..MOST_CYCLES)
        .map(|cycles| longest * f64::from(cycles))
        .find(lines_up)
        .unwrap_or(longest * f64::from(MOST_CYCLES));
    if subsystems.iter().any(|subsystem| period / subsystem.test_interval.0 > MOST_TESTS) {
        return Err(too_many_tests());
    }
    let cycles = subsystems.iter().map(|subsystem| Cycle::new(subsystem, budget)).collect::<Result<Vec<_>, _>>()?;
    let curves = |times: &[f64]| -> Result<Vec<Vec<f64>>, Error> {
        let parts = cycles.iter().map(|cycle| cycle.at(times, budget)).collect::<Result<Vec<_>, _>>()?;
        let at = |point: usize| {
            let each = parts.iter().map(|part| part[point]);
            each.clone().chain([each.fold(Probability::ZERO, Probability::or)]).map(Probability::value).collect()
        };
        Ok((0..times.len()).map(at).collect())
    };
    let teeth = |end: f64| {
        let mut tests: Vec<f64> = cycles.iter().flat_map(|cycle| cycle.tests_before(end)).chain([end]).collect();
        tests.sort_by(f64::total_cmp);
        tests.dedup_by(|later, earlier| *later - *earlier <= *later * 1e-9);
        tests
    };

    // The repairs after a test die away within a few MTTR, which a long panel would step over.
    let quickest =
        subsystems.iter().map(|subsystem| subsystem.mttr.0).filter(|&mttr| mttr > 0.0).fold(f64::INFINITY, f64::min);
    let tests = teeth(period);
    let graded = tests.windows(2).flat_map(|tooth| {
        let steps = std::iter::successors(Some((3.0 * quickest).max(period * 1e-12)), |step| Some(step * 4.0));
        [tooth[0]].into_iter().chain(steps.map(|step| tooth[0] + step).take_while(|&edge| edge < tooth[1]))
    });
    let mut means = integrate(&graded.chain([period]).collect::<Vec<_>>(), budget, curves)?;
    means.iter_mut().for_each(|mean| *mean /= period);

    let shown = subsystems.iter().map(|subsystem| 3.0 * subsystem.test_interval.0).fold(longest, f64::max);
    let across = |tooth: &[f64]| {
        let (from, width) = (tooth[0], tooth[1] - tooth[0]);
        (0..=POINTS_PER_TOOTH)
            .map(move |point| from + width * (f64::from(point) / f64::from(POINTS_PER_TOOTH)).clamp(1e-6, 1.0 - 1e-6))
    };
    let times: Vec<f64> = teeth(shown).windows(2).flat_map(across).collect();
    let sawtooth = times.iter().zip(curves(&times)?).map(|(&time, values)| (time, values[cycles.len()])).collect();
    Ok(Exact { whole: means.pop().unwrap_or_default(), subsystems: means, sawtooth })
}

/// One subsystem from overhaul to overhaul, once its cycle has settled.
struct Cycle {
    phased: PhasedChain<Channels>,
    down: Vec<bool>,
    /// Each phase, with the distribution at its start.
    phases: Vec<(Phase, Vec<f64>)>,
    /// For 1oo2D: a detected failure that the pair does not switch away from.
    stuck: Probability,
}

impl Cycle {
    fn new(subsystem: &Subsystem, budget: &Budget) -> Result<Self, Error> {
        let moves = |state: Channels| {
            state
                .moves(subsystem)
                .into_iter()
                .map(|(next, rate)| (next.after_instant_repair(subsystem), rate))
                .collect()
        };
        let tested = |state: Channels, is_overhaul| state.tested(subsystem, is_overhaul);
        let phased = PhasedChain::explore(subsystem, moves, tested)?;
        let stuck = stuck_rate(subsystem) * subsystem.mttr.0;
        Ok(Self {
            down: phased.states.iter().map(|state| state.cannot_act(subsystem)).collect(),
            phases: phased.settled(budget)?,
            stuck: Probability::new(stuck / (1.0 + stuck)),
            phased,
        })
    }

    fn tests_before(&self, end: f64) -> impl Iterator<Item = f64> {
        let starts = move |cycle: u32| {
            self.phases.iter().map(move |(phase, _)| f64::from(cycle) * self.phased.cycle + phase.start)
        };
        (0..).flat_map(starts).take_while(move |&time| time < end)
    }

    /// The probability of being down at each of the ascending `times`.
    fn at(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        let locate = |time: &f64| {
            let within = time % self.phased.cycle;
            let phase = self.phases.partition_point(|(phase, _)| phase.start <= within) - 1;
            (phase, within - self.phases[phase].0.start)
        };
        let (located, mut down): (Vec<_>, _) = (times.iter().map(locate).collect(), Vec::new());
        for run in located.chunk_by(|earlier, later| earlier.0 == later.0 && earlier.1 <= later.1) {
            let offsets: Vec<f64> = run.iter().map(|point| point.1).collect();
            transient(&self.phased.chain, &self.phases[run[0].0].1, &offsets, budget, &mut |now| {
                down.push(probability_of(&now.distribution, &self.down).or(self.stuck));
            })?;
        }
        Ok(down)
    }
}
