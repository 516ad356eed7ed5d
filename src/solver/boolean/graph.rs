//! The Boolean graph that fault trees, block diagrams, networks and event-tree paths compile to.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::network::Table;

/// A Boolean variable. Slices "by variable" are indexed with its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node of one [`Graph`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Formula(u32);

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub(super) fn at(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    pub(super) fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// The same formula after its node became `images[index]`.
    pub(super) fn through(self, images: &[Self]) -> Self {
        images[self.index()].negated_if(self.is_negated())
    }
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// `or` is a negated `And` of negated inputs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    True,
    Var(Var),
    And,
    Xor,
    AtLeast(usize),
    /// A monotone function of the inputs, whose order matters.
    Table(Arc<Table>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Gate {
    pub op: Op,
    pub inputs: Box<[Formula]>,
}

/// Equal gates are stored once and constants are folded. A node comes after its inputs.
#[derive(Clone, Debug)]
pub struct Graph {
    gates: IndexSet<Gate, FxBuildHasher>,
}

impl Default for Graph {
    fn default() -> Self {
        Self { gates: [Gate { op: Op::True, inputs: Box::default() }].into_iter().collect() }
    }
}

impl Graph {
    pub fn var(&mut self, var: Var) -> Formula {
        self.insert(Op::Var(var), Vec::new())
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Formula>) -> Formula {
        let mut inputs: Vec<_> = inputs.into_iter().filter(|&input| input != Formula::TRUE).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => Formula::TRUE,
            [only] => only,
            [Formula::FALSE, ..] => Formula::FALSE,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Formula::FALSE,
            _ => self.insert(Op::And, inputs),
        }
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    /// True when an odd number of the inputs is.
    pub fn xor(&mut self, inputs: impl IntoIterator<Item = Formula>) -> Formula {
        let mut inputs: Vec<_> = inputs.into_iter().collect();
        inputs.sort_unstable();
        let odd = inputs.iter().filter(|input| input.is_negated() != (input.index() == 0)).count() % 2 == 1;
        let unpaired: Vec<_> = inputs
            .chunk_by(|a, b| a.index() == b.index())
            .filter(|run| run[0].index() != 0 && run.len() % 2 == 1)
            .map(|run| Formula::at(run[0].index()))
            .collect();
        let parity = match unpaired[..] {
            [] => Formula::FALSE,
            [only] => only,
            _ => self.insert(Op::Xor, unpaired),
        };
        parity.negated_if(odd)
    }

    /// An input that is given twice counts twice.
    pub fn at_least(&mut self, k: usize, inputs: impl IntoIterator<Item = Formula>) -> Formula {
        let mut inputs: Vec<_> = inputs.into_iter().collect();
        let k = k.saturating_sub(inputs.iter().filter(|&&input| input == Formula::TRUE).count());
        inputs.retain(|input| input.index() != 0);
        inputs.sort_unstable();
        match k {
            0 => Formula::TRUE,
            _ if k > inputs.len() => Formula::FALSE,
            1 => self.or(inputs),
            _ if k == inputs.len() => self.and(inputs),
            _ => self.insert(Op::AtLeast(k), inputs),
        }
    }

    /// The variables that occur in the formula, in rising order.
    pub fn support(&self, formula: Formula) -> Vec<Var> {
        self.support_of_all(&[formula])
    }

    pub fn support_of_all(&self, formulas: &[Formula]) -> Vec<Var> {
        let mut vars: Vec<_> = self.cone(formulas).into_iter().filter_map(|index| self.var_at(index)).collect();
        vars.sort_unstable();
        vars
    }

    /// The formula in which the variables with a known value are constants.
    pub fn given(&mut self, formula: Formula, known: impl Fn(Var) -> Option<bool>) -> Formula {
        let mut images = vec![Formula::TRUE; formula.index() + 1];
        for index in self.cone(&[formula]) {
            images[index] = match self.var_at(index).and_then(&known) {
                Some(value) => Formula::FALSE.negated_if(value),
                None => self.copy(&self.gate(index).clone(), &images),
            };
        }
        formula.through(&images)
    }

    /// The formulas with the second of each pair wherever the first stands.
    pub fn with_parts(&mut self, formulas: &[Formula], parts: &[(Formula, Formula)]) -> Vec<Formula> {
        let mut images = vec![Formula::TRUE; self.len()];
        for index in self.cone(formulas) {
            images[index] = match parts.iter().find(|(old, _)| old.index() == index) {
                Some((old, new)) => new.negated_if(old.is_negated()),
                None => self.copy(&self.gate(index).clone(), &images),
            };
        }
        formulas.iter().map(|formula| formula.through(&images)).collect()
    }

    /// Whether it is plain from the gates that no two of these variables are ever needed together, or one negated.
    pub fn needs_at_most_one(&self, formula: Formula, is_among: impl Fn(Var) -> bool) -> bool {
        // For each node that depends on any of them: whether that holds for it, and for its negation.
        let mut holds: FxHashMap<usize, [bool; 2]> = FxHashMap::default();
        for index in self.cone(&[formula]) {
            let gate = self.gate(index);
            let sides = |input: &Formula| {
                holds.get(&input.index()).map(|&[a, b]| if input.is_negated() { [b, a] } else { [a, b] })
            };
            let inputs: Vec<[bool; 2]> = gate.inputs.iter().filter_map(sides).collect();
            let own = match gate.op {
                Op::Var(var) if is_among(var) => [true, false],
                _ if inputs.is_empty() => continue,
                Op::And => [matches!(inputs[..], [[true, _]]), inputs.iter().all(|[_, negated]| *negated)],
                _ => [false; 2],
            };
            holds.insert(index, own);
        }
        holds.get(&formula.index()).is_none_or(|sides| sides[usize::from(formula.is_negated())])
    }

    /// The inputs of an `or`, through any nested ones. Any other formula is its own only branch.
    pub fn branches(&self, formula: Formula) -> Vec<Formula> {
        let (mut seen, mut stack, mut branches) = (FxHashSet::default(), vec![formula], Vec::new());
        while let Some(formula) = stack.pop() {
            let gate = self.gate(formula.index());
            match gate.op {
                _ if !seen.insert(formula) => {}
                Op::And if formula.is_negated() => stack.extend(gate.inputs.iter().rev().map(|&input| !input)),
                _ => branches.push(formula),
            }
        }
        branches
    }

    /// A hash of the structure that does not depend on the order in which the graph was built.
    pub fn fingerprint(&self, formula: Formula) -> u128 {
        let mut prints = FxHashMap::<usize, u128>::default();
        let signed = |prints: &FxHashMap<usize, u128>, f: Formula| prints[&f.index()] ^ u128::from(f.is_negated());
        for index in self.cone(&[formula]) {
            let gate = self.gate(index);
            let mut inputs: Vec<_> = gate.inputs.iter().map(|&input| signed(&prints, input)).collect();
            if !matches!(gate.op, Op::Table(_)) {
                inputs.sort_unstable();
            }
            prints.insert(index, wide_hash(&(&gate.op, inputs)));
        }
        signed(&prints, formula)
    }

    /// Whether no variable occurs negated or under `xor`.
    pub fn is_monotone(&self, formula: Formula) -> bool {
        let mut seen = vec![false; 2 * self.len()];
        let mut stack = vec![formula];
        while let Some(formula) = stack.pop() {
            if std::mem::replace(&mut seen[formula.0 as usize], true) {
                continue;
            }
            let gate = self.gate(formula.index());
            match gate.op {
                Op::Xor => return false,
                Op::Var(_) if formula.is_negated() => return false,
                _ => stack.extend(gate.inputs.iter().map(|input| input.negated_if(formula.is_negated()))),
            }
        }
        true
    }

    pub(super) fn len(&self) -> usize {
        self.gates.len()
    }

    pub(super) fn gate(&self, index: usize) -> &Gate {
        &self.gates[index]
    }

    pub(super) fn var_at(&self, index: usize) -> Option<Var> {
        match self.gate(index).op {
            Op::Var(var) => Some(var),
            _ => None,
        }
    }

    /// The nodes that the roots depend on, inputs first.
    pub(super) fn cone(&self, roots: &[Formula]) -> Vec<usize> {
        let mut seen = vec![false; self.len()];
        let mut stack = roots.to_vec();
        let mut cone = Vec::new();
        while let Some(formula) = stack.pop() {
            if !std::mem::replace(&mut seen[formula.index()], true) {
                cone.push(formula.index());
                stack.extend(&self.gate(formula.index()).inputs);
            }
        }
        cone.sort_unstable();
        cone
    }

    /// A gate of any kind, folded as by the method of its name.
    pub(super) fn apply(&mut self, op: &Op, inputs: impl IntoIterator<Item = Formula>) -> Formula {
        match op {
            Op::True => Formula::TRUE,
            Op::Var(var) => self.var(*var),
            Op::And => self.and(inputs),
            Op::Xor => self.xor(inputs),
            Op::AtLeast(k) => self.at_least(*k, inputs),
            Op::Table(table) => {
                let inputs: Vec<_> = inputs.into_iter().collect();
                if table.value(|level| inputs[level] == Formula::TRUE) {
                    Formula::TRUE
                } else if !table.value(|level| inputs[level] != Formula::FALSE) {
                    Formula::FALSE
                } else {
                    self.insert(op.clone(), inputs)
                }
            }
        }
    }

    /// A gate of another graph over the images of its inputs.
    pub(super) fn copy(&mut self, gate: &Gate, images: &[Formula]) -> Formula {
        self.apply(&gate.op, gate.inputs.iter().map(|input| input.through(images)))
    }

    /// How often each node is an input or a root, among those that the roots depend on.
    pub(super) fn uses(&self, roots: &[Formula]) -> Vec<u32> {
        let mut uses = vec![0; self.len()];
        for root in roots {
            uses[root.index()] += 1;
        }
        for index in (0..self.len()).rev() {
            if uses[index] > 0 {
                self.gate(index).inputs.iter().for_each(|input| uses[input.index()] += 1);
            }
        }
        uses
    }

    /// A copy of what the roots depend on, in which `image` makes each node from its index and the images so far.
    pub(super) fn rebuild(
        &self,
        roots: &[Formula],
        mut image: impl FnMut(&mut Self, usize, &[Formula]) -> Formula,
    ) -> (Self, Vec<Formula>) {
        let mut copy = Self::default();
        let mut images = vec![Formula::TRUE; self.len()];
        for index in self.cone(roots) {
            images[index] = image(&mut copy, index, &images);
        }
        (copy, roots.iter().map(|root| root.through(&images)).collect())
    }

    /// A copy in which the variables with a known value are constants.
    pub(super) fn restrict(&self, roots: &[Formula], known: impl Fn(Var) -> Option<bool>) -> (Self, Vec<Formula>) {
        self.rebuild(roots, |copy, index, images| match self.var_at(index).and_then(&known) {
            Some(value) => Formula::FALSE.negated_if(value),
            None => copy.copy(self.gate(index), images),
        })
    }

    fn insert(&mut self, op: Op, inputs: Vec<Formula>) -> Formula {
        Formula::at(self.gates.insert_full(Gate { op, inputs: inputs.into() }).0)
    }
}

pub fn wide_hash(value: &impl Hash) -> u128 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    let low = hasher.finish();
    hasher.write_u8(1);
    u128::from(hasher.finish()) << 64 | u128::from(low)
}
