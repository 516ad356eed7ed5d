//! Runs the real binary.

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
