//! Open-PSA files to a draft, in two passes: one finds every name, the other reads what is defined under it.

mod alignments;
mod common_cause;
mod consequences;
mod definitions;
mod event_tree;
mod expression;
mod flavours;
mod formula;
mod includes;
mod initiators;
mod instructions;
mod paths;
mod substitutions;
mod symbols;
mod xml;

use indexmap::IndexSet;

use self::flavours::Copies;
pub(super) use self::includes::included_files;
use self::symbols::Symbols;
use self::xml::Element;
use super::vocabulary::attribute::{FREQUENCY, MISSION_TIME, SOURCE, TOPS};
use crate::formats::reader::{Reading, SourceFile};
use crate::model::draft::{Draft, MAX_NESTING};
use crate::model::{Diagnostic, Dialect, Entry, Name, Span};

/// How many elements may be read a second time, as branches, links, rules and cardinalities are written out.
const MAX_EXPANSION: usize = 1_000_000;
const ATTRIBUTES: &str = "attributes";

/// Adds the files, which make one model, to the draft.
/// Returns false, having added nothing, if one of them is not well-formed.
pub(super) fn read(files: &[SourceFile], reading: &mut Reading) -> bool {
    let (diagnostics, mut documents) = (&mut reading.findings.list, Vec::new());
    for SourceFile { index, source, .. } in files {
        match xml::parse(*index, source) {
            Ok(document) => documents.push((*index, document)),
            Err(error) => diagnostics.push(error),
        }
    }
    // The names of a file that cannot be read would be missed in all the others.
    if documents.len() < files.len() {
        return false;
    }
    let nodes: usize = documents.iter().map(|(_, document)| document.descendants().len()).sum();
    let mut reader = Reader {
        draft: &mut reading.draft,
        dialect: reading.dialect,
        diagnostics: IndexSet::new(),
        symbols: Symbols::default(),
        copies: Copies::default(),
        tested: Vec::new(),
        allowance: nodes + MAX_EXPANSION,
    };
    let mut found = definitions::Found::default();
    for (file, document) in &documents {
        reader.declare_file(Element::root(*file, document), &mut found);
    }
    reader.define(&found);
    let library = reader.library(&found);
    reader.event_trees(&found, &library);
    reader.substitutions(&found);
    reader.alignments(&found, &library);
    reading.sealed = reader.copies.first_setting.map(|span| (span, reader.draft.definition_count()));
    diagnostics.extend(reader.diagnostics);
    true
}

struct Reader<'a> {
    draft: &'a mut Draft,
    /// A set, since what is written out twice is also found wrong twice.
    diagnostics: IndexSet<Diagnostic>,
    symbols: Symbols<'a>,
    dialect: Dialect,
    copies: Copies,
    /// The tests of functional and initiating events, whose names are checked once all are known.
    tested: Vec<Element<'a>>,
    /// The elements that may still be read.
    allowance: usize,
}

impl<'a> Reader<'a> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.insert(diagnostic);
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(span, message));
    }

    fn check_form(&mut self, element: Element) {
        element.check_form(&mut |diagnostic| self.report(diagnostic));
    }

    /// Whether an element at this depth may be read; if not, that has been reported.
    fn descend(&mut self, element: Element, depth: usize) -> Option<()> {
        if depth >= MAX_NESTING {
            self.error(element.span(), format!("this is nested deeper than the limit of {MAX_NESTING} levels"));
            return None;
        }
        self.allowance = self.allowance.checked_sub(1)?;
        if self.allowance == 0 {
            let message =
                format!("written out in full, the model grows by more than the limit of {MAX_EXPANSION} elements");
            self.error(element.span(), message);
        }
        Some(())
    }

    fn refuse(&mut self, element: Element, expected: &str) {
        let tag = element.tag();
        let reason = match tag {
            "define-extern-library" | "define-extern-function" | "extern-function" => {
                "no library is ever loaded; remove its definitions, and write each call with the format's own operations"
            }
            _ if element.is_include() => {
                "an include stands among public definitions; move this one, or the whole definition, there"
            }
            _ if tag.contains(':') => "it belongs to another namespace; remove it",
            _ => &format!("expected {expected}"),
        };
        self.report(Diagnostic::error(element.span(), format!("<{tag}> is not supported here")).hint(reason));
    }

    fn required(&mut self, element: Element<'a>, attribute: &str) -> Option<&'a str> {
        let value = element.attribute(attribute).filter(|value| !value.is_empty());
        if value.is_none() {
            self.error(element.span(), format!("<{}> needs the attribute \"{attribute}\"", element.tag()));
        }
        value
    }

    /// An attribute as read by `parse`, which returns None for what is not `expected`.
    fn parsed<T>(
        &mut self,
        element: Element<'a>,
        attribute: &str,
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let text = self.required(element, attribute)?;
        let value = parse(text);
        if value.is_none() {
            let error = Diagnostic::error(element.attribute_span(attribute), format!("\"{text}\" is not {expected}"));
            let decimal_comma = parse(&text.replace(',', ".")).is_some();
            self.report(if decimal_comma { error.hint("write a decimal point in place of the comma") } else { error });
        }
        value
    }

    fn whole_number(&mut self, element: Element<'a>, attribute: &str) -> Option<usize> {
        self.parsed(element, attribute, "a whole number", |text| text.parse().ok())
    }

    /// Of an element with a `value`, or of `<true/>` or `<false/>`.
    fn truth(&mut self, element: Element<'a>) -> Option<bool> {
        if let Ok(truth) = element.tag().parse() {
            return Some(truth);
        }
        self.parsed(element, "value", "true or false", |text| match text {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        })
    }

    /// The one `what` that an element holds, if any.
    fn optional_child(&mut self, element: Element<'a>, what: &str) -> Option<Element<'a>> {
        let mut content = element.content();
        let first = content.next();
        if let Some(second) = content.next() {
            let message = format!("<{}> holds one {what}, so <{}> is one too many", element.tag(), second.tag());
            self.error(second.span(), message);
        }
        first
    }

    fn only_child(&mut self, element: Element<'a>, what: &str) -> Option<Element<'a>> {
        let child = self.optional_child(element, what);
        if child.is_none() {
            self.error(element.span(), format!("<{}> holds no {what}", element.tag()));
        }
        child
    }

    /// Checks the annotations of what has no entry of its own in the model. `labels` says what is lost with it.
    fn unkept_entry(&mut self, element: Element<'a>, labels: &'static str) {
        let Entry { label, source, .. } = self.entry(element, Name::default());
        self.draft.remarks.unkept.extend(label.map(|_| labels).into_iter().chain(source.map(|_| ATTRIBUTES)));
    }

    /// Attributes other than the source are remarks, and are not kept.
    fn entry(&mut self, element: Element<'a>, name: Name) -> Entry {
        let mut entry = Entry { name, span: element.attribute_span("name"), ..Entry::default() };
        for child in element.children() {
            if child.tag() == "label" {
                self.check_form(child);
                entry.label = Some(child.text()).filter(|text| !text.is_empty()).map(Into::into);
            } else if child.tag() == "attributes" {
                for attribute in child.children() {
                    if attribute.tag() != "attribute" {
                        self.refuse(attribute, "<attribute>");
                        continue;
                    }
                    self.check_form(attribute);
                    match attribute.attribute("name") {
                        Some(SOURCE) => entry.source = attribute.attribute("value").map(Into::into),
                        Some(TOPS | MISSION_TIME | FREQUENCY) => {}
                        _ => _ = self.draft.remarks.unkept.insert(ATTRIBUTES),
                    }
                }
            }
        }
        entry
    }
}
