//! The frequency of a top, as the engine asks for it.

use super::{TopFrequency, report};
use crate::analyses::{Basis, Context, Figure, Presentation, Question, Standing, under_top};
use crate::document::json::Json;
use crate::document::{Cell, Section};
use crate::model::{Model, Name};
use crate::system::Error;

#[derive(Clone, Debug)]
pub struct FrequencyQuestion {
    pub top: Name,
}

impl Question for FrequencyQuestion {
    type Answer = TopFrequency;

    fn subject(&self) -> String {
        format!("the frequency of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<TopFrequency, Error> {
        let (system, top) = context.top_of_any_kind(&self.top)?;
        super::frequency(&system, &top, context.budget)
    }

    fn basis(&self, answer: &TopFrequency, _: &Model) -> Option<Basis> {
        Some(answer.precision.basis)
    }

    fn standing(&self, answer: &TopFrequency) -> Standing {
        answer.precision.standing
    }

    fn sections(&self, answer: &TopFrequency, _: &Presentation) -> Vec<Section> {
        vec![Section::new(format!("Top {}", self.top), report::blocks(answer))]
    }

    fn fields(&self, answer: &TopFrequency, _: &Presentation) -> Json {
        under_top(&self.top, report::json(Some(answer)))
    }

    fn fields_without_answer(&self) -> Json {
        under_top(&self.top, report::json(None))
    }

    fn key_figures(&self, answer: &TopFrequency) -> Vec<Figure> {
        let is_mean = answer.precision.is_timed && answer.precision.basis.is_mission_mean();
        vec![Figure::new(if is_mean { "mean freq." } else { "frequency" }, Cell::yearly(answer.frequency))]
    }

    fn warnings(&self, answer: &TopFrequency, _: &Presentation) -> Vec<String> {
        report::doubt(answer.precision, &self.subject()).into_iter().collect()
    }
}
