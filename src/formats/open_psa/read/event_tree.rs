//! Initiating events, and the event trees that they lead to.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Reader;
use super::definitions::Found;
use super::expression::{Surroundings, finite};
use super::paths::Walk;
use super::symbols::Kind;
use super::xml::Element;
use crate::formats::open_psa::vocabulary::attribute;
use crate::model::draft::{EventTree, Expr, Expression, Operator, Outcome};
use crate::model::{Diagnostic, Hours, Name, nearest};

type Named<'a> = IndexMap<&'a str, Element<'a>>;

pub struct Tree<'a> {
    pub element: Element<'a>,
    pub functional_events: Named<'a>,
    pub sequences: Named<'a>,
    pub branches: Named<'a>,
    pub initial_state: Option<Element<'a>>,
}

/// Everything that an event tree can name.
pub struct Library<'a> {
    pub elements: Named<'a>,
    pub trees: IndexMap<&'a str, Tree<'a>>,
    /// A sequence may be defined in one tree and used in another.
    pub sequences: Named<'a>,
    pub rules: Named<'a>,
}

impl<'a> Reader<'a> {
    /// One tree of the model for each initiating event, and one for each tree that nothing leads to.
    pub(super) fn event_trees(&mut self, found: &Found<'a>) {
        let library = self.library(found);
        let mut starts: IndexMap<&str, Vec<Element>> = library.trees.keys().map(|name| (*name, Vec::new())).collect();
        for event in self.index(found.initiating_events.iter().copied()).into_values() {
            if event.attribute("event-tree").is_none() {
                self.frequency(event);
                self.report(Diagnostic::warning(event.span(), "this initiating event leads to no event tree"));
            } else if let Some((name, _)) = self.look_up(event, "event-tree", "event tree", &library.elements) {
                starts[name].push(event);
            }
        }
        let mut linked = FxHashSet::default();
        let mut pending: Vec<Element> = found.event_trees.iter().chain(&found.rules).copied().collect();
        while let Some(element) = pending.pop() {
            linked.extend(element.attribute("name").filter(|_| element.tag() == "event-tree"));
            pending.extend(element.children());
        }

        let mut used = FxHashSet::default();
        for (name, events) in starts {
            let alone = events.is_empty() && !linked.contains(name);
            for event in events.iter().copied().map(Some).chain(alone.then_some(None)) {
                let own_name = event.and_then(|event| event.attribute("name")).filter(|_| events.len() > 1);
                let tree = &library.trees[name];
                let mut entry = match (own_name, event) {
                    (Some(name), Some(event)) => self.entry(event, name.into()),
                    _ => self.entry(tree.element, name.into()),
                };
                entry.label = entry.label.or(event.and_then(|event| self.entry(event, Name::default()).label));
                let frequency = event.and_then(|event| self.frequency(event));
                let mut walk = Walk::new(self, &library, &mut used);
                walk.history.initiating_event = event.and_then(|event| event.attribute("name"));
                let root = walk.tree(tree, tree.element, 0);
                let mut reached: Vec<_> = walk.outcomes.into_iter().collect();
                reached.sort_by_key(|(_, sequence)| sequence.span());
                let outcome =
                    |(name, sequence): (&str, _)| Outcome { entry: self.entry(sequence, name.into()), loss: None };
                let outcomes = reached.into_iter().map(outcome).collect();
                self.draft.event_trees.extend(root.map(|root| EventTree {
                    initiator: None,
                    entry,
                    frequency,
                    root,
                    outcomes,
                    is_read_at_end: true,
                }));
            }
        }
        Walk::new(self, &library, &mut used).check_unused();
    }

    fn library(&mut self, found: &Found<'a>) -> Library<'a> {
        let elements = self.index(found.event_trees.iter().copied());
        let mut trees = IndexMap::new();
        for (name, element) in &elements {
            let mut initial_state = None;
            for child in element.content() {
                match child.tag() {
                    "initial-state" if initial_state.is_none() => initial_state = Some(child),
                    "define-sequence" | "define-branch" => {}
                    "define-functional-event" => child.content().for_each(|extra| self.refuse(extra, "<label>")),
                    _ => {
                        self.refuse(child, "a functional event, a sequence, a branch or one <initial-state>");
                        continue;
                    }
                }
                self.check_form(child);
            }
            if initial_state.is_none() {
                self.error(element.span(), format!("the event tree \"{name}\" has no <initial-state>"));
            }
            let [functional_events, sequences, branches] =
                ["define-functional-event", "define-sequence", "define-branch"]
                    .map(|tag| self.index(element.children().filter(|child| child.tag() == tag)));
            trees.insert(*name, Tree { element: *element, functional_events, sequences, branches, initial_state });
        }
        let sequences = trees.values().flat_map(|tree| tree.sequences.clone()).collect();
        Library { elements, trees, sequences, rules: self.index(found.rules.iter().copied()) }
    }

    fn index(&mut self, definitions: impl Iterator<Item = Element<'a>>) -> Named<'a> {
        let mut named = Named::new();
        for definition in definitions {
            let Some(name) = self.required(definition, "name") else { continue };
            if *named.entry(name).or_insert(definition) != definition {
                self.error(definition.attribute_span("name"), format!("\"{name}\" is defined twice"));
            }
        }
        named
    }

    pub(super) fn look_up(
        &mut self,
        user: Element<'a>,
        attribute: &str,
        noun: &str,
        named: &Named<'a>,
    ) -> Option<(&'a str, Element<'a>)> {
        let name = self.required(user, attribute)?;
        let definition = named.get(name).map(|definition| (name, *definition));
        if definition.is_none() {
            let error = Diagnostic::error(user.attribute_span(attribute), format!("no {noun} \"{name}\""));
            let meant = if self.diagnostics.len() < 100 { nearest(name, named.keys().copied()) } else { None };
            self.report(meant.into_iter().fold(error, |error, meant| error.hint(format!("did you mean \"{meant}\"?"))));
        }
        definition
    }

    /// Tools write it as an expression, or as a `frequency` that holds one, a number or a `value`.
    fn frequency(&mut self, event: Element<'a>) -> Option<Expression> {
        let Some(element) = self.optional_child(event, "frequency") else {
            let carried = event.annotations(attribute::FREQUENCY).next()?;
            return Some(Expression::number(self.number(carried)?, carried.attribute_span("value")));
        };
        let place = Surroundings::inside("");
        let mut value = if element.tag() == "frequency" {
            self.check_form(element);
            let text = element.text();
            let forms = (element.attribute("value"), text.is_empty(), element.content().next());
            match (forms, finite(&text)) {
                ((Some(_), true, None), _) => {
                    Expression::number(self.number(element)?, element.attribute_span("value"))
                }
                ((None, false, None), Some(number)) => Expression::number(number, element.span()),
                ((None, true, Some(_)), _) => self.expression_in(element, place),
                _ => {
                    self.error(element.span(), "<frequency> holds one number or one expression");
                    return None;
                }
            }
        } else {
            self.expression(element, place)
        };
        let defined = match &value.tree {
            Expr::Name(parameter) => self.symbols.find(&[Kind::Parameter], &parameter.name, ""),
            _ => None,
        };
        match element.attribute("unit").or(defined.and_then(|symbol| symbol.unit)) {
            Some("hours-1") => {}
            Some("years-1") => {
                value.tree = Expr::Apply(Operator::Divide, vec![value.tree, Expr::Number(Hours::YEAR.0)])
            }
            Some("float") | None => {
                let warning = Diagnostic::warning(value.span, "this frequency has no unit, and is taken as per hour");
                self.report(warning.hint("if it is per year, write <frequency unit=\"years-1\">"));
            }
            Some(unit) => self.error(element.span(), format!("a frequency is in hours-1 or years-1, not in {unit}")),
        }
        Some(value)
    }
}
