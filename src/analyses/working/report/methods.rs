//! The table of one figure by every method.

use crate::analyses::Presentation;
use crate::analyses::working::{Method, Methods};
use crate::document::json::{self, Json};
use crate::document::{Block, Cell, Column, Row, Table, Tone};

/// A relative error below this is rounding.
const ROUNDING: f64 = 1e-9;
const MOST_NAMED: usize = 12;

struct Words {
    /// In JSON.
    key: &'static str,
    title: &'static str,
    /// How the figure is reached.
    how: &'static str,
}

fn words(method: Method) -> Words {
    let (key, title, how) = match method {
        Method::Exact => ("exact", "Exact", "decision diagram"),
        Method::TruthTable => ("truth_table", "Truth table", "sum of the failed rows"),
        Method::StructureFunction => ("structure_function", "Structure function", "expanded, then numbers"),
        Method::Markov => ("markov", "Markov", "sum of the failed states"),
        Method::GateByGate => ("gate_by_gate", "Gate by gate", "inputs as independent"),
        Method::RareEvent => ("rare_event", "Rare event", "sum of the cut sets"),
        Method::MinCutUpperBound => ("min_cut_upper_bound", "Cut-set upper bound", "cut sets as independent"),
        Method::MinPathLowerBound => ("min_path_lower_bound", "Path-set lower bound", "path sets as independent"),
    };
    Words { key, title, how }
}

pub fn method_title(method: Method) -> &'static str {
    words(method).title
}

pub fn blocks(methods: &Methods, presentation: &Presentation) -> Vec<Block> {
    let format = presentation.format;
    let (mut rows, mut notes) = (Vec::new(), Vec::new());
    for (method, figure) in &methods.figures {
        let Words { title, how, .. } = words(*method);
        let error = figure.as_ref().ok().and_then(|&figure| methods.error(figure));
        let is_off = error.is_some_and(|error| error.abs() > ROUNDING);
        let shown = match (figure, methods.exact) {
            (Err(_), _) => Cell::Missing,
            (Ok(figure), Some(exact)) if !is_off && (*figure > 0.5 || exact.value() == 0.0) => exact.into(),
            (Ok(figure), _) if *figure < 1.0 => Cell::probability(*figure),
            (Ok(figure), _) => Cell::Number(*figure),
        };
        let error = error.map(|error| match error {
            _ if !is_off => "0".into(),
            _ => format!("{}{}%", if error > 0.0 { "+" } else { "" }, format.number(error * 100.0)),
        });
        let tone = if figure.is_err() { Tone::Muted } else { Tone::Plain };
        rows.push(Row::new([Cell::text(title), shown, error.map(Cell::Text).into(), Cell::text(how)]).tone(tone));
        notes.extend(figure.as_ref().err().map(|why| Block::note(format!("{title}: {}.", presentation.explain(why)))));
        if *method == Method::GateByGate && is_off {
            let (named, rest) = methods.repeated.split_at(methods.repeated.len().min(MOST_NAMED));
            let rest = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            let text =
                format!("Gate by gate is wrong: it takes each use of {}{rest} for a separate event.", named.join(", "));
            notes.insert(0, Block::warning(text));
        }
    }
    if !methods.monotone {
        notes.push(Block::warning(
            "Under not or xor the minimal sets leave out what must not happen, so the last three figures may be far off.",
        ));
    }
    let columns =
        [Column::text("Method"), Column::number("Q"), Column::number("Error"), Column::text("How").expendable(1)];
    let heading =
        Block::note(format!("Q is the unavailability {}. Errors are relative to the exact Q.", methods.timing));
    [heading, Block::Table(Table::new(columns, rows))].into_iter().chain(notes).collect()
}

/// A method that is too long, or does not apply, is null.
pub fn methods_json(methods: Option<&Methods>) -> Json {
    methods.map_or(Json::Null, |methods| {
        json::object(
            methods.figures.iter().map(|(method, figure)| (words(*method).key, json::number(figure.clone().ok()))),
        )
    })
}

/// Why each method that does not apply to this kind of model is null.
pub fn inapplicable_json(methods: &Methods, presentation: &Presentation) -> Json {
    let reasons = methods.figures.iter().filter_map(|(method, figure)| {
        let why = figure.as_ref().err().filter(|why| !why.is_a_limit())?;
        Some((words(*method).key, presentation.explain(why).into()))
    });
    json::object(reasons)
}
