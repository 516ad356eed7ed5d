//! From what a user typed to the typed changes of one design.

use super::definitions::Definitions;
use crate::model::draft::{Draft, Expression, Formula};
use crate::model::{
    Assignment, Change, ComponentKey, DatumChange, Diagnostic, Findings, Name, NewValue, Reach, Settings, Span,
    Stagger, quoted,
};

impl Settings {
    /// A name that this design lacks is passed over, since another design may have it.
    pub(super) fn resolve(&self, definitions: &Definitions, findings: &mut Findings) -> Vec<Change> {
        let mission_time = self.mission_time.as_ref().map(|text| parse("the mission time", text, findings));
        let mut changes: Vec<_> = mission_time.map(Change::MissionTime).into_iter().collect();
        for assignment in &self.assignments {
            let Some(mut change) = assignment.resolve(definitions, findings) else { continue };
            if let Change::Datum(datum) = &mut change
                && overrules_another_member(datum, &changes, definitions)
            {
                datum.reach = Reach::Alone;
            }
            changes.push(change);
        }
        changes
    }

    /// Reports assignments that name nothing in any design.
    pub(super) fn refuse_unknown_names(&self, draft: &Draft, findings: &mut Findings) {
        let designs =
            || [&draft.design].into_iter().chain(draft.alternatives.iter().map(|alternative| &alternative.changes));
        let components = || designs().flat_map(|design| &design.components).map(|component| &*component.entry.name);
        let parameters = || designs().flat_map(|design| &design.parameters).map(|parameter| &*parameter.entry.name);
        let gates = || designs().flat_map(|design| &design.gates).map(|gate| &*gate.entry.name);
        for Assignment { name, .. } in &self.assignments {
            let owner = name.rsplit_once('.').map_or(name.as_str(), |(owner, _)| owner);
            if !components().chain(parameters()).chain(gates()).any(|other| other == name)
                && !components().any(|other| other == owner)
            {
                findings.unknown("parameter or component", name, Span::OUTSIDE, components().chain(parameters()));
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
        if let Some(failed) = state.filter(|_| is_component) {
            return Some(Change::Force { component: name, failed });
        }
        let keyed = || name.rsplit_once('.').filter(|(component, _)| definitions.component(component).is_some());
        if let Some((component, key)) = if is_component { Some((&*name, "probability")) } else { keyed() } {
            let value = parse(&name, value, findings);
            let key = numeric_key(key, findings)?;
            let (reach, stagger) = (Reach::Group, Stagger::AsWritten);
            return Some(Change::Datum(DatumChange { component: component.into(), key, value, reach, stagger }));
        }
        if state.is_none() && matches!(gate?.formula, Formula::Constant(_)) {
            findings.error(Span::OUTSIDE, format!("the house event {} can only be true or false", quoted(&name)));
            return None;
        }
        // Any other gate is refused when the change is applied.
        gate.map(|_| Change::HouseEvent { name, value: state.unwrap_or_default() })
    }
}

/// Whether another member of the group has been given the same datum. Moving the group again would undo that in silence.
fn overrules_another_member(datum: &DatumChange, earlier: &[Change], definitions: &Definitions) -> bool {
    let is_other_member =
        |name: &Name| *name != datum.component && definitions.group_members(&datum.component).any(|it| it == name);
    earlier.iter().any(|change| {
        matches!(change, Change::Datum(other) if other.key.replaces(datum.key) && is_other_member(&other.component))
    })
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
