//! The output of a plant, against enumeration of its states and birth-and-death formulas.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::support::{expect, holds, messages, printed, refuses, report};

/// Each output with its probability.
type Levels = BTreeMap<u32, f64>;

fn enumerated(failing: &[f64], output: impl Fn(&dyn Fn(usize) -> bool) -> u32) -> Levels {
    let mut levels = Levels::new();
    for state in 0..1usize << failing.len() {
        let works = |unit: usize| state >> unit & 1 == 0;
        let each = failing.iter().enumerate().map(|(unit, q)| if works(unit) { 1.0 - q } else { *q });
        *levels.entry(output(&works)).or_default() += each.product::<f64>();
    }
    levels
}

fn shortfall(levels: &Levels, demands: &[u32]) -> f64 {
    let missing = |level: u32| demands.iter().map(|demand| f64::from(demand.saturating_sub(level))).sum::<f64>();
    levels.iter().map(|(&level, probability)| probability * missing(level)).sum::<f64>() / demands.len() as f64
}

#[track_caller]
fn agrees(report: &Value, levels: &Levels, demands: &[u32], tolerance: f64) {
    let study = &report["production"]["out"];
    assert_eq!(study["levels"].as_array().map(Vec::len), Some(levels.len()), "{study}");
    for (index, (&capacity, &probability)) in levels.iter().rev().enumerate() {
        expect(study, &format!("levels/{index}/capacity"), capacity.into(), 0.0);
        expect(study, &format!("levels/{index}/probability"), probability, tolerance);
    }
    let mean = |of: &dyn Fn(u32) -> f64| levels.iter().map(|(&level, share)| share * of(level)).sum::<f64>();
    let count = demands.len() as f64;
    let short = mean(&|level| demands.iter().filter(|&&demand| demand > level).count() as f64 / count);
    let demand = f64::from(demands.iter().sum::<u32>()) / count;
    expect(study, "mean_capacity", mean(&f64::from), tolerance);
    expect(study, "shortfall_probability", short, tolerance);
    expect(study, "expected_shortfall", shortfall(levels, demands), tolerance);
    expect(study, "availability", 1.0 - shortfall(levels, demands) / demand, tolerance);
}

/// A block over components `c0`, `c1`… with capacities, and the support `s`, which has none and comes last.
enum Block {
    Unit(usize),
    Supported(Box<Block>),
    Series(Vec<Block>),
    Vote(usize, Vec<Block>),
}

impl Block {
    fn random(units: std::ops::Range<usize>, rng: &mut Pcg64) -> Self {
        let block = if units.len() == 1 {
            Self::Unit(units.start)
        } else {
            let mut edges: Vec<usize> = (0..2).map(|_| rng.random_range(units.start + 1..units.end)).collect();
            edges.extend([units.start, units.end]);
            edges.sort_unstable();
            edges.dedup();
            let members: Vec<Self> = edges.windows(2).map(|pair| Self::random(pair[0]..pair[1], rng)).collect();
            if rng.random_bool(0.3) {
                Self::Series(members)
            } else {
                Self::Vote(rng.random_range(1..members.len()), members)
            }
        };
        if rng.random_bool(0.2) { Self::Supported(Box::new(block)) } else { block }
    }

    fn text(&self) -> String {
        let list = |members: &[Self]| members.iter().map(Self::text).collect::<Vec<_>>().join(", ");
        match self {
            Self::Unit(unit) => format!("c{unit}"),
            Self::Supported(block) => format!("series(s, {})", block.text()),
            Self::Series(members) => format!("series({})", list(members)),
            Self::Vote(1, members) => format!("parallel({})", list(members)),
            Self::Vote(needed, members) => format!("{needed}ooN({})", list(members)),
        }
    }

    fn output(&self, capacities: &[u32], works: &dyn Fn(usize) -> bool) -> u32 {
        let each = |members: &[Self]| members.iter().map(|it| it.output(capacities, works)).collect::<Vec<_>>();
        match self {
            Self::Unit(unit) => capacities[*unit] * u32::from(works(*unit)),
            Self::Supported(block) => block.output(capacities, works) * u32::from(works(capacities.len())),
            Self::Series(members) => each(members).into_iter().min().unwrap(),
            Self::Vote(needed, members) => {
                let outputs = each(members);
                outputs.iter().sum::<u32>() * u32::from(outputs.iter().filter(|&&output| output > 0).count() >= *needed)
            }
        }
    }
}

fn plant(capacities: &[u32], failing: &[f64], block: Value, demands: &[u32]) -> String {
    let unit = |unit: usize| (format!("c{unit}"), json!({"probability": failing[unit], "capacity": capacities[unit]}));
    let mut components: serde_json::Map<_, _> = (0..capacities.len()).map(unit).collect();
    components.extend(failing.get(capacities.len()).map(|support| ("s".into(), json!(support))));
    let study = json!({"of": "plant", "demand": demands});
    json!({"components": components, "blocks": {"plant": block}, "production": {"out": study}}).to_string()
}

#[test]
fn random_blocks_with_a_shared_support_agree_with_enumeration() {
    for seed in 0..40 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let capacities: Vec<u32> = (0..rng.random_range(2..9)).map(|_| 10 * rng.random_range(1..6)).collect();
        let failing: Vec<f64> = (0..=capacities.len()).map(|_| rng.random_range(0.01..0.4)).collect();
        let demands: Vec<u32> = (0..rng.random_range(1..4)).map(|_| 5 * rng.random_range(1..15)).collect();
        let block = Block::random(0..capacities.len(), rng);
        let found = report(&["-", "--only", "studies"], &plant(&capacities, &failing, json!(block.text()), &demands));
        let levels = enumerated(&failing, |works| block.output(&capacities, works));
        agrees(&found, &levels, &demands, 1e-10);
        let causes = found["production"]["out"]["causes"].as_array().unwrap();
        let shares: f64 = causes.iter().map(|cause| cause["share"].as_f64().unwrap()).sum();
        assert!((shares - 1.0).abs() < 1e-9, "seed {seed}: the shares come to {shares}");
    }
}

#[test]
fn a_bridge_passes_its_maximum_flow() {
    let (capacities, failing) = ([50, 20, 20, 50, 15], [0.1, 0.2, 0.3, 0.15, 0.25]);
    let links = ["in -> c0 -> u -> c2 -> out", "in -> c1 -> l -> c3 -> out", "u <-> c4 <-> l"];
    let model = plant(&capacities, &failing, json!({"junctions": ["u", "l"], "network": links}), &[45]);
    // Every whole flow over the bridge is tried.
    let levels = enumerated(&failing, |works| {
        let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|unit| i64::from(capacities[unit] * u32::from(works(unit))));
        let flows = (-e..=e).filter(|&down| down <= a.min(d) && -down <= b.min(c));
        flows.map(|down| (a - down).min(c) + (b + down).min(d)).max().unwrap() as u32
    });
    agrees(&report(&["-"], &model), &levels, &[45], 1e-12);
}

/// Like units of capacity 10, each failing at `load` times its repair rate.
fn birth_and_death(units: u32, crews: u32, load: f64) -> Levels {
    let mut weights = vec![1.0];
    for down in 1..=units {
        weights.push(weights[down as usize - 1] * f64::from(units - down + 1) * load / f64::from(down.min(crews)));
    }
    let sum: f64 = weights.iter().sum();
    (0..=units).map(|down| (10 * (units - down), weights[down as usize] / sum)).collect()
}

fn fleet(units: u32, crews: u32, demand: u32) -> String {
    format!(
        "components: {{unit: {{failure_rate: 1e-3/h, mttr: 20 h, capacity: 10, cost: 3/day}}}}
blocks: {{plant: 'parallel(copies({units}, unit))'}}
repair: {{crews: {crews}}}
production: {{out: {{of: plant, demand: {demand}, loss: 7/day}}}}\n"
    )
}

#[test]
fn units_that_wait_for_a_crew_follow_a_birth_and_death_chain() {
    for (units, crews, demand) in [(4, 1, 30), (40, 2, 375)] {
        let (found, levels) = (
            report(&["-", "--only", "studies,cost"], &fleet(units, crews, demand)),
            birth_and_death(units, crews, 0.02),
        );
        let missing = shortfall(&levels, &[demand]);
        expect(&found, "production/out/expected_shortfall", missing, 1e-7);
        expect(&found, "production/out/levels/1/probability", levels[&(10 * units - 10)], 1e-7);
        expect(&found, "cost/alternatives/baseline/expected_loss", 7.0 * missing, 1e-7);
        expect(&found, "cost/alternatives/baseline/equipment", 3.0 * f64::from(units), 1e-12);
    }
}

const PAIR: &str = "parameters: {n: 2, repair: 10 h}
components: {pump: {failure_rate: 0.01/h, mttr: repair, capacity: 50, cost: 2/day}}
blocks: {plant: 'parallel(copies(n, pump))'}
production: {out: {of: plant, demand: 100, unit: t/h, loss: 3/day}}
";

#[test]
fn over_a_mission_the_figures_are_means() {
    let mean = 0.01 / 0.11 * (1.0 - (1.0 - (-0.11f64 * 30.0).exp()) / (0.11 * 30.0));
    let found = report(&["-", "--mission-time", "30 h"], PAIR);
    expect(&found, "production/out/expected_shortfall", 100.0 * mean, 1e-8);
    let tested = PAIR.replace("mttr: repair", "test_interval: 15 h");
    let mean = 1.0 - (1.0 - (-0.15f64).exp()) / 0.15;
    expect(&report(&["-", "--mission-time", "30 h"], &tested), "production/out/expected_shortfall", 100.0 * mean, 1e-8);
}

#[test]
fn the_shortfall_is_priced_into_each_design_and_follows_every_change() {
    let q: f64 = 1.0 / 11.0;
    let of_three = 50.0 * 3.0 * q * q * (1.0 - q) + 100.0 * q.powi(3);
    let model = format!("{PAIR}alternatives: {{spare: {{parameters: {{n: 3}}}}}}");
    let found = report(&["-", "--sweep", "n=1..3"], &model);
    expect(&found, "cost/alternatives/baseline/total", 4.0 + 3.0 * 100.0 * q, 1e-10);
    expect(&found, "cost/alternatives/spare/total", 6.0 + 3.0 * of_three, 1e-10);
    expect(&found, "sweep/cost/alternatives/baseline/0", 2.0 + 3.0 * (50.0 + 50.0 * q), 1e-10);
    expect(&report(&["-", "--alternative", "spare"], &model), "production/out/expected_shortfall", of_three, 1e-10);
    let forced = report(&["-", "--set", "pump[1]=failed"], PAIR);
    expect(&forced, "production/out/expected_shortfall", 50.0 + 50.0 * q, 1e-10);
    expect(&report(&["-", "--set", "pump.capacity=40"], PAIR), "production/out/mean_capacity", 80.0 * (1.0 - q), 1e-10);
}

#[test]
fn a_loss_that_takes_two_failures_is_shared_between_them() {
    let model = "components: {a: {probability: 0.1, capacity: 100}, b: {probability: 0.2, capacity: 60}}
blocks: {plant: 'parallel(a, b)'}
production: {out: {of: plant, demand: 100}}";
    // Alone, `a` loses 40 and `b` nothing. Together they lose 100, of which the further 60 are halved.
    let study = &report(&["-"], model)["production"]["out"];
    assert_eq!([&study["causes"][0]["event"], &study["causes"][1]["event"]], ["a", "b"]);
    expect(study, "causes/0/shortfall", 0.08 * 40.0 + 0.02 * 70.0, 1e-12);
    expect(study, "causes/1/shortfall", 0.02 * 30.0, 1e-12);
    holds(&printed(&["analyze", "-"], model), &["Production availability 0.948", "Lost through"]);
}

#[test]
fn a_common_cause_takes_all_the_output_at_once() {
    let model = "components: {p: {probability: 0.1, capacity: 10}}
blocks: {plant: 'parallel(copies(2, p))'}
common_cause: {both: {members: ['copies(2, p)'], beta: 0.2}}
production: {out: {of: plant, demand: 20}}";
    let levels =
        enumerated(&[0.08, 0.08, 0.02], |works| 10 * (u32::from(works(0)) + u32::from(works(1))) * u32::from(works(2)));
    agrees(&report(&["-"], model), &levels, &[20], 1e-12);
}

#[test]
fn wear_out_with_a_shared_crew_is_simulated_and_says_so() {
    // A shape this near to 1 is a constant rate within the simulation's interval.
    let model = fleet(3, 1, 30).replace("failure_rate: 1e-3/h", "weibull: {shape: 1.0001, scale: 1000 h}");
    let found = report(&["-", "--only", "studies,cost", "--mission-time", "2e4 h"], &model);
    assert_eq!(found["production"]["out"]["simulated"], true);
    let missing = shortfall(&birth_and_death(3, 1, 0.02), &[30]);
    expect(&found, "production/out/expected_shortfall", missing, 0.05);
    expect(&found, "cost/alternatives/baseline/expected_loss", 7.0 * missing, 0.05);
}

#[test]
fn a_capacity_that_would_count_twice_is_refused() {
    let model = "components: {a: {probability: 0.1, capacity: 5}, b: {like: a}, feed: {like: a}}
blocks: {plant: 'parallel(series(feed, a), series(feed, b))'}
production: {out: {of: plant, demand: 10}}";
    refuses(model, &["\"feed\" stands in two branches", "in series outside them, or write a network"]);
    refuses(&PAIR.replace("demand: 100, ", ""), &["demand"]);
    refuses(&PAIR.replace("capacity: 50", "capacity: -1"), &["capacity"]);
}

#[test]
fn convert_keeps_production_or_names_what_it_drops() {
    let converted = printed(&["convert", "-", "--to", "yaml"], PAIR);
    assert_eq!(report(&["-"], &converted)["production"], report(&["-"], PAIR)["production"]);
    holds(&messages(&["convert", "-", "--to", "open-psa"], PAIR, 0), &["production"]);
}

#[test]
fn a_sheet_of_equipment_gives_capacities() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("list.csv", "Tag,Probability,Capacity (t/h)\nP1,0.1,30\nP2,0.2,50\n");
    write(
        "m.yaml",
        "include: list.csv\nblocks: {plant: 'parallel(P1, P2)'}\nproduction: {out: {of: plant, demand: 80}}",
    );
    let found = report(&[folder.path().join("m.yaml").to_str().unwrap()], "");
    expect(&found, "production/out/mean_capacity", 0.9 * 30.0 + 0.8 * 50.0, 1e-12);
    // Equipment lists also use this title for a nameplate's text.
    write("list.csv", "Tag,Probability,Capacity\nP1,0.1,30 m3/h\nP2,0.2,large\n");
    write("m.yaml", "include: list.csv\nblocks: {plant: 'parallel(P1, P2)'}");
    expect(&report(&[folder.path().join("m.yaml").to_str().unwrap()], ""), "tops/plant/unavailability", 0.02, 1e-12);
}
