//! The part of the text that is on the screen, and movement by rows.

use super::wrap::{self, Row};
use super::{Editor, Position};

/// The rows kept in view around the cursor. A long status message may cover that many rows.
pub const MARGIN: usize = 2;

/// A line, and one of the rows that it is folded onto.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RowIndex {
    line: usize,
    row: usize,
}

/// The screen column that a run of vertical moves keeps to, even across shorter rows.
#[derive(Clone, Copy)]
pub struct Goal {
    cell: usize,
    /// Where the last such move ended. If the cursor is elsewhere, the run is over.
    reached: Position,
}

impl Editor {
    /// The cells taken by line numbers and the mark beside them.
    pub fn gutter(&self) -> usize {
        (self.buffer.lines().len().ilog10() as usize + 1).max(3) + 1
    }

    fn rows(&self, line: usize) -> Vec<Row> {
        wrap::rows(&self.buffer.lines()[line], self.width.saturating_sub(self.gutter()))
    }

    /// Each row from the top of the view down, with the index of its line.
    pub fn visible_rows(&self) -> impl Iterator<Item = (usize, Row)> {
        let lines = self.top.line..self.buffer.lines().len();
        lines.flat_map(|line| self.rows(line).into_iter().map(move |row| (line, row))).skip(self.top.row)
    }

    fn cursor_row(&self) -> RowIndex {
        let Position { line, column } = self.buffer.cursor();
        RowIndex { line, row: wrap::row_of(&self.rows(line), column) }
    }

    /// The row that is `rows` below `from`, or above it if negative. It stops at either end of the text.
    fn offset(&self, from: RowIndex, rows: isize) -> RowIndex {
        let (mut line, mut row) = (from.line, from.row as isize + rows);
        while row < 0 && line > 0 {
            line -= 1;
            row += self.rows(line).len() as isize;
        }
        loop {
            let count = self.rows(line).len() as isize;
            if row < count || line + 1 == self.buffer.lines().len() {
                return RowIndex { line, row: row.clamp(0, count - 1) as usize };
            }
            (line, row) = (line + 1, row - count);
        }
    }

    pub(super) fn move_by_rows(&mut self, rows: isize, selecting: bool) {
        let (cursor, from) = (self.buffer.cursor(), self.cursor_row());
        let cell = match self.goal {
            Some(Goal { cell, reached }) if reached == cursor => cell,
            _ => self.rows(from.line)[from.row].cell_of(&self.buffer.lines()[from.line], cursor.column),
        };
        let to = self.offset(from, rows);
        let column = self.rows(to.line)[to.row].column_at(&self.buffer.lines()[to.line], cell);
        self.buffer.place(Position::new(to.line, column), selecting);
        self.goal = Some(Goal { cell, reached: self.buffer.cursor() });
    }

    pub(super) fn move_by_pages(&mut self, pages: isize, selecting: bool) {
        let rows = pages * self.height.saturating_sub(MARGIN).max(1) as isize;
        self.reveal();
        self.top = self.offset(self.top, rows);
        self.move_by_rows(rows, selecting);
    }

    pub fn resize(&mut self, width: usize, height: usize) {
        (self.width, self.height) = (width, height);
        self.reveal();
    }

    /// Scrolls as little as will show the cursor; after a jump, puts it in the middle.
    fn reveal(&mut self) {
        let (cursor, height) = (self.cursor_row(), self.height.max(1) as isize);
        let margin = (MARGIN as isize).min((height - 1) / 2);
        let line = self.top.line.min(self.buffer.lines().len() - 1);
        let top = RowIndex { line, row: self.top.row.min(self.rows(line).len() - 1) };
        let near = self.offset(cursor, -height - margin)..=self.offset(cursor, margin);
        self.top = match near.contains(&top) {
            true => top.clamp(self.offset(cursor, margin + 1 - height), self.offset(cursor, -margin)),
            false => self.offset(cursor, -height / 2),
        };
    }
}
