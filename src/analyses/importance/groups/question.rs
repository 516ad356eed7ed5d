//! The importance of groups, as the engine asks for it.

use super::members;
use crate::analyses::importance::{Importance, report};
use crate::analyses::{
    Analysis, Basis, Context, Gap, Plan, Presentation, Priority, Question, Standing, Step, under_top,
};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Model, Name};
use crate::system::Error;

pub const GROUPS: Analysis = Analysis::unnamed(Plan::Model(|planning| {
    let ask = |top| Step::ask(GroupsQuestion { top, groups: planning.request.groups.clone() }, Priority::Requested);
    match (&planning.request.groups[..], planning.tops) {
        ([], _) => Ok(Vec::new()),
        (_, []) => Err(Error::BadRequest("a group is ranked for a top, and none is named".into())),
        _ => Ok(planning.top_names().into_iter().map(ask).collect()),
    }
}));

#[derive(Clone, Debug)]
pub struct GroupsQuestion {
    pub top: Name,
    /// Each a name and a pattern. With none, those that the model itself suggests.
    pub groups: Vec<(Name, String)>,
}

impl Question for GroupsQuestion {
    type Answer = Importance;

    fn subject(&self) -> String {
        format!("the importance of groups to {}", self.top)
    }

    /// Under proof tests the measures are those of the mission means.
    fn answer(&self, context: &Context) -> Result<Importance, Error> {
        let (system, top) = context.top(&self.top)?;
        let groups = match &self.groups[..] {
            [] => members::obvious(&system, &top),
            named => named
                .iter()
                .map(|(name, pattern)| members::by_pattern(&system, name, pattern))
                .collect::<Result<_, _>>()?,
        };
        if groups.is_empty() {
            let cause = format!("{} has no common-cause group, no like components and no gate under it", self.top);
            return Err(Error::NotApplicable(cause.into()));
        }
        let basis = Basis::mean_or_end(context.model.depends_on_proof_tests([&top.logic]), context.model);
        super::importance(&system, &top, &groups, basis, context.budget)
    }

    fn basis(&self, answer: &Importance, _: &Model) -> Option<Basis> {
        Some(answer.basis)
    }

    fn standing(&self, answer: &Importance) -> Standing {
        if answer.is_exact() { Standing::Exact } else { Standing::Bounded }
    }

    fn gaps(&self, answer: &Importance) -> Vec<Gap> {
        let lacks =
            [("the Fussell-Vesely measure", answer.fussell_vesely_lack.clone()), ("the ratios", answer.ratio_lack())];
        lacks
            .into_iter()
            .filter_map(|(what, lack)| Some(Gap::new(format!("{what} in {}", self.subject()), &lack?)))
            .collect()
    }

    fn sections(&self, answer: &Importance, presentation: &Presentation) -> Vec<Section> {
        let blocks = [report::of_groups()].into_iter().chain(report::blocks(answer, presentation));
        vec![Section::new(format!("Importance of groups to {}", self.top), blocks.collect())]
    }

    fn fields(&self, answer: &Importance, _: &Presentation) -> Json {
        under_top(&self.top, json::object([("group_importance", report::json(answer))]))
    }
}
