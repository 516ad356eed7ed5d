//! Uniformisation (Jensen): the chain as a discrete one that steps at the events of a Poisson process.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::long_run::drift;
use super::{BLOCK, BLOCKS_PER_TASK, Generator, NEGLIGIBLE, Transient, Unsolved, flushed, ratio_range};
use crate::solver::Budget;

/// Time is cut into stretches of this many expected steps, so that exp(−steps) needs no scaling.
const STRETCH: f64 = 512.0;
/// The sum stops once a term adds no more than this share to any state.
const TRUNCATION: f64 = 1e-14;
/// The relative error allowed in treating the distribution as settled.
const SETTLED: f64 = 1e-10;
/// The error allowed when only rounding keeps the states' growth ratios apart, so that more steps would not help.
const SETTLED_AT_ROUNDING: f64 = 1e-7;
const ROUNDING: f64 = 32.0 * f64::EPSILON;
/// The step rate of a chain that has no transitions.
const SLOWEST: f64 = 1e-30;

pub(super) struct Uniformisation<'a> {
    chain: &'a dyn Generator,
    /// Steps per hour. It is a little above every exit rate, so that the chance of staying keeps its digits.
    rate: f64,
    /// Whether the chain has settled, by a solve for the long run. That is done once, when single steps cannot tell.
    confirmed: OnceLock<bool>,
}

impl<'a> Uniformisation<'a> {
    pub fn new(chain: &'a dyn Generator) -> Self {
        Self {
            chain,
            rate: 1.02 * chain.exit_rates().iter().fold(SLOWEST, |most, &rate| most.max(rate)),
            confirmed: OnceLock::new(),
        }
    }

    pub fn rate(&self) -> f64 {
        self.rate
    }

    pub fn work_per_step(&self) -> f64 {
        (self.chain.transition_count() + 4 * self.chain.state_count() + 100) as f64
    }

    /// About how many steps it takes to reach `time` with so many `stops` on the way, if the chain never settles.
    pub fn steps(&self, time: f64, stops: usize) -> f64 {
        let (mean, stretches) = (self.rate * time, stops as f64 + (self.rate * time / STRETCH).floor());
        mean + 8.0 * (mean * stretches).sqrt() + 16.0 * stretches
    }

    /// Moves `now` on by `hours`, unless that takes more than `steps_left`.
    pub fn advance(
        &self,
        now: &mut Transient,
        hours: f64,
        steps_left: &mut f64,
        budget: &Budget,
    ) -> Result<(), Unsolved> {
        let mut left = hours;
        while left > 0.0 {
            if self.rate * left > STRETCH / 8.0 && self.extrapolate(now, left, budget) {
                break;
            }
            let stretch = left.min(STRETCH / self.rate);
            *steps_left -= self.steps(stretch, 1);
            if *steps_left < 0.0 {
                return Err(Unsolved::TooStiff);
            }
            self.sum_steps(now, stretch, budget, |share| {
                budget.report("Markov chain over time", Some((hours - left + share * stretch) / hours));
            })?;
            left -= stretch;
        }
        Ok(())
    }

    /// Moves `now` on by at most one [`STRETCH`].
    pub fn sum_steps(
        &self,
        now: &mut Transient,
        hours: f64,
        budget: &Budget,
        report: impl Fn(f64),
    ) -> Result<(), Unsolved> {
        let (mean, per_step) = (self.rate * hours, 1.0 / self.rate);
        let weights = poisson(mean);
        let mut current = now.distribution.clone();
        let mut next = vec![0.0; current.len()];
        for (weight, time) in now.distribution.iter_mut().zip(&mut now.occupancy) {
            // In so short a time the chance of a step has lost its digits, and the chain stays where it is.
            *time += *weight * if mean < NEGLIGIBLE { hours } else { weights[0].beyond * per_step };
            *weight *= weights[0].at;
        }
        for (step, &Poisson { at, beyond }) in weights.iter().enumerate().skip(1) {
            budget.check()?;
            if step % 16 == 0 {
                report((step as f64 / self.steps(hours, 1)).min(1.0));
            }
            let blocks = (
                next.par_chunks_mut(BLOCK),
                now.distribution.par_chunks_mut(BLOCK),
                now.occupancy.par_chunks_mut(BLOCK),
                current.par_chunks(BLOCK),
                self.chain.exit_rates().par_chunks(BLOCK),
            );
            blocks.into_par_iter().with_min_len(BLOCKS_PER_TASK).enumerate().for_each(
                |(block, (next, distribution, occupancy, before, exit_rates))| {
                    self.chain.inflow(&current, block, next);
                    for ((next, before), exit_rate) in next.iter_mut().zip(before).zip(exit_rates) {
                        *next = flushed((*next + before * (self.rate - exit_rate)) * per_step);
                    }
                    for ((next, weight), time) in next.iter().zip(distribution).zip(occupancy) {
                        *weight += at * next;
                        *time += beyond * per_step * next;
                    }
                },
            );
            std::mem::swap(&mut current, &mut next);
            // A small Poisson tail is not enough: a rare state may get all its probability from there.
            let small = |(term, sum): (&f64, &f64)| at * term <= TRUNCATION * sum + NEGLIGIBLE;
            if beyond < TRUNCATION && current.iter().zip(&now.distribution).all(small) {
                break;
            }
        }
        Ok(())
    }

    /// Moves `now` on in closed form if it has settled: apart from absorbing states, it only shrinks as a whole.
    ///
    /// If one step multiplies each weight by between `low` and `high`, so does every later one. The error after n steps
    /// is therefore at most n (high − low), however slowly parts of the chain mix. Past about 1e8 steps, rounding
    /// makes that bound useless, and a solve for the long run decides.
    fn extrapolate(&self, now: &mut Transient, hours: f64, budget: &Budget) -> bool {
        let exit_rates = self.chain.exit_rates();
        let mut inflow = vec![0.0; exit_rates.len()];
        (inflow.par_chunks_mut(BLOCK).with_min_len(BLOCKS_PER_TASK).enumerate())
            .for_each(|(block, inflow)| self.chain.inflow(&now.distribution, block, inflow));
        let (moving, absorbing) = (|state: &usize| exit_rates[*state] > 0.0, |state: &usize| exit_rates[*state] == 0.0);
        let (low, high) = ratio_range((0..inflow.len()).filter(moving).map(|state| {
            let weight = now.distribution[state];
            (weight, (inflow[state] + weight * (self.rate - exit_rates[state])) / self.rate)
        }));
        let spread = (high - low).max(0.0);
        let allowed = if spread <= ROUNDING { SETTLED_AT_ROUNDING } else { SETTLED };
        let mass: f64 = (0..inflow.len()).filter(moving).map(|state| now.distribution[state]).sum();
        let leak: f64 = (0..inflow.len()).filter(absorbing).map(|state| inflow[state]).sum();
        let bounded = low > high || (spread + f64::EPSILON) * self.rate * hours <= allowed;
        // A solve that fails confirms nothing; if the budget ended it, the next step says so.
        let confirm = || drift(self.chain, &now.distribution, leak > 0.0, budget).is_ok_and(|drift| drift <= SETTLED);
        if !(bounded || spread <= ROUNDING && *self.confirmed.get_or_init(confirm)) {
            return false;
        }
        let decay_rate = if mass > 0.0 { leak / mass } else { 0.0 };
        let Decay { integral, mean_integral } = Decay::over(hours, decay_rate);
        for (state, (weight, time)) in now.distribution.iter_mut().zip(&mut now.occupancy).enumerate() {
            if moving(&state) {
                *time += *weight * integral;
                *weight *= (-decay_rate * hours).exp();
            } else {
                *time += (*weight + inflow[state] * mean_integral) * hours;
                *weight += inflow[state] * integral;
            }
        }
        true
    }
}

/// The integrals of exp(−rate · t) over some hours. Both stay finite where the rate times the hours does not.
struct Decay {
    integral: f64,
    /// The mean, over those hours, of the integral so far.
    mean_integral: f64,
}

impl Decay {
    fn over(hours: f64, rate: f64) -> Self {
        let x = rate * hours;
        if x < 1e-3 {
            let twice = (1.0 - x / 3.0 * (1.0 - x / 4.0 * (1.0 - x / 5.0))) / 2.0;
            Self { integral: hours * (1.0 - x * twice), mean_integral: hours * twice }
        } else {
            let integral = -(-x).exp_m1() / rate;
            Self { integral, mean_integral: (1.0 - integral / hours) / rate }
        }
    }
}

/// The probabilities of exactly, and of more than, some number of steps.
#[derive(Clone, Copy)]
struct Poisson {
    at: f64,
    beyond: f64,
}

fn poisson(mean: f64) -> Vec<Poisson> {
    let (mut weights, mut at) = (Vec::new(), (-mean).exp());
    while at > NEGLIGIBLE {
        weights.push(Poisson { at, beyond: 0.0 });
        at *= mean / weights.len() as f64;
    }
    let mut beyond = at;
    for weight in weights.iter_mut().rev() {
        weight.beyond = beyond;
        beyond += weight.at;
    }
    weights
}
