//! Tokens of one line, for highlighting and for finding the cursor's place. A text in the middle of an edit rarely
//! parses, so this goes by appearance.

use std::ops::Range;

use crate::formats::galileo::is_gate_word;
use crate::formats::vocabulary::LOGIC_WORDS;
use crate::formats::{is_galileo, is_xml};
use crate::model::expression::{FUNCTIONS, Unit};
use crate::model::{is_name_character, unquote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Yaml,
    Xml,
    Galileo,
}

impl Language {
    pub fn of(text: &str) -> Self {
        if is_xml(text) {
            Self::Xml
        } else if is_galileo(text) {
            Self::Galileo
        } else {
            Self::Yaml
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Yaml => "YAML",
            Self::Xml => "XML",
            Self::Galileo => "Galileo",
        }
    }

    pub fn file_ending(self) -> &'static str {
        match self {
            Self::Yaml => "yaml",
            Self::Xml => "xml",
            Self::Galileo => "dft",
        }
    }

    /// What stands before and after a line to make it a comment.
    pub fn comment(self) -> (&'static str, &'static str) {
        match self {
            Self::Yaml => ("# ", ""),
            Self::Xml => ("<!-- ", " -->"),
            Self::Galileo => ("// ", ""),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A key at the top level.
    Section,
    Key,
    Keyword,
    /// With its unit.
    Number,
    Quoted,
    Comment,
    Word,
    Punctuation,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: Kind,
    pub bytes: Range<usize>,
}

/// The keys whose values are prose.
const PROSE: [&str; 4] = ["title", "description", "label", "source"];

pub fn tokens(line: &str, language: Language) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut start, mut in_prose, mut depth) = (0, false, 0usize);
    while let Some(blank) = line[start..].find(|character: char| !character.is_whitespace()) {
        start += blank;
        let (before, rest) = line.split_at(start);
        let (mut kind, length) = match language {
            Language::Yaml => yaml_token(before, rest),
            Language::Xml => xml_token(before, rest),
            Language::Galileo => galileo_token(before, rest),
        };
        let text = &rest[..length];
        let after_amount = tokens.last().is_some_and(|last| last.kind == Kind::Number);
        match text {
            "{" | "[" => depth += 1,
            "}" | "]" => (depth, in_prose) = (depth.saturating_sub(1), in_prose && depth == 0),
            "," => in_prose &= depth == 0,
            _ if in_prose && matches!(kind, Kind::Keyword | Kind::Number | Kind::Key) => kind = Kind::Word,
            _ if matches!(kind, Kind::Key | Kind::Section) => in_prose = PROSE.contains(&text),
            "/" | "%" | "per" if after_amount => kind = Kind::Number,
            _ if after_amount && Unit::named(text).is_some() => kind = Kind::Number,
            _ => {}
        }
        tokens.push(Token { kind, bytes: start..start + length });
        start += length;
    }
    tokens
}

fn yaml_token(before: &str, rest: &str) -> (Kind, usize) {
    let first = rest.chars().next().unwrap_or(' ');
    if first == '#' && before.chars().next_back().is_none_or(char::is_whitespace) {
        return (Kind::Comment, rest.len());
    }
    let (kind, length) = match first {
        '"' | '\'' => (Kind::Quoted, rest[1..].find(first).map_or(rest.len(), |end| end + 2)),
        _ if first != '-' && is_name_character(first) => {
            let word = &rest[..word_length(rest)];
            match number_length(rest) {
                _ if is_keyword(word) => (Kind::Keyword, word.len()),
                number if number >= word.len() => (Kind::Number, number),
                number if number > 0 && Unit::named(&word[number..]).is_some() => (Kind::Number, word.len()),
                _ => (Kind::Word, word.len()),
            }
        }
        _ => return (Kind::Punctuation, first.len_utf8()),
    };
    match rest[length..].strip_prefix(':').is_some_and(|after| after.chars().next().is_none_or(char::is_whitespace)) {
        true if before.is_empty() => (Kind::Section, length),
        true => (Kind::Key, length),
        false => (kind, length),
    }
}

fn xml_token(before: &str, rest: &str) -> (Kind, usize) {
    let first = rest.chars().next().unwrap_or(' ');
    let word = word_length(rest);
    match first {
        '<' if rest.starts_with("<!--") => (Kind::Comment, rest.find("-->").map_or(rest.len(), |end| end + 3)),
        '"' | '\'' if before.ends_with('=') => {
            let length = rest[1..].find(first).map_or(rest.len(), |end| end + 2);
            let is_number = rest[..length].trim_matches(first).parse::<f64>().is_ok();
            (if is_number { Kind::Number } else { Kind::Quoted }, length)
        }
        _ if word == 0 => (Kind::Punctuation, first.len_utf8()),
        _ if before.ends_with('<') || before.ends_with("</") => (Kind::Key, word),
        _ => (Kind::Word, word),
    }
}

fn galileo_token(before: &str, rest: &str) -> (Kind, usize) {
    let (first, word) = (rest.chars().next().unwrap_or(' '), word_length(rest));
    match first {
        '/' if rest.starts_with("//") => (Kind::Comment, rest.len()),
        '/' if rest.starts_with("/*") => (Kind::Comment, rest.find("*/").map_or(rest.len(), |end| end + 2)),
        '"' => (Kind::Quoted, rest[1..].find(first).map_or(rest.len(), |end| end + 2)),
        _ if word == 0 => (Kind::Punctuation, first.len_utf8()),
        _ if before.ends_with('=') => (Kind::Number, word.max(number_length(rest))),
        _ if is_gate_word(&rest[..word]) => (Kind::Keyword, word),
        _ if rest[word..].starts_with('=') => (Kind::Key, word),
        _ => (Kind::Word, word),
    }
}

/// The hyphen of an arrow is no part of the name before it.
fn word_length(text: &str) -> usize {
    let length = text.find(|character| !is_name_character(character)).unwrap_or(text.len());
    length - usize::from(text[..length].ends_with('-') && text[length..].starts_with('>'))
}

pub fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count();
    let mantissa = digits(text);
    let exponent = text[mantissa..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    match exponent.filter(|exponent| mantissa > 0 && digits(exponent) > 0) {
        Some(exponent) => text.len() - exponent.len() + digits(exponent),
        None => mantissa,
    }
}

fn is_keyword(word: &str) -> bool {
    let is_vote = word.split_once("oo").is_some_and(|(k, n)| k.parse::<u32>().is_ok() && n.parse::<u32>().is_ok());
    let mut known = LOGIC_WORDS.iter().map(|(word, _)| *word).chain(FUNCTIONS.iter().map(|function| function.name));
    is_vote || known.any(|keyword| keyword.eq_ignore_ascii_case(word))
}

pub fn without_comment(line: &str) -> &str {
    let comment = tokens(line, Language::Yaml).pop().filter(|last| last.kind == Kind::Comment);
    &line[..comment.map_or(line.len(), |comment| comment.bytes.start)]
}

/// The name that a token spells, in quotes or not.
pub fn name_of(text: &str) -> String {
    unquote(text).map_or_else(|| text.trim_matches('\'').into(), |(name, _)| name)
}

/// The word or the quoted name that touches `byte`.
pub fn name_at(line: &str, byte: usize) -> Option<String> {
    let (before, after) = line.split_at(byte);
    if before.matches('"').count() % 2 == 1 {
        return Some(name_of(&line[before.rfind('"')?..]));
    }
    let word = &line[before.trim_end_matches(is_name_character).len()..byte + word_length(after)];
    (!word.is_empty()).then(|| word.into())
}
