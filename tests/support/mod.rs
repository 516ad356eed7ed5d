//! Runs the real binary.

// Each suite uses a part of this.
#![allow(dead_code)]

use assert_cmd::Command;
use serde_json::Value;

pub fn cutset(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cutset"));
    command.args(arguments).env("LC_ALL", "C.UTF-8").env("TERM", "xterm");
    command
}

/// The JSON report for some arguments of `analyze`, with `input` on standard input.
pub fn report(arguments: &[&str], input: &str) -> Value {
    let run = cutset(&["analyze", "--format", "json"]).args(arguments).write_stdin(input).assert().success();
    serde_json::from_slice(&run.get_output().stdout).unwrap()
}

/// Checks the number at a path such as `tops/top/availability`, to a relative error.
#[track_caller]
pub fn expect(report: &Value, path: &str, want: f64, tolerance: f64) {
    let got = report.pointer(&format!("/{path}")).and_then(Value::as_f64);
    assert!(got.is_some_and(|got| (got - want).abs() <= tolerance * want.abs()), "{path} is {got:?}, not {want}");
}

/// What a run prints as errors and warnings, given that it ends with this status.
#[track_caller]
pub fn messages(arguments: &[&str], input: &str, status: i32) -> String {
    let run = cutset(arguments).write_stdin(input).assert().code(status);
    String::from_utf8_lossy(&run.get_output().stderr).into()
}

/// What a sound run prints.
#[track_caller]
pub fn printed(arguments: &[&str], input: &str) -> String {
    String::from_utf8_lossy(&cutset(arguments).write_stdin(input).assert().success().get_output().stdout).into()
}

#[track_caller]
pub fn holds(text: &str, words: &[&str]) {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    words.iter().for_each(|word| assert!(text.contains(word), "no {word:?} in {text}"));
}

/// Checks that a model is refused with these words.
#[track_caller]
pub fn refuses(model: &str, words: &[&str]) {
    holds(&messages(&["check", "-"], model, 1), words);
}
