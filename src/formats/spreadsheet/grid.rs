//! A CSV file as rows of cells that know their place.

use crate::model::{Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct Cell {
    pub text: String,
    pub span: Span,
    /// As a spreadsheet numbers them, from 1.
    row: usize,
    column: usize,
}

impl Cell {
    pub fn error(&self, message: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(self.span, format!("{}: {message}", self.place()))
    }

    pub fn place(&self) -> String {
        let mut letters = String::new();
        for rest in std::iter::successors(Some(self.column - 1), |rest| (rest / 26).checked_sub(1)) {
            letters.insert(0, char::from(b'A' + (rest % 26) as u8));
        }
        format!("row {}, column {} ({letters})", self.row, self.column)
    }
}

/// The rows that hold anything.
pub fn rows(text: &str, file: u32, delimiter: u8) -> impl Iterator<Item = Vec<Cell>> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (bytes, mut at, mut row) = (text.as_bytes(), 0, 1);
    // The reader gives no place for a field, so the text is walked beside it.
    let cells = move |record: csv::StringRecord| {
        while bytes.get(at) == Some(&b'\n') {
            (at, row) = (at + 1, row + 1);
        }
        let cell = |(field, column): (&str, usize)| {
            let (start, mut quoted) = (at.min(bytes.len()), false);
            let opens = bytes.get(at) == Some(&b'"');
            while bytes.get(at).is_some_and(|&byte| quoted || byte != delimiter && byte != b'\n') {
                quoted ^= opens && bytes[at] == b'"';
                at += 1;
            }
            let span = Span { file, start: start as u32, end: at.min(bytes.len()) as u32 };
            at += 1;
            Cell {
                text: field.replace(['−', '–'], "-").split_whitespace().collect::<Vec<_>>().join(" "),
                span,
                row,
                column,
            }
        };
        let cells: Vec<Cell> = record.iter().zip(1..).map(cell).collect();
        row += 1;
        cells
    };
    reader
        .into_records()
        .map_while(Result::ok)
        .map(cells)
        .filter(|cells| cells.iter().any(|cell| !cell.text.is_empty()))
}
