//! Production, planned replacements, field data and the search.

use std::sync::Arc;

use super::{CostRate, Entry, Item, Money, Name, Quantity, plain_number};
use crate::solver::life_fit::{NoFit, Observation, RateFit, WeibullFit};

#[derive(Clone, Debug)]
pub struct Production {
    pub entry: Entry,
    pub of: Item,
    /// Each is as likely as any other. There is at least one.
    pub demand: Vec<f64>,
    pub unit: Option<Arc<str>>,
    /// For each unit of output that is missing.
    pub loss: Option<CostRate>,
}

#[derive(Clone, Debug)]
pub struct Replacement {
    pub entry: Entry,
    /// The position of a component.
    pub of: usize,
    pub planned_cost: Money,
    pub failure_cost: Money,
}

/// Ages are in hours.
#[derive(Clone, Debug)]
pub struct LifeData {
    pub entry: Entry,
    pub observations: Vec<Observation>,
    pub weibull: Result<WeibullFit, NoFit>,
    pub exponential: RateFit,
}

#[derive(Clone, Debug)]
pub struct Search {
    pub choices: Vec<Choice>,
    pub minimise: Measure,
    pub limits: Vec<Limit>,
}

/// A parameter with the values that it may take. There is at least one.
#[derive(Clone, Debug)]
pub struct Choice {
    pub parameter: Name,
    pub values: ChoiceValues,
}

#[derive(Clone, Debug)]
pub enum ChoiceValues {
    Whole {
        first: f64,
        count: usize,
    },
    /// Each with its text.
    List(Vec<(Quantity, Arc<str>)>),
}

impl Choice {
    pub fn count(&self) -> usize {
        match &self.values {
            ChoiceValues::Whole { count, .. } => *count,
            ChoiceValues::List(values) => values.len(),
        }
    }

    pub fn value(&self, index: usize) -> Quantity {
        match &self.values {
            ChoiceValues::Whole { first, .. } => Quantity { value: first + index as f64, time_power: 0 },
            ChoiceValues::List(values) => values[index].0,
        }
    }

    /// As the model would have it.
    pub fn text(&self, index: usize) -> String {
        match &self.values {
            ChoiceValues::Whole { .. } => plain_number(self.value(index).value),
            ChoiceValues::List(values) => values[index].1.to_string(),
        }
    }
}

/// A figure of a design that a search minimises or limits. It goes by name, since positions differ between designs.
#[derive(Clone, Debug, PartialEq)]
pub enum Measure {
    /// Per hour.
    Cost,
    Top(Name),
    SafetyFunction(Name),
    Resource(Name),
}

impl Measure {
    pub fn name(&self) -> &str {
        match self {
            Self::Cost => "cost",
            Self::Top(name) | Self::SafetyFunction(name) | Self::Resource(name) => name,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Limit {
    pub measure: Measure,
    pub is_upper: bool,
    /// On a base of hours.
    pub bound: f64,
}
