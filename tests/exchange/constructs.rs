//! Includes, alignments, substitutions, instructions, and groups of initiators and of consequences.

use crate::parts::*;
use crate::support::{self, holds, messages, printed, refuses};

fn set(what: &str, name: &str, value: &str) -> String {
    format!("<set-{what} name='{name}'>{value}</set-{what}>")
}

/// A has the probability p, which is 0.1, and B has 0.2.
fn data() -> String {
    parameter("p", &float(0.1))
        + "<define-basic-event name='A'><parameter name='p'/></define-basic-event>"
        + &events(&[("B", 0.2)])
}

#[test]
fn constants_may_be_bare_and_so_may_a_tree() {
    let text = model(&[
        "<define-gate name='top'><or><and><true/>",
        &names("A H"),
        "</and><false/></or></define-gate>\
        <define-house-event name='H'><true/></define-house-event>",
        &data(),
    ]);
    expect(&report(&text, &[]), "tops/top/unavailability", 0.1);
    expect(
        &report(&tree("T", &fork(&(factor(&float(0.7)) + OK), BAD)), &[]),
        "event_trees/T/outcomes/Ok/probability",
        0.7,
    );
}

#[test]
fn local_files_are_included_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    };
    let with = |include: &str| {
        write(
            "top.xml",
            &model(&["<define-fault-tree name='T'>", &gate("top", "or", "A B"), include, "</define-fault-tree>"]),
        )
    };
    let xinclude = |rest: &str| format!("<xi:include xmlns:xi='http://www.w3.org/2001/XInclude' {rest}/>");
    write("whole.xml", &model(&[&data()]));
    write("part.inc", &format!("<model-data>{}</model-data>", data()));
    write("loop.xml", &model(&["<include file='top.xml'/>"]));
    for include in [
        "<include file='whole.xml'/>".into(),
        xinclude("href='part.inc'"),
        xinclude("href='whole.xml' xpointer='xpointer(/opsa-mef/*)'"),
    ] {
        expect(&support::report(&[&with(&include)], ""), "tops/top/unavailability", 0.28);
    }
    for (include, why) in [
        ("<include file='loop.xml'/>".into(), "form a cycle"),
        ("<include file='gone.xml'/>".into(), "cannot read"),
        (xinclude("href='file:whole.xml'"), "a URL is never loaded"),
        (xinclude("href='whole.xml' xpointer='element(/1/2)'"), "only a whole file"),
    ] {
        holds(&messages(&["check", &with(&include)], "", 1), &[why]);
    }
}

fn year(short: &str, shorter: &str) -> String {
    format!(
        "<define-alignment name='Year'><define-phase name='Run' time-fraction='0.7'/>\
         <define-phase name='Test' time-fraction='0.2'>{short}</define-phase>\
         <define-phase name='Repair' time-fraction='0.1'>{shorter}</define-phase></define-alignment>"
    )
}

#[test]
fn the_figures_of_an_alignment_are_weighted_over_its_phases() {
    let plant =
        gate("top", "and", "A train") + &gate("train", "or", "B Out") + "<define-house-event name='Out'/>" + &data();
    for (test, repair, figures) in [
        (String::new(), set("house-event", "Out", "<constant value='true'/>"), [0.02, 0.1]),
        (
            set("parameter", "p", &format!("<mul><parameter name='p'/>{}</mul>", float(5.0))),
            set("basic-event", "B", &float(0.9)),
            [0.1, 0.09],
        ),
        (
            set("gate", "train", "<false/>"),
            set("gate", "train", &format!("<not>{}</not>", names("train"))),
            [0.0, 0.08],
        ),
    ] {
        let text = model(&[&plant, &tree("T", &asks("top")), &year(&test, &repair)]);
        let (found, whole) = (report(&text, &[]), 0.7 * 0.02 + 0.2 * figures[0] + 0.1 * figures[1]);
        expect(&found, "tops/top/unavailability", whole);
        expect(&found, "event_trees/T/outcomes/Bad/probability", whole);
        for (phase, figure) in [("Run", 0.02), ("Test", figures[0]), ("Repair", figures[1])] {
            expect(&found, &format!("tops/top/phases/{phase}/unavailability"), figure);
            expect(&found, &format!("event_trees/T/outcomes/Bad/phases/{phase}/probability"), figure);
        }
        expect(&report(&text, &["--only", "probability"]), "tops/top/phases/Run/unavailability", 0.02);
        expect(&found, "tops/top/phases/Test/share", 0.2);
        expect(&report(&text, &["--set", "Year.Repair=failed"]), "tops/top/phases/Repair/share", 1.0);
        for target in ["yaml", "open-psa"] {
            expect(&report(&printed(&["convert", "-", "--to", target], &text), &[]), "tops/top/unavailability", whole);
        }
    }
    refuses(&model(&[&plant, &year("", "").replace("0.7", "0.6")]), &["must sum to 1"]);
    let by_factor = tree("T", &(factor("<parameter name='p'/>") + OK));
    refuses(&model(&[&plant, &by_factor, &year(&set("parameter", "p", &float(0.5)), "")]), &["that a phase sets"]);
}

#[test]
fn a_phase_or_a_path_moves_a_whole_common_cause_group() {
    let group = format!(
        "<define-CCF-group name='G' model='beta-factor'><members><basic-event name='X'/><basic-event name='Y'/></members>\
         <distribution><parameter name='p'/></distribution><factor>{}</factor></define-CCF-group>",
        float(0.5)
    );
    let (plant, raise) = (gate("top", "and", "X Y") + &group + &data(), set("parameter", "p", &float(0.4)));
    let both = |p: f64| p / 2.0 + (1.0 - p / 2.0) * p * p / 4.0;
    expect(
        &report(&model(&[&plant, &year(&raise, "")]), &[]),
        "tops/top/unavailability",
        0.8 * both(0.1) + 0.2 * both(0.4),
    );
    let on_path = report(&model(&[&plant, &tree("T", &(raise + &asks("top")))]), &[]);
    expect(&on_path, "event_trees/T/outcomes/Bad/probability", both(0.4));
    expect(&on_path, "tops/top/unavailability", both(0.1));
}

#[test]
fn what_a_path_sets_holds_from_there_on_that_path_alone() {
    let plant = gate("top", "or", "A B") + &data();
    let with = |setting: &str| {
        model(&[&plant, &tree("T", &fork(&(collect("top") + OK), &(setting.to_owned() + &collect("top") + BAD)))])
    };
    let doubled = set("parameter", "p", &format!("<mul><parameter name='p'/>{}</mul>", float(2.0)));
    for (setting, figure) in [
        (doubled.repeat(2), 1.0 - 0.6 * 0.8),
        (set("basic-event", "B", &float(0.5)), 0.55),
        (set("gate", "top", &format!("<and>{}</and>", names("top B"))), 0.2),
        (set("basic-event", "B", "<parameter name='p'/>") + &doubled, 0.36),
    ] {
        let found = report(&with(&setting), &[]);
        expect(&found, "event_trees/T/outcomes/Bad/probability", figure);
        expect(&found, "event_trees/T/outcomes/Ok/probability", 0.28);
        assert_eq!(found["tops"].as_object().unwrap().len(), 1);
    }
    // B is one event, before and after a change that does not touch it.
    expect(&report(&with(&(collect("B") + &doubled)), &[]), "event_trees/T/outcomes/Bad/probability", 0.2);
    expect(&report(&with(&doubled), &["--set", "p=0.25"]), "event_trees/T/outcomes/Bad/probability", 0.6);
    holds(&messages(&["analyze", "-", "--set", "A=failed"], &with(&doubled), 0), &["does not reach its copies"]);
    refuses(&with(&(collect("A") + &doubled)), &["\"A\" was collected before its probability was changed"]);
    refuses(&with(&set("gate", "none", "<true/>")), &["no gate \"none\""]);
}

#[test]
fn a_condition_may_read_a_parameter() {
    let condition = format!("<gt><parameter name='n'/>{}</gt>", float(1.0));
    let paths = format!(
        "<if>{condition}<block>{}{}</block>{}</if>{}{BAD}",
        collect("B"),
        set("parameter", "p", &float(0.5)),
        factor(&float(0.3)),
        collect("A")
    );
    let text = model(&[&data(), &parameter("n", &float(2.0)), &tree("T", &paths)]);
    expect(&report(&text, &[]), "event_trees/T/outcomes/Bad/probability", 0.2 * 0.5);
    expect(&report(&text, &["--set", "n=1"]), "event_trees/T/outcomes/Bad/probability", 0.3 * 0.1);
    holds(&messages(&["convert", "-", "--to", "yaml"], &text, 1), &["depend on a parameter"]);
    refuses(&text.replace("<parameter name='n'/>", "<system-mission-time/>"), &["cannot depend on the mission time"]);
}

fn substitution(hypothesis: &str, source: &str, target: &str) -> String {
    let source = source.split_terminator(' ').map(|name| format!("<basic-event name='{name}'/>")).collect::<String>();
    let source = if source.is_empty() { source } else { format!("<source>{source}</source>") };
    let target =
        if target == "false" { "<constant value='false'/>".into() } else { format!("<basic-event name='{target}'/>") };
    format!(
        "<define-substitution><hypothesis><and>{}</and></hypothesis>{source}<target>{target}</target></define-substitution>",
        names(hypothesis)
    )
}

fn two_trains() -> String {
    let data = events(&[("V1", 0.5), ("V2", 0.5), ("P1", 0.7), ("P2", 0.7), ("Hot", 0.7), ("Cold", 0.9)]);
    gate("top", "and", "one two") + &gate("one", "or", "V1 P1") + &gate("two", "or", "V2 P2") + &data
}

#[test]
fn declarative_substitutions_are_exact_for_tops_and_sequences() {
    let rules =
        substitution("V1 V2", "", "false") + &substitution("P1 P2", "", "Hot") + &substitution("Hot", "", "Cold");
    let text = model(&[&two_trains(), &rules, &tree("T", &asks("top"))]);
    // Both pumps with no two valves, or one pump and the other train's valve alone.
    let figure = 0.49 * 0.75 * 0.7 * 0.9 + 2.0 * 0.7 * 0.3 * 0.25 * (1.0 - 0.7 * 0.1);
    let found = report(&text, &[]);
    expect(&found, "tops/top/unavailability", figure);
    expect(&found, "event_trees/T/outcomes/Bad/probability", figure);
    assert_eq!(found["tops"]["top"]["cut_sets"]["by_order"], serde_json::json!([0, 2, 0, 1]));
    for target in ["yaml", "open-psa", "galileo"] {
        holds(&messages(&["convert", "-", "--to", target], &text, 1), &["is a substitution"]);
    }
}

#[test]
fn other_substitutions_edit_the_cut_sets_and_say_so() {
    let rules = substitution("V1 V2", "V2", "Cold")
        + &substitution("P1 P2", "P1 P2", "Hot")
        + &substitution("V1 P2", "V1", "Hot");
    let found = report(&model(&[&two_trains(), &rules]), &[]);
    let sets = &found["tops"]["top"]["cut_sets"];
    let listed: Vec<String> = sets["list"].as_array().unwrap().iter().map(|set| set["events"].to_string()).collect();
    assert_eq!(listed, [r#"["Hot"]"#, r#"["V1","Cold"]"#, r#"["V2","P1"]"#]);
    expect(sets, "sum", 0.7 + 0.45 + 0.35);
    expect(&found, "tops/top/unavailability", 0.85 * 0.85);
    holds(&found["warnings"].to_string(), &["every probability is without it"]);
}

fn initiator(name: &str, tree: &str, content: &str) -> String {
    let tree = if tree.is_empty() { String::new() } else { format!(" event-tree='{tree}'") };
    format!("<define-initiating-event name='{name}'{tree}>{content}</define-initiating-event>")
}

#[test]
fn an_initiator_may_be_a_gate_and_its_frequency_may_get_a_unit() {
    let with = |content: &str| {
        model(&[&gate("G", "or", "A B"), &data(), &tree("T", &asks("B")), &initiator("I", "T", content)])
    };
    expect(&report(&with("<gate name='G'/>"), &[]), "event_trees/T/outcomes/Ok/probability", 0.08);
    warns(&with("<basic-event name='A'/>"), &["include the probability of this basic-event"]);
    let (bare, yearly) = (with("<parameter name='p'/>"), ["--unit-of-frequency", "year"]);
    is_clean(&bare, &yearly);
    expect(&report(&bare, &yearly), "event_trees/T/frequency", 0.1 / 8760.0);
}

#[test]
fn outcomes_are_summed_over_initiators_by_frequency() {
    let hourly = |rate: f64| format!("<frequency unit='hours-1'>{}</frequency>", float(rate));
    let consequence = |name: &str, initiator: &str| {
        format!("<define-consequence name='{name}'><initiating-event name='{initiator}'/>{BAD}</define-consequence>")
    };
    let text = model(&[
        &(gate("both", "and", "A B") + &data()),
        &(tree("Small", &asks("both")) + &tree("Large", &asks("A"))),
        &(initiator("Leak", "", &hourly(2.0))
            + &initiator("Drip", "", &hourly(3.0))
            + &initiator("Burst", "Large", &hourly(0.5))),
        "<define-initiating-event-group name='Inner'><initiating-event name='Drip'/></define-initiating-event-group>\
         <define-initiating-event-group name='Outer' event-tree='Small'><initiating-event name='Leak'/>\
         <initiating-event-group name='Inner'/></define-initiating-event-group>",
        &(consequence("one", "Leak") + &consequence("two", "Burst")),
        "<define-consequence-group name='Melt'><consequence name='one'/><consequence name='two'/></define-consequence-group>",
    ]);
    let found = report(&text, &[])["consequences"].take();
    expect(&found, "Melt/frequency", 2.0 * 0.02 + 0.5 * 0.1);
    // The frequency is 5 a b + 0.5 a.
    let total = 5.0 * 0.02 + 0.05;
    for (path, figure) in [
        ("frequency", total),
        ("cut_sets/0/frequency", 0.06),
        ("cut_sets/1/frequency", 0.05),
        ("importance/B/birnbaum", 0.5),
        ("importance/B/criticality", 0.1 / total),
        ("importance/B/fussell_vesely", 0.1 / total),
        ("importance/B/diagnostic", 0.2 * 0.55 / total),
        ("importance/B/raw", 0.55 / total),
        ("importance/B/rrw", total / 0.05),
        ("importance/A/raw", 10.0),
    ] {
        expect(&found, &format!("Bad/{path}"), figure);
    }
    refuses(
        &text.replace("<initiating-event name='Drip'/>", "<initiating-event-group name='Outer'/>"),
        &["holds itself"],
    );
}

fn alpha_group(size: usize, factors: &[f64], least: usize) -> String {
    let members: String = (0..size).map(|index| format!("<basic-event name='e{index}'/>")).collect();
    let factors: String = factors.iter().map(|share| format!("<factor>{}</factor>", float(*share))).collect();
    model(&[&format!(
        "<define-gate name='top'><atleast min='{least}'>{members}</atleast></define-gate>\
         <define-CCF-group name='G' model='alpha-factor'><members>{members}</members>\
         <distribution>{}</distribution><factors>{factors}</factors></define-CCF-group>",
        float(0.1)
    )])
}

#[test]
fn alpha_factors_that_miss_one_are_shares_of_their_sum() {
    warns(&alpha_group(2, &[0.6, 0.2], 2), &["come to 0.8"]);
    expect(&report(&alpha_group(2, &[0.6, 0.2], 2), &[]), "tops/top/unavailability", 0.04 + 0.96 * 0.06 * 0.06);
}

#[test]
fn a_group_of_sixteen_is_solved() {
    let choose =
        |all: usize, some: usize| (0..some).map(|at| all.saturating_sub(at) as f64 / (at + 1) as f64).product::<f64>();
    // Each event that fails so many members, and that none of those outside some number of members is struck.
    let event = |size: usize| size as f64 / (choose(15, size - 1) * 136.0) * 0.1;
    let within = |inside: usize| {
        (1..=16).map(|size| (-event(size)).ln_1p() * (choose(16, size) - choose(inside, size))).sum::<f64>().exp()
    };
    let at_most_one = within(0) + 16.0 * (within(1) - within(0));
    let found = report(&alpha_group(16, &[0.0625; 16], 2), &["--only", "probability"]);
    assert_eq!(found["tops"]["top"]["exact"], true);
    expect(&found, "tops/top/availability", at_most_one);
}
