//! The best interval between inspections.

use super::InspectionResult;
use crate::document::json::{self, Json, json};
use crate::document::{Axis, Block, Cell, Chart, Column, Row, Section, Table, Tone};
use crate::model::Hours;
use crate::solver::Probability;

pub fn section(result: &InspectionResult) -> Section {
    let mut blocks = vec![Block::facts([
        ("Best interval", result.best_interval.into()),
        ("Long-run availability then", result.best_availability.into()),
    ])];
    let least = result.tried.iter().map(|tried| tried.1.complement()).fold(1.0, f64::min);
    let row = |&(interval, availability): &(Hours, Probability)| {
        let (note, tone) =
            if availability.complement() == least { ("best tried", Tone::Good) } else { ("", Tone::Plain) };
        Row::new([interval.into(), availability.into(), Cell::text(note)]).tone(tone)
    };
    if !result.tried.is_empty() {
        let columns = [Column::number("Interval"), Column::number("Long-run availability"), Column::text("")];
        blocks.push(Block::Table(Table::new(columns, result.tried.iter().map(row))));
    }
    if !result.curve.is_empty() {
        let points = result.curve.iter().map(|(interval, availability)| (interval.0, availability.value())).collect();
        let best = result.best_interval.0;
        blocks.push(Block::Chart(Chart {
            marks: best.is_normal().then(|| ("best".into(), best)).into_iter().collect(),
            ..Chart::of_one_probability(
                Axis { title: "interval (h)".into(), logarithmic: true },
                "Long-run availability",
                points,
            )
        }));
    }
    Section::new(format!("Inspection {}", result.name), blocks)
}

pub fn json(result: &InspectionResult) -> Json {
    json!({
        "intervals": result.tried.iter().map(|tried| tried.0.0).collect::<Vec<_>>(),
        "availability": result.tried.iter().map(|tried| tried.1.value()).collect::<Vec<_>>(),
        "best_interval": json::number(result.best_interval.0),
        "best_availability": json::number(result.best_availability.value()),
    })
}
