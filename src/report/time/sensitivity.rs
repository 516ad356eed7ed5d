//! Sweeps and tornadoes.

use crate::analysis::time::{Input, Reading, Sweep, Swept, Target, Tornado};
use crate::document::json::{self, Json, json};
use crate::document::{Axis, Bar, Bars, Block, Cell, Chart, Column, NumberFormat, Row, Section, Series, Table};
use crate::model::{Hours, Name, Rate, TimeUnit};
use crate::report::tops::when;

/// The table of a sweep has a row for every so many points.
const ROW_STRIDE: usize = 4;
/// From this ratio between the highest and lowest probability, the axis is logarithmic.
const WIDE: f64 = 100.0;

type Money = Option<(Name, TimeUnit)>;

fn quantity(input: &Input, value: f64) -> Cell {
    match input.value.time_power {
        1 => Hours(value).into(),
        -1 => Rate(value).into(),
        0 if (0.0..1.0).contains(&value) => Cell::probability(value),
        _ => value.into(),
    }
}

fn figure(target: &Target, money: &Money, figure: f64) -> Cell {
    match (target, money) {
        (Target::Cost, Some((currency, _))) => Cell::Money(figure, currency.clone()),
        _ => Cell::probability(figure),
    }
}

fn measure(target: &Target, reading: Reading, money: &Money) -> String {
    match (target, reading) {
        (Target::Cost, _) => format!("Total cost per {}", money.as_ref().map_or("hour", |money| money.1.name)),
        (Target::Top(top), Reading::Mean) => format!("Mean unavailability of {top}"),
        (Target::Top(top), Reading::At(horizon)) => format!("Unavailability of {top} {}", when(horizon)),
    }
}

/// Each design that has the target, with its figures.
fn columns<'a>(sweep: &'a Sweep, swept: &'a Swept) -> impl Iterator<Item = (&'a Name, &'a Vec<f64>)> {
    sweep.designs.iter().zip(&swept.figures).filter_map(|(design, figures)| Some((design, figures.as_ref()?)))
}

pub fn sweep_chart(sweep: &Sweep, target: &Target) -> Option<Chart> {
    let swept = sweep.targets.iter().find(|swept| swept.target == *target)?;
    let input = &sweep.range.input;
    let unit = match input.value.time_power {
        0 => String::new(),
        1 => " (h)".into(),
        -1 => " (per h)".into(),
        power => format!(" (h^{power})"),
    };
    let all = || columns(sweep, swept).flat_map(|(_, figures)| figures).copied();
    let (lowest, highest) = (all().fold(f64::INFINITY, f64::min), all().fold(0.0, f64::max));
    let series = columns(sweep, swept).map(|(design, figures)| Series {
        name: design.to_string(),
        points: sweep.values.iter().copied().zip(figures.iter().copied()).collect(),
    });
    let y = match (target, &sweep.money) {
        (Target::Cost, Some((currency, per))) => format!("{currency} per {}", per.name).trim().into(),
        _ => "probability".into(),
    };
    Some(Chart {
        title: measure(target, sweep.reading, &sweep.money),
        x: Axis { title: format!("{}{unit}", input.name), logarithmic: sweep.range.is_logarithmic() },
        y: Axis { title: y, logarithmic: lowest > 0.0 && highest >= WIDE * lowest },
        series: series.collect(),
        levels: Vec::new(),
        marks: swept
            .changes
            .iter()
            .map(|change| (format!("then {} is best", sweep.designs[change.to]), change.at))
            .collect(),
    })
}

pub fn sweep_section(sweep: &Sweep) -> Section {
    let (input, mut blocks) = (&sweep.range.input, Vec::new());
    for swept in &sweep.targets {
        blocks.extend(sweep_chart(sweep, &swept.target).map(Block::Chart));
        let titles = std::iter::once(input.name.as_str()).chain(columns(sweep, swept).map(|(design, _)| &**design));
        let rows = sweep.values.iter().enumerate().step_by(ROW_STRIDE).map(|(index, &value)| {
            let figures = columns(sweep, swept).map(|(_, figures)| figure(&swept.target, &sweep.money, figures[index]));
            Row::new(std::iter::once(quantity(input, value)).chain(figures))
        });
        blocks.push(Block::Table(Table::new(titles.map(Column::number), rows)));
        if !swept.changes.is_empty() {
            let titles =
                [Column::number(format!("At {}", input.name)), Column::text("Best below"), Column::text("Best above")];
            let design = |index: usize| Cell::text(&*sweep.designs[index]);
            let rows = swept
                .changes
                .iter()
                .map(|change| Row::new([quantity(input, change.at), design(change.from), design(change.to)]));
            blocks.push(Block::Table(Table::new(titles, rows)));
        } else if columns(sweep, swept).count() > 1 {
            blocks.push(Block::note("The same design is best at every point."));
        }
    }
    Section::new(format!("Sweep of {}", input.name), blocks)
}

pub fn sweep_json(sweep: &Sweep) -> Json {
    let numbers = |values: &[f64]| values.iter().copied().map(json::number).collect::<Json>();
    let target = |swept: &Swept| {
        let changes = swept.changes.iter().map(|change| {
            json!({ "at": json::number(change.at), "from": sweep.designs[change.from], "to": sweep.designs[change.to] })
        });
        json!({
            "alternatives": json::object(columns(sweep, swept).map(|(design, figures)| (design, numbers(figures)))),
            "best_changes": changes.collect::<Json>(),
        })
    };
    let tops = sweep.targets.iter().filter_map(|swept| match &swept.target {
        Target::Top(name) => Some((name, target(swept))),
        Target::Cost => None,
    });
    json!({
        "parameter": sweep.range.input.name,
        "values": numbers(&sweep.values),
        "measure": if sweep.reading == Reading::Mean { "mean_unavailability" } else { "unavailability" },
        "tops": json::object(tops),
        "cost": sweep.targets.iter().find(|swept| swept.target == Target::Cost).map(target),
    })
}

/// The `limit` widest swings.
pub fn tornado_section(tornado: &Tornado, limit: usize) -> Section {
    let shown = |value| figure(&tornado.target, &tornado.money, value);
    let title = measure(&tornado.target, tornado.reading, &tornado.money);
    let swings = || tornado.swings.iter().take(limit);
    let mut blocks = vec![Block::facts([(title, shown(tornado.base))])];
    if tornado.swings.is_empty() {
        blocks.push(Block::note("No input moves this figure."));
        return Section::new("Tornado", blocks);
    }
    let bars = swings().map(|swing| {
        let (low, high) = tornado.reach(swing);
        let parts = vec![tornado.base - low, high - tornado.base];
        Bar { label: swing.input.name.clone(), start: low, parts, values: swing.figures.map(shown).into() }
    });
    blocks.push(Block::Bars(Bars {
        title: "With each input halved, and doubled".into(),
        legend: vec!["lower than now".into(), "higher than now".into()],
        bars: bars.collect(),
    }));
    for swing in swings().filter(|swing| swing.values != [0.5, 2.0].map(|factor| factor * swing.input.value.value)) {
        let [low, high] = swing.values.map(|value| quantity(&swing.input, value).show(NumberFormat::default()));
        blocks.push(Block::note(format!("{} goes only from {low} to {high}, to stay valid.", swing.input.name)));
    }
    if tornado.swings.len() > limit {
        blocks.push(Block::note(format!("The widest {limit} of {}.", tornado.swings.len())));
    }
    Section::new("Tornado", blocks)
}
