//! Importance measures, as the engine asks for them.

use super::{Importance, report};
use crate::analyses::{Analysis, Context, Gap, Plan, Planning, Presentation, Priority, Question, Step, under_top};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::Name;
use crate::system::{Error, Top};

/// An open report has the Fussell-Vesely measure for at most this many events.
const MOST_EVENTS: usize = 100;

pub const ANALYSIS: Analysis = Analysis::named("importance", Plan::SolvedTop(plan));

fn plan(planning: &Planning, top: &Top) -> Vec<Step> {
    let events = planning.system.leaves(&top.logic).len();
    let skip =
        planning.passed_over(fussell_vesely_of(&top.name), format!("it takes a diagram for each of {events} events"));
    let skip = skip.filter(|_| events > MOST_EVENTS);
    let question = ImportanceQuestion { top: top.name.clone(), with_fussell_vesely: skip.is_none() };
    std::iter::once(Step::ask(question, Priority::Extra)).chain(skip).collect()
}

fn fussell_vesely_of(top: &str) -> String {
    format!("the Fussell-Vesely measure of {top}")
}

#[derive(Clone, Debug)]
pub struct ImportanceQuestion {
    pub top: Name,
    /// This measure costs far more than the other five together.
    pub with_fussell_vesely: bool,
}

impl Question for ImportanceQuestion {
    type Answer = Importance;

    fn subject(&self) -> String {
        format!("the importance of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<Importance, Error> {
        let (system, top) = context.top(&self.top)?;
        super::importance(&system, &top, self.with_fussell_vesely, context.budget)
    }

    fn gaps(&self, answer: &Importance) -> Vec<Gap> {
        answer.fussell_vesely_lack.iter().map(|lack| Gap::new(fussell_vesely_of(&self.top), lack)).collect()
    }

    fn sections(&self, answer: &Importance, presentation: &Presentation) -> Vec<Section> {
        vec![Section::new(format!("Importance of {}", self.top), report::blocks(answer, presentation))]
    }

    fn fields(&self, answer: &Importance, _: &Presentation) -> Json {
        under_top(&self.top, json::object([("importance", report::json(answer))]))
    }

    fn cells(&self, answer: &Importance, _: usize) -> usize {
        answer.events.len() * report::MEASURES.len()
    }
}
