//! Minimal sets, as the engine asks for them.

use super::{Caveat, MinimalSets, SetKind, SetSelection, report};
use crate::analyses::{
    Analysis, Context, Gap, Plan, Presentation, Priority, Question, Request, Standing, Step, under_top,
};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::Name;
use crate::system::{Error, Top};

pub const CUT_SETS: Analysis = Analysis::named(
    "cut-sets",
    Plan::AnyTop(|planning, top| {
        let bounded = planning.is_out_of_reach(top) && !top.is_initiated(planning.system);
        let likely_only = bounded
            && !planning.system.has_diagram(top.formula)
            && planning.system.model().edits_of_cut_sets().next().is_none();
        let priority = if bounded { Priority::Extra } else { Priority::Main };
        vec![Step::ask(SetsQuestion { likely_only, ..requested(planning.request, top, SetKind::Cut) }, priority)]
    }),
)
.with_frequencies();

pub const PATH_SETS: Analysis = Analysis::named(
    "path-sets",
    Plan::SolvedTop(|planning, top| vec![Step::ask(requested(planning.request, top, SetKind::Path), Priority::Extra)]),
);

fn requested(request: &Request, top: &Top, kind: SetKind) -> SetsQuestion {
    let Request { limit, max_order, cutoff, .. } = *request;
    let selection = SetSelection { kind, limit, max_order, cutoff, ..SetSelection::default() };
    SetsQuestion { top: top.name.clone(), selection, likely_only: false }
}

#[derive(Clone, Debug)]
pub struct SetsQuestion {
    pub top: Name,
    pub selection: SetSelection,
    /// The decision diagram is known to be out of reach, so no time is spent on it.
    pub likely_only: bool,
}

impl Question for SetsQuestion {
    type Answer = MinimalSets;

    fn subject(&self) -> String {
        let kind = match self.selection.kind {
            SetKind::Cut => "cut",
            SetKind::Path => "path",
        };
        format!("the {kind} sets of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<MinimalSets, Error> {
        let (system, top) = match self.selection.kind {
            SetKind::Cut => context.top_of_any_kind(&self.top)?,
            SetKind::Path => context.top(&self.top)?,
        };
        let method = if self.likely_only { super::likely } else { super::minimal_sets };
        method(&system, &top, &self.selection, context.budget)
    }

    fn standing(&self, answer: &MinimalSets) -> Standing {
        if answer.is_bounded() {
            Standing::Bounded
        } else if answer.caveat.as_ref().is_some_and(|caveat| !matches!(caveat, Caveat::Substituted { .. })) {
            Standing::Partial
        } else {
            Standing::Exact
        }
    }

    fn gaps(&self, answer: &MinimalSets) -> Vec<Gap> {
        let too_many = Error::TooLarge("there are too many to count".into());
        let count = answer.by_order.is_none().then(|| Gap::new(format!("the count of {}", self.subject()), &too_many));
        let probabilities = match &answer.caveat {
            Some(Caveat::NoProbabilities(lack)) => {
                Some(Gap::new(format!("the probabilities of {}", self.subject()), lack))
            }
            Some(Caveat::CompleteAbove(_) | Caveat::RankedAmong(_) | Caveat::Substituted { .. }) | None => None,
        };
        count.into_iter().chain(probabilities).collect()
    }

    fn narrowed(&self, answer: MinimalSets, earlier: &MinimalSets) -> MinimalSets {
        match (&answer.caveat, &earlier.caveat) {
            (Some(Caveat::CompleteAbove(now)), Some(Caveat::CompleteAbove(before))) if before < now => earlier.clone(),
            _ => answer,
        }
    }

    fn sections(&self, answer: &MinimalSets, presentation: &Presentation) -> Vec<Section> {
        let title = format!("{} of {}", report::title(answer), self.top);
        vec![Section::new(title, report::blocks(answer, presentation))]
    }

    fn fields(&self, answer: &MinimalSets, presentation: &Presentation) -> Json {
        let key = match self.selection.kind {
            SetKind::Cut if answer.modules == Some(super::Modules::AsSequences) => "cut_sequences",
            SetKind::Cut => "cut_sets",
            SetKind::Path => "path_sets",
        };
        under_top(&self.top, json::object([(key, report::json(answer, presentation))]))
    }

    fn cells(&self, answer: &MinimalSets, _: usize) -> usize {
        answer.list.iter().map(|set| 4 + set.events.len() / 2).sum()
    }
}
