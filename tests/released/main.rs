//! What users of release 1 stored must still open, and give the same figures.
//!
//! `examples/` holds that release's bundled models, each with the JSON report that it printed. `workbench/` holds a
//! config, a theme and a recovery file, which `tests/terminal/released.rs` opens. None of these files is ever updated.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use serde_json::{Value, json};

/// A field whose released value was wrong.
struct Correction {
    example: &'static str,
    /// A JSON pointer, such as `/tops/top/unavailability`.
    field: &'static str,
    /// The right value, as JSON.
    value: &'static str,
}

/// Each entry needs a comment that says what was wrong, and where the right value comes from.
const CORRECTIONS: &[Correction] = &[];

const RELATIVE_TOLERANCE: f64 = 1e-9;
/// What rounding may leave in place of a recorded zero. A small recorded figure is real, and may not become zero.
const NOISE: f64 = 1e-15;

#[test]
fn the_examples_give_every_recorded_field() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/examples");
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let models: Vec<_> = paths.filter(|path| path.extension().is_some_and(|ending| ending == "yaml")).collect();
    assert_eq!(models.len(), 35);

    let (mut changes, mut corrected) = (Vec::new(), 0);
    for model in models {
        let example = model.file_stem().unwrap().to_str().unwrap();
        let mut recorded: Value = serde_json::from_slice(&fs::read(model.with_extension("json")).unwrap()).unwrap();
        for correction in CORRECTIONS.iter().filter(|correction| correction.example == example) {
            *recorded.pointer_mut(correction.field).unwrap() = serde_json::from_str(correction.value).unwrap();
            corrected += 1;
        }
        changes.extend(differences("", &recorded, &report(&model)).iter().map(|change| format!("{example}: {change}")));
    }
    assert!(changes.is_empty(), "{}", changes.join("\n"));
    assert_eq!(corrected, CORRECTIONS.len(), "a correction names no example");
}

/// The time limit is ample, so that a slow machine leaves nothing out.
fn report(model: &Path) -> Value {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cutset"));
    command.args(["analyze", "--format", "json", "--time-limit", "3600"]).arg(model);
    serde_json::from_slice(&command.assert().success().get_output().stdout).unwrap()
}

/// A line for each recorded field that is now missing or has another value. New fields are no difference.
fn differences(field: &str, recorded: &Value, now: &Value) -> Vec<String> {
    let same = match (recorded, now) {
        (Value::String(_), Value::String(_)) if field == "/program" => true,
        (Value::Array(recorded), Value::Array(now)) if field == "/left_out" => {
            recorded.iter().all(|line| now.contains(line))
        }
        (Value::Object(recorded), Value::Object(now)) => {
            let each = recorded.iter().flat_map(|(key, recorded)| match now.get(key) {
                Some(now) => differences(&format!("{field}/{key}"), recorded, now),
                None => vec![format!("{field}/{key} is missing")],
            });
            return each.collect();
        }
        (Value::Array(recorded), Value::Array(now)) if recorded.len() == now.len() => {
            let each = (0..now.len()).flat_map(|at| differences(&format!("{field}/{at}"), &recorded[at], &now[at]));
            return each.collect();
        }
        // Counts are exact.
        (Value::Number(count), Value::Number(_)) if !count.is_f64() => recorded == now,
        (Value::Number(recorded), Value::Number(now)) => {
            let (recorded, now) = (recorded.as_f64().unwrap(), now.as_f64().unwrap());
            (now - recorded).abs() <= if recorded == 0.0 { NOISE } else { RELATIVE_TOLERANCE * recorded.abs() }
        }
        _ => recorded == now,
    };
    if same { Vec::new() } else { vec![format!("{field} was {recorded}, and is {now}")] }
}

#[test]
fn the_comparison_finds_a_changed_field_and_passes_a_new_one() {
    let recorded = json!({"program": "1", "left_out": [], "q": [0.5, 0.0, 1e-20], "count": 3, "mttf": null});
    let allowed =
        json!({"program": "2", "left_out": [1], "q": [0.5 + 1e-12, 1e-17, 1e-20], "count": 3, "mttf": null, "new": 1});
    assert_eq!(differences("", &recorded, &allowed), [""; 0]);
    let changed = json!({"program": "1", "left_out": [], "q": [0.500_000_01, 1e-12, 0.0], "count": 4});
    assert_eq!(differences("", &recorded, &changed).len(), 5);
    assert_eq!(differences("", &json!([1, 2]), &json!([1, 2, 3])).len(), 1);
}
