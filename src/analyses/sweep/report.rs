//! A sweep as charts, tables and JSON.

use super::{Sweep, Swept};
use crate::analyses::Basis;
use crate::analyses::watched::{Watched, input_cell};
use crate::document::json::{self, Json, json};
use crate::document::{Axis, Block, Cell, Chart, Column, NumberFormat, Row, Section, Series, Table};
use crate::model::{Hours, Input, Movement, Name};
use crate::solver::Interval;

/// The table of a sweep has a row for every so many points.
const ROW_STRIDE: usize = 4;
/// From this ratio between the highest and lowest probability, the axis is logarithmic.
const WIDE: f64 = 100.0;

/// Each design that has the target, with its figures.
fn columns<'a>(sweep: &'a Sweep, swept: &'a Swept) -> impl Iterator<Item = (&'a Name, &'a Vec<Interval>)> {
    sweep.designs.iter().zip(&swept.figures).filter_map(|(design, figures)| Some((design, figures.as_ref()?)))
}

pub fn chart(sweep: &Sweep, swept: &Swept) -> Chart {
    let input = &sweep.range.input;
    let is_yearly = Input::is_frequency(&input.name);
    let across = |value: f64| if is_yearly { value * Hours::YEAR.0 } else { value };
    let unit = match input.value.time_power {
        _ if is_yearly => " (per year)".into(),
        0 => String::new(),
        1 => " (h)".into(),
        -1 => " (per h)".into(),
        power => format!(" (h^{power})"),
    };
    let all = || columns(sweep, swept).flat_map(|(_, figures)| figures).map(|figure| figure.high);
    let (lowest, highest) = (all().fold(f64::INFINITY, f64::min), all().fold(0.0, f64::max));
    let series = columns(sweep, swept).flat_map(|(design, figures)| {
        let point = |(&value, &figure)| (across(value), swept.watched.drawn(figure));
        Series::within(design, &sweep.values.iter().zip(figures).map(point).collect::<Vec<_>>())
    });
    let y = match &swept.watched {
        Watched::Cost { currency, per, .. } => format!("{currency} per {}", per.name).trim().into(),
        Watched::Top { .. } => "probability".into(),
        Watched::Frequency { .. } => "per year".into(),
    };
    Chart {
        title: swept.watched.title(),
        x: Axis { title: format!("{}{unit}", input.name), logarithmic: sweep.range.is_logarithmic() },
        y: Axis { title: y, logarithmic: lowest > 0.0 && highest >= WIDE * lowest },
        series: series.collect(),
        levels: Vec::new(),
        marks: swept
            .changes
            .iter()
            .map(|change| (format!("then {} is best", sweep.designs[change.to]), across(change.at.high)))
            .collect(),
    }
}

/// What a reader must know where the figures are only bounded.
pub fn doubts(swept: &Swept) -> Option<Block> {
    let undecided = match swept.undecided {
        0 => String::new(),
        count => format!(" They overlap at {count} of the values, and cannot yet tell which design is best there."),
    };
    (!swept.is_exact()).then(|| {
        Block::warning(format!(
            "Not exact: guaranteed bounds, drawn as one curve where they lie within 2% of its height.{undecided}"
        ))
    })
}

/// What moves with a datum, and what stays behind.
pub fn movement(sweep: &Sweep) -> Vec<Block> {
    let Some(movement) = &sweep.movement else { return Vec::new() };
    let warning = movement.warning().map(|warning| Block::warning(warning + "."));
    std::iter::once(Block::note(movement.sentence())).chain(warning).collect()
}

pub fn section(sweep: &Sweep) -> Section {
    let (input, mut blocks) = (&sweep.range.input, movement(sweep));
    for swept in &sweep.targets {
        blocks.push(Block::Chart(chart(sweep, swept)));
        let titles = std::iter::once(input.name.as_str()).chain(columns(sweep, swept).map(|(design, _)| &**design));
        let rows = sweep.values.iter().enumerate().step_by(if sweep.range.is_whole { 1 } else { ROW_STRIDE }).map(
            |(index, &value)| {
                let figures = columns(sweep, swept).map(|(_, figures)| swept.watched.cell(figures[index]));
                Row::new(std::iter::once(input_cell(input, value)).chain(figures))
            },
        );
        blocks.push(Block::Table(Table::new(titles.map(Column::number), rows)));
        blocks.extend(doubts(swept));
        if !swept.changes.is_empty() {
            let titles =
                [Column::number(format!("At {}", input.name)), Column::text("Best below"), Column::text("Best above")];
            let design = |index: usize| Cell::text(&*sweep.designs[index]);
            let rows = swept
                .changes
                .iter()
                .map(|change| Row::new([place(input, change.at), design(change.from), design(change.to)]));
            blocks.push(Block::Table(Table::new(titles, rows)));
        } else if columns(sweep, swept).count() > 1 && swept.undecided == 0 {
            blocks.push(Block::note("The same design is best at every point."));
        }
    }
    Section::new(format!("Sweep of {}", input.name), blocks)
}

fn place(input: &Input, at: Interval) -> Cell {
    let [low, high] = [at.low, at.high].map(|value| input_cell(input, value));
    let format = NumberFormat::default();
    if at.is_exact() { low } else { Cell::Text(format!("{} to {}", low.show(format), high.show(format))) }
}

/// Where there are only bounds, the single figure is the pessimistic one.
pub fn json(sweep: &Sweep) -> Json {
    let numbers = |values: &[f64]| values.iter().copied().map(json::number).collect::<Json>();
    let target = |swept: &Swept| {
        let changes = swept.changes.iter().map(|change| {
            let at = json::number(change.at.low.midpoint(change.at.high));
            let mut fields = json!({ "at": at, "from": sweep.designs[change.from], "to": sweep.designs[change.to] });
            if !change.at.is_exact() {
                fields["between"] = json::ends(change.at);
            }
            fields
        });
        let by_design = |each: fn(Interval) -> Json| {
            json::object(
                columns(sweep, swept).map(|(design, figures)| (design, figures.iter().copied().map(each).collect())),
            )
        };
        let mut fields = json!({
            "alternatives": by_design(|figure| json::number(figure.high)),
            "best_changes": changes.collect::<Json>(),
        });
        if let Watched::Frequency { .. } = swept.watched {
            fields["measure"] = "frequency".into();
        }
        if !swept.is_exact() {
            fields["bounds"] = by_design(json::ends);
        }
        fields
    };
    let tops = sweep.targets.iter().filter_map(|swept| Some((swept.watched.top_name()?, target(swept))));
    json!({
        "parameter": sweep.range.input.name,
        "moves": sweep.movement.as_ref().map_or_else(|| vec![sweep.range.input.name.clone()], Movement::numbers),
        "values": numbers(&sweep.values),
        "measure": if matches!(sweep.basis, Basis::MissionMean(_)) { "mean_unavailability" } else { "unavailability" },
        "tops": json::object(tops),
        "cost": sweep.targets.iter().find(|swept| matches!(swept.watched, Watched::Cost { .. })).map(target),
    })
}
