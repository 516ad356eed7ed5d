//! Common-cause groups, which also define their members.

use rustc_hash::FxHashMap;

use super::Reader;
use super::definitions::Definition;
use super::expression::Surroundings;
use super::symbols::Kind;
use super::xml::Element;
use crate::formats::open_psa::vocabulary::{FACTOR_MODELS, meaning};
use crate::model::draft::{CommonCause, Component, Expr, Expression, FactorModel, Parameter, Reference};
use crate::model::{ComponentKey, Entry, Name};

impl<'a> Reader<'a> {
    /// A member may also be defined on its own, with no data; `without_data` has the index of each such component.
    pub(super) fn common_cause(&mut self, group: &Definition<'a>, without_data: &mut FxHashMap<Name, usize>) {
        let (element, prefix) = (group.element, &*group.scope.prefix);
        let entry = self.entry(element, group.name.clone());
        let (mut members, mut distribution, mut factors) = (Vec::new(), None, Vec::new());
        for child in element.content() {
            match child.tag() {
                "members" => members.extend(child.children().filter_map(|member| self.member(member, prefix))),
                "distribution" if distribution.is_none() => {
                    distribution = Some(self.expression_in(child, Surroundings::inside(prefix)));
                }
                "factors" => factors.extend(child.children()),
                "factor" => factors.push(child),
                _ => {
                    self.refuse(child, "<members>, one <distribution> and <factors>");
                    continue;
                }
            }
            self.check_form(child);
        }
        let distribution = distribution.unwrap_or_else(|| {
            self.error(element.span(), "the group has no <distribution>");
            Expression::invalid(element.span())
        });
        let probability = self.shared(distribution, &entry);
        for member in &members {
            let components = &mut self.draft.design.components;
            match without_data.remove(&member.name) {
                Some(index) => components[index].set_number(ComponentKey::Probability, probability.clone()),
                None => {
                    let entry = Entry { name: member.name.clone(), span: member.span, ..Entry::default() };
                    components.push(Component::new(entry, Some(probability.clone())));
                }
            }
        }
        let model = self.parsed(element, "model", "beta-factor, MGL, alpha-factor or phi-factor", |model| {
            meaning(&FACTOR_MODELS, model)
        });
        if factors.is_empty() {
            return self.error(element.span(), "the group has no <factor>");
        }
        if members.len() < 2 {
            return self.error(element.span(), "a common-cause group needs at least two members");
        }
        let Some(model) = model else { return };
        if let Some(factors) = self.factors(&factors, model, members.len(), prefix) {
            self.draft.design.common_causes.push(CommonCause {
                entry,
                members,
                model,
                factors,
                copies: Vec::new(),
                splits_probability: true,
            });
        }
    }

    pub(super) fn member(&mut self, element: Element<'a>, prefix: &str) -> Option<Reference> {
        if element.tag() != "basic-event" {
            self.refuse(element, "<basic-event>");
            return None;
        }
        self.check_form(element);
        Some(self.reference(element, Some(Kind::BasicEvent), prefix)?.0)
    }

    /// Anything but a number or a name becomes a parameter, so that a deviate is drawn once for the whole group.
    fn shared(&mut self, value: Expression, group: &Entry) -> Expression {
        if matches!(value.tree, Expr::Invalid | Expr::Number(_) | Expr::Name(_)) {
            return value;
        }
        let (name, span): (Name, _) = (format!("{}.distribution", group.name).into(), value.span);
        let entry = Entry { name: name.clone(), span, ..Entry::default() };
        self.draft.design.parameters.push(Parameter { entry, value });
        Expression { tree: Expr::Name(Reference { name: name.clone(), span }), text: name, span }
    }

    /// In the order of their levels. Those above the last one given are zero.
    fn factors(
        &mut self,
        written: &[Element<'a>],
        model: FactorModel,
        size: usize,
        prefix: &str,
    ) -> Option<Vec<Expression>> {
        let lowest = match model {
            FactorModel::Beta => size,
            FactorModel::MultipleGreekLetter => 2,
            FactorModel::Alpha | FactorModel::Phi => 1,
        };
        let mut factors = vec![None; size + 1 - lowest];
        let mut level = lowest - 1;
        for factor in written {
            if factor.tag() != "factor" {
                self.refuse(*factor, "<factor>");
                return None;
            }
            self.check_form(*factor);
            level = if factor.attribute("level").is_some() { self.whole_number(*factor, "level")? } else { level + 1 };
            let value = self.expression_in(*factor, Surroundings::inside(prefix));
            let problem = match level.checked_sub(lowest).and_then(|index| factors.get_mut(index)) {
                Some(slot @ None) => {
                    *slot = Some(value);
                    continue;
                }
                Some(_) => format!("level {level} has a factor already"),
                None if lowest == size => {
                    format!("this group has one factor, at level {size}, and none at level {level}")
                }
                None => format!("level {level} is outside this group's levels, {lowest} to {size}"),
            };
            self.error(factor.attribute_span("level"), problem);
            return None;
        }
        let span = written.first()?.span();
        if let Some(gap) = factors[..written.len()].iter().position(Option::is_none) {
            self.error(span, format!("the factor for level {} is missing", lowest + gap));
            return None;
        }
        Some(factors.into_iter().map(|factor| factor.unwrap_or_else(|| Expression::number(0.0, span))).collect())
    }
}
