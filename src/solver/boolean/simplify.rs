//! Rewrites that keep the function and make its decision diagram cheaper to build.

use rustc_hash::FxHashMap;

use super::graph::{Formula, Graph, Op};
use crate::solver::{Budget, Stopped};

type Rewritten = (Graph, Vec<Formula>);

const MOST_ROUNDS: usize = 12;

pub(super) fn simplify(graph: &Graph, roots: &[Formula], budget: &Budget) -> Result<Rewritten, Stopped> {
    let (mut graph, mut roots) = flatten(graph, roots);
    let mut size = usize::MAX;
    for _ in 0..MOST_ROUNDS {
        let uses = graph.uses(&roots);
        let before = std::mem::replace(&mut size, uses.iter().map(|&uses| uses as usize).sum());
        if size >= before || uses.iter().all(|&uses| uses < 2) {
            break;
        }
        for pass in [propagate, flatten, group, factor, flatten] {
            budget.check()?;
            (graph, roots) = pass(&graph, &roots);
        }
    }
    budget.check()?;
    Ok(group(&graph, &roots))
}

/// Merges a conjunction into the conjunction that is its only user.
fn flatten(graph: &Graph, roots: &[Formula]) -> Rewritten {
    let uses = graph.uses(roots);
    let mut merged = vec![false; graph.len()];
    for index in (0..graph.len()).filter(|&index| uses[index] > 0 && graph.gate(index).op == Op::And) {
        for input in &graph.gate(index).inputs {
            merged[input.index()] =
                !input.is_negated() && uses[input.index()] == 1 && graph.gate(input.index()).op == Op::And;
        }
    }
    graph.rebuild(roots, |copy, index, images| {
        let gate = graph.gate(index);
        if merged[index] {
            return Formula::TRUE;
        } else if gate.op != Op::And {
            return copy.copy(gate, images);
        }
        let (mut pending, mut inputs) = (gate.inputs.to_vec(), Vec::new());
        while let Some(input) = pending.pop() {
            if merged[input.index()] {
                pending.extend(&graph.gate(input.index()).inputs);
            } else {
                inputs.push(input.through(images));
            }
        }
        copy.and(inputs)
    })
}

/// Inside one input of a conjunction, the other inputs may be taken as true. A shared gate may assume only what holds
/// on every path to it.
fn propagate(graph: &Graph, roots: &[Formula]) -> Rewritten {
    const MOST_WORDS: usize = 1 << 22;
    let uses = graph.uses(roots);
    let mut numbers = vec![None; graph.len()];
    let shared = (0..graph.len()).filter(|&index| uses[index] > 1).take(32 * (MOST_WORDS / graph.len()));
    let count = shared.enumerate().map(|(number, index)| numbers[index] = Some(number)).count();
    // Each shared gate has two bits, for being known true and known false. This gives the word and the mask of one.
    let fact = |f: Formula| numbers[f.index()].map(|n| (n / 32, 1u64 << (n % 32 * 2 + usize::from(f.is_negated()))));
    let words = count.div_ceil(32);
    let mut known = vec![u64::MAX; graph.len() * words];
    for root in roots {
        known[root.index() * words..][..words].fill(0);
    }
    for index in (0..graph.len()).rev().filter(|&index| uses[index] > 0) {
        let gate = graph.gate(index);
        let mut inside = known[index * words..][..words].to_vec();
        if gate.op == Op::And {
            gate.inputs.iter().filter_map(|&input| fact(input)).for_each(|(word, bit)| inside[word] |= bit);
        }
        for input in &gate.inputs {
            known[input.index() * words..][..words].iter_mut().zip(&inside).for_each(|(known, here)| *known &= here);
        }
    }
    graph.rebuild(roots, |copy, index, images| {
        let holds = |f| fact(f).is_some_and(|(word, bit)| known[index * words + word] & bit != 0);
        let gate = graph.gate(index);
        let inputs = gate.inputs.iter().map(|&input| match (holds(input), holds(!input)) {
            (true, false) => Formula::TRUE,
            (false, true) => Formula::FALSE,
            _ => input.through(images),
        });
        copy.apply(&gate.op, inputs)
    })
}

/// Gives a gate of their own to inputs that only ever occur together, in conjunctions.
fn group(graph: &Graph, roots: &[Formula]) -> Rewritten {
    let uses = graph.uses(roots);
    let mut users: FxHashMap<Formula, Vec<usize>> = FxHashMap::default();
    for index in (0..graph.len()).filter(|&index| uses[index] > 0 && graph.gate(index).op == Op::And) {
        for &input in &graph.gate(index).inputs {
            users.entry(input).or_default().push(index);
        }
    }
    // A gate with shared parts is not grouped with those that have none, so that they can still become a module.
    let mut is_tree = vec![false; graph.len()];
    for index in 0..graph.len() {
        is_tree[index] =
            graph.gate(index).inputs.iter().all(|input| is_tree[input.index()] && uses[input.index()] == 1);
    }
    let mut classes: FxHashMap<(&[usize], bool), usize> = FxHashMap::default();
    let mut class_of = vec![None; graph.len()];
    for (input, users) in users.iter().filter(|(input, users)| users.len() == uses[input.index()] as usize) {
        if is_tree[input.index()] || users.len() > 1 {
            let fresh = classes.len();
            class_of[input.index()] = Some(*classes.entry((users, is_tree[input.index()])).or_insert(fresh));
        }
    }
    graph.rebuild(roots, |copy, index, images| {
        let gate = graph.gate(index);
        if gate.op != Op::And {
            return copy.copy(gate, images);
        }
        let mut inputs: Vec<_> = gate.inputs.iter().map(|f| (class_of[f.index()], f.through(images))).collect();
        inputs.sort_unstable();
        let mut runs: Vec<_> = inputs.chunk_by(|a, b| a.0.is_some() && a.0 == b.0).collect();
        runs.sort_by_key(|run| run[0].1);
        let grouped: Vec<_> = runs.iter().map(|run| copy.and(run.iter().map(|&(_, input)| input))).collect();
        copy.and(grouped)
    })
}

/// (a ∨ x) ∧ (a ∨ y) becomes a ∨ (x ∧ y), the input with most occurrences first.
fn factor(graph: &Graph, roots: &[Formula]) -> Rewritten {
    let uses = graph.uses(roots);
    graph.rebuild(roots, |copy, index, images| {
        let gate = graph.gate(index);
        if gate.op != Op::And {
            return copy.copy(gate, images);
        }
        let (mut inputs, mut terms) = (Vec::new(), Vec::new());
        for input in &gate.inputs {
            let image = input.through(images);
            if image.is_negated() && uses[input.index()] == 1 && copy.gate(image.index()).op == Op::And {
                terms.push(Some(image));
            } else {
                inputs.push(image);
            }
        }
        let mut holders: FxHashMap<Formula, Vec<usize>> = FxHashMap::default();
        for (place, term) in terms.iter().flatten().enumerate() {
            copy.gate(term.index()).inputs.iter().for_each(|&part| holders.entry(part).or_default().push(place));
        }
        let mut holders: Vec<_> = holders.into_iter().filter(|(_, places)| places.len() > 1).collect();
        holders.sort_unstable_by_key(|(part, places)| (std::cmp::Reverse(places.len()), *part));
        for (_, mut places) in holders {
            places.retain(|&place| terms[place].is_some());
            if places.len() > 1 {
                let taken = places.iter().filter_map(|&place| terms[place].take());
                let parts: Vec<_> = taken.map(|term| copy.gate(term.index()).inputs.to_vec()).collect();
                let mut common = parts[0].clone();
                parts.iter().for_each(|term| common.retain(|part| term.binary_search(part).is_ok()));
                let rest = |term: Vec<Formula>| term.into_iter().filter(|part| common.binary_search(part).is_err());
                let rests: Vec<_> = parts.into_iter().map(|term| copy.and(rest(term))).collect();
                common.push(copy.or(rests));
                inputs.push(!copy.and(common));
            }
        }
        copy.and(inputs.into_iter().chain(terms.into_iter().flatten()))
    })
}
