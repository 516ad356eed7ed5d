//! A number may be changed in the text, with `--set` or by a sweep. Wherever these mean the same, they give one figure.

mod support;

use std::collections::BTreeMap;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};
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
        let moves_both =
            is_parameter || (plant.grouped && !["cost", "price", "repair_cost", "first_test"].contains(&key));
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

/// A component's line in a family of copies.
#[derive(Clone)]
struct Line {
    name: &'static str,
    like: Option<&'static str>,
    numbers: Numbers,
}

/// Four components in the baseline, of which the first has all its data. Each alternative has lines of its own.
#[derive(Clone)]
struct Family {
    baseline: Vec<Line>,
    alternatives: Vec<Vec<Line>>,
}

const RIVALS: [&[&str]; 2] = [&["failure_rate", "mttf"], &["mttr", "repair_rate"]];
const TYPICAL: [(&str, f64); 7] = [
    ("failure_rate", 1e-3),
    ("mttf", 800.0),
    ("mttr", 20.0),
    ("repair_rate", 0.1),
    ("cost", 0.5),
    ("test_interval", 400.0),
    ("first_test", 70.0),
];

impl Line {
    fn set(&mut self, key: &'static str, value: f64) {
        let rivals = RIVALS.into_iter().find(|rivals| rivals.contains(&key)).unwrap_or_default();
        self.numbers.retain(|other, _| !rivals.contains(other));
        self.numbers.insert(key, value);
    }

    /// A line that is like no other has a value for each key; a copy has a few of its own.
    fn random(name: &'static str, like: Option<&'static str>, keys: &[(&'static str, f64)], rng: &mut Pcg64) -> Self {
        let (mut line, mut keys) = (Self { name, like, numbers: Numbers::new() }, keys.to_vec());
        keys.shuffle(rng);
        for (key, typical) in keys {
            if like.is_none() || rng.random_bool(0.15) {
                line.set(key, typical * rng.random_range(0.5..1.5));
            }
        }
        line
    }

    fn text(&self) -> String {
        let numbers = self.numbers.iter().map(|(key, value)| format!("{key}: {}", with_unit(key, *value)));
        let keys: Vec<_> = self.like.iter().map(|like| format!("like: {like}")).chain(numbers).collect();
        format!("{}: {{{}}}", self.name, keys.join(", "))
    }
}

impl Family {
    const NAMES: [&str; 4] = ["a", "b", "c", "d"];

    fn random(keys: &[(&'static str, f64)], rng: &mut Pcg64) -> Self {
        let earlier = |at: usize, rng: &mut Pcg64| Self::NAMES[..at].choose(rng).copied();
        let baseline = (0..4).map(|at| Line::random(Self::NAMES[at], earlier(at, rng), keys, rng)).collect();
        let mut alternative = || {
            let at = rng.random_range(0..4);
            let like = *[Some(Self::NAMES[at]), Some(Self::NAMES[at]), earlier(at, rng), None].choose(rng).unwrap();
            vec![Line::random(Self::NAMES[at], like, keys, rng), Line::random("e", earlier(4, rng), keys, rng)]
        };
        Self { alternatives: vec![alternative(), alternative()], baseline }
    }

    fn text(&self) -> String {
        let lines = |lines: &[Line]| lines.iter().map(Line::text).collect::<Vec<_>>().join(", ");
        let mut text = format!(
            "mission_time: 1000 h\ncomponents: {{{}}}\ngates: {{top: a and b or c and d}}\n\
             cost: {{losses: [{{when: top, loss: 100/h}}]}}\nalternatives:\n",
            lines(&self.baseline)
        );
        for (number, changes) in self.alternatives.iter().enumerate() {
            text += &format!(
                "  x{number}: {{components: {{{}}}, gates: {{top: a and b or c and d and e}}}}\n",
                lines(changes)
            );
        }
        text
    }

    /// The baseline's line of this name, or else each alternative's.
    fn edited(&self, name: &str, key: &'static str, value: f64) -> Self {
        let mut edited = self.clone();
        let lines: Vec<&mut Line> = match Self::NAMES.contains(&name) {
            true => edited.baseline.iter_mut().collect(),
            false => edited.alternatives.iter_mut().flatten().collect(),
        };
        lines.into_iter().filter(|line| line.name == name).for_each(|line| line.set(key, value));
        edited
    }
}

#[test]
fn all_is_an_edit_of_the_line_in_every_design() {
    let rounds = std::env::var("CUTSET_CHANGES").map_or(20, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let keys = if rng.random_bool(0.3) { &TYPICAL[..] } else { &TYPICAL[..5] };
        let family = Family::random(keys, rng);
        let mut edit = || (*["a", "a", "b", "c", "e"].choose(rng).unwrap(), *keys.choose(rng).unwrap());
        let ((name, (key, value)), (second_name, (second_key, second_value))) = (edit(), edit());
        let first = format!("all:{name}.{key}={}", with_unit(key, value));
        let second = format!("all:{second_name}.{second_key}={}", with_unit(second_key, 2.0 * second_value));
        let text = family.text();
        println!("seed {seed}: {first}, then {second} in\n{text}");

        let edited =
            analyze(&[], &family.edited(name, key, value).edited(second_name, second_key, 2.0 * second_value).text());
        let set = analyze(&["--set", &first, "--set", &second], &text);
        let range = format!("{second}..{}", with_unit(second_key, 2.1 * second_value));
        let swept = report(&["-", "--only", "cost", "--set", &first, "--sweep", &range], &text);
        for design in ["baseline", "x0", "x1"] {
            let total = format!("cost/alternatives/{design}/total");
            expect(&set, &total, number(&edited, &total), 1e-9);
            expect(&swept, &format!("sweep/cost/alternatives/{design}/0"), number(&edited, &total), 1e-7);
        }
        assert_eq!(swept["warnings"], json!([]));
    }
}

#[test]
fn all_moves_the_group_of_a_copy_and_the_scale_of_a_copied_law() {
    let model = "components: {a: 0.1, b: {like: a}, c: 0.1, d: {like: c}}\ngates: {top: a and b and c and d}\n\
        common_cause: {g: {members: [b, c], beta: 100%}}";
    expect(&analyze(&["--set", "all:a=0.5"], model), "tops/top/unavailability", 0.125, 1e-12);
    let model = "mission_time: 1\ngates: {top: a and b and c}\ncomponents:\n  \
        a: {weibull: {shape: 2, scale: 9}}\n  b: {like: a}\n  c: {like: a, weibull: {shape: 1, scale: 2}}";
    let expected = (-1f64).exp_m1().powi(2) * -(-0.5f64).exp_m1();
    expect(&analyze(&["--set", "all:a.scale=1"], model), "tops/top/unavailability", expected, 1e-12);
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
fn a_result_says_what_moved_and_what_was_left_behind() {
    let model = format!("{PAIR}cost: {{}}\nalternatives: {{more: {{components: {{c: {{like: b}}}}}}}}");
    let warning = "a.mttr leaves the copies b and c behind; all:a.mttr moves them too";
    let set = analyze(&["--set", "a.mttr=25"], &model);
    assert_eq!((&set["moves"], &set["warnings"]), (&json!({"a.mttr": ["a.mttr"]}), &json!([warning])));
    let swept = analyze(&["--sweep", "a.mttr=25..50"], &model);
    assert_eq!(swept["warnings"], json!([format!("in the sweep, {warning}")]));

    let all = analyze(&["--set", "all:a.mttr=25", "--sweep", "all:b.failure_rate=1..2"], &model);
    assert_eq!((&all["moves"], &all["warnings"]), (&json!({"all:a.mttr": ["a.mttr", "b.mttr", "c.mttr"]}), &json!([])));
    assert_eq!(all["sweep"]["moves"], json!(["b.failure_rate", "c.failure_rate"]));
    assert_eq!(
        analyze(&["--set", "a.mttr=25", "--set", "b.mttr=5", "--set", "c.mttr=5"], &model)["warnings"],
        json!([])
    );

    let model = format!("{PAIR}alternatives: {{quick: {{components: {{b: {{like: b, mttr: 1}}}}}}}}");
    let run = cutset(&["analyze", "-", "--only", "probability", "--set", "all:a.mttr=25"]).write_stdin(model).assert();
    let text = String::from_utf8_lossy(&run.get_output().stdout);
    assert!(text.contains("all:a.mttr moves a and b (not in quick)."), "{text}");
}

#[test]
fn a_single_unit_stands_over_the_line_in_any_order() {
    let model = "components: {a: 0.1, b: {like: a}, c: {like: b}}\ngates: {top: a and b and c}";
    for (one, other, expected) in
        [("all:a=0.5", "b=0.2", 0.05), ("all:a=0.5", "all:b=0.2", 0.02), ("all:a=0.5", "a=failed", 0.25)]
    {
        for settings in [["--set", one, "--set", other], ["--set", other, "--set", one]] {
            expect(&analyze(&settings, model), "tops/top/unavailability", expected, 1e-12);
        }
        let swept = analyze(&["--set", other, "--sweep", &format!("{one}..0.6")], model);
        expect(&swept, "sweep/tops/top/alternatives/baseline/0", expected, 1e-12);
    }
}

#[test]
fn all_goes_only_with_a_datum() {
    let model = format!("{PAIR}parameters: {{p: 1}}");
    for (change, cause) in [
        (["--set", "all:p=2"], "goes with a component's datum"),
        (["--sweep", "all:p=1..2"], "goes with a component's datum"),
        (["--set", "all:a=failed"], "goes with a number"),
        (["--set", "all:c.mttr=1"], "no component \"c\""),
        (["--sweep", "all:a.mtr=1..2"], "did you mean \"all:a.mttr\""),
    ] {
        let message = refusal(&change, &model);
        assert!(message.contains(cause), "{message}");
    }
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
