//! The search against trying every design, and against a knapsack table.

use cutset::{Model, Query};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::support::{expect, holds, messages, printed, refuses, report};

const COUNTS: [&str; 3] = ["na", "nb", "nc"];
const SCALES: [f64; 3] = [0.5, 1.0, 3.0];

/// Three stages of one to three units, and a choice that makes some units better at a price: 81 designs.
fn random_plant(rng: &mut Pcg64) -> (Value, [f64; 3]) {
    let kind = rng.random_range(0..5);
    let spread = rng.random_range(0..3);
    let weights = [0; 3].map(|_| f64::from(rng.random_range(1..6)));
    let mut unit = |index: usize| {
        let scale = if index <= spread { "scale" } else { "1" };
        let mut keys = match kind {
            0 => json!({"probability": format!("{scale} * {}", rng.random_range(0.02..0.2))}),
            1 => json!({"failure_rate": rng.random_range(1e-4..1e-3), "test_interval": format!("{scale} * 100")}),
            _ => json!({"failure_rate": rng.random_range(1e-3..1e-2), "mttr": format!("{scale} * 10")}),
        };
        keys["cost"] = json!(format!("({} + 1/{scale})/day", rng.random_range(1..9)));
        keys["uses"] = json!({"weight": weights.get(index).unwrap_or(&0.0)});
        keys
    };
    let components = json!({"a": unit(0), "b": unit(1), "c": unit(2), "s": unit(3)});
    let logic = [
        "A or B or C or s",
        "A or B and C or s",
        "(A or s) and (B or s) or C",
        "A and not B or C or s",
        "atleast(2, A, B, C) or s",
        "(A xor s) or B or C",
    ];
    let mut plant = json!({
        "time_unit": "h",
        "parameters": {"na": 1, "nb": 2, "nc": 1, "scale": 1},
        "components": components,
        "blocks": {"A": "parallel(copies(na, a))", "B": "parallel(copies(nb, b))", "C": "parallel(copies(nc, c))"},
        "gates": {"top": logic.choose(rng)},
        "top": "top",
        "cost": {"losses": [{"when": "top", "loss": format!("{}/day", rng.random_range(50..900))}]},
    });
    match kind {
        1 | 2 => plant["mission_time"] = json!(300),
        3 => plant["repair"] = json!({"crews": 1}),
        _ => {}
    }
    if rng.random_bool(0.3) {
        plant["common_cause"] = json!({"like_units": {"members": ["copies(na, a)"], "beta": 0.1}});
    }
    (plant, weights)
}

/// The cost, the top and the weight of each design.
fn every_design(plant: &Value, weights: [f64; 3]) -> Vec<[f64; 3]> {
    let model = Model::from_text(&plant.to_string()).unwrap();
    let is_tested = plant["components"]["a"].get("test_interval").is_some();
    let top = if is_tested { Query::mean_unavailability("top") } else { Query::unavailability("top") };
    let design = |number: usize| {
        let counts = [1, 3, 9].map(|place| (number / place % 3 + 1) as f64);
        let values = COUNTS.into_iter().zip(counts).chain([("scale", SCALES[number / 27])]);
        let design = values.fold(model.clone(), |model, (name, value)| model.set(name, &value.to_string()).unwrap());
        let weight = counts.iter().zip(weights).map(|(count, weight)| count * weight).sum();
        [design.ask(&Query::total_cost()).unwrap().value, design.ask(&top).unwrap().value, weight]
    };
    (0..81).map(design).collect()
}

#[test]
fn random_problems_agree_with_trying_every_design() {
    let mut spared = 0;
    for seed in 0..30 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let (mut plant, weights) = random_plant(rng);
        let designs = every_design(&plant, weights);
        for objective in [0, 1] {
            let names = ["cost", "top", "weight"];
            let mut limits = Vec::new();
            for measure in (0..3).filter(|&measure| measure != objective) {
                let (bound, is_upper) = (designs.choose(rng).unwrap()[measure], rng.random_bool(0.85));
                limits.push((measure, is_upper, bound * if is_upper { 1.0 + 1e-6 } else { 1.0 - 1e-6 }));
            }
            let text = |&(measure, is_upper, bound): &(usize, bool, f64)| {
                format!("{} {} {bound}", names[measure], if is_upper { "<=" } else { ">=" })
            };
            plant["search"] = json!({
                "choose": {"na": "1..3", "nb": "1..3", "nc": "1..3", "scale": SCALES},
                "minimise": names[objective],
                "subject_to": limits.iter().map(text).collect::<Vec<_>>(),
            });
            let found = &report(&["-", "--only", "search"], &plant.to_string())["search"];
            let keeps =
                |design: &&[f64; 3]| limits.iter().all(|&(at, is_upper, bound)| (design[at] <= bound) == is_upper);
            let allowed: Vec<&[f64; 3]> = designs.iter().filter(keeps).collect();
            println!("seed {seed}: {plant}");
            assert_eq!([&found["optimal"], &found["frontier_whole"]], [true, true]);
            match allowed.iter().map(|design| design[objective]).reduce(f64::min) {
                Some(least) => expect(found, "best/objective", least, 1e-8),
                None => assert_eq!(found["best"], Value::Null),
            }
            let mut frontier = allowed;
            frontier.sort_by(|one, other| one.partial_cmp(other).unwrap());
            frontier.dedup_by(|later, kept| later[1] >= kept[1] * (1.0 - 1e-10));
            assert_eq!(found["frontier"].as_array().unwrap().len(), frontier.len());
            for (index, design) in frontier.iter().enumerate() {
                expect(found, &format!("frontier/{index}/cost"), design[0], 1e-8);
                expect(found, &format!("frontier/{index}/tops/top"), design[1], 1e-8);
            }
            spared += usize::from(found["solved"].as_u64().unwrap() < 60);
        }
    }
    assert!(spared > 20, "the bounds spared work in only {spared} searches");
}

#[test]
fn twenty_stages_reach_the_optimum_of_a_knapsack_table() {
    let (rng, most) = (&mut Pcg64::seed_from_u64(7), 190);
    let mut plant = json!({"search": {"minimise": "plant", "subject_to": [format!("weight <= {most}")]}});
    // The greatest reliability within each weight.
    let mut table = vec![1.0; most + 1];
    for stage in 0..20 {
        let kinds = [0; 2].map(|_| (rng.random_range(0.02..0.3), rng.random_range(2..8usize)));
        for (kind, (failing, weight)) in ["a", "b"].into_iter().zip(kinds) {
            plant["components"][format!("{kind}{stage}")] = json!({"probability": failing, "uses": {"weight": weight}});
            plant["parameters"][format!("n{kind}{stage}")] = json!(1);
            plant["search"]["choose"][format!("n{kind}{stage}")] = json!("0..3");
        }
        plant["blocks"][format!("s{stage}")] =
            json!(format!("parallel(copies(na{stage}, a{stage}), copies(nb{stage}, b{stage}))"));
        let with = |room: usize, [a, b]: [usize; 2]| {
            let rest = table[room.checked_sub(a * kinds[0].1 + b * kinds[1].1)?];
            Some(rest * (1.0 - f64::powi(kinds[0].0, a as i32) * f64::powi(kinds[1].0, b as i32)))
        };
        table = (0..=most).map(|room| (0..16).filter_map(|n| with(room, [n / 4, n % 4])).fold(0.0, f64::max)).collect();
    }
    let stages: Vec<String> = (0..20).map(|stage| format!("s{stage}")).collect();
    plant["blocks"]["plant"] = json!(format!("series({})", stages.join(", ")));
    let found = report(&["-", "--only", "search"], &plant.to_string());
    assert_eq!(found["search"]["optimal"], true);
    assert_eq!(found["search"]["designs"].to_string(), 4u128.pow(40).to_string());
    expect(&found, "search/best/objective", 1.0 - table[most], 1e-10);
}

const PUMPS: &str = "parameters: {n: 1}
components: {pump: {probability: 0.1, cost: 5/day, uses: {floor: 2}}}
blocks: {plant: 'parallel(copies(n, pump))'}
search: {choose: {n: 1..6}, minimise: cost, subject_to: [floor <= 8, plant <= 2e-3]}
";

#[test]
fn the_cheapest_design_that_meets_the_limits_is_named() {
    let found = report(&["-"], PUMPS);
    let best = &found["search"]["best"];
    assert_eq!([&best["choices"]["n"], &best["cost"], &best["uses"]["floor"]], [3.0, 15.0, 6.0]);
    expect(best, "tops/plant", 1e-3, 1e-12);
    holds(&printed(&["analyze", "-"], PUMPS), &["Best of 6 designs, proved: n = 3"]);
    let converted = printed(&["convert", "-", "--to", "yaml"], PUMPS);
    assert_eq!(report(&["-"], &converted)["search"], found["search"]);
    holds(&messages(&["convert", "-", "--to", "open-psa"], PUMPS, 0), &["search"]);
}

#[test]
fn the_search_starts_from_the_chosen_alternative_and_the_settings() {
    let model = format!("{PUMPS}alternatives: {{better: {{components: {{pump: {{like: pump, probability: 0.04}}}}}}}}");
    for arguments in [["--alternative", "better"], ["--set", "pump=0.04"]] {
        let found = report(&[&["-", "--only", "search"], &arguments[..]].concat(), &model);
        expect(&found, "search/best/tops/plant", 0.04 * 0.04, 1e-12);
    }
}

#[test]
fn where_nothing_meets_the_limits_it_says_how_near_one_can_get() {
    let model = PUMPS.replace("2e-3", "2e-5");
    let found = report(&["-"], &model);
    assert_eq!(found["search"]["best"], Value::Null);
    expect(&found, "search/obstacles/0/nearest/uses/floor", 10.0, 0.0);
    expect(&found, "search/obstacles/1/nearest/tops/plant", 1e-4, 1e-12);
    holds(
        &printed(&["analyze", "-"], &model),
        &["None of the 6 designs", "floor <= 8 stands in the way", "nearest is 10"],
    );
}

#[test]
fn a_test_interval_is_chosen_for_a_safety_function() {
    let model = "parameters: {every: 1 year}
components: {testing: {probability: 0, cost: 365/every}}
cost: {losses: [{when: testing, loss: 1/day}]}
safety_functions: {trip: {test_interval: every, mttr: 0 h, subsystems: {valve: {voting: 1oo1, lambda_du: 1e-6/h}}}}
search: {choose: {every: [3 months, 1 year, 2 years, 4 years]}, minimise: cost, subject_to: [trip <= 1e-2]}";
    let found = report(&["-", "--only", "search"], model);
    expect(&found, "search/best/choices/every", 17520.0, 0.0);
    expect(&found, "search/best/tops/trip", 1e-6 * 17520.0 / 2.0, 1e-12);
    expect(&found, "search/best/cost", 0.5, 1e-12);
}

#[test]
fn a_search_that_runs_out_of_time_claims_no_proof() {
    // Every stage votes with the others, so the plant does not fall apart.
    let each = |line: &dyn Fn(usize) -> String| (0..24).map(line).collect::<Vec<_>>().join(", ");
    let model = format!(
        "parameters: {{{}}}\ncomponents: {{{}}}\nblocks: {{plant: '20ooN({})'}}
search: {{choose: {{{}}}, minimise: plant, subject_to: [weight <= 110]}}",
        each(&|at| format!("n{at}: 1")),
        each(&|at| format!("c{at}: {{probability: 0.{}, uses: {{weight: {}}}}}", 10 + at, 1 + at % 4)),
        each(&|at| format!("parallel(copies(n{at}, c{at}))")),
        each(&|at| format!("n{at}: 1..4")),
    );
    let found = report(&["-", "--only", "search", "--time-limit", "4"], &model);
    assert_eq!(found["search"]["optimal"], false);
    assert!(found["search"]["best"]["uses"]["weight"].as_f64().unwrap() <= 110.0);
    holds(&found["warnings"].to_string(), &["not proved optimal"]);
}

#[test]
fn mistakes_in_a_search_are_named() {
    refuses(&PUMPS.replace("{n: 1..6}", "{m: 1..6}"), &["parameter", "\"m\""]);
    refuses(&PUMPS.replace("1..6", "6..1"), &["must rise"]);
    refuses(&PUMPS.replace("floor <= 8", "flor <= 8"), &["\"flor\"", "floor"]);
    refuses(&PUMPS.replace("floor <= 8", "floor <= 2 * n"), &["moves with the choices"]);
    refuses(&PUMPS.replace("floor <= 8", "floor"), &["<="]);
    holds(&messages(&["check", "-"], &PUMPS.replace("<= 2e-3", ">= 0.999"), 0), &["stands for its unavailability"]);
    holds(&messages(&["analyze", "-"], &PUMPS.replace("1..6", "[1.5, 3]"), 0), &["leaves out choices", "n = 1.5"]);
}
