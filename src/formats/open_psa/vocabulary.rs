//! The words that reading and writing share.

use crate::model::draft::{Deviate, FactorModel, Operator};

/// The format has no place for these, so a converted model carries them as attributes, which other tools pass over.
pub mod attribute {
    /// On any definition: where its data come from.
    pub const SOURCE: &str = "source";
    /// On the model: its tops, with spaces between them.
    pub const TOPS: &str = "cutset-tops";
    /// On the parameter that stands for the mission time.
    pub const MISSION_TIME: &str = "cutset-mission-time";
    /// On an initiating event.
    pub const FREQUENCY: &str = "cutset-frequency-per-hour";
}

pub const FACTOR_MODELS: [(&str, FactorModel); 4] = [
    ("beta-factor", FactorModel::Beta),
    ("MGL", FactorModel::MultipleGreekLetter),
    ("alpha-factor", FactorModel::Alpha),
    ("phi-factor", FactorModel::Phi),
];

pub const OPERATORS: [(&str, Operator); 41] = [
    ("exponential", Operator::Exponential),
    ("GLM", Operator::Glm),
    ("Weibull", Operator::Weibull),
    ("periodic-test", Operator::PeriodicTest),
    ("add", Operator::Add),
    ("sub", Operator::Subtract),
    ("mul", Operator::Multiply),
    ("div", Operator::Divide),
    ("neg", Operator::Negate),
    ("pow", Operator::Power),
    ("mod", Operator::Modulo),
    ("abs", Operator::Abs),
    ("floor", Operator::Floor),
    ("ceil", Operator::Ceil),
    ("min", Operator::Min),
    ("max", Operator::Max),
    ("mean", Operator::Mean),
    ("exp", Operator::Exp),
    ("log", Operator::Ln),
    ("log10", Operator::Log10),
    ("sqrt", Operator::Sqrt),
    ("sin", Operator::Sin),
    ("cos", Operator::Cos),
    ("tan", Operator::Tan),
    ("asin", Operator::Asin),
    ("acos", Operator::Acos),
    ("atan", Operator::Atan),
    ("sinh", Operator::Sinh),
    ("cosh", Operator::Cosh),
    ("tanh", Operator::Tanh),
    ("not", Operator::Not),
    ("and", Operator::And),
    ("or", Operator::Or),
    ("eq", Operator::Equal),
    ("df", Operator::NotEqual),
    ("lt", Operator::Less),
    ("leq", Operator::LessOrEqual),
    ("gt", Operator::Greater),
    ("geq", Operator::GreaterOrEqual),
    ("switch", Operator::Switch),
    ("ite", Operator::Switch),
];

pub const DEVIATES: [(&str, Deviate); 8] = [
    ("uniform-deviate", Deviate::Uniform),
    ("normal-deviate", Deviate::Normal),
    ("lognormal-deviate", Deviate::Lognormal),
    ("lognormal-deviate", Deviate::LognormalOfLog),
    ("gamma-deviate", Deviate::Gamma),
    ("beta-deviate", Deviate::Beta),
    ("histogram", Deviate::Histogram),
    ("histogram", Deviate::HistogramOfValues),
];

pub fn meaning<T: Copy>(words: &[(&str, T)], word: &str) -> Option<T> {
    words.iter().find(|known| known.0 == word).map(|known| known.1)
}

pub fn word<T: PartialEq>(words: &[(&'static str, T)], meaning: T) -> Option<&'static str> {
    words.iter().find(|known| known.1 == meaning).map(|known| known.0)
}
