//! What a design uses: its default tops, and whether those have the data and the mission time they need.

use std::cell::LazyCell;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::definitions::Definitions;
use crate::model::component_key::Form;
use crate::model::draft::{Gate, GateKind};
use crate::model::{ComponentKey, Diagnostic, EventTree, Findings, Item, Law, Logic, Model, quoted};

/// Beyond this, a model with event trees is a plant model, whose unused gates are leftovers and not questions.
const MAX_GATES_BESIDE_EVENT_TREES: usize = 200;

pub(super) fn default_tops(model: &Model, definitions: &Definitions) -> Vec<Item> {
    let mut named = IndexSet::new();
    for loss in model.cost.iter().flat_map(|cost| &cost.losses) {
        loss.when.for_each_item(&mut |item| _ = named.insert(item));
    }
    let gates = &model.gates.list;
    if !named.is_empty() || (!model.event_trees.is_empty() && gates.len() > MAX_GATES_BESIDE_EVENT_TREES) {
        return named.into_iter().collect();
    }
    let may_be_top = |gate: &Gate| {
        matches!(gate.kind, GateKind::Gate | GateKind::Block) && model.template_of(&gate.entry.name).is_none()
    };
    let mut is_top: Vec<_> = definitions.gates.iter().map(|gate| may_be_top(gate)).collect();
    is_top[gates.len() - definitions.unnamed_gates..].fill(false);
    let users = gates.iter().zip(&definitions.gates).filter(|(_, written)| written.kind != GateKind::Derived);
    users.for_each(|(gate, _)| rule_out(&mut is_top, &gate.logic));
    // A gate that is there to be a trigger is no top, unless there is no other.
    let mut without_triggers = is_top.clone();
    model.dependencies.iter().for_each(|dependency| rule_out(&mut without_triggers, &dependency.trigger));
    if without_triggers.contains(&true) {
        is_top = without_triggers;
    }
    // A lifetime needs no mission time, so the gate it asks about must not demand one as a top.
    if model.mission_time.is_none() && !model.lifetimes.is_empty() {
        let mut timed = vec![false; gates.len()];
        for &gate in &model.gates.bottom_up {
            gates[gate].logic.for_each_item(&mut |item| {
                timed[gate] |=
                    if let Item::Gate(input) = item { timed[input] } else { why_timed(model, item).is_some() };
            });
        }
        for lifetime in &model.lifetimes {
            if let Item::Gate(gate) = lifetime.of {
                is_top[gate] &= !timed[gate];
            }
        }
    }
    (0..gates.len()).filter(|gate| is_top[*gate]).map(Item::Gate).collect()
}

fn rule_out(is_top: &mut [bool], user: &Logic) {
    user.for_each_item(&mut |item| {
        if let Item::Gate(gate) = item {
            is_top[gate] = false;
        }
    });
}

pub(super) fn warn_of_missing_data(model: &Model, definitions: &Definitions, findings: &mut Findings) {
    let in_text = ComponentKey::ALL.iter().filter(|key| matches!(key.declaration().form, Form::Number(_)));
    let numeric_keys: FxHashSet<&str> = in_text.flat_map(|key| key.spellings()).collect();
    // Most models have nothing to warn of, and then what is used need not be found.
    let used = LazyCell::new(|| used_items(model));
    for (position, component) in model.components.iter().enumerate() {
        let (name, is_unused) = (&component.entry.name, || !used.contains(&Item::Component(position)));
        let is_only_copied = || component.is_template || (definitions.originals.contains(name) && is_unused());
        if position > 0 && numeric_keys.contains(&**name) && is_unused() {
            let hint = format!(
                "to make it a key of {}, indent it further",
                quoted(&model.components[position - 1].entry.name)
            );
            findings.warn_with(
                component.entry.span,
                format!("{} is read as a component, which nothing uses", quoted(name)),
                hint,
            );
        }
        if matches!(component.law, Law::Unknown) && component.forced.is_none() && !is_only_copied() {
            let lack = if position < definitions.components.len() {
                "has no failure data"
            } else {
                "is used but never defined"
            };
            let hint = "sets and truth tables still work; probabilities that depend on it are unknown";
            findings.warn_with(component.entry.span, format!("{} {lack}", quoted(&component.entry.name)), hint);
        }
    }
}

/// One error for all the parts that have no long-run value worth reporting.
pub(super) fn missing_mission_time(model: &Model) -> Option<Diagnostic> {
    let is_timed = |&item: &Item| why_timed(model, item).is_some();
    // Finding what is used costs more than this first look.
    if model.mission_time.is_some() || !model.names.values().any(is_timed) {
        return None;
    }
    let timed: Vec<Item> = used_items(model).into_iter().filter(is_timed).collect();
    let first = *timed.iter().min_by_key(|&&item| model.entry(item).span)?;
    let (entry, Timed { reason, repair_helps }) = (model.entry(first), why_timed(model, first)?);
    let mut error =
        Diagnostic::error(entry.span, format!("{} {reason}, so the model needs a mission_time", quoted(&entry.name)));
    let or_repair = if repair_helps { ", or give it an mttr" } else { "" };
    error = error.hint(format!("add a line such as mission_time: 1 year{or_repair}"));
    error.hints.extend((timed.len() > 1).then(|| format!("{} parts in all need it", timed.len())));
    Some(error)
}

/// Why an item's probability needs a mission time.
pub(super) struct Timed {
    /// Worded to follow the item's name.
    reason: &'static str,
    /// Whether an `mttr` would give it a long-run value.
    repair_helps: bool,
}

pub(super) fn why_timed(model: &Model, item: Item) -> Option<Timed> {
    match item {
        Item::Component(position) if model.components[position].forced.is_some() => None,
        Item::Component(position) => match model.components[position].law {
            Law::Exponential { repair: None, .. } => Some(Timed { reason: "is never repaired", repair_helps: true }),
            Law::Tested(_) => Some(Timed { reason: "is tested at intervals", repair_helps: false }),
            Law::Weibull { repair: None, .. } => Some(Timed { reason: "ages", repair_helps: true }),
            Law::Erlang(_) | Law::Expression(_) => Some(Timed { reason: "ages", repair_helps: false }),
            Law::Unknown | Law::Initiator(_) | Law::Fixed(_) | Law::Exponential { .. } | Law::Weibull { .. } => None,
        },
        Item::PartsList(_) => Some(Timed { reason: "is never repaired", repair_helps: false }),
        Item::Gate(_) | Item::Chain(_) | Item::Net(_) | Item::SafetyFunction(_) => None,
    }
}

/// Everything that the tops, the losses, the event trees, the hazards and production depend on.
fn used_items(model: &Model) -> FxHashSet<Item> {
    reached_from(model, roots(model, model.tops.clone()))
}

/// These tops, with what the losses, the event trees, the hazards and production name.
pub(super) fn roots(model: &Model, tops: Vec<Item>) -> Vec<Item> {
    let mut waiting = tops;
    waiting.extend(model.production.iter().map(|study| study.of).filter(|&subject| is_known(model, subject)));
    let losses = model.cost.iter().flat_map(|cost| &cost.losses);
    let conditions = model.event_trees.iter().flat_map(EventTree::conditions);
    for logic in losses.map(|loss| &loss.when).chain(conditions).chain(model.hazards.iter().map(|hazard| &hazard.when))
    {
        logic.for_each_item(&mut |item| waiting.push(item));
    }
    waiting
}

/// These items, with all that they depend on through gates, standby logic and the order of failures.
pub(super) fn reached_from(model: &Model, start: Vec<Item>) -> FxHashSet<Item> {
    reached(model, start, true)
}

pub(super) fn reached_through_gates(model: &Model, start: Vec<Item>) -> FxHashSet<Item> {
    reached(model, start, false)
}

/// A study whose subject is unknown names the first component, and there may be none.
pub(super) fn is_known(model: &Model, subject: Item) -> bool {
    subject != Item::Component(model.components.len())
}

fn reached(model: &Model, mut waiting: Vec<Item>, through_standby: bool) -> FxHashSet<Item> {
    let (mut used, ties) = (FxHashSet::default(), model.ties());
    while let Some(item) = waiting.pop() {
        let inputs = match item {
            _ if !used.insert(item) => continue,
            Item::Gate(gate) => Some(&model.gates.list[gate].logic),
            Item::Component(component) => {
                model.components[component].standby.as_ref().filter(|_| through_standby).map(|standby| &standby.until)
            }
            Item::Chain(_) | Item::Net(_) | Item::PartsList(_) | Item::SafetyFunction(_) => None,
        };
        waiting.extend(ties.of(item).iter().filter(|_| through_standby));
        inputs.iter().for_each(|logic| logic.for_each_item(&mut |input| waiting.push(input)));
    }
    used
}
