//! Gauss-Seidel iteration for large chains, with a bound on the error of every state.
//!
//! The time spent in each state is summed as a series d + dH + dH² + …, where H ≥ 0 is one sweep. If one term is between
//! `low` and `high` times the one before in every state, so are all later ones (Collatz-Wielandt), and two geometric
//! series enclose the rest. A small change between sweeps would prove nothing when parts of a chain are weakly coupled.
//! The series is cut at each visit to a busy state, so that it falls quickly even where failure is rare.

use rayon::prelude::*;

use super::chain::Subchain;
use super::{BLOCK, BLOCKS_PER_TASK, Generator, Unsolved, add_scaled, flushed, normalise, ratio_range};
use crate::solver::Budget;

/// The relative error allowed in each state.
const TOLERANCE: f64 = 1e-11;
/// The share of a term that a sweep leaves in place, so that the terms of a periodic chain settle too.
const DAMPING: f64 = 1.0 / 16.0;
const SWEEPS_PER_CHECK: usize = 4;
const PILOT_SWEEPS: usize = 8;
const MOST_SWEEPS: usize = 50_000;

pub(super) struct Iteration<'a> {
    chain: &'a dyn Generator,
    /// The mean stay in each state; zero where the series ends.
    holding: Vec<f64>,
    sweeps: usize,
    budget: &'a Budget,
}

impl<'a> Iteration<'a> {
    /// An iteration that gives up after about `work` multiplications.
    pub fn new(chain: &'a dyn Generator, work: f64, budget: &'a Budget) -> Result<Self, Unsolved> {
        budget.afford(chain.state_count() * 7 * size_of::<f64>())?;
        let holding = chain.exit_rates().iter().map(|&rate| if rate > 0.0 { 1.0 / rate } else { 0.0 }).collect();
        let sweeps = (work / (chain.transition_count() + chain.state_count()) as f64) as usize;
        Ok(Self { chain, holding, sweeps: sweeps.min(MOST_SWEEPS), budget })
    }

    /// The stationary distribution of the closed class that holds `member`.
    pub fn stationary(mut self, member: usize) -> Result<Vec<f64>, Unsolved> {
        let mut start = vec![0.0; self.holding.len()];
        start[member] = 1.0;
        let regeneration = if self.holding[member] > 0.0 { self.busiest(&start)? } else { member };
        drop(start);
        let mut cycle = self.cycle(regeneration)?;
        normalise(&mut cycle);
        Ok(cycle)
    }

    /// The expected time in each state of a [`Subchain`] that is certain to be left.
    pub fn occupancy(mut self, initial: &[f64]) -> Result<Vec<f64>, Unsolved> {
        let regeneration = self.busiest(initial)?;
        let cycle = self.cycle(regeneration)?;
        let mut times = self.series(initial)?;
        let inflow = |state, weights: &[f64]| {
            let mut flow = 0.0;
            self.chain.predecessors(state, &mut |from, rate| flow += weights[from] * rate);
            flow
        };
        let time_there = (initial[regeneration] + inflow(regeneration, &times)) / inflow(Subchain::OUTSIDE, &cycle);
        if !time_there.is_finite() {
            return Err(Unsolved::NotConverged);
        }
        add_scaled(&mut times, time_there, &cycle);
        Ok(times)
    }

    /// The hours in each state between two visits to the `regeneration` state, per hour spent in that state. From here
    /// on, every series ends there.
    fn cycle(&mut self, regeneration: usize) -> Result<Vec<f64>, Unsolved> {
        self.holding[regeneration] = 0.0;
        let mut source = vec![0.0; self.holding.len()];
        self.chain.successors(regeneration, &mut |to, rate| source[to] += rate);
        let mut times = self.series(&source)?;
        times[regeneration] = 1.0;
        Ok(times)
    }

    /// The state that a few sweeps from `source` pass through most.
    fn busiest(&self, source: &[f64]) -> Result<usize, Unsolved> {
        let mut weights = vec![0.0; source.len()];
        for _ in 0..PILOT_SWEEPS {
            self.budget.check()?;
            self.chain.sweep(&mut weights, &self.holding, Some(source));
        }
        let visits = weights.iter().zip(self.chain.exit_rates()).map(|(weight, rate)| weight * rate);
        Ok(visits.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(state, _)| state))
    }

    /// The expected time in each state, given what `source` puts into each, until a state with no holding time is met.
    fn series(&self, source: &[f64]) -> Result<Vec<f64>, Unsolved> {
        let mut term = vec![0.0; source.len()];
        self.chain.sweep(&mut term, &self.holding, Some(source));
        term.iter_mut().for_each(|weight| *weight *= 1.0 - DAMPING);
        let (mut sum, mut before) = (term.clone(), term.clone());
        for sweep in 1..=self.sweeps {
            self.budget.check()?;
            self.chain.sweep(&mut term, &self.holding, None);
            let checking = sweep % SWEEPS_PER_CHECK == 0;
            let blocks = (term.par_chunks_mut(BLOCK), before.par_chunks_mut(BLOCK), sum.par_chunks_mut(BLOCK));
            let (low, high) = (blocks.into_par_iter().with_min_len(BLOCKS_PER_TASK))
                .map(|(term, before, sum)| {
                    for ((term, before), sum) in term.iter_mut().zip(&*before).zip(sum) {
                        *term = flushed((1.0 - DAMPING) * *term + DAMPING * before);
                        *sum += *term;
                    }
                    let pairs = before.iter().copied().zip(term.iter().copied());
                    let range = ratio_range(pairs.take(if checking { BLOCK } else { 0 }));
                    before.copy_from_slice(term);
                    range
                })
                .reduce(|| (f64::INFINITY, 0.0), |a, b| (a.0.min(b.0), a.1.max(b.1)));
            if !checking {
                continue;
            }
            self.budget.report(format!("Markov long run, sweep {sweep}"), None);
            // The ratios carry rounding errors of their own.
            let (low, high) = (low.min(high) * (1.0 - f64::EPSILON), high * (1.0 + f64::EPSILON));
            let (least, most) = (low / (1.0 - low), high / (1.0 - high));
            let enclosed = |(term, sum): (&f64, &f64)| {
                term * (most - least) <= 2.0 * TOLERANCE * (sum + term * least) || *sum < super::NEGLIGIBLE * 1e40
            };
            if high < 1.0 && term.iter().zip(&sum).all(enclosed) {
                add_scaled(&mut sum, least.midpoint(most), &term);
                return Ok(sum);
            }
        }
        Err(Unsolved::NotConverged)
    }
}
