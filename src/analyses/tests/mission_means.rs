//! Proof tests, common causes and event trees together, against curves that are integrated here by Simpson's rule.

use crate::analyses::{Basis, cost, event_tree, importance, probability, simulation, uncertainty};
use crate::model::Hours;
use crate::solver::Budget;
use crate::system::Cache;
use crate::system::testing::{Exactly, assert_close, designs, system, top};

const MISSION: f64 = 1000.0;

/// The mean over the mission of a curve that jumps only at multiples of 50 h.
fn mean(curve: impl Fn(f64) -> f64) -> f64 {
    let panel = |from: f64| (curve(from + 1e-10) + 4.0 * curve(from + 0.25) + curve(from + 0.5 - 1e-10)) / 12.0;
    (0..2000).map(|index| panel(f64::from(index) / 2.0)).sum::<f64>() / MISSION
}

fn failed(rate: f64, hours: f64) -> f64 {
    -(-rate * hours).exp_m1()
}

fn trip(time: f64) -> f64 {
    failed(1e-3, time % 250.0)
}

fn valve(time: f64) -> f64 {
    failed(2e-4, time)
}

const BARRIERS: &str = "
mission_time: 1000
components: {trip: {failure_rate: 1e-3, test_interval: 250}, valve: {failure_rate: 2e-4, cost: 0.5}, power: 0.01}
gates: {top: trip and valve or power}
event_trees:
  surge:
    frequency: 0.01
    tree: {if: trip, then: {if: valve, then: burst, else: vent}, else: safe}
    outcomes: {burst: {loss: 1000}}
  leak:
    frequency: 0.1
    tree: {if: valve, then: spill, else: dry}
    outcomes: {spill: {loss: 10}}
cost: {per: h, losses: [{when: power, loss: 100}]}
";

#[test]
fn a_tree_with_a_tested_barrier_is_read_as_means_and_any_other_at_the_end() {
    let system = system(BARRIERS);
    let solve =
        |index| event_tree::solve(&system, &system.model().event_trees[index], true, &Budget::default()).unwrap();
    let (surge, burst) = (solve(0), mean(|time| trip(time) * valve(time)));
    assert_eq!(surge.basis, Basis::MissionMean(Hours(MISSION)));
    assert_close(surge.expected_loss().unwrap().high.0, 1000.0 * burst, 1e-9);
    assert_close(surge.paths[1].conditional.unwrap().ends().high, burst / mean(trip), 1e-9);
    assert_close(solve(1).expected_loss().unwrap().high.0, 10.0 * valve(MISSION), 1e-12);
}

#[test]
fn each_trees_mean_risk_is_a_cost_and_its_barriers_are_equipment() {
    let comparison = cost::compare(&designs(BARRIERS), &Cache::default(), &Budget::default()).unwrap();
    let (design, risk) = (&comparison.designs[0], mean(|time| 10.0 * trip(time) * valve(time) + valve(time)));
    assert_close(design.risk().exactly(), risk, 1e-9);
    assert_close(design.total().exactly(), risk + 1.0 + 0.5, 1e-9);

    let unpriced = designs(&BARRIERS.replace("    frequency: 0.1\n", ""));
    assert_eq!(
        cost::compare(&unpriced, &Cache::default(), &Budget::default()).unwrap().unpriced_trees,
        ["leak".into()]
    );
}

#[test]
fn each_term_of_a_mean_importance_is_a_mean() {
    let system = system(BARRIERS);
    let basis = Basis::mean(system.model());
    let ranked = importance::importance(&system, &top(&system, "top"), basis, true, &Budget::default()).unwrap();
    let got = ranked.events.iter().find(|event| &*event.name == "trip").unwrap();
    let given = |trip: f64, time: f64| 0.01 + 0.99 * trip * valve(time);
    let whole = mean(|time| given(trip(time), time));
    assert_close(got.birnbaum, 0.99 * mean(valve), 1e-9);
    assert_close(got.criticality.unwrap(), mean(|time| 0.99 * valve(time) * trip(time)) / whole, 1e-9);
    assert_close(got.fussell_vesely.unwrap(), mean(|time| valve(time) * trip(time)) / whole, 1e-9);
    assert_close(got.diagnostic.unwrap(), mean(|time| given(1.0, time) * trip(time)) / whole, 1e-9);
    assert_close(got.raw.unwrap(), mean(|time| given(1.0, time)) / whole, 1e-9);
    assert_close(got.rrw.unwrap(), whole / 0.01, 1e-9);
}

#[test]
fn the_uncertainty_of_the_mean_follows_each_samples_whole_curve() {
    let system =
        system("mission_time: 1000\ncomponents: {top: {failure_rate: 'uniform(0, 2e-3)', test_interval: 250}}");
    let (tops, basis) = ([top(&system, "top")], Basis::mean(system.model()));
    let sampled = uncertainty::uncertainty(&system, &tops, basis, 4000, 1, &Budget::default()).unwrap();
    assert_close(sampled[0].p50, mean(trip), 0.05);
}

#[test]
fn the_first_test_of_any_member_finds_a_common_cause() {
    let system = system(
        "mission_time: 1000
components: {a: {failure_rate: 1e-3, test_interval: 300}, b: {like: a, first_test: 50}, c: {like: a, first_test: 150}}
common_cause: {g: {members: [a, b, c], mgl: [0.2, 0.5]}}
gates: {top: a and b}",
    );
    let since = |time: f64, firsts: &[f64]| {
        firsts.iter().filter(|&&first| first < time).map(|first| (time - first) % 300.0).fold(time, f64::min)
    };
    let want = mean(|time| {
        let hazard = |share: f64, firsts: &[f64]| share * 1e-3 * since(time, firsts);
        let a = failed(1.0, hazard(0.8, &[300.0]) + hazard(0.05, &[300.0, 150.0]));
        let b = failed(1.0, hazard(0.8, &[50.0]) + hazard(0.05, &[50.0, 150.0]));
        let both = failed(1.0, hazard(0.05, &[300.0, 50.0]) + hazard(0.1, &[300.0, 50.0, 150.0]));
        both + (1.0 - both) * a * b
    });
    let (tops, budget) = ([top(&system, "top")], Budget::default());
    let (got, basis) = probability::solve(&system, &tops[0], &budget).unwrap().headline();
    assert!(basis.is_mission_mean());
    assert_close(got.exact().unwrap().value(), want, 1e-9);
    let simulated = simulation::simulate(&system, &tops, 40_000, 1, &budget).unwrap();
    assert_close(simulated[0].mean_unavailability.unwrap().value, want, 0.05);
}

#[test]
fn a_common_cause_takes_its_share_of_a_weibull_hazard() {
    let system = system(
        "mission_time: 1000
components: {a: {weibull: [{shape: 2, scale: 1000}, {shape: 0.5, scale: 9000}], burn_in: 100}, b: {like: a}}
common_cause: {g: {members: [a, b], beta: 0.1}}
gates: {top: a and b}",
    );
    let hazard = |age: f64| (age / 1000.0).powi(2) + (age / 9000.0).sqrt();
    let [alone, both] = [0.9, 0.1].map(|share| failed(share, hazard(1100.0) - hazard(100.0)));
    let got = probability::exact(&system, top(&system, "top").formula, &Budget::default()).unwrap();
    assert_close(got.value(), both + (1.0 - both) * alone * alone, 1e-12);
}

#[test]
fn a_hazard_that_is_infinite_at_some_age_has_a_finite_cost_of_repairs() {
    let model = "mission_time: 1000
components: {a: {weibull: {shape: 0.2, scale: 1000, location: 100}, repair_cost: 1}}
cost: {losses: [{when: a, loss: 1}]}";
    let comparison = cost::compare(&designs(model), &Cache::default(), &Budget::default()).unwrap();
    assert_close(comparison.designs[0].repairs.exactly(), failed(1.0, 0.9f64.powf(0.2)) / MISSION, 1e-12);
}

#[test]
fn an_importance_that_cancels_is_zero() {
    let models = [
        // Each branch is failed with 0.21, so it makes no difference which one the switch picks.
        "components: {x: 0.3, a: 0.3, b: 0.7, c: 0.21}\ngates: {top: x and a and b or not x and c}",
        // The first two in the queue never wait for a crew, so they are independent.
        "components: {a: {failure_rate: 0.013, mttr: 7}, x: {like: a}, b: {like: a}, never: 0}
repair: {crews: 2}\ngates: {top: a or x and b and never}",
    ];
    for model in models {
        let system = system(model);
        let ranked = importance::importance(&system, &top(&system, "top"), Basis::LongRun, false, &Budget::default());
        let event = ranked.unwrap().events.into_iter().find(|event| &*event.name == "x").unwrap();
        assert_eq!((event.birnbaum, event.criticality), (0.0, Some(0.0)), "{model}");
    }
}
