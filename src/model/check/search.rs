//! The search: its choices, and what its names stand for.

use rustc_hash::FxHashSet;

use super::evaluation::{Evaluation, Number, Wanted};
use super::numbers::Dimension;
use super::{Checker, Evaluator, evaluate_all, evaluator};
use crate::model::draft::{self, Reference};
use crate::model::{
    Choice, ChoiceValues, ComponentKey, DemandMode, Diagnostic, Gates, Item, Limit, Measure, Name, Quantity, Search,
    plain_number, quoted,
};

/// Of one choice.
const MAX_VALUES: usize = 10_000;

impl Checker<'_, '_> {
    pub(super) fn search(&mut self, written: &draft::Search, gates: &Gates) -> Evaluator<Search> {
        let parameters = self.scope.parameters.clone();
        let chosen =
            written.choices.iter().filter_map(|choice| parameters.find("parameter", &choice.parameter, self.findings));
        let followed = self.parameters.followed(&chosen.collect::<Vec<_>>());
        let moving: Vec<usize> = (0..followed.len()).filter(|&slot| !followed[slot].is_empty()).collect();
        let choices = written.choices.iter().filter_map(|choice| self.choice(choice, &moving)).collect::<Vec<_>>();
        let limits = written.limits.iter().filter_map(|limit| self.limit(limit, &moving, gates)).collect::<Vec<_>>();
        // Where it is missing an error has been reported, so the stand-in never leaves the checker.
        let minimise = written.minimise.as_ref().and_then(|name| self.measure(name)).unwrap_or(Measure::Cost);
        evaluator(move |evaluation| Search {
            choices: evaluate_all(&choices, evaluation),
            minimise: minimise.clone(),
            limits: evaluate_all(&limits, evaluation),
        })
    }

    /// Reports a number of the search that would itself move with the choices.
    fn steady(&mut self, number: Number, moving: &[usize]) -> Number {
        if moving.iter().any(|&slot| number.term.uses(slot)) {
            let message = format!("{} moves with the choices, so it cannot bound them", quoted(&number.text));
            self.findings.error_with(
                number.span,
                message,
                "give the components what they take under uses, and limit that",
            );
        }
        number
    }

    fn choice(&mut self, written: &draft::Choice, moving: &[usize]) -> Option<Evaluator<Choice>> {
        let Reference { name: parameter, span } = written.parameter.clone();
        let time_power = self.scope.dimensions[self.scope.parameters.get(&parameter)?].map(Dimension::time_power)?;
        let mut number = |value, key, wanted| {
            let number = self.number(value, key, wanted);
            self.steady(number, moving)
        };
        Some(match &written.values {
            draft::ChoiceValues::Range(_) if time_power != 0 => {
                let message = format!("{} has a unit, and a range is of whole numbers", quoted(&parameter));
                self.findings.error_with(span, message, "list its values, as in [2 h, 5 h, 10 h]");
                return None;
            }
            draft::ChoiceValues::Range(ends) => {
                let ends = [&ends[0], &ends[1]].map(|end| number(end, "the end of a range", Wanted::COUNT));
                evaluator(move |evaluation| {
                    let (first, last) = (evaluation.get(&ends[0]), evaluation.get(&ends[1]));
                    if last < first || last - first >= MAX_VALUES as f64 {
                        let message = format!(
                            "{}..{} must rise, by less than {MAX_VALUES}",
                            plain_number(first),
                            plain_number(last)
                        );
                        evaluation.fail(ends[0].span, message);
                    }
                    Choice {
                        parameter: parameter.clone(),
                        values: ChoiceValues::Whole { first, count: (last - first + 1.0) as usize },
                    }
                })
            }
            draft::ChoiceValues::List(values) => {
                let wanted = match time_power {
                    1 => Wanted::TIME,
                    -1 => Wanted::RATE,
                    _ => Wanted { time_power, noun: "of the same kind as the parameter", ..Wanted::NUMBER },
                };
                let values: Vec<_> = values.iter().map(|value| number(value, "a choice", wanted)).collect();
                evaluator(move |evaluation| {
                    let (mut seen, mut list) = (FxHashSet::default(), Vec::new());
                    for number in &values {
                        let value = evaluation.get(number);
                        if seen.insert(value.to_bits()) {
                            list.push((Quantity { value, time_power }, number.text.clone()));
                        } else if !value.is_nan() {
                            let warning = Diagnostic::warning(
                                number.span,
                                "this value is in the list already, and is tried once",
                            );
                            evaluation.found.push(warning.hint("remove it, or write the one that was meant"));
                        }
                    }
                    Choice { parameter: parameter.clone(), values: ChoiceValues::List(list) }
                })
            }
        })
    }

    fn limit(&mut self, written: &draft::Limit, moving: &[usize], gates: &Gates) -> Option<Evaluator<Limit>> {
        let (measure, is_upper) = (self.measure(&written.subject)?, written.is_upper);
        let is_high_demand = |name: &Name| {
            self.draft.safety_functions.iter().any(|it| it.entry.name == *name && it.mode == DemandMode::High)
        };
        let wanted = match &measure {
            Measure::Cost => Wanted::COST_RATE,
            Measure::SafetyFunction(name) if is_high_demand(name) => Wanted::RATE,
            Measure::Top(name) if self.has_frequency(name, gates) => Wanted::RATE,
            Measure::Top(_) | Measure::SafetyFunction(_) => Wanted::FRACTION,
            Measure::Resource(_) => Wanted::AMOUNT,
        };
        let (number, factor) = if measure == Measure::Cost {
            // A bare amount is one that can be read off the report.
            let number = self.scope.unscaled(&written.bound, "this limit", wanted, self.findings);
            let factor = if number.bare { 1.0 / self.reported_per().length.0 } else { 1.0 };
            (number, factor)
        } else {
            (self.number(&written.bound, "this limit", wanted), 1.0)
        };
        if !is_upper && matches!(measure, Measure::Top(_)) && wanted.time_power == 0 {
            self.warn_of_availability(&written.subject, &number);
        }
        let number = self.steady(number, moving);
        Some(evaluator(move |evaluation| Limit {
            measure: measure.clone(),
            is_upper,
            bound: evaluation.get(&number) * factor,
        }))
    }

    /// Whether the top of this name is a hazard, or holds an initiator.
    fn has_frequency(&self, name: &str, gates: &Gates) -> bool {
        let Some(&top) = self.names.get(name) else { return true };
        let mut initiated = vec![false; gates.list.len()];
        let holds = |item, initiated: &[bool]| match item {
            Item::Gate(gate) => initiated[gate],
            Item::Component(at) => {
                self.definitions.components.get(at).is_some_and(|it| it.get(ComponentKey::Frequency).is_some())
            }
            Item::Chain(_) | Item::Net(_) | Item::PartsList(_) | Item::SafetyFunction(_) => false,
        };
        for &gate in &gates.bottom_up {
            gates.list[gate].logic.for_each_item(&mut |input| initiated[gate] |= holds(input, &initiated));
        }
        holds(top, &initiated)
    }

    /// `plant >= 0.999` asks for a plant that is nearly always down.
    fn warn_of_availability(&mut self, subject: &Reference, bound: &Number) {
        if Evaluation::of(&self.nominal).get(bound) > 0.5 {
            let message =
                format!("{} stands for its unavailability, so this asks for it to be failed", quoted(&subject.name));
            let hint = format!("for an availability, write {} <= 1 - {}", subject.name, bound.text);
            self.findings.warn_with(subject.span, message, hint);
        }
    }

    fn measure(&mut self, reference @ Reference { name, span }: &Reference) -> Option<Measure> {
        let components = self.draft.designs().flat_map(|design| &design.components);
        let resources = components.flat_map(draft::Component::uses).map(|(resource, _)| &*resource.name);
        let is_resource = resources.clone().any(|resource| resource == &**name);
        match self.names.get(name) {
            Some(_) if is_resource => {
                let message = format!("{} is both a resource and something that fails", quoted(name));
                self.findings.error_with(*span, message, "rename one of them");
            }
            Some(Item::SafetyFunction(_)) => return Some(Measure::SafetyFunction(name.clone())),
            Some(_) => return self.item(reference).map(|_| Measure::Top(name.clone())),
            None if is_resource => return Some(Measure::Resource(name.clone())),
            None if self.draft.hazards.iter().any(|hazard| hazard.entry.name == *name) => {
                return Some(Measure::Top(name.clone()));
            }
            None if &**name == "cost" && self.draft.cost.is_some() => return Some(Measure::Cost),
            None if &**name == "cost" => {
                self.findings.error_with(
                    *span,
                    "nothing in the model has a cost",
                    "give the components one, such as cost: 15/day",
                );
            }
            None => {
                let known = self
                    .names
                    .keys()
                    .chain(self.draft.hazards.iter().map(|it| &it.entry.name))
                    .map(|name| &**name)
                    .chain(resources)
                    .chain(["cost"]);
                self.findings.unknown("top, safety function or resource", name, *span, known);
            }
        }
        None
    }
}
