//! What a format that holds only failure logic and its data has to leave out.

use crate::model::{Component, Diagnostic, Model};

pub fn beyond_logic(model: &Model, format: &str) -> Vec<Diagnostic> {
    let any = |has: fn(&Component) -> bool| model.components.iter().any(has);
    let mut outcomes = model.event_trees.iter().flat_map(|tree| &tree.outcomes);
    let parts = [
        (model.cost.is_some(), "the cost section"),
        (
            any(|component| component.cost.0 != 0.0 || component.price.0 != 0.0 || component.repair_cost.0 != 0.0),
            "the costs of components",
        ),
        (any(|component| component.spurious.is_some()), "the probabilities of spurious action"),
        (model.repair.is_some(), "the repair crews"),
        (outcomes.any(|outcome| outcome.loss.is_some()), "the losses of outcomes"),
        (!model.spares.is_empty(), "the spares"),
        (!model.inspections.is_empty(), "the inspections"),
        (!model.lifetimes.is_empty(), "the lifetimes"),
    ];
    let warning = |(_, part): (bool, &str)| {
        Diagnostic::warning(None, format!("left out, as {format} has no place for it: {part}"))
    };
    parts.into_iter().filter(|(present, _)| *present).map(warning).collect()
}
