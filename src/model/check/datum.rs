//! What a changed datum does to a component's keys. The result is then checked like any written component.

use super::Checker;
use super::components::ComponentDefinition;
use super::evaluation::{Evaluation, Range, Wanted};
use super::laws::built_in_law;
use super::numbers::Scope;
use crate::model::component_key::{FailureKind, Role};
use crate::model::draft::{Component, Expr, Expression, KeyValue, Operator, Weibull};
use crate::model::expression::{Term, constants};
use crate::model::{ComponentKey as Key, Copies, DatumChange, Findings, Law, Quantity, Span, Stagger, quoted};

impl Checker<'_, '_> {
    /// Applies the change to the component that it names, or to another that moves with it.
    pub(super) fn change_datum(&mut self, definition: &mut ComponentDefinition, change: &DatumChange) {
        let (component, key, value) = (&mut definition.keys, change.datum.key, change.value.expression());
        let name = &component.entry.name.clone();
        if *name == change.datum.component && change.datum.copies == Copies::Stay {
            definition.forced = None;
        }
        if key.numeric().is_none() {
            return self.findings.error(Span::OUTSIDE, format!("{} is not a number, so it cannot be set", key.name()));
        }
        let keeps_rest_of_law = key.declaration().role == Role::Law && key.failure_kind() != Some(FailureKind::Chance);
        if keeps_rest_of_law && self.spell_out_law(component).is_err() {
            let message =
                format!("{} has its probability as a formula, so its {} cannot be set", quoted(name), key.name());
            return self.findings.error_with(
                Span::OUTSIDE,
                message,
                format!("set a parameter of the formula, or the probability, as {name}=0.01"),
            );
        }
        if key == Key::TestInterval && change.stagger == Stagger::KeepsPlace {
            self.move_first_test(component, &value);
        }
        let mut own = Component::new(component.entry.clone(), None);
        (own.like, own.template) = (component.like.clone(), component.template);
        match (key, component.weibull()) {
            (Key::Scale, None) => {
                let message = format!("scale goes with weibull, which {} lacks", quoted(name));
                return self.findings.error(Span::OUTSIDE, message);
            }
            (Key::Scale, Some([only])) => {
                own.set(Key::Weibull, KeyValue::Weibull(vec![Weibull { scale: value, ..only.clone() }]));
            }
            _ => own.set_number(key, value),
        }
        *component = own.inheriting(component);
    }

    fn move_first_test(&self, component: &mut Component, new_interval: &Expression) {
        let (Some(first_test), Some(interval)) =
            (component.number(Key::FirstTest), component.number(Key::TestInterval))
        else {
            return;
        };
        let [first_test, interval, new_interval] = [first_test, interval, new_interval]
            .map(|time| nominal_value(time, Wanted::TIME, &self.scope, &self.nominal));
        let value = first_test / interval * new_interval;
        // Any other value comes from a number that is reported in its own place.
        if value.is_finite() && value >= 0.0 {
            component.set_number(Key::FirstTest, Expression::quantity(Quantity { value, time_power: 1 }));
        }
    }

    /// Replaces a probability that is one of Open-PSA's built-in laws by the keys of that law, so that one of them can
    /// change while the others stay. Fails for any other law, whose repair or tests would be lost.
    fn spell_out_law(&mut self, component: &mut Component) -> Result<(), NotBuiltIn> {
        let Some(probability) = component.number(Key::Probability).cloned() else { return Ok(()) };
        let mut scope = self.scope.same_names();
        let compiled = scope.compile(&probability, &mut Findings::new(&[]));
        let term = compiled.and_then(|typed| typed.term.bind(&self.nominal, &mut None).ok()).unwrap_or(Term::Invalid);
        let (Some(law), Term::Apply(operator, arguments)) = (built_in_law(&term), &term) else {
            let is_plain = match term {
                Term::Constant(_) => !self.parameters.mention_law(&probability.tree),
                // Its own error is reported, unless the change replaces it.
                Term::Invalid => true,
                Term::Slot(_) | Term::Time | Term::Place(_) | Term::Apply(..) | Term::Draw(..) => false,
            };
            return if is_plain { Ok(()) } else { Err(NotBuiltIn) };
        };
        // The law keeps the mission time that it would have had.
        let mission_time = &mut self.scope.dependencies.mission_time;
        *mission_time = mission_time.or(scope.dependencies.mission_time);

        let nominal = constants(&arguments[..arguments.len() - 1]).ok_or(NotBuiltIn)?;
        let argument = |position: usize, time_power: i32| {
            let parts = vec![probability.tree.clone(), Expr::Number(position as f64), Expr::Number(nominal[position])];
            Expression { tree: Expr::Apply(Operator::Argument, parts).in_hours(time_power), ..probability.clone() }
        };
        // The key that each argument becomes. The first of a GLM is 0 here, and has none.
        let keys: &[Option<Key>] = match law {
            Law::Exponential { .. } if *operator == Operator::Glm => {
                &[None, Some(Key::FailureRate), Some(Key::RepairRate)]
            }
            Law::Exponential { .. } => &[Some(Key::FailureRate)],
            Law::Tested(_) if nominal.len() == 3 => {
                &[Some(Key::FailureRate), Some(Key::TestInterval), Some(Key::FirstTest)]
            }
            Law::Tested(_) => {
                &[Some(Key::FailureRate), Some(Key::RepairRate), Some(Key::TestInterval), Some(Key::FirstTest)]
            }
            Law::Weibull { .. } => {
                let mode = Weibull { scale: argument(0, 1), shape: argument(1, 0), location: Some(argument(2, 1)) };
                component.set(Key::Weibull, KeyValue::Weibull(vec![mode]));
                &[]
            }
            Law::Unknown | Law::Initiator(_) | Law::Fixed(_) | Law::Erlang(_) | Law::Expression(_) => {
                return Err(NotBuiltIn);
            }
        };
        for (position, key) in keys.iter().enumerate() {
            if let Some((key, numeric)) = key.and_then(|key| Some((key, key.numeric()?))) {
                component.set_number(key, argument(position, numeric.wanted.time_power));
            }
        }
        Ok(())
    }
}

/// The value of an expression in the unit that is wanted, whatever its range. NaN if it has none.
pub(super) fn nominal_value(expression: &Expression, wanted: Wanted, scope: &Scope, slots: &[Term]) -> f64 {
    let number = scope.same_names().number(expression, "a value", wanted.within(Range::Any), &mut Findings::new(&[]));
    Evaluation::of(slots).get(&number)
}

/// The probability is a formula that no keys can express.
struct NotBuiltIn;
