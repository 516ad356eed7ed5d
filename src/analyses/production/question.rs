//! A production study, as the engine asks for it.

use super::{ProductionResult, report};
use crate::analyses::{Analysis, Basis, Context, Figure, Gap, Presentation, Priority, Question, Standing, Study};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Model, Name};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, _| {
    Study::each(model.production.iter().map(|study| &study.entry), Priority::Main, |index, name| ProductionQuestion {
        index,
        name,
    })
});

#[derive(Clone, Debug)]
struct ProductionQuestion {
    index: usize,
    name: Name,
}

impl Question for ProductionQuestion {
    type Answer = ProductionResult;

    fn subject(&self) -> String {
        format!("the production {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<ProductionResult, Error> {
        super::production(&*context.system()?, &context.model.production[self.index], context.budget)
    }

    fn basis(&self, answer: &ProductionResult, _: &Model) -> Option<Basis> {
        Some(answer.basis)
    }

    fn standing(&self, answer: &ProductionResult) -> Standing {
        match report::is_exact(answer) {
            _ if answer.estimates.is_some() => Standing::Simulated,
            true => Standing::Exact,
            false => Standing::Bounded,
        }
    }

    fn gaps(&self, answer: &ProductionResult) -> Vec<Gap> {
        Gap::unless(&answer.causes, || format!("the shares of lost production in {}", self.name)).into_iter().collect()
    }

    fn sections(&self, answer: &ProductionResult, presentation: &Presentation) -> Vec<Section> {
        vec![report::section(answer, presentation)]
    }

    fn fields(&self, answer: &ProductionResult, _: &Presentation) -> Json {
        json::at(&["production", &self.name], report::json(answer))
    }

    fn cells(&self, answer: &ProductionResult, _: usize) -> usize {
        3 * answer.distribution.0.len()
    }

    fn key_figures(&self, answer: &ProductionResult) -> Vec<Figure> {
        vec![
            Figure::new("demand met", !report::estimate(answer.figures.lost())),
            Figure::new("mean shortfall", report::amount(answer.figures.expected_shortfall)),
        ]
    }

    fn warnings(&self, answer: &ProductionResult, _: &Presentation) -> Vec<String> {
        let how = if answer.estimates.is_some() { "simulated" } else { "bounded" };
        (!report::is_exact(answer))
            .then(|| format!("{} is not exact, only {how}", self.subject()))
            .into_iter()
            .collect()
    }
}
