//! What could be read wrongly in silence.

use crate::parts::*;
use crate::support::{holds, messages, printed, refuses};

fn sole_event(value: &str) -> String {
    model(&[&gate("top", "or", "C"), &format!("<define-basic-event name='C'>{value}</define-basic-event>")])
}

#[test]
fn a_collected_number_above_one_is_kept() {
    let paths = factor(&float(2.5)) + &fork(&(factor(&float(0.9)) + OK), &(factor(&float(3.0)) + BAD));
    let text = model(&[&tree("T", &paths)]);
    expect(&report(&text, &[]), "event_trees/T/outcomes/Ok/probability", 2.25);
    expect(&report(&text, &[]), "event_trees/T/sequences/1/probability", 7.5);
    holds(&printed(&["analyze", "-"], &text), &["is no probability", "F no 0.9 → Ok 2.25", "F yes 3 → Bad 7.5"]);
}

#[test]
fn another_namespace_is_never_taken_for_ours() {
    let theirs = "xmlns:old='urn:example:old'";
    expect(
        &report(&sole_event(&format!("<float {theirs} old:value='0.1' value='0.5'/>")), &[]),
        "tops/top/unavailability",
        0.5,
    );
    refuses(&sole_event(&format!("<float {theirs} old:value='0.1'/>")), &["needs the attribute \"value\""]);
    refuses(&sole_event(&format!("<old:float {theirs} value='0.1'/>")), &["<old:float>", "another namespace"]);
}

#[test]
fn a_histogram_is_read_either_way_and_warns_with_both_means() {
    let bins = [(0.25, 0.001), (1.0, 0.003)].map(|(end, second)| format!("<bin>{}{}</bin>", float(end), float(second)));
    let text = sole_event(&format!("<histogram>{}{}</histogram>", float(0.0), bins.concat()));
    warns(&text, &["its mean is 0.5", "by the specification it is 0.0025"]);
    for (bins, mean) in [("weights", 0.25 * 0.125 + 0.75 * 0.625), ("values", 0.25 * 0.001 + 0.75 * 0.003)] {
        is_clean(&text, &["--histogram", bins]);
        let found = report(&text, &["--histogram", bins, "--samples", "4000"]);
        expect(&found, "tops/top/unavailability", mean);
        crate::support::expect(&found, "tops/top/uncertainty/mean", mean, 0.04);
        assert_eq!(found["set"]["--histogram"], bins);
    }
}

#[test]
fn a_lognormal_of_two_arguments_that_makes_an_event_certain_is_warned_of() {
    let law = |arguments: String| {
        sole_event(&format!(
            "<exponential><lognormal-deviate>{arguments}</lognormal-deviate>{}</exponential>",
            float(100.0)
        ))
    };
    warns(&law(float(1e-5) + &float(3.0)), &["\"C\" is all but certain"]);
    is_clean(&law(float(1e-5) + &float(3.0) + &float(0.95)), &[]);
    is_clean(&law(float(-11.0) + &float(0.5)), &[]);
}

#[test]
fn a_test_that_can_never_hold_and_a_question_asked_twice_are_warned_of() {
    let tested = |test: &str| model(&[&tree("T", &fork(&format!("<if>{test}{}</if>{OK}", factor(&float(0.5))), BAD))]);
    warns(&tested("<test-functional-event name='Ff' state='no'/>"), &["no functional event \"Ff\""]);
    warns(&tested("<test-functional-event name='F' state='No'/>"), &["in the state \"No\"", "did you mean \"no\""]);
    warns(&tested("<test-initiating-event name='Leak'/>"), &["no initiating event \"Leak\""]);
    is_clean(&tested("<test-functional-event name='F' state='no'/>"), &[]);
    warns(&model(&[&tree("T", &fork(OK, &fork(OK, BAD)))]), &["\"F\" is asked a second time"]);
}

#[test]
fn convert_names_what_it_drops() {
    let notes = "<label>Cooling</label><attributes><attribute name='owner' value='x'/></attributes>";
    let text = model(&[
        "<!-- draft --><define-fault-tree name='T'>",
        notes,
        &gate("top", "or", "A"),
        &events(&[("A", 0.1)]),
        "</define-fault-tree>",
    ]);
    for target in ["yaml", "open-psa", "galileo"] {
        let said = messages(&["convert", "-", "--to", target], &text, 0);
        holds(&said, &["the comments", "the attributes", "the labels of fault trees"]);
    }
    let to_yaml = |text: &str| messages(&["convert", "-", "--to", "yaml"], text, 0);
    holds(&to_yaml("components: {a: 0.1} # measured\ntop: a"), &["the comments"]);
    assert_eq!(to_yaml("components: {a: {probability: 0.1, label: 'Pump #1'}}\ntop: a"), "");
}

#[test]
fn the_forks_change_no_figure_and_are_those_of_their_paths() {
    let second = "<define-functional-event name='G'/><define-sequence name='Ok'/>";
    let inner = asks("B").replace("'F'", "'G'");
    let paths = fork(
        &format!("<collect-formula><not>{}</not></collect-formula>{OK}", names("either")),
        &(collect("either") + &inner),
    );
    let text = model(&[
        &gate("either", "or", "A B"),
        &events(&[("A", 0.5), ("B", 0.2)]),
        &tree("T", &paths).replace("<define-sequence name='Ok'/>", second),
    ]);
    expect(&report(&text, &[]), "event_trees/T/outcomes/Bad/probability", 0.2);
    holds(&printed(&["analyze", "-"], &text), &["F yes 0.6", "G no 0.6667 → Ok 0.4", "G yes 0.3333 → Bad 0.2"]);
}
