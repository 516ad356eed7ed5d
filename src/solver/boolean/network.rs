//! Two-terminal connectivity by the frontier method.
//!
//! Nodes are eliminated one by one: a node that conducts joins its predecessors to its successors. What the eliminated
//! nodes leave behind is a set of links among their remaining neighbours, and cases that leave the same are merged.

use std::collections::{BTreeSet, VecDeque};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::graph::{Formula, Graph, Op, wide_hash};
use super::store::{self, Edge, Node};
use crate::solver::{Budget, Stopped};

/// A monotone function as a decision diagram whose levels are the inputs of a gate.
#[derive(Debug)]
pub(super) struct Table {
    pub nodes: Vec<Node>,
    pub root: Edge,
    /// A hash of the network, which stands in for the many nodes in comparisons.
    identity: u128,
}

impl Table {
    pub fn value(&self, input: impl Fn(usize) -> bool) -> bool {
        store::value(&self.nodes, self.root, input)
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.identity == other.identity
    }
}

impl Eq for Table {}

impl Hash for Table {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity.hash(state);
    }
}

impl Graph {
    /// Whether directed links lead from `source` to `sink` over nodes that conduct, those two included.
    pub fn connected(
        &mut self,
        nodes: &[Formula],
        links: &[(usize, usize)],
        source: usize,
        sink: usize,
        budget: &Budget,
    ) -> Result<Formula, Stopped> {
        let network = Network::new(nodes, links, source, sink, budget)?;
        let path = if source == sink || network.next[source].contains(&sink) {
            Formula::TRUE
        } else {
            let order = network.elimination_order();
            let (table, root) = network.decide(&order, budget)?;
            let identity = wide_hash(&(&network.next, source, sink));
            let op = Op::Table(Arc::new(Table { nodes: table, root, identity }));
            self.apply(&op, order.iter().map(|&node| nodes[node]))
        };
        Ok(self.and([nodes[source], nodes[sink], path]))
    }
}

/// A network without the nodes that always or never conduct.
struct Network {
    next: Vec<BTreeSet<usize>>,
    previous: Vec<BTreeSet<usize>>,
    source: usize,
    sink: usize,
}

impl Network {
    fn new(
        nodes: &[Formula],
        links: &[(usize, usize)],
        source: usize,
        sink: usize,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let none = vec![BTreeSet::new(); nodes.len()];
        let mut network = Self { next: none.clone(), previous: none, source, sink };
        for &(from, to) in links.iter().filter(|&&(from, to)| from != sink && to != source) {
            network.link(from, to);
        }
        let mut joined = 0;
        for node in (0..nodes.len()).filter(|&node| nodes[node].index() == 0 && node != source && node != sink) {
            let (before, after) =
                (std::mem::take(&mut network.previous[node]), std::mem::take(&mut network.next[node]));
            for &to in &after {
                network.previous[to].remove(&node);
            }
            for &from in &before {
                network.next[from].remove(&node);
                if nodes[node] == Formula::TRUE {
                    joined += after.iter().filter(|&&to| network.link(from, to)).count();
                    budget.check()?;
                    budget.afford(joined * 32)?;
                }
            }
        }
        Ok(network)
    }

    /// Returns whether the link is new.
    fn link(&mut self, from: usize, to: usize) -> bool {
        from != to && self.next[from].insert(to) && self.previous[to].insert(from)
    }

    /// Leaves out the source and the sink, which are never eliminated.
    fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.next[node].union(&self.previous[node]).copied().filter(|&other| other != self.source && other != self.sink)
    }

    /// The nodes that the source may reach, in the better of two orders: by their distance from it, or greedily, taking
    /// next the node that widens the frontier least.
    fn elimination_order(&self) -> Vec<usize> {
        let mut rank = vec![usize::MAX; self.next.len()];
        let mut found = Vec::new();
        let mut queue = VecDeque::from([self.source]);
        while let Some(node) = queue.pop_front() {
            for other in self.neighbours(node) {
                if rank[other] == usize::MAX {
                    rank[other] = found.len();
                    found.push(other);
                    queue.push_back(other);
                }
            }
        }
        let mut unmet: Vec<_> = (0..rank.len()).map(|node| self.neighbours(node).count()).collect();
        let mut met = vec![false; rank.len()];
        let mut frontier = BTreeSet::new();
        let mut order = Vec::new();
        for &start in &found {
            let mut arrivals = vec![start];
            loop {
                for node in arrivals {
                    if !std::mem::replace(&mut met[node], true) {
                        frontier.insert((unmet[node], rank[node]));
                        for other in self.neighbours(node) {
                            if frontier.remove(&(unmet[other], rank[other])) {
                                frontier.insert((unmet[other] - 1, rank[other]));
                            }
                            unmet[other] -= 1;
                        }
                    }
                }
                let Some((_, best)) = frontier.pop_first() else { break };
                order.push(found[best]);
                arrivals = self.neighbours(found[best]).collect();
            }
        }
        if self.effort(&found) < self.effort(&order) { found } else { order }
    }

    /// A guess at the number of states. Nodes of the frontier with the same eliminated neighbours count as one.
    fn effort(&self, order: &[usize]) -> f64 {
        let mut eliminated = vec![false; self.next.len()];
        let mut frontier = FxHashMap::<usize, u64>::default();
        let states = order.iter().map(|&node| {
            eliminated[node] = true;
            frontier.remove(&node);
            for other in self.neighbours(node).filter(|&other| !eliminated[other]) {
                let neighbours = frontier.entry(other).or_default();
                *neighbours = FxBuildHasher.hash_one((*neighbours, node + 1));
            }
            (frontier.values().collect::<FxHashSet<_>>().len() as f64).exp()
        });
        states.sum()
    }

    /// Gives each node a slot of the frontier for as long as it is on it. Also returns the number of slots.
    fn steps(&self, order: &[usize]) -> (Vec<Step>, usize) {
        let mut slots = FxHashMap::from_iter([(self.source, SOURCE), (self.sink, SINK)]);
        let mut met = vec![false; self.next.len()];
        let (mut free, mut width) = (Vec::new(), 2);
        let mut starts_to_come = self.next[self.source].len();
        let mut steps = Vec::new();
        for &node in order {
            let mut links = Vec::new();
            for other in std::iter::once(node).chain(self.neighbours(node)) {
                if !std::mem::replace(&mut met[other], true) {
                    let slot = free.pop().unwrap_or(width);
                    width = width.max(slot + 1);
                    slots.insert(other, slot);
                    links.extend(self.next[other].iter().filter_map(|to| Some((slot, *slots.get(to)?))));
                    links.extend(self.previous[other].iter().filter_map(|from| Some((*slots.get(from)?, slot))));
                    starts_to_come -= usize::from(self.next[self.source].contains(&other));
                }
            }
            let slot = slots.remove(&node).expect("a node is on the frontier until it is eliminated");
            free.push(slot);
            steps.push(Step { links, slot, source_is_exhausted: starts_to_come == 0 });
        }
        (steps, width)
    }

    /// The nodes and the root of the decision diagram. The states are found from the top down, and reduced from below.
    fn decide(&self, order: &[usize], budget: &Budget) -> Result<(Vec<Node>, Edge), Stopped> {
        let (steps, width) = self.steps(order);
        let words = width.div_ceil(32);
        let mut states = States::new(width * words, 1);
        states.insert(&vec![0; width * words]);
        let mut layers: Vec<Vec<[Edge; 2]>> = Vec::new();
        let mut held = 0;
        for step in &steps {
            held += states.len() * 20;
            budget.afford(held + states.bits.len() * 4 * 5)?;
            let (layer, next) =
                if words == 1 { step.advance(&states, 1, budget)? } else { step.advance(&states, words, budget)? };
            layers.push(layer);
            states = next;
        }
        let mut nodes = vec![Node::TERMINAL];
        let mut images = vec![Edge::FALSE; states.len() + 1];
        while let Some(layer) = layers.pop() {
            budget.check()?;
            images[0] = Edge::TRUE;
            let mut unique = FxHashMap::with_capacity_and_hasher(layer.len(), FxBuildHasher);
            let reduced = layer.iter().map(|branches| match branches.map(|edge| edge.through(&images)) {
                [high, low] if high == low => low,
                [high, low] => *unique.entry((high, low)).or_insert_with(|| {
                    nodes.push(Node { level: layers.len() as u32, high, low });
                    Edge::at(nodes.len() - 1)
                }),
            });
            images = std::iter::once(Edge::TRUE).chain(reduced).collect();
        }
        Ok((nodes, images[1]))
    }
}

const SOURCE: usize = 0;
const SINK: usize = 1;

/// The elimination of one node, in terms of the slots of the frontier.
struct Step {
    /// The links of the nodes that join the frontier.
    links: Vec<(usize, usize)>,
    slot: usize,
    /// Whether every successor of the source has been on the frontier.
    source_is_exhausted: bool,
}

impl Step {
    /// For each state, where it leads if the node conducts and where if it does not: to a terminal, or to one of the
    /// new states. Those are returned too, and are numbered from 1.
    #[inline(always)]
    fn advance(&self, states: &States, words: usize, budget: &Budget) -> Result<(Vec<[Edge; 2]>, States), Stopped> {
        let mut joining = vec![0u32; states.size];
        for &(from, to) in &self.links {
            joining[from * words + to / 32] |= 1 << (to % 32);
        }
        let (word, bit) = (self.slot / 32, self.slot % 32);
        let mut next = States::new(states.size, 2 * states.len());
        let mut layer = Vec::with_capacity(states.len());
        let (mut open, mut closed) = (joining.clone(), joining.clone());
        let (mut onward, mut reached) = (vec![0; words], vec![0; words]);
        let mut others = vec![u32::MAX; states.size];
        for slot in 0..states.size / words {
            others[slot * words + slot / 32] &= !(1 << (slot % 32));
            others[slot * words + word] &= !(1 << bit);
        }
        others[self.slot * words..][..words].fill(0);
        for state in states.bits.chunks_exact(states.size) {
            if layer.len().is_multiple_of(1024) {
                budget.check()?;
            }
            for ((link, old), new) in open.iter_mut().zip(state).zip(&joining) {
                *link = old | new;
            }
            onward.copy_from_slice(&open[self.slot * words..][..words]);
            for (joined, row) in closed.chunks_exact_mut(words).zip(open.chunks_exact(words)) {
                let leads_here = (row[word] >> bit & 1).wrapping_neg();
                for i in 0..words {
                    joined[i] = row[i] | onward[i] & leads_here;
                }
            }
            layer.push([&mut closed, &mut open].map(|links| {
                links.iter_mut().zip(&others).for_each(|(link, keep)| *link &= keep);
                reached.copy_from_slice(&links[..words]);
                if reached[0] >> SINK & 1 == 1 {
                    return Edge::TRUE;
                } else if self.source_is_exhausted && reached.iter().all(|&word| word == 0) {
                    return Edge::FALSE;
                }
                // No shortest path enters a successor of the source from elsewhere, or leaves a predecessor of the
                // sink for elsewhere. Forgetting such links merges more states.
                for row in links[words..].chunks_exact_mut(words) {
                    let to_sink = row[0] & 1 << SINK;
                    let keep = (to_sink >> SINK).wrapping_sub(1);
                    for i in 0..words {
                        row[i] &= !reached[i] & keep;
                    }
                    row[0] |= to_sink;
                }
                Edge::at(next.insert(links))
            }));
        }
        Ok((layer, next))
    }
}

/// A set of adjacency matrices, stored end to end.
struct States {
    size: usize,
    bits: Vec<u32>,
    /// A hash table with open addressing. A slot holds the top 32 bits of the hash, then the state's number.
    slots: Vec<u64>,
}

impl States {
    fn new(size: usize, most: usize) -> Self {
        Self { size, bits: Vec::with_capacity(size * most), slots: vec![0; (2 * most + 1).next_power_of_two()] }
    }

    fn len(&self) -> usize {
        self.bits.len() / self.size
    }

    /// The number of the state, from 1.
    fn insert(&mut self, state: &[u32]) -> usize {
        let hash = FxBuildHasher.hash_one(state);
        let (mut slot, tag) = (hash as usize, hash >> 32 << 32);
        loop {
            slot &= self.slots.len() - 1;
            match self.slots[slot] as u32 as usize {
                0 => {
                    self.bits.extend_from_slice(state);
                    self.slots[slot] = tag | self.len() as u64;
                    return self.len();
                }
                number
                    if self.slots[slot] == tag | number as u64
                        && self.bits[(number - 1) * self.size..][..self.size] == *state =>
                {
                    return number;
                }
                _ => slot += 1,
            }
        }
    }
}
