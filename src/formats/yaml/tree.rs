//! A YAML document as raw scalars, and the mending it needs before it is read: merges, and values split at commas.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::Text;
use crate::model::expression::is_decimal_comma;
use crate::model::{Findings, quoted};

/// Places are offsets in the plain text. That of a list or a mapping is only near it, for when it is empty.
pub enum Node<'a> {
    Scalar(Scalar<'a>),
    List(Vec<Node<'a>>, usize),
    Map(Vec<(Scalar<'a>, Node<'a>)>, usize),
}

pub struct Scalar<'a> {
    pub text: Cow<'a, str>,
    pub place: Range<usize>,
    /// Where each byte stands, if the text is not written as it is.
    pub offsets: Box<[u32]>,
}

impl Scalar<'_> {
    pub fn locate(&self, part: Range<usize>) -> Range<usize> {
        let offset = |at: usize| self.offsets.get(at).map_or(self.place.start + at, |offset| *offset as usize);
        offset(part.start)..offset(part.end)
    }

    /// Whether this key has a colon, as the pieces of a value split at its commas do not.
    pub fn has_colon(&self, plain: &str) -> bool {
        plain[self.place.end..].trim_start_matches(['"', '\'', ' ']).starts_with(':')
    }
}

impl<'a> Node<'a> {
    /// Of a list or a mapping, the place of its first scalar.
    pub fn place(&self) -> Range<usize> {
        match self {
            Self::Scalar(scalar) => scalar.place.clone(),
            Self::List(items, at) => items.first().map_or(*at..*at, Self::place),
            Self::Map(entries, at) => entries.first().map_or(*at..*at, |(key, _)| key.place.clone()),
        }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Scalar(scalar) if matches!(scalar.text.trim(), "" | "~"))
    }

    /// Blank, or the word for it. Only for where a name cannot stand.
    pub fn is_null(&self) -> bool {
        self.is_blank() || matches!(self, Self::Scalar(scalar) if scalar.text.eq_ignore_ascii_case("null"))
    }

    /// Empty unless this is a mapping.
    pub fn entries(&self) -> &[(Scalar<'a>, Self)] {
        if let Self::Map(entries, _) = self { entries } else { &[] }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|(other, _)| other.text == key).map(|(_, value)| value)
    }

    /// Afterwards no mapping has a key twice, or a merge.
    pub fn mend(&mut self, text: &'a Text, findings: &mut Findings) {
        match self {
            Self::Scalar(_) => {}
            Self::List(items, _) => {
                let mut joiner = Joiner { plain: &text.plain, open: None };
                items.dedup_by(|next, last| match (last, next) {
                    (Self::Scalar(last), Self::Scalar(next)) => joiner.join(last, next, false),
                    _ => false,
                });
                items.iter_mut().for_each(|item| item.mend(text, findings));
            }
            Self::Map(entries, _) => {
                let mut joiner = Joiner { plain: &text.plain, open: None };
                entries.dedup_by(|(key, value), (_, last)| match last {
                    Self::Scalar(last) if value.is_blank() && !key.has_colon(&text.plain) => {
                        joiner.join(last, key, true)
                    }
                    _ => false,
                });
                entries.iter_mut().for_each(|(_, value)| value.mend(text, findings));
                drop_repeated_keys(entries, text, findings);
                merge(entries, text, findings);
            }
        }
    }

    /// Afterwards no mapping outside a list has a key twice.
    pub fn refuse_repeated_keys(&mut self, text: &Text, findings: &mut Findings) {
        if let Self::Map(entries, _) = self {
            drop_repeated_keys(entries, text, findings);
            entries.iter_mut().for_each(|(_, value)| value.refuse_repeated_keys(text, findings));
        }
    }

    fn add_places(&self, places: &mut Vec<Range<usize>>) {
        match self {
            Self::Scalar(scalar) => places.push(scalar.place.clone()),
            Self::List(items, _) => items.iter().for_each(|item| item.add_places(places)),
            Self::Map(entries, _) => entries.iter().for_each(|(key, value)| {
                places.push(key.place.clone());
                value.add_places(places);
            }),
        }
    }

    /// Once an anchor is defined again, the parser may quietly give an alias the value of another anchor.
    pub fn refuse_repeated_anchors(&self, text: &Text, findings: &mut Findings) {
        let plain = &*text.plain;
        if plain.matches('&').nth(1).is_none() {
            return;
        }
        let mut places = Vec::new();
        self.add_places(&mut places);
        places.push(plain.len()..plain.len());
        places.sort_by_key(|place| place.start);
        let (mut at, mut seen) = (0, FxHashMap::default());
        for place in places {
            for line in plain[at..place.start.max(at)].split_inclusive('\n') {
                for (sign, _) in line.split('#').next().unwrap_or_default().match_indices('&') {
                    let mut name = line[sign + 1..].split(|c: char| !c.is_ascii_alphanumeric() && !"_-".contains(c));
                    let name = name.next().unwrap_or_default();
                    let span = text.span(at + sign..at + sign + 1 + name.len());
                    if let Some(first) = seen.insert(name, span).filter(|_| !name.is_empty()) {
                        findings.repeated(format!("the anchor &{name} is defined twice"), first, span);
                    }
                }
                at += line.len();
            }
            at = at.max(place.end);
        }
    }
}

/// Inside braces and square brackets YAML cuts `atleast(2, a, b)` and `0,01` at the commas. This puts them together
/// again: the first to be read, the second to be refused for what it is.
struct Joiner<'a> {
    plain: &'a str,
    /// The start of the scalar being joined, with its open brackets.
    open: Option<(usize, isize)>,
}

impl<'a> Joiner<'a> {
    fn join(&mut self, last: &mut Scalar<'a>, next: &Scalar, numbers_too: bool) -> bool {
        let balance = |text: &str| text.matches('(').count() as isize - text.matches(')').count() as isize;
        let Some(gap) = self.plain.get(last.place.end..next.place.start) else { return false };
        let gap = gap.trim_start().strip_prefix(',').map(str::trim);
        let Some(quote @ ("" | "\"")) = gap else { return false };
        let open = self
            .open
            .filter(|(start, _)| *start == last.place.start)
            .map_or_else(|| balance(&last.text), |(_, open)| open);
        if open <= 0 && !(numbers_too && is_decimal_comma(self.plain, last.place.end)) {
            return false;
        }
        self.open = Some((last.place.start, open + balance(&next.text)));
        let place = last.place.start..self.plain.floor_char_boundary(next.place.end + quote.len());
        *last = Scalar { text: Cow::Borrowed(&self.plain[place.clone()]), place, offsets: Box::default() };
        true
    }
}

fn drop_repeated_keys(entries: &mut Vec<(Scalar, Node)>, text: &Text, findings: &mut Findings) {
    if entries.len() > 1 {
        let mut seen = FxHashMap::default();
        entries.retain(|(key, _)| {
            let Some(first) = seen.insert(key.text.clone(), key.place.clone()) else { return true };
            let message = format!("{} is given twice", quoted(&key.text));
            findings.repeated(message, text.span(first), text.span(key.place.clone()));
            false
        });
    }
}

/// Replaces `<<` by the entries of its mappings that this one lacks.
fn merge<'a>(entries: &mut Vec<(Scalar<'a>, Node<'a>)>, text: &Text, findings: &mut Findings) {
    let Some(position) = entries.iter().position(|(key, _)| key.text == "<<") else { return };
    let (key, value) = entries.remove(position);
    let mut present: FxHashSet<_> = entries.iter().map(|(key, _)| key.text.clone()).collect();
    let mut merged = Vec::new();
    for source in if let Node::List(sources, _) = value { sources } else { vec![value] } {
        match source {
            Node::Map(more, _) => merged.extend(more.into_iter().filter(|(key, _)| present.insert(key.text.clone()))),
            _ => findings
                .error(text.span(key.place.clone()), "<< needs a mapping to merge, such as *pump, or a list of them"),
        }
    }
    entries.splice(position..position, merged);
}
