//! Certificates and unlike channels, against closed forms.

use serde_json::{Value, json};

use crate::support::{expect, holds, printed, refuses, report};
use crate::{YEAR, judged, mean_over, sawtooth};

fn model(keys: &str, subsystems: &str) -> String {
    format!("safety_functions:\n  trip: {{{keys}subsystems: {{{subsystems}}}}}\n")
}

fn trip(keys: &str, subsystems: &str) -> Value {
    judged(&[], &model(keys, subsystems)).0["safety_functions"]["trip"].take()
}

const YEARLY: &str = "test_interval: 1 year, mttr: 0 h, ";
const VALVE: &str = "valve: {voting: 1oo1, lambda_du: 1e-7/h, lambda_su: 1e-5/h, type: A}";

#[test]
fn a_certificate_adds_its_figure_and_limits_the_sil() {
    let found = trip(YEARLY, &format!("plc: {{pfd: 2e-4, sil: SIL 2}}, {VALVE}"));
    expect(&found, "pfd_avg", 2e-4 + 4.38e-4, 1e-12);
    expect(&found, "pfd_avg_exact", 2e-4 + (1.0 - 2e-4) * mean_over(1, |time| sawtooth(1e-7, YEAR, time)), 1e-8);
    assert_eq!(
        json!([found["sil_probabilistic"], found["sil"], found["pfh"], found["spurious_trip_rate"]]),
        json!([3, 2, null, null])
    );
    assert_eq!(found["subsystems"].as_object().unwrap().keys().collect::<Vec<_>>(), ["plc", "valve"]);
    let found = trip(
        &format!("mode: high_demand, {YEARLY}"),
        &format!("plc: {{pfh: 3e-8/h, sil: 3, spurious_trip_rate: 2e-6/h}}, {VALVE}"),
    );
    expect(&found, "pfh", 1.3e-7, 1e-12);
    expect(&found, "spurious_trip_rate", 1.2e-5, 1e-12);
    assert_eq!(found["pfd_avg"], Value::Null);
    expect(&trip("", "plc: {pfd: 2e-4, sil: 2}"), "pfd_avg_exact", 2e-4, 1e-12);
}

#[test]
fn what_a_certificate_does_not_give_is_refused() {
    refuses(&model("", "plc: {pfh: 1e-8/h, sil: 2}"), &["has no pfd", "mode: high_demand"]);
    refuses(&model("", "plc: {pfd: 1e-4}"), &["sil"]);
    refuses(&model("", "plc: {pfd: 1e-4, sil: 2, voting: 1oo2}"), &["from a certificate", "voting"]);
    let life = format!("{}lifetimes: {{l: {{of: trip}}}}", model("", "plc: {pfd: 1e-4, sil: 2}"));
    holds(&report(&["-"], &life)["left_out"].to_string(), &["the certificate of plc"]);
    let hazard = "components: {s: {frequency: 1/year}}\nhazards: {h: {when: s, tolerable: 1/year, protected_by: trip}}";
    refuses(&(model("mode: high_demand, ", "plc: {pfh: 1e-8/h, sil: 2}") + hazard), &["has no PFDavg"]);
}

#[test]
fn three_unlike_channels_follow_the_closed_forms() {
    let rates = [1e-6, 4e-6, 2e-6];
    let vote = |vote: &str| {
        format!(
            "v: {{voting: {vote}, beta: 10%, type: A, channels: {}}}",
            json!(rates.map(|it| json!({"lambda_du": it})))
        )
    };
    let common = 0.1 * 2e-6;
    let [a, b, c] = rates.map(|rate| rate - common);
    let failed = |time| [a, b, c].map(|rate| sawtooth(rate, YEAR, time));
    let with_common = |time, own: f64| own + (1.0 - own) * sawtooth(common, YEAR, time);
    let (pairs, found) = (a * b + b * c + a * c, trip(YEARLY, &vote("2oo3")));
    expect(&found, "pfd_avg", pairs * YEAR * YEAR / 3.0 + common * YEAR / 2.0, 1e-12);
    expect(&found, "pfh", pairs * YEAR + common, 1e-12);
    let two = |[x, y, z]: [f64; 3]| x * y + y * z + x * z - 2.0 * x * y * z;
    expect(&found, "pfd_avg_exact", mean_over(1, |time| with_common(time, two(failed(time)))), 1e-7);
    let found = trip(YEARLY, &vote("1oo3"));
    expect(&found, "pfd_avg", a * b * c * YEAR.powi(3) / 4.0 + common * YEAR / 2.0, 1e-12);
    expect(&found, "pfd_avg_exact", mean_over(1, |time| with_common(time, failed(time).iter().product())), 1e-7);
    expect(&trip(YEARLY, &vote("3oo3")), "pfd_avg", 7e-6 * YEAR / 2.0, 1e-12);
}

#[test]
fn the_common_cause_is_at_most_the_smallest_rate() {
    let found =
        trip(YEARLY, "v: {voting: 1oo2, beta: 20%, type: A, channels: [{lambda_du: 1e-8/h}, {lambda_du: 1e-5/h}]}");
    expect(&found, "pfd_avg", 1e-8 * YEAR / 2.0, 1e-12);
}

#[test]
fn like_channels_give_the_same_figures_when_listed() {
    let (keys, rates) = (
        "test_interval: 1 year, mttr: 24 h, test_coverage: 80%, overhaul_interval: 3 years, ",
        "lambda_d: 5e-6/h, dc: 60%, lambda_su: 2e-6/h, lambda_sd: 1e-6/h",
    );
    for vote in ["1oo2", "2oo2"] {
        let like = trip(keys, &format!("v: {{voting: {vote}, beta: 10%, type: B, {rates}}}"));
        let listed =
            trip(keys, &format!("v: {{voting: {vote}, beta: 10%, type: B, channels: [{{{rates}}}, {{{rates}}}]}}"));
        for figure in ["pfd_avg", "pfh", "pfd_avg_exact", "spurious_trip_rate", "spurious_trip_rate_exact", "sil"] {
            expect(&listed, figure, like[figure].as_f64().unwrap(), 1e-8);
        }
    }
}

#[test]
fn unlike_channels_trip_live_and_are_limited_by_the_weakest() {
    let pair = "v: {voting: 2oo2, beta: 0, channels: [{lambda_du: 1e-6/h, lambda_sd: 2e-5/h, type: A}, {lambda_du: 3e-6/h, lambda_sd: 1e-5/h, type: B}]}";
    let text = model("test_interval: 1 year, mttr: 10 h, ", pair) + "lifetimes: {l: {of: trip}}";
    let found = report(&["-"], &text);
    let trip = &found["safety_functions"]["trip"];
    expect(trip, "spurious_trip_rate", 2.0 * 2e-5 * 1e-5 * 10.0, 1e-12);
    expect(trip, "spurious_trip_rate_exact", 2.0 * 2e-5 * 1e-5 * 10.0, 0.03);
    expect(trip, "subsystems/v/sff", 10.0 / 13.0, 1e-12);
    expect(trip, "subsystems/v/inputs/channels/1/lambda_du", 3e-6, 1e-12);
    expect(&found, "lifetimes/l/mttf", 1.0 / 4e-6, 1e-8);
    assert_eq!(trip["sil_architectural"], 1);
    holds(&printed(&["analyze", "-"], &text), &["v: 2 3000 0 0 10000 B", "v 0% 0% 8760 h 10 h 100%"]);
    assert_eq!(report(&["-"], &printed(&["convert", "-", "--to", "yaml"], &text))["safety_functions"]["trip"], *trip);
}

#[test]
fn mistakes_in_a_list_of_channels_are_named() {
    let with =
        |keys: &str| model(YEARLY, &format!("v: {{{keys}, channels: [{{lambda_du: 1e-6/h}}, {{lambda_du: 2e-6/h}}]}}"));
    refuses(&with("voting: 2oo3"), &["2oo3 is a vote among 3, but this list has 2"]);
    refuses(&with("voting: 1oo2D"), &["like channels"]);
    refuses(&with("voting: 1oo2, lambda_su: 1e-6/h"), &["lambda_su goes in each of them"]);
    refuses(&with("voting: 1oo2").replace("{lambda_du: 2e-6/h}", "{lambda_su: 2e-6/h}"), &["a channel"]);
}
