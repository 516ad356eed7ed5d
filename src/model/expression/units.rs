//! The units that a number may carry.

use crate::model::{Hours, TimeUnit};

#[derive(Debug, PartialEq)]
pub struct Unit {
    /// The first is the one shown. All are read in any letter case.
    pub spellings: &'static [&'static str],
    pub help: &'static str,
    pub time_power: i32,
    /// The size as a fraction, so that `57%` and `20 min` are rounded only once.
    pub(in crate::model) times: f64,
    pub(in crate::model) over: f64,
}

const fn unit(spellings: &'static [&'static str], help: &'static str, time_power: i32, times: f64, over: f64) -> Unit {
    Unit { spellings, help, time_power, times, over }
}

pub static UNITS: [Unit; 10] = [
    unit(&["s", "sec", "secs", "second", "seconds"], "a second", 1, 1.0, 3600.0),
    unit(&["min", "mins", "minute", "minutes"], "a minute", 1, 1.0, 60.0),
    unit(&["h", "hr", "hrs", "hour", "hours"], "an hour", 1, 1.0, 1.0),
    unit(&["day", "days", "d"], "24 h", 1, Hours::DAY.0, 1.0),
    unit(&["week", "weeks", "wk", "wks"], "168 h", 1, 168.0, 1.0),
    unit(&["month", "months", "mo"], "730 h", 1, 730.0, 1.0),
    unit(&["year", "years", "yr", "yrs", "y", "annum"], "8760 h", 1, Hours::YEAR.0, 1.0),
    unit(&["%"], "a hundredth", 0, 1.0, 100.0),
    unit(&["FIT", "FITs"], "one failure in 1e9 h", -1, 1.0, 1e9),
    unit(&["FPMH"], "one failure in 1e6 h", -1, 1.0, 1e6),
];

impl Unit {
    pub fn named(word: &str) -> Option<&'static Self> {
        UNITS.iter().find(|unit| unit.spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(word)))
    }

    pub fn name(&self) -> &'static str {
        self.spellings[0]
    }
}

impl TimeUnit {
    pub const HOUR: Self = Self { name: "h", length: Hours(1.0) };
    pub const DAY: Self = Self { name: "day", length: Hours::DAY };

    pub fn named(word: &str) -> Option<Self> {
        let unit = Unit::named(word).filter(|unit| unit.time_power == 1)?;
        Some(Self { name: unit.name(), length: Hours(unit.times / unit.over) })
    }
}
