//! Dependencies and restrictions, and the rules on all that the order of failures reaches.

use std::borrow::Cow;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Checker;
use super::compiled::{Evaluator, evaluator};
use super::definitions::Definitions;
use super::evaluation::Wanted;
use super::laws::probability;
use crate::model::draft::{self, Draft, Formula, GateKind};
use crate::model::{
    Dependency, Diagnostic, Entry, Findings, Instruction, Item, Law, Logic, Model, Restriction, RestrictionKind, quoted,
};

impl<'a> Definitions<'a> {
    /// Makes a gate of each ordered gate that stands inside other logic, named as it is written. So it is one gate
    /// however often it stands, and no logic but its own is ordered.
    pub fn name_ordered_gates(&mut self, draft: &'a Draft) {
        let in_gates = self.gates.iter().flat_map(|gate| gate.formula.inputs());
        let standbys = self.components.iter().filter_map(|component| Some(&component.standby()?.until));
        let parts = in_gates.chain(standbys).chain(self.ordering_formulas()).chain(draft.formulas());
        let ordered = parts.flat_map(Formula::parts).filter_map(|part| match part {
            Formula::Ordered(ordered) => Some((ordered.name(), (ordered.span, part))),
            _ => None,
        });
        let mut named = IndexMap::new();
        ordered.for_each(|(name, first)| _ = named.entry(name).or_insert(first));
        let gate = |(name, (span, formula)): (_, (_, &Formula))| {
            let entry = Entry { name, span, ..Entry::default() };
            Cow::Owned(draft::Gate { entry, kind: GateKind::Gate, formula: formula.clone() })
        };
        let gates: Vec<_> = named.into_iter().map(gate).collect();
        self.unnamed_gates = gates.len();
        self.gates.extend(gates);
    }

    /// The triggers, and the members of restrictions.
    fn ordering_formulas(&self) -> impl Iterator<Item = &Formula> {
        let triggers = self.dependencies.iter().map(|dependency| &dependency.trigger);
        triggers.chain(self.restrictions.iter().flat_map(|restriction| &restriction.members))
    }
}

impl Checker<'_, '_> {
    pub(super) fn dependency(&mut self, written: &draft::Dependency) -> Evaluator<Dependency> {
        let (entry, trigger) = (written.entry.clone(), self.logic(&written.trigger));
        let mut dependents = Vec::new();
        for formula in &written.dependents {
            let span = formula.names().next().map_or(entry.span, |name| name.span);
            let reported = self.findings.list.len();
            for logic in self.inputs(std::slice::from_ref(formula)) {
                match logic {
                    Logic::Item(Item::Component(position)) if dependents.contains(&position) => {}
                    Logic::Item(Item::Component(position)) => dependents.push(position),
                    _ if self.findings.list.len() > reported || *formula == Formula::Invalid => {}
                    _ => self.findings.error_with(
                        span,
                        format!("{} can fail only components, and this is not one", quoted(&entry.name)),
                        "name the components under it that the trigger fails",
                    ),
                }
            }
        }
        let chance = self.optional(written.probability.as_ref(), "probability", Wanted::FRACTION);
        evaluator(move |evaluation| Dependency {
            entry: entry.clone(),
            trigger: trigger.clone(),
            dependents: dependents.clone(),
            probability: evaluation.maybe(&chance).map(probability),
        })
    }

    pub(super) fn restriction(&mut self, written: &draft::Restriction) -> Restriction {
        Restriction { entry: written.entry.clone(), kind: written.kind, members: self.inputs(&written.members) }
    }
}

/// Reports what has no meaning in an order of failures. The model is otherwise sound.
pub(super) fn refuse_misfits(model: &Model, findings: &mut Findings) {
    if !model.has_order() {
        return;
    }
    let switched = switched_gates(model);
    let mut seen = FxHashSet::default();
    let mut check = |owner: &Entry, logic: &[Logic]| {
        let (mut pending, mut faults): (Vec<&Logic>, _) = (logic.iter().collect(), Vec::new());
        while let Some(logic) = pending.pop() {
            faults.extend(unordered_operator(logic));
            logic.for_each_item(&mut |item| match item {
                _ if !seen.insert(item) => {}
                Item::Gate(gate) if !switched.contains(&gate) => pending.push(&model.gates.list[gate].logic),
                _ => faults.extend(
                    misfit(model, item).map(|(why, hint)| (format!("{} {why}", quoted(&model.entry(item).name)), hint)),
                ),
            });
        }
        for (fault, hint) in faults {
            findings.error_with(
                owner.span,
                format!("{} goes by the order of failures, but {fault}", quoted(&owner.name)),
                hint,
            );
        }
    };
    model.ordered_gates().for_each(|(gate, _, inputs)| check(&model.gates.list[gate].entry, inputs));
    model.restrictions.iter().for_each(|restriction| check(&restriction.entry, &restriction.members));
    for Dependency { entry, trigger, dependents, .. } in &model.dependencies {
        let dependents = dependents.iter().map(|&dependent| Logic::Item(Item::Component(dependent)));
        check(entry, &dependents.chain([trigger.clone()]).collect::<Vec<_>>());
    }
    model.restrictions.iter().for_each(|restriction| findings.list.extend(forced_past(model, restriction)));
    refuse_unclear_units(model, findings);
}

/// The house events that event trees set.
fn switched_gates(model: &Model) -> FxHashSet<usize> {
    let instructions = model.event_trees.iter().flat_map(|tree| tree.instructions());
    instructions
        .filter_map(|it| if let Instruction::SetHouseEvent { gate, .. } = it { Some(*gate) } else { None })
        .collect()
}

fn unordered_operator(logic: &Logic) -> Option<(String, &'static str)> {
    match logic {
        Logic::Not(_) | Logic::Xor(_) => Some((
            "logic under it has not or xor".into(),
            "a failure must last here; por(a, b) says that a fails before b does",
        )),
        Logic::Network(_) => {
            Some(("a network stands under it".into(), "write that block with series, parallel and votes"))
        }
        Logic::And(inputs) | Logic::Or(inputs) | Logic::AtLeast(_, inputs) | Logic::Ordered(_, inputs) => {
            inputs.iter().find_map(unordered_operator)
        }
        Logic::Constant(_) | Logic::Item(_) => None,
    }
}

/// Why the item cannot take part, and what to write instead.
fn misfit(model: &Model, item: Item) -> Option<(&'static str, &'static str)> {
    const BESIDE: &str = "name it beside the ordered logic, and not inside it";
    let component = match item {
        Item::Component(position) => &model.components[position],
        Item::PartsList(_) => return None,
        Item::Gate(_) => return Some(("is set by an event tree", "write the ordered logic once for each setting")),
        Item::Chain(_) | Item::Net(_) => return Some(("is a chain or a net, which may recover", BESIDE)),
        Item::SafetyFunction(_) => return Some(("is a safety function, which tests and repair renew", BESIDE)),
    };
    match &component.law {
        Law::Tested(_) => Some(("is proof-tested, and an order has no agreed meaning under repair", BESIDE)),
        law if law.repair_rate().is_some() => Some((
            "is repaired, and an order has no agreed meaning under repair",
            "remove its mttr; for a spare that is repaired use standby, and for any other order a Markov chain",
        )),
        _ if component.standby.is_some() => {
            Some(("has a standby of its own", "remove standby, and let a spare gate wake it"))
        }
        Law::Initiator(_) => Some(("is an initiator, which has no state", "give it a failure_rate")),
        Law::Expression(_) => Some(("is a probability over time, with no rate", "give it a failure_rate or a weibull")),
        Law::Unknown | Law::Fixed(_) | Law::Exponential { .. } | Law::Erlang(_) | Law::Weibull { .. } => None,
    }
}

/// A what-if says that a component has failed, so nothing may hold that back.
fn forced_past(model: &Model, restriction: &Restriction) -> Option<Diagnostic> {
    let free = usize::from(restriction.kind == RestrictionKind::InOrder);
    let is_forced = |item: &Item| matches!(*item, Item::Component(at) if model.components[at].forced == Some(true));
    let forced = model.below(restriction.members.iter().skip(free)).into_iter().find(is_forced)?;
    let [name, owner] = [model.entry(forced), &restriction.entry].map(|entry| quoted(&entry.name));
    let error =
        Diagnostic::error(None, format!("{name} cannot be forced to fail, since {owner} may hold its failure back"));
    Some(error.hint("set its probability to 1, and it fails as soon as it is allowed to"))
}

fn refuse_unclear_units(model: &Model, findings: &mut Findings) {
    let units = model.spare_units();
    let owner = |root: &Logic| model.spare_gates().find(|(_, inputs)| inputs.contains(root)).map(|(gate, _)| gate);
    for &(one, other) in &units.overlaps {
        let [one, other] = [one, other].map(|unit| units.roots[unit]);
        let message =
            format!("the spare units {} and {} overlap", quoted(&model.phrase(one)), quoted(&model.phrase(other)));
        let hint = "a unit is all that gates join to it; let a dependency fail both where they have a part in common";
        findings.error_with(
            owner(other).map(|gate| model.gates.list[gate].entry.span).unwrap_or_default(),
            message,
            hint,
        );
    }
    let mut primaries = FxHashSet::default();
    for (gate, inputs) in model.spare_gates() {
        let (entry, mut own) = (&model.gates.list[gate].entry, FxHashSet::default());
        let mut refuse = |input: &Logic, fault: &str, hint: &str| {
            findings.error_with(
                entry.span,
                format!("{} {fault} {}", quoted(&model.phrase(input)), quoted(&entry.name)),
                hint,
            );
        };
        if !primaries.insert(&inputs[0]) {
            refuse(
                &inputs[0],
                "is the first input of another spare gate, and so cannot be that of",
                "only spares can be shared",
            );
        }
        if let Some(twice) = inputs.iter().find(|input| !own.insert(*input)) {
            refuse(twice, "stands twice in", "for a second unit, define a component that is like it");
        }
        if let Some(home) =
            units.homes.get(&Item::Gate(gate)).map(|&unit| units.roots[unit]).filter(|it| inputs.contains(it))
        {
            refuse(home, "can never be woken, since other logic joins it to its own gate", "take it out of that logic");
        }
    }
}

/// A dormancy that does nothing, and a spare that is not left to wait.
pub(super) fn warn_of_idle_dormancy(model: &Model, definitions: &Definitions, findings: &mut Findings) {
    if !model.has_order() && model.components.iter().all(|component| component.dormancy.is_none()) {
        return;
    }
    let units = model.spare_units();
    let spares: FxHashSet<&Logic> = model.spare_gates().flat_map(|(_, inputs)| &inputs[1..]).collect();
    for root in units.feeding_a_top.iter().map(|(unit, _)| units.roots[*unit]).filter(|root| spares.contains(root)) {
        let would_sleep = |item: &Item| matches!(*item, Item::Component(at) if model.components[at].dormancy != Some(1.0) && !model.components[at].law.is_steady());
        if let Some(part) = model.below([root]).into_iter().find(would_sleep) {
            let message = format!(
                "the spare {} also feeds the top, so it is in service from the start",
                quoted(&model.phrase(root))
            );
            let hint = format!(
                "for a spare that waits, name it only in spare gates; else give {} a dormancy of 1",
                quoted(&model.entry(part).name)
            );
            findings.warn_with(model.entry(part).span, message, hint);
        }
    }
    for (position, component) in model.components.iter().enumerate() {
        let item = Item::Component(position);
        let is_in_unit =
            || units.homes.contains_key(&item) || units.feeding_a_top.iter().any(|(_, items)| items.contains(&item));
        let is_copied = definitions.originals.contains(&component.entry.name);
        if component.dormancy.is_some() && model.contains(position) && !is_copied && !is_in_unit() {
            let hint = match component.standby {
                Some(_) => "write it inside standby, beside until",
                None => "name the component in a gate such as spare(main, backup), or remove the dormancy",
            };
            let message = format!(
                "the dormancy of {} has no effect, since no spare gate holds it",
                quoted(&component.entry.name)
            );
            findings.warn_with(component.entry.span, message, hint);
        }
    }
}
