//! A checked model with changes, or with its deviates drawn.

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;

use super::common_causes::share_laws;
use super::datum::nominal_value;
use super::definitions::Definitions;
use super::design::{Overrides, check_design};
use super::evaluation::Evaluation;
use super::lineage::datum_changes;
use super::parameters::HeldParameter;
use super::usage;
use super::{Checker, order};
use crate::model::draft::Draft;
use crate::model::{
    Change, Component, ComponentKey, DatumChange, Diagnostic, Findings, Item, Model, NewValue, Quantity, Settings,
    Span, first_error, quoted,
};

/// A change that gives one of the model's inputs another number, and so leaves its names, logic and tops as they are.
enum NewNumber {
    Parameter(HeldParameter),
    Datum,
}

impl Model {
    /// This design with further changes, under the same checks as the text. It shares all that did not change.
    ///
    /// Changes from [`Input::at`](crate::model::Input::at) are the cheapest, unless they move a count that the logic is
    /// built from. Then, as with any other change, the design's names are resolved again.
    pub fn with(&self, changes: &[Change]) -> Result<Self, Diagnostic> {
        match changes.iter().map(|change| self.as_new_number(change)).collect::<Option<Vec<_>>>() {
            Some(numbers) => self.with_numbers(changes, &numbers).and_then(Self::still_in_order),
            None => self.checked_again(changes),
        }
    }

    /// The same design with each deviate drawn once. A draw beyond a closed range, such as a probability above 1, is
    /// moved to its end.
    pub fn sample(&self, rng: &mut impl Rng) -> Result<Self, Diagnostic> {
        self.evaluated_again(self.origin.overrides.clone(), Evaluation { rng: Some(rng), ..Evaluation::default() })
    }

    /// The text's own definitions, before any change.
    pub fn draft(&self) -> &Draft {
        &self.origin.design.text.draft
    }

    /// Where the value of a parameter stands in the text, for this design.
    pub fn place_of_value(&self, parameter: &str) -> Option<Span> {
        let design = &self.origin.design;
        let written = Definitions::written(&design.text.draft, &design.changes, &mut Findings::new(&[]));
        Some(written.parameters[written.parameter(parameter)?].value.span)
    }

    /// The basic events that are used and never defined.
    pub fn undefined_components(&self) -> impl Iterator<Item = &Component> {
        self.components.iter().skip(self.origin.design.defined_components)
    }

    /// Whether any number is written as a distribution.
    pub fn is_uncertain(&self) -> bool {
        self.origin.design.has_deviates
    }

    pub(in crate::model) fn parameter_position(&self, name: &str) -> Option<usize> {
        self.origin.design.scope.parameters.get(name)
    }

    /// None unless the key applies to the component, and the component is defined and not forced.
    pub(in crate::model) fn datum_value(&self, position: usize, key: ComponentKey) -> Option<Quantity> {
        let (component, numeric) = (&self.components[position], key.numeric()?);
        if component.forced.is_some() || position >= self.origin.design.defined_components {
            return None;
        }
        // Some written values leave no trace in the law, such as an mttr of 0.
        let as_written = || {
            let expression = self.origin.component(position).written.keys.number(key)?;
            Some(nominal_value(expression, numeric.wanted, &self.origin.design.scope, &self.origin.slots))
        };
        let value = (numeric.value)(component).or_else(as_written).filter(|value| value.is_finite())?;
        Some(Quantity { value, time_power: numeric.wanted.time_power })
    }

    /// Whether the text, or a setting, says when the component is first tested.
    pub(in crate::model) fn has_first_test(&self, position: usize) -> bool {
        self.origin.component(position).written.keys.get(ComponentKey::FirstTest).is_some()
    }

    fn as_new_number(&self, change: &Change) -> Option<NewNumber> {
        match change {
            Change::Parameter { name, value: NewValue::Number(number) } => {
                let position = self.parameter_position(name)?;
                let same_unit = self.parameters[position].value.time_power == number.time_power;
                same_unit.then_some(NewNumber::Parameter(HeldParameter { position, value: number.value }))
            }
            Change::Datum(DatumChange { datum, value: NewValue::Number(_), .. }) => {
                self.datum_value(self.position(datum)?, datum.key).map(|_| NewNumber::Datum)
            }
            Change::Parameter { value: NewValue::Written(_), .. }
            | Change::Datum(DatumChange { value: NewValue::Written(_), .. })
            | Change::Alternative(_)
            | Change::MissionTime(_)
            | Change::Force { .. }
            | Change::HouseEvent { .. } => None,
        }
    }

    /// A new number may give a component a repair, which an order of failures does not allow.
    fn still_in_order(self) -> Result<Self, Diagnostic> {
        let mut findings = Findings::new(&[]);
        order::refuse_misfits(&self, &mut findings);
        first_error(findings.list).map_or(Ok(self), Err)
    }

    fn checked_again(&self, changes: &[Change]) -> Result<Self, Diagnostic> {
        let design = &self.origin.design;
        let all = [&design.changes, &self.origin.overrides.changes, changes].concat();
        let mut findings = Findings::new(&design.text.sources);
        let is_alternative = all.iter().any(|change| matches!(change, Change::Alternative(_)));
        let baseline = is_alternative.then_some(&self.origin.baseline);
        let model = check_design(&design.text, all, &Settings::default(), Some(design), baseline, &mut findings);
        first_error(findings.list).map_or(Ok(model), Err)
    }

    fn with_numbers(&self, changes: &[Change], numbers: &[NewNumber]) -> Result<Self, Diagnostic> {
        let mut overrides = self.origin.overrides.clone();
        overrides.changes.extend_from_slice(changes);
        for number in numbers {
            match *number {
                NewNumber::Parameter(held) => {
                    overrides.parameters.retain(|other| other.position != held.position);
                    overrides.parameters.push(held);
                }
                NewNumber::Datum => {}
            }
        }
        let data: Vec<_> = datum_changes(changes).collect();
        let parameters_moved = data.len() < numbers.len();
        if parameters_moved && self.origin.design.has_other_counts(&overrides.parameters) {
            return self.checked_again(changes);
        }
        let moved = self.compile_data(&data, parameters_moved, &mut overrides)?;
        if !parameters_moved {
            return self.with_components(&moved, overrides);
        }
        let model = self.evaluated_again(overrides, Evaluation::default())?;
        usage::missing_mission_time(&model).map_or(Ok(model), Err)
    }

    /// Compiles the components that these changes move into `overrides`, and returns their positions.
    fn compile_data(
        &self,
        data: &[&DatumChange],
        parameters_moved: bool,
        overrides: &mut Overrides,
    ) -> Result<BTreeSet<usize>, Diagnostic> {
        if data.is_empty() {
            return Ok(BTreeSet::new());
        }
        let design = &self.origin.design;
        let nominal =
            if parameters_moved { design.nominal_slots(&overrides.parameters) } else { self.origin.slots.clone() };
        let (definitions, mut findings) = (Definitions::default(), Findings::new(&design.text.sources));
        let mut checker = Checker::resuming(design, &definitions, nominal, &mut findings);
        let mut edited = BTreeMap::new();
        for (done, change) in data.iter().enumerate() {
            let earlier = self.datum_changes().chain(data[..done].iter().copied());
            for position in design.lineage().moved(&change.datum, change.reach, earlier) {
                let definition =
                    edited.entry(position).or_insert_with(|| self.origin.component(position).written.clone());
                checker.change_datum(definition, change);
            }
        }
        for (&position, definition) in &edited {
            overrides.components.insert(position, checker.compile(definition, None, Checker::component));
        }
        first_error(findings.list).map_or(Ok(edited.into_keys().collect()), Err)
    }

    /// Evaluates only the components that have moved, since nothing but their groups depends on them.
    fn with_components(&self, moved: &BTreeSet<usize>, overrides: Overrides) -> Result<Self, Diagnostic> {
        let mut model = self.clone();
        model.origin.overrides = overrides;
        let mut evaluation = Evaluation { mission_time: self.mission_time, ..Evaluation::of(&self.origin.slots) };
        for &position in moved {
            model.components.replace(position, model.origin.component(position).value(&mut evaluation));
        }
        for group in self.common_causes.iter().filter(|group| group.members.iter().any(|at| moved.contains(at))) {
            share_laws(group, &mut model.components, &mut evaluation);
        }
        let is_timed = |model: &Self, position: usize| usage::why_timed(model, Item::Component(position)).is_some();
        if moved.iter().any(|&position| is_timed(&model, position) && !is_timed(self, position)) {
            evaluation.found.extend(usage::missing_mission_time(&model));
        }
        first_error(evaluation.found).map_or(Ok(model), Err)
    }

    fn evaluated_again(&self, overrides: Overrides, mut evaluation: Evaluation) -> Result<Self, Diagnostic> {
        let mut model = self.origin.design.evaluate(overrides, &mut evaluation);
        for fixed in &self.origin.design.fixed_counts {
            if evaluation.get(&fixed.number) != fixed.value {
                let message = format!("{} is part of the logic, so it cannot vary", quoted(&fixed.number.text));
                evaluation.fail(fixed.number.span, message);
            }
        }
        (model.tops, model.gone) = (self.tops.clone(), self.gone.clone());
        model.origin.baseline = self.origin.baseline.clone();
        first_error(evaluation.found).map_or(Ok(model), Err)
    }
}
