//! What a format that holds only failure logic and its data has to leave out.

use std::collections::BTreeSet;

use crate::model::component_key::Role;
use crate::model::{ComponentKey, Diagnostic, Model};

/// A warning for each kind of thing that the model has and such a format lacks.
pub fn beyond_logic(model: &Model, format: &str) -> Vec<Diagnostic> {
    let mut outcomes = model.event_trees.iter().flat_map(|tree| &tree.outcomes);
    let sections = [
        model.repair.is_some().then_some("the repair crews"),
        outcomes.any(|outcome| outcome.loss.is_some()).then_some("the losses of outcomes"),
        (!model.spares.is_empty()).then_some("the spares"),
        (!model.inspections.is_empty()).then_some("the inspections"),
        (!model.lifetimes.is_empty()).then_some("the lifetimes"),
    ];
    let cost = model.cost.is_some().then_some("the cost section");
    let left_out = cost.into_iter().chain(extras_of_components(model)).chain(sections.into_iter().flatten());
    left_out
        .map(|part| Diagnostic::warning(None, format!("left out, as {format} has no place for it: {part}")))
        .collect()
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
