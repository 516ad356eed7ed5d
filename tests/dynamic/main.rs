//! Dynamic fault trees: spares, priority gates, dependencies and restrictions, in YAML and in Galileo files.

mod features;
mod gates;
mod limits;
mod random;
#[path = "../support/mod.rs"]
mod support;

use serde_json::Value;

/// That a life with this mean number of failures has ended.
fn ended(failures: f64) -> f64 {
    -(-failures).exp_m1()
}

/// The same for two such lives in a row.
fn both_ended(failures: f64) -> f64 {
    ended(failures) - failures * (-failures).exp()
}

/// By Simpson's rule.
fn integral(to: f64, curve: impl Fn(f64) -> f64) -> f64 {
    const STEPS: u32 = 20_000;
    let weight = |step: u32| if step == 0 || step == STEPS { 1.0 } else { f64::from(2 + 2 * (step % 2)) };
    let width = to / f64::from(STEPS);
    (0..=STEPS).map(|step| weight(step) * curve(f64::from(step) * width)).sum::<f64>() * width / 3.0
}

/// The probability and the Markov figures of the top `T`.
fn figures(model: &str) -> Value {
    support::report(&["-", "--only", "probability,markov"], model)["tops"]["T"].take()
}

/// A Galileo file with the top `T`, and a mission of one hour.
fn galileo(statements: &str) -> String {
    format!("toplevel T;\n// mission_time: 1 h\n{statements}\n")
}
