//! The heaviest sets of a family, by Lawler's method.
//!
//! A set is a path through the diagram. The next best path branches off one of the paths found so far, so only those
//! branches are candidates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::family::Sets;
use super::graph::Var;
use super::store::Edge;
use super::zdd::{EMPTY, UNIT};
use crate::solver::{Budget, Stopped};

/// A negated logarithm in fixed point. Unlike a product of weights, a sum of costs is the same in any order.
pub(super) type Cost = i128;

/// What the cost of a set may be off by, through the rounding of the costs of its elements.
pub(super) const ROUNDING: Cost = 64;

pub(super) fn cost(weight: f64) -> Cost {
    const DECADE: f64 = (1u64 << 46) as f64;
    if weight > 0.0 { (-weight.min(f64::MAX).log10() * DECADE).round() as Cost } else { 1 << 80 }
}

/// An element counts as its cost times this, plus one. Sums then rank sets by cost, and among equals by order.
const ORDERS: Cost = 1 << 22;

/// The elements taken on the way down to a node, as a linked list.
struct Trail {
    last: Var,
    /// The index of the trail without that element.
    before: usize,
}

/// The sets that begin with the elements of a trail and go on in `rest`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    rest: Edge,
    trail: usize,
    spent: Cost,
}

pub(super) fn heaviest(sets: &Sets, weights: &[f64], limit: usize, budget: &Budget) -> Result<Vec<Vec<Var>>, Stopped> {
    let mut found = Vec::new();
    if sets.root == EMPTY {
        return Ok(found);
    }
    let mut best = Best::new(sets, weights);
    // Entry 0 is the empty trail.
    let mut trails = vec![Trail { last: Var(0), before: 0 }];
    let mut waiting =
        BinaryHeap::from([Reverse((best.least[sets.root.index()], Branch { rest: sets.root, trail: 0, spent: 0 }))]);
    // Only the branches that tie for the lead have their best set written out.
    let (mut leading, mut lead) = (BinaryHeap::new(), 0);
    let mut written = 0;
    while found.len() < limit {
        budget.check()?;
        budget.afford(waiting.len() * 96 + trails.len() * 32 + written)?;
        while let Some(Reverse((total, _))) = waiting.peek()
            && (leading.is_empty() || *total == lead)
            && let Some(Reverse((total, branch))) = waiting.pop()
        {
            lead = total;
            let before = std::iter::successors(Some(branch.trail), |&entry| Some(trails[entry].before));
            let mut set: Vec<_> = before.take_while(|&entry| entry != 0).map(|entry| trails[entry].last).collect();
            let mut edge = best.first(branch.rest);
            while edge != UNIT {
                set.push(sets.vars[sets.nodes[edge.index()].level as usize]);
                edge = best.first(sets.nodes[edge.index()].high);
            }
            set.sort_unstable();
            written += 64 + 4 * set.len();
            budget.afford(written)?;
            leading.push(Reverse((set, branch)));
        }
        let Some(Reverse((set, Branch { mut rest, mut trail, mut spent }))) = leading.pop() else { break };
        found.push(set);
        while rest != UNIT {
            let node = sets.nodes[rest.index()];
            trails.push(Trail { last: sets.vars[node.level as usize], before: trail });
            let high =
                Branch { rest: node.high, trail: trails.len() - 1, spent: spent + best.costs[node.level as usize] };
            let low = Branch { rest: node.low, trail, spent };
            let (taken, other) = if best.first(rest) == rest { (high, low) } else { (low, high) };
            if other.rest != EMPTY {
                waiting.push(Reverse((other.spent + best.least[other.rest.index()], other)));
            }
            Branch { rest, trail, spent } = taken;
        }
    }
    Ok(found)
}

/// The best set below each node.
struct Best<'a> {
    sets: &'a Sets,
    /// The cost of each level's element.
    costs: Vec<Cost>,
    /// The cost of the best set, indexed by node.
    least: Vec<Cost>,
    first: Vec<Option<Edge>>,
}

impl<'a> Best<'a> {
    fn new(sets: &'a Sets, weights: &[f64]) -> Self {
        let costs: Vec<_> = sets.vars.iter().map(|var| cost(weights[var.index()]) * ORDERS + 1).collect();
        let mut least = vec![0];
        for node in &sets.nodes[1..] {
            let high = costs[node.level as usize] + least[node.high.index()];
            least.push(if node.low == EMPTY { high } else { high.min(least[node.low.index()]) });
        }
        let mut first = vec![None; least.len()];
        first[0] = Some(UNIT);
        Self { sets, costs, least, first }
    }

    /// The node of the first element of the best set.
    fn first(&mut self, edge: Edge) -> Edge {
        if let Some(known) = self.first[edge.index()] {
            return known;
        }
        let (node, least) = (self.sets.nodes[edge.index()], self.least[edge.index()]);
        let first = if node.low == EMPTY || self.least[node.low.index()] > least {
            edge
        } else {
            let other = self.first(node.low);
            let ties = self.costs[node.level as usize] + self.least[node.high.index()] == least;
            if ties && self.precedes(edge, other) { edge } else { other }
        };
        self.first[edge.index()] = Some(first);
        first
    }

    /// Breaks a tie between the best sets that start at `f` and at `g`. Of the variables that are in only one of them,
    /// the lowest decides: its set comes first.
    fn precedes(&mut self, mut f: Edge, mut g: Edge) -> bool {
        let mut lowest = (Var(u32::MAX), false);
        while f != g {
            let (a, b) = (self.sets.nodes[f.index()], self.sets.nodes[g.index()]);
            if a.level != b.level {
                lowest = lowest.min((self.sets.vars[a.level.min(b.level) as usize], a.level < b.level));
            }
            if a.level <= b.level {
                f = self.first(a.high);
            }
            if b.level <= a.level {
                g = self.first(b.high);
            }
        }
        lowest.1
    }
}
