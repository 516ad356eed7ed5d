//! Builds the decision diagram of a module under one variable order, gate by gate. The work can be paused.

use super::graph::{Op, Var};
use super::modules::{Input, Module};
use super::store::{Edge, Halt, Node, Store};
use crate::solver::Budget;

/// A finished diagram, binary or zero-suppressed, of one module.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub nodes: Vec<Node>,
    pub roots: Vec<Edge>,
    /// What the variable of each level stands for.
    pub inputs: Vec<Input>,
}

impl Part {
    pub fn new(module: &Module, order: &[Var], nodes: Vec<Node>, roots: Vec<Edge>) -> Self {
        Self { nodes, roots, inputs: order.iter().map(|var| module.inputs[var.index()]).collect() }
    }

    pub fn root(&self) -> Edge {
        self.roots[0]
    }
}

pub(super) struct Builder<'a> {
    module: &'a Module,
    pub store: Store,
    order: Vec<Var>,
    /// The level of each variable: the inverse of `order`.
    levels: Vec<u32>,
    /// First, by gate, the diagram of each finished gate that is still needed. Then the operands of the current gate
    /// that are not yet combined, so that its work can be resumed.
    edges: Vec<Edge>,
    /// For each gate, how many uses of it are still to be built.
    uses: Vec<u32>,
    /// The index of the current gate.
    next: usize,
    /// The work that had been done when each operation was finished.
    pub milestones: Vec<u64>,
    /// The number of nodes at which garbage is next collected.
    collect_at: usize,
}

impl<'a> Builder<'a> {
    pub fn new(module: &'a Module, order: Vec<Var>, budget: &Budget) -> Self {
        let mut levels = vec![0; module.inputs.len()];
        for (level, var) in order.iter().enumerate() {
            levels[var.index()] = level as u32;
        }
        let (edges, uses) = (vec![Edge::TRUE; module.graph.len()], module.graph.uses(&module.roots));
        Self {
            module,
            store: Store::new(budget),
            order,
            levels,
            edges,
            uses,
            next: 0,
            milestones: Vec::new(),
            collect_at: 1 << 16,
        }
    }

    /// Goes on until the diagram is finished or the store's work reaches `work_limit`.
    pub fn run(&mut self, work_limit: u64) -> Result<(), Halt> {
        self.store.work_limit = work_limit;
        while self.next < self.module.graph.len() {
            if self.uses[self.next] > 0 {
                self.edges[self.next] = self.gate()?;
            }
            self.milestones.push(self.store.work);
            self.next += 1;
        }
        Ok(())
    }

    pub fn finish(self) -> Part {
        let edge = |root: &super::Formula| self.edges[root.index()].negated_if(root.is_negated());
        let mut roots: Vec<_> = self.module.roots.iter().map(edge).collect();
        let nodes = self.store.finish(&mut roots);
        Part::new(self.module, &self.order, nodes, roots)
    }

    fn gate(&mut self) -> Result<Edge, Halt> {
        let gate = self.module.graph.gate(self.next);
        let base = self.module.graph.len();
        if self.edges.len() == base {
            for input in &gate.inputs {
                self.edges.push(self.edges[input.index()].negated_if(input.is_negated()));
                self.uses[input.index()] -= 1;
                if self.uses[input.index()] == 0 {
                    self.edges[input.index()] = Edge::TRUE;
                }
            }
            // Operands are combined from the deepest one up, so that each step walks only the operand that it adds.
            if gate.op.is_symmetric() {
                self.edges[base..].sort_by_key(|&edge| self.store.node(edge).level);
            }
        }
        let result = match &gate.op {
            Op::True => Edge::TRUE,
            Op::Var(var) => self.store.decide(self.levels[var.index()], Edge::TRUE, Edge::FALSE)?,
            Op::And | Op::Xor => {
                while let [.., f, g] = self.edges[base..] {
                    let both = if gate.op == Op::And { self.store.and(f, g)? } else { self.store.ite(f, !g, g)? };
                    self.edges.truncate(self.edges.len() - 2);
                    self.edges.push(both);
                    self.milestones.push(self.store.work);
                    self.collect_garbage()?;
                }
                self.edges[base]
            }
            &Op::AtLeast(k) => {
                // `reached[j]`: at least j of the operands so far. A j that can no longer lead to k is skipped.
                let mut reached = vec![Edge::FALSE; k + 1];
                reached[0] = Edge::TRUE;
                for (left, &operand) in self.edges[base..].iter().enumerate().rev() {
                    for j in (k.saturating_sub(left).max(1)..=k.min(gate.inputs.len() - left)).rev() {
                        reached[j] = self.store.ite(operand, reached[j - 1], reached[j])?;
                    }
                }
                reached[k]
            }
            Op::Table(table) => {
                let mut images = vec![Edge::TRUE];
                for node in &table.nodes[1..] {
                    let operand = self.edges[base + node.level as usize];
                    images.push(self.store.ite(operand, node.high.through(&images), node.low.through(&images))?);
                }
                table.root.through(&images)
            }
        };
        self.edges.truncate(base);
        Ok(result)
    }

    fn collect_garbage(&mut self) -> Result<(), Halt> {
        if self.store.nodes.len() > self.collect_at {
            self.store.collect(&mut self.edges)?;
            self.collect_at = self.collect_at.max(3 * self.store.nodes.len());
        }
        Ok(())
    }
}
