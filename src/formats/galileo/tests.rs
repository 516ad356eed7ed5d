use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::formats::{dot, load_text, load_with, yaml};
use crate::model::Settings;

const EVERY_WORD: &str = r#"// mission_time: 100 h
toplevel "Plant";
"Plant" or Vote Order Pumps /* and no more */ Blackout;
Vote 2of3 A B Both;
Both and C D;
Order pand Either A;
Either por< B C;
Pumps wsp Main Backup;
Backup vot1 Motor Seal;
Blackout fdep Supply Main Motor;
Surge pdep=0.3 Supply A B;
Wear seq C D;
Modes mutex A Supply;
A lambda=1e-3 dorm=0; B lambda=2e-3 phases=2;
C prob=0.1;
D lambda=0.5 dorm=0;
Main lambda=1e-3 dorm=0;
Motor lambda=1e-3 dorm=0.5;
Seal shape=2 scale=900 dorm=0;
Supply lambda=1e-5;
"#;

/// Each diagnostic as `line:column message`.
fn findings(statements: &str) -> Vec<String> {
    let text = format!("toplevel T; // mission_time: 1 h\n{statements}\nA lambda=1; B lambda=1;");
    let loaded = load_with(&text, &Settings::default());
    let show = |found: &crate::model::Diagnostic| {
        let (line, column) = loaded.sources[0].position(found.span.unwrap().start);
        format!("{line}:{column} {}", found.message)
    };
    loaded.diagnostics.iter().map(show).collect()
}

#[test]
fn each_fault_is_reported_once_at_its_place() {
    for (statements, start, words) in [
        ("T and A B", "2:9", "semicolon is missing"),
        ("T nand A B;", "2:3", "no gate"),
        ("T and A B Q;", "2:11", "Q"),
        ("T 2of3 A B;", "2:3", "votes among 3 inputs, but has 2"),
        ("T vot3 A B;", "2:3", "from 1 to 2"),
        ("T or A B T;", "2:", "T"),
        ("T or A B C;\nC lambda=0,5;", "3:10", "a number"),
        ("T or A B C;\nC lambda=1 dorm=2;", "3:17", "between 0 and 1"),
        ("T or A B C;\nC lambda=1 repair=2;", "3:12", "repair is not read"),
        ("T or A B C;\nC lambda=1 repl=2;", "3:17", "repl"),
        ("T or A B C;\nC lamda=1;", "3:3", "no key"),
        ("T or A B C;\nC lambda=1 prob=0.5;", "3:1", "more than one"),
        ("T or A B;\nI 2insp2 A;", "3:3", "an inspection module"),
        ("T or A B;\nR ru A;", "3:3", "a repair module"),
        ("T or A G;\nG or B;\nD fdep A G;", "4:10", "only components"),
        ("T or A B;\nD pdep A B;", "3:3", "needs its probability"),
        ("T seq A B;", "1:10", "cannot be the top"),
        ("T or A B;\nT and A B;", "3:1", "defined twice"),
        ("T or A B C;\nC lambda=1 cov=0.9;", "3:16", "cov has no effect"),
        ("T csp A B;", "3:13", "dorm=1, which counts"),
    ] {
        let found = findings(statements);
        assert!(
            matches!(&found[..], [only] if only.starts_with(start) && only.contains(words)),
            "{statements}: {found:?}"
        );
    }
}

#[test]
fn what_is_written_is_read_back_as_the_same_text() {
    let first = super::write(load_text(EVERY_WORD).baseline()).unwrap().text;
    let sorted = |text: &str| {
        let mut lines: Vec<String> = text.lines().map(String::from).collect();
        lines.sort();
        lines
    };
    for word in ["2of3", "por<", "wsp", "pdep=0.3", "seq", "mutex", "phases=2", "prob=0.1", "dorm=0.5", "scale=900"] {
        assert!(first.contains(word), "no {word} in {first}");
    }
    let through_yaml = yaml::write(&load_text(&first)).unwrap().text;
    assert_eq!(sorted(&super::write(load_text(&through_yaml).baseline()).unwrap().text), sorted(&first));
}

#[test]
fn a_mutated_tree_is_refused_at_a_place_in_it_or_can_be_written_and_read_back() {
    const PIECES: &[&str] = &[
        ";", "=", "\"", "“", "//", "/*", "*/", "\n", "é", "\0", "0", "-1", "1e308", "1e-320", "toplevel", "hsp", "9of9",
    ];
    let (mut rng, mut loaded_count) = (Pcg64::seed_from_u64(4), 0);
    let rounds = std::env::var("CUTSET_MUTATIONS").map_or(3000, |rounds| rounds.parse().unwrap());
    let words: Vec<&str> = EVERY_WORD.split_inclusive([' ', '=', ';', '\n']).collect();
    for _ in 0..rounds {
        let mut pieces: Vec<String> = words.iter().map(|word| word.to_string()).collect();
        for _ in 0..rng.random_range(1..4) {
            let (at, other) = (rng.random_range(0..pieces.len()), words.choose(&mut rng).unwrap());
            let ending = pieces[at].pop().map(String::from).unwrap_or_default();
            pieces[at] = match rng.random_range(0..6) {
                0 => String::new(),
                1 => format!("{}{ending}", PIECES.choose(&mut rng).unwrap()),
                2 => format!("{}{}{ending}", pieces[at], PIECES.choose(&mut rng).unwrap()),
                _ => format!("{}{ending}", other.trim_end_matches([' ', '=', ';', '\n'])),
            };
        }
        let text = pieces.concat();
        let loaded = load_with(&text, &Settings::default());
        for span in loaded.diagnostics.iter().map(|found| found.span.unwrap_or_else(|| panic!("{found:?} in\n{text}")))
        {
            assert!(text.get(span.start as usize..span.end as usize).is_some(), "{span:?} in\n{text}");
        }
        let Some(designs) = loaded.designs else {
            assert!(!loaded.diagnostics.is_empty(), "{text}");
            continue;
        };
        loaded_count += 1;
        let galileo = super::write(designs.baseline());
        let has_no_data = galileo.as_ref().is_err_and(|error| error.message.contains("no failure data"));
        let written = [yaml::write(&designs)].into_iter().chain((!has_no_data).then_some(galileo));
        for written in written.map(|it| it.unwrap_or_else(|error| panic!("{error:?} in\n{text}")).text) {
            let again = load_with(&written, &Settings::default());
            assert!(again.designs.is_some(), "{:?} in\n{written}\nfrom\n{text}", again.diagnostics);
        }
        assert!(dot::write(designs.baseline()).text.ends_with("}\n"));
    }
    assert!(loaded_count > rounds / 50, "the mutations are too coarse to reach the checker");
}
