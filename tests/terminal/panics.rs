//! A fault in the program loses no text and never leaves the terminal raw. Only a debug build panics on request.

use crate::session::{Home, Session};
use crate::{MODEL, QUIT, SAVE};

/// A workbench with unsaved text, in which `place` panics from now on. The shell outlives it and shows its status.
fn about_to_panic_in(place: &str) -> (Home, Session) {
    let home = Home::with(&[("m.yaml", MODEL)]);
    let mut session = home.shell("CUTSET_TEST_PANIC=place cutset m.yaml; echo status $?; read line");
    session.sees("0.28").send("# mine\r").sees("# mine");
    home.write("place", place);
    (home, session)
}

#[test]
fn a_panic_that_ends_the_workbench_restores_the_terminal_and_keeps_the_text() {
    for place in ["main", "keys", "signals"] {
        let (home, mut session) = about_to_panic_in(place);
        session.send("\x0c").resize(100, 30);
        // The report must come after the screen is given back, or it would not be there to read.
        session.sees("status 101").is_restored().sees(&format!("a test of {place}")).sees("your unsaved text");
        assert!(home.has_draft_with("# mine"), "{place}");
    }
}

#[test]
fn a_panic_in_a_worker_is_a_message_and_the_workbench_goes_on() {
    for (place, message) in [
        ("parser", "The parser stopped on a fault"),
        ("analysis", "The analysis stopped on a fault"),
        ("recovery", "the recovery file cannot be written"),
    ] {
        let (home, mut session) = about_to_panic_in(place);
        session.send("title: a\r").sees(message);
        assert!(session.screen().alternate_screen(), "{place}");

        home.write("place", "");
        session.send("top: pump\r").sees("pump  Q 0.1").send(SAVE).sees("Saved").send(QUIT);
        session.sees("status 0").is_restored();
        assert_eq!(home.read("m.yaml"), format!("# mine\ntitle: a\ntop: pump\n{MODEL}"));
    }
}
