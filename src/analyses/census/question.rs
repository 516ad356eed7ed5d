//! The census of a plant, as the engine asks for it.

use super::{Census, report};
use crate::analyses::markov::has_figures;
use crate::analyses::{
    Analysis, Context, Gap, Plan, Planning, Presentation, Priority, Question, Standing, Step, under_top,
};
use crate::document::json::{self, Json};
use crate::document::{Block, Section};
use crate::model::{Law, Name};
use crate::system::markov::{implied_state_count, require_change};
use crate::system::{Error, Top};

/// The table of a chain with no more states than this says all that a census would.
const FEW_STATES: usize = 64;

pub const ANALYSIS: Analysis = Analysis::named("markov", Plan::SolvedTop(plan));

fn plan(planning: &Planning, top: &Top) -> Vec<Step> {
    let system = planning.system;
    let is_repaired = |var| matches!(system.event(var).law, Some(Law::Exponential { repair: Some(_), .. }));
    let applies = system.support(&[top.formula]).into_iter().any(is_repaired)
        && require_change(system, top).is_ok()
        && !system.has_modules(&[top.formula])
        && (!planning.request.is_open() || has_figures(system, top) && implied_state_count(system, top) > FEW_STATES);
    applies.then(|| Step::ask(CensusQuestion { top: top.name.clone() }, Priority::Supplement)).into_iter().collect()
}

#[derive(Clone, Debug)]
pub struct CensusQuestion {
    pub top: Name,
}

impl Question for CensusQuestion {
    type Answer = Census;

    fn subject(&self) -> String {
        format!("the failures and crews of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<Census, Error> {
        let (system, top) = context.top(&self.top)?;
        if let Some(lack) = top.lack_of_logic(&system).filter(|_| system.has_modules(&[top.formula])) {
            return Err(lack);
        }
        super::census(&system, &top, context.budget)
    }

    fn standing(&self, answer: &Census) -> Standing {
        if answer.is_exact() { Standing::Exact } else { Standing::Bounded }
    }

    fn gaps(&self, answer: &Census) -> Vec<Gap> {
        Gap::unless(&answer.causes, || format!("the failures that bring {} down", self.top)).into_iter().collect()
    }

    fn sections(&self, answer: &Census, presentation: &Presentation) -> Vec<Section> {
        let mut blocks = report::head(answer);
        blocks.push(Block::Table(report::failures(answer)));
        blocks.push(Block::Heading(format!("What brings {} down", self.top)));
        blocks.push(report::about_causes(answer, presentation));
        let mut causes = report::causes(answer);
        let count = causes.rows.len();
        causes.rows.truncate(presentation.limit);
        blocks.extend((!causes.rows.is_empty()).then_some(Block::Table(causes)));
        let limit = presentation.limit;
        blocks.extend((count > limit).then(|| Block::note(format!("The {limit} most frequent of {count}."))));
        vec![Section::new(format!("Failures and crews of {}", self.top), blocks)]
    }

    fn fields(&self, answer: &Census, presentation: &Presentation) -> Json {
        under_top(&self.top, json::object([("markov", report::json(answer, presentation.limit))]))
    }

    fn cells(&self, answer: &Census, limit: usize) -> usize {
        3 * answer.failures.len() + 4 * answer.causes.as_ref().map_or(0, Vec::len).min(limit)
    }
}
