//! Quantities, all on a base of hours.

pub use crate::solver::Probability;

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Hours(pub f64);

impl Hours {
    pub const DAY: Self = Self(24.0);
    pub const YEAR: Self = Self(8760.0);
}

/// Events per hour.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Rate(pub f64);

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Money(pub f64);

/// Money per hour.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct CostRate(pub f64);

/// The value of an expression.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    pub value: f64,
    /// 1 for a time, −1 for a rate, 0 for a bare number.
    pub time_power: i32,
}

/// A named length of time, such as the day that costs are given per.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeUnit {
    pub name: &'static str,
    pub length: Hours,
}

/// The shortest text that reads back as the same number.
pub fn plain_number(value: f64) -> String {
    if value == 0.0 || (1e-3..1e9).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}
