//! A tree of elements, and its text.

use quick_xml::escape::escape;

use crate::formats::open_psa::vocabulary::attribute;
use crate::model::{Entry, plain_number};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Xml {
    tag: &'static str,
    attributes: Vec<(&'static str, String)>,
    text: String,
    children: Vec<Xml>,
}

impl Xml {
    pub fn new(tag: &'static str, children: impl IntoIterator<Item = Self>) -> Self {
        Self { tag, attributes: Vec::new(), text: String::new(), children: children.into_iter().collect() }
    }

    pub fn named(tag: &'static str, name: &str) -> Self {
        Self::new(tag, []).set("name", name)
    }

    pub fn float(value: f64) -> Self {
        Self::new("float", []).set("value", plain_number(value))
    }

    pub fn constant(value: bool) -> Self {
        Self::new("constant", []).set("value", value)
    }

    pub fn label(text: &str) -> Option<Self> {
        Some(Self { text: one_line(text), ..Self::new("label", []) }).filter(|label| !label.text.is_empty())
    }

    pub fn annotations<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Option<Self> {
        let given = pairs.into_iter().filter(|(_, value)| !one_line(value).is_empty());
        let all =
            Self::new("attributes", given.map(|(name, value)| Self::named("attribute", name).set("value", value)));
        Some(all).filter(|all| !all.children.is_empty())
    }

    /// A definition with its label and source. What had to be renamed and has no label is labelled with its name.
    pub fn definition(tag: &'static str, name: &str, entry: &Entry) -> Self {
        let label = entry.label.as_deref().or(Some(&*entry.name).filter(|own| *own != name));
        let source = entry.source.as_deref().map(|source| (attribute::SOURCE, source));
        Self::named(tag, name).with(label.and_then(Self::label)).with(Self::annotations(source))
    }

    pub fn set(mut self, attribute: &'static str, value: impl ToString) -> Self {
        self.attributes.push((attribute, one_line(&value.to_string())));
        self
    }

    pub fn with(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    pub fn document(&self) -> String {
        let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        self.print(0, &mut text);
        text
    }

    fn print(&self, depth: usize, text: &mut String) {
        let (indent, tag) = ("  ".repeat(depth), self.tag);
        text.extend([&indent, "<", tag]);
        for (name, value) in &self.attributes {
            text.extend([" ", name, "=\"", &escape(value), "\""]);
        }
        if !self.text.is_empty() {
            text.extend([">", &escape(&self.text), "</", tag, ">\n"]);
        } else if self.children.is_empty() {
            text.push_str("/>\n");
        } else {
            text.push_str(">\n");
            self.children.iter().for_each(|child| child.print(depth + 1, text));
            text.extend([&indent, "</", tag, ">\n"]);
        }
    }
}

/// XML has no way to write most control characters.
fn one_line(text: &str) -> String {
    let is_gap = |character: char| character.is_control() || matches!(character, ' ' | '\u{fffe}' | '\u{ffff}');
    text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
