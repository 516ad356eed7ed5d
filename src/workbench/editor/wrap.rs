//! Long lines are folded onto the rows below, so that nothing is ever off the screen.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

/// The part of a line that fills one row of the screen.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub columns: Range<usize>,
    pub bytes: Range<usize>,
    /// The hanging indent: the blank cells before a row that continues a line.
    pub hang: usize,
}

/// Whether a character would change the meaning of a text unseen. The editor shows a stand-in for it.
pub fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

pub fn cells(character: char) -> usize {
    match character {
        '\t' => 4,
        _ if is_invisible(character) => 1,
        _ => character.width().unwrap_or(1),
    }
}

impl Row {
    /// The cell in which the line's character number `column` starts.
    pub fn cell_of(&self, line: &str, column: usize) -> usize {
        self.hang + line[self.bytes.clone()].chars().take(column - self.columns.start).map(cells).sum::<usize>()
    }

    pub fn column_at(&self, line: &str, cell: usize) -> usize {
        let mut used = self.hang;
        let before = line[self.bytes.clone()].chars().take_while(|character| {
            used += cells(*character);
            used <= cell
        });
        // The end of a folded row is the start of the next.
        (self.columns.start + before.count()).min(self.columns.end - usize::from(self.bytes.end < line.len()))
    }
}

/// The last place in a row where it could be folded: just after a blank.
struct Gap {
    column: usize,
    byte: usize,
    /// The cells of the row up to there.
    cells: usize,
}

/// Folds after a blank where it can. The last cell is left for a blank or the cursor.
pub fn rows(line: &str, width: usize) -> Vec<Row> {
    let hang =
        (line.chars().take_while(|character| character.is_whitespace()).map(cells).sum::<usize>() + 2).min(width / 3);
    let mut rows = Vec::new();
    let mut row = Row { columns: 0..0, bytes: 0..0, hang: 0 };
    let (mut used, mut gap) = (0, None);
    for (column, (byte, character)) in line.char_indices().enumerate() {
        let limit = if character == ' ' && byte + 1 < line.len() { width } else { width.saturating_sub(1) };
        if used + cells(character) > limit && column > row.columns.start {
            let (column, byte, carried) =
                gap.take().map_or((column, byte, 0), |gap: Gap| (gap.column, gap.byte, used - gap.cells));
            rows.push(Row { columns: row.columns.start..column, bytes: row.bytes.start..byte, hang: row.hang });
            row = Row { columns: column..column, bytes: byte..byte, hang };
            used = hang + carried;
        }
        used += cells(character);
        (row.columns.end, row.bytes.end) = (column + 1, byte + character.len_utf8());
        if character == ' ' && used > width / 2 {
            gap = Some(Gap { column: row.columns.end, byte: row.bytes.end, cells: used });
        }
    }
    rows.push(row);
    rows
}

/// The index of the row that holds `column`.
pub fn row_of(rows: &[Row], column: usize) -> usize {
    rows.partition_point(|row| row.columns.start <= column) - 1
}
