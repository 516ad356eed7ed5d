//! Good and bad model files, through the real binary.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

const MODEL: &str = "title: Kühlung\ncomponents:\n  Kühler: 1e-1\n  no: {failure_rate: 1e-2/h, mttr: 25 h}\ngates:\n  top: Kühler or no\n";
/// 1 − 0.9 · 0.8, since λ/(λ + μ) is 0.2.
const UNAVAILABILITY: f64 = 0.28;

fn cutset(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_cutset"))
        .current_dir(folder)
        .args(arguments)
        .env("NO_COLOR", "1")
        .output()
        .unwrap()
}

fn folder_with(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

fn report(folder: &Path, model: &str) -> Value {
    let output = cutset(folder, &["analyze", model, "--format", "json"]);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn refusal(folder: &Path, model: &str) -> String {
    let output = cutset(folder, &["check", model]);
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_model_gives_one_result_however_it_was_saved() {
    let utf16 = |order: fn(u16) -> [u8; 2]| format!("\u{FEFF}{MODEL}").encode_utf16().flat_map(order).collect();
    let variants: [Vec<u8>; 7] = [
        MODEL.into(),
        format!("\u{FEFF}{MODEL}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        MODEL.chars().map(|character| character as u8).collect(),
        MODEL.replace('\n', "\r\n").into(),
        MODEL.replace(' ', "\u{A0}").replace('-', "\u{2212}").into(),
    ];
    for bytes in variants {
        let report = report(folder_with(&[("model.yaml", &bytes)]).path(), "model.yaml");
        assert_eq!(report["title"], "Kühlung");
        assert!((report["tops"]["top"]["unavailability"].as_f64().unwrap() - UNAVAILABILITY).abs() < 1e-12);
    }
}

#[test]
fn what_is_no_model_is_named_for_what_it_is() {
    let tabs = MODEL.replace("  ", "\t");
    let folder =
        folder_with(&[("a", b""), ("b", b"\x7FELF\x02\x01\x01\0\0\0\0\0"), ("c", tabs.as_bytes()), ("d/e", b"")]);
    for (model, cause) in [("a", "empty"), ("b", "binary"), ("c", "tab"), ("d", "folder")] {
        let message = refusal(folder.path(), model);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn every_error_comes_with_its_place_its_line_and_a_hint() {
    let text = MODEL.replace("mttr", "mtrr").replace("or no", "or Kuehler").replace("1e-1", "0,1");
    let message = refusal(folder_with(&[("model.yaml", text.as_bytes())]).path(), "model.yaml");
    let places = ["model.yaml:3:12", "model.yaml:4:30", "model.yaml:6:18"];
    for part in places.into_iter().chain(["top: Kühler or Kuehler", "decimal comma", "\"mttr\"?", "\"Kühler\"?"]) {
        assert!(message.contains(part), "{part} is not in\n{message}");
    }
}

#[test]
fn a_parts_list_is_read_from_beside_its_model() {
    let model = b"parts_lists:\n  card: {unit: FIT, file: parts.csv}\n";
    let folder =
        folder_with(&[("plant/model.yaml", model), ("plant/parts.csv", b"name,quantity,failure rate\nR,3,2\nC,1,4\n")]);
    let rate = report(folder.path(), "plant/model.yaml")["parts_lists"]["card"]["failure_rate"].as_f64().unwrap();
    assert!((rate - 1e-8).abs() < 1e-20);

    std::fs::write(folder.path().join("plant/parts.csv"), "name,failure rate\nR,2\nC,-4\n").unwrap();
    assert!(refusal(folder.path(), "plant/model.yaml").contains("parts.csv:3:3"));
    std::fs::remove_file(folder.path().join("plant/parts.csv")).unwrap();
    assert!(refusal(folder.path(), "plant/model.yaml").contains("model.yaml:2:27"));
}

#[test]
fn a_converted_model_gives_the_same_report() {
    let folder = folder_with(&[]);
    let converted = cutset(folder.path(), &["convert", "pump-filter", "--to", "yaml"]);
    std::fs::write(folder.path().join("again.yaml"), converted.stdout).unwrap();
    let (before, after) = (report(folder.path(), "pump-filter"), report(folder.path(), "again.yaml"));
    assert!(before["cost"]["best"].is_string());
    assert_eq!((&before["tops"], &before["cost"]), (&after["tops"], &after["cost"]));
}
