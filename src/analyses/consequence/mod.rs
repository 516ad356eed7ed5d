//! Outcomes that count as one, summed over their initiators and weighted by frequency.

mod question;
mod report;

use indexmap::IndexMap;

use super::importance::{self, Importance, Share};
use super::sets::{self, SetSelection};
use super::{Basis, event_tree};
use crate::model::draft::Consequence;
use crate::model::{EventTree, Model, Name};
use crate::solver::{Budget, Interval};
use crate::system::sequences::outcome_name;
use crate::system::{Error, System, Top, unless_cancelled};

pub use question::ANALYSIS;

/// Its amounts are per hour, or probabilities where no tree has a frequency.
pub struct Sum {
    pub has_frequency: bool,
    /// The largest first.
    pub parts: Vec<Part>,
    /// The largest first.
    pub sets: Result<Vec<WeighedSet>, Error>,
    pub importance: Result<Importance, Error>,
    /// Whether some outcome is a mean over the mission, which a cut set's probability is not.
    pub has_means: bool,
}

pub struct Part {
    /// Its name as a top.
    pub top: Name,
    pub tree: Name,
    pub amount: Interval,
    /// The tree's frequency, unless that is logic, which the top then holds.
    factor: f64,
    basis: Basis,
}

pub struct WeighedSet {
    pub tree: Name,
    pub events: Vec<Name>,
    pub amount: f64,
}

impl Sum {
    pub fn total(&self) -> Interval {
        self.parts.iter().map(|part| part.amount).sum()
    }
}

/// Those that the model declares, then each outcome of several trees, if one of them has a frequency.
fn all(model: &Model) -> Vec<Consequence> {
    let mut shared = IndexMap::<&Name, Vec<&EventTree>>::new();
    for tree in model.event_trees.iter() {
        tree.outcomes.iter().for_each(|outcome| shared.entry(&outcome.entry.name).or_default().push(tree));
    }
    let declared = &model.draft().consequences;
    shared.retain(|name, trees| {
        trees.len() > 1 && trees.iter().any(|tree| has_frequency(tree)) && declared.iter().all(|it| it.name != **name)
    });
    let sum = |(name, trees): (&Name, Vec<&EventTree>)| Consequence {
        name: name.clone(),
        ends: trees.into_iter().map(|tree| (tree.entry.name.clone(), name.clone())).collect(),
    };
    declared.iter().cloned().chain(shared.into_iter().map(sum)).collect()
}

fn has_frequency(tree: &EventTree) -> bool {
    tree.frequency.is_some() || tree.initiator.is_some()
}

/// At most `limit` cut sets are listed.
fn solve(system: &System, consequence: &Consequence, limit: usize, budget: &Budget) -> Result<Sum, Error> {
    let ends = |tree: &'_ EventTree| consequence.ends.iter().filter(|end| end.0 == tree.entry.name).collect::<Vec<_>>();
    let trees: Vec<&EventTree> = system.model().event_trees.iter().filter(|tree| !ends(tree).is_empty()).collect();
    let has_frequency = trees.iter().any(|tree| has_frequency(tree));
    let mut parts = Vec::new();
    for tree in trees {
        let result = event_tree::solve(system, tree, false, budget)?;
        let lack = || Error::NotApplicable(format!("{} has no frequency to weight it by", tree.entry.name).into());
        let frequency = result.frequency.or((!has_frequency).then(|| Interval::exact(1.0))).ok_or_else(lack)?;
        for (name, outcome) in ends(tree) {
            let given = if frequency.high == 0.0 { frequency } else { result.weight_of(outcome)?.ends() };
            parts.push(Part {
                top: outcome_name(tree, outcome),
                tree: name.clone(),
                amount: Interval { low: frequency.low * given.low, high: frequency.high * given.high },
                factor: tree.frequency.map_or(1.0, |frequency| frequency.0),
                basis: result.basis,
            });
        }
    }
    parts.sort_by(|one, other| other.amount.high.total_cmp(&one.amount.high));
    let sets = unless_cancelled(cut_sets(system, &parts, limit, &budget.before_fallback().before_fallback()))?;
    let importance = unless_cancelled(measures(system, &parts, has_frequency, budget))?;
    Ok(Sum { has_frequency, has_means: parts.iter().any(|part| part.basis.is_mission_mean()), parts, sets, importance })
}

fn cut_sets(system: &System, parts: &[Part], limit: usize, budget: &Budget) -> Result<Vec<WeighedSet>, Error> {
    let mut all = Vec::new();
    for part in parts {
        let top = Top::named(system, &part.top, budget)?;
        for set in sets::minimal_sets(system, &top, &SetSelection { limit, ..SetSelection::default() }, budget)?.list {
            let own = set.frequency.map(|it| it.high).or(set.at_most.or(set.probability).map(|it| it.value()));
            let amount =
                part.factor * own.ok_or_else(|| Error::NotApplicable("a cut set has no probability".into()))?;
            all.push(WeighedSet { tree: part.tree.clone(), events: set.events, amount });
        }
    }
    all.sort_by(|one, other| other.amount.total_cmp(&one.amount));
    all.truncate(limit);
    Ok(all)
}

fn measures(system: &System, parts: &[Part], has_frequency: bool, budget: &Budget) -> Result<Importance, Error> {
    let share = |part: &Part| {
        let importance =
            importance::importance(system, &Top::named(system, &part.top, budget)?, part.basis, true, budget)?;
        Ok(Share { importance, factor: part.factor, amount: part.amount.high })
    };
    if parts.iter().any(|part| !part.amount.is_exact()) {
        return Err(Error::TooLarge("an outcome is only bounded".into()));
    }
    importance::summed(&parts.iter().map(share).collect::<Result<Vec<_>, Error>>()?, has_frequency)
}
