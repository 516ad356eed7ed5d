//! A chain whose states jump at each proof test, from one overhaul of a subsystem to the next.

use std::hash::Hash;
use std::sync::OnceLock;

use indexmap::IndexSet;

use crate::model::Subsystem;
use crate::solver::Budget;
use crate::solver::markov::{Chain, Transient, Transition, transient};
use crate::system::Error;

/// Of one subsystem, before its schedule or that of the whole function repeats.
pub const MOST_TESTS: f64 = 2_000.0;
/// The work grows with the cube of the states, and takes some seconds at this many.
const MOST_STATES: usize = 250;
const MOST_WARM_UPS: usize = 500;

pub struct PhasedChain<S> {
    /// The first is the default, in which all is as new.
    pub states: IndexSet<S>,
    pub chain: Chain,
    /// Where each state leads at a proof test, and at an overhaul.
    jumps: Vec<[usize; 2]>,
    interval: f64,
    /// The hours from overhaul to overhaul.
    pub cycle: f64,
    /// The end of a whole interval, from each state.
    whole_interval: OnceLock<Vec<Transient>>,
}

/// The hours from one test to the next.
#[derive(Clone, Copy)]
pub struct Phase {
    /// From the last overhaul.
    pub start: f64,
    pub duration: f64,
    ends_in_overhaul: bool,
}

impl<S: Copy + Default + Eq + Hash> PhasedChain<S> {
    /// `moves` gives each way to leave a state with its rate, and `tested` where a test or an overhaul takes it.
    pub fn explore(
        subsystem: &Subsystem,
        moves: impl Fn(S) -> Vec<(S, f64)>,
        tested: impl Fn(S, bool) -> S,
    ) -> Result<Self, Error> {
        let (interval, cycle) = (subsystem.test_interval.0, cycle_length(subsystem));
        if cycle / interval > MOST_TESTS {
            return Err(too_many_tests());
        }
        let (mut states, mut transitions, mut jumps) = (IndexSet::from([S::default()]), Vec::new(), Vec::new());
        while let Some(&state) = states.get_index(jumps.len()) {
            if states.len() > MOST_STATES {
                return Err(Error::TooLarge(
                    format!("{} has more than {MOST_STATES} states", subsystem.entry.name).into(),
                ));
            }
            for (next, rate) in moves(state).into_iter().filter(|&(_, rate)| rate > 0.0) {
                transitions.push(Transition { from: jumps.len(), to: states.insert_full(next).0, rate });
            }
            jumps.push([false, true].map(|is_overhaul| states.insert_full(tested(state, is_overhaul)).0));
        }
        Ok(Self {
            chain: Chain::new(states.len(), transitions),
            states,
            jumps,
            interval,
            cycle,
            whole_interval: OnceLock::new(),
        })
    }

    pub fn phases(&self) -> impl Iterator<Item = Phase> + use<S> {
        let (interval, cycle) = (self.interval, self.cycle);
        let count = (cycle / interval * (1.0 - 1e-9)).ceil() as usize;
        (0..count).map(move |test| {
            let start = test as f64 * interval;
            Phase { start, duration: interval.min(cycle - start), ends_in_overhaul: test + 1 == count }
        })
    }

    /// The distribution that is certain of one state.
    pub fn certain(&self, state: usize) -> Vec<f64> {
        (0..self.states.len()).map(|other| f64::from(other == state)).collect()
    }

    /// The end of a phase, just before its test, from the distribution at its start.
    pub fn run(&self, phase: Phase, start: &[f64], budget: &Budget) -> Result<Transient, Error> {
        // Settling takes a few cycles, so with this many phases it is less work to solve once from each state.
        let repeats_often = 3.0 * self.cycle / self.interval > self.states.len() as f64;
        if !repeats_often || phase.duration != self.interval {
            return self.solve(phase.duration, start, budget);
        }
        let ends = match self.whole_interval.get() {
            Some(ends) => ends,
            None => {
                let ends = (0..start.len()).map(|state| self.solve(self.interval, &self.certain(state), budget));
                let ends = ends.collect::<Result<_, _>>()?;
                self.whole_interval.get_or_init(|| ends)
            }
        };
        budget.check()?;
        let mix = |part: fn(&Transient) -> &[f64]| mixture(start, ends.iter().map(part));
        Ok(Transient { distribution: mix(|end| &end.distribution), occupancy: mix(|end| &end.occupancy) })
    }

    fn solve(&self, hours: f64, start: &[f64], budget: &Budget) -> Result<Transient, Error> {
        let mut end = None;
        transient(&self.chain, start, &[hours], budget, &mut |now| end = Some(now.clone()))?;
        Ok(end.expect("each time is visited"))
    }

    /// The distribution just after the test that ends a phase, from that at its start.
    pub fn through(&self, phase: Phase, start: &[f64], budget: &Budget) -> Result<Vec<f64>, Error> {
        let mut next = vec![0.0; start.len()];
        for (jump, weight) in self.jumps.iter().zip(self.run(phase, start, budget)?.distribution) {
            next[jump[usize::from(phase.ends_in_overhaul)]] += weight;
        }
        Ok(next)
    }

    /// Runs cycles from new until one ends as it began, and gives the distribution at the start of each of its phases.
    pub fn settled(&self, budget: &Budget) -> Result<Vec<(Phase, Vec<f64>)>, Error> {
        let mut now = self.certain(0);
        for _ in 0..MOST_WARM_UPS {
            let mut starts = Vec::new();
            for phase in self.phases() {
                let next = self.through(phase, &now, budget)?;
                starts.push((phase, std::mem::replace(&mut now, next)));
            }
            if now.iter().zip(&starts[0].1).all(|(end, start)| (end - start).abs() <= 1e-10 * end + 1e-200) {
                return Ok(starts);
            }
        }
        Err(Error::NotConverged("the cycle of proof tests"))
    }
}

/// The sum of the `rows`, one for each state, each times that state's weight.
pub fn mixture<'a>(weights: &[f64], rows: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
    let mut sums = vec![0.0; weights.len()];
    for (weight, row) in weights.iter().zip(rows).filter(|(weight, _)| **weight > 0.0) {
        sums.iter_mut().zip(row).for_each(|(sum, share)| *sum += weight * share);
    }
    sums
}

/// The hours from overhaul to overhaul. Where tests find everything, each is one.
pub fn cycle_length(subsystem: &Subsystem) -> f64 {
    subsystem.coverage.map_or(subsystem.test_interval.0, |coverage| coverage.overhaul_interval.0)
}

pub fn too_many_tests() -> Error {
    Error::TooLarge(format!("more than {MOST_TESTS} proof tests pass before the schedule repeats").into())
}
