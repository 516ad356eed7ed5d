//! The distribution of a top's unavailability, or its frequency.

use super::Uncertainty;
use crate::analyses::how_read;
use crate::document::json::{self, Json, json};
use crate::document::{Bar, Bars, Block, Cell, NumberFormat, Section};
use crate::solver::Interval;

pub fn section(result: &Uncertainty) -> Section {
    let cell =
        |figure| if result.is_frequency { Cell::yearly(Interval::exact(figure)) } else { Cell::probability(figure) };
    let facts = Block::facts([
        (
            if result.is_frequency { "Frequencies are read" } else { "Unavailabilities are read" },
            Cell::text(how_read(result.basis)),
        ),
        ("Mean of the samples", cell(result.mean)),
        (
            "Standard error of that mean",
            result.standard_error.map(|error| if result.is_frequency { cell(error) } else { error.into() }).into(),
        ),
        ("5th percentile", cell(result.p5)),
        ("Median", cell(result.p50)),
        ("95th percentile", cell(result.p95)),
        ("Samples", Cell::Count(result.samples.into())),
        ("Seed", Cell::text(result.seed.to_string())),
    ]);
    let edge = |edge: f64| cell(edge).show(NumberFormat { digits: 3 });
    let bars = result.histogram.iter().map(|bin| Bar {
        label: format!("{} to {}", edge(bin.from), edge(bin.to)),
        start: 0.0,
        parts: vec![bin.count as f64],
        values: vec![Cell::Share(bin.count as f64 / result.samples as f64)],
    });
    let histogram = if result.histogram.is_empty() {
        Block::note("Every sample is the same. To make a number uncertain, write it like lognormal(1e-3, 3).")
    } else {
        Block::Bars(Bars { title: "Share of the samples".into(), legend: Vec::new(), bars: bars.collect() })
    };
    let of_what = if result.basis.is_mission_mean() { "the mission mean of " } else { "" };
    Section::new(format!("Uncertainty of {of_what}{}", result.top), vec![facts, histogram])
}

pub fn json(result: &Uncertainty) -> Json {
    let bins = result.histogram.iter().map(|bin| json!({ "from": bin.from, "to": bin.to, "count": bin.count }));
    json!({
        "mean": json::number(result.mean),
        "p5": json::number(result.p5),
        "p50": json::number(result.p50),
        "p95": json::number(result.p95),
        "standard_error": json::number(result.standard_error),
        "samples": result.samples,
        "seed": result.seed,
        "histogram": bins.collect::<Json>(),
    })
}
