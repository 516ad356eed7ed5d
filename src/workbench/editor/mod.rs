//! The text editor of the Model tab.

mod buffer;
pub mod completion;
pub mod search;
pub mod snippets;
pub mod syntax;
#[cfg(test)]
mod tests;
mod view;
pub mod wrap;

use std::ops::RangeInclusive;

use buffer::Step;
pub use buffer::{Buffer, Position};
use crossterm::event::KeyCode;
use syntax::Language;
pub use view::MARGIN;

use super::store::key::Key;

const INDENT: &str = "  ";

pub struct Editor {
    pub buffer: Buffer,
    width: usize,
    height: usize,
    top: view::RowIndex,
    goal: Option<view::Goal>,
}

impl Editor {
    pub fn new(text: &str) -> Self {
        Self { buffer: Buffer::new(text), width: 80, height: 24, top: view::RowIndex::default(), goal: None }
    }

    pub fn language(&self) -> Language {
        let first = self.buffer.lines().iter().find(|line| !line.trim().is_empty());
        first.map_or(Language::Yaml, |line| Language::of(line))
    }

    /// Carries out a key that types or moves, and tells whether it was one.
    pub fn press(&mut self, key: Key) -> bool {
        let (by_word, selecting) = (key.control() || key.alt(), key.shift());
        let selection = self.buffer.selection().filter(|_| !selecting && !by_word);
        match key.code {
            KeyCode::Char(character) if !by_word => self.buffer.type_character(character),
            // A line feed, from a paste that the terminal did not bracket.
            KeyCode::Char('j') if key.control() => self.buffer.insert("\n"),
            KeyCode::Enter if !key.alt() => self.break_line(),
            KeyCode::Backspace if by_word => self.delete_word(),
            KeyCode::Backspace => self.backspace(),
            KeyCode::Delete => self.delete(if by_word { Step::WordForward } else { Step::Forward }),
            KeyCode::Left if let Some((start, _)) = selection => self.buffer.place(start, false),
            KeyCode::Right if let Some((_, end)) = selection => self.buffer.place(end, false),
            KeyCode::Left => self.buffer.step(if by_word { Step::WordBack } else { Step::Back }, selecting),
            KeyCode::Right => self.buffer.step(if by_word { Step::WordForward } else { Step::Forward }, selecting),
            KeyCode::Up => self.move_by_rows(-1, selecting),
            KeyCode::Down => self.move_by_rows(1, selecting),
            KeyCode::PageUp => self.move_by_pages(-1, selecting),
            KeyCode::PageDown => self.move_by_pages(1, selecting),
            KeyCode::Home if by_word => self.buffer.place(Position::default(), selecting),
            KeyCode::End if by_word => self.buffer.place(self.buffer.end(), selecting),
            KeyCode::Home => self.home(selecting),
            KeyCode::End => self.buffer.place(self.buffer.line_end(self.buffer.cursor().line), selecting),
            _ => return false,
        }
        true
    }

    /// Moves to the line's first word, or to the margin if the cursor is on that word already.
    fn home(&mut self, selecting: bool) {
        let Position { line, column } = self.buffer.cursor();
        let indent = indentation(&self.buffer.lines()[line]).len();
        self.buffer.place(Position::new(line, if column == indent { 0 } else { indent }), selecting);
    }

    /// The new line is indented like this one, and further under a key that has no value yet. On a line that holds
    /// nothing, the indentation goes back a level.
    fn break_line(&mut self) {
        let (before, after) = self.buffer.around_cursor();
        let indent = indentation(before);
        let cursor = self.buffer.cursor();
        if indent == before && after.is_empty() && self.buffer.selection().is_none() {
            let text = format!("\n{}", indent.strip_suffix(INDENT).unwrap_or(indent));
            return self.buffer.replace(Position::new(cursor.line, 0), cursor, &text);
        }
        let code = syntax::without_comment(before).trim();
        let opens = code.ends_with([':', '|', '{', '[']) || code.ends_with(": >");
        let in_item = code.strip_prefix("- ").is_some_and(|item| item.contains(':') && !item.starts_with(['{', '[']));
        let text = format!("\n{indent}{}", INDENT.repeat(usize::from(opens) + usize::from(in_item)));
        self.buffer.insert(&text);
    }

    fn backspace(&mut self) {
        let (before, _) = self.buffer.around_cursor();
        let at_indent =
            !before.is_empty() && before.len() % INDENT.len() == 0 && before.bytes().all(|byte| byte == b' ');
        if at_indent && self.buffer.selection().is_none() {
            let cursor = self.buffer.cursor();
            return self.buffer.replace(Position::new(cursor.line, cursor.column - INDENT.len()), cursor, "");
        }
        self.delete(Step::Back);
    }

    pub fn delete_word(&mut self) {
        self.delete(Step::WordBack);
    }

    fn delete(&mut self, step: Step) {
        if self.buffer.selection().is_some() {
            return self.buffer.insert("");
        }
        let from = self.buffer.cursor();
        self.buffer.step(step, false);
        let to = self.buffer.cursor();
        self.buffer.place(from, false);
        self.buffer.replace(from.min(to), from.max(to), "");
    }

    pub fn paste(&mut self, text: &str) {
        self.buffer.insert(&text.replace("\r\n", "\n").replace('\r', "\n").replace('\0', ""));
    }

    /// Replaces the whole text as one step of the history.
    pub fn set_text(&mut self, text: &str) {
        let cursor = self.buffer.cursor();
        self.buffer.replace(Position::default(), self.buffer.end(), text);
        self.buffer.place(cursor, false);
    }

    /// The selection, or else the cursor's line.
    fn selection_or_line(&self) -> (Position, Position) {
        let line = self.buffer.cursor().line;
        self.buffer.selection().unwrap_or((Position::new(line, 0), Position::new(line + 1, 0).min(self.buffer.end())))
    }

    pub fn copy(&self) -> String {
        let (start, end) = self.selection_or_line();
        self.buffer.slice(start, end)
    }

    pub fn cut(&mut self) -> String {
        let ((start, end), text) = (self.selection_or_line(), self.copy());
        self.buffer.replace(start, end, "");
        text
    }

    fn selected_lines(&self) -> RangeInclusive<usize> {
        let cursor = self.buffer.cursor();
        let (start, end) = self.buffer.selection().unwrap_or((cursor, cursor));
        start.line..=end.line - usize::from(end.column == 0 && end.line > start.line)
    }

    fn rewrite_lines(&mut self, rewrite: impl Fn(&str) -> String) {
        let (lines, selected, cursor) = (self.selected_lines(), self.buffer.selection(), self.buffer.cursor());
        let (start, end) = (Position::new(*lines.start(), 0), self.buffer.line_end(*lines.end()));
        let text = self.buffer.lines()[lines].iter().map(|line| rewrite(line)).collect::<Vec<_>>().join("\n");
        self.buffer.replace(start, end, &text);
        let new_end = self.buffer.cursor();
        if selected.is_some() {
            self.buffer.select(start, new_end);
        } else {
            let column = (cursor.column + new_end.column).saturating_sub(end.column);
            self.buffer.place(Position::new(cursor.line, column), false);
        }
    }

    pub fn indent(&mut self) {
        let alone = self.buffer.selection().is_none();
        self.rewrite_lines(|line| if line.is_empty() && !alone { String::new() } else { format!("{INDENT}{line}") });
    }

    pub fn outdent(&mut self) {
        self.rewrite_lines(|line| line.strip_prefix(INDENT).or(line.strip_prefix([' ', '\t'])).unwrap_or(line).into());
    }

    pub fn toggle_comment(&mut self) {
        let (open, close) = self.language().comment();
        let filled = || self.buffer.lines()[self.selected_lines()].iter().filter(|line| !line.trim().is_empty());
        let commented = filled().all(|line| line.trim_start_matches([' ', '\t']).starts_with(open.trim()));
        let margin = filled().map(|line| indentation(line).len()).min().unwrap_or(0);
        self.rewrite_lines(|line| {
            if line.trim().is_empty() {
                return line.into();
            }
            if !commented {
                return format!("{}{open}{}{close}", &line[..margin], &line[margin..]);
            }
            let (indent, code) = line.split_at(indentation(line).len());
            let code = code.strip_prefix(open).unwrap_or(&code[open.trim().len()..]);
            format!("{indent}{}", code.strip_suffix(close).or(code.strip_suffix(close.trim())).unwrap_or(code))
        });
    }

    pub fn duplicate_lines(&mut self) {
        let (lines, cursor) = (self.selected_lines(), self.buffer.cursor());
        let end = self.buffer.line_end(*lines.end());
        let text = format!("\n{}", self.buffer.lines()[lines.clone()].join("\n"));
        self.buffer.replace(end, end, &text);
        self.buffer.place(Position::new(cursor.line + lines.count(), cursor.column), false);
    }

    /// The name that the cursor is in or just after.
    pub fn name_at_cursor(&self) -> Option<String> {
        let (before, _) = self.buffer.around_cursor();
        syntax::name_at(&self.buffer.lines()[self.buffer.cursor().line], before.len())
    }
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}
