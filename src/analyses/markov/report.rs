//! The figures, states and transitions of a chain.

use super::MarkovResult;
use super::diagram::diagram;
use crate::analyses::{Presentation, when};
use crate::document::json::{Json, number, object};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Section, Table, Tone};
use crate::solver::Probability;
use crate::system::{Horizon, Remedy};

/// A report draws no larger chain, since its table is then easier to read.
const MOST_STATES_DRAWN: usize = 8;
/// Of more initial states than this, only the number is given.
const MOST_INITIAL_NAMED: usize = 3;

pub fn section(result: &MarkovResult, presentation: &Presentation) -> Section {
    let listed = result.listed_states(presentation.limit);
    let mut blocks = summary(result);
    if !listed.is_empty() {
        blocks.push(Block::Table(Table::new(
            state_columns(result),
            listed.iter().map(|&state| state_row(result, state)),
        )));
    }
    if listed.len() < result.state_count {
        let count = NumberFormat::default().count(&result.state_count.into());
        let note = format!("The {} most probable of {count} states {}", listed.len(), when(result.horizon()));
        blocks.push(Block::note(presentation.advised(note, Some(Remedy::ListMoreRows)) + "."));
    } else if result.state_count <= MOST_STATES_DRAWN {
        blocks.extend(diagram(result, None, NumberFormat::default()).map(Block::Drawing));
    }
    Section::new(format!("Markov chain of {}", result.name), blocks)
}

/// The figures of the whole chain.
pub fn summary(result: &MarkovResult) -> Vec<Block> {
    let down = result.steady_unavailability;
    let end = if down.complement() == 0.0 { "down" } else { "up or down" };
    let no_failures = (result.failure_frequency.0 == 0.0 && down.value() > 0.0)
        .then(|| Block::note(format!("The system ends {end} for good, so no failures go on in the long run.")));
    [Block::Table(by_time(result)), facts(result)].into_iter().chain(no_failures).collect()
}

/// A row for each time that the figures are for.
fn by_time(result: &MarkovResult) -> Table {
    let row = |time: String, down: Probability, more: Vec<Cell>| {
        Row::new([Cell::Text(time), (!down).into(), down.into()].into_iter().chain(more))
    };
    let mut columns = vec![
        Column::text("When"),
        Column::number("Availability").expendable(1),
        Column::number("Unavailability"),
        Column::number("Failure frequency"),
    ];
    let (blank, mut long_run) = (Cell::text(""), vec![result.failure_frequency.into()]);
    let mut rows = Vec::new();
    if let Some(mission) = result.mission {
        columns.push(Column::number("Unreliability"));
        long_run.push(blank.clone());
        let end = vec![blank.clone(), mission.unreliability.into()];
        rows.push(row(when(Horizon::At(mission.time)), mission.unavailability, end));
        rows.push(row("mission mean".into(), mission.mean_unavailability, vec![blank; 2]));
    }
    rows.push(row("long run".into(), result.steady_unavailability, long_run));
    Table::new(columns, rows)
}

fn facts(result: &MarkovResult) -> Block {
    let first = match result.is_implied() {
        true => ("states".into(), Cell::count(result.state_count)),
        false => ("starts in".into(), start(result)),
    };
    let mut facts: Vec<(String, Cell)> = vec![first, ("MTTF (to first failure)".into(), result.mttf.into())];
    if let Some((up, down)) = result.mean_spells() {
        facts.extend([("long-run mean time up".into(), up.into()), ("long-run mean time down".into(), down.into())]);
    }
    if let Some(loss) = &result.expected_loss {
        let amount = Cell::Money(loss.rate.0 * loss.per.length.0, loss.currency.clone());
        let basis = if result.mission.is_some() { "mission mean" } else { "long-run" };
        facts.push((format!("{basis} loss/{}", loss.per.name), amount));
    }
    Block::Facts(facts)
}

fn start(result: &MarkovResult) -> Cell {
    let states: Vec<(usize, f64)> = result.initial_states().collect();
    let named = |&(state, share): &(usize, f64)| {
        format!("{} ({})", result.state(state).name, NumberFormat::default().share(share))
    };
    Cell::Text(match states[..] {
        [(only, _)] => result.state(only).name,
        _ if states.len() > MOST_INITIAL_NAMED => format!("one of {} states", states.len()),
        _ => states.iter().map(named).collect::<Vec<_>>().join(", "),
    })
}

pub fn state_columns(result: &MarkovResult) -> Vec<Column> {
    let name = Column::text(if result.is_implied() { "Failed" } else { "State" });
    let at_end = result.mission.map(|mission| Column::number(format!("Prob. {}", when(Horizon::At(mission.time)))));
    [name, Column::text("System"), Column::number("Long-run prob.")].into_iter().chain(at_end).collect()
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
        Column::number("Long-run frequency").expendable(2),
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
