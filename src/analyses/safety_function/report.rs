//! A safety function's figures and its verdict.

use std::cmp::Ordering;

use super::{Assessment, Part, SafetyResult, inputs};
use crate::document::json::{self, Json, json};
use crate::document::{Axis, Block, Cell, Chart, Column, Row, Section, Series, Table, Tone};
use crate::model::{DemandMode, Hours, Rate, Subsystem, Voting};
use crate::system::few;
use crate::system::safety::iec61508::{Equations, limit};

pub fn sil(level: u8) -> String {
    if level == 0 { "no SIL".into() } else { format!("SIL {level}") }
}

pub fn longest_interval(interval: Option<Hours>) -> Cell {
    match interval {
        None => Cell::text("none meets the target"),
        Some(interval) if interval.0.is_infinite() => Cell::text("any"),
        // Rounded down, so that the interval shown does meet the target.
        Some(interval) if interval.0 >= 1.0 => Cell::text(format!("{} h", interval.0.floor())),
        Some(_) => Cell::text("under 1 h"),
    }
}

fn limited_by(assessment: &Assessment) -> &'static str {
    match assessment.sil_probabilistic.cmp(&assessment.sil_architectural) {
        Ordering::Less => "probability",
        Ordering::Equal => "both",
        Ordering::Greater => "architecture",
    }
}

fn share(result: &SafetyResult, part: &Equations) -> Option<f64> {
    Some(part.measure(result.mode) / result.whole.equations.measure(result.mode)).filter(|share| share.is_finite())
}

pub fn verdict(result: &SafetyResult) -> Cell {
    Cell::text(sil(result.whole.sil()) + if result.target_missed() { " MISSED" } else { "" })
}

pub fn section(result: &SafetyResult) -> Section {
    let (whole, reached) = (&result.whole, sil(result.whole.sil()));
    let verdict = match result.target_sil {
        None => Block::Text(Tone::Heading, format!("Reaches {reached}.")),
        Some(target) if result.target_missed() => {
            Block::Text(Tone::Bad, format!("MISSES its target of SIL {target}: reaches {reached}."))
        }
        Some(target) => Block::Text(Tone::Good, format!("Meets its target of SIL {target}: reaches {reached}.")),
    };
    let yearly = |rate: Rate| Cell::Measure(rate.0 * Hours::YEAR.0, "/year");
    let mut facts = vec![
        (
            "Judged by",
            Cell::text(if result.mode == DemandMode::Low { "PFDavg (low demand)" } else { "PFH (high demand)" }),
        ),
        ("PFDavg, IEC 61508-6", whole.equations.pfd_avg.into()),
        ("PFDavg, exact", whole.pfd_avg_exact.map(Cell::probability).into()),
        ("PFH", whole.equations.pfh.into()),
        ("Risk reduction factor", whole.risk_reduction_factor().into()),
        ("Spurious trips, if found at once", whole.equations.spurious_trip_rate.map(yearly).into()),
        ("Spurious trips, exact", whole.spurious_trip_rate_exact.map(yearly).into()),
        ("By probability", Cell::text(sil(whole.sil_probabilistic))),
        ("By architecture", Cell::text(sil(whole.sil_architectural))),
        ("Limited by", Cell::text(limited_by(whole))),
    ];
    facts.extend(result.target_from.iter().map(|hazard| ("Target set by the hazard", Cell::text(&**hazard))));
    let is_tested = result.subsystems.iter().any(|(part, _)| part.voted().is_some());
    let longest = result.target_sil.filter(|_| is_tested).map(|_| longest_interval(result.longest_test_interval));
    facts.extend(longest.map(|longest| ("Longest test interval", longest)));
    let hazards = (!result.protects.is_empty()).then(|| {
        Block::warning(format!(
            "A SIL is a band, and the verdict and the interval above are for that alone. See {} for what each hazard allows.",
            few(&result.protects)
        ))
    });
    let mut blocks = vec![verdict, Block::facts(facts)];
    blocks.extend(hazards.into_iter().chain([Block::Table(subsystems(result))]));
    blocks.extend(spurious_trip_assumption(result));
    blocks.extend(certificates(result));
    blocks.extend(result.warnings.iter().map(|warning| Block::warning(format!("Note: {warning}."))));
    blocks.extend((!result.sawtooth.is_empty()).then(|| Block::Chart(sawtooth(result))));
    blocks.extend(inputs::blocks(result));
    Section::new(format!("Safety function {}", result.name), blocks)
}

/// What certificates leave open; None without any.
fn certificates(result: &SafetyResult) -> Option<Block> {
    let parts = result.subsystems.iter().filter(|(part, _)| part.voted().is_none());
    let names: Vec<&str> = parts.map(|(part, _)| &*part.entry().name).collect();
    let Equations { pfd_avg, pfh, spurious_trip_rate } = result.whole.equations;
    let is_whole = pfd_avg.is_some() && pfh.is_some() && spurious_trip_rate.is_some();
    let missing = if is_whole { "" } else { " A dash stands where a certificate lacks a figure." };
    let text = format!("The figures of {} are as certified, whatever the test interval.{missing}", names.join(", "));
    (!names.is_empty()).then(|| Block::note(text))
}

/// None where both figures are zero.
fn spurious_trip_assumption(result: &SafetyResult) -> Option<Block> {
    let has_pair = result
        .subsystems
        .iter()
        .filter_map(|(part, _)| part.voted())
        .any(|subsystem| subsystem.voting == Voting::OneOutOfTwoD);
    let pair = if has_pair { ", and trips a 1oo2D pair on a detected one" } else { "" };
    let exact = match &result.trips_lack {
        None => "In the exact figure an undetected one waits for the proof test.".into(),
        Some(lack) => format!("There is no exact figure: {lack}."),
    };
    let text = format!("The first figure for spurious trips takes every safe failure as found at once{pair}. {exact}");
    (result.whole.equations.spurious_trip_rate?.0 > 0.0 || result.whole.spurious_trip_rate_exact != Some(Rate(0.0)))
        .then(|| Block::note(text))
}

fn subsystems(result: &SafetyResult) -> Table {
    let row = |(part, assessment): &(Part, Assessment)| {
        Row::new([
            Cell::Name(part.entry().name.clone()),
            Cell::Text(part.voted().map_or("cert.".into(), |subsystem| subsystem.voting.to_string())),
            assessment.equations.measure(result.mode).into(),
            share(result, &assessment.equations).map(Cell::Share).into(),
            assessment.pfd_avg_exact.map(Cell::probability).into(),
            part.voted().and_then(Subsystem::safe_failure_fraction).map(Cell::Share).into(),
            part.voted().map(|subsystem| Cell::count(subsystem.voting.fault_tolerance())).into(),
            Cell::text(sil(assessment.sil_architectural)),
        ])
    };
    let columns = [
        Column::text("Subsystem"),
        Column::text("Vote").expendable(2),
        Column::number(if result.mode == DemandMode::Low { "PFDavg" } else { "PFH" }),
        Column::number("Share").expendable(1),
        Column::number("Exact PFD").expendable(5),
        Column::number("SFF").expendable(3),
        Column::number("HFT").expendable(4),
        Column::text("Arch."),
    ];
    Table::new(columns, result.subsystems.iter().map(row))
}

/// The PFD against time, with its mean and the edges of the SIL bands that it passes through.
pub fn sawtooth(result: &SafetyResult) -> Chart {
    let mean = result.whole.pfd_avg_exact.unwrap_or_default();
    let peak = result.sawtooth.iter().map(|point| point.1).fold(0.0, f64::max);
    // On a log axis the instant after a test, near zero, would squeeze all else into the top row.
    let points =
        result.sawtooth.iter().filter(|point| point.1 >= mean / 100.0).map(|&(time, pfd)| (time / Hours::YEAR.0, pfd));
    let edges = (1..=4).map(|level| (format!("SIL {level} below"), limit(DemandMode::Low, level)));
    let edges = edges
        .filter(|&(_, edge)| result.mode == DemandMode::Low && edge >= mean / 100.0 && edge <= (peak * 10.0).max(1e-4));
    Chart {
        title: format!("PFD of {}", result.name),
        x: Axis { title: "years".into(), logarithmic: false },
        y: Axis { title: "PFD".into(), logarithmic: mean > 0.0 },
        series: vec![Series::line(&*result.name, points.collect())],
        levels: edges.chain([("mean".into(), mean)]).collect(),
        marks: Vec::new(),
    }
}

pub fn json(result: &SafetyResult) -> Json {
    let figures = |assessment: &Assessment, more: Json| {
        let mut fields = json!({
            "pfd_avg": json::number(assessment.equations.pfd_avg),
            "pfh": json::number(assessment.equations.pfh.map(|rate| rate.0)),
            "pfd_avg_exact": assessment.pfd_avg_exact,
            "rrf": json::number(assessment.risk_reduction_factor()),
            "spurious_trip_rate": json::number(assessment.equations.spurious_trip_rate.map(|rate| rate.0)),
            "spurious_trip_rate_exact": json::number(assessment.spurious_trip_rate_exact.map(|rate| rate.0)),
            "sil_probabilistic": assessment.sil_probabilistic,
            "sil_architectural": assessment.sil_architectural,
            "sil": assessment.sil(),
            "limited_by": limited_by(assessment),
        });
        json::merge(&mut fields, more);
        fields
    };
    let subsystems = result.subsystems.iter().map(|(part, assessment)| {
        let more = json!({
            "sff": part.voted().and_then(Subsystem::safe_failure_fraction),
            "hft": part.voted().map(|subsystem| subsystem.voting.fault_tolerance()),
            "inputs": inputs::json(part),
            "share": share(result, &assessment.equations),
        });
        (&part.entry().name, figures(assessment, more))
    });
    let more = json!({
        "target_sil": result.target_sil,
        "target_from": result.target_from,
        "target_met": result.target_sil.map(|_| !result.target_missed()),
        "longest_test_interval": json::number(result.longest_test_interval.map(|interval| interval.0)),
        "subsystems": json::object(subsystems),
    });
    figures(&result.whole, more)
}
