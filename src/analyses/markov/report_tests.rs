//! The blocks and JSON of a small chain.

use super::diagram::diagram;
use super::report::json;
use super::{MarkovResult, written};
use crate::document::NumberFormat;
use crate::model::Item;
use crate::solver::Budget;
use crate::system::testing::system;

/// Its long run is in the ratio 4 : 3 : 1.
fn pair() -> MarkovResult {
    let yaml = "markov:
  pair:
    states: {both: up, one: up, none: {down: true, loss: 8/h}}
    transitions: {both -> one: 2, both -> none: 1, one -> both: 4, one -> none: 0.5, none -> one: 5.5}";
    written(&system(yaml), Item::Chain(0), &Budget::default()).unwrap()
}

#[test]
fn json_lists_the_most_probable_states_and_the_loss_per_day() {
    let report = json(&pair(), 2);
    assert_eq!(report["states"].as_object().unwrap().keys().collect::<Vec<_>>(), ["both", "one"]);
    assert!((report["expected_loss"].as_f64().unwrap() - 24.0).abs() < 1e-12);
    assert!(report["unreliability"].is_null());
}

#[test]
fn the_diagram_shows_each_transition_with_its_rate() {
    let drawing = diagram(&pair(), Some(1), NumberFormat::default()).unwrap();
    let lines = drawing.lines.iter().map(|line| line.iter().map(|(_, text)| &**text).collect::<String>());
    insta::assert_snapshot!(lines.collect::<Vec<_>>().join("\n"), @r"
            ┌────────────┐
            │ both       ├─1/h─────┐
    ┌──────►│ up 0.5     ├─2/h───┐ │
    │       └────────────┘       │ │
    │       ┌────────────┐       │ │
    └───4/h─┤ ► one      │◄──────┘ │
    ┌──────►│ up 0.375   ├─0.5/h───┤
    │       └────────────┘         │
    │       ┌────────────┐         │
    └─5.5/h─┤ none       │◄────────┘
            │ down 0.125 │
            └────────────┘
    ");
}
