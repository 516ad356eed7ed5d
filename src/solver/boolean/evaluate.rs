//! Formulas evaluated under 64 assignments at once, one in each bit.

use super::graph::{Formula, Graph, Op, Var};

/// The part of a graph that some formulas need, ready to be evaluated many times.
#[derive(Clone, Debug)]
pub struct Evaluator {
    graph: Graph,
    roots: Vec<Formula>,
    values: Vec<u64>,
    results: Vec<u64>,
}

impl Graph {
    pub fn evaluate(&self, formulas: &[Formula], state: impl Fn(Var) -> u64) -> Vec<u64> {
        self.evaluator(formulas).run(state).to_vec()
    }

    pub fn evaluator(&self, formulas: &[Formula]) -> Evaluator {
        let (graph, roots) = self.restrict(formulas, |_| None);
        Evaluator { values: vec![0; graph.len()], results: vec![0; roots.len()], graph, roots }
    }
}

impl Evaluator {
    /// The value of each formula.
    pub fn run(&mut self, state: impl Fn(Var) -> u64) -> &[u64] {
        let signed = |values: &[u64], f: Formula| values[f.index()] ^ u64::from(f.is_negated()).wrapping_neg();
        for index in 0..self.graph.len() {
            let gate = self.graph.gate(index);
            let inputs = gate.inputs.iter().map(|&input| signed(&self.values, input));
            self.values[index] = match &gate.op {
                Op::True => u64::MAX,
                Op::Var(var) => state(*var),
                Op::And => inputs.fold(u64::MAX, |all, input| all & input),
                Op::Xor => inputs.fold(0, |odd, input| odd ^ input),
                Op::AtLeast(k) => at_least(*k, inputs),
                Op::Table(table) => (0..64).fold(0, |bits, bit| {
                    let value = table.value(|level| signed(&self.values, gate.inputs[level]) >> bit & 1 == 1);
                    bits | u64::from(value) << bit
                }),
            };
        }
        for (result, &root) in self.results.iter_mut().zip(&self.roots) {
            *result = signed(&self.values, root);
        }
        &self.results
    }
}

/// Counts down from `k - 1` in binary, a word for each digit, and notes which counters pass zero.
fn at_least(k: usize, inputs: impl Iterator<Item = u64>) -> u64 {
    let mut digits = [0u64; usize::BITS as usize];
    let digits = &mut digits[..=k.ilog2() as usize];
    for (place, digit) in digits.iter_mut().enumerate() {
        *digit = (((k - 1) >> place & 1) as u64).wrapping_neg();
    }
    inputs.fold(0, |reached, mut borrow| {
        for digit in digits.iter_mut() {
            *digit ^= borrow;
            borrow &= *digit;
        }
        reached | borrow
    })
}
