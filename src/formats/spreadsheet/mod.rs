//! A parts list from a CSV file, as spreadsheets save it.

mod grid;
mod header;
mod number;
#[cfg(test)]
mod tests;
mod wording;

use super::input::File;
use super::reader::{FormatReader, Reading, Role, SourceFile};
use crate::model::draft::{Expression, Part, PartRate};
use crate::model::{Diagnostic, Effect, Entry, Span};
use grid::Cell;
use header::{Field, Header};
use number::DecimalMarks;
use wording::Wording;

/// The header is looked for in this many rows from the top.
const MOST_TITLE_ROWS: usize = 50;

pub(super) struct Csv;

impl FormatReader for Csv {
    fn recognises(&self, _: &File, role: Role) -> bool {
        role == Role::PartsList
    }

    fn read(&self, files: &[SourceFile], reading: &mut Reading) {
        for file in files {
            let (parts, diagnostics) = read(&file.source.text, file.index);
            reading.findings.list.extend(diagnostics);
            reading.rows.insert(file.index, parts);
        }
    }
}

fn read(text: &str, file: u32) -> (Vec<Part>, Vec<Diagnostic>) {
    let mut diagnostics = Vec::new();
    let found = [b',', b';', b'\t'].into_iter().find_map(|delimiter| {
        let mut rows = grid::rows(text, file, delimiter);
        let header = rows.by_ref().take(MOST_TITLE_ROWS).find_map(|cells| Header::of(&cells, &mut diagnostics))?;
        Some((delimiter, header, rows.collect::<Vec<_>>()))
    });
    let start = Span { file, start: 0, end: 0 };
    let Some((delimiter, header, rows)) = found else {
        let hint =
            "a row near the top must have the titles \"name\" and \"failure rate\", between commas, semicolons or tabs";
        return (Vec::new(), vec![Diagnostic::error(start, "this parts list has no header row").hint(hint)]);
    };
    let numeric = [Field::Rate, Field::Quantity, Field::Detected, Field::Severity];
    let numbers = rows.iter().flat_map(|cells| numeric.map(|field| header.cell(field, cells))).flatten();
    let mut list = List {
        marks: DecimalMarks::seen_in(numbers, delimiter == b';'),
        header: &header,
        parts: Vec::new(),
        sums: Vec::new(),
        pieces: 1.0,
    };
    diagnostics
        .extend(rows.iter().filter(|cells| !Header::is_repeated_by(cells)).filter_map(|cells| list.add(cells).err()));
    if list.parts.is_empty() && diagnostics.is_empty() {
        diagnostics.push(Diagnostic::error(start, "this parts list has a header but no parts"));
    }
    (list.parts, diagnostics)
}

struct List<'a> {
    header: &'a Header,
    marks: DecimalMarks,
    parts: Vec<Part>,
    /// Each part's bare rate, and that times its quantity, to know a totals row by.
    sums: Vec<[f64; 2]>,
    /// The quantity of the last row.
    pieces: f64,
}

impl List<'_> {
    fn add(&mut self, cells: &[Cell]) -> Result<(), Diagnostic> {
        let cell = |field| self.header.cell(field, cells);
        let number = |field| cell(field).map(|cell| self.marks.read(cell, self.header.unit(field))).transpose();
        if self.is_totals(cells)? {
            return Ok(());
        }
        if let Some(extra) = cells.iter().skip(self.header.width).find(|cell| !cell.text.is_empty()) {
            return Err(extra
                .error("this row has more cells than the header")
                .hint("a decimal comma between commas needs quotes"));
        }
        let first = cells.iter().find(|cell| !cell.text.is_empty()).unwrap_or(&cells[0]);
        // A further mode of the part above takes that part's name and quantity.
        let continues = |part: &&Part| cell(Field::Name).is_none_or(|name| name.text == *part.entry.name);
        let above = self.parts.last().filter(continues).filter(|_| cell(Field::Mode).is_some());
        let name =
            cell(Field::Name).map(|cell| cell.text.as_str().into()).or(above.map(|part| part.entry.name.clone()));
        let name =
            name.ok_or_else(|| first.error("this row has no part name, and is not a further mode of the part above"))?;
        let rate = number(Field::Rate)?.ok_or_else(|| first.error(format!("\"{name}\" has no failure rate")))?;
        let quantity = number(Field::Quantity)?;
        self.pieces =
            quantity.as_ref().and_then(|quantity| quantity.bare).or(above.map(|_| self.pieces)).unwrap_or(1.0);
        let sums = [1.0, self.pieces].map(|times| times * rate.bare.unwrap_or(f64::NAN));
        let detected = match cell(Field::Detected).and_then(yes_or_no) {
            Some(detected) => Some(detected),
            None => number(Field::Detected)?.map(|detected| detected.expression),
        };
        let text = |field| cell(field).map(|cell| cell.text.as_str().into());
        let part = Part {
            entry: Entry { name, label: text(Field::Label), source: text(Field::Source), span: first.span },
            quantity: quantity.map(|quantity| quantity.expression).or_else(|| above?.quantity.clone()),
            rate: PartRate::Given(rate.expression),
            mode: cell(Field::Mode).map(|cell| cell.text.clone()),
            effect: cell(Field::Effect).map(effect).transpose()?,
            detected,
            severity: number(Field::Severity)?.map(|severity| severity.expression),
        };
        self.parts.push(part);
        self.sums.push(sums);
        Ok(())
    }

    /// A totals row says so, or has no name and holds the sum of the rows above it.
    fn is_totals(&self, cells: &[Cell]) -> Result<bool, Diagnostic> {
        let cell = |field| self.header.cell(field, cells);
        let (name, mode) = (cell(Field::Name), cell(Field::Mode));
        let wording = |cell: &Cell| Wording::of(&cell.text);
        let mut labels = cells.iter().filter(|_| name.or(mode).is_none()).chain(name).chain(mode);
        let label = labels.clone().find(|label| wording(label) == Wording::Total);
        let Some(label) = label.or_else(|| labels.find(|label| wording(label) != Wording::Other)) else {
            return Ok(name.or(mode).or(cell(Field::Effect)).is_none() && self.holds_a_sum(cells));
        };
        // Under "mode", the word could be the mode of the part that the row names or classes.
        let is_a_mode = mode.is_some_and(|mode| {
            mode.span != label.span || name.or(cell(Field::Effect)).is_some() && !self.holds_a_sum(cells)
        });
        let doubtful = match wording(label) {
            Wording::Total if !is_a_mode => return Ok(true),
            // "Total loss of output" is a mode, even where its rate happens to be a sum.
            Wording::MentionsTotal if mode.is_some() => false,
            _ if mode.is_none() && self.holds_a_sum(cells) => return Ok(true),
            Wording::MentionsTotal => cell(Field::Quantity).is_none(),
            Wording::Total | Wording::EndsInTotal | Wording::Other => true,
        };
        if doubtful {
            return Err(label
                .error(format!("\"{}\" could be a part or a total", label.text))
                .hint("call a total just \"Total\", with no mode; give a part a quantity, or another name"));
        }
        Ok(false)
    }

    /// Whether the row's rate is the sum of two or more rows just above it.
    fn holds_a_sum(&self, cells: &[Cell]) -> bool {
        let rate = self.header.cell(Field::Rate, cells).and_then(|cell| self.marks.read(cell, "").ok()?.bare);
        (0..2).any(|kind| {
            let sums = self.sums.iter().rev().scan(0.0, |sum, rates| {
                *sum += rates[kind];
                Some(*sum)
            });
            sums.skip(1).any(|sum| rate.is_some_and(|rate| (sum - rate).abs() <= 0.005 * sum))
        })
    }
}

fn yes_or_no(cell: &Cell) -> Option<Expression> {
    match &*cell.text.to_lowercase() {
        "yes" | "true" => Some(Expression::number(1.0, cell.span)),
        "no" | "false" => Some(Expression::number(0.0, cell.span)),
        _ => None,
    }
}

fn effect(cell: &Cell) -> Result<Effect, Diagnostic> {
    match &*cell.text.to_lowercase() {
        "safe" | "s" => Ok(Effect::Safe),
        "dangerous" | "d" => Ok(Effect::Dangerous),
        "none" | "no effect" => Ok(Effect::None),
        _ => Err(cell.error(format!("\"{}\" is not an effect", cell.text)).hint("write safe, dangerous or none")),
    }
}
