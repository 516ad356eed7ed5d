//! Uncertain numbers carried through to the distribution of a top's unavailability, or its frequency.

mod question;
mod report;
#[cfg(test)]
mod tests;

use super::{Basis, frequency, probability};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use crate::model::Name;
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Interval, spaced, with_stack};
use crate::system::plant::Effort;
use crate::system::{Causes, Dynamics, Error, Outlook, System, Timeline, Top, only_bounded, recursion_depth};

pub use question::{ANALYSIS, UncertaintyQuestion};

const BINS: usize = 16;
/// From this ratio of the 95th percentile to the 5th, the bins have equal ratios.
const WIDE: f64 = 10.0;
/// The share at each end that falls in the outermost bin, so that one far sample does not squeeze the rest.
const TAIL: f64 = 0.002;
/// Progress is reported after each of this many rounds.
const ROUNDS: u64 = 100;
/// In a round. Mapping a stack costs ten times as much as a small sample, so a batch shares one.
const BATCHES_PER_THREAD: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub struct Uncertainty {
    pub top: Name,
    /// The figures are per hour.
    pub is_frequency: bool,
    /// What time each sample's figure is for.
    pub basis: Basis,
    pub samples: u64,
    pub seed: u64,
    pub mean: f64,
    /// Of the mean; None for a single sample.
    pub standard_error: Option<f64>,
    pub p5: f64,
    pub p50: f64,
    pub p95: f64,
    /// Empty if every sample is the same.
    pub histogram: Vec<Bin>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bin {
    pub from: f64,
    pub to: f64,
    pub count: usize,
}

/// Each sample has its own generator, seeded by its number, so the result does not depend on the number of threads.
/// All the tops have a frequency, or none has.
pub fn uncertainty(
    system: &System,
    tops: &[Top],
    basis: Basis,
    samples: u64,
    seed: u64,
    budget: &Budget,
) -> Result<Vec<Uncertainty>, Error> {
    if samples == 0 {
        return Err(Error::BadRequest("at least one sample is needed".into()));
    }
    budget
        .afford(usize::try_from(samples).unwrap_or(usize::MAX).saturating_mul(size_of::<f64>() * tops.len().max(1)))?;
    let formulas: Vec<Formula> = tops.iter().map(|top| top.formula).collect();
    let is_frequency = tops.iter().any(|top| top.is_initiated(system));
    let causes = is_frequency.then(|| Causes::new(system, &formulas, budget)).transpose()?;
    let has_timeline = !is_frequency && !probability::is_large(system, &formulas);
    let (timeline, vars) =
        (has_timeline.then(|| Timeline::new(system, &formulas, budget)).transpose()?, system.support(&formulas));
    let exact = |figure: Interval| Some(figure.low).filter(|_| figure.is_exact()).ok_or_else(only_bounded);
    let sample = |index: u64| -> Result<Vec<f64>, Error> {
        budget.check()?;
        let mut rng = Pcg64Mcg::seed_from_u64(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(index));
        let model = system.model().sample(&mut rng);
        let model = model.map_err(|fault| Error::BadModel(format!("in sample {}, {}", index + 1, fault.message)))?;
        let drawn = system.revalued(model, budget)?;
        if let Some(causes) = &causes {
            let frequencies =
                frequency::solved(&drawn, causes, Effort::LIGHT, budget).map_err(Error::without_simulation)?;
            return frequencies.into_iter().map(exact).collect();
        }
        if let Some(timeline) =
            timeline.as_ref().filter(|timeline| timeline.dynamics.is_independent() && !basis.is_mission_mean())
        {
            let dynamics = Dynamics::new(&drawn, &vars, budget)?;
            if dynamics.is_independent() {
                return Ok(timeline.probabilities(&dynamics.snapshot(budget)?).iter().map(|it| it.value()).collect());
            }
        }
        let outlook = Outlook::new(&drawn, &formulas, Effort::LIGHT);
        let found = if basis.is_mission_mean() { outlook.mean(drawn.horizon(), budget) } else { outlook.now(budget) };
        found?.figures.into_iter().map(|estimate| exact(estimate.into())).collect()
    };
    // The pool's threads have small stacks, and a sample may need a diagram of its own.
    let depth = recursion_depth(system.model());
    let needed = if system.model().is_uncertain() { samples } else { 1 };
    let round = needed.div_ceil(ROUNDS).clamp(16, 1 << 14);
    let mut figures: Vec<Vec<f64>> = tops.iter().map(|_| Vec::with_capacity(needed as usize)).collect();
    for first in (0..needed).step_by(round as usize) {
        budget.report("drawing samples", Some(first as f64 / needed as f64));
        let indices: Vec<u64> = (first..needed.min(first + round)).collect();
        let batches = indices.par_chunks(indices.len().div_ceil(BATCHES_PER_THREAD * rayon::current_num_threads()));
        let draw = |batch: &[u64]| batch.iter().copied().map(sample).collect::<Result<Vec<_>, _>>();
        let drawn: Vec<_> = batches.map(|batch| with_stack(depth, || draw(batch))?).collect();
        for batch in drawn {
            for sample in batch? {
                figures.iter_mut().zip(sample).for_each(|(figures, figure)| figures.push(figure));
            }
        }
    }
    Ok(tops
        .iter()
        .zip(figures)
        .map(|(top, figures)| Uncertainty { is_frequency, ..summary(top.name.clone(), basis, figures, samples, seed) })
        .collect())
}

fn summary(top: Name, basis: Basis, mut sorted: Vec<f64>, samples: u64, seed: u64) -> Uncertainty {
    sorted.sort_unstable_by(f64::total_cmp);
    let (count, last) = (sorted.len() as f64, sorted.len() - 1);
    let mean = (sorted.iter().sum::<f64>() / count).clamp(sorted[0], sorted[last]);
    let squares: f64 = sorted.iter().map(|figure| (figure - mean).powi(2)).sum();
    let quantile = |share: f64| {
        let place = share * last as f64;
        let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
        below + (above - below) * place.fract()
    };
    let (p5, p95, low, high) = (quantile(0.05), quantile(0.95), quantile(TAIL), quantile(1.0 - TAIL));
    let mut edges: Vec<f64> = spaced(low, high, BINS, low > 0.0 && p95 >= WIDE * p5).collect();
    (edges[0], edges[BINS]) = (sorted[0], sorted[last]);
    edges.dedup();
    let below =
        |edge: f64| if edge >= sorted[last] { sorted.len() } else { sorted.partition_point(|&figure| figure < edge) };
    let bin = |span: &[f64]| Bin { from: span[0], to: span[1], count: below(span[1]).saturating_sub(below(span[0])) };
    Uncertainty {
        top,
        is_frequency: false,
        basis,
        samples,
        seed,
        mean,
        standard_error: (last > 0).then(|| (squares / last as f64 / count).sqrt()),
        p5,
        p50: quantile(0.5),
        p95,
        histogram: edges.windows(2).map(bin).collect(),
    }
}
