//! Components and their common-cause groups.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::values::{Number, Range, Values, Wanted};
use super::{Checker, Make, make, make_all};
use crate::model::draft::{self, Chance, Expr, Expression, FactorModel, Failure, Operator, Restoration};
use crate::model::expression::{Term, constants};
use crate::model::{
    CommonCause, CommonCauseFactors, Component, CostRate, Diagnostic, Hours, Item, Law, Money, Probability,
    ProofTested, Rate, Standby, TestCoverage, Weibull, plain_number, quoted,
};

/// Every subset of such a group is an event of its own.
const MAX_GROUP_WITH_SUBSETS: usize = 16;

impl Checker<'_, '_> {
    pub(super) fn components(&mut self) -> Vec<Make<Component>> {
        let mut components = self.each(&self.view.components, |checker, component| checker.component(component));
        for entry in std::mem::take(&mut self.implied) {
            components.push(self.component(&draft::Component { entry, ..Default::default() }));
        }
        components
    }

    fn component(&mut self, written: &draft::Component) -> Make<Component> {
        self.refuse_misplaced_keys(written);
        let (entry, forced) = (written.entry.clone(), self.view.forced.get(&written.entry.name).copied());
        let law = self.law(written);
        let spurious = written.spurious.as_ref().map(|chance| self.chance(chance, "spurious", "security"));
        let cost = written.cost.as_ref().map(|cost| self.cost_rate(cost, "cost"));
        let price = self.optional(written.price.as_ref(), "price", Wanted::AMOUNT);
        let repair_cost = self.optional(written.repair_cost.as_ref(), "repair_cost", Wanted::AMOUNT);
        if let (Some(price), Some(draft::Cost { life: None, .. })) = (&price, &self.draft.cost) {
            self.findings.error_with(
                price.span,
                "a price needs a life to be spread over",
                "add life: 20 years under cost",
            );
        }
        let standby = written.standby.as_ref().map(|standby| {
            let until = self.logic(&standby.until);
            if matches!(until, crate::model::Logic::Item(item) if self.names.get(&entry.name) == Some(&item)) {
                let message = format!("{} stands by until it has failed itself", quoted(&entry.name));
                self.findings.error_with(standby.span, message, "name the component that it takes over from");
            }
            (until, self.optional(standby.dormancy.as_ref(), "dormancy", Wanted::FRACTION))
        });
        make(move |values| Component {
            entry: entry.clone(),
            law: law(values),
            forced,
            spurious: spurious.as_ref().map(|spurious| spurious(values)),
            cost: CostRate(values.maybe(&cost).unwrap_or(0.0)),
            price: Money(values.maybe(&price).unwrap_or(0.0)),
            repair_cost: Money(values.maybe(&repair_cost).unwrap_or(0.0)),
            standby: (standby.as_ref()).map(|(until, dormancy)| Standby {
                until: until.clone(),
                dormancy: values.maybe(dormancy).unwrap_or(0.0),
            }),
        })
    }

    /// A key that the component's way of failing has no use for would be ignored, so it is refused.
    fn refuse_misplaced_keys(&mut self, written: &draft::Component) {
        if matches!(&written.failure, Some(Failure::Chance(Chance::Of(Expression { tree: Expr::Invalid, .. })))) {
            return;
        }
        // An entry with no data may be there only for others to be like it.
        if written.failure.is_none() && self.view.models.contains(&written.entry.name) {
            return;
        }
        let has_rate = matches!(written.failure, Some(Failure::Rate(_) | Failure::MeanTime(_)));
        let wears = matches!(written.failure, Some(Failure::Weibull(_)));
        let span = |value: &Option<Expression>| value.as_ref().map(|value| value.span);
        let (repair_key, repair) = match &written.repair {
            Some(Restoration::Rate(rate)) => ("repair_rate", Some(rate.span)),
            Some(Restoration::MeanTime(time)) => ("mttr", Some(time.span)),
            None => ("", None),
        };
        let (over_time, tested) = ("failure_rate, mttf or weibull", written.test_interval.is_some());
        let rules = [
            (repair_key, repair, has_rate || wears, over_time),
            ("standby", written.standby.as_ref().map(|standby| standby.span), has_rate || wears, over_time),
            ("burn_in", span(&written.burn_in), wears, "weibull"),
            ("test_interval", span(&written.test_interval), has_rate, "failure_rate or mttf"),
            ("first_test", span(&written.first_test), tested, "test_interval"),
            ("test_coverage", span(&written.test_coverage), tested, "test_interval"),
            ("overhaul_interval", span(&written.overhaul_interval), written.test_coverage.is_some(), "test_coverage"),
        ];
        for (key, span, applies, needed) in rules {
            if let Some(span) = span.filter(|_| !applies) {
                self.findings
                    .error(span, format!("{key} goes with {needed}, which {} lacks", quoted(&written.entry.name)));
            }
        }
        if let (Some(span), Some(Failure::Chance(_))) = (span(&written.repair_cost), &written.failure) {
            let message =
                format!("repair_cost has no effect, since {} has no rate of failures", quoted(&written.entry.name));
            self.findings.warn_with(span, message, "give it failure_rate and mttr");
        }
    }

    fn chance(&mut self, chance: &Chance, key: &'static str, opposite: &'static str) -> Make<Probability> {
        match chance {
            Chance::Of(value) => {
                let value = self.number(value, key, Wanted::FRACTION);
                make(move |values| probability(values.get(&value)))
            }
            Chance::Against(value) => {
                let value = self.number(value, opposite, Wanted::FRACTION);
                make(move |values| !probability(values.get(&value)))
            }
        }
    }

    fn law(&mut self, written: &draft::Component) -> Make<Law> {
        let tested = written.test_interval.is_some();
        let repair = written.repair.as_ref().map(|repair| match repair {
            Restoration::Rate(rate) => {
                (self.number(rate, "repair_rate", if tested { Wanted::POSITIVE_RATE } else { Wanted::RATE }), false)
            }
            Restoration::MeanTime(time) => {
                (self.number(time, "mttr", if tested { Wanted::TIME } else { Wanted::POSITIVE_TIME }), true)
            }
        });
        // Zero is no repair as a rate, and instant repair as the time after a test. Both are held as None.
        let repair = move |values: &mut Values| {
            let rate = repair
                .as_ref()
                .map(|(number, is_time)| if *is_time { 1.0 / values.get(number) } else { values.get(number) });
            rate.filter(|rate| *rate != 0.0 && !rate.is_infinite()).map(Rate)
        };
        let (number, is_time) = match &written.failure {
            None => return make(|_| Law::Unknown),
            Some(Failure::Chance(Chance::Of(value))) => {
                let value = self.number(value, "probability", Wanted::FRACTION);
                return make(move |values| law_of_probability(&value, values));
            }
            Some(Failure::Chance(against)) => {
                let chance = self.chance(against, "probability", "the probability of working");
                return make(move |values| Law::Fixed(chance(values)));
            }
            Some(Failure::Weibull(modes)) => {
                let modes = self.each(modes, Self::weibull);
                let burn_in = self.optional(written.burn_in.as_ref(), "burn_in", Wanted::TIME);
                return make(move |values| Law::Weibull {
                    modes: make_all(&modes, values),
                    burn_in: Hours(values.maybe(&burn_in).unwrap_or(0.0)),
                    repair: repair(values),
                });
            }
            Some(Failure::Rate(rate)) => (self.number(rate, "failure_rate", Wanted::RATE), false),
            Some(Failure::MeanTime(time)) => (self.number(time, "mttf", Wanted::POSITIVE_TIME), true),
        };
        let rate =
            move |values: &mut Values| Rate(if is_time { 1.0 / values.get(&number) } else { values.get(&number) });
        let Some(interval) = self.optional(written.test_interval.as_ref(), "test_interval", Wanted::POSITIVE_TIME)
        else {
            return make(move |values| Law::Exponential { rate: rate(values), repair: repair(values) });
        };
        let first_test = self.optional(written.first_test.as_ref(), "first_test", Wanted::TIME);
        let coverage = self.test_coverage(written.test_coverage.as_ref(), written.overhaul_interval.as_ref());
        make(move |values| {
            let interval = Hours(values.get(&interval));
            Law::Tested(ProofTested {
                rate: rate(values),
                interval,
                first_test: values.maybe(&first_test).map_or(interval, Hours),
                repair: repair(values),
                coverage: coverage(values, interval),
            })
        })
    }

    fn weibull(&mut self, written: &draft::Weibull) -> Make<Weibull> {
        let shape = self.number(&written.shape, "shape", Wanted::NUMBER.within(Range::Positive));
        let scale = self.number(&written.scale, "scale", Wanted::POSITIVE_TIME);
        let location = self.optional(written.location.as_ref(), "location", Wanted::TIME);
        make(move |values| Weibull {
            shape: values.get(&shape),
            scale: Hours(values.get(&scale)),
            location: Hours(values.maybe(&location).unwrap_or(0.0)),
        })
    }

    /// The result takes the test interval.
    pub(super) fn test_coverage(
        &mut self,
        share: Option<&Expression>,
        overhaul: Option<&Expression>,
    ) -> impl Fn(&mut Values, Hours) -> Option<TestCoverage> + use<> {
        let share = self.optional(share, "test_coverage", Wanted::FRACTION);
        let overhaul = self.optional(overhaul, "overhaul_interval", Wanted::POSITIVE_TIME);
        move |values, interval| {
            let (written, overhaul_interval) = (share.as_ref(), values.maybe(&overhaul).map(Hours));
            let (share, span) = (values.get(written?), written?.span);
            if overhaul_interval.is_none() && share < 1.0 {
                let error = Diagnostic::error(span, "a test_coverage below 100% needs an overhaul_interval");
                values.found.push(
                    error.hint("that is when the failures that tests miss are found; if never, give the plant's life"),
                );
            } else if let Some(overhaul) =
                overhaul.as_ref().filter(|_| overhaul_interval.is_some_and(|time| time < interval))
            {
                values.fail(overhaul.span, "overhaul_interval is shorter than test_interval");
            }
            Some(TestCoverage { share, overhaul_interval: overhaul_interval? })
        }
    }

    pub(super) fn common_causes(&mut self) -> Vec<Make<CommonCause>> {
        let mut grouped = FxHashMap::default();
        let groups = self.view.common_causes.iter().map(|group| {
            let mut members = Vec::new();
            for member in &group.members {
                let pick = |item| if let Item::Component(position) = item { Some(position) } else { None };
                let Some(position) = self.item_of_kind(member, "component", pick) else { continue };
                match grouped.insert(position, member.span) {
                    None => members.push(position),
                    Some(other) => {
                        let message = format!("{} is already a member of a common-cause group", quoted(&member.name));
                        self.findings.repeated(message, other, member.span);
                    }
                }
            }
            self.common_cause(group, members)
        });
        groups.collect()
    }

    fn common_cause(&mut self, written: &draft::CommonCause, members: Vec<usize>) -> Make<CommonCause> {
        let (entry, model, size) = (written.entry.clone(), written.model, written.members.len());
        let (key, needed, tolerance) = match model {
            FactorModel::Beta => ("beta", 1, None),
            FactorModel::MultipleGreekLetter => ("mgl", size.saturating_sub(1), None),
            // Published alpha factors are rounded, and the formula does not lean on their sum.
            FactorModel::Alpha => ("alpha", size, Some(0.01)),
            FactorModel::Phi => ("phi", size, Some(1e-4)),
        };
        let factors: Vec<_> = written.factors.iter().map(|factor| self.number(factor, key, Wanted::FRACTION)).collect();
        let readable = factors.iter().all(|factor| factor.term != Term::Invalid);
        if readable && size < 2 {
            self.findings.error(entry.span, "a common-cause group needs at least two members");
        } else if readable && factors.len() != needed {
            let message = format!("{key} needs {needed} factors for {size} members, but has {}", factors.len());
            self.findings.error(factors.first().map_or(entry.span, |factor| factor.span), message);
        } else if model != FactorModel::Beta && size > MAX_GROUP_WITH_SUBSETS {
            let message =
                format!("{key} takes at most {MAX_GROUP_WITH_SUBSETS} members, since each subset is an event");
            self.findings.error_with(entry.span, message, "a beta factor takes any number");
        }
        let splits_probability = written.splits_probability;
        make(move |values| {
            let shares = values.all(&factors);
            let sum: f64 = shares.iter().sum();
            if shares.len() == needed && !values.is_sample() && tolerance.is_some_and(|most| (sum - 1.0).abs() > most) {
                values.fail(entry.span, format!("the {key} factors must sum to 1, but come to {}", rounded(sum)));
            }
            let factors = match model {
                FactorModel::Beta => CommonCauseFactors::Beta(sum),
                FactorModel::MultipleGreekLetter => CommonCauseFactors::MultipleGreekLetter(shares),
                FactorModel::Alpha => CommonCauseFactors::Alpha(shares),
                FactorModel::Phi => CommonCauseFactors::Phi(shares),
            };
            CommonCause { entry: entry.clone(), members: members.clone(), factors, splits_probability }
        })
    }
}

/// A sum as a person would give it.
pub(super) fn rounded(sum: f64) -> String {
    plain_number((sum * 1e10).round() / 1e10)
}

/// The complement of 0.9999999 is 1e-7 to every digit, though the subtraction gives 9.9999999947e-8.
fn probability(value: f64) -> Probability {
    let difference = 1.0 - value;
    let decimal = (difference * 1e15).round() / 1e15;
    Probability::with_complement(value, if 1.0 - decimal == value && value > 0.5 { decimal } else { difference })
}

/// A built-in law of the mission time becomes the law of that name, which more methods can use than a bare function.
fn law_of_probability(number: &Number, values: &mut Values) -> Law {
    let term = values.bind(number);
    let value = values.settle(&term, number);
    if value.is_nan() || matches!(term, Term::Constant(_)) {
        return Law::Fixed(probability(value));
    }
    if let Term::Apply(operator, arguments) = &term
        && let [data @ .., Term::Time] = &arguments[..]
        && let Some(data) = constants(data)
    {
        let repair = |rate: f64| (rate > 0.0).then_some(Rate(rate));
        let tested = |rate, repair, interval, first_test| {
            let (rate, interval, first_test) = (Rate(rate), Hours(interval), Hours(first_test));
            Law::Tested(ProofTested { rate, interval, first_test, repair, coverage: None })
        };
        match (operator, &data[..]) {
            (Operator::Exponential, &[rate]) => return Law::Exponential { rate: Rate(rate), repair: None },
            (Operator::Glm, &[0.0, rate, mending]) => {
                return Law::Exponential { rate: Rate(rate), repair: repair(mending) };
            }
            (Operator::Weibull, &[scale, shape, location]) => {
                let modes = vec![Weibull { shape, scale: Hours(scale), location: Hours(location) }];
                return Law::Weibull { modes, burn_in: Hours(0.0), repair: None };
            }
            (Operator::PeriodicTest, &[rate, interval, first]) => return tested(rate, None, interval, first),
            (Operator::PeriodicTest, &[rate, mending, interval, first]) if mending > 0.0 => {
                return tested(rate, repair(mending), interval, first);
            }
            _ => {}
        }
    }
    Law::Expression(Arc::new(term))
}

/// The factors describe like units, so members must have one law. In a sample they share the first one's draw.
pub(super) fn share_laws(groups: &[CommonCause], components: &mut [Component], values: &mut Values) {
    for group in groups {
        let Some((&first, others)) = group.members.split_first() else { continue };
        for &other in others {
            if !values.is_sample() && differ(&components[first].law, &components[other].law) {
                let [one, other] = [first, other].map(|member| quoted(&components[member].entry.name));
                let message = format!(
                    "the members of {} must have the same data, but {one} and {other} differ",
                    quoted(&group.entry.name)
                );
                let hint = "define one as like the other, and vary them together through a parameter";
                values.found.push(Diagnostic::error(group.entry.span, message).hint(hint));
                break;
            }
            components[other].law = components[first].law.clone();
        }
    }
}

/// Rounding apart, so that an mttf may match a failure rate.
fn differ(one: &Law, other: &Law) -> bool {
    let figures = |law: &Law| -> Vec<f64> {
        let repair = |repair: &Option<Rate>| repair.map_or(0.0, |rate| rate.0);
        match law {
            Law::Unknown => vec![],
            Law::Fixed(probability) => vec![probability.value(), probability.complement()],
            Law::Exponential { rate, repair: mending } => vec![rate.0, repair(mending)],
            Law::Tested(ProofTested { rate, interval, first_test, repair: mending, coverage }) => {
                let (share, overhaul) =
                    coverage.map_or((1.0, 0.0), |partial| (partial.share, partial.overhaul_interval.0));
                vec![rate.0, interval.0, first_test.0, repair(mending), share, overhaul]
            }
            Law::Weibull { modes, burn_in, repair: mending } => {
                let modes = modes.iter().flat_map(|mode| [mode.shape, mode.scale.0, mode.location.0]);
                modes.chain([burn_in.0, repair(mending)]).collect()
            }
            Law::Expression(function) => [1.0, 1e2, 1e4, 1e6].map(|time| function.at(Hours(time))).into(),
        }
    };
    let (ours, theirs) = (figures(one), figures(other));
    let same_kind = std::mem::discriminant(one) == std::mem::discriminant(other) && ours.len() == theirs.len();
    let readable = ours.iter().chain(&theirs).all(|figure| !figure.is_nan());
    readable && !(same_kind && ours.iter().zip(&theirs).all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs()))
}
