//! Crews, costs and losses.

use super::evaluation::{Number, Wanted};
use super::numbers::{Dimension, TypedTerm, fit};
use super::{Checker, Evaluator, evaluate_all, evaluator};
use crate::model::draft::{self, Expression, Operator};
use crate::model::expression::Term;
use crate::model::{Cost, CostRate, Diagnostic, Hours, Loss, Repair, TimeUnit, quoted};

impl Checker<'_, '_> {
    pub(super) fn reported_per(&self) -> TimeUnit {
        self.draft.cost.as_ref().and_then(|cost| cost.per).unwrap_or(TimeUnit::DAY)
    }

    /// A bare amount is per `time_unit` like any rate, which is easily taken for the unit that costs are reported in.
    pub(super) fn cost_rate(&mut self, written: &Expression, key: &'static str) -> Number {
        let number = self.scope.number(written, key, Wanted::COST_RATE, self.findings);
        let (unit, per) = (self.scope.time_unit, self.reported_per());
        if number.bare && unit != per && number.term != Term::Constant(0.0) {
            let message = format!("{key} {} has no unit, so it is taken per {}", quoted(&written.text), unit.name);
            self.findings.warn_with(written.span, message, format!("write /{} or /{} after it", unit.name, per.name));
        }
        number
    }

    pub(super) fn repair(&mut self, written: &draft::Repair) -> Evaluator<Repair> {
        let crews = self.number(&written.crews, "crews", Wanted::POSITIVE_COUNT);
        let cost = written.cost.as_ref().map(|cost| self.cost_rate(cost, "cost"));
        evaluator(move |evaluation| Repair {
            crews: evaluation.get(&crews) as usize,
            cost: CostRate(evaluation.maybe(&cost).unwrap_or(0.0)),
        })
    }

    pub(super) fn cost(&mut self, written: &draft::Cost) -> Evaluator<Cost> {
        let (currency, per) = (written.currency.clone().unwrap_or_default(), self.reported_per());
        let life = self.optional(written.life.as_ref(), "life", Wanted::POSITIVE_TIME);
        let discount_rate = written.discount_rate.as_ref().map(|rate| self.discount_rate(rate));
        let losses = self.each(&written.losses, |checker, written| {
            let (entry, when, loss) =
                (written.entry.clone(), checker.logic(&written.when), checker.cost_rate(&written.loss, "loss"));
            evaluator(move |evaluation| Loss {
                entry: entry.clone(),
                when: when.clone(),
                loss: CostRate(evaluation.get(&loss)),
            })
        });
        evaluator(move |evaluation| {
            let hours = evaluation.maybe(&life).map(Hours);
            if let (Some(life), Some(hours)) = (&life, hours)
                && life.bare
                && life.doubt.is_none()
                && hours < Hours::YEAR
            {
                let warning =
                    Diagnostic::warning(life.span, format!("life has no unit, so it is taken as {} h", hours.0));
                evaluation.found.push(warning.hint("give it its unit, as in 20 years or 5000 h"));
            }
            let discount_rate = evaluation.maybe(&discount_rate).unwrap_or(0.0);
            Cost {
                currency: currency.clone(),
                per,
                life: hours,
                discount_rate,
                losses: evaluate_all(&losses, evaluation),
            }
        })
    }

    /// `8%` and `8% per year` are the same.
    fn discount_rate(&mut self, written: &Expression) -> Number {
        let typed = match self.scope.compile(written, self.findings) {
            Some(TypedTerm { term: rate, dimension: Dimension::Time(-1) }) => Some(TypedTerm::new(
                Term::apply(Operator::Multiply, vec![rate, Term::Constant(Hours::YEAR.0)]),
                Dimension::Bare,
            )),
            other => other,
        };
        fit(typed, written, "discount_rate", Wanted::FRACTION, self.findings)
    }
}
