//! Families of minimal sets, counted and filtered without being listed.

use std::collections::{BTreeMap, VecDeque};
use std::ops::AddAssign;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::build::Part;
use super::diagram::fold;
use super::graph::Var;
use super::modules::Input;
use super::ranking::{self, Cost};
use super::store::{Edge, Halt, Node, Store};
use super::zdd::{EMPTY, UNIT};
use crate::solver::{Budget, Stopped};

/// Sets of variables, none of which holds another.
#[derive(Clone, Debug)]
pub struct SetFamily {
    sets: Arc<Sets>,
    /// The same family in parts, where the element that is a module stands for any one set of that module.
    pub(super) parts: Arc<Vec<Part>>,
}

/// A zero-suppressed diagram over variables.
#[derive(Debug)]
pub(super) struct Sets {
    pub nodes: Vec<Node>,
    pub root: Edge,
    /// The variable of each level.
    pub vars: Vec<Var>,
}

impl SetFamily {
    pub(super) fn new(parts: Vec<Part>, budget: &Budget) -> Result<Self, Stopped> {
        let top = parts.len() - 1;
        let mut levels: Vec<_> = parts.iter().map(|part| vec![0; part.inputs.len()]).collect();
        let mut vars = Vec::new();
        let mut stack: Vec<_> = (0..parts[top].inputs.len()).rev().map(|level| (top, level)).collect();
        while let Some((part, level)) = stack.pop() {
            levels[part][level] = vars.len() as u32;
            match parts[part].inputs[level] {
                Input::Var(var) => vars.push(var),
                Input::Module(inner) => stack.extend((0..parts[inner].inputs.len()).rev().map(|level| (inner, level))),
            }
        }
        let mut store = Store::new(budget);
        let mut roots = [substitute(&mut store, &parts, &levels, top, UNIT, EMPTY)?];
        let sets = Sets { nodes: store.finish(&mut roots), root: roots[0], vars };
        Ok(Self { sets: Arc::new(sets), parts: Arc::new(parts) })
    }

    pub fn count(&self) -> BigUint {
        self.by_order().into_iter().sum()
    }

    /// How many sets there are of each order, from 0 to the highest.
    pub fn by_order(&self) -> Vec<BigUint> {
        let estimate = self.sum(|_| 1.0);
        if estimate < 1e19 {
            self.sets.by_order::<u64>().into_iter().map(BigUint::from).collect()
        } else {
            self.sets.by_order()
        }
    }

    /// The sum over the sets of the product of their weights. `weights` is indexed by variable.
    pub fn weight_sum(&self, weights: &[f64]) -> f64 {
        self.sum(|var| weights[var.index()])
    }

    pub fn up_to_order(&self, order: usize, budget: &Budget) -> Result<Self, Stopped> {
        self.select(budget, |store| Knapsack::new(&self.sets, |_| 1).select(store, order as Cost))
    }

    pub fn of_order(&self, order: usize, budget: &Budget) -> Result<Self, Stopped> {
        self.select(budget, |store| {
            let mut knapsack = Knapsack::new(&self.sets, |_| 1);
            let (up_to, below) = (knapsack.select(store, order as Cost)?, knapsack.select(store, order as Cost - 1)?);
            store.difference(up_to, below)
        })
    }

    pub fn containing_any(&self, vars: &[Var], budget: &Budget) -> Result<Self, Stopped> {
        self.select(budget, |store| Knapsack::new(&self.sets, |var| -Cost::from(vars.contains(&var))).select(store, -1))
    }

    /// The sets whose product of weights is at least `cutoff`, or short of it by a rounding error only.
    pub fn at_least_weight(&self, weights: &[f64], cutoff: f64, budget: &Budget) -> Result<Self, Stopped> {
        if cutoff <= 0.0 {
            return Ok(self.clone());
        }
        let mut knapsack = Knapsack::new(&self.sets, |var| ranking::cost(weights[var.index()]));
        self.select(budget, |store| knapsack.select(store, ranking::cost(cutoff) + ranking::ROUNDING))
    }

    /// The sets with the greatest product of weights, each in rising order. Among equals the shorter comes first, and
    /// then the one with the lower variables.
    pub fn heaviest(&self, weights: &[f64], limit: usize, budget: &Budget) -> Result<Vec<Vec<Var>>, Stopped> {
        ranking::heaviest(&self.sets, weights, limit, budget)
    }

    fn sum(&self, weight: impl Fn(Var) -> f64) -> f64 {
        let modules = fold(&self.parts, weight, |part, levels| {
            let mut sums = vec![1.0];
            let sum = |sums: &[f64], edge: Edge| if edge == EMPTY { 0.0 } else { sums[edge.index()] };
            for node in &part.nodes[1..] {
                let (weight, high) = (levels[node.level as usize], sum(&sums, node.high));
                // A sum may overflow, and infinity times zero is not a number.
                sums.push(if weight == 0.0 || high == 0.0 { 0.0 } else { weight * high } + sum(&sums, node.low));
            }
            sum(&sums, part.root())
        });
        modules[modules.len() - 1]
    }

    fn select(&self, budget: &Budget, make: impl FnOnce(&mut Store) -> Result<Edge, Halt>) -> Result<Self, Stopped> {
        let mut store = Store::with_nodes(self.sets.nodes.clone(), budget)?;
        let mut roots = vec![make(&mut store)?];
        let sets = Sets { nodes: store.finish(&mut roots), root: roots[0], vars: self.sets.vars.clone() };
        let part =
            Part { nodes: sets.nodes.clone(), roots, inputs: sets.vars.iter().copied().map(Input::Var).collect() };
        Ok(Self { sets: Arc::new(sets), parts: Arc::new(vec![part]) })
    }
}

/// Writes the sets of a part out in variables, with each module replaced by its own sets. The result holds the union
/// of each such set with each set of `with`, and also the sets of `besides`.
fn substitute(
    store: &mut Store,
    parts: &[Part],
    levels: &[Vec<u32>],
    part: usize,
    with: Edge,
    besides: Edge,
) -> Result<Edge, Halt> {
    let Part { nodes, roots, inputs } = &parts[part];
    let make = |store: &mut Store, level: u32, high, low| {
        store.step()?;
        match inputs[level as usize] {
            Input::Var(_) => store.family(levels[part][level as usize], high, low),
            Input::Module(_) if high == EMPTY => Ok(low),
            Input::Module(inner) => substitute(store, parts, levels, inner, high, low),
        }
    };
    // `besides` is attached at the end of the chain of low edges from the root. A node that can be reached in any
    // other way needs a plain copy, without it.
    let mut plain = vec![false; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        plain[node.high.index()] = true;
        plain[node.low.index()] |= plain[index];
    }
    let mut images = vec![with; nodes.len()];
    let image = |images: &[Edge], edge: Edge| if edge == EMPTY { EMPTY } else { images[edge.index()] };
    for (index, node) in nodes.iter().enumerate().skip(1).filter(|&(index, _)| plain[index]) {
        images[index] = make(store, node.level, image(&images, node.high), image(&images, node.low))?;
    }
    let chain: Vec<_> = std::iter::successors(Some(roots[0]), |edge| Some(nodes[edge.index()].low))
        .take_while(|edge| !edge.is_terminal())
        .map(|edge| nodes[edge.index()])
        .collect();
    let end = if roots[0] == UNIT { with } else { besides };
    chain.iter().rev().try_fold(end, |low, node| make(store, node.level, image(&images, node.high), low))
}

impl Sets {
    /// Counts the paths from the root to each node by their number of elements. Each node keeps the least such number,
    /// and the counts from there up.
    fn by_order<N: Clone + Default + From<u8> + for<'a> AddAssign<&'a N>>(&self) -> Vec<N> {
        let mut ways: Vec<(usize, VecDeque<N>)> = vec![Default::default(); self.nodes.len()];
        if self.root != EMPTY {
            ways[self.root.index()].1.push_back(N::from(1));
        }
        for (index, node) in self.nodes.iter().enumerate().skip(1).rev() {
            let (least, counts) = std::mem::take(&mut ways[index]);
            for (child, least) in [(node.high, least + 1), (node.low, least)].into_iter().filter(|way| way.0 != EMPTY) {
                let (start, sums) = &mut ways[child.index()];
                if sums.is_empty() {
                    (*start, *sums) = (least, counts.clone());
                    continue;
                }
                while *start > least {
                    sums.push_front(N::default());
                    *start -= 1;
                }
                sums.resize(sums.len().max(least - *start + counts.len()), N::default());
                sums.range_mut(least - *start..).zip(&counts).for_each(|(sum, count)| *sum += count);
            }
        }
        let (least, counts) = ways.swap_remove(0);
        std::iter::repeat_n(N::default(), least).chain(counts).collect()
    }
}

/// Selects the sets whose costs add up to no more than an allowance. An answer is remembered with the whole interval
/// of allowances that give it (Minato and others, "Interval-memoized backtracking on ZDDs").
struct Knapsack<'a> {
    sets: &'a Sets,
    costs: Vec<Cost>,
    /// Indexed by node.
    spans: Vec<CostSpan>,
    /// The selections made at each node, as `from` to `(below, sets)`.
    known: FxHashMap<Edge, BTreeMap<Cost, (Cost, Edge)>>,
    entries: usize,
}

/// The least and the greatest cost of a set below a node.
#[derive(Clone, Copy)]
struct CostSpan {
    least: Cost,
    most: Cost,
}

/// The sets that every allowance in `from..below` selects.
#[derive(Clone, Copy)]
struct Selection {
    sets: Edge,
    from: Cost,
    below: Cost,
}

impl<'a> Knapsack<'a> {
    const ENDLESS: Cost = Cost::MAX / 2;

    fn new(sets: &'a Sets, cost: impl Fn(Var) -> Cost) -> Self {
        let costs: Vec<_> = sets.vars.iter().map(|&var| cost(var)).collect();
        let mut spans = vec![CostSpan { least: 0, most: 0 }];
        for node in &sets.nodes[1..] {
            let (cost, high) = (costs[node.level as usize], spans[node.high.index()]);
            let high = CostSpan { least: high.least + cost, most: high.most + cost };
            let low = if node.low == EMPTY { high } else { spans[node.low.index()] };
            spans.push(CostSpan { least: high.least.min(low.least), most: high.most.max(low.most) });
        }
        Self { sets, costs, spans, known: FxHashMap::default(), entries: 0 }
    }

    fn select(&mut self, store: &mut Store, allowance: Cost) -> Result<Edge, Halt> {
        Ok(self.within(store, self.sets.root, allowance)?.sets)
    }

    fn within(&mut self, store: &mut Store, f: Edge, allowance: Cost) -> Result<Selection, Halt> {
        // Terminal cases: no set fits, or all do.
        let CostSpan { least, most } = self.spans[f.index()];
        if f == EMPTY {
            return Ok(Selection { sets: EMPTY, from: -Self::ENDLESS, below: Self::ENDLESS });
        } else if allowance < least {
            return Ok(Selection { sets: EMPTY, from: -Self::ENDLESS, below: least });
        } else if allowance >= most {
            return Ok(Selection { sets: f, from: most, below: Self::ENDLESS });
        }
        // Look for an earlier selection whose interval holds this allowance.
        if let Some((&from, &(below, sets))) =
            self.known.get(&f).and_then(|known| known.range(..=allowance).next_back())
            && allowance < below
        {
            return Ok(Selection { sets, from, below });
        }
        store.step()?;
        let node = self.sets.nodes[f.index()];
        let cost = self.costs[node.level as usize];
        let (high, low) = (self.within(store, node.high, allowance - cost)?, self.within(store, node.low, allowance)?);
        let (from, below) = (low.from.max(high.from + cost), low.below.min(high.below + cost));
        let sets = store.family(node.level, high.sets, low.sets)?;
        self.entries += 1;
        store.budget.afford(self.entries * 100 + self.known.len() * 600)?;
        self.known.entry(f).or_default().insert(from, (below, sets));
        Ok(Selection { sets, from, below })
    }
}
