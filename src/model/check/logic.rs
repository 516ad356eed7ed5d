//! Resolves the names in gates, blocks and networks.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::evaluation::{Evaluation, Number, Range, Wanted};
use super::{Checker, graph};
use crate::model::draft::{self, Expression, Formula, GateKind, Reference};
use crate::model::expression::Term;
use crate::model::{Gate, Gates, Item, Logic, Name, Network, NetworkNode, SharedList, quoted};

/// Stands for logic whose error has been reported.
const UNRESOLVED: Logic = Logic::Constant(false);

/// A number that is built into the logic, so that a new value of it makes a new design.
pub(super) struct FixedCount {
    pub number: Number,
    pub value: f64,
}

/// The latest form of each gate that differed from its form in an earlier design.
///
/// An alternative that replaces a component by a block moves all later components up by one, which changes every gate
/// that names one of them. Such alternatives share those gates with each other.
#[derive(Default)]
pub(super) struct ChangedGates(Mutex<FxHashMap<Name, Weak<Gate>>>);

impl ChangedGates {
    fn share(&self, gate: Gate) -> Arc<Gate> {
        let mut gates = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let latest = gates.entry(gate.entry.name.clone()).or_default();
        let shared = latest.upgrade().filter(|latest| **latest == gate).unwrap_or_else(|| Arc::new(gate));
        *latest = Arc::downgrade(&shared);
        shared
    }
}

impl Checker<'_, '_> {
    pub(super) fn gates(&mut self) -> Arc<Gates> {
        let list: SharedList<Gate> = self.definitions.gates.iter().map(|gate| self.gate(gate)).collect();
        let mut needs = vec![Vec::new(); list.len()];
        for (gate, needs) in list.iter().zip(&mut needs) {
            gate.logic.for_each_item(&mut |item| {
                if let Item::Gate(input) = item {
                    needs.push(input);
                }
            });
        }
        let bottom_up = graph::dependencies_first(&needs, |position| &list[position].entry, self.findings);
        let has_order = list.iter().any(|gate| matches!(gate.logic, Logic::Ordered(..)));
        let is_same = |earlier: &&Arc<Gates>| {
            earlier.list.len() == list.len()
                && earlier.list.iter().zip(&list).all(|(one, other)| std::ptr::eq(one, other))
        };
        let same = self.earlier.map(|earlier| &earlier.gates).filter(is_same);
        same.cloned().unwrap_or_else(|| Arc::new(Gates { list, bottom_up, has_order }))
    }

    /// A gate that comes out as it did in the earlier design is shared with it.
    fn gate(&mut self, written: &draft::Gate) -> Arc<Gate> {
        let gate = Gate {
            entry: written.entry.clone(),
            logic: match &written.formula {
                Formula::Ordered(ordered) => {
                    self.joined(&ordered.inputs, |inputs| Logic::Ordered(ordered.order, inputs), true)
                }
                formula => self.logic(formula),
            },
            written_as_block: written.kind == GateKind::Block,
        };
        let Some(earlier) = self.earlier else { return Arc::new(gate) };
        if let Some(&Item::Gate(position)) = earlier.names.get(&gate.entry.name)
            && let Some(same) = earlier.gates.list.get(position).filter(|other| ***other == gate)
        {
            return same.clone();
        }
        earlier.text.changed_gates.share(gate)
    }

    /// The item of this name, noted as one that the entry being compiled depends on.
    fn look_up(&mut self, reference: &Reference) -> Option<Item> {
        let name = &reference.name;
        let item = *self.names.get(name)?;
        self.refuse_template(item, reference);
        self.scope.dependencies.items.push((name.clone(), item));
        Some(item)
    }

    pub(super) fn named_tops(&mut self) -> Option<Vec<Item>> {
        let (written, mut seen) = (&self.draft.tops, FxHashSet::default());
        let tops = written.iter().filter_map(|top| self.item(top)).filter(|top| seen.insert(*top)).collect();
        (!written.is_empty()).then_some(tops)
    }

    pub(super) fn item(&mut self, reference @ Reference { name, span }: &Reference) -> Option<Item> {
        let item = self.look_up(reference);
        if item.is_none() && self.scope.parameters.get(name).is_some() {
            let hint = format!("define a component that has it as its probability, such as part: {name}");
            self.findings.error_with(*span, format!("{} is a parameter, not something that fails", quoted(name)), hint);
        } else if item.is_none() && name.contains(',') {
            let message = format!("no component, gate or block {}", quoted(name));
            self.findings.error_with(*span, message, "a list of names goes in square brackets");
        } else if item.is_none() {
            self.findings.unknown("component, gate or block", name, *span, self.names.keys().map(|name| &**name));
        }
        item
    }

    /// The position of an item that must be of one kind, which `pick` knows.
    pub(super) fn item_of_kind<T>(
        &mut self,
        reference: &Reference,
        kind: &str,
        pick: impl Fn(Item) -> Option<T>,
    ) -> Option<T> {
        let Reference { name, span } = reference;
        match self.look_up(reference).map(&pick) {
            Some(Some(found)) => return Some(found),
            Some(None) => self.findings.error(*span, format!("{} is not a {kind}", quoted(name))),
            None => {
                let known = self.names.iter().filter(|(_, item)| pick(**item).is_some()).map(|(name, _)| &**name);
                self.findings.unknown(kind, name, *span, known);
            }
        }
        None
    }

    pub(super) fn logic(&mut self, formula: &Formula) -> Logic {
        match formula {
            Formula::Invalid => UNRESOLVED,
            Formula::Constant(value) => Logic::Constant(*value),
            Formula::Name(name) | Formula::BasicEvent(name) => self.item(name).map_or(UNRESOLVED, Logic::Item),
            Formula::Not(input) => Logic::Not(Box::new(self.logic(input))),
            Formula::And(inputs) => self.joined(inputs, Logic::And, true),
            Formula::Or(inputs) => self.joined(inputs, Logic::Or, false),
            Formula::Xor(inputs) => self.joined(inputs, Logic::Xor, false),
            Formula::AtLeast(count, inputs) => self.at_least(count, inputs),
            Formula::Vote(vote) => self.vote(vote),
            Formula::Copies(_) => self.joined(std::slice::from_ref(formula), Logic::Or, false),
            Formula::Network(network) => Logic::Network(Box::new(self.network(network))),
            Formula::Ordered(ordered) => {
                self.item(&Reference { name: ordered.name(), span: ordered.span }).map_or(UNRESOLVED, Logic::Item)
            }
        }
    }

    /// Where copies leave a list empty, it has the value `if_empty`.
    fn joined(&mut self, written: &[Formula], gate: impl Fn(Vec<Logic>) -> Logic, if_empty: bool) -> Logic {
        let inputs = self.inputs(written);
        if inputs.is_empty() && !written.is_empty() { Logic::Constant(if_empty) } else { gate(inputs) }
    }

    fn at_least(&mut self, written_count: &Expression, written: &[Formula]) -> Logic {
        let most = if written.iter().any(Formula::is_copies) { u32::MAX } else { written.len() as u32 };
        let count = self.fixed_count(written_count, "the count of atleast", Range::Whole(1, most)).unwrap_or(1);
        let inputs = self.inputs(written);
        if count <= inputs.len() {
            return Logic::AtLeast(count, inputs);
        }
        if !self.findings.has_errors() {
            let message = format!("this atleast counts {count} failures among {}, so it never holds", inputs.len());
            let hint =
                "for a vote that has failed when it has too few members, write one such as 2ooN(...) under blocks";
            self.findings.warn_with(written_count.span, message, hint);
        }
        settled(inputs, false)
    }

    fn vote(&mut self, vote: &draft::Vote) -> Logic {
        let (needed, inputs) = (vote.needed, self.inputs(&vote.inputs));
        if let Some(of) = vote.of.filter(|&of| of != inputs.len() && !self.findings.has_errors()) {
            let message = format!("{needed}oo{of} needs {of} members, but has {}", inputs.len());
            self.findings.error_with(vote.span, message, format!("{needed}ooN counts its own members"));
        }
        match (inputs.len() + 1).saturating_sub(needed) {
            0 => settled(inputs, true),
            failures => Logic::AtLeast(failures, inputs),
        }
    }

    fn network(&mut self, written: &draft::Network) -> Network {
        // It depends on the names of its junctions not being defined.
        self.scope.dependencies.is_private = true;
        let mut nodes: IndexMap<Name, _> =
            ["in", "out"].into_iter().map(|end| (end.into(), (None, written.span))).collect();
        for Reference { name, span } in &written.junctions {
            if nodes.insert(name.clone(), (None, *span)).is_some() {
                self.findings.error(*span, format!("{} is already a junction or an end of this network", quoted(name)));
            }
        }
        for (name, (_, span)) in nodes.iter().filter(|(name, _)| self.names.contains_key(name)) {
            let message =
                format!("{} is a junction or an end here, which never fails, but is also defined", quoted(name));
            self.findings.error_with(*span, message, "rename one of the two");
        }
        let mut sound = true;
        let mut node = |reference: &Reference| {
            let Reference { name, span } = reference;
            nodes.get_index_of(name).unwrap_or_else(|| {
                let member = self.look_up(reference);
                if member.is_none() {
                    let known = written.junctions.iter().map(|junction| &junction.name).chain(self.names.keys());
                    self.findings.unknown("component, block or junction", name, *span, known.map(|name| &**name));
                    sound = false;
                }
                nodes.insert_full(name.clone(), (member, *span)).0
            })
        };
        let mut seen = FxHashSet::default();
        let links = written.links.iter().map(|(from, to)| (node(from), node(to)));
        let links: Vec<_> = links.filter(|link| link.0 != link.1 && seen.insert(*link)).collect();

        let from_in = reach(Network::IN, nodes.len(), links.iter().copied());
        let to_out = reach(Network::OUT, nodes.len(), links.iter().map(|(from, to)| (*to, *from)));
        if sound && !from_in[Network::OUT] {
            let hint = "a link such as in -> a -> out goes one way; <-> goes both ways";
            self.findings.error_with(written.span, "no path of this network leads from in to out", hint);
        } else if sound {
            for (_, (name, (_, span))) in nodes.iter().enumerate().filter(|(at, _)| !from_in[*at] || !to_out[*at]) {
                let message = format!("{} is on no path from in to out, so it has no effect", quoted(name));
                self.findings.warn_with(*span, message, "check the direction of its links");
            }
        }
        Network { nodes: nodes.into_iter().map(|(name, (member, _))| NetworkNode { name, member }).collect(), links }
    }

    /// A whole number that is needed at once, since the logic is built from it.
    pub(super) fn fixed_count(&mut self, expression: &Expression, key: &'static str, range: Range) -> Option<usize> {
        let number = self.number(expression, key, Wanted::NUMBER.within(range));
        self.fixed(number).map(|value| value as usize)
    }

    /// A condition that chooses among instructions, and so is needed at once too.
    pub(super) fn fixed_condition(&mut self, expression: &Expression) -> bool {
        let number = self.number(expression, "a condition", Wanted::NUMBER);
        if !matches!(Evaluation::of(&self.nominal).bind(&number), Term::Constant(_) | Term::Invalid) {
            let hint = "compare a parameter that holds a plain number";
            self.findings.error_with(number.span, "a condition cannot depend on the mission time", hint);
        }
        self.fixed(number).is_some_and(|value| value != 0.0)
    }

    fn fixed(&mut self, number: Number) -> Option<f64> {
        let mut evaluation = Evaluation::of(&self.nominal);
        let value = evaluation.get(&number);
        self.findings.list.append(&mut evaluation.found);
        if !matches!(number.term, Term::Constant(_)) {
            self.scope.dependencies.is_private = true;
            self.fixed_counts.push(FixedCount { number, value });
        }
        (!value.is_nan()).then_some(value)
    }
}

/// Logic that has this value whatever its inputs do. They stay part of the design, and of its cost.
fn settled(inputs: Vec<Logic>, value: bool) -> Logic {
    match value {
        _ if inputs.is_empty() => Logic::Constant(value),
        true => Logic::Or(vec![Logic::And(inputs), Logic::Constant(true)]),
        false => Logic::And(vec![Logic::Or(inputs), Logic::Constant(false)]),
    }
}

/// For each node, whether the links lead to it from `start`.
fn reach(start: usize, nodes: usize, links: impl Iterator<Item = (usize, usize)>) -> Vec<bool> {
    let mut next = vec![Vec::new(); nodes];
    links.for_each(|(from, to)| next[from].push(to));
    let (mut reached, mut waiting) = (vec![false; nodes], vec![start]);
    while let Some(node) = waiting.pop() {
        reached[node] = true;
        waiting.append(&mut next[node]);
    }
    reached
}
