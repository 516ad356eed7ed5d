//! Production, planned replacements, field data and the search, as written.

use std::sync::Arc;

use super::{Expression, Reference};
use crate::model::{Entry, Name};

#[derive(Clone, Debug)]
pub struct Production {
    pub entry: Entry,
    pub of: Option<Reference>,
    pub demand: Vec<Expression>,
    pub unit: Option<Arc<str>>,
    pub loss: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Replacement {
    pub entry: Entry,
    pub of: Option<Reference>,
    pub planned_cost: Expression,
    pub failure_cost: Expression,
}

#[derive(Clone, Debug)]
pub struct LifeData {
    pub entry: Entry,
    pub lives: Vec<Life>,
}

impl LifeData {
    /// The names under which expressions find the Weibull law that is fitted to the data of this name: its shape,
    /// then its scale. The name itself stands for the fitted constant rate.
    pub fn weibull_names(name: &str) -> [Name; 2] {
        ["shape", "scale"].map(|part| format!("{name}.{part}").into())
    }
}

/// The age at which some units failed, or were last seen running.
#[derive(Clone, Debug)]
pub struct Life {
    pub age: Expression,
    pub has_failed: bool,
    pub quantity: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Search {
    pub choices: Vec<Choice>,
    pub minimise: Option<Reference>,
    pub limits: Vec<Limit>,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub parameter: Reference,
    pub values: ChoiceValues,
}

#[derive(Clone, Debug)]
pub enum ChoiceValues {
    /// The whole numbers from the first to the second.
    Range(Box<[Expression; 2]>),
    List(Vec<Expression>),
}

#[derive(Clone, Debug)]
pub struct Limit {
    pub subject: Reference,
    pub is_upper: bool,
    pub bound: Expression,
}
