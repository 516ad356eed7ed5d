//! Finding plain text. A pattern with no capital letter finds either case.

use std::ops::Range;

use super::{Buffer, Position};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Match {
    pub start: Position,
    pub end: Position,
}

/// The byte ranges of `pattern` in `line`.
pub fn in_line(line: &str, pattern: &str) -> Vec<Range<usize>> {
    let ranges = |line: &str| line.match_indices(pattern).map(|(start, _)| start..start + pattern.len()).collect();
    match pattern {
        "" => Vec::new(),
        _ if pattern.chars().any(char::is_uppercase) => ranges(line),
        _ if line.is_ascii() => ranges(&line.to_ascii_lowercase()),
        _ => ranges(&line.chars().map(lower_in_place).collect::<String>()),
    }
}

/// The lower case where it takes as many bytes, so that offsets hold.
fn lower_in_place(character: char) -> char {
    character.to_lowercase().next().filter(|lower| lower.len_utf8() == character.len_utf8()).unwrap_or(character)
}

pub fn all(buffer: &Buffer, pattern: &str) -> Vec<Match> {
    let mut found = Vec::new();
    for (index, line) in buffer.lines().iter().enumerate() {
        let (mut end, mut byte) = (Position::new(index, 0), 0);
        for range in in_line(line, pattern) {
            let start = end.after(&line[byte..range.start]);
            (end, byte) = (start.after(pattern), range.end);
            found.push(Match { start, end });
        }
    }
    found
}

/// Replaces these matches, which are in order, as one step of the history.
pub fn replace(buffer: &mut Buffer, found: &[Match], replacement: &str) {
    let (Some(Match { start, .. }), Some(Match { end, .. })) = (found.first(), found.last()) else { return };
    let old = buffer.slice(*start, *end);
    let (mut text, mut at, mut ahead) = (String::new(), *start, found.iter().peekable());
    for character in old.chars() {
        ahead.next_if(|next| next.end <= at);
        match ahead.peek() {
            Some(next) if next.start == at => text.push_str(replacement),
            Some(next) if next.start < at => {}
            _ => text.push(character),
        }
        at = at.after(character.encode_utf8(&mut [0; 4]));
    }
    buffer.replace(*start, *end, &text);
}
