//! Components: the changes to them, the rules on their keys, and their checked form.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use super::compiled::Compiled;
use super::evaluation::{Number, Wanted};
use super::lineage::{Lineage, datum_changes};
use super::{Checker, Evaluator, evaluator};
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
    /// It has no failure data, and is a template or others are like it. Its other keys may then be there only to be copied.
    is_partial: bool,
}

impl Checker<'_, '_> {
    /// `implied` are the basic events that are used and never defined.
    pub(super) fn components(&mut self, implied: Vec<Entry>, changes: &[Change]) -> Vec<Arc<CompiledComponent>> {
        let (mut changed, draft, units) = (BTreeMap::new(), self.draft, &self.definitions.units);
        let lineage = LazyCell::new(|| Lineage::new(draft, changes, units));
        for (done, change) in changes.iter().enumerate() {
            self.change_components(&mut changed, change, &changes[..done], &lineage);
        }
        let implied: Vec<_> = implied.into_iter().map(|entry| draft::Component::new(entry, None)).collect();
        let written = self.definitions.components.iter().map(|component| &**component).chain(&implied);
        written.enumerate().map(|(position, keys)| self.shared_component(keys, changed.get(&position))).collect()
    }

    /// The earlier design's compiled component if that is the same, and else a new one.
    fn shared_component(
        &mut self,
        keys: &draft::Component,
        changed: Option<&ComponentDefinition>,
    ) -> Arc<CompiledComponent> {
        let earlier = self.earlier.and_then(|earlier| {
            let &Item::Component(position) = earlier.names.get(&keys.entry.name)? else { return None };
            Some(&earlier.components[position])
        });
        if let Some(definition) = changed {
            return self.compile(definition, earlier, Self::component);
        }
        // Most components are unchanged, and this spares copying their keys only to compare them.
        if let Some(earlier) = earlier
            && let ComponentDefinition { keys: theirs, forced: None, is_partial } = &earlier.written
            && theirs == keys
            && *is_partial == self.is_partial(keys)
            && self.adopt(&earlier.dependencies)
        {
            return earlier.clone();
        }
        self.compile(&self.definition(keys), None, Self::component)
    }

    fn definition(&self, keys: &draft::Component) -> ComponentDefinition {
        ComponentDefinition { keys: keys.clone(), forced: None, is_partial: self.is_partial(keys) }
    }

    fn is_partial(&self, keys: &draft::Component) -> bool {
        keys.failure_kind().is_none() && (keys.is_template() || self.definitions.originals.contains(&keys.entry.name))
    }

    /// Applies a change to the definitions in `changed`, which are by position. It adds those that it needs.
    fn change_components(
        &mut self,
        changed: &mut BTreeMap<usize, ComponentDefinition>,
        change: &Change,
        earlier: &[Change],
        lineage: &impl Deref<Target = Lineage>,
    ) {
        let written = &self.definitions.components;
        match change {
            Change::Force { component, failed } => {
                let Some(position) = self.changed_component(component) else { return };
                if written[position].is_template() {
                    let message = format!("{} is a template, so it neither fails nor works", quoted(component));
                    self.findings.error_with(Span::OUTSIDE, message, "name one of its copies");
                }
                if *failed && written[position].failure_kind() == Some(FailureKind::Initiator) {
                    let message =
                        format!("{} is an initiator, which happens and does not stay failed", quoted(component));
                    self.findings.error_with(Span::OUTSIDE, message, "change its frequency instead");
                }
                changed.entry(position).or_insert_with(|| self.definition(&written[position])).forced = Some(*failed);
            }
            Change::Datum(change) => {
                if self.changed_component(&change.datum.component).is_none() {
                    return;
                }
                for position in lineage.moved(&change.datum, change.reach, datum_changes(earlier)) {
                    let definition = changed.entry(position).or_insert_with(|| self.definition(&written[position]));
                    self.change_datum(definition, change);
                }
            }
            Change::Alternative(_) | Change::MissionTime(_) | Change::Parameter { .. } | Change::HouseEvent { .. } => {}
        }
    }

    /// Reports a template where something that fails is wanted.
    pub(super) fn refuse_template(&mut self, item: Item, reference: &draft::Reference) {
        if self.is_template(item) {
            let name = quoted(&reference.name);
            let hint = match self.definitions.units.templates.contains(&reference.name) {
                true => format!("name its units, as in copies(2, {0}) or {0}[1]", reference.name),
                false => format!("name a copy, such as unit: {{like: {name}}}, or give {name} template: false"),
            };
            self.findings.error_with(reference.span, format!("{name} is a template, which is only to be copied"), hint);
        }
    }

    pub(super) fn is_template(&self, item: Item) -> bool {
        matches!(item, Item::Component(at) if self.definitions.components.get(at).is_some_and(|keys| keys.is_template()))
    }

    fn defined_component(&self, name: &str) -> Option<usize> {
        let &Item::Component(position) = self.names.get(name)? else { return None };
        (position < self.definitions.components.len()).then_some(position)
    }

    fn changed_component(&mut self, name: &Name) -> Option<usize> {
        let position = self.defined_component(name);
        // A change to a unit lapses in a design that has fewer of them.
        if position.is_none() && self.definitions.units.template_of(name).is_none() {
            let known = self.definitions.components.iter().map(|component| &*component.entry.name);
            self.findings.unknown("component", name, Span::OUTSIDE, known);
        }
        position
    }

    pub(super) fn component(&mut self, definition: &ComponentDefinition) -> Evaluator<Arc<Component>> {
        let (written, forced) = (&definition.keys, definition.forced);
        if !definition.is_partial || written.failure_kind().is_some() {
            self.refuse_misplaced_keys(written);
        }
        let (entry, is_template) = (written.entry.clone(), written.is_template());
        let law = self.law(written);
        let spurious = self.chance(written, Key::Spurious, Key::Security);
        let cost = written.number(Key::Cost).map(|cost| self.cost_rate(cost, Key::Cost.name()));
        let price = self.key(written, Key::Price);
        let repair_cost = self.key(written, Key::RepairCost);
        let capacity = self.key(written, Key::Capacity);
        let dormancy = self.key(written, Key::Dormancy);
        let uses = self.each(written.uses(), |checker, (resource, amount)| {
            (resource.name.clone(), checker.number(amount, "an amount under uses", Wanted::AMOUNT))
        });
        if let (Some(price), Some(draft::Cost { life: None, .. })) = (&price, &self.draft.cost) {
            let hint = "add life: 20 years under cost";
            self.findings.error_with(price.span, "a price needs a life to be spread over", hint);
        }
        let standby = written.standby().map(|standby| self.standby(standby, &entry.name));
        evaluator(move |evaluation| {
            Arc::new(Component {
                entry: entry.clone(),
                law: law(evaluation),
                forced,
                spurious: spurious.as_ref().map(|spurious| spurious(evaluation)),
                cost: CostRate(evaluation.maybe(&cost).unwrap_or(0.0)),
                price: Money(evaluation.maybe(&price).unwrap_or(0.0)),
                repair_cost: Money(evaluation.maybe(&repair_cost).unwrap_or(0.0)),
                capacity: evaluation.maybe(&capacity),
                uses: uses.iter().map(|(resource, amount)| (resource.clone(), evaluation.get(amount))).collect(),
                standby: standby.as_ref().map(|standby| standby(evaluation)),
                dormancy: evaluation.maybe(&dormancy),
                is_template,
            })
        })
    }

    /// Compiles a numeric key, if the component has it, with the unit and range of its declaration.
    pub(super) fn key(&mut self, written: &draft::Component, key: Key) -> Option<Number> {
        self.optional(written.number(key), key.name(), key.numeric()?.wanted)
    }

    fn standby(&mut self, written: &draft::Standby, owner: &Name) -> Evaluator<Standby> {
        let until = self.logic(&written.until);
        if matches!(until, Logic::Item(item) if self.names.get(owner) == Some(&item)) {
            let message = format!("{} stands by until it has failed itself", quoted(owner));
            self.findings.error_with(written.span, message, "name the component that it takes over from");
        }
        let dormancy = self.optional(written.dormancy.as_ref(), "dormancy", Wanted::FRACTION);
        evaluator(move |evaluation| Standby {
            until: until.clone(),
            dormancy: evaluation.maybe(&dormancy).unwrap_or(0.0),
        })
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
                KeyValue::Weibull(_) | KeyValue::Uses(_) => written.entry.span,
            };
            self.findings
                .error(span, format!("{} goes with {}, which {} lacks", key.name(), any_of(&needed), quoted(name)));
        }
        let of_a_state = [Key::Spurious, Key::Security, Key::Capacity, Key::RepairCost];
        for (key, number) in of_a_state.iter().filter_map(|&key| Some((key, written.number(key)?))) {
            if kind == Some(FailureKind::Initiator) {
                self.findings
                    .error(number.span, format!("{} is an initiator, so it has no {}", quoted(name), key.name()));
            }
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
