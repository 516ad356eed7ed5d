use proptest::prelude::*;

use super::snippets::SNIPPETS;
use super::syntax::{Kind, Language, tokens};
use super::{Buffer, Position, wrap};
use crate::model::Severity;
use crate::workbench::store::Message;
use crate::workbench::ui::testing::Bench;

/// Opens the text with the cursor at its `|`.
fn at(text: &str) -> Bench {
    let mut bench = Bench::open(&text.replace('|', ""));
    let Position { line, column } = Position::default().after(text.split('|').next().unwrap());
    bench.press("ctrl+g").write(&format!("{}:{}\n", line + 1, column + 1));
    bench
}

fn marked(bench: &Bench) -> String {
    let buffer = &bench.state.editor().buffer;
    format!("{}|{}", buffer.slice(Position::default(), buffer.cursor()), buffer.slice(buffer.cursor(), buffer.end()))
}

#[test]
fn keys_edit_as_expected() {
    for (before, keys, after) in [
        ("gates:|", "enter a", "gates:\n  a|"),
        ("  a: 1|", "enter", "  a: 1\n  |"),
        ("  a: 1|", "enter enter", "  a: 1\n\n|"),
        ("  - when: a|", "enter", "  - when: a\n    |"),
        ("a: # note|", "enter", "a: # note\n  |"),
        ("    |a", "backspace", "  |a"),
        ("  ab|", "home", "  |ab"),
        ("|a\nb\nc", "shift+down shift+down tab", "  a\n  b|\nc"),
        ("  a|b", "shift+tab", "a|b"),
        ("|  a\n\n    b", "ctrl+a ctrl+/", "  # a\n\n  #   b|"),
        ("|  # a\n  #b", "ctrl+a ctrl+/", "  a\n  b|"),
        ("<a>|\n</a>", "ctrl+/", "<!-- <a> -->|\n</a>"),
        ("a|\nb\n", "ctrl+k down ctrl+v", "b\na\n|"),
        ("|one two", "ctrl+shift+right x", "x|two"),
        ("one two|", "ctrl+w", "one |"),
        ("abc|d\n\nabcd", "down down", "abcd\n\nabc|d"),
        ("泵泵|泵\nabcdef", "down", "泵泵泵\nabcd|ef"),
        ("|", "a b space c d ctrl+u", "ab |"),
        ("|", "a b space c d ctrl+u ctrl+u ctrl+y", "ab |"),
        ("|a A a", "ctrl+f a enter f3 x", "a x| a"),
        ("|a A a", "ctrl+f A enter x", "a x| a"),
        ("a |b a", "ctrl+f a esc", "a |b a"),
        ("|a a\na", "ctrl+r a enter a a enter n a", "a aa\naa|"),
        ("|a a\na", "ctrl+r a enter b enter a ctrl+u ctrl+home", "|a a\na"),
        ("|a a", "ctrl+r a enter a a enter y y", "aa aa|"),
    ] {
        assert_eq!(marked(at(before).press(keys)), after, "{keys} in {before:?}");
    }
}

#[test]
fn completion_fits_the_place() {
    let model = "parameters:\n  lambda_p: 1e-4/h\ncomponents:\n  pump_a: 0.1\n  'main valve': 0.2\n";
    for (line, completed) in [
        ("mis|", "mission_time: |"),
        ("  x: {fai|", "  x: {failure_rate: |"),
        ("  x:\n    mttf: 1 year\n    mttr: 5 we|", "  x:\n    mttf: 1 year\n    mttr: 5 week|"),
        ("  x: {mttr: 5 h, failure_rate: 2/ye|}", "  x: {mttr: 5 h, failure_rate: 2/year|}"),
        ("  x: {failure_rate: 2*lam|}", "  x: {failure_rate: 2*lambda_p|}"),
        ("  x: {like: pu|}", "  x: {like: pump_a|}"),
        ("blocks:\n  b: series(pump_a, ma|", "blocks:\n  b: series(pump_a, \"main valve\"|"),
        ("cost:\n  losses:\n    - {wh|", "cost:\n  losses:\n    - {when: |"),
        ("cost:\n  losses:\n  - when: pump_a\n    los|", "cost:\n  losses:\n  - when: pump_a\n    loss: |"),
        ("safety_functions:\n  f:\n    mode: hi|", "safety_functions:\n  f:\n    mode: high_demand|"),
        ("title: pu|", "title: pu|"),
        ("top: x # pu|", "top: x # pu|"),
    ] {
        assert_eq!(marked(at(&format!("{model}{line}")).press("tab")), format!("{model}{completed}"));
    }
}

#[test]
fn a_long_line_folds_and_is_moved_through_by_rows() {
    let mut bench = at(&format!("|# {}\nend", "word ".repeat(12).trim()));
    assert!(bench.screen().contains("│      word word word word "), "{}", bench.screen());
    assert_eq!(bench.press("down").state.cursor().position, Position::new(0, 42));
    assert_eq!(bench.press("down").state.cursor().position, Position::new(1, 0));
}

#[test]
fn a_definition_is_gone_to_and_come_back_from() {
    let mut bench = at("gates:\n  g: not pu|mp\ncomponents:\n  pump: 0.1\n");
    assert!(marked(bench.press("ctrl+d")).ends_with("  |pump: 0.1\n"));
    assert!(marked(bench.press("ctrl+t")).contains("pu|mp"));
}

#[test]
fn a_paste_is_kept_as_it_is_and_undone_at_once() {
    let mut bench = at("|");
    assert_eq!(bench.send(Message::Paste("a:\r\n  b: 1\r  c: 2".into())).text(), "a:\n  b: 1\n  c: 2");
    assert_eq!(bench.press("ctrl+u").text(), "");
}

#[test]
fn the_snippets_together_are_a_valid_model() {
    let text: String = SNIPPETS.iter().map(|(_, text)| *text).collect();
    let bench = Bench::open(&text.replacen(
        "components:\n",
        "components:\n  spare_pump: {like: pump}\n  supply: 0.1\n  fan: 0.1\n",
        1,
    ));
    assert_eq!(bench.state.checked.count(Severity::Error), 0, "{:?}", bench.state.checked.problems);
}

#[test]
fn a_snippet_joins_the_section_that_is_there() {
    let mut bench = Bench::open("gates:\n    g: a\n\n# parts\ncomponents:\n    a: 0.1\n");
    bench.press("ctrl+n").write("gates\n");
    assert_eq!(bench.text(), "gates:\n    g: a\n    no_flow: pump or valve\n\n# parts\ncomponents:\n    a: 0.1\n");
}

#[test]
fn tokens_tell_keys_amounts_and_comments() {
    let line = "  TT-101a: {rate: 1e-3/h, label: 2 and a#b, logic: 2oo3(h)} # c";
    let of = |kind| {
        let tokens = tokens(line, Language::Yaml).into_iter().filter(|token| token.kind == kind);
        tokens.map(|token| &line[token.bytes]).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(of(Kind::Key), "TT-101a rate label logic");
    assert_eq!(of(Kind::Number), "1e-3 / h");
    assert_eq!(of(Kind::Keyword), "2oo3");
    assert_eq!(of(Kind::Comment), "# c");
}

#[test]
fn places_beyond_the_widgets_reach_are_edited() {
    let mut buffer = Buffer::new(&format!("{}{}", "\n".repeat(70_000), "a".repeat(70_000)));
    buffer.replace(Position::new(70_000, 69_998), Position::new(70_000, 69_999), "b");
    assert!(buffer.text().ends_with("aaba"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn folded_rows_hold_the_whole_line_and_fit(line in "[a 泵\t]{0,120}", width in 20..60usize) {
        let rows = wrap::rows(&line, width);
        prop_assert_eq!(rows.iter().map(|row| &line[row.bytes.clone()]).collect::<String>(), &*line);
        prop_assert!(rows.iter().all(|row| row.cell_of(&line, row.columns.end) <= width));
    }

    #[test]
    fn undo_and_redo_retrace_every_change(changes in prop::collection::vec((0..6usize, 0..6usize, "[aé\n]{0,4}"), 1..20)) {
        let mut buffer = Buffer::new("one\ntwo");
        for (line, column, text) in changes {
            buffer.place(Position::new(line, column), text.len() % 2 == 0);
            text.chars().for_each(|character| buffer.type_character(character));
        }
        let last = buffer.text();
        while buffer.undo() {}
        prop_assert_eq!(buffer.text(), "one\ntwo");
        while buffer.redo() {}
        prop_assert_eq!(buffer.text(), last);
    }
}
