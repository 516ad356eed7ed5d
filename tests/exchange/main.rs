//! Open-PSA and DOT through the real binary.

mod constructs;
mod doubts;
mod groups;
mod parts;
mod reading;
#[path = "../support/mod.rs"]
mod support;
mod writing;

use std::path::Path;

use serde_json::Value;

struct Run {
    status: Option<i32>,
    output: String,
    messages: String,
}

/// Runs `cutset ARGUMENTS... FILES...` in a folder that holds the files.
fn run(arguments: &[&str], files: &[(&str, &[u8])]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_cutset"));
    let done = command.current_dir(&folder).args(arguments).args(files.iter().map(|file| file.0)).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: done.status.code(), output: text(done.stdout), messages: text(done.stderr) }
}

fn succeed(arguments: &[&str], files: &[(&str, &[u8])]) -> Run {
    let run = run(arguments, files);
    assert_eq!(run.status, Some(0), "{}", run.messages);
    run
}

fn analyze(files: &[(&str, &[u8])]) -> Value {
    serde_json::from_str(&succeed(&["analyze", "--format", "json", "--only", "probability,studies"], files).output)
        .unwrap()
}

/// To the six digits that SCRAM prints.
fn assert_figure(report: &Value, pointer: &str, expected: f64) {
    let found = report.pointer(pointer).and_then(Value::as_f64);
    assert!(
        found.is_some_and(|found| (found - expected).abs() <= expected * 1e-5),
        "{pointer} is {found:?}, not {expected}"
    );
}

/// Each opens with a comment that lists places in the JSON report with their right values.
fn models() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/exchange/models");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

fn assert_listed_figures(report: &Value, model: &str, rename: impl Fn(&str) -> String) {
    let listed = model.lines().filter(|line| line.starts_with('/')).filter_map(|line| line.split_once(' '));
    let listed: Vec<_> = listed.collect();
    assert!(!listed.is_empty());
    for (pointer, expected) in listed {
        assert_figure(report, &rename(pointer), expected.parse().unwrap());
    }
}
