//! A lifetime study.

use super::Life;
use crate::analyses::Presentation;
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Section, Table};

pub fn section(life: &Life, presentation: &Presentation) -> Section {
    let design_life = life.design_life.iter().map(|(reliability, time)| {
        (
            format!("Design life at reliability {}", Cell::probability(*reliability).show(NumberFormat { digits: 6 })),
            time,
        )
    });
    let (mut facts, mut notes) = (vec![("Of".to_owned(), Cell::Name(life.of.clone()))], Vec::new());
    for (title, time) in design_life.chain([("Mean time to first failure".into(), &life.mttf)]) {
        notes.extend(time.as_ref().err().map(|why| presentation.refusal(&title, why)));
        facts.push((title, time.clone().ok().into()));
    }
    let mut blocks = vec![Block::Facts(facts)];
    if !life.reliability.is_empty() {
        let columns = ["Age", "Reliability", "Failed by then"].map(Column::number);
        let rows = life.reliability.iter().map(|&(age, works)| Row::new([age.into(), works.into(), (!works).into()]));
        blocks.push(Block::Table(Table::new(columns, rows)));
    }
    blocks.extend(notes);
    Section::new(format!("Lifetime: {}", life.name), blocks)
}

pub fn json(life: &Life) -> Json {
    let design_life = life.design_life.as_ref().and_then(|(_, time)| time.as_ref().ok());
    json!({
        "design_life": json::number(design_life.map(|time| time.0)),
        "mttf": json::number(life.mttf.as_ref().ok().map(|time| time.0)),
        "reliability": life.reliability.iter().map(|(_, works)| json::number(works.value())).collect::<Json>(),
    })
}
