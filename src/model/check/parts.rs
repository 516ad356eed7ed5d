//! Parts lists.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::evaluation::{Number, Wanted};
use super::slips::BareNumber;
use super::{Checker, Evaluator, evaluate_all, evaluator};
use crate::model::draft::{self, Expr, Expression, Operator, PartRate, Reference};
use crate::model::expression::Term;
use crate::model::mil217::{self, HandbookInput, Problem};
use crate::model::{Part, PartsList, Prediction, Rate, Span, quoted};

/// The rows of a list, checked under one unit.
struct Rows {
    unit: Option<Term>,
    parts: Vec<Evaluator<Part>>,
}

/// The failure rate of one piece, with how a handbook model reached it.
struct PieceRate {
    rate: Rate,
    prediction: Option<Prediction>,
}

/// What stands under one key of `mil217`. A word that also names a parameter is both a word and a number.
struct CompiledInput {
    key: Reference,
    word: Option<String>,
    number: Option<Number>,
}

impl Checker<'_, '_> {
    /// Lists with the same rows and the same unit are checked and evaluated once, and share the result.
    pub(super) fn parts_lists(&mut self, written: &[draft::PartsList]) -> Evaluator<Vec<PartsList>> {
        let mut distinct: Vec<Rows> = Vec::new();
        // By the address of the written rows: the positions in `distinct` that a later list may share.
        let mut shareable: FxHashMap<*const draft::Part, Vec<usize>> = FxHashMap::default();
        let mut lists = Vec::new();
        for list in written {
            let earlier_deviates = std::mem::take(&mut self.scope.dependencies.has_deviates);
            let unit = list.unit.as_ref().map(|unit| self.unit_of_rates(unit));
            let alike = shareable.entry(list.parts.as_ptr()).or_default();
            let position = alike.iter().copied().find(|&other| distinct[other].unit == unit).unwrap_or_else(|| {
                distinct.push(self.rows(&list.parts, unit));
                // In a sample, each list draws its own numbers.
                if !self.scope.dependencies.has_deviates {
                    alike.push(distinct.len() - 1);
                }
                distinct.len() - 1
            });
            self.scope.dependencies.has_deviates |= earlier_deviates;
            lists.push((list.entry.clone(), position));
        }
        evaluator(move |evaluation| {
            let made: Vec<Arc<[Part]>> = distinct
                .iter()
                .map(|rows| evaluation.rows(|evaluation| evaluate_all(&rows.parts, evaluation)).into())
                .collect();
            let lists: Vec<_> = lists
                .iter()
                .map(|(entry, rows)| PartsList { entry: entry.clone(), parts: made[*rows].clone() })
                .collect();
            for PartsList { entry, .. } in lists.iter().filter(|list| list.failure_rate().0.is_infinite()) {
                evaluation
                    .fail(entry.span, format!("the rates of {} add up to more than any number", quoted(&entry.name)));
            }
            lists
        })
    }

    fn rows(&mut self, written: &[draft::Part], unit: Option<Term>) -> Rows {
        if let Some(part) = written.iter().find(|part| part.effect.is_none())
            && written.iter().any(|part| part.effect.is_some())
        {
            let message = format!("{} has no effect stated, though other rows have", quoted(&part.entry.name));
            self.findings.warn_with(
                part.entry.span,
                message,
                "it counts in the failure rate, but as neither safe nor dangerous",
            );
        }
        Rows { parts: written.iter().map(|part| self.part(part, unit.as_ref())).collect(), unit }
    }

    fn unit_of_rates(&mut self, written: &Expression) -> Term {
        let unit = self.number(written, "unit", Wanted { example: "FIT, FPMH or 1/year", ..Wanted::RATE });
        if matches!(unit.term, Term::Constant(size) if !(size > 0.0 && size.is_finite())) {
            self.findings.error(unit.span, "unit must be a rate above 0");
            return Term::Invalid;
        }
        unit.term
    }

    fn part(&mut self, written: &draft::Part, unit: Option<&Term>) -> Evaluator<Part> {
        let (entry, mode, effect) = (written.entry.clone(), written.mode.clone(), written.effect);
        let quantity = self.optional(written.quantity.as_ref(), "quantity", Wanted::AMOUNT);
        let detected = self.optional(written.detected.as_ref(), "detected", Wanted::FRACTION);
        let severity = self.optional(written.severity.as_ref(), "severity", Wanted::AMOUNT);
        let rate = match &written.rate {
            PartRate::Given(rate) => self.given_rate(rate, unit),
            PartRate::Handbook { inputs, span } => self.handbook_rate(inputs, *span),
        };
        evaluator(move |evaluation| {
            let PieceRate { rate, prediction } = rate(evaluation);
            Part {
                entry: entry.clone(),
                quantity: evaluation.maybe(&quantity).unwrap_or(1.0),
                rate,
                prediction,
                mode: mode.clone(),
                effect,
                detected: evaluation.maybe(&detected).unwrap_or(0.0),
                severity: evaluation.maybe(&severity),
            }
        })
    }

    fn given_rate(&mut self, written: &Expression, unit: Option<&Term>) -> Evaluator<PieceRate> {
        let rate = match unit {
            None => {
                let mut rate = self.number(written, "failure_rate", Wanted::RATE);
                rate.doubt = rate.doubt.map(BareNumber::of_part);
                rate
            }
            Some(unit) => {
                let mut rate = self.scope.unscaled(written, "failure_rate", Wanted::RATE, self.findings);
                if rate.bare {
                    rate.term = Term::apply(Operator::Multiply, vec![rate.term, unit.clone()]);
                }
                rate
            }
        };
        evaluator(move |evaluation| PieceRate { rate: Rate(evaluation.get(&rate)), prediction: None })
    }

    fn handbook_rate(&mut self, written: &[(Reference, Expression)], span: Span) -> Evaluator<PieceRate> {
        let inputs = self.each(written, |checker, (key, value)| {
            let value = value.word().and_then(|name| checker.definitions.words.get(name)).unwrap_or(value);
            let named =
                |word: &str| checker.scope.parameters.get(word.split(['-', ' ']).next().unwrap_or(word)).is_some();
            let takes_words = !mil217::words(&key.name).is_empty();
            let only_a_word =
                value.word().is_some_and(|word| matches!(value.tree, Expr::Invalid) || (takes_words && !named(word)));
            let number = (!only_a_word).then(|| checker.number(value, "an input of mil217", Wanted::NUMBER));
            CompiledInput { key: key.clone(), word: value.word().map(String::from), number }
        });
        evaluator(move |evaluation| {
            let given: Vec<_> = (inputs.iter())
                .map(|CompiledInput { key, word, number }| HandbookInput {
                    key: &key.name,
                    word: word.as_deref(),
                    number: evaluation.maybe(number),
                })
                .collect();
            let readable = given.iter().all(|input| input.number.is_none_or(|number| !number.is_nan()));
            let problems = match mil217::predict(&given) {
                Ok((rate, prediction)) => return PieceRate { rate, prediction: Some(prediction) },
                Err(problems) => problems,
            };
            for Problem { key, message } in problems.into_iter().filter(|_| readable) {
                let input = inputs.iter().find(|input| *input.key.name == key);
                evaluation.fail(input.map_or(span, |input| input.key.span), message);
            }
            PieceRate { rate: Rate(f64::NAN), prediction: None }
        })
    }
}
