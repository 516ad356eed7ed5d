//! A row for each top and outcome, and a column for each phase.

use super::{PhaseRow, Phases, Subject};
use crate::analyses::event_tree::Weight;
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell, Column, Row, Table};

impl Subject {
    pub fn name(&self) -> String {
        match self {
            Self::Top(name) => name.to_string(),
            Self::Outcome { tree, outcome } => format!("{tree}.{outcome}"),
        }
    }
}

pub fn blocks(result: &Phases) -> Vec<Block> {
    let phases = result.phases.iter().map(|(name, _)| Column::number(&**name));
    let shares = result.phases.iter().map(|(_, share)| Cell::Share(*share));
    let shares = Row::new([Cell::text("share of the time"), Cell::Share(1.0)].into_iter().chain(shares));
    let row = |row: &PhaseRow| {
        let figures = row.figures.iter().map(|figure| figure.as_ref().ok().copied().into());
        Row::new([Cell::text(row.subject.name()), row.whole(&result.phases).into()].into_iter().chain(figures))
    };
    let columns = [Column::text("Probability of"), Column::number("All phases")].into_iter().chain(phases);
    vec![
        Block::Table(Table::new(columns, [shares].into_iter().chain(result.rows.iter().map(row)))),
        Block::note(
            "Every other figure is for all phases together. In a cut set a phase stands as an event, but for the \
             longest: a set that needs that phase is not weighted by its share, so its probability and F-V are high.",
        ),
    ]
}

/// `prefix` stands before the name of each phase.
pub fn json(result: &Phases, prefix: &str) -> Json {
    let mut all = json!({});
    for PhaseRow { subject, figures } in &result.rows {
        let phase = |((name, share), figure): (&(_, f64), &Result<Weight, _>)| {
            let weight = figure.as_ref().ok();
            let key = if let Subject::Top(_) = subject { "unavailability" } else { "probability" };
            let mut fields = json!({ "share": share, key: json::number(weight.map(|it| it.ends().high)), "exact": weight.map(|it| it.is_exact()) });
            if let (Subject::Top(_), Some(Weight::Probability(estimate))) = (subject, weight) {
                fields["availability"] = json::number(estimate.bounds().1.complement());
            }
            if let Some(weight) = weight.filter(|weight| !weight.is_exact()) {
                fields["bounds"] = json::ends(weight.ends());
            }
            (format!("{prefix}{name}"), fields)
        };
        let phases = json::object(result.phases.iter().zip(figures).map(phase));
        json::merge(
            &mut all,
            match subject {
                Subject::Top(top) => json::at(&["tops", top, "phases"], phases),
                Subject::Outcome { tree, outcome } => {
                    json::at(&["event_trees", tree, "outcomes", outcome, "phases"], phases)
                }
            },
        );
    }
    all
}
