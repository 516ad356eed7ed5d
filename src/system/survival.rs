//! The time to a top's first failure.
//!
//! Reliability is one minus unavailability only where a failed top stays failed. Elsewhere it comes from the Markov chain
//! with the failed states made absorbing, or is refused.

use super::{Error, Horizon, System, Timeline, Top, markov, unless_cancelled};
use crate::model::{Hours, Law, Rate};
use crate::solver::boolean::Var;
use crate::solver::{Budget, Probability, integrate};

/// In hours. A top that may still work at the latest is taken never to fail.
const EARLIEST: f64 = 1e-9;
const LATEST: f64 = 1e300;
const STRIDE: f64 = 4.0;
/// The share of a mean life that may be left in the tail.
const NEGLIGIBLE: f64 = 1e-14;
const PRECISION: f64 = 1e-12;
/// Up to this size a chain gives the mean life of standby systems more cheaply than an integral.
const SMALL_CHAIN: usize = 4096;

pub struct Survival<'a> {
    system: &'a System,
    top: &'a Top,
    method: Method,
}

enum Method {
    /// Nothing is repaired.
    StaysFailed,
    /// Whatever is repaired fails the top by itself, so no repair comes before the first failure.
    WithoutRepair(Box<System>),
    Chain,
}

impl<'a> Survival<'a> {
    pub fn new(system: &'a System, top: &'a Top, budget: &Budget) -> Result<Self, Error> {
        let (graph, vars) = (system.graph(), system.support(&[top.formula]));
        let law = |var: Var| system.event(var).law.as_ref();
        let recovers = |var: &Var| match law(*var) {
            None | Some(Law::Tested(_) | Law::Expression(_)) => true,
            Some(law) => law.repair_rate().is_some(),
        };
        let recovering: Vec<Var> = vars.iter().copied().filter(recovers).collect();
        let repairs_are_late = || {
            let mut evaluator = graph.evaluator(&[top.formula]);
            let mut each_fails_top = |events: &[Var]| {
                let failed = evaluator.run(|var| events.binary_search(&var).map_or(0, |lane| 1 << lane))[0];
                failed.trailing_ones() as usize >= events.len()
            };
            vars.iter().all(|&var| system.event(var).standby.is_none())
                && recovering.iter().all(|&var| !matches!(law(var), None | Some(Law::Expression(_))))
                && recovering.chunks(64).all(&mut each_fails_top)
        };
        let monotone = graph.is_monotone(top.formula);
        let method = if monotone && recovering.is_empty() {
            Method::StaysFailed
        } else if monotone && repairs_are_late() {
            Method::WithoutRepair(Box::new(without_repair(system, budget)?))
        } else {
            let has_no_rates =
                |var: &&Var| matches!(law(**var), Some(Law::Tested(_) | Law::Weibull { .. } | Law::Expression(_)));
            if let Some(&var) = vars.iter().find(has_no_rates) {
                return Err(Error::NotApplicable(format!(
                    "{} can recover, so its reliability is not 1 − unavailability and needs a Markov chain, but {} has no \
                     constant rates",
                    top.name,
                    system.event(var).name
                ).into()));
            }
            Method::Chain
        };
        Ok(Self { system, top, method })
    }

    pub fn stays_failed(&self) -> bool {
        matches!(self.method, Method::StaysFailed)
    }

    /// The probability of a failure by each of the ascending `times`, in hours.
    pub fn unreliability(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        self.read(self.timeline(budget)?.as_ref(), times, budget)
    }

    /// The integral of reliability over all time, on panels that grow geometrically so that heavy tails are followed.
    pub fn mean(&self, budget: &Budget) -> Result<Hours, Error> {
        let by_chain = || markov::mean_time_to_failure(self.system, self.top, budget);
        let Some(timeline) = self.timeline(budget)? else { return by_chain() };
        let independent = timeline.dynamics.is_independent();
        if !independent && markov::implied_state_count(self.system, self.top) <= SMALL_CHAIN {
            match by_chain() {
                Err(Error::NotApplicable(_)) => {}
                mean => return mean,
            }
        }
        let (mut edges, mut at_least) = (vec![0.0], 0.0);
        let mut time = EARLIEST;
        loop {
            let survives = self.read(Some(&timeline), &[time], budget)?[0].complement();
            at_least += survives * (time - edges[edges.len() - 1]);
            edges.push(time);
            // A chain cannot be followed to where its probabilities underflow.
            if survives == 0.0 || !independent && survives * time < NEGLIGIBLE * at_least {
                break;
            }
            time *= STRIDE;
            if time > LATEST {
                return Ok(Hours(f64::INFINITY));
            }
        }
        // Sharp wear-out right beside an edge would fall between the points of the rule, so panels shrink towards it.
        for instant in timeline.instants(Hours(time))? {
            let gaps = (1..=8).map(|step| instant / 16f64.powi(step));
            edges.extend(gaps.flat_map(|gap| [instant - gap, instant + gap]).chain([instant]));
        }
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let reliability = |times: &[f64]| -> Result<_, Error> {
            Ok(self.read(Some(&timeline), times, budget)?.into_iter().map(|failed| vec![failed.complement()]).collect())
        };
        Ok(Hours(integrate(&edges, budget, reliability)?[0]))
    }

    /// The last time at which reliability is still at least `reliability`.
    pub fn life_at(&self, reliability: f64, budget: &Budget) -> Result<Hours, Error> {
        let timeline = self.timeline(budget)?;
        let is_past = |time: f64| -> Result<bool, Error> {
            let failed = self.read(timeline.as_ref(), &[time], budget)?[0];
            Ok(if reliability > 0.5 { failed.value() > 1.0 - reliability } else { failed.complement() < reliability })
        };
        if is_past(0.0)? {
            return Ok(Hours(0.0));
        }
        let (mut early, mut late) = (0.0, 1.0);
        while !is_past(late)? {
            (early, late) = (late, late * STRIDE);
            if late > LATEST {
                return Ok(Hours(f64::INFINITY));
            }
        }
        while late - early > PRECISION * late && late > 1.0 / LATEST {
            let middle = if early == 0.0 { late / 1024.0 } else { early.midpoint(late) };
            *(if is_past(middle)? { &mut late } else { &mut early }) = middle;
        }
        Ok(Hours(early))
    }

    /// The slope of the cumulative hazard −ln R at each of the ascending `times`; None where nothing is left to fail.
    pub fn hazard(&self, times: &[f64], budget: &Budget) -> Result<Vec<Option<Rate>>, Error> {
        const HALF_STEP: f64 = 1e-4;
        let around = |factor: f64| -> Result<Vec<f64>, Error> {
            let failed = self.unreliability(&times.iter().map(|time| time * factor).collect::<Vec<_>>(), budget)?;
            let cumulative = |failed: Probability| match failed.value() {
                small @ ..0.5 => -(-small).ln_1p(),
                _ if failed.complement().is_normal() => -failed.complement().ln(),
                _ => f64::NAN,
            };
            Ok(failed.into_iter().map(cumulative).collect())
        };
        let slope = |((before, after), time): ((f64, f64), &f64)| {
            Some((after - before) / (2.0 * HALF_STEP * time))
                .filter(|slope| slope.is_finite())
                .map(|slope| Rate(slope.max(0.0)))
        };
        let slopes = around(1.0 - HALF_STEP)?.into_iter().zip(around(1.0 + HALF_STEP)?).zip(times).map(slope);
        let mut rates: Vec<_> = slopes.collect();
        if let ([first, ..], [0.0, ..]) = (&mut rates[..], times) {
            *first = unless_cancelled(self.hazard_at_start(budget))?.ok().flatten();
        }
        Ok(rates)
    }

    /// At the start every failure is a first one. None where some event's own rate starts infinite, since the top's
    /// then depends on how fast that falls.
    fn hazard_at_start(&self, budget: &Budget) -> Result<Option<Rate>, Error> {
        let start = [Horizon::At(Hours(0.0))];
        let timeline = Timeline::new(self.system, &[self.top.formula], budget)?;
        if timeline.dynamics.intensities(start[0], budget)?.iter().any(|(_, rate)| !rate.0.is_finite()) {
            return Ok(None);
        }
        let rate = timeline.intensity_at(&start, budget)?[0][0] / timeline.at(&start, budget)?[0][0].complement();
        Ok(rate.is_finite().then_some(Rate(rate)))
    }

    /// None where the chain is needed.
    fn timeline(&self, budget: &Budget) -> Result<Option<Timeline<'_>>, Error> {
        let system = match &self.method {
            Method::StaysFailed => self.system,
            Method::WithoutRepair(system) => system,
            Method::Chain => return Ok(None),
        };
        Timeline::new(system, &[self.top.formula], budget).map(Some)
    }

    fn read(&self, timeline: Option<&Timeline>, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        let times: Vec<Hours> = times.iter().copied().map(Hours).collect();
        match timeline {
            Some(timeline) => {
                Ok(timeline.at(&times.into_iter().map(Horizon::At).collect::<Vec<_>>(), budget)?.concat())
            }
            None => markov::unreliability_at(self.system, self.top, &times, budget),
        }
    }
}

fn without_repair(system: &System, budget: &Budget) -> Result<System, Error> {
    let mut model = (**system.model()).clone();
    model.repair = None;
    for component in &mut model.components {
        match &mut component.law {
            Law::Exponential { repair, .. } | Law::Weibull { repair, .. } => *repair = None,
            Law::Tested(tested) => component.law = Law::Exponential { rate: tested.rate, repair: None },
            Law::Unknown | Law::Fixed(_) | Law::Expression(_) => {}
        }
    }
    system.revalued(model, budget)
}
