//! The unit and the range that a key asks of its number.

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
    pub fn holds(self, value: f64) -> bool {
        match self {
            Self::Any => true,
            Self::NotNegative => value >= 0.0,
            // A smaller number would have no finite reciprocal, and rates are reciprocals of times.
            Self::Positive => value >= f64::MIN_POSITIVE,
            Self::Fraction => (0.0..=1.0).contains(&value),
            Self::ProperFraction => value > 0.0 && value < 1.0,
            Self::Whole(low, high) => value.fract() == 0.0 && (f64::from(low)..=f64::from(high)).contains(&value),
        }
    }

    /// The nearest value in a closed range.
    pub fn clamp(self, value: f64) -> f64 {
        match self {
            Self::NotNegative => value.max(0.0),
            Self::Fraction => value.clamp(0.0, 1.0),
            Self::Whole(low, high) => value.round().clamp(low.into(), high.into()),
            Self::Any | Self::Positive | Self::ProperFraction => value,
        }
    }

    pub fn demand(self) -> String {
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
