//! Probability by a search that fixes variables, splits what is left into independent parts and remembers them.
//!
//! Every formula has guaranteed bounds from the start. A pass narrows them, and skips what cannot matter by more
//! than its tolerance; with a tolerance of zero the result is exact.

use super::graph::Var;
use super::modules::Module;
use super::store::{Edge, Halt};
use super::terms::Terms;
use crate::solver::{Budget, Estimate, Probability};

/// Splits a probability of 1 into what is known to be true, what is known to be false and what is still open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub yes: f64,
    pub no: f64,
    pub open: f64,
}

impl Range {
    pub const TRUE: Self = Self { yes: 1.0, no: 0.0, open: 0.0 };
    pub const UNKNOWN: Self = Self { yes: 0.0, no: 0.0, open: 1.0 };

    pub fn exact(probability: Probability) -> Self {
        Self { yes: probability.value(), no: probability.complement(), open: 0.0 }
    }

    pub fn estimate(self) -> Estimate {
        let low = Probability::with_complement(self.yes, self.no + self.open);
        let high = Probability::with_complement(self.yes + self.open, self.no);
        if self.open == 0.0 { Estimate::Exact(low) } else { Estimate::Bounds { low, high } }
    }

    /// The upper bound.
    pub fn most(self) -> f64 {
        self.yes + self.open
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { Self { yes: self.no, no: self.yes, open: self.open } } else { self }
    }

    /// The conjunction of two independent events.
    fn and(self, other: Self) -> Self {
        let open = self.open * other.most() + self.yes * other.open;
        Self { yes: self.yes * other.yes, no: self.no + self.most() * other.no, open }
    }

    /// The conjunction of two dependent events, by Fréchet's bounds. If they are `aligned`, which means monotone in the
    /// same sense, Harris's inequality gives a better lower bound.
    fn and_dependent(self, other: Self, aligned: bool) -> Self {
        let (rare, common) =
            if (self.most(), other.no) <= (other.most(), self.no) { (self, other) } else { (other, self) };
        let missing = common.no + common.open;
        let doubt = if aligned { rare.yes * missing } else { rare.yes.min(missing) };
        Self {
            yes: if aligned { rare.yes * common.yes } else { rare.yes - doubt },
            no: rare.no,
            open: rare.open + doubt,
        }
    }

    /// `high` if this event happens and `low` if not, both independent of it.
    pub fn choose(self, high: Self, low: Self) -> Self {
        let side = |high: f64, low: f64| self.yes * high + self.no * low + self.open * high.min(low);
        let either = ((high.yes - low.yes).max(0.0) + high.open).max((low.yes - high.yes).max(0.0) + low.open);
        let open = self.yes * high.open + self.no * low.open + self.open * either;
        Self { yes: side(high.yes, low.yes), no: side(high.no, low.no), open }
    }
}

/// The best bounds found for one term.
#[derive(Clone, Copy)]
struct Known {
    range: Range,
    /// The tolerance of the last pass over the term. It is infinite before the first.
    tolerance: f64,
}

pub(super) struct Search {
    terms: Terms,
    root: Edge,
    /// The tolerance of the current pass.
    tolerance: f64,
    /// Indexed by term.
    known: Vec<Option<Known>>,
    /// The range of each variable, indexed by level.
    inputs: Vec<Range>,
}

impl Search {
    /// `inputs` holds the range of each of the module's variables, in the module's own order.
    pub fn new(
        module: &Module,
        order: &[Var],
        inputs: &[Range],
        most_bytes: usize,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let (terms, roots) = Terms::new(module, order, most_bytes, budget)?;
        let inputs: Vec<_> = order.iter().map(|var| inputs[var.index()]).collect();
        let known = [Range::TRUE].iter().chain(&inputs).map(|&range| Some(Known { range, tolerance: 0.0 })).collect();
        Ok(Self { terms, root: roots[0], tolerance: 0.01, known, inputs })
    }

    /// The best bounds so far.
    pub fn bounds(&mut self) -> Range {
        self.range(self.root)
    }

    /// Makes ever finer passes, and pauses after a fixed amount of work unless the result is exact by then.
    pub fn advance(&mut self) -> Result<(), Halt> {
        self.terms.work_limit = self.terms.work + 200_000;
        loop {
            let open = self.narrow(self.root, self.tolerance)?.open;
            if open == 0.0 || self.tolerance == 0.0 {
                return Ok(());
            }
            self.tolerance = self.tolerance.min(open) / 4.0;
        }
    }

    fn range(&mut self, f: Edge) -> Range {
        self.known(f.index()).range.negated_if(f.is_negated())
    }

    /// A term that no pass has reached gets its first bounds from those of its inputs.
    fn known(&mut self, term: usize) -> Known {
        if let Some(&Some(known)) = self.known.get(term) {
            return known;
        }
        let mut range = Range::TRUE;
        for part in self.terms.parts(term) {
            let aligned = self.terms.are_aligned(&part);
            let joint = part.iter().map(|&input| self.range(input)).reduce(|a, b| a.and_dependent(b, aligned));
            range = range.and(joint.unwrap_or(Range::TRUE));
        }
        self.set(term, Known { range, tolerance: f64::INFINITY })
    }

    fn set(&mut self, term: usize, known: Known) -> Known {
        self.known.resize(self.terms.len(), None);
        *self.known[term].insert(known)
    }

    /// One pass over `f`. The tolerance of an input is wider by as much as its influence on `f` is smaller.
    fn narrow(&mut self, f: Edge, tolerance: f64) -> Result<Range, Halt> {
        let term = f.index();
        let known = if tolerance > 0.0 { Some(self.known(term)) } else { self.known.get(term).copied().flatten() };
        if let Some(known) = known.filter(|known| known.range.open <= tolerance || known.tolerance <= 2.0 * tolerance) {
            return Ok(known.range.negated_if(f.is_negated()));
        }
        self.terms.check()?;
        let scaled = |weight: f64| if tolerance > 0.0 { tolerance / weight } else { 0.0 };
        let parts = self.terms.parts(term);
        let mut range = Range::TRUE;
        if parts.len() > 1 {
            // Independent parts multiply.
            let parts: Vec<_> = parts.iter().map(|part| self.terms.and(part)).collect();
            let mut after = vec![1.0; parts.len()];
            for place in (1..parts.len()).rev().filter(|_| tolerance > 0.0) {
                after[place - 1] = after[place] * self.range(parts[place]).most();
            }
            for (part, after) in parts.into_iter().zip(after) {
                range = range.and(self.narrow(part, scaled(range.most() * after))?);
            }
        } else {
            // Shannon expansion on one variable.
            let level = self.terms.pivot(term);
            let ([high, low], input) = (self.terms.cofactors(Edge::at(term), level), self.inputs[level]);
            let low = self.narrow(low, scaled(input.no + input.open))?;
            range = input.choose(self.narrow(high, scaled(input.most()))?, low);
        }
        let range = known.map(|known| known.range).filter(|old| old.open < range.open).unwrap_or(range);
        Ok(self.set(term, Known { range, tolerance }).range.negated_if(f.is_negated()))
    }
}
