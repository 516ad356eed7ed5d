//! Production studies, and capacities that would be counted twice.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::evaluation::Wanted;
use super::{Checker, Evaluator, evaluator, usage};
use crate::model::{CostRate, Findings, Item, Logic, Model, Production, draft, quoted};

impl Checker<'_, '_> {
    pub(super) fn production(&mut self, written: &draft::Production) -> Evaluator<Production> {
        let (entry, unit) = (written.entry.clone(), written.unit.clone());
        // Where it is missing an error has been reported, so the stand-in never leaves the checker.
        let of = written.of.as_ref().and_then(|of| self.item(of)).unwrap_or(Item::Component(0));
        let demand = self.each(&written.demand, |checker, demand| checker.number(demand, "demand", Wanted::AMOUNT));
        let loss = written.loss.as_ref().map(|loss| self.cost_rate(loss, "loss"));
        evaluator(move |evaluation| Production {
            entry: entry.clone(),
            of,
            demand: evaluation.all(&demand),
            unit: unit.clone(),
            loss: evaluation.maybe(&loss).map(CostRate),
        })
    }
}

/// Reports each component with a capacity that stands in two branches whose outputs are added. The model is otherwise
/// sound.
pub(super) fn refuse_shared_capacities(model: &Model, findings: &mut Findings) {
    if model.production.is_empty() {
        return;
    }
    let used = usage::reached_through_gates(model, model.production.iter().map(|study| study.of).collect());
    let mut under = FxHashMap::default();
    for &gate in model.gates.bottom_up.iter().filter(|&&gate| used.contains(&Item::Gate(gate))) {
        let (entry, mut shared) = (&model.gates.list[gate].entry, None);
        let limited = limited(model, &model.gates.list[gate].logic, &under, &mut shared);
        if let Some(component) = shared {
            let (name, block) = (quoted(&model.components[component].entry.name), quoted(&entry.name));
            let message = format!("{name} stands in two branches of {block}, so its capacity would count twice");
            findings.error_with(
                entry.span,
                message,
                "put it in series outside them, or write a network that names it once",
            );
            return;
        }
        under.insert(gate, limited);
    }
}

/// The components whose capacity limits what `logic` passes. One that two added branches share is put in `shared`.
fn limited(
    model: &Model,
    logic: &Logic,
    under: &FxHashMap<usize, BTreeSet<usize>>,
    shared: &mut Option<usize>,
) -> BTreeSet<usize> {
    let (branches, are_added): (Vec<_>, _) = match logic {
        &Logic::Item(Item::Component(position)) => {
            return model.components[position].capacity.map(|_| position).into_iter().collect();
        }
        Logic::Item(Item::Gate(gate)) => return under[gate].clone(),
        // What is negated is a condition, and passes any amount or none.
        Logic::Item(_) | Logic::Constant(_) | Logic::Not(_) | Logic::Xor(_) | Logic::Ordered(..) => {
            return BTreeSet::new();
        }
        Logic::Or(inputs) | Logic::And(inputs) | Logic::AtLeast(_, inputs) => {
            (inputs.iter().map(|input| limited(model, input, under, shared)).collect(), !matches!(logic, Logic::Or(_)))
        }
        Logic::Network(network) => {
            let members = network.nodes.iter().filter_map(|node| node.member);
            (members.map(|member| limited(model, &Logic::Item(member), under, shared)).collect(), true)
        }
    };
    let mut all = BTreeSet::new();
    for component in branches.into_iter().flatten() {
        if !all.insert(component) && are_added {
            shared.get_or_insert(component);
        }
    }
    all
}
