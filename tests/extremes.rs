//! Numbers at the ends of their range, and groups at the limit of their size.

use cutset::{Model, Query};
use serde_json::Value;

fn report(text: &str) -> Value {
    let model = Model::from_text(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    serde_json::from_str(&model.report_json(&["probability", "markov", "studies", "cost"]).unwrap()).unwrap()
}

#[track_caller]
fn expect(report: &Value, path: &str, want: f64) {
    let got = report.pointer(path).and_then(Value::as_f64);
    assert!(got.is_some_and(|got| (got - want).abs() <= 1e-9 * want), "{path} is {got:?}, not {want}\n{report}");
}

fn of_one(mission: &str, keys: &str) -> Value {
    report(&format!("mission_time: {mission} h\ntop: a\ncomponents: {{a: {{{keys}}}}}"))
}

#[test]
fn a_law_and_its_chain_give_the_limit() {
    let one_over_e = (-1f64).exp();
    for (mission, keys, at_end, mean) in [
        ("8760", "failure_rate: 1e308/h", 1.0, 1.0),
        ("1e308", "failure_rate: 1e308/h", 1.0, 1.0),
        ("1e308", "failure_rate: 0.01/h, repair_rate: 0.03/h", 0.25, 0.25),
        ("8760", "failure_rate: 1e308/h, repair_rate: 1e308/h", 0.5, 0.5),
        ("1e-300", "failure_rate: 1e300/h", 1.0 - one_over_e, one_over_e),
        ("1e-300", "failure_rate: 1e-300/h", 0.0, 0.0),
    ] {
        let report = of_one(mission, keys);
        for method in ["/tops/a", "/tops/a/markov"] {
            expect(&report, &format!("{method}/unavailability"), at_end);
            expect(&report, &format!("{method}/mean_unavailability"), mean);
        }
    }
}

#[test]
fn tests_and_wear_give_the_limit() {
    let since_test = -(-0.1f64).exp_m1();
    for (mission, keys, want) in [
        ("1000", "failure_rate: 1e-3/h, test_interval: 100 h, repair_rate: 1e308/h", since_test),
        ("1000", "failure_rate: 1e308/h, test_interval: 100 h, mttr: 1 h", 1.0),
        ("1e308", "failure_rate: 1e-3/h, test_interval: 100 h", since_test),
        ("1e308", "failure_rate: 1e-3/h, test_interval: 100 h, repair_rate: 1e30/h", since_test),
        ("1000", "weibull: {shape: 2, scale: 1e-300 h}, burn_in: 5 h", 1.0),
        // The hazard over t after a burn-in b is 2bt/η² for shape 2.
        ("0.05", "weibull: {shape: 2, scale: 1e154 h}, burn_in: 1e308 h", since_test),
    ] {
        expect(&of_one(mission, keys), "/tops/a/unavailability", want);
    }
}

#[test]
fn a_figure_that_cannot_be_computed_is_left_out_with_its_reason() {
    for rest in [
        "markov: {m: {states: {a: up, b: up, c: down}, transitions: {a -> b: 1e-3/h, b -> c: 1e308/h}}}",
        "markov: {m: {states: {a: up, b: up, c: down}, transitions: {a -> b: 1e308/h, a -> c: 1e308/h}}}",
        "cost: {losses: [{when: x, loss: 1e308/h}]}",
        "event_trees: {t: {frequency: 1e308/h, tree: lost, outcomes: {lost: {loss: 10}}}}",
    ] {
        let report = report(&format!("mission_time: 1 year\ncomponents: {{x: 0.5}}\ntop: x\n{rest}"));
        assert!(report["left_out"].to_string().contains("to compute with"), "{report}");
    }
}

#[test]
fn an_mgl_group_may_have_sixteen_members() {
    let group = |size: usize| {
        let members: Vec<_> = (0..size).map(|member| format!("c{member}")).collect();
        let (parts, rest) = (members.join(": 0.01, "), ", 0".repeat(size - 3));
        let members = members.join(", ");
        format!(
            "components: {{{parts}: 0.01}}\ncommon_cause: {{g: {{members: [{members}], mgl: [0.3, 0.2{rest}]}}}}\ntop: c0"
        )
    };
    // A member fails alone, with one of the 15 others, or with one of their 105 pairs.
    let works = (1.0 - 0.007) * (1.0 - 0.0024 / 15.0_f64).powi(15) * (1.0 - 0.0006 / 105.0_f64).powi(105);
    let got = Model::from_text(&group(16)).unwrap().ask(&Query::unavailability("c0")).unwrap().value;
    assert!((got / (1.0 - works) - 1.0).abs() < 1e-9, "{got}");
    assert!(Model::from_text(&group(17)).unwrap_err().to_string().contains("at most 16"));
}
