//! Expressions: their tree, their text, their units and their values.

mod operators;
mod parse;
mod rewording;
mod term;
mod units;

use std::sync::Arc;

pub use operators::lognormal_sigma;
pub use parse::{COMPARISONS, Context, DECIMAL_COMMA, FUNCTIONS, Meaning, is_decimal_comma};
pub use term::Term;
pub(super) use term::constants;
pub use units::{UNITS, Unit, UnitKind, magnitude};

use super::draft::Reference;
use super::{Quantity, Span, plain_number};

#[derive(Clone, Debug, PartialEq)]
pub struct Expression {
    pub tree: Expr,
    /// The text as written, or an equivalent where the file has none. Reports show it beside a parameter's value.
    pub text: Arc<str>,
    pub span: Span,
}

impl Expression {
    pub fn number(value: f64, span: Span) -> Self {
        Self { tree: Expr::Number(value), text: plain_number(value).into(), span }
    }

    /// A value on a base of hours that is in no file.
    pub(super) fn quantity(Quantity { value, time_power }: Quantity) -> Self {
        let unit = match time_power {
            0 => String::new(),
            1 => " h".into(),
            -1 => "/h".into(),
            power => format!(" * h^{power}"),
        };
        let text = format!("{}{unit}", plain_number(value)).into();
        Self { tree: Expr::Number(value).in_hours(time_power), text, span: Span::OUTSIDE }
    }

    pub fn invalid(span: Span) -> Self {
        Self { tree: Expr::Invalid, text: "".into(), span }
    }

    /// The text, if it could be a word from a handbook's table, such as `GF` or `MIL-R-11`.
    pub fn word(&self) -> Option<&str> {
        let plain = self.text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | ' '));
        (plain && self.text.starts_with(char::is_alphabetic)).then_some(&self.text)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Invalid,
    /// Has no unit. True is 1 and false is 0.
    Number(f64),
    /// A number with its unit.
    Measure(Box<Expr>, &'static Unit),
    /// A parameter; or where they apply, a parts list or a place.
    Name(Reference),
    /// In hours, as a bare number. Where it is used and no mission time is given, one year is taken, with a warning.
    MissionTime,
    /// A reader may give any number of arguments; the checker refuses a wrong number.
    Apply(Operator, Vec<Expr>),
    /// Stands for its mean, except in a sample.
    Draw(Deviate, Vec<Expr>),
}

impl Expr {
    /// This expression and every one inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            waiting.pop().inspect(|part| match part {
                Self::Measure(number, _) => waiting.push(number),
                Self::Apply(_, arguments) | Self::Draw(_, arguments) => waiting.extend(arguments),
                Self::Invalid | Self::Number(_) | Self::Name(_) | Self::MissionTime => {}
            })
        })
    }

    /// The name, if the whole expression is one name.
    pub(super) fn name(&self) -> Option<&str> {
        if let Self::Name(reference) = self { Some(&reference.name) } else { None }
    }

    /// Whether it holds neither a unit nor a name.
    pub fn is_plain(&self) -> bool {
        let mut is_plain = true;
        self.for_each_part(|part| is_plain &= !matches!(part, Self::Measure(..) | Self::Name(_)));
        is_plain
    }

    /// Whether it holds a time with a unit, or a rate per another time than the hour.
    pub fn has_unit_of_time(&self, is_parameter: &dyn Fn(&str) -> bool) -> bool {
        let is_time = |unit: &Unit| unit.time_power == 1;
        let is_not_hours = |unit: &Unit| is_time(unit) && !matches!(unit.name(), "h" | "kh" | "Mh" | "Gh");
        match self {
            Self::Measure(_, unit) => is_time(unit),
            Self::Apply(Operator::Divide, parts) => parts.iter().enumerate().any(|(position, part)| match part {
                Self::Measure(_, unit) if position > 0 => is_not_hours(unit),
                Self::Name(word) if position > 0 && !is_parameter(&word.name) => {
                    Unit::yielding(&word.name).is_some_and(is_not_hours)
                }
                _ => part.has_unit_of_time(is_parameter),
            }),
            Self::Apply(_, parts) | Self::Draw(_, parts) => {
                parts.iter().any(|part| part.has_unit_of_time(is_parameter))
            }
            Self::Invalid | Self::Number(_) | Self::Name(_) | Self::MissionTime => false,
        }
    }

    /// Calls `visit` on this expression and on every one inside it.
    pub(super) fn for_each_part<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        let mut waiting = vec![self];
        while let Some(part) = waiting.pop() {
            visit(part);
            match part {
                Self::Measure(number, _) => waiting.push(number),
                Self::Apply(_, arguments) | Self::Draw(_, arguments) => waiting.extend(arguments),
                Self::Invalid | Self::Number(_) | Self::Name(_) | Self::MissionTime => {}
            }
        }
    }

    /// A bare number with a power of the hour as its unit, so that `time_unit` does not apply to it.
    pub(super) fn in_hours(self, time_power: i32) -> Self {
        let Some(hour) = Unit::named("h").filter(|_| time_power != 0) else { return self };
        let hour = Self::Measure(Box::new(Self::Number(1.0)), hour);
        let unit = Self::Apply(Operator::Power, vec![hour, Self::Number(time_power.into())]);
        Self::Apply(Operator::Multiply, vec![self, unit])
    }
}

/// Arguments are in the order of Open-PSA. `Add` to `Divide` take any number, from the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    Modulo,
    Abs,
    Floor,
    Ceil,
    Min,
    Max,
    Mean,
    Choose,
    Exp,
    Ln,
    Log10,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Not,
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// Condition, value, condition, value, …, default. With three arguments, if-then-else.
    Switch,
    /// λ, t.
    Exponential,
    /// γ, λ, μ, t.
    Glm,
    /// Scale, shape, t0, t.
    Weibull,
    /// With 4, 5 or 11 arguments.
    PeriodicTest,
    /// A law, a position and a default: the law's argument at that position, or the default once the law has been replaced
    /// by a number. No file holds it; it keeps the rest of a law when one of its arguments is changed.
    Argument,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deviate {
    /// Low, high.
    Uniform,
    /// Mean, standard deviation.
    Normal,
    /// Mean, error factor, and a level that is 95% if left out.
    Lognormal,
    /// μ and σ of the logarithm.
    LognormalOfLog,
    /// Shape, scale.
    Gamma,
    /// α, β.
    Beta,
    /// The lowest bound, then each bin's upper bound and weight.
    Histogram,
    /// The lowest bound, then each bin's upper bound and value. A bin is as likely as it is wide.
    HistogramOfValues,
}
