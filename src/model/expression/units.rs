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

/// Words that are units unless the model has a parameter of that name. Their letter case matters.
static YIELDING_UNITS: [Unit; 7] = [
    unit(&["a"], "8760 h", 1, Hours::YEAR.0, 1.0),
    unit(&["kh", "khr", "khrs"], "1000 h", 1, 1e3, 1.0),
    unit(&["Mh", "Mhr", "Mhrs"], "1e6 h", 1, 1e6, 1.0),
    unit(&["Gh", "Ghr", "Ghrs"], "1e9 h", 1, 1e9, 1.0),
    unit(&["ppm"], "a millionth", 0, 1.0, 1e6),
    unit(&["demands", "demand", "Demand", "Demands", "dem"], "one demand", 0, 1.0, 1.0),
    unit(
        &["failures", "failure", "faults", "events", "event", "occurrences", "times", "repairs", "trips"],
        "what a rate counts",
        0,
        1.0,
        1.0,
    ),
];

/// What a number with a unit is.
#[derive(Clone, Copy, PartialEq)]
pub enum UnitKind {
    TimeOrRate,
    Share,
    Demands,
    Count,
}

/// The number that a word such as `million` stands for, unless the model has a parameter of that name.
pub fn magnitude(word: &str) -> Option<f64> {
    let words = [("thousand", 1e3), ("million", 1e6), ("billion", 1e9)];
    words.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|(_, size)| size)
}

impl Unit {
    pub fn named(word: &str) -> Option<&'static Self> {
        UNITS.iter().find(|unit| unit.spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(word)))
    }

    /// A unit that gives way to a parameter of the same name.
    pub fn yielding(word: &str) -> Option<&'static Self> {
        YIELDING_UNITS.iter().find(|unit| unit.spellings.contains(&word))
    }

    pub fn kind(&self) -> UnitKind {
        match self.name() {
            _ if self.time_power != 0 => UnitKind::TimeOrRate,
            "demands" => UnitKind::Demands,
            "failures" => UnitKind::Count,
            _ => UnitKind::Share,
        }
    }

    pub fn name(&self) -> &'static str {
        self.spellings[0]
    }
}

impl TimeUnit {
    pub const HOUR: Self = Self { name: "h", length: Hours(1.0) };
    pub const DAY: Self = Self { name: "day", length: Hours::DAY };

    pub fn named(word: &str) -> Option<Self> {
        let unit = Unit::named(if word == "a" { "year" } else { word }).filter(|unit| unit.time_power == 1)?;
        Some(Self { name: unit.name(), length: Hours(unit.times / unit.over) })
    }
}
