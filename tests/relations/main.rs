//! Two ways to write one system give the same figures, whatever other features it has.

mod figures;
mod plant;
#[path = "../support/mod.rs"]
mod support;

use cutset::Query;
use figures::{assert_same, assert_within, figures, load, of_design};
use plant::{Kind, MISSION, UNITS, component, logic, plant, random};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

/// Tries a relation on random plants until it has applied to so many. It says whether it applied.
fn for_plants(count: usize, mut relation: impl FnMut(Value, &mut Pcg64) -> bool) {
    let applied = (0..2000).map(random).filter(|rng| {
        let mut rng = rng.clone();
        relation(plant(&mut rng), &mut rng)
    });
    assert_eq!(applied.take(count).count(), count);
}

fn has(model: &Value, unit: &str, key: &str) -> bool {
    model["components"][unit].get(key).is_some()
}

fn remove(mapping: &mut Value, key: &str) -> Option<Value> {
    mapping.as_object_mut().unwrap().shift_remove(key)
}

#[test]
fn a_weibull_of_shape_one_is_a_constant_rate() {
    for_plants(40, |model, _| {
        // Crews and standby need constant rates for an exact figure.
        let units = if has(&model, "u4", "standby") { &UNITS[..2] } else { &UNITS[..] };
        let is_plain = |unit: &&&str| {
            let may_wait = has(&model, unit, "mttr") && model.get("repair").is_some();
            has(&model, unit, "failure_rate") && !may_wait && !has(&model, unit, "test_interval")
        };
        let mut worn = model.clone();
        for unit in units.iter().filter(is_plain) {
            let keys = &mut worn["components"][unit];
            let rate = remove(keys, "failure_rate").unwrap().as_f64().unwrap();
            keys["weibull"] = json!({"shape": 1, "scale": 1.0 / rate});
        }
        worn != model && {
            // Beside a repaired component a Weibull has no Markov chain, and so no life.
            let (mut constant, aging) = (figures(&model), figures(&worn));
            let is_repaired = |unit: &&str| has(&model, unit, "mttr") || has(&model, unit, "test_interval");
            if UNITS.iter().any(is_repaired) || model["gates"]["top"].as_str().unwrap().contains("not") {
                constant.retain(|path, _| !path.starts_with("/lifetimes") || aging.contains_key(path));
            }
            assert_within(&constant, &aging, &worn);
            true
        }
    });
}

#[test]
fn an_alternative_is_the_same_model_written_out() {
    for_plants(40, |model, rng| {
        let (mut written, mut changes) = (model.clone(), json!({}));
        if rng.random_bool(0.6) {
            changes["gates"] = json!({"top": logic(rng)});
            written["gates"] = changes["gates"].clone();
        }
        if model.get("repair").is_some() && rng.random_bool(0.5) {
            changes["repair"] = json!({"crews": 2, "cost": 0.3});
            written["repair"] = changes["repair"].clone();
        }
        if model.get("common_cause").is_none() && rng.random_bool(0.3) {
            changes["common_cause"] = json!({"shared": {"members": ["u1", "u2"], "beta": 0.1}});
            written["common_cause"] = changes["common_cause"].clone();
        }
        let better = component(Kind::Repaired, rng);
        if rng.random_bool(0.5) {
            changes["components"] = json!({"u3": better});
            written["components"]["u3"] = better;
        } else {
            // A new part takes the old one's place in the logic, and joins the end of the crews' queue.
            changes["components"] = json!({"new": better});
            changes["blocks"] = json!({"u3": "new"});
            remove(&mut written["components"], "u3");
            written["components"]["new"] = better;
            written["blocks"] = changes["blocks"].clone();
        }
        let mut both = model;
        both["alternatives"] = json!({"other": changes});
        assert_same(&of_design(&load(&both).design("other").unwrap()), &figures(&written), &both);
        true
    });
}

#[test]
fn a_part_that_an_alternative_leaves_out_is_gone() {
    for_plants(25, |mut written, rng| {
        written.get("repair").is_some() && {
            let mut both = written.clone();
            let mut components = json!({"old": component(Kind::Repaired, rng)});
            UNITS.iter().for_each(|unit| components[unit] = written["components"][unit].clone());
            both["components"] = components;
            both["gates"]["top"] = json!(format!("old or ({})", logic(rng)));
            written["gates"]["top"] = json!(logic(rng));
            both["alternatives"] = json!({"other": {"gates": written["gates"]}});
            assert_same(&of_design(&load(&both).design("other").unwrap()), &figures(&written), &both);
            true
        }
    });
}

#[test]
fn a_component_is_a_chain_of_two_states() {
    for_plants(30, |mut model, _| {
        // A chain has no crew, no cost of its own, and no standby that it could wake exactly.
        let is_plain = has(&model, "u3", "failure_rate") && !has(&model, "u3", "test_interval");
        is_plain && !has(&model, "u4", "standby") && {
            remove(&mut model, "repair");
            let keys = &mut model["components"]["u3"];
            remove(keys, "cost");
            remove(keys, "repair_cost");
            let mut transitions = json!({"sound -> broken": keys["failure_rate"]});
            if let Some(mttr) = keys["mttr"].as_f64() {
                transitions["broken -> sound"] = json!(1.0 / mttr);
            }
            let mut chained = model.clone();
            remove(&mut chained["components"], "u3");
            chained["markov"] =
                json!({"u3": {"states": {"sound": "up", "broken": "down"}, "transitions": transitions}});
            assert_within(&figures(&model), &figures(&chained), &chained);
            true
        }
    });
}

#[test]
fn a_tested_component_is_a_safety_function_of_one_channel() {
    for mut rng in (0..20).map(random) {
        let (rate, interval) = (rng.random_range(1e-5..1e-3), f64::from(rng.random_range(100..1000)));
        let mttr = *[0, 10].choose(&mut rng).unwrap();
        let mut upkeep = json!({"test_interval": interval, "mttr": mttr});
        // With repairs that take time, a component's missed failures are a second part, and a channel's are not.
        if mttr == 0 && rng.random_bool(0.5) {
            (upkeep["test_coverage"], upkeep["overhaul_interval"]) = (json!(0.8), json!(2.0 * interval));
        }
        let mut as_component = json!({
            "mission_time": MISSION,
            "components": {"barrier": upkeep, "other": component(*[Kind::Fixed, Kind::Repaired].choose(&mut rng).unwrap(), &mut rng)},
            "gates": {"top": "barrier or other"},
            "lifetimes": {"life": {"of": "top", "reliability": 0.5, "at": [123, 4567]}},
            "cost": {"losses": [{"when": "top", "loss": 1}]},
        });
        let mut as_function = as_component.clone();
        as_component["components"]["barrier"]["failure_rate"] = json!(rate);
        remove(&mut as_function["components"], "barrier");
        upkeep["subsystems"] = json!({"valve": {"voting": "1oo1", "lambda_du": rate, "type": "A"}});
        as_function["safety_functions"] = json!({"barrier": upkeep});
        let (of_component, of_function) = (figures(&as_component), figures(&as_function));
        for field in ["mttf", "design_life", "reliability/0", "reliability/1"] {
            let [want, got] = [&of_component, &of_function].map(|figures| figures[&format!("/lifetimes/life/{field}")]);
            assert!((got - want).abs() <= 1e-7 * want, "{field} is {got}, not {want}, for {as_function}");
        }

        // The function's figure is for the settled cycle, so the start is taken off the component's.
        let hours_down = |cycles: f64| {
            let model = load(&as_component).set_mission_time(&(cycles * interval).to_string()).unwrap();
            model.ask(&Query::mean_unavailability("barrier")).unwrap().value * cycles * interval
        };
        let want = (hours_down(12.0) - hours_down(10.0)) / (2.0 * interval);
        let got = of_function["/safety_functions/barrier/pfd_avg_exact"];
        assert!((got - want).abs() <= 1e-6 * want, "PFDavg is {got}, not {want}, for {as_function}");
    }
}

#[test]
fn a_beta_of_zero_is_no_group() {
    for_plants(40, |mut model, _| {
        model["common_cause"] = json!({"shared": {"members": ["u1", "u2"], "beta": 0}});
        let grouped = figures(&model);
        let mut alone = model.clone();
        remove(&mut alone, "common_cause");
        assert_within(&figures(&alone), &grouped, &model);
        true
    });
}

#[test]
fn a_free_crew_for_each_event_is_no_repair_section() {
    for_plants(40, |mut model, _| {
        remove(&mut model, "repair");
        let unlimited = figures(&model);
        let repaired = UNITS.iter().filter(|unit| has(&model, unit, "mttr")).count();
        let shared = usize::from(model.get("common_cause").is_some() && has(&model, "u1", "mttr"));
        model["repair"] = json!({"crews": (repaired + shared).max(1)});
        assert_same(&unlimited, &figures(&model), &model);
        true
    });
}

#[test]
fn names_change_nothing() {
    for_plants(30, |model, rng| {
        let mut names = ["zz", "Q_9", "aa", "m.7"];
        names.shuffle(rng);
        let rename =
            |text: &str| UNITS.iter().zip(names).fold(text.to_owned(), |text, (old, new)| text.replace(old, new));
        let renamed: Value = serde_json::from_str(&rename(&model.to_string())).unwrap();
        let expected = figures(&model).into_iter().map(|(path, value)| (rename(&path), value)).collect();
        assert_same(&expected, &figures(&renamed), &renamed);
        true
    });
}

#[test]
fn order_changes_nothing_but_the_crews_queue() {
    for_plants(40, |model, rng| {
        let mut order = UNITS;
        order.shuffle(rng);
        if model.get("repair").is_some() {
            let mut queue = UNITS.into_iter().filter(|unit| has(&model, unit, "mttr"));
            order = order.map(|unit| if has(&model, unit, "mttr") { queue.next().unwrap() } else { unit });
        }
        let mut sections: Vec<(String, Value)> = model.as_object().unwrap().clone().into_iter().collect();
        sections.shuffle(rng);
        let mut reordered = Value::from_iter(sections);
        reordered["components"] = order.into_iter().map(|unit| (unit, model["components"][unit].clone())).collect();
        if let Some(group) = reordered.get_mut("common_cause") {
            group["shared"]["members"] = json!(["u2", "u1"]);
        }
        assert_same(&figures(&model), &figures(&reordered), &reordered);
        true
    });
}

#[test]
fn a_simulation_agrees_with_the_exact_figure() {
    const TRIALS: u64 = 10_000;
    for_plants(30, |model, _| {
        let loaded = load(&model);
        let exact = loaded.ask(&Query::unavailability("top")).unwrap().value;
        let simulated = loaded.ask(&Query::simulated_unavailability("top", TRIALS, 1)).unwrap().value;
        let deviation = (exact * (1.0 - exact) / TRIALS as f64).sqrt();
        assert!((simulated - exact).abs() <= 4.5 * deviation + 1e-4, "{simulated} is not {exact}, for {model}");
        true
    });
}

#[test]
fn a_simulation_agrees_with_the_life_and_the_mean_under_proof_tests() {
    const TRIALS: f64 = 10_000.0;
    for_plants(25, |model, _| {
        UNITS.iter().any(|unit| has(&model, unit, "test_interval")) && {
            let arguments = ["-", "--only", "probability,studies", "--simulate", "10000"];
            let report = support::report(&arguments, &model.to_string());
            let number =
                |path: &str| report.pointer(path).and_then(Value::as_f64).unwrap_or_else(|| panic!("{path}, {model}"));
            let failed = 1.0 - number("/lifetimes/life/reliability/0");
            for (field, exact) in
                [("unreliability", failed), ("mean_unavailability", number("/tops/top/mean_unavailability"))]
            {
                let simulated = number(&format!("/tops/top/simulation/{field}"));
                let deviation = (exact * (1.0 - exact) / TRIALS).sqrt();
                assert!(
                    (simulated - exact).abs() <= 4.5 * deviation + 1e-4,
                    "{field} {simulated} is not {exact}, for {model}"
                );
            }
            true
        }
    });
}

#[test]
fn a_demand_and_an_output_each_meet_the_top_at_its_mean() {
    for_plants(25, |mut model, _| {
        model["components"]["demand"] = json!({"frequency": "2/h"});
        model["components"]["source"] = json!({"probability": 0, "capacity": 5});
        model["blocks"] = json!({"line": "series(source, top)"});
        model["hazards"] = json!({"h": {"when": "demand and top", "tolerable": "9/h"}});
        model["production"] = json!({"out": {"of": "line", "demand": 3}});
        let report: Value =
            serde_json::from_str(&load(&model).report_json(&["probability", "studies"]).unwrap()).unwrap();
        let top = &report["tops"]["top"];
        let Some(mean) = top["mean_unavailability"].as_f64().filter(|_| top["exact"] == true) else { return false };
        support::expect(&report, "hazards/h/frequency", 2.0 * mean, 1e-7);
        support::expect(&report, "production/out/expected_shortfall", 3.0 * mean, 1e-7);
        true
    });
}
