//! Field data with the laws that are fitted to them, and planned replacements.

use super::evaluation::{Evaluation, Range, Wanted};
use super::{Checker, Evaluator, evaluator};
use crate::model::expression::Term;
use crate::model::{Item, LifeData, Money, Replacement, SharedList, draft, plain_number, quoted};
use crate::solver::life_fit::{Observation, RateFit, WeibullFit};

impl Checker<'_, '_> {
    pub(super) fn life_data(&mut self, written: &draft::LifeData) -> Evaluator<LifeData> {
        let entry = written.entry.clone();
        let lives = self.each(&written.lives, |checker, life| {
            let wanted = if life.has_failed { Wanted::POSITIVE_TIME } else { Wanted::TIME };
            let quantity = checker.optional(life.quantity.as_ref(), "quantity", Wanted::COUNT);
            (checker.number(&life.age, "an age", wanted), life.has_failed, quantity)
        });
        evaluator(move |evaluation| {
            let observations: Vec<Observation> = evaluation.rows(|evaluation| {
                let each = lives.iter().map(|(age, has_failed, quantity)| Observation {
                    age: evaluation.get(age),
                    has_failed: *has_failed,
                    count: evaluation.maybe(quantity).unwrap_or(1.0),
                });
                each.collect()
            });
            let exponential = RateFit::new(&observations);
            if !lives.is_empty() && !exponential.exposure.is_nan() && !exponential.exposure.is_normal() {
                let fault =
                    if exponential.exposure < 1.0 { "no running time" } else { "a running time too long to add up" };
                evaluation.fail(entry.span, format!("{} has {fault}", quoted(&entry.name)));
            }
            LifeData { entry: entry.clone(), weibull: WeibullFit::new(&observations), exponential, observations }
        })
    }

    pub(super) fn replacement(&mut self, written: &draft::Replacement) -> Evaluator<Replacement> {
        let entry = written.entry.clone();
        // Only its law is asked about, so a template will do.
        let template =
            written.of.as_ref().and_then(|of| self.names.get(&of.name).copied()).filter(|&of| self.is_template(of));
        let pick = |item| if let Item::Component(position) = item { Some(position) } else { None };
        self.scope.dependencies.is_private |= template.is_some();
        // Where it is missing an error has been reported, so the stand-in never leaves the checker.
        let of =
            template.and_then(pick).or_else(|| self.item_of_kind(written.of.as_ref()?, "component", pick)).unwrap_or(0);
        let planned = self.number(&written.planned_cost, "planned_cost", Wanted::NUMBER.within(Range::Positive));
        let failure = self.number(&written.failure_cost, "failure_cost", Wanted::AMOUNT);
        evaluator(move |evaluation| Replacement {
            entry: entry.clone(),
            of,
            planned_cost: Money(evaluation.get(&planned)),
            failure_cost: Money(evaluation.get(&failure)),
        })
    }
}

impl Evaluation<'_> {
    /// Fills in the rate, the shape and the scale of each fit. A sample draws them once, for all that take the fit.
    pub fn add_life_data(&mut self, all: &SharedList<LifeData>) {
        for LifeData { entry, weibull, exponential, .. } in all {
            // An age that is wrong has had its error.
            if !exponential.exposure.is_normal() {
                self.slots.to_mut().extend([Term::Invalid, Term::Invalid, Term::Invalid]);
                continue;
            }
            let name = quoted(&entry.name);
            let rate = match &mut self.rng {
                _ if exponential.failures == 0.0 => {
                    let limit =
                        format!("{:.3e}", exponential.interval().high).parse().map(plain_number).unwrap_or_default();
                    Err(format!("{name} has no failures, so it gives no rate, only an upper limit of {limit}/h"))
                }
                Some(rng) => Ok(exponential.draw(*rng)),
                None => Ok(exponential.rate()),
            };
            let law = weibull.map(|fit| self.rng.as_mut().map_or([fit.shape, fit.scale], |rng| fit.draw(*rng)));
            let law = law.map_err(|why| format!("{name} gives no Weibull law: {why}"));
            for value in [rate, law.clone().map(|[shape, _]| shape), law.map(|[_, scale]| scale)] {
                let slot = self.slots.len();
                self.slots.to_mut().push(value.as_ref().map_or(Term::Invalid, |&value| Term::Constant(value)));
                self.lacks.extend(value.err().map(|why| (slot, why)));
            }
        }
    }
}
