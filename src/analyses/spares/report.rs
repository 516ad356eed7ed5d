//! A stock of spares.

use super::{SparesResult, Stock};
use crate::document::json::{Json, json};
use crate::document::{Axis, Block, Cell, Chart, Column, NumberFormat, Row, Section, Table};

pub fn section(result: &SparesResult) -> Section {
    let period = NumberFormat::default().time(result.period);
    let mut facts = vec![(format!("Expected failures in {period}"), result.expected_failures.into())];
    facts.extend(
        result.adequacy.map(|(stock, lasts)| (format!("Probability that a stock of {stock} lasts"), lasts.into())),
    );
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
    let points = result.curve.iter().map(|&(stock, lasts)| (stock as f64, lasts.value())).collect();
    blocks.push(Block::Chart(Chart {
        levels: result.confidence.iter().map(|&confidence| ("wanted".into(), confidence)).collect(),
        marks: result.adequacy.iter().map(|&(stock, _)| ("held".into(), stock as f64)).collect(),
        ..Chart::of_one_probability(
            Axis { title: "spares in one store".into(), logarithmic: false },
            &format!("The stock lasts {period}"),
            points,
        )
    }));
    Section::new(format!("Spares {}", result.name), blocks)
}

pub fn json(result: &SparesResult) -> Json {
    let stock = |stock: Stock| json!({ "exact": stock.exact, "normal": stock.normal });
    json!({
        "expected_failures": result.expected_failures,
        "adequacy": result.adequacy.map(|(_, lasts)| lasts.value()),
        "central": result.central.map(stock),
        "local": result.local.map(stock),
    })
}
