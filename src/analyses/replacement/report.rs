//! The best age for a renewal, what it saves, and the cost at other ages.

use super::ReplacementResult;
use crate::document::json::{self, Json, json};
use crate::document::{Axis, Block, Cell, Chart, NumberFormat, Section, Series, Tone};
use crate::model::CostRate;

fn amount(result: &ReplacementResult, rate: CostRate) -> f64 {
    rate.0 * result.per.length.0
}

/// The upkeep of one part may well be less than a cent for the period.
pub fn money(result: &ReplacementResult, rate: CostRate) -> Cell {
    match amount(result, rate) {
        small if small < 1.0 => Cell::Number(small),
        amount => Cell::Money(amount, result.currency.clone()),
    }
}

pub fn age(result: &ReplacementResult) -> Cell {
    if result.best_age.0.is_finite() { result.best_age.into() } else { Cell::text("failure") }
}

fn saving(result: &ReplacementResult) -> CostRate {
    CostRate(result.run_to_failure.0 - result.cost_rate.0)
}

pub fn section(result: &ReplacementResult, format: NumberFormat) -> Section {
    let (name, per, pays) = (&result.component, result.per.name, result.best_age.0.is_finite());
    let verdict = if pays {
        let saving = NumberFormat { digits: 3 }.share(saving(result).0 / result.run_to_failure.0);
        Block::Text(
            Tone::Good,
            format!("Renew {name} at an age of {}: that saves {saving}.", format.time(result.best_age)),
        )
    } else {
        let why = match result.study.planned_cost >= result.study.failure_cost {
            true => "a failure costs no more than a planned renewal",
            false => "it does not wear out fast enough for a planned renewal to pay",
        };
        Block::Text(Tone::Heading, format!("Run {name} to failure: {why}."))
    };
    let mut facts = vec![(format!("Cost/{per}, run to failure"), money(result, result.run_to_failure))];
    if pays {
        facts.extend([
            (format!("Cost/{per}, at the best age"), money(result, result.cost_rate)),
            (format!("Saving/{per}"), money(result, saving(result))),
            ("Units that fail before it".into(), Cell::Share(result.fails_first.value())),
        ]);
    }
    let points = result.curve.iter().map(|&(age, rate)| (age.0, amount(result, rate))).collect();
    let chart = Chart {
        title: format!("Cost per {per}"),
        x: Axis { title: "age at renewal (h)".into(), logarithmic: false },
        y: Axis { title: result.currency.to_string(), logarithmic: false },
        series: vec![Series::line(&**name, points)],
        levels: vec![("run to failure".into(), amount(result, result.run_to_failure))],
        marks: pays.then(|| ("best".into(), result.best_age.0)).into_iter().collect(),
    };
    let basis = Block::note("Costs are long-run means for one unit in service. They are no part of the design's cost.");
    Section::new(
        format!("Replacement {}", result.study.entry.name),
        vec![verdict, Block::Facts(facts), basis, Block::Chart(chart)],
    )
}

pub fn json(result: &ReplacementResult) -> Json {
    let cost = |rate| json::number(amount(result, rate));
    json!({
        "best_age": json::number(result.best_age.0),
        "cost_rate": cost(result.cost_rate),
        "run_to_failure": cost(result.run_to_failure),
        "saving": cost(saving(result)),
        "curve": {
            "ages": result.curve.iter().map(|(age, _)| json::number(age.0)).collect::<Json>(),
            "cost_rate": result.curve.iter().map(|&(_, rate)| cost(rate)).collect::<Json>(),
        },
    })
}
