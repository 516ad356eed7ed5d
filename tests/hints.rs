//! Slips and the forms of other tools. Each line that a message offers is pasted in, and must give the figure that it
//! promises, with no warning.

use cutset::{Model, Query};

const PARTS: &str = "components: {a: 0.1, b: 0.2, c: 0.3, d: 0.4}\n";
/// Of those four parts, by enumeration.
const TWO_OR_MORE_FAIL: f64 = 0.2572;
const THREE_OR_MORE_FAIL: f64 = 0.0428;

#[track_caller]
fn sound(text: &str) -> Model {
    let model = Model::from_text(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(model.warnings(), [""; 0], "{text}");
    model
}

#[track_caller]
fn assert_figure(text: &str, query: &Query, want: f64) {
    let got = sound(text).ask(query).unwrap_or_else(|error| panic!("{error}\n{text}")).value;
    assert!((got - want).abs() <= 1e-9 * want, "{got} is not {want} in\n{text}");
}

#[track_caller]
fn assert_top(text: &str, want: f64) {
    assert_figure(text, &Query::unavailability("top"), want);
}

/// The one warning of a model that loads.
#[track_caller]
fn warning(text: &str) -> String {
    let warnings = Model::from_text(text).unwrap_or_else(|error| panic!("{error}\n{text}")).warnings();
    assert_eq!(warnings.len(), 1, "{warnings:#?}\n{text}");
    warnings[0].clone()
}

#[track_caller]
fn refusal(text: &str) -> String {
    Model::from_text(text).err().unwrap_or_else(|| panic!("this loads:\n{text}")).to_string()
}

/// The model with each offered line in place of its `@` has the unavailability beside that line.
#[track_caller]
fn assert_offers(message: &str, model: &str, lines: &[(&str, f64)]) {
    for &(line, want) in lines {
        assert!(message.contains(line), "{line} is not in: {message}");
        assert_top(&model.replace('@', line), want);
    }
}

fn failed_after(hazard: f64) -> f64 {
    -(-hazard).exp_m1()
}

#[test]
fn a_name_twice_gets_a_warning_in_every_kind_of_list() {
    for list in [
        "blocks: {top: 'series(a, a, a)'}",
        "blocks: {top: 'parallel(a, parallel(b, a))'}",
        "blocks: {top: 'parallel(series(a, b), series(b, a))'}",
        "blocks: {top: '2oo3(a, b, a)'}",
        "blocks: {top: {network: [in -> a -> b -> a -> out]}}",
        "blocks: {top: {network: [in -> a -> out, in -> a -> out]}}",
        "gates: {top: a or b or a}",
        "gates: {top: not a and not a}",
        "gates: {top: a xor a}",
        "gates: {top: {type: and, inputs: [a, a]}}",
        "top: [a, b, a]",
        "cost: {losses: [{when: a and a, loss: 1/h}]}",
        "event_trees: {t: {tree: {if: a or a, then: x, else: y}}}",
        "event_trees: {t: {tree: {if: a, then: {if: a, then: x, else: y}, else: y}}}",
        "alternatives: {other: {gates: {top: a and a}}}",
        "alternatives: {other: {components: {e: {mttf: 9 h, standby: {until: a or a}}}}}",
    ] {
        let warning = warning(&format!("{PARTS}{list}"));
        assert!(warning.contains(":2:") && warning.contains("twice"), "{warning}");
    }
}

#[test]
fn a_name_in_two_branches_or_in_a_ring_is_sound() {
    assert_top(&format!("{PARTS}blocks: {{top: 'parallel(series(a, b), series(a, c))'}}"), 1.0 - 0.9 * (1.0 - 0.06));
    let ring = "blocks: {top: {network: [in -> a, a <-> b <-> c <-> a, c -> out]}}";
    assert_top(&format!("{PARTS}{ring}"), 1.0 - 0.9 * 0.7);
}

#[test]
fn both_meanings_of_a_repeated_name_can_be_written() {
    let message = warning("components: {a: 0.1, b: 0.2}\ngates: {top: 'atleast(2, a, a, b)'}");
    let second = "components: {a: 0.1, b: 0.2, @}\ngates: {top: 'atleast(2, a, a_2, b)'}";
    assert_offers(&message, second, &[("a_2: {like: a}", 0.01 + 2.0 * 0.09 * 0.2)]);
    let twice = "components: {a: 0.1, b: 0.2}\ngates: {top: 'atleast(2, a, a_again, b)', @}";
    assert_offers(&message, twice, &[("a_again: a", 0.1)]);
}

fn with_losses(losses: &[(&str, &str)], rest: &str) -> String {
    let lines: String = losses.iter().map(|(when, loss)| format!("    - {{when: {when}, loss: {loss}}}\n")).collect();
    format!("{PARTS}cost:\n  per: h\n  losses:\n{lines}{rest}")
}

#[test]
fn a_hidden_loss_can_be_moved_or_added() {
    let message = warning(&with_losses(&[("a or b", "10/h"), ("a and b", "500/h")], ""));
    assert!(message.contains(":6:") && message.contains("before the loss on line 5"), "{message}");
    assert!(message.contains("loss: 10/h + 500/h"), "{message}");
    for (loss, amount) in [("500/h", 500.0), ("10/h + 500/h", 510.0)] {
        let moved = with_losses(&[("a and b", loss), ("a or b", "10/h")], "");
        assert_figure(&moved, &Query::total_cost(), 0.02 * amount + 0.26 * 10.0);
    }
}

#[test]
fn losses_may_hide_one_together_or_in_one_design() {
    let message = warning(&with_losses(&[("a", "1/h"), ("c", "1/h"), ("b", "1/h"), ("(a or b) and d", "9/h")], ""));
    assert!(message.contains("when \"a\" or when \"b\" then"), "{message}");
    let message = warning(&with_losses(&[("a", "1/h"), ("a", "9/h")], ""));
    assert!(message.contains("keep just the one"), "{message}");

    let designs =
        "gates: {x: a, y: b}\nalternatives: {other: {blocks: {y: {network: [in -> a -> out, in -> b -> out]}}}}";
    assert!(warning(&with_losses(&[("x", "1/h"), ("y", "9/h")], designs)).contains("in the design \"other\""));
    // With the worst first, two levels may coincide in one design.
    sound(&with_losses(&[("x", "9/h"), ("y", "1/h")], designs));
    sound(&with_losses(&[("a or bypass", "1/h"), ("b", "9/h")], "gates: {bypass: true}"));
}

/// A line of a model for each key that takes a time, with `@` for its value.
const TIMES: [&str; 19] = [
    "mission_time: @",
    "components: {a: {mttf: @}}",
    "components: {a: {mttf: 9 h, mttr: @}}",
    "components: {a: {mttf: 9 h, test_interval: @}}",
    "components: {a: {mttf: 9 h, test_interval: 1 h, first_test: @}}",
    "components: {a: {mttf: 9 h, test_interval: 1 h, test_coverage: 0.9, overhaul_interval: @}}",
    "components: {a: {weibull: {shape: 2, scale: @}}}",
    "components: {a: {weibull: {shape: 2, scale: 9 h, location: @}}}",
    "components: {a: {weibull: {shape: 2, scale: 9 h}, burn_in: @}}",
    "alternatives: {other: {components: {a: {mttf: @}}}}",
    "cost: {life: @}",
    "safety_functions: {f: {test_interval: @, mttr: 0, subsystems: {s: {voting: 1oo1, lambda_du: 1 FIT}}}}",
    "safety_functions: {f: {test_interval: 9 h, subsystems: {s: {voting: 1oo1, lambda_du: 1 FIT, mttr: @}}}}",
    "spares: {s: {failure_rate: 1 FIT, period: @}}",
    "inspections: {i: {failure_rate: 1 FIT, inspection_time: @, repair_time: 0}}",
    "inspections: {i: {failure_rate: 1 FIT, inspection_time: 0, repair_time: @}}",
    "inspections: {i: {failure_rate: 1 FIT, inspection_time: 0, repair_time: 0, intervals: [@]}}",
    "components: {a: 0.1}\nlifetimes: {l: {of: a, at: [1 h, @]}}",
    "components: {a: {mttf: 9 h, mttr: 2 * (@)}}",
];

#[test]
fn a_bare_time_gets_a_warning_only_beside_units() {
    for line in TIMES {
        let model = |time: &str| format!("parameters: {{other: 1 year, five: 5}}\n{}", line.replace('@', time));
        for bare in ["5", "five"] {
            assert!(warning(&model(bare)).contains("has no unit"), "{line}");
            sound(&format!("time_unit: year\n{}", model(bare)));
            sound(&model(&format!("{bare} h")));
        }
    }
    sound("mission_time: 1000\ncomponents: {a: {failure_rate: 1e-5/h, mttr: 8, cost: 15/day}}");
    assert!(warning("components: {a: {failure_rate: 0.1/a, mttr: 8}}").contains("mttr"));
}

#[test]
fn both_meanings_of_a_bare_time_can_be_written() {
    let model = "mission_time: 1 year\ntop: top\ncomponents: {top: {failure_rate: 0.01/year, @}}";
    let message = warning(&model.replace('@', "test_interval: 1/2"));
    let lines =
        [("test_interval: (1/2) h", failed_after(0.005 / 8760.0)), ("test_interval: (1/2) year", failed_after(0.005))];
    for (line, want) in lines {
        assert!(message.contains(line), "{message}");
        let got = sound(&model.replace('@', line)).report_json(&["cut-sets"]).unwrap();
        let got: serde_json::Value = serde_json::from_str(&got).unwrap();
        let got = got["tops"]["top"]["cut_sets"]["list"][0]["probability"].as_f64().unwrap();
        assert!((got / want - 1.0).abs() < 1e-9, "{line}: {got}");
    }
}

#[test]
fn a_bare_rate_above_one_an_hour_gets_a_warning_under_every_key() {
    for line in [
        "components: {a: {failure_rate: @}}",
        "components: {a: {mttf: 9, repair_rate: @}}",
        "markov: {m: {states: {a: up, b: down}, transitions: {a -> b: @, b -> a: @}}}",
        "petri_nets: {n: {places: {a: 1, b: 0}, transitions: {t: {from: a, to: b, rate: a * @}}, down: b > 0}}",
        "event_trees: {t: {frequency: @, tree: x}}",
        "parts_lists: {p: {parts: [{name: R, failure_rate: @}, {name: C, failure_rate: @}]}}",
        "safety_functions: {f: {test_interval: 9, mttr: 0, subsystems: {s: {voting: 1oo1, lambda_du: @}}}}",
        "safety_functions: {f: {test_interval: 9, mttr: 0, subsystems: {s: {voting: 1oo1, lambda_d: 0, lambda_s: @}}}}",
        "spares: {s: {failure_rate: @, period: 9}}",
        "inspections: {i: {failure_rate: @, inspection_time: 1, repair_time: 1}}",
    ] {
        let model = |rate: &str| format!("parameters: {{many: 20}}\n{}", line.replace('@', rate));
        for bare in ["20", "many"] {
            assert!(warning(&model(bare)).contains("has no unit"), "{line}");
            sound(&model(&format!("{bare}/h")));
            sound(&format!("time_unit: year\n{}", model(bare)));
        }
        sound(&model("1"));
    }
    sound("parts_lists: {p: {unit: FIT, parts: [{name: R, failure_rate: 20}]}}");
    sound("time_unit: s\ncomponents: {a: {failure_rate: 0.001}}");
    sound("time_unit: h\ncomponents: {a: {mttf: 9, repair_rate: 20}}");

    let model = "mission_time: 0.01 h\ntop: top\ncomponents: {top: {@}}";
    let lines = [("failure_rate: 100/h", failed_after(1.0)), ("failure_rate: 100 FIT", failed_after(1e-9))];
    assert_offers(&warning(&model.replace('@', "failure_rate: 100")), model, &lines);
}

#[test]
fn a_chain_that_starts_down_is_offered_its_soundest_state() {
    let model = "mission_time: 1 h\ntop: top\nmarkov:\n  top:\n    states: {0: down, 1: up, 2: up}\n    @\n\
                 \x20   transitions: {2 -> 1: 1/h, 1 -> 0: 1/h}";
    let lines = [("initial: 2", 1.0 - 2.0 / 1f64.exp()), ("initial: 0", 1.0)];
    assert_offers(&warning(&model.replace('@', "")), model, &lines);
}

#[test]
fn a_distribution_as_mttf_is_offered_the_weibull_law_of_its_mean_and_scatter() {
    let model = "mission_time: 100 h\ntop: top\ncomponents: {top: {@}}";
    // A Weibull law of shape 1 has its mean as its standard deviation, and one of shape 2 has 0.5227 of it.
    for (slip, law, want) in [
        ("mttf: 'gamma(1, 200 h)'", "weibull: {shape: 1, scale: 200 h}", failed_after(0.5)),
        ("mttf: 'normal(177.245, 92.650) h'", "weibull: {shape: 2, scale: 200 h}", failed_after(0.25)),
        ("mttf: 'uniform(16.770 h, 337.720 h)'", "weibull: {shape: 2, scale: 200 h}", failed_after(0.25)),
        ("failure_rate: '1/normal(200 h, 200 h)'", "weibull: {shape: 1, scale: 200 h}", failed_after(0.5)),
    ] {
        assert_offers(&warning(&model.replace('@', slip)), model, &[(law, want)]);
    }
    let message = warning(&model.replace('@', "mttf: 'lognormal(200 h, 3)'"));
    let uncertain = format!("parameters: {{@}}\n{}", model.replace('@', "mttf: top_mttf"));
    assert_offers(&message, &uncertain, &[("top_mttf: 'lognormal(200 h, 3)'", failed_after(0.5))]);
    sound(&model.replace('@', "failure_rate: 'lognormal(1e-3/h, 3)'"));
    sound(&model.replace('@', "mttf: '1/lognormal(1e-3/h, 3)'"));
}

#[test]
fn the_hint_for_a_key_keeps_its_meaning() {
    let model = "top: top\ncomponents: {top: {@}}";
    for key in ["unreliability", "Unavailability", "unreliabilty", "failure_probability"] {
        assert_offers(&refusal(&model.replace('@', &format!("{key}: 0.25"))), model, &[("probability: 0.25", 0.25)]);
    }
    let model = "parts_lists: {p: {parts: [{name: R, failure_rate: 1e-6/h, effect: dangerous, @}]}}\ntop: top\n\
                 safety_functions: {top: {test_interval: 1000 h, mttr: 0, subsystems: {s: {voting: 1oo1, rates: p}}}}";
    assert_offers(&refusal(&model.replace('@', "undetected: 10%")), model, &[("detected: 1 - 10%", 5e-5)]);
    for (text, opposite) in [
        ("safety_functions: {f: {mttf: 9 h}}", "\"mttr\"?"),
        ("parameters: {lambda_dd: 1 FIT, p: lambda_du}", "\"lambda_dd\"?"),
        ("components: {a: 0.1}\nlifetimes: {l: {of: a, unreliability: 0.1}}", "\"reliability\"?"),
    ] {
        assert!(!refusal(text).contains(opposite), "{text}");
    }
}

#[test]
fn quantities_with_one_meaning_are_read() {
    let with = |parameters: &str, key: &str| {
        format!("parameters: {{{parameters}}}\nmission_time: 1000 h\ntop: top\ncomponents:\n  top:\n    {key}")
    };
    for rate in [
        "0.0438/a",
        "0.0438 a-1",
        "0.0438 1/a",
        "5 per million hours",
        "5 failures per million hours",
        "10 per 2 million h",
        "5000 per billion hours",
        "5/Mh",
        "5e-6 h-1",
        "5e-6 h−1",
        "5e-6·h-1",
        "2e-6 hr-1 + 3e-6 1/h",
        "1e-3/demand * 5 demands/kh",
    ] {
        assert_top(&with("", &format!("failure_rate: {rate}")), failed_after(5e-3));
    }
    for probability in ["2e-3/demand", "2e-3 per demand", "2 per 1000 demands", "2000 ppm"] {
        assert_top(&with("", &format!("pfd: {probability}")), 2e-3);
    }
    assert_top(&with("", "mttf: 1024 h-1 day"), failed_after(1.0));
    assert_top(&with("", "mttf: 1001 h-1 h"), failed_after(1.0));

    assert_top(&with("a: 4", "pfd: 1/a"), 0.25);
    assert_top(&with("demand: 4, million: 2", "pfd: million/demand"), 0.5);
    let designs = sound(&(with("", "pfd: 1/demand") + "\nalternatives: {other: {parameters: {demand: 4}}}"));
    assert_eq!(designs.design("other").unwrap().ask(&Query::unavailability("top")).unwrap().value, 0.25);
}

#[test]
fn other_quantities_are_reworded() {
    let model = "mission_time: 1 year\ntop: top\ncomponents:\n  top:\n    failure_rate: @";
    for (written, line) in [
        ("1 in 10 years", "1/10 years"),
        ("0.1 p.a.", "0.1/year"),
        ("0,1/year", "0.1/year"),
        ("0.1 [1/a]", "0.1 1/a"),
        ("1 x 10^-1/year", "1 * 10^-1/year"),
        ("０.１/year", "0.1/year"),
    ] {
        assert_offers(&refusal(&model.replace('@', written)), model, &[(line, failed_after(0.1))]);
    }
}

#[test]
fn logic_with_one_meaning_is_read() {
    for (logic, want) in [
        ("gates: {top: a ∧ b}", 0.02),
        ("gates: {top: a∨b∧¬c}", 1.0 - 0.9 * (1.0 - 0.2 * 0.7)),
        ("gates: {top: a && !b || c ⊕ c & d}", 1.0 - (1.0 - 0.08) * (1.0 - 0.3 * 0.6)),
        ("gates: {top: 'OR(a, and(b, c))'}", 1.0 - 0.9 * 0.94),
        ("gates: {top: 'at least 2 of (a, b, c, d)'}", TWO_OR_MORE_FAIL),
        ("gates: {top: 'atleast(2, [a, b, c, d])'}", TWO_OR_MORE_FAIL),
        ("gates: {top: {type: OR, label: x, inputs: [a, {and: [b, not c]}]}}", 1.0 - 0.9 * 0.86),
        ("gates: {top: {type: vote, k: 2, inputs: [a, b, c, d]}}", TWO_OR_MORE_FAIL),
        ("gates: [{name: top, type: and, inputs: [a, b]}]", 0.02),
        ("gates: [top: a or x, x: b]", 0.28),
        ("blocks: {top: '2 out of 4 (a, b, c, d)'}", THREE_OR_MORE_FAIL),
        ("blocks: {top: '2/4(a, b, c, d)'}", THREE_OR_MORE_FAIL),
        ("blocks: {top: {type: vote, k: 2, inputs: [a, b, c, d]}}", THREE_OR_MORE_FAIL),
        ("blocks: {top: {type: parallel, members: [a, b]}}", 0.02),
        ("fault_tree: {top: a and b}\ntop_event: top", 0.02),
        ("rbd: {top: 'series(a, b)'}", 0.28),
        ("top: a and b", 0.02),
        ("top: 2oo4(a, b, c, d)", THREE_OR_MORE_FAIL),
        ("gates: {a&b: c, top: a&b}", 0.3),
    ] {
        assert_top(&format!("{PARTS}{logic}"), want);
    }
    assert_top("components:\n  - {name: main valve, pfd: 0.5}\ngates: {top: {not: main valve}}", 0.5);
    assert_eq!(sound(&format!("{PARTS}top: [a or b, c]")).tops(), ["a or b", "c"]);
}

#[test]
fn logic_with_two_meanings_is_offered_both() {
    let gate_votes = [("atleast(2, a, b, c, d)", TWO_OR_MORE_FAIL), ("atleast(3, a, b, c, d)", THREE_OR_MORE_FAIL)];
    let block_votes = [("3oo4(a, b, c, d)", TWO_OR_MORE_FAIL), ("2oo4(a, b, c, d)", THREE_OR_MORE_FAIL)];
    let (words, blocks) = ([("a or b", 0.28), ("a and b", 0.02)], [("series(a, b)", 0.28), ("parallel(a, b)", 0.02)]);
    for (section, written, lines) in [
        ("gates", "2 out of 4 (a, b, c, d)", gate_votes),
        ("gates", "2/4 of a, b, c and d", gate_votes),
        ("gates", "{type: 2oo4, inputs: [a, b, c, d]}", gate_votes),
        ("gates", "a + b", words),
        ("gates", "[a, b]", words),
        ("blocks", "atleast(2, a, b, c, d)", block_votes),
        ("blocks", "a ∧ b", blocks),
        ("blocks", "{type: or, inputs: [a, b]}", blocks),
    ] {
        let model = format!("{PARTS}{section}:\n  top: @");
        assert_offers(&refusal(&model.replace('@', written)), &model, &lines);
    }
    let message = refusal(&format!("{PARTS}gates:\n  top: 2oo4(a, b, c, d)"));
    assert!(message.contains("works when 2 of them work, write atleast(3,"), "{message}");
    let message = refusal(&format!("{PARTS}blocks:\n  top: a and b"));
    assert!(message.contains("what must work, write series(a, b)"), "{message}");
}

#[test]
fn a_vote_and_a_level_may_be_spelt_out() {
    let function = |level: &str, vote: &str| {
        format!(
            "safety_functions:\n  f: {{target_sil: {level}, test_interval: 1000 h, mttr: 0, \
             subsystems: {{s: {{voting: {vote}, lambda_du: 1e-6/h, beta: 0}}}}}}"
        )
    };
    let target = |text: &str| {
        let report: serde_json::Value = serde_json::from_str(&sound(text).report_json(&["studies"]).unwrap()).unwrap();
        report["safety_functions"]["f"]["target_sil"].clone()
    };
    for (level, vote) in [("SIL2", "2 out of 3"), ("SIL 2", "2/3"), ("sil-2", "2-of-3")] {
        // (λT)² for 2oo3.
        assert_figure(&function(level, vote), &Query::pfd_avg("f"), 1e-6);
        assert_eq!(target(&function(level, vote)), 2);
    }
    assert_eq!(target(&format!("parameters: {{SIL2: 3}}\n{}", function("SIL2", "2oo3"))), 3);
}

#[test]
fn the_micro_sign_is_the_greek_mu() {
    for (defined, used) in [('\u{3BC}', '\u{B5}'), ('\u{B5}', '\u{3BC}')] {
        let text = format!(
            "parameters: {{{defined}: 3/h}}\ncomponents: {{{defined}C: {{failure_rate: 1/h, repair_rate: {used}}}}}\n\
             top: {used}C\nalternatives: {{fast: {{parameters: {{{used}: 9/h}}}}}}"
        );
        let (model, query) = (sound(&text), Query::unavailability(&format!("{used}C")));
        assert_eq!(model.tops(), [format!("{defined}C")]);
        let set = |name: &str| model.set(&name.replace('@', &used.to_string()), "4/h").unwrap();
        let models = [model.clone(), model.design("fast").unwrap(), set("@"), set("@C.repair_rate")];
        assert_eq!(models.map(|model| model.ask(&query).unwrap().value), [0.25, 0.1, 0.2, 0.2]);
    }
}
