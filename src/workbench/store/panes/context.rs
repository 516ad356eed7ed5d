//! What a question is about, found in the model.

use std::sync::Arc;
use std::time::Duration;

use super::job::{Loaded, Question};
use crate::analysis::{Cache, Error, System, Top, event_tree};
use crate::document::NumberFormat;
use crate::model::{Designs, Item, Model, Name};
use crate::solver::Budget;

pub struct Context<'a> {
    pub loaded: &'a Loaded,
    pub question: &'a Question,
    pub cache: &'a Cache,
    pub budget: &'a Budget,
    /// The job's whole budget, and the time that `budget` was given of it.
    pub share_of: (&'a Budget, Duration),
}

impl Context<'_> {
    pub fn model(&self) -> &Arc<Model> {
        design(&self.loaded.designs, self.question.design.as_deref())
    }

    /// Gives one part of an answer the full time again, so that a slow part hides no other.
    pub fn afresh<T>(&self, work: impl FnOnce(&Context) -> T) -> T {
        work(&Context { budget: &self.share_of.0.within(self.share_of.1), ..*self })
    }

    pub fn format(&self) -> NumberFormat {
        self.question.style.format
    }

    pub fn system(&self) -> Result<Arc<System>, Error> {
        self.cache.system(self.model(), self.budget)
    }

    pub fn top_name(&self) -> Option<Name> {
        top_name(self.model(), self.question.top.as_ref())
    }

    pub fn top(&self) -> Result<(Arc<System>, Top), Error> {
        let name = self.top_name().ok_or_else(|| Error::BadRequest("the model has no top".into()))?;
        let system = self.system()?;
        let top = Top::named(&system, &name, self.budget)?;
        Ok((system, top))
    }
}

/// The baseline stands in while the text has no design of the chosen name.
pub fn design<'a>(designs: &'a Designs, chosen: Option<&str>) -> &'a Arc<Model> {
    chosen.and_then(|name| designs.named(name)).unwrap_or_else(|| designs.baseline())
}

/// The chosen top while the model has it; else its first top, chain or net, or a lone component.
pub fn top_name(model: &Model, chosen: Option<&Name>) -> Option<Name> {
    let known = |name: &&Name| model.names.contains_key(name) || event_tree::top_names(model).contains(name);
    let lone = (model.components.len() == 1 && model.event_trees.is_empty()).then_some(Item::Component(0));
    let first = || model.tops.iter().copied().chain(model.state_models()).chain(lone).next();
    chosen.filter(known).cloned().or_else(|| first().map(|item| model.entry(item).name.clone()))
}
