//! The columns of a spreadsheet, and its other rows.

use crate::document::json::{Json, json};
use crate::document::{Block, Cell, Column, Row, Section, Table, Tone};
use crate::model::draft::{ColumnReading, OtherRow, SheetContents, SheetReading};

fn noun(contents: SheetContents) -> &'static str {
    match contents {
        SheetContents::Lives => "lives",
        SheetContents::Parts => "parts",
        SheetContents::Components => "components",
    }
}

pub fn section(reading: &SheetReading, limit: usize) -> Section {
    let (noun, rows) = (noun(reading.contents), if reading.rows_read == 1 { "row" } else { "rows" });
    let sheet = reading.sheet.as_ref().map_or_else(String::new, |sheet| format!(" of the sheet \"{sheet}\""));
    let summary =
        format!("{} {rows} of {noun}, under the header in row {}{sheet}.", reading.rows_read, reading.header_row);
    let row = |column: &ColumnReading| {
        let keys = if column.keys.is_empty() { "ignored".into() } else { column.keys.join(" and ") };
        let unit = column.unit.as_ref().map_or_else(String::new, |unit| format!(" ({unit})"));
        let cells = [&*column.letter, &column.title, &(keys + &unit)].map(Cell::text);
        Row::new(cells).tone(if column.keys.is_empty() { Tone::Muted } else { Tone::Plain })
    };
    let columns = Table::new(["Column", "Title", "Read as"].map(Column::text), reading.columns.iter().map(row));
    let mut blocks = vec![Block::text(summary), Block::Table(columns)];
    // A pane is too narrow for these to be a column.
    let note =
        |column: &ColumnReading| Some(Block::text(format!("Column {}: {}.", column.letter, column.note.as_ref()?)));
    blocks.extend(reading.columns.iter().filter_map(note));
    if !reading.other_rows.is_empty() {
        let row =
            |other: &OtherRow| Row::new([Cell::count(other.row), Cell::text(other.kind), Cell::text(&*other.text)]);
        let columns = [Column::number("Row"), Column::text("Taken for"), Column::text("Holds")];
        blocks.push(Block::Heading(format!("Rows that are not {noun}")));
        blocks.push(Block::Table(Table::new(columns, reading.other_rows.iter().take(limit).map(row))));
    }
    if reading.other_rows.len() > limit {
        blocks.push(Block::note(format!("The first {limit} of {} such rows.", reading.other_rows.len())));
    }
    Section::new(format!("How {} was read", reading.name), blocks)
}

pub fn json(reading: &SheetReading, limit: usize) -> Json {
    let column = |column: &ColumnReading| json!({ "column": column.letter, "title": column.title, "keys": column.keys, "unit": column.unit, "note": column.note });
    let other = |other: &OtherRow| json!({ "row": other.row, "taken_for": other.kind, "text": other.text });
    json!({
        "file": reading.file,
        "sheet": reading.sheet,
        "holds": noun(reading.contents),
        "header_row": reading.header_row,
        "rows_read": reading.rows_read,
        "columns": reading.columns.iter().map(column).collect::<Vec<_>>(),
        "other_row_count": reading.other_rows.len(),
        "other_rows": reading.other_rows.iter().take(limit).map(other).collect::<Vec<_>>(),
    })
}
