//! Every number that a safety function's figures were made from, with the defaults filled in.

use super::{Part, SafetyResult};
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell, Column, Row, Table};
use crate::model::{Certificate, ChannelKind, Rate, Subsystem};

fn element_type(kind: &ChannelKind) -> Option<String> {
    kind.element_type.map(|letter| format!("{letter:?}"))
}

pub fn blocks(result: &SafetyResult) -> Vec<Block> {
    let (mut channels, mut upkeep, mut certificates) = (Vec::new(), Vec::new(), Vec::new());
    for (part, _) in &result.subsystems {
        match part {
            Part::Voted(subsystem) => {
                channels.extend(subsystem.kinds.iter().enumerate().map(|(at, kind)| channel_row(subsystem, at, kind)));
                upkeep.push(upkeep_row(subsystem));
            }
            Part::Certified(certificate) => certificates.push(certificate_row(certificate)),
        }
    }
    let table = |name: &str, numbers: &[&str], rows: Vec<Row>| {
        let numbers = numbers.iter().map(|&title| Column::number(title));
        let columns = std::iter::once(Column::text(name)).chain(numbers).chain([Column::text("From").expendable(1)]);
        (!rows.is_empty()).then(|| Block::Table(Table::new(columns, rows)))
    };
    let tables = [
        table("One channel (FIT)", &["λDU", "λDD", "λSU", "λSD", "Type"], channels),
        table("Subsystem", &["β", "βD", "Tested", "MTTR", "Finds", "Overhaul"], upkeep),
        table("Certificate", &["PFDavg", "PFH", "Spurious trips", "Up to SIL"], certificates),
    ];
    std::iter::once(Block::Heading("Inputs".into())).chain(tables.into_iter().flatten()).collect()
}

fn channel_row(subsystem: &Subsystem, position: usize, kind: &ChannelKind) -> Row {
    let name = match (&kind.label, &subsystem.entry.name) {
        (Some(label), name) => format!("{name}: {label}"),
        (None, name) if subsystem.kinds.len() > 1 => format!("{name}: {}", position + 1),
        (None, name) => name.to_string(),
    };
    let ChannelKind { rates, parts_list, .. } = kind;
    let rates = [rates.dangerous_undetected, rates.dangerous_detected, rates.safe_undetected, rates.safe_detected];
    let rates = rates.map(|rate| Cell::Number(rate.0 * 1e9));
    let rest = [element_type(kind).map(Cell::Text).into(), Cell::text(parts_list.as_deref().unwrap_or_default())];
    Row::new(std::iter::once(Cell::Text(name)).chain(rates).chain(rest))
}

fn upkeep_row(subsystem: &Subsystem) -> Row {
    Row::new([
        Cell::Name(subsystem.entry.name.clone()),
        Cell::Share(subsystem.beta),
        Cell::Share(subsystem.beta_d),
        subsystem.test_interval.into(),
        subsystem.mttr.into(),
        Cell::Share(subsystem.coverage.map_or(1.0, |coverage| coverage.share)),
        subsystem.coverage.map(|coverage| coverage.overhaul_interval).into(),
        Cell::text(subsystem.entry.source.as_deref().unwrap_or_default()),
    ])
}

fn certificate_row(Certificate { entry, pfd, pfh, spurious_trip_rate, sil }: &Certificate) -> Row {
    let (name, source) = (Cell::Name(entry.name.clone()), Cell::text(entry.source.as_deref().unwrap_or_default()));
    Row::new([name, (*pfd).into(), (*pfh).into(), (*spurious_trip_rate).into(), Cell::count((*sil).into()), source])
}

pub fn json(part: &Part) -> Json {
    let rate = |rate: Option<Rate>| json::number(rate.map(|rate| rate.0));
    let channel = |kind: &ChannelKind| {
        json!({
            "count": kind.count,
            "lambda_du": json::number(kind.rates.dangerous_undetected.0),
            "lambda_dd": json::number(kind.rates.dangerous_detected.0),
            "lambda_su": json::number(kind.rates.safe_undetected.0),
            "lambda_sd": json::number(kind.rates.safe_detected.0),
            "type": element_type(kind),
            "rates": kind.parts_list,
        })
    };
    match part {
        Part::Certified(certificate) => json!({
            "pfd": certificate.pfd.map(|pfd| pfd.value()),
            "pfh": rate(certificate.pfh),
            "spurious_trip_rate": rate(certificate.spurious_trip_rate),
            "sil": certificate.sil,
        }),
        Part::Voted(subsystem) => json!({
            "voting": subsystem.voting.to_string(),
            "channels": subsystem.kinds.iter().map(channel).collect::<Json>(),
            "beta": subsystem.beta,
            "beta_d": subsystem.beta_d,
            "test_interval": json::number(subsystem.test_interval.0),
            "mttr": json::number(subsystem.mttr.0),
            "test_coverage": subsystem.coverage.map_or(1.0, |coverage| coverage.share),
            "overhaul_interval": json::number(subsystem.coverage.map(|coverage| coverage.overhaul_interval.0)),
        }),
    }
}
