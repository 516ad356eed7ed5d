//! What every analysis implements.

use std::fmt::Debug;
use std::sync::Arc;

use super::{Basis, Figure, Gap, Presentation, Standing};
use crate::document::Section;
use crate::document::json::{Json, json};
use crate::model::{Designs, Model, Name};
use crate::solver::Budget;
use crate::system::{Cache, Error, System, Top};

/// One question about a model, with its answer and the ways to show that.
///
/// The `Debug` text is its key in the cache, so it must hold all that the answer depends on besides the designs.
pub trait Question: Clone + Debug + Send + Sync + 'static {
    type Answer: Send + Sync + 'static;

    /// Such as "the cut sets of top", for progress and for saying what is missing.
    fn subject(&self) -> String;

    fn answer(&self, context: &Context) -> Result<Self::Answer, Error>;

    /// The time that the main figures are for; None if they are not for any one time.
    fn basis(&self, _answer: &Self::Answer, model: &Model) -> Option<Basis> {
        Some(Basis::at_end(model))
    }

    /// An exact answer with a gap counts as partial, so that need not be said here.
    fn standing(&self, _answer: &Self::Answer) -> Standing {
        Standing::Exact
    }

    /// Every figure that the answer should hold and does not.
    fn gaps(&self, _answer: &Self::Answer) -> Vec<Gap> {
        Vec::new()
    }

    /// The top whose simulation estimates this question's figures, and stands in where they are out of reach.
    fn simulated_top(&self) -> Option<&Name> {
        None
    }

    /// Whether the answer is bounded so loosely that a simulation of [`Self::simulated_top`] should be added. An error
    /// or a gap that [calls for one](Error::calls_for_simulation) need not be said here.
    fn calls_for_simulation(&self, _answer: &Self::Answer) -> bool {
        false
    }

    /// Joins an answer to one that an earlier try gave, so that bounds never widen.
    fn narrowed(&self, answer: Self::Answer, _earlier: &Self::Answer) -> Self::Answer {
        answer
    }

    /// The answer for people.
    fn sections(&self, answer: &Self::Answer, presentation: &Presentation) -> Vec<Section>;

    /// The answer for programs: an object that is merged into the JSON report at its root.
    fn fields(&self, answer: &Self::Answer, presentation: &Presentation) -> Json;

    /// The fields that a JSON report holds even without an answer.
    fn fields_without_answer(&self) -> Json {
        json!({})
    }

    /// About how many cells its longest lists have when written with up to `limit` rows, to keep the memory limit.
    fn cells(&self, _answer: &Self::Answer, _limit: usize) -> usize {
        0
    }

    /// The few figures that sum it up, the most telling first.
    fn key_figures(&self, _answer: &Self::Answer) -> Vec<Figure> {
        Vec::new()
    }

    /// What the reader of a report must be told before its figures.
    fn warnings(&self, _answer: &Self::Answer, _presentation: &Presentation) -> Vec<String> {
        Vec::new()
    }

    /// What misses a target that the model sets.
    fn missed_target(&self, _answer: &Self::Answer) -> Option<Missed> {
        None
    }
}

#[derive(Clone, Debug)]
pub enum Missed {
    /// Of this safety function.
    TargetSil(Name),
    /// Of this hazard.
    TolerableFrequency(Name),
}

/// What a question is put to.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub designs: &'a Designs,
    /// The design that is asked about.
    pub model: &'a Arc<Model>,
    pub cache: &'a Cache,
    pub budget: &'a Budget,
}

impl Context<'_> {
    pub fn system(&self) -> Result<Arc<System>, Error> {
        self.cache.system(self.model, self.budget)
    }

    /// Refuses a top that has a frequency in place of a state.
    pub fn top(&self, name: &str) -> Result<(Arc<System>, Top), Error> {
        let (system, top) = self.top_of_any_kind(name)?;
        top.lack_of_state(&system).map_or(Ok((system, top)), Err)
    }

    /// The same, and refuses a top whose state does not follow from its components' states alone.
    pub fn static_top(&self, name: &str) -> Result<(Arc<System>, Top), Error> {
        let (system, top) = self.top(name)?;
        top.lack_of_logic(&system).map_or(Ok((system, top)), Err)
    }

    pub fn top_of_any_kind(&self, name: &str) -> Result<(Arc<System>, Top), Error> {
        let system = self.system()?;
        let top = Top::named(&system, name, self.budget)?;
        Ok((system, top))
    }

    pub fn tops(&self, names: &[Name]) -> Result<(Arc<System>, Vec<Top>), Error> {
        let system = self.system()?;
        let tops = names.iter().map(|name| Top::named(&system, name, self.budget)).collect::<Result<_, _>>()?;
        Ok((system, tops))
    }
}
