//! The probability of a formula when some groups of its variables are not independent.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::build::{Builder, Part};
use super::graph::{Formula, Graph, Var};
use super::modules::{self, Input};
use super::store::Edge;
use super::{order, simplify};
use crate::solver::{Budget, Probability, Stopped};

/// The distribution of a group of variables.
#[derive(Clone, Debug)]
pub struct Joint {
    pub vars: Vec<Var>,
    /// Bit i of the index says that `vars[i]` is true.
    pub weights: Arc<Vec<f64>>,
}

/// A decision diagram in which the variables of each group are next to each other.
#[derive(Debug)]
pub struct JointDiagram {
    part: Part,
    /// The variable of each level.
    vars: Vec<Var>,
}

/// A group's table is read once for each way into the group, so groups larger than this go on top.
const SMALL_GROUP: usize = 6;

impl JointDiagram {
    /// No variable may be in two groups.
    pub fn build(graph: &Graph, formula: Formula, groups: &[Vec<Var>], budget: &Budget) -> Result<Self, Stopped> {
        let (simple, roots) = simplify::simplify(graph, &[formula], budget)?;
        let module = modules::whole(&simple, &roots);
        let group_of: FxHashMap<_, _> =
            groups.iter().enumerate().flat_map(|(group, vars)| vars.iter().map(move |&var| (var, group))).collect();
        let mut starts = vec![None; groups.len()];
        let mut order: Vec<_> = (order::small_first(&module).into_iter().enumerate())
            .map(|(place, local)| match group_of.get(&module.inputs[local.index()].var()) {
                Some(&group) => (groups[group].len().max(SMALL_GROUP), *starts[group].get_or_insert(place), local),
                None => (SMALL_GROUP, place, local),
            })
            .collect();
        order.sort_by_key(|&(size, start, _)| (std::cmp::Reverse(size), start));
        let mut builder = Builder::new(&module, order.into_iter().map(|(.., local)| local).collect(), budget);
        builder.run(u64::MAX)?;
        let part = builder.finish();
        Ok(Self { vars: part.inputs.iter().copied().map(Input::var).collect(), part })
    }

    /// `joints` has the groups that the diagram was built for; `marginals` is indexed by variable, and
    /// serves for those in no group.
    pub fn probability(&self, marginals: &[Probability], joints: &[Joint]) -> Probability {
        let level_of: FxHashMap<_, _> = self.vars.iter().enumerate().map(|(level, &var)| (var, level as u32)).collect();
        let groups: Vec<_> = joints.iter().filter_map(|joint| Group::new(joint, &level_of)).collect();
        let mut group_at = vec![None; self.vars.len()];
        for group in &groups {
            group_at[group.start as usize..][..group.weights.len().ilog2() as usize].fill(Some(group));
        }
        let mut known = vec![None; self.part.nodes.len()];
        known[0] = Some([1.0, 0.0]);
        let [value, complement] = Sum { diagram: self, marginals, group_at, known }.of(self.part.root());
        Probability::with_complement(value, complement)
    }
}

/// A distribution over the levels from `start` on, with the first of them in the highest bit of the index.
struct Group {
    start: u32,
    weights: Vec<f64>,
}

impl Group {
    fn new(joint: &Joint, level_of: &FxHashMap<Var, u32>) -> Option<Self> {
        let levels = || joint.vars.iter().filter_map(|var| level_of.get(var).copied());
        let (start, last) = (levels().min()?, levels().max()?);
        let mut places = vec![0u32];
        for var in &joint.vars {
            let bit = level_of.get(var).map_or(0, |level| 1 << (last - level));
            places.extend_from_within(..);
            let half = places.len() / 2;
            places[half..].iter_mut().for_each(|place| *place |= bit);
        }
        let mut weights = vec![0.0; 2 << (last - start)];
        places.iter().zip(joint.weights.iter()).for_each(|(&place, weight)| weights[place as usize] += weight);
        Some(Self { start, weights })
    }
}

/// Sums the probabilities of true and of false.
struct Sum<'a> {
    diagram: &'a JointDiagram,
    marginals: &'a [Probability],
    group_at: Vec<Option<&'a Group>>,
    known: Vec<Option<[f64; 2]>>,
}

impl Sum<'_> {
    /// The edge must not lead from one level of a group to another, since a group is summed over as a whole.
    fn of(&mut self, edge: Edge) -> [f64; 2] {
        let [value, complement] = self.known[edge.index()].unwrap_or_else(|| {
            let level = self.diagram.part.nodes[edge.index()].level;
            let sums = match self.group_at[level as usize] {
                Some(group) => self.over(Edge::at(edge.index()), group.start, &group.weights),
                None => {
                    let p = self.marginals[self.diagram.vars[level as usize].index()];
                    self.over(Edge::at(edge.index()), level, &[p.complement(), p.value()])
                }
            };
            *self.known[edge.index()].insert(sums)
        });
        if edge.is_negated() { [complement, value] } else { [value, complement] }
    }

    /// Sums over the states of the variables from `level` on, which `weights` gives the probabilities of.
    fn over(&mut self, edge: Edge, level: u32, weights: &[f64]) -> [f64; 2] {
        let node = self.diagram.part.nodes[edge.index()];
        if node.level >= level + weights.len().ilog2() {
            let weight: f64 = weights.iter().sum();
            return self.of(edge).map(|sum| weight * sum);
        }
        let ((high, low), (if_low, if_high)) = (node.cofactors(edge, level), weights.split_at(weights.len() / 2));
        let (high, low) = (self.over(high, level + 1, if_high), self.over(low, level + 1, if_low));
        [high[0] + low[0], high[1] + low[1]]
    }
}
