//! The numbers of a model that can be varied, and the figures that are watched meanwhile.

use std::sync::Arc;

use crate::analysis::{Cache, Error, Horizon, System, Timeline, Top, cost};
use crate::model::{Hours, Item, Law, Model, Name, Probability, Quantity, Rate, plain_number};
use crate::solver::Budget;

/// A parameter, or a datum of a component.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    /// `lambda`, or `pump.mttr`.
    pub name: String,
    pub value: Quantity,
    datum: Option<(usize, Datum)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Datum {
    Probability,
    FailureRate,
    Mttr,
    TestInterval,
    /// Of the first mode; the others move in proportion.
    Scale,
}

impl Datum {
    const ALL: [(Self, &str, i32); 5] = [
        (Self::Probability, "probability", 0),
        (Self::FailureRate, "failure_rate", -1),
        (Self::Mttr, "mttr", 1),
        (Self::TestInterval, "test_interval", 1),
        (Self::Scale, "scale", 1),
    ];

    fn of(self, law: &Law) -> Option<f64> {
        match (self, law) {
            (Self::Probability, Law::Fixed(probability)) => Some(probability.value()),
            (Self::FailureRate, Law::Exponential { rate, .. }) => Some(rate.0),
            (Self::FailureRate, Law::Tested(tested)) => Some(tested.rate.0),
            (Self::Mttr, law) => law.repair_rate().map(|rate| 1.0 / rate.0),
            (Self::TestInterval, Law::Tested(tested)) => Some(tested.interval.0),
            (Self::Scale, Law::Weibull { modes, .. }) => modes.first().map(|mode| mode.scale.0),
            _ => None,
        }
    }

    fn allows(self, value: f64) -> Result<(), &'static str> {
        match self {
            Self::Probability if !(0.0..=1.0).contains(&value) => Err("a probability lies between 0 and 1"),
            Self::FailureRate if value < 0.0 => Err("a rate cannot be negative"),
            Self::Mttr | Self::TestInterval | Self::Scale if value < f64::MIN_POSITIVE => {
                Err("this time must be above zero")
            }
            _ => Ok(()),
        }
    }

    fn set(self, law: &mut Law, value: f64) {
        match (self, law) {
            (Self::Probability, Law::Fixed(probability)) => *probability = Probability::new(value),
            (Self::FailureRate, Law::Exponential { rate, .. }) => rate.0 = value,
            (Self::FailureRate, Law::Tested(tested)) => tested.rate.0 = value,
            (Self::Mttr, Law::Exponential { repair, .. } | Law::Weibull { repair, .. }) => {
                *repair = Some(Rate(1.0 / value))
            }
            (Self::Mttr, Law::Tested(tested)) => tested.repair = Some(Rate(1.0 / value)),
            (Self::TestInterval, Law::Tested(tested)) => {
                // A stagger keeps its place within the interval.
                tested.first_test = Hours(tested.first_test.0 / tested.interval.0 * value);
                tested.interval = Hours(value);
            }
            (Self::Scale, Law::Weibull { modes, .. }) => {
                let factor = value / modes[0].scale.0;
                modes.iter_mut().for_each(|mode| mode.scale.0 *= factor);
            }
            _ => {}
        }
    }
}

/// The parameters, then the components' data.
pub fn inputs(model: &Model) -> Vec<Input> {
    let parameters = model.parameters.iter();
    let mut inputs: Vec<Input> = parameters
        .map(|parameter| Input { name: parameter.entry.name.to_string(), value: parameter.value, datum: None })
        .collect();
    for (index, component) in model.components.iter().enumerate().filter(|(_, component)| component.forced.is_none()) {
        inputs.extend(Datum::ALL.into_iter().filter_map(|(datum, key, time_power)| {
            let value = Quantity { value: datum.of(&component.law)?, time_power };
            Some(Input { name: format!("{}.{key}", component.entry.name), value, datum: Some((index, datum)) })
        }));
    }
    inputs
}

impl Input {
    /// The component whose datum this is.
    pub(super) fn owner(&self) -> Option<Item> {
        self.datum.map(|(index, _)| Item::Component(index))
    }

    /// The model with this input at another value. The members of a common-cause group share their data, and move together.
    pub(super) fn set(&self, model: &Model, value: f64) -> Result<Model, Error> {
        let refuse = |why: &str| Error::BadRequest(format!("{} cannot be {}: {why}", self.name, plain_number(value)));
        let Some((index, datum)) = self.datum else {
            return model.with_parameters(&[(&self.name, value)]).map_err(|fault| refuse(&fault.message));
        };
        datum.allows(value).map_err(refuse)?;
        let mut changed = model.clone();
        let group = model.common_causes.iter().find(|group| group.members.contains(&index));
        for &member in group.map_or(&[index][..], |group| &group.members) {
            datum.set(&mut changed.components[member].law, value);
        }
        Ok(changed)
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
