//! The workbench as a user meets it.

mod exchange;
mod no_work_lost;
#[cfg(debug_assertions)]
mod panics;
mod released;
mod screen;
mod session;
mod spreadsheets;

const MODEL: &str = "components:\n  pump: 0.1\n  valve: 0.2\ngates:\n  no_flow: pump or valve\n";

const SAVE: &str = "\x13";
const QUIT: &str = "\x11";
const OPEN: &str = "\x0f";
const FIND: &str = "\x06";
const UNDO: &str = "\x15";
const DOWN: &str = "\x1b[B";
