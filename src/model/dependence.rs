//! What a piece of logic depends on.

use rustc_hash::FxHashSet;

use super::{Item, Logic, Model};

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

    /// Whether any of the logic uses a proof-tested component. One that a what-if holds fixed still counts, so that
    /// the figures before and after are of one kind.
    pub fn depends_on_proof_tests<'a>(&'a self, logic: impl IntoIterator<Item = &'a Logic>) -> bool {
        let is_tested = |item| matches!(item, Item::Component(index) if self.components[index].law.is_proof_tested());
        self.leaves(logic).into_iter().any(is_tested)
    }
}
