//! The keys of a basic event.

use indexmap::IndexMap;

use super::statements::Token;
use crate::model::draft::{Component, Expression, KeyValue, Weibull};
use crate::model::{ComponentKey, Diagnostic, Entry, Erlang, Findings, Span, nearest, plain_number, quoted};

const KEYS: [&str; 11] =
    ["lambda", "dorm", "prob", "phases", "shape", "scale", "rate", "cov", "res", "interval", "repl"];
/// They are read, and change nothing.
const IDLE_KEYS: [&str; 3] = ["cov", "res", "interval"];

#[derive(Clone, Copy)]
pub struct Number {
    pub value: f64,
    pub span: Span,
}

impl Number {
    /// A decimal number, or one over another.
    pub fn read(key: &str, token: Token) -> Result<Self, Diagnostic> {
        let decimal = |text: &str| text.parse::<f64>().ok();
        let quotient = || token.text.split_once('/').and_then(|(over, under)| Some(decimal(over)? / decimal(under)?));
        let error =
            |demand: &str| Diagnostic::error(token.span, format!("{key} must be {demand}, not {}", quoted(token.text)));
        let Some(value) = decimal(token.text).or_else(quotient).filter(|value| value.is_finite()) else {
            let hint = if token.text.contains(',') {
                "write a decimal point, and no comma"
            } else {
                "write it as 0.5 or 1e-4, with no unit"
            };
            return Err(error("a number").hint(hint));
        };
        let most_phases = f64::from(Erlang::MOST_PHASES);
        match key {
            "dorm" | "prob" | "pdep" if !(0.0..=1.0).contains(&value) => Err(error("between 0 and 1")),
            "phases" if value.fract() != 0.0 || !(1.0..=most_phases).contains(&value) => {
                Err(error(&format!("a whole number from 1 to {most_phases}")))
            }
            "repl" if value != 1.0 => Err(error("1").hint("define each unit as an event of its own")),
            "shape" | "scale" | "rate" if value <= 0.0 => Err(error("above 0")),
            _ if value < 0.0 => Err(error("0 or more")),
            _ => Ok(Self { value, span: token.span }),
        }
    }

    /// `unit` follows the number.
    pub fn expression(self, unit: &str) -> Expression {
        Expression::parse(&format!("{}{unit}", plain_number(self.value)), self.span)
            .unwrap_or(Expression::invalid(self.span))
    }
}

pub struct Event {
    entry: Entry,
    keys: IndexMap<&'static str, Number>,
    /// An error in it has been reported.
    is_flawed: bool,
}

impl Event {
    pub fn read(entry: Entry, tokens: &[Token], findings: &mut Findings) -> Self {
        let (mut keys, reported) = (IndexMap::new(), findings.list.len());
        for pair in tokens.chunks(3) {
            let read = match pair {
                [key, sign, value] if sign.is("=") && !value.is("=") => {
                    key_of(key).and_then(|name| Ok((name, Number::read(name, *value)?)))
                }
                _ => {
                    findings.error_with(
                        pair[0].span,
                        format!("{} is not of the form key=number", quoted(pair[0].text)),
                        "write it as lambda=1e-4",
                    );
                    break;
                }
            };
            match read {
                Ok((name, number)) if keys.insert(name, number).is_some() => {
                    findings.error(pair[0].span, format!("{name} is given twice"))
                }
                Ok(_) => {}
                Err(error) => findings.push(error),
            }
        }
        let mut event = Self { entry, keys, is_flawed: false };
        findings.list.extend(event.contradiction().filter(|_| findings.list.len() == reported));
        event.is_flawed = findings.list.len() > reported;
        event
    }

    fn contradiction(&self) -> Option<Diagnostic> {
        let has = |key: &&str| self.keys.contains_key(key);
        let fault = match (
            ["lambda", "prob", "shape"].into_iter().filter(has).count(),
            ["scale", "rate"].into_iter().filter(has).count(),
        ) {
            (2.., _) => "has more than one of lambda, prob and shape",
            (_, 0 | 2) if has(&"shape") => "has a shape, and so needs either a scale or a rate",
            (_, 1..) if !has(&"shape") => "has a scale or a rate, which goes with a shape; a constant rate is lambda",
            _ if self.keys.get("phases").is_some_and(|phases| phases.value > 1.0) && !has(&"lambda") => {
                "has phases, which go with lambda"
            }
            _ => return None,
        };
        Some(Diagnostic::error(self.entry.span, format!("{} {fault}", quoted(&self.entry.name))))
    }

    /// A missing dormancy is 1. None for an event that does not age.
    pub fn dormancy(&self) -> Option<Number> {
        let ages = self.keys.get("lambda").is_some_and(|rate| rate.value > 0.0) || self.keys.contains_key("shape");
        ages.then(|| self.keys.get("dorm").copied().unwrap_or(Number { value: 1.0, span: self.entry.span }))
    }

    /// Each key that has no effect, or that other tools read in another way, with the warning for its first use.
    pub fn doubts(&self) -> impl Iterator<Item = (&'static str, Diagnostic)> {
        self.keys.iter().filter_map(|(&key, number)| {
            let warning = match key {
                "rate" => Diagnostic::warning(
                    number.span,
                    "rate is read as one over the Weibull scale, which some tools take it for",
                )
                .hint("write scale=, in hours, to leave no doubt"),
                _ if IDLE_KEYS.contains(&key) => {
                    Diagnostic::warning(number.span, format!("{key} has no effect, here or anywhere in the file"))
                        .hint("remove it")
                }
                _ => return None,
            };
            Some((key, warning))
        })
    }

    /// Outside the units of spare gates a dormancy does nothing, and is left out.
    pub fn component(&self, is_in_unit: bool) -> Component {
        let mut component =
            Component::new(self.entry.clone(), self.is_flawed.then(|| Expression::invalid(self.entry.span)));
        for (&key, &number) in self.keys.iter().filter(|_| !self.is_flawed) {
            match key {
                "lambda" => component.set_number(ComponentKey::FailureRate, number.expression("/h")),
                "prob" => component.set_number(ComponentKey::Probability, number.expression("")),
                "phases" if number.value > 1.0 => component.set_number(ComponentKey::Phases, number.expression("")),
                "scale" | "rate" => {
                    let scale =
                        Number { value: if key == "rate" { number.value.recip() } else { number.value }, ..number };
                    let mode = Weibull {
                        shape: self.keys["shape"].expression(""),
                        scale: scale.expression(" h"),
                        location: None,
                    };
                    component.set(ComponentKey::Weibull, KeyValue::Weibull(vec![mode]));
                }
                _ => {}
            }
        }
        if let Some(dormancy) = self.dormancy().filter(|dormancy| is_in_unit && !self.is_flawed && dormancy.value > 0.0)
        {
            component.set_number(ComponentKey::Dormancy, dormancy.expression(""));
        }
        component
    }
}

fn key_of(token: &Token) -> Result<&'static str, Diagnostic> {
    if let Some(key) = KEYS.into_iter().find(|key| token.is(key)) {
        return Ok(key);
    }
    if token.is("repair") {
        let error = Diagnostic::error(
            token.span,
            "repair is not read, since the order of failures has no agreed meaning under it",
        );
        return Err(error
            .hint("remove it, or write the model in YAML, where repaired components may stand beside ordered gates"));
    }
    let hint = match nearest(token.text, KEYS) {
        Some(near) => format!("did you mean {near}?"),
        None => "the keys are lambda, dorm, prob and phases, or shape and scale".into(),
    };
    Err(Diagnostic::error(token.span, format!("an event has no key {}", quoted(token.text))).hint(hint))
}
