//! The few lines that would fill an empty pane, written around the names that the model has.

use crate::model::{Law, Model};

/// `name`, numbered if the model uses it already.
fn fresh(model: &Model, name: &str) -> String {
    let taken = |name: &str| {
        model.names.contains_key(name) || model.parameters.iter().any(|parameter| &*parameter.entry.name == name)
    };
    let numbered = (2..).map(|number| format!("{name}_{number}"));
    std::iter::once(name.into()).chain(numbered).find(|name| !taken(name)).unwrap_or_default()
}

/// A name as logic writes it.
fn quoted(name: &str) -> String {
    let plain = name.chars().all(|character| character.is_alphanumeric() || "_-.'".contains(character));
    if plain { name.into() } else { format!("\"{name}\"") }
}

/// Logic as a YAML value.
fn scalar(logic: &str) -> String {
    if logic.contains('"') { format!("'{}'", logic.replace('\'', "''")) } else { logic.into() }
}

pub fn system(model: &Model) -> String {
    let system = fresh(model, "system");
    if model.components.is_empty() {
        let (first, second) = (fresh(model, "pump_a"), fresh(model, "pump_b"));
        return format!(
            "components:\n  {first}: {{failure_rate: 0.04/day, mttr: 5 h}}\n  {second}: {{like: {first}}}\n\
             blocks:\n  {system}: parallel({first}, {second})\n"
        );
    }
    let names: Vec<String> = model.components.iter().take(8).map(|component| quoted(&component.entry.name)).collect();
    format!("blocks:\n  {system}: {}\n", scalar(&format!("series({})", names.join(", "))))
}

pub fn chain(model: &Model) -> String {
    format!(
        "markov:\n  {}:\n    states: {{both: up, one: up, none: down}}\n    transitions:\n      both -> one: 2e-3/h\n      \
         one -> none: 1e-3/h\n      one -> both: 0.1/h\n      none -> one: 0.1/h\n",
        fresh(model, "pair")
    )
}

pub fn cost(top: &str) -> String {
    format!("cost:\n  currency: $\n  losses:\n    - {{when: {}, loss: 1000/day}}\n", scalar(&quoted(top)))
}

/// For a model with no mission time.
pub fn mission(model: &Model) -> Option<String> {
    let timed = model.components.iter().any(|component| !component.law.is_steady() && component.law != Law::Unknown);
    (timed && model.mission_time.is_none()).then(|| "mission_time: 1 year\n".into())
}

pub fn parameter(model: &Model, value: &str) -> String {
    format!("parameters:\n  {}: {value}\n", fresh(model, "lambda"))
}

pub fn study(model: &Model) -> String {
    format!(
        "safety_functions:\n  {}:\n    target_sil: 2\n    test_interval: 1 year\n    mttr: 8 h\n    subsystems:\n      \
         sensors: {{voting: 2oo3, lambda_d: 2.5e-6/h, dc: 90%, beta: 10%, type: B}}\n      \
         valve: {{voting: 1oo2, lambda_du: 1e-6/h, beta: 10%, type: A}}\n",
        fresh(model, "trip")
    )
}

pub fn timed_component(model: &Model) -> String {
    format!("components:\n  {}: {{failure_rate: 0.04/day, mttr: 5 h}}\n", fresh(model, "pump"))
}
