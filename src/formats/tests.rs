//! Models as users write them, and what they must come to. Expected values are worked out from the format's definitions.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{load_text, load_with};
use crate::model::{Assignment, Item, Law, Logic, Model, Settings};

fn model(text: &str) -> Model {
    Model::clone(load_text(text).baseline())
}

/// Everything in the designs but places and the spelling of expressions.
pub fn substance(designs: &crate::model::Designs) -> Vec<String> {
    let all = format!("{:#?}", designs.list);
    let incidental = |line: &&str| {
        ["file:", "start:", "end: ", "text:"].iter().any(|key| line.starts_with(key)) && line.ends_with(',')
    };
    all.lines().map(str::trim).filter(|line| !incidental(line)).map(String::from).collect()
}

fn near(got: f64, expected: f64) -> bool {
    (got - expected).abs() <= 1e-12 * expected.abs()
}

fn law(model: &Model, name: &str) -> Vec<f64> {
    let Item::Component(position) = model.names[name] else { panic!("{name} is no component") };
    match &model.components[position].law {
        Law::Fixed(probability) => vec![probability.value()],
        Law::Exponential { rate, repair } => vec![rate.0, repair.map_or(0.0, |rate| rate.0)],
        Law::Tested(test) => vec![test.rate.0, test.interval.0, test.first_test.0],
        _ => Vec::new(),
    }
}

fn logic(model: &Model, name: &str) -> String {
    fn show(model: &Model, logic: &Logic) -> String {
        let all = |name: &str, inputs: &[Logic]| {
            format!("{name}({})", inputs.iter().map(|input| show(model, input)).collect::<Vec<_>>().join(","))
        };
        match logic {
            Logic::Constant(value) => value.to_string(),
            Logic::Item(item) => model.entry(*item).name.to_string(),
            Logic::Not(input) => format!("!{}", show(model, input)),
            Logic::And(inputs) => all("and", inputs),
            Logic::Or(inputs) => all("or", inputs),
            Logic::Xor(inputs) => all("xor", inputs),
            Logic::Ordered(order, inputs) => all(&format!("{order:?}"), inputs),
            Logic::AtLeast(count, inputs) => all(&count.to_string(), inputs),
            Logic::Network(network) => {
                let name = |node: &usize| &network.nodes[*node].name;
                network.links.iter().map(|(from, to)| format!("{}>{} ", name(from), name(to))).collect()
            }
        }
    }
    let Item::Gate(position) = model.names[name] else { panic!("{name} is no gate") };
    show(model, &model.gates.list[position].logic)
}

/// Each diagnostic as `line:column severity message; hints`.
fn findings(text: &str, settings: &Settings) -> Vec<String> {
    let loaded = load_with(text, settings);
    let show = |found: &crate::model::Diagnostic| {
        let (line, column) = found.span.map_or((0, 0), |span| loaded.sources[0].position(span.start));
        format!("{line}:{column} {:?} {}; {}", found.severity, found.message, found.hints.join("; "))
    };
    loaded.diagnostics.iter().map(show).collect()
}

#[test]
fn quantities_come_to_hours() {
    let model = model("parameters: {n: 4, twice: 2 * half, half: 0.5 FPMH}");
    for (text, value, time_power) in [
        ("1/5 h", 0.2, -1),
        ("2.1/1e6 h", 2.1e-6, -1),
        ("3 per 10^6 Hours", 3e-6, -1),
        ("0.04/day", 0.04 / 24.0, -1),
        ("1e-6 h^-1", 1e-6, -1),
        ("2×10⁻⁶ h⁻¹", 2e-6, -1),
        ("1000 fit", 1e-6, -1),
        ("twice * 1 YEAR", 8.76e-3, 0),
        ("6 months + 30min", 4380.5, 1),
        ("min(1 week, 90 min)", 1.5, 1),
        ("2% / 1000 h", 2e-5, -1),
        ("-2^2 + 2^3^2 - 1 - 1", 506.0, 0),
        ("12 / 2 / 3 * n", 8.0, 0),
        ("choose(52, 5)", 2_598_960.0, 0),
        ("sqrt(4 h * 9 h)", 6.0, 1),
        ("ln(exp(2)) + log10(1000)", 5.0, 0),
        ("lognormal(5, 3) FIT", 5e-9, -1),
        ("uniform(2 h, 4 h) + gamma(2, 3 h)", 9.0, 1),
        ("beta(1, 3) + normal(1, 2) + .5 + 007", 8.75, 0),
    ] {
        let quantity = model.evaluate(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(near(quantity.value, value) && quantity.time_power == time_power, "{text}: {quantity:?}");
    }
}

#[test]
fn bare_numbers_are_in_the_time_unit_or_the_unit_of_their_list() {
    let model = model(
        "time_unit: days\nparameters: {lambda: 0.048}\n\
         components: {a: {failure_rate: lambda, mttr: 2}, b: {mttf: 1/lambda}, c: {failure_rate: card-1}}\n\
         parts_lists: {card-1: {unit: per 1e6 h, parts: [{name: R, quantity: 3, failure_rate: 2}, {name: C, failure_rate: 1000 FIT}]}}",
    );
    assert_eq!(law(&model, "a"), [0.002, 1.0 / 48.0]);
    assert!(near(law(&model, "b")[0], 0.002) && near(law(&model, "c")[0], 7e-6));
}

#[test]
fn a_reliability_near_one_keeps_its_complement() {
    assert_eq!(law(&model("components: {a: {reliability: 0.999999999999}}"), "a"), [1e-12]);
}

#[test]
fn logic_binds_as_documented_and_blocks_are_duals() {
    let model = model(
        "parameters: {k: 2}\ncomponents: {a: 0.1, no: 0.1, 1e3: 0.1, null: 0.1, 007: 0.1, main valve: 0.1, पंप्: 0.1}\n\
         gates: {g: not a AND no xor 1e3 or null, h: atleast(k, a, \"main valve\", 007), i: \"main valve\", j: null, l: पंप्}\n\
         blocks:\n  s: series(a, Parallel(no, 007), 2oo4(a, no, 1e3, g))\n  n: {network: [IN->a<->j2 -> out], junctions: j2}",
    );
    assert_eq!(logic(&model, "g"), "or(xor(and(!a,no),1e3),null)");
    assert_eq!(logic(&model, "h"), "2(a,main valve,007)");
    assert_eq!([logic(&model, "i"), logic(&model, "j")], ["main valve", "null"]);
    assert_eq!(logic(&model, "s"), "or(a,and(no,007),3(a,no,1e3,g))");
    assert_eq!(logic(&model, "n"), "in>a a>j2 j2>a j2>out ");
    assert_eq!(
        model.tops.iter().map(|top| &*model.entry(*top).name).collect::<Vec<_>>(),
        ["h", "i", "j", "l", "s", "n"]
    );
    assert_eq!(logic(&model.with(&[model.input("k").unwrap().at(3.0)]).unwrap(), "h"), "3(a,main valve,007)");
}

#[test]
fn like_merges_and_alternatives_override_in_turn() {
    let designs = load_text(
        "components:\n  a: &a {failure_rate: 0.01, mttr: 4}\n  b: {like: a, mttf: 50}\n  c: {like: b, pfd: 0.5}\n  d: {<<: *a, mttr: 2}\n\
         alternatives:\n  quick: {components: {a: {like: a, repair_rate: 1}}}\n  split: {blocks: {c: parallel(a, b)}}",
    );
    let [baseline, quick, split] = [0, 1, 2].map(|design| &designs.list[design]);
    assert_eq!(["b", "c", "d"].map(|name| law(baseline, name)), [vec![0.02, 0.25], vec![0.5], vec![0.01, 0.5]]);
    assert_eq!(["a", "b"].map(|name| law(quick, name)), [[0.01, 1.0], [0.02, 1.0]]);
    assert_eq!(quick.names["a"], Item::Component(0));
    assert_eq!(logic(split, "c"), "and(a,b)");
}

#[test]
fn settings_change_only_what_they_name() {
    let text =
        "parameters: {q: 0.1}\ncomponents: {a: {mttf: 10, mttr: 1}, b: {like: a}, c: q, d: q}\ngates: {house: false}";
    let set = |pairs: &[(&str, &str)]| Settings {
        dialect: Default::default(),
        mission_time: Some("2 days".into()),
        assignments: pairs
            .iter()
            .map(|(name, value)| Assignment { name: name.to_string(), value: value.to_string() })
            .collect(),
    };
    let settings = set(&[("a.mttr", "2 h"), ("q", "20%"), ("d", "Failed"), ("house", "true")]);
    let model = load_with(text, &settings).designs.unwrap().list.remove(0);
    assert_eq!(["a", "b", "c"].map(|name| law(&model, name)), [vec![0.1, 0.5], vec![0.1, 1.0], vec![0.2]]);
    assert_eq!((model.components[3].forced, model.mission_time.unwrap().0), (Some(true), 48.0));
    assert_eq!(logic(&model, "house"), "true");
    assert!(findings(text, &set(&[("qq", "1")]))[0].contains("did you mean \"q\""));
    assert!(findings(text, &set(&[("c", "2")]))[0].contains("between 0 and 1"));
}

#[test]
fn a_lifetime_needs_no_mission_time() {
    let model =
        model("components: {a: {mttf: 5}, b: {like: a}}\ngates: {both: a and b}\nlifetimes: {life: {of: both}}");
    assert_eq!((model.tops.len(), model.lifetimes[0].of), (0, Item::Gate(0)));
}

#[test]
fn a_net_reads_its_marking() {
    let model = model(
        "time_unit: day\npetri_nets:\n  n:\n    places: {in-use: 3, d: 0}\n    down: (d + 1 > 2 or in-use = 0) and not d >= 9\n\
         \x20   transitions: {t: {from: [in-use, in-use], to: d, rate: in-use * 2.4}}",
    );
    let net = &model.nets[0];
    assert_eq!([[3, 1], [1, 2], [0, 0], [0, 9]].map(|marking| net.down.at(&marking)), [0.0, 1.0, 1.0, 0.0]);
    assert!(near(net.transitions[0].intensity.at(&[3, 0]), 0.3));
    assert_eq!(net.transitions[0].from, [(0, 2)]);
}

#[test]
fn a_parameter_is_drawn_once_for_all_its_users() {
    let model = model("parameters: {q: lognormal(1e-3, 3), r: 2 * q}\ncomponents: {a: q, b: r, c: normal(0.5, 9)}");
    let mut rng = Pcg64::seed_from_u64(1);
    let mut draws = Vec::new();
    for _ in 0..20_000 {
        let sample = model.sample(&mut rng).unwrap();
        assert_eq!(law(&sample, "b")[0], 2.0 * law(&sample, "a")[0]);
        draws.extend(law(&sample, "a"));
    }
    draws.sort_by(f64::total_cmp);
    assert!((draws.iter().sum::<f64>() / 20.0 - 1.0).abs() < 0.02);
    assert!((draws[19_000] / draws[10_000] - 3.0).abs() < 0.15);
    let held = model.with(&[model.input("q").unwrap().at(0.25)]).unwrap();
    assert_eq!(law(&held.sample(&mut rng).unwrap(), "b"), [0.5]);
    assert!(model.is_uncertain() && model.with(&[model.input("q").unwrap().at(0.75)]).is_err());
}

#[test]
fn pasted_characters_are_read_as_plain_ones_and_keep_their_places() {
    let text = "components:\n\u{A0}\u{A0}a:\u{A0}{mttf: 1e\u{2212}3\u{202F}h, mttr: 1e–1}\n  b c: 0.5\ngates: {top: a or “b c”}";
    assert_eq!(law(&model(text), "a"), [1000.0, 10.0]);
    assert!(
        findings(&text.replace("1e–1", "1e–1 * x"), &Settings::default())[0].starts_with("2:34 Error no parameter")
    );
}

/// One fault, one diagnostic.
#[test]
fn each_fault_is_named_once_at_its_place() {
    let mut wrong = Vec::new();
    for case in include_str!("faults.txt").split("\n\n") {
        let (expected, text) = case.split_once('\n').unwrap();
        let found = findings(&text.replace('⇥', "\t"), &Settings::default());
        let mut parts = expected.split(" | ");
        if !(found.len() == 1
            && found[0].starts_with(parts.next().unwrap())
            && parts.all(|part| found[0].contains(part)))
        {
            wrong.push(format!("{expected}\n    {}", found.join("\n    ")));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn all_errors_come_in_one_pass() {
    let text = "components:\n  a: 2\n  b: {mttf: 1/h, mtrr: 1}\ngates:\n  g: a or x\n  h: h and b\n  i: a or\n";
    let places: Vec<_> =
        findings(text, &Settings::default()).iter().map(|found| found[..4].trim().to_string()).collect();
    assert_eq!(places, ["2:6", "3:13", "3:18", "5:11", "6:3", "7:6"]);
}

#[test]
fn names_are_outlined_though_the_text_does_not_parse() {
    let loaded = load_with("components:\n  pump:\n    mttr: 1\n  valve: {\ngates:\n  top: [", &Settings::default());
    let outline: Vec<_> = loaded.outline.iter().map(|entry| (&*entry.name, entry.kind.noun())).collect();
    assert_eq!(outline, [("pump", "component"), ("valve", "component"), ("top", "gate")]);
}

#[test]
fn long_chains_of_names_need_no_stack() {
    const LENGTH: usize = 20_000;
    let lines = |line: fn(usize) -> String| (0..LENGTH).map(line).collect::<String>();
    let model = model(&format!(
        "parameters:\n{}  p{LENGTH}: 0.5\ncomponents:\n{}  c{LENGTH}: p0\ngates:\n{}  g{LENGTH}: c0\n",
        lines(|i| format!("  p{i}: p{}\n", i + 1)),
        lines(|i| format!("  c{i}: {{like: c{}}}\n", i + 1)),
        lines(|i| format!("  g{i}: g{}\n", i + 1)),
    ));
    assert_eq!((law(&model, "c0"), model.gates.bottom_up[0]), (vec![0.5], LENGTH));
}

#[test]
fn limits_are_refused_by_name() {
    let laughs: String = (1..12).map(|i| format!("a{i}: &a{i} [{}]\n", format!("*a{},", i - 1).repeat(9))).collect();
    for text in [
        format!("a0: &a0 [x]\n{laughs}"),
        format!("top: {}", "[".repeat(100_000)),
        format!("top: {}{}", "[".repeat(125), "]".repeat(125)),
        format!("gates:\n  g: {}a", "(".repeat(100_000)),
        format!("gates:\n  g: {}a", "not ".repeat(100_000)),
        format!("parameters:\n  p: {}1", "-".repeat(100_000)),
        format!("parameters:\n  p: {}1", "2*2/".repeat(100_000)),
    ] {
        let found = findings(&text, &Settings::default());
        assert!(found.len() == 1 && found[0].contains("limit"), "{found:?}");
    }
}

#[test]
fn a_parameter_may_hold_a_handbook_word_or_its_factor() {
    let designs = load_text(
        "parameters: {grade: lower, ambient: 45}\nalternatives: {m: {parameters: {grade: M}}, five: {parameters: {grade: 5}}}\n\
         parts_lists: {card: {parts: [{name: R, mil217: {part: composition resistor, temperature: ambient, stress: 10%,\n\
         \x20 resistance: 2200, quality: grade, environment: GF}}]}}",
    );
    for (design, quality) in designs.list.iter().zip([15.0, 1.0, 5.0]) {
        let per_million_hours = design.parts_lists[0].failure_rate().0 * 1e6;
        assert!((per_million_hours / (0.016_689 / 15.0 * quality) - 1.0).abs() < 1e-4);
    }
}

#[test]
fn bundled_models_load() {
    for example in super::examples::ALL {
        let found = findings(example.text, &Settings::default());
        assert!(found.iter().all(|found| found.contains("no failure data")), "{}: {found:#?}", example.name);
    }
}

/// The bundled models, those in the manual, and one with every key.
pub fn sample_models() -> impl Iterator<Item = &'static str> {
    let blocks = include_str!("../../docs/model-format.md").split("```yaml\n").skip(1);
    let manual = blocks.filter_map(|block| block.split("```").next());
    [include_str!("every_key.yaml")]
        .into_iter()
        .chain(manual)
        .chain(super::examples::ALL.iter().map(|example| example.text))
}

#[test]
fn mutated_models_give_a_model_or_a_placed_error() {
    const PIECES: &[&str] = &[
        "(", ")", "[", "]", "{", "}", ",", ":", "\"", "'", "\n", "  ", "\t", "-", "->", "<->", "&x ", "*x", "<<: ",
        "!", "#", "|", ">", "~", "? ", "\\", "%", "^", "/", "0", "-1", "1e308", "1e-320", "0,5", " h", " or ", "not ",
        "é", "\u{A0}", "−", "–", "“", "⁻", "\u{FEFF}", "∧", "¬", "µ", "μ", "/a", " h-1", " 1/h", " out of ",
        "- name: ", "{or: ", "---\n", "\0",
    ];
    let (samples, mut rng) = (sample_models().collect::<Vec<_>>(), Pcg64::seed_from_u64(9));
    let rounds = std::env::var("CUTSET_MUTATIONS").map_or(1500, |rounds| rounds.parse().unwrap());
    let mut loaded_count = 0;
    for round in 0..rounds {
        let mut text = samples[if round % 2 == 0 { 0 } else { rng.random_range(0..samples.len()) }].to_string();
        for _ in 0..rng.random_range(1..3) {
            let mut stretch = |longest: usize| {
                let start = text.floor_char_boundary(rng.random_range(0..=text.len()));
                start..text.floor_char_boundary(start + rng.random_range(0..longest))
            };
            let (place, copied) = (stretch(8), text[stretch(12)].to_string());
            let piece = [PIECES[rng.random_range(0..PIECES.len())], &copied, ""][rng.random_range(0..3)];
            text.replace_range(place, piece);
        }
        let loaded = load_with(&text, &Settings::default());
        for span in loaded.diagnostics.iter().map(|found| found.span.unwrap_or_else(|| panic!("{found:?}"))) {
            assert!(text.get(span.start as usize..span.end as usize).is_some(), "{span:?} in\n{text}");
        }
        assert!(loaded.designs.is_some() || !loaded.diagnostics.is_empty());
        if let Some(designs) = loaded.designs {
            // The designs' own fields would show a number that slipped past the checks.
            assert!(!format!("{designs:?}").contains("NaN"), "{text}");
            super::yaml::write(&designs).unwrap_or_else(|error| panic!("{error:?} in\n{text}"));
            loaded_count += 1;
        }
    }
    assert!(loaded_count > rounds / 20, "the mutations are too coarse to reach the checker");
}

#[test]
fn the_vocabulary_follows_a_path() {
    let keys =
        |path: &[&str]| super::vocabulary::keys_at(path).iter().map(|key| key.name).collect::<Vec<_>>().join(" ");
    assert_eq!(keys(&["alternatives", "x", "components", "pump", "weibull"]), "shape scale location label source");
    assert_eq!(keys(&["cost", "losses"]), "when loss label source");
    assert_eq!(super::vocabulary::words_at(&["markov", "m", "states", "s"]), ["up", "down"]);
}
