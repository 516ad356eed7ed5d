//! Well-formed XML, and the attributes that each element of the format may carry.

use roxmltree::{Attribute, Document, Error, Node, ParsingOptions};

use crate::model::{Diagnostic, Source, Span, nearest};

/// Elements, comments and runs of text in one file.
const MAX_NODES: u32 = 5_000_000;
const XINCLUDE: &str = "http://www.w3.org/2001/XInclude";

#[derive(Clone, Copy, PartialEq)]
pub struct Element<'a> {
    node: Node<'a, 'a>,
    file: u32,
}

pub fn parse(file: u32, source: &Source) -> Result<Document<'_>, Diagnostic> {
    let text = &*source.text;
    let at = |start: usize, length: usize| Span { file, start: start as u32, end: (start + length) as u32 };
    // Declarations can name other files, expand without end, or change attributes unseen.
    if let Some(doctype) = text.find("<!DOCTYPE") {
        for declaration in ["<!ENTITY", "<!ATTLIST"] {
            if let Some(offset) = text[doctype..].find(declaration) {
                let message = format!("{declaration}> declarations are not supported, and no entity is ever loaded");
                let error = Diagnostic::error(at(doctype + offset, declaration.len()), message);
                return Err(error.hint("remove the declaration; write its text out where it is used, or name its file in <include file=\"…\"/>"));
            }
        }
    }
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MAX_NODES, entity_resolver: None };
    Document::parse_with_options(text, options).map_err(|error| {
        let position = error.pos();
        let offset = match error {
            Error::UnclosedRootNode | Error::UnexpectedEndOfStream => text.trim_end().len(),
            _ => {
                let line: usize = text.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
                line + text[line..].chars().take(position.col as usize - 1).map(char::len_utf8).sum::<usize>()
            }
        };
        let cause = match &error {
            Error::NodesLimitReached => format!("the file has more than the limit of {MAX_NODES} XML nodes"),
            Error::UnclosedRootNode | Error::UnexpectedEndOfStream => "the XML ends before its root is closed".into(),
            Error::UnexpectedCloseTag(open, found, _) => format!("expected </{open}>, found </{found}>"),
            Error::MalformedEntityReference(_) => "a bare & in XML must be written &amp;".into(),
            _ => format!("not well-formed XML: {}", error.to_string().replace(&format!(" at {position}"), "")),
        };
        Diagnostic::error(at(offset, text[offset..].chars().next().map_or(0, char::len_utf8)), cause)
    })
}

/// The attributes of an element, and whether it may hold elements.
fn form(tag: &str) -> (&'static [&'static str], bool) {
    match tag {
        "gate"
        | "basic-event"
        | "house-event"
        | "sequence"
        | "branch"
        | "rule"
        | "event-tree"
        | "initiating-event"
        | "initiating-event-group"
        | "consequence"
        | "consequence-group" => (&["name"], false),
        "include" => (&["file", "href", "xpointer", "parse"], false),
        "define-alignment" | "define-consequence" | "define-consequence-group" => (&["name"], true),
        "define-phase" => (&["name", "time-fraction"], true),
        "define-substitution" => (&["name", "type"], true),
        "float" | "int" | "bool" | "constant" => (&["value"], false),
        "define-gate" | "define-basic-event" | "define-house-event" | "define-component" | "define-fault-tree" => {
            (&["name", "role"], true)
        }
        "event" => (&["name", "type"], false),
        "label" | "pi" | "true" | "false" => (&[], false),
        "atleast" => (&["min"], true),
        "cardinality" => (&["min", "max"], true),
        "define-parameter" => (&["name", "role", "unit"], true),
        "parameter" => (&["name", "unit"], false),
        "system-mission-time" | "mission-time" => (&["unit"], false),
        "define-CCF-group" => (&["name", "role", "model"], true),
        "factor" => (&["level"], true),
        "define-initiating-event" | "define-initiating-event-group" => (&["name", "event-tree"], true),
        "frequency" => (&["value", "unit"], true),
        "define-event-tree" | "define-functional-event" | "define-sequence" | "define-branch" | "define-rule" => {
            (&["name"], true)
        }
        "fork" => (&["functional-event"], true),
        "path" => (&["state"], true),
        "set-house-event" | "set-gate" | "set-basic-event" | "set-parameter" => (&["name", "direction"], true),
        "test-initiating-event" => (&["name"], false),
        "test-functional-event" => (&["name", "state"], false),
        "attribute" => (&["name", "value", "type"], false),
        _ => (&[], true),
    }
}

impl<'a> Element<'a> {
    pub fn root(file: u32, document: &'a Document<'a>) -> Self {
        Self { node: document.root_element(), file }
    }

    /// An element of another namespace than the root's keeps its prefix, so that it is never taken for one of ours.
    pub fn tag(self) -> &'a str {
        let (name, document) = (self.node.tag_name(), self.node.document());
        match name.namespace() {
            None | Some(XINCLUDE) => name.name(),
            own if own == document.root_element().tag_name().namespace() => name.name(),
            _ if let Span { start, end, .. } = self.span()
                && let written = &document.input_text()[start as usize..end as usize]
                && written.contains(':') =>
            {
                written
            }
            _ => "foreign:element",
        }
    }

    /// The format's own, or XInclude's.
    pub fn is_include(self) -> bool {
        self.tag() == "include"
    }

    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.node.descendants().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    /// One in a namespace belongs to another tool.
    fn own_attribute(self, name: &str) -> Option<Attribute<'a, 'a>> {
        self.node.attributes().find(|attribute| attribute.namespace().is_none() && attribute.name() == name)
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        self.own_attribute(name).map(|attribute| attribute.value().trim())
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    /// The children of a definition, without its annotations.
    pub fn content(self) -> impl Iterator<Item = Self> {
        self.children().filter(|child| !matches!(child.tag(), "label" | "attributes"))
    }

    pub fn child(self, tag: &str) -> Option<Self> {
        self.children().find(|child| child.tag() == tag)
    }

    /// The `attribute` elements of this name in a definition's `attributes`.
    pub fn annotations(self, name: &str) -> impl Iterator<Item = Self> {
        let all = self.child("attributes").into_iter().flat_map(Self::children);
        all.filter(move |attribute| attribute.attribute("name") == Some(name))
    }

    /// With each run of white space as one space.
    pub fn text(self) -> String {
        let texts = self.node.children().filter(Node::is_text).filter_map(|node| node.text());
        texts.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    /// The name in the start tag.
    pub fn span(self) -> Span {
        let start = self.node.range().start + 1;
        let rest = &self.node.document().input_text()[start..];
        let length = rest.find(|next: char| next.is_ascii_whitespace() || next == '/' || next == '>').unwrap_or(0);
        self.span_of(start..start + length)
    }

    /// The attribute's value, or the tag if it has none.
    pub fn attribute_span(self, name: &str) -> Span {
        self.own_attribute(name).map_or_else(|| self.span(), |attribute| self.span_of(attribute.range_value()))
    }

    fn span_of(self, range: std::ops::Range<usize>) -> Span {
        Span { file: self.file, start: range.start as u32, end: range.end as u32 }
    }

    /// What reading this element would otherwise pass over: unknown attributes, stray text, children of a leaf.
    pub fn check_form(self, report: &mut impl FnMut(Diagnostic)) {
        let tag = self.tag();
        let (allowed, holds_elements) = form(tag);
        let is_root = matches!(tag, "opsa-mef" | "open-psa");
        for attribute in self.node.attributes().filter(|attribute| attribute.namespace().is_none() && !is_root) {
            if !allowed.contains(&attribute.name()) {
                let message = format!("<{tag}> has no attribute \"{}\"", attribute.name());
                let error = Diagnostic::error(self.span_of(attribute.range_qname()), message);
                report(match nearest(attribute.name(), allowed.iter().copied()) {
                    Some(meant) => error.hint(format!("did you mean \"{meant}\"?")),
                    None => error,
                });
            }
        }
        for node in self.node.children() {
            if node.is_element() && !holds_elements {
                let child = Self { node, ..self };
                report(Diagnostic::error(child.span(), format!("<{}> cannot stand inside <{tag}>", child.tag())));
            } else if node.is_text() && !node.text().unwrap_or_default().trim_ascii().is_empty() {
                let written = &node.document().input_text()[node.range()];
                let start = node.range().end - written.trim_start().len();
                if !matches!(tag, "label" | "frequency") && !written.trim().is_empty() {
                    let span = self.span_of(start..start + written.trim().len());
                    report(Diagnostic::error(span, format!("text cannot stand inside <{tag}>")));
                }
            }
        }
    }
}
