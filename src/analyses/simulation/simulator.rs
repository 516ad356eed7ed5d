//! The figures that runs of a plant can give: over a mission, in the long run, and until the first failure.

use super::Sampled;
use super::experiment::{self, Effort, Measured};
use super::history::Rules;
use super::measure::{AtFailure, Measure, Quantity, Reading, Term};
use super::parts::{Kind, Part, Plant};
use super::run::{Halt, MOST_STEPS};
use crate::document::NumberFormat;
use crate::model::Hours;
use crate::solver::Budget;
use crate::solver::boolean::Formula;
use crate::system::{Error, Remedy, System};

/// A run for the long run lasts at least so many warm-ups, and has room for so many failures of parts.
const WARM_UPS_PER_RUN: f64 = 4.0;
const FAILURES_PER_RUN: f64 = 32.0;
/// How often the warm-up is made four times longer before giving up.
const MOST_EXTENSIONS: usize = 8;
/// The halves of a run may differ by this share of the figure.
const HARMLESS_DRIFT: f64 = 0.002;

/// A plant, and the formulas that are watched in it.
pub struct Simulator<'a> {
    plant: Plant<'a>,
    /// Branches are sent out towards the first.
    watched: Vec<Formula>,
    budget: Budget,
}

/// How a set of figures came about.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Runs {
    pub count: u64,
    /// Those in which the top was down.
    pub with_failures: u64,
    pub length: Hours,
    /// The time at the start of each that is not counted.
    pub warm_up: Hours,
    pub have_branches: bool,
    /// A deadline ended them.
    pub cut_short: bool,
}

/// A figure for each quantity that was asked for.
pub struct Figures {
    pub values: Vec<Sampled>,
    pub runs: Runs,
}

impl Figures {
    fn new(measure: &Measure, measured: Measured, wanted: std::ops::RangeInclusive<usize>) -> Self {
        let runs = Runs {
            count: measured.runs,
            with_failures: measured.sums[0].hits,
            length: Hours(measure.end),
            warm_up: Hours(measure.settled),
            have_branches: measured.has_branches,
            cut_short: measured.cut_short,
        };
        Self { values: measured.values[wanted].to_vec(), runs }
    }
}

/// The mean hours to the first failure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MeanLife {
    /// It is certain that the top may never fail.
    Infinite,
    /// No failure was seen. This is the lower end of the interval.
    AtLeast(Hours),
    Sampled(Sampled),
    /// Every life that was played ended, but the logic does not promise that all do.
    SampledIfFinite(Sampled),
}

impl<'a> Simulator<'a> {
    pub fn new(system: &'a System, watched: &[Formula], budget: &Budget) -> Result<Self, Error> {
        Ok(Self { plant: Plant::new(system, watched)?, watched: watched.to_vec(), budget: budget.clone() })
    }

    /// Does some work in a part of the time that is left, so that more can follow it.
    pub fn before_others<T>(&mut self, work: impl FnOnce(&Self) -> T) -> T {
        let share = self.budget.before_fallback();
        let whole = std::mem::replace(&mut self.budget, share);
        let result = work(self);
        self.budget = whole;
        result
    }

    /// Whether the order of some failures at one instant may matter. The runs take one at random.
    pub fn may_race(&self) -> bool {
        self.plant.players.iter().any(super::ordered::Player::may_race)
    }

    /// Refuses a formula for which only the state at the mission's end is drawn.
    pub fn require_history(&self) -> Result<(), Error> {
        if self.watched.iter().all(|&formula| self.plant.knows_history_of(formula)) {
            return Ok(());
        }
        Err(Error::NotApplicable("an event is given as a probability over time, and has no history".into()))
    }

    /// Refuses a formula whose failures cannot be counted.
    pub fn require_failures(&self, formula: Formula) -> Result<(), Error> {
        if self.plant.holds_safety_function(formula) {
            let cause = "a safety function is drawn by its PFDavg alone; a study under lifetimes gives its life";
            return Err(Error::NotApplicable(cause.into()));
        }
        self.require_history()
    }

    /// Refuses a plant that has no long run to speak of, as the exact methods do.
    pub fn require_long_run(&self) -> Result<(), Error> {
        let is_tested = |part: &Part| matches!(&part.kind, Kind::Wearing(wearing) if wearing.tests.is_some());
        let Some(part) = self.plant.parts.iter().find(|part| part.wears_out() || is_tested(part)) else {
            return Ok(());
        };
        let name = &self.plant.system.event(part.var).name;
        let cause = format!("{name} has no long run, so the model needs a mission_time");
        Err(Error::NotApplicable(Remedy::GiveMissionTime.because(cause)))
    }

    /// The quantities of runs from new to `end`.
    pub fn mission(&self, end: f64, wanted: Vec<Quantity>, effort: Effort) -> Result<Figures, Error> {
        let (measure, count) = (Self::over_mission(end, &wanted), wanted.len());
        let measured = self.measure(&measure, effort).map_err(|halt| explain(halt, end))?;
        Ok(Figures::new(&measure, measured, 1..=count))
    }

    /// The same, with the first formula's probability at the end before them. In a plant that settles long before the
    /// end, that is the mean of all the time since, which takes far fewer runs than one instant of each.
    pub fn mission_and_end(&self, end: f64, wanted: Vec<Quantity>, effort: Effort) -> Result<Figures, Error> {
        let with_first =
            |first: Reading| std::iter::once(Quantity::of(first)).chain(wanted.clone()).collect::<Vec<_>>();
        let settles = self.plant.longest_test_interval() == 0.0
            && self.plant.parts.iter().all(|part| part.is_drawn_once() || part.forgets_its_past());
        let from = self.plant.warm_up()?;
        if settles && 1.25 * from < end {
            let late = Reading::ShareDown { from, to: end };
            let mut measure = Self::over_mission(end, &with_first(late));
            measure.quantities.push(drift(late));
            let measured = self.measure(&measure, effort).map_err(|halt| explain(halt, end))?;
            if !is_drifting(&measured, 1) {
                return Ok(Figures::new(&measure, measured, 1..=wanted.len() + 1));
            }
        }
        let measure =
            Measure { fan: self.plant.fan(end), ..Self::over_mission(end, &with_first(Reading::DownAt(end))) };
        let measured = self.measure(&measure, effort).map_err(|halt| explain(halt, end))?;
        Ok(Figures::new(&measure, measured, 1..=wanted.len() + 1))
    }

    fn over_mission(end: f64, wanted: &[Quantity]) -> Measure {
        let share = Reading::ShareDown { from: 0.0, to: end };
        let quantities = std::iter::once(Quantity::of(share).aside()).chain(wanted.iter().cloned());
        Measure::from_new(quantities.collect(), end, AtFailure::GoOn)
    }

    /// The chance that the first formula has held by each of the times. The runs go on until it is precise at those that are goals.
    pub fn first_failures(
        &self,
        times: &[f64],
        is_goal: impl Fn(f64) -> bool,
        effort: Effort,
    ) -> Result<Figures, Error> {
        let quantity = |&time| Quantity { is_goal: is_goal(time), ..Quantity::of(Reading::FailedBy(time)) };
        let end = times.iter().copied().fold(0.0, f64::max);
        let measure = Measure::from_new(times.iter().map(quantity).collect(), end, AtFailure::Stop);
        let measured = self.measure(&measure, effort).map_err(|halt| explain(halt, end))?;
        Ok(Figures::new(&measure, measured, 0..=times.len() - 1))
    }

    /// The quantities that `wanted` makes for the time that each run counts, from and to. What is never repaired has
    /// failed by then.
    pub fn long_run(&self, wanted: impl Fn(f64, f64) -> Vec<Quantity>, effort: Effort) -> Result<Figures, Error> {
        self.settled(|from, to| Reading::ShareDown { from, to }, wanted, AtFailure::GoOn, effort)
    }

    /// The first formula's failures per hour in the long run, and whether a deadline cut them short.
    pub fn failure_frequency(&self, effort: Effort) -> Result<(Sampled, bool), Error> {
        self.require_failures(self.watched[0])?;
        if self.stops_failing() {
            return Ok((Sampled::certain(0.0), false));
        }
        let figures = self.long_run(|from, to| vec![Quantity::of(Reading::Frequency { from, to })], effort)?;
        Ok((figures.values[0], figures.runs.cut_short))
    }

    /// Whether it is plain that the first formula ends up, or down, for good.
    pub fn stops_failing(&self) -> bool {
        let (plant, top, sure) = (&self.plant, self.watched[0], self.plant.sure_to_fail());
        !plant.parts.iter().any(Part::recurs)
            || plant.holds_once_failed(top, |part| sure[part] && !plant.parts[part].recurs()) == Some(true)
            || plant.holds_once_failed(top, |part| plant.parts[part].can_fail()) == Some(false)
    }

    /// That of the first formula, and whether a deadline cut it short.
    pub fn mean_life(&self, effort: Effort) -> Result<(MeanLife, bool), Error> {
        self.require_failures(self.watched[0])?;
        let (plant, top) = (&self.plant, self.watched[0]);
        let fails_when_lucky = |part: usize| plant.parts[part].can_fail() && !plant.parts[part].is_drawn_once();
        if plant.holds_once_failed(top, fails_when_lucky) == Some(false) {
            return Ok((MeanLife::Infinite, false));
        }
        let sure = plant.sure_to_fail();
        // A plant that forgets its past comes back to whatever it has once done, so one failure proves them certain.
        let forgets = plant.parts.iter().all(Part::forgets_its_past);
        let is_certain = forgets || plant.holds_once_failed(top, |part| sure[part]) == Some(true);
        if forgets && self.starts_up() {
            // A plant that is made new at each failure fails once in each mean life, and such runs may branch.
            let frequency = |from, to| Reading::Frequency { from, to };
            match self.settled(
                frequency,
                |from, to| vec![Quantity::of(frequency(from, to))],
                AtFailure::Restart,
                effort,
            ) {
                Ok(Figures { values, runs }) => {
                    let life = values[0].inverse();
                    let life = if values[0].value > 0.0 {
                        MeanLife::Sampled(life)
                    } else {
                        MeanLife::AtLeast(Hours(life.low))
                    };
                    return Ok((life, runs.cut_short));
                }
                Err(Error::TooLarge(_) | Error::NotConverged(_)) => {}
                Err(error) => return Err(error),
            }
        }
        match self
            .measure(&Measure::from_new(vec![Quantity::of(Reading::Life)], f64::INFINITY, AtFailure::Stop), effort)
        {
            Ok(Measured { values, cut_short, .. }) if is_certain => Ok((MeanLife::Sampled(values[0]), cut_short)),
            Ok(Measured { values, cut_short, .. }) => Ok((MeanLife::SampledIfFinite(values[0]), cut_short)),
            Err(Halt::NeverFails) => Ok((MeanLife::Infinite, false)),
            Err(Halt::TooManySteps(age)) => {
                let (age, doubt) = (hours(age), if is_certain { "" } else { ", and the MTTF may be infinite" });
                Err(Error::TooLarge(
                    format!("a simulated life had no failure when it was given up at {age}{doubt}").into(),
                ))
            }
            Err(halt) => Err(explain(halt, f64::INFINITY)),
        }
    }

    /// Whether the first formula is sure not to hold in a new plant.
    fn starts_up(&self) -> bool {
        let may_start_down = |part: usize| match &self.plant.parts[part].kind {
            Kind::Fixed(chance) => *chance > 0.0,
            Kind::Wearing(_) => false,
            Kind::Chain(chain, _) => chain.states.iter().any(|state| state.down && state.initial > 0.0),
            Kind::Net(_) | Kind::Ordered { .. } => true,
        };
        self.plant.holds_once_failed(self.watched[0], may_start_down) == Some(false)
    }

    /// Lengthens the warm-up until the reading that `checked` makes is the same in both halves of the time after it.
    fn settled(
        &self,
        checked: impl Fn(f64, f64) -> Reading,
        wanted: impl Fn(f64, f64) -> Vec<Quantity>,
        at_failure: AtFailure,
        effort: Effort,
    ) -> Result<Figures, Error> {
        let (plant, sure) = (&self.plant, self.plant.sure_to_fail());
        let lost: Vec<usize> = (0..plant.parts.len()).filter(|&part| plant.parts[part].wears_out()).collect();
        if let Some(&spare) = lost.iter().find(|&&part| !sure[part]) {
            let name = &plant.system.event(plant.parts[spare].var).name;
            let cause = format!("{name} is never repaired and may never be woken, so its long run is not known");
            return Err(Error::NotApplicable(cause.into()));
        }
        if let Some(part) = plant.parts.iter().find(|part| matches!(part.kind, Kind::Ordered { .. })) {
            let cause = format!(
                "{} goes by the order of failures, and is simulated only over a mission or a life",
                plant.system.event(part.var).name
            );
            return Err(Error::NotApplicable(cause.into()));
        }
        let (mut from, jitter) = (plant.warm_up()?, plant.longest_test_interval());
        let busy = Some(FAILURES_PER_RUN * plant.hours_between_failures()).filter(|hours| hours.is_finite());
        for _ in 0..=MOST_EXTENSIONS {
            let end = from + ((WARM_UPS_PER_RUN - 1.0) * from).max(busy.unwrap_or(1.0));
            if !end.is_finite() {
                break;
            }
            let (first, wanted) = (checked(from, end), wanted(from, end));
            let count = wanted.len();
            let quantities = std::iter::once(Quantity::of(first).aside()).chain(wanted).chain([drift(first)]).collect();
            let measure = Measure { quantities, end, settled: from, jitter, at_failure, lost: lost.clone(), fan: None };
            match self.measure(&measure, effort) {
                Ok(measured) if !is_drifting(&measured, 0) => return Ok(Figures::new(&measure, measured, 1..=count)),
                Ok(_) => from = end,
                Err(Halt::Unsettled) => from *= WARM_UPS_PER_RUN,
                Err(halt) => return Err(explain(halt, end)),
            }
        }
        Err(Error::NotConverged("the simulation of the long run"))
    }

    fn measure(&self, measure: &Measure, effort: Effort) -> Result<Measured, Halt> {
        experiment::measure(&Rules::new(&self.plant, &self.watched), self.watched[0], measure, effort, &self.budget)
    }
}

/// A mean over the first half of its time, less that over the second.
fn drift(mean: Reading) -> Quantity {
    let halves = match mean {
        Reading::ShareDown { from, to } => halves(from, to).map(|(from, to)| Reading::ShareDown { from, to }),
        Reading::Frequency { from, to } => halves(from, to).map(|(from, to)| Reading::Frequency { from, to }),
        Reading::DownAt(_) | Reading::FailedBy(_) | Reading::Life => [mean; 2],
    };
    let terms = halves.into_iter().zip([1.0, -1.0]).map(|(reading, factor)| Term { formula: 0, reading, factor });
    Quantity { terms: terms.collect(), is_goal: false }
}

fn halves(from: f64, to: f64) -> [(f64, f64); 2] {
    [(from, from.midpoint(to)), (from.midpoint(to), to)]
}

/// The last quantity is the [`drift`] of the one at `index`.
fn is_drifting(measured: &Measured, index: usize) -> bool {
    measured
        .sums
        .last()
        .is_some_and(|drift| drift.sure_size(measured.runs) > HARMLESS_DRIFT * measured.values[index].value)
}

fn explain(halt: Halt, length: f64) -> Error {
    match halt {
        Halt::Error(error) => error,
        Halt::TooManySteps(_) => {
            let steps = NumberFormat::default().count(&MOST_STEPS.into());
            Error::TooLarge(format!("one simulated run of {} has over {steps} steps", hours(length)).into())
        }
        Halt::Unsettled | Halt::NeverFails => Error::NotConverged("the simulation"),
    }
}

fn hours(time: f64) -> String {
    NumberFormat::default().time(Hours(time))
}
