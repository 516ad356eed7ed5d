//! A planned replacement, as the engine asks for it.

use super::{ReplacementResult, report};
use crate::analyses::{Analysis, Basis, Context, Figure, Presentation, Priority, Question, Study};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Model, Name};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, _| {
    Study::each(model.replacements.iter().map(|study| &study.entry), Priority::Main, |index, name| {
        ReplacementQuestion { index, name }
    })
});

#[derive(Clone, Debug)]
struct ReplacementQuestion {
    index: usize,
    name: Name,
}

impl Question for ReplacementQuestion {
    type Answer = ReplacementResult;

    fn subject(&self) -> String {
        format!("the replacement {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<ReplacementResult, Error> {
        super::replacement(context.model, &context.model.replacements[self.index], context.budget)
    }

    fn basis(&self, _: &ReplacementResult, _: &Model) -> Option<Basis> {
        Some(Basis::LongRun)
    }

    fn sections(&self, answer: &ReplacementResult, presentation: &Presentation) -> Vec<Section> {
        vec![report::section(answer, presentation.format)]
    }

    fn fields(&self, answer: &ReplacementResult, _: &Presentation) -> Json {
        json::at(&["replacements", &self.name], report::json(answer))
    }

    fn key_figures(&self, answer: &ReplacementResult) -> Vec<Figure> {
        let cost = Figure::new(&format!("cost a {}", answer.per.name), report::money(answer, answer.cost_rate));
        vec![Figure::new("renew at", report::age(answer)), cost]
    }
}
