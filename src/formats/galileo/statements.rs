//! Cuts a text into statements, and those into tokens. Nothing nests, so nothing here recurses.

use super::words::Word;
use crate::model::{Findings, Span};

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    /// Without its quotes.
    pub text: &'a str,
    pub span: Span,
    pub is_quoted: bool,
    starts_line: bool,
}

impl Token<'_> {
    /// Whether it is this word or sign, and not a name in quotes.
    pub fn is(&self, word: &str) -> bool {
        !self.is_quoted && self.text.eq_ignore_ascii_case(word)
    }

    pub fn word(&self) -> Option<Word> {
        Word::read(self.text).filter(|_| !self.is_quoted)
    }
}

/// None is empty. A missing semicolon is reported, and the statement ends where it should have.
pub fn statements<'a>(text: &'a str, file: u32, findings: &mut Findings) -> Vec<Vec<Token<'a>>> {
    let tokens = tokens(text, file, findings);
    let (mut statements, mut current) = (Vec::new(), Vec::<Token>::new());
    for (index, token) in tokens.iter().enumerate() {
        if let Some(last) = current.last().filter(|_| starts_statement(&tokens[index..])) {
            findings.error_with(last.span, "a semicolon is missing after this", "each statement ends with ;");
            statements.push(std::mem::take(&mut current));
        }
        match token.is(";") {
            true => statements.extend(Some(std::mem::take(&mut current)).filter(|tokens| !tokens.is_empty())),
            false => current.push(*token),
        }
    }
    if let Some(last) = current.last() {
        findings.error_with(last.span, "a semicolon is missing after this", "each statement ends with ;");
        statements.push(current);
    }
    statements
}

/// Whether a line starts here with the top, or with a name and then a gate's word or a key.
fn starts_statement(tokens: &[Token]) -> bool {
    match tokens {
        [first, ..] if !first.starts_line || first.is(";") || first.is("=") => false,
        [first, ..] if first.is("toplevel") => true,
        [_, second, third, ..] => !second.starts_line && !second.is(";") && (second.word().is_some() || third.is("=")),
        _ => false,
    }
}

fn tokens<'a>(text: &'a str, file: u32, findings: &mut Findings) -> Vec<Token<'a>> {
    let (mut tokens, mut at, mut starts_line) = (Vec::new(), 0, true);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let line = &rest[..if matches!(first, '/' | '"' | '“') { rest.find('\n').unwrap_or(rest.len()) } else { 0 }];
        let span = |length: usize| Span { file, start: at as u32, end: (at + length) as u32 };
        let (length, token) = match first {
            _ if first.is_whitespace() || first == '\u{FEFF}' => (first.len_utf8(), None),
            '/' if rest.starts_with("//") => (line.len(), None),
            '/' if rest.starts_with("/*") => {
                let end = rest[2..].find("*/").map(|end| end + 4);
                if end.is_none() {
                    findings.error_with(span(2), "this comment is never closed", "end it with */");
                }
                (end.unwrap_or(rest.len()), None)
            }
            '"' | '“' => {
                let inside = &line[first.len_utf8()..];
                match inside.char_indices().find(|(_, sign)| matches!(sign, '"' | '”')) {
                    Some((end, sign)) => (first.len_utf8() + end + sign.len_utf8(), Some(&inside[..end])),
                    None => {
                        let name = &inside[..word_length(inside)];
                        findings.error(span(first.len_utf8() + name.len()), "this quote is never closed");
                        (first.len_utf8() + name.len(), Some(name))
                    }
                }
            }
            ';' | '=' => (1, Some(&rest[..1])),
            _ => (word_length(rest), Some(&rest[..word_length(rest)])),
        };
        let is_quoted = matches!(first, '"' | '“');
        tokens.extend(token.map(|text| Token { text, span: span(length), is_quoted, starts_line }));
        starts_line = token.is_none() && (starts_line || rest[..length].contains('\n'));
        at += length;
    }
    tokens
}

/// The sign in `pand<=` is part of the word.
fn word_length(text: &str) -> usize {
    let ends = |&(at, sign): &(usize, char)| match sign {
        '=' => !text[..at].ends_with('<'),
        '/' => text[at..].starts_with("//") || text[at..].starts_with("/*"),
        _ => sign.is_whitespace() || matches!(sign, ';' | '"' | '“'),
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}
