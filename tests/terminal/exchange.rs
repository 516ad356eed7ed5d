//! Galileo and Open-PSA files in the workbench.

use crate::session::Home;
use crate::{DOWN, SAVE};

const END: &str = "\x1b[F";
const BACKSPACE: &str = "\x7f";

#[test]
fn a_galileo_file_is_edited_live_with_its_errors_in_place() {
    let home =
        Home::with(&[("m.dft", "// mission_time: 1 h\ntoplevel T;\nT wsp P S;\nP lambda=1;\nS lambda=1 dorm=0;\n")]);
    let mut session = home.start("m.dft");
    session.sees("0.2642").send(&DOWN.repeat(4)).send(END).send(&BACKSPACE.repeat(2)).send("2;");
    session.sees("5:17").sees("between 0 and 1").sees("OUTDATED");
    session.send(&BACKSPACE.repeat(2)).send("1;").sees("0.3996").send(SAVE).sees("Saved m.dft");
    assert!(home.read("m.dft").ends_with("S lambda=1 dorm=1;\n"));
}

#[test]
fn the_options_for_open_psa_reach_the_workbench() {
    let model = "<opsa-mef><define-gate name='top'><event name='C'/></define-gate><define-basic-event name='C'><histogram>\
                 <float value='0'/><bin><float value='1'/><float value='0.125'/></bin></histogram></define-basic-event></opsa-mef>";
    let home = Home::with(&[("m.xml", model)]);
    home.start("m.xml --histogram values").sees("Q 0.125");
}
