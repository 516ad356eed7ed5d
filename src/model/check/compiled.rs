//! A compiled entry, with a record of all that it depends on, so that designs can share it.

use std::sync::{Arc, OnceLock};

use super::Checker;
use super::evaluation::Evaluation;
use super::numbers::Dimension;
use crate::model::expression::Term;
use crate::model::{ClassedRates, Diagnostic, Hours, Item, Name, Severity, Span};

/// Gives an entry's checked form from the values of the parameters, and reports numbers that are out of range.
pub(super) type Evaluator<T> = Box<dyn Fn(&mut Evaluation) -> T + Send + Sync>;

pub(super) fn evaluator<T>(closure: impl Fn(&mut Evaluation) -> T + Send + Sync + 'static) -> Evaluator<T> {
    Box::new(closure)
}

pub(super) fn evaluate_all<T>(evaluators: &[Evaluator<T>], evaluation: &mut Evaluation) -> Vec<T> {
    evaluators.iter().map(|evaluate| evaluate(evaluation)).collect()
}

/// What was looked up and found while one entry was compiled.
#[derive(Default)]
pub(super) struct Dependencies {
    pub slots: Vec<NamedSlot>,
    pub items: Vec<(Name, Item)>,
    /// Where it first names the mission time.
    pub mission_time: Option<Span>,
    pub has_deviates: bool,
    /// Set where the entry depends on more than this record shows. No other design then uses its compiled form.
    pub is_private: bool,
    warnings: Vec<Diagnostic>,
}

/// A parameter or a parts list that an expression names.
pub(super) struct NamedSlot {
    pub name: Name,
    pub slot: usize,
    pub dimension: Option<Dimension>,
}

/// An entry or a section that is written as `W` and evaluates to `T`.
pub(super) struct Compiled<W, T> {
    pub written: W,
    pub dependencies: Dependencies,
    evaluate: Evaluator<T>,
    /// Its first sound value. Every later evaluation with the same arguments shares it.
    first: OnceLock<Evaluated<T>>,
}

struct Evaluated<T> {
    /// One for each of `Dependencies::slots`.
    slots: Vec<Term>,
    /// One for each parts list among `Dependencies::items`.
    classed_rates: Vec<ClassedRates>,
    mission_time: Option<Hours>,
    value: T,
}

impl<W, T: Clone> Compiled<W, T> {
    pub fn value(&self, evaluation: &mut Evaluation) -> T {
        let is_drawn = evaluation.is_sample() && self.dependencies.has_deviates;
        if let Some(first) = self.first.get().filter(|first| !is_drawn && self.has_same_arguments(first, evaluation)) {
            return first.value.clone();
        }
        let reported = evaluation.found.len();
        let value = (self.evaluate)(evaluation);
        if !evaluation.is_sample() && evaluation.found.len() == reported {
            self.first.get_or_init(|| Evaluated {
                slots: self.slots(evaluation).cloned().collect(),
                classed_rates: self.classed_rates(evaluation).copied().collect(),
                mission_time: evaluation.mission_time,
                value: value.clone(),
            });
        }
        value
    }

    fn has_same_arguments(&self, first: &Evaluated<T>, evaluation: &Evaluation) -> bool {
        let is_timed = || {
            self.dependencies.mission_time.is_some()
                || first.slots.iter().any(|term| !matches!(term, Term::Constant(_)))
        };
        self.slots(evaluation).eq(&first.slots)
            && self.classed_rates(evaluation).eq(&first.classed_rates)
            && (first.mission_time == evaluation.mission_time || !is_timed())
    }

    fn slots<'a>(&'a self, evaluation: &'a Evaluation) -> impl Iterator<Item = &'a Term> {
        self.dependencies.slots.iter().map(|named| &evaluation.slots[named.slot])
    }

    fn classed_rates<'a>(&'a self, evaluation: &'a Evaluation) -> impl Iterator<Item = &'a ClassedRates> {
        let rates =
            |item: Item| if let Item::PartsList(list) = item { evaluation.classed_rates.get(list) } else { None };
        self.dependencies.items.iter().filter_map(move |(_, item)| rates(*item))
    }
}

impl Checker<'_, '_> {
    /// Compiles an entry, unless an `earlier` design has the same one and all its names still mean the same.
    pub(super) fn compile<W: Clone + PartialEq, T>(
        &mut self,
        written: &W,
        earlier: Option<&Arc<Compiled<W, T>>>,
        compile: impl FnOnce(&mut Self, &W) -> Evaluator<T>,
    ) -> Arc<Compiled<W, T>> {
        if let Some(earlier) = earlier.filter(|earlier| earlier.written == *written)
            && self.adopt(&earlier.dependencies)
        {
            return earlier.clone();
        }
        let (evaluate, dependencies) = self.recording(|checker| compile(checker, written));
        Arc::new(Compiled { written: written.clone(), dependencies, evaluate, first: OnceLock::new() })
    }

    /// Runs `compile`, and returns what it depended on.
    pub(super) fn recording<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> (T, Dependencies) {
        let (outer, reported) = (std::mem::take(&mut self.scope.dependencies), self.findings.list.len());
        let compiled = compile(self);
        let mut dependencies = std::mem::replace(&mut self.scope.dependencies, outer);
        let found = &self.findings.list[reported..];
        if found.iter().all(|found| found.severity == Severity::Warning) {
            dependencies.warnings = found.to_vec();
        } else {
            dependencies.is_private = true;
        }
        dependencies.slots.sort_by_key(|named| named.slot);
        dependencies.slots.dedup_by_key(|named| named.slot);
        dependencies.slots.shrink_to_fit();
        self.note_in_design(&dependencies);
        (compiled, dependencies)
    }

    /// Whether an entry with these dependencies would compile here as it did before. If so, its warnings are given again.
    pub(super) fn adopt(&mut self, dependencies: &Dependencies) -> bool {
        let holds = !dependencies.is_private
            && dependencies.slots.iter().all(|named| self.scope.still_has(named))
            && dependencies
                .items
                .iter()
                .all(|(name, item)| self.names.get(name) == Some(item) && !self.is_template(*item));
        if holds {
            self.findings.list.extend_from_slice(&dependencies.warnings);
            self.note_in_design(dependencies);
        }
        holds
    }

    fn note_in_design(&mut self, entry: &Dependencies) {
        let design = &mut self.scope.dependencies;
        design.mission_time = design.mission_time.or(entry.mission_time);
        design.has_deviates |= entry.has_deviates;
    }
}
