//! Solves whole designs, each once, by the same path as a what-if.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::relaxation::Relaxation;
use crate::analyses::Context;
use crate::analyses::cost;
use crate::analyses::watched::Watched;
use crate::document::{Cell, Scale};
use crate::model::{Change, Choice, DemandMode, Item, Measure, Model, NewValue, Search};
use crate::solver::{Budget, Interval, Stopped, with_stack};
use crate::system::plant::Effort;
use crate::system::safety::iec61508::Equations;
use crate::system::{Error, System, recursion_depth};

/// For each choice, the position of its value.
pub type Picks = Vec<u32>;

pub struct Trial {
    pub picks: Picks,
    /// For each gauge.
    pub figures: Vec<Interval>,
}

/// How one measure is read off a design, and shown.
#[derive(Clone, Debug)]
pub struct Gauge {
    pub measure: Measure,
    /// For the cost and for a top.
    pub watched: Option<Watched>,
    is_pfh: bool,
}

impl Gauge {
    pub(super) fn new(measure: &Measure, Context { designs, model, .. }: &Context) -> Self {
        let watched = match measure {
            Measure::Cost => Watched::cost(model),
            Measure::Top(name) => Some(Watched::top(name, designs, model)),
            Measure::SafetyFunction(_) | Measure::Resource(_) => None,
        };
        let mut functions = model.safety_functions.iter().filter(|function| function.mode == DemandMode::High);
        let is_pfh = functions.any(|function| *measure == Measure::SafetyFunction(function.entry.name.clone()));
        Self { measure: measure.clone(), watched, is_pfh }
    }

    /// On a base of hours.
    pub(super) fn read(&self, system: &System, budget: &Budget) -> Result<Interval, Error> {
        let model = system.model();
        match (&self.measure, &self.watched, model.names.get(self.measure.name())) {
            (Measure::Cost, ..) => cost::total(system, Effort::LIGHT, budget),
            (_, Some(watched), _) => watched.read(system, budget),
            (Measure::SafetyFunction(_), _, Some(&Item::SafetyFunction(index))) => {
                let function = &model.safety_functions[index];
                Ok(Interval::exact(Equations::of_function(function).measure(function.mode)))
            }
            (measure, ..) => Ok(Interval::exact(used(model, measure.name(), 0..model.components.len()))),
        }
    }

    /// As reports give it: a cost is for the model's period.
    pub fn reported(&self, figure: Interval) -> Interval {
        if let Some(Watched::Cost { per, .. }) = &self.watched { figure.times(per.length.0) } else { figure }
    }

    /// As a chart has it.
    pub fn drawn(&self, figure: Interval) -> f64 {
        self.watched.as_ref().map_or(figure, |watched| watched.drawn(self.reported(figure))).high
    }

    pub fn cell(&self, figure: Interval) -> Cell {
        match &self.watched {
            Some(watched) => watched.cell(self.reported(figure)),
            None => Cell::within(figure, if self.is_pfh { Scale::Rate } else { Scale::Number }),
        }
    }

    /// For the head of a column.
    pub fn short_title(&self) -> String {
        match (&self.measure, &self.watched) {
            (_, Some(Watched::Cost { per, .. })) => format!("Cost/{}", per.name),
            (_, Some(Watched::Frequency { name, .. })) => format!("f({name})"),
            (Measure::Top(name), _) => format!("Q({name})"),
            (Measure::SafetyFunction(name), _) => format!("{}({name})", if self.is_pfh { "PFH" } else { "PFD" }),
            (measure, _) => measure.name().into(),
        }
    }

    pub fn title(&self) -> String {
        match (&self.measure, &self.watched) {
            (_, Some(watched)) => watched.title(),
            (Measure::SafetyFunction(name), _) => format!("{} of {name}", if self.is_pfh { "PFH" } else { "PFDavg" }),
            (measure, _) => format!("Use of {}", measure.name()),
        }
    }
}

/// How much of a resource those of these components take that are part of the design.
pub fn used(model: &Model, resource: &str, components: impl Iterator<Item = usize>) -> f64 {
    let amounts = components.filter(|&at| model.contains(at)).flat_map(|at| &model.components[at].uses);
    amounts.filter(|(name, _)| **name == *resource).fold(0.0, |sum, (_, amount)| sum + amount)
}

/// Why a search stops before its end.
pub enum Halt {
    Stopped(Stopped),
    /// It has solved as many designs as it was asked to.
    Enough,
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

/// All that has been worked out for one model's search.
#[derive(Default)]
pub struct Workings {
    /// None for a design that the model refuses, or that has no solution.
    tried: IndexMap<Picks, Option<Arc<Trial>>, FxBuildHasher>,
    /// By the text of their goal.
    pub relaxations: FxHashMap<String, Arc<Vec<Relaxation>>>,
    pub refusal: Option<String>,
    pub unsolved: Option<Error>,
    pub was_held_back: bool,
}

impl Workings {
    pub fn solved(&self) -> impl Iterator<Item = &Arc<Trial>> {
        self.tried.values().flatten()
    }
}

pub struct Judge<'a> {
    /// Of the model as it stands.
    pub system: &'a System,
    pub search: &'a Search,
    pub gauges: Vec<Gauge>,
    pub workings: &'a mut Workings,
    /// How many designs may be tried in all.
    pub most: usize,
}

impl Judge<'_> {
    /// The choices that are nearest to the model's own values.
    pub fn present(&self) -> Picks {
        let nearest = |choice: &Choice| {
            let now = self.system.model().input(&choice.parameter).map_or(0.0, |input| input.value.value);
            let distance = |pick: &usize| (choice.value(*pick).value - now).abs();
            (0..choice.count()).min_by(|one, other| distance(one).total_cmp(&distance(other))).unwrap_or(0) as u32
        };
        self.search.choices.iter().map(nearest).collect()
    }

    pub fn count(&self, choices: impl IntoIterator<Item = usize>) -> usize {
        choices.into_iter().map(|choice| self.search.choices[choice].count()).fold(1, usize::saturating_mul)
    }

    /// A design that the model refuses is a bad model.
    pub fn within<T>(
        &self,
        picks: &[u32],
        budget: &Budget,
        read: impl FnOnce(&System) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let each = || self.search.choices.iter().zip(picks.iter().map(|&pick| pick as usize));
        let change = |(choice, pick): (&Choice, usize)| Change::Parameter {
            name: choice.parameter.clone(),
            value: NewValue::Number(choice.value(pick)),
        };
        let model = self.system.model().with(&each().map(change).collect::<Vec<_>>()).map_err(|fault| {
            let values: Vec<String> =
                each().map(|(choice, pick)| format!("{} = {}", choice.parameter, choice.text(pick))).collect();
            Error::BadModel(format!("with {}, {}", values.join(", "), fault.message))
        })?;
        with_stack(recursion_depth(&model), || read(&self.system.changed(model, budget)?))?
    }

    pub fn read(&self, picks: &[u32], gauges: &[Gauge], budget: &Budget) -> Result<Vec<Interval>, Error> {
        if gauges.is_empty() {
            return Ok(Vec::new());
        }
        budget.check()?;
        self.within(picks, budget, |system| gauges.iter().map(|gauge| gauge.read(system, budget)).collect())
    }

    pub fn trial(&mut self, picks: &[u32], budget: &Budget) -> Result<Option<Arc<Trial>>, Halt> {
        if let Some(known) = self.workings.tried.get(picks) {
            return Ok(known.clone());
        }
        if self.workings.tried.len() >= self.most {
            return Err(self.hold_back());
        }
        budget.report(format!("searching, with {} designs solved", self.workings.tried.len()), None);
        let trial = match self.read(picks, &self.gauges, budget) {
            Ok(figures) => Some(Arc::new(Trial { picks: picks.to_vec(), figures })),
            Err(Error::Stopped(stopped)) => return Err(stopped.into()),
            Err(Error::BadModel(why)) => {
                self.workings.refusal.get_or_insert(why);
                None
            }
            Err(why) => {
                self.workings.unsolved.get_or_insert(why);
                None
            }
        };
        self.workings.tried.insert(picks.to_vec(), trial.clone());
        Ok(trial)
    }

    pub fn hold_back(&mut self) -> Halt {
        self.workings.was_held_back = true;
        Halt::Enough
    }

    /// Where not one design has been solved, the reason for that is the answer.
    pub fn require_a_solution(&self) -> Result<(), Error> {
        match &*self.workings {
            workings if workings.solved().next().is_some() || workings.was_held_back => Ok(()),
            // The search goes by exact figures or bounds, so a simulation is no way out.
            Workings { unsolved: Some(why), .. } => Err(Error::NotApplicable(why.to_string().into())),
            Workings { refusal: Some(why), .. } => Err(Error::NotApplicable(why.clone().into())),
            Workings { .. } => Err(Stopped::Time.into()),
        }
    }
}
