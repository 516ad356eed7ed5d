//! A sweep, as the engine asks for it.

use super::{Range, Sweep, Swept, report};
use crate::analyses::{Analysis, Basis, Context, Plan, Presentation, Priority, Question, Standing, Step};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Model, Movement, Name};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::unnamed(Plan::Model(|planning| {
    let Some(range) = planning.request.sweep.clone() else { return Ok(Vec::new()) };
    // A mistyped range is reported before any time is spent.
    Range::parse(planning.designs, &range)?;
    Ok(vec![Step::ask(SweepQuestion { range, tops: planning.top_names() }, Priority::Requested)])
}));

/// It compares all designs, whichever it is put to.
#[derive(Clone, Debug)]
pub struct SweepQuestion {
    /// As [`Range::parse`] reads it.
    pub range: String,
    pub tops: Vec<Name>,
}

impl Question for SweepQuestion {
    type Answer = Sweep;

    fn subject(&self) -> String {
        "the sweep".into()
    }

    fn answer(&self, context: &Context) -> Result<Sweep, Error> {
        let range = Range::parse(context.designs, &self.range)?;
        super::sweep(context.designs, context.cache, &range, &self.tops, context.budget)
    }

    fn basis(&self, answer: &Sweep, _: &Model) -> Option<Basis> {
        Some(answer.basis)
    }

    fn standing(&self, answer: &Sweep) -> Standing {
        if answer.targets.iter().all(Swept::is_exact) { Standing::Exact } else { Standing::Bounded }
    }

    fn sections(&self, answer: &Sweep, _: &Presentation) -> Vec<Section> {
        vec![report::section(answer)]
    }

    fn fields(&self, answer: &Sweep, _: &Presentation) -> Json {
        json::object([("sweep", report::json(answer))])
    }

    fn warnings(&self, answer: &Sweep, _: &Presentation) -> Vec<String> {
        answer.movement.iter().filter_map(Movement::warning).map(|warning| format!("in the sweep, {warning}")).collect()
    }

    fn cells(&self, answer: &Sweep, _: usize) -> usize {
        answer.targets.len() * answer.designs.len() * answer.values.len() / 2
    }
}
