//! Text with a cursor, a selection and a history. The only module that knows `tui-textarea`.

use tui_textarea::{CursorMove, TextArea};

/// A line and a character in it, both from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub fn new(line: usize, column: usize) -> Self {
        Self { line, column }
    }

    /// Where `text` ends if it starts here.
    pub fn after(self, text: &str) -> Self {
        match text.rsplit_once('\n') {
            Some((before, last)) => Self::new(self.line + 1 + before.matches('\n').count(), last.chars().count()),
            None => Self::new(self.line, self.column + text.chars().count()),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Back,
    Forward,
    WordBack,
    WordForward,
}

/// The widget's own history undoes a character at a time and splits a replacement in two, so we keep ours.
struct Change {
    start: Position,
    removed: String,
    inserted: String,
    cursor: Position,
}

pub struct Buffer {
    area: TextArea<'static>,
    done: Vec<Change>,
    undone: Vec<Change>,
    /// Whether the last change was typing that the next key may join.
    in_word: bool,
    edits: u64,
}

impl Buffer {
    pub fn new(text: &str) -> Self {
        let mut area = TextArea::new(text.split('\n').map(String::from).collect());
        area.set_max_histories(0);
        Self { area, done: Vec::new(), undone: Vec::new(), in_word: false, edits: 0 }
    }

    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    pub fn text(&self) -> String {
        self.lines().join("\n")
    }

    /// Rises with every change of the text.
    pub fn edits(&self) -> u64 {
        self.edits
    }

    pub fn cursor(&self) -> Position {
        let (line, column) = self.area.cursor();
        Position { line, column }
    }

    pub fn line_end(&self, line: usize) -> Position {
        Position::new(line, self.lines()[line].chars().count())
    }

    pub fn end(&self) -> Position {
        self.line_end(self.lines().len() - 1)
    }

    /// The cursor's line, before and after the cursor.
    pub fn around_cursor(&self) -> (&str, &str) {
        let Position { line, column } = self.cursor();
        let line = &self.lines()[line];
        line.split_at(byte_of(line, column))
    }

    pub fn selection(&self) -> Option<(Position, Position)> {
        let (start, end) = self.area.selection_range().filter(|(start, end)| start != end)?;
        Some((Position::new(start.0, start.1), Position::new(end.0, end.1)))
    }

    pub fn slice(&self, start: Position, end: Position) -> String {
        let lines = &self.lines()[start.line..=end.line];
        let (first, last) = (&lines[0], &lines[lines.len() - 1]);
        let text = lines.join("\n");
        text[byte_of(first, start.column)..text.len() - last.len() + byte_of(last, end.column)].to_owned()
    }

    /// Moves the cursor to `target`, or to the nearest position in the text.
    pub fn place(&mut self, target: Position, selecting: bool) {
        self.set_selecting(selecting);
        let line = target.line.min(self.lines().len() - 1);
        // The widget jumps by 16-bit numbers, so places further out are walked to.
        if let Ok(line) = u16::try_from(line) {
            self.area.move_cursor(CursorMove::Jump(line, 0));
        }
        while self.cursor().line != line {
            self.area.move_cursor(if self.cursor().line < line { CursorMove::Down } else { CursorMove::Up });
        }
        self.area.move_cursor(CursorMove::End);
        while self.cursor().column > target.column {
            self.area.move_cursor(CursorMove::Back);
        }
    }

    pub fn select(&mut self, start: Position, end: Position) {
        self.place(start, false);
        self.place(end, true);
    }

    pub fn step(&mut self, step: Step, selecting: bool) {
        self.set_selecting(selecting);
        self.area.move_cursor(match step {
            Step::Back => CursorMove::Back,
            Step::Forward => CursorMove::Forward,
            Step::WordBack => CursorMove::WordBack,
            Step::WordForward => CursorMove::WordForward,
        });
    }

    fn set_selecting(&mut self, selecting: bool) {
        self.in_word = false;
        if !selecting {
            self.area.cancel_selection();
        } else if !self.area.is_selecting() {
            self.area.start_selection();
        }
    }

    /// Replaces a range as one step of the history. The cursor ends after the new text.
    pub fn replace(&mut self, start: Position, end: Position, text: &str) {
        let removed = self.slice(start, end);
        if removed == text {
            return self.place(end, false);
        }
        let cursor = self.cursor();
        self.splice(start, end, text);
        self.done.push(Change { start, removed, inserted: text.into(), cursor });
        self.undone.clear();
    }

    /// Replaces the selection, if there is one.
    pub fn insert(&mut self, text: &str) {
        let (start, end) = self.selection().unwrap_or((self.cursor(), self.cursor()));
        self.replace(start, end, text);
    }

    /// A word, with the blanks after it, is undone at once.
    pub fn type_character(&mut self, character: char) {
        let (joins, steps) = (self.in_word, self.done.len());
        self.insert(character.encode_utf8(&mut [0; 4]));
        if joins
            && let [.., word, _] = &mut self.done[..]
            && (character == ' ' || !word.inserted.ends_with(' '))
        {
            word.inserted.push(character);
            self.done.truncate(steps);
            self.in_word = true;
        } else {
            self.in_word = self.done.len() > steps;
        }
    }

    pub fn undo(&mut self) -> bool {
        let Some(change) = self.done.pop() else { return false };
        self.splice(change.start, change.start.after(&change.inserted), &change.removed);
        self.place(change.cursor, false);
        self.undone.push(change);
        true
    }

    pub fn redo(&mut self) -> bool {
        let Some(change) = self.undone.pop() else { return false };
        self.splice(change.start, change.start.after(&change.removed), &change.inserted);
        self.done.push(change);
        true
    }

    fn splice(&mut self, start: Position, end: Position, text: &str) {
        self.select(start, end);
        self.area.insert_str(text);
        self.area.cancel_selection();
        self.edits += 1;
    }
}

pub fn byte_of(line: &str, column: usize) -> usize {
    line.char_indices().nth(column).map_or(line.len(), |(byte, _)| byte)
}
