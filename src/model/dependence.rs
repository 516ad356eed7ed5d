//! What a piece of logic depends on.

use rustc_hash::FxHashSet;

use super::{Hazard, Item, Logic, Model, Rate};

impl Model {
    /// The components, chains and the like that any of the logic uses through any gates, in the order of definition.
    pub fn leaves<'a>(&'a self, logic: impl IntoIterator<Item = &'a Logic>) -> Vec<Item> {
        let (mut seen, mut pending, mut leaves) = (FxHashSet::default(), Vec::from_iter(logic), Vec::new());
        while let Some(logic) = pending.pop() {
            logic.for_each_item(&mut |item| match item {
                _ if !seen.insert(item) => {}
                Item::Gate(index) => pending.push(&self.gates.list[index].logic),
                leaf => leaves.push(leaf),
            });
        }
        leaves.sort_unstable();
        leaves
    }

    pub fn has_initiators(&self) -> bool {
        self.components.iter().any(|component| component.law.frequency().is_some())
    }

    /// The initiators that the logic uses, with their frequencies. One that a what-if rules out still counts.
    pub fn initiators(&self, logic: &Logic) -> Vec<(Item, Rate)> {
        let frequency = |item| if let Item::Component(at) = item { self.components[at].law.frequency() } else { None };
        let leaves = if self.has_initiators() { self.leaves([logic]) } else { Vec::new() };
        leaves.into_iter().filter_map(|item| Some((item, frequency(item)?))).collect()
    }

    /// Whether the logic has a frequency in place of a probability.
    pub fn is_initiated(&self, logic: &Logic) -> bool {
        !self.initiators(logic).is_empty()
    }

    /// The hazard that a name stands for as a top. Anything that logic can name comes first.
    pub fn hazard_named(&self, name: &str) -> Option<&Hazard> {
        self.hazards.iter().find(|hazard| *hazard.entry.name == *name && !self.names.contains_key(name))
    }

    /// Whether any of the logic uses a proof-tested component. One that a what-if holds fixed still counts, so that
    /// the figures before and after are of one kind.
    pub fn depends_on_proof_tests<'a>(&'a self, logic: impl IntoIterator<Item = &'a Logic>) -> bool {
        let is_tested = |item| matches!(item, Item::Component(index) if self.components[index].law.is_proof_tested());
        self.leaves(logic).into_iter().any(is_tested)
    }
}
