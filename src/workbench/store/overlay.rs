//! What can lie over the panes and take the keys: one thing at a time.

use crossterm::event::KeyCode;

use super::key::Key;
use super::panes;
use super::picker::Picker;
use super::recovery::Found;
use super::saving::{Next, Write};
use crate::workbench::editor::{Buffer, Editor, Position};

pub enum Overlay {
    Picker(Picker),
    Prompt(Prompt),
    Question(Question),
    Help {
        scroll: usize,
    },
    /// The list of [`State::completions`](super::State::completions), beside the cursor.
    Completions {
        selected: usize,
    },
    /// Stepping through the matches of a search.
    Replacing {
        replacement: String,
        count: usize,
    },
}

/// One line of input. Its first text is selected, so typing replaces it.
pub struct Field(Box<Editor>);

impl Field {
    pub fn new(text: &str) -> Self {
        let mut editor = Editor::new(&text.replace('\n', " "));
        editor.buffer.select(Position::default(), editor.buffer.end());
        Self(Box::new(editor))
    }

    pub fn buffer(&self) -> &Buffer {
        &self.0.buffer
    }

    pub fn text(&self) -> &str {
        &self.buffer().lines()[0]
    }

    pub fn set(&mut self, text: &str) {
        *self = Self::new("");
        self.paste(text);
    }

    pub fn paste(&mut self, text: &str) {
        self.0.paste(&text.trim_matches(['\n', '\r']).replace(['\n', '\r'], " "));
    }

    pub fn press(&mut self, key: Key) {
        match key.code {
            KeyCode::Char('u') if key.control() => self.set(""),
            KeyCode::Char('w') if key.control() => self.0.delete_word(),
            _ if matches!(key.typed(), Some('\n' | '\r')) || key.code == KeyCode::Enter => {}
            _ => drop(self.0.press(key)),
        }
    }
}

pub struct Prompt {
    pub title: String,
    pub field: Field,
    pub asking: Asking,
}

impl Prompt {
    pub fn open(title: impl Into<String>, initial: &str, asking: Asking) -> Option<Overlay> {
        Some(Overlay::Prompt(Self { title: title.into(), field: Field::new(initial), asking }))
    }
}

pub enum Asking {
    SaveAs { document: usize, next: Option<Next> },
    Line,
    Find { from: Position },
    ReplaceWhat,
    ReplaceWith,
    Pane(panes::Asking),
}

pub struct Question {
    pub title: &'static str,
    pub text: String,
    /// The first is chosen by Enter, and loses nothing.
    pub replies: Vec<Reply>,
    pub selected: usize,
}

impl Question {
    pub fn open(title: &'static str, text: String, replies: Vec<Reply>) -> Option<Overlay> {
        Some(Overlay::Question(Self { title, text, replies, selected: 0 }))
    }
}

pub struct Reply {
    /// None where the question comes unbidden and a letter typed ahead must not answer it.
    pub letter: Option<char>,
    pub label: &'static str,
    pub decision: Decision,
}

impl Decision {
    pub fn offered(self, letter: impl Into<Option<char>>, label: &'static str) -> Reply {
        Reply { letter: letter.into(), label, decision: self }
    }
}

pub enum Decision {
    Nothing,
    SaveThen(Next),
    Proceed(Next),
    SaveAs { document: usize, next: Option<Next> },
    Write(Write),
    Reread(std::path::PathBuf),
    Recover(Found),
    DiscardDraft(Found),
}

/// The index after a key that moves through `count` items, a `page` at a time; none for any other key.
pub fn moved(key: Key, index: usize, count: usize, page: usize) -> Option<usize> {
    let last = count.saturating_sub(1);
    let (previous, next) = (index.checked_sub(1).unwrap_or(last), if index < last { index + 1 } else { 0 });
    Some(match key.code {
        KeyCode::Up => previous,
        KeyCode::Tab if key.shift() => previous,
        KeyCode::Char('p') if key.control() => previous,
        KeyCode::Down | KeyCode::Tab => next,
        KeyCode::Char('n') if key.control() => next,
        KeyCode::PageUp => index.saturating_sub(page),
        KeyCode::PageDown => (index + page).min(last),
        _ => return None,
    })
}
