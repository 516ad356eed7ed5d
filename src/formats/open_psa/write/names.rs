//! Names that the format allows, without clashes.

use rustc_hash::{FxHashMap, FxHashSet};

/// One namespace.
#[derive(Default)]
pub struct Names {
    taken: FxHashSet<String>,
    /// The last number that was added to each stem.
    numbers: FxHashMap<String, usize>,
}

impl Names {
    /// A name for each of `wanted`. Those that are allowed as they stand have first choice.
    pub fn assign(&mut self, wanted: &[&str]) -> Vec<String> {
        let kept: Vec<bool> =
            wanted.iter().map(|name| allowed(name) == *name && self.taken.insert((*name).into())).collect();
        wanted.iter().zip(kept).map(|(name, kept)| if kept { (*name).into() } else { self.fresh(name) }).collect()
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = allowed(wanted);
        let mut name = stem.clone();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}-{number}");
        }
        name
    }
}

/// The common scripts among the letters of XML 1.0 before its fifth edition, which validators still apply.
fn is_letter(character: char) -> bool {
    character.is_alphabetic()
        && matches!(character, 'A'..='z' | 'À'..='ı' | 'Ł'..='ň' | 'Ŋ'..='ž' | 'Α'..='ώ' | 'А'..='я' | 'ぁ'..='ゔ' | 'ァ'..='ヺ' | '一'..='龥')
}

/// An XML name with no dot, whose hyphens stand singly between other characters.
fn allowed(name: &str) -> String {
    let mut allowed = String::new();
    for character in name.chars() {
        if allowed.is_empty() && character.is_ascii_digit() {
            allowed.push('_');
        }
        let joins = character == '-' && !allowed.is_empty() && !allowed.ends_with('-');
        let is_accent = matches!(character, '\u{300}'..='\u{345}') && allowed.ends_with(is_letter);
        allowed.push(if joins || is_accent || is_letter(character) || character.is_ascii_digit() {
            character
        } else {
            '_'
        });
    }
    if allowed.is_empty() || allowed.ends_with('-') {
        allowed.push('_');
    }
    allowed
}
