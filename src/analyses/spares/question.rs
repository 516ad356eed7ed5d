//! A stock of spares, as the engine asks for it.

use super::{SparesResult, report};
use crate::analyses::{Analysis, Basis, Context, Figure, Presentation, Priority, Question, Study};
use crate::document::json::{self, Json};
use crate::document::{Cell, Section};
use crate::model::{Model, Name};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, _| {
    Study::each(model.spares.iter().map(|study| &study.entry), Priority::Main, |index, name| SparesQuestion {
        index,
        name,
    })
});

#[derive(Clone, Debug)]
pub struct SparesQuestion {
    pub index: usize,
    pub name: Name,
}

impl Question for SparesQuestion {
    type Answer = SparesResult;

    fn subject(&self) -> String {
        format!("the spares {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<SparesResult, Error> {
        super::spares(&context.model.spares[self.index])
    }

    fn basis(&self, _: &SparesResult, _: &Model) -> Option<Basis> {
        None
    }

    fn sections(&self, answer: &SparesResult, _: &Presentation) -> Vec<Section> {
        vec![report::section(answer)]
    }

    fn fields(&self, answer: &SparesResult, _: &Presentation) -> Json {
        json::at(&["spares", &self.name], report::json(answer))
    }

    fn key_figures(&self, answer: &SparesResult) -> Vec<Figure> {
        vec![match (answer.central, answer.adequacy) {
            (Some(stock), _) => Figure::new("one store needs", Cell::text(format!("{} spares", stock.exact))),
            (None, Some((_, lasts))) => Figure::new("P(stock lasts)", lasts),
            (None, None) => Figure::new("expected", Cell::Measure(answer.expected_failures, "failures")),
        }]
    }
}
