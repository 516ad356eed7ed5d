//! What a format that holds only failure logic and its data has to leave out.

use std::collections::BTreeSet;

use super::galileo::is_galileo;
use super::is_xml;
use crate::model::component_key::Role;
use crate::model::{ComponentKey, Diagnostic, Model, Source, quoted};

/// A warning for each kind of thing that the model has and such a format lacks.
pub fn beyond_logic(model: &Model, format: &str) -> Vec<Diagnostic> {
    let mut outcomes = model.event_trees.iter().flat_map(|tree| &tree.outcomes);
    let sections = [
        model.repair.is_some().then_some("the repair crews"),
        outcomes.any(|outcome| outcome.loss.is_some()).then_some("the losses of outcomes"),
        (!model.hazards.is_empty()).then_some("the hazards"),
        (!model.substitutions.is_empty()).then_some("the substitutions"),
        (!model.spares.is_empty()).then_some("the spares"),
        (!model.inspections.is_empty()).then_some("the inspections"),
        (!model.lifetimes.is_empty()).then_some("the lifetimes"),
        (!model.production.is_empty()).then_some("the production studies"),
        model.search.is_some().then_some("the search"),
        (!model.life_data.is_empty()).then_some("the life data"),
        (!model.replacements.is_empty()).then_some("the replacements"),
    ];
    let cost = model.cost.is_some().then_some("the cost section");
    let parts = cost.into_iter().chain(extras_of_components(model)).chain(sections.into_iter().flatten());
    parts.map(|part| left_out(part, format)).collect()
}

/// A substitution changes every figure, so it cannot be left out.
pub fn refuse_substitutions(model: &Model, format: &str) -> Result<(), Diagnostic> {
    let Some(first) = model.substitutions.first() else { return Ok(()) };
    let message = format!("{} is a substitution, which cannot be written as {format}", quoted(&first.entry.name));
    Err(Diagnostic::error(first.entry.span, message).hint("write its effect into the gates, and remove it"))
}

/// What the files of a model hold, and no writer does. `written` is what one has made of them.
pub fn beyond_model(model: &Model, sources: &[Source], written: &str) -> Vec<Diagnostic> {
    let draft = model.draft();
    let count = |text: &str, marks: &[&str]| marks.iter().map(|mark| text.matches(mark).count()).sum::<usize>();
    let has_comments = |source: &Source| match &source.text {
        text if is_xml(text) => text.contains("<!--"),
        text if is_galileo(text) => count(text, &["//", "/*"]) > count(text, &["// mission_time:"]),
        text => {
            text.lines().any(|line| line.trim_start().starts_with('#') || line.contains(" #"))
                && count(text, &["#"]) > count(written, &["#"])
        }
    };
    let kinds = [
        sources.iter().any(has_comments).then_some("comments"),
        (!draft.consequences.is_empty()).then_some("consequences"),
    ];
    let kinds = kinds.into_iter().flatten().chain(draft.remarks.unkept.iter().copied());
    let phases = draft.alignments.iter().map(|alignment| {
        let message =
            "this alignment is written as events that choose the phase; the figures stay, but not those of each phase";
        Diagnostic::warning(alignment.entry.span, message)
    });
    kinds
        .map(|kind| Diagnostic::warning(None, format!("left out: the {kind} in the model's files")))
        .chain(phases)
        .collect()
}

pub fn left_out(part: &str, format: &str) -> Diagnostic {
    Diagnostic::warning(None, format!("left out, as {format} has no place for it: {part}"))
}

/// What the components have beside their laws. A value of 0 is as good as none.
fn extras_of_components(model: &Model) -> BTreeSet<&'static str> {
    let is_given = |key: ComponentKey| match key.numeric() {
        Some(numeric) => model.components.iter().filter_map(numeric.value).any(|value| value != 0.0),
        None => model.draft().design.components.iter().any(|component| component.get(key).is_some()),
    };
    let extra = |&key: &ComponentKey| match key.declaration().role {
        Role::Extra(noun) => is_given(key).then_some(noun),
        Role::Law | Role::Link => None,
    };
    ComponentKey::ALL.iter().filter_map(extra).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::formats::{dot, load_text, open_psa, yaml};

    /// The sample's first component that has the key, alone in a model, as `a`.
    fn model_with(key: ComponentKey) -> Model {
        let sample = yaml::as_json(include_str!("every_key.yaml"));
        let name = if key == ComponentKey::Scale { ComponentKey::Weibull.name() } else { key.name() };
        let component = sample["components"].as_object().unwrap().values().find(|keys| keys.get(name).is_some());
        let component = component.unwrap_or_else(|| panic!("no component in every_key.yaml has {name}"));
        let text = json!({
            "mission_time": "2 years",
            "parameters": {"lambda": "1e-4/h", "mu": "0.1/h"},
            "components": {"a": component},
            "top": "a",
        });
        Model::clone(load_text(&text.to_string()).baseline())
    }

    #[test]
    fn every_numeric_key_of_a_component_is_checked_and_is_written_or_warned_of() {
        for &key in ComponentKey::ALL {
            let Some(numeric) = key.numeric() else { continue };
            let (name, model) = (key.name(), model_with(key));
            let input = model.input(&format!("a.{name}")).unwrap();
            let wanted = input.value.value * if key == ComponentKey::Phases { 2.0 } else { 0.75 };
            let changed = model.with(&[input.at(wanted)]).unwrap();
            let value = (numeric.value)(&changed.components[0]);
            assert!(value.is_some_and(|value| (value / wanted - 1.0).abs() < 1e-12), "the checker ignores {name}");

            match key {
                ComponentKey::Frequency | ComponentKey::Phases => {
                    let noun = if key == ComponentKey::Phases { "phases" } else { "initiator" };
                    assert!(open_psa::write(&model).is_err_and(|refusal| refusal.message.contains(noun)));
                    continue;
                }
                // It acts only in a spare gate, and those are refused.
                ComponentKey::Dormancy => continue,
                _ => {}
            }
            let [before, after] = [&model, &changed].map(|model| open_psa::write(model).unwrap());
            let mentions = |warnings: &[Diagnostic], text| warnings.iter().any(|found| found.message.contains(text));
            match key.declaration().role {
                Role::Extra(noun) => {
                    assert!(mentions(&after.warnings, noun), "Open-PSA leaves out {name} in silence");
                    assert!(mentions(&dot::write(&changed).warnings, noun), "DOT leaves out {name} in silence");
                }
                Role::Law | Role::Link => {
                    assert!(before.text != after.text || mentions(&after.warnings, "\"a\""), "Open-PSA ignores {name}");
                }
            }
        }
    }
}
