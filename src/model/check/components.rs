//! Components: the changes to them, the rules on their keys, and their checked form.

use std::sync::Arc;

use super::compiled::Compiled;
use super::values::{Number, Wanted};
use super::{Checker, Make, make};
use crate::model::component_key::{FailureKind, GoesWith};
use crate::model::draft::{self, Expr, KeyValue};
use crate::model::{
    Change, Component, ComponentKey as Key, CostRate, Entry, Item, Logic, Money, Name, Span, Standby, quoted,
};

pub(super) type CompiledComponent = Compiled<ComponentDefinition, Arc<Component>>;

/// All that one design says of a component.
#[derive(Clone, PartialEq)]
pub(super) struct ComponentDefinition {
    /// With `like` resolved and the changes applied.
    pub keys: draft::Component,
    pub forced: Option<bool>,
    /// It has no failure data, and others are like it. Its other keys may then be there only to be copied.
    is_template: bool,
}

impl Checker<'_, '_> {
    /// `implied` are the basic events that are used and never defined.
    pub(super) fn components(&mut self, implied: Vec<Entry>, changes: &[Change]) -> Vec<Arc<CompiledComponent>> {
        let definition = |keys: draft::Component| {
            let is_template = keys.failure_kind().is_none() && self.view.originals.contains(&keys.entry.name);
            ComponentDefinition { keys, forced: None, is_template }
        };
        let written = self.view.components.iter().map(|component| definition(draft::Component::clone(component)));
        let mut definitions: Vec<_> =
            written.chain(implied.into_iter().map(|entry| definition(draft::Component::new(entry, None)))).collect();
        changes.iter().for_each(|change| self.change_components(&mut definitions, change));

        let earlier = self.earlier;
        let compile = |definition: &ComponentDefinition| {
            let same_name = earlier.and_then(|earlier| {
                let &Item::Component(position) = earlier.names.get(&definition.keys.entry.name)? else { return None };
                Some(&earlier.components[position])
            });
            self.compile(definition, same_name, Self::component)
        };
        definitions.iter().map(compile).collect()
    }

    fn change_components(&mut self, definitions: &mut [ComponentDefinition], change: &Change) {
        match change {
            Change::Force { component, failed } => {
                if let Some(position) = self.changed_component(component) {
                    definitions[position].forced = Some(*failed);
                }
            }
            Change::Datum(datum) => {
                let Some(position) = self.changed_component(&datum.component) else { return };
                let members = self.view.group_members(&datum.component).filter(|_| datum.moves_group());
                // A member that is no component is reported with its group.
                let others = members.filter_map(|member| self.defined_component(member)).filter(|at| *at != position);
                for position in [position].into_iter().chain(others).collect::<Vec<_>>() {
                    self.change_datum(&mut definitions[position], datum);
                }
            }
            Change::Alternative(_) | Change::MissionTime(_) | Change::Parameter { .. } | Change::HouseEvent { .. } => {}
        }
    }

    fn defined_component(&self, name: &str) -> Option<usize> {
        let &Item::Component(position) = self.names.get(name)? else { return None };
        (position < self.view.components.len()).then_some(position)
    }

    fn changed_component(&mut self, name: &Name) -> Option<usize> {
        let position = self.defined_component(name);
        if position.is_none() {
            let known = self.view.components.iter().map(|component| &*component.entry.name);
            self.findings.unknown("component", name, Span::OUTSIDE, known);
        }
        position
    }

    pub(super) fn component(&mut self, definition: &ComponentDefinition) -> Make<Arc<Component>> {
        let (written, forced) = (&definition.keys, definition.forced);
        if !definition.is_template || written.failure_kind().is_some() {
            self.refuse_misplaced_keys(written);
        }
        let entry = written.entry.clone();
        let law = self.law(written);
        let spurious = self.chance(written, Key::Spurious, Key::Security);
        let cost = written.number(Key::Cost).map(|cost| self.cost_rate(cost, Key::Cost.name()));
        let price = self.key(written, Key::Price);
        let repair_cost = self.key(written, Key::RepairCost);
        if let (Some(price), Some(draft::Cost { life: None, .. })) = (&price, &self.draft.cost) {
            let hint = "add life: 20 years under cost";
            self.findings.error_with(price.span, "a price needs a life to be spread over", hint);
        }
        let standby = written.standby().map(|standby| self.standby(standby, &entry.name));
        make(move |values| {
            Arc::new(Component {
                entry: entry.clone(),
                law: law(values),
                forced,
                spurious: spurious.as_ref().map(|spurious| spurious(values)),
                cost: CostRate(values.maybe(&cost).unwrap_or(0.0)),
                price: Money(values.maybe(&price).unwrap_or(0.0)),
                repair_cost: Money(values.maybe(&repair_cost).unwrap_or(0.0)),
                standby: standby.as_ref().map(|standby| standby(values)),
            })
        })
    }

    /// Compiles a numeric key, if the component has it, with the unit and range of its declaration.
    pub(super) fn key(&mut self, written: &draft::Component, key: Key) -> Option<Number> {
        self.optional(written.number(key), key.name(), key.numeric()?.wanted)
    }

    fn standby(&mut self, written: &draft::Standby, owner: &Name) -> Make<Standby> {
        let until = self.logic(&written.until);
        if matches!(until, Logic::Item(item) if self.names.get(owner) == Some(&item)) {
            let message = format!("{} stands by until it has failed itself", quoted(owner));
            self.findings.error_with(written.span, message, "name the component that it takes over from");
        }
        let dormancy = self.optional(written.dormancy.as_ref(), "dormancy", Wanted::FRACTION);
        make(move |values| Standby { until: until.clone(), dormancy: values.maybe(&dormancy).unwrap_or(0.0) })
    }

    /// A key that the component's way of failing has no use for would be ignored, so it is refused.
    fn refuse_misplaced_keys(&mut self, written: &draft::Component) {
        // The way of failing could not be read, and that has been reported.
        if written.number(Key::Probability).is_some_and(|probability| probability.tree == Expr::Invalid) {
            return;
        }
        let (name, kind) = (&written.entry.name, written.failure_kind());
        for &key in Key::ALL {
            let Some(value) = written.get(key) else { continue };
            let needed: Vec<Key> = match key.declaration().goes_with {
                GoesWith::Anything => continue,
                GoesWith::Failure(kinds) if kind.is_some_and(|kind| kinds.contains(&kind)) => continue,
                GoesWith::Key(other) if written.get(other).is_some() => continue,
                GoesWith::Failure(kinds) => {
                    let gives_one = |key: &Key| key.failure_kind().is_some_and(|kind| kinds.contains(&kind));
                    Key::ALL.iter().copied().filter(gives_one).collect()
                }
                GoesWith::Key(other) => vec![other],
            };
            let span = match value {
                KeyValue::Number(number) => number.span,
                KeyValue::Standby(standby) => standby.span,
                KeyValue::Weibull(_) => written.entry.span,
            };
            self.findings
                .error(span, format!("{} goes with {}, which {} lacks", key.name(), any_of(&needed), quoted(name)));
        }
        if let Some(repair_cost) = written.number(Key::RepairCost).filter(|_| kind == Some(FailureKind::Chance)) {
            let message = format!("repair_cost has no effect, since {} has no rate of failures", quoted(name));
            self.findings.warn_with(repair_cost.span, message, "give it failure_rate and mttr");
        }
    }
}

/// `a`, `a or b`, `a, b or c`.
fn any_of(keys: &[Key]) -> String {
    let names: Vec<_> = keys.iter().map(|key| key.name()).collect();
    match &names[..] {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}
