//! The keys, names and units that fit the cursor's place.

use super::syntax::{self, Kind, Language};
use super::{Buffer, Position};
use crate::formats::vocabulary::{self, LOGIC_WORDS, ValueKind};
use crate::formats::{Definition, DefinitionKind};
use crate::model::expression::{FUNCTIONS, UNITS};
use crate::model::is_name_character;

const MOST_CANDIDATES: usize = 200;

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub label: String,
    pub help: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Completions {
    /// Where the word that they replace starts.
    pub start: Position,
    pub candidates: Vec<Candidate>,
}

enum Slot {
    Key,
    Value,
}

/// A block line or an open bracket, with the key that was last read in it.
struct Level<'a> {
    takes_keys: bool,
    key: Option<&'a str>,
}

/// The keys that lead to the cursor, and whether a key or a value goes there. None in a comment.
fn cursor_context(buffer: &Buffer) -> Option<(Vec<&str>, Slot)> {
    let code_start = |line: &str| line.len() - line.trim_start_matches([' ', '-']).len();
    let (before, _) = buffer.around_cursor();
    let mut lines = vec![before];
    let mut indent = code_start(before);
    for line in buffer.lines()[..buffer.cursor().line].iter().rev() {
        if indent == 0 {
            break;
        }
        if code_start(line) < indent.min(line.len()) && !line[code_start(line)..].starts_with('#') {
            indent = code_start(line);
            lines.push(line);
        }
    }
    let (mut levels, mut brackets, mut in_comment) = (Vec::new(), 0, false);
    for line in lines.into_iter().rev() {
        if brackets == 0 {
            levels.push(Level { takes_keys: true, key: None });
        }
        in_comment = false;
        for token in syntax::tokens(line, Language::Yaml) {
            let (text, level) = (&line[token.bytes], levels.last_mut()?);
            match (token.kind, text) {
                (Kind::Key | Kind::Section, _) => level.key = Some(text),
                (Kind::Comment, _) => in_comment = true,
                (_, ",") if brackets > 0 => level.key = None,
                (_, "{" | "[" | "(") => {
                    levels.push(Level { takes_keys: text == "{", key: None });
                    brackets += 1;
                }
                (_, "}" | "]" | ")") if brackets > 0 => {
                    levels.pop();
                    brackets -= 1;
                }
                _ => {}
            }
        }
    }
    let last = levels.last().filter(|_| !in_comment)?;
    let slot = if last.takes_keys && last.key.is_none() { Slot::Key } else { Slot::Value };
    Some((levels.iter().filter_map(|level| level.key).collect(), slot))
}

pub fn at_cursor<'a>(buffer: &Buffer, names: impl Iterator<Item = &'a Definition>) -> Option<Completions> {
    let (before, after) = buffer.around_cursor();
    let (path, slot) = cursor_context(buffer)?;
    if after.starts_with(is_name_character) {
        return None;
    }
    let values = vocabulary::values_at(&path);
    let takes = |wanted: fn(&ValueKind) -> bool| values.iter().any(|value| wanted(value));
    let in_logic = takes(|value| matches!(value, ValueKind::Logic | ValueKind::Name));
    let mut word = &before[before.trim_end_matches(is_name_character).len()..];
    if !in_logic {
        word = word.rsplit('-').next().unwrap_or(word);
        word = &word[syntax::number_length(word)..];
    }
    let lead = before[..before.len() - word.len()].trim_end();
    let mut candidates = Vec::new();
    let mut offer = |label: &str, help: &str, ending: &str| {
        let fits = label.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        if fits
            && candidates.len() < MOST_CANDIDATES
            && !candidates.iter().any(|other: &Candidate| other.label == label)
        {
            let plain = label == "%" || label.chars().all(is_name_character);
            let text = if plain { format!("{label}{ending}") } else { format!("\"{}\"", label.replace('"', "\"\"")) };
            candidates.push(Candidate { label: label.into(), help: help.into(), text });
        }
    };
    let words = vocabulary::words_at(&path);
    let after_number = lead.ends_with(|last: char| last.is_ascii_digit() || last == ')');
    match slot {
        Slot::Key if !(in_logic && lead.ends_with('-')) => {
            let ending = if after.starts_with(':') { "" } else { ": " };
            vocabulary::keys_at(&path).iter().for_each(|key| offer(key.name, key.help, ending));
        }
        _ if !words.is_empty() => words.iter().for_each(|word| offer(word, "", "")),
        _ if in_logic => {
            use DefinitionKind::{Block, Chain, Component, Gate, Net, PartsList, SafetyFunction};
            let events = names.filter(|name| {
                matches!(name.kind, Component | Gate | Block | Chain | Net | PartsList | SafetyFunction)
            });
            events.for_each(|name| offer(&name.name, name.kind.noun(), ""));
            if takes(|value| matches!(value, ValueKind::Logic)) {
                LOGIC_WORDS.iter().for_each(|(word, help)| offer(word, help, ""));
            }
        }
        _ if !takes(|value| matches!(value, ValueKind::Quantity)) => {}
        _ => {
            if after_number || lead.ends_with('/') || lead.ends_with(" per") {
                UNITS.iter().for_each(|unit| offer(unit.name(), unit.help, ""));
            }
            if !after_number {
                let amounts = names.filter(|name| {
                    matches!(
                        name.kind,
                        DefinitionKind::Parameter | DefinitionKind::PartsList | DefinitionKind::LifeData
                    )
                });
                amounts.for_each(|name| offer(&name.name, name.kind.noun(), ""));
                FUNCTIONS.iter().for_each(|function| offer(function.name, function.help, "("));
            }
        }
    }
    let Position { line, column } = buffer.cursor();
    (!candidates.is_empty())
        .then(|| Completions { start: Position::new(line, column - word.chars().count()), candidates })
}
