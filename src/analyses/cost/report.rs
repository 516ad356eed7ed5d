//! The designs side by side, by cost.

use super::{CostComparison, DesignCost};
use crate::analyses::probability::TopProbability;
use crate::document::json::{self, Json, json};
use crate::document::{Bar, Bars, Block, Cell, Column, NumberFormat, Row, Table, Tone};
use crate::model::{CostRate, Name};
use crate::solver::Estimate;
use crate::system::Horizon;

fn amount(comparison: &CostComparison, rate: CostRate) -> f64 {
    rate.0 * comparison.per.length.0
}

/// A cost for the comparison's period.
pub fn money(comparison: &CostComparison, rate: CostRate) -> Cell {
    Cell::Money(amount(comparison, rate), comparison.currency.clone())
}

/// The best design and what it saves.
pub fn verdict(comparison: &CostComparison) -> Block {
    let (best, baseline) = (&comparison.designs[comparison.best], &comparison.designs[0]);
    let show = |rate| format!("{}/{}", money(comparison, rate).show(NumberFormat::default()), comparison.per.name);
    let total = show(best.total());
    let verdict = match (comparison.designs.len(), comparison.best) {
        (1, _) => format!("Expected cost: {total}."),
        (_, 0) => format!("Cheapest: {} at {total}; no alternative pays.", best.name),
        _ => format!(
            "Cheapest: {} at {total}, saving {} on {}.",
            best.name,
            show(comparison.saving(best)),
            baseline.name
        ),
    };
    if comparison.unpriced_trees.is_empty() {
        return Block::Text(Tone::Good, verdict);
    }
    let trees = comparison.unpriced_trees.join(", ");
    Block::warning(format!(
        "{verdict} The losses of {trees} are not counted: an event tree needs a frequency for that."
    ))
}

/// How much room the titles of the table may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Titles {
    /// For a pane, where [`basis`] stands right above them.
    Short,
    Full,
}

/// A row for each design. Availabilities are means, as losses are.
pub fn table(comparison: &CostComparison, titles: Titles) -> Table {
    let designs = &comparison.designs;
    let mut tops: Vec<&Name> = Vec::new();
    for (name, _) in designs.iter().flat_map(|design| &design.tops) {
        if !tops.contains(&name) {
            tops.push(name);
        }
    }
    let has_payback = designs.iter().any(|design| comparison.payback(design).is_some());
    let row = |(index, design): (usize, &DesignCost)| {
        let availability = |name: &&Name| {
            design.tops.iter().find(|top| top.0 == **name).and_then(|top| mean_availability(&top.1)).into()
        };
        let best = index == comparison.best && designs.len() > 1;
        let mut cells = vec![Cell::Name(design.name.clone())];
        cells.extend(tops.iter().map(availability));
        cells.extend([design.equipment(), design.expected_loss(), design.total()].map(|rate| money(comparison, rate)));
        cells.extend(has_payback.then(|| match comparison.payback(design) {
            Some(time) if time.0.is_infinite() => Cell::text("never"),
            time => time.into(),
        }));
        cells.push(Cell::text(if best { "best" } else { "" }));
        Row::new(cells).tone(if best { Tone::Good } else { Tone::Plain })
    };
    let mut columns = vec![Column::text("Design")];
    let (per, is_short) = (comparison.per.name, titles == Titles::Short);
    let of_top = |name: &Name| if is_short { format!("A({name})") } else { format!("{name} availability") };
    columns.extend(
        tops.iter().zip(4..).map(|(name, place)| Column::number(of_top(name)).expendable(place.min(254) as u8)),
    );
    columns.extend([
        Column::number(if is_short { "Equipment".into() } else { format!("Equipment/{per}") }).expendable(2),
        Column::number(if is_short { "Loss".into() } else { format!("Expected loss/{per}") }).expendable(2),
        Column::number(format!("Total/{per}")),
    ]);
    columns.extend(has_payback.then(|| Column::number("Payback").expendable(3)));
    // The verdict names the best design too.
    columns.push(Column::text("").expendable(u8::MAX));
    Table::new(columns, designs.iter().enumerate().map(row))
}

fn mean_availability(top: &TopProbability) -> Option<Estimate> {
    top.mean.as_ref().ok().map(|&mean| !mean)
}

/// What the table's figures are.
pub fn basis(comparison: &CostComparison, titles: Titles) -> Block {
    let mean = match comparison.designs[0].horizon {
        Horizon::At(_) => "mission means",
        Horizon::LongRun => "long-run means",
    };
    let availabilities = if titles == Titles::Short { "Availabilities, A(top)," } else { "Availabilities" };
    Block::note(format!("{availabilities} and costs per {} are {mean}.", comparison.per.name))
}

pub fn bars(comparison: &CostComparison) -> Bars {
    let bar = |design: &DesignCost| Bar {
        label: design.name.to_string(),
        start: 0.0,
        parts: [design.equipment(), design.expected_loss()].map(|rate| amount(comparison, rate)).into(),
        values: vec![money(comparison, design.total())],
    };
    Bars {
        title: format!("Expected cost per {}", comparison.per.name),
        legend: vec!["equipment".into(), "expected loss".into()],
        bars: comparison.designs.iter().map(bar).collect(),
    }
}

/// How one design's total is reached.
pub fn breakdown(comparison: &CostComparison, design: &DesignCost) -> Table {
    let row = |name: String, level: Option<(_, CostRate)>, rate| {
        let (share, size) = level.map_or((Cell::text(""), Cell::text("")), |(share, size)| {
            (Cell::Probability(share), money(comparison, size))
        });
        Row::new([Cell::Text(name), share, size, money(comparison, rate)])
    };
    let equipment = [
        ("components", design.running),
        ("price over life", design.capital),
        ("repairs", design.repairs),
        ("crews", design.crews),
    ];
    let equipment =
        equipment.into_iter().filter(|(_, rate)| rate.0 != 0.0).map(|(name, rate)| row(name.into(), None, rate));
    let losses = design.losses.iter().map(|loss| row(format!("loss: {}", loss.name), loss.level, loss.expected));
    let losses = losses.chain(design.risks.iter().map(|risk| row(format!("risk: {}", risk.tree), None, risk.expected)));
    let columns = [
        Column::text(&*design.name),
        Column::number("Share of time").expendable(1),
        Column::number(format!("Loss/{} while it lasts", comparison.per.name)).expendable(2),
        Column::number(format!("Mean/{}", comparison.per.name)),
    ];
    Table::new(columns, equipment.chain(losses).chain([row("total".into(), None, design.total()).tone(Tone::Heading)]))
}

pub fn blocks(comparison: &CostComparison) -> Vec<Block> {
    let head = [
        verdict(comparison),
        basis(comparison, Titles::Full),
        Block::Table(table(comparison, Titles::Full)),
        Block::Bars(bars(comparison)),
    ];
    head.into_iter()
        .chain(comparison.designs.iter().map(|design| Block::Table(breakdown(comparison, design))))
        .collect()
}

pub fn json(comparison: &CostComparison) -> Json {
    let low = |estimate: Estimate| estimate.bounds().0.value();
    let top = |top: &TopProbability| json!({ "availability": low(!top.unavailability), "mean_availability": json::number(mean_availability(top).map(low)) });
    let design = |design: &DesignCost| {
        let cost = |rate| json::number(amount(comparison, rate));
        json!({
            "equipment": cost(design.equipment()),
            "expected_loss": cost(design.expected_loss()),
            "risk": cost(design.risk()),
            "total": cost(design.total()),
            "saving": cost(comparison.saving(design)),
            "payback": json::number(comparison.payback(design).map(|time| time.0)),
            "tops": json::object(design.tops.iter().map(|(name, result)| (name, top(result)))),
        })
    };
    json!({
        "per": comparison.per.name,
        "currency": comparison.currency,
        "best": comparison.designs[comparison.best].name,
        "alternatives": json::object(comparison.designs.iter().map(|cost| (&cost.name, design(cost)))),
    })
}
