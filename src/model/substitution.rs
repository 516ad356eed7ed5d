//! Substitutions: rules that exclude or edit combinations of failures.

use super::{Entry, Item, Logic, Model};

#[derive(Clone, Debug)]
pub struct Substitution {
    pub entry: Entry,
    pub hypothesis: Logic,
    /// The components that leave a cut set. Without any, the hypothesis implies the target.
    pub source: Vec<usize>,
    /// A component or a constant.
    pub target: Logic,
}

impl Substitution {
    /// The logic that a declarative one adds to every top and every path.
    pub fn constraint(&self) -> Option<Logic> {
        let unmet = || Logic::Not(Box::new(self.hypothesis.clone()));
        self.source.is_empty().then(|| match self.target {
            Logic::Constant(false) => unmet(),
            _ => Logic::Or(vec![unmet(), self.target.clone()]),
        })
    }
}

impl Model {
    /// What it takes for the item to count as failed. The declarative substitutions bear on gates alone.
    pub fn constrained(&self, item: Item) -> Logic {
        let constraints =
            self.substitutions.iter().filter(|_| matches!(item, Item::Gate(_))).filter_map(Substitution::constraint);
        let mut all: Vec<Logic> = [Logic::Item(item)].into_iter().chain(constraints).collect();
        if all.len() == 1 { all.remove(0) } else { Logic::And(all) }
    }

    /// The substitutions that edit cut sets, and so are in no probability.
    pub fn edits_of_cut_sets(&self) -> impl Iterator<Item = &Substitution> {
        self.substitutions.iter().filter(|substitution| !substitution.source.is_empty())
    }
}
