//! The failure that an analysis asks about.

use super::{Error, System, sequences};
use crate::model::{Item, Logic, Name, nearest};
use crate::solver::Budget;
use crate::solver::boolean::Formula;

#[derive(Clone, Debug)]
pub struct Top {
    pub name: Name,
    pub logic: Logic,
    pub formula: Formula,
}

impl Top {
    pub fn of(system: &System, item: Item) -> Self {
        Self { name: system.model().entry(item).name.clone(), logic: Logic::Item(item), formula: system.formula(item) }
    }

    /// The model's own tops.
    pub fn all(system: &System) -> Vec<Self> {
        system.model().tops.iter().map(|&item| Self::of(system, item)).collect()
    }

    /// Anything that fails or works, or an event tree's outcome or sequence as `sequences::top_names` gives them.
    pub fn named(system: &System, name: &str, budget: &Budget) -> Result<Self, Error> {
        let model = system.model();
        if let Some(&item) = model.names.get(name) {
            if model.is_template(item) {
                return Err(Error::BadRequest(format!("{name} is a template; ask about one of its copies").into()));
            }
            return Ok(Self::of(system, item));
        }
        sequences::top(system, name, budget)?.ok_or_else(|| {
            let ends = sequences::top_names(model);
            let nearest = nearest(name, model.names.keys().chain(&ends).map(|name| &**name)).map(Name::from);
            Error::UnknownTop { name: name.into(), nearest }
        })
    }
}
