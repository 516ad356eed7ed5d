//! The probability of being failed, and the intensity of failing, under each law.

use std::f64::consts::LN_2;

use super::{Error, Horizon, Remedy};
use crate::model::{Hours, Law, Name, ProofTested, Rate, TimeFunction, Weibull};
use crate::solver::{PeriodicTest, Probability};

/// What a law lacks for the question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lack {
    Data,
    ExactMethod,
    LongRun,
    ValidProbability,
    FailureRate,
}

impl Lack {
    /// The error for the event that has this law.
    pub fn of(self, event: &Name) -> Error {
        Error::NotApplicable(match self {
            Self::Data => return Error::NoData(vec![event.clone()]),
            Self::ExactMethod => {
                Remedy::Simulate.because(format!("{event} wears out and is repaired, which has no exact method"))
            }
            Self::LongRun => Remedy::GiveMissionTime
                .because(format!("{event} has no long-run value, so the model needs a mission_time")),
            Self::ValidProbability => {
                format!("{event} has a probability that leaves the range 0 to 1 during the mission").into()
            }
            Self::FailureRate => format!("{event} is given as a probability over time, with no failure rate").into(),
        })
    }
}

impl Law {
    pub fn at(&self, horizon: Horizon) -> Result<Probability, Lack> {
        match (self, horizon) {
            (Self::Unknown, _) => Err(Lack::Data),
            (Self::Fixed(probability), _) if probability.value().is_nan() => Err(Lack::ValidProbability),
            (Self::Fixed(probability), _) => Ok(*probability),
            (Self::Exponential { rate, repair: Some(repair) }, _) => {
                let settled = match horizon {
                    Horizon::At(time) => Probability::from_hazard(rate.0 * time.0 + repair.0 * time.0),
                    Horizon::LongRun => Probability::ONE,
                };
                // Halves, since the sum of two rates may overflow.
                let (rate, repair) = (rate.0 / 2.0, repair.0 / 2.0);
                let working = (repair + rate * settled.complement()) / (rate + repair);
                Ok(Probability::with_complement(rate / (rate + repair) * settled.value(), working))
            }
            (Self::Weibull { repair: Some(_), .. }, _) => Err(Lack::ExactMethod),
            (_, Horizon::LongRun) => Err(Lack::LongRun),
            (Self::Exponential { rate, .. }, Horizon::At(time)) => Ok(Probability::from_hazard(rate.0 * time.0)),
            (Self::Tested(tested), Horizon::At(time)) => {
                let schedule = found_by_tests(tested);
                let found = if tested.staggered.is_empty() {
                    schedule.at(time.0)
                } else {
                    schedule.staggered_at(&tested.first_tests().map(|first| first.0).collect::<Vec<_>>(), time.0)
                };
                Ok(missed_by_tests(tested).map_or(found, |missed| found.or(missed.at(time.0))))
            }
            (Self::Weibull { modes, burn_in, .. }, Horizon::At(time)) => {
                Ok(Probability::from_hazard(modes.iter().map(|mode| hazard_after(mode, *burn_in, time)).sum()))
            }
            (Self::Expression(function), Horizon::At(time)) => match function.at(time) {
                value if (0.0..=1.0 + 1e-12).contains(&value) => Ok(Probability::new(value)),
                _ => Err(Lack::ValidProbability),
            },
        }
    }

    /// Failures per hour, not conditioned on working.
    pub fn intensity(&self, horizon: Horizon) -> Result<Rate, Lack> {
        let hazard = match (self, horizon) {
            (Self::Expression(_), _) => return Err(Lack::FailureRate),
            (Self::Exponential { rate, .. } | Self::Tested(ProofTested { rate, .. }), _) => rate.0,
            (Self::Weibull { modes, burn_in, .. }, Horizon::At(time)) => {
                let hazard = |mode: &Weibull| match (time.0 + burn_in.0 - mode.location.0) / mode.scale.0 {
                    age if age < 0.0 => 0.0,
                    age => mode.shape / mode.scale.0 * age.powf(mode.shape - 1.0),
                };
                modes.iter().map(hazard).sum()
            }
            (Self::Unknown | Self::Fixed(_), _) | (Self::Weibull { .. }, Horizon::LongRun) => 0.0,
        };
        let working = self.at(horizon)?.complement();
        Ok(Rate(if working == 0.0 { 0.0 } else { hazard * working }))
    }

    /// The instants before `end` where the curve jumps or bends, at most `limit` for each cause.
    pub fn instants(&self, end: Hours, limit: usize) -> Vec<f64> {
        match self {
            Self::Unknown | Self::Fixed(_) | Self::Exponential { .. } => Vec::new(),
            Self::Tested(tested) => {
                let each =
                    tested.first_tests().map(|first| PeriodicTest { first_test: first.0, ..found_by_tests(tested) });
                each.chain(missed_by_tests(tested)).flat_map(|schedule| schedule.instants(end.0, limit)).collect()
            }
            Self::Weibull { modes, burn_in, .. } => {
                // A steep curve rises between a cumulative hazard of e^−16 and e^4, which may be a sliver of the mission.
                let ages = |mode: &Weibull| {
                    let at =
                        |log_hazard: f64| mode.location.0 + mode.scale.0 * (log_hazard / mode.shape).exp() - burn_in.0;
                    [f64::NEG_INFINITY, -16.0, -4.0, 0.0, 2.0, 4.0].map(at)
                };
                modes.iter().flat_map(ages).collect()
            }
            Self::Expression(function) => function.instants(end, limit).into_iter().map(|time| time.0).collect(),
        }
    }

    /// Whether a failure lasts for good.
    pub fn stays_failed(&self) -> bool {
        match self {
            Self::Unknown | Self::Fixed(_) => true,
            Self::Exponential { repair, .. } | Self::Weibull { repair, .. } => repair.is_none(),
            Self::Tested(_) | Self::Expression(_) => false,
        }
    }

    /// The fastest rate at which the curve moves; infinite where that is not known.
    pub fn pace(&self) -> Rate {
        match self {
            Self::Unknown | Self::Fixed(_) => Rate(0.0),
            Self::Exponential { rate, repair } | Self::Tested(ProofTested { rate, repair, .. }) => {
                Rate(rate.0 + repair.unwrap_or_default().0)
            }
            Self::Weibull { .. } | Self::Expression(_) => Rate(f64::INFINITY),
        }
    }
}

/// A share of another law's probability.
#[derive(Debug)]
pub struct ShareOf {
    pub whole: Law,
    pub share: f64,
}

impl TimeFunction for ShareOf {
    fn at(&self, time: Hours) -> f64 {
        self.whole.at(Horizon::At(time)).map_or(f64::NAN, |probability| probability.value() * self.share)
    }

    fn has_tests(&self) -> bool {
        self.whole.is_proof_tested()
    }

    fn instants(&self, end: Hours, limit: usize) -> Vec<Hours> {
        self.whole.instants(end, limit).into_iter().map(Hours).collect()
    }
}

/// The failures that tests find and those that wait for an overhaul act as two parts in series.
fn found_by_tests(tested: &ProofTested) -> PeriodicTest {
    let repair = tested.repair.map_or(f64::INFINITY, |repair| repair.0);
    let share = tested.coverage.map_or(1.0, |coverage| coverage.share);
    PeriodicTest::ideal(tested.rate.0 * share, repair, tested.interval.0, tested.first_test.0)
}

fn missed_by_tests(tested: &ProofTested) -> Option<PeriodicTest> {
    let coverage = tested.coverage?;
    let (rate, interval) = (tested.rate.0 * (1.0 - coverage.share), coverage.overhaul_interval.0);
    Some(PeriodicTest { rate, test_rate: rate, interval, first_test: interval, ..found_by_tests(tested) })
}

/// The cumulative hazard from the end of the burn-in, without subtracting two close numbers.
fn hazard_after(mode: &Weibull, burn_in: Hours, time: Hours) -> f64 {
    let age = burn_in.0 - mode.location.0;
    if time.0 == 0.0 {
        return 0.0;
    }
    let half_end = age / 2.0 + time.0 / 2.0;
    let share_after_burn_in = if age > 0.0 { -(-mode.shape * (time.0 / age).ln_1p()).exp_m1() } else { 1.0 };
    let whole = (2.0 * (half_end.max(0.0) / mode.scale.0)).powf(mode.shape);
    if whole.is_normal() || half_end <= 0.0 {
        return whole * share_after_burn_in;
    }
    // By logarithms, since a factor may leave the range of numbers where the product does not.
    let log_share =
        if share_after_burn_in > 0.0 { share_after_burn_in.ln() } else { mode.shape.ln() + time.0.ln() - age.ln() };
    (mode.shape * (half_end.ln() + LN_2 - mode.scale.0.ln()) + log_share).exp()
}
