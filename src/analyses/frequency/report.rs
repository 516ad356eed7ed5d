//! A top's frequency.

use super::{Precision, TopFrequency};
use crate::analyses::probability::report::multiplied_means;
use crate::analyses::{Standing, how_read};
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell};
use crate::model::Hours;
use crate::solver::Interval;

pub fn blocks(result: &TopFrequency) -> Vec<Block> {
    let Interval { low, high } = result.frequency;
    let between = (low == high && low > 0.0).then(|| ("Once in", Hours(1.0 / low).into()));
    let facts = Block::facts(std::iter::once(("Frequency", Cell::yearly(result.frequency))).chain(between));
    std::iter::once(facts)
        .chain(notes(result.precision))
        .chain(result.multiplies_means.then(multiplied_means))
        .collect()
}

/// What time the figures are for, and how sure they are.
pub fn notes(Precision { basis, is_timed, standing }: Precision) -> Vec<Block> {
    let basis = is_timed.then(|| Block::note(format!("Probabilities and frequencies are read {}.", how_read(basis))));
    let brackets = match standing {
        Standing::Bounded => Some("guaranteed bounds"),
        Standing::Simulated => Some("the 95% intervals of a simulation"),
        Standing::Exact | Standing::Partial => None,
    };
    basis
        .into_iter()
        .chain(brackets.map(|what| Block::warning(format!("Not exact: figures in brackets are {what}."))))
        .collect()
}

pub fn doubt(precision: Precision, subject: &str) -> Option<String> {
    let how = if precision.standing == Standing::Simulated { "simulated" } else { "bounded" };
    (precision.standing != Standing::Exact).then(|| format!("{subject} is not exact, only {how}"))
}

/// `exact`, and where that is false these `ends`: as `bounds`, or as the `interval` of a simulation.
pub fn exactness_json(precision: Precision, ends: Json) -> Json {
    match precision.standing {
        Standing::Bounded => json!({ "exact": false, "bounds": ends }),
        Standing::Simulated => json!({ "exact": false, "simulated": true, "interval": ends }),
        Standing::Exact | Standing::Partial => json!({ "exact": true }),
    }
}

/// Where it is not exact, the single figure is the upper end.
pub fn json(result: Option<&TopFrequency>) -> Json {
    let mut fields = json!({
        "frequency": json::number(result.map(|result| result.frequency.high)),
        "unavailability": null,
        "availability": null,
        "mean_unavailability": null,
        "exact": null,
    });
    if let Some(result) = result {
        json::merge(&mut fields, exactness_json(result.precision, json::ends(result.frequency)));
    }
    fields
}
