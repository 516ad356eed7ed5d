//! The probability of being failed, and the intensity of failing, under each law.

use super::{Error, Horizon, Remedy, erlang, weibull};
use crate::model::{Hours, Law, Name, ProofTested, Rate, TimeFunction};
use crate::solver::{Probability, Sawtooth};

/// What a law lacks for the question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lack {
    Data,
    ExactMethod,
    LongRun,
    ValidProbability,
    FailureRate,
    State,
}

impl Lack {
    /// The error for the event that has this law.
    pub fn of(self, event: &Name) -> Error {
        Error::NotApplicable(match self {
            Self::Data => return Error::NoData(vec![event.clone()]),
            Self::ExactMethod => Remedy::Simulate.because(format!(
                "{event} wears out and is repaired, and its renewals cannot be followed closely enough"
            )),
            Self::LongRun => {
                Remedy::GiveMissionTime.because(format!("{event} has no long-run value, only one at a mission_time"))
            }
            Self::ValidProbability => {
                format!("{event} has a probability that leaves the range 0 to 1 during the mission").into()
            }
            Self::State => format!("{event} is an initiator, which has a frequency and no state").into(),
            Self::FailureRate => format!("{event} is given as a probability over time, with no failure rate").into(),
        })
    }
}

impl Law {
    /// A repaired Weibull at a time needs its renewal equation, which [`super::Dynamics`] solves.
    pub fn at(&self, horizon: Horizon) -> Result<Probability, Lack> {
        match (self, horizon) {
            (Self::Unknown, _) => Err(Lack::Data),
            (Self::Initiator(_), _) => Err(Lack::State),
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
            (Self::Weibull { modes, burn_in, repair: Some(repair) }, Horizon::LongRun) => {
                let life_in_repairs = weibull::mean_life(modes, *burn_in).ok_or(Lack::ExactMethod)?.0 * repair.0;
                Ok(Probability::with_complement(1.0 / (1.0 + life_in_repairs), 1.0 / (1.0 + 1.0 / life_in_repairs)))
            }
            (Self::Weibull { repair: Some(_), .. }, _) => Err(Lack::ExactMethod),
            (_, Horizon::LongRun) => Err(Lack::LongRun),
            (Self::Exponential { rate, .. }, Horizon::At(time)) => Ok(Probability::from_hazard(rate.0 * time.0)),
            (Self::Erlang(life), Horizon::At(time)) => Ok(erlang::failed(*life, time)),
            (Self::Tested(tested), Horizon::At(time)) => Ok(TestedPart::new(tested).at(time)),
            (Self::Weibull { modes, burn_in, .. }, Horizon::At(time)) => {
                Ok(Probability::from_hazard(weibull::cumulative_hazard(modes, *burn_in, time)))
            }
            (Self::Expression(function), Horizon::At(time)) => match function.at(time) {
                value if (0.0..=1.0 + 1e-12).contains(&value) => Ok(Probability::new(value)),
                _ => Err(Lack::ValidProbability),
            },
        }
    }

    /// Failures per hour, not conditioned on working. `failed` is the law's value at the horizon.
    pub fn intensity(&self, horizon: Horizon, failed: Probability) -> Result<Rate, Lack> {
        let hazard = match (self, horizon) {
            (Self::Expression(_), _) => return Err(Lack::FailureRate),
            (Self::Initiator(_), _) => return Err(Lack::State),
            (Self::Exponential { rate, .. } | Self::Tested(ProofTested { rate, .. }), _) => *rate,
            (Self::Erlang(life), _) => {
                return Ok(horizon.hours().map_or(Rate(0.0), |time| erlang::density(*life, Hours(time))));
            }
            (Self::Weibull { modes, burn_in, .. }, Horizon::At(time)) => weibull::hazard(modes, *burn_in, time),
            // In the long run it fails as often as it is repaired.
            (Self::Weibull { .. }, Horizon::LongRun) => return self.restoration(horizon, failed),
            (Self::Unknown | Self::Fixed(_), _) => Rate(0.0),
        };
        let working = failed.complement();
        Ok(Rate(if working == 0.0 { 0.0 } else { hazard.0 * working }))
    }

    /// Repairs that end per hour, not conditioned on being failed. `failed` is the law's value at the horizon. A part
    /// that a test renews at once has none.
    pub fn restoration(&self, horizon: Horizon, failed: Probability) -> Result<Rate, Lack> {
        let share = match (self, horizon) {
            (Self::Expression(_), _) => return Err(Lack::FailureRate),
            (Self::Initiator(_), _) => return Err(Lack::State),

            (Self::Tested(_), Horizon::LongRun) => return Err(Lack::LongRun),
            (Self::Tested(tested), Horizon::At(time)) => TestedPart::new(tested).one_repair_from_working(time),
            (Self::Unknown | Self::Fixed(_) | Self::Exponential { .. } | Self::Erlang(_) | Self::Weibull { .. }, _) => {
                failed.value()
            }
        };
        Ok(Rate(share * self.repair_rate().unwrap_or_default().0))
    }

    /// The instants before `end` where the curve jumps or bends, at most `limit` for each cause.
    pub fn instants(&self, end: Hours, limit: usize) -> Vec<f64> {
        match self {
            Self::Unknown | Self::Initiator(_) | Self::Fixed(_) | Self::Exponential { .. } | Self::Erlang(_) => {
                Vec::new()
            }
            Self::Tested(tested) => {
                TestedPart::new(tested).halves().flat_map(|half| half.instants(end.0, limit)).collect()
            }
            Self::Weibull { modes, burn_in, .. } => weibull::bends(modes, *burn_in).collect(),
            Self::Expression(function) => function.instants(end, limit).into_iter().map(|time| time.0).collect(),
        }
    }

    /// Whether a failure lasts for good.
    pub fn stays_failed(&self) -> bool {
        match self {
            Self::Unknown | Self::Fixed(_) | Self::Erlang(_) => true,
            Self::Exponential { repair, .. } | Self::Weibull { repair, .. } => repair.is_none(),
            Self::Tested(_) | Self::Expression(_) | Self::Initiator(_) => false,
        }
    }

    /// The fastest rate at which the curve moves; infinite where that is not known.
    pub fn pace(&self) -> Rate {
        match self {
            Self::Unknown | Self::Initiator(_) | Self::Fixed(_) => Rate(0.0),
            Self::Exponential { rate, repair } | Self::Tested(ProofTested { rate, repair, .. }) => {
                Rate(rate.0 + repair.unwrap_or_default().0)
            }
            Self::Erlang(life) => life.rate,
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
pub struct TestedPart {
    found: Sawtooth,
    missed: Option<Sawtooth>,
}

impl TestedPart {
    pub fn new(tested: &ProofTested) -> Self {
        let repair = tested.repair.map_or(f64::INFINITY, |repair| repair.0);
        let share = tested.coverage.map_or(1.0, |coverage| coverage.share);
        let staggered = tested.staggered.iter().map(|first| first.0).collect();
        let missed =
            |overhaul: Hours| Sawtooth::new(tested.rate.0 * (1.0 - share), repair, overhaul.0, overhaul.0, Vec::new());
        Self {
            found: Sawtooth::new(tested.rate.0 * share, repair, tested.interval.0, tested.first_test.0, staggered),
            missed: tested.coverage.map(|coverage| missed(coverage.overhaul_interval)),
        }
    }

    pub fn at(&mut self, time: Hours) -> Probability {
        let found = self.found.at(time.0);
        self.missed.as_mut().map_or(found, |missed| found.or(missed.at(time.0)))
    }

    pub fn halves(&mut self) -> impl Iterator<Item = &mut Sawtooth> {
        std::iter::once(&mut self.found).chain(&mut self.missed)
    }

    /// The probability that one half is under repair and the other works.
    fn one_repair_from_working(&mut self, Hours(time): Hours) -> f64 {
        let Some(missed) = &mut self.missed else { return self.found.in_repair(time) };
        self.found.in_repair(time) * missed.at(time).complement()
            + missed.in_repair(time) * self.found.at(time).complement()
    }
}
