//! A sum of outcomes, as the engine asks for it.

use super::{Sum, report};
use crate::analyses::{
    Analysis, Basis, Context, Figure, Gap, Presentation, Priority, Query, Question, Standing, Study,
};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::Model;
use crate::model::draft::Consequence;
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, request| {
    let study = |consequence: Consequence| Study {
        name: format!("all {}", consequence.name).into(),
        query: Query::new(ConsequenceQuestion { consequence, limit: request.limit }),
        priority: Priority::Extra,
    };
    super::all(model).into_iter().map(study).collect()
});

#[derive(Clone, Debug)]
struct ConsequenceQuestion {
    consequence: Consequence,
    limit: usize,
}

impl Question for ConsequenceQuestion {
    type Answer = Sum;

    fn subject(&self) -> String {
        format!("{} over all initiators", self.consequence.name)
    }

    fn answer(&self, context: &Context) -> Result<Sum, Error> {
        super::solve(&*context.system()?, &self.consequence, self.limit, context.budget)
    }

    fn basis(&self, _: &Sum, _: &Model) -> Option<Basis> {
        None
    }

    fn standing(&self, answer: &Sum) -> Standing {
        let is_exact = answer.total().is_exact() && answer.importance.iter().all(|importance| importance.is_exact());
        if is_exact { Standing::Exact } else { Standing::Bounded }
    }

    fn gaps(&self, answer: &Sum) -> Vec<Gap> {
        let unions = answer.importance.as_ref().ok().and_then(|importance| importance.fussell_vesely_lack.as_ref());
        let lacks = [
            ("cut sets", answer.sets.as_ref().err()),
            ("importance", answer.importance.as_ref().err()),
            ("Fussell-Vesely measure", unions),
        ];
        lacks
            .into_iter()
            .filter_map(|(what, lack)| Some(Gap::new(format!("the {what} of {}", self.subject()), lack?)))
            .collect()
    }

    fn sections(&self, answer: &Sum, presentation: &Presentation) -> Vec<Section> {
        vec![Section::new(format!("Outcome {}", self.subject()), report::blocks(answer, presentation))]
    }

    fn fields(&self, answer: &Sum, _: &Presentation) -> Json {
        json::at(&["consequences", &self.consequence.name], report::json(answer))
    }

    fn key_figures(&self, answer: &Sum) -> Vec<Figure> {
        vec![Figure::new(answer.quantity(), answer.cell(answer.total()))]
    }
}
