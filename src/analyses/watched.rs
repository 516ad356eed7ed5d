//! What a sweep and a tornado share: moving an input, and the figure that is watched meanwhile.

use super::{Basis, cost, frequency, when};
use crate::document::{Cell, Scale};
use crate::model::{Designs, Hours, Input, Model, Name, Rate, TimeUnit, plain_number};
use crate::solver::{Budget, Interval, Probability};
use crate::system::plant::Effort;
use crate::system::{Error, Horizon, Outlook, System, Top};

/// The model with the input at another value, under the checks that the text is under.
pub fn moved(model: &Model, input: &Input, value: f64) -> Result<Model, Error> {
    model.with(&[input.at(value)]).map_err(|fault| {
        Error::BadRequest(format!("{} cannot be {}: {}", input.name, plain_number(value), fault.message).into())
    })
}

/// The input's value times `factor`, or as near to that as the model allows, and the model with that value.
pub fn scaled(model: &Model, input: &Input, factor: f64) -> (f64, Model) {
    let factors = std::iter::successors(Some(factor), |factor| Some(factor.sqrt())).take(12);
    let is_whole = model.is_whole(input);
    let mut values = factors
        .map(|factor| input.value.value * factor)
        .map(|value| if is_whole { value.round().max(1.0) } else { value });
    values
        .find_map(|value| Some((value, moved(model, input, value).ok()?)))
        .unwrap_or_else(|| (input.value.value, model.clone()))
}

/// A value of the input, with its unit.
pub fn input_cell(input: &Input, value: f64) -> Cell {
    match input.value.time_power {
        1 => Hours(value).into(),
        -1 if Input::is_frequency(&input.name) => Cell::yearly(Interval::exact(value)),
        -1 => Rate(value).into(),
        0 if (0.0..1.0).contains(&value) => Cell::probability(value),
        _ => value.into(),
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Watched {
    Top {
        name: Name,
        basis: Basis,
    },
    /// Of a top that holds initiators, per hour.
    Frequency {
        name: Name,
        basis: Basis,
    },
    /// The total for each `per`.
    Cost {
        currency: Name,
        per: TimeUnit,
        basis: Basis,
    },
}

impl Watched {
    /// `model` is one of `designs`.
    pub fn top(name: &Name, designs: &Designs, model: &Model) -> Self {
        match Top::has_frequency(model, name) {
            true => Self::Frequency { name: name.clone(), basis: Basis::mean(model) },
            false => Self::Top { name: name.clone(), basis: Self::basis(designs, model) },
        }
    }

    /// None for the cost.
    pub fn top_name(&self) -> Option<&Name> {
        match self {
            Self::Top { name, .. } | Self::Frequency { name, .. } => Some(name),
            Self::Cost { .. } => None,
        }
    }

    /// A figure as a chart has it: a frequency is per year.
    pub fn drawn(&self, figure: Interval) -> Interval {
        if let Self::Frequency { .. } = self { figure.times(Hours::YEAR.0) } else { figure }
    }

    /// None for a model with no cost section.
    pub fn cost(model: &Model) -> Option<Self> {
        model.cost.as_ref().map(|cost| Self::Cost {
            currency: cost.currency.clone(),
            per: cost.per,
            basis: Basis::mean(model),
        })
    }

    /// Under proof tests a top is watched by its mean, since its value at one instant says more about the calendar
    /// than about the design. Designs are compared by one measure, so tests in any of them count.
    pub fn basis(designs: &Designs, model: &Model) -> Basis {
        let is_tested = |model: &Model| {
            (0..model.components.len())
                .any(|at| (model.contains(at) || model.is_copied(at)) && model.components[at].law.is_proof_tested())
        };
        Basis::mean_or_end(designs.list.iter().any(|design| is_tested(design)), model)
    }

    pub fn read(&self, system: &System, budget: &Budget) -> Result<Interval, Error> {
        match self {
            Self::Cost { per, .. } => Ok(cost::total(system, Effort::LIGHT, budget)?.times(per.length.0)),
            Self::Frequency { name, .. } => match Top::named(system, name, budget)? {
                top if top.is_initiated(system) => {
                    frequency::of_formula(system, top.formula, Effort::LIGHT, budget).map_err(Error::without_simulation)
                }
                _ => Err(Error::NotApplicable(format!("{name} has a frequency in some designs only").into())),
            },
            Self::Top { name, basis } => {
                let formulas = [Top::named(system, name, budget)?.formula];
                let outlook = Outlook::new(system, &formulas, Effort::LIGHT);
                let found = match basis {
                    Basis::MissionMean(_) => outlook.mean(system.horizon(), budget),
                    Basis::Instant(_) | Basis::LongRun => outlook.now(budget),
                };
                Ok(found?.figures[0].into())
            }
        }
    }

    pub fn title(&self) -> String {
        match self {
            Self::Cost { per, basis: Basis::LongRun, .. } => format!("Total cost per {} in the long run", per.name),
            Self::Cost { per, .. } => format!("Total cost per {}, as a mission mean", per.name),
            Self::Frequency { name, basis: Basis::MissionMean(_) } => format!("Mean frequency of {name}"),
            Self::Frequency { name, .. } => format!("Frequency of {name}"),
            Self::Top { name, basis: Basis::MissionMean(_) } => format!("Mean unavailability of {name}"),
            Self::Top { name, basis: Basis::Instant(time) } => {
                format!("Unavailability of {name} {}", when(Horizon::At(*time)))
            }
            Self::Top { name, basis: Basis::LongRun } => format!("Unavailability of {name} {}", when(Horizon::LongRun)),
        }
    }

    pub fn cell(&self, figure: Interval) -> Cell {
        match self {
            Self::Cost { currency, .. } => Cell::within(figure, Scale::Money(currency.clone())),
            Self::Frequency { .. } => Cell::yearly(figure),
            Self::Top { .. } if figure.is_exact() => Cell::probability(figure.low),
            Self::Top { .. } => Cell::Bounds(Probability::new(figure.low), Probability::new(figure.high)),
        }
    }
}
