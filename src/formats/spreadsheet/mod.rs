//! Parts lists, tables of components and life data, from CSV files and workbooks as engineers keep them.
//!
//! A file becomes rows of cells (`workbook`, `grid`). The header is found among them (`header`), its titles are
//! matched with keys (`keys`, `title`, `columns`), and then `parts`, `components` or `lives` reads the rows of that `Table`.

mod columns;
mod components;
mod grid;
mod header;
mod keys;
mod lives;
mod number;
mod options;
mod parts;
mod table;
#[cfg(test)]
mod tests;
mod title;
mod units;
mod unread;
mod wording;
mod workbook;

use std::path::Path;
use std::sync::Arc;

pub(super) use options::{NamedColumn, TableOptions};
pub(super) use parts::PartsSheet;
pub use workbook::is_workbook;

use super::encoding::DecodeError;
use super::input::File;
use super::reader::{FormatReader, Reading, SourceFile};
use crate::model::draft::{CellMap, Life, SheetContents};
use crate::model::{Diagnostic, Source, in_yaml, nearest, quoted};
use grid::Sheet;
use header::{MOST_HEADER_ROWS, MOST_TITLE_ROWS, Search, is_same_text};
use table::{Place, Table};
use title::Vocabulary;

const ENDINGS: [&str; 7] = ["csv", "tsv", "tab", "xlsx", "xlsm", "xls", "ods"];
const DELIMITERS: &[u8] = b",;\t|";
const TOP_ROWS: usize = MOST_TITLE_ROWS + MOST_HEADER_ROWS;

pub(super) struct ComponentTable;

impl FormatReader for ComponentTable {
    fn recognises(&self, file: &File) -> bool {
        match ending(file).as_deref() {
            _ if is_workbook(file.bytes) || file.bytes.starts_with(Source::SHEET_MARK.as_bytes()) => true,
            Some(ending) if ENDINGS.contains(&ending) => true,
            // Standard input, or what a spreadsheet saves as text. The first line of a YAML model has a colon or a `#`.
            Some("txt") | None => file.text().is_ok_and(|text| {
                let first = text.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
                let source = Source { name: String::new(), text: text.clone() };
                let search =
                    Search { vocabulary: Vocabulary::of(SheetContents::Components), options: &TableOptions::default() };
                !first.contains([':', '#', '{'])
                    && !first.starts_with(['-', '%'])
                    && delimiter(&grid::sheets(&source, 0)[0], search).is_some()
            }),
            Some(_) => false,
        }
    }

    fn text(&self, file: &File) -> Result<Arc<str>, DecodeError> {
        let is_called_one = ending(file).is_some_and(|ending| ENDINGS.contains(&&*ending));
        match is_workbook(file.bytes).then(|| workbook::text(file.bytes)) {
            None => file.text(),
            // It may be any other archive, which decoding then says.
            Some(Err(DecodeError::DamagedWorkbook(_))) if !is_called_one => file.text(),
            Some(text) => text.map(Arc::from),
        }
    }

    fn read(&self, files: &[SourceFile], reading: &mut Reading) {
        for file in files {
            let is_whole = with_table(file, SheetContents::Components, reading, components::read);
            reading.names_known &= is_whole == Some(true);
        }
    }
}

fn ending(file: &File) -> Option<String> {
    Some(Path::new(&file.name).extension()?.to_string_lossy().to_lowercase())
}

pub(super) fn read_parts(file: &SourceFile, reading: &mut Reading) -> PartsSheet {
    with_table(file, SheetContents::Parts, reading, parts::read).unwrap_or_default()
}

pub(super) fn read_lives(file: &SourceFile, reading: &mut Reading) -> Vec<Life> {
    with_table(file, SheetContents::Lives, reading, lives::read).unwrap_or_default()
}

/// The keys that may stand under `columns`, each with a line of help.
pub(super) fn keys(contents: SheetContents) -> Vec<(&'static str, &'static str)> {
    Vocabulary::of(contents).declared.iter().map(|declared| (declared.name, declared.help)).collect()
}

/// None if the file has no such table, which has then been reported.
fn with_table<T>(
    file: &SourceFile,
    contents: SheetContents,
    reading: &mut Reading,
    read: fn(Table, &mut Reading) -> T,
) -> Option<T> {
    let search = Search { vocabulary: Vocabulary::of(contents), options: file.options };
    let (sheet, delimiter) = choose_sheet(file, search).map_err(|error| reading.findings.push(error)).ok()?;
    let (rows, fault) = sheet.rows(delimiter, usize::MAX);
    let maps = &mut reading.draft.cell_maps;
    if !maps.iter().any(|map| map.file == file.index && map.sheet.as_deref() == sheet.name) {
        let mut map = CellMap::new(file.index, sheet.name.map(String::from));
        rows.iter().for_each(|row| map.add_row(row.number, row.cells.iter().map(|cell| cell.span)));
        maps.push(map);
    }
    let header = fault.map_or_else(|| search.header(&rows).ok_or_else(|| no_header(&sheet, &rows, search)), Err);
    let header = header.map_err(|error| reading.findings.push(error)).ok()?;
    let place = Place { file: &file.source.name, sheet: sheet.name, delimiter, text: sheet.text };
    Some(read(Table::new(place, search, header, &rows), reading))
}

fn no_header(sheet: &Sheet, rows: &[grid::Row], search: Search) -> Diagnostic {
    search
        .nearest(rows)
        .map_or_else(|| Diagnostic::error(sheet.start(), "this table is empty"), |(_, row)| search.lack(row))
}

fn delimiters(sheet: &Sheet) -> &'static [u8] {
    if sheet.name.is_some() { &DELIMITERS[..1] } else { DELIMITERS }
}

/// The one under which the sheet has a header, with the most columns that are known.
fn delimiter(sheet: &Sheet, search: Search) -> Option<u8> {
    let known = |&delimiter: &u8| {
        let header = search.header(&sheet.rows(delimiter, TOP_ROWS).0)?;
        Some((header.titles.iter().filter(|title| !title.meanings.is_empty()).count(), delimiter))
    };
    delimiters(sheet).iter().rev().filter_map(known).max_by_key(|(known, _)| *known).map(|(_, delimiter)| delimiter)
}

/// The sheet with the header, and its delimiter. Where none has one, the sheet that comes nearest.
fn choose_sheet<'a>(file: &SourceFile<'a>, search: Search) -> Result<(Sheet<'a>, u8), Diagnostic> {
    let mut sheets = grid::sheets(file.source, file.index);
    let names: Vec<&str> = sheets.iter().filter_map(|sheet| sheet.name).collect();
    if let Some(wanted) = &file.options.sheet {
        sheets.retain(|sheet| sheet.name.is_some_and(|name| is_same_text(&wanted.name, name)));
        if sheets.is_empty() {
            let error =
                Diagnostic::error(wanted.span, format!("{} has no sheet {}", file.source.name, quoted(&wanted.name)));
            return Err(error.hint(match nearest(&wanted.name, names.iter().copied()) {
                _ if names.is_empty() => "only a workbook has sheets".into(),
                Some(near) => format!("did you mean {}?", quoted(near)),
                None => {
                    format!("its sheets are {}", names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", "))
                }
            }));
        }
    }
    let mut fitting: Vec<_> =
        sheets.iter().filter_map(|sheet| Some((sheet.clone(), delimiter(sheet, search)?))).collect();
    if let [(first, _), _, ..] = &fitting[..] {
        let names: Vec<&str> = fitting.iter().filter_map(|(sheet, _)| sheet.name).collect();
        let listed: Vec<String> = names.iter().map(|name| quoted(name)).collect();
        let error =
            Diagnostic::error(first.start(), format!("the sheets {} each have a fitting header", listed.join(", ")));
        let line = format!("sheet: {}", in_yaml(names[0]));
        return Err(error.hint(match search.vocabulary.contents {
            SheetContents::Parts | SheetContents::Lives => format!("name one, as in {line}"),
            SheetContents::Components => {
                format!("name each that is wanted, as in include: [{{file: {}, {line}}}]", in_yaml(&file.source.name))
            }
        }));
    }
    Ok(fitting.pop().unwrap_or_else(|| {
        let each =
            sheets.iter().flat_map(|sheet| delimiters(sheet).iter().map(move |delimiter| (sheet.clone(), *delimiter)));
        let nearness = |(sheet, delimiter): &(Sheet, u8)| {
            search.nearest(&sheet.rows(*delimiter, TOP_ROWS).0).map(|(nearness, _)| nearness)
        };
        each.rev().max_by_key(nearness).expect("a source has a sheet")
    }))
}
