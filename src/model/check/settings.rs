//! From what a user typed to the typed changes of one design.

use std::ops::Deref;
use std::sync::Arc;

use super::definitions::Definitions;
use super::lineage::{Lineage, datum_changes};
use crate::model::draft::{Draft, Expression, Formula};
use crate::model::{
    Assignment, Change, ComponentKey, Copies, Datum, DatumChange, Diagnostic, Findings, Model, Name, NewValue, Reach,
    Settings, Span, Stagger, other_spellings, quoted,
};

impl Settings {
    /// A name that this design lacks is passed over, since another design may have it. So is a line that it overrides.
    pub(super) fn resolve(
        &self,
        definitions: &Definitions,
        lineage: &impl Deref<Target = Lineage>,
        findings: &mut Findings,
    ) -> Vec<Change> {
        let mission_time = self.mission_time.as_ref().map(|text| parse("the mission time", text, findings));
        let mut changes: Vec<_> = mission_time.map(Change::MissionTime).into_iter().collect();
        for assignment in &self.assignments {
            let Some(mut change) = assignment.resolve(definitions, findings) else { continue };
            if let Change::Datum(DatumChange { datum, reach, .. }) = &mut change {
                if datum.copies == Copies::Follow && lineage.overrides_line(datum) {
                    continue;
                }
                if overrules_another_member(datum, &changes, definitions) {
                    *reach = Reach::Alone;
                }
            }
            changes.push(change);
        }
        changes
    }

    /// The same settings, with the micro sign or the Greek mu in each name as the model has it.
    pub(super) fn spelt_as_in(&self, draft: &Draft) -> Self {
        let names = draft.designs().flat_map(|design| {
            let parameters = design.parameters.iter().map(|parameter| &parameter.entry.name);
            let components = design.components.iter().map(|component| &component.entry.name);
            parameters.chain(components).chain(design.gates.iter().map(|gate| &gate.entry.name))
        });
        let is_defined = |text: &str| {
            let text = text.strip_prefix(Datum::ALL).unwrap_or(text);
            names
                .clone()
                .any(|name| text.strip_prefix(&**name).is_some_and(|key| key.is_empty() || key.starts_with('.')))
        };
        let mut settings = self.clone();
        for Assignment { name, .. } in &mut settings.assignments {
            let defined = other_spellings(name).find(|other| !is_defined(name) && is_defined(other));
            if let Some(defined) = defined {
                *name = defined;
            }
        }
        settings
    }

    /// A warning for each setting whose subject has copies for paths or phases, which keep their own data.
    pub(super) fn misses_of_copies(&self, draft: &Draft) -> impl Iterator<Item = Diagnostic> {
        self.assignments.iter().filter_map(|Assignment { name, .. }| {
            let is_subject = |copied: &&Name| {
                name.strip_prefix(&***copied).is_some_and(|key| key.is_empty() || key.starts_with('.'))
            };
            let copied = draft.remarks.copied.iter().find(is_subject)?;
            let message = format!("setting {} does not reach its copies for paths or phases", quoted(copied));
            Some(Diagnostic::warning(None, message).hint(format!("they are named {copied}@…, and can be set too")))
        })
    }

    /// Reports assignments that name nothing in any design.
    pub(super) fn refuse_unknown_names(&self, draft: &Draft, models: &[Arc<Model>], findings: &mut Findings) {
        let designs = || draft.designs();
        let is_unit =
            |name: &str| models.iter().any(|model| model.template_of(name).is_some() && model.names.contains_key(name));
        let components = || designs().flat_map(|design| &design.components).map(|component| &*component.entry.name);
        let parameters = || designs().flat_map(|design| &design.parameters).map(|parameter| &*parameter.entry.name);
        let gates = || designs().flat_map(|design| &design.gates).map(|gate| &*gate.entry.name);
        let is_datum = |name: &str| {
            let owner = name.rsplit_once('.').map_or(name, |(owner, _)| owner);
            components().any(|other| other == name || other == owner) || is_unit(name) || is_unit(owner)
        };
        let is_other = |name: &str| parameters().chain(gates()).any(|other| other == name);
        for Assignment { name, .. } in
            self.assignments.iter().filter(|set| !is_datum(&set.name) && !is_other(&set.name))
        {
            match name.strip_prefix(Datum::ALL).map(str::trim) {
                None if let Some(template) =
                    models[0].template_of(name.rsplit_once("].").map_or(name, |(owner, _)| &name[..=owner.len()])) =>
                {
                    findings.error(
                        Span::OUTSIDE,
                        format!("{} names no unit that there is of {}", quoted(name), quoted(template)),
                    );
                }
                None => {
                    findings.unknown("parameter or component", name, Span::OUTSIDE, components().chain(parameters()))
                }
                Some(name) if is_datum(name) => {}
                Some(name) if is_other(name) => findings.error_with(
                    Span::OUTSIDE,
                    format!("all: goes with a component's datum, and {} is not one", quoted(name)),
                    format!("write {name} alone; whatever uses it follows"),
                ),
                Some(name) => {
                    let owner = name.rsplit_once('.').map_or(name, |(owner, _)| owner);
                    findings.unknown("component", owner, Span::OUTSIDE, components());
                }
            }
        }
    }
}

impl Assignment {
    fn resolve(&self, definitions: &Definitions, findings: &mut Findings) -> Option<Change> {
        let (name, value): (Name, _) = (self.name.as_str().into(), self.value.trim());
        let state = match value.to_lowercase().as_str() {
            "failed" | "true" => Some(true),
            "working" | "false" => Some(false),
            _ => None,
        };
        let is_component = definitions.component(&name).is_some();
        let gate = definitions.gate(&name).map(|position| &definitions.gates[position]);

        if definitions.words.contains_key(&name) {
            let word = Expression { text: value.into(), ..Expression::invalid(Span::OUTSIDE) };
            let value = if word.word().is_some() { NewValue::Written(word) } else { parse(&name, value, findings) };
            return Some(Change::Parameter { name, value });
        }
        // A parameter may have the name of a component or a gate. Then a state is meant for that.
        if definitions.parameter(&name).is_some() && (state.is_none() || (!is_component && gate.is_none())) {
            return Some(Change::Parameter { value: parse(&name, value, findings), name });
        }
        if definitions.template_gates.iter().any(|gate| gate.entry.name == name) {
            let message = format!("{} is only copied, and follows from its logic, so it cannot be set", quoted(&name));
            findings.error_with(Span::OUTSIDE, message, "set a component of one of its units");
            return None;
        }
        if let Some(failed) = state.filter(|_| is_component) {
            return Some(Change::Force { component: name, failed });
        }
        let unit = component_and_key(&name, definitions).map(|found| (found, Copies::Stay));
        let line = || Some((component_and_key(name.strip_prefix(Datum::ALL)?.trim(), definitions)?, Copies::Follow));
        if let Some(((component, key), copies)) = unit.or_else(|| line().filter(|_| gate.is_none())) {
            if state.is_some() && copies == Copies::Follow {
                let hint = format!("give each unit its own, as {component}={value}");
                findings.error_with(
                    Span::OUTSIDE,
                    format!("all: goes with a number, not with {}", quoted(value)),
                    hint,
                );
                return None;
            }
            let value = parse(&name, value, findings);
            let datum = Datum { component: component.into(), key: numeric_key(key, findings)?, copies };
            return Some(Change::Datum(DatumChange { datum, value, reach: Reach::Group, stagger: Stagger::AsWritten }));
        }
        if state.is_none() && matches!(gate?.formula, Formula::Constant(_)) {
            findings.error(Span::OUTSIDE, format!("the house event {} can only be true or false", quoted(&name)));
            return None;
        }
        // Any other gate is refused when the change is applied.
        gate.map(|_| Change::HouseEvent { name, value: state.unwrap_or_default() })
    }
}

/// A component's name alone stands for its probability, and an initiator's for its frequency.
fn component_and_key<'n>(name: &'n str, definitions: &Definitions) -> Option<(&'n str, &'n str)> {
    let happens =
        definitions.component(name).is_some_and(|at| definitions.components[at].get(ComponentKey::Frequency).is_some());
    let own = if happens { ComponentKey::Frequency } else { ComponentKey::Probability };
    let mut readings = std::iter::once((name, own.name())).chain(name.rsplit_once('.'));
    readings.find(|(component, _)| definitions.component(component).is_some())
}

/// Whether another member of the group has been given the same datum. Moving the group again would undo that in silence.
fn overrules_another_member(datum: &Datum, earlier: &[Change], definitions: &Definitions) -> bool {
    let is_other_member =
        |name: &Name| *name != datum.component && definitions.group_members(&datum.component).any(|it| it == name);
    datum_changes(earlier)
        .map(|change| &change.datum)
        .any(|other| other.copies == datum.copies && other.key.replaces(datum.key) && is_other_member(&other.component))
}

fn numeric_key(name: &str, findings: &mut Findings) -> Option<ComponentKey> {
    let key = ComponentKey::named(name).filter(|key| key.numeric().is_some());
    if key.is_none() {
        let known = ComponentKey::ALL.iter().filter(|key| key.numeric().is_some()).flat_map(|key| key.spellings());
        findings.unknown("numeric key of a component named", name, Span::OUTSIDE, known);
    }
    key
}

fn parse(name: &str, text: &str, findings: &mut Findings) -> NewValue {
    NewValue::Written(Expression::parse(text, Span::OUTSIDE).unwrap_or_else(|error| {
        findings.push(Diagnostic { message: format!("in the value of {name}: {}", error.message), ..error });
        Expression::invalid(Span::OUTSIDE)
    }))
}
