//! Makes one name of those that differ only in the micro sign and the Greek mu, which look the same.

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::Text;
use super::tree::{Node, Scalar};
use crate::model::{Findings, MU, quoted};

/// How each word with a mu is typed where it is first defined. A name keeps that spelling in reports.
#[derive(Default)]
pub struct Spellings {
    /// By the word with Greek letters. None for a word that is defined in both spellings, which then stay apart.
    first: FxHashMap<String, Option<String>>,
}

impl Spellings {
    pub fn note_definitions(&mut self, node: &Node, text: &Text, findings: &mut Findings) {
        if let Node::List(items, _) = node {
            items.iter().for_each(|item| self.note_definitions(item, text, findings));
        }
        let mut siblings = FxHashSet::default();
        for (key, value) in node.entries() {
            if key.text.contains(MU) {
                let has_twin = !siblings.insert(greek(&key.text));
                if has_twin {
                    let message =
                        format!("{} looks like an earlier name, but has the other kind of mu", quoted(&key.text));
                    let hint = "they are kept apart; rename this one, or remove it if they are the same thing";
                    findings.warn_with(text.span(key.place.clone()), message, hint);
                }
                for word in pieces(&key.text).filter(|word| word.contains(MU)) {
                    let first = self.first.entry(greek(word)).or_insert_with(|| Some(word.into()));
                    first.take_if(|_| has_twin);
                }
            }
            self.note_definitions(value, text, findings);
        }
    }

    pub fn apply(&self, node: &mut Node) {
        match node {
            _ if self.first.is_empty() => {}
            Node::Scalar(scalar) => self.respell(scalar),
            Node::List(items, _) => items.iter_mut().for_each(|item| self.apply(item)),
            Node::Map(entries, _) => entries.iter_mut().for_each(|(key, value)| {
                self.respell(key);
                self.apply(value);
            }),
        }
    }

    /// Both letters take two bytes, so every place stays as it is.
    fn respell(&self, scalar: &mut Scalar) {
        if scalar.text.contains(MU) {
            let spelt = |word: &str| self.first.get(&greek(word)).cloned().flatten().unwrap_or_else(|| word.into());
            scalar.text = pieces(&scalar.text).map(spelt).collect::<String>().into();
        }
    }
}

fn greek(word: &str) -> String {
    word.replace(MU[0], MU[1].encode_utf8(&mut [0; 2]))
}

/// Each word, and each character between words.
fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| !(c.is_alphabetic() || c.is_ascii_digit() || c == '_');
    text.split_inclusive(is_gap).flat_map(move |piece| {
        let (word, gap) = piece.split_at(piece.trim_end_matches(is_gap).len());
        [word, gap]
    })
}
