//! Containers, and the gates, events and parameters in them.

use rustc_hash::FxHashMap;

use super::Reader;
use super::expression::Surroundings;
use super::symbols::{Kind, Scope};
use super::xml::Element;
use crate::formats::open_psa::vocabulary::attribute;
use crate::model::draft::{Component, Expr, Expression, Formula, Gate, GateKind, Parameter, Reference};
use crate::model::{Diagnostic, Name};

/// A name is repeated in the path of all that a container holds, so its length is limited.
const MAX_PATH: usize = 1000;

/// What the first pass finds, in the order it is written.
#[derive(Default)]
pub struct Found<'a> {
    definitions: Vec<Definition<'a>>,
    pub initiating_events: Vec<Element<'a>>,
    pub event_trees: Vec<Element<'a>>,
    pub rules: Vec<Element<'a>>,
    pub initiator_groups: Vec<Element<'a>>,
    /// With their groups.
    pub consequences: Vec<Element<'a>>,
    pub alignments: Vec<Element<'a>>,
    /// Each with the prefix of its container.
    pub substitutions: Vec<(Element<'a>, Name)>,
}

pub struct Definition<'a> {
    pub element: Element<'a>,
    pub name: Name,
    pub scope: Scope,
}

impl<'a> Reader<'a> {
    pub(super) fn declare_file(&mut self, root: Element<'a>, found: &mut Found<'a>) {
        // Some tools write one tree to a file, with nothing around it.
        if root.tag().starts_with("define-") || root.tag() == "model-data" {
            let is_tree = matches!(root.tag(), "define-fault-tree" | "define-event-tree");
            self.draft.title = self.draft.title.take().or(root.attribute("name").filter(|_| is_tree).map(Into::into));
            self.declare(root, &Scope::default(), 0, found);
            return;
        }
        if !matches!(root.tag(), "opsa-mef" | "open-psa") {
            let error = Diagnostic::error(root.span(), format!("<{}> is not an Open-PSA model", root.tag()));
            return self.report(error.hint("the root element must be <opsa-mef> or <open-psa>"));
        }
        self.check_form(root);
        let label = self.entry(root, Name::default()).label;
        let mut trees =
            root.children().filter(|child| matches!(child.tag(), "define-fault-tree" | "define-event-tree"));
        let sole_tree = trees.next().filter(|tree| tree.tag() == "define-event-tree" || trees.next().is_none());
        let name = root.attribute("name").or(sole_tree.and_then(|tree| tree.attribute("name")));
        self.draft.title = self.draft.title.take().or(label).or(name.map(Into::into));
        for tops in root.annotations(attribute::TOPS) {
            let (names, span) = (self.required(tops, "value").unwrap_or_default(), tops.attribute_span("value"));
            self.draft.tops.extend(names.split_whitespace().map(|name| Reference { name: name.into(), span }));
        }
        self.declare_content(root, &Scope::default(), 0, found);
    }

    fn declare_content(&mut self, container: Element<'a>, scope: &Scope, depth: usize, found: &mut Found<'a>) {
        for element in container.content() {
            self.declare(element, scope, depth, found);
        }
    }

    fn declare(&mut self, element: Element<'a>, scope: &Scope, depth: usize, found: &mut Found<'a>) -> Option<()> {
        self.descend(element, depth)?;
        let outermost = depth == 0;
        let mut kind = None;
        match element.tag() {
            "define-gate" => kind = Some(Kind::Gate),
            "define-basic-event" => kind = Some(Kind::BasicEvent),
            "define-house-event" => kind = Some(Kind::HouseEvent),
            "define-parameter" => kind = Some(Kind::Parameter),
            "define-CCF-group" | "define-fault-tree" | "define-component" => {}
            "model-data" if outermost => self.declare_content(element, scope, depth + 1, found),
            "define-initiating-event" if outermost => found.initiating_events.push(element),
            "define-event-tree" if outermost => found.event_trees.push(element),
            "define-rule" if outermost => found.rules.push(element),
            "define-initiating-event-group" if outermost => found.initiator_groups.push(element),
            "define-consequence" | "define-consequence-group" if outermost => found.consequences.push(element),
            "define-alignment" if outermost => found.alignments.push(element),
            "define-substitution" => {
                self.check_form(element);
                found.substitutions.push((element, scope.prefix.clone()));
                return Some(());
            }
            "include" if !scope.private => {
                self.check_include(element);
                return Some(());
            }
            _ => {
                self.refuse(element, "a definition, such as <define-gate>");
                return None;
            }
        }
        self.check_form(element);
        if element.tag() == "model-data" {
            return Some(());
        }
        let name = self.required(element, "name")?;
        let scope = Scope { prefix: scope.prefix.clone(), private: self.is_private(element).unwrap_or(scope.private) };
        let name = match (kind, element.tag()) {
            (Some(kind), _) => self.symbols.declare(kind, name, &scope, element.attribute("unit")),
            (_, "define-CCF-group") => {
                let members = element.child("members").into_iter().flat_map(Element::children);
                for member in members.filter_map(|member| member.attribute("name")) {
                    self.symbols.declare(Kind::BasicEvent, member, &scope, None);
                }
                [if scope.private { &scope.prefix } else { "" }, name].concat().into()
            }
            (_, "define-fault-tree" | "define-component") => {
                self.unkept_entry(element, "labels of fault trees and components");
                let prefix: Name = format!("{}{name}.", scope.prefix).into();
                if prefix.len() > MAX_PATH {
                    self.error(element.span(), format!("this path is longer than the limit of {MAX_PATH} bytes"));
                    return None;
                }
                self.declare_content(element, &Scope { prefix, ..scope }, depth + 1, found);
                return Some(());
            }
            _ => return Some(()),
        };
        found.definitions.push(Definition { element, name, scope });
        Some(())
    }

    fn is_private(&mut self, element: Element<'a>) -> Option<bool> {
        element.attribute("role")?;
        self.parsed(element, "role", "a role: public or private", |role| match role {
            "private" => Some(true),
            "public" => Some(false),
            _ => None,
        })
    }

    pub(super) fn define(&mut self, found: &Found<'a>) {
        let (groups, others): (Vec<_>, Vec<_>) =
            found.definitions.iter().partition(|definition| definition.element.tag() == "define-CCF-group");
        let mut without_data = FxHashMap::default();
        for Definition { element, name, scope } in others {
            let entry = self.entry(*element, name.clone());
            let place = Surroundings::inside(&scope.prefix);
            match element.tag() {
                "define-gate" => {
                    let formula = self.formula_in(*element, &scope.prefix);
                    self.draft.design.gates.push(Gate { entry, kind: GateKind::Gate, formula });
                }
                "define-house-event" => {
                    let state = self.optional_child(*element, "constant").and_then(|state| self.constant(state));
                    let formula = Formula::Constant(state.unwrap_or(false));
                    self.draft.design.gates.push(Gate { entry, kind: GateKind::HouseEvent, formula });
                }
                "define-parameter" => {
                    self.check_unit(*element);
                    let mut value = self.expression_in(*element, place);
                    if element.annotations(attribute::MISSION_TIME).next().is_some() {
                        let time =
                            Expression { tree: Expr::MissionTime, text: "mission time".into(), span: value.span };
                        self.draft.mission_time.get_or_insert(std::mem::replace(&mut value, time));
                    }
                    self.draft.design.parameters.push(Parameter { entry, value });
                }
                _ => {
                    let data = self.optional_child(*element, "expression").map(|data| self.expression(data, place));
                    if data.is_none() {
                        without_data.insert(name.clone(), self.draft.design.components.len());
                    }
                    self.draft.design.components.push(Component::new(entry, data));
                }
            }
        }
        for group in groups {
            self.common_cause(group, &mut without_data);
        }
    }

    pub(super) fn constant(&mut self, element: Element<'a>) -> Option<bool> {
        if !matches!(element.tag(), "constant" | "bool" | "true" | "false") {
            self.refuse(element, "<constant>");
            return None;
        }
        self.check_form(element);
        self.truth(element)
    }
}
