//! What a design contains: templates, replaced parts, and who takes a crew.

mod support;

use serde_json::{Value, json};
use support::{cutset, expect, report};

fn analyze(arguments: &[&str], model: &str) -> Value {
    report(&[&["-", "--only", "probability,markov"], arguments].concat(), model)
}

fn refusal(arguments: &[&str], model: &str) -> String {
    let run = cutset(&["analyze", "-"]).args(arguments).write_stdin(model).assert().failure();
    String::from_utf8_lossy(&run.get_output().stderr).into()
}

fn convert(format: &str, model: &str) -> String {
    let run = cutset(&["convert", "-", "--to", format]).write_stdin(model).assert().success();
    String::from_utf8_lossy(&run.get_output().stdout).into()
}

const FANS: &str = "components:
  fan_type: {failure_rate: 0.002/h, mttr: 50 h, cost: 1/day, template: true}
  a: {like: fan_type}
  b: {like: fan_type}
blocks: {top: 'parallel(a, b)'}
repair: {crews: 1}
";

/// Two like units with one crew, where `load` is the failure rate times the mttr.
fn both_down(load: f64) -> f64 {
    2.0 * load * load / (1.0 + 2.0 * load + 2.0 * load * load)
}

#[test]
fn a_template_takes_no_crew_and_costs_nothing() {
    let model = format!(
        "{FANS}cost: {{}}\nalternatives: {{quick: {{components: {{fan_type: {{like: fan_type, mttr: 5 h}}}}}}}}"
    );
    for model in [convert("yaml", &model), model] {
        for (design, load) in [("baseline", 0.1), ("quick", 0.01)] {
            let report = report(&["-", "--only", "probability,cost", "--alternative", design], &model);
            expect(&report, "tops/top/unavailability", both_down(load), 1e-9);
            expect(&report, &format!("cost/alternatives/{design}/total"), 2.0, 1e-12);
            assert_eq!(report["warnings"], json!([]));
        }
    }
    expect(&analyze(&["--set", "all:fan_type.mttr=100 h"], FANS), "tops/top/unavailability", both_down(0.2), 1e-9);
    for format in ["open-psa", "dot"] {
        assert!(!convert(format, &FANS.replace("crews: 1", "crews: 2")).contains("fan_type"), "{format}");
    }
}

#[test]
fn a_template_cannot_be_named_as_something_that_fails() {
    for more in [
        "gates: {g: a or fan_type}",
        "top: fan_type",
        "common_cause: {g: {members: [a, fan_type], beta: 0.1}}",
        "lifetimes: {life: {of: fan_type}}",
        "cost: {losses: [{when: fan_type, loss: 1/day}]}",
        "alternatives: {x: {blocks: {top: {network: [in -> fan_type -> out]}}}}",
        "alternatives: {x: {components: {b: {like: b, standby: {until: fan_type}}}}}",
    ] {
        assert!(refusal(&[], &format!("{FANS}{more}")).contains("is a template"), "{more}");
    }
    let marked_later = "components: {a: 0.1}\nevent_trees: {t: {tree: {if: a, then: x, else: y}}}\n\
        alternatives: {x: {components: {a: {like: a, template: true}}}}";
    assert!(refusal(&[], marked_later).contains("is a template"));
    for arguments in [["--top", "fan_type"], ["--set", "fan_type=failed"]] {
        assert!(refusal(&arguments, FANS).contains("is a template"));
    }
}

#[test]
fn any_other_unused_component_takes_its_crew_with_a_warning() {
    let unmarked = FANS.replace(", template: true", "");
    let report = analyze(&[], &unmarked);
    assert!(report["tops"]["top"]["unavailability"].as_f64().unwrap() > 1.1 * both_down(0.1));
    let warnings = report["warnings"].as_array().unwrap();
    assert!(
        warnings.len() == 1 && warnings[0].as_str().unwrap().contains("\"fan_type\", but it still"),
        "{warnings:?}"
    );
    assert_eq!(analyze(&[], &unmarked.replace("repair: {crews: 1}", ""))["warnings"], json!([]));
}

/// The old stream has a standby and a common cause, and comes first with the crew.
const REPLACED: &str = "components:
  old: {failure_rate: 0.01/h, mttr: 100 h, cost: 7/day}
  twin: {like: old}
  reserve: {like: old, standby: {until: old}}
common_cause: {both: {members: [old, twin], beta: 50%}}
blocks: {stream: 'parallel(old, twin, reserve)', output: stream}
repair: {crews: 1}
cost: {}
alternatives:
  swap:
    components: {a: {failure_rate: 0.005/h, mttr: 100 h, cost: 1/day}, b: {like: a}}
    blocks: {output: 'parallel(a, b)'}
";

#[test]
fn a_replaced_part_is_gone_with_its_common_cause_its_standby_and_its_blocks() {
    let swap = ["-", "--alternative", "swap", "--only", "probability,markov,cost"];
    let report = report(&[&swap[..], &["--simulate", "4000", "--sweep", "all:a.mttr=10..100"]].concat(), REPLACED);
    expect(&report, "tops/output/unavailability", both_down(0.5), 1e-9);
    expect(&report, "tops/output/markov/steady_unavailability", both_down(0.5), 1e-9);
    expect(&report, "tops/output/simulation/unavailability", both_down(0.5), 0.15);
    expect(&report, "sweep/tops/output/alternatives/swap/0", both_down(0.05), 1e-9);
    expect(&report, "cost/alternatives/swap/total", 2.0, 1e-12);
    assert_eq!((report["tops"].as_object().unwrap().len(), &report["warnings"]), (1, &json!([])));
    expect(
        &analyze(&["--alternative", "swap", "--top", "old"], &REPLACED.replace("50%", "0")),
        "tops/old/unavailability",
        0.5,
        1e-9,
    );
}

#[test]
fn what_a_standby_waits_for_is_still_used() {
    let model =
        "components: {duty: {failure_rate: 1, mttr: 1}, spare: {like: duty, standby: {until: duty, dormancy: 1}}}
blocks: {top: 'parallel(duty, spare)'}
repair: {crews: 1}
alternatives: {alone: {blocks: {top: spare}}}";
    // One crew keeps 0, 1 and 2 units down in the ratio 1 : 2 : 2, and the first in line is down half the time.
    expect(&analyze(&["--alternative", "alone"], model), "tops/top/unavailability", 6.0 / 5.0 - 0.5, 1e-9);
}

#[test]
fn a_group_that_loses_a_member_equals_the_same_written_out() {
    let model = |first: &str, members: &str, more: &str| {
        format!(
            "components: {{{first}other: {{mttf: 3, mttr: 2}}, b: {{mttf: 2, mttr: 1}}, c: {{like: b}}}}\nrepair: {{crews: 1}}\n\
             common_cause: {{g: {{members: [{members}], beta: 30%}}}}\n{more}"
        )
    };
    let logic = "gates: {top: other and b or c}";
    let written_out = analyze(&[], &model("", "b, c", logic));
    let alternative = format!("gates: {{top: other and b or c and a}}\nalternatives: {{x: {{{logic}}}}}");
    let replaced = analyze(&["--alternative", "x"], &model("a: {like: b}, ", "a, b, c", &alternative));
    expect(&replaced, "tops/top/unavailability", written_out["tops"]["top"]["unavailability"].as_f64().unwrap(), 1e-9);
}
