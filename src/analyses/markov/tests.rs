use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::analyses::simulation::{Sampled, Simulation, simulate};
use crate::model::{Hours, Item};
use crate::solver::{Budget, Stopped};
use crate::system::markov::reachability;
use crate::system::testing::{assert_close, system, top};
use crate::system::{Error, Horizon, Remedy, System};

const SHOP: &str = "
petri_nets:
  shop:
    places: {running: 3, broken: 0}
    transitions:
      fail: {from: [running], to: [broken], rate: running * 0.1}
      mend: {from: [broken], to: [running], rate: 0.5}
    down: broken >= 2
";

fn of_top(yaml: &str) -> Result<MarkovResult, Error> {
    let system = system(yaml);
    implied(&system, &top(&system, "top"), &Budget::default())
}

fn of_net(places: &str, transitions: &str) -> Result<MarkovResult, Error> {
    let yaml = format!("petri_nets:\n  net: {{places: {{{places}}}, transitions: {{{transitions}}}, down: bad >= 1}}");
    written(&system(&yaml), Item::Net(0), &Budget::default())
}

fn simulated(system: &System, name: &str, trials: u64) -> Simulation {
    simulate(system, &[top(system, name)], trials, 7, &Budget::default()).unwrap().remove(0)
}

/// Within twice the interval's width, which is nearly four standard errors.
#[track_caller]
fn assert_covers(sampled: Sampled, want: f64) {
    assert!((sampled.value - want).abs() <= sampled.high - sampled.low, "{sampled:?} misses {want}");
}

#[track_caller]
fn assert_simulation_agrees(system: &System, name: &str) {
    let exact = implied(system, &top(system, name), &Budget::default()).unwrap().mission.unwrap();
    let sampled = simulated(system, name, 2000);
    assert_covers(sampled.unavailability, exact.unavailability.value());
    assert_covers(sampled.mean_unavailability.unwrap(), exact.mean_unavailability.value());
    assert_covers(sampled.unreliability.unwrap(), exact.unreliability.value());
}

#[test]
fn a_two_state_chain_gives_its_closed_forms() {
    let system = system(
        "mission_time: 10
markov:
  unit:
    states: {sound: up, broken: {down: true, loss: 500/h}}
    transitions: {sound -> broken: 0.02, broken -> sound: 0.08}",
    );
    let unit = written(&system, Item::Chain(0), &Budget::default()).unwrap();
    let (mission, settled) = (unit.mission.unwrap(), 1.0 - (-1f64).exp());
    assert_close(unit.steady_unavailability.value(), 0.2, 1e-14);
    assert_close(unit.failure_frequency.0, 0.016, 1e-14);
    assert_close(unit.mttf.0, 50.0, 1e-14);
    assert_close(mission.unavailability.value(), 0.2 * settled, 1e-13);
    assert_close(mission.mean_unavailability.value(), 0.2 * (1.0 - settled), 1e-13);
    assert_close(mission.unreliability.value(), 1.0 - (-0.2f64).exp(), 1e-13);
    assert_close(unit.expected_loss.as_ref().unwrap().rate.0, 100.0 * (1.0 - settled), 1e-13);
    assert_close(unit.transitions_in(0)[0].frequency.0, 0.016, 1e-14);

    let model = StateModel::of_item(&system, Item::Chain(0), &Budget::default()).unwrap();
    let horizons = [Horizon::LongRun, Horizon::At(Hours(10.0)), Horizon::At(Hours(0.0))];
    let intensities = model.failure_intensity_at(&horizons, &Budget::default()).unwrap();
    for (got, want) in intensities.into_iter().zip([0.016, 0.02 * (1.0 - 0.2 * settled), 0.02]) {
        assert_close(got, want, 1e-13);
    }
}

#[test]
fn one_crew_and_a_cold_spare_are_birth_and_death_chains() {
    let pair = "components:\n  a: {failure_rate: 0.01, mttr: 10}\n  b: {like: a";
    let shared = of_top(&format!("{pair}}}\ngates: {{top: a and b}}\nrepair: {{crews: 1}}")).unwrap();
    assert_close(shared.steady_unavailability.value(), 0.02 / 1.22, 1e-13);
    assert_close(shared.mttf.0, (0.03 + 0.1) / 2e-4, 1e-13);
    assert_eq!(shared.state(3).name, "a + b");
    assert_eq!(shared.transitions_out(3).iter().map(|link| link.state).collect::<Vec<_>>(), [2]);

    let spare = of_top(&format!("{pair}, standby: {{until: a}}}}\ngates: {{top: a and b}}")).unwrap();
    assert_close(spare.steady_unavailability.value(), 0.005 / 1.105, 1e-13);
    assert_close(spare.mttf.0, (0.02 + 0.1) / 1e-4, 1e-13);
}

#[test]
fn a_component_outside_the_top_holds_the_crew_only_if_it_comes_first() {
    let yaml = |name| {
        format!("repair: {{crews: 1}}\ncomponents: {{a: {{mttf: 9, mttr: 1}}, b: {{like: a}}}}\ngates: {{top: {name}}}")
    };
    let (first, second) = (of_top(&yaml("a")).unwrap(), of_top(&yaml("b")).unwrap());
    assert_eq!((first.state_count, second.state_count), (2, 4));
    assert_close(first.steady_unavailability.value(), 0.1, 1e-14);
    // The number failed is 0, 1 or 2 in the ratio 81 : 18 : 2, and `a` accounts for a tenth.
    assert_close(second.steady_unavailability.value(), 22.0 / 101.0 - 0.1, 1e-13);
}

#[test]
fn unrepaired_components_fail_for_good() {
    let names: Vec<String> = (0..10).map(|index| format!("c{index}")).collect();
    let components = names.join(": {failure_rate: 0.5}, ") + ": {failure_rate: 0.5}";
    let all =
        of_top(&format!("mission_time: 1\ncomponents: {{{components}}}\ngates: {{top: {}}}", names.join(" and ")))
            .unwrap();
    assert_eq!((all.steady_unavailability.value(), all.failure_frequency.0), (1.0, 0.0));
    assert_close(all.mttf.0, (1..=10).map(|working| 2.0 / f64::from(working)).sum(), 1e-10);
    assert_close(all.mission.unwrap().unreliability.value(), (1.0 - (-0.5f64).exp()).powi(10), 1e-12);
    assert_eq!(all.listed_states(1), [0]);
}

#[test]
fn a_net_joins_components_in_one_chain() {
    let both =
        of_top(&format!("{SHOP}components: {{valve: {{mttf: 9, mttr: 1}}}}\ngates: {{top: shop and valve}}")).unwrap();
    assert_eq!(both.state_count, 8);
    assert_close(both.steady_unavailability.value(), 0.1 * (0.24 + 0.048) / 1.888, 1e-13);
    assert_eq!(both.state(3).name, "valve + shop: running=2 broken=1");
}

#[test]
fn what_has_no_chain_says_why() {
    let reason = |entry: &str| {
        of_top(&format!("mission_time: 1\ncomponents: {{x: {entry}}}\ngates: {{top: x}}")).unwrap_err().to_string()
    };
    assert!(reason("0.1").contains("x has a fixed probability"));
    assert!(reason("{weibull: {shape: 2, scale: 5}}").contains("changes with age"));
    let worn = of_top("mission_time: 1\ncomponents: {x: {weibull: {shape: 2, scale: 5}}}\ngates: {top: x}");
    assert_eq!(worn.unwrap_err().remedy(), Some(Remedy::Simulate));
    let names: Vec<String> = (0..40).map(|index| format!("c{index}")).collect();
    let components = names.join(": {mttf: 9, mttr: 1}, ") + ": {mttf: 9, mttr: 1}";
    let large = of_top(&format!("components: {{{components}}}\ngates: {{top: {}}}", names.join(" or ")));
    assert!(
        matches!(large, Err(Error::TooLarge(why)) if why.cause.contains("2^40") && why.remedy == Some(Remedy::Simulate))
    );
}

#[test]
fn immediate_transitions_choose_by_weight_and_leave_no_state() {
    let net = of_net(
        "start: 1, ok: 0, fault: 0, bad: 0",
        "begin: {from: [start], to: [ok], weight: 1}, fail: {from: [ok], to: [fault], rate: 0.4},
    caught: {from: [fault], to: [ok], weight: 3}, missed: {from: [fault], to: [bad], weight: 1},
    never: {from: [fault], to: [bad], rate: 100}, barred: {from: [bad], to: [ok], unless: [bad], rate: 5},
    mend: {from: [bad], to: [ok], rate: 0.9}",
    )
    .unwrap();
    assert_eq!((net.state_count, net.state(1).name.as_str()), (2, "bad=1"));
    assert_close(net.steady_unavailability.value(), 0.1, 1e-14);
    assert_close(net.mttf.0, 10.0, 1e-14);
}

#[test]
fn a_faulty_net_is_refused_by_name() {
    let circuit = "there: {from: [a], to: [bad], weight: 1}, back: {from: [bad], to: [a], weight: 1}";
    assert!(of_net("a: 1, bad: 0", circuit).unwrap_err().to_string().ends_with("there -> back"));
    let negative = of_net("a: 1, bad: 0", "go: {from: [a], to: [a, bad], rate: 1.5 - bad}").unwrap_err();
    assert!(negative.to_string().contains("the rate of \"go\" is -0.5 at a=1 bad=2"), "{negative}");

    let system = system(
        "petri_nets:
  queue:
    places: {door: 1, waiting: 0}
    transitions: {arrive: {from: [door], to: [door, waiting], rate: 1}, leave: {from: [waiting], to: [], rate: 2}}
    down: waiting >= 2",
    );
    let unbounded = reachability::tangible_chain(&system.model().nets[0], 100, &Budget::default()).err().unwrap();
    assert!(unbounded.to_string().contains("place \"waiting\" looks unbounded: firing arrive"), "{unbounded}");
    assert_covers(simulated(&system, "queue", 1000).unavailability, 0.25);
}

#[test]
fn random_chains_agree_with_simulation() {
    let mut random = Pcg64::seed_from_u64(11);
    for _ in 0..8 {
        let mut yaml = "mission_time: 3\nmarkov:\n  unit:\n    states: {s0: up, s1: up, s2: down, s3: up, s4: down}
    initial: {s0: 0.7, s1: 0.2, s2: 0.1}\n    transitions:\n"
            .to_owned();
        for (from, to) in (0..25).map(|pair| (pair / 5, pair % 5)).filter(|(from, to)| from != to) {
            if random.random_bool(0.4) {
                yaml += &format!("      s{from} -> s{to}: {}\n", random.random_range(0.05..1.0));
            }
        }
        assert_simulation_agrees(&system(&yaml), "unit");
    }
}

#[test]
fn random_plants_with_crews_and_standby_agree_with_simulation() {
    let mut random = Pcg64::seed_from_u64(12);
    for crews in [1, 1, 2, 2, 3] {
        let mut yaml = format!("mission_time: 12\nrepair: {{crews: {crews}}}\ncomponents:\n");
        for index in 0..5 {
            let (mttf, mttr) = (random.random_range(4..20), random.random_range(1..6));
            let standby =
                format!(", standby: {{until: c{} or c4, dormancy: {}}}", (index + 1) % 4, f64::from(index) / 4.0);
            let standby = if index < 4 && random.random_bool(0.5) { &standby } else { "" };
            yaml += &format!("  c{index}: {{mttf: {mttf}, mttr: {mttr}{standby}}}\n");
        }
        assert_simulation_agrees(
            &system(&format!("{yaml}gates:\n  top: atleast(2, c0, c2, c3) or (c1 and not c4)")),
            "top",
        );
    }
}

#[test]
fn nets_and_common_causes_agree_with_simulation() {
    let system = system(&format!(
        "mission_time: 10{SHOP}repair: {{crews: 1}}
components: {{a: {{mttf: 10, mttr: 3}}, b: {{like: a}}}}
common_cause: {{pair: {{members: [a, b], beta: 30%}}}}
gates: {{top: shop or (a and b)}}"
    ));
    assert_simulation_agrees(&system, "top");
}

#[test]
fn simulation_follows_proof_tests_and_wear() {
    let system = system(
        "mission_time: 30
components:
  tested: {failure_rate: 0.02, test_interval: 10, test_coverage: 0.75, overhaul_interval: 100}
  plain: {failure_rate: 0.05, test_interval: 10}
  worn: {weibull: {shape: 2, scale: 60}, burn_in: 20}
  rare: 1e-12",
    );
    assert_covers(simulated(&system, "tested", 4000).unavailability, 1.0 - (-0.015 * 10.0 - 0.005 * 30.0f64).exp());
    let plain = simulated(&system, "plain", 4000);
    assert_covers(plain.mean_unavailability.unwrap(), 1.0 - (1.0 - (-0.5f64).exp()) / 0.5);
    assert_covers(plain.unreliability.unwrap(), 1.0 - (-1.5f64).exp());
    assert_covers(simulated(&system, "worn", 4000).unavailability, 1.0 - ((400.0 - 2500.0) / 3600.0f64).exp());
    let rare = simulated(&system, "rare", 1000);
    assert_eq!(rare.failures, 0);
    assert_close(rare.unavailability.high, 1.0 - 0.025f64.powf(1e-3), 1e-9);
}

#[test]
fn a_repaired_weibull_part_settles_at_its_mean_life_over_its_cycle() {
    let system = system("mission_time: 200\ncomponents: {worn: {weibull: {shape: 2, scale: 10}, mttr: 5}}");
    let life = 5.0 * std::f64::consts::PI.sqrt();
    assert_covers(simulated(&system, "worn", 3000).unavailability, 5.0 / (5.0 + life));
}

#[test]
fn a_seed_gives_one_result_on_any_number_of_threads() {
    let system = system(&format!("mission_time: 10{SHOP}"));
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulated(&system, "shop", 3000))
    };
    assert_eq!(on(1), on(3));
    let budget = Budget::default();
    budget.cancel();
    assert_eq!(simulate(&system, &[top(&system, "shop")], 10, 1, &budget), Err(Stopped::Cancelled.into()));
}
