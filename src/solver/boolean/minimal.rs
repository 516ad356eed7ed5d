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

    /// Every variable outside a set has the value `background`: false for cut sets, true for path sets. The sets of a
    /// module are those that change the value which it has against that background.
    fn minimal_sets(&self, background: bool, budget: &Budget) -> Result<SetFamily, Stopped> {
        let module_values =
            self.fold(|_| background, |part, levels| store::value(&part.nodes, part.root(), |level| levels[level]));
        if module_values[module_values.len() - 1] != background {
            let unit = Part { nodes: vec![store::Node::TERMINAL], roots: vec![UNIT], inputs: Vec::new() };
            return SetFamily::new(vec![unit], budget);
        }
        let mut parts = Vec::new();
        for (part, &value) in self.parts.iter().zip(&module_values) {
            budget.check()?;
            let mut known = vec![None; 2 * part.nodes.len()];
            (known[Edge::TRUE.slot()], known[Edge::FALSE.slot()]) = (Some(UNIT), Some(EMPTY));
            let background = gather(&part.inputs, |_| background, &module_values);
            let mut search = Search { part, background, monotone: self.monotone, known, store: Store::new(budget) };
            let mut roots = vec![search.minimal(part.root().negated_if(value))?];
            parts.push(Part { nodes: search.store.finish(&mut roots), roots, inputs: part.inputs.clone() });
        }
        SetFamily::new(parts, budget)
    }
}

struct Search<'a> {
    part: &'a Part,
    /// The value of each level's input when it is not in the set.
    background: Vec<bool>,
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
        let (with, without) = if self.background[node.level as usize] { (low, high) } else { (high, low) };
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
