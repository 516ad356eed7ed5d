//! Copies give the figures of the same units written out.

use serde_json::{Value, json};

use crate::support::{expect, holds, messages, printed, refuses, report};

const STREAMS: &str = "parameters: {n: 3}
components:
  pump: {probability: 0.1, cost: 2/day}
  filter: {probability: 0.2, cost: 3/day}
  supply: 0.01
blocks:
  stream: series(pump, filter)
  plant: series(supply, 2ooN(copies(n, stream)))
";

/// That two of so many streams work, and the supply.
fn works(streams: i32, stream: f64) -> f64 {
    let failed = 1.0 - stream;
    0.99 * (1.0 - failed.powi(streams) - f64::from(streams) * stream * failed.powi(streams - 1))
}

fn figures(model: &str) -> Value {
    let report = report(&["-", "--only", "probability,cut-sets,importance,cost"], model);
    json!([report["tops"], report["cost"]])
}

#[track_caller]
fn assert_alike(one: &Value, other: &Value) {
    match (one, other) {
        (Value::Object(one), Value::Object(other)) if one.len() == other.len() => {
            one.iter().for_each(|(key, value)| assert_alike(value, &other[key]));
        }
        (Value::Array(one), Value::Array(other)) if one.len() == other.len() => {
            one.iter().zip(other).for_each(|(one, other)| assert_alike(one, other));
        }
        (Value::Number(one), Value::Number(other)) => {
            let (one, other) = (one.as_f64().unwrap(), other.as_f64().unwrap());
            assert!((one - other).abs() <= 1e-9 * one.abs(), "{one} is not {other}");
        }
        _ => assert_eq!(one, other),
    }
}

#[test]
fn the_number_can_be_set_and_swept() {
    expect(&report(&["-"], STREAMS), "tops/plant/availability", works(3, 0.72), 1e-12);
    expect(&report(&["-", "--set", "n=5"], STREAMS), "tops/plant/availability", works(5, 0.72), 1e-12);
    let swept = report(&["-", "--sweep", "n=0..4", "--tornado"], STREAMS);
    assert_eq!(swept["sweep"]["values"], json!([0.0, 1.0, 2.0, 3.0, 4.0]));
    for streams in 0..=4 {
        let failed = if streams < 2 { 1.0 } else { 1.0 - works(streams, 0.72) };
        expect(&swept, &format!("sweep/tops/plant/alternatives/baseline/{streams}"), failed, 1e-12);
    }
    let bars = swept["tops"]["plant"]["tornado"].as_array().unwrap();
    assert_eq!(bars.iter().find(|bar| bar["input"] == "n").unwrap()["values"], json!([2.0, 6.0]));
    assert_eq!(bars.len(), 4);
}

#[test]
fn a_change_reaches_one_unit_or_all() {
    let set = |change: &str| report(&["-", "--set", change], STREAMS);
    expect(&set("pump[2]=failed"), "tops/plant/availability", 0.99 * 0.72 * 0.72, 1e-12);
    expect(&set("pump[2].probability=1"), "tops/plant/availability", 0.99 * 0.72 * 0.72, 1e-12);
    for change in ["pump.probability=0.5", "all:pump.probability=0.5"] {
        expect(&set(change), "tops/plant/availability", works(3, 0.4), 1e-12);
        assert_eq!(set(change)["warnings"], json!([]));
    }
    for (change, cause) in
        [("pump[4]=failed", "no unit"), ("pump=failed", "template"), ("stream=failed", "only copied")]
    {
        let run = crate::support::cutset(&["analyze", "-", "--set", change]).write_stdin(STREAMS).assert().failure();
        holds(&String::from_utf8_lossy(&run.get_output().stderr), &[cause]);
    }
    // With two streams there is no third pump to have failed.
    let swept = report(&["-", "--set", "pump[3]=failed", "--sweep", "n=2..3"], STREAMS);
    for point in 0..2 {
        expect(&swept, &format!("sweep/tops/plant/alternatives/baseline/{point}"), 1.0 - works(2, 0.72), 1e-12);
    }
}

#[test]
fn crews_standby_common_cause_and_cost_follow() {
    let rest = "repair: {crews: 1}\ncost: {losses: [{when: plant, loss: 100/day}]}\n";
    let copied = "components:
  main: {failure_rate: 0.01, mttr: 10, cost: 1/day, repair_cost: 5}
  backup: {failure_rate: 0.02, mttr: 20, standby: {until: lost, dormancy: 0.1}}
  valve: {failure_rate: 0.003, mttr: 5}
gates: {lost: main}
blocks:
  train: series(parallel(main, backup), valve)
  plant: parallel(copies(2, train))
common_cause: {valves: {members: [copies(2, valve)], beta: 0.1}}
";
    let written = r#"components:
  main[1]: {failure_rate: 0.01, mttr: 10, cost: 1/day, repair_cost: 5}
  main[2]: {like: 'main[1]'}
  backup[1]: {failure_rate: 0.02, mttr: 20, standby: {until: 'main[1]', dormancy: 0.1}}
  backup[2]: {failure_rate: 0.02, mttr: 20, standby: {until: 'main[2]', dormancy: 0.1}}
  valve[1]: {failure_rate: 0.003, mttr: 5}
  valve[2]: {like: 'valve[1]'}
blocks:
  plant: parallel(series(parallel(main[1], backup[1]), valve[1]), series(parallel(main[2], backup[2]), valve[2]))
common_cause: {valves: {members: ['valve[1]', 'valve[2]'], beta: 0.1}}
"#;
    assert_alike(&figures(&format!("{copied}{rest}")), &figures(&format!("{written}{rest}")));
    assert_eq!(messages(&["check", "-"], &format!("{copied}{rest}"), 0), "");
}

#[test]
fn nested_units_have_the_outer_number_first_and_a_group_in_each() {
    let model = "components: {cell: 0.1}
blocks:
  bank: parallel(copies(3, cell))
  pack: series(copies(2, bank))
common_cause: {heat: {members: [copies(3, cell)], beta: 0.5}}
";
    let report = report(&["-"], model);
    expect(&report, "tops/pack/availability", (0.95_f64 * (1.0 - 0.05_f64.powi(3))).powi(2), 1e-12);
    let sets = report["tops"]["pack"]["cut_sets"]["list"].as_array().unwrap();
    assert!(sets.iter().any(|set| set["events"] == json!(["cell[2][1]", "cell[2][2]", "cell[2][3]"])));
    assert!(sets.iter().any(|set| set["events"] == json!(["heat[1]"])));
    // Copies of the block make one group of all six cells.
    let whole = crate::support::report(&["-"], &model.replace("[copies(3, cell)]", "[copies(2, bank)]"));
    expect(&whole, "tops/pack/availability", 0.95 * (1.0 - 0.05_f64.powi(3)).powi(2), 1e-12);
}

#[test]
fn fewer_copies_are_the_first_of_more() {
    let model = "components: {a: 0.1}\ngates: {top: 'atleast(1, copies(2, a)) and not atleast(3, copies(3, a))'}";
    expect(&report(&["-"], model), "tops/top/unavailability", 0.19 - 0.001, 1e-12);
}

#[test]
fn a_unit_that_the_text_defines_is_that_unit() {
    let model = "components:\n  a: 0.1\n  a[2]: 0.5\nblocks: {top: 'parallel(copies(3, a))'}";
    expect(&report(&["-"], model), "tops/top/unavailability", 0.005, 1e-12);
}

#[test]
fn an_empty_list_has_its_plain_meaning_and_too_few_units_still_cost() {
    let model = "components: {a: {probability: 0.1, cost: 1/day}}
blocks: {none: 'parallel(copies(0, a))', nothing: 'series(copies(0, a))', few: '3ooN(copies(2, a))'}
cost: {}";
    let report = report(&["-"], model);
    for (top, failed) in [("none", 1.0), ("nothing", 0.0), ("few", 1.0)] {
        expect(&report, &format!("tops/{top}/unavailability"), failed, 0.0);
    }
    expect(&report, "cost/alternatives/baseline/equipment", 2.0, 1e-12);
}

#[test]
fn what_only_another_design_copies_takes_no_crew() {
    let model = "components:
  small: {failure_rate: 0.1, mttr: 1}
  large: {failure_rate: 0.2, mttr: 1}
blocks: {plant: 'parallel(copies(1, large))'}
repair: {crews: 1}
cost: {losses: [{when: plant, loss: 1/day}]}
alternatives:
  other: {blocks: {plant: 'series(copies(1, small))'}}
";
    let report = report(&["-"], model);
    expect(&report, "cost/alternatives/baseline/total", 0.2 / 1.2, 1e-12);
    expect(&report, "cost/alternatives/other/total", 0.1 / 1.1, 1e-12);
    assert_eq!(report["warnings"], json!([]));
}

#[test]
fn conversion_keeps_the_figures() {
    let model = format!("{STREAMS}common_cause: {{pumps: {{members: ['copies(n, pump)'], beta: 0.1}}}}\n");
    let want = report(&["-"], &model)["tops"]["plant"]["unavailability"].as_f64().unwrap();
    for format in ["yaml", "open-psa"] {
        let text = printed(&["convert", "-", "--to", format], &model);
        assert_eq!(text.contains("2ooN(copies(n, stream))"), format == "yaml");
        expect(&report(&["-"], &text), "tops/plant/unavailability", want, 1e-12);
    }
    holds(&printed(&["convert", "-", "--to", "dot"], &model), &["pump[3]"]);
}

#[test]
fn many_units_are_drawn_as_one() {
    let text = printed(&["analyze", "-", "--set", "n=6"], STREAMS);
    holds(&text, &["6 × stream side by side", "2oo6", "pump[6]"]);
}

#[test]
fn what_cannot_be_copied_is_refused() {
    let with = |blocks: &str| format!("components: {{a: 0.1, b: 0.1}}\nblocks:\n  {}\n", blocks.replace("; ", "\n  "));
    let cases = [
        ("x: series(a, b); y: series(a); top: parallel(copies(2, x), copies(2, y))", "\"a\" is copied through both"),
        ("x: series(a, copies(2, x)); top: parallel(copies(2, x))", "copied inside itself"),
        ("top: parallel(copies(1e9, a))", "from 0 to 10000"),
        ("x: series(copies(9000, a)); top: parallel(copies(9000, x))", "limit of 10000 units"),
        ("top: parallel(copies(1.5, a))", "whole number"),
        ("top: copies(2, a)", "does not say how they combine"),
        ("top: parallel(copies(2, series(a, b)))", "name of a component or a block"),
        ("top: parallel(copies(2, c))", "no component or block \"c\""),
        ("x: series(a, typo); top: parallel(b, copies(0, x))", "typo"),
        ("top: 2oo3(copies(4, a))", "2ooN counts its own members"),
    ];
    cases.into_iter().for_each(|(blocks, cause)| refuses(&with(blocks), &[cause]));
    let chain = "markov: {c: {states: {ok: up, lost: down}, transitions: {ok -> lost: 1/h}}}\n";
    refuses(&(with("x: series(a, c); top: parallel(copies(2, x))") + chain), &["Markov chain, which cannot be copied"]);
}

#[test]
fn a_part_that_is_both_shared_and_copied_gets_a_warning() {
    let model = STREAMS.replace("series(pump, filter)", "series(supply, pump, filter)");
    holds(&messages(&["check", "-"], &model, 0), &["one more unit beside supply[1]", "take it out of what is copied"]);
}
