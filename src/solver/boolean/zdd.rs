//! Operations on zero-suppressed diagrams (Minato) of families in which no set holds another.
//!
//! Such a family has the empty set only if it is `UNIT`, and the operations rely on that.

use super::store::{Edge, Halt, Node, Store};

pub(super) const EMPTY: Edge = Edge::FALSE;
/// The family of the empty set alone.
pub(super) const UNIT: Edge = Edge::TRUE;

/// No node has these edges. They mark the operation in a key of the cache.
const DIFFERENCE: Edge = Edge(u32::MAX);
const WITHOUT: Edge = Edge(u32::MAX - 1);
const JOIN: Edge = Edge(u32::MAX - 2);

impl Store {
    /// The sets of `high`, each with the element of `level` added, and the sets of `low`.
    #[inline(always)]
    pub fn family(&mut self, level: u32, high: Edge, low: Edge) -> Result<Edge, Halt> {
        if high == EMPTY { Ok(low) } else { self.intern(Node { level, high, low }) }
    }

    /// The sets of `f` and of `g`, where no set of one holds a set of the other.
    pub fn join(&mut self, f: Edge, g: Edge) -> Result<Edge, Halt> {
        if f == EMPTY || g == EMPTY {
            return Ok(if f == EMPTY { g } else { f });
        }
        let key = [f.min(g), f.max(g), JOIN];
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        self.step()?;
        let (a, b) = (self.node(f), self.node(g));
        let level = a.level.min(b.level);
        let split = |node: Node, edge| if node.level == level { (node.high, node.low) } else { (EMPTY, edge) };
        let ((f1, f0), (g1, g0)) = (split(a, f), split(b, g));
        let (high, low) = (self.join(f1, g1)?, self.join(f0, g0)?);
        let result = self.family(level, high, low)?;
        Ok(self.remember(key, result))
    }

    /// The sets of `f` that are not in `g`.
    pub fn difference(&mut self, f: Edge, mut g: Edge) -> Result<Edge, Halt> {
        if f.is_terminal() {
            return Ok(if g == UNIT { EMPTY } else { f });
        }
        let a = self.node(f);
        // No set of `f` has an element above its top level, so the sets of `g` that have one are skipped.
        while self.node(g).level < a.level {
            g = self.node(g).low;
        }
        if f == g {
            return Ok(EMPTY);
        } else if g.is_terminal() {
            return Ok(f);
        }
        // Look in the cache.
        let key = [f, g, DIFFERENCE];
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        self.step()?;
        // Recurse on the sets with the top element, and on those without it.
        let b = self.node(g);
        let (high, low) = if a.level == b.level {
            (self.difference(a.high, b.high)?, self.difference(a.low, b.low)?)
        } else {
            (a.high, self.difference(a.low, g)?)
        };
        let result = if (high, low) == (a.high, a.low) { f } else { self.family(a.level, high, low)? };
        Ok(self.remember(key, result))
    }

    /// The sets of `f` that hold no set of `g`.
    pub fn without(&mut self, f: Edge, mut g: Edge) -> Result<Edge, Halt> {
        if f.is_terminal() {
            return Ok(if g == UNIT { EMPTY } else { f });
        }
        let a = self.node(f);
        // No set of `f` has an element above its top level, so the sets of `g` that have one are skipped.
        while self.node(g).level < a.level {
            g = self.node(g).low;
        }
        if f == g || g == UNIT {
            return Ok(EMPTY);
        } else if g == EMPTY {
            return Ok(f);
        }
        // Look in the cache.
        let key = [f, g, WITHOUT];
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        self.step()?;
        // Recurse on the sets with the top element, and on those without it.
        let b = self.node(g);
        let (high, rest) = if a.level == b.level { (self.without(a.high, b.high)?, b.low) } else { (a.high, g) };
        let (high, low) = (self.without(high, rest)?, self.without(a.low, rest)?);
        let result = if (high, low) == (a.high, a.low) { f } else { self.family(a.level, high, low)? };
        Ok(self.remember(key, result))
    }
}
