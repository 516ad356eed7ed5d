//! The levels of output, the shortfall, and what causes it.

use super::{Cause, Level, ProductionResult};
use crate::analyses::{Presentation, how_read, method};
use crate::document::json::{self, Json, json};
use crate::document::{Axis, Block, Cell, Chart, Column, Row, Scale, Section, Series, Table};
use crate::model::Hours;
use crate::solver::{Estimate, Interval, Probability};

/// The curve leaves out levels that the output falls short of less often than this share of the shortfall's probability.
const FAINT: f64 = 1e-4;

pub fn is_exact(result: &ProductionResult) -> bool {
    result.estimates.is_none() && result.distribution.0.iter().all(|level| level.below.is_exact())
}

pub fn estimate(Interval { low, high }: Interval) -> Estimate {
    let (low, high) = (Probability::new(low), Probability::new(high));
    if low == high { Estimate::Exact(low) } else { Estimate::Bounds { low, high } }
}

pub fn amount(amount: Interval) -> Cell {
    if amount.low.is_infinite() { Cell::text("unlimited") } else { Cell::within(amount, Scale::Number) }
}

/// The highest first.
fn levels(result: &ProductionResult) -> impl Iterator<Item = (usize, &Level)> {
    result.distribution.0.iter().enumerate().rev().filter(|(_, level)| level.probability.high > 0.0)
}

fn in_unit(result: &ProductionResult, title: &str) -> String {
    result.study.unit.as_ref().map_or(title.into(), |unit| format!("{title} ({unit})"))
}

pub fn section(result: &ProductionResult, presentation: &Presentation) -> Section {
    let (figures, limit) = (&result.figures, presentation.limit);
    let demand = if result.study.demand.len() == 1 { "Demand" } else { "Mean demand" };
    let mut facts = vec![
        ("Production availability".into(), (!estimate(figures.lost())).into()),
        (in_unit(result, demand), figures.mean_demand.into()),
        (in_unit(result, "Mean capacity"), amount(figures.mean_capacity)),
        (in_unit(result, "Expected shortfall"), amount(figures.expected_shortfall)),
        ("Probability of a shortfall".into(), estimate(figures.shortfall_probability).into()),
    ];
    let hours = figures.shortfall_probability.times(Hours::YEAR.0);
    facts.extend(result.is_timed.then(|| ("Hours short in a year".into(), Cell::within(hours, Scale::Number))));
    let read = if result.is_timed { format!(" Figures are read {}.", how_read(result.basis)) } else { String::new() };
    let meaning = format!("Production availability is the share of the demand that {} delivers.{read}", result.block);
    let mut blocks = vec![Block::Facts(facts), Block::note(meaning)];
    blocks.extend(match (&result.estimates, result.method) {
        (Some(_), _) => {
            Some(Block::warning("Simulated, not exact: brackets hold 95% intervals, and err on the wide side."))
        }
        (None, method) => method.and_then(|method| method::note(method, is_exact(result))),
    });
    if figures.mean_capacity.low.is_infinite() {
        blocks.push(Block::note(format!("No capacity limits some way through {}.", result.block)));
    }
    let row = |(_, level): (usize, &Level)| {
        Row::new([
            amount(Interval::exact(level.capacity)),
            estimate(level.probability).into(),
            estimate(level.below).into(),
        ])
    };
    let columns = [in_unit(result, "Output"), "Probability".into(), "P(less output)".into()].map(Column::number);
    let count = levels(result).count();
    let table = [Block::Table(Table::new(columns, levels(result).take(limit).map(row)))].into_iter();
    let table = table.chain((count > limit).then(|| Block::note(format!("The highest {limit} of {count} levels."))));
    let causes = match &result.causes {
        Ok(causes) => self::causes(result, causes, limit),
        Err(why) => vec![presentation.refusal("No shares of lost production", why)],
    };
    // A long table would push the rest out of sight.
    let (early, late): (Vec<_>, Vec<_>) = table.partition(|_| count <= 12);
    blocks.extend(early.into_iter().chain(chart(result).map(Block::Chart)).chain(causes).chain(late));
    Section::new(format!("Production {}", result.study.entry.name), blocks)
}

fn causes(result: &ProductionResult, causes: &[Cause], limit: usize) -> Vec<Block> {
    if causes.is_empty() {
        return Vec::new();
    }
    let row = |cause: &Cause| {
        let (name, share) =
            (cause.event.clone().map_or(Cell::text("(with no failure)"), Cell::Name), share(result, cause));
        Row::new([name, Cell::Share(share), cause.shortfall.into(), Cell::Gauge(share)])
    };
    let columns = [
        Column::text("Lost through"),
        Column::number("Share"),
        Column::number(in_unit(result, "Shortfall")).expendable(1),
        Column::text("").expendable(2),
    ];
    let cut = if causes.len() > limit { format!(" The largest {limit} of {}.", causes.len()) } else { String::new() };
    let note = format!("Failures that lose output only together share that loss.{cut}");
    vec![Block::Table(Table::new(columns, causes.iter().take(limit).map(row))), Block::note(note)]
}

fn share(result: &ProductionResult, cause: &Cause) -> f64 {
    cause.shortfall / result.figures.expected_shortfall.high
}

/// None where there is no finite step to draw.
fn chart(result: &ProductionResult) -> Option<Chart> {
    let mut points = Vec::new();
    for pair in result.distribution.0.windows(2).filter(|pair| pair[1].capacity.is_finite()) {
        if pair[1].below.high > FAINT * result.figures.shortfall_probability.high {
            points.extend([(pair[0].capacity, pair[1].below), (pair[1].capacity, pair[1].below)]);
        }
    }
    let demand = if result.study.demand.len() == 1 { "demand" } else { "mean demand" };
    (!points.is_empty()).then(|| Chart {
        title: "Probability of less output".into(),
        x: Axis { title: in_unit(result, "output"), logarithmic: false },
        y: Axis { title: "probability".into(), logarithmic: true },
        series: Series::within(&result.block, &points),
        levels: Vec::new(),
        marks: vec![(demand.into(), result.figures.mean_demand)],
    })
}

/// Where there are only bounds, the single figure is the pessimistic one. A simulated one is its estimate.
pub fn json(result: &ProductionResult) -> Json {
    let (distribution, figures) =
        result.estimates.as_ref().map_or((&result.distribution, &result.figures), |(a, b)| (a, b));
    let ranges = if result.estimates.is_some() { "interval" } else { "bounds" };
    let level = |(index, level): (usize, &Level)| {
        let probability = distribution.0[index].probability;
        let mut fields = json!({ "capacity": json::number(level.capacity), "probability": probability.low.midpoint(probability.high) });
        if !level.probability.is_exact() {
            fields[ranges] = json::ends(level.probability);
        }
        fields
    };
    let cause = |cause: &Cause| json!({ "event": cause.event, "shortfall": cause.shortfall, "share": json::number(share(result, cause)) });
    let mut fields = json!({
        "unit": result.study.unit,
        "mean_capacity": json::number(figures.mean_capacity.low),
        "mean_demand": figures.mean_demand,
        "shortfall_probability": figures.shortfall_probability.high,
        "expected_shortfall": figures.expected_shortfall.high,
        "availability": 1.0 - figures.lost().high,
        "exact": is_exact(result),
        "levels": levels(result).map(level).collect::<Json>(),
        "causes": result.causes.as_ref().ok().map(|causes| causes.iter().map(cause).collect::<Json>()),
    });
    if !is_exact(result) {
        let figures = &result.figures;
        fields["simulated"] = result.estimates.is_some().into();
        fields[ranges] = json!({
            "mean_capacity": json::ends(figures.mean_capacity),
            "shortfall_probability": json::ends(figures.shortfall_probability),
            "expected_shortfall": json::ends(figures.expected_shortfall),
            "availability": json::ends(Interval::exact(1.0) - figures.lost()),
        });
    }
    fields
}
