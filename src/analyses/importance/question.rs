//! Importance measures, as the engine asks for them.

use super::{Importance, report};
use crate::analyses::{
    Analysis, Basis, Context, Gap, Plan, Planning, Presentation, Priority, Question, Standing, Step, under_top,
};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Model, Name};
use crate::system::{Error, Top};

/// An open report has the mission mean of the Fussell-Vesely measure for at most this many events.
const MOST_EVENTS: usize = 100;

pub const ANALYSIS: Analysis = Analysis::named("importance", Plan::SolvedTop(plan)).with_frequencies();

fn plan(planning: &Planning, top: &Top) -> Vec<Step> {
    let events = planning.system.leaves(&top.logic).len();
    let steps = |as_mean| {
        let mut question = ImportanceQuestion { top: top.name.clone(), as_mean, with_fussell_vesely: true };
        let skip =
            planning.passed_over(question.fussell_vesely(), format!("it takes a diagram for each of {events} events"));
        let skip = skip.filter(|_| as_mean && events > MOST_EVENTS);
        question.with_fussell_vesely = skip.is_none();
        std::iter::once(Step::ask(question, Priority::Extra)).chain(skip)
    };
    let is_tested = planning.system.model().depends_on_proof_tests([&top.logic]) && !top.is_initiated(planning.system);
    is_tested.then_some(true).into_iter().chain([false]).flat_map(steps).collect()
}

#[derive(Clone, Debug)]
pub struct ImportanceQuestion {
    pub top: Name,
    /// From means over the mission, and not at its end. Those of a frequency always are.
    pub as_mean: bool,
    /// This measure costs far more than the other five together.
    pub with_fussell_vesely: bool,
}

impl ImportanceQuestion {
    fn qualifier(&self) -> &'static str {
        if self.as_mean { "mean " } else { "" }
    }

    fn fussell_vesely(&self) -> String {
        format!("the {}Fussell-Vesely measure of {}", self.qualifier(), self.top)
    }
}

impl Question for ImportanceQuestion {
    type Answer = Importance;

    fn subject(&self) -> String {
        format!("the {}importance of {}", self.qualifier(), self.top)
    }

    fn answer(&self, context: &Context) -> Result<Importance, Error> {
        let (system, top) = context.top_of_any_kind(&self.top)?;
        let basis = Basis::mean_or_end(self.as_mean || top.is_initiated(&system), context.model);
        super::importance(&system, &top, basis, self.with_fussell_vesely, context.budget)
    }

    fn basis(&self, answer: &Importance, _: &Model) -> Option<Basis> {
        Some(answer.basis)
    }

    fn standing(&self, answer: &Importance) -> Standing {
        if answer.is_exact() { Standing::Exact } else { Standing::Bounded }
    }

    fn gaps(&self, answer: &Importance) -> Vec<Gap> {
        let ratios = answer.ratio_lack().map(|lack| Gap::new(format!("the ratios in {}", self.subject()), &lack));
        let inside = answer
            .inside_modules
            .as_ref()
            .and_then(|inside| Gap::unless(inside, || format!("{} inside its dynamic modules", self.subject())));
        answer
            .fussell_vesely_lack
            .iter()
            .map(|lack| Gap::new(self.fussell_vesely(), lack))
            .chain(ratios)
            .chain(inside)
            .collect()
    }

    fn sections(&self, answer: &Importance, presentation: &Presentation) -> Vec<Section> {
        let title = if self.as_mean { "Mean importance" } else { "Importance" };
        vec![Section::new(format!("{title} of {}", self.top), report::blocks(answer, presentation))]
    }

    fn fields(&self, answer: &Importance, _: &Presentation) -> Json {
        let field = if self.as_mean { "mean_importance" } else { "importance" };
        under_top(&self.top, json::object([(field, report::json(answer))]))
    }

    fn cells(&self, answer: &Importance, _: usize) -> usize {
        answer.events.len() * report::MEASURES.len()
    }
}
