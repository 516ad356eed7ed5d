//! A top's probability, dependability and security.

use crate::analysis::probability::TopProbability;
use crate::analysis::security::Security;
use crate::analysis::{Error, Horizon};
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Table};
use crate::solver::Estimate;

/// `at 1000 h` or `in the long run`.
pub fn when(horizon: Horizon) -> String {
    match horizon {
        Horizon::At(time) => format!("at {}", NumberFormat { digits: 6 }.time(time)),
        Horizon::LongRun => "in the long run".into(),
    }
}

pub fn probability_blocks(result: &TopProbability) -> Vec<Block> {
    let mut facts =
        vec![("Unavailability", result.unavailability.into()), ("Availability", (!result.unavailability).into())];
    let mut notes = Vec::new();
    if result.horizon != Horizon::LongRun {
        facts.insert(0, ("Read", Cell::text(when(result.horizon))));
        match &result.mean {
            Ok(mean) => facts.push(("Mean unavailability", (*mean).into())),
            Err(lack) => notes.push(Block::warning(format!("No mission mean: {lack}."))),
        }
    }
    if result.unavailability.exact().is_none() {
        notes.push(Block::warning("Not exact: these are guaranteed bounds. A longer --time-limit narrows them."));
    }
    std::iter::once(Block::facts(facts)).chain(notes).collect()
}

/// Where there are only bounds, the single figure is the pessimistic one.
pub fn probability_json(result: Option<&TopProbability>) -> Json {
    let high = |estimate: Estimate| estimate.bounds().1;
    let estimate = result.map(|result| result.unavailability);
    let mut fields = json!({
        "unavailability": json::number(estimate.map(|estimate| high(estimate).value())),
        "availability": json::number(estimate.map(|estimate| high(estimate).complement())),
        "mean_unavailability": json::number(result.and_then(|result| result.mean.as_ref().ok()).map(|mean| high(*mean).value())),
    });
    json::merge(&mut fields, exactness_json(estimate));
    fields
}

/// `exact`, and `bounds` where that is false.
pub fn exactness_json(estimate: Option<Estimate>) -> Json {
    match estimate {
        None => json!({ "exact": null }),
        Some(Estimate::Exact(_)) => json!({ "exact": true }),
        Some(Estimate::Bounds { low, high }) => json!({ "exact": false, "bounds": [low.value(), high.value()] }),
    }
}

fn moon(needed: usize, components: usize) -> String {
    format!("{needed}oo{components}")
}

/// Failing on demand beside acting needlessly; nothing for a top with no data on spurious action.
pub fn security_blocks(security: &Security, on_demand: Option<Estimate>) -> Vec<Block> {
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
        Column::number("Value").expendable(1),
        Column::text("Fault").expendable(2),
        Column::number("Probability"),
        Column::number("Rating"),
    ];
    let rating = security.rating;
    let rows = [
        row(
            "Dependability",
            "fails on demand",
            on_demand,
            rating.map(|rating| moon(rating.dependability, rating.components)),
        ),
        row("Security", "acts needlessly", acts, rating.map(|rating| moon(rating.security, rating.components))),
    ];
    let lack = spurious.as_ref().err().map(|lack: &Error| Block::warning(format!("Spurious action: {lack}.")));
    std::iter::once(Block::Table(Table::new(columns, rows))).chain(lack).collect()
}

pub fn security_json(security: &Security) -> Json {
    let spurious = security.spurious.as_ref().and_then(|spurious| spurious.as_ref().ok());
    json!({
        "spurious": json::number(spurious.map(|probability| probability.value())),
        "moon": security.rating.map(|rating| json!({
            "dependability": moon(rating.dependability, rating.components),
            "security": moon(rating.security, rating.components),
        })),
    })
}
