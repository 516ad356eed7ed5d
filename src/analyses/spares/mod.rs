//! How many spares to hold, when failures are a Poisson process.

mod question;
mod report;
#[cfg(test)]
mod tests;

use statrs::distribution::{ContinuousCDF, Normal};

use crate::model::{Hours, Name, Spares};
use crate::solver::Probability;
use crate::system::Error;

pub use question::ANALYSIS;

/// The distribution is summed term by term, over a width that grows with the root of this.
const LARGEST_MEAN: f64 = 1e9;
const CURVE_POINTS: u64 = 200;

#[derive(Clone, Debug)]
pub struct SparesResult {
    pub name: Name,
    pub units: u64,
    pub period: Hours,
    pub expected_failures: f64,
    /// The stock held, and the probability that it lasts.
    pub adequacy: Option<(u64, Probability)>,
    pub confidence: Option<f64>,
    /// One store for all units.
    pub central: Option<Stock>,
    /// A store at each unit, all together.
    pub local: Option<Stock>,
    /// Adequacy by central stock.
    pub curve: Vec<(u64, Probability)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stock {
    pub exact: u64,
    pub normal: u64,
}

pub fn spares(study: &Spares) -> Result<SparesResult, Error> {
    let mean = study.rate.0 * study.period.0 * study.units as f64;
    if mean > LARGEST_MEAN {
        return Err(Error::TooLarge(format!("more than {LARGEST_MEAN:e} failures are expected").into()));
    }
    let failures = Poisson::new(mean);
    let stores = |count: u64| {
        // Every store must last, so each needs the confidence's root.
        let risk = -(study.confidence?.ln() / count as f64).exp_m1();
        let (mean, quantile) = (mean / count as f64, -Normal::standard().inverse_cdf(risk.clamp(0.0, 1.0)));
        let normal = (quantile / 2.0 + (quantile * quantile / 4.0 + mean).sqrt()).powi(2);
        let each = Stock { exact: Poisson::new(mean).stock(risk), normal: (normal * (1.0 - 1e-12)).ceil() as u64 };
        Some(Stock { exact: each.exact.saturating_mul(count), normal: each.normal.saturating_mul(count) })
    };
    let (low, high) = (failures.stock(0.9999).saturating_sub(1), failures.stock(1e-4) + 1);
    let stocks = (low..=high).step_by((high - low).div_ceil(CURVE_POINTS) as usize);
    Ok(SparesResult {
        name: study.entry.name.clone(),
        units: study.units,
        period: study.period,
        expected_failures: mean,
        adequacy: study.stock.map(|stock| (stock, failures.at_most(stock))),
        confidence: study.confidence,
        central: stores(1),
        local: stores(study.units.max(1)),
        curve: stocks.map(|stock| (stock, failures.at_most(stock))).collect(),
    })
}

/// The distribution function over the counts that a float can tell from impossible.
struct Poisson {
    first: u64,
    at_most: Vec<Probability>,
}

impl Poisson {
    /// Built outwards from the mode by the ratio of neighbours, so that e^−m never underflows.
    fn new(mean: f64) -> Self {
        let mode = mean.floor() as u64;
        let outwards = |ratios: &mut dyn Iterator<Item = f64>| -> Vec<f64> {
            let terms = ratios.scan(1.0, |term, ratio| {
                *term *= ratio;
                Some(*term)
            });
            terms.take_while(|&term| term > 1e-300).collect()
        };
        let mut terms = outwards(&mut (1..=mode).rev().map(|count| count as f64 / mean));
        let first = mode - terms.len() as u64;
        terms.reverse();
        terms.push(1.0);
        terms.extend(outwards(&mut (mode + 1..).map(|count| mean / count as f64)));
        let mut above = vec![0.0; terms.len()];
        for index in (1..terms.len()).rev() {
            above[index - 1] = above[index] + terms[index];
        }
        let (total, mut below) = (above[0] + terms[0], 0.0);
        let at_most = terms.iter().zip(above).map(|(term, above)| {
            below += term;
            Probability::with_complement(below / total, above / total)
        });
        Self { first, at_most: at_most.collect() }
    }

    fn at_most(&self, count: u64) -> Probability {
        let index = count.checked_sub(self.first);
        index.map_or(Probability::ZERO, |index| self.at_most.get(index as usize).copied().unwrap_or(Probability::ONE))
    }

    /// The least stock that runs out with probability at most `risk`.
    fn stock(&self, risk: f64) -> u64 {
        self.first + self.at_most.partition_point(|lasts| lasts.complement() > risk) as u64
    }
}
