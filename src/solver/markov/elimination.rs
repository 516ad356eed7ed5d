//! State elimination without subtraction (Grassmann, Taksar and Heyman), on a banded matrix.

use super::chain::Subchain;
use super::{Chain, Generator, Unsolved, add_scaled, flushed, normalise};
use crate::solver::{Budget, Stopped};

/// The plan for eliminating the states of a [`Subchain`], last first.
pub(super) struct Elimination<'a> {
    chain: &'a Chain,
    /// The most by which the numbers of two states with a transition differ. Elimination does not widen it.
    bandwidth: usize,
}

/// The rates that each state had to and from earlier states when it was eliminated, as a banded matrix.
struct Reduced {
    bandwidth: usize,
    width: usize,
    rates: Vec<f64>,
    exit_rates: Vec<f64>,
}

impl Reduced {
    fn index(&self, from: usize, to: usize) -> usize {
        from * self.width + to - from.saturating_sub(self.bandwidth)
    }

    fn earlier(&self, state: usize) -> std::ops::Range<usize> {
        state.saturating_sub(self.bandwidth).max(1)..state
    }

    fn inflow(&self, state: usize, weights: &[f64]) -> f64 {
        let rates = self.earlier(state).map(|from| (from, self.rates[self.index(from, state)]));
        rates.filter(|&(_, rate)| rate > 0.0).fold(0.0, |sum, (from, rate)| sum + weights[from] * rate)
    }
}

impl<'a> Elimination<'a> {
    pub fn new(subchain: &'a Subchain) -> Self {
        let chain = &subchain.chain;
        let spans = (1..chain.state_count()).flat_map(|from| {
            let targets = chain.targets(from).iter().map(|&to| to as usize);
            targets.filter(|&to| to != Subchain::OUTSIDE).map(move |to| from.abs_diff(to))
        });
        Self { chain, bandwidth: spans.max().unwrap_or(0) }
    }

    /// An upper bound on the number of multiplications.
    pub fn work(&self) -> f64 {
        self.chain.state_count() as f64 * (self.bandwidth as f64).powi(2)
    }

    pub fn bytes(&self) -> usize {
        self.width().saturating_mul(self.chain.state_count()).saturating_mul(size_of::<f64>())
    }

    fn width(&self) -> usize {
        (2 * self.bandwidth + 1).min(self.chain.state_count())
    }

    /// The stationary distribution of a subchain that is one closed class.
    pub fn stationary(&self, budget: &Budget) -> Result<Vec<f64>, Unsolved> {
        const RESCALE_ABOVE: f64 = 1e100;
        let mut weights = vec![0.0; self.chain.state_count()];
        let reduced = self.reduce(&mut weights, budget)?;
        weights[1] = 1.0;
        let mut first_positive = 1;
        for state in 2..weights.len() {
            let weight = reduced.inflow(state, &weights) / reduced.exit_rates[state];
            if !weight.is_finite() {
                return Err(Unsolved::OutOfRange);
            }
            weights[state] = weight;
            if weight > RESCALE_ABOVE {
                weights[first_positive..=state].iter_mut().for_each(|earlier| *earlier = flushed(*earlier / weight));
                first_positive += weights[first_positive..].iter().take_while(|&&weight| weight == 0.0).count();
            }
        }
        normalise(&mut weights);
        Ok(weights)
    }

    /// The expected time in each state, from `initial`, of a subchain that is certain to be left.
    pub fn occupancy(&self, initial: &[f64], budget: &Budget) -> Result<Vec<f64>, Unsolved> {
        let mut times = initial.to_vec();
        let reduced = self.reduce(&mut times, budget)?;
        for state in 1..times.len() {
            times[state] = (times[state] + reduced.inflow(state, &times)) / reduced.exit_rates[state];
        }
        if times.iter().any(|time| time.is_nan()) { Err(Unsolved::OutOfRange) } else { Ok(times) }
    }

    /// Reroutes each state's transitions, and what `entering` puts into it, to the states before it.
    fn reduce(&self, entering: &mut [f64], budget: &Budget) -> Result<Reduced, Stopped> {
        budget.afford(self.bytes())?;
        let (count, width) = (self.chain.state_count(), self.width());
        let mut reduced =
            Reduced { bandwidth: self.bandwidth, width, rates: vec![0.0; count * width], exit_rates: vec![0.0; count] };
        let mut leaks = vec![0.0; count];
        for (from, leak) in leaks.iter_mut().enumerate() {
            for (to, rate) in self.chain.transitions_from(from) {
                if to == Subchain::OUTSIDE {
                    *leak = rate;
                } else {
                    let index = reduced.index(from, to);
                    reduced.rates[index] = rate;
                }
            }
        }
        let mut shares = Vec::new();
        for state in (1..count).rev() {
            budget.check()?;
            let earlier = reduced.earlier(state);
            let row = &reduced.rates[reduced.index(state, earlier.start)..][..earlier.len()];
            let exit_rate = leaks[state] + row.iter().sum::<f64>();
            reduced.exit_rates[state] = exit_rate;
            shares.clear();
            shares.extend(row.iter().map(|rate| rate / exit_rate));
            let entered = entering[state];
            add_scaled(&mut entering[earlier.clone()], entered, &shares);
            for from in earlier.clone() {
                let rate = reduced.rates[reduced.index(from, state)];
                if rate > 0.0 {
                    let start = reduced.index(from, earlier.start);
                    add_scaled(&mut reduced.rates[start..], rate, &shares);
                    leaks[from] += rate * (leaks[state] / exit_rate);
                }
            }
        }
        Ok(reduced)
    }
}
