//! Life laws fitted to failures and survivors, by maximum likelihood.

use rand::{Rng, RngExt};
use rand_distr::{Gamma, StandardNormal};
use statrs::function::gamma::gamma_lr;

use super::{Interval, bisect};

/// The normal quantile of 97.5%.
const Z: f64 = 1.959_963_984_540_054;
/// Each side of a 95% interval leaves this out.
const TAIL: f64 = 0.025;

/// So many units that failed at an age, or were still running at it.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    pub age: f64,
    pub has_failed: bool,
    pub count: f64,
}

/// Why there is no Weibull law.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoFit {
    #[error("there are too few failures, since a shape needs them at two different ages at least")]
    TooFewFailures,
    #[error("the law that fits lies outside the range of numbers")]
    OutOfRange,
}

#[derive(Clone, Copy, Debug)]
pub struct WeibullFit {
    pub shape: f64,
    pub scale: f64,
    pub log_likelihood: f64,
    /// The standard errors of the logarithms of the shape and the scale, from the observed information.
    errors: [f64; 2],
    correlation: f64,
}

impl WeibullFit {
    pub fn new(observations: &[Observation]) -> Result<Self, NoFit> {
        let seen = || observations.iter().filter(|seen| seen.count > 0.0 && seen.age > 0.0);
        let failures = || seen().filter(|seen| seen.has_failed);
        let first = failures().next().ok_or(NoFit::TooFewFailures)?;
        failures().find(|other| other.age != first.age).ok_or(NoFit::TooFewFailures)?;
        // Ages are taken over the greatest, so that no power of them overflows.
        let origin = seen().map(|seen| seen.age).fold(0.0, f64::max).ln();
        let logs: Vec<(f64, f64)> = seen().map(|seen| (seen.age.ln() - origin, seen.count)).collect();
        let sum = |term: &dyn Fn(f64) -> f64| logs.iter().map(|&(log, count)| count * term(log)).sum::<f64>();
        let count: f64 = failures().map(|seen| seen.count).sum();
        let mean_log = failures().map(|seen| seen.count * (seen.age.ln() - origin)).sum::<f64>() / count;
        // With the scale at its best for each shape, this rises with the shape and is zero at the maximum.
        let slope = |shape: f64| {
            sum(&|log| log * (shape * log).exp()) / sum(&|log| (shape * log).exp()) - 1.0 / shape - mean_log
        };
        let shape = root(-20.0, 40.0, |log_shape| slope(log_shape.exp())).exp();
        let log_scale = (sum(&|log| (shape * log).exp()) / count).ln() / shape;
        let moment =
            |power: i32| sum(&|log| (shape * (log - log_scale)).powi(power) * (shape * (log - log_scale)).exp());
        let (of_shape, of_scale, of_both) = (count + moment(2), shape * shape * count, -shape * moment(1));
        let determinant = of_shape * of_scale - of_both * of_both;
        let fit = Self {
            shape,
            scale: (log_scale + origin).exp(),
            log_likelihood: count * (shape.ln() + shape * (mean_log - log_scale) - mean_log - origin - 1.0),
            errors: [of_scale, of_shape].map(|other| (other / determinant).sqrt()),
            correlation: -of_both / (of_shape * of_scale).sqrt(),
        };
        (fit.scale.is_normal() && fit.errors.iter().all(|error| error.is_finite()))
            .then_some(fit)
            .ok_or(NoFit::OutOfRange)
    }

    pub fn shape_interval(&self) -> Interval {
        around(self.shape, self.errors[0])
    }

    pub fn scale_interval(&self) -> Interval {
        around(self.scale, self.errors[1])
    }

    /// A shape and a scale, whose logarithms are normal with the errors and the correlation of the fit.
    pub fn draw(&self, rng: &mut dyn Rng) -> [f64; 2] {
        let (first, second): (f64, f64) = (rng.sample(StandardNormal), rng.sample(StandardNormal));
        let second = self.correlation * first + (1.0 - self.correlation.powi(2)).sqrt() * second;
        [self.shape * (self.errors[0] * first).exp(), self.scale * (self.errors[1] * second).exp()]
    }
}

fn around(value: f64, log_error: f64) -> Interval {
    Interval { low: value * (-Z * log_error).exp(), high: value * (Z * log_error).exp() }
}

/// A constant rate.
#[derive(Clone, Copy, Debug)]
pub struct RateFit {
    pub failures: f64,
    /// The ages of all the units together.
    pub exposure: f64,
}

impl RateFit {
    pub fn new(observations: &[Observation]) -> Self {
        Self {
            failures: observations.iter().filter(|seen| seen.has_failed).fold(0.0, |sum, seen| sum + seen.count),
            exposure: observations.iter().map(|seen| seen.count * seen.age).sum(),
        }
    }

    pub fn rate(&self) -> f64 {
        self.failures / self.exposure
    }

    /// Half a chi-square quantile with 2r degrees is a gamma quantile of shape r.
    pub fn interval(&self) -> Interval {
        let quantile = |shape: f64, share: f64| root(0.0, 2.0 * shape + 20.0, |mean| gamma_lr(shape, mean) - share);
        let low = if self.failures > 0.0 { quantile(self.failures, TAIL) } else { 0.0 };
        Interval { low, high: quantile(self.failures + 1.0, 1.0 - TAIL) }.times(1.0 / self.exposure)
    }

    /// From the gamma law whose mean is the fitted rate.
    pub fn draw(&self, rng: &mut dyn Rng) -> f64 {
        Gamma::new(self.failures, 1.0 / self.exposure).map_or(self.rate(), |law| rng.sample(law))
    }
}

/// Where a rising function passes zero.
fn root(low: f64, high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let found = bisect(low, high, |value| function(value) < 0.0);
    found.low.midpoint(found.high)
}

/// The Kaplan-Meier estimate: each age at which units failed, with the share that has failed just before and just after.
pub fn kaplan_meier(observations: &[Observation]) -> Vec<(f64, Interval)> {
    let mut sorted = observations.to_vec();
    sorted.sort_by(|one, other| one.age.total_cmp(&other.age));
    let (mut at_risk, mut before, mut steps) = (sorted.iter().map(|seen| seen.count).sum::<f64>(), 0.0, Vec::new());
    for together in sorted.chunk_by(|one, other| one.age == other.age) {
        let failures = RateFit::new(together).failures;
        if failures > 0.0 {
            let after = before + (1.0 - before) * failures / at_risk;
            steps.push((together[0].age, Interval { low: before, high: after }));
            before = after;
        }
        at_risk -= together.iter().map(|seen| seen.count).sum::<f64>();
    }
    steps
}
