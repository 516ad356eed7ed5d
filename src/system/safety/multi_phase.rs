//! The exact PFDavg: a Markov chain for each subsystem, whose states jump at each proof test.

use indexmap::IndexSet;

use super::iec61508::SWITCH_OVER;
use crate::model::{Subsystem, Voting};
use crate::solver::markov::{Chain, Transition, probability_of, transient};
use crate::solver::{Budget, Probability, integrate};
use crate::system::Error;

const MOST_STATES: usize = 250;
/// Of one subsystem, in the period that is averaged over.
const MOST_TESTS: f64 = 2_000.0;
/// Where the subsystems' cycles do not line up sooner, the mean is over this many of the longest.
const MOST_CYCLES: u32 = 60;
const MOST_WARM_UPS: usize = 500;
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
        return Err(Error::TooLarge(
            format!("more than {MOST_TESTS} proof tests pass before the schedule repeats").into(),
        ));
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

fn cycle_length(subsystem: &Subsystem) -> f64 {
    subsystem.coverage.map_or(subsystem.test_interval.0, |coverage| coverage.overhaul_interval.0)
}

/// How many channels are in each condition; the rest work.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    /// Failed until the next proof test.
    hidden: usize,
    /// Failed until the next overhaul.
    buried: usize,
    in_repair: usize,
}

/// One subsystem from overhaul to overhaul.
struct Cycle {
    chain: Chain,
    down: Vec<bool>,
    length: f64,
    /// When each phase starts, and the distribution then.
    phases: Vec<(f64, Vec<f64>)>,
    /// For 1oo2D: a detected failure that the pair does not switch away from.
    stuck: Probability,
}

impl Cycle {
    fn new(subsystem: &Subsystem, budget: &Budget) -> Result<Self, Error> {
        let (needed, channels) = subsystem.voting.counts();
        let repairs_take_time = subsystem.mttr.0 > 0.0;
        let tested = |state: State, overhaul: bool| {
            let found = state.hidden + if overhaul { state.buried } else { 0 };
            let in_repair = if repairs_take_time { state.in_repair + found } else { 0 };
            State { hidden: 0, buried: if overhaul { 0 } else { state.buried }, in_repair }
        };
        let (mut states, mut transitions) = (IndexSet::from([State::default()]), Vec::new());
        let mut jumps: Vec<[usize; 2]> = Vec::new();
        while let Some(&state) = states.get_index(jumps.len()) {
            if states.len() > MOST_STATES {
                return Err(Error::TooLarge(
                    format!("{} has more than {MOST_STATES} states", subsystem.entry.name).into(),
                ));
            }
            for (next, rate) in moves(subsystem, state) {
                transitions.push(Transition { from: jumps.len(), to: states.insert_full(next).0, rate });
            }
            jumps.push([false, true].map(|overhaul| states.insert_full(tested(state, overhaul)).0));
        }
        let switched = subsystem.voting == Voting::OneOutOfTwoD;
        // A 1oo2D pair that knows both its channels to be failed trips, which is safe.
        let is_down = |state: &State| {
            state.hidden + state.buried + state.in_repair > channels - needed && !(switched && state.in_repair == 2)
        };
        let stuck =
            (2.0 * (1.0 - SWITCH_OVER) + subsystem.beta_d) * subsystem.rates.dangerous_detected.0 * subsystem.mttr.0;
        let mut cycle = Self {
            chain: Chain::new(states.len(), transitions),
            down: states.iter().map(is_down).collect(),
            length: cycle_length(subsystem),
            phases: Vec::new(),
            stuck: if switched { Probability::new(stuck / (1.0 + stuck)) } else { Probability::ZERO },
        };
        cycle.settle(subsystem.test_interval.0, &jumps, budget)?;
        Ok(cycle)
    }

    /// Runs cycles from new until one ends as it began.
    fn settle(&mut self, interval: f64, jumps: &[[usize; 2]], budget: &Budget) -> Result<(), Error> {
        let tests = (self.length / interval * (1.0 - 1e-9)).ceil() as usize;
        let mut now = vec![0.0; jumps.len()];
        now[0] = 1.0;
        for _ in 0..MOST_WARM_UPS {
            self.phases.clear();
            for test in 0..tests {
                let (start, mut next) = (test as f64 * interval, vec![0.0; jumps.len()]);
                transient(&self.chain, &now, &[interval.min(self.length - start)], budget, &mut |end| {
                    jumps
                        .iter()
                        .zip(&end.distribution)
                        .for_each(|(jump, weight)| next[jump[usize::from(test + 1 == tests)]] += weight);
                })?;
                self.phases.push((start, std::mem::replace(&mut now, next)));
            }
            if now.iter().zip(&self.phases[0].1).all(|(end, start)| (end - start).abs() <= 1e-10 * end + 1e-200) {
                return Ok(());
            }
        }
        Err(Error::NotConverged("the cycle of proof tests"))
    }

    fn tests_before(&self, end: f64) -> impl Iterator<Item = f64> {
        let starts = move |cycle: u32| self.phases.iter().map(move |phase| f64::from(cycle) * self.length + phase.0);
        (0..).flat_map(starts).take_while(move |&time| time < end)
    }

    /// The probability of being down at each of the ascending `times`.
    fn at(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        let locate = |time: &f64| {
            let within = time % self.length;
            let phase = self.phases.partition_point(|phase| phase.0 <= within) - 1;
            (phase, within - self.phases[phase].0)
        };
        let (located, mut down): (Vec<_>, _) = (times.iter().map(locate).collect(), Vec::new());
        for run in located.chunk_by(|earlier, later| earlier.0 == later.0 && earlier.1 <= later.1) {
            let offsets: Vec<f64> = run.iter().map(|point| point.1).collect();
            transient(&self.chain, &self.phases[run[0].0].1, &offsets, budget, &mut |now| {
                down.push(probability_of(&now.distribution, &self.down).or(self.stuck));
            })?;
        }
        Ok(down)
    }
}

/// Each way to leave a state, with its rate. A common cause takes every channel that it can.
fn moves(subsystem: &Subsystem, state: State) -> Vec<(State, f64)> {
    let Subsystem { rates, beta, beta_d, .. } = subsystem;
    let State { hidden, buried, in_repair } = state;
    let working = subsystem.voting.counts().1 - hidden - buried - in_repair;
    let coverage = subsystem.coverage.map_or(1.0, |coverage| coverage.share);
    let (found, missed) = (coverage * rates.dangerous_undetected.0, (1.0 - coverage) * rates.dangerous_undetected.0);
    let each = |count: usize, rate: f64| count as f64 * rate;
    let mut moves = vec![
        (State { hidden: hidden + 1, ..state }, each(working, (1.0 - beta) * found)),
        (State { hidden: hidden + working, ..state }, beta * found),
        (State { buried: buried + 1, ..state }, each(working, (1.0 - beta) * missed)),
        (
            State { hidden: hidden.saturating_sub(1), buried: buried + 1, in_repair },
            each(hidden, (1.0 - beta) * missed),
        ),
        (State { hidden: 0, buried: buried + hidden + working, in_repair }, beta * missed),
    ];
    if subsystem.mttr.0 > 0.0 {
        let detected = rates.dangerous_detected.0;
        let switched_out = if subsystem.voting == Voting::OneOutOfTwoD { rates.safe_detected.0 } else { 0.0 };
        moves.extend([
            (State { in_repair: in_repair + 1, ..state }, each(working, (1.0 - beta_d) * detected + switched_out)),
            (State { in_repair: in_repair + working, ..state }, beta_d * detected),
            (State { in_repair: in_repair.saturating_sub(1), ..state }, each(in_repair, 1.0 / subsystem.mttr.0)),
        ]);
    }
    moves.retain(|&(next, rate)| rate > 0.0 && next != state);
    moves
}
