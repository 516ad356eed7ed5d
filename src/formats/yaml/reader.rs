//! Reads the values that every section is made of: mappings with known keys, names, numbers and logic.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::links::{self, Link};
use super::logic::{self, Notation};
use super::text::Text;
use super::tree::{Node, Scalar};
use super::{key_hints, logic_hints};
use crate::formats::vocabulary::{Record, TIME_UNITS};
use crate::model::draft::{Expr, Expression, Formula, GateKind, Reference};
use crate::model::expression::{Context, DECIMAL_COMMA, is_decimal_comma};
use crate::model::{Diagnostic, Entry, Findings, Span, TimeUnit, quoted};

/// Names from all of the model's files, which decide how some values are read.
#[derive(Default)]
pub struct Known<'a> {
    pub items: FxHashSet<&'a str>,
    pub components: FxHashSet<&'a str>,
    pub parts_lists: FxHashSet<&'a str>,
    pub life_data: FxHashSet<&'a str>,
    pub parameters: FxHashSet<&'a str>,
}

pub struct Reader<'a, 's> {
    pub text: &'a Text<'a>,
    pub known: &'a Known<'a>,
    pub findings: &'a mut Findings<'s>,
    /// What the draft's field of this name is to be, from the expressions so far.
    pub has_units_of_time: bool,
}

/// A key with its value. Aliases put the value's own place elsewhere.
#[derive(Clone, Copy)]
pub struct Field<'n> {
    pub key: &'n str,
    pub span: Span,
    pub node: &'n Node<'n>,
}

impl Field<'_> {
    /// The value as a name for what it says.
    pub fn one_line(self) -> Arc<str> {
        let text = if let Node::Scalar(scalar) = self.node { &*scalar.text } else { "" };
        text.split_whitespace().collect::<Vec<_>>().join(" ").into()
    }
}

/// The known keys of one mapping.
pub struct Fields<'n> {
    pub list: Vec<Field<'n>>,
    /// Whether something in it was not understood, so that what seems missing may not be.
    pub flawed: bool,
    pub span: Span,
}

impl<'n> Fields<'n> {
    pub fn get(&self, key: &str) -> Option<Field<'n>> {
        self.list.iter().find(|field| field.key == key).copied()
    }
}

impl Reader<'_, '_> {
    pub fn span(&self, node: &Node) -> Span {
        self.text.span(node.place())
    }

    fn wrong_form(&mut self, field: Field, wanted: &str) {
        let (key, found) = (
            quoted(field.key),
            match field.node {
                node if node.is_blank() => {
                    return self
                        .findings
                        .error(field.span, format!("{} has no value; it needs {wanted}", quoted(field.key)));
                }
                Node::Scalar(scalar) => quoted(&scalar.text),
                Node::List(..) => "a list".into(),
                Node::Map(..) => "a mapping".into(),
            },
        );
        let mut error = Diagnostic::error(self.span(field.node), format!("{key} needs {wanted}, not {found}"));
        if matches!(field.node, Node::Scalar(scalar) if scalar.text.contains(':')) {
            error = error.hint("put a space after each colon");
        }
        error.hints.extend(key_hints::wrong_form(field.key, field.node));
        self.findings.push(error);
    }

    pub fn fields<'n>(&mut self, field: Field<'n>, record: &Record) -> Fields<'n> {
        let mut fields = Fields { list: Vec::new(), flawed: false, span: field.span };
        if !matches!(field.node, Node::Map(..)) && !field.node.is_null() {
            self.wrong_form(
                field,
                &format!("keys such as {}", record.required.first().unwrap_or(&record.keys[0].name)),
            );
            return Fields { flawed: true, ..fields };
        }
        for (key, node) in field.node.entries() {
            let span = self.text.span(key.place.clone());
            let name = match record.all_keys().find(|known| known.name == key.text) {
                Some(known) => Some(known.name),
                // Going on as if the likely key had been written spares the errors that its absence would cause.
                None => self
                    .unknown_key(key, node, record)
                    .filter(|near| field.node.get(near).is_none() && fields.get(near).is_none()),
            };
            fields.flawed |= name != Some(&key.text);
            fields.list.extend(name.map(|key| Field { key, span, node }));
        }
        for key in record.required.iter().filter(|key| !fields.flawed && fields.get(key).is_none()) {
            self.findings.error(field.span, format!("{} needs the key {key}", record.noun));
        }
        fields
    }

    /// Returns the key that was likely meant, if the value would stay as it is.
    fn unknown_key(&mut self, key: &Scalar, value: &Node, record: &Record) -> Option<&'static str> {
        let advice = key_hints::unknown_key(key, value, record, &self.text.plain);
        let message = format!("{} has no key {}", record.noun, quoted(&key.text));
        self.findings.error_with(self.text.span(key.place.clone()), message, advice.hint);
        advice.meant
    }

    /// An entry under a name of the user's, with its label and source.
    pub fn entry<'n>(&mut self, field: Field<'n>, record: &Record) -> (Entry, Fields<'n>) {
        let fields = self.fields(field, record);
        let (label, source) = (self.optional_text(&fields, "label"), self.optional_text(&fields, "source"));
        (Entry { name: field.key.into(), label, source, span: field.span }, fields)
    }

    /// The same, where anything but a mapping is short for the value of `key`.
    pub fn entry_or_short<'n>(&mut self, field: Field<'n>, record: &Record, key: &'static str) -> (Entry, Fields<'n>) {
        if matches!(field.node, Node::Map(..)) {
            return self.entry(field, record);
        }
        let entry = Entry { name: field.key.into(), span: field.span, ..Entry::default() };
        (entry, Fields { list: vec![Field { key, ..field }], flawed: false, span: field.span })
    }

    /// The one of several rival keys that is given.
    pub fn one_of<'n>(&mut self, fields: &Fields<'n>, keys: &[&str]) -> Option<Field<'n>> {
        let mut given = fields.list.iter().filter(|field| keys.contains(&field.key));
        let first = given.next()?;
        for rival in given.filter(|_| !fields.flawed) {
            self.findings.error_with(
                rival.span,
                format!("{} contradicts {}", rival.key, first.key),
                "give only one of them",
            );
        }
        Some(*first)
    }

    pub fn exactly_one_of<'n>(&mut self, fields: &Fields<'n>, keys: &[&str], record: &Record) -> Option<Field<'n>> {
        let field = self.one_of(fields, keys);
        if field.is_none() && !fields.flawed {
            self.findings.error(fields.span, format!("{} needs {}", record.noun, keys.join(" or ")));
        }
        field
    }

    /// The entries of a mapping whose keys are the user's names.
    pub fn named<'n, T>(
        &mut self,
        field: Option<Field<'n>>,
        mut read: impl FnMut(&mut Self, Field<'n>) -> T,
    ) -> Vec<T> {
        let Some(field) = field.filter(|field| !field.node.is_null()) else { return Vec::new() };
        if !matches!(field.node, Node::Map(..)) {
            self.wrong_form(field, "entries of the form name: ...");
        }
        let entries = field.node.entries().iter().filter_map(|(key, node)| {
            let span = self.text.span(key.place.clone());
            if key.text.trim().is_empty() || key.text.contains(char::is_control) {
                self.findings.error(span, "a name cannot be empty or hold a control character");
            } else if key.text.contains(':') && !key.has_colon(&self.text.plain) {
                self.findings.error_with(
                    span,
                    format!("{} has no value", quoted(&key.text)),
                    "put a space after the colon",
                );
                return None;
            }
            Some(read(self, Field { key: &key.text, span, node }))
        });
        entries.collect()
    }

    /// As [`Self::named`], where there must be an entry.
    pub fn some_named<'n, T>(
        &mut self,
        field: Option<Field<'n>>,
        read: impl FnMut(&mut Self, Field<'n>) -> T,
    ) -> Vec<T> {
        if let Some(field) = field
            .filter(|field| field.node.is_null() || matches!(field.node, Node::Map(entries, _) if entries.is_empty()))
        {
            self.findings.error(field.span, format!("{} is empty", field.key));
        }
        self.named(field, read)
    }

    /// The items of a list; anything else is a list of one.
    pub fn items<'n>(&self, field: Option<Field<'n>>) -> Vec<Field<'n>> {
        match field {
            Some(field @ Field { node: Node::List(items, _), .. }) => {
                items.iter().map(|node| Field { node, span: self.span(node), ..field }).collect()
            }
            _ => field.into_iter().filter(|field| !field.node.is_blank()).collect(),
        }
    }

    pub fn scalar<'n>(&mut self, field: Field<'n>, wanted: &str) -> Option<&'n Scalar<'n>> {
        match field.node {
            Node::Scalar(scalar) if !field.node.is_blank() => return Some(scalar),
            _ => self.wrong_form(field, wanted),
        }
        None
    }

    pub fn optional_text(&mut self, fields: &Fields, key: &str) -> Option<Arc<str>> {
        let field = fields.get(key).filter(|field| !field.node.is_blank())?;
        Some(self.scalar(field, "text")?.text.trim_end().into())
    }

    pub fn reference(&mut self, field: Field) -> Option<Reference> {
        let name = self.scalar(field, "a name")?.text.as_ref().into();
        Some(Reference { name, span: self.span(field.node) })
    }

    pub fn references(&mut self, field: Option<Field>) -> Vec<Reference> {
        self.items(field).into_iter().filter_map(|item| self.reference(item)).collect()
    }

    /// The meaning of one of several words, in any letter case.
    pub fn word<T: Copy>(&mut self, field: Field, words: &[(&str, T)]) -> Option<T> {
        let text = if let Node::Scalar(scalar) = field.node {
            scalar.text.trim().replace([' ', '-'], "_")
        } else {
            String::new()
        };
        let meaning = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(&text)).map(|(_, meaning)| *meaning);
        if meaning.is_none() {
            self.wrong_form(field, &words.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(" or "));
        }
        meaning
    }

    pub fn time_unit(&mut self, field: Field) -> Option<TimeUnit> {
        let unit = if let Node::Scalar(scalar) = field.node { TimeUnit::named(scalar.text.trim()) } else { None };
        if unit.is_none() {
            self.wrong_form(field, &format!("one of {}", TIME_UNITS.join(", ")));
        }
        unit
    }

    pub fn expression(&mut self, field: Field) -> Expression {
        let known = self.known;
        let is_rate = |name: &str| known.parts_lists.contains(name) || known.life_data.contains(name);
        match field.node {
            Node::Scalar(scalar) if field.key == "failure_rate" && is_rate(&scalar.text) => {
                let (text, span): (Arc<str>, _) = (scalar.text.as_ref().into(), self.span(field.node));
                Expression { tree: Expr::Name(Reference { name: text.clone(), span }), text, span }
            }
            _ => self.expression_naming(field, &is_rate, false),
        }
    }

    pub fn expression_naming(&mut self, field: Field, is_name: &dyn Fn(&str) -> bool, condition: bool) -> Expression {
        let invalid = Expression::invalid(self.span(field.node));
        let Some(scalar) = self.scalar(field, if condition { "a condition" } else { "a number" }) else {
            return invalid;
        };
        let locate = |part: Range<usize>| self.text.span(scalar.locate(part));
        let parsed = Expression::parse_in(&scalar.text, &Context { locate: &locate, is_name, condition });
        let expression = parsed.map_err(|error| self.findings.push(error)).unwrap_or(invalid);
        let is_money = matches!(field.key, "cost" | "loss" | "discount_rate");
        self.has_units_of_time |=
            !is_money && expression.tree.has_unit_of_time(&|name| self.known.parameters.contains(name));
        expression
    }

    pub fn optional(&mut self, fields: &Fields, key: &str) -> Option<Expression> {
        fields.get(key).map(|field| self.expression(field))
    }

    /// For a key whose absence has been reported.
    pub fn required(&mut self, fields: &Fields, key: &str) -> Expression {
        self.optional(fields, key).unwrap_or_else(|| Expression::invalid(fields.span))
    }

    /// `[96,168]` is two numbers, but in `[0,95]`, `[1,5 years]` and `[1,5, 2,5]` the comma is likely a decimal one.
    pub fn expressions(&mut self, field: Option<Field>) -> Vec<Expression> {
        let (items, plain) = (self.items(field), &*self.text.plain);
        let tight = |pair: &&[Field]| is_decimal_comma(plain, pair[0].node.place().end);
        let some_spaced = items.windows(2).any(|pair| pair[1].node.place().start != pair[0].node.place().end + 1);
        for pair in items.windows(2).filter(tight) {
            let (left, right) = (&plain[pair[0].node.place()], &plain[pair[1].node.place()]);
            let whole = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
            if whole(left)
                && !right.contains('.')
                && (some_spaced || left == "0" || right.starts_with('0') || !whole(right))
            {
                let span = Span { end: pair[1].span.end, ..pair[0].span };
                let hint = format!("{DECIMAL_COMMA}; for two numbers, put a space after the comma");
                self.findings.error_with(
                    span,
                    format!("{} could be one number or two", quoted(&format!("{left},{right}"))),
                    hint,
                );
                return vec![Expression::invalid(span)];
            }
        }
        items.into_iter().map(|item| self.expression(item)).collect()
    }

    pub fn formula(&mut self, field: Option<Field>, kind: GateKind) -> Formula {
        let wanted = if kind == GateKind::Block { "a block such as series(a, b)" } else { "logic such as a or b" };
        if let Some(Field { node: list @ Node::List(items, _), .. }) = field
            && let Some(hints) = key_hints::list_for_logic(items, kind)
        {
            let error = Diagnostic::error(self.span(list), "this list does not say how its members combine");
            self.findings.push(Diagnostic { hints, ..error });
            return Formula::Invalid;
        }
        let Some(scalar) = field.and_then(|field| self.scalar(field, wanted)) else { return Formula::Invalid };
        let is_name = self.known.items.contains(&*scalar.text);
        let locate = |part: Range<usize>| self.text.span(scalar.locate(part));
        match logic::parse(&scalar.text, kind, if is_name { Notation::Own } else { Notation::Any }, &locate) {
            Ok(formula) => formula,
            // YAML has taken the quotes off a name that stands alone.
            Err(_) if is_name => {
                Formula::Name(Reference { name: scalar.text.as_ref().into(), span: locate(0..scalar.text.len()) })
            }
            Err(mut error) => {
                let lines = logic_hints::rewritten(&scalar.text, kind);
                if !lines.is_empty() {
                    error.hints = lines;
                }
                self.findings.push(error);
                Formula::Invalid
            }
        }
    }

    pub fn links(&mut self, scalar: &Scalar) -> Option<Vec<Link>> {
        let locate = |part: Range<usize>| self.text.span(scalar.locate(part));
        links::links(&scalar.text, &locate).map_err(|error| self.findings.push(error)).ok()
    }
}
