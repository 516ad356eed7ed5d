//! What each operator and deviate comes to.

use rand::{Rng, RngExt};
use rand_distr::{Beta, Gamma, StandardNormal};
use statrs::distribution::{ContinuousCDF, Normal};

use super::{Deviate, Operator};
use crate::solver::PeriodicTest;

impl Operator {
    pub fn takes(self, arguments: usize) -> bool {
        match self {
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide | Self::And | Self::Or => arguments >= 1,
            Self::Min | Self::Max | Self::Mean => arguments >= 1,
            Self::Power | Self::Modulo | Self::Choose | Self::Exponential => arguments == 2,
            Self::Switch => arguments % 2 == 1,
            Self::Argument => arguments == 3,
            Self::Glm | Self::Weibull => arguments == 4,
            Self::PeriodicTest => matches!(arguments, 4 | 5 | 11),
            Self::Equal | Self::NotEqual | Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => {
                arguments == 2
            }
            Self::Negate | Self::Abs | Self::Floor | Self::Ceil | Self::Not => arguments == 1,
            Self::Exp | Self::Ln | Self::Log10 | Self::Sqrt => arguments == 1,
            Self::Sin | Self::Cos | Self::Tan | Self::Asin | Self::Acos | Self::Atan => arguments == 1,
            Self::Sinh | Self::Cosh | Self::Tanh => arguments == 1,
        }
    }

    /// Whether it is one of Open-PSA's probabilities over time.
    pub fn is_law(self) -> bool {
        matches!(self, Self::Exponential | Self::Glm | Self::Weibull | Self::PeriodicTest)
    }

    pub fn compares(self) -> bool {
        use Operator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    /// NaN outside the operator's domain. The number of arguments is one that it takes.
    pub(super) fn value(self, x: &[f64]) -> f64 {
        if self != Self::Switch && x.iter().any(|x| x.is_nan()) {
            return f64::NAN;
        }
        let fold = |step: fn(f64, f64) -> f64| x[1..].iter().copied().fold(x[0], step);
        let defined = |holds: bool, value: f64| if holds { value } else { f64::NAN };
        let none_negative = || x.iter().all(|x| *x >= 0.0);
        match self {
            Self::Add => fold(|a, b| a + b),
            Self::Subtract => fold(|a, b| a - b),
            Self::Multiply => fold(|a, b| a * b),
            Self::Divide => fold(|a, b| a / b),
            Self::Negate => -x[0],
            Self::Power => x[0].powf(x[1]),
            Self::Modulo => x[0] % x[1],
            Self::Abs => x[0].abs(),
            Self::Floor => x[0].floor(),
            Self::Ceil => x[0].ceil(),
            Self::Min => fold(f64::min),
            Self::Max => fold(f64::max),
            Self::Mean => fold(|a, b| a + b) / x.len() as f64,
            Self::Choose => defined(none_negative() && x.iter().all(|x| x.fract() == 0.0), choose(x[0], x[1])),
            Self::Exp => x[0].exp(),
            Self::Ln => x[0].ln(),
            Self::Log10 => x[0].log10(),
            Self::Sqrt => x[0].sqrt(),
            Self::Sin => x[0].sin(),
            Self::Cos => x[0].cos(),
            Self::Tan => x[0].tan(),
            Self::Asin => x[0].asin(),
            Self::Acos => x[0].acos(),
            Self::Atan => x[0].atan(),
            Self::Sinh => x[0].sinh(),
            Self::Cosh => x[0].cosh(),
            Self::Tanh => x[0].tanh(),
            Self::Not => (x[0] == 0.0).into(),
            Self::And => x.iter().all(|x| *x != 0.0).into(),
            Self::Or => x.iter().any(|x| *x != 0.0).into(),
            Self::Equal => (x[0] == x[1]).into(),
            Self::NotEqual => (x[0] != x[1]).into(),
            Self::Less => (x[0] < x[1]).into(),
            Self::LessOrEqual => (x[0] <= x[1]).into(),
            Self::Greater => (x[0] > x[1]).into(),
            Self::GreaterOrEqual => (x[0] >= x[1]).into(),
            Self::Switch => match x.as_chunks().0.iter().find(|[condition, _]| *condition != 0.0) {
                Some([condition, value]) => defined(!condition.is_nan(), *value),
                None => x[x.len() - 1],
            },
            Self::Argument => x[2],
            Self::Exponential => defined(none_negative(), -(-x[0] * x[1]).exp_m1()),
            Self::Glm => {
                // Halves, since the sum of two rates may overflow.
                let (on_demand, rate, total) = (x[0], x[1] / 2.0, x[1] / 2.0 + x[2] / 2.0);
                let decay = total * x[3] * 2.0;
                let settled = if total > 0.0 { rate / total * -(-decay).exp_m1() } else { 0.0 };
                defined(none_negative() && on_demand <= 1.0, settled + on_demand * (-decay).exp())
            }
            Self::Weibull => {
                let hazard = ((x[3] - x[2]).max(0.0) / x[0]).powf(x[1]);
                defined(none_negative() && x[0] > 0.0 && x[1] > 0.0, -(-hazard).exp_m1())
            }
            Self::PeriodicTest => match periodic_test(&x[..x.len() - 1]) {
                Some(test) if none_negative() && x[x.len() - 1].is_finite() => test.at(x[x.len() - 1]).value(),
                _ => f64::NAN,
            },
        }
    }
}

/// Each partial product is itself a binomial coefficient, so it is exact while it fits in 53 bits.
fn choose(n: f64, k: f64) -> f64 {
    if k > n {
        return 0.0;
    }
    // With more steps than this the result has overflowed already.
    let steps = k.min(n - k).min(1100.0) as u32;
    (0..steps).map(f64::from).fold(1.0, |ways, step| (ways * (n - step) / (step + 1.0)).round())
}

/// The law that the arguments of `periodic-test`, less the time, describe; None if they are out of range.
pub(super) fn periodic_test(data: &[f64]) -> Option<PeriodicTest> {
    let test = match *data {
        [rate, interval, first_test] => PeriodicTest::ideal(rate, f64::INFINITY, interval, first_test),
        [rate, repair_rate, interval, first_test] => PeriodicTest::ideal(rate, repair_rate, interval, first_test),
        [rate, test_rate, repair_rate, interval, first_test, start_failure, duration, x, detection, bad_restart] => {
            let ideal = PeriodicTest::ideal(rate, repair_rate, interval, first_test);
            PeriodicTest {
                test_rate,
                start_failure,
                duration,
                available_in_test: x != 0.0,
                detection,
                bad_restart,
                ..ideal
            }
        }
        _ => return None,
    };
    let valid = data.iter().all(|x| x.is_finite() && *x >= 0.0)
        && test.interval > 0.0
        && test.duration <= test.interval
        && test.start_failure.max(test.detection).max(test.bad_restart) <= 1.0;
    valid.then_some(test)
}

/// One bar of a histogram.
struct Bin {
    low: f64,
    high: f64,
    weight: f64,
}

impl Deviate {
    pub fn takes(self, arguments: usize) -> bool {
        match self {
            Self::Lognormal => matches!(arguments, 2 | 3),
            Self::Histogram | Self::HistogramOfValues => arguments >= 3 && arguments % 2 == 1,
            Self::Uniform | Self::Normal | Self::LognormalOfLog | Self::Gamma | Self::Beta => arguments == 2,
        }
    }

    /// For arguments in their range. NaN for the deviates that only Open-PSA has.
    pub fn standard_deviation(self, x: &[f64]) -> f64 {
        let (a, b) = (x[0], x[1]);
        match self {
            Self::Uniform => (b - a) / 12f64.sqrt(),
            Self::Normal => b,
            Self::Lognormal => a * lognormal_sigma(b, x.get(2).copied().unwrap_or(0.95)).powi(2).exp_m1().sqrt(),
            Self::Gamma => a.sqrt() * b,
            Self::Beta => (a * b / (a + b + 1.0)).sqrt() / (a + b),
            Self::LognormalOfLog | Self::Histogram | Self::HistogramOfValues => f64::NAN,
        }
    }

    /// A draw, or the mean where there is no generator.
    pub(super) fn value(self, x: &[f64], rng: &mut Option<&mut dyn Rng>) -> Result<f64, &'static str> {
        let require = |holds: bool, message| if holds { Ok(()) } else { Err(message) };
        require(x.iter().all(|x| x.is_finite()), "a distribution needs finite arguments")?;
        let (a, b) = (x[0], x[1]);
        let mut normal = || rng.as_mut().map(|rng| rng.sample::<f64, _>(StandardNormal));
        match self {
            Self::Uniform => {
                require(a <= b, "uniform(low, high) needs the low end first")?;
                Ok(a + (b - a) * rng.as_mut().map_or(0.5, |rng| rng.random()))
            }
            Self::Normal => {
                require(b >= 0.0, "a standard deviation cannot be negative")?;
                Ok(a + b * normal().unwrap_or(0.0))
            }
            Self::Lognormal => {
                let level = x.get(2).copied().unwrap_or(0.95);
                require(a > 0.0 && b >= 1.0, "a lognormal needs a mean above 0 and an error factor of at least 1")?;
                require(level > 0.5 && level < 1.0, "the level of an error factor must lie between 0.5 and 1")?;
                Ok(normal().map_or(a, |z| {
                    let sigma = lognormal_sigma(b, level);
                    a * (sigma * z - sigma * sigma / 2.0).exp()
                }))
            }
            Self::LognormalOfLog => {
                require(b >= 0.0, "a standard deviation cannot be negative")?;
                Ok((a + normal().map_or(b * b / 2.0, |z| b * z)).exp())
            }
            Self::Gamma => {
                let law = Gamma::new(a, b).map_err(|_| "gamma(shape, scale) needs both above 0")?;
                Ok(rng.as_mut().map_or(a * b, |rng| rng.sample(law)))
            }
            Self::Beta => {
                let law = Beta::new(a, b).map_err(|_| "beta(alpha, beta) needs both above 0")?;
                Ok(rng.as_mut().map_or(a / (a + b), |rng| rng.sample(law)))
            }
            Self::HistogramOfValues => {
                let (bins, end) =
                    (|| (1..x.len()).step_by(2).map(|at| (x[at.saturating_sub(2)], x[at], x[at + 1])), x[x.len() - 2]);
                require(bins().all(|(low, high, _)| low < high), "a histogram needs rising bounds")?;
                let Some(rng) = rng else {
                    return Ok(bins().map(|(low, high, value)| (high - low) * value).sum::<f64>() / (end - a));
                };
                let place = a + (end - a) * rng.random::<f64>();
                Ok(bins().find(|(_, high, _)| place < *high).map_or(x[x.len() - 1], |(.., value)| value))
            }
            Self::Histogram => {
                let bins = || {
                    (1..x.len()).step_by(2).map(|at| Bin {
                        low: x[at.saturating_sub(2)],
                        high: x[at],
                        weight: x[at + 1],
                    })
                };
                let total: f64 = bins().map(|bin| bin.weight).sum();
                let valid = total > 0.0 && bins().all(|Bin { low, high, weight }| low < high && weight >= 0.0);
                require(valid, "a histogram needs rising bounds, and weights that are not negative or all zero")?;
                let Some(rng) = rng else {
                    return Ok(bins().map(|Bin { low, high, weight }| (low + high) / 2.0 * weight).sum::<f64>() / total);
                };
                let mut left = rng.random::<f64>() * total;
                for Bin { low, high, weight } in bins() {
                    if left < weight {
                        return Ok(low + (high - low) * left / weight);
                    }
                    left -= weight;
                }
                Ok(x[x.len() - 2])
            }
        }
    }
}

/// The standard deviation of the logarithm, from the ratio of the quantile at `level` to the median.
pub fn lognormal_sigma(error_factor: f64, level: f64) -> f64 {
    error_factor.ln() / Normal::standard().inverse_cdf(level)
}
