//! The importance of several events together.

use crate::parts::{expect, report};
use crate::support::{holds, messages};

const PLANT: &str = "components: {P-1: 0.1, P-2: {like: P-1}, valve: 0.2, power: 0.01}\n\
                     gates: {pumps: P-1 and P-2, top: pumps or P-1 and valve or power}\n";

#[test]
fn a_group_may_be_a_gate_a_family_or_a_pattern() {
    let (top, without) = (1.0 - 0.99 * (1.0 - 0.1 * 0.28), 0.01);
    for pattern in ["pumps", "P-1", "P-?", "P-2, P-1*"] {
        let found = report(PLANT, &["--group", &format!("g={pattern}")])["tops"]["top"]["group_importance"].take();
        for (measure, figure) in [
            ("birnbaum", 1.0 - without),
            ("criticality", 1.0 - without / top),
            ("fussell_vesely", 0.028 / top),
            ("diagnostic", (top - 0.81 * without) / top),
            ("raw", 1.0 / top),
            ("rrw", top / without),
        ] {
            expect(&found, &format!("g/{measure}"), figure);
        }
    }
    holds(&messages(&["analyze", "-", "--group", "g=valve,powr"], PLANT, 2), &["\"powr\"", "did you mean \"power\""]);
}

#[test]
fn a_common_cause_group_takes_its_shared_events_along() {
    let model = format!("{PLANT}common_cause: {{alike: {{members: [P-1, P-2], beta: 50%}}}}");
    let (found, own) = (report(&model, &["--group", "g=alike"]), 0.05 + 0.95 * 0.05 * (1.0 - 0.95 * 0.8));
    expect(&found, "tops/top/group_importance/g/rrw", (1.0 - 0.99 * (1.0 - own)) / 0.01);
    expect(&found, "tops/top/group_importance/g/fussell_vesely", own / (1.0 - 0.99 * (1.0 - own)));
}

#[test]
fn under_crews_tests_and_spares_it_goes_by_states_and_means() {
    let crewed =
        "components: {a: {failure_rate: 0.1/h, mttr: 1 h}, b: {like: a}}\ngates: {top: a and b}\nrepair: {crews: 1}";
    expect(&report(crewed, &["--group", "g=a"]), "tops/top/group_importance/g/raw", 1.22 / 0.02);
    let tested =
        "mission_time: 2 h\ncomponents: {a: {failure_rate: 1/h, test_interval: 1 h}, b: 0.5}\ngates: {top: a and b}";
    crate::support::expect(
        &report(tested, &["--group", "g=b"]),
        "tops/top/group_importance/g/birnbaum",
        (-1.0f64).exp(),
        1e-8,
    );
    let spared = "mission_time: 1 h\ncomponents: {a: {failure_rate: 1/h}, b: {like: a}}\ngates: {top: 'spare(a, b)'}";
    crate::support::expect(
        &report(spared, &["--group", "g=a"]),
        "tops/top/group_importance/g/raw",
        1.0 / (1.0 - 2.0 / 1f64.exp()),
        1e-8,
    );
}

#[test]
fn a_tree_of_many_cut_sets_has_its_unions() {
    // Each of the 4096 sets takes one event of every stage, so with a pair's events its sets are all of them.
    let stages: Vec<String> = (0..12).map(|stage| format!("(a{stage} or b{stage})")).collect();
    let parts: String = (0..12).map(|stage| format!("a{stage}: 0.5, b{stage}: 0.5, ")).collect();
    let model = format!("components: {{{parts}}}\ngates: {{top: {}}}", stages.join(" and "));
    let found = report(&model, &["--only", "importance", "--group", "pair=?0", "--group", "two=a0,a1"]);
    expect(&found, "tops/top/group_importance/pair/fussell_vesely", 1.0);
    expect(&found, "tops/top/group_importance/two/fussell_vesely", 8.0 / 9.0);
}
