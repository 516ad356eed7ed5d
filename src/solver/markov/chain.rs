//! Chains whose transitions are stored.

use rustc_hash::FxHashMap;

use super::{BLOCK, Generator};
use crate::solver::{Budget, Stopped};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    /// Per hour; finite and not negative.
    pub rate: f64,
}

/// A sparse matrix in compressed rows.
#[derive(Clone, Debug)]
struct Rows {
    starts: Vec<usize>,
    columns: Vec<u32>,
    rates: Vec<f64>,
}

impl Rows {
    fn new() -> Self {
        Self { starts: vec![0], columns: Vec::new(), rates: Vec::new() }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Adds a row from `entries`, which it empties. Entries in one column add up.
    fn push(&mut self, entries: &mut Vec<(u32, f64)>) {
        entries.sort_by_key(|&(column, _)| column);
        for run in entries.chunk_by(|a, b| a.0 == b.0) {
            self.columns.push(run[0].0);
            self.rates.push(run.iter().map(|&(_, rate)| rate).sum());
        }
        self.starts.push(self.columns.len());
        entries.clear();
    }

    fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let range = self.starts[row]..self.starts[row + 1];
        self.columns[range.clone()].iter().zip(&self.rates[range]).map(|(&column, &rate)| (column as usize, rate))
    }

    fn dot(&self, row: usize, weights: &[f64]) -> f64 {
        self.row(row).fold(0.0, |sum, (column, rate)| sum + weights[column] * rate)
    }

    fn transposed(&self) -> Self {
        let mut starts = vec![0; self.starts.len()];
        self.columns.iter().for_each(|&column| starts[column as usize + 1] += 1);
        (1..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut free = starts.clone();
        let (mut columns, mut rates) = (vec![0; self.columns.len()], vec![0.0; self.rates.len()]);
        for row in 0..self.len() {
            for (column, rate) in self.row(row) {
                (columns[free[column]], rates[free[column]]) = (row as u32, rate);
                free[column] += 1;
            }
        }
        Self { starts, columns, rates }
    }
}

/// A sparse chain.
#[derive(Clone, Debug)]
pub struct Chain {
    outgoing: Rows,
    incoming: Rows,
    exit_rates: Vec<f64>,
}

impl Chain {
    /// Parallel transitions add up. Loops and rates of zero change nothing, and are dropped.
    pub fn new(state_count: usize, transitions: impl IntoIterator<Item = Transition>) -> Self {
        let mut rows = vec![Vec::new(); state_count];
        for Transition { from, to, rate } in transitions {
            if from != to && rate > 0.0 {
                rows[from].push((to as u32, rate));
            }
        }
        let mut outgoing = Rows::new();
        rows.into_iter().for_each(|mut row| outgoing.push(&mut row));
        Self::of_rows(outgoing)
    }

    fn of_rows(outgoing: Rows) -> Self {
        let exit_rates = (0..outgoing.len()).map(|row| outgoing.row(row).fold(0.0, |sum, (_, rate)| sum + rate));
        Self { exit_rates: exit_rates.collect(), incoming: outgoing.transposed(), outgoing }
    }

    pub(super) fn transitions_from(&self, state: usize) -> impl Iterator<Item = (usize, f64)> {
        self.outgoing.row(state)
    }

    pub(super) fn targets(&self, state: usize) -> &[u32] {
        &self.outgoing.columns[self.outgoing.starts[state]..self.outgoing.starts[state + 1]]
    }
}

impl Generator for Chain {
    fn exit_rates(&self) -> &[f64] {
        &self.exit_rates
    }

    fn transition_count(&self) -> usize {
        self.outgoing.rates.len()
    }

    fn successors(&self, state: usize, visit: &mut dyn FnMut(usize, f64)) {
        self.outgoing.row(state).for_each(|(to, rate)| visit(to, rate));
    }

    fn predecessors(&self, state: usize, visit: &mut dyn FnMut(usize, f64)) {
        self.incoming.row(state).for_each(|(from, rate)| visit(from, rate));
    }

    fn inflow(&self, weights: &[f64], block: usize, inflow: &mut [f64]) {
        for (state, inflow) in (block * BLOCK..).zip(inflow) {
            *inflow = self.incoming.dot(state, weights);
        }
    }

    fn sweep(&self, weights: &mut [f64], holding: &[f64], source: Option<&[f64]>) {
        for (state, holding) in holding.iter().enumerate() {
            weights[state] = (source.map_or(0.0, |source| source[state]) + self.incoming.dot(state, weights)) * holding;
        }
    }
}

/// Some states of a chain, as a chain of their own in which state [`Subchain::OUTSIDE`] absorbs all that leaves them.
#[derive(Clone, Debug)]
pub(super) struct Subchain {
    pub chain: Chain,
    /// The original number of each state after the first.
    states: Vec<usize>,
}

impl Subchain {
    pub const OUTSIDE: usize = 0;

    /// What can be reached from `starts` while staying `inside`. Breadth-first numbering keeps the matrix banded.
    pub fn explore(
        whole: &dyn Generator,
        starts: impl Iterator<Item = usize>,
        inside: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut states: Vec<usize> = starts.filter(|&state| inside(state)).collect();
        let mut numbers: FxHashMap<u32, u32> = states.iter().map(|&state| state as u32).zip(1..).collect();
        let (mut outgoing, mut row) = (Rows::new(), Vec::new());
        outgoing.push(&mut row);
        while let Some(&state) = states.get(outgoing.len() - 1) {
            if outgoing.len() % BLOCK == 0 {
                budget.check()?;
                // A transition is stored in both directions, and a state has an entry in several lists.
                budget.afford(outgoing.rates.len() * 24 + states.len() * 100)?;
            }
            whole.successors(state, &mut |to, rate| {
                let number = inside(to).then(|| {
                    *numbers.entry(to as u32).or_insert_with(|| {
                        states.push(to);
                        states.len() as u32
                    })
                });
                row.push((number.unwrap_or(Self::OUTSIDE as u32), rate));
            });
            outgoing.push(&mut row);
        }
        drop(numbers);
        Ok(Self { chain: Chain::of_rows(outgoing), states })
    }

    /// Weights of the whole chain's states as weights of this subchain's. The outside gets none.
    pub fn gather(&self, whole: &[f64]) -> Vec<f64> {
        std::iter::once(0.0).chain(self.states.iter().map(|&state| whole[state])).collect()
    }

    /// Weights of this subchain's states, each with its number in the whole chain.
    pub fn scatter(&self, weights: &[f64]) -> impl Iterator<Item = (usize, f64)> {
        self.states.iter().copied().zip(weights[1..].iter().copied())
    }
}

/// The states that have any weight.
pub(super) fn support(weights: &[f64]) -> impl Iterator<Item = usize> {
    (0..weights.len()).filter(|&state| weights[state] > 0.0)
}
