//! Dependability beside security.

use super::Security;
use crate::analyses::Presentation;
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell, Column, Row, Table};
use crate::solver::Estimate;

fn moon(needed: usize, components: usize) -> String {
    format!("{needed}oo{components}")
}

/// Failing on demand beside acting needlessly; nothing for a top with no data on spurious action.
pub fn blocks(security: &Security, presentation: &Presentation) -> Vec<Block> {
    let Some(spurious) = &security.spurious else { return Vec::new() };
    let acts = spurious.as_ref().ok().map(|&probability| Estimate::Exact(probability));
    let row = |quality: &str, fault: &str, probability: Option<Estimate>, rating: Option<String>| {
        let sound = probability.map(|probability| !probability);
        Row::new([
            Cell::text(quality),
            sound.into(),
            Cell::text(fault),
            probability.into(),
            rating.map(Cell::Text).into(),
        ])
    };
    let columns = [
        Column::text("Quality"),
        Column::number("P(holds)").expendable(1),
        Column::text("Fault").expendable(2),
        Column::number("P(fault)"),
        Column::number("Rating"),
    ];
    let rating = security.rating.clone().ok().flatten();
    let rows = [
        row(
            "Dependability",
            "fails on demand",
            security.on_demand.map(Estimate::Exact),
            rating.map(|rating| moon(rating.dependability, rating.components)),
        ),
        row("Security", "acts needlessly", acts, rating.map(|rating| moon(rating.security, rating.components))),
    ];
    let lack = spurious.as_ref().err().map(|lack| presentation.refusal("Spurious action", lack));
    let meaning = Block::note(format!(
        "Probabilities are for a demand {}. A rating of MooN: any M sound components ensure the quality.",
        security.timing
    ));
    [Block::Table(Table::new(columns, rows)), meaning].into_iter().chain(lack).collect()
}

pub fn json(security: &Security) -> Json {
    let spurious = security.spurious.as_ref().and_then(|spurious| spurious.as_ref().ok());
    json!({
        "spurious": json::number(spurious.map(|probability| probability.value())),
        "moon": security.rating.clone().ok().flatten().map(|rating| json!({
            "dependability": moon(rating.dependability, rating.components),
            "security": moon(rating.security, rating.components),
        })),
    })
}
