//! Renewal at a planned age, or at a failure if that comes first.

mod question;
mod report;

use std::sync::Arc;

use crate::model::{CostRate, Hours, Law, Model, Name, Probability, Replacement, TimeUnit, Weibull};
use crate::solver::{Budget, bisect, integrate, spaced, try_bisect};
use crate::system::{Error, weibull};

pub use question::ANALYSIS;

/// The best age is looked for between these cumulative hazards. Beyond the last, nothing is left to save.
const HAZARDS: [f64; 2] = [1e-30, 36.0];
const SCAN_STEPS: usize = 600;
const CURVE_STEPS: usize = 80;
/// A smaller share of the cost is rounding.
const LEAST_SAVING: f64 = 1e-10;

#[derive(Clone, Debug)]
pub struct ReplacementResult {
    pub study: Replacement,
    pub component: Name,
    pub currency: Arc<str>,
    pub per: TimeUnit,
    /// Infinite where a planned renewal never pays.
    pub best_age: Hours,
    pub cost_rate: CostRate,
    pub run_to_failure: CostRate,
    /// That a unit fails before the best age.
    pub fails_first: Probability,
    pub curve: Vec<(Hours, CostRate)>,
}

struct Policy<'a> {
    modes: &'a [Weibull],
    burn_in: Hours,
    study: &'a Replacement,
    budget: &'a Budget,
}

impl Policy<'_> {
    fn failed_by(&self, age: f64) -> Probability {
        Probability::from_hazard(weibull::cumulative_hazard(self.modes, self.burn_in, Hours(age)))
    }

    /// The mean time in service between two ages.
    fn service(&self, from: f64, to: f64) -> Result<f64, Error> {
        let mut edges: Vec<f64> =
            weibull::bends(self.modes, self.burn_in).filter(|&bend| from < bend && bend < to).collect();
        edges.extend([from, to]);
        edges.sort_by(f64::total_cmp);
        let survives =
            |ages: &[f64]| Ok::<_, Error>(ages.iter().map(|&age| vec![self.failed_by(age).complement()]).collect());
        Ok(integrate(&edges, self.budget, survives)?[0])
    }

    /// The cost of a cycle over its length.
    fn cost_rate(&self, age: f64, service: f64) -> f64 {
        let failed = self.failed_by(age);
        (self.study.planned_cost.0 * failed.complement() + self.study.failure_cost.0 * failed.value()) / service
    }

    /// It pays to go on while the next hour's failures add less than an hour costs on average.
    fn is_overdue(&self, age: f64, service: f64) -> bool {
        let extra = self.study.failure_cost.0 - self.study.planned_cost.0;
        extra * weibull::hazard(self.modes, self.burn_in, Hours(age)).0 > self.cost_rate(age, service)
    }

    fn age_at(&self, hazard: f64) -> f64 {
        let is_past = |log: f64| weibull::cumulative_hazard(self.modes, self.burn_in, Hours(log.exp())) >= hazard;
        bisect(-700.0, 700.0, |log| !is_past(log)).low.exp()
    }

    /// Each age at which the cost has a local minimum, with that cost. A bathtub may have several.
    fn minima(&self) -> Result<Vec<(f64, f64)>, Error> {
        let [first, last] = HAZARDS.map(|hazard| self.age_at(hazard));
        let bends = weibull::bends(self.modes, self.burn_in).filter(|&bend| first < bend && bend < last);
        let mut ages: Vec<f64> = spaced(first, last, SCAN_STEPS, true).chain(bends).collect();
        ages.sort_by(f64::total_cmp);
        let (mut minima, mut from, mut service, mut was_overdue) = (Vec::new(), 0.0, 0.0, false);
        for to in ages {
            let until = |age: f64| Ok::<_, Error>(service + self.service(from, age)?);
            let next = until(to)?;
            let is_overdue = self.is_overdue(to, next);
            if is_overdue && !was_overdue {
                let age = try_bisect(from, to, |age| until(age).map(|service| !self.is_overdue(age, service)))?.low;
                minima.push((age, self.cost_rate(age, until(age)?)));
            }
            (from, service, was_overdue) = (to, next, is_overdue);
        }
        Ok(minima)
    }
}

pub fn replacement(model: &Model, study: &Replacement, budget: &Budget) -> Result<ReplacementResult, Error> {
    let component = &model.components[study.of];
    let refuse = |why: &str| Err(Error::NotApplicable(format!("{} {why}", component.entry.name).into()));
    let constant;
    let (modes, burn_in) = match &component.law {
        _ if component.forced.is_some() => return refuse("is held in one state by the what-if, so it has no life"),
        Law::Weibull { modes, burn_in, .. } => (&modes[..], *burn_in),
        Law::Exponential { rate, .. } if rate.0 == 0.0 => return refuse("never fails"),
        Law::Exponential { rate, .. } => {
            constant = [Weibull { shape: 1.0, scale: Hours(1.0 / rate.0), location: Hours(0.0) }];
            (&constant[..], Hours(0.0))
        }
        Law::Unknown => return Err(Error::NoData(vec![component.entry.name.clone()])),
        Law::Tested(_) => return refuse("is proof-tested, so it is not renewed when it fails"),
        Law::Erlang(_) => return refuse("has a life in phases, and a replacement takes a weibull or a constant rate"),
        Law::Fixed(_) | Law::Expression(_) | Law::Initiator(_) => {
            return refuse("has no life law, which takes a weibull or a failure_rate");
        }
    };
    let policy = Policy { modes, burn_in, study, budget };
    let life = weibull::mean_life(modes, burn_in).ok_or(Error::NotConverged("the mean life"))?;
    let run_to_failure = study.failure_cost.0 / life.0;
    let paying = policy.minima()?.into_iter().filter(|(_, cost)| *cost < run_to_failure * (1.0 - LEAST_SAVING));
    let (best_age, cost_rate) =
        paying.min_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or((f64::INFINITY, run_to_failure));
    let middle = if best_age.is_finite() { best_age } else { life.0 };
    let point = |age: f64| Ok((Hours(age), CostRate(policy.cost_rate(age, policy.service(0.0, age)?))));
    let cost = model.cost.as_ref();
    Ok(ReplacementResult {
        study: study.clone(),
        component: component.entry.name.clone(),
        currency: cost.map(|cost| cost.currency.clone()).unwrap_or_default(),
        per: cost.map_or(TimeUnit::DAY, |cost| cost.per),
        best_age: Hours(best_age),
        cost_rate: CostRate(cost_rate),
        run_to_failure: CostRate(run_to_failure),
        fails_first: if best_age.is_finite() { policy.failed_by(best_age) } else { Probability::ONE },
        curve: spaced(middle / 4.0, middle * 4.0, CURVE_STEPS, false).map(point).collect::<Result<_, Error>>()?,
    })
}
