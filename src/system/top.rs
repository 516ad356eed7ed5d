//! The failure that an analysis asks about.

use super::{Error, System, sequences};
use crate::model::{Hazard, Item, Logic, Model, Name, nearest};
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
        let logic = system.model().constrained(item);
        // Only a budget can stop the compiling, and this one has no limit.
        let formula = match logic {
            Logic::Item(item) => system.formula(item),
            _ => system.compile(&logic, &Budget::default()).unwrap_or(Formula::TRUE),
        };
        Self { name: system.model().entry(item).name.clone(), logic, formula }
    }

    /// The model's own tops.
    pub fn all(system: &System) -> Vec<Self> {
        system.model().tops.iter().map(|&item| Self::of(system, item)).collect()
    }

    /// Anything that fails or works, or one of the [`Self::further_names`].
    pub fn named(system: &System, name: &str, budget: &Budget) -> Result<Self, Error> {
        let top = Self::find(system, name, budget)?;
        if top.is_initiated(system) {
            system.require_one_initiator(name, top.formula, budget)?;
        }
        Ok(top)
    }

    /// The hazard in spite of its safety function.
    pub fn of_hazard(system: &System, hazard: &Hazard, budget: &Budget) -> Result<Self, Error> {
        let logic = hazard.mitigated(system.model());
        Ok(Self { name: hazard.entry.name.clone(), formula: system.compile(&logic, budget)?, logic })
    }

    /// The tops that logic cannot name: hazards, and the outcomes and sequences of event trees.
    pub fn further_names(model: &Model) -> Vec<Name> {
        let hazards = model.hazards.iter().map(|hazard| hazard.entry.name.clone());
        hazards.filter(|name| !model.names.contains_key(name)).chain(sequences::top_names(model)).collect()
    }

    /// Whether it has a frequency in place of a probability.
    pub fn is_initiated(&self, system: &System) -> bool {
        system.model().is_initiated(&self.logic)
    }

    /// The same of the top with this name, without compiling it.
    pub fn has_frequency(model: &Model, name: &str) -> bool {
        match model.names.get(name) {
            Some(&item) => model.is_initiated(&Logic::Item(item)),
            None => model.hazard_named(name).is_some() || sequences::is_initiated(model, name),
        }
    }

    /// Why an analysis of states has nothing to say about it; None for a top with a probability.
    pub fn lack_of_state(&self, system: &System) -> Option<Error> {
        let cause =
            || format!("{} holds an initiator, so it has a frequency, and is never in a failed state", self.name);
        self.is_initiated(system).then(|| Error::NotApplicable(cause().into()))
    }

    /// Why an analysis of states alone has nothing to say about it; None where the order of failures plays no part.
    pub fn lack_of_logic(&self, system: &System) -> Option<Error> {
        let cause = || {
            format!("{} has components whose order of failure matters, and this looks only at their states", self.name)
        };
        let is_ordered = system.model().depends_on_order(&self.logic) || system.has_modules(&[self.formula]);
        is_ordered.then(|| Error::NotApplicable(cause().into()))
    }

    fn find(system: &System, name: &str, budget: &Budget) -> Result<Self, Error> {
        let model = system.model();
        if let Some(&item) = model.names.get(name) {
            if model.is_template(item) {
                return Err(Error::BadRequest(format!("{name} is a template; ask about one of its copies").into()));
            }
            return Ok(Self::of(system, item));
        }
        if let Some(hazard) = model.hazard_named(name) {
            return Self::of_hazard(system, hazard, budget);
        }
        sequences::top(system, name, budget)?.ok_or_else(|| {
            let ends = Self::further_names(model);
            let nearest = nearest(name, model.names.keys().chain(&ends).map(|name| &**name)).map(Name::from);
            Error::UnknownTop { name: name.into(), nearest }
        })
    }
}
