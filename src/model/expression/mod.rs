//! Expressions: their tree, their text, their units and their values.

mod operators;
mod parse;
mod term;
mod units;

use std::sync::Arc;

pub use operators::lognormal_sigma;
pub use parse::{COMPARISONS, Context, DECIMAL_COMMA, FUNCTIONS, Meaning, is_decimal_comma};
pub use term::Term;
pub(super) use term::constants;
pub use units::{UNITS, Unit};

use super::Span;
use super::draft::Reference;

#[derive(Clone, Debug)]
pub struct Expression {
    pub tree: Expr,
    /// As written, or as good as; shown beside a parameter's value.
    pub text: Arc<str>,
    pub span: Span,
}

impl Expression {
    pub fn number(value: f64, span: Span) -> Self {
        Self { tree: Expr::Number(value), text: super::plain_number(value).into(), span }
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

#[derive(Clone, Debug)]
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
    /// The checker counts the arguments.
    Apply(Operator, Vec<Expr>),
    /// Stands for its mean, except in a sample.
    Draw(Deviate, Vec<Expr>),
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
}
