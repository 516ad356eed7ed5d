//! The distribution of an amount over its levels, and what each variable contributes to a loss that follows from it.

use std::borrow::Cow;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::amounts::{Amount, Builder};
use super::{Formula, Graph, Joint, Var};
use crate::solver::quadrature::kronrod_rule;
use crate::solver::{Budget, Probability, Stopped};

/// A group's table is read once for each way into the group, so groups larger than this go on top.
const SMALL_GROUP: usize = 6;
const MOST_EXITS: usize = 1 << 25;

/// Holds no probabilities. Its places are numbered: first the levels, then the ways into each stratum.
pub struct LevelDiagram {
    /// Ascending.
    pub levels: Vec<f64>,
    strata: Vec<Stratum>,
    root: usize,
    places: usize,
}

/// One independent variable, or a group that is independent of the rest.
struct Stratum {
    vars: Vec<Var>,
    entries: Vec<u32>,
    /// For each entry, where each state of the variables leads. Bit i of a state says that `vars[i]` is true.
    exits: Vec<u32>,
}

impl Stratum {
    fn ways(&self) -> impl Iterator<Item = (usize, &[u32])> {
        self.entries.iter().map(|&entry| entry as usize).zip(self.exits.chunks(1 << self.vars.len()))
    }
}

impl LevelDiagram {
    /// No variable may be in two of the `groups`.
    pub fn build(graph: &Graph, amounts: &[Amount], groups: &[Vec<Var>], budget: &Budget) -> Result<Self, Stopped> {
        let strata = strata(graph, amounts, groups);
        let mut builder = Builder::new(graph, strata.iter().flatten().copied(), budget);
        let root = builder.build(amounts)?;
        let nodes = &builder.nodes;
        let stratum_of: Vec<usize> =
            strata.iter().enumerate().flat_map(|(index, vars)| vec![index; vars.len()]).collect();
        // The last list is that of the leaves.
        let mut entries = vec![IndexSet::new(); strata.len() + 1];
        let enter = |entries: &mut [IndexSet<u32>], node: u32| {
            entries[stratum_of.get(nodes[node as usize].level as usize).copied().unwrap_or(strata.len())].insert(node);
        };
        enter(&mut entries, root);
        let (mut built, mut first, mut total) = (Vec::new(), 0, 0);
        for (index, vars) in strata.iter().enumerate() {
            let (own, end) = (Vec::from_iter(std::mem::take(&mut entries[index])), first + vars.len() as u32);
            total += own.len() << vars.len();
            budget.afford(if total > MOST_EXITS { usize::MAX } else { total * size_of::<u32>() })?;
            let mut exits = Vec::with_capacity(own.len() << vars.len());
            for &entry in &own {
                budget.check()?;
                exits.extend((0..1usize << vars.len()).map(|state| {
                    let mut at = entry;
                    while let node = nodes[at as usize]
                        && node.level < end
                    {
                        at = if state >> (node.level - first) & 1 == 1 { node.if_true } else { node.if_false };
                    }
                    at
                }));
            }
            exits.iter().for_each(|&exit| enter(&mut entries, exit));
            built.push(Stratum { vars: vars.clone(), entries: own, exits });
            first = end;
        }
        let mut leaves = Vec::from_iter(entries.pop().unwrap_or_default());
        let amount = |leaf: &u32| builder.amounts[nodes[*leaf as usize].if_true as usize];

        leaves.sort_by(|one, other| amount(one).total_cmp(&amount(other)));
        let all = leaves.iter().chain(built.iter().flat_map(|stratum| &stratum.entries));
        let places: FxHashMap<u32, u32> = all.copied().zip(0..).collect();
        for stratum in &mut built {
            stratum.entries.iter_mut().chain(&mut stratum.exits).for_each(|node| *node = places[node]);
        }
        Ok(Self {
            levels: leaves.iter().map(amount).collect(),
            strata: built,
            root: places[&root] as usize,
            places: places.len(),
        })
    }

    /// The probability of each level. `joints` has the groups that the diagram was built for.
    pub fn distribution(&self, marginals: &[Probability], joints: &[Joint]) -> Vec<f64> {
        let mut reached = self.reached(&self.weights(marginals, joints));
        reached.truncate(self.levels.len());
        reached
    }

    /// The position of the level at which no variable is true.
    pub fn level_at_rest(&self) -> usize {
        self.strata.iter().fold(self.root, |at, stratum| {
            stratum.ways().find(|(entry, _)| *entry == at).map_or(at, |(_, exits)| exits[0] as usize)
        })
    }

    /// In the order of [`Self::contributions`].
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.strata.iter().flat_map(|stratum| &stratum.vars).copied()
    }

    /// The expected loss, less that at rest, shared out among the variables. `losses` has one for each level.
    ///
    /// In each state, a true variable gets what it adds to the loss on average over all orders in which the true ones
    /// could have come about: its Shapley value. Owen's formula makes that an integral over the share that is kept true.
    pub fn contributions(
        &self,
        marginals: &[Probability],
        joints: &[Joint],
        losses: &[f64],
        budget: &Budget,
    ) -> Result<Vec<f64>, Stopped> {
        let (weights, mut all) = (self.weights(marginals, joints), vec![0.0; self.vars().count()]);
        for (kept, factor) in kronrod_rule(0.0, 1.0) {
            budget.check()?;
            let weights: Vec<_> = weights.iter().map(|weights| Cow::Owned(thinned(weights, kept))).collect();
            let (reached, mut expected) = (self.reached(&weights), losses.to_vec());
            expected.resize(self.places, 0.0);
            let mut shares = all.iter_mut().rev();
            for (stratum, weights) in self.strata.iter().zip(&weights).rev() {
                let mut by_state = vec![0.0; weights.len()];
                for (entry, exits) in stratum.ways() {
                    expected[entry] =
                        exits.iter().zip(&**weights).map(|(&exit, weight)| weight * expected[exit as usize]).sum();
                    by_state
                        .iter_mut()
                        .zip(exits)
                        .for_each(|(sum, &exit)| *sum += reached[entry] * expected[exit as usize]);
                }
                for (bit, share) in (0..stratum.vars.len()).rev().map(|bit| 1 << bit).zip(shares.by_ref()) {
                    let added = |state: usize| weights[state] * (by_state[state] - by_state[state ^ bit]);
                    *share +=
                        (0..weights.len()).filter(|state| state & bit != 0).map(added).sum::<f64>() * factor / kept;
                }
            }
        }
        Ok(all)
    }

    fn weights<'a>(&self, marginals: &[Probability], joints: &'a [Joint]) -> Vec<Cow<'a, [f64]>> {
        let of = |stratum: &Stratum| match joints.iter().find(|joint| joint.vars == stratum.vars) {
            Some(joint) => Cow::Borrowed(&joint.weights[..]),
            None => [false, true].map(|state| marginals[stratum.vars[0].index()].of(state)).to_vec().into(),
        };
        self.strata.iter().map(of).collect()
    }

    /// The probability of passing each place.
    fn reached(&self, weights: &[Cow<[f64]>]) -> Vec<f64> {
        let mut reached = vec![0.0; self.places];
        reached[self.root] = 1.0;
        for (stratum, weights) in self.strata.iter().zip(weights) {
            for (entry, exits) in stratum.ways() {
                let here = reached[entry];
                exits.iter().zip(&**weights).for_each(|(&exit, weight)| reached[exit as usize] += here * weight);
            }
        }
        reached
    }
}

/// The distribution after each true variable has stayed true with the probability `kept`.
fn thinned(weights: &[f64], kept: f64) -> Vec<f64> {
    let mut weights = weights.to_vec();
    for bit in (0..weights.len().ilog2()).map(|bit| 1 << bit) {
        for state in (0..weights.len()).filter(|state| state & bit != 0) {
            weights[state ^ bit] += (1.0 - kept) * weights[state];
            weights[state] *= kept;
        }
    }
    weights
}

/// The variables in the order in which the amounts first need them, with each group kept together.
fn strata(graph: &Graph, amounts: &[Amount], groups: &[Vec<Var>]) -> Vec<Vec<Var>> {
    let conditions =
        amounts.iter().filter_map(|amount| if let Amount::While(formula, _) = amount { Some(*formula) } else { None });
    let (mut waiting, mut seen): (Vec<Formula>, _) = (conditions.rev().collect(), FxHashSet::default());
    let mut strata = IndexSet::new();
    while let Some(formula) = waiting.pop() {
        if seen.insert(formula.index()) {
            waiting.extend(graph.gate(formula.index()).inputs.iter().rev());
            let group = |var| groups.iter().find(|group| group.contains(&var)).cloned().unwrap_or(vec![var]);
            strata.extend(graph.var_at(formula.index()).map(group));
        }
    }
    let mut strata = Vec::from_iter(strata);
    strata.sort_by_key(|vars| std::cmp::Reverse(vars.len().max(SMALL_GROUP)));
    strata
}
