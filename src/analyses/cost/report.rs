//! The designs side by side, by cost.

use super::{Amount, CostComparison, DesignCost};
use crate::analyses::probability::TopProbability;
use crate::document::json::{self, Json, json};
use crate::document::{Bar, Bars, Block, Cell, Column, NumberFormat, Row, Scale, Table, Tone};
use crate::model::{CostRate, Name};
use crate::solver::{Estimate, Interval};
use crate::system::{Horizon, few};

fn amount(comparison: &CostComparison, rate: Amount) -> Interval {
    rate.times(comparison.per.length.0)
}

/// A cost for the comparison's period.
pub fn money(comparison: &CostComparison, rate: Amount) -> Cell {
    Cell::within(amount(comparison, rate), Scale::Money(comparison.currency.clone()))
}

/// The best design and what it saves.
pub fn verdict(comparison: &CostComparison) -> Block {
    let (best, baseline) = (&comparison.designs[comparison.best], &comparison.designs[0]);
    let show = |rate| format!("{}/{}", money(comparison, rate).show(NumberFormat::default()), comparison.per.name);
    let total = show(best.total());
    let contenders: Vec<Name> =
        comparison.contenders().into_iter().map(|at| comparison.designs[at].name.clone()).collect();
    let verdict = match (comparison.designs.len(), comparison.best) {
        _ if contenders.len() > 1 => {
            let ranges = if comparison.is_simulated() { "intervals" } else { "bounds" };
            format!("Cannot yet tell which is cheapest: the {ranges} of {} overlap.", few(&contenders))
        }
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
        return Block::Text(if contenders.len() > 1 { Tone::Warning } else { Tone::Good }, verdict);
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
    let contenders = comparison.contenders();
    let row = |(index, design): (usize, &DesignCost)| {
        let availability = |name: &&Name| {
            design.tops.iter().find(|top| top.0 == **name).and_then(|top| mean_availability(&top.1)).into()
        };
        let best = contenders == [index] && designs.len() > 1;
        let mut cells = vec![Cell::Name(design.name.clone())];
        cells.extend(tops.iter().map(availability));
        cells.extend([design.equipment(), design.expected_loss(), design.total()].map(|rate| money(comparison, rate)));
        cells.extend(has_payback.then(|| match comparison.payback(design) {
            Some(time) if time.low.is_infinite() => Cell::text("never"),
            time => time.map(|time| Cell::within(time, Scale::Time)).into(),
        }));
        cells.push(Cell::text(if best {
            "best"
        } else if contenders.len() > 1 && contenders.contains(&index) {
            "maybe"
        } else {
            ""
        }));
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
    let is_bounded = comparison.designs.iter().any(|design| !design.total().is_exact());
    let bounds = match is_bounded {
        _ if comparison.is_simulated() => " Simulated, not exact: brackets hold 95% intervals.",
        true => " Brackets hold guaranteed bounds.",
        false => "",
    };
    Block::note(format!("{availabilities} and costs per {} are {mean}.{bounds}", comparison.per.name))
}

pub fn bars(comparison: &CostComparison) -> Bars {
    let bar = |design: &DesignCost| Bar {
        label: design.name.to_string(),
        start: 0.0,
        parts: [design.equipment(), design.expected_loss()].map(|rate| amount(comparison, rate).high).into(),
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
    let row = |name: String, level: Option<(Estimate, CostRate)>, rate| {
        let (share, size) = level.map_or((Cell::text(""), Cell::text("")), |(share, size)| {
            (share.into(), money(comparison, Amount::exact(size.0)))
        });
        Row::new([Cell::Text(name), share, size, money(comparison, rate)])
    };
    let equipment = [
        ("components", Amount::exact(design.running.0)),
        ("price over life", Amount::exact(design.capital.0)),
        ("repairs", design.repairs),
        ("crews", Amount::exact(design.crews.0)),
    ];
    let equipment =
        equipment.into_iter().filter(|(_, rate)| rate.high != 0.0).map(|(name, rate)| row(name.into(), None, rate));
    let losses = design.losses.iter().map(|loss| row(format!("loss: {}", loss.name), loss.level, loss.expected));
    let losses = losses.chain(design.risks.iter().map(|risk| row(format!("risk: {}", risk.name), None, risk.expected)));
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

/// Where there are only bounds, the single figure is the pessimistic one. A simulated amount is its estimate.
pub fn json(comparison: &CostComparison) -> Json {
    let low = |estimate: Estimate| estimate.bounds().0.value();
    let top = |top: &TopProbability| json!({ "availability": low(!top.unavailability), "mean_availability": json::number(mean_availability(top).map(low)) });
    let estimated = CostComparison {
        designs: comparison.designs.iter().map(DesignCost::at_estimates).collect(),
        ..comparison.clone()
    };
    let design = |(whole, design): (&DesignCost, &DesignCost)| {
        let cost = |rate| json::number(amount(comparison, rate).high);
        let mut fields = json!({
            "equipment": cost(design.equipment()),
            "expected_loss": cost(design.expected_loss()),
            "risk": cost(design.risk()),
            "total": cost(design.total()),
            "saving": json::number(amount(comparison, estimated.saving(design)).low),
            "payback": json::number(estimated.payback(design).map(|time| time.high)),
            "tops": json::object(design.tops.iter().map(|(name, result)| (name, top(result)))),
            "exact": design.total().is_exact() && design.simulated.is_none(),
        });
        if design.simulated.is_some() {
            fields["simulated"] = true.into();
            fields["interval"] = json::ends(amount(comparison, whole.total()));
        } else if !design.total().is_exact() {
            fields["bounds"] = json::ends(amount(comparison, design.total()));
        }
        fields
    };
    let contenders: Vec<&Name> = comparison.contenders().into_iter().map(|at| &comparison.designs[at].name).collect();
    let mut fields = json!({
        "per": comparison.per.name,
        "currency": comparison.currency,
        "best": if let [best] = contenders[..] { Some(best) } else { None },
        "alternatives": json::object(comparison.designs.iter().zip(&estimated.designs).map(|both| (&both.0.name, design(both)))),
    });
    if contenders.len() > 1 {
        fields["contenders"] = json!(contenders);
    }
    fields
}
