use super::{analyze, assert_figure, assert_listed_figures, models, run, succeed};

const DATA: &str = r#"<define-basic-event name="A"><float value="0.1"/></define-basic-event>"#;

fn model(content: &str) -> String {
    format!("<opsa-mef>\n{content}\n<model-data>{DATA}</model-data></opsa-mef>")
}

fn gate(formula: &str) -> String {
    format!(r#"<define-fault-tree name="T"><define-gate name="top">{formula}</define-gate></define-fault-tree>"#)
}

fn event(expression: &str) -> String {
    format!(r#"<model-data><define-basic-event name="B">{expression}</define-basic-event></model-data>"#)
}

fn event_tree(definitions: &str, start: &str) -> String {
    format!(
        r#"<define-event-tree name="E"><define-functional-event name="F"/><define-sequence name="S"/>{definitions}<initial-state>{start}</initial-state></define-event-tree>"#
    )
}

#[test]
fn models_give_the_listed_figures() {
    for model in models() {
        assert_listed_figures(&analyze(&[("model.xml", model.as_bytes())]), &model, str::to_owned);
    }
}

#[test]
fn files_make_one_model_whatever_their_root_and_encoding() {
    let logic = format!(
        "<!DOCTYPE open-psa><open-psa>{}</open-psa>",
        gate(r#"<or><event name="Kühler"/><event name="y"/></or>"#)
    );
    let data = b"<?xml version='1.0' encoding='ISO-8859-1'?><opsa-mef><model-data>\
        <define-basic-event name='K\xfchler'><float value='0.5'/></define-basic-event></model-data></opsa-mef>";
    let report =
        analyze(&[("logic.xml", logic.as_bytes()), ("data.xml", data), ("more.yaml", b"components: {y: 0.5}")]);
    assert_figure(&report, "/tops/top/unavailability", 0.75);
}

#[test]
fn an_undefined_basic_event_is_a_warning_and_the_logic_is_still_analysed() {
    let text = model(&gate(r#"<or><basic-event name="A"/><basic-event name="ghost"/></or>"#));
    let run = succeed(&["analyze", "--format", "json"], &[("model.xml", text.as_bytes())]);
    let report: serde_json::Value = serde_json::from_str(&run.output).unwrap();
    assert!(report["warnings"].to_string().contains("ghost"));
    assert!(report["tops"]["top"]["unavailability"].is_null());
    assert_figure(&report, "/tops/top/cut_sets/count", 2.0);
}

#[test]
fn a_frequency_is_read_in_each_form() {
    let tree = event_tree("", r#"<collect-formula><basic-event name="A"/></collect-formula><sequence name="S"/>"#);
    for frequency in [
        r#"<frequency value="2"/>"#,
        "<frequency>2</frequency>",
        r#"<float value="2"/>"#,
        r#"<frequency unit="years-1"><float value="17520"/></frequency>"#,
    ] {
        let text = model(&format!(
            r#"<define-initiating-event name="I" event-tree="E">{frequency}</define-initiating-event>{tree}"#
        ));
        assert_figure(&analyze(&[("model.xml", text.as_bytes())]), "/event_trees/E/outcomes/S/frequency", 0.2);
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let a = r#"<basic-event name="A"/>"#;
    let doubling = (0..40).map(|level| {
        let path = |state| format!(r#"<path state="{state}"><branch name="b{}"/></path>"#, level + 1);
        format!(
            r#"<define-branch name="b{level}"><fork functional-event="F">{}{}</fork></define-branch>"#,
            path("x"),
            path("y")
        )
    });
    let last = format!(r#"<define-branch name="b40">{}<sequence name="S"/></define-branch>"#, "<block/>".repeat(1000));
    let doubling = doubling.collect::<String>() + &last;
    let faults = [
        (gate(r#"<gate name="missing"/>"#), "missing"),
        (gate(r#"<house-event name="missing"/>"#), "missing"),
        (gate(r#"<gate name="A"/>"#), "is a basic event, not a gate"),
        (gate(r#"<gate name="top"/>"#), "top"),
        (gate(&format!("<majority>{a}</majority>")), "<majority> is not supported"),
        (gate(&format!("<not>{a}{a}</not>")), "takes 1 input, not 2"),
        (gate(&format!("{a}{a}")), "one too many"),
        (gate("<and/>"), "has no inputs"),
        (gate(&format!("<or>{a} or B</or>")), "text cannot stand"),
        (gate(&format!(r#"<atleast mim="1">{a}</atleast>"#)), "did you mean \"min\""),
        (gate(&format!("<and>{a}</or>")), "expected </and>, found </or>"),
        (gate(&format!("{}{a}{}", "<not>".repeat(50_000), "</not>".repeat(50_000))), "limit of 200 levels"),
        (event(r#"<float value="0,5"/>"#), "decimal point"),
        (event(r#"<float value="NaN"/>"#), "is not a number"),
        (event(r#"<float value="1.5"/>"#), "1.5"),
        (event(r#"<exponential><float value="1"/></exponential>"#), "2"),
        (event(r#"<system-mission-time unit="years"/>"#), "is in hours, not in years"),
        (r#"<define-extern-library name="l" path="l.so"/>"#.into(), "no library is ever loaded"),
        (r#"<define-substitution name="s"/>"#.into(), "needs a <hypothesis> and a <target>"),
        (
            event_tree("", r#"<fork functional-event="G"><path state="s"><sequence name="S"/></path></fork>"#),
            "no functional event \"G\"",
        ),
        (event_tree("", r#"<sequence name="R"/>"#), "no sequence \"R\""),
        (
            event_tree(r#"<define-branch name="b"><branch name="b"/></define-branch>"#, r#"<sequence name="S"/>"#),
            "b -> b",
        ),
        (
            event_tree(
                r#"<define-sequence name="L"><event-tree name="E"/></define-sequence>"#,
                r#"<sequence name="L"/>"#,
            ),
            "E -> E",
        ),
        (event_tree(&doubling, r#"<branch name="b0"/>"#), "limit of 1000000 elements"),
    ];
    for (content, cause) in faults {
        let run = run(&["check"], &[("model.xml", model(&content).as_bytes())]);
        assert_eq!(run.status, Some(1), "{cause}");
        assert!(run.messages.contains(cause) && run.messages.contains("model.xml:2:"), "{cause}: {}", run.messages);
    }
}

#[test]
fn no_entity_is_loaded() {
    let text = format!("<!DOCTYPE opsa-mef [<!ENTITY other SYSTEM \"other.xml\">]>{}", model("&other;"));
    let run = run(&["check"], &[("model.xml", text.as_bytes())]);
    assert!(run.status == Some(1) && run.messages.contains("no entity is ever loaded"), "{}", run.messages);
}
