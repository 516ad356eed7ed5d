//! A top with a frequency, in every analysis and beside every other feature.

use serde_json::{Value, json};

use crate::support::{expect, holds, messages, printed, refuses, report};
use crate::{YEAR, mean_over, sawtooth};

const VESSEL: &str = "components:
  surge: {frequency: 0.5/year}
  crack: {frequency: 0.001/year}
  relief: 0.02
gates: {top: crack or surge and relief}
";

#[test]
fn the_measures_are_those_of_the_frequency() {
    let top = &report(&["-"], VESSEL)["tops"]["top"];
    expect(top, "frequency", 0.011 / YEAR, 1e-12);
    assert_eq!([&top["unavailability"], &top["importance"]["surge"]["raw"]], [&Value::Null; 2]);
    assert_eq!(top["cut_sets"]["list"][0]["events"], json!(["surge", "relief"]));
    for (path, figure) in [
        ("cut_sets/list/1/frequency", 0.001 / YEAR),
        ("importance/relief/birnbaum", 0.5 / YEAR),
        ("importance/relief/raw", 0.501 / 0.011),
        ("importance/relief/rrw", 11.0),
        ("importance/surge/birnbaum", 0.02),
        ("importance/surge/criticality", 10.0 / 11.0),
        ("importance/crack/fussell_vesely", 1.0 / 11.0),
    ] {
        expect(top, path, figure, 1e-12);
    }
    assert_eq!(report(&["-"], VESSEL)["left_out"], json!([]));
    holds(&printed(&["analyze", "-"], VESSEL), &["Frequency 0.011/year", "Once in 90.91 years", "top OR 0.011/year"]);
}

#[test]
fn what_needs_a_state_is_refused_by_name() {
    for only in ["truth-table", "markov", "methods", "path-sets"] {
        holds(&report(&["-", "--only", only], VESSEL)["left_out"].to_string(), &["holds an initiator"]);
    }
    holds(&report(&["-", "--simulate", "10"], VESSEL)["left_out"].to_string(), &["is an initiator"]);
    holds(&report(&["-", "--cutoff", "1e-3"], VESSEL)["left_out"].to_string(), &["a cutoff is a probability"]);
    holds(&messages(&["convert", "-", "--to", "open-psa"], VESSEL, 1), &["\"surge\" is an initiator"]);
    holds(&printed(&["convert", "-", "--to", "dot"], VESSEL), &["happens 0.5/year"]);
    for (more, words) in [
        ("cost: {losses: [{when: top, loss: 5/day}]}", "write a hazard with a loss"),
        ("event_trees: {t: {tree: {if: surge, then: x, else: y}}}", "name it as the tree's frequency"),
        ("lifetimes: {l: {of: top}}", "this study cannot depend on it"),
        ("production: {p: {of: top, demand: 1}}", "this study cannot depend on it"),
        ("hazards: {h: {when: relief, tolerable: 1/year}}", "holds no initiator"),
    ] {
        refuses(&format!("{VESSEL}{more}"), &[words]);
    }
    let with = |line: &str| VESSEL.replace("  relief", &format!("  {line}\n  relief"));
    refuses(&with("spare: {mttf: 9 h, mttr: 1 h, standby: {until: surge}}"), &["nothing can stand by for it"]);
    refuses(
        &format!("{}common_cause: {{c: {{members: [surge, twin], beta: 0.1}}}}", with("twin: {like: surge}")),
        &["common cause"],
    );
    refuses(&with("x: {frequency: 1/year, repair_cost: 5}"), &["has no repair_cost"]);
    refuses(&with("x: {frequency: 1/year, mttr: 5 h}"), &["mttr goes with"]);
    holds(&messages(&["check", "-"], &VESSEL.replace("0.5/year", "0.5"), 0), &["0.5/h, and not per year"]);
}

#[test]
fn a_cut_set_without_exactly_one_initiator_is_shown() {
    for (logic, words) in [
        ("surge and crack and relief", "{surge, crack, relief} of top holds 2 initiators"),
        ("atleast(2, surge, crack, relief)", "{surge, crack} of top holds 2 initiators"),
        ("surge or relief", "{relief} of top holds no initiator"),
        ("not surge", "{} of top holds no initiator"),
    ] {
        let model = VESSEL.replace("crack or surge and relief", &format!("'{logic}'"));
        refuses(&model, &[words]);
        holds(&messages(&["analyze", "-", "--only", "importance"], &model, 1), &[words]);
    }
    let absorbed = VESSEL.replace("crack or surge and relief", "surge and (surge or crack) and not crack");
    expect(&report(&["-"], &absorbed), "tops/top/frequency", 0.5 / YEAR, 1e-12);
}

#[test]
fn settings_sweeps_tornadoes_and_samples_move_the_frequency() {
    let frequency = |set: &str, yearly: f64| {
        expect(&report(&["-", "--set", set], VESSEL), "tops/top/frequency", yearly / YEAR, 1e-12)
    };
    frequency("surge=2/year", 0.041);
    frequency("surge=working", 0.001);
    frequency("relief=failed", 0.501);
    holds(&messages(&["analyze", "-", "--set", "surge=failed"], VESSEL, 1), &["change its frequency"]);
    let found = report(&["-", "--sweep", "surge=1/year..3/year", "--tornado"], VESSEL);
    expect(&found, "sweep/tops/top/alternatives/baseline/20", 0.041 / YEAR, 1e-12);
    expect(&found, "tops/top/tornado/0/high", 0.021 / YEAR, 1e-12);
    assert_eq!(found["sweep"]["tops"]["top"]["measure"], "frequency");
    let uncertain = VESSEL
        .replace("0.5/year", "'uniform(0.2, 0.8)/year'")
        .replace("gates: {", "top: [top, plain]\ngates: {plain: relief, ");
    let found = report(&["-", "--samples", "2000"], &uncertain);
    expect(&found, "tops/top/uncertainty/p95", (0.001 + 0.02 * 0.77) / YEAR, 0.02);
    expect(&found, "tops/plain/uncertainty/mean", 0.02, 1e-12);
}

#[test]
fn tested_layers_count_by_the_mean_of_their_product() {
    let model = "mission_time: 2 years
components:
  surge: {frequency: 2/year}
  a: {failure_rate: 1e-5/h, test_interval: 1 year}
  b: {failure_rate: 3e-5/h, test_interval: 6 months}
gates: {top: surge and a and b}";
    let (a, b) = (|time| sawtooth(1e-5, YEAR, time), |time| sawtooth(3e-5, YEAR / 2.0, time));
    let (top, rate) = (&report(&["-"], model)["tops"]["top"], 2.0 / YEAR);
    for path in ["frequency", "cut_sets/list/0/frequency"] {
        expect(top, path, rate * mean_over(2, |time| a(time) * b(time)), 1e-7);
    }
    expect(top, "importance/a/birnbaum", rate * mean_over(2, b), 1e-7);
    let curves = &report(&["-", "--only", "curves"], model)["tops"]["top"]["curves"];
    let time = curves["times"][50].as_f64().unwrap();
    expect(curves, "frequency/50", rate * a(time) * b(time), 1e-9);
}

fn pumps(count: u32, law: &str) -> String {
    format!(
        "components: {{fire: {{frequency: 0.1/year}}, pump: {{{law}, mttr: 20 h}}}}
blocks: {{water: '{}ooN(copies({count}, pump))'}}
gates: {{top: fire and water}}
repair: {{crews: 1}}\n",
        count - 1
    )
}

/// That two or more are down, with one crew.
fn two_down(count: u32) -> f64 {
    let weights = (0..=count).map(|down| (0..down).map(|before| f64::from(count - before) * 0.02).product::<f64>());
    weights.clone().skip(2).sum::<f64>() / weights.sum::<f64>()
}

#[test]
fn layers_may_wait_for_a_crew_in_a_plant_of_any_size() {
    for count in [3, 30] {
        let found = report(&["-", "--only", "probability"], &pumps(count, "failure_rate: 1e-3/h"));
        expect(&found, "tops/top/frequency", 0.1 / YEAR * two_down(count), 1e-7);
    }
    let found = report(&["-"], &pumps(3, "failure_rate: 1e-3/h"));
    expect(&found, "tops/top/importance/fire/birnbaum", two_down(3), 1e-9);
    let worn = pumps(3, "weibull: {shape: 1.0001, scale: 1000 h}");
    let top = &report(&["-", "--only", "probability", "--mission-time", "2e4 h"], &worn)["tops"]["top"];
    assert_eq!(top["simulated"], true);
    expect(top, "interval/0", 0.1 / YEAR * two_down(3), 0.1);
}

#[test]
fn an_event_tree_shares_failures_with_its_initiating_logic() {
    let model =
        "components: {surge: {frequency: 2/year}, crack: {frequency: 0.1/year}, power: 0.1, valve: 0.2, spray: 0.3}
gates: {leak: crack or surge and (power or valve)}
event_trees:
  fire: {frequency: leak, tree: {if: power or spray, then: lost, else: saved}, outcomes: {lost: {loss: 1000}}}
cost: {per: year}
";
    let (leak, lost) = (0.1 + 2.0 * 0.28, 0.1 * 0.37 + 2.0 * (0.1 + 0.9 * 0.2 * 0.3));
    let inline = model.replace("frequency: leak", "frequency: crack or surge and (power or valve)");
    for model in [model, &inline, &printed(&["convert", "-", "--to", "yaml"], model)] {
        let found = report(&["-", "--top", "fire.lost"], model);
        expect(&found, "event_trees/fire/frequency", leak / YEAR, 1e-12);
        expect(&found, "event_trees/fire/outcomes/lost/probability", lost / leak, 1e-12);
        expect(&found, "tops/fire.lost/frequency", lost / YEAR, 1e-12);
        expect(&found, "cost/alternatives/baseline/risk", 1000.0 * lost, 1e-12);
    }
    let never = report(&["-", "--set", "surge=working", "--set", "crack=working"], model);
    expect(&never, "cost/alternatives/baseline/risk", 0.0, 0.0);
    holds(&never["left_out"].to_string(), &["never happens"]);
}

#[test]
fn copies_of_an_initiator_add_up_and_a_sheet_can_give_one() {
    let model = "components: {leak: {frequency: 0.01/year}}\nblocks: {top: 'series(copies(7, leak))'}";
    expect(&report(&["-"], model), "tops/top/frequency", 0.07 / YEAR, 1e-12);
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    write("m.yaml", "include: list.csv\ngates: {top: A and B}");
    let found = || report(&[folder.path().join("m.yaml").to_str().unwrap()], "");
    write("list.csv", "Tag,Probability,Initiating frequency (per year)\nA,,0.3\nB,0.2,\n");
    expect(&found(), "tops/top/frequency", 0.06 / YEAR, 1e-12);
    // Alone, the word may as well be the supply's hertz.
    write("list.csv", "Tag,Probability,Frequency\nA,0.1,50\nB,0.2,50\n");
    expect(&found(), "tops/top/unavailability", 0.02, 1e-12);
}

#[test]
fn hundreds_of_causes_that_share_layers_need_no_diagram_together() {
    let pair = |cause: usize| [cause * 37 % 101, 101 + cause * 53 % 97];
    let causes: Vec<String> =
        (0..300).map(|cause| format!("c{cause} and l{} and l{}", pair(cause)[0], pair(cause)[1])).collect();
    let mut model =
        json!({"components": {"manned": 0.5}, "gates": {"top": format!("manned and ({})", causes.join(" or "))}});
    (0..300).for_each(|cause| {
        model["components"][format!("c{cause}")] = json!({"frequency": format!("{}/year", cause + 1)})
    });
    (0..198).for_each(|layer| model["components"][format!("l{layer}")] = json!(0.1));
    let top = &report(&["-", "--only", "probability,cut-sets"], &model.to_string())["tops"]["top"];
    expect(top, "frequency", 0.005 * 150.0 * 301.0 / YEAR, 1e-12);
    expect(top, "cut_sets/list/1/frequency", 0.005 * 299.0 / YEAR, 1e-12);
    assert_eq!(top["cut_sets"]["by_order"], json!([0, 0, 0, 300]));
}
