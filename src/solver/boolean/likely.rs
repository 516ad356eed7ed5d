//! The most probable minimal cut sets of a formula whose whole diagram is out of reach.
//!
//! This is Rauzy's decomposition on the formula itself, leaving out each branch that no set above a cutoff can take.

use rustc_hash::FxHashMap;

use super::build::Part;
use super::estimate::unless_cancelled;
use super::family::SetFamily;
use super::graph::{Formula, Graph, Var};
use super::modules::{self, Module};
use super::store::{Edge, Halt, Store, compact};
use super::terms::Terms;
use super::zdd::{EMPTY, UNIT};
use super::{order, simplify};
use crate::solver::{Budget, Probability, Stopped};

/// Minimal cut sets, most probable first. Those that cannot happen are left out.
#[derive(Clone, Debug, PartialEq)]
pub struct LikelySets {
    pub sets: Vec<Vec<Var>>,
    /// No set that is more probable than this is missing.
    pub cutoff: f64,
}

/// Lowers the cutoff until it has `limit` sets or all of them. If the budget ends first, it gives those it has.
pub fn likely_cut_sets(
    graph: &Graph,
    formula: Formula,
    probabilities: &[Probability],
    limit: usize,
    budget: &Budget,
) -> Result<LikelySets, Stopped> {
    budget.report("finding the most probable cut sets", None);
    let weights: Vec<_> = probabilities.iter().map(|p| p.value()).collect();
    let (graph, roots) = graph.restrict(&[formula], |var| (weights[var.index()] == 0.0).then_some(false));
    let (graph, roots) = simplify::simplify(&graph, &roots, budget)?;
    let module = modules::whole(&graph, &roots);
    let mut search = Search::new(&module, &weights, budget)?;
    let mut found = search.down_to(1.0, &weights, limit, budget)?;
    while found.sets.len() < limit && found.cutoff > 0.0 {
        let cutoff = found.cutoff.min(search.heaviest_left_out) / 3.0;
        let Some(more) = unless_cancelled(search.down_to(cutoff, &weights, limit, budget))? else { break };
        found = more;
    }
    Ok(found)
}

/// The minimal cut sets of a term whose weight reaches a cutoff. Some lighter cut sets, which need not be minimal, may
/// be among them.
#[derive(Clone, Copy)]
struct Found {
    sets: Edge,
    /// No missing set is heavier.
    left_out: f64,
}

struct Search<'a> {
    module: &'a Module,
    order: Vec<Var>,
    terms: Terms,
    root: Edge,
    /// The probability of each variable, indexed by level.
    weights: Vec<f64>,
    store: Store,
    ceilings: Vec<Option<f64>>,
    found: FxHashMap<Edge, Found>,
    heaviest_left_out: f64,
}

impl<'a> Search<'a> {
    fn new(module: &'a Module, weights: &[f64], budget: &Budget) -> Result<Self, Halt> {
        let order = order::shared_first(module);
        let (terms, roots) = Terms::new(module, &order, budget.memory() / 2, budget)?;
        let weights = order.iter().map(|local| weights[module.inputs[local.index()].var().index()]).collect();
        let (store, ceilings, found) = (Store::new(budget), Vec::new(), FxHashMap::default());
        Ok(Self { module, order, terms, root: roots[0], weights, store, ceilings, found, heaviest_left_out: 1.0 })
    }

    fn down_to(&mut self, cutoff: f64, weights: &[f64], limit: usize, budget: &Budget) -> Result<LikelySets, Stopped> {
        // The margin covers the rounding of products that are taken in different orders.
        let Found { sets, left_out } = self.minimal(self.root, cutoff * (1.0 - 1e-9))?;
        self.heaviest_left_out = left_out;
        let cutoff = if left_out == 0.0 { 0.0 } else { cutoff };
        let (mut nodes, mut roots) = (self.store.nodes.clone(), vec![sets]);
        compact(&mut nodes, &mut roots);
        let family = SetFamily::new(vec![Part::new(self.module, &self.order, nodes, roots)], budget)?;
        let sets = family.at_least_weight(weights, cutoff, budget)?.heaviest(weights, limit, budget)?;
        let last = sets.last().filter(|_| sets.len() == limit);
        Ok(LikelySets { cutoff: last.map_or(cutoff, |set| set.iter().map(|var| weights[var.index()]).product()), sets })
    }

    fn minimal(&mut self, f: Edge, cutoff: f64) -> Result<Found, Halt> {
        if self.terms.holds_when_all_false(f) {
            return Ok(Found { sets: UNIT, left_out: 0.0 });
        }
        let ceiling = self.ceiling(f);
        if ceiling < cutoff || ceiling == 0.0 {
            return Ok(Found { sets: EMPTY, left_out: ceiling });
        } else if let Some(&found) = self.found.get(&f).filter(|found| found.left_out < cutoff || found.left_out == 0.0)
        {
            return Ok(found);
        }
        self.terms.check()?;
        let level = self.terms.first_level(f.index());
        let ([high, low], weight) = (self.terms.cofactors(f, level), self.weights[level]);
        let (low, high) = (self.minimal(low, cutoff)?, self.minimal(high, cutoff / weight)?);
        let with = self.store.without(high.sets, low.sets)?;
        let sets = self.store.family(level as u32, with, low.sets)?;
        let found = Found { sets, left_out: low.left_out.max(weight * high.left_out) };
        self.found.insert(f, found);
        Ok(found)
    }

    /// An upper bound on the weight of any cut set of `f`.
    fn ceiling(&mut self, f: Edge) -> f64 {
        if let Some(&Some(known)) = self.ceilings.get(f.slot()) {
            return known;
        }
        let ceiling = if self.terms.holds_when_all_false(f) {
            1.0
        } else if let Some(level) = self.terms.level(f.index()) {
            self.weights[level]
        } else if f.is_negated() {
            let inputs = self.terms.inputs(f.index()).to_vec();
            inputs.into_iter().map(|input| self.ceiling(!input)).fold(0.0, f64::max)
        } else {
            let parts = self.terms.parts(f.index()).into_iter();
            parts.map(|part| part.into_iter().map(|input| self.ceiling(input)).fold(1.0, f64::min)).product()
        };
        self.ceilings.resize(2 * self.terms.len(), None);
        *self.ceilings[f.slot()].insert(ceiling)
    }
}
