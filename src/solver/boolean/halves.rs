//! A module whose logic falls into two halves that share few variables.
//!
//! One diagram of both holds a copy of the first half for each way in which the second can go on. Once the shared
//! variables are fixed the halves are independent, so a probability needs only a diagram of each.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::bdd::Chances;
use super::build::Part;
use super::graph::{Formula, Graph, Op, Var};
use super::modules::Module;
use super::store::{Edge, Halt};
use crate::solver::{Budget, Probability};

/// The gates under the root that are dealt out between the halves, and the most that the first half gets.
const MOST_OPERANDS: usize = 10;
const MOST_IN_FIRST: u32 = 5;
/// Each half must have so many variables of its own for each that they share, and such a share of them all.
const LEAST_PER_SHARED: f64 = 1.25;
const LEAST_SHARE: f64 = 0.2;
/// A module with fewer variables is quickly built whole, and one with more is not worth the search for a cut.
const VARIABLES: std::ops::Range<usize> = 40..5_000;
/// Pairs of nodes, after which the halves are given up.
const MOST_PAIRS: usize = 2_000_000;

pub(super) struct Halves {
    /// Its roots come in pairs: a case of the first half, and what the second must then do for the whole to hold.
    pub module: Module,
    /// By variable.
    is_shared: Vec<bool>,
}

impl Halves {
    /// None unless the module has one root, and can be cut well.
    pub fn of(module: &Module) -> Option<Self> {
        VARIABLES.contains(&module.inputs.len()).then(|| Self::of_any_size(module))?
    }

    pub fn of_any_size(module: &Module) -> Option<Self> {
        let [root] = module.roots[..] else { return None };
        let (operands, above) = operands(&module.graph, root);
        // For each variable, a bit for each operand that has it.
        let mut holders = vec![0u32; module.inputs.len()];
        for (place, &operand) in operands.iter().enumerate() {
            module.graph.support(Formula::at(operand)).iter().for_each(|var| holders[var.index()] |= 1 << place);
        }
        let mut classes = IndexMap::<u32, usize>::new();
        holders.iter().for_each(|&holders| *classes.entry(holders).or_default() += 1);
        let merit = |first: u32| {
            let outside =
                |side: u32| classes.iter().filter(|(holders, _)| *holders & side == 0).map(|(_, count)| count).sum();
            let (own, all): ([usize; 2], _) = ([outside(first), outside(!first)], holders.len());
            let (least, shared) = (own[0].min(own[1]) as f64, (all - own[0] - own[1]) as f64);
            (least >= LEAST_SHARE * all as f64 && least >= LEAST_PER_SHARED * shared).then(|| least / (1.0 + shared))
        };
        let cuts = (1u32..1 << operands.len()).filter(|first| first.count_ones() <= MOST_IN_FIRST);
        let (first, _) =
            cuts.filter_map(|first| Some((first, merit(first)?))).max_by(|one, other| one.1.total_cmp(&other.1))?;
        let in_first = operands.iter().enumerate().filter(|(place, _)| first >> place & 1 == 1);
        let in_first: Vec<usize> = in_first.map(|(_, &operand)| operand).collect();
        let mut halves = module.clone();
        halves.roots = cases(&mut halves.graph, root, &above, &in_first);
        let is_shared = holders.iter().map(|holders| holders & first != 0 && holders & !first != 0).collect();
        Some(Self { module: halves, is_shared })
    }

    /// The same order, with the shared variables first.
    pub fn arrange(&self, mut order: Vec<Var>) -> Vec<Var> {
        order.sort_by_key(|var| !self.is_shared[var.index()]);
        order
    }

    /// Of the whole, from the diagram of `module` in an arranged order.
    pub fn probability(&self, part: &Part, levels: &[Probability], budget: &Budget) -> Result<Probability, Halt> {
        let (chances, shared) = (Chances::new(&part.nodes, levels), self.is_shared.iter().filter(|it| **it).count());
        // The weight of the ways to each pair of functions, by the first level that either has. The last is for all the rest.
        let mut waiting = vec![FxHashMap::<(Edge, Edge), f64>::default(); shared + 1];
        let add = |waiting: &mut [FxHashMap<_, f64>], case: Edge, rest: Edge, weight: f64| {
            let level = part.nodes[case.index()].level.min(part.nodes[rest.index()].level) as usize;
            let level = if case.is_terminal() || rest.is_terminal() { shared } else { level.min(shared) };
            *waiting[level].entry((case, rest)).or_default() += weight;
        };
        part.roots.chunks(2).for_each(|pair| add(&mut waiting, pair[0], pair[1], 1.0));
        for (level, input) in levels.iter().enumerate().take(shared) {
            budget.check()?;
            let pairs = std::mem::take(&mut waiting[level]);
            if pairs.len() > MOST_PAIRS {
                return Err(Halt::Paused);
            }
            for ((case, rest), weight) in pairs {
                let [case, rest] = [case, rest].map(|edge| part.nodes[edge.index()].cofactors(edge, level as u32));
                add(&mut waiting, case.0, rest.0, weight * input.value());
                add(&mut waiting, case.1, rest.1, weight * input.complement());
            }
        }
        let side = |holds: bool| {
            let term = |(&(case, rest), weight): (&(Edge, Edge), &f64)| {
                weight * chances.of(case) * chances.of(rest.negated_if(!holds))
            };
            waiting[shared].iter().map(term).sum()
        };
        Ok(Probability::with_complement(side(true), side(false)))
    }
}

/// The nodes that are left when the largest gates under the root are opened in turn, and those gates, ascending.
fn operands(graph: &Graph, root: Formula) -> (Vec<usize>, Vec<usize>) {
    let sized = |index: usize| (graph.support(Formula::at(index)).len(), index);
    let (mut operands, mut above) = (vec![sized(root.index())], Vec::new());
    while let Some(&(_, largest)) =
        operands.last().filter(|(_, index)| !matches!(graph.gate(*index).op, Op::Var(_) | Op::True))
    {
        let mut next = operands[..operands.len() - 1].to_vec();
        let inputs = graph.gate(largest).inputs.iter().map(|input| input.index()).take(MOST_OPERANDS + 1);
        next.extend(inputs.filter(|input| !above.contains(input)).map(sized));
        next.sort_unstable();
        next.dedup();
        if next.len() > MOST_OPERANDS || graph.gate(largest).inputs.len() > MOST_OPERANDS {
            break;
        }
        above.push(largest);
        operands = next;
    }
    above.sort_unstable();
    (operands.into_iter().map(|(_, index)| index).collect(), above)
}

/// The states of the `first` operands, gathered by what they leave of the root: each such case, and then what is left.
fn cases(graph: &mut Graph, root: Formula, above: &[usize], first: &[usize]) -> Vec<Formula> {
    let mut cases = IndexMap::<Formula, Vec<Formula>>::new();
    for state in 0..1u32 << first.len() {
        let mut images: Vec<Formula> = (0..=root.index()).map(Formula::at).collect();
        let is_false = |place: usize| state >> place & 1 == 0;
        first
            .iter()
            .enumerate()
            .for_each(|(place, &operand)| images[operand] = Formula::TRUE.negated_if(is_false(place)));
        for &index in above {
            images[index] = graph.copy(&graph.gate(index).clone(), &images);
        }
        let case = graph
            .and(first.iter().enumerate().map(|(place, &operand)| Formula::at(operand).negated_if(is_false(place))));
        cases.entry(root.through(&images)).or_default().push(case);
    }
    cases.into_iter().flat_map(|(rest, states)| [graph.or(states), rest]).collect()
}
