//! Decision diagrams whose leaves are amounts: sums and minima of capacities that count while some formulas hold.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::{Formula, Graph, Op, Var};
use super::store::Edge;
use crate::solver::{Budget, Stopped};

/// One entry of a list in which each names only earlier ones, by position. The last is the whole.
#[derive(Clone, Debug)]
pub enum Amount {
    /// So much while the formula holds, and else nothing. It may be infinite.
    While(Formula, f64),
    Least(Vec<usize>),
    Sum(Vec<usize>),
}

/// Equal for amounts that agree to 12 digits, as sums of the same terms in another order do. It rises with the amount.
pub fn level_key(amount: f64) -> u64 {
    const DROPPED_BITS: u32 = 12;
    (amount.to_bits() + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS
}

/// With the results that are remembered, each takes about this many bytes.
const BYTES_PER_NODE: usize = 100;
/// Past this many nodes and results, other methods do better.
const MOST_ENTRIES: usize = 12_000_000;

/// A leaf has the greatest level, and the position of its amount on both sides.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub level: u32,
    pub if_true: u32,
    pub if_false: u32,
}

pub(super) const LEAF: u32 = u32::MAX;
/// These two leaves also stand for false and true.
const NOTHING: u32 = 0;
const ANY: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Least,
    Sum,
    /// True where the first reaches the second.
    Reaches,
}

pub(super) struct Builder<'a> {
    graph: &'a Graph,
    levels: FxHashMap<Var, u32>,
    budget: &'a Budget,
    pub nodes: IndexSet<Node, FxBuildHasher>,
    pub amounts: Vec<f64>,
    leaves: FxHashMap<u64, u32>,
    known: FxHashMap<(Operation, u32, u32), u32>,
    /// By the graph's node.
    truths: FxHashMap<usize, u32>,
}

impl<'a> Builder<'a> {
    pub fn new(graph: &'a Graph, order: impl Iterator<Item = Var>, budget: &'a Budget) -> Self {
        let (nodes, amounts, leaves, known, truths) = Default::default();
        let mut builder =
            Self { graph, levels: order.zip(0..).collect(), budget, nodes, amounts, leaves, known, truths };
        [0.0, f64::INFINITY].into_iter().for_each(|amount| _ = builder.leaf(amount));
        builder
    }

    /// The node of the last amount. A diagram past the limit on its size counts as one that the memory does not hold.
    pub fn build(&mut self, amounts: &[Amount]) -> Result<u32, Stopped> {
        let mut built: Vec<u32> = Vec::with_capacity(amounts.len());
        for amount in amounts {
            let each = |inputs: &[usize]| inputs.iter().map(|&input| built[input]).collect();
            let node = match amount {
                Amount::While(formula, amount) => {
                    let (holds, amount) = (self.truth(*formula)?, self.leaf(*amount));
                    self.apply(Operation::Least, holds, amount)?
                }
                Amount::Least(inputs) => self.fold(Operation::Least, ANY, each(inputs))?,
                Amount::Sum(inputs) => self.fold(Operation::Sum, NOTHING, each(inputs))?,
            };
            built.push(node);
        }
        Ok(built.pop().unwrap_or(ANY))
    }

    fn leaf(&mut self, amount: f64) -> u32 {
        *self.leaves.entry(level_key(amount)).or_insert_with(|| {
            let position = self.amounts.len() as u32;
            self.amounts.push(amount);
            self.nodes.insert_full(Node { level: LEAF, if_true: position, if_false: position }).0 as u32
        })
    }

    fn node(&mut self, level: u32, if_true: u32, if_false: u32) -> u32 {
        if if_true == if_false { if_true } else { self.nodes.insert_full(Node { level, if_true, if_false }).0 as u32 }
    }

    /// From the bottom of the order up, so that each step adds only its own levels.
    fn fold(&mut self, operation: Operation, neutral: u32, mut inputs: Vec<u32>) -> Result<u32, Stopped> {
        inputs.sort_by_key(|&input| self.nodes[input as usize].level);
        inputs.into_iter().try_rfold(neutral, |rest, input| self.apply(operation, input, rest))
    }

    fn apply(&mut self, operation: Operation, one: u32, other: u32) -> Result<u32, Stopped> {
        // Terminal cases.
        let (one, other) =
            if operation == Operation::Reaches { (one, other) } else { (one.min(other), one.max(other)) };
        match (operation, one) {
            (Operation::Least, NOTHING) | (Operation::Sum, ANY) => return Ok(one),
            (Operation::Least, ANY) | (Operation::Sum, NOTHING) => return Ok(other),
            _ => {}
        }
        let (a, b) = (self.nodes[one as usize], self.nodes[other as usize]);
        let level = a.level.min(b.level);
        if level == LEAF {
            let (a, b) = (self.amounts[a.if_true as usize], self.amounts[b.if_true as usize]);
            return Ok(match operation {
                Operation::Least => {
                    if a < b {
                        one
                    } else {
                        other
                    }
                }
                Operation::Sum => self.leaf(a + b),
                Operation::Reaches => {
                    if a >= b {
                        ANY
                    } else {
                        NOTHING
                    }
                }
            });
        }
        // Look in the cache.
        if let Some(&known) = self.known.get(&(operation, one, other)) {
            return Ok(known);
        }
        // Recurse on the cofactors of the top variable.
        let sides = |node: Node, own: u32| if node.level == level { (node.if_true, node.if_false) } else { (own, own) };
        let ((a1, a0), (b1, b0)) = (sides(a, one), sides(b, other));
        let (if_true, if_false) = (self.apply(operation, a1, b1)?, self.apply(operation, a0, b0)?);
        let result = self.node(level, if_true, if_false);
        self.known.insert((operation, one, other), result);
        if self.known.len().is_multiple_of(4096) {
            self.budget.check()?;
            let entries = self.known.len() + self.nodes.len();
            self.budget.afford(if entries > MOST_ENTRIES { usize::MAX } else { entries * BYTES_PER_NODE / 2 })?;
        }
        Ok(result)
    }

    fn not(&mut self, truth: u32) -> Result<u32, Stopped> {
        self.apply(Operation::Reaches, NOTHING, truth)
    }

    fn choose(&mut self, condition: u32, then: u32, otherwise: u32) -> Result<u32, Stopped> {
        let unless = self.not(condition)?;
        let (then, otherwise) =
            (self.apply(Operation::Least, condition, then)?, self.apply(Operation::Least, unless, otherwise)?);
        self.apply(Operation::Sum, then, otherwise)
    }

    /// Any amount where the formula holds, and else nothing.
    fn truth(&mut self, formula: Formula) -> Result<u32, Stopped> {
        let plain = match self.truths.get(&formula.index()) {
            Some(&known) => known,
            None => {
                let truth = self.truth_of_gate(formula.index())?;
                *self.truths.entry(formula.index()).or_insert(truth)
            }
        };
        if formula.is_negated() { self.not(plain) } else { Ok(plain) }
    }

    fn truth_of_gate(&mut self, index: usize) -> Result<u32, Stopped> {
        let gate = self.graph.gate(index);
        let inputs = gate.inputs.iter().map(|&input| self.truth(input)).collect::<Result<Vec<_>, _>>()?;
        match &gate.op {
            Op::True => Ok(ANY),
            Op::Var(var) => Ok(self.node(self.levels[var], ANY, NOTHING)),
            Op::And => self.fold(Operation::Least, ANY, inputs),
            Op::Xor => inputs.into_iter().try_rfold(NOTHING, |odd, input| {
                let even = self.not(odd)?;
                self.choose(input, even, odd)
            }),
            Op::AtLeast(least) => {
                let (one, least) = (self.leaf(1.0), self.leaf(*least as f64));
                let counted = inputs.into_iter().map(|input| self.apply(Operation::Least, input, one));
                let counted = counted.collect::<Result<_, _>>()?;
                let count = self.fold(Operation::Sum, NOTHING, counted)?;
                self.apply(Operation::Reaches, count, least)
            }
            Op::Table(table) => {
                let mut truths = vec![ANY];
                let read = |builder: &mut Self, truths: &[u32], edge: Edge| {
                    if edge.is_negated() { builder.not(truths[edge.index()]) } else { Ok(truths[edge.index()]) }
                };
                for node in &table.nodes[1..] {
                    let (high, low) = (read(self, &truths, node.high)?, read(self, &truths, node.low)?);
                    truths.push(self.choose(inputs[node.level as usize], high, low)?);
                }
                read(self, &truths, table.root)
            }
        }
    }
}
