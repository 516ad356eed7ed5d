//! For each variable, the probability that some set which holds it is wholly true: the Fussell-Vesely measure's numerator.

use super::bdd::Chances;
use super::build::Part;
use super::diagram::gather;
use super::family::SetFamily;
use super::graph::Var;
use super::modules::Input;
use super::store::{Edge, Halt, Node, Store};
use super::union_bounds;
use super::zdd::{EMPTY, UNIT};
use crate::solver::{Budget, Interval, Probability, Stopped};

/// Bounds are narrowed until they are this share apart.
const APART: f64 = 0.01;
/// Steps of work: before the exact method is judged by its pace, and the most that it may be heading for.
const FIRST_LOOK: u64 = 400_000;
const MOST_WORK: u64 = 25_000_000;
/// A part with fewer nodes is taken to come out exact.
const LARGE: usize = 1_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// Exact if that is quick, and else as closely bounded as the time allows.
    MayBound,
}

/// Which of a part's unions are to be worked out.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub any: bool,
    pub rests: bool,
}

/// Of one part.
pub(super) struct Unions {
    /// That some set is wholly true.
    pub any: Interval,
    /// By level: that some set with that element has all its other elements true. None if there is no such set.
    pub rests: Vec<Option<Interval>>,
}

impl SetFamily {
    /// For each variable that is in a set, in rising order, the probability that one of its sets is wholly true.
    pub fn fussell_vesely(
        &self,
        probabilities: &[Probability],
        precision: Precision,
        budget: &Budget,
    ) -> Result<Vec<(Var, Interval)>, Stopped> {
        let own = |var: Var| Interval::exact(probabilities[var.index()].value());

        let (mut modules, mut local) = (Vec::new(), Vec::new());
        for part in self.parts.iter() {
            let wanted = Wanted { any: local.len() + 1 < self.parts.len(), rests: true };
            let unions = self.of_part(part, &gather(&part.inputs, own, &modules), wanted, precision, budget)?;
            modules.push(unions.any);
            local.push(unions.rests);
        }
        let times = |one: Interval, other: Interval| Interval { low: one.low * other.low, high: one.high * other.high };
        let mut outer = vec![None; self.parts.len()];
        outer[self.parts.len() - 1] = Some(Interval::exact(1.0));
        let mut measures = Vec::new();
        for (index, part) in self.parts.iter().enumerate().rev() {
            for (&input, rest) in part.inputs.iter().zip(&local[index]) {
                let rest = outer[index].zip(*rest).map(|(outer, rest)| times(outer, rest));
                match input {
                    Input::Var(var) => measures.extend(rest.map(|rest| (var, times(rest, own(var))))),
                    Input::Module(module) => outer[module] = rest,
                }
            }
        }
        measures.sort_unstable_by_key(|&(var, _)| var);
        Ok(measures)
    }

    /// The probability that some set is wholly true, or bounds on it.
    pub fn union(&self, probabilities: &[Probability], budget: &Budget) -> Result<Interval, Stopped> {
        let mut modules = Vec::new();
        for part in self.parts.iter() {
            let levels = gather(&part.inputs, |var| Interval::exact(probabilities[var.index()].value()), &modules);
            modules.push(
                self.of_part(part, &levels, Wanted { any: true, rests: false }, Precision::MayBound, budget)?.any,
            );
        }
        Ok(modules[modules.len() - 1])
    }

    fn of_part(
        &self,
        part: &Part,
        levels: &[Interval],
        wanted: Wanted,
        precision: Precision,
        budget: &Budget,
    ) -> Result<Unions, Stopped> {
        let most_work = if precision == Precision::Exact { u64::MAX } else { MOST_WORK };
        match exactly(part, levels, wanted, most_work, budget) {
            Err(Halt::Paused | Halt::Stopped(Stopped::Memory)) if precision == Precision::MayBound => {
                let large = self.parts.iter().filter(|part| part.nodes.len() >= LARGE).count();
                union_bounds::narrowed(part, levels, wanted, APART / large.max(1) as f64, budget)
            }
            unions => Ok(unions?),
        }
    }
}

/// From a binary diagram of each union. Pauses as soon as it is heading for more than `most_work`.
fn exactly(part: &Part, levels: &[Interval], wanted: Wanted, most_work: u64, budget: &Budget) -> Result<Unions, Halt> {
    budget.check()?;
    let mut store = Store::new(budget);
    store.work_limit = most_work / 8;
    let image = |images: &[Edge], edge: Edge| if edge == EMPTY { Edge::FALSE } else { images[edge.index()] };
    let join = |store: &mut Store, level, high, low| {
        let high = store.or(high, low)?;
        store.decide(level, high, low)
    };
    let mut needed = vec![wanted.any; part.nodes.len()];
    for (index, node) in part.nodes.iter().enumerate().rev() {
        needed[node.high.index()] = true;
        needed[node.low.index()] |= needed[index];
    }
    let mut any = vec![Edge::TRUE; part.nodes.len()];
    for (index, node) in part.nodes.iter().enumerate().skip(1).filter(|&(index, _)| needed[index]) {
        any[index] = join(&mut store, node.level, image(&any, node.high), image(&any, node.low))?;
    }
    let mut ends = Ends::new(levels);
    let mut unions = Unions { any: ends.of(&store, image(&any, part.root())), rests: vec![None; levels.len()] };
    if !wanted.rests {
        return Ok(unions);
    } else if let Some(singles) = singles(part) {
        singles.for_each(|level| unions.rests[level] = Some(Interval::exact(1.0)));
        return Ok(unions);
    }
    let (mut collect_at, before) = ((4 * store.nodes.len()).max(1 << 18), store.work);
    let mut rests = vec![Edge::FALSE; part.nodes.len()];
    // The levels are taken from all over the order, so that the first few tell the pace.
    let mut scattered: Vec<u32> = (0..levels.len() as u32).collect();
    scattered.sort_by_key(|level| level.reverse_bits());
    for (level, begun) in scattered.into_iter().zip(1..) {
        budget.check()?;
        store.work_limit = (most_work / levels.len() as u64 * begun).saturating_add(before + FIRST_LOOK);
        for (index, node) in part.nodes.iter().enumerate().skip(1) {
            rests[index] = match node.level.cmp(&level) {
                std::cmp::Ordering::Less => {
                    join(&mut store, node.level, rests[node.high.index()], rests[node.low.index()])?
                }
                std::cmp::Ordering::Equal => image(&any, node.high),
                std::cmp::Ordering::Greater => Edge::FALSE,
            };
        }
        let rest = rests[part.root().index()];
        unions.rests[level as usize] = (rest != Edge::FALSE).then(|| ends.of(&store, rest));
        if store.nodes.len() > collect_at {
            store.collect(&mut any)?;
            collect_at = collect_at.max(2 * store.nodes.len());
            ends = Ends::new(levels);
        }
    }
    Ok(unions)
}

/// The chances of a store's nodes with every input at its least, and at its most unless that is the same.
struct Ends(Vec<(Vec<Probability>, Chances)>);

impl Ends {
    fn new(levels: &[Interval]) -> Self {
        let at = |end: fn(&Interval) -> f64| levels.iter().map(|level| Probability::new(end(level))).collect();
        let mut ends: Vec<Vec<Probability>> = vec![at(|level| level.low), at(|level| level.high)];
        ends.dedup();
        Self(ends.into_iter().map(|levels| (levels, Chances::new(&[Node::TERMINAL], &[]))).collect())
    }

    fn of(&mut self, store: &Store, edge: Edge) -> Interval {
        self.0.iter_mut().for_each(|(levels, chances)| chances.extend(&store.nodes, levels));
        Interval { low: self.0[0].1.of(edge), high: self.0[self.0.len() - 1].1.of(edge) }
    }
}

/// The levels of a family whose sets all have one element.
fn singles(part: &Part) -> Option<impl Iterator<Item = usize>> {
    let nodes = &part.nodes[1..];
    nodes.iter().all(|node| node.high == UNIT).then(|| nodes.iter().map(|node| node.level as usize))
}
