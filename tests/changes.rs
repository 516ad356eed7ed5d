//! A number may be changed in the text, with `--set` or by a sweep. Wherever these mean the same, they give one figure.

mod support;

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;
use support::{cutset, expect, report};

/// A component's keys, or the parameters, with their values in hours.
type Numbers = BTreeMap<&'static str, f64>;

/// Three components, `a`, `b` and `c`. What is changed is a key of `a` or `b`, or a parameter that stands for one.
#[derive(Clone)]
struct Plant {
    components: [Numbers; 3],
    /// Whether `a` and `b` are a common-cause group.
    grouped: bool,
    /// A key that `a` and `b` take from the parameter `p`.
    through_parameter: Option<&'static str>,
    in_days: bool,
    logic: &'static str,
}

fn time_power(key: &str) -> i32 {
    match key {
        "failure_rate" | "repair_rate" | "cost" => -1,
        "mttf" | "mttr" | "test_interval" | "first_test" | "overhaul_interval" | "scale" | "second_scale"
        | "burn_in" => 1,
        _ => 0,
    }
}

fn with_unit(key: &str, value: f64) -> String {
    format!("{value:e}{}", ["/h", "", " h"][(time_power(key) + 1) as usize])
}

/// Every value stays valid when it is multiplied by up to 1.5.
fn random_component(rng: &mut Pcg64) -> Numbers {
    let mut numbers = Numbers::new();
    let kind = rng.random_range(0..5);
    let mut add = |chance: f64, rivals: &[(&'static str, f64)]| {
        let &(key, typical) = rivals.choose(rng).unwrap();
        let is_added = rng.random_bool(chance);
        numbers.extend(is_added.then(|| (key, typical * rng.random_range(0.8..1.2))));
        is_added
    };
    if kind == 0 {
        add(1.0, &[("probability", 0.1), ("pfd", 0.02), ("reliability", 0.5)]);
    } else if kind == 1 {
        add(1.0, &[("scale", 2000.0)]);
        add(0.5, &[("second_scale", 5000.0)]);
        add(0.5, &[("burn_in", 100.0)]);
    } else {
        add(1.0, &[("failure_rate", 1e-3), ("mttf", 800.0)]);
        add(0.7, &[("mttr", 20.0), ("repair_rate", 0.1)]);
        add(0.3, &[("repair_cost", 50.0)]);
    }
    if kind > 2 {
        add(1.0, &[("test_interval", 200.0)]);
        add(0.5, &[("first_test", 70.0)]);
        if add(0.5, &[("test_coverage", 0.5)]) {
            add(1.0, &[("overhaul_interval", 700.0)]);
        }
    }
    add(0.3, &[("cost", 0.5), ("price", 900.0)]);
    numbers
}

impl Plant {
    fn text(&self) -> String {
        // In days the numbers are bare, so that a change in hours has to be converted.
        let written = |key: &str, value: f64| match self.in_days {
            true => format!("{:e}", value / 24f64.powi(time_power(key))),
            false => with_unit(key, value),
        };
        let mut text = format!("mission_time: 1000 h\ntime_unit: {}\n", if self.in_days { "day" } else { "h" });
        if let Some(key) = self.through_parameter {
            text += &format!("parameters: {{p: {}}}\n", with_unit(key, self.components[0][key]));
        }
        text += "components:\n";
        for (name, numbers) in ["a", "b", "c"].into_iter().zip(&self.components) {
            let value = |key: &str| match self.through_parameter {
                Some(shared) if shared == key && name != "c" => "p".into(),
                _ => written(key, numbers[key]),
            };
            let (scales, others): (Vec<&str>, Vec<&str>) = numbers.keys().partition(|key| key.ends_with("scale"));
            let mut keys: Vec<_> = others.iter().map(|key| format!("{key}: {}", value(key))).collect();
            let modes =
                scales.iter().zip([2.0, 0.7]).map(|(key, shape)| format!("{{shape: {shape}, scale: {}}}", value(key)));
            keys.extend((!scales.is_empty()).then(|| format!("weibull: [{}]", modes.collect::<Vec<_>>().join(", "))));
            text += &format!("  {name}: {{{}}}\n", keys.join(", "));
        }
        if self.grouped {
            text += "common_cause: {both: {members: [a, b], beta: 10%}}\n";
        }
        text + &format!(
            "gates: {{top: {}}}\ncost: {{life: 10 years, losses: [{{when: top, loss: 100/day}}]}}\n",
            self.logic
        )
    }

    /// The plant with one key of some components edited. The keys under `in_proportion` move by the same factor.
    fn edited(&self, components: &[usize], key: &'static str, value: f64, in_proportion: &[&str]) -> Self {
        let mut edited = self.clone();
        for &position in components {
            let numbers = &mut edited.components[position];
            let factor = value / numbers.insert(key, value).unwrap();
            numbers.iter_mut().filter(|(key, _)| in_proportion.contains(key)).for_each(|(_, other)| *other *= factor);
        }
        edited
    }
}

fn number(report: &Value, path: &str) -> f64 {
    report.pointer(&format!("/{path}")).and_then(Value::as_f64).unwrap_or_else(|| panic!("no {path} in {report}"))
}

fn analyze(arguments: &[&str], model: &str) -> Value {
    report(&[&["-", "--only", "probability,cost"], arguments].concat(), model)
}

fn refusal(arguments: &[&str], model: &str) -> String {
    let run = cutset(&["analyze", "-", "--only", "probability"]).args(arguments).write_stdin(model).assert().failure();
    String::from_utf8_lossy(&run.get_output().stderr).into()
}

#[test]
fn the_text_a_setting_and_a_sweep_agree() {
    const TOTAL: &str = "cost/alternatives/baseline/total";
    let rounds = std::env::var("CUTSET_CHANGES").map_or(60, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let twin = random_component(rng);
        let key = **twin.keys().filter(|key| **key != "second_scale").collect::<Vec<_>>().choose(rng).unwrap();
        let plant = Plant {
            components: [twin.clone(), twin.clone(), random_component(rng)],
            grouped: rng.random_bool(0.4) && !twin.contains_key("repair_cost"),
            through_parameter: rng.random_bool(0.25).then_some(key),
            in_days: rng.random_bool(0.3),
            logic: ["a and b or c", "(a or c) and b", "'atleast(2, a, b, c)'"].choose(rng).unwrap(),
        };
        let (value, target) = (twin[key] * rng.random_range(1.1..1.5), rng.random_range(0..2));
        let is_parameter = plant.through_parameter.is_some();
        let name = if is_parameter { "p".into() } else { format!("{}.{key}", ["a", "b"][target]) };
        let moves_both = is_parameter || (plant.grouped && !["cost", "price", "repair_cost"].contains(&key));
        let moved = if moves_both { vec![0, 1] } else { vec![target] };
        let (when_set, when_swept): (&[&str], &[&str]) = match key {
            "scale" if !is_parameter => (&["second_scale"], &["second_scale"]),
            "test_interval" if !is_parameter => (&[], &["first_test"]),
            _ => (&[], &[]),
        };
        let (text, shown) = (plant.text(), with_unit(key, value));
        println!("seed {seed}: {name}={shown} in\n{text}");

        let edited = analyze(&[], &plant.edited(&moved, key, value, when_set).text());
        let set = analyze(&["--set", &format!("{name}={shown}")], &text);
        for path in ["tops/top/unavailability", "tops/top/mean_unavailability", TOTAL] {
            expect(&set, path, number(&edited, path), 1e-9);
        }

        let edited = analyze(&[], &plant.edited(&moved, key, value, when_swept).text());
        let swept = analyze(&["--sweep", &format!("{name}={}..{shown}", with_unit(key, twin[key]))], &text);
        let last = swept["sweep"]["values"].as_array().unwrap().len() - 1;
        let measure = format!("tops/top/{}", swept["sweep"]["measure"].as_str().unwrap());
        for (series, path) in [("tops/top", measure.as_str()), ("cost", TOTAL)] {
            expect(&swept, &format!("sweep/{series}/alternatives/baseline/0"), number(&swept, path), 1e-7);
            expect(&swept, &format!("sweep/{series}/alternatives/baseline/{last}"), number(&edited, path), 1e-7);
        }
    }
}

/// One event with this law, whose first number comes from the parameter `first`, directly or behind another parameter.
fn open_psa(law: &str, numbers: &[f64], behind_parameter: bool) -> String {
    let others: String = numbers[1..].iter().map(|number| format!("<float value='{number}'/>")).collect();
    let mut law = format!("<{law}><parameter name='first'/>{others}<system-mission-time/></{law}>");
    let mut data = format!("<define-parameter name='first'><float value='{}'/></define-parameter>", numbers[0]);
    if behind_parameter {
        data += &format!("<define-parameter name='law'>{law}</define-parameter>");
        law = "<parameter name='law'/>".into();
    }
    format!(
        "<opsa-mef><define-fault-tree name='t'><define-gate name='top'><basic-event name='a'/></define-gate>\
         </define-fault-tree><model-data>{data}<define-basic-event name='a'>{law}</define-basic-event></model-data></opsa-mef>"
    )
}

#[test]
fn one_number_of_an_open_psa_law_changes_and_the_rest_stay() {
    let cases: [(&str, &[f64], usize, &str, f64); 9] = [
        ("exponential", &[1e-5], 0, "failure_rate", 3e-5),
        ("GLM", &[0.0, 1e-3, 0.1], 1, "failure_rate", 2e-3),
        ("GLM", &[0.0, 1e-3, 0.1], 2, "repair_rate", 0.3),
        ("GLM", &[0.0, 1e-3, 0.1], 2, "mttr", 4.0),
        ("Weibull", &[1e4, 2.0, 100.0], 0, "scale", 2e4),
        ("periodic-test", &[1e-4, 720.0, 100.0], 0, "failure_rate", 2e-4),
        ("periodic-test", &[1e-4, 720.0, 100.0], 2, "first_test", 300.0),
        ("periodic-test", &[1e-4, 0.01, 720.0, 100.0], 0, "failure_rate", 2e-4),
        ("periodic-test", &[1e-4, 0.01, 720.0, 100.0], 1, "mttr", 50.0),
    ];
    for (case, (law, numbers, position, key, value)) in cases.into_iter().enumerate() {
        let mut changed = numbers.to_vec();
        changed[position] = if key == "mttr" { 1.0 / value } else { value };
        let model = open_psa(law, numbers, case % 2 == 0);
        let edited = analyze(&[], &open_psa(law, &changed, false));
        let set = analyze(&["--set", &format!("a.{key}={value}")], &model);
        expect(&set, "tops/top/unavailability", number(&edited, "tops/top/unavailability"), 1e-12);
        let swept = analyze(&["--sweep", &format!("a.{key}={value}..{}", 2.0 * value)], &model);
        let measure = format!("tops/top/{}", swept["sweep"]["measure"].as_str().unwrap());
        expect(&swept, "sweep/tops/top/alternatives/baseline/0", number(&edited, &measure), 1e-7);
    }
}

#[test]
fn the_rest_of_a_changed_law_still_follows_its_parameters() {
    let model = open_psa("Weibull", &[1e4, 1.0, 0.0], true);
    let swept = analyze(&["--set", "a.burn_in=5", "--sweep", "first=8760..9000"], &model);
    expect(&swept, "sweep/tops/top/alternatives/baseline/0", -(-1f64).exp_m1(), 1e-12);
}

#[test]
fn a_law_that_keys_cannot_express_is_refused_by_name() {
    let with_demand_failures = open_psa("GLM", &[0.1, 1e-3, 0.1], false);
    let at_a_fixed_time =
        open_psa("GLM", &[0.0, 1e-3, 0.1], true).replace("<system-mission-time/>", "<float value='24'/>");
    for model in [with_demand_failures, at_a_fixed_time] {
        let message = refusal(&["--set", "a.failure_rate=1e-4"], &model);
        assert!(message.contains("\"a\" has its probability as a formula, so its failure_rate"), "{message}");
        expect(&analyze(&["--set", "a=0.25"], &model), "tops/top/unavailability", 0.25, 0.0);
    }
}

const PAIR: &str = "components: {a: {failure_rate: 0.01, mttr: 10}, b: {like: a}}\ngates: {top: a and b}\n";

#[test]
fn a_copy_stays_as_it_is() {
    expect(&analyze(&["--set", "a.mttr=25"], PAIR), "tops/top/unavailability", 0.2 / 11.0, 1e-12);
    let swept = analyze(&["--sweep", "a.mttr=25..50"], PAIR);
    expect(&swept, "sweep/tops/top/alternatives/baseline/0", 0.2 / 11.0, 1e-12);
}

#[test]
fn members_of_a_group_cannot_be_set_apart() {
    let model = format!("{PAIR}common_cause: {{both: {{members: [a, b], beta: 0}}}}");
    for settings in [&["--set", "b.mttr=25"][..], &["--set", "a.mttr=25", "--set", "b.repair_rate=0.04"]] {
        expect(&analyze(settings, &model), "tops/top/unavailability", 0.04, 1e-12);
    }
    assert!(refusal(&["--set", "a.mttr=25", "--set", "b.mttr=5"], &model).contains("must have the same data"));
    let swept = analyze(&["--set", "a.mttr=5", "--set", "b.mttr=5", "--sweep", "b.mttr=25..50"], &model);
    expect(&swept, "sweep/tops/top/alternatives/baseline/0", 0.04, 1e-12);
}

#[test]
fn a_sweep_is_under_the_checks_of_the_text() {
    let model = "mission_time: 1000\ntop: a\ncomponents:\n  \
        a: {failure_rate: 1e-4, test_interval: 100, test_coverage: 90%, overhaul_interval: 400}";
    for change in [["--set", "a.test_interval=500"], ["--sweep", "a.test_interval=100..500"]] {
        assert!(refusal(&change, model).contains("overhaul_interval is shorter than test_interval"));
    }
    assert!(refusal(&["--set", "a.scale=5"], model).contains("scale goes with weibull"));
}
