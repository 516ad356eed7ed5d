//! From a component's keys to its law.

use std::sync::Arc;

use super::evaluation::{Evaluation, Number, Range, Wanted};
use super::{Checker, Evaluator, evaluate_all, evaluator, slips};
use crate::model::component_key::FailureKind;
use crate::model::draft::{self, Expression, Operator};
use crate::model::expression::{Term, constants};
use crate::model::{
    ComponentKey as Key, Diagnostic, Erlang, Hours, Law, Probability, ProofTested, Rate, TestCoverage, Weibull,
};

/// A rate, in either of the two ways that it may be written.
enum WrittenRate {
    Rate(Number),
    MeanTime(Number),
}

impl WrittenRate {
    fn value(&self, evaluation: &mut Evaluation) -> Rate {
        Rate(match self {
            Self::Rate(rate) => evaluation.get(rate),
            Self::MeanTime(time) => 1.0 / evaluation.get(time),
        })
    }
}

/// Zero is no repair as a rate, and instant repair as the time after a test. Both are held as None.
fn repair_rate(repair: &Option<WrittenRate>, evaluation: &mut Evaluation) -> Option<Rate> {
    repair.as_ref().map(|repair| repair.value(evaluation)).filter(|rate| rate.0 != 0.0 && !rate.0.is_infinite())
}

impl Checker<'_, '_> {
    pub(super) fn law(&mut self, written: &draft::Component) -> Evaluator<Law> {
        let repair = self.written_repair(written);
        let law = written.failure_kind().and_then(|kind| match kind {
            FailureKind::Chance => self.chance_law(written),
            FailureKind::Rate => self.constant_rate_law(written, repair),
            FailureKind::Weibull => self.weibull_law(written, repair),
            FailureKind::Initiator => self.initiator_law(written),
        });
        law.unwrap_or_else(|| evaluator(|_| Law::Unknown))
    }

    /// A probability that is written under `key`, or as its complement under `opposite`.
    pub(super) fn chance(
        &mut self,
        written: &draft::Component,
        key: Key,
        opposite: Key,
    ) -> Option<Evaluator<Probability>> {
        if let Some(value) = self.key(written, key) {
            return Some(evaluator(move |evaluation| probability(evaluation.get(&value))));
        }
        let complement = self.key(written, opposite)?;
        Some(evaluator(move |evaluation| !probability(evaluation.get(&complement))))
    }

    fn written_repair(&mut self, written: &draft::Component) -> Option<WrittenRate> {
        let mut rate = self.key(written, Key::RepairRate);
        let mut time = self.key(written, Key::Mttr);
        // After a test, repair may take no time, but it has to happen.
        if written.get(Key::TestInterval).is_some() {
            rate.iter_mut().for_each(|rate| rate.range = Range::Positive);
            time.iter_mut().for_each(|time| time.range = Range::NotNegative);
        }
        rate.map(WrittenRate::Rate).or(time.map(WrittenRate::MeanTime))
    }

    fn chance_law(&mut self, written: &draft::Component) -> Option<Evaluator<Law>> {
        if let Some(value) = self.key(written, Key::Probability) {
            return Some(evaluator(move |evaluation| law_of_probability(&value, evaluation)));
        }
        let working = self.number(written.number(Key::Reliability)?, "the probability of working", Wanted::FRACTION);
        Some(evaluator(move |evaluation| Law::Fixed(!probability(evaluation.get(&working)))))
    }

    fn initiator_law(&mut self, written: &draft::Component) -> Option<Evaluator<Law>> {
        let frequency = self.number(written.number(Key::Frequency)?, slips::INITIATOR_FREQUENCY, Wanted::RATE);
        Some(evaluator(move |evaluation| Law::Initiator(Rate(evaluation.get(&frequency)))))
    }

    fn constant_rate_law(&mut self, written: &draft::Component, repair: Option<WrittenRate>) -> Option<Evaluator<Law>> {
        let rate = self.key(written, Key::FailureRate).map(WrittenRate::Rate);
        let rate = rate.or_else(|| self.key(written, Key::Mttf).map(WrittenRate::MeanTime))?;
        self.warn_of_life_law(written);
        let (phases, interval) = (self.key(written, Key::Phases), self.key(written, Key::TestInterval));
        let is_renewed = repair.is_some() || interval.is_some();
        // An Erlang life, where there is more than one phase.
        let in_phases = move |rate: Rate, evaluation: &mut Evaluation| {
            let (count, span) =
                phases.as_ref().map(|phases| (evaluation.get(phases), phases.span)).filter(|it| it.0 > 1.0)?;
            if is_renewed {
                let error = Diagnostic::error(span, "a life in phases cannot be repaired or tested");
                evaluation.found.push(error.hint("for wear with repair, give a weibull and an mttr"));
            }
            Some(Law::Erlang(Erlang { rate, phases: count as u16 }))
        };
        let Some(interval) = interval else {
            return Some(evaluator(move |evaluation| {
                let rate = rate.value(evaluation);
                in_phases(rate, evaluation)
                    .unwrap_or_else(|| Law::Exponential { rate, repair: repair_rate(&repair, evaluation) })
            }));
        };
        let first_test = self.key(written, Key::FirstTest);
        let coverage = self.test_coverage(written.number(Key::TestCoverage), written.number(Key::OverhaulInterval));
        Some(evaluator(move |evaluation| {
            let (interval, rate) = (Hours(evaluation.get(&interval)), rate.value(evaluation));
            if let Some(refused) = in_phases(rate, evaluation) {
                return refused;
            }
            Law::Tested(ProofTested {
                rate,
                interval,
                first_test: evaluation.maybe(&first_test).map_or(interval, Hours),
                staggered: Vec::new(),
                repair: repair_rate(&repair, evaluation),
                coverage: coverage(evaluation, interval),
            })
        }))
    }

    fn weibull_law(&mut self, written: &draft::Component, repair: Option<WrittenRate>) -> Option<Evaluator<Law>> {
        let modes = self.each(written.weibull()?, Self::weibull);
        let first_scale = self.key(written, Key::Scale);
        let burn_in = self.key(written, Key::BurnIn);
        Some(evaluator(move |evaluation| {
            let mut modes = evaluate_all(&modes, evaluation);
            if let (Some(number), Some((first, others))) = (&first_scale, modes.split_first_mut()) {
                let scale = evaluation.get(number);
                others.iter_mut().for_each(|mode| mode.scale.0 *= scale / first.scale.0);
                first.scale.0 = scale;
                if others.iter().any(|mode| mode.scale.0.is_infinite() || mode.scale.0 < f64::MIN_POSITIVE) {
                    evaluation.fail(number.span, "this scale takes another mode's scale out of the range of numbers");
                }
            }
            Law::Weibull {
                modes,
                burn_in: Hours(evaluation.maybe(&burn_in).unwrap_or(0.0)),
                repair: repair_rate(&repair, evaluation),
            }
        }))
    }

    fn weibull(&mut self, written: &draft::Weibull) -> Evaluator<Weibull> {
        let shape = self.number(&written.shape, "shape", Wanted::NUMBER.within(Range::Positive));
        let scale = self.number(&written.scale, "scale", Wanted::POSITIVE_TIME);
        let location = self.optional(written.location.as_ref(), "location", Wanted::TIME);
        evaluator(move |evaluation| Weibull {
            shape: evaluation.get(&shape),
            scale: Hours(evaluation.get(&scale)),
            location: Hours(evaluation.maybe(&location).unwrap_or(0.0)),
        })
    }

    /// The closure takes the test interval, since an overhaul may not come more often than a test.
    pub(super) fn test_coverage(
        &mut self,
        share: Option<&Expression>,
        overhaul: Option<&Expression>,
    ) -> impl Fn(&mut Evaluation, Hours) -> Option<TestCoverage> + use<> {
        let share = self.optional(share, "test_coverage", Wanted::FRACTION);
        let overhaul = self.optional(overhaul, "overhaul_interval", Wanted::POSITIVE_TIME);
        move |evaluation, interval| {
            let (written, overhaul_interval) = (share.as_ref(), evaluation.maybe(&overhaul).map(Hours));
            let (share, span) = (evaluation.get(written?), written?.span);
            if overhaul_interval.is_none() && share < 1.0 {
                let error = Diagnostic::error(span, "a test_coverage below 100% needs an overhaul_interval");
                evaluation.found.push(
                    error.hint("that is when the failures that tests miss are found; if never, give the plant's life"),
                );
            } else if let Some(overhaul) =
                overhaul.as_ref().filter(|_| overhaul_interval.is_some_and(|time| time < interval))
            {
                evaluation.fail(overhaul.span, "overhaul_interval is shorter than test_interval");
            }
            Some(TestCoverage { share, overhaul_interval: overhaul_interval? })
        }
    }
}

/// The complement of 0.9999999 is 1e-7 to every digit, though the subtraction gives 9.9999999947e-8.
pub(super) fn probability(value: f64) -> Probability {
    let difference = 1.0 - value;
    let decimal = (difference * 1e15).round() / 1e15;
    Probability::with_complement(value, if 1.0 - decimal == value && value > 0.5 { decimal } else { difference })
}

fn law_of_probability(number: &Number, evaluation: &mut Evaluation) -> Law {
    let term = evaluation.bind(number);
    let value = evaluation.settle(&term, number);
    if value.is_nan() || matches!(term, Term::Constant(_)) {
        return Law::Fixed(probability(value));
    }
    built_in_law(&term).unwrap_or_else(|| Law::Expression(Arc::new(term)))
}

/// One of Open-PSA's laws of the mission time becomes our law of that kind, which more methods can use than a bare
/// function.
pub(super) fn built_in_law(term: &Term) -> Option<Law> {
    let Term::Apply(operator, arguments) = term else { return None };
    let [data @ .., Term::Time] = &arguments[..] else { return None };
    let repair = |rate: f64| (rate > 0.0).then_some(Rate(rate));
    let tested = |rate, repair, interval, first_test| {
        let (rate, interval, first_test) = (Rate(rate), Hours(interval), Hours(first_test));
        Law::Tested(ProofTested { rate, interval, first_test, staggered: Vec::new(), repair, coverage: None })
    };
    Some(match (operator, &constants(data)?[..]) {
        (Operator::Exponential, &[rate]) => Law::Exponential { rate: Rate(rate), repair: None },
        (Operator::Glm, &[0.0, rate, repair_rate]) => {
            Law::Exponential { rate: Rate(rate), repair: repair(repair_rate) }
        }
        (Operator::Weibull, &[scale, shape, location]) => {
            let modes = vec![Weibull { shape, scale: Hours(scale), location: Hours(location) }];
            Law::Weibull { modes, burn_in: Hours(0.0), repair: None }
        }
        (Operator::PeriodicTest, &[rate, interval, first]) => tested(rate, None, interval, first),
        (Operator::PeriodicTest, &[rate, repair_rate, interval, first]) if repair_rate > 0.0 => {
            tested(rate, repair(repair_rate), interval, first)
        }
        _ => return None,
    })
}
