//! Pictures made of characters.

use unicode_width::UnicodeWidthChar;

use super::Tone;

/// One line of text, in runs of one tone.
pub type TextLine = Vec<(Tone, String)>;

/// Lines that must not be wrapped.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub lines: Vec<TextLine>,
}

/// A grid that grows as it is drawn on, and joins lines that meet.
#[derive(Clone, Debug, Default)]
pub struct Canvas {
    rows: Vec<Vec<(char, Tone)>>,
}

/// Indexed by the arms of a cell: 1 left, 2 right, 4 up, 8 down.
const JOINTS: [char; 16] = [' ', '╴', '╶', '─', '╵', '┘', '└', '┴', '╷', '┐', '┌', '┬', '│', '┤', '├', '┼'];
/// Fills the second column of a wide character.
const COVERED: char = '\0';

impl Canvas {
    pub fn put(&mut self, x: usize, y: usize, character: char, tone: Tone) {
        *self.cell(x, y) = (character, tone);
    }

    pub fn text(&mut self, mut x: usize, y: usize, text: &str, tone: Tone) {
        for character in text.chars() {
            let character = if character.is_control() { '?' } else { character };
            let width = character.width().unwrap_or(0);
            for column in 0..width {
                self.put(x + column, y, if column == 0 { character } else { COVERED }, tone);
            }
            x += width;
        }
    }

    pub fn horizontal(&mut self, from: usize, to: usize, y: usize, tone: Tone) {
        for x in from.min(to)..from.max(to) {
            self.join(x, y, 2, tone);
            self.join(x + 1, y, 1, tone);
        }
    }

    pub fn vertical(&mut self, x: usize, from: usize, to: usize, tone: Tone) {
        for y in from.min(to)..from.max(to) {
            self.join(x, y, 8, tone);
            self.join(x, y + 1, 4, tone);
        }
    }

    pub fn finish(self) -> Drawing {
        let line = |row: Vec<(char, Tone)>| {
            let whole = |character| match character {
                '╴' | '╶' => '─',
                '╵' | '╷' => '│',
                other => other,
            };
            let run = |run: &[(char, Tone)]| {
                (run[0].1, run.iter().filter(|cell| cell.0 != COVERED).map(|cell| whole(cell.0)).collect())
            };
            row.chunk_by(|left, right| left.1 == right.1).map(run).collect()
        };
        Drawing { lines: self.rows.into_iter().map(line).collect() }
    }

    /// Lines never overwrite text.
    fn join(&mut self, x: usize, y: usize, arm: usize, tone: Tone) {
        let cell = self.cell(x, y);
        if let Some(arms) = JOINTS.iter().position(|joint| *joint == cell.0) {
            *cell = (JOINTS[arms | arm], tone);
        }
    }

    fn cell(&mut self, x: usize, y: usize) -> &mut (char, Tone) {
        if self.rows.len() <= y {
            self.rows.resize(y + 1, Vec::new());
        }
        let row = &mut self.rows[y];
        if row.len() <= x {
            row.resize(x + 1, (' ', Tone::Plain));
        }
        &mut row[x]
    }
}
