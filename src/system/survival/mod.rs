//! The time to a top's first failure.
//!
//! Reliability is one minus unavailability only where a failed top stays failed. Elsewhere it comes from the events'
//! own first failures, or from the Markov chain with the failed states made absorbing, or is refused.

mod method;

use self::method::Method;
use super::safety::FunctionLife;
use super::{Error, Horizon, Snapshot, System, Timeline, Top, markov, unless_cancelled};
use crate::model::{Hours, Name, Rate};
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

/// A safety function's probability of a failure by each of the times.
type FunctionCurve = fn(&FunctionLife, &[f64], &Budget) -> Result<Vec<Probability>, Error>;

pub struct Survival<'a> {
    system: &'a System,
    top: &'a Top,
    method: Method,
}

/// A reliability that lasts for ever, because a fixed probability is drawn only once.
#[derive(Clone, Debug)]
pub struct Floor {
    pub reliability: Probability,
    /// The events with a fixed probability that hold the top up.
    pub events: Vec<Name>,
}

impl<'a> Survival<'a> {
    pub fn new(system: &'a System, top: &'a Top, budget: &Budget) -> Result<Self, Error> {
        Ok(Self { system, top, method: Method::choose(system, top, budget)? })
    }

    pub fn stays_failed(&self) -> bool {
        matches!(self.method, Method::StaysFailed)
    }

    /// The probability of a failure by each of the ascending `times`, in hours.
    pub fn unreliability(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        let timeline = self.timeline(budget)?;
        if times.is_empty() { Ok(Vec::new()) } else { self.read(timeline.as_ref(), times, budget) }
    }

    /// The top's events that have a fixed probability.
    pub fn drawn_once(&self) -> Vec<Name> {
        let drawn = self
            .system
            .support(&[self.top.formula])
            .into_iter()
            .filter(|&var| self.system.event(var).drawn_once().is_some());
        drawn.map(|var| self.system.event(var).name.clone()).collect()
    }

    /// None where the top is sure to be down once everything with a rate has failed, and where the logic has a `not`.
    pub fn floor(&self, budget: &Budget) -> Result<Option<Floor>, Error> {
        let formula = self.top.formula;
        let is_drawn = |&var: &Var| self.system.event(var).drawn_once().is_some();
        if !self.system.support(&[formula]).iter().any(is_drawn) || !self.system.graph().is_monotone(formula) {
            return Ok(None);
        }
        let worst = self.system.events().iter().map(|event| event.drawn_once().unwrap_or(Probability::ONE));
        let (worst, diagram) = (worst.collect::<Vec<_>>(), self.system.diagram(formula, budget)?);
        let reliability = !diagram.probability(&worst);
        let holds_up =
            diagram.conditionals(&worst).into_iter().filter(|event| is_drawn(&event.var) && event.birnbaum > 0.0);
        let events = holds_up.map(|event| self.system.event(event.var).name.clone()).collect();
        Ok((reliability.value() > 0.0).then_some(Floor { reliability, events }))
    }

    /// The integral of reliability over all time, on panels that grow geometrically so that heavy tails are followed.
    pub fn mean(&self, budget: &Budget) -> Result<Hours, Error> {
        if self.floor(budget)?.is_some() {
            return Ok(Hours(f64::INFINITY));
        }
        let by_chain = || markov::mean_time_to_failure(self.system, self.top, budget);
        let Some(timeline) = self.timeline(budget)? else { return by_chain() };
        let independent = timeline.dynamics.is_independent();
        if !independent && markov::implied_state_count(self.system, self.top) <= SMALL_CHAIN {
            match by_chain() {
                Err(Error::NotApplicable(_)) => {}
                mean => return mean,
            }
        }
        let smoothed =
            |times: &[f64]| self.read_timeline(&timeline, times, FunctionLife::smoothed_unreliability, budget);
        let (mut edges, mut at_least) = (vec![0.0], 0.0);
        let mut time = EARLIEST;
        loop {
            let survives = smoothed(&[time])?[0].complement();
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
        let corners = self.method.functions().iter().flat_map(|(_, life)| life.corners());
        edges.extend(corners.filter(|&corner| corner < time));
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let reliability = |times: &[f64]| -> Result<_, Error> {
            Ok(smoothed(times)?.into_iter().map(|failed| vec![failed.complement()]).collect())
        };
        Ok(Hours(integrate(&edges, budget, reliability)?[0]))
    }

    /// The last time at which reliability is still at least `reliability`.
    pub fn life_at(&self, reliability: f64, budget: &Budget) -> Result<Hours, Error> {
        // The search below would follow a chain for 1e300 hours to learn this.
        let lasts = |for_ever: Probability| for_ever.value() >= reliability * (1.0 - f64::EPSILON);
        if self.floor(budget)?.is_some_and(|floor| lasts(floor.reliability))
            || matches!(self.method, Method::Chain) && lasts(!markov::ever_fails(self.system, self.top, budget)?)
        {
            return Ok(Hours(f64::INFINITY));
        }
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
            Ok(failed.into_iter().map(Probability::cumulative_hazard).collect())
        };
        let slope = |((before, after), time): ((f64, f64), &f64)| {
            // What rounding leaves of a constant curve is no slope.
            let rise =
                if (after - before).abs() <= 8.0 * f64::EPSILON * before.min(after) { 0.0 } else { after - before };
            Some(rise / (2.0 * HALF_STEP * time)).filter(|slope| slope.is_finite()).map(|slope| Rate(slope.max(0.0)))
        };
        let slopes = around(1.0 - HALF_STEP)?.into_iter().zip(around(1.0 + HALF_STEP)?).zip(times).map(slope);
        let mut rates: Vec<_> = slopes.collect();
        if let ([first, ..], [0.0, ..]) = (&mut rates[..], times) {
            *first = unless_cancelled(self.hazard_at_start(budget))?.ok().flatten();
        }
        // A chart would magnify the rounding errors of a constant rate until they filled it.
        let mut last = Rate(0.0);
        for rate in rates.iter_mut().flatten() {
            if (rate.0 - last.0).abs() <= HALF_STEP * HALF_STEP * last.0 {
                *rate = last;
            }
            last = *rate;
        }
        Ok(rates)
    }

    /// At the start every failure is a first one. None where some event's own rate starts infinite, since the top's
    /// then depends on how fast that falls.
    fn hazard_at_start(&self, budget: &Budget) -> Result<Option<Rate>, Error> {
        let start = [Horizon::At(Hours(0.0))];
        let timeline = Timeline::new(self.method.system().unwrap_or(self.system), &[self.top.formula], budget)?;
        if timeline.dynamics.intensities(start[0], budget)?.iter().any(|(_, rate)| !rate.0.is_finite()) {
            return Ok(None);
        }
        let rate = timeline.intensity_at(&start, budget)?[0][0] / timeline.at(&start, budget)?[0][0].complement();
        Ok(rate.is_finite().then_some(Rate(rate)))
    }

    /// None where the chain is needed.
    fn timeline(&self, budget: &Budget) -> Result<Option<Timeline<'_>>, Error> {
        if matches!(self.method, Method::Chain) {
            return Ok(None);
        }
        Timeline::new(self.method.system().unwrap_or(self.system), &[self.top.formula], budget).map(Some)
    }

    fn read(&self, timeline: Option<&Timeline>, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        match timeline {
            Some(timeline) => self.read_timeline(timeline, times, FunctionLife::unreliability, budget),
            None => {
                let times: Vec<Hours> = times.iter().copied().map(Hours).collect();
                markov::unreliability_at(self.system, self.top, &times, budget)
            }
        }
    }

    /// Each safety function has the probability that `curve` gives, in place of its law's.
    fn read_timeline(
        &self,
        timeline: &Timeline,
        times: &[f64],
        curve: FunctionCurve,
        budget: &Budget,
    ) -> Result<Vec<Probability>, Error> {
        let (horizons, functions) = (Horizon::each(times), self.method.functions());
        if functions.is_empty() {
            return Ok(timeline.at(&horizons, budget)?.concat());
        }
        let curves = functions.iter().map(|(var, life)| Ok((*var, curve(life, times, budget)?.into_iter())));
        let mut curves = curves.collect::<Result<Vec<_>, Error>>()?;
        timeline.dynamics.read(&horizons, budget, |snapshot: &Snapshot| {
            let mut snapshot = snapshot.clone();
            for (var, curve) in &mut curves {
                snapshot.marginals[var.index()] = curve.next().expect("a curve has a point for each time");
            }
            Ok(timeline.probabilities(&snapshot)[0])
        })
    }
}
