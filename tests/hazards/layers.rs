//! Hazards, against enumeration of every state of their layers.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::support::{cutset, expect, holds, messages, printed, refuses};
use crate::{YEAR, judged, mean_over, sawtooth};

const LAYERS: usize = 5;

/// Logic over the layers `l0`, `l1`…, with its truth in each of their states as one bit.
fn random_layer(rng: &mut Pcg64, depth: u32) -> (String, u32) {
    if depth == 0 || rng.random_bool(0.3) {
        let layer = rng.random_range(0..LAYERS);
        return (format!("l{layer}"), (0..32).filter(|state| state >> layer & 1 == 1).map(|state| 1 << state).sum());
    }
    let [(a, x), (b, y), (c, z)] = [0; 3].map(|_| random_layer(rng, depth - 1));
    match rng.random_range(0..7) {
        0 | 1 => (format!("({a} and {b})"), x & y),
        2..=4 => (format!("({a} or {b})"), x | y),
        5 => (format!("({a} and not {b})"), x & !y),
        _ => (format!("atleast(2, {a}, {b}, {c})"), x & y | y & z | x & z),
    }
}

#[test]
fn random_hazards_agree_with_enumeration() {
    let mut verdicts = [0, 0];
    for seed in 0..40 {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let (is_timed, names_function) = (seed % 4 == 0, rng.random_bool(0.5));
        let mut model = json!({"time_unit": "h"});
        // A probability, or else a rate and a test interval.
        let layers = [0; LAYERS].map(|_| match is_timed && rng.random_bool(0.6) {
            true => (rng.random_range(1e-6..4e-5), Some(YEAR / f64::from(rng.random_range(1..3)))),
            false => (rng.random_range(0.01..0.5), None),
        });
        for (index, (figure, interval)) in layers.into_iter().enumerate() {
            model["components"][format!("l{index}")] =
                interval.map_or(json!(figure), |it| json!({"failure_rate": figure, "test_interval": it}));
        }
        let (shared, in_all) = random_layer(rng, 1);
        // Each with its frequency, the truth of its layers, and whether the function stops it.
        let (mut causes, mut texts) = (Vec::new(), Vec::new());
        for index in 0..rng.random_range(1..5) {
            let ((text, truth), frequency) = (random_layer(rng, 2), rng.random_range(0.01..0.2) / YEAR);
            let is_stopped = !names_function || index == 0 || rng.random_bool(0.7);
            let frequency = if is_stopped { frequency } else { frequency / 300.0 };
            model["components"][format!("c{index}")] = json!({"frequency": frequency});
            texts.push(format!("c{index} and {text}{}", if names_function && is_stopped { " and trip" } else { "" }));
            causes.push((frequency, truth & in_all, is_stopped));
        }
        let (rate, tolerable) = (rng.random_range(1e-7..3e-6), 10f64.powf(rng.random_range(-5.5..-3.0)) / YEAR);
        let when = format!("({}) and {shared}", texts.join(" or "));
        model["hazards"] = json!({"h": {"when": when, "tolerable": tolerable, "protected_by": "trip", "loss": 1e6}});
        let subsystems =
            json!({"plc": {"pfd": 1e-4, "sil": 3}, "valve": {"voting": "1oo1", "lambda_du": rate, "type": "A"}});
        model["safety_functions"] = json!({"trip": {"test_interval": YEAR, "mttr": 0, "subsystems": subsystems}});
        if is_timed {
            model["mission_time"] = json!(YEAR);
        }

        let holds = |truth: u32, time: f64| {
            let failed =
                layers.map(|(figure, interval)| interval.map_or(figure, |interval| sawtooth(figure, interval, time)));
            let of = |state: u32| {
                (0..LAYERS).map(|at| if state >> at & 1 == 1 { failed[at] } else { 1.0 - failed[at] }).product::<f64>()
            };
            (0..32).filter(|state| truth >> state & 1 == 1).map(of).sum::<f64>()
        };
        let at = |time: f64, pfd: f64| {
            causes
                .iter()
                .map(|&(rate, truth, stopped)| rate * holds(truth, time) * if stopped { pfd } else { 1.0 })
                .sum::<f64>()
        };
        // Gauss's rule of two points, on steps that end at the tests.
        let points = || {
            (0..48).flat_map(|step| {
                [-1.0, 1.0].map(|side| (f64::from(step) + 0.5 + side * 0.5 / 3f64.sqrt()) * YEAR / 48.0)
            })
        };
        let mean = |curve: &dyn Fn(f64) -> f64| points().map(curve).sum::<f64>() / 96.0;
        let [failed, working, mitigated] = [1.0, 0.0, 1e-4 + rate * YEAR / 2.0].map(|pfd| mean(&|time| at(time, pfd)));
        let exact = mean(&|time| at(time, 1e-4 + (1.0 - 1e-4) * sawtooth(rate, YEAR, time)));

        println!("seed {seed}: {model}");
        let (report, status) =
            judged(&["--only", "studies,cost,cut-sets,probability", "--top", "h"], &model.to_string());
        let found = &report["hazards"]["h"];
        expect(found, "frequency", failed, 1e-6);
        expect(found, "mitigated_frequency", mitigated, 1e-6);
        expect(found, "mitigated_frequency_exact", exact, 1e-6);
        expect(&report, "tops/h/frequency", mitigated, 1e-6);
        expect(&report, "cost/alternatives/baseline/risk", 1e6 * 24.0 * mitigated, 1e-6);
        for (index, &(frequency, truth, _)) in causes.iter().enumerate() {
            expect(found, &format!("causes/c{index}/frequency"), frequency * mean(&|time| holds(truth, time)), 1e-6);
        }
        if working > tolerable {
            assert_eq!([&found["required_pfd"], &found["required_sil"]], [&Value::Null; 2]);
        } else {
            let required = ((tolerable - working) / (failed - working)).min(1.0);
            expect(found, "required_pfd", required, 1e-5);
            assert_eq!(found["required_sil"], ((-required.log10()).ceil() - 1.0).clamp(0.0, 5.0) as u8);
        }
        let is_met = mitigated.max(exact) <= tolerable;
        assert_eq!(found["tolerable_met"], is_met);
        assert!(is_met || status == 4);
        verdicts[usize::from(is_met)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 8), "{verdicts:?}");
}

const TRIP: &str = "safety_functions:
  trip:
    test_interval: every
    mttr: 0 h
    subsystems: {valve: {voting: 1oo1, lambda_du: 1e-6/h, lambda_su: 9e-6/h, type: A}}
";

fn tank(tolerable: &str) -> String {
    format!(
        "parameters: {{every: 1 year}}
components: {{overfill: {{frequency: 0.5/year}}, gauge: 0.02, operator: 0.1, cutback: {{probability: 0.05, cost: 3/day}}}}
hazards:
  spill: {{when: overfill and (gauge or operator) and (gauge or cutback), tolerable: {tolerable}, protected_by: trip}}
{TRIP}"
    )
}

const SPILLS: f64 = 0.5 * (0.02 + 0.98 * 0.005);

#[test]
fn the_worksheet_multiplies_and_the_note_names_what_is_shared() {
    let (report, status) = judged(&[], &tank("1e-4/year"));
    let found = &report["hazards"]["spill"];
    expect(found, "frequency", SPILLS / YEAR, 1e-12);
    expect(found, "worksheet/frequency", 0.5 * 0.118 * 0.069 / YEAR, 1e-12);
    expect(found, "longest_test_interval", 1e-4 / SPILLS * 2.0 / 1e-6, 1e-9);
    assert_eq!((&found["required_sil"], &found["worksheet"]["required_sil"], status), (&json!(2), &json!(1), 0));
    holds(
        &printed(&["analyze", "-"], &tank("1e-4/year")),
        &["(gauge or operator) 0.118 × (gauge or cutback) 0.069", "they share gauge"],
    );
}

#[test]
fn the_verdict_goes_by_the_larger_frequency_and_the_interval_keeps_both_tolerable() {
    // A relief valve that is tested with the trip is at its worst when the trip is.
    let model = |every: f64| {
        format!(
            "parameters: {{every: {every} h}}\nmission_time: 2 years
components: {{surge: {{frequency: 1/year}}, relief: {{failure_rate: 2e-6/h, test_interval: 1 year}}}}
hazards: {{burst: {{when: surge and relief, tolerable: 4.5e-5/year, protected_by: trip}}}}\n{TRIP}"
        )
    };
    let exact = |every: f64| mean_over(2, |time| sawtooth(2e-6, YEAR, time) * sawtooth(1e-6, every, time));
    let (report, status) = judged(&[], &model(YEAR));
    let found = &report["hazards"]["burst"];
    assert!(found["mitigated_frequency"].as_f64().unwrap() * YEAR < 4.5e-5);
    expect(found, "mitigated_frequency_exact", exact(YEAR) / YEAR, 1e-7);
    assert_eq!((&found["tolerable_met"], status), (&json!(false), 4));
    holds(&messages(&["analyze", "-"], &model(YEAR), 4), &["the tolerable frequency is passed by burst"]);
    let longest = found["longest_test_interval"].as_f64().unwrap();
    assert!((0.7 * YEAR..YEAR).contains(&longest) && exact(longest) <= 4.5e-5, "{longest}");
    assert_eq!(judged(&[], &model(longest)).1, 0);
}

#[test]
fn two_functions_are_followed_over_their_common_cycle() {
    let model = "components: {surge: {frequency: 0.5/year}}
hazards: {burst: {when: surge and first, tolerable: 1e-3/year, protected_by: second}}
safety_functions:
  first: {test_interval: 2 years, mttr: 0 h, subsystems: {v: {voting: 1oo1, lambda_du: 1e-6/h, type: A}}}
  second: {test_interval: 3 years, mttr: 0 h, subsystems: {v: {voting: 1oo1, lambda_du: 2e-6/h, type: A}}}";
    let both = mean_over(6, |time| sawtooth(1e-6, 2.0 * YEAR, time) * sawtooth(2e-6, 3.0 * YEAR, time));
    let (report, _) = judged(&[], model);
    expect(&report, "hazards/burst/frequency", 0.5 / YEAR * 1e-6 * YEAR, 1e-12);
    expect(&report, "hazards/burst/mitigated_frequency_exact", 0.5 / YEAR * both, 1e-7);
}

#[test]
fn a_function_takes_the_strictest_target_and_hazards_are_ranked() {
    let more = "  mist: {when: overfill, tolerable: 0.01/year, protected_by: trip, loss: 1000}
  drip: {when: overfill and gauge, tolerable: 1/year, loss: 500}\nsafety_functions";
    let model = tank("1e-5/year").replace("safety_functions", more);
    let (report, status) = judged(&[], &model);
    let trip = &report["safety_functions"]["trip"];
    assert_eq!(
        json!([trip["target_sil"], trip["target_from"], trip["target_met"], status]),
        json!([3, "spill", false, 4])
    );
    assert_eq!(
        report["hazard_ranking"],
        json!({"by_tolerable": ["spill", "mist", "drip"], "by_expected_loss": ["drip", "mist"]})
    );
    expect(&report, "cost/alternatives/baseline/expected_loss", (0.5 * 0.00438 * 1000.0 + 0.01 * 500.0) / 365.0, 1e-12);
    let (own, _) = judged(&[], &model.replace("mttr: 0 h", "mttr: 0 h\n    target_sil: 1"));
    assert_eq!(own["safety_functions"]["trip"]["target_sil"], 1);
    holds(&own["warnings"].to_string(), &["spill needs SIL 3, which is above target_sil"]);
}

#[test]
fn frequent_demands_and_more_than_sil_4_are_warned_of() {
    let warnings = |model: &str| judged(&[], model).0["warnings"].to_string();
    holds(&warnings(&tank("1e-4/year").replace("0.5/year", "50/year")), &["1.245/year, more than one a year"]);
    holds(&warnings(&tank("1e-4/year").replace("0.5/year", "2/year")), &["its causes come at 2/year"]);
    let (report, status) = judged(&[], &tank("1e-8/year"));
    assert_eq!(
        json!([report["hazards"]["spill"]["required_sil"], report["safety_functions"]["trip"]["target_sil"], status]),
        json!([5, null, 4])
    );
    holds(&report["warnings"].to_string(), &["more than SIL 4", "no SIL is enough for spill"]);
    assert_eq!(warnings(&tank("1e-4/year")), "[]");
}

#[test]
fn a_hazard_follows_alternatives_sweeps_samples_and_the_search() {
    let priced = tank("1e-4/year").replace("protected_by: trip", "protected_by: trip, loss: 1e6");
    let (risk, mitigated) = (|spills: f64| spills * 0.00438 * 1e6 / 365.0, SPILLS * 0.00438 / YEAR);
    let model = format!("{priced}alternatives: {{better: {{components: {{gauge: 0}}}}}}");
    let (report, _) = judged(&["--sweep", "every=1 year..2 years", "--samples", "5", "--tornado"], &model);
    expect(&report, "cost/alternatives/baseline/total", 3.0 + risk(SPILLS), 1e-12);
    expect(&report, "cost/alternatives/better/risk", risk(0.5 * 0.005), 1e-12);
    expect(&report, "sweep/tops/spill/alternatives/baseline/40", 2.0 * mitigated, 1e-12);
    expect(&report, "tops/spill/uncertainty/mean", mitigated, 1e-12);
    expect(&judged(&["--alternative", "better"], &model).0, "hazards/spill/frequency", 0.5 * 0.005 / YEAR, 1e-12);
    let searched = format!(
        "{}search: {{choose: {{every: [6 months, 1 year, 2 years]}}, minimise: cost, subject_to: [spill <= 1e-4/year]}}",
        priced.replace("cost: 3/day", "cost: 9000/every")
    );
    let (report, _) = judged(&["--only", "search"], &searched);
    expect(&report, "search/best/choices/every", YEAR, 0.0);
    expect(&report, "search/best/tops/spill", mitigated, 1e-12);
    let converted = printed(&["convert", "-", "--to", "yaml"], &model);
    assert_eq!(judged(&[], &converted).0["hazards"], judged(&[], &model).0["hazards"]);
    for format in ["text", "csv", "markdown", "html"] {
        let run = cutset(&["analyze", "-", "--format", format]).write_stdin(model.clone()).assert().success();
        holds(&String::from_utf8_lossy(&run.get_output().stdout), &["Layers and modifiers", "SIL required"]);
    }
}

#[test]
fn mistakes_in_a_hazard_are_named() {
    let model = tank("1e-4/year");
    refuses(&model.replace("protected_by: trip", "protected_by: gauge"), &["is not a safety function"]);
    refuses(&model.replace(", tolerable: 1e-4/year", ""), &["tolerable"]);
    refuses(&tank("0/year"), &["tolerable"]);
    refuses(&model.replace("overfill and (", "overfill or ("), &["of spill holds no initiator"]);
    holds(&messages(&["check", "-"], &tank("1e-4"), 0), &["and not per year"]);
}

#[test]
fn a_hazard_that_can_only_be_simulated_says_so_and_has_its_cost() {
    let model = format!(
        "parameters: {{every: 1 year}}\nmission_time: 1e4 h
components: {{fire: {{frequency: 0.1/year}}, a: {{weibull: {{shape: 1.0001, scale: 1000 h}}, mttr: 200 h}}, b: {{like: a}}}}
repair: {{crews: 1}}
hazards: {{burn: {{when: fire and a and b, tolerable: 1e-4/year, protected_by: trip, loss: 1e9}}}}\n{TRIP}"
    );
    // Two units with one crew, by birth and death.
    let both = 2.0 * 0.2 * 0.2 / (1.0 + 0.4 + 0.08);
    let (report, status) = judged(&["--only", "studies,cost"], &model);
    let found = &report["hazards"]["burn"];
    assert_eq!(json!([found["simulated"], found["mitigated_frequency_exact"], status]), json!([true, null, 0]));
    expect(found, "frequency", 0.1 / YEAR * both, 0.1);
    expect(&report, "cost/alternatives/baseline/risk", 0.1 / 365.0 * both * 0.00438 * 1e9, 0.1);
    assert!(!report["left_out"].to_string().contains("--simulate"));
    holds(&report["warnings"].to_string(), &["the verdict goes by the PFDavg alone", "only simulated"]);
}
