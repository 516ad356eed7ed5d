//! Minimal cut and path sets.

use num_bigint::BigUint;
use num_traits::Zero;

use super::{Caveat, MinimalSet, MinimalSets, Modules, SetKind};
use crate::analyses::Presentation;
use crate::document::json::{self, Json, json};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Table, Tone};
use crate::solver::Probability;
use crate::system::few;

const AS_EVENTS: &str = "Each dynamic module stands as one event here; choose it as the top to see its cut sequences.";

pub fn title(sets: &MinimalSets) -> &'static str {
    match sets.selection.kind {
        SetKind::Cut if sets.modules == Some(Modules::AsSequences) => "Minimal cut sequences",
        SetKind::Cut => "Minimal cut sets",
        SetKind::Path => "Minimal path sets",
    }
}

/// The count, the counts by order, and whatever makes the list less than the whole.
pub fn summary(sets: &MinimalSets, presentation: &Presentation) -> Vec<Block> {
    let format = NumberFormat::default();
    let (selection, count) = (&sets.selection, sets.count());
    let mut line = match &count {
        Some(count) => {
            let plural = if *count == BigUint::from(1u8) { 1 } else { 0 };
            let name = title(sets).to_lowercase();
            format!("{} {}", format.count(count), &name[..name.len() - plural])
        }
        None => format!("{}, not counted", title(sets)),
    };
    let filters = [
        selection.containing.as_ref().map(|name| format!("with {name}")),
        selection.order.map(|order| format!("of order {order}")),
        selection.max_order.map(|order| format!("up to order {order}")),
        selection.cutoff.map(|cutoff| format!("of probability {} or more", format.number(cutoff))),
    ];
    filters.into_iter().flatten().for_each(|filter| line += &format!(" {filter}"));
    if count.is_none_or(|count| count > sets.list.len().into()) {
        let first = if matches!(sets.caveat, Some(Caveat::NoProbabilities(_))) {
            "shortest"
        } else if sets.has_frequencies() {
            "most frequent"
        } else {
            "most probable"
        };
        line += &format!("; the {} {first} are listed", format.count(&sets.list.len().into()));
    }
    let mut blocks = vec![Block::text(line)];
    let orders = sets.by_order.iter().flatten().enumerate().filter(|(_, count)| !count.is_zero());
    let orders: Vec<String> = orders.map(|(order, count)| format!("{order}:\u{a0}{}", format.count(count))).collect();
    if !orders.is_empty() {
        blocks.push(Block::note(format!("By order  {}", orders.join("  "))));
    }
    blocks.extend(meaning(sets));
    blocks.extend((sets.modules == Some(Modules::AsEvents)).then(|| Block::note(AS_EVENTS)));
    blocks.extend(
        sets.is_bounded().then(|| Block::warning("Not exact: guaranteed bounds. Order and share go by the lower.")),
    );
    blocks.extend(sets.caveat.as_ref().map(|caveat| Block::warning(caveat_text(caveat, presentation))));
    blocks
}

/// What the table's figures are.
fn meaning(sets: &MinimalSets) -> Vec<Block> {
    if sets.list.iter().all(|set| set.probability.is_none() && set.frequency.is_none()) {
        return Vec::new();
    }
    let (state, whole) = match sets.selection.kind {
        SetKind::Cut if sets.has_frequencies() => ("failed", "frequency"),
        SetKind::Cut => ("failed", "unavailability"),
        SetKind::Path => ("working", "availability"),
    };
    let share = if has_shares(sets) { format!(" Share: of the top's {whole}.") } else { String::new() };
    let negated = "Under not or xor a set leaves out what must not happen, so it can be more probable than the top, \
                   and has no share of it.";
    let what = if sets.has_frequencies() { "Frequency: the first happens with the rest" } else { "Probability: all" };
    let meaning = Block::note(match sets.modules {
        Some(Modules::AsSequences) => format!(
            "An arrow means \"and then\". Probability: all failed so {}, if nothing else fails.{share}",
            sets.timing
        ),
        Some(Modules::AsEvents) | None => format!("{what} {state} {}.{share}", sets.timing),
    });
    std::iter::once(meaning).chain((!sets.monotone).then(|| Block::note(negated))).collect()
}

fn has_shares(sets: &MinimalSets) -> bool {
    sets.whole.is_some_and(|whole| whole > 0.0)
}

fn caveat_text(caveat: &Caveat, presentation: &Presentation) -> String {
    match caveat {
        Caveat::CompleteAbove(0.0) => "Truncated: sets that hold an event of probability 0 are left out.".into(),
        Caveat::CompleteAbove(cutoff) => {
            format!(
                "Truncated: too large to count; no set above {} is missing.",
                NumberFormat::default().number(*cutoff)
            )
        }
        Caveat::Substituted { by, sum } => {
            let sum = sum.map(|sum| format!(" Their probabilities sum to {}.", NumberFormat::default().number(sum)));
            format!(
                "Edited by the substitutions {}, which no other figure includes.{}",
                few(by),
                sum.unwrap_or_default()
            )
        }
        Caveat::RankedAmong(count) => {
            format!("Approximate ranking: only {count} sets of these dependent events were compared.")
        }
        Caveat::NoProbabilities(lack) => {
            format!("Shortest first, since there are no probabilities: {}.", presentation.explain(lack))
        }
    }
}

/// Such as `switch → main, fan`.
fn in_words(set: &MinimalSet) -> String {
    let follows = |at: usize| set.ordered.iter().any(|run| run.start < at && at < run.end);
    let each = set.events.iter().enumerate();
    each.flat_map(|(at, event)| {
        [
            if at == 0 {
                ""
            } else if follows(at) {
                " → "
            } else {
                ", "
            },
            event,
        ]
    })
    .collect()
}

/// One row for each listed set, in order.
pub fn table(sets: &MinimalSets) -> Table {
    let (has_frequencies, is_bounded) = (sets.has_frequencies(), sets.is_bounded() && !sets.has_frequencies());
    let row = |(index, set): (usize, &MinimalSet)| {
        let part = set.frequency.map(|frequency| frequency.low).or(set.probability.map(Probability::value));
        let share = part.zip(sets.whole).map(|(part, whole)| Cell::Share(part / whole));
        let single = sets.selection.kind == SetKind::Cut && set.events.len() == 1;
        let events = match &set.events[..] {
            [] if sets.selection.kind == SetKind::Cut => Cell::text("(none: failed already)"),
            [] => Cell::text("(none: cannot fail)"),
            [only] => Cell::Name(only.clone()),
            _ => Cell::Text(in_words(set)),
        };
        let mark = Cell::text(if !single {
            ""
        } else if has_frequencies {
            "no layer"
        } else {
            "single point"
        });
        let mut cells = vec![
            Cell::count(index + 1),
            Cell::count(set.events.len()),
            set.frequency.map_or(set.probability.into(), Cell::yearly),
        ];
        cells.extend(is_bounded.then(|| set.at_most.or(set.probability).into()));
        cells.extend(has_shares(sets).then(|| share.into()));
        cells.extend([events, mark]);
        Row::new(cells).tone(if single { Tone::Warning } else { Tone::Plain })
    };
    let mut columns = vec![
        Column::number("#").expendable(3),
        Column::number("Order").expendable(1),
        Column::number(if has_frequencies {
            "Frequency"
        } else if is_bounded {
            "At least"
        } else {
            "Probability"
        }),
    ];
    columns.extend(is_bounded.then(|| Column::number("At most")));
    columns.extend(has_shares(sets).then(|| Column::number("Share").expendable(2)));
    columns.extend([
        Column::text(match (sets.selection.kind, sets.modules) {
            (_, Some(Modules::AsSequences)) => "Failures",
            (SetKind::Cut, _) => "Failed together",
            (SetKind::Path, _) => "Working together",
        }),
        Column::text("Note"),
    ]);
    let mut rows: Vec<Row> = sets.list.iter().enumerate().map(row).collect();
    if rows.iter().all(|row| row.tone == Tone::Plain) {
        columns.pop();
        rows.iter_mut().for_each(|row| row.cells.truncate(columns.len()));
    }
    Table::new(columns, rows)
}

pub fn blocks(sets: &MinimalSets, presentation: &Presentation) -> Vec<Block> {
    let table = (!sets.list.is_empty()).then(|| Block::Table(table(sets)));
    summary(sets, presentation).into_iter().chain(table).collect()
}

pub fn json(sets: &MinimalSets, presentation: &Presentation) -> Json {
    let set = |set: &MinimalSet| {
        let (low, high) = (set.probability.map(Probability::value), set.at_most.map(Probability::value));
        let worst = if sets.selection.kind == SetKind::Cut { high.or(low) } else { low };
        let mut fields = json!({ "events": set.events, "probability": json::number(worst) });
        if sets.modules == Some(Modules::AsSequences) {
            fields["in_order"] = set.ordered.iter().map(|run| json!(set.events[run.clone()])).collect();
        }
        if high.is_some() {
            fields["bounds"] = json!([low, high]);
        }
        if let Some(frequency) = set.frequency {
            fields["frequency"] = json::number(frequency.high);
            if !frequency.is_exact() {
                fields["bounds"] = json::ends(frequency);
            }
        }
        fields
    };
    let by_order = sets.by_order.as_ref().map(|counts| {
        let orders = counts.iter().rposition(|count| !count.is_zero()).map_or(0, |last| last + 1);
        counts[..orders].iter().skip(1).map(json::count).collect::<Vec<_>>()
    });
    let mut fields = json!({
        "count": sets.count().as_ref().map(json::count),
        "by_order": by_order,
        "list": sets.list.iter().map(set).collect::<Vec<_>>(),
    });
    if sets.modules == Some(Modules::AsEvents) {
        fields["modules_as_events"] = true.into();
    }
    if let Some(Caveat::Substituted { by, sum }) = &sets.caveat {
        json::merge(&mut fields, json!({ "substitutions": by, "sum": json::number(*sum) }));
    }
    if let Some(caveat) = &sets.caveat {
        fields["note"] = caveat_text(caveat, presentation).into();
    }
    fields
}
