//! A tree of elements, and its text.

use std::io;

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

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
        let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
        let declared = writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
        declared.and_then(|()| self.write(&mut writer)).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
    }

    fn write(&self, writer: &mut Writer<Vec<u8>>) -> io::Result<()> {
        let attributes = self.attributes.iter().map(|(name, value)| (*name, value.as_str()));
        let element = writer.create_element(self.tag).with_attributes(attributes);
        if !self.text.is_empty() {
            element.write_text_content(BytesText::new(&self.text))?;
        } else if self.children.is_empty() {
            element.write_empty()?;
        } else {
            element.write_inner_content(|writer| self.children.iter().try_for_each(|child| child.write(writer)))?;
        }
        Ok(())
    }
}

/// XML has no way to write most control characters.
fn one_line(text: &str) -> String {
    let is_gap = |character: char| character.is_control() || matches!(character, ' ' | '\u{fffe}' | '\u{ffff}');
    text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
