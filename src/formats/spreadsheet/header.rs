//! Finding a table's header, which may take up to three rows.

use std::ops::Range;

use super::grid::{Cell, Row, tidy};
use super::keys::{Class, Key};
use super::number::is_numeric;
use super::options::{NO_COLUMN, TableOptions};
use super::title::{Piece, Title, Vocabulary};
use super::units::Unit;
use crate::model::draft::{SheetContents, column_letters};
use crate::model::{ComponentKey, Diagnostic, quoted};

/// The header is looked for in this many rows from the top.
pub const MOST_TITLE_ROWS: usize = 50;
pub const MOST_HEADER_ROWS: usize = 3;
/// A longer text is a note, and no title.
const LONGEST_TITLE: usize = 250;

pub struct Header {
    /// Positions among the rows that hold anything.
    pub rows: Range<usize>,
    pub titles: Vec<Title>,
}

/// What a header is looked for with.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub vocabulary: &'static Vocabulary,
    pub options: &'a TableOptions,
}

impl Search<'_> {
    pub fn header(self, rows: &[Row]) -> Option<Header> {
        let mut found = (0..rows.len().min(MOST_TITLE_ROWS)).filter_map(|start| self.header_at(rows, start));
        let first = found.next()?;
        // A line such as "Item, card 7, FIT, 1200" may stand above the table.
        let known = |header: &Header| header.titles.iter().filter(|title| !title.meanings.is_empty()).count();
        let is_sure = rows[first.rows.start].filled().all(|cell| !is_figure(cell));
        let better =
            found.find(|later| !is_sure && later.rows.start >= first.rows.end && known(later) >= known(&first));
        Some(better.unwrap_or(first))
    }

    pub fn header_at(self, rows: &[Row], start: usize) -> Option<Header> {
        let stacked = |end: usize, upper_counts| Header {
            rows: start..end,
            titles: self.titles(&rows[start..end], upper_counts),
        };
        let is_text = |at: usize| rows.get(at).is_some_and(|row| row.filled().all(|cell| !is_figure(cell)));
        let follows = |at: usize| is_text(at) && rows[at].number == rows[at - 1].number + 1;
        let mut header = stacked(start + 1, true);
        if !self.fits(&header.titles) {
            let heads_groups =
                rows[start].filled().count() > 1 || header.titles.iter().any(|title| !title.meanings.is_empty());
            if !(heads_groups && is_text(start) && follows(start + 1)) {
                return None;
            }
            header = stacked(start + 2, !self.fits(&self.titles(&rows[start + 1..start + 2], true)));
            self.fits(&header.titles).then_some(())?;
        }
        while header.rows.len() < MOST_HEADER_ROWS && follows(header.rows.end) {
            let longer = stacked(header.rows.end + 1, true);
            if !self.fits(&longer.titles) || !self.continues(&header.titles, &longer.titles, &rows[header.rows.end]) {
                break;
            }
            header = longer;
        }
        Some(header)
    }

    /// Whether a row of text under a whole header holds units or further titles, and is no part.
    fn continues(self, shorter: &[Title], longer: &[Title], row: &Row) -> bool {
        let filled = || row.cells.iter().enumerate().filter(|(_, cell)| is_part_of_title(cell));
        let is_name = |at: usize| shorter.get(at).is_some_and(|title| self.stands_for(title, at, Key::Name));
        let is_title = |at: usize, cell: &Cell| {
            let alone = Title::read(&[Piece { cell, is_of_group: false }], cell.span, false, self.vocabulary);
            let joined = Title::read(
                &[Piece { cell: &Cell { text: longer[at].text.as_str().into(), ..cell.clone() }, is_of_group: false }],
                cell.span,
                false,
                self.vocabulary,
            );
            !alone.meanings.is_empty() || !joined.meanings.is_empty()
        };
        let names_a_part = filled().any(|(at, cell)| {
            is_name(at)
                && !is_title(at, cell)
                && !cell.text.starts_with(['(', '['])
                && !cell.text.to_lowercase().starts_with("unit")
        });
        let tells = |(at, cell): (usize, &Cell)| {
            let is_under_data = shorter.get(at).is_some_and(|title| self.gives_data(title, at));
            !is_name(at) && (is_under_data || Unit::read(&cell.text).is_some() || is_title(at, cell))
        };
        let repeats = filled().all(|(at, cell)| shorter.get(at).is_some_and(|title| title.last == cell.text));
        !names_a_part && !repeats && filled().any(tells)
    }

    pub fn titles(self, rows: &[Row], upper_counts: bool) -> Vec<Title> {
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let own = |row: usize, at: usize| rows[row].cells.get(at).filter(|cell| is_part_of_title(cell));
        let title = |at: usize| {
            let piece = |row: usize| {
                let has_lower = |at: usize| {
                    (row + 1..rows.len()).any(|lower| {
                        own(lower, at).is_some_and(|cell| {
                            Unit::read(&cell.text).is_none()
                                || cell.text.starts_with(char::is_alphabetic) && own(row, at).is_none()
                        })
                    })
                };
                let is_free = |at: usize| rows[row].text(at).is_empty() && has_lower(at);
                match own(row, at) {
                    Some(cell) => Some(Piece { cell, is_of_group: has_lower(at) && is_free(at + 1) }),
                    None if is_free(at) => {
                        let left = (0..at).rev().find(|left| !is_free(*left))?;
                        own(row, left)
                            .filter(|_| has_lower(left) || left == 0)
                            .map(|cell| Piece { cell, is_of_group: true })
                    }
                    None => None,
                }
            };
            let pieces: Vec<Piece> = (0..rows.len()).filter_map(piece).collect();
            let lowest = rows.iter().rev().find_map(|row| row.cells.get(at)).unwrap_or(&rows[0].cells[0]);
            let span = pieces.last().map_or(lowest.span, |piece| piece.cell.span);
            let mut title = Title::read(&pieces, span, upper_counts, self.vocabulary);
            if own(rows.len() - 1, at).is_none() {
                title.last.clear();
            }
            title
        };
        (0..width).map(title).collect()
    }

    pub fn fits(self, titles: &[Title]) -> bool {
        let names = || titles.iter().enumerate().filter(|(at, title)| self.stands_for(title, *at, Key::Name));
        let mut data = titles.iter().enumerate().filter(|(at, title)| self.gives_data(title, *at));
        data.any(|(at, _)| !self.needs_names() || names().any(|(name, _)| name != at))
    }

    fn needs_names(self) -> bool {
        self.vocabulary.contents != SheetContents::Lives
    }

    fn stands_for(self, title: &Title, at: usize, key: Key) -> bool {
        let name = self.vocabulary.declared(key).name;
        match self.options.columns.iter().find(|column| &*column.key.name == name) {
            Some(named) => named.titles.iter().any(|given| names(&given.name, title, at).is_some()),
            None => title.meaning(key).is_some_and(|meaning| !meaning.is_weak || key == Key::RATE),
        }
    }

    /// Whether the column says how its row fails.
    fn gives_data(self, title: &Title, at: usize) -> bool {
        let mut keys = self.vocabulary.declared.iter().map(|declared| declared.key).filter(|key| match *key {
            Key::Datum(key) => key.failure_kind().is_some() || matches!(key, ComponentKey::Like | ComponentKey::Scale),
            Key::Age | Key::Total | Key::ModeRate | Key::Class(Class::DangerousUndetected | Class::Dangerous) => true,
            _ => false,
        });
        keys.any(|key| self.stands_for(title, at, key))
    }

    /// The row that comes nearest to a header, with how near.
    pub fn nearest<'r, 'a>(self, rows: &'r [Row<'a>]) -> Option<((usize, usize), &'r Row<'a>)> {
        let nearness = |row: &Row| {
            let titles = self.titles(std::slice::from_ref(row), true);
            let is_known = |(at, title): &(usize, &Title)| {
                !title.meanings.is_empty() || self.stands_for(title, *at, Key::Name) || self.gives_data(title, *at)
            };
            (titles.iter().enumerate().filter(is_known).count(), row.filled().filter(|cell| !is_figure(cell)).count())
        };
        // Of equals, the last of the reversed rows is the first in the file.
        let scored = rows.iter().take(MOST_TITLE_ROWS).map(|row| (nearness(row), row));
        scored.rev().max_by_key(|((known, texts), _)| known + texts)
    }

    /// Says which title this row lacks, and lists those that it has.
    pub fn lack(self, row: &Row) -> Diagnostic {
        let titles = self.titles(std::slice::from_ref(row), true);
        let has = |test: &dyn Fn(&Title, usize) -> bool| titles.iter().enumerate().any(|(at, title)| test(title, at));
        let (subject, data) = match self.vocabulary.contents {
            SheetContents::Lives => ("sheet of life data", "a time"),
            SheetContents::Parts => ("parts list", "a failure rate"),
            SheetContents::Components => ("table of components", "a failure rate, an MTTF or a probability"),
        };
        let lacking = [
            (self.needs_names() && !has(&|title, at| self.stands_for(title, at, Key::Name)))
                .then_some(("a name", "name")),
            (!has(&|title, at| self.gives_data(title, at)))
                .then_some((data, if self.needs_names() { "failure_rate" } else { "time" })),
        ];
        let (what, keys): (Vec<_>, Vec<_>) =
            lacking.into_iter().flatten().map(|(what, key)| (what, (key, "TITLE"))).unzip();
        let what = if what.is_empty() { "a name apart from its data".into() } else { what.join(" or for ") };
        let mut error = row.first().error(format!("this {subject} has no header row: no title stands for {what}"));
        let found: Vec<_> = row.filled().take(40).map(|cell| quoted(&cell.text)).collect();
        error = error.hint(format!("the titles in row {} are {}", row.number, found.join(", ")));
        let given =
            self.options.columns.iter().flat_map(|column| &column.titles).filter(|given| &*given.name != NO_COLUMN);
        for given in given.filter(|given| !has(&|title, at| names(&given.name, title, at).is_some())) {
            error = error.hint(format!("the model names {}, which is not among them", quoted(&given.name)));
        }
        error.hint(format!("say which is which, as in {}", self.options.columns_line(&keys)))
    }
}

fn is_part_of_title(cell: &Cell) -> bool {
    cell.has_value() && !cell.is_merged && cell.text != "[-]" && cell.text.len() <= LONGEST_TITLE
}

/// A number, but not a unit such as `1/h`.
pub fn is_figure(cell: &Cell) -> bool {
    is_numeric(&cell.text) && Unit::read(&cell.text).is_none()
}

pub fn is_same_text(given: &str, text: &str) -> bool {
    tidy(given).to_lowercase() == text.to_lowercase()
}

/// Whether what the model gives names the column at this position: by its title, or as `column D`. A unit in brackets
/// may follow, and is returned.
pub fn names(given: &str, title: &Title, at: usize) -> Option<Option<Unit>> {
    let is_it = |given: &str| {
        [&title.text, &title.last, &format!("column {}", column_letters(at))]
            .iter()
            .any(|text| !text.is_empty() && is_same_text(given, text))
    };
    if is_it(given) {
        return Some(None);
    }
    let (before, unit) = given.trim_end().strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    Unit::read(unit).filter(|_| is_it(before)).map(Some)
}
