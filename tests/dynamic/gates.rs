//! What each gate means, against closed forms.

use crate::support::{cutset, expect, report};
use crate::{both_ended, ended, figures, galileo, integral};

const INFINITE: f64 = f64::INFINITY;

#[test]
fn each_gate_has_its_closed_form() {
    let e = |power: f64| (-power).exp();
    let in_a_row = |first: f64, second: f64| 1.0 - (second * e(first) - first * e(second)) / (second - first);
    let a_then_b = integral(1.0, |t| 2.0 * e(2.0 * t) * ended(t));
    for (statements, failed, life) in [
        ("T wsp A S; S lambda=1 dorm=0;", both_ended(1.0), 2.0),
        ("T wsp A S; S lambda=2 dorm=0.25;", 1.0 - e(1.0) - 2.0 * (e(1.5) - e(2.0)), 1.0 + 0.5 / 1.5),
        ("T csp A S; S lambda=2;", ended(1.0) * ended(2.0), 1.5 - 1.0 / 3.0),
        ("T wsp A M; M or P Q; P lambda=1 dorm=0; Q lambda=2 dorm=0;", in_a_row(1.0, 3.0), 1.0 + 1.0 / 3.0),
        ("T wsp A S; S lambda=1 phases=2 dorm=0;", both_ended(1.0) - e(1.0) / 2.0, 3.0),
        ("T wsp A S; S prob=0.25;", 0.25 * ended(1.0), INFINITE),
        // The first to fail takes the spare.
        ("T or G H; G wsp A S; H wsp C S; C lambda=1; S lambda=1 dorm=0;", both_ended(2.0), 1.0),
        ("T pand A B;", a_then_b, INFINITE),
        ("T por A B;", ended(3.0) / 3.0, INFINITE),
        ("T pand A G; G or A B;", ended(3.0) / 3.0, INFINITE),
        ("T pand< A G; G or A B;", 0.0, INFINITE),
        ("T and A B; D fdep A B;", ended(1.0), 1.0),
        ("T or B; D pdep=0.25 A B;", 1.0 - e(2.0) * (1.0 - 0.25 * ended(1.0)), 0.75 / 2.0 + 0.25 / 3.0),
        // A dependent fails after its trigger, and not with it.
        ("T pand B A; D fdep A B;", integral(1.0, |t| e(t) * ended(2.0 * t)), INFINITE),
        ("T and A B; Q seq A B;", in_a_row(1.0, 2.0), 1.5),
        ("T or A; Q mutex A B;", ended(3.0) / 3.0, INFINITE),
        ("T lambda=2 phases=2;", both_ended(2.0), 1.0),
    ] {
        let top = figures(&galileo(&format!("{statements}\nA lambda=1; B lambda=2;")));
        assert_eq!(top["exact"], true, "{statements}");
        let near = |got: Option<f64>, want: f64| got.is_some_and(|got| (got - want).abs() <= 1e-8 * want);
        assert!(near(top["unavailability"].as_f64(), failed), "{statements}: {top} is not {failed}");
        let mttf = &top["markov"]["mttf"];
        assert!(if life.is_finite() { near(mttf.as_f64(), life) } else { mttf == "inf" }, "{statements}: {mttf}");
    }
}

#[test]
fn an_open_order_gives_both_ends_and_the_worse_as_the_figure() {
    let top = figures(&galileo("T pand A B; D fdep X A B; A lambda=0; B lambda=0; X lambda=1;"));
    assert_eq!((&top["exact"], top["bounds"][0].as_f64()), (&false.into(), Some(0.0)));
    expect(&top, "bounds/1", ended(1.0), 1e-8);
    expect(&top, "unavailability", ended(1.0), 1e-8);
    expect(&top, "markov/bounds/mttf/0", 1.0, 1e-8);
    assert_eq!(top["markov"]["bounds"]["mttf"][1], "inf");
}

#[test]
fn the_worst_order_depends_on_the_time_that_is_left() {
    // The gate that misses the spare starts one of two lives, whose curves cross.
    let top = figures(&galileo(
        "T or A B; G wsp P S; H wsp Q S; D fdep X P Q; First seq G A; B and B1 B2; Second seq H B1 B2;
         X lambda=1; P lambda=0; Q lambda=0; S lambda=0; A lambda=2; B1 lambda=6; B2 lambda=6;",
    ));
    for (end, choose) in [("bounds/0", f64::min as fn(f64, f64) -> f64), ("bounds/1", f64::max)] {
        let failed = integral(1.0, |left| (left - 1.0).exp() * choose(ended(2.0 * left), both_ended(6.0 * left)));
        expect(&top, end, failed, 1e-7);
    }
    expect(&top, "markov/bounds/mttf/0", 1.0 + 1.0 / 3.0, 1e-8);
    expect(&top, "markov/bounds/mttf/1", 1.5, 1e-8);
}

#[test]
fn cut_sequences_say_which_failures_must_come_in_order() {
    let model = galileo("T or P G C; P pand B A; G and A D; A lambda=1; B lambda=2; C lambda=0.01; D lambda=0.1;");
    let top = &report(&["-", "--only", "cut-sets"], &model)["tops"]["T"];
    let list = top["cut_sequences"]["list"].as_array().unwrap();
    let rows: Vec<String> = list.iter().map(|row| format!("{} {}", row["events"], row["in_order"])).collect();
    assert_eq!(rows, [r#"["B","A"] [["B","A"]]"#, r#"["D","A"] []"#, r#"["C"] []"#]);
    expect(&list[0], "probability", integral(1.0, |t| (-t).exp() * ended(2.0 * t)), 1e-8);
    assert!(top["cut_sets"].is_null());
}

#[test]
fn a_file_is_read_in_any_encoding_and_with_any_line_ends() {
    let text = galileo("T wsp \"Pumpe_ä\" S;\n\"Pumpe_ä\" lambda=1;\nS lambda=1 dorm=0;");
    let wide = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let folder = tempfile::tempdir().unwrap();
    for bytes in [
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").chars().map(|sign| sign as u8).collect(),
        wide(u16::to_le_bytes, &format!("\u{FEFF}{text}")),
        wide(u16::to_be_bytes, &text),
    ] {
        let path = folder.path().join("tree.DFT");
        std::fs::write(&path, bytes).unwrap();
        let found = report(&[path.to_str().unwrap()], "");
        expect(&found, "tops/T/unavailability", both_ended(1.0), 1e-9);
        assert!(found["tops"]["T"]["importance"]["Pumpe_ä"].is_object());
        cutset(&["check", path.to_str().unwrap()]).assert().success().stderr("");
    }
}
