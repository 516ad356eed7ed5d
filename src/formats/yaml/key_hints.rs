//! What to write in place of a key that we do not know, or of a value in the wrong form.

use super::tree::{Node, Scalar};
use super::write::name_in_logic;
use crate::formats::vocabulary::{MODEL, Record};
use crate::model::draft::GateKind;
use crate::model::expression::DECIMAL_COMMA;
use crate::model::{in_yaml, nearest};

/// What other tools and textbooks call our keys. The first whose key the mapping may have is offered.
const SYNONYMS: &[(&[&str], &str)] = &[
    (&["mtbf", "mean_time_to_failure", "mean_life"], "mttf"),
    (&["lambda", "λ", "rate", "fail_rate", "hazard_rate"], "failure_rate"),
    (&["mu", "μ", "µ"], "repair_rate"),
    (&["repair_time", "repair", "mdt", "mrt", "mean_time_to_repair"], "mttr"),
    (&["mttr"], "repair_time"),
    (&["p", "q", "prob", "failure_probability", "pfd_avg", "pfdavg"], "probability"),
    (&["unavailability", "unreliability", "undependability"], "probability"),
    (&["success_probability"], "reliability"),
    (&["insecurity"], "spurious"),
    (&["proof_test_interval", "proof_test", "ti", "t1", "tau"], "test_interval"),
    (&["events", "basic_events"], "components"),
    (&["fault_tree", "fault_trees", "fta", "tree"], "gates"),
    (&["rbd", "rbds", "block_diagram"], "blocks"),
    (&["tops", "top_event", "top_events", "top_gate"], "top"),
    (&["name"], "title"),
    (&["name", "description"], "label"),
    (&["qty"], "quantity"),
    (&["beta"], "shape"),
    (&["eta"], "scale"),
    (&["sil"], "target_sil"),
    (&["beta_u", "beta_du"], "beta"),
    (&["beta_dd"], "beta_d"),
    (&["dc", "coverage"], "detected"),
    (&["vote", "architecture"], "voting"),
];

/// Keys that give one minus one of ours.
const COMPLEMENTS: &[(&[&str], &str)] = &[(&["unreliability"], "reliability"), (&["undetected"], "detected")];

/// Keys that give one over one of ours.
const RECIPROCALS: &[(&[&str], &str)] =
    &[(&["mttf", "mtbf"], "failure_rate"), (&["repair_rate", "mu"], "mttr"), (&["repair_rate", "mu"], "repair_time")];

pub struct Advice {
    pub hint: String,
    /// The key that was likely meant, if the value would stay as it is.
    pub meant: Option<&'static str>,
}

pub fn unknown_key(key: &Scalar, value: &Node, record: &Record, plain: &str) -> Advice {
    let only = |hint: &str| Advice { hint: hint.into(), meant: None };
    if !key.has_colon(plain) {
        return only(match &key.text {
            text if text.contains(':') => "put a space after the colon",
            text if text.starts_with(|c: char| c.is_ascii_digit()) => DECIMAL_COMMA,
            _ => "inside braces a comma ends a value; put text that holds one in quotes",
        });
    }
    let names = || record.all_keys().map(|known| known.name);
    let written = key.text.to_lowercase().replace([' ', '-'], "_");
    let find = |table: &[(&[&str], &'static str)], word: &str| {
        let fits = |(theirs, ours): &&(&[&str], &str)| theirs.contains(&word) && names().any(|name| name == *ours);
        table.iter().find(fits).map(|(_, ours)| *ours)
    };
    let text = short_text(value);
    let synonym = find(SYNONYMS, &written);
    if let Some(section @ ("gates" | "blocks")) = synonym {
        return only(&match text {
            Some(logic) => format!("write {section}: {{top: {}}}", in_yaml(logic)),
            None => {
                let example = if section == "gates" { "a or b" } else { "'series(a, b)'" };
                format!(
                    "components, {section} and top each stand at the top level, as in {section}: {{top: {example}}}"
                )
            }
        });
    }
    if synonym.is_none() {
        let amount = text.map_or("x".into(), |text| {
            if text.contains(['+', '/', '*', ' ']) { format!("({text})") } else { text.into() }
        });
        if let Some(ours) = find(COMPLEMENTS, &written) {
            return only(&format!("give the rest, as in {ours}: 1 - {amount}"));
        } else if let Some(ours) = find(RECIPROCALS, &written) {
            return only(&format!("give its reciprocal, as in {ours}: 1/{amount}"));
        } else if written == "up" && names().any(|name| name == "down") {
            return only("write down: false for a state that is up, and down: true for one that is not");
        }
    }
    let misspelt_synonym = || {
        let long = SYNONYMS.iter().flat_map(|(theirs, _)| *theirs).copied().filter(|theirs| theirs.len() > 8);
        find(SYNONYMS, nearest(&written, long)?)
    };
    match synonym.or_else(|| nearest(&key.text, names())).or_else(misspelt_synonym) {
        Some(ours) => {
            let line = text.map_or(String::new(), |text| format!(" Write {ours}: {text}"));
            Advice { hint: format!("did you mean \"{ours}\"?{line}"), meant: Some(ours) }
        }
        None if MODEL.keys.iter().any(|section| section.name == key.text) => {
            only("it belongs at the top level, not indented")
        }
        None if ["type", "inputs"].contains(&&*written) && record.keys[0].name == "logic" => only(
            "write the logic on one line, as in a or b, atleast(2, a, b, c) for a gate, or series(a, b) for a block",
        ),
        None => only(&format!("the keys are {}", names().collect::<Vec<_>>().join(", "))),
    }
}

/// The value, if it fits in a hint.
fn short_text<'n>(value: &'n Node) -> Option<&'n str> {
    let Node::Scalar(scalar) = value else { return None };
    Some(scalar.text.trim()).filter(|text| (1..=60).contains(&text.len()) && !text.contains('\n'))
}

/// For a section that is written as a list.
pub fn wrong_form(key: &str, value: &Node) -> Option<String> {
    let Node::List(items, _) = value else { return None };
    let first = items.first()?;
    let under = |key| first.get(key).and_then(short_text);
    if let (Some(from), Some(to), Some(rate)) = (under("from"), under("to"), under("rate")) {
        return Some(format!("in a chain write each as {from} -> {to}: {rate}; in a net give each a name"));
    }
    let example = match key {
        "components" => "0.01",
        "states" => return Some("say of each whether it is up, as in states: {working: up, failed: down}".into()),
        "places" => "1",
        _ => return matches!(first, Node::Map(..)).then(|| "give each entry of the list a name: key".into()),
    };
    Some(format!("write {key}: {{{}: {example}, ...}}", in_yaml(short_text(first).unwrap_or("name"))))
}

/// For a list of names that does not say how they combine.
pub fn list_for_logic(items: &[Node], kind: GateKind) -> Option<Vec<String>> {
    let names: Vec<String> = items.iter().map(|item| short_text(item).map(name_in_logic)).collect::<Option<_>>()?;
    let (any, all) = match kind {
        _ if !(2..=20).contains(&names.len()) => return None,
        GateKind::Block => (format!("series({})", names.join(", ")), format!("parallel({})", names.join(", "))),
        GateKind::Gate | GateKind::HouseEvent | GateKind::Derived => {
            (in_yaml(&names.join(" or ")), in_yaml(&names.join(" and ")))
        }
    };
    Some(vec![format!("if one failure is enough, write {any}"), format!("if all must fail, write {all}")])
}
