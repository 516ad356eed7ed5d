//! A sum of outcomes: its parts, its cut sets and its importance measures.

use super::{Part, Sum, WeighedSet};
use crate::analyses::{Presentation, importance};
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell, Column, Row, Scale, Table};
use crate::solver::Interval;

impl Sum {
    pub fn quantity(&self) -> &'static str {
        if self.has_frequency { "frequency" } else { "probability" }
    }

    pub fn cell(&self, amount: Interval) -> Cell {
        if self.has_frequency { Cell::yearly(amount) } else { Cell::within(amount, Scale::Number) }
    }

    fn share(&self, amount: f64) -> Option<f64> {
        Some(amount / self.total().high).filter(|share| share.is_finite())
    }
}

pub fn blocks(sum: &Sum, presentation: &Presentation) -> Vec<Block> {
    let quantity = || Column::number(if sum.has_frequency { "Frequency" } else { "Probability" });
    let part = |part: &Part| {
        Row::new([
            Cell::Name(part.top.clone()),
            sum.cell(part.amount),
            sum.share(part.amount.high).map(Cell::Share).into(),
        ])
    };
    let mut blocks = vec![
        Block::facts([(format!("Total {}", sum.quantity()), sum.cell(sum.total()))]),
        Block::Table(Table::new(
            [Column::text("Outcome"), quantity(), Column::number("Share")],
            sum.parts.iter().map(part),
        )),
    ];
    let set = |set: &WeighedSet| {
        let events = if set.events.is_empty() { "(none)".into() } else { set.events.join(", ") };
        Row::new([sum.cell(Interval::exact(set.amount)), Cell::Name(set.tree.clone()), Cell::Text(events)])
    };
    let read = if sum.has_means { " Under proof tests they are for the mission's end, and not means." } else { "" };
    blocks.extend(match &sum.sets {
        Ok(sets) => vec![
            Block::note(format!("The largest cut sets. Each leaves out what must work on its path.{read}")),
            Block::Table(Table::new(
                [quantity(), Column::text("Tree"), Column::text("Failures")],
                sets.iter().map(set),
            )),
        ],
        Err(lack) => vec![presentation.refusal("No cut sets", lack)],
    });
    blocks.extend(match &sum.importance {
        Ok(importance) => importance::report::blocks(importance, presentation),
        Err(lack) => vec![presentation.refusal("No importance", lack)],
    });
    blocks
}

pub fn json(sum: &Sum) -> Json {
    let (total, quantity) = (sum.total(), sum.quantity());
    let part = |part: &Part| {
        (part.top.clone(), json!({ quantity: part.amount.high, "share": json::number(sum.share(part.amount.high)) }))
    };
    let set = |set: &WeighedSet| json!({ "tree": set.tree, "events": set.events, quantity: set.amount });
    let mut fields = json!({
        quantity: total.high,
        "exact": total.is_exact(),
        "outcomes": json::object(sum.parts.iter().map(part)),
        "cut_sets": sum.sets.as_ref().ok().map(|sets| sets.iter().map(set).collect::<Vec<_>>()),
        "importance": sum.importance.as_ref().ok().map(importance::report::json),
    });
    if !total.is_exact() {
        fields["bounds"] = json::ends(total);
    }
    fields
}
