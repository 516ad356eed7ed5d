//! The nodes of a decision diagram under construction: a unique table, a lossy cache and compaction.

use crate::solver::{Budget, Stopped};

/// A node, with a complement mark in the lowest bit. Zero-suppressed diagrams mark only the terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Edge(pub u32);

impl Edge {
    /// Also the family that holds only the empty set.
    pub const TRUE: Self = Self(0);
    /// Also the empty family.
    pub const FALSE: Self = Self(1);

    pub fn at(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// An index that tells a node from its complement.
    pub fn slot(self) -> usize {
        self.0 as usize
    }

    pub fn is_terminal(self) -> bool {
        self.0 < 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// The same edge after its node became `images[index]`.
    pub fn through(self, images: &[Self]) -> Self {
        images[self.index()].negated_if(self.is_negated())
    }
}

impl std::ops::Not for Edge {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// In every list of nodes the terminal is first and a node comes after its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub level: u32,
    pub high: Edge,
    pub low: Edge,
}

impl Node {
    pub const TERMINAL: Self = Self { level: u32::MAX, high: Edge::TRUE, low: Edge::TRUE };

    /// The high and low cofactor at `level` of the function `edge`, which points to this node.
    #[inline(always)]
    pub fn cofactors(self, edge: Edge, level: u32) -> (Edge, Edge) {
        if self.level == level {
            (self.high.negated_if(edge.is_negated()), self.low.negated_if(edge.is_negated()))
        } else {
            (edge, edge)
        }
    }
}

/// Follows one assignment, by level, to its terminal.
pub(super) fn value(nodes: &[Node], mut edge: Edge, state: impl Fn(usize) -> bool) -> bool {
    while !edge.is_terminal() {
        let node = nodes[edge.index()];
        edge = if state(node.level as usize) { node.high } else { node.low }.negated_if(edge.is_negated());
    }
    edge == Edge::TRUE
}

/// Drops the nodes that the roots do not reach, and renumbers the roots.
pub(super) fn compact(nodes: &mut Vec<Node>, roots: &mut [Edge]) {
    let mut images = vec![Edge::TRUE; nodes.len()];
    const LIVE: Edge = Edge::FALSE;
    for root in roots.iter() {
        images[root.index()] = LIVE;
    }
    for index in (1..nodes.len()).rev() {
        if images[index] == LIVE {
            images[nodes[index].high.index()] = LIVE;
            images[nodes[index].low.index()] = LIVE;
        }
    }
    images[0] = Edge::TRUE;
    let mut kept = 1;
    for index in 1..nodes.len() {
        if images[index] == LIVE {
            let Node { level, high, low } = nodes[index];
            nodes[kept] = Node { level, high: high.through(&images), low: low.through(&images) };
            images[index] = Edge::at(kept);
            kept += 1;
        }
    }
    nodes.truncate(kept);
    for root in roots {
        *root = root.through(&images);
    }
}

/// Why an operation ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    /// The allowance of work is used up. The operation may be tried again with more.
    Paused,
    Stopped(Stopped),
}

impl From<Stopped> for Halt {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

impl From<Halt> for Stopped {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Paused => Self::Time,
            Halt::Stopped(stopped) => stopped,
        }
    }
}

/// The operands of an operation. No operation is looked up with three `TRUE`s, which mark a free entry.
pub(super) type Key = [Edge; 3];

pub(super) struct Store {
    pub nodes: Vec<Node>,
    /// Open addressing. A slot holds a node's index, and in the bits above it a part of the node's hash.
    unique: Vec<u32>,
    cache: Vec<[u32; 4]>,
    /// Steps of recursion so far: a clock that runs the same on every machine.
    pub work: u64,
    pub work_limit: u64,
    pub budget: Budget,
}

#[inline(always)]
fn hash(a: u32, b: u32, c: u32) -> u64 {
    let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ u64::from(c);
    (mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93)
}

impl Store {
    /// Steps between two looks at the limits.
    const STRIDE: u64 = 1 << 10;
    /// The slot, 5/8 of a node with its image in `compact`, and half a cache entry.
    const BYTES_PER_SLOT: usize = 22;
    const MOST_NODES: usize = 1 << 30;

    pub fn new(budget: &Budget) -> Self {
        Self {
            nodes: vec![Node::TERMINAL],
            unique: vec![0; 16],
            cache: vec![[0; 4]; 4],
            work: 0,
            work_limit: u64::MAX,
            budget: budget.clone(),
        }
    }

    /// Goes on from finished nodes, whose edges stay valid.
    pub fn with_nodes(nodes: Vec<Node>, budget: &Budget) -> Result<Self, Stopped> {
        let mut store = Self { nodes, ..Self::new(budget) };
        store.reindex()?;
        Ok(store)
    }

    #[inline(always)]
    pub fn node(&self, edge: Edge) -> Node {
        self.nodes[edge.index()]
    }

    pub fn bytes(&self) -> usize {
        self.unique.len() * Self::BYTES_PER_SLOT
    }

    /// Counts a step, and now and then looks at the limits.
    #[inline(always)]
    pub fn step(&mut self) -> Result<(), Halt> {
        self.work += 1;
        if self.work.is_multiple_of(Self::STRIDE) { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&self) -> Result<(), Halt> {
        self.budget.check()?;
        if self.work >= self.work_limit { Err(Halt::Paused) } else { Ok(()) }
    }

    #[inline(always)]
    fn cache_index(&self, key: Key) -> usize {
        (hash(key[0].0, key[1].0, key[2].0) >> 32) as usize & (self.cache.len() - 1)
    }

    #[inline(always)]
    pub fn recall(&self, key: Key) -> Option<Edge> {
        let [a, b, c, result] = self.cache[self.cache_index(key)];
        (a == key[0].0 && b == key[1].0 && c == key[2].0).then_some(Edge(result))
    }

    #[inline(always)]
    pub fn remember(&mut self, key: Key, result: Edge) -> Edge {
        let index = self.cache_index(key);
        self.cache[index] = [key[0].0, key[1].0, key[2].0, result.0];
        result
    }

    /// The first slot to try for a node, and the tag that its slot carries.
    #[inline(always)]
    fn home(&self, node: Node) -> (usize, u32) {
        let hash = hash(node.high.0, node.low.0, node.level);
        let mask = self.unique.len() - 1;
        ((hash >> 32) as usize & mask, hash as u32 & !(mask as u32))
    }

    /// The one copy of a node.
    #[inline(always)]
    pub fn intern(&mut self, node: Node) -> Result<Edge, Halt> {
        let mask = self.unique.len() - 1;
        let (mut slot, tag) = self.home(node);
        while self.unique[slot] != 0 {
            let index = (self.unique[slot] ^ tag) as usize;
            if index <= mask && self.nodes[index] == node {
                return Ok(Edge::at(index));
            }
            slot = (slot + 1) & mask;
        }
        let index = self.nodes.len();
        self.unique[slot] = tag | index as u32;
        self.nodes.push(node);
        if index * 8 > mask * 5 {
            self.reindex()?;
        }
        Ok(Edge::at(index))
    }

    /// Sizes the tables for the nodes. After an error the store must not be used again.
    #[cold]
    fn reindex(&mut self) -> Result<(), Stopped> {
        let slots = (self.nodes.len() * 2).next_power_of_two().max(self.unique.len());
        if slots * Self::BYTES_PER_SLOT > self.budget.memory() || self.nodes.len() > Self::MOST_NODES {
            return Err(Stopped::Memory);
        }
        // Growing in place keeps the pages that are already mapped.
        self.unique.clear();
        self.unique.resize(slots, 0);
        let entries = slots / 2;
        // An entry's new place is its old one in one of the copies.
        while (1..entries).contains(&self.cache.len()) {
            self.cache.extend_from_within(..);
        }
        self.cache.resize(entries, [0; 4]);
        for index in 1..self.nodes.len() {
            if index.is_multiple_of(1 << 16) {
                self.budget.check()?;
            }
            let (mut slot, tag) = self.home(self.nodes[index]);
            while self.unique[slot] != 0 {
                slot = (slot + 1) & (slots - 1);
            }
            self.unique[slot] = tag | index as u32;
        }
        Ok(())
    }

    /// Frees what the roots do not reach. Every other edge becomes invalid.
    pub fn collect(&mut self, roots: &mut [Edge]) -> Result<(), Stopped> {
        compact(&mut self.nodes, roots);
        self.cache.clear();
        self.reindex()
    }

    /// The nodes that the roots reach.
    pub fn finish(self, roots: &mut [Edge]) -> Vec<Node> {
        let mut nodes = self.nodes;
        drop((self.unique, self.cache));
        compact(&mut nodes, roots);
        nodes.shrink_to_fit();
        nodes
    }
}
