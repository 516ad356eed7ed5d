//! A top's security, as the engine asks for it.

use super::{Security, report};
use crate::analyses::{
    Analysis, Context, Figure, Gap, Plan, Planning, Presentation, Priority, Question, Step, under_top,
};
use crate::document::Section;
use crate::document::json::Json;
use crate::model::{Model, Name};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::named(
    "probability",
    Plan::SolvedTop(|Planning { system, .. }, top| {
        let applies = SecurityQuestion::applies_to(system.model()) || top.lack_of_logic(system).is_none();
        Vec::from_iter(applies.then(|| Step::ask(SecurityQuestion { top: top.name.clone() }, Priority::Supplement)))
    }),
);

#[derive(Clone, Debug)]
pub struct SecurityQuestion {
    pub top: Name,
}

impl SecurityQuestion {
    /// Whether the answer can hold anything to show.
    pub fn applies_to(model: &Model) -> bool {
        model.components.iter().any(|component| component.spurious.is_some())
    }
}

impl Question for SecurityQuestion {
    type Answer = Security;

    fn subject(&self) -> String {
        format!("the security of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<Security, Error> {
        let (system, top) = context.static_top(&self.top)?;
        super::security(&system, &top, context.budget)
    }

    fn gaps(&self, answer: &Security) -> Vec<Gap> {
        let spurious = answer
            .spurious
            .as_ref()
            .and_then(|acts| Gap::unless(acts, || format!("the spurious action of {}", self.top)));
        spurious.into_iter().chain(Gap::unless(&answer.rating, || format!("the MooN rating of {}", self.top))).collect()
    }

    fn sections(&self, answer: &Security, presentation: &Presentation) -> Vec<Section> {
        vec![Section::new(format!("Top {}", self.top), report::blocks(answer, presentation))]
    }

    fn fields(&self, answer: &Security, _: &Presentation) -> Json {
        under_top(&self.top, report::json(answer))
    }

    fn key_figures(&self, answer: &Security) -> Vec<Figure> {
        answer.spurious.iter().flatten().map(|&acts| Figure::new("P(acts needlessly)", acts)).collect()
    }
}
