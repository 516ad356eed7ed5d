use super::{Run, analyze, assert_figure, assert_listed_figures, models, run, succeed};

fn convert(target: &str, yaml: &str) -> Run {
    succeed(&["convert", "--to", target], &[("model.yaml", yaml.as_bytes())])
}

fn assert_converted(yaml: &str, pointer: &str, expected: f64) {
    assert_figure(&analyze(&[("model.xml", convert("open-psa", yaml).output.as_bytes())]), pointer, expected);
}

#[test]
fn open_psa_models_keep_their_figures() {
    for model in models() {
        let written = succeed(&["convert", "--to", "open-psa"], &[("model.xml", model.as_bytes())]).output;
        assert_listed_figures(&analyze(&[("model.xml", written.as_bytes())]), &model, |name| name.replace('.', "_"));
    }
}

#[test]
fn a_network_with_a_loop_becomes_gates() {
    let bridge = "components: {a: 0.1, b: 0.1, c: 0.1, d: 0.1, e: 0.1}\nblocks:\n  \
        top: {network: [in -> a -> c -> out, in -> b -> d -> out, a -> e -> d, b -> e -> c, c <-> j], junctions: [j]}";
    let q: f64 = 0.1;
    assert_converted(bridge, "/tops/top/unavailability", 2.0 * (q.powi(2) + q.powi(3) + q.powi(5)) - 5.0 * q.powi(4));
}

#[test]
fn laws_keep_their_value_at_the_mission_time() {
    let hazard = |hazard: f64| 1.0 - (-hazard).exp();
    for (law, expected) in [
        ("failure_rate: 1e-3", hazard(1.0)),
        ("failure_rate: 1e-3, mttr: 1000", 0.5 * hazard(2.0)),
        ("failure_rate: 1e-3, test_interval: 300", hazard(0.1)),
        ("failure_rate: 1e-3, test_interval: 300, test_coverage: 0.9, overhaul_interval: 3000", hazard(0.09 + 0.1)),
        ("weibull: {shape: 2, scale: 1000, location: 500}", hazard(0.25)),
        ("weibull: [{shape: 2, scale: 2000}, {shape: 1, scale: 4000}], burn_in: 1000", hazard(0.75 + 0.25)),
    ] {
        let yaml = format!("mission_time: 1000\ncomponents: {{a: {{{law}}}}}\ngates: {{top: a}}");
        assert_converted(&yaml, "/tops/top/unavailability", expected);
    }
}

#[test]
fn common_cause_on_a_rate_is_written_out() {
    let yaml = "components: {a: {failure_rate: 1, repair_rate: 2}, b: {like: a}}\ngates: {top: a and b}\n\
        common_cause: {both: {members: [a, b], beta: 0.25}}";
    let (alone, shared) = (0.75 / 2.75, 0.25 / 2.25);
    assert_converted(yaml, "/tops/top/unavailability", shared + (1.0 - shared) * alone * alone);
}

#[test]
fn a_top_that_another_gate_uses_stays_a_top() {
    let yaml = "components: {a: 0.1, b: 0.2}\ngates: {inner: a and b, outer: inner or a}\ntop: inner";
    assert_converted(yaml, "/tops/inner/unavailability", 0.02);
}

#[test]
fn an_event_tree_keeps_its_frequency() {
    let yaml = "components: {a: 0.1, b: 0.2}\nevent_trees:\n  leak:\n    frequency: 2/h\n    \
        tree: {if: a, then: {if: a and b, then: big fire, else: safe}, else: safe}";
    assert_converted(yaml, "/event_trees/leak/outcomes/big_fire/frequency", 0.04);
}

#[test]
fn forbidden_names_are_mapped_without_clashes() {
    let yaml = "components: {a.b: 0.5, a b: 0.5, a_b: 0.5, '1': 0.5, '<&>': 0.5}\n\
        gates:\n  top: a.b and \"a b\" and a_b and 1 and \"<&>\"";
    assert_converted(yaml, "/tops/top/unavailability", 0.5f64.powi(5));
    assert!(convert("open-psa", yaml).messages.contains("\"a.b\" is a_b-2"));
}

#[test]
fn what_the_format_lacks_is_warned_of_or_refused() {
    let pair = "components: {a: {failure_rate: 1, mttr: 1, cost: 3}, b: {like: a}}\ngates: {top: a and b}\n";
    assert!(convert("open-psa", pair).messages.contains("costs of components"));
    let run =
        run(&["convert", "--to", "open-psa"], &[("model.yaml", format!("{pair}repair: {{crews: 1}}").as_bytes())]);
    assert!(run.status == Some(1) && run.output.is_empty() && run.messages.contains("repair crews"));
}

#[test]
fn dot_draws_a_repeated_event_once_and_keeps_text_as_text() {
    let yaml = r#"
components: {a: {probability: 0.1, label: 'say "x"]; \N &amp;'}, b: 0.2}
gates: {top: a or (a and b)}
markov: {unit: {states: {fine: up, broken: down}, transitions: {fine -> broken: 0.5}}}
"#;
    let dot = convert("dot", yaml).output;
    assert_eq!(dot.matches(r#"[label="a\nsay \"x\"]; \\N &amp;amp;\nq = 0.1", shape=ellipse]"#).count(), 1, "{dot}");
    assert_eq!(dot.matches("-> n1 ").count(), 2);
    assert!(dot.contains(r#"[label="0.5/h"]"#));
}
