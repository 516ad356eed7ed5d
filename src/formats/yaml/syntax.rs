//! YAML text to a tree of raw scalars with their places. The only module that knows `serde_yaml`.
//!
//! That crate gives values no position, and turns `1e3` into a number unless it is asked for a string. So the text is
//! read twice: first to learn which values are scalars, then asking for each as a string. The strings are borrowed
//! from the text, and their addresses give the positions.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Visitor};

use super::text::Text;
use super::tree::{Node, Scalar};
use crate::model::Diagnostic;

/// Lists and mappings inside each other. `serde_yaml` itself stops at 128.
pub const MAX_DEPTH: usize = 120;
/// Keys and values, with aliases written out.
const MAX_NODES: usize = 4_000_000;
/// How many times its own size aliases may make a large file.
const MAX_EXPANSION: usize = 32;

pub fn parse<'a>(text: &'a Text) -> Result<Node<'a>, Diagnostic> {
    let plain = &*text.plain;
    screen(text)?;
    let mut survey =
        Survey { shapes: Vec::new(), depth: 0, room: (4 << 20) + MAX_EXPANSION * plain.len(), refusal: None };
    if let Err(error) = (&mut survey).deserialize(serde_yaml::Deserializer::from_str(plain)) {
        return Err(explain(&error, survey.refusal, text));
    }
    let mut builder = Builder { plain, shapes: survey.shapes.into_iter(), cursor: 0 };
    (&mut builder).deserialize(serde_yaml::Deserializer::from_str(plain)).map_err(|error| explain(&error, None, text))
}

/// Refuses what would cost the parser much time or memory before it could be stopped.
fn screen(text: &Text) -> Result<(), Diagnostic> {
    let (mut depth, mut separators) = (0_usize, 0);
    for (at, character) in text.plain.char_indices() {
        match character {
            '[' | '{' => depth += 1,
            ']' | '}' => depth = depth.saturating_sub(1),
            ',' | '\n' => separators += 1,
            _ => {}
        }
        let fault = match character {
            // Generous, since brackets in comments and labels are counted too.
            _ if depth > 10 * MAX_DEPTH => too_deep(),
            _ if separators > MAX_NODES => too_many(),
            '\t' | '\n' | '\r' => continue,
            _ if character.is_control() => {
                format!("the control character U+{:04X} is not allowed", u32::from(character))
            }
            _ => continue,
        };
        return Err(Diagnostic::error(text.span(at..at + character.len_utf8()), fault));
    }
    Ok(())
}

fn too_deep() -> String {
    format!("lists and mappings nest deeper than the limit of {MAX_DEPTH}")
}

fn too_many() -> String {
    format!("the file has more keys and values than the limit of {} million", MAX_NODES / 1_000_000)
}

fn too_expanded() -> String {
    format!("aliases expand this file past the limit of {MAX_EXPANSION} times its size")
}

/// Puts the parser's complaint in the user's terms.
fn explain(error: &serde_yaml::Error, refusal: Option<String>, text: &Text) -> Diagnostic {
    let (plain, said) = (&*text.plain, error.to_string());
    let second_document = || plain.trim_end().rfind("\n---").map_or(0, |at| at + 1);
    let at = plain.floor_char_boundary(error.location().map_or_else(second_document, |location| location.index()));
    // An error at the very end is shown on the last line that has text.
    let at = at.min(plain.trim_end().len());
    let (before, after) = (plain[..at].rsplit('\n').next().unwrap_or(""), plain[at..].split('\n').next().unwrap_or(""));
    let line = &plain[at - before.len()..at + after.len()];
    let fail =
        |message: &str| Diagnostic::error(text.span(at..at + after.chars().next().map_or(0, char::len_utf8)), message);
    let problem = said.split(" at line ").next().unwrap_or_default();
    let opened =
        said.split_once(", while ").and_then(|(_, context)| context.split(" at line ").nth(1)?.split(' ').next());
    let opened = opened.map_or(String::new(), |line| format!(" on line {line}"));

    if let Some(refusal) = refusal {
        fail(&refusal)
    } else if said.contains("repetition limit") {
        fail(&too_expanded())
    } else if said.contains("more than one document") {
        fail("a file holds one model, but this starts a second YAML document").hint("remove the --- line")
    } else if line[..line.len() - line.trim_start().len()].contains('\t') || said.contains("a tab character") {
        fail("this line is indented with a tab, which YAML does not allow").hint("indent with spaces")
    } else if line.starts_with("```") {
        fail("this is a Markdown fence, not part of the model").hint("remove the ``` lines")
    } else if said.contains("cannot start any token") {
        fail("a value cannot start with this character").hint("put the value in quotes")
    } else if said.contains("unknown anchor") {
        fail("no anchor of this name is defined above").hint("*name repeats what was marked &name earlier in the file")
    } else if before.trim_end().ends_with('"') && !after.is_empty() {
        let hint = "put logic that has quoted names in single quotes as a whole: '\"main valve\" or pump'";
        fail("YAML ends the value at this closing quote").hint(hint)
    } else if said.contains("quoted scalar") && !said.contains("escape") {
        fail(&format!("the quote opened{opened} is never closed"))
    } else if said.contains("expected ',' or") {
        let bracket = if said.contains("']'") { ']' } else { '}' };
        let hint = format!("check the bracket opened{opened}; inside it, put text that holds , : [ ] {{ }} in quotes");
        fail(&format!("expected a comma or a closing {bracket}")).hint(hint)
    } else if said.contains("mapping values are not allowed") {
        let hint = "check the indentation, and that the line above has its colon and a space; put text that holds \": \" in quotes";
        fail("a key cannot start here").hint(hint)
    } else if said.contains("expected ':'") {
        fail(&format!("the key{opened} has no colon and space after it"))
    } else if said.contains("did not find expected key") || said.contains("expected '-' indicator") {
        fail("this does not line up with the entries above").hint("entries of one section must be indented alike")
    } else {
        fail(&format!("this is not valid YAML: {problem}"))
    }
}

#[derive(Clone, Copy)]
enum Shape {
    Scalar,
    List,
    Map,
    /// Of a list or a mapping.
    End,
}

/// The first reading, which also enforces the limits.
struct Survey {
    shapes: Vec<Shape>,
    depth: usize,
    /// Bytes left for the tree.
    room: usize,
    refusal: Option<String>,
}

impl Survey {
    fn note<E: de::Error>(&mut self, shape: Shape, bytes: usize) -> Result<(), E> {
        self.shapes.push(shape);
        self.room = self.room.saturating_sub(8 + bytes);
        match shape {
            Shape::List | Shape::Map => self.depth += 1,
            Shape::End => self.depth -= 1,
            Shape::Scalar => {}
        }
        match () {
            () if self.depth > MAX_DEPTH => self.refuse(too_deep()),
            () if self.room == 0 => self.refuse(too_expanded()),
            () if self.shapes.len() > MAX_NODES => self.refuse(too_many()),
            () => Ok(()),
        }
    }

    fn refuse<E: de::Error>(&mut self, reason: String) -> Result<(), E> {
        self.refusal = Some(reason);
        Err(E::custom("refused"))
    }
}

impl<'de> DeserializeSeed<'de> for &mut Survey {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($method:ident($($kind:ty)?)),*) => {$(
        fn $method<E: de::Error>(self $(, _: $kind)?) -> Result<(), E> {
            self.note(Shape::Scalar, 0)
        }
    )*};
}

impl<'de> Visitor<'de> for &mut Survey {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    visit_scalars!(visit_unit(), visit_none(), visit_bool(bool), visit_f64(f64));
    visit_scalars!(visit_u64(u64), visit_i64(i64), visit_u128(u128), visit_i128(i128));

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.note(Shape::Scalar, text.len())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.note(Shape::List, 0)?;
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.note(Shape::End, 0)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        self.note(Shape::Map, 0)?;
        while entries.next_key_seed(&mut *self)?.is_some() {
            if !matches!(self.shapes.last(), Some(Shape::Scalar)) {
                return self.refuse("a key in here is a list or a mapping, where a name belongs".into());
            }
            entries.next_value_seed(&mut *self)?;
        }
        self.note(Shape::End, 0)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, _: A) -> Result<(), A::Error> {
        self.refuse("YAML reads ! as the start of a tag, and models have none; to negate, write not".into())
    }
}

/// The second reading.
struct Builder<'a> {
    plain: &'a str,
    shapes: std::vec::IntoIter<Shape>,
    /// The end of the last scalar.
    cursor: usize,
}

impl Builder<'_> {
    /// Finds each byte of a folded or escaped scalar in the text, as nearly as can be.
    fn trace(&mut self, value: &str) -> Vec<u32> {
        const REACH: usize = 1000;
        let ahead = |from: usize| &self.plain[from..self.plain.floor_char_boundary(from + REACH)];
        let first_word = value.split_whitespace().next().unwrap_or_default();
        let mut at = self.cursor + ahead(self.cursor).find(first_word).unwrap_or(0);
        let mut offsets = Vec::with_capacity(value.len() + 1);
        for character in value.chars() {
            let skipped = ahead(at).len()
                - ahead(at)
                    .trim_start_matches(|c: char| c != character && (c.is_whitespace() || "\\'".contains(c)))
                    .len();
            let found = self.plain[at + skipped..].starts_with(character) && !character.is_whitespace();
            at += if found { skipped } else { 0 };
            offsets.extend((0..character.len_utf8()).map(|_| at as u32));
            at += if found { character.len_utf8() } else { 0 };
        }
        offsets.push(at as u32);
        self.cursor = at;
        offsets
    }
}

impl<'de> DeserializeSeed<'de> for &mut Builder<'de> {
    type Value = Node<'de>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node<'de>, D::Error> {
        match self.shapes.next() {
            Some(Shape::List) => deserializer.deserialize_seq(self),
            Some(Shape::Map) => deserializer.deserialize_map(self),
            _ => deserializer.deserialize_str(self),
        }
    }
}

impl<'de> Visitor<'de> for &mut Builder<'de> {
    type Value = Node<'de>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the value of the first reading")
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Node<'de>, E> {
        let start = text.as_ptr().addr() - self.plain.as_ptr().addr();
        self.cursor = start + text.len();
        Ok(Node::Scalar(Scalar { text: Cow::Borrowed(text), place: start..self.cursor, offsets: Box::default() }))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node<'de>, E> {
        let offsets = self.trace(text);
        let place = offsets[0] as usize..self.cursor;
        Ok(Node::Scalar(Scalar { text: Cow::Owned(text.into()), place, offsets: offsets.into() }))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node<'de>, A::Error> {
        let (at, mut items) = (self.cursor, Vec::new());
        while let Some(item) = access.next_element_seed(&mut *self)? {
            items.push(item);
        }
        self.shapes.next();
        Ok(Node::List(items, at))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node<'de>, A::Error> {
        let (at, mut entries) = (self.cursor, Vec::new());
        while let Some(Node::Scalar(key)) = access.next_key_seed(&mut *self)? {
            entries.push((key, access.next_value_seed(&mut *self)?));
        }
        self.shapes.next();
        entries.shrink_to_fit();
        Ok(Node::Map(entries, at))
    }
}

/// The document as any other YAML reader, such as an editor's, takes it.
#[cfg(test)]
pub fn as_json(text: &str) -> serde_json::Value {
    serde_json::to_value(serde_yaml::from_str::<serde_yaml::Value>(text).unwrap()).unwrap()
}
