//! An inspection interval, as the engine asks for it.

use super::{InspectionResult, report};
use crate::analyses::{Analysis, Basis, Context, Figure, Presentation, Priority, Question, Study};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Model, Name};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, _| {
    Study::each(model.inspections.iter().map(|study| &study.entry), Priority::Main, |index, name| InspectionQuestion {
        index,
        name,
    })
});

#[derive(Clone, Debug)]
pub struct InspectionQuestion {
    pub index: usize,
    pub name: Name,
}

impl Question for InspectionQuestion {
    type Answer = InspectionResult;

    fn subject(&self) -> String {
        format!("the inspection {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<InspectionResult, Error> {
        Ok(super::inspection(&context.model.inspections[self.index]))
    }

    fn basis(&self, _: &InspectionResult, _: &Model) -> Option<Basis> {
        Some(Basis::LongRun)
    }

    fn sections(&self, answer: &InspectionResult, _: &Presentation) -> Vec<Section> {
        vec![report::section(answer)]
    }

    fn fields(&self, answer: &InspectionResult, _: &Presentation) -> Json {
        json::at(&["inspections", &self.name], report::json(answer))
    }

    fn key_figures(&self, answer: &InspectionResult) -> Vec<Figure> {
        vec![
            Figure::new("best interval", answer.best_interval),
            Figure::new("long-run availability", answer.best_availability),
        ]
    }
}
