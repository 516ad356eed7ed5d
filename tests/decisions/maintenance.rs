//! Fitted laws against the likelihood written out, and renewal ages against a scan of the cost.

use serde_json::{Value, json};

use crate::support::{expect, holds, messages, printed, refuses, report};

const FAILED: [f64; 6] = [540.0, 1870.0, 910.0, 1320.0, 1475.0, 1130.0];
const RUNNING: [f64; 3] = [2000.0, 2000.0, 600.0];

fn log() -> String {
    format!("time_unit: h\nlife_data: {{seals: {}}}\n", json!({"failed": FAILED, "running": RUNNING}))
}

fn log_likelihood([log_shape, log_scale]: [f64; 2]) -> f64 {
    let (shape, scale) = (log_shape.exp(), log_scale.exp());
    let densities: f64 = FAILED.iter().map(|age| (shape / scale * (age / scale).powf(shape - 1.0)).ln()).sum();
    densities - FAILED.iter().chain(&RUNNING).map(|age| (age / scale).powf(shape)).sum::<f64>()
}

fn fitted(report: &Value) -> [f64; 2] {
    ["shape", "scale"].map(|key| report["life_data"]["seals"]["weibull"][key].as_f64().unwrap())
}

#[test]
fn the_fit_is_the_peak_of_the_likelihood_and_its_intervals_are_the_curvature() {
    let found = report(&["-"], &log());
    let (fit, peak, step) = (&found["life_data"]["seals"]["weibull"], fitted(&found).map(f64::ln), 1e-4);
    let at = |shape: f64, scale: f64| log_likelihood([peak[0] + shape * step, peak[1] + scale * step]);
    expect(fit, "log_likelihood", at(0.0, 0.0), 1e-12);
    assert!((at(1.0, 0.0) - at(-1.0, 0.0)).abs() < 1e-9 && (at(0.0, 1.0) - at(0.0, -1.0)).abs() < 1e-9);
    let own = [(1.0, 0.0), (0.0, 1.0)].map(|(a, b)| (2.0 * at(0.0, 0.0) - at(a, b) - at(-a, -b)) / step / step);
    let both = (at(1.0, 1.0) + at(-1.0, -1.0) - at(1.0, -1.0) - at(-1.0, 1.0)) / 4.0 / step / step;
    for (index, key) in ["shape_interval", "scale_interval"].into_iter().enumerate() {
        let width = 1.959_964 * (own[1 - index] / (own[0] * own[1] - both * both)).sqrt();
        expect(fit, &format!("{key}/0"), (peak[index] - width).exp(), 1e-5);
        expect(fit, &format!("{key}/1"), (peak[index] + width).exp(), 1e-5);
    }
    holds(&printed(&["analyze", "-"], &log()), &["show wear-out", "Kaplan-Meier"]);
}

#[test]
fn the_constant_rate_has_its_chi_square_interval_and_the_plot_its_product_limits() {
    let (found, hours) = (report(&["-"], &log()), FAILED.iter().chain(&RUNNING).sum::<f64>());
    let data = &found["life_data"]["seals"];
    expect(data, "exponential/failure_rate", 6.0 / hours, 1e-12);
    // From tables of chi-square: 2.5% with 12 degrees, and 97.5% with 14.
    expect(data, "exponential/interval/0", 4.403_79 / 2.0 / hours, 1e-5);
    expect(data, "exponential/interval/1", 26.118_9 / 2.0 / hours, 1e-5);
    expect(data, "kaplan_meier/1/failed", 1.0 - 8.0 / 9.0 * 6.0 / 7.0, 1e-12);
}

#[test]
fn too_few_failures_get_a_message_and_none_an_upper_limit() {
    let none = "life_data: {seals: {running: [1000 h, 3000 h]}}\n";
    let data = &report(&["-"], none)["life_data"]["seals"];
    expect(data, "exponential/interval/1", -(0.025f64.ln()) / 4000.0, 1e-10);
    assert_eq!(data["weibull"], Value::Null);
    refuses(
        &format!("{none}components: {{seal: {{failure_rate: seals, mttr: 5 h}}}}"),
        &["no failures", "upper limit"],
    );
    let one = "life_data: {seals: {failed: [500 h], running: [3500 h]}}\n";
    holds(&printed(&["analyze", "-"], one), &["too few failures"]);
    refuses(&format!("{one}components: {{seal: {{weibull: seals, mttr: 5 h}}}}"), &["too few failures"]);
    refuses("life_data: {seals: {failed: [0 h, 5 h]}}", &["an age"]);
}

#[test]
fn a_component_takes_the_fit_and_samples_carry_its_uncertainty() {
    let model = format!(
        "{}mission_time: 800\ncomponents: {{worn: {{weibull: seals}}, twin: {{like: worn}}, plain: {{failure_rate: seals}}}}
gates: {{one: worn xor twin}}\ntop: [worn, plain, one]",
        log()
    );
    let found = report(&["-", "--samples", "4000", "--only", "probability,studies"], &model);
    let ([shape, scale], hours) = (fitted(&found), FAILED.iter().chain(&RUNNING).sum::<f64>());
    expect(&found, "tops/worn/unavailability", 1.0 - (-(800.0 / scale).powf(shape)).exp(), 1e-12);
    expect(&found, "tops/plain/unavailability", 1.0 - (-800.0 * 6.0 / hours).exp(), 1e-12);
    // The rate is drawn from a gamma law of shape 6, whose generating function gives the mean.
    expect(&found, "tops/plain/uncertainty/mean", 1.0 - (1.0 + 800.0 / hours).powi(-6), 0.02);
    let spread = |top: &str| ["p5", "p95"].map(|key| found["tops"][top]["uncertainty"][key].as_f64().unwrap());
    assert!(spread("worn")[1] > 4.0 * spread("worn")[0]);
    // Two units of one law differ with a probability of a half at most, so they share each draw.
    assert!(spread("one")[1] <= 0.5);
}

#[test]
fn a_sheet_gives_the_fit_of_the_same_lives_typed() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("m.yaml");
    std::fs::write(&model, "life_data: {seals: {file: log.csv}}").unwrap();
    let (model, typed) = (model.to_str().unwrap(), fitted(&report(&["-"], &log())));
    let sheet = |header: &str, hours_each: f64, [failed, running]: [&str; 2]| {
        let rows = FAILED.iter().map(|age| (age, failed)).chain(RUNNING.iter().map(|age| (age, running)));
        let rows: String = rows.map(|(age, state)| format!("{},{state}\n", age / hours_each)).collect();
        std::fs::write(folder.path().join("log.csv"), format!("{header}\n{rows}")).unwrap();
    };
    for (header, hours_each, states) in [
        ("Hours,State", 1.0, ["failed", "running"]),
        ("Age (days),Status", 24.0, ["F", "S"]),
        ("Running hours,State", 1.0, ["F", "running"]),
        ("Days,Censored", 24.0, ["0", "1"]),
        ("Time [h],Failed", 1.0, ["yes", "no"]),
        ("Life (h),Outcome", 1.0, ["Failure", "Suspended"]),
    ] {
        sheet(header, hours_each, states);
        expect(&report(&[model], ""), "life_data/seals/weibull/scale", typed[1], 1e-10);
    }
    sheet("Hours,Status", 1.0, ["1", "0"]);
    holds(&messages(&["check", model], "", 1), &["does not say whether the unit has failed"]);
    let counted = "Hours,State,Quantity\n100,F,2\n300,F,1\n400,S,5\n";
    std::fs::write(folder.path().join("log.csv"), counted).unwrap();
    expect(&report(&[model], ""), "life_data/seals/exponential/failure_rate", 3.0 / 2500.0, 1e-12);
    let converted = printed(&["convert", model, "--to", "yaml"], "");
    expect(&report(&["-"], &converted), "life_data/seals/exponential/failure_rate", 3.0 / 2500.0, 1e-12);
}

fn renewal(law: &str, planned: f64) -> String {
    format!(
        "components: {{seal: {{{law}}}}}
replacements: {{swap: {{of: seal, planned_cost: {planned}, failure_cost: 900}}}}\n"
    )
}

/// The age with the least cost a day, that cost, and the cost of running to failure, in steps of 0.02 h.
fn scanned(hazard: impl Fn(f64) -> f64, planned: f64) -> [f64; 3] {
    let (step, mut service, mut best, mut last) = (0.02, 0.0, [0.0, f64::INFINITY], 0.0);
    for age in (1..400_000).map(|index| f64::from(index) * step) {
        service += step * (-hazard(age - step / 2.0)).exp();
        last = 24.0 * (900.0 - (900.0 - planned) * (-hazard(age)).exp()) / service;
        best = if last < best[1] { [age, last] } else { best };
    }
    [best[0], best[1], last]
}

#[test]
fn the_best_age_is_the_least_of_a_scan() {
    let wear = |age: f64| (age / 1000.0).powf(2.5);
    let laws: [(&str, &dyn Fn(f64) -> f64); 3] = [
        ("{shape: 2.5, scale: 1000 h}", &wear),
        ("{shape: 2.5, scale: 1000 h, location: 300 h}", &|age| wear((age - 300.0).max(0.0))),
        ("[{shape: 2.5, scale: 1000 h}, {shape: 0.7, scale: 2e4 h}]", &|age| wear(age) + (age / 2e4).powf(0.7)),
    ];
    for (law, hazard) in laws {
        let found = report(&["-"], &renewal(&format!("weibull: {law}"), 100.0));
        let ([age, cost, at_failure], study) = (scanned(hazard, 100.0), &found["replacements"]["swap"]);
        expect(study, "best_age", age, 1e-3);
        expect(study, "cost_rate", cost, 1e-6);
        expect(study, "run_to_failure", at_failure, 1e-6);
    }
}

#[test]
fn renewal_never_pays_without_wear_or_without_a_saving() {
    let wear = "weibull: {shape: 2, scale: 1000 h}";
    for (law, planned, life) in [
        ("failure_rate: 1e-3/h", 100.0, 1000.0),
        ("weibull: {shape: 0.5, scale: 1000 h}", 100.0, 2000.0),
        (wear, 900.0, 500.0 * std::f64::consts::PI.sqrt()),
    ] {
        let found = report(&["-"], &renewal(law, planned));
        assert_eq!(found["replacements"]["swap"]["best_age"], "inf");
        expect(&found, "replacements/swap/cost_rate", 24.0 * 900.0 / life, 1e-9);
    }
    let fixed = report(&["-"], &renewal("probability: 0.1", 100.0));
    holds(&fixed["left_out"].to_string(), &["seal has no life law"]);
    let converted = printed(&["convert", "-", "--to", "yaml"], &renewal(wear, 100.0));
    assert_eq!(report(&["-"], &converted)["replacements"], report(&["-"], &renewal(wear, 100.0))["replacements"]);
}
