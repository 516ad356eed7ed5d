//! A hazard, as the engine asks for it.

use super::ranking::RankingQuestion;
use super::{HazardResult, report};
use crate::analyses::{
    Analysis, Basis, Context, Figure, Gap, Missed, Presentation, Priority, Query, Question, Standing, Study, frequency,
};
use crate::document::json::{self, Json};
use crate::document::{Cell, Section};
use crate::model::{Model, Name};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, _| {
    let each = Study::each(model.hazards.iter().map(|hazard| &hazard.entry), Priority::Main, |index, name| {
        HazardQuestion { index, name }
    });
    let ranking = Study { name: "all hazards".into(), query: Query::new(RankingQuestion), priority: Priority::Main };
    (each.len() > 1).then_some(ranking).into_iter().chain(each).collect()
});

#[derive(Clone, Debug)]
struct HazardQuestion {
    index: usize,
    name: Name,
}

impl Question for HazardQuestion {
    type Answer = HazardResult;

    fn subject(&self) -> String {
        format!("the hazard {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<HazardResult, Error> {
        super::hazard(&*context.system()?, &context.model.hazards[self.index], context.budget)
    }

    fn basis(&self, answer: &HazardResult, _: &Model) -> Option<Basis> {
        Some(answer.precision.basis)
    }

    fn standing(&self, answer: &HazardResult) -> Standing {
        answer.precision.standing
    }

    fn gaps(&self, answer: &HazardResult) -> Vec<Gap> {
        Gap::unless(&answer.over_tests, || format!("the exact mitigated frequency of {}", self.name))
            .into_iter()
            .collect()
    }

    fn sections(&self, answer: &HazardResult, presentation: &Presentation) -> Vec<Section> {
        vec![report::section(answer, presentation.format)]
    }

    fn fields(&self, answer: &HazardResult, _: &Presentation) -> Json {
        json::at(&["hazards", &self.name], report::json(answer))
    }

    fn cells(&self, answer: &HazardResult, _: usize) -> usize {
        answer.causes.iter().map(|cause| 5 + cause.layers.len()).sum()
    }

    fn key_figures(&self, answer: &HazardResult) -> Vec<Figure> {
        vec![
            Figure::new(
                if answer.protector.is_some() { "mitigated" } else { "frequency" },
                Cell::yearly(answer.judged()),
            ),
            Figure::new("needs", report::level(answer.exposure().required_sil(answer.hazard.tolerable))),
            Figure::new("verdict", report::verdict(answer)),
        ]
    }

    fn warnings(&self, answer: &HazardResult, presentation: &Presentation) -> Vec<String> {
        let own = report::warnings(answer, presentation.format)
            .into_iter()
            .map(|warning| format!("{}: {warning}", self.name));
        own.chain(frequency::report::doubt(answer.precision, &self.subject())).collect()
    }

    fn missed_target(&self, answer: &HazardResult) -> Option<Missed> {
        (!answer.is_tolerable()).then(|| Missed::TolerableFrequency(self.name.clone()))
    }
}
