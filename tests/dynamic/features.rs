//! Ordered gates beside every other feature: right, or refused by name.

use crate::support::{expect, holds, messages, printed, refuses, report};
use crate::{both_ended, ended, integral};

/// A duty unit with a cold spare, each of which fails once in the mission on average, and then these sections.
fn pair(components: &str, rest: &str) -> String {
    format!(
        "mission_time: 1000 h\nparameters: {{lambda: 1e-3/h}}\n\
         components:\n  main: {{failure_rate: lambda}}\n  backup: {{like: main}}\n{components}\n\
         gates:\n  pumps: spare(main, backup)\n{rest}\n"
    )
}

fn figure(options: &[&str], model: &str, path: &str, want: f64) {
    expect(&report(&[&["-"], options].concat(), model), path, want, 1e-7);
}

#[test]
fn alternatives_change_gates_and_dependencies_and_are_priced() {
    let model = pair(
        "",
        "cost: {per: h, losses: [{when: pumps, loss: 100/h}]}\nalternatives:\n  \
         hot: {gates: {pumps: main and backup}}\n  \
         fed: {components: {supply: {failure_rate: lambda}}, dependencies: {cut: {trigger: supply, fails: [main, backup]}}}",
    );
    let cost = report(&["-", "--only", "cost"], &model);
    expect(&cost, "cost/alternatives/baseline/total", 100.0 * integral(1.0, both_ended), 1e-7);
    expect(&cost, "cost/alternatives/hot/total", 100.0 * integral(1.0, |t| ended(t).powi(2)), 1e-7);
    expect(&cost, "cost/alternatives/fed/total", 100.0 * integral(1.0, |t| 1.0 - (1.0 + t) * (-2.0 * t).exp()), 1e-7);
}

#[test]
fn each_failure_of_a_unit_is_paid_for() {
    let model =
        pair("", "cost: {per: h}").replace("{failure_rate: lambda}", "{failure_rate: lambda, repair_cost: 1000}");
    figure(&["--only", "cost"], &model, "cost/alternatives/baseline/total", ended(1.0) + both_ended(1.0));
}

#[test]
fn crews_and_proof_tests_work_beside_a_module() {
    let crewed =
        pair("  a: {failure_rate: 0.1/h, mttr: 1 h}\n  b: {like: a}", "  T: pumps or a and b\nrepair: {crews: 1}");
    let both_down = 0.02 / (1.0 + 0.2 + 0.02);
    figure(&[], &crewed, "tops/T/availability", (1.0 - both_ended(1.0)) * (1.0 - both_down));
    let tested = pair("  v: {failure_rate: lambda, test_interval: 500 h}", "  T: pumps and v");
    let half = |from: f64| integral(0.5, |t| both_ended(from + t) * ended(t));
    figure(&[], &tested, "tops/T/mean_unavailability", half(0.0) + half(0.5));
}

#[test]
fn what_recovers_is_refused_inside_a_module() {
    for (keys, why) in [
        ("mttr: 8 h", "is repaired"),
        ("test_interval: 1 year", "is proof-tested"),
        ("standby: {until: main}", "has a standby of its own"),
    ] {
        refuses(
            &pair(&format!("  v: {{failure_rate: lambda, {keys}}}"), "  T: pand(v, pumps)"),
            &["order of failures", why],
        );
    }
    refuses(&pair("", "  T: pand(not main, pumps)"), &["not or xor"]);
}

#[test]
fn a_common_cause_strikes_a_spare_that_waits() {
    let model = pair("", "common_cause: {both: {members: [main, backup], beta: 10%}}");
    figure(&[], &model, "tops/pumps/availability", (-0.1f64).exp() * (1.0 - both_ended(0.9)));
}

#[test]
fn a_what_if_forces_a_unit_or_changes_its_numbers() {
    for (setting, failed) in [
        ("main=failed", ended(1.0)),
        ("backup=failed", ended(1.0)),
        ("main=working", 0.0),
        ("backup=0.25", 0.25 * ended(1.0)),
        ("backup.dormancy=1", ended(1.0).powi(2)),
        ("lambda=2e-3/h", both_ended(2.0)),
    ] {
        figure(&["--set", setting], &pair("", ""), "tops/pumps/unavailability", failed);
    }
}

#[test]
fn sweeps_samples_and_curves_follow_the_order() {
    let swept = report(&["-", "--only", "probability", "--sweep", "lambda=1e-3/h..3e-3/h", "--tornado"], &pair("", ""));
    expect(&swept, "sweep/tops/pumps/alternatives/baseline/40", both_ended(3.0), 1e-8);
    expect(&swept, "tops/pumps/tornado/0/high", both_ended(2.0), 1e-8);
    let uncertain = pair("", "").replace("{lambda: 1e-3/h}", "{lambda: 'uniform(0/h, 2e-3/h)'}");
    let sampled = report(&["-", "--only", "probability", "--samples", "2000"], &uncertain);
    expect(&sampled, "tops/pumps/uncertainty/mean", integral(2.0, both_ended) / 2.0, 0.03);
    let curves = report(&["-", "--only", "curves"], &pair("", ""))["tops"]["pumps"]["curves"].take();
    for (index, time) in curves["times"].as_array().unwrap().iter().enumerate() {
        let failures = time.as_f64().unwrap() / 1000.0;
        expect(&curves, &format!("reliability/{index}"), 1.0 - both_ended(failures), 1e-8);
        expect(&curves, &format!("hazard/{index}"), 1e-3 * failures / (1.0 + failures), 1e-7);
    }
}

#[test]
fn a_unit_is_ranked_by_the_state_that_it_is_found_in() {
    let found = report(&["-", "--only", "importance"], &pair("", ""));
    expect(&found, "tops/pumps/importance/main/birnbaum", both_ended(1.0) / ended(1.0), 1e-8);
    expect(&found, "tops/pumps/importance/backup/raw", both_ended(1.0).recip(), 1e-8);
}

#[test]
fn the_search_counts_spares() {
    let model = "mission_time: 1 h\nparameters: {n: 1}\n\
                 components: {main: {failure_rate: 1/h}, unit: {like: main, cost: 1/h}}\n\
                 blocks: {pumps: 'spare(main, copies(n, unit))'}\ncost: {per: h}\n\
                 search: {choose: {n: 0..6}, minimise: cost, subject_to: [pumps <= 0.02]}";
    // A Poisson count of mean 1 passes 2 with probability 0.080, and passes 3 with 0.019.
    let found = report(&["-", "--only", "search"], model);
    expect(&found, "search/best/choices/n", 3.0, 0.0);
    expect(&found, "search/best/tops/pumps", 1.0 - (-1.0f64).exp() * (2.5 + 1.0 / 6.0), 1e-8);
}

#[test]
fn studies_see_a_module_as_it_is() {
    let model = pair(
        "  surge: {frequency: 2/h}",
        "top: pumps\nevent_trees:\n  call: {tree: {if: main, then: {if: pumps, then: lost, else: held}, else: held}}\n\
         hazards:\n  flood: {when: surge and pumps, tolerable: 1/h}\nlifetimes:\n  life: {of: pumps, reliability: 0.5}",
    );
    let found = report(&["-"], &model);

    expect(&found, "event_trees/call/outcomes/lost/probability", both_ended(1.0), 1e-7);
    expect(&found, "hazards/flood/frequency", 2.0 * integral(1.0, both_ended), 1e-7);
    expect(&found, "lifetimes/life/mttf", 2000.0, 1e-7);
    assert!((both_ended(found["lifetimes"]["life"]["design_life"].as_f64().unwrap() / 1000.0) - 0.5).abs() < 1e-7);
}

#[test]
fn no_static_method_takes_an_ordered_gate_for_an_and() {
    let found = report(&["-"], &pair("", ""));
    for field in ["truth_table", "cut_sets", "path_sets", "methods", "structure_function"] {
        assert!(found["tops"]["pumps"][field].is_null(), "{field}");
    }
    holds(
        &found["left_out"].to_string(),
        &["the truth table", "the path sets", "the working", "order of failure matters"],
    );
    holds(&printed(&["analyze", "-"], &pair("", "")), &["pumps SPARE", "main → backup"]);
}

#[test]
fn convert_refuses_what_its_target_cannot_express() {
    let to = |format: &str, model: &str| messages(&["convert", "-", "--to", format], model, 1);
    holds(&to("open-psa", &pair("", "")), &["pumps", "Open-PSA"]);
    for (components, rest, why) in [
        ("  v: {failure_rate: lambda, mttr: 1 h}", "  T: pumps or v", "is repaired"),
        ("  v: {failure_rate: lambda, test_interval: 1 day}", "  T: pumps or v", "is proof-tested"),
        ("  v: 0.1", "  T: pumps and not v", "has not or xor"),
        ("", "common_cause: {both: {members: [main, backup], beta: 10%}}", "is a common-cause group"),
    ] {
        holds(&to("galileo", &pair(components, rest)), &[why, "Galileo cannot express"]);
    }
    holds(&printed(&["convert", "-", "--to", "dot"], &pair("", "")), &["SPARE"]);
}
