//! Small models whose answers can be written down.

use crate::analyses::Basis;
use crate::analyses::sets::{self, SetSelection};
use crate::analyses::truth_table::{self, RowSelection};
use crate::analyses::{cost, event_tree, importance, probability, security};
use crate::model::Change;
use crate::solver::Budget;
use crate::system::testing::{Exactly, assert_close, designs, system, top};
use crate::system::{Cache, Timeline};

/// The unavailability of `top`, and its mean.
fn solved(yaml: &str) -> (f64, f64) {
    let system = system(yaml);
    let result = probability::solve(&system, &top(&system, "top"), &Budget::default()).unwrap();
    (result.unavailability.exact().unwrap().value(), result.mean.unwrap().exact().unwrap().value())
}

fn failed_by(hazard: f64) -> f64 {
    -(-hazard).exp_m1()
}

#[test]
fn a_mean_sees_a_fast_start_in_a_long_mission() {
    let (_, mean) = solved("mission_time: 20 years\ncomponents: {a: {failure_rate: 1e-6, mttr: 1 h}}\ngates: {top: a}");
    let pace = 1.0 + 1e-6;
    assert_close(mean, 1e-6 / pace * (1.0 - 1.0 / (pace * 175_200.0)), 1e-10);
}

#[test]
fn a_mean_is_the_integral_of_the_top() {
    let yaml = "mission_time: 3000\ncomponents:\n  a: {failure_rate: 1e-4, test_interval: 1000}\n  b: {like: a}\ngates: {top: a and b}";
    let (end, mean) = solved(yaml);
    assert_close(end, failed_by(0.1).powi(2), 1e-12);
    assert_close(mean, 1.0 - 2.0 * failed_by(0.1) / 0.1 + failed_by(0.2) / 0.2, 1e-10);
}

#[test]
fn what_a_test_misses_waits_for_the_overhaul() {
    let part = "{failure_rate: 1e-4, test_interval: 1000, test_coverage: 80%, overhaul_interval: 3000}";
    let (end, _) = solved(&format!("mission_time: 5500\ncomponents: {{a: {part}}}\ngates: {{top: a}}"));
    assert_close(end, failed_by(0.8e-4 * 500.0 + 0.2e-4 * 2500.0), 1e-12);
}

#[test]
fn a_burn_in_is_taken_as_survived() {
    let part = "{weibull: {shape: 0.5, scale: 1e6}, burn_in: 900}";
    let (end, _) = solved(&format!("mission_time: 700\ncomponents: {{a: {part}}}\ngates: {{top: a}}"));
    assert_close(end, failed_by(0.04 - 0.03), 1e-12);
}

#[test]
fn a_mean_sees_a_sudden_wear_out() {
    let part = "{weibull: {shape: 2, scale: 1, location: 1e6}}";
    let (_, mean) = solved(&format!("mission_time: 2e6\ncomponents: {{a: {part}}}\ngates: {{top: a}}"));
    assert_close(mean, (1e6 - std::f64::consts::PI.sqrt() / 2.0) / 2e6, 1e-9);
}

#[test]
fn a_large_top_is_ranked_with_its_certain_events_held() {
    let spares: Vec<String> = (0..300).map(|index| format!("z{index}")).collect();
    let data: String = spares.iter().map(|name| format!(", {name}: 0")).collect();
    let system = system(&format!(
        "components: {{a: 0.1, b: 0.2, c: 1{data}}}\ngates: {{top: a and c or b or {}}}",
        spares.join(" or ")
    ));
    let result =
        importance::importance(&system, &top(&system, "top"), Basis::at_end(system.model()), true, &Budget::default())
            .unwrap();
    assert_eq!((result.held, result.events.len()), (301, 2));
    assert_close(result.events[0].birnbaum, 0.9, 1e-12);
}

#[test]
fn greek_letters_split_a_trio() {
    let yaml = "components: {a: 0.01, b: 0.01, c: 0.01}\ncommon_cause: {trio: {members: [a, b, c], mgl: [0.1, 0.3]}}\ngates: {top: a or b or c}";
    let (alone, pair, all): (f64, f64, f64) = (0.009, 0.01 * 0.1 * 0.7 / 2.0, 0.01 * 0.1 * 0.3);
    assert_close(solved(yaml).0, 1.0 - (1.0 - alone).powi(3) * (1.0 - pair).powi(3) * (1.0 - all), 1e-12);
}

#[test]
fn a_row_counts_the_common_cause() {
    let system = system(
        "components: {a: 0.1, b: 0.1}\ncommon_cause: {pair: {members: [a, b], beta: 20%}}\ngates: {top: a and b}",
    );
    let query = RowSelection { after: 4, ..RowSelection::default() };
    let table = truth_table::truth_table(&system, &top(&system, "top"), &[], &query, &Budget::default()).unwrap();
    let wanted = [0.98 * 0.92 * 0.92, 0.98 * 0.92 * 0.08, 0.98 * 0.92 * 0.08, 0.02 + 0.98 * 0.08 * 0.08];
    assert_eq!(table.rows.len(), 4);
    table.rows.iter().zip(wanted).for_each(|(row, want)| assert_close(row.probability.unwrap().exactly(), want, 1e-12));
}

#[test]
fn one_crew_ties_a_pair_together() {
    let yaml = "repair: {crews: 1}\ncomponents:\n  a: {failure_rate: 0.01, mttr: 10}\n  b: {like: a}\n  c: 0.5\ngates: {top: a and b and c}";
    // A birth-death chain with weights 1, 2ρ and 2ρ², for ρ = 0.1.
    let both = 0.02 / 1.22;
    assert_close(solved(yaml).0, both / 2.0, 1e-10);
    let (system, budget) = (system(yaml), Budget::default());
    let top = top(&system, "top");
    let sets =
        sets::minimal_sets(&system, &top, &SetSelection { limit: 1, ..SetSelection::default() }, &budget).unwrap();
    assert_close(sets.list[0].probability.unwrap().value(), both / 2.0, 1e-10);
    let frequency = Timeline::new(&system, &[top.formula], &budget).unwrap().mean_intensity(system.horizon(), &budget);
    assert_close(frequency.unwrap()[0].0, both * 0.1 / 2.0, 1e-10);
}

#[test]
fn importance_takes_its_limit_where_the_top_cannot_fail() {
    let system = system("components: {a: 0, b: 0.1, c: 1}\ngates: {top: a and b and c}");
    let result =
        importance::importance(&system, &top(&system, "top"), Basis::at_end(system.model()), true, &Budget::default())
            .unwrap();
    for (name, birnbaum, raw) in [("a", 0.1, f64::INFINITY), ("b", 0.0, 10.0), ("c", 0.0, 1.0)] {
        let event = result.events.iter().find(|event| &*event.name == name).unwrap();
        assert_close(event.birnbaum, birnbaum, 1e-12);
        assert_close(event.raw.unwrap(), raw, 1e-12);
        assert_close(event.criticality.unwrap(), 1.0, 1e-12);
        assert_eq!(event.rrw, Some(f64::INFINITY));
    }
}

#[test]
fn a_vote_is_rated_both_ways() {
    let system = system(
        "components:\n  a: {pfd: 0.1, spurious: 0.2}\n  b: {like: a}\n  c: {like: a}\nblocks:\n  top: 1oo3(a, b, c)",
    );
    let result = security::security(&system, &top(&system, "top"), &Budget::default()).unwrap();
    assert_close(result.spurious.unwrap().unwrap().value(), 1.0 - 0.8f64.powi(3), 1e-12);
    assert_eq!(result.rating, Ok(Some(security::Rating { dependability: 1, security: 3, components: 3 })));
}

#[test]
fn price_repairs_and_crews_are_costed_and_paid_back() {
    let yaml = "
repair: {crews: 2, cost: 3/h}
components:
  a: {failure_rate: 0.01, mttr: 25, price: 1000, repair_cost: 500}
  unused: {probability: 0.1, cost: 99/h}
gates: {top: a}
cost: {life: 10 years, discount_rate: 5%, losses: [{when: top, loss: 100/h}]}
alternatives:
  pair:
    components: {b: {like: a}}
    gates: {top: a and b}
";
    let comparison = cost::compare(&designs(yaml), &Cache::default(), &Budget::default()).unwrap();
    let capital = 1000.0 * 0.05 / (1.0 - 1.05f64.powi(-10)) / 8760.0;
    let repairs = 500.0 * 0.01 * 0.8;
    assert_close(comparison.designs[0].total().exactly(), 6.0 + capital + repairs + 20.0, 1e-12);
    assert_close(comparison.designs[1].total().exactly(), 6.0 + 2.0 * (capital + repairs) + 4.0, 1e-12);
    assert_eq!(comparison.best, 1);
    assert_close(comparison.payback(&comparison.designs[1]).unwrap().exactly(), 1000.0 / (16.0 - repairs), 1e-12);
}

#[test]
fn barriers_that_share_a_supply_are_not_multiplied() {
    let yaml = "
components: {supply: 0.5, a: 0.1, b: 0.2}
event_trees:
  leak:
    tree: {if: a or supply, then: {if: b or supply, then: lost, else: held}, else: held}
    outcomes: {lost: {loss: 1000}}
";
    let (system, budget) = (system(yaml), Budget::default());
    let result = event_tree::solve(&system, &system.model().event_trees[0], true, &budget).unwrap();
    let lost = 0.5 + 0.5 * 0.1 * 0.2;
    assert_close(result.expected_loss().unwrap().high.0, 1000.0 * lost, 1e-12);
    assert_close(result.paths[1].conditional.unwrap().ends().high, lost / 0.55, 1e-12);
    assert_close(
        probability::exact(&system, top(&system, "leak.held").formula, &budget).unwrap().value(),
        1.0 - lost,
        1e-12,
    );
    assert_close(probability::exact(&system, top(&system, "leak#3").formula, &budget).unwrap().value(), 0.45, 1e-12);
}

#[test]
fn an_edit_of_numbers_keeps_the_diagram() {
    let (cache, budget) = (Cache::default(), Budget::default());
    let version = |q: f64, gate: &str| {
        let designs = designs(&format!("components: {{a: {q}, b: 0.5}}\ngates: {{top: a {gate} b}}"));
        let system = cache.system(designs.baseline(), &budget).unwrap();
        let formula = top(&system, "top").formula;
        (system.has_diagram(formula), probability::exact(&system, formula, &budget).unwrap().value())
    };
    assert_eq!(
        [version(0.5, "and"), version(0.25, "and"), version(0.25, "or")],
        [(false, 0.25), (true, 0.125), (false, 0.625)]
    );
}

#[test]
fn a_common_cause_takes_no_crew_once_every_member_is_held() {
    let designs = designs(
        "components: {a: {failure_rate: 0.01, mttr: 20}, b: {like: a}, c: {like: a}}
common_cause: {both: {members: [a, b], beta: 0.2}}
repair: {crews: 1}
gates: {top: a and b or c}",
    );
    let held = [("a", false), ("b", true)].map(|(name, failed)| Change::Force { component: name.into(), failed });
    let (model, budget) = (designs.baseline().with(&held).unwrap(), Budget::default());
    let system = Cache::default().system(&model.into(), &budget).unwrap();
    let failed = probability::exact(&system, top(&system, "top").formula, &budget).unwrap();
    assert_close(failed.value(), 0.2 / 1.2, 1e-12);
}

#[test]
fn a_part_that_shares_a_crew_and_never_fails_still_matters() {
    let system = system(
        "components: {a: {failure_rate: 0.01, mttr: 25}, b: {like: a, failure_rate: 0}}
repair: {crews: 1}
gates: {top: a or b}",
    );
    let result =
        importance::importance(&system, &top(&system, "top"), Basis::at_end(system.model()), true, &Budget::default())
            .unwrap();
    let sound = result.events.iter().find(|event| &*event.name == "b").unwrap();
    assert_close(sound.birnbaum, 0.8, 1e-12);
    assert_close(sound.raw.unwrap(), 5.0, 1e-12);
}
