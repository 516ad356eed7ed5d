//! The time to a top's first failure.
//!
//! A top that fails with the first of some independent stages has the product of their reliabilities. That of a stage is
//! one minus its unavailability only where it stays failed. Elsewhere it comes from the events' own first failures, or
//! from a Markov chain with the failed states made absorbing, or is refused.

mod bounds;
mod method;
mod modules;
mod stage;

use self::modules::ModuleEnds;

use self::stage::Stage;
use super::markov::Outline;
use super::ordered::Ends;
use super::{Error, System, Top, unless_cancelled};
use crate::model::{Hours, Name, Rate};
use crate::solver::boolean::Var;
use crate::solver::{Budget, Probability, integrate};

/// In hours. A top that may still work at the latest is taken never to fail.
const EARLIEST: f64 = 1e-9;
const LATEST: f64 = 1e300;
const STRIDE: f64 = 4.0;
/// The share of a mean life that may be left in the tail.
const NEGLIGIBLE: f64 = 1e-14;
/// Below this reliability, the repairs after a test add too little to a mean life to need panels of their own.
const WORTH_GRADING: f64 = 1e-3;
/// The tail is where about this share of a mean life is left.
const TAIL: f64 = 1e-6;
const PRECISION: f64 = 1e-12;

/// Where a stage is only bounded, it is read at one end of its bounds, and only [`bounds`] hands out figures.
pub struct Survival<'a> {
    system: &'a System,
    top: &'a Top,
    stages: Vec<Stage<'a>>,
    /// Given in place of the stages, where a dynamic module has no single distribution.
    ends: Option<ModuleEnds>,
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
        let ends = if system.graph().is_monotone(top.formula) { Ends::of(system, top.formula, budget)? } else { None };
        let ends = ends.map(|ends| ModuleEnds { top: Top { formula: ends.formula, ..top.clone() }, ends });
        let stages = if ends.is_some() { Vec::new() } else { Stage::all_of(system, top, budget)? };
        Ok(Self { system, top, stages, ends })
    }

    pub fn stays_failed(&self) -> bool {
        method::stays_failed(self.system, self.top.formula)
    }

    /// The probability of a failure by each of the ascending `times`, in hours.
    pub(super) fn unreliability(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Error> {
        self.of_any(times.len(), |stage| stage.unreliability(times, budget))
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
    pub(super) fn mean(&self, budget: &Budget) -> Result<Hours, Error> {
        if self.floor(budget)?.is_some() {
            return Ok(Hours(f64::INFINITY));
        }
        if let [stage] = &self.stages[..]
            && let Some(mean) = stage.mean_by_chain(budget)?
        {
            return Ok(mean);
        }
        let Some(outline) = self.outline(budget)? else { return Ok(Hours(f64::INFINITY)) };
        let edges = self.edges(&outline);
        let reliability = |times: &[f64]| -> Result<_, Error> {
            let failed = self.of_any(times.len(), |stage| stage.smoothed_unreliability(times, &outline, budget))?;
            Ok(failed.into_iter().map(|failed| vec![failed.complement()]).collect())
        };
        Ok(Hours(integrate(&edges, budget, reliability)?[0]))
    }

    /// Where to split the integral of the reliability.
    fn edges(&self, outline: &Outline) -> Vec<f64> {
        let is_same = |earlier: f64, later: f64| later - earlier <= later * PRECISION;
        let mut tests: Vec<_> = self.stages.iter().flat_map(|stage| stage.tests(outline)).collect();
        // In the tail, the integral finds for itself the few corners that matter.
        let area = outline.least_area();
        tests.retain(|test| test.time < area || outline.reliability_after(test.time) * test.time > TAIL * area);
        tests.sort_by(|left, right| left.time.total_cmp(&right.time));
        let mut edges: Vec<f64> = outline.0.iter().map(|point| point.0).collect();
        edges.extend(self.stages.iter().flat_map(Stage::bends).filter(|&bend| 0.0 < bend && bend < outline.end()));
        let mut instants = tests.chunk_by(|earlier, later| is_same(earlier.time, later.time)).peekable();
        while let Some(together) = instants.next() {
            let time = together[0].time;
            edges.push(time);
            // The repairs after a test would fall between the points of the rule.
            if together.iter().any(|test| test.repairs_follow) && outline.reliability_after(time) > WORTH_GRADING {
                let gap = instants.peek().map_or(outline.end().min(2.0 * time), |next| next[0].time) - time;
                edges.extend([time + gap / 64.0, time + gap / 8.0]);
            }
        }
        edges.sort_by(f64::total_cmp);
        edges.dedup_by(|later, earlier| is_same(*earlier, *later));
        edges
    }

    /// None if the top may never fail.
    fn outline(&self, budget: &Budget) -> Result<Option<Outline>, Error> {
        if self.lasting(budget)? > 0.0 {
            return Ok(None);
        }
        let follows_to_zero = self.stages.iter().all(Stage::is_cheap_at_any_time);
        let (mut outline, mut time) = (Outline(vec![(0.0, self.unreliability(&[0.0], budget)?[0])]), EARLIEST);
        loop {
            let failed = self.unreliability(&[time], budget)?[0];
            outline.0.push((time, failed));
            // A large chain cannot be followed to where its probabilities underflow.
            let left = failed.complement() * time;
            if left == 0.0 || !follows_to_zero && left < NEGLIGIBLE * outline.least_area() {
                break;
            }
            time *= STRIDE;
            if time > LATEST {
                return Ok(None);
            }
        }
        let negligible = NEGLIGIBLE * outline.least_area();
        while matches!(outline.0[..], [_, .., (_, before), (end, _)] if before.complement() * end < negligible) {
            outline.0.pop();
        }
        Ok(Some(outline))
    }

    /// The reliability that lasts for ever is at least this. It spares a search that would end only at 1e300 hours.
    fn lasting(&self, budget: &Budget) -> Result<f64, Error> {
        let mut lasting = 1.0;
        for stage in &self.stages {
            lasting *= stage.ever_fails(budget)?.complement();
            if lasting == 0.0 {
                break;
            }
        }
        Ok(lasting)
    }

    /// The last time at which reliability is still at least `reliability`.
    pub(super) fn life_at(&self, reliability: f64, budget: &Budget) -> Result<Hours, Error> {
        let lasts = |for_ever: f64| for_ever >= reliability * (1.0 - f64::EPSILON);
        if self.floor(budget)?.is_some_and(|floor| lasts(floor.reliability.value())) || lasts(self.lasting(budget)?) {
            return Ok(Hours(f64::INFINITY));
        }
        let is_past = |time: f64| -> Result<bool, Error> {
            let failed = self.unreliability(&[time], budget)?[0];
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
        self.exactly(budget, |life, budget| life.slopes(times, HALF_STEP, budget))
    }

    fn slopes(&self, times: &[f64], half_step: f64, budget: &Budget) -> Result<Vec<Option<Rate>>, Error> {
        let around = |factor: f64| -> Result<Vec<f64>, Error> {
            let failed = self.unreliability(&times.iter().map(|time| time * factor).collect::<Vec<_>>(), budget)?;
            Ok(failed.into_iter().map(Probability::cumulative_hazard).collect())
        };
        let slope = |((before, after), time): ((f64, f64), &f64)| {
            // What rounding leaves of a constant curve is no slope.
            let rise =
                if (after - before).abs() <= 8.0 * f64::EPSILON * before.min(after) { 0.0 } else { after - before };
            Some(rise / (2.0 * half_step * time)).filter(|slope| slope.is_finite()).map(|slope| Rate(slope.max(0.0)))
        };
        let slopes = around(1.0 - half_step)?.into_iter().zip(around(1.0 + half_step)?).zip(times).map(slope);
        let mut rates: Vec<_> = slopes.collect();
        if let ([first, ..], [0.0, ..]) = (&mut rates[..], times) {
            *first = unless_cancelled(self.hazard_at_start(budget))?.ok().flatten();
        }
        // A chart would magnify the rounding errors of a constant rate until they filled it.
        let mut last = Rate(0.0);
        for rate in rates.iter_mut().flatten() {
            if (rate.0 - last.0).abs() <= half_step * half_step * last.0 {
                *rate = last;
            }
            last = *rate;
        }
        Ok(rates)
    }

    fn hazard_at_start(&self, budget: &Budget) -> Result<Option<Rate>, Error> {
        let each = self.stages.iter().map(|stage| Ok(stage.hazard_at_start(budget)?.map(|rate| rate.0)));
        Ok(each.sum::<Result<Option<f64>, Error>>()?.map(Rate))
    }

    /// The probability of a failure at each of so many `points`, from a `curve` of each stage.
    fn of_any(
        &self,
        points: usize,
        curve: impl Fn(&Stage) -> Result<Vec<Probability>, Error>,
    ) -> Result<Vec<Probability>, Error> {
        Probability::any_of(points, self.stages.iter().map(curve))
    }
}
