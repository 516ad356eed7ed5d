//! A file's text with the characters of word processors made plain, and the way back to places in the original.

use std::borrow::Cow;
use std::ops::Range;

use crate::model::Span;

pub struct Text<'a> {
    pub plain: Cow<'a, str>,
    file: u32,
    /// From each offset of the plain text on, how many bytes further the same place lies in the original.
    shifts: Vec<(usize, usize)>,
}

impl<'a> Text<'a> {
    pub fn new(original: &'a str, file: u32) -> Self {
        if original.is_ascii() {
            return Self { plain: original.into(), file, shifts: Vec::new() };
        }
        let (mut plain, mut shifts) = (String::with_capacity(original.len()), Vec::new());
        for (at, character) in original.char_indices() {
            let end = at + character.len_utf8();
            // A dash between words is prose; anywhere else it is a hyphen, a minus or a list's bullet.
            let in_prose = || {
                original[end..].starts_with(' ') && plain.ends_with(' ') && !plain.trim_end_matches(' ').ends_with('\n')
            };
            let replacement = match character {
                '\u{200B}' | '\u{2060}' | '\u{FEFF}' | '\u{AD}' | '\u{200E}' | '\u{200F}' => "",
                '−' | '‐' | '‑' | '‒' => "-",
                '–' if !in_prose() => "-",
                _ if character.is_whitespace() && !character.is_ascii() => " ",
                _ => {
                    plain.push(character);
                    continue;
                }
            };
            plain.push_str(replacement);
            shifts.push((plain.len(), end - plain.len()));
        }
        Self { plain: plain.into(), file, shifts }
    }

    pub fn span(&self, place: Range<usize>) -> Span {
        let original = |offset: usize| {
            let offset = self.plain.floor_char_boundary(offset);
            let passed = &self.shifts[..self.shifts.partition_point(|(from, _)| *from <= offset)];
            (offset + passed.last().map_or(0, |(_, shift)| *shift)) as u32
        };
        Span { file: self.file, start: original(place.start), end: original(place.end.max(place.start)) }
    }
}
