//! Probabilities of many formulas at once.

use super::diagram::Diagram;
use super::graph::{Formula, Graph, Var};
use crate::solver::{Budget, Estimate, Probability, Stopped};

pub(super) fn certainty(probability: Probability) -> Option<bool> {
    [true, false].into_iter().find(|&value| probability.of(!value) == 0.0)
}

/// The probability of each formula, or bounds where the budget does not suffice. Fails only when cancelled.
pub fn probabilities(
    graph: &Graph,
    formulas: &[Formula],
    probabilities: &[Probability],
    budget: &Budget,
) -> Result<Vec<Estimate>, Stopped> {
    let (graph, roots) = graph.restrict(formulas, |var| certainty(probabilities[var.index()]));
    (roots.iter())
        .map(|&root| match Diagram::build(&graph, root, budget) {
            Ok(diagram) => Ok(Estimate::Exact(diagram.probability(probabilities))),
            Err(Stopped::Cancelled) => Err(Stopped::Cancelled),
            Err(_) => Ok(Estimate::Bounds { low: Probability::ZERO, high: Probability::ONE }),
        })
        .collect()
}

/// Minimal cut sets, most probable first.
#[derive(Clone, Debug, PartialEq)]
pub struct LikelySets {
    pub sets: Vec<Vec<Var>>,
    /// No set that is more probable than this is missing.
    pub cutoff: f64,
}

pub fn likely_cut_sets(
    graph: &Graph,
    formula: Formula,
    probabilities: &[Probability],
    limit: usize,
    budget: &Budget,
) -> Result<LikelySets, Stopped> {
    let weights: Vec<_> = probabilities.iter().map(|p| p.value()).collect();
    let (graph, roots) = graph.restrict(&[formula], |var| (weights[var.index()] == 0.0).then_some(false));
    let sets = Diagram::build(&graph, roots[0], budget)?.minimal_cut_sets(budget)?.heaviest(&weights, limit, budget)?;
    let last = sets.last().filter(|_| sets.len() == limit);
    let cutoff = last.map_or(0.0, |set| set.iter().map(|var| weights[var.index()]).product());
    Ok(LikelySets { sets, cutoff })
}
