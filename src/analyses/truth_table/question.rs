//! A truth table, as the engine asks for it.

use super::{RowSelection, TruthTable, report};
use crate::analyses::{
    Analysis, Context, Gap, Plan, Planning, Presentation, Priority, Question, Standing, Step, under_top,
};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::Name;
use crate::system::{Error, Top};

/// An open report has a truth table of at most this many components.
const MOST_COLUMNS: usize = 64;
/// Of the model's other tops, only the first so many may stand beside the chosen one.
const MOST_OTHER_TOPS: usize = 8;

pub const ANALYSIS: Analysis = Analysis::named("truth-table", Plan::SolvedTop(plan));

fn plan(planning: &Planning, top: &Top) -> Vec<Step> {
    let rows = RowSelection { after: planning.request.limit, ..RowSelection::default() };
    let question = TruthTableQuestion { top: top.name.clone(), rows, with_related_tops: false };
    let columns = planning.system.leaves(&top.logic).len();
    let skip = planning.passed_over(question.subject(), format!("it has {columns} columns"));
    vec![skip.filter(|_| columns > MOST_COLUMNS).unwrap_or_else(|| Step::ask(question, Priority::Extra))]
}

#[derive(Clone, Debug)]
pub struct TruthTableQuestion {
    pub top: Name,
    pub rows: RowSelection,
    /// Also give the state of the other tops that share a component with this one.
    pub with_related_tops: bool,
}

impl Question for TruthTableQuestion {
    type Answer = TruthTable;

    fn subject(&self) -> String {
        format!("the truth table of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<TruthTable, Error> {
        let (system, top) = context.static_top(&self.top)?;
        let own = system.leaves(&top.logic);
        let related = |other: &Top| system.leaves(&other.logic).iter().any(|leaf| own.binary_search(leaf).is_ok());
        let others = context.model.tops.iter().take(if self.with_related_tops { MOST_OTHER_TOPS } else { 0 });
        let others: Vec<Top> = others
            .map(|&item| Top::of(&system, item))
            .filter(|other| related(other) && !other.is_initiated(&system) && other.lack_of_logic(&system).is_none())
            .collect();
        super::truth_table(&system, &top, &others, &self.rows, context.budget)
    }

    fn standing(&self, answer: &TruthTable) -> Standing {
        answer.standing()
    }

    fn gaps(&self, answer: &TruthTable) -> Vec<Gap> {
        answer.lack.iter().map(|lack| Gap::new(format!("the probabilities in {}", self.subject()), lack)).collect()
    }

    fn sections(&self, answer: &TruthTable, presentation: &Presentation) -> Vec<Section> {
        vec![Section::new(format!("Truth table of {}", self.top), report::blocks(answer, presentation))]
    }

    fn fields(&self, answer: &TruthTable, _: &Presentation) -> Json {
        under_top(&self.top, json::object([("truth_table", report::json(answer))]))
    }

    fn cells(&self, answer: &TruthTable, _: usize) -> usize {
        let failed = answer.rows.iter().flat_map(|row| &row.failed).filter(|&&failed| failed).count();
        answer.rows.len() * (4 + answer.columns.len().min(report::MOST_COLUMNS) / 2) + failed / 2
    }
}
