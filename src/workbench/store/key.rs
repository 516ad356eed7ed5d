//! A key press, as it is written in the command table and shown to the user.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key {
    pub code: KeyCode,
    modifiers: KeyModifiers,
}

const NAMES: [(&str, &str, KeyCode); 15] = [
    ("enter", "Enter", KeyCode::Enter),
    ("esc", "Esc", KeyCode::Esc),
    ("tab", "Tab", KeyCode::Tab),
    ("space", "Space", KeyCode::Char(' ')),
    ("backspace", "Backspace", KeyCode::Backspace),
    ("delete", "Delete", KeyCode::Delete),
    ("insert", "Insert", KeyCode::Insert),
    ("up", "Up", KeyCode::Up),
    ("down", "Down", KeyCode::Down),
    ("left", "Left", KeyCode::Left),
    ("right", "Right", KeyCode::Right),
    ("home", "Home", KeyCode::Home),
    ("end", "End", KeyCode::End),
    ("pageup", "PgUp", KeyCode::PageUp),
    ("pagedown", "PgDn", KeyCode::PageDown),
];

const MODIFIERS: [(&str, KeyModifiers); 3] =
    [("Ctrl+", KeyModifiers::CONTROL), ("Alt+", KeyModifiers::ALT), ("Shift+", KeyModifiers::SHIFT)];

impl Key {
    /// Gives one form to the several that terminals have for a key.
    pub fn new(code: KeyCode, modifiers: KeyModifiers) -> Self {
        let (control, unshifted) = (modifiers.contains(KeyModifiers::CONTROL), modifiers - KeyModifiers::SHIFT);
        let (code, modifiers) = match code {
            KeyCode::BackTab => (KeyCode::Tab, modifiers | KeyModifiers::SHIFT),
            KeyCode::Char('h') if control => (KeyCode::Backspace, modifiers - KeyModifiers::CONTROL),
            KeyCode::Char('7' | '_') if control => (KeyCode::Char('/'), unshifted),
            KeyCode::Char(letter) if control => (KeyCode::Char(letter.to_ascii_lowercase()), unshifted),
            KeyCode::Char(letter) if modifiers != unshifted => (KeyCode::Char(letter.to_ascii_uppercase()), unshifted),
            _ => (code, modifiers),
        };
        Self { code, modifiers }
    }

    pub fn control(self) -> bool {
        self.modifiers.contains(KeyModifiers::CONTROL)
    }

    pub fn alt(self) -> bool {
        self.modifiers.contains(KeyModifiers::ALT)
    }

    pub fn shift(self) -> bool {
        self.modifiers.contains(KeyModifiers::SHIFT)
    }

    pub fn without_alt(self) -> Self {
        Self { modifiers: self.modifiers - KeyModifiers::ALT, ..self }
    }

    /// The character that this key stands for in a text.
    pub fn typed(self) -> Option<char> {
        match self.code {
            KeyCode::Char('j') if self.modifiers == KeyModifiers::CONTROL => Some('\n'),
            _ if !self.modifiers.is_empty() => None,
            KeyCode::Char(character) => Some(character),
            KeyCode::Enter => Some('\r'),
            KeyCode::Tab => Some('\t'),
            _ => None,
        }
    }

    /// Whether the editor needs it for typing or moving, so that it runs no command there.
    pub fn edits(self) -> bool {
        match self.code {
            KeyCode::F(_) | KeyCode::Esc | KeyCode::Insert => false,
            _ => !self.control() && !self.alt(),
        }
    }

    /// The form for the footer.
    pub fn short(self) -> String {
        self.to_string().replace("Ctrl+", "^")
    }
}

impl From<KeyCode> for Key {
    fn from(code: KeyCode) -> Self {
        Self::new(code, KeyModifiers::NONE)
    }
}

impl FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut rest, mut modifiers) = (text, KeyModifiers::NONE);
        let starts =
            |rest: &str, prefix: &str| rest.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        while let Some((prefix, modifier)) = MODIFIERS.iter().find(|(prefix, _)| starts(rest, prefix)) {
            (rest, modifiers) = (&rest[prefix.len()..], modifiers | *modifier);
        }
        let named =
            NAMES.iter().find(|(name, shown, _)| name.eq_ignore_ascii_case(rest) || shown.eq_ignore_ascii_case(rest));
        let function = || rest.strip_prefix(['f', 'F'])?.parse().ok().filter(|number| (1..=24).contains(number));
        let code =
            named.map(|(.., code)| *code).or(rest.parse().ok().map(KeyCode::Char)).or(function().map(KeyCode::F));
        match code.ok_or_else(|| format!("\"{text}\" is not a key"))? {
            KeyCode::Char('h' | 'i' | 'j' | 'm') if modifiers.contains(KeyModifiers::CONTROL) => {
                Err(format!("terminals send \"{text}\" as Backspace, Tab or Enter"))
            }
            code => Ok(Self::new(code, modifiers)),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (prefix, _) in MODIFIERS.iter().filter(|(_, modifier)| self.modifiers.contains(*modifier)) {
            out.write_str(prefix)?;
        }
        match (NAMES.iter().find(|(.., code)| *code == self.code), self.code) {
            (Some((_, shown, _)), _) => out.write_str(shown),
            (_, KeyCode::Char(letter)) if self.control() => write!(out, "{}", letter.to_ascii_uppercase()),
            (_, code) => write!(out, "{code}"),
        }
    }
}
