//! Tables that were read from spreadsheets: how each was read, and where its cells are.

use crate::model::{Diagnostic, Name, Span};

/// How a table was read, so that nothing in it is passed over unseen.
#[derive(Clone, Debug)]
pub struct SheetReading {
    /// What panes and reports call it. No two readings of a model have the same.
    pub name: Name,
    pub file: String,
    /// None for a file that is no workbook.
    pub sheet: Option<String>,
    pub contents: SheetContents,
    /// From 1, as all rows here are.
    pub header_row: usize,
    pub columns: Vec<ColumnReading>,
    pub rows_read: usize,
    pub other_rows: Vec<OtherRow>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SheetContents {
    Parts,
    Components,
    Lives,
}

#[derive(Clone, Debug)]
pub struct ColumnReading {
    pub letter: String,
    pub title: String,
    /// Empty for a column that is ignored.
    pub keys: Vec<&'static str>,
    pub unit: Option<String>,
    pub note: Option<String>,
}

/// A row that is neither a part nor a component.
#[derive(Clone, Debug)]
pub struct OtherRow {
    pub row: usize,
    pub text: String,
    pub kind: &'static str,
}

/// Finds the cell that holds a place in a source.
#[derive(Clone, Debug, Default)]
pub struct CellMap {
    pub file: u32,
    pub sheet: Option<String>,
    /// The offset of every cell, row after row.
    starts: Vec<u32>,
    /// Each row's number, and the position of its first cell in `starts`.
    rows: Vec<(usize, usize)>,
    end: u32,
}

impl CellMap {
    pub fn new(file: u32, sheet: Option<String>) -> Self {
        Self { file, sheet, ..Self::default() }
    }

    /// Rows are added in the order of the text.
    pub fn add_row(&mut self, number: usize, cells: impl Iterator<Item = Span>) {
        self.rows.push((number, self.starts.len()));
        for cell in cells {
            self.starts.push(cell.start);
            self.end = cell.end;
        }
    }

    fn place(&self, span: Span) -> Option<String> {
        if span.file != self.file || span.start > self.end {
            return None;
        }
        let cell = self.starts.partition_point(|start| *start <= span.start).checked_sub(1)?;
        let (row, first) = self.rows[self.rows.partition_point(|(_, first)| *first <= cell) - 1];
        let letters = column_letters(cell - first);
        Some(match &self.sheet {
            Some(sheet) => format!("sheet \"{sheet}\", cell {letters}{row}"),
            None => format!("row {row}, column {} ({letters})", cell - first + 1),
        })
    }
}

/// Begins each message about a place in a table with its cell.
pub fn name_cells(maps: &[CellMap], mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    for found in &mut diagnostics {
        if let Some(place) = found.span.and_then(|span| maps.iter().find_map(|map| map.place(span))) {
            found.message = format!("{place}: {}", found.message);
        }
    }
    diagnostics
}

/// `A` for the column 0, and `AA` for 26.
pub fn column_letters(column: usize) -> String {
    let places: Vec<usize> = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1)).collect();
    places.iter().rev().map(|rest| char::from(b'A' + (rest % 26) as u8)).collect()
}
