//! Trees that are large, deep or beyond an exact method.

use crate::support::{expect, report};
use crate::{both_ended, ended, figures, galileo, integral};

fn each(count: u32, text: impl Fn(u32) -> String) -> String {
    (1..=count).map(text).collect()
}

#[test]
fn the_mean_life_of_many_unlike_modules_needs_no_whole_chain() {
    let rate = |index: u32| 1.0 + f64::from(index) / 10.0;
    let modules = each(40, |i| format!("G{i} wsp P{i} S{i}; P{i} lambda={0}; S{i} lambda={0} dorm=0;\n", rate(i)));
    let top = figures(&galileo(&format!("T and{};\n{modules}", each(40, |i| format!(" G{i}")))));
    let failed = |t: f64| (1..=40).map(|i| both_ended(rate(i) * t)).product::<f64>();
    expect(&top, "unavailability", failed(1.0), 1e-8);
    expect(&top, "markov/mttf", integral(40.0, |t| 1.0 - failed(t)), 1e-8);
}

#[test]
fn a_module_stands_beside_a_large_part_that_is_repaired() {
    let parts = each(400, |i| format!("  a{i}: {{failure_rate: 0.01/h, mttr: 1 h}}\n  b{i}: {{like: a{i}}}\n"));
    let model = format!(
        "mission_time: 1 h\ncomponents:\n  main: {{failure_rate: 1/h}}\n  backup: {{like: main}}\n{parts}\
         gates:\n  T: spare(main, backup){}\n",
        each(400, |i| format!(" or a{i} and b{i}"))
    );
    let down = 0.01 / 1.01 * ended(1.01);
    let available = (1.0 - both_ended(1.0)) * (1.0 - down * down).powi(400);
    expect(&report(&["-", "--only", "probability"], &model), "tops/T/availability", available, 1e-9);
}

/// Spare pairs of these rates, of which one is enough, and of which one supply `fails` these units.
fn supplied_pairs(count: u32, rate: impl Fn(u32) -> f64, fails: &str) -> String {
    let pair = |i: u32| {
        let dependents = fails.replace('#', &i.to_string());
        format!("G{i} wsp P{i} S{i}; P{i} lambda={0}; S{i} lambda={0} dorm=0; D{i} fdep X {dependents};\n", rate(i))
    };
    galileo(&format!("T and{};\nX lambda=0.01;\n{}", each(count, |i| format!(" G{i}")), each(count, pair)))
}

/// That all have failed after an hour, where the supply fails the first units alone.
fn all_failed(count: u32, rate: impl Fn(u32) -> f64) -> f64 {
    // A first unit that has lasted until the supply fails has left its spare only the rest of the hour.
    let after_loss = |at: f64| {
        let pair =
            |rate: f64| ended(rate * at) - rate * at * (-rate).exp() + (-rate * at).exp() * ended(rate * (1.0 - at));
        (1..=count).map(|i| pair(rate(i))).product::<f64>()
    };
    (-0.01f64).exp() * after_loss(1.0) + integral(1.0, |at| 0.01 * (-0.01 * at).exp() * after_loss(at))
}

#[test]
fn a_supply_that_fails_whole_pairs_leaves_them_apart() {
    let rate = |index: u32| 1.0 + f64::from(index) / 10.0;
    let top = figures(&supplied_pairs(30, rate, "P# S#"));
    let working = |t: f64| (-0.01 * t).exp() * (1.0 - (1..=30).map(|i| both_ended(rate(i) * t)).product::<f64>());
    assert_eq!(top["exact"], true);
    expect(&top, "availability", working(1.0), 1e-9);
    expect(&top, "markov/mttf", integral(40.0, working), 1e-8);
}

#[test]
fn like_parts_of_one_module_do_not_multiply_its_states() {
    let top = figures(&supplied_pairs(20, |_| 2.0, "P#"));
    assert_eq!(top["exact"], true);
    expect(&top, "unavailability", all_failed(20, |_| 2.0), 1e-8);
}

#[test]
fn a_module_past_the_limits_gives_bounds() {
    let rate = |index: u32| f64::from(index);
    let options = ["-", "--only", "probability", "--memory-limit", "60M", "--simulate", "10"];
    let (top, failed) = (report(&options, &supplied_pairs(9, rate, "P#"))["tops"]["T"].take(), all_failed(9, rate));
    let [low, high] = [0, 1].map(|end| top["bounds"][end].as_f64().unwrap());
    assert!(top["exact"] == false && low <= failed && failed <= high && high < 1.0, "{top}");
}

#[test]
fn a_module_may_meet_the_other_logic_in_many_places() {
    // Fourteen loops share one spare, and each matters only while its own load is on.
    let loops = each(14, |i| format!("G{i} and L{i} C{i}; L{i} wsp P{i} S; P{i} lambda=0.1; C{i} prob=1;\n"));
    let top = figures(&galileo(&format!("T or{};\n{loops}S lambda=0.1 dorm=0;", each(14, |i| format!(" G{i}")))));
    assert_eq!(top["exact"], true);
    expect(&top, "unavailability", both_ended(1.4), 1e-8);
    expect(&top, "markov/mttf", 2.0 / 1.4, 1e-8);
}

#[test]
fn gates_may_be_chained_to_any_depth() {
    let chain = each(20_000, |i| format!("G{i} or G{};\n", i + 1));
    let top = figures(&galileo(&format!("T por G1 B;\n{chain}G20001 lambda=1; B lambda=2;")));
    expect(&top, "unavailability", ended(3.0) / 3.0, 1e-9);
}

#[test]
fn a_weibull_life_in_a_module_is_simulated() {
    let found = report(&["-"], &galileo("T wsp P S; P shape=2 scale=1; S shape=2 scale=1 dorm=0;"));
    let failed = integral(1.0, |t| 2.0 * t * (-t * t).exp() * ended((1.0 - t).powi(2)));
    assert!(found["tops"]["T"]["unavailability"].is_null());
    expect(&found, "tops/T/simulation/unavailability", failed, 0.04);
    expect(&found, "tops/T/simulation/mttf", std::f64::consts::PI.sqrt(), 0.04);
}
