//! Tables as columns of characters.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::words::{longest_word, pad, shorten, wrap};
use super::{Overflow, Style, csv};
use crate::document::{Cell, Column, Row, Table, TextLine, Tone};

/// Blank columns between two cells.
pub const COLUMN_GAP: usize = 2;
/// Text is shortened to this width before any column is dropped for its sake.
const AMPLE_TEXT: usize = 36;
const LEAST_TEXT: usize = 6;

/// The widths that a column could have.
#[derive(Clone, Copy)]
struct Extent {
    column: usize,
    whole: usize,
    /// Of the widest cell, whatever the title needs.
    cells: usize,
    least: usize,
}

fn is_words(value: &Cell) -> bool {
    matches!(value, Cell::Text(_) | Cell::Name(_))
}

pub fn tone_of(value: &Cell, row: Tone) -> Tone {
    match (value, row) {
        (Cell::Name(_), Tone::Plain) => Tone::Name,
        (Cell::Missing, Tone::Plain) => Tone::Muted,
        _ => row,
    }
}

fn measure(table: &Table, rows: &[Row], style: Style, overflow: Overflow) -> Vec<Extent> {
    let extent = |(index, column): (usize, &Column)| {
        let least_of = |text: &str| match overflow {
            Overflow::Shorten => text.width().min(LEAST_TEXT),
            Overflow::RunWide => longest_word(text),
        };
        let title = style.spell(&column.title);
        let (mut cells, mut least) = (0, least_of(&title));
        for value in rows.iter().filter_map(|row| row.cells.get(index)) {
            let text = style.show(value);
            cells = cells.max(text.width());
            least = least.max(match overflow {
                _ if !is_words(value) || column.right_aligned => text.width(),
                Overflow::Shorten => least_of(&text),
                Overflow::RunWide => least_of(&text).max(text.width().min(AMPLE_TEXT / 2)),
            });
        }
        Extent { column: index, whole: cells.max(title.width()), cells, least }
    };
    table.columns.iter().enumerate().map(extent).collect()
}

fn total(extents: &[Extent], width: impl Fn(&Extent) -> usize) -> usize {
    extents.iter().map(|extent| width(extent) + COLUMN_GAP).sum::<usize>().saturating_sub(COLUMN_GAP)
}

/// Takes from the widest columns first, and from none more than it can give.
fn squeeze(extents: &[Extent], width: usize) -> Vec<(usize, usize)> {
    let capped = |extent: &Extent, cap: usize| extent.whole.min(cap).max(extent.least);
    let widest = extents.iter().map(|extent| extent.whole).max().unwrap_or(0).min(width);
    let cap = (0..=widest).rev().find(|cap| total(extents, |extent| capped(extent, *cap)) <= width).unwrap_or(0);
    extents.iter().map(|extent| (extent.column, capped(extent, cap))).collect()
}

/// The columns to show for these rows, each with its width; with [`COLUMN_GAP`] between them they fit in `width`.
pub fn fit_columns(table: &Table, rows: Range<usize>, width: usize, style: Style) -> Vec<(usize, usize)> {
    let end = rows.end.min(table.rows.len());
    let mut extents = measure(table, &table.rows[rows.start.min(end)..end], style, Overflow::Shorten);
    while total(&extents, |extent| extent.whole.min(AMPLE_TEXT).max(extent.least)) > width {
        let rank = |index: &usize| table.columns[extents[*index].column].expendable;
        let Some(dropped) = (0..extents.len()).filter(|index| rank(index) > 0).max_by_key(rank) else { break };
        extents.remove(dropped);
    }
    while extents.len() > 1 && total(&extents, |extent| extent.least) > width {
        extents.pop();
    }
    squeeze(&extents, width).into_iter().map(|(column, fitted)| (column, fitted.min(width))).collect()
}

/// Exactly `width` wide. A number that does not fit is shown as `###`, since a part of it would be another number.
pub fn cell(value: &Cell, column: &Column, width: usize, style: Style) -> String {
    let text = style.show(value);
    if text.width() > width && !is_words(value) {
        return "#".repeat(width);
    }
    pad(&shorten(&text, width, style), width, column.right_aligned)
}

pub fn table_lines(table: &Table, width: usize, style: Style, overflow: Overflow) -> Vec<TextLine> {
    let fitted = match overflow {
        Overflow::Shorten => fit_columns(table, 0..table.rows.len(), width, style),
        Overflow::RunWide => report_columns(table, width, style),
    };
    let row_lines = |row: &Row| {
        let parts = |&(index, width): &(usize, usize)| {
            let (value, column) = (row.cells.get(index).unwrap_or(&Cell::Missing), &table.columns[index]);
            let parts = if is_words(value) {
                let wrapped = wrap(&style.show(value), width, Overflow::RunWide).into_iter();
                wrapped.map(|part| cell(&Cell::Text(part), column, width, style)).collect()
            } else {
                vec![cell(value, column, width, style)]
            };
            (tone_of(value, row.tone), parts, width)
        };
        let cells: Vec<(Tone, Vec<String>, usize)> = fitted.iter().map(parts).collect();
        let height = cells.iter().map(|(_, parts, _)| parts.len()).max().unwrap_or(0);
        let line = |line: usize| {
            let runs = cells.iter().flat_map(|(tone, parts, width)| {
                let text = parts.get(line).cloned().unwrap_or_else(|| " ".repeat(*width));
                [(row.tone, " ".repeat(COLUMN_GAP)), (*tone, text)]
            });
            runs.skip(1).collect()
        };
        (0..height).map(line).collect::<Vec<TextLine>>()
    };
    let header = Row::new(table.columns.iter().map(|column| Cell::text(&column.title))).tone(Tone::Heading);
    let titled = table.columns.iter().any(|column| !column.title.is_empty());
    titled.then_some(&header).into_iter().chain(&table.rows).flat_map(row_lines).collect()
}

/// Titles wrap first, then cells. A table that is too wide even then is left whole, which reads better.
fn report_columns(table: &Table, width: usize, style: Style) -> Vec<(usize, usize)> {
    let mut extents = measure(table, &table.rows, style, Overflow::RunWide);
    if total(&extents, |extent| extent.whole) > width {
        for extent in &mut extents {
            extent.whole = extent.cells.max(extent.least);
        }
    }
    if total(&extents, |extent| extent.least) > width {
        for extent in &mut extents {
            extent.least = extent.least.max(extent.whole.min(AMPLE_TEXT));
        }
    }
    squeeze(&extents, width)
}

/// For pasting into a spreadsheet: the cells of the CSV report, between tabs.
pub fn table_tsv(table: &Table) -> String {
    csv::write(&csv::table_records(table), b'\t')
}
