//! Minimal cut and path sets from a decision diagram, by Rauzy's decomposition, module by module.

use super::build::Part;
use super::diagram::{Diagram, gather};
use super::family::SetFamily;
use super::store::{self, Edge, Halt, Store};
use super::zdd::{EMPTY, UNIT};
use crate::solver::{Budget, Stopped};

impl Diagram {
    /// The minimal sets of variables that make the formula true when they are true and all others false.
    pub fn minimal_cut_sets(&self, budget: &Budget) -> Result<SetFamily, Stopped> {
        budget.report("finding the minimal cut sets", None);
        self.minimal_sets(false, budget)
    }

    /// The minimal sets of variables that make the formula false when they are false and all others true.
    pub fn minimal_path_sets(&self, budget: &Budget) -> Result<SetFamily, Stopped> {
        budget.report("finding the minimal path sets", None);
        self.minimal_sets(true, budget)
    }

    /// Every variable outside a set has the value `rest`. The sets of a module are those that change its value.
    fn minimal_sets(&self, rest: bool, budget: &Budget) -> Result<SetFamily, Stopped> {
        let at_rest = self.fold(|_| rest, |part, levels| store::value(&part.nodes, part.root(), |level| levels[level]));
        if at_rest[at_rest.len() - 1] != rest {
            let unit = Part { nodes: vec![store::Node::TERMINAL], roots: vec![UNIT], inputs: Vec::new() };
            return SetFamily::new(vec![unit], budget);
        }
        let mut parts = Vec::new();
        for (part, &value) in self.parts.iter().zip(&at_rest) {
            budget.check()?;
            let mut known = vec![None; 2 * part.nodes.len()];
            (known[Edge::TRUE.slot()], known[Edge::FALSE.slot()]) = (Some(UNIT), Some(EMPTY));
            let rest = gather(&part.inputs, |_| rest, &at_rest);
            let mut search = Search { part, rest, monotone: self.monotone, known, store: Store::new(budget) };
            let mut roots = vec![search.minimal(part.root().negated_if(value))?];
            parts.push(Part { nodes: search.store.finish(&mut roots), roots, inputs: part.inputs.clone() });
        }
        SetFamily::new(parts, budget)
    }
}

struct Search<'a> {
    part: &'a Part,
    /// By level.
    rest: Vec<bool>,
    monotone: bool,
    known: Vec<Option<Edge>>,
    store: Store,
}

impl Search<'_> {
    fn minimal(&mut self, f: Edge) -> Result<Edge, Halt> {
        if let Some(known) = self.known[f.slot()] {
            return Ok(known);
        }
        self.store.step()?;
        let node = self.part.nodes[f.index()];
        let (high, low) = node.cofactors(f, node.level);
        let (with, without) = if self.rest[node.level as usize] { (low, high) } else { (high, low) };
        let low = self.minimal(without)?;
        let sets = if low == UNIT {
            UNIT
        } else {
            let high = self.minimal(with)?;
            // Under monotone logic a set of `low` also solves `with`, so a minimal set that holds it is equal to it.
            let high = if self.monotone { self.store.difference(high, low)? } else { self.store.without(high, low)? };
            self.store.family(node.level, high, low)?
        };
        self.known[f.slot()] = Some(sets);
        Ok(sets)
    }
}
