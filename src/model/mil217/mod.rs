//! Failure rates by the part-stress method of MIL-HDBK-217F.

mod tables;

use std::ops::RangeInclusive;

use super::{Prediction, Rate, nearest};
use tables::{ENVIRONMENTS, Factor, MODELS, NumericKey, PartModel};

/// What stands under one key. A word that also names a parameter, such as `M`, is both; the word counts first.
#[derive(Clone, Copy, Debug)]
pub struct HandbookInput<'a> {
    pub key: &'a str,
    pub word: Option<&'a str>,
    pub number: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// The key at fault, which may be missing from the inputs.
    pub key: String,
    pub message: String,
}

/// Every key that some part takes.
pub fn keys() -> Vec<&'static str> {
    let mut keys: Vec<_> = MODELS.iter().flat_map(PartModel::keys).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// The words that some part takes under a key; none for a key that takes a number.
pub fn words(key: &str) -> Vec<&'static str> {
    let choices =
        MODELS.iter().flat_map(PartModel::terms).filter_map(Factor::choices).filter(|choices| choices.key == key);
    let mut words: Vec<_> = choices.flat_map(|choices| choices.factors).map(|(word, _)| word).collect();
    words.extend(MODELS.iter().filter(|_| key == "part").map(|model| model.part));
    words.sort_unstable();
    words.dedup();
    words
}

pub fn predict(inputs: &[HandbookInput]) -> Result<(Rate, Prediction), Vec<Problem>> {
    let parts: Vec<_> = MODELS.iter().map(|model| (model.part, model)).collect();
    let model = choose(inputs, "part", &parts).map_err(|problem| vec![problem])?;
    let keys = model.keys();
    let unused = inputs.iter().filter(|input| !keys.contains(&input.key)).map(|input| {
        let hint = nearest(input.key, keys.iter().copied());
        let hint =
            hint.map_or_else(|| format!("it takes {}", keys[1..].join(", ")), |key| format!("did you mean \"{key}\"?"));
        problem(input.key, format!("a {} has no \"{}\"; {hint}", model.part, input.key))
    });
    let mut problems: Vec<Problem> = unused.collect();
    let values: Vec<f64> = model.terms().map(|term| term.value(inputs, &mut problems)).collect();
    let given = |key| find(inputs, key).and_then(|input| input.number);
    if let Some((actual, rated)) =
        given("temperature").zip(given("rated_temperature")).filter(|(actual, rated)| actual > rated)
    {
        problems.push(problem("temperature", format!("temperature {actual} is above the rated {rated} °C")));
    }
    if !problems.is_empty() {
        return Err(problems);
    }
    let prediction = Prediction {
        model: format!("{}, MIL-HDBK-217F {}", model.part, model.source),
        base_rate: Rate(values[0] * 1e-6),
        factors: model.factors.iter().map(|(symbol, _)| *symbol).zip(values[1..].iter().copied()).collect(),
    };
    Ok((Rate(values.iter().product::<f64>() * 1e-6), prediction))
}

impl PartModel {
    fn terms(&self) -> impl Iterator<Item = &Factor> {
        std::iter::once(&self.base).chain(self.factors.iter().map(|(_, term)| term))
    }

    fn keys(&self) -> Vec<&'static str> {
        let of_term = |term: &Factor| match term {
            Factor::Steps(number, _) => vec![number.key],
            Factor::Formula(numbers, _) => numbers.iter().map(|number| number.key).collect(),
            Factor::Choice(..) | Factor::Environment(_) => term.choices().iter().map(|choices| choices.key).collect(),
            Factor::Constant(_) => Vec::new(),
        };
        std::iter::once("part").chain(self.terms().flat_map(of_term)).collect()
    }
}

/// A key that takes a word, with the factor that each word stands for.
#[derive(Default)]
struct Choices {
    key: &'static str,
    factors: Vec<(&'static str, f64)>,
}

impl Factor {
    fn choices(&self) -> Option<Choices> {
        match self {
            Self::Choice(key, choices) => Some(Choices { key, factors: choices.to_vec() }),
            Self::Environment(factors) => {
                Some(Choices { key: "environment", factors: ENVIRONMENTS.into_iter().zip(*factors).collect() })
            }
            Self::Constant(_) | Self::Steps(..) | Self::Formula(..) => None,
        }
    }

    /// NaN where a problem was noted.
    fn value(&self, inputs: &[HandbookInput], problems: &mut Vec<Problem>) -> f64 {
        let mut noted =
            |value: Result<f64, Problem>| value.map_err(|problem| problems.push(problem)).unwrap_or(f64::NAN);
        match self {
            Self::Constant(value) => *value,
            Self::Steps(number, steps) => {
                let value = noted(number.read(inputs));
                steps.iter().find(|(edge, _)| value <= *edge).map_or(f64::NAN, |(_, factor)| *factor)
            }
            Self::Formula(numbers, formula) => {
                formula(&numbers.iter().map(|number| noted(number.read(inputs))).collect::<Vec<_>>())
            }
            Self::Choice(..) | Self::Environment(_) => {
                let Choices { key, factors: choices } = self.choices().unwrap_or_default();
                // A number stands for πQ itself, so that quality can be a parameter.
                let factor = find(inputs, key).and_then(|input| input.number).filter(|_| key == "quality");
                let (low, high) = choices
                    .iter()
                    .fold((f64::MAX, 0.0), |(low, high), (_, factor)| (factor.min(low), factor.max(high)));
                let as_factor =
                    |problem| if factor.is_some() { number_in(key, "", &(low..=high), factor) } else { Err(problem) };
                noted(choose(inputs, key, &choices).or_else(as_factor))
            }
        }
    }
}

impl NumericKey {
    fn read(&self, inputs: &[HandbookInput]) -> Result<f64, Problem> {
        number_in(self.key, self.unit, &self.range, find(inputs, self.key).map_or(self.default, |input| input.number))
    }
}

fn number_in(key: &str, unit: &str, range: &RangeInclusive<f64>, value: Option<f64>) -> Result<f64, Problem> {
    let (low, high) = (range.start(), range.end());
    match value {
        Some(value) if range.contains(&value) => Ok(value),
        Some(value) => Err(problem(key, format!("{key} {value} is outside this model's range, {low} to {high}{unit}"))),
        None => Err(problem(key, format!("this part needs \"{key}\", a number from {low} to {high}{unit}"))),
    }
}

fn choose<T: Copy>(inputs: &[HandbookInput], key: &str, choices: &[(&str, T)]) -> Result<T, Problem> {
    let plain = |word: &str| word.to_lowercase().replace([' ', '-'], "_");
    let word = find(inputs, key).and_then(|input| input.word).map(plain);
    let chosen = choices.iter().find(|(choice, _)| Some(plain(choice)) == word);
    chosen.map(|(_, value)| *value).ok_or_else(|| {
        let words: Vec<&str> = choices.iter().map(|(word, _)| *word).collect();
        problem(key, format!("\"{key}\" must be one of {}", words.join(", ")))
    })
}

fn find<'a>(inputs: &'a [HandbookInput], key: &str) -> Option<&'a HandbookInput<'a>> {
    inputs.iter().find(|input| input.key == key)
}

fn problem(key: &str, message: String) -> Problem {
    Problem { key: key.into(), message }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Failures per million hours, from `key=value` pairs.
    fn rate(part: &str) -> Result<f64, Vec<Problem>> {
        let pairs = part.split(' ').filter_map(|pair| pair.split_once('='));
        let inputs: Vec<_> =
            pairs.map(|(key, text)| HandbookInput { key, word: Some(text), number: text.parse().ok() }).collect();
        predict(&inputs).map(|(rate, _)| rate.0 * 1e6)
    }

    #[test]
    fn each_part_agrees_with_its_formula_worked_by_hand() {
        let parts = [
            ("composition_resistor temperature=45 stress=0.1 resistance=2200 quality=lower environment=GF", 0.016_689),
            (
                "composition_resistor temperature=45 stress=0.1 resistance=2e5 quality=1 environment=gf",
                0.016_689 / 15.0 * 1.1,
            ),
            (
                "ceramic_capacitor temperature=85 rated_temperature=85 stress=0.3 capacitance=1 quality=M environment=GM",
                0.0006 * std::f64::consts::E * 0.41 * 9.0,
            ),
            (
                "diode type=general temperature=25 stress=0.3 contact=spring quality=JAN environment=NU",
                0.0038 * 0.054 * 2.0 * 2.4 * 19.0,
            ),
            ("suppressor_diode temperature=100 contact=bonded quality=JANTX environment=GB", 0.0013 * 8.0497),
            ("regulator_diode temperature=100 contact=bonded quality=JANTX environment=GB", 0.002 * 3.6652),
            (
                "bipolar_transistor temperature=25 application=linear rated_power=0.1 stress=0 quality=plastic environment=GF",
                0.00074 * 1.5 * 0.43 * 0.045 * 48.0,
            ),
            ("transformer type=audio temperature=14 temperature_rise=10 quality=lower environment=GM", 0.014 * 36.0),
            ("coil type=fixed temperature=25 quality=MIL environment=SF", 0.000_015),
            (
                "connector type=card-edge temperature=20 temperature_rise=5 matings=5 quality=lower environment=NS",
                0.04 * 20.0,
            ),
        ];
        for (part, wanted) in parts {
            let got = rate(&format!("part={part}")).unwrap();
            assert!((got / wanted - 1.0).abs() < 1e-4, "{part}: {got} is not {wanted}");
        }
    }

    #[test]
    fn every_problem_is_named() {
        let problems = rate("part=coil type=fixed temperature=400 stress=0.1 quality=MIL").unwrap_err();
        assert_eq!(
            problems.iter().map(|problem| &*problem.key).collect::<Vec<_>>(),
            ["stress", "temperature", "environment"]
        );
        assert!(problems[1].message.contains("-55 to 190"));
    }
}
