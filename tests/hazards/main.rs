//! From hazard to SIL: initiators, layers of protection, certificates and unlike channels.

mod initiators;
mod layers;
mod subsystems;
#[path = "../support/mod.rs"]
mod support;

use serde_json::Value;

const YEAR: f64 = 8760.0;

/// The JSON report with the exit status, which is 4 where a target is missed.
fn judged(arguments: &[&str], model: &str) -> (Value, i32) {
    let output =
        support::cutset(&["analyze", "-", "--format", "json"]).args(arguments).write_stdin(model).output().unwrap();
    let report = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    (report, output.status.code().unwrap())
}

/// The mean of a curve over some years, by the midpoint rule in steps of half an hour.
fn mean_over(years: u32, curve: impl Fn(f64) -> f64) -> f64 {
    let steps = years * 2 * 8760;
    (0..steps).map(|step| curve(f64::from(step) / 2.0 + 0.25)).sum::<f64>() / f64::from(steps)
}

/// Of a part that each test renews at once.
fn sawtooth(rate: f64, interval: f64, time: f64) -> f64 {
    -(-rate * (time % interval)).exp_m1()
}
