//! A typed cell, and how it is written.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::model::{Hours, Name, Rate};
use crate::solver::{Estimate, Interval, Probability};

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    /// Something the model defines, which a pane can go to.
    Name(Name),
    Probability(Probability),
    Bounds(Probability, Probability),
    Number(f64),
    /// A number with a unit, such as `FIT` or `/year`.
    Measure(f64, &'static str),
    Count(BigUint),
    Rate(Rate),
    Time(Hours),
    /// An amount and its currency.
    Money(f64, Arc<str>),
    /// A fraction, shown as a percentage.
    Share(f64),
    /// A fraction, shown as a bar.
    Gauge(f64),
    /// Bounds, or a confidence interval, on anything but a probability.
    Between(Interval, Scale),
    Missing,
}

/// What the ends of an interval measure.
#[derive(Clone, Debug, PartialEq)]
pub enum Scale {
    Number,
    Rate,
    /// A number of times a year.
    Yearly,
    Time,
    /// In this currency.
    Money(Arc<str>),
}

impl Scale {
    /// One amount on this scale.
    pub fn cell(&self, value: f64) -> Cell {
        match self {
            Self::Number => Cell::Number(value),
            Self::Rate => Cell::Rate(Rate(value)),
            Self::Yearly => Cell::Measure(value, "/year"),
            Self::Time => Cell::Time(Hours(value)),
            Self::Money(currency) => Cell::Money(value, currency.clone()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumberFormat {
    /// Significant digits.
    pub digits: usize,
}

impl Default for NumberFormat {
    fn default() -> Self {
        Self { digits: 4 }
    }
}

impl NumberFormat {
    pub fn number(self, value: f64) -> String {
        if value.is_nan() {
            return "-".into();
        }
        if value.is_infinite() || value == 0.0 {
            return (value + 0.0).to_string();
        }
        let digits = self.digits.max(1);
        let scientific = format!("{value:.*e}", digits - 1);
        let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
        match exponent.parse::<i32>().unwrap_or(0) {
            exponent @ -3..=5 => trim(&format!("{value:.*}", (digits as i32 - 1 - exponent).max(0) as usize)).into(),
            exponent => format!("{}e{exponent}", trim(mantissa)),
        }
    }

    /// Near one, digits are added until the distance from one shows.
    pub fn probability(self, probability: Probability) -> String {
        let gap = probability.complement();
        if gap == 0.0 || gap >= 0.01 {
            return self.below_one(probability.value());
        }
        let nines = (-gap.log10()).floor() as usize;
        if nines > 10 {
            return format!("1-{}", self.number(gap));
        }
        let decimals = (self.digits + 1).max(nines + self.digits.saturating_sub(2).max(1)).min(15);
        trim(&format!("{:.*}", decimals, 1.0 - gap)).into()
    }

    fn below_one(self, value: f64) -> String {
        Self { digits: self.digits.max(if value > 0.9 { 2 } else { 1 }) }.number(value)
    }

    pub fn share(self, fraction: f64) -> String {
        let percent = fraction * 100.0;
        let mut shown = (self.digits..=15).map(|digits| Self { digits }.number(percent));
        let nearly_all = fraction < 1.0 && 1.0 - fraction > 1e-12;
        format!("{}%", shown.find(|text| !nearly_all || text != "100").unwrap_or_else(|| self.number(percent)))
    }

    pub fn time(self, time: Hours) -> String {
        match time.0 {
            hours if hours.is_infinite() => "inf".into(),
            hours if hours >= 2.0 * Hours::YEAR.0 => format!("{} years", self.number(hours / Hours::YEAR.0)),
            hours => format!("{} h", self.number(hours)),
        }
    }

    pub fn money(self, amount: f64, currency: &str) -> String {
        if !amount.is_finite() || amount.abs() >= 1e15 {
            return format!("{currency}{}", self.number(amount));
        }
        let fixed = format!("{:.2}", amount.abs());
        let (whole, cents) = fixed.split_at(fixed.len() - 3);
        let sign = if amount <= -0.005 { "-" } else { "" };
        let gap = if currency.ends_with(char::is_alphabetic) { " " } else { "" };
        format!("{sign}{currency}{gap}{}{cents}", grouped(whole))
    }

    pub fn count(self, count: &BigUint) -> String {
        let digits = count.to_string();
        if digits.len() <= 27 {
            return grouped(&digits);
        }
        let leading = format!("0.{}", &digits[..17]).parse::<f64>().unwrap_or(0.0) * 10.0;
        format!("{}e{}", self.number(leading), digits.len() - 1)
    }

    /// Rounded outwards, so that the shown bounds still hold.
    fn bounds(self, low: Probability, high: Probability) -> String {
        let outward = |bound: Probability, up: bool| {
            if bound.complement() < 0.01 && bound.complement() > 0.0 {
                format!("1-{}", self.rounded(bound.complement(), !up))
            } else {
                self.rounded(bound.value(), up)
            }
        };
        format!("[{}, {}]", outward(low, false), outward(high, true))
    }

    /// Rounded outwards, with the unit once.
    fn between(self, Interval { low, high }: Interval, scale: &Scale) -> String {
        let ends = |unit: f64| format!("[{}, {}]", self.rounded(low / unit, false), self.rounded(high / unit, true));
        match scale {
            Scale::Number => ends(1.0),
            Scale::Rate => ends(1.0) + "/h",
            Scale::Yearly => ends(1.0) + "/year",
            Scale::Time if low >= 2.0 * Hours::YEAR.0 => ends(Hours::YEAR.0) + " years",
            Scale::Time => ends(1.0) + " h",
            Scale::Money(currency) => {
                let (low, high) = ((low * 100.0).floor() / 100.0, (high * 100.0).ceil() / 100.0);
                format!("[{}, {}]", self.money(low, currency), self.money(high, currency))
            }
        }
    }

    fn rounded(self, value: f64, up: bool) -> String {
        let step = 10f64.powf(value.abs().log10().floor() + 1.0 - self.digits as f64);
        let steps = if up { (value / step).ceil() } else { (value / step).floor() };
        self.number(if step.is_normal() { step * steps } else { value })
    }
}

fn trim(decimal: &str) -> &str {
    if decimal.contains('.') { decimal.trim_end_matches('0').trim_end_matches('.') } else { decimal }
}

fn grouped(digits: &str) -> String {
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

impl Cell {
    const GAUGE_WIDTH: usize = 10;

    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub fn count(count: usize) -> Self {
        Self::Count(count.into())
    }

    pub fn probability(value: f64) -> Self {
        Self::Probability(Probability::new(value))
    }

    /// One amount where the interval is exact.
    pub fn within(interval: Interval, scale: Scale) -> Self {
        if interval.is_exact() { scale.cell(interval.low) } else { Self::Between(interval, scale) }
    }

    /// A frequency per hour, shown per year.
    pub fn yearly(frequency: Interval) -> Self {
        Self::within(frequency.times(Hours::YEAR.0), Scale::Yearly)
    }

    pub fn show(&self, format: NumberFormat) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Name(name) => name.to_string(),
            Self::Probability(probability) => format.probability(*probability),
            Self::Bounds(low, high) => format.bounds(*low, *high),
            Self::Number(value) => format.number(*value),
            Self::Measure(value, unit) if unit.starts_with('/') => format!("{}{unit}", format.number(*value)),
            Self::Measure(value, unit) => format!("{} {unit}", format.number(*value)),
            Self::Count(count) => format.count(count),
            Self::Rate(rate) => format!("{}/h", format.number(rate.0)),
            Self::Time(time) => format.time(*time),
            Self::Money(amount, currency) => format.money(*amount, currency),
            Self::Share(fraction) => format.share(*fraction),
            Self::Gauge(fraction) => {
                let filled = (fraction.clamp(0.0, 1.0) * Self::GAUGE_WIDTH as f64).round() as usize;
                "█".repeat(filled) + &"·".repeat(Self::GAUGE_WIDTH - filled)
            }
            Self::Between(interval, scale) => format.between(*interval, scale),
            Self::Missing => "-".into(),
        }
    }

    /// The bare number in hours-based units; the high end of bounds.
    pub fn magnitude(&self) -> Option<f64> {
        match self {
            Self::Text(_) | Self::Name(_) | Self::Missing => None,
            Self::Probability(probability) | Self::Bounds(_, probability) => Some(probability.value()),
            Self::Count(count) => count.to_f64(),
            Self::Between(interval, _) => Some(interval.high),
            Self::Rate(Rate(value))
            | Self::Time(Hours(value))
            | Self::Number(value)
            | Self::Measure(value, _)
            | Self::Money(value, _)
            | Self::Share(value)
            | Self::Gauge(value) => Some(*value),
        }
    }

    /// Whether it holds no number, or an infinite amount of money. An infinite time has a meaning.
    pub fn has_overflowed(&self) -> bool {
        matches!(self, Self::Probability(probability) if probability.complement().is_nan())
            || self
                .magnitude()
                .is_some_and(|value| value.is_nan() || (value.is_infinite() && matches!(self, Self::Money(..))))
    }

    /// The order for sorting a column: words first, then numbers.
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self.magnitude(), other.magnitude()) {
            (Some(left), Some(right)) => left.total_cmp(&right),
            (None, None) => self.show(NumberFormat::default()).cmp(&other.show(NumberFormat::default())),
            (left, right) => left.is_some().cmp(&right.is_some()),
        }
    }
}

impl From<Probability> for Cell {
    fn from(probability: Probability) -> Self {
        Self::Probability(probability)
    }
}

impl From<Estimate> for Cell {
    fn from(estimate: Estimate) -> Self {
        match estimate {
            Estimate::Exact(probability) => Self::Probability(probability),
            Estimate::Bounds { low, high } => Self::Bounds(low, high),
        }
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<Rate> for Cell {
    fn from(rate: Rate) -> Self {
        Self::Rate(rate)
    }
}

impl From<Hours> for Cell {
    fn from(time: Hours) -> Self {
        Self::Time(time)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(value: impl Into<Cell>) -> String {
        value.into().show(NumberFormat::default())
    }

    #[test]
    fn numbers_keep_four_digits() {
        assert_eq!(shown(0.078_891_3), "0.07889");
        assert_eq!(shown(1.017_08e-4), "1.017e-4");
        assert_eq!(shown(7464.788), "7465");
        assert_eq!(shown(9.999_96e-5), "1e-4");
        assert_eq!(shown(f64::INFINITY), "inf");
    }

    #[test]
    fn nothing_below_one_is_shown_as_one() {
        assert_eq!(shown(!Probability::new(2e-8)), "0.99999998");
        assert_eq!(shown(!Probability::new(1e-24)), "1-1e-24");
        assert_eq!(shown(Probability::new(0.998_379_46)), "0.99838");
        assert_eq!(shown(Cell::Share(0.999_999)), "99.9999%");
        assert_eq!(NumberFormat { digits: 1 }.probability(Probability::new(0.97)), "0.97");
    }

    #[test]
    fn bounds_are_rounded_outwards() {
        assert_eq!(shown(Cell::Bounds(Probability::new(0.123_49), Probability::new(0.123_51))), "[0.1234, 0.1236]");
        let within = |low, high, scale| shown(Cell::within(Interval { low, high }, scale));
        assert_eq!(within(1234.9, 1235.1, Scale::Time), "[1234, 1236] h");
        assert_eq!(within(87_650.0, f64::INFINITY, Scale::Time), "[10, inf] years");
        assert_eq!(within(-1.2341, 1.2341, Scale::Rate), "[-1.235, 1.235]/h");
        assert_eq!(within(0.999, 1.001, Scale::Money("$".into())), "[$0.99, $1.01]");
        assert_eq!(within(5.0, 5.0, Scale::Time), "5 h");
    }

    #[test]
    fn money_and_counts_are_grouped() {
        assert_eq!(shown(Cell::Money(-12_320.747, "$".into())), "-$12,320.75");
        assert_eq!(shown(Cell::count(46_188)), "46,188");
    }
}
