use super::write;
use crate::formats::tests::{sample_models, substance};
use crate::formats::{Written, load_text};
use crate::model::Law;

#[test]
fn yaml_comes_back_as_the_same_model() {
    for text in sample_models() {
        let designs = load_text(text);
        let Written { text: written, warnings } = write(&designs).unwrap_or_else(|error| panic!("{error:?}\n{text}"));
        let (before, after) = (substance(&designs), substance(&load_text(&written)));
        assert_eq!(before.iter().zip(&after).find(|(one, other)| one != other), None, "{written}");
        assert_eq!((before.len(), warnings), (after.len(), Vec::new()));
    }
}

fn from_xml(body: &str) -> Result<Written, String> {
    write(&load_text(&format!("<opsa-mef>{body}</opsa-mef>"))).map_err(|error| error.message)
}

#[test]
fn laws_of_open_psa_become_keys_or_values() {
    let event = |name: &str, law: &str| format!("<define-basic-event name='{name}'>{law}</define-basic-event>");
    let law = |tag: &str, numbers: &[f64]| {
        let numbers: String = numbers.iter().map(|number| format!("<float value='{number}'/>")).collect();
        format!("<{tag}>{numbers}<system-mission-time/></{tag}>")
    };
    let written = from_xml(&format!(
        "<model-data><define-parameter name='pump-rate'><float value='1e-5'/></define-parameter>{}{}{}{}{}</model-data>",
        event("a", "<exponential><parameter name='pump-rate'/><system-mission-time/></exponential>"),
        event("b", &law("GLM", &[0.0, 0.001, 0.1])),
        event("c", &law("periodic-test", &[1e-4, 720.0, 100.0])),
        event("d", &law("Weibull", &[1e4, 2.0, 0.0])),
        event("e", &law("GLM", &[0.5, 0.1, 0.3])),
    ))
    .unwrap();
    for line in [
        "mission_time: 8760 h",
        "a: {failure_rate: pump_rate}",
        "b: {failure_rate: 0.001, repair_rate: 0.1}",
        "c: {failure_rate: 1e-4, test_interval: 720, first_test: 100}",
        "d: {weibull: {shape: 2, scale: 10000, location: 0}}",
    ] {
        assert!(written.text.contains(line), "{line} is not in\n{}", written.text);
    }
    assert!(matches!(load_text(&written.text).baseline().components[4].law, Law::Fixed(q) if q.value() == 0.25));
    assert!(written.warnings.iter().any(|warning| warning.message.contains("\"e\" is written with its probability")));
}

#[test]
fn a_wide_fork_becomes_a_ladder_and_overlapping_paths_are_refused() {
    let tree = |paths: [&str; 3]| {
        let paths = paths
            .iter()
            .zip(["x", "y", "z"])
            .map(|(collect, end)| format!("<path state='{end}'>{collect}<sequence name='{end}'/></path>"));
        from_xml(&format!(
            "<define-initiating-event name='i' event-tree='t'/><define-event-tree name='t'><define-functional-event name='f'/>\
             <define-sequence name='x'/><define-sequence name='y'/><define-sequence name='z'/>\
             <initial-state><fork functional-event='f'>{}</fork></initial-state></define-event-tree>",
            paths.collect::<String>()
        ))
    };
    let factors =
        [0.5, 0.125, 0.375].map(|share| format!("<collect-expression><float value='{share}'/></collect-expression>"));
    let text = tree(factors.each_ref().map(String::as_str)).unwrap().text;
    assert!(text.contains("f-1: 0.5\n  f-2: 0.25\n") && text.contains("then: y, else: z"), "{text}");
    assert!(tree([""; 3]).unwrap_err().contains("cannot be written as YAML"));
}
