//! The probabilities of formulas in a plant of any size: exact where a method allows, and else in guaranteed bounds.

use super::ordered::{Ends, no_rate_between_ends};
use super::plant::{Effort, Found, Method, Plant, When, between, has_families, patiently, spanning};
use super::{Dynamics, Error, Horizon, Snapshot, System, Timeline};
use crate::model::Hours;
use crate::solver::boolean::{Formula, Var};
use crate::solver::markov::ProductChain;
use crate::solver::{Budget, Estimate, Interval, Probability};

/// The whole chain of up to this many events is solved before anything else is tried.
pub(super) const QUICK_CHAIN: usize = 16;
/// The whole chain of more events than this takes many seconds.
const SLOW_CHAIN: usize = 20;
/// Bounds this close are not worth a slow chain.
pub(super) const CLOSE: f64 = 1e-6;
/// Of more formulas than this, none is also solved with unlimited crews.
const MOST_UNCREWED: usize = 500;

/// Marks a system whose slow chain has been solved, so that more figures from it cost little.
struct Solved;

#[derive(Clone, Copy)]
pub struct Outlook<'a> {
    system: &'a System,
    formulas: &'a [Formula],
    effort: Effort,
    leading: usize,
}

impl<'a> Outlook<'a> {
    pub fn new(system: &'a System, formulas: &'a [Formula], effort: Effort) -> Self {
        Self { system, formulas, effort, leading: formulas.len() }
    }

    /// Only so many of the first formulas decide how far bounds are narrowed.
    pub fn led_by(self, leading: usize) -> Self {
        Self { leading, ..self }
    }

    /// Each formula's probability at the end of the mission, or in the long run.
    pub fn now(self, budget: &Budget) -> Result<Found<Vec<Estimate>>, Error> {
        let time = self.system.horizon().hours();
        Ok(self.probabilities(When::at(&time), budget)?.map(|mut times| times.remove(0)))
    }

    /// For each of the ascending `times`, in hours, each formula's probability.
    pub fn at(self, times: &[f64], budget: &Budget) -> Result<Found<Vec<Vec<Estimate>>>, Error> {
        self.probabilities(When::At(times), budget)
    }

    /// Each formula's mean probability from 0 to a time, or in the long run.
    pub fn mean(self, until: Horizon, budget: &Budget) -> Result<Found<Vec<Estimate>>, Error> {
        Ok(self.probabilities(When::mean_until(&until.hours()), budget)?.map(|mut times| times.remove(0)))
    }

    /// How often per hour each formula turns true, at a time or in the long run.
    pub fn intensity(self, horizon: Horizon, budget: &Budget) -> Result<Found<Vec<Interval>>, Error> {
        let whole = |timeline: &Timeline, budget: &Budget| Ok(timeline.intensity_at(&[horizon], budget)?.remove(0));
        self.intensities(When::at(&horizon.hours()), budget, whole)
    }

    /// The mean of that from 0 to a time, or in the long run.
    pub fn mean_intensity(self, until: Horizon, budget: &Budget) -> Result<Found<Vec<Interval>>, Error> {
        self.intensities(When::mean_until(&until.hours()), budget, |timeline, budget| {
            Ok(timeline.mean_intensity(until, budget)?.into_iter().map(|rate| rate.0).collect())
        })
    }

    /// How often the first formula is expected to turn true by each of the ascending `times`, from the likeliest states.
    pub fn failures_from_likeliest(self, times: &[f64], budget: &Budget) -> Result<Vec<Interval>, Error> {
        let plant = Plant::new(self.system, self.formulas, budget)?;
        let means = plant.intensities(When::MeanUntil(times), self.effort, budget)?.figures;
        Ok(means.iter().zip(times).map(|(means, &time)| means[0].times(time)).collect())
    }

    /// Reads formulas that each single out a few units. Where units are alike, one formula at a time leaves most of them
    /// in their families.
    pub fn each<T>(
        self,
        budget: &Budget,
        read: impl Fn(Outlook) -> Result<Found<Vec<T>>, Error>,
    ) -> Result<Vec<T>, Error> {
        let is_apart = self.is_large() && has_families(self.system, &self.support(), budget)?;
        let batches = self.formulas.chunks(if is_apart { 1 } else { usize::MAX });
        let mut figures = Vec::with_capacity(self.formulas.len());
        for formulas in batches {
            figures.extend(read(Outlook::new(self.system, formulas, self.effort))?.figures);
        }
        Ok(figures)
    }

    /// The events whose curves may jump or bend. Those of a large chain are smooth, and are not among them.
    pub fn dynamics(self, budget: &Budget) -> Result<Dynamics<'a>, Error> {
        match self.is_large() {
            true => Ok(Plant::new(self.system, self.formulas, budget)?.others),
            false => Dynamics::new(self.system, &self.support(), budget),
        }
    }

    /// Whether crews or standby tie more events together than a whole chain is quick for.
    pub fn is_large(self) -> bool {
        self.system.largest_group(&self.support()) > QUICK_CHAIN
    }

    /// For an analysis with two ways of its own. The whole chain comes first wherever it is likely to be solved in time.
    pub fn whole_or_likeliest<T>(
        self,
        budget: &Budget,
        whole: impl FnOnce(&Budget) -> Result<T, Error>,
        likeliest: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        match self.system.largest_group(&self.support()) {
            size if size <= QUICK_CHAIN => whole(budget),
            size if is_at_hand(self.system, size, budget) => {
                match whole(&budget.before_fallback().until_first_answer()) {
                    Err(error) if error.is_a_limit() && !error.is_fatal() => likeliest(),
                    answer => answer,
                }
            }
            _ => likeliest(),
        }
    }

    fn support(self) -> Vec<Var> {
        self.system.support(self.formulas)
    }

    fn probabilities(self, when: When, budget: &Budget) -> Result<Found<Vec<Vec<Estimate>>>, Error> {
        if Ends::are_needed(self.system, self.formulas, budget)? {
            return self.one_by_one(when, budget);
        }
        let exact = |times: Vec<Vec<Probability>>| {
            times.into_iter().map(|each| each.into_iter().map(Estimate::Exact).collect()).collect()
        };
        let gap =
            |times: &Vec<Vec<Estimate>>| times.iter().flatten().map(|estimate| estimate.gap()).fold(0.0, f64::max);
        let likeliest = |plant: &Plant| {
            let mut found = plant.probabilities(when, self.effort, self.leading, budget)?;
            if gap(&found.figures) > 0.0 {
                self.raise_to_unlimited_crews(plant, when, &mut found.figures, budget)?;
            }
            Ok(found)
        };
        self.solve(budget, |timeline, budget| read(timeline, when, budget).map(exact), likeliest, gap)
    }

    /// Each formula by itself, which sees fewer events of a module than all do, and at both ends where it must be.
    fn one_by_one(self, when: When, budget: &Budget) -> Result<Found<Vec<Vec<Estimate>>>, Error> {
        let mut all = Found { figures: Vec::new(), method: Method::Modules };
        for &formula in self.formulas {
            let read = |system: &System, formula| {
                Ok::<_, Error>(
                    Outlook::new(system, &[formula], self.effort).probabilities(when, budget)?.figures.concat(),
                )
            };
            let mut figures;
            match Ends::of(self.system, formula, budget)? {
                None => figures = read(self.system, formula)?,
                Some(Ends { formula, least, most, method }) => {
                    figures = read(&least, formula)?;
                    if let Some(most) = most {
                        figures
                            .iter_mut()
                            .zip(read(&most, formula)?)
                            .for_each(|(least, most)| *least = spanning(*least, most));
                        all.method = method;
                    }
                }
            }
            all.figures.resize(figures.len(), Vec::new());
            all.figures.iter_mut().zip(figures).for_each(|(each, figure)| each.push(figure));
        }
        Ok(all)
    }

    fn intensities(
        self,
        when: When,
        budget: &Budget,
        whole: impl Fn(&Timeline, &Budget) -> Result<Vec<f64>, Error>,
    ) -> Result<Found<Vec<Interval>>, Error> {
        if let [formula] = *self.formulas
            && let Some(ends) = Ends::of(self.system, formula, budget)?
        {
            // What is never repaired stops failing in the long run, in whatever order.
            let has_stopped =
                matches!(when, When::LongRun) && !self.support().iter().any(|&var| self.system.event(var).recovers());
            if ends.most.is_some() && !has_stopped {
                return Err(no_rate_between_ends());
            }
            return Outlook::new(&ends.least, &[ends.formula], self.effort).intensities(when, budget, whole);
        }
        self.solve(
            budget,
            |timeline, budget| Ok(whole(timeline, budget)?.into_iter().map(Interval::exact).collect()),
            |plant| Ok(plant.intensities(when, self.effort, budget)?.map(|mut times| times.remove(0))),
            |intensities: &Vec<Interval>| intensities.iter().map(|intensity| intensity.gap()).fold(0.0, f64::max),
        )
    }

    /// The likeliest states of a large chain often give exact figures far sooner than all of them do.
    fn solve<T>(
        self,
        budget: &Budget,
        whole: impl Fn(&Timeline, &Budget) -> Result<T, Error>,
        likeliest: impl Fn(&Plant) -> Result<Found<T>, Error>,
        gap: impl Fn(&T) -> f64,
    ) -> Result<Found<T>, Error> {
        let size = self.system.largest_group(&self.support());
        let method = match size {
            _ if self.system.has_modules(self.formulas) => Method::Modules,
            0 => Method::DecisionDiagram,
            _ => Method::WholeChain,
        };
        let whole = |budget: &Budget| {
            Ok(Found { figures: whole(&Timeline::new(self.system, self.formulas, budget)?, budget)?, method })
        };
        if size <= QUICK_CHAIN {
            return whole(budget);
        }
        let share = budget.before_fallback().until_first_answer();
        if has_whole_chain(self.system, size) {
            match patiently(self.system, "whole", &share, || whole(&share)) {
                Err(error) if !error.is_fatal() => {}
                exact => return exact,
            }
        }
        let plant = Plant::new(self.system, self.formulas, budget);
        // Beside other events that change, a mean follows the whole chain many times over.
        let is_followed =
            self.system.horizon() != Horizon::LongRun && plant.as_ref().is_ok_and(|plant| !plant.others.is_constant());
        let is_enough = |gap: f64| !is_worth_building(size, gap) || is_followed && gap <= CLOSE;
        let found = plant.and_then(|plant| likeliest(&plant));
        let share = budget.before_fallback().until_first_answer();
        match found {
            Ok(found) if is_enough(gap(&found.figures)) => Ok(found),
            Ok(found) => match patiently(self.system, "whole", &share, || whole(&share)) {
                Err(error) if !error.is_fatal() => Ok(found),
                exact => self
                    .system
                    .memo(&size.to_string(), || exact.as_ref().map(|_| Solved).map_err(Error::clone))
                    .and(exact),
            },
            Err(error) if error.is_fatal() || size > ProductChain::MOST_UNITS => Err(error),
            Err(_) => whole(budget),
        }
    }

    /// A repair that never waits ends no later, so the plant with a crew for everything is failed no more often.
    fn raise_to_unlimited_crews(
        self,
        plant: &Plant,
        when: When,
        estimates: &mut [Vec<Estimate>],
        budget: &Budget,
    ) -> Result<(), Error> {
        let uncrewed = self.system.with_unlimited_crews();
        if self.formulas.len() > MOST_UNCREWED || uncrewed.largest_group(&self.support()) > QUICK_CHAIN {
            return Ok(());
        }
        let budget = budget.before_fallback();
        let floors = match Timeline::new(&uncrewed, self.formulas, &budget)
            .and_then(|timeline| read(&timeline, when, &budget))
        {
            Err(error) if !error.is_fatal() => return Ok(()),
            floors => floors?,
        };
        for (estimates, floors) in estimates.iter_mut().zip(floors) {
            let each = estimates.iter_mut().zip(floors).enumerate();
            for (_, (estimate, floor)) in each.filter(|(formula, _)| plant.rises_with_failures(*formula)) {
                *estimate = estimate.narrowed_by(between(floor, Probability::ONE));
            }
        }
        Ok(())
    }
}

/// Whether the whole chain of so many events is tried, where bounds are this far apart without it.
pub fn is_worth_building(events: usize, gap: f64) -> bool {
    events <= ProductChain::MOST_UNITS && gap > if events <= SLOW_CHAIN { 0.0 } else { CLOSE }
}

/// Whether the whole chain of so many events is likely to be solved in the time.
fn is_at_hand(system: &System, events: usize, budget: &Budget) -> bool {
    events <= SLOW_CHAIN
        || events <= ProductChain::MOST_UNITS && budget.time_left().is_none()
        || has_whole_chain(system, events)
}

/// Whether bounds have not been enough for this system, and a chain of so many events has been solved in their place.
pub fn has_whole_chain(system: &System, events: usize) -> bool {
    system.knows::<Solved>(&events.to_string())
}

/// The distribution of some events at the system's horizon, for an analysis that needs all of it.
pub fn whole_snapshot(system: &System, vars: &[Var], budget: &Budget) -> Result<Snapshot, Error> {
    match system.largest_group(vars) {
        events if is_at_hand(system, events, budget) => Dynamics::new(system, vars, budget)?.snapshot(budget),
        events => Err(Error::TooLarge(
            format!("it needs every state of {events} events that crews or standby tie together").into(),
        )),
    }
}

fn read(timeline: &Timeline, when: When, budget: &Budget) -> Result<Vec<Vec<Probability>>, Error> {
    match when {
        When::LongRun => timeline.at(&[Horizon::LongRun], budget),
        When::At(times) => timeline.at(&Horizon::each(times), budget),
        When::MeanUntil(ends) => ends.iter().map(|&end| timeline.mean(Horizon::At(Hours(end)), budget)).collect(),
    }
}
