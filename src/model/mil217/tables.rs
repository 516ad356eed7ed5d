//! The handbook's models as data. Rates are per million hours and temperatures are in °C.

use std::ops::RangeInclusive;

/// The order of every πE table.
pub const ENVIRONMENTS: [&str; 14] =
    ["GB", "GF", "GM", "NS", "NU", "AIC", "AIF", "AUC", "AUF", "ARW", "SF", "MF", "ML", "CL"];

pub struct PartModel {
    pub part: &'static str,
    /// The handbook's section and edition.
    pub source: &'static str,
    pub base: Factor,
    pub factors: &'static [(&'static str, Factor)],
}

/// A number that a model takes, with the range in which the model holds.
pub struct NumericKey {
    pub key: &'static str,
    pub unit: &'static str,
    pub range: RangeInclusive<f64>,
    pub default: Option<f64>,
}

pub enum Factor {
    Constant(f64),
    /// Chosen by a word.
    Choice(&'static str, &'static [(&'static str, f64)]),
    Environment([f64; 14]),
    /// Pairs of an upper edge and a value. The first pair whose edge the number does not pass applies.
    Steps(NumericKey, &'static [(f64, f64)]),
    Formula(&'static [NumericKey], fn(&[f64]) -> f64),
}

use Factor::{Choice, Constant, Environment, Formula, Steps};

const fn number(key: &'static str, unit: &'static str, low: f64, high: f64) -> NumericKey {
    NumericKey { key, unit, range: low..=high, default: None }
}

const fn temperature(high: f64) -> NumericKey {
    number("temperature", " °C", -55.0, high)
}

const STRESS: NumericKey = number("stress", "", 0.0, 1.0);
const RISE: NumericKey = NumericKey { default: Some(0.0), ..number("temperature_rise", " °C", 0.0, 150.0) };

fn arrhenius(constant: f64, celsius: f64) -> f64 {
    (-constant * (1.0 / (celsius + 273.0) - 1.0 / 298.0)).exp()
}

const BOLTZMANN: f64 = 8.617e-5;

const SEMICONDUCTOR_QUALITY: (&str, Factor) =
    ("πQ", Choice("quality", &[("JANTXV", 0.7), ("JANTX", 1.0), ("JAN", 2.4), ("lower", 5.5), ("plastic", 8.0)]));
const SEMICONDUCTOR_ENVIRONMENT: (&str, Factor) =
    ("πE", Environment([1.0, 6.0, 9.0, 9.0, 19.0, 13.0, 29.0, 20.0, 43.0, 24.0, 0.5, 14.0, 32.0, 320.0]));
const DIODE_HEAT: (&str, Factor) = ("πT", Formula(&[temperature(175.0)], |x| arrhenius(3091.0, x[0])));
const DIODE_CONTACT: (&str, Factor) =
    ("πC", Choice("contact", &[("bonded", 1.0), ("non_bonded", 2.0), ("spring", 2.0)]));
const DIODE: &[(&str, Factor)] = &[
    DIODE_HEAT,
    ("πS", Formula(&[STRESS], |x| if x[0] <= 0.3 { 0.054 } else { x[0].powf(2.43) })),
    DIODE_CONTACT,
    SEMICONDUCTOR_QUALITY,
    SEMICONDUCTOR_ENVIRONMENT,
];
const INDUCTOR: &[(&str, Factor)] = &[
    ("πT", Formula(&[temperature(190.0), RISE], |x| arrhenius(0.11 / BOLTZMANN, x[0] + 1.1 * x[1]))),
    ("πQ", Choice("quality", &[("MIL", 1.0), ("lower", 3.0)])),
    ("πE", Environment([1.0, 6.0, 12.0, 5.0, 16.0, 6.0, 8.0, 7.0, 9.0, 24.0, 0.5, 13.0, 34.0, 610.0])),
];

pub const MODELS: &[PartModel] = &[
    PartModel {
        part: "composition_resistor",
        source: "9.1, 1991",
        base: Formula(&[temperature(120.0), STRESS], |x| {
            4.5e-9 * (12.0 * (x[0] + 273.0) / 343.0).exp() * (x[1] / 0.6 * (x[0] + 273.0) / 273.0).exp()
        }),
        factors: &[
            ("πR", Steps(number("resistance", " ohm", 0.0, 1e12), &[(1e5, 1.0), (1e6, 1.1), (1e7, 1.6), (1e12, 2.5)])),
            (
                "πQ",
                Choice(
                    "quality",
                    &[("S", 0.03), ("R", 0.1), ("P", 0.3), ("M", 1.0), ("MIL-R-11", 5.0), ("lower", 15.0)],
                ),
            ),
            ("πE", Environment([1.0, 3.0, 8.0, 5.0, 13.0, 4.0, 5.0, 7.0, 11.0, 19.0, 0.5, 11.0, 27.0, 490.0])),
        ],
    },
    PartModel {
        part: "ceramic_capacitor",
        source: "10.10, 1991",
        base: Formula(&[temperature(150.0), STRESS, number("rated_temperature", " °C", 85.0, 150.0)], |x| {
            0.0003 * ((x[1] / 0.3).powi(3) + 1.0) * ((x[0] + 273.0) / (x[2] + 273.0)).exp()
        }),
        factors: &[
            ("πCV", Formula(&[number("capacitance", " pF", 0.1, 1e9)], |x| 0.41 * x[0].powf(0.11))),
            (
                "πQ",
                Choice(
                    "quality",
                    &[
                        ("S", 0.03),
                        ("R", 0.1),
                        ("P", 0.3),
                        ("M", 1.0),
                        ("L", 3.0),
                        ("non_established", 3.0),
                        ("lower", 10.0),
                    ],
                ),
            ),
            ("πE", Environment([1.0, 2.0, 9.0, 5.0, 15.0, 4.0, 4.0, 8.0, 12.0, 20.0, 0.4, 13.0, 34.0, 610.0])),
        ],
    },
    PartModel {
        part: "diode",
        source: "6.1, 1991",
        base: Choice("type", &[("general", 0.0038), ("switching", 0.001), ("power", 0.003), ("schottky", 0.003)]),
        factors: DIODE,
    },
    PartModel {
        part: "suppressor_diode",
        source: "6.1, 1991",
        base: Constant(0.0013),
        factors: &[DIODE_HEAT, DIODE_CONTACT, SEMICONDUCTOR_QUALITY, SEMICONDUCTOR_ENVIRONMENT],
    },
    PartModel {
        part: "regulator_diode",
        source: "6.1, 1991",
        base: Constant(0.002),
        factors: &[
            ("πT", Formula(&[temperature(175.0)], |x| arrhenius(1925.0, x[0]))),
            DIODE_CONTACT,
            SEMICONDUCTOR_QUALITY,
            SEMICONDUCTOR_ENVIRONMENT,
        ],
    },
    PartModel {
        part: "bipolar_transistor",
        source: "6.3, 1991",
        base: Constant(0.00074),
        factors: &[
            ("πT", Formula(&[temperature(175.0)], |x| arrhenius(2114.0, x[0]))),
            ("πA", Choice("application", &[("linear", 1.5), ("switching", 0.7)])),
            (
                "πR",
                Formula(
                    &[number("rated_power", " W", 0.0, 500.0)],
                    |x| if x[0] <= 0.1 { 0.43 } else { x[0].powf(0.37) },
                ),
            ),
            ("πS", Formula(&[STRESS], |x| 0.045 * (3.1 * x[0]).exp())),
            SEMICONDUCTOR_QUALITY,
            SEMICONDUCTOR_ENVIRONMENT,
        ],
    },
    PartModel {
        part: "transformer",
        source: "11.1, Notice 2",
        base: Choice(
            "type",
            &[
                ("flyback", 0.0054),
                ("audio", 0.014),
                ("low_power_pulse", 0.022),
                ("high_power_pulse", 0.049),
                ("RF", 0.13),
            ],
        ),
        factors: INDUCTOR,
    },
    PartModel {
        part: "coil",
        source: "11.2, Notice 2",
        base: Choice("type", &[("fixed", 0.00003), ("variable", 0.00005)]),
        factors: INDUCTOR,
    },
    PartModel {
        part: "connector",
        source: "15.1, Notice 2",
        base: Choice(
            "type",
            &[
                ("circular", 0.001),
                ("card_edge", 0.04),
                ("rack", 0.021),
                ("rectangular", 0.046),
                ("coaxial", 0.00041),
                ("power", 0.007),
            ],
        ),
        factors: &[
            ("πT", Formula(&[temperature(250.0), RISE], |x| arrhenius(0.14 / BOLTZMANN, x[0] + x[1]))),
            (
                "πK",
                Steps(
                    number("matings", " per 1000 h", 0.0, 1e6),
                    &[(0.05, 1.0), (0.5, 1.5), (5.0, 2.0), (50.0, 3.0), (1e6, 4.0)],
                ),
            ),
            ("πQ", Choice("quality", &[("MIL", 1.0), ("lower", 2.0)])),
            ("πE", Environment([1.0, 1.0, 8.0, 5.0, 13.0, 3.0, 5.0, 8.0, 12.0, 19.0, 0.5, 10.0, 27.0, 490.0])),
        ],
    },
];
