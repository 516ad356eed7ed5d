//! The figures, states and transitions of a chain.

use super::MarkovResult;
use super::diagram::diagram;
use crate::analyses::Presentation;
use crate::document::json::{Json, number, object};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Section, Table, Tone};
use crate::system::Remedy;

/// A report draws no larger chain, since its table is then easier to read.
const MOST_STATES_DRAWN: usize = 8;

pub fn section(result: &MarkovResult, presentation: &Presentation) -> Section {
    let listed = result.listed_states(presentation.limit);
    let mut blocks = vec![facts(result)];
    if !listed.is_empty() {
        blocks.push(Block::Table(Table::new(
            state_columns(result),
            listed.iter().map(|&state| state_row(result, state)),
        )));
    }
    if listed.len() < result.state_count {
        let count = NumberFormat::default().count(&result.state_count.into());
        let note = format!("The {} most probable of {count} states", listed.len());
        blocks.push(Block::note(presentation.advised(note, Some(Remedy::ListMoreRows)) + "."));
    } else if result.state_count <= MOST_STATES_DRAWN {
        blocks.extend(diagram(result, None, NumberFormat::default()).map(Block::Drawing));
    }
    Section::new(format!("Markov chain of {}", result.name), blocks)
}

pub fn facts(result: &MarkovResult) -> Block {
    let mut facts: Vec<(String, Cell)> = vec![
        ("states".into(), Cell::count(result.state_count)),
        ("long-run availability".into(), (!result.steady_unavailability).into()),
        ("long-run unavailability".into(), result.steady_unavailability.into()),
        ("failure frequency".into(), result.failure_frequency.into()),
        ("MTTF (to first failure)".into(), result.mttf.into()),
    ];
    if let Some((up, down)) = result.mean_spells() {
        facts.extend([("mean time up".into(), up.into()), ("mean time down".into(), down.into())]);
    }
    if let Some(mission) = result.mission {
        let time = NumberFormat::default().time(mission.time);
        facts.extend([
            (format!("unavailability at {time}"), mission.unavailability.into()),
            ("mean unavailability".into(), mission.mean_unavailability.into()),
            (format!("unreliability at {time}"), mission.unreliability.into()),
        ]);
    }
    if let Some(loss) = &result.expected_loss {
        let amount = Cell::Money(loss.rate.0 * loss.per.length.0, loss.currency.clone());
        facts.push((format!("expected loss per {}", loss.per.name), amount));
    }
    Block::Facts(facts)
}

pub fn state_columns(result: &MarkovResult) -> Vec<Column> {
    let name = Column::text(if result.is_implied() { "Failed" } else { "State" });
    let at_end =
        result.mission.map(|mission| Column::number(format!("At {}", NumberFormat::default().time(mission.time))));
    [name, Column::text("System"), Column::number("Long run")].into_iter().chain(at_end).collect()
}

pub fn state_row(result: &MarkovResult, state: usize) -> Row {
    let state = result.state(state);
    let name = state.label.map_or_else(|| state.name.clone(), |label| format!("{} ({label})", state.name));
    let cells = [Cell::Text(name), Cell::text(up_or_down(state.down)), state.steady.into()];
    Row::new(cells.into_iter().chain(state.at_end.map(Cell::from))).tone(if state.down {
        Tone::Bad
    } else {
        Tone::Plain
    })
}

/// The transitions out of one state, then those into it.
pub fn transitions(result: &MarkovResult, state: usize) -> Table {
    let columns = [
        Column::text("Way"),
        Column::text("State"),
        Column::text("System").expendable(1),
        Column::number("Rate"),
        Column::number("Frequency").expendable(2),
    ];
    let ways = [("to", result.transitions_out(state)), ("from", result.transitions_in(state))];
    let rows = ways.into_iter().flat_map(|(way, links)| {
        links.into_iter().map(move |link| {
            let other = result.state(link.state);
            let names = [way, &other.name, up_or_down(other.down)].map(Cell::text);
            Row::new(names.into_iter().chain([link.rate.into(), link.frequency.into()]))
        })
    });
    Table::new(columns, rows)
}

pub fn json(result: &MarkovResult, limit: usize) -> Json {
    let mission = result.mission;
    let states = result.listed_states(limit).into_iter().map(|state| {
        let state = result.state(state);
        let at_end = number(state.at_end.map(|probability| probability.value()));
        (
            state.name,
            object([("down", state.down.into()), ("steady", number(state.steady.value())), ("at_end", at_end)]),
        )
    });
    let loss = result.expected_loss.as_ref().map(|loss| ("expected_loss", number(loss.rate.0 * loss.per.length.0)));
    let figures = [
        ("state_count", result.state_count.into()),
        ("steady_unavailability", number(result.steady_unavailability.value())),
        ("failure_frequency", number(result.failure_frequency.0)),
        ("mttf", number(result.mttf.0)),
        ("unavailability", number(mission.map(|mission| mission.unavailability.value()))),
        ("mean_unavailability", number(mission.map(|mission| mission.mean_unavailability.value()))),
        ("unreliability", number(mission.map(|mission| mission.unreliability.value()))),
    ];
    object(figures.into_iter().chain(loss).chain([("states", object(states))]))
}

pub(super) fn up_or_down(down: bool) -> &'static str {
    if down { "down" } else { "up" }
}
