//! Cut sequences: the failures that bring all of a tree's outputs down, in their order.

use std::collections::VecDeque;

use indexmap::{IndexMap, IndexSet};

use super::rules::{Action, Cell, FAILED, LIVE, Rules, State};
use super::tree::{Data, Kind, Node, Order, Tree};
use crate::solver::{Budget, Stopped};

/// No more partial sequences than this are looked at.
const MOST_TRIED: usize = 20_000;

/// No shorter sequence of the same nodes, in the same order, does as much.
#[derive(Clone, Debug, PartialEq)]
pub struct Sequence {
    /// The events that fail by themselves, and the dependencies whose probability comes true.
    pub nodes: Vec<usize>,
    /// False where every order of them is a cut sequence.
    pub is_ordered: bool,
}

/// The shortest first; None if there are too many to find. Where the order of simultaneous failures is open, any will do.
pub fn cut_sequences(tree: &Tree, data: &[Data], budget: &Budget) -> Result<Option<Vec<Sequence>>, Stopped> {
    let rules = Rules::new(tree, data);
    let (mut found, mut tried) = (IndexSet::<Vec<usize>>::new(), 0);
    let mut queue = VecDeque::from([(rules.start(), Vec::new())]);
    while let Some((state, nodes)) = queue.pop_front() {
        budget.check()?;
        let cells = || rules.outputs.iter().map(|&output| state[output]);
        if cells().any(|cell| cell < FAILED) || found.iter().any(|shorter| is_within(shorter, &nodes)) {
            continue;
        }
        if cells().all(|cell| cell == FAILED) {
            found.insert(nodes);
            continue;
        }
        for (state, node) in successors(&rules, &state) {
            match node {
                Some(node) => queue.push_back((state, [&nodes[..], &[node]].concat())),
                None => queue.push_front((state, nodes.clone())),
            }
            tried += 1;
        }
        if tried > MOST_TRIED {
            return Ok(None);
        }
    }
    Ok(Some(gathered(found, tree, data)))
}

/// Each state that may come next, with the node that fails or acts by chance on the way, if any does.
fn successors(rules: &Rules, state: &[Cell]) -> Vec<(State, Option<usize>)> {
    let (actions, mut next) = (rules.next_actions(state), Vec::new());
    for &event in rules.events.iter().filter(|&&event| actions.is_empty() && rules.rate(state, event) > 0.0) {
        next.extend(rules.failed(state, &[event]).into_iter().map(|state| (state, Some(event))));
    }
    for (action, outcome) in actions {
        let by_chance =
            if let Action::Draw(node) = action { Some(node).filter(|_| outcome.probability < 1.0) } else { None };
        next.extend(outcome.states.into_iter().map(|state| (state, by_chance)));
        next.extend(outcome.otherwise.into_iter().map(|state| (state, None)));
    }
    next
}

fn is_within(short: &[usize], long: &[usize]) -> bool {
    let mut rest = long.iter();
    short.iter().all(|node| rest.any(|other| other == node))
}

/// Sequences that differ only in the order of what is drawn are one, and so are all the orders of one set.
fn gathered(found: IndexSet<Vec<usize>>, tree: &Tree, data: &[Data]) -> Vec<Sequence> {
    let mut by_set = IndexMap::<Vec<usize>, IndexMap<Vec<usize>, Vec<usize>>>::new();
    for nodes in found {
        let mut set = nodes.clone();
        set.sort_unstable();
        by_set.entry(set).or_default().entry(timed(&nodes, tree, data)).or_insert(nodes);
    }
    let sequences = by_set.into_iter().flat_map(|(set, orders)| {
        let count = timed(&set, tree, data).len();
        if (1..=count).try_fold(1, usize::checked_mul) == Some(orders.len()) {
            return vec![Sequence { nodes: set, is_ordered: false }];
        }
        orders.into_values().map(|nodes| Sequence { nodes, is_ordered: true }).collect()
    });
    sequences.collect()
}

/// The events that fail at a time of their own.
fn timed(nodes: &[usize], tree: &Tree, data: &[Data]) -> Vec<usize> {
    nodes.iter().copied().filter(|&node| tree.nodes[node].kind == Kind::Event && data[node].rate > 0.0).collect()
}

impl Sequence {
    /// A tree whose only output fails when this sequence has run its course, and in which nothing else fails by itself.
    pub fn alone(&self, tree: &Tree, data: &[Data]) -> (Tree, Vec<Data>) {
        let mut alone = tree.clone();
        let mut conditions: Vec<usize> = tree.of_kind(Kind::Output).collect();
        conditions.iter().for_each(|&output| alone.nodes[output].kind = Kind::AtLeast(1));
        if self.is_ordered {
            let order = Kind::Ordered(Order::PriorityAnd { is_strict: false });
            conditions.push(alone.push(Node::new(order, timed(&self.nodes, tree, data))));
        }
        let all = alone.push(Node::new(Kind::AtLeast(conditions.len()), conditions));
        alone.push(Node::new(Kind::Output, vec![all]));
        let mut data = only(&self.nodes, data, |data| data);
        data.resize(alone.nodes.len(), Data::NONE);
        (alone, data)
    }
}

/// Numbers with which nothing happens by chance but to these nodes, whose own are `changed`.
fn only(nodes: &[usize], data: &[Data], changed: impl Fn(Data) -> Data) -> Vec<Data> {
    let each = data.iter().enumerate().map(|(index, &data)| match nodes.contains(&index) {
        true => changed(data),
        false => Data { rate: 0.0, probability: data.probability.floor(), ..data },
    });
    each.collect()
}

/// For each output, whether it has failed once these nodes have, in this order. Where the order of simultaneous
/// failures is open, the one that fails most outputs is taken.
pub fn failed_after(tree: &Tree, data: &[Data], nodes: &[usize]) -> Vec<bool> {
    let data = only(nodes, data, |data| Data { probability: data.probability.ceil(), ..data });
    let rules = Rules::new(tree, &data);
    let mut states = settled(&rules, vec![rules.start()]);
    for event in timed(nodes, tree, &data) {
        let after = |state: State| {
            let next = if state[event] >= LIVE { rules.failed(&state, &[event]) } else { Vec::new() };
            if next.is_empty() { vec![state] } else { next }
        };
        states = settled(&rules, states.into_iter().flat_map(after).collect());
    }
    let failures = states.iter().map(|state| rules.outputs.iter().map(|&output| state[output] == FAILED).collect());
    failures.max_by_key(|failed: &Vec<bool>| failed.iter().filter(|failed| **failed).count()).unwrap_or_default()
}

/// Some of the states that these come to in no time.
fn settled(rules: &Rules, mut pending: Vec<State>) -> Vec<State> {
    let (mut seen, mut lasting) = (IndexSet::new(), Vec::new());
    while let Some(state) = pending.pop().filter(|_| seen.len() < MOST_TRIED / 100 || lasting.is_empty()) {
        if seen.insert(state.clone()) {
            let actions = rules.next_actions(&state);
            lasting.extend(actions.is_empty().then_some(state));
            pending.extend(actions.into_iter().flat_map(|(_, outcome)| outcome.states));
        }
    }
    lasting
}
