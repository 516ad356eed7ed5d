//! What a piece of logic depends on.

use rustc_hash::FxHashSet;

use super::{Hazard, Item, Logic, Model, Rate};

impl Model {
    /// The components, chains and the like that any of the logic uses through any gates, in the order of definition.
    /// What has a say in when those fail, as a trigger does, is among them.
    pub fn leaves<'a>(&'a self, logic: impl IntoIterator<Item = &'a Logic>) -> Vec<Item> {
        let mut leaves: Vec<Item> =
            self.bearing_on(logic).into_iter().filter(|item| !matches!(item, Item::Gate(_))).collect();
        leaves.sort_unstable();
        leaves
    }

    /// The same with the gates, in no order.
    pub fn bearing_on<'a>(&'a self, logic: impl IntoIterator<Item = &'a Logic>) -> FxHashSet<Item> {
        let (mut seen, mut pending, ties) = (FxHashSet::default(), Vec::new(), self.ties());
        logic.into_iter().for_each(|logic| logic.for_each_item(&mut |item| pending.push(item)));
        while let Some(item) = pending.pop() {
            match item {
                _ if !seen.insert(item) => continue,
                Item::Gate(index) => self.gates.list[index].logic.for_each_item(&mut |input| pending.push(input)),
                _ => {}
            }
            pending.extend(ties.of(item));
        }
        seen
    }

    /// The logic in a few words, as a name for what has none.
    pub fn phrase(&self, logic: &Logic) -> String {
        const MOST_NAMED: usize = 4;
        let operand = |input: &Logic| match input {
            Logic::And(_) | Logic::Or(_) | Logic::Xor(_) => format!("({})", self.phrase(input)),
            _ => self.phrase(input),
        };
        let list = |inputs: &[Logic], between: &str| {
            let more = (inputs.len() > MOST_NAMED).then(|| format!("{} more", inputs.len() - MOST_NAMED));
            inputs.iter().take(MOST_NAMED).map(operand).chain(more).collect::<Vec<_>>().join(between)
        };
        match logic {
            Logic::Constant(value) => value.to_string(),
            Logic::Item(item) => self.entry(*item).name.to_string(),
            Logic::Not(input) => format!("not {}", operand(input)),
            Logic::And(inputs) => list(inputs, " and "),
            Logic::Or(inputs) => list(inputs, " or "),
            Logic::Xor(inputs) => list(inputs, " xor "),
            Logic::AtLeast(least, inputs) => format!("atleast({least}, {})", list(inputs, ", ")),
            Logic::Ordered(order, inputs) => format!("{}({})", order.word(), list(inputs, ", ")),
            Logic::Network(_) => "a network".into(),
        }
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
