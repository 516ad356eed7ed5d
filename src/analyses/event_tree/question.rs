//! An event tree, as the engine asks for it.

use super::{EventTreeResult, Weight, report};
use crate::analyses::{
    Analysis, Basis, Context, Figure, Gap, Presentation, Priority, Question, Standing, Study, how_read,
};
use crate::document::json::{self, Json};
use crate::document::{Cell, Section};
use crate::model::{Model, Name};
use crate::system::Error;

/// How many outcomes sum up a tree.
const KEY_OUTCOMES: usize = 6;

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, request| {
    let question = |index, name| EventTreeQuestion { index, name, with_forks: request.illustrated };
    Study::each(model.event_trees.iter().map(|tree| &tree.entry), Priority::SelfLimiting, question)
});

#[derive(Clone, Debug)]
pub struct EventTreeQuestion {
    index: usize,
    name: Name,
    /// Also give the probability at each fork, which only the drawing of the tree shows.
    with_forks: bool,
}

impl EventTreeQuestion {
    pub fn with_forks(&self, with_forks: bool) -> Self {
        Self { with_forks, ..self.clone() }
    }
}

impl Question for EventTreeQuestion {
    type Answer = EventTreeResult;

    fn subject(&self) -> String {
        format!("the event tree {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<EventTreeResult, Error> {
        super::solve(&*context.system()?, &context.model.event_trees[self.index], self.with_forks, context.budget)
    }

    fn basis(&self, answer: &EventTreeResult, _: &Model) -> Option<Basis> {
        Some(answer.basis)
    }

    fn standing(&self, answer: &EventTreeResult) -> Standing {
        let sequences = answer.sequences.iter().map(|sequence| sequence.probability);
        let outcomes = answer.outcomes.iter().map(|outcome| outcome.probability);
        if answer.is_simulated {
            return Standing::Simulated;
        }
        let mut all = sequences.chain(outcomes).chain(answer.paths.iter().map(|path| path.conditional)).flatten();
        if all.all(Weight::is_exact) { Standing::Exact } else { Standing::Bounded }
    }

    fn gaps(&self, answer: &EventTreeResult) -> Vec<Gap> {
        let lacks = [("of", &answer.lack), ("at the forks of", &answer.fork_lack)];
        let gap = |(of, lack): (&str, &Option<Error>)| {
            Some(Gap::new(format!("the probabilities {of} {}", self.subject()), lack.as_ref()?))
        };
        lacks.into_iter().filter_map(gap).collect()
    }

    fn narrowed(&self, answer: EventTreeResult, earlier: &EventTreeResult) -> EventTreeResult {
        answer.narrowed_by(earlier)
    }

    fn sections(&self, answer: &EventTreeResult, presentation: &Presentation) -> Vec<Section> {
        vec![report::section(answer, presentation)]
    }

    fn fields(&self, answer: &EventTreeResult, _: &Presentation) -> Json {
        json::at(&["event_trees", &self.name], report::json(answer))
    }

    fn cells(&self, answer: &EventTreeResult, _: usize) -> usize {
        answer.sequences.iter().map(|sequence| 5 + 2 * sequence.path.len()).sum()
    }

    fn key_figures(&self, answer: &EventTreeResult) -> Vec<Figure> {
        let period = if answer.frequency.is_some() { "loss a year" } else { "loss an event" };
        let loss = answer.expected_loss().map(|loss| Figure::new(period, report::risk(answer, loss)));
        let outcomes = answer.outcomes.iter().take(KEY_OUTCOMES);
        let outcomes = outcomes.map(|outcome| Figure::new(&outcome.name, outcome.probability));
        let is_timed = answer.is_timed && answer.lack.is_none();
        let basis = is_timed.then(|| Figure::new("read", Cell::text(how_read(answer.basis))));
        loss.into_iter().chain(outcomes).chain(basis).collect()
    }

    fn warnings(&self, answer: &EventTreeResult, presentation: &Presentation) -> Vec<String> {
        let warning = match &answer.lack {
            Some(lack) => Some(format!("{} has no probabilities: {}", self.subject(), presentation.explain(lack))),
            None if answer.is_simulated => Some(format!("the outcomes of {} are not exact, only simulated", self.name)),
            None => answer.is_bounded().then(|| format!("some outcomes of {} are not exact, only bounded", self.name)),
        };
        warning.into_iter().collect()
    }
}
