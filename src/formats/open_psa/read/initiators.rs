//! Initiating events and their groups.

use indexmap::IndexSet;

use super::Reader;
use super::definitions::Found;
use super::event_tree::{Library, Named};
use super::expression::{Surroundings, finite};
use super::symbols::Kind;
use super::xml::Element;
use crate::formats::open_psa::vocabulary::attribute;
use crate::model::draft::{Expr, Expression, Formula, Operator};
use crate::model::{Diagnostic, Hours};

pub struct Initiator<'a> {
    pub element: Element<'a>,
    /// Its own, then those of the groups that it is in.
    pub names: Vec<&'a str>,
    pub tree: Option<&'a str>,
    pub frequency: Option<Expression>,
    /// A gate or an event that it stands for, which every path collects.
    pub cause: Option<Formula>,
}

impl<'a> Reader<'a> {
    pub(super) fn initiators(&mut self, found: &Found<'a>, library: &Library<'a>) -> Vec<Initiator<'a>> {
        let [events, groups] =
            [&found.initiating_events, &found.initiator_groups].map(|all| self.index(all.iter().copied()));
        let members: Vec<_> =
            groups.values().map(|group| self.members(*group, "initiating-event", &events, &groups)).collect();
        groups.values().for_each(|group| self.unkept_entry(*group, "labels of groups"));
        let initiator = |(name, &element): (&&'a str, &Element<'a>)| {
            let own = groups.iter().zip(&members).filter(|(_, members)| members.contains(name)).map(|(group, _)| group);
            let (names, elements): (Vec<&str>, Vec<Element>) =
                [(name, &element)].into_iter().chain(own).map(|(name, it)| (*name, *it)).unzip();
            let mut trees = IndexSet::new();
            for leading in elements.into_iter().filter(|it| it.attribute("event-tree").is_some()) {
                trees.extend([self
                    .look_up(leading, "event-tree", "event tree", &library.elements)
                    .map(|(tree, _)| tree)]);
            }
            match trees.len() {
                0 => self.report(Diagnostic::warning(element.span(), "this initiating event leads to no event tree")),
                1 => {}
                _ => self.error(element.span(), "this initiating event and its groups lead to different event trees"),
            }
            let (frequency, cause) = self.frequency_or_cause(element);
            Initiator { element, names, tree: trees.pop().flatten(), frequency, cause }
        };
        events.iter().map(initiator).collect()
    }

    /// The names of all that a group holds, through any subgroups. `tag` is that of a single member.
    pub(super) fn members(
        &mut self,
        group: Element<'a>,
        tag: &str,
        singles: &Named<'a>,
        groups: &Named<'a>,
    ) -> IndexSet<&'a str> {
        let (mut members, mut waiting, mut seen) = (IndexSet::new(), vec![group], IndexSet::new());
        let noun = tag.replace('-', " ");
        while let Some(open) = waiting.pop() {
            for member in open.content() {
                self.check_form(member);
                if member.tag() == tag {
                    members.extend(self.look_up(member, "name", &noun, singles).map(|(name, _)| name));
                } else if member.tag().strip_prefix(tag) != Some("-group") {
                    self.refuse(member, &format!("<{tag}> or <{tag}-group>"));
                } else if let Some((name, inner)) = self.look_up(member, "name", &format!("{noun} group"), groups) {
                    if inner == group {
                        self.error(member.attribute_span("name"), format!("the group \"{name}\" holds itself"));
                    }
                    waiting.extend(seen.insert(name).then_some(inner));
                }
            }
        }
        members
    }

    fn frequency_or_cause(&mut self, event: Element<'a>) -> (Option<Expression>, Option<Formula>) {
        match event.content().next().map(|first| (first, first.tag())) {
            Some((first, "gate" | "basic-event" | "event")) => {
                let message =
                    format!("the outcomes include the probability of this {}, and have no frequency", first.tag());
                let hint = "for outcomes given the initiator, write its frequency as a <parameter> or a <frequency>";
                self.report(Diagnostic::warning(first.span(), message).hint(hint));
                (None, Some(self.formula_in(event, "")))
            }
            Some((first, "consequence" | "consequence-group")) => {
                let error = Diagnostic::error(first.span(), "a consequence cannot be an initiating event here");
                self.report(error.hint(
                    "remove this initiating event, and put <event-tree name=\"…\"/> in the definition of the sequence",
                ));
                (None, None)
            }
            _ => (self.frequency(event), None),
        }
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
            Some("float") | None if let Some(unit) = self.dialect.unit_of_frequency => {
                value.tree = Expr::Apply(Operator::Divide, vec![value.tree, Expr::Number(unit.length.0)]);
            }
            Some("float") | None => {
                let warning = Diagnostic::warning(value.span, "this frequency has no unit, and is taken as per hour");
                self.report(
                    warning.hint(
                        "if it is per year, give --unit-of-frequency year, or write <frequency unit=\"years-1\">",
                    ),
                );
            }
            Some(unit) => self.error(element.span(), format!("a frequency is in hours-1 or years-1, not in {unit}")),
        }
        Some(value)
    }
}
