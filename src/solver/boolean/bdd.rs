//! Operations on binary decision diagrams with complement edges (Brace, Rudell and Bryant).
//!
//! A high edge is never complemented, so each function has one diagram.

use super::store::{Edge, Halt, Node, Store};
use crate::solver::Probability;

impl Store {
    /// The function that is `high` where the variable of `level` is true, and `low` where it is false.
    #[inline(always)]
    pub fn decide(&mut self, level: u32, high: Edge, low: Edge) -> Result<Edge, Halt> {
        if high == low {
            return Ok(high);
        }
        let negate = high.is_negated();
        Ok(self.intern(Node { level, high: high.negated_if(negate), low: low.negated_if(negate) })?.negated_if(negate))
    }

    #[inline(always)]
    pub fn and(&mut self, f: Edge, g: Edge) -> Result<Edge, Halt> {
        let (f, g) = (f.min(g), f.max(g));
        if f == Edge::TRUE || f == g {
            Ok(g)
        } else if f == Edge::FALSE || f == !g {
            Ok(Edge::FALSE)
        } else {
            self.and_nodes(f, g)
        }
    }

    fn and_nodes(&mut self, f: Edge, g: Edge) -> Result<Edge, Halt> {
        // Look in the cache.
        let key = [f, g, Edge::FALSE];
        let (a, b) = (self.node(f), self.node(g));
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        self.step()?;
        // Recurse on the cofactors of the top variable.
        let level = a.level.min(b.level);
        let ((f1, f0), (g1, g0)) = (a.cofactors(f, level), b.cofactors(g, level));
        let (high, low) = (self.and(f1, g1)?, self.and(f0, g0)?);
        // Reuse an operand if it is the result, which saves a lookup.
        let result = if (high, low) == (f1, f0) {
            f
        } else if (high, low) == (g1, g0) {
            g
        } else {
            self.decide(level, high, low)?
        };
        Ok(self.remember(key, result))
    }

    pub fn or(&mut self, f: Edge, g: Edge) -> Result<Edge, Halt> {
        Ok(!self.and(!f, !g)?)
    }

    /// If `f` then `g`, else `h`.
    pub fn ite(&mut self, f: Edge, g: Edge, h: Edge) -> Result<Edge, Halt> {
        let (f, g, h) = if f.is_negated() { (!f, h, g) } else { (f, g, h) };
        // Terminal cases, and those that are a conjunction.
        if f == Edge::TRUE || g == h {
            return Ok(g);
        } else if h == Edge::FALSE || h == f {
            return self.and(f, g);
        } else if h == Edge::TRUE || h == !f {
            return self.or(!f, g);
        } else if g == Edge::TRUE || g == f {
            return self.or(f, h);
        } else if g == Edge::FALSE || g == !f {
            return self.and(!f, h);
        }
        // Look in the cache.
        let key = [f, g, h];
        let (a, b, c) = (self.node(f), self.node(g), self.node(h));
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        self.step()?;
        // Recurse on the cofactors of the top variable.
        let level = a.level.min(b.level).min(c.level);
        let ((f1, f0), (g1, g0), (h1, h0)) = (a.cofactors(f, level), b.cofactors(g, level), c.cofactors(h, level));
        let (high, low) = (self.ite(f1, g1, h1)?, self.ite(f0, g0, h0)?);
        let result = self.decide(level, high, low)?;
        Ok(self.remember(key, result))
    }
}

/// For each node, the probabilities that it is true and that it is false. Each is a sum of its own, so nothing is ever
/// subtracted.
pub(super) struct Chances(Vec<[f64; 2]>);

impl Chances {
    pub fn new(nodes: &[Node], levels: &[Probability]) -> Self {
        let mut chances = Self(Vec::with_capacity(nodes.len()));
        chances.extend(nodes, levels);
        chances
    }

    /// Works out the nodes that have been added to the store since the last call.
    pub fn extend(&mut self, nodes: &[Node], levels: &[Probability]) {
        if self.0.is_empty() {
            self.0.push([1.0, 0.0]);
        }
        for node in &nodes[self.0.len()..] {
            let p = levels[node.level as usize];
            let mix = |high, low| p.value() * self.of(high) + p.complement() * self.of(low);
            self.0.push([mix(node.high, node.low), mix(!node.high, !node.low)]);
        }
    }

    #[inline(always)]
    pub fn of(&self, edge: Edge) -> f64 {
        self.0[edge.index()][usize::from(edge.is_negated())]
    }

    pub fn probability(&self, edge: Edge) -> Probability {
        match edge {
            Edge::TRUE => Probability::ONE,
            Edge::FALSE => Probability::ZERO,
            _ => Probability::with_complement(self.of(edge), self.of(!edge)),
        }
    }
}
