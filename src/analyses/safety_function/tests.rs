//! Safety functions against closed forms and published figures.

use super::*;
use crate::solver::Budget;
use crate::system::testing::{assert_close, designs};

fn assessed(upkeep: &str, subsystems: &[&str]) -> SafetyResult {
    let subsystems: Vec<_> = subsystems.iter().zip(0..).map(|(keys, index)| format!("s{index}: {{{keys}}}")).collect();
    let designs =
        designs(&format!("safety_functions: {{trip: {{{upkeep}, subsystems: {{{}}}}}}}", subsystems.join(", ")));
    safety_function(&designs.baseline().safety_functions[0], &[], &Budget::default()).unwrap()
}

/// The mean of exp(−x) from 0 to `end`.
fn mean_survival(end: f64) -> f64 {
    -(-end).exp_m1() / end
}

#[test]
fn the_equations_follow_the_standards_pattern() {
    // With no diagnostics, repair or common cause, MooN is C(N, M − 1) (λT)^(N−M+1) / (N − M + 2).
    for (voting, pfd, pfh) in [
        ("1oo1", 5e-3, 1e-5),
        ("2oo2", 1e-2, 2e-5),
        ("1oo2", 1e-4 / 3.0, 1e-7),
        ("2oo3", 1e-4, 3e-7),
        ("2oo4", 1e-6, 4e-9),
    ] {
        let equations = assessed(
            "test_interval: 1000, mttr: 0",
            &[&format!("voting: {voting}, lambda_du: 1e-5, beta: 0, type: A")],
        )
        .whole
        .equations;
        assert_close(equations.pfd_avg.unwrap(), pfd, 1e-12);
        assert_close(equations.pfh.unwrap().0, pfh, 1e-12);
    }
}

#[test]
fn the_exact_mean_agrees_with_closed_forms() {
    let exact = |upkeep, subsystems: &[&str]| assessed(upkeep, subsystems).whole.pfd_avg_exact.unwrap();
    let (yearly, single) = ("test_interval: 10000, mttr: 0", "voting: 1oo1, lambda_du: 1e-5, type: A");
    assert_close(exact(yearly, &[single, single]), 1.0 - mean_survival(0.2), 1e-9);
    let pair = exact(yearly, &["voting: 1oo2, lambda_du: 1e-5, beta: 10%, type: A"]);
    assert_close(pair, 1.0 - 2.0 * mean_survival(0.1) + mean_survival(0.19), 1e-9);
    let imperfect = exact("test_interval: 10000, mttr: 0, test_coverage: 60%, overhaul_interval: 20000", &[single]);
    assert_close(imperfect, 1.0 - mean_survival(0.1) * (1.0 + (-0.04f64).exp()) / 2.0, 1e-9);
    assert_close(
        exact("test_interval: 10000, mttr: 10", &["voting: 1oo1, lambda_dd: 1e-3, type: A"]),
        0.01 / 1.01,
        1e-9,
    );
}

#[test]
fn the_two_methods_meet_where_rates_are_small() {
    for voting in ["1oo1", "1oo2", "2oo3", "1oo3"] {
        let whole = assessed(
            "test_interval: 1 year, mttr: 8",
            &[&format!("voting: {voting}, lambda_d: 1e-7, dc: 60%, beta: 5%, type: B")],
        )
        .whole;
        // The equations keep a group down for a whole MTTR; in the chain it is back with its first channel.
        assert_close(whole.pfd_avg_exact.unwrap(), whole.equations.pfd_avg.unwrap(), 5e-3);
    }
}

#[test]
fn a_figure_on_a_bands_edge_is_in_the_band_above_it() {
    let result = assessed(
        "test_interval: 2000, mttr: 0, target_sil: 3",
        &["voting: 1oo1, lambda_du: 1e-6, lambda_su: 9e-6, type: A"],
    );
    assert_eq!((result.whole.sil_probabilistic, result.whole.sil_architectural, result.target_missed()), (2, 3, true));
    assert_close(result.longest_test_interval.unwrap().0, 2000.0, 1e-9);
    assert!(result.warnings.iter().any(|warning| warning.contains("exact PFDavg gives SIL 3")));
}

#[test]
fn spurious_trips_need_as_many_channels_as_the_vote() {
    let rate = |voting| {
        assessed(
            "test_interval: 1 year, mttr: 10",
            &[&format!("voting: {voting}, lambda_du: 0, lambda_su: 1e-4, beta: 10%, type: A")],
        )
    };
    assert_close(rate("1oo2").whole.equations.spurious_trip_rate.unwrap().0, 2e-4, 1e-12);
    assert_close(rate("2oo3").whole.equations.spurious_trip_rate.unwrap().0, 6.0 * 9e-5 * 9e-5 * 10.0 + 1e-5, 1e-12);
}

fn exact_trips(upkeep: &str, subsystem: &str) -> f64 {
    assessed(upkeep, &[&format!("{subsystem}, lambda_du: 0, type: A")]).whole.spurious_trip_rate_exact.unwrap().0
}

#[test]
fn an_undetected_safe_failure_waits_for_the_test() {
    // One of the pair fails at 2λ and the other at λ, which trips and renews both. So the first is found failed with
    // (2/3)(1 − e^−3λt), from each test on.
    let exact = exact_trips("test_interval: 1000, mttr: 0", "voting: 2oo2, lambda_su: 1e-4, beta: 0");
    assert_close(exact, 1e-4 * 2.0 / 3.0 * (1.0 - mean_survival(0.3)), 1e-9);
    // Each proof test finds a safe failure, however rare the overhauls.
    let upkeep = "test_interval: 1000, mttr: 0, test_coverage: 50%, overhaul_interval: 40000";
    assert_close(exact_trips(upkeep, "voting: 2oo2, lambda_su: 1e-4, beta: 0"), exact, 1e-9);
}

#[test]
fn a_detected_safe_failure_waits_only_for_its_repair() {
    let upkeep = "test_interval: 1000, mttr: 10";
    let one_failed = 2e-4 / (3e-4 + 0.1);
    assert_close(exact_trips(upkeep, "voting: 2oo2, lambda_sd: 1e-4, beta: 0"), one_failed * 1e-4, 1e-9);
    assert_close(exact_trips(upkeep, "voting: 1oo2, lambda_sd: 1e-4, beta: 10%"), 1.9e-4, 1e-9);
    // A 1oo2D pair switches the first channel out, and trips on an undetected failure of either.
    assert_close(exact_trips(upkeep, "voting: 1oo2D, lambda_sd: 1e-4, beta: 0"), one_failed * 1e-4, 1e-9);
    assert_close(exact_trips(upkeep, "voting: 1oo2D, lambda_su: 1e-4, beta: 0"), 2e-4, 1e-9);
}
