//! Spares and inspections.

use crate::analysis::studies::{InspectionResult, SparesResult, Stock};
use crate::document::json::{self, Json, json};
use crate::document::{Axis, Block, Cell, Chart, Column, Row, Section, Series, Table, Tone};
use crate::model::Hours;
use crate::solver::Probability;

fn chart(x: Axis, y: &str, points: Vec<(f64, f64)>, levels: Vec<(String, f64)>, marks: Vec<(String, f64)>) -> Block {
    let title = format!("{y} by {}", x.title);
    let series = vec![Series { name: y.into(), points }];
    Block::Chart(Chart { title, x, y: Axis { title: y.into(), logarithmic: false }, series, levels, marks })
}

pub fn spares_headline(result: &SparesResult) -> Cell {
    let otherwise =
        || result.adequacy.map_or(Cell::Measure(result.expected_failures, "failures"), |(_, lasts)| lasts.into());
    result.central.map_or_else(otherwise, |stock| Cell::text(format!("{} spares", stock.exact)))
}

pub fn spares_section(result: &SparesResult) -> Section {
    let mut facts = vec![("Expected failures".to_owned(), result.expected_failures.into())];
    facts.extend(result.adequacy.map(|(stock, lasts)| (format!("A stock of {stock} lasts"), lasts.into())));
    facts.extend(result.confidence.map(|confidence| ("Confidence wanted".into(), Cell::Share(confidence))));
    let mut blocks = vec![Block::facts(facts)];
    if let Some((central, local)) = result.central.zip(result.local) {
        let row = |name: String, stock: Stock| {
            Row::new([Cell::Text(name), Cell::Count(stock.exact.into()), Cell::Count(stock.normal.into())])
        };
        let columns = [Column::text("Spares needed"), Column::number("Exact"), Column::number("Normal approx.")];
        let rows = [row("in one store".into(), central), row(format!("at {} sites, in all", result.units), local)];
        blocks.push(Block::Table(Table::new(columns, rows)));
    }
    blocks.push(chart(
        Axis { title: "stock".into(), logarithmic: false },
        "Adequacy",
        result.curve.iter().map(|&(stock, lasts)| (stock as f64, lasts.value())).collect(),
        result.confidence.iter().map(|&confidence| ("wanted".into(), confidence)).collect(),
        result.adequacy.iter().map(|&(stock, _)| ("held".into(), stock as f64)).collect(),
    ));
    Section::new(format!("Spares {}", result.name), blocks)
}

pub fn spares_json(result: &SparesResult) -> Json {
    let stock = |stock: Stock| json!({ "exact": stock.exact, "normal": stock.normal });
    json!({
        "expected_failures": result.expected_failures,
        "adequacy": result.adequacy.map(|(_, lasts)| lasts.value()),
        "central": result.central.map(stock),
        "local": result.local.map(stock),
    })
}

pub fn inspection_headline(result: &InspectionResult) -> Cell {
    result.best.0.into()
}

pub fn inspection_section(result: &InspectionResult) -> Section {
    let mut blocks =
        vec![Block::facts([("Best interval", result.best.0.into()), ("Availability then", result.best.1.into())])];
    let least = result.tried.iter().map(|tried| tried.1.complement()).fold(1.0, f64::min);
    let row = |&(interval, availability): &(Hours, Probability)| {
        let (note, tone) =
            if availability.complement() == least { ("best tried", Tone::Good) } else { ("", Tone::Plain) };
        Row::new([interval.into(), availability.into(), Cell::text(note)]).tone(tone)
    };
    if !result.tried.is_empty() {
        let columns = [Column::number("Interval"), Column::number("Availability"), Column::text("")];
        blocks.push(Block::Table(Table::new(columns, result.tried.iter().map(row))));
    }
    if !result.curve.is_empty() {
        blocks.push(chart(
            Axis { title: "interval (h)".into(), logarithmic: true },
            "Availability",
            result.curve.iter().map(|(interval, availability)| (interval.0, availability.value())).collect(),
            Vec::new(),
            result.best.0.0.is_normal().then(|| ("best".into(), result.best.0.0)).into_iter().collect(),
        ));
    }
    Section::new(format!("Inspection {}", result.name), blocks)
}

pub fn inspection_json(result: &InspectionResult) -> Json {
    json!({
        "intervals": result.tried.iter().map(|tried| tried.0.0).collect::<Vec<_>>(),
        "availability": result.tried.iter().map(|tried| tried.1.value()).collect::<Vec<_>>(),
        "best_interval": json::number(result.best.0.0),
        "best_availability": json::number(result.best.1.value()),
    })
}
