//! Guaranteed bounds on the probability that some set of a family is wholly true, from the family's own diagram.
//!
//! Where a node's element is true, the sets of both its branches count. Their union is at least as likely as either, and
//! by Harris's inequality at most as likely as if they were independent. Only where that gap matters are the two merged.

use super::build::Part;
use super::estimate::{share, unless_cancelled};
use super::store::{Edge, Halt, Node, Store};
use super::unions::{Unions, Wanted};
use super::zdd::EMPTY;
use crate::solver::{Budget, Interval, Stopped};

/// Each pass is this much finer than the one before.
const REFINEMENT: f64 = 4.0;
const MOST_PASSES: i32 = 16;

#[derive(Clone, Copy)]
struct Known {
    bounds: Interval,
    /// That of the last pass over the node.
    tolerance: f64,
}

struct Search<'a> {
    store: Store,
    levels: &'a [Interval],
    /// By node.
    known: Vec<Known>,
}

/// Narrows until each pair of bounds is the share `apart` apart, or the time or the memory runs short.
pub(super) fn narrowed(
    part: &Part,
    levels: &[Interval],
    wanted: Wanted,
    apart: f64,
    budget: &Budget,
) -> Result<Unions, Stopped> {
    let store = Store::with_nodes(part.nodes.clone(), budget)?;
    let mut search = Search { store, levels, known: vec![Known { bounds: Interval::exact(1.0), tolerance: 0.0 }] };
    let rests = (0..levels.len() as u32)
        .filter(|_| wanted.rests)
        .map(|level| search.rest(part, level))
        .collect::<Result<Vec<_>, _>>()?;
    search.extend();
    search.store.budget = share(&budget.for_refinement(), if wanted.any { 0.5 } else { 0.9 });
    let families: Vec<Edge> = rests.iter().copied().chain(wanted.any.then(|| part.root())).collect();
    unless_cancelled(search.narrow_all(&families, apart))?;
    let bounded = |&rest: &Edge| (rest != EMPTY).then(|| search.bounds(rest));
    Ok(Unions { any: search.bounds(part.root()), rests: rests.iter().map(bounded).collect() })
}

impl Search<'_> {
    /// The sets that hold the element of this level, without it.
    fn rest(&mut self, part: &Part, level: u32) -> Result<Edge, Halt> {
        self.store.budget.check()?;
        let mut rests = vec![EMPTY; part.nodes.len()];
        for (index, node) in part.nodes.iter().enumerate().filter(|(_, node)| node.level <= level) {
            rests[index] = match node.level == level {
                true => node.high,
                false => self.store.family(node.level, rests[node.high.index()], rests[node.low.index()])?,
            };
        }
        Ok(rests[part.root().index()])
    }

    fn narrow_all(&mut self, families: &[Edge], apart: f64) -> Result<(), Halt> {
        for pass in 1..=MOST_PASSES {
            for &family in families {
                let Interval { low, high } = self.bounds(family);
                if high > low * (1.0 + apart) {
                    self.narrow(family, high * apart / REFINEMENT.powi(pass))?;
                }
            }
        }
        Ok(())
    }

    fn bounds(&self, family: Edge) -> Interval {
        if family == EMPTY { Interval::exact(0.0) } else { self.known[family.index()].bounds }
    }

    /// Gives new nodes their first bounds.
    fn extend(&mut self) {
        for index in self.known.len()..self.store.nodes.len() {
            let node = self.store.nodes[index];
            let (high, low) = (self.bounds(node.high), self.bounds(node.low));
            self.known.push(Known { bounds: self.choose(node, either(high, low), low), tolerance: f64::INFINITY });
        }
    }

    /// From the bounds with the node's element true, and with it false.
    fn choose(&self, node: Node, with: Interval, without: Interval) -> Interval {
        let own = self.levels[node.level as usize];
        let mix = |own: f64, with: f64, without: f64| own * with + (1.0 - own) * without;
        Interval { low: mix(own.low, with.low, without.low), high: mix(own.high, with.high, without.high) }
    }

    /// One pass, which leaves alone each gap that moves the result by less than the tolerance.
    fn narrow(&mut self, family: Edge, tolerance: f64) -> Result<Interval, Halt> {
        let old = self.bounds(family);
        if old.high - old.low <= tolerance || self.known[family.index()].tolerance <= 2.0 * tolerance {
            return Ok(old);
        }
        self.store.step()?;
        let node = self.store.node(family);
        let (own, without, high) =
            (self.levels[node.level as usize].high, self.narrow(node.low, tolerance)?, self.bounds(node.high));
        let with = if own * high.high.min(without.high) * (1.0 - high.low.max(without.low)) <= tolerance {
            either(self.narrow(node.high, tolerance / own)?, without)
        } else {
            let others = self.store.without(node.low, node.high)?;
            let merged = self.store.join(node.high, others)?;
            self.extend();
            self.narrow(merged, tolerance / own)?
        };
        let new = self.choose(node, with, without);
        let (low, high) = (new.low.max(old.low), new.high.min(old.high));
        let bounds = Interval { low: low.min(high), high };
        self.known[family.index()] = Known { bounds, tolerance };
        Ok(bounds)
    }
}

/// Of the union of two families.
fn either(one: Interval, other: Interval) -> Interval {
    Interval { low: one.low.max(other.low), high: other.high + one.high * (1.0 - other.high) }
}
