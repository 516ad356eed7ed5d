//! Formulas of `and` and `not` alone, stored once each with their variables, so that fixing a variable is cheap.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::graph::{Op, Var};
use super::modules::Module;
use super::store::{Edge, Halt};
use crate::solver::{Budget, Stopped};

/// The bits of `Term::senses`: the term has a variable that is not negated, and it has one that is.
const RISING: u8 = 1;
const FALLING: u8 = 2;

/// Splitting takes quadratic time, and it is never wrong to leave a conjunction whole.
const MOST_TO_SPLIT: usize = 1000;

#[derive(Clone, Copy)]
struct Term {
    /// The term's inputs are `Terms::inputs[start..][..len]`.
    start: u32,
    len: u32,
    senses: u8,
    /// The value when every variable is false.
    when_all_false: bool,
    /// The level that was last fixed, and the cofactors for it.
    fixed: u32,
    cofactors: [Edge; 2],
}

/// Term 0 is true, then come the variables by level, then conjunctions.
pub(super) struct Terms {
    terms: Vec<Term>,
    inputs: Vec<Edge>,
    /// A bit for each level, `words` words for each term.
    supports: Vec<u64>,
    words: usize,
    levels: usize,
    /// A hash table with open addressing. A slot holds 32 bits of hash, then the term's index.
    unique: Vec<u64>,
    stack: Vec<Edge>,
    pub work: u64,
    pub work_limit: u64,
    most_bytes: usize,
    checks: u32,
    budget: Budget,
}

impl Terms {
    /// Also returns the module's roots.
    pub fn new(module: &Module, order: &[Var], most_bytes: usize, budget: &Budget) -> Result<(Self, Vec<Edge>), Halt> {
        let (levels, words) = (order.len(), order.len().div_ceil(64));
        budget.afford((module.least_work() as usize + levels).saturating_mul(16 * words + 128))?;
        let leaf = Term {
            start: 0,
            len: 0,
            senses: RISING,
            when_all_false: false,
            fixed: u32::MAX,
            cofactors: [Edge::TRUE; 2],
        };
        let mut terms = Self {
            terms: vec![leaf; levels + 1],
            inputs: Vec::new(),
            supports: vec![0; (levels + 1) * words],
            words,
            levels,
            unique: vec![0; (4 * levels + 4).next_power_of_two()],
            stack: Vec::new(),
            work: 0,
            work_limit: u64::MAX,
            most_bytes,
            checks: 0,
            budget: budget.clone(),
        };
        terms.terms[0].when_all_false = true;
        let mut vars = vec![Edge::TRUE; levels];
        for (level, var) in order.iter().enumerate() {
            vars[var.index()] = Edge::at(level + 1);
            terms.supports[(level + 1) * words + level / 64] = 1 << (level % 64);
        }
        let mut edges: Vec<Edge> = Vec::new();
        let edge = |edges: &[Edge], f: &super::Formula| edges[f.index()].negated_if(f.is_negated());
        for gate in (0..module.graph.len()).map(|index| module.graph.gate(index)) {
            let inputs: Vec<_> = gate.inputs.iter().map(|input| edge(&edges, input)).collect();
            edges.push(match &gate.op {
                Op::True | Op::And => terms.and(&inputs),
                Op::Var(var) => vars[var.index()],
                Op::Xor => inputs.iter().try_fold(Edge::FALSE, |odd, &input| {
                    let only_odd = terms.and(&[odd, !input]);
                    terms.or_both(only_odd, !odd, input)
                })?,
                &Op::AtLeast(k) => {
                    let mut reached = vec![Edge::FALSE; k + 1];
                    reached[0] = Edge::TRUE;
                    for (&input, j) in inputs.iter().flat_map(|input| (1..=k).rev().map(move |j| (input, j))) {
                        reached[j] = terms.or_both(reached[j], input, reached[j - 1])?;
                    }
                    reached[k]
                }
                Op::Table(table) => {
                    let mut images = vec![Edge::TRUE];
                    for node in &table.nodes[1..] {
                        let (high, low) = (node.high.through(&images), node.low.through(&images));
                        images.push(terms.or_both(low, inputs[node.level as usize], high)?);
                    }
                    table.root.through(&images)
                }
            });
        }
        Ok((terms, module.roots.iter().map(|root| edge(&edges, root)).collect()))
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// Pauses at the work limit. Time and memory are checked on every 32nd call.
    pub fn check(&mut self) -> Result<(), Halt> {
        self.checks = self.checks.wrapping_add(1);
        if self.checks.is_multiple_of(32) {
            self.budget.check()?;
            // The search keeps 40 bytes of its own for each term.
            let bytes = self.len() * (size_of::<Term>() + 40) + 4 * self.inputs.len() + 8 * self.supports.len();
            if bytes + 16 * self.unique.len() > self.most_bytes || self.inputs.len() > 1 << 31 {
                return Err(Stopped::Memory.into());
            }
        }
        if self.work > self.work_limit { Err(Halt::Paused) } else { Ok(()) }
    }

    pub fn and(&mut self, inputs: &[Edge]) -> Edge {
        let base = self.stack.len();
        inputs.iter().for_each(|&input| self.push(input));
        self.conjoin(base)
    }

    /// a ∨ (b ∧ c)
    fn or_both(&mut self, a: Edge, b: Edge, c: Edge) -> Result<Edge, Halt> {
        self.check()?;
        let both = self.and(&[b, c]);
        Ok(!self.and(&[!a, !both]))
    }

    pub fn inputs(&self, term: usize) -> &[Edge] {
        &self.inputs[self.terms[term].start as usize..][..self.terms[term].len as usize]
    }

    /// The level of a term that is a variable.
    pub fn level(&self, term: usize) -> Option<usize> {
        (1..=self.levels).contains(&term).then(|| term - 1)
    }

    fn support(&self, term: usize) -> &[u64] {
        &self.supports[term * self.words..][..self.words]
    }

    fn senses(&self, f: Edge) -> u8 {
        let senses = self.terms[f.index()].senses;
        if f.is_negated() && senses != RISING | FALLING { senses ^ (RISING | FALLING) } else { senses }
    }

    /// Whether all rise, or all fall, with every variable.
    pub fn are_aligned(&self, formulas: &[Edge]) -> bool {
        formulas.iter().fold(0, |senses, &f| senses | self.senses(f)) != RISING | FALLING
    }

    /// The variable to fix next: one that decides the conjunction by itself, or else the first in the order.
    pub fn pivot(&self, term: usize) -> usize {
        self.level(self.inputs(term)[0].index()).unwrap_or_else(|| self.first_level(term))
    }

    pub fn first_level(&self, term: usize) -> usize {
        let word = self.support(term).iter().take_while(|&&word| word == 0).count();
        64 * word + self.support(term)[word].trailing_zeros() as usize
    }

    pub fn holds_when_all_false(&self, f: Edge) -> bool {
        self.terms[f.index()].when_all_false != f.is_negated()
    }

    /// The inputs of a conjunction, in groups that share no variable.
    pub fn parts(&self, term: usize) -> Vec<Vec<Edge>> {
        let mut left = self.inputs(term).to_vec();
        if left.len() > MOST_TO_SPLIT {
            return vec![left];
        }
        let (mut parts, mut support) = (Vec::new(), Vec::new());
        while let Some(first) = left.pop() {
            let mut part = vec![first];
            support.clear();
            support.extend_from_slice(self.support(first.index()));
            let mut size = 0;
            while std::mem::replace(&mut size, part.len()) < part.len() {
                left.retain(|&input| {
                    let other = self.support(input.index());
                    let meets = support.iter().zip(other).fold(0, |common, (a, b)| common | a & b) != 0;
                    if meets {
                        support.iter_mut().zip(other).for_each(|(a, b)| *a |= b);
                        part.push(input);
                    }
                    !meets
                });
            }
            parts.push(part);
        }
        parts
    }

    /// The formula with the variable of `level` true, and with it false.
    #[inline]
    pub fn cofactors(&mut self, f: Edge, level: usize) -> [Edge; 2] {
        if self.supports[f.index() * self.words + level / 64] >> (level % 64) & 1 == 0 {
            return [f, f];
        }
        let both = if f.index() <= self.levels { [Edge::TRUE, Edge::FALSE] } else { self.fix(f.index(), level) };
        both.map(|edge| edge.negated_if(f.is_negated()))
    }

    fn fix(&mut self, index: usize, level: usize) -> [Edge; 2] {
        let term = self.terms[index];
        if term.fixed == level as u32 {
            return term.cofactors;
        }
        let cofactors = [0, 1].map(|side| {
            let base = self.stack.len();
            for place in term.start..term.start + term.len {
                let input = self.cofactors(self.inputs[place as usize], level)[side];
                if input == Edge::FALSE {
                    self.stack.truncate(base);
                    return Edge::FALSE;
                }
                self.push(input);
            }
            self.conjoin(base)
        });
        self.terms[index] = Term { fixed: level as u32, cofactors, ..term };
        cofactors
    }

    /// Nested conjunctions are flattened, so that more equal functions are equal terms.
    fn push(&mut self, input: Edge) {
        if input.is_negated() || self.level(input.index()).is_some() {
            self.stack.push(input);
        } else {
            let Term { start, len, .. } = self.terms[input.index()];
            self.stack.extend_from_slice(&self.inputs[start as usize..][..len as usize]);
        }
    }

    /// Pops the stack down to `base`, and returns the conjunction of what was there.
    fn conjoin(&mut self, base: usize) -> Edge {
        self.work += 1;
        let start = self.inputs.len();
        self.stack[base..].sort_unstable();
        let mut last = Edge::TRUE;
        for input in self.stack.drain(base..) {
            if input == !last {
                self.inputs.truncate(start);
                return Edge::FALSE;
            } else if input != last {
                self.inputs.push(input);
                last = input;
            }
        }
        if self.inputs.len() < start + 2 {
            self.inputs.truncate(start);
            return last;
        }
        let hash = FxBuildHasher.hash_one(&self.inputs[start..]) as u32;
        let mut slot = hash as usize & (self.unique.len() - 1);
        while self.unique[slot] != 0 {
            let index = self.unique[slot] as u32 as usize;
            if (self.unique[slot] >> 32) as u32 == hash && self.inputs(index) == &self.inputs[start..] {
                self.inputs.truncate(start);
                return Edge::at(index);
            }
            slot = (slot + 1) & (self.unique.len() - 1);
        }
        let index = self.terms.len();
        self.unique[slot] = u64::from(hash) << 32 | index as u64;
        self.supports.resize((index + 1) * self.words, 0);
        let (older, support) = self.supports.split_at_mut(index * self.words);
        for input in &self.inputs[start..] {
            support.iter_mut().zip(&older[input.index() * self.words..]).for_each(|(a, b)| *a |= b);
        }
        let senses = self.inputs[start..].iter().fold(0, |senses, &input| senses | self.senses(input));
        let when_all_false = self.inputs[start..].iter().all(|&input| self.holds_when_all_false(input));
        let len = (self.inputs.len() - start) as u32;
        self.terms.push(Term {
            start: start as u32,
            len,
            senses,
            when_all_false,
            fixed: u32::MAX,
            cofactors: [Edge::TRUE; 2],
        });
        if index * 3 > self.unique.len() * 2 {
            self.grow();
        }
        Edge::at(index)
    }

    fn grow(&mut self) {
        let slots = 2 * self.unique.len();
        for entry in std::mem::replace(&mut self.unique, vec![0; slots]).into_iter().filter(|&entry| entry != 0) {
            let mut slot = (entry >> 32) as usize & (slots - 1);
            while self.unique[slot] != 0 {
                slot = (slot + 1) & (slots - 1);
            }
            self.unique[slot] = entry;
        }
    }
}
