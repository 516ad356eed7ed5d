//! Lifetimes against closed forms.

use super::*;
use crate::system::testing::{REPAIRED_PAIR, assert_close, system};

fn life(model: &str, study: &str) -> Result<Life, Error> {
    let system = system(&format!("{model}\nlifetimes: {{study: {{{study}}}}}"));
    lifetime(&system, &system.model().lifetimes[0], &Budget::default())
}

fn mttf(model: &str) -> f64 {
    life(model, "of: top").unwrap().mttf.unwrap().0
}

#[test]
fn mean_life_follows_heavy_and_sharp_tails() {
    assert_close(mttf("components: {top: {weibull: {shape: 0.1, scale: 2}}}"), 2.0 * 3_628_800.0, 1e-8);
    let sharp = 1e6 + 1000.0 * statrs::function::gamma::gamma(1.02);
    assert_close(mttf("components: {top: {weibull: {shape: 50, scale: 1000, location: 1e6}}}"), sharp, 1e-9);
    let pair = "components: {a: {failure_rate: 1e3}, b: {failure_rate: 1e-9}}\nmission_time: 1\ngates: {top: a and b}";
    assert_close(mttf(pair), 1e9, 1e-9);
}

#[test]
fn what_may_never_fail_has_no_finite_mean_life() {
    let life = life(
        "components: {a: {mttf: 100}, b: 0.5}\nmission_time: 1\ngates: {top: a and b}",
        "of: top, reliability: 0.4",
    )
    .unwrap();
    assert_eq!((life.mttf.unwrap().0, life.design_life.unwrap().1.unwrap().0), (f64::INFINITY, f64::INFINITY));
}

#[test]
fn burn_in_lengthens_the_design_life() {
    let life = life(
        "components: {a: {weibull: {shape: 0.5, scale: 1000}, burn_in: 0.5}}",
        "of: a, reliability: 0.9, at: [9.5, 0]",
    )
    .unwrap();
    assert_close(life.design_life.unwrap().1.unwrap().0, 1000.0 * (0.0005f64.sqrt() - 0.9f64.ln()).powi(2) - 0.5, 1e-9);
    assert_close(life.reliability[0].1.value(), (0.0005f64.sqrt() - 0.1).exp(), 1e-12);
    assert_eq!(life.reliability[1].1.value(), 1.0);
}

#[test]
fn repair_and_standby_count_only_before_the_first_failure() {
    assert_close(mttf(REPAIRED_PAIR), (3.0 * 0.01 + 0.1) / (2.0 * 0.01 * 0.01), 1e-9);
    let series =
        "components: {a: {failure_rate: 0.01, mttr: 1}, b: {failure_rate: 0.03, test_interval: 5}}\nmission_time: 9\n";
    assert_close(mttf(&format!("{series}gates: {{top: a or b}}")), 25.0, 1e-9);
    let refused = life(&format!("{series}gates: {{top: a and b}}"), "of: top");
    assert!(matches!(refused, Err(Error::NotApplicable(why)) if why.cause.contains("b has no constant rates")));
    let cold = "components: {a: {mttf: 100}, b: {mttf: 100, standby: {until: a}}, c: {weibull: {shape: 1, scale: 100}}}\nmission_time: 1\n";
    assert_close(mttf(&format!("{cold}gates: {{top: a and b}}")), 200.0, 1e-9);
    assert_close(mttf(&format!("{cold}gates: {{top: a and b or c}}")), 75.0, 1e-8);
}
