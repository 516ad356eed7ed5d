//! Which column holds what.

use super::grid::Cell;
use crate::model::{Diagnostic, nearest};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Name,
    Rate,
    Quantity,
    Mode,
    Effect,
    Detected,
    Severity,
    Label,
    Source,
}

/// The first title of each is the model's own key, and wins over the others.
const TITLES: [(Field, &[&str]); 9] = [
    (Field::Name, &["name", "part", "part name", "component", "reference", "ref", "designator"]),
    (Field::Rate, &["failure rate", "rate", "lambda", "λ", "fit", "fpmh"]),
    (Field::Quantity, &["quantity", "qty", "count"]),
    (Field::Mode, &["mode", "failure mode"]),
    (Field::Effect, &["effect", "failure effect"]),
    (Field::Detected, &["detected", "dc", "coverage", "diagnostic coverage"]),
    (Field::Severity, &["severity"]),
    (Field::Label, &["label"]),
    (Field::Source, &["source"]),
];

/// Titles of a column that splits a part's rate among its modes.
const MODE_SHARES: [&str; 7] = [
    "distribution",
    "mode distribution",
    "failure mode distribution",
    "mode ratio",
    "failure mode ratio",
    "mode share",
    "fmd",
];

pub struct Header {
    /// Each field's column, and the unit that its title gives.
    columns: Vec<(Field, usize, &'static str)>,
    pub width: usize,
}

impl Header {
    /// None for a row that does not name both a part and its rate.
    pub fn of(cells: &[Cell], diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let titles: Vec<(String, String)> = cells.iter().map(|cell| split(&cell.text)).collect();
        let titled =
            |names: &[&str]| (0..cells.len()).filter(|&column| is_among(&titles[column].0, names)).collect::<Vec<_>>();
        if TITLES[..2].iter().any(|(_, names)| titled(names).is_empty()) {
            return None;
        }
        let mut columns = Vec::new();
        for (field, names) in TITLES {
            let found = Some(titled(&names[..1])).filter(|found| !found.is_empty()).unwrap_or_else(|| titled(names));
            let Some(&column) = found.first() else {
                let misspelt = titles
                    .iter()
                    .zip(cells)
                    .find(|((title, _), _)| nearest(title, [names[0]]).is_some() && title.len() + 1 >= names[0].len());
                let warn = |(_, cell): (_, &Cell)| {
                    format!("{}: \"{}\" is not read; did you mean \"{}\"?", cell.place(), cell.text, names[0])
                };
                diagnostics.extend(misspelt.map(|found| Diagnostic::warning(found.1.span, warn(found))));
                continue;
            };
            if let Some(&other) = found.get(1) {
                let message =
                    format!("both \"{}\" and \"{}\" could be the {}", cells[column].text, cells[other].text, names[0]);
                diagnostics.push(cells[other].error(message).hint(format!("title just one of them \"{}\"", names[0])));
            }
            let unit = unit(field, &titles[column]).unwrap_or_else(|| {
                diagnostics.push(
                    cells[column]
                        .error("the title's unit is not known")
                        .hint("write FIT, FPMH, /h, /1e6 h, /1e9 h or /year"),
                );
                ""
            });
            columns.push((field, column, unit));
        }
        diagnostics.extend(titled(&MODE_SHARES).into_iter().map(|column| {
            let cell = &cells[column];
            Diagnostic::warning(cell.span, format!("{}: \"{}\" is not read", cell.place(), cell.text))
                .hint("each row's rate is taken as that of its mode, not of the whole part")
        }));
        diagnostics.extend(
            titled(&["undetected"])
                .into_iter()
                .map(|column| {
                    let cell = &cells[column];
                    Diagnostic::warning(cell.span, format!("{}: \"{}\" is not read", cell.place(), cell.text))
                        .hint("give the rest, which diagnostics do find, in a column titled \"detected\"")
                })
                .filter(|_| titled(&["detected"]).is_empty()),
        );
        Some(Self { columns, width: cells.len() })
    }

    pub fn is_repeated_by(cells: &[Cell]) -> bool {
        Self::of(cells, &mut Vec::new()).is_some()
    }

    /// The field's cell, unless it is empty.
    pub fn cell<'a>(&self, field: Field, cells: &'a [Cell]) -> Option<&'a Cell> {
        cells.get(self.columns.iter().find(|column| column.0 == field)?.1).filter(|cell| !cell.text.is_empty())
    }

    pub fn unit(&self, field: Field) -> &'static str {
        self.columns.iter().find(|column| column.0 == field).map_or("", |column| column.2)
    }
}

fn is_among(title: &str, names: &[&str]) -> bool {
    names.iter().any(|name| name.replace(' ', "") == title.replace(' ', ""))
}

/// A title's words in lower case, and its unit without blanks: `Failure_rate (FIT)` gives `failure rate` and `fit`.
fn split(title: &str) -> (String, String) {
    let title = title.to_lowercase().replace('_', " ");
    let starts = ["(", "[", "/", "%", " per ", " in ", " fit", " fpmh"].iter().filter_map(|mark| title.find(mark));
    let (words, unit) = title.split_at(starts.min().unwrap_or(title.len()));
    let words: Vec<&str> =
        words.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    (words.join(" "), unit.replace(" in ", "").replace("per", "/").replace(['(', ')', '[', ']', ' ', '*'], ""))
}

fn unit(field: Field, (title, unit): &(String, String)) -> Option<&'static str> {
    let unit = if unit.is_empty() && matches!(&**title, "fit" | "fpmh") { title } else { unit };
    let per = unit
        .trim_start_matches("failures")
        .trim_start_matches(['x', '×'])
        .replace("10^", "1e")
        .replace("1/", "/")
        .replace("hours", "h")
        .replace("hour", "h")
        .replace("hr", "h");
    Some(match (field, &*per) {
        (Field::Detected, "%") => "%",
        (Field::Rate, "fit" | "fits" | "/1e9h" | "1e-9/h") => "FIT",
        (Field::Rate, "fpmh" | "/1e6h" | "1e-6/h" | "/millionh") => "FPMH",
        (Field::Rate, "/h") => "/h",
        (Field::Rate, "/year" | "/yr" | "/y") => "/year",
        (Field::Rate, _) if !unit.is_empty() => return None,
        (
            Field::Name
            | Field::Rate
            | Field::Quantity
            | Field::Mode
            | Field::Effect
            | Field::Detected
            | Field::Severity
            | Field::Label
            | Field::Source,
            _,
        ) => "",
    })
}
