//! The search, as the engine asks for it.

use super::{SearchResult, report};
use crate::analyses::{Analysis, Basis, Context, Gap, Plan, Presentation, Priority, Question, Standing, Step};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::Model;
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::named(
    "search",
    Plan::Model(|planning| {
        let is_open = planning.request.is_open();
        let priority = if is_open { Priority::SelfLimiting } else { Priority::Main };
        let applies = planning.system.model().search.is_some() || !is_open;
        Ok(applies.then(|| Step::ask(SearchQuestion { most_designs: usize::MAX }, priority)).into_iter().collect())
    }),
);

#[derive(Clone, Debug)]
pub struct SearchQuestion {
    /// It gives what it has after solving so many. A later question with more goes on from there.
    pub most_designs: usize,
}

impl Question for SearchQuestion {
    type Answer = SearchResult;

    fn subject(&self) -> String {
        "the search".into()
    }

    fn answer(&self, context: &Context) -> Result<SearchResult, Error> {
        super::search(context, self.most_designs)
    }

    /// Each of its figures says what time it is for.
    fn basis(&self, _: &SearchResult, _: &Model) -> Option<Basis> {
        None
    }

    fn standing(&self, answer: &SearchResult) -> Standing {
        match answer.doubt {
            _ if report::is_bounded(answer) => Standing::Bounded,
            None if answer.is_frontier_whole => Standing::Exact,
            _ => Standing::Partial,
        }
    }

    fn gaps(&self, answer: &SearchResult) -> Vec<Gap> {
        answer.lack.iter().map(|lack| Gap::new("some figures of the designs in the search", lack)).collect()
    }

    fn sections(&self, answer: &SearchResult, presentation: &Presentation) -> Vec<Section> {
        vec![Section::new("Search", report::blocks(answer, presentation))]
    }

    fn fields(&self, answer: &SearchResult, _: &Presentation) -> Json {
        json::object([("search", report::json(answer))])
    }

    fn cells(&self, answer: &SearchResult, _: usize) -> usize {
        answer.frontier.len() * (answer.gauges.len() + answer.search.choices.len())
    }

    fn warnings(&self, answer: &SearchResult, presentation: &Presentation) -> Vec<String> {
        let verdict = match (&answer.best, report::doubt(answer, presentation)) {
            (Some(_), None) => None,
            (None, None) => Some("no design meets the limits of the search".into()),
            (Some(_), Some(doubt)) => {
                Some(format!("the best design that the search found is not proved optimal: {doubt}"))
            }
            (None, Some(doubt)) => Some(format!("the search found no design that meets the limits, but {doubt}")),
        };
        let refusal =
            answer.refusal.iter().map(|why| format!("the search leaves out choices that the model refuses: {why}"));
        verdict.into_iter().chain(refusal).collect()
    }
}
