//! The numbers of a model that can be varied, and the figures that are watched meanwhile.

use std::sync::Arc;

use crate::analysis::{Cache, Error, Horizon, System, Timeline, Top, cost};
pub use crate::model::Input;
use crate::model::{Item, Law, Model, Name, plain_number};
use crate::solver::Budget;

/// The parameters, then the components' data.
pub fn inputs(model: &Model) -> Vec<Input> {
    model.inputs()
}

impl Input {
    /// The component whose datum this is.
    pub(super) fn owner(&self) -> Option<Item> {
        self.component().map(Item::Component)
    }

    /// The model with this input at another value. The members of a common-cause group share their data, and move together.
    pub(super) fn set(&self, model: &Model, value: f64) -> Result<Model, Error> {
        let refuse = |why: &str| Error::BadRequest(format!("{} cannot be {}: {why}", self.name, plain_number(value)));
        model.with(&[self.at(value)]).map_err(|fault| refuse(&fault.message))
    }

    /// The value times `factor`, or as near to that as the model allows.
    pub(super) fn scaled(&self, model: &Model, factor: f64) -> f64 {
        let tries = std::iter::successors(Some(factor), |factor| Some(factor.sqrt())).take(12);
        let mut values = tries.map(|factor| self.value.value * factor);
        values.find(|&value| self.set(model, value).is_ok()).unwrap_or(self.value.value)
    }
}

/// The system of a model with other numbers, which shares the decision diagrams where it can.
pub(super) fn revalued(system: &System, model: Model, budget: &Budget) -> Result<Arc<System>, Error> {
    // A common-cause factor that leaves zero brings new events.
    let spare = (!model.common_causes.is_empty()).then(|| model.clone());
    match (system.revalued(model, budget), spare) {
        (Err(Error::NotApplicable(_)), Some(model)) => Cache::default().system(&Arc::new(model), budget),
        (system, _) => system.map(Arc::new),
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Top(Name),
    /// The total, per `cost.per`.
    Cost,
}

/// Which of a top's probabilities is watched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    At(Horizon),
    /// Over the mission: under proof tests, the value at one instant says more about the calendar than the design.
    Mean,
}

impl Reading {
    pub(super) fn of(model: &Model) -> Self {
        match model.mission_time {
            Some(_) if model.components.iter().any(|component| matches!(component.law, Law::Tested(_))) => Self::Mean,
            mission => Self::At(mission.map_or(Horizon::LongRun, Horizon::At)),
        }
    }
}

impl Target {
    pub(super) fn read(&self, system: &System, reading: Reading, budget: &Budget) -> Result<f64, Error> {
        let Self::Top(name) = self else {
            let per = system.model().cost.as_ref().map_or(1.0, |cost| cost.per.length.0);
            return Ok(cost::design_cost(system, budget)?.total().0 * per);
        };
        let timeline = Timeline::new(system, &[Top::named(system, name, budget)?.formula], budget)?;
        let figures =
            if reading == Reading::Mean { timeline.mean(system.horizon(), budget) } else { timeline.now(budget) };
        Ok(figures?[0].value())
    }
}
