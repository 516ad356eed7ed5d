//! The figures, states and transitions of a chain.

mod figures;
#[cfg(test)]
mod tests;

use super::diagram::diagram;
use super::large::LikelyState;
use super::{Figures, LargeChain, MarkovResult, modules};
use crate::analyses::{Presentation, when};
use crate::document::json::{self, Json, number, object};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Section, Table, Tone};
use crate::system::plant::Approximation;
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

pub fn large_section(chain: &LargeChain, presentation: &Presentation) -> Section {
    let mut blocks = large_summary(chain, presentation);
    blocks.extend(
        chain.states.as_ref().ok().filter(|states| !states.is_empty()).map(|_| Block::Table(likely_states(chain))),
    );
    let listed = &chain.modules[..chain.modules.len().min(presentation.limit)];
    blocks.extend((!listed.is_empty()).then(|| Block::Table(modules::table(listed))));
    Section::new(format!("Markov chain of {}", chain.name), blocks)
}

/// The figures of the whole chain.
pub fn summary(result: &MarkovResult) -> Vec<Block> {
    let first = match result.is_implied() {
        true => ("states".into(), Cell::count(result.state_count)),
        false => ("starts in".into(), start(result)),
    };
    let loss = result.expected_loss.as_ref().map(|loss| {
        let basis = if result.mission.is_some() { "mission mean" } else { "long-run" };
        (format!("{basis} loss/{}", loss.per.name), Cell::Money(loss.rate.0 * loss.per.length.0, loss.currency.clone()))
    });
    figures::blocks(&Figures::of_whole(result), first, loss)
}

/// The figures, how they were reached, and what is missing.
pub fn large_summary(chain: &LargeChain, presentation: &Presentation) -> Vec<Block> {
    let states = match chain.state_count.bits() {
        bits @ 41.. if chain.state_count.count_ones() == 1 => Cell::Text(format!("2^{}", bits - 1)),
        _ => Cell::Count(chain.state_count.clone()),
    };
    let title = if chain.modules.is_empty() { "states" } else { "states of the modules" };
    let mut blocks = figures::blocks(&chain.figures, (title.into(), states), None);
    blocks.extend(figures::notes(&chain.figures, presentation));
    blocks.extend(chain.states.as_ref().err().map(|lack| presentation.refusal("No states", lack)));
    blocks
}

pub fn likely_states(chain: &LargeChain) -> Table {
    let cell = |figure: Approximation| Cell::probability(figure.value);
    let row = |state: &LikelyState| {
        let cells = [Cell::text(&state.name), Cell::text(up_or_down(state.down)), state.steady.map(cell).into()];
        Row::new(cells.into_iter().chain(state.at_end.map(cell))).tone(tone(state.down))
    };
    let mut columns = columns("Failed (the likeliest)", chain.horizon());
    if let error @ f64::MIN_POSITIVE.. = chain.error_of_states() {
        // Rounded up to two digits, so that it still holds.
        let step = 10f64.powf(error.log10().floor() - 1.0);
        let error = NumberFormat { digits: 2 }.number((error / step).ceil() * step);
        columns
            .iter_mut()
            .filter(|column| column.right_aligned)
            .for_each(|column| column.title += &format!(" ±{error}"));
    }
    Table::new(columns, chain.states.iter().flatten().map(row))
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
    columns(if result.is_implied() { "Failed" } else { "State" }, result.horizon())
}

fn columns(name: &str, horizon: Horizon) -> Vec<Column> {
    let at_end = (horizon != Horizon::LongRun).then(|| Column::number(format!("Prob. {}", when(horizon))));
    [Column::text(name), Column::text("System"), Column::number("Long-run prob.")].into_iter().chain(at_end).collect()
}

pub fn state_row(result: &MarkovResult, state: usize) -> Row {
    let state = result.state(state);
    let name = state.label.map_or_else(|| state.name.clone(), |label| format!("{} ({label})", state.name));
    let cells = [Cell::Text(name), Cell::text(up_or_down(state.down)), state.steady.into()];
    Row::new(cells.into_iter().chain(state.at_end.map(Cell::from))).tone(tone(state.down))
}

fn tone(down: bool) -> Tone {
    if down { Tone::Bad } else { Tone::Plain }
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
    let states = result.listed_states(limit).into_iter().map(|state| {
        let state = result.state(state);
        let at_end = number(state.at_end.map(|probability| probability.value()));
        (
            state.name,
            object([("down", state.down.into()), ("steady", number(state.steady.value())), ("at_end", at_end)]),
        )
    });
    let loss = result.expected_loss.as_ref().map(|loss| ("expected_loss", number(loss.rate.0 * loss.per.length.0)));
    let count = [("state_count", result.state_count.into())];
    object(
        count
            .into_iter()
            .chain(figures::fields(&Figures::of_whole(result)))
            .chain(loss)
            .chain([("states", object(states))]),
    )
}

/// Where there are only bounds, the single figure is the higher one.
pub fn large_json(chain: &LargeChain) -> Json {
    let state = |state: &LikelyState| {
        let mut fields = object([("down", state.down.into())]);
        for (key, estimate) in [("steady", state.steady), ("at_end", state.at_end)] {
            let ends = estimate.map(|estimate| estimate.bounds);
            fields[key] = number(ends.map(|ends| ends.high));
            if let Some(ends) = ends.filter(|ends| !ends.is_exact()) {
                fields["bounds"][key] = json::ends(ends);
            }
        }
        (state.name.clone(), fields)
    };
    let (count, states) = (json::count(&chain.state_count), object(chain.states.iter().flatten().map(state)));
    let modules = (!chain.modules.is_empty()).then(|| ("modules", modules::json(&chain.modules)));
    object(
        [("state_count", count)]
            .into_iter()
            .chain(figures::fields(&chain.figures))
            .chain([("states", states)])
            .chain(modules),
    )
}

pub(super) fn up_or_down(down: bool) -> &'static str {
    if down { "down" } else { "up" }
}
