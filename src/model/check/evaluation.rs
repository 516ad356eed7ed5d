//! Evaluates compiled numbers, and reports those that are out of range.

use std::borrow::Cow;
use std::sync::Arc;

use rand::Rng;

use super::slips::BareNumber;
use crate::model::expression::Term;
pub(super) use crate::model::wanted::{Range, Wanted};
use crate::model::{ClassedRates, Diagnostic, Hours, PartsList, Severity, SharedList, Span, plain_number, quoted};

/// A compiled expression on a base of hours, with what a message about its value needs.
pub(super) type Number = Box<CompiledNumber>;

pub(super) struct CompiledNumber {
    pub term: Term,
    pub key: &'static str,
    pub range: Range,
    /// Whether it was written with no unit.
    pub bare: bool,
    /// Set where having no unit may be a slip.
    pub doubt: Option<BareNumber>,
    pub text: Arc<str>,
    pub span: Span,
}

/// One evaluation of a design. A number that is wrong reads as NaN, so that no later check reports it again.
#[derive(Default)]
pub(super) struct Evaluation<'a> {
    /// Parameters, then the rates of parts lists, then what is fitted to life data.
    pub slots: Cow<'a, [Term]>,
    /// The slots of fits that could not be made, each with the error for a number that uses it.
    pub lacks: Vec<(usize, String)>,
    pub rng: Option<&'a mut dyn Rng>,
    /// The rates of each parts list, by class.
    pub classed_rates: Vec<ClassedRates>,
    pub mission_time: Option<Hours>,
    pub found: Vec<Diagnostic>,
}

impl<'a> Evaluation<'a> {
    /// An evaluation whose slots are already filled in.
    pub fn of(slots: &'a [Term]) -> Self {
        Self { slots: slots.into(), ..Self::default() }
    }

    pub fn is_sample(&self) -> bool {
        self.rng.is_some()
    }

    pub fn add_parts_lists(&mut self, lists: &SharedList<PartsList>) {
        self.classed_rates = lists.iter().map(PartsList::classed_rates).collect();
        let rates = lists.iter().map(|list| list.failure_rate().0);
        self.slots.to_mut().extend(rates.map(|rate| if rate.is_nan() { Term::Invalid } else { Term::Constant(rate) }));
    }

    pub fn get(&mut self, number: &CompiledNumber) -> f64 {
        let term = self.bind(number);
        self.settle(&term, number)
    }

    pub fn maybe(&mut self, number: &Option<Number>) -> Option<f64> {
        number.as_ref().map(|number| self.get(number))
    }

    pub fn all(&mut self, numbers: &[Number]) -> Vec<f64> {
        numbers.iter().map(|number| self.get(number)).collect()
    }

    /// Fills in the parameters and the deviates. The result depends at most on the time or the marking.
    pub fn bind(&mut self, number: &CompiledNumber) -> Term {
        if let Some((_, why)) = self.lacks.iter().find(|(slot, _)| number.term.uses(*slot)) {
            self.found.push(Diagnostic::error(number.span, why));
        }
        number.term.bind(&self.slots, &mut self.rng).unwrap_or_else(|message| {
            self.fail(number.span, message);
            Term::Invalid
        })
    }

    /// The value of a bound term at the mission time, checked against the number's range.
    pub fn settle(&mut self, term: &Term, number: &CompiledNumber) -> f64 {
        if *term == Term::Invalid {
            return f64::NAN;
        }
        let value = term.value(self.mission_time.unwrap_or(Hours::YEAR).0, &[]);
        let CompiledNumber { key, range, text, span, .. } = number;
        if !value.is_finite() {
            let error = Diagnostic::error(*span, format!("{} has no finite value", quoted(text)));
            self.found.push(error.hint("look for a division by zero, an overflow, or an argument out of its range"));
            return f64::NAN;
        }
        // Sums such as 0.1 + 0.2 + 0.7 miss a bound, or a whole number, by a rounding error.
        let nearest = range.clamp(value);
        let rounding = if *range == Range::NotNegative { 0.0 } else { 1e-15 * nearest.abs() };
        let value = if self.is_sample() || (nearest - value).abs() <= rounding { nearest } else { value };
        if range.holds(value) {
            self.doubt(number, value);
            return value + 0.0;
        }
        let shown = plain_number(value);
        let given = if text.starts_with(char::is_alphabetic) || self.is_sample() {
            format!("but {} comes to {shown}", quoted(text))
        } else {
            format!("not {}", quoted(text))
        };
        let mut error = Diagnostic::error(*span, format!("{key} {}, {given}", range.demand()));
        if self.is_sample() {
            error = error.hint("a sample drew this; lognormal and gamma never draw below 0");
        } else if matches!(range, Range::Fraction | Range::ProperFraction) && value > 1.0 && value <= 100.0 {
            error.hints.extend((!text.contains('%')).then(|| format!("for a percentage, write {shown}%")));
        }
        self.found.push(error);
        f64::NAN
    }

    /// Warns if a number with this value has likely lost its unit.
    pub fn doubt(&mut self, number: &CompiledNumber, value: f64) {
        if let Some(doubt) = number.doubt.as_ref().filter(|_| !self.is_sample()) {
            self.found.extend(doubt.warning(number, value));
        }
    }

    /// Evaluates the rows of one table. Where several get a warning, the first stands for all.
    pub fn rows<T>(&mut self, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let reported = self.found.len();
        let rows = evaluate(self);
        let warnings: Vec<_> = self.found.extract_if(reported.., |found| found.severity == Severity::Warning).collect();
        let more = warnings.len().saturating_sub(1);
        self.found.extend(warnings.into_iter().next().map(|first| match more {
            0 => first,
            _ => first.hint(format!("the same goes for {more} more below")),
        }));
        rows
    }

    pub fn fail(&mut self, span: Span, message: impl Into<String>) {
        self.found.push(Diagnostic::error(span, message));
    }
}

/// A sum for a message, without its rounding noise.
pub(super) fn rounded(sum: f64) -> String {
    plain_number((sum * 1e10).round() / 1e10)
}
