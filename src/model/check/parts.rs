//! Parts lists.

use super::values::Wanted;
use super::{Checker, Make, make, make_all};
use crate::model::draft::{self, Expr, Expression, Operator, PartRate, Reference};
use crate::model::expression::Term;
use crate::model::mil217::{self, Input, Problem};
use crate::model::{Part, PartsList, Prediction, Rate, Span, quoted};

impl Checker<'_, '_> {
    pub(super) fn parts_list(&mut self, written: &draft::PartsList) -> Make<PartsList> {
        let entry = written.entry.clone();
        let unit = written.unit.as_ref().map(|unit| self.unit_of_rates(unit));
        if let Some(part) = written.parts.iter().find(|part| part.effect.is_none())
            && written.parts.iter().any(|part| part.effect.is_some())
        {
            let message = format!("{} has no effect stated, though other rows have", quoted(&part.entry.name));
            self.findings.warn_with(
                part.entry.span,
                message,
                "it counts in the failure rate, but as neither safe nor dangerous",
            );
        }
        let parts: Vec<_> = written.parts.iter().map(|part| self.part(part, unit.as_ref())).collect();
        make(move |values| PartsList { entry: entry.clone(), parts: make_all(&parts, values) })
    }

    fn unit_of_rates(&mut self, written: &Expression) -> Term {
        let unit = self.number(written, "unit", Wanted { example: "FIT, FPMH or 1/year", ..Wanted::RATE });
        if matches!(unit.term, Term::Constant(size) if !(size > 0.0 && size.is_finite())) {
            self.findings.error(unit.span, "unit must be a rate above 0");
            return Term::Invalid;
        }
        unit.term
    }

    fn part(&mut self, written: &draft::Part, unit: Option<&Term>) -> Make<Part> {
        let (entry, mode, effect) = (written.entry.clone(), written.mode.clone(), written.effect);
        let quantity = self.optional(written.quantity.as_ref(), "quantity", Wanted::AMOUNT);
        let detected = self.optional(written.detected.as_ref(), "detected", Wanted::FRACTION);
        let severity = self.optional(written.severity.as_ref(), "severity", Wanted::AMOUNT);
        let rate = match &written.rate {
            PartRate::Given(rate) => self.given_rate(rate, unit),
            PartRate::Handbook { inputs, span } => self.handbook_rate(inputs, *span),
        };
        make(move |values| {
            let (rate, prediction) = rate(values);
            Part {
                entry: entry.clone(),
                quantity: values.maybe(&quantity).unwrap_or(1.0),
                rate,
                prediction,
                mode: mode.clone(),
                effect,
                detected: values.maybe(&detected).unwrap_or(0.0),
                severity: values.maybe(&severity),
            }
        })
    }

    fn given_rate(&mut self, written: &Expression, unit: Option<&Term>) -> Make<(Rate, Option<Prediction>)> {
        let rate = match unit {
            None => self.number(written, "failure_rate", Wanted::RATE),
            Some(unit) => {
                let mut rate = self.scope.unscaled(written, "failure_rate", Wanted::RATE, self.findings);
                if rate.bare {
                    rate.term = Term::apply(Operator::Multiply, vec![rate.term, unit.clone()]);
                }
                rate
            }
        };
        make(move |values| (Rate(values.get(&rate)), None))
    }

    fn handbook_rate(&mut self, written: &[(Reference, Expression)], span: Span) -> Make<(Rate, Option<Prediction>)> {
        let inputs = self.each(written, |checker, (key, value)| {
            let value = value.word().and_then(|name| checker.view.words.get(name)).unwrap_or(value);
            let named =
                |word: &str| checker.scope.parameters.get(word.split(['-', ' ']).next().unwrap_or(word)).is_some();
            let takes_words = !mil217::words(&key.name).is_empty();
            let only_a_word =
                value.word().is_some_and(|word| matches!(value.tree, Expr::Invalid) || (takes_words && !named(word)));
            let number = (!only_a_word).then(|| checker.number(value, "an input of mil217", Wanted::NUMBER));
            (key.clone(), value.word().map(String::from), number)
        });
        make(move |values| {
            let given: Vec<_> = (inputs.iter())
                .map(|(key, word, number)| Input {
                    key: &key.name,
                    word: word.as_deref(),
                    number: values.maybe(number),
                })
                .collect();
            let readable = given.iter().all(|input| input.number.is_none_or(|number| !number.is_nan()));
            let problems = match mil217::predict(&given) {
                Ok((rate, prediction)) => return (rate, Some(prediction)),
                Err(problems) => problems,
            };
            for Problem { key, message } in problems.into_iter().filter(|_| readable) {
                let input = inputs.iter().find(|(other, ..)| *other.name == key);
                values.fail(input.map_or(span, |(key, ..)| key.span), message);
            }
            (Rate(f64::NAN), None)
        })
    }
}
