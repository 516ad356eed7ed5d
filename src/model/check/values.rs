//! Numbers as they are evaluated, and the ranges they must lie in.

use std::sync::Arc;

use rand::Rng;

use crate::model::expression::Term;
use crate::model::{ClassedRates, Diagnostic, Hours, PartsList, Span, plain_number, quoted};

/// The kind of number that a key takes.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub time_power: i32,
    pub range: Range,
    pub noun: &'static str,
    pub example: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Range {
    Any,
    NotNegative,
    Positive,
    Fraction,
    /// Neither 0 nor 1.
    ProperFraction,
    Whole(u32, u32),
}

impl Wanted {
    pub const NUMBER: Self = Self { time_power: 0, range: Range::Any, noun: "a plain number", example: "2" };
    pub const AMOUNT: Self = Self::NUMBER.within(Range::NotNegative);
    pub const COUNT: Self = Self::NUMBER.within(Range::Whole(0, u32::MAX));
    pub const POSITIVE_COUNT: Self = Self::NUMBER.within(Range::Whole(1, u32::MAX));
    pub const FRACTION: Self = Self { range: Range::Fraction, example: "0.01 or 1%", ..Self::NUMBER };
    pub const PROPER_FRACTION: Self = Self::FRACTION.within(Range::ProperFraction);
    pub const TIME: Self =
        Self { time_power: 1, range: Range::NotNegative, noun: "a time", example: "8 h or 0.5 year" };
    pub const POSITIVE_TIME: Self = Self::TIME.within(Range::Positive);
    pub const RATE: Self = Self { time_power: -1, noun: "a rate", example: "1e-4/h or 2/year", ..Self::TIME };
    pub const POSITIVE_RATE: Self = Self::RATE.within(Range::Positive);
    pub const COST_RATE: Self = Self { noun: "an amount per time", example: "15/day", ..Self::RATE };

    pub const fn within(self, range: Range) -> Self {
        Self { range, ..self }
    }
}

impl Range {
    fn holds(self, value: f64) -> bool {
        match self {
            Self::Any => true,
            Self::NotNegative => value >= 0.0,
            // The reciprocal is often taken.
            Self::Positive => value >= f64::MIN_POSITIVE,
            Self::Fraction => (0.0..=1.0).contains(&value),
            Self::ProperFraction => value > 0.0 && value < 1.0,
            Self::Whole(low, high) => value.fract() == 0.0 && (f64::from(low)..=f64::from(high)).contains(&value),
        }
    }

    /// The nearest value in a closed range.
    fn clamp(self, value: f64) -> f64 {
        match self {
            Self::NotNegative => value.max(0.0),
            Self::Fraction => value.clamp(0.0, 1.0),
            Self::Whole(low, high) => value.round().clamp(low.into(), high.into()),
            Self::Any | Self::Positive | Self::ProperFraction => value,
        }
    }

    fn demand(self) -> String {
        match self {
            Self::Any => "must be a number".into(),
            Self::NotNegative => "cannot be negative".into(),
            Self::Positive => "must be above 0".into(),
            Self::Fraction => "must lie between 0 and 1".into(),
            Self::ProperFraction => "must be above 0 and below 1".into(),
            Self::Whole(low, u32::MAX) => format!("must be a whole number from {low} to 4 billion"),
            Self::Whole(low, high) => format!("must be a whole number from {low} to {high}"),
        }
    }
}

/// A compiled expression on a base of hours, with what is needed to complain of its value.
pub(super) type Number = Box<Compiled>;

pub(super) struct Compiled {
    pub term: Term,
    pub key: &'static str,
    pub range: Range,
    /// Whether it was written with no unit.
    pub bare: bool,
    pub text: Arc<str>,
    pub span: Span,
}

/// One evaluation of a design. A number that is wrong reads as NaN, which no later comparison complains of.
#[derive(Default)]
pub(super) struct Values<'a> {
    /// Parameters, then the rates of parts lists.
    pub slots: Vec<Term>,
    /// Parameters that are held at a value, by position.
    pub held: &'a [(usize, f64)],
    pub rng: Option<&'a mut dyn Rng>,
    /// Of each parts list.
    pub classed_rates: Vec<ClassedRates>,
    pub mission_time: Option<Hours>,
    pub found: Vec<Diagnostic>,
}

impl Values<'_> {
    pub fn is_sample(&self) -> bool {
        self.rng.is_some()
    }

    pub fn add_parts_lists(&mut self, lists: &[PartsList]) {
        self.classed_rates = lists.iter().map(PartsList::classed_rates).collect();
        let rates = lists.iter().map(|list| list.failure_rate().0);
        self.slots.extend(rates.map(|rate| if rate.is_nan() { Term::Invalid } else { Term::Constant(rate) }));
    }

    pub fn get(&mut self, number: &Compiled) -> f64 {
        let term = self.bind(number);
        self.settle(&term, number)
    }

    pub fn maybe(&mut self, number: &Option<Number>) -> Option<f64> {
        number.as_ref().map(|number| self.get(number))
    }

    pub fn all(&mut self, numbers: &[Number]) -> Vec<f64> {
        numbers.iter().map(|number| self.get(number)).collect()
    }

    /// What is left to depend on the time or the marking.
    pub fn bind(&mut self, number: &Compiled) -> Term {
        number.term.bind(&self.slots, &mut self.rng).unwrap_or_else(|message| {
            self.fail(number.span, message);
            Term::Invalid
        })
    }

    /// The value of a bound term at the mission time, checked against the number's range.
    pub fn settle(&mut self, term: &Term, number: &Compiled) -> f64 {
        if *term == Term::Invalid {
            return f64::NAN;
        }
        let value = term.value(self.mission_time.unwrap_or(Hours::YEAR).0, &[]);
        let Compiled { key, range, text, span, .. } = number;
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

    pub fn fail(&mut self, span: Span, message: impl Into<String>) {
        self.found.push(Diagnostic::error(span, message));
    }
}
