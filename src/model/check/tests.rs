//! Sharing must never show in a design, and what did not change must be shared.

use std::sync::Arc;

use rand::SeedableRng;

use super::design::check_design;
use crate::formats::{load_text, load_with};
use crate::model::{Assignment, Change, Findings, Law, Model, Settings, SharedList, arrange};

/// Each alternative disturbs, in another way, something that an unchanged entry depends on.
const DISTURBED: &str = "
time_unit: day
mission_time: span
parameters: {span: 30, rate: 1e-3, twice: 2 * rate, k: 2, grade: lower, share: 90%, factor: 1}
components:
  first: 0.1
  duty: {failure_rate: twice, mttr: 1, cost: 5}
  spare: {like: duty, standby: {until: duty and atleast(k, first, one, other)}}
  one: {mttf: 30.00000000001, mttr: 1}
  other: {failure_rate: 1/30, mttr: 1}
  board: {failure_rate: card}
gates: {house: false, top: duty and spare or board or house or trip}
common_cause: {pair: {members: [one, other], beta: 10%}}
markov: {chain: {states: {up: up, down: down}, transitions: {up -> down: rate}}}
petri_nets: {net: {places: {left: 2}, transitions: {fail: {from: left, rate: left * rate}}, down: left = 0}}
event_trees: {fire: {tree: {if: other, then: lost, else: saved}}}
lifetimes: {life: {of: board}}
parts_lists:
  card:
    parts:
      - {name: C, failure_rate: factor * 1 FIT, effect: dangerous, detected: share}
      - name: R
        effect: safe
        mil217: {part: composition_resistor, temperature: 45, stress: 0.1, resistance: 2200, quality: grade, environment: GF}
safety_functions: {trip: {test_interval: 1 year, mttr: 1, subsystems: {logic: {voting: 1oo1, rates: card}}}}
alternatives:
  value: {parameters: {rate: 2e-3}}
  unit: {parameters: {rate: 1e-3/h}}
  mission: {parameters: {span: 60}}
  count: {parameters: {k: 3}}
  word: {parameters: {grade: M}}
  word to number: {parameters: {grade: 5}}
  list rate: {parameters: {factor: 3}}
  classes only: {parameters: {share: 50%}}
  new parameter: {parameters: {extra: 1}}
  original: {components: {duty: {like: duty, mttr: 2}}}
  new component: {components: {extra: {like: duty}}}
  positions: {blocks: {first: 'parallel(one, other)'}}
  gate to component: {components: {house: 0.5}}
  regrouped: {common_cause: {pair: {members: [other, one], beta: 10%}}}
";

fn settings(mission_time: Option<&str>, pairs: &[(&str, &str)]) -> Settings {
    let assignments = pairs.iter().map(|&(name, value)| Assignment { name: name.into(), value: value.into() });
    Settings { mission_time: mission_time.map(String::from), assignments: assignments.collect(), ..Settings::default() }
}

fn at(model: &Model, name: &str, value: f64) -> Change {
    model.input(name).unwrap().at(value)
}

/// How many entries of `list` are not those of `earlier`.
fn copied<T>(list: &SharedList<T>, earlier: &SharedList<T>) -> usize {
    list.iter().filter(|entry| !earlier.iter().any(|other| std::ptr::eq(*entry, other))).count()
}

#[test]
fn an_alternative_is_the_same_with_and_without_sharing() {
    let designs = load_text(DISTURBED);
    let baseline = &designs.baseline().origin.design;
    for (position, listed) in designs.list[1..].iter().enumerate() {
        let change = Change::Alternative(position);
        let check = |earlier| {
            let mut findings = Findings::new(&[]);
            let (changes, used) = (vec![change.clone()], Some(&designs.baseline().origin.baseline));
            let model = check_design(&baseline.text, changes, &Settings::default(), earlier, used, &mut findings);
            (format!("{model:?}"), arrange(findings.list))
        };
        let alone = check(None);
        assert_eq!(check(Some(baseline)), alone);
        assert_eq!(format!("{listed:?}"), alone.0);
        assert_eq!(format!("{:?}", designs.baseline().with(&[change]).unwrap()), alone.0);
    }
}

#[test]
fn an_alternative_is_checked_where_it_breaks_an_unchanged_entry() {
    for (alternative, fault) in [
        ("parameters: {left: 1}", "both a parameter and a place"),
        ("parameters: {card: 1}", "both a parameter and a parts list"),
        ("parameters: {rate: 5 h}", "failure_rate must be a rate"),
        ("parameters: {rate: -1}", "failure_rate cannot be negative"),
        ("components: {one: {like: one, mttr: 2}}", "must have the same data"),
        ("blocks: {other: first}", "is not a component"),
    ] {
        let loaded = load_with(&format!("{DISTURBED}  broken: {{{alternative}}}"), &Settings::default());
        let found = loaded.diagnostics.iter().find(|found| found.message.contains(fault));
        assert!(found.is_some_and(|found| found.hints.contains(&"in the alternative \"broken\"".into())), "{fault}");
    }
}

#[test]
fn other_settings_give_what_loading_with_them_gives() {
    let text = DISTURBED.replace("first: 0.1", "first: 0.1\n  'true': 0.5");
    let mut designs = load_text(&text);
    for settings in [
        settings(Some("2 * span"), &[("duty.mttr", "3 h"), ("first", "failed"), ("grade", "M")]),
        settings(None, &[("k", "1"), ("one.mttf", "1/rate"), ("extra", "0.5")]),
        settings(None, &[("duty.mttr", "-1"), ("nothing", "1"), ("top", "true")]),
        settings(Some("1 +"), &[]),
        Settings::default(),
    ] {
        let (loaded, (changed, diagnostics)) = (load_with(&text, &settings), designs.with_settings(&settings));
        assert_eq!(diagnostics, loaded.diagnostics);
        assert_eq!(format!("{changed:?}"), format!("{:?}", loaded.designs));
        designs = changed.unwrap_or(designs);
    }
}

#[test]
fn what_did_not_change_is_shared() {
    let designs = load_text(DISTURBED);
    let baseline = designs.baseline();
    let design = |name| Model::clone(designs.named(name).unwrap());
    let what_if = designs.with_settings(&settings(None, &[("board.failure_rate", "0.2")])).0.unwrap();
    // The spare's logic holds a parameter, so each design compiles it anew. The second member copies the first's law.
    for (model, components, gates) in [
        (design("value"), 3, 0),
        (design("original"), 3, 0),
        (design("new component"), 3, 0),
        (Model::clone(what_if.baseline()), 3, 0),
        (baseline.with(&[at(baseline, "first.probability", 0.2)]).unwrap(), 1, 0),
        (baseline.with(&[at(baseline, "factor", 2.0)]).unwrap(), 2, 0),
    ] {
        assert_eq!(copied(&model.components, &baseline.components), components, "{}", model.design);
        assert_eq!(copied(&model.gates.list, &baseline.gates.list), gates);
        assert_eq!(copied(&model.event_trees, &baseline.event_trees), 0);
    }
    assert!(Arc::ptr_eq(&design("value").names, &baseline.names));
}

#[test]
fn changes_stack_and_samples_keep_them() {
    let designs = load_text(
        "mission_time: 1\nparameters: {rate: 'uniform(1, 2)', time: 4}\n\
         components: {a: {failure_rate: rate, mttr: time, test_interval: 8, first_test: 2}, b: 0.5}",
    );
    let tests = |model: &Model| match &model.components[0].law {
        Law::Tested(tests) => [tests.rate.0, tests.repair.unwrap().0, tests.interval.0, tests.first_test.0],
        ref other => panic!("{other:?}"),
    };
    let mut model = Model::clone(designs.baseline());
    for (name, value) in [("a.test_interval", 32.0), ("time", 2.0), ("a.test_interval", 16.0)] {
        model = model.with(&[at(&model, name, value)]).unwrap();
    }
    assert_eq!(tests(&model), [1.5, 0.5, 16.0, 4.0]);
    let forced = model.with(&[Change::Force { component: "b".into(), failed: true }]).unwrap();
    assert_eq!((tests(&forced), forced.components[1].forced), (tests(&model), Some(true)));
    for model in [model, forced] {
        let [rate, rest @ ..] = tests(&model.sample(&mut rand_pcg::Pcg64::seed_from_u64(1)).unwrap());
        assert!(rate != 1.5 && rest == [0.5, 16.0, 4.0]);
    }
}

#[test]
fn changes_are_checked_together_and_by_name() {
    let designs = load_text(
        "top: b\ncomponents:\n  b: {mttf: 9, mttr: 1}\n  \
         a: {failure_rate: 1, mttr: 0, test_interval: 1, test_coverage: 50%, overhaul_interval: 2}",
    );
    let model = designs.baseline();
    let fault = |change| model.with(&[change]).unwrap_err().message;
    assert!(model.with(&[at(model, "a.test_interval", 3.0), at(model, "a.overhaul_interval", 4.0)]).is_ok());
    assert!(fault(at(model, "a.test_interval", 3.0)).contains("shorter than test_interval"));
    assert!(fault(at(model, "b.repair_rate", 0.0)).contains("needs a mission_time"));
    assert!(fault(at(model, "b.mttf", f64::NAN)).contains("no finite value"));
    assert!(fault(Change::Force { component: "c".into(), failed: true }).contains("no component"));
    assert!(fault(Change::Alternative(0)).contains("no alternative"));
    assert_eq!(model.input("a.mttr").unwrap().value.value, 0.0);
    assert_eq!(["b.scale", "b.probability", "b.like", "b"].map(|name| model.input(name)), [const { None }; 4]);
}
