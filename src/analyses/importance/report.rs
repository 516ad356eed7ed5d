//! Importance measures.

use super::{EventImportance, Importance};
use crate::analyses::{Presentation, how_read, method};
use crate::document::json::{self, Json};
use crate::document::{Block, Cell, Column, Row, Scale, Table};
use crate::solver::Interval;
use crate::system::Error;

pub struct Measure {
    pub key: &'static str,
    pub title: &'static str,
    pub meaning: &'static str,
    pub of: fn(&EventImportance) -> Option<f64>,
}

/// The events come ranked by the first.
pub const MEASURES: [Measure; 6] = [
    Measure {
        key: "criticality",
        title: "Crit.",
        meaning: "Criticality: the share of the risk that goes if this never fails.",
        of: |event| event.criticality,
    },
    Measure {
        key: "birnbaum",
        title: "Birnbaum",
        meaning: "Birnbaum: the top's probability with this failed, less that with it working.",
        of: |event| Some(event.birnbaum),
    },
    Measure {
        key: "fussell_vesely",
        title: "F-V",
        meaning: "Fussell-Vesely: how likely a failed top has a failed cut set that holds this.",
        of: |event| event.fussell_vesely,
    },
    Measure {
        key: "diagnostic",
        title: "Diag.",
        meaning: "Diagnostic: how likely this is failed, given that the top is.",
        of: |event| event.diagnostic,
    },
    Measure {
        key: "raw",
        title: "RAW",
        meaning: "Risk achievement worth: how many times the risk grows while this is failed.",
        of: |event| event.raw,
    },
    Measure {
        key: "rrw",
        title: "RRW",
        meaning: "Risk reduction worth: how many times the risk shrinks if this never fails.",
        of: |event| event.rrw,
    },
];

/// The events in their order, with a bar for the measure at `chosen`, or its bounds where it has any. The measures are
/// the columns from index 2 on.
pub fn table(importance: &Importance, chosen: usize) -> Table {
    // An initiator's Birnbaum measure is in another unit than the rest, so it has no bar.
    let has_bar = |event: &EventImportance| event.frequency.is_none() || MEASURES[chosen].key != "birnbaum";
    let size = |event: &EventImportance| (MEASURES[chosen].of)(event).filter(|_| has_bar(event)).unwrap_or(0.0).abs();
    let largest = importance.events.iter().map(size).filter(|size| size.is_finite()).fold(f64::MIN_POSITIVE, f64::max);
    let is_bounded = importance.events.iter().any(|event| event.bounds.is_some());
    let row = |event: &EventImportance| {
        let cell = |measure: &Measure, figure: Interval| match measure.key {
            "birnbaum" if importance.of_frequency && event.frequency.is_none() => Cell::yearly(figure),
            _ => Cell::within(figure, Scale::Number),
        };
        let measures =
            MEASURES.iter().map(|measure| (measure.of)(event).map(|it| cell(measure, Interval::exact(it))).into());
        let own =
            event.frequency.map_or(event.probability.into(), |frequency| Cell::yearly(Interval::exact(frequency.0)));
        let bar = match event.bounds.as_ref() {
            _ if !is_bounded => Cell::Gauge((size(event) / largest).min(1.0)),
            Some(bounds) => bounds[chosen].map(|bounds| cell(&MEASURES[chosen], bounds)).into(),
            None => Cell::text("exact"),
        };
        Row::new([Cell::Name(event.name.clone()), own].into_iter().chain(measures).chain([bar]))
    };
    let measures = MEASURES.iter().zip(0..).map(|(measure, place)| {
        Column::number(measure.title).expendable(if place == chosen { 0 } else { [1, 2, 3, 6, 4, 5][place] })
    });
    let columns =
        [Column::text("Event"), Column::number(if importance.of_frequency { "Q or freq." } else { "Q" }).expendable(7)]
            .into_iter()
            .chain(measures);
    Table::new(
        columns.chain([Column::text(format!(
            "{}{}",
            MEASURES[chosen].title,
            if is_bounded { " lies in" } else { "" }
        ))]),
        importance.events.iter().map(row),
    )
}

pub fn of_groups() -> Block {
    Block::note("A group's events all fail, or all work, together. Its Q is that any has failed.")
}

pub fn notes(importance: &Importance, presentation: &Presentation) -> Vec<Block> {
    let dependent = "These events depend on each other: each measure is conditional on the state an event is found in.";
    let of_frequency =
        "The risk is the top's frequency. An initiator's Birnbaum measure is the probability that it leads there.";
    let lack = importance.fussell_vesely_lack.as_ref().map(|lack| presentation.refusal("No Fussell-Vesely", lack));
    let ratios = importance.ratio_lack().map(|lack| presentation.refusal("No ratios", &lack));
    let held = (importance.held > 0).then(|| {
        Block::note(format!("{} events of probability 0 or 1 are held at that, and not ranked.", importance.held))
    });
    let basis = importance
        .is_timed
        .then(|| Block::note(format!("Unavailabilities (Q) and measures are read {}.", how_read(importance.basis))));
    let method = importance.method.and_then(|method| match importance.is_exact() {
        true => method::note(method, true),
        false => Some(Block::warning(format!(
            "Not exact: from {}. The last column has guaranteed bounds.",
            method::source(method)
        ))),
    });
    let modules = |inside: &Result<(), Error>| match inside {
        Ok(()) => Block::note(
            "A dynamic module is ranked, and so is each component in it, by the state that it is found in. Those have no F-V.",
        ),
        Err(lack) => presentation.refusal("The components inside dynamic modules are not ranked", lack),
    };
    let gaps =
        importance.events.iter().filter_map(|event| Some(event.fussell_vesely? / event.least_fussell_vesely? - 1.0));
    let bounded = gaps.reduce(f64::max).map(|gap| {
        let gap = (1000.0 * gap).ceil() / 10.0;
        Block::warning(format!("Not exact: each F-V is a guaranteed upper bound, at most {gap}% too high."))
    });
    let families = importance.events.iter().any(|event| event.is_family_mean).then(|| {
        Block::warning(
            "Like units are given the measures of one drawn at random; those that crews serve last matter more.",
        )
    });
    method
        .into_iter()
        .chain(families)
        .chain(bounded)
        .chain(basis)
        .chain(importance.of_frequency.then(|| Block::note(of_frequency)))
        .chain(importance.dependent.then(|| Block::note(dependent)))
        .chain(importance.inside_modules.iter().map(modules))
        .chain(held)
        .chain(lack)
        .chain(ratios)
        .collect()
}

pub fn blocks(importance: &Importance, presentation: &Presentation) -> Vec<Block> {
    let limit = presentation.limit;
    let mut table = table(importance, 0);
    let cut = (table.rows.len() > limit)
        .then(|| Block::note(format!("The {limit} most critical of {} events.", table.rows.len())));
    table.rows.truncate(limit);
    cut.into_iter().chain([Block::Table(table)]).chain(notes(importance, presentation)).collect()
}

pub fn json(importance: &Importance) -> Json {
    let measures = |event: &EventImportance| {
        let mut fields = json::object(MEASURES.iter().map(|measure| (measure.key, json::number((measure.of)(event)))));
        if let Some(bounds) = &event.bounds {
            let each = MEASURES.iter().zip(bounds.iter());
            fields["bounds"] =
                json::object(each.filter_map(|(measure, bounds)| Some((measure.key, json::ends((*bounds)?)))));
        }
        if let Some((low, high)) = event.least_fussell_vesely.zip(event.fussell_vesely) {
            fields["bounds"]["fussell_vesely"] = json::ends(Interval { low, high });
        }
        if event.is_family_mean {
            fields["family_mean"] = true.into();
        }
        fields
    };
    json::object(importance.events.iter().map(|event| (&event.name, measures(event))))
}
