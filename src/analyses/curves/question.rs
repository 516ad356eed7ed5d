//! Curves against time, as the engine asks for them.

use super::{CurveKind, CurveTable, Curves, are_exact, report};
use crate::analyses::{
    Analysis, Basis, Context, Gap, Plan, Planning, Presentation, Priority, Question, Standing, Step, under_top,
};
use crate::document::json::{self, Json, json};
use crate::document::{Block, Section};
use crate::model::{Law, Model, Name};
use crate::system::{Error, Top};

/// An open report draws the curve of a top with at most this many events.
const MOST_EVENTS: usize = 100;

pub const ANALYSIS: Analysis = Analysis::named("curves", Plan::SolvedTop(plan)).with_frequencies();

fn plan(planning: &Planning, top: &Top) -> Vec<Step> {
    let Planning { request, system, .. } = *planning;
    let chart = |kind| Step::ask(CurvesQuestion { top: top.name.clone(), kind }, Priority::Illustration);
    match (request.is_open(), request.illustrated) {
        (false, true) if top.is_initiated(system) => vec![chart(CurveKind::Unavailability)],
        (false, true) => CurveKind::ALL.map(chart).into(),
        (false, false) => vec![Step::ask(CurveTableQuestion { top: top.name.clone() }, Priority::Extra)],
        (true, true) if system.model().mission_time.is_some() && planning.main_figure.is_some() => {
            let leaves = system.leaves(&top.logic);
            let varies = leaves.iter().any(|&item| !system.law(item).is_some_and(Law::is_steady));
            (varies && leaves.len() <= MOST_EVENTS).then(|| chart(CurveKind::Unavailability)).into_iter().collect()
        }
        (true, _) => Vec::new(),
    }
}

fn subject(kind: CurveKind, top: &str) -> String {
    format!("the {} curve of {top}", kind.title().to_lowercase())
}

/// One kind of curve, with every design overlaid.
#[derive(Clone, Debug)]
pub struct CurvesQuestion {
    pub top: Name,
    pub kind: CurveKind,
}

impl Question for CurvesQuestion {
    type Answer = Curves;

    fn subject(&self) -> String {
        subject(self.kind, &self.top)
    }

    fn answer(&self, context: &Context) -> Result<Curves, Error> {
        super::curves(context.designs, context.cache, &self.top, self.kind, context.budget)
    }

    fn basis(&self, _: &Curves, _: &Model) -> Option<Basis> {
        None
    }

    fn standing(&self, answer: &Curves) -> Standing {
        match answer.is_exact() {
            _ if answer.is_simulated() => Standing::Simulated,
            true => Standing::Exact,
            false => Standing::Bounded,
        }
    }

    fn gaps(&self, answer: &Curves) -> Vec<Gap> {
        let gap = |(design, curve): &(Name, _)| Gap::unless(curve, || format!("{} in {design}", self.subject()));
        answer.designs.iter().filter_map(gap).collect()
    }

    fn sections(&self, answer: &Curves, presentation: &Presentation) -> Vec<Section> {
        let blocks = std::iter::once(Block::Chart(report::chart(answer))).chain(report::missing(answer, presentation));
        vec![Section::new(answer.kind.title(), blocks.collect())]
    }

    /// JSON holds the curves as a table.
    fn fields(&self, _: &Curves, _: &Presentation) -> Json {
        json!({})
    }
}

/// Every kind of curve of one design, read at the same times.
#[derive(Clone, Debug)]
struct CurveTableQuestion {
    top: Name,
}

impl Question for CurveTableQuestion {
    type Answer = CurveTable;

    fn subject(&self) -> String {
        format!("the curves of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<CurveTable, Error> {
        let (system, top) = context.top_of_any_kind(&self.top)?;
        super::table(&system, &top, context.budget)
    }

    fn basis(&self, _: &CurveTable, _: &Model) -> Option<Basis> {
        None
    }

    fn standing(&self, answer: &CurveTable) -> Standing {
        if answer.curves.iter().flat_map(|(_, values)| values).all(are_exact) {
            Standing::Exact
        } else {
            Standing::Bounded
        }
    }

    fn gaps(&self, answer: &CurveTable) -> Vec<Gap> {
        let undefined =
            Error::NotApplicable("no rate is defined where one starts infinite, or nothing is left to fail".into());
        let gaps = answer.curves.iter().filter_map(|(kind, values)| match values {
            Ok(values) => values
                .contains(&None)
                .then(|| Gap::new(format!("some points of {}", subject(*kind, &self.top)), &undefined)),
            Err(why) => Some(Gap::new(subject(*kind, &self.top), why)),
        });
        gaps.collect()
    }

    /// People are shown the curves as charts.
    fn sections(&self, _: &CurveTable, _: &Presentation) -> Vec<Section> {
        Vec::new()
    }

    fn fields(&self, answer: &CurveTable, _: &Presentation) -> Json {
        under_top(&self.top, json::object([("curves", report::json(answer))]))
    }

    fn cells(&self, answer: &CurveTable, _: usize) -> usize {
        answer.times.len() * 3
    }
}
