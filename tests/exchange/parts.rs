//! Pieces of Open-PSA text, and ways to run them.

use serde_json::Value;

use crate::support;

pub fn float(value: f64) -> String {
    format!("<float value='{value}'/>")
}

pub fn events(list: &[(&str, f64)]) -> String {
    list.iter()
        .map(|(name, value)| format!("<define-basic-event name='{name}'>{}</define-basic-event>", float(*value)))
        .collect()
}

pub fn names(list: &str) -> String {
    list.split(' ').map(|name| format!("<event name='{name}'/>")).collect()
}

pub fn gate(name: &str, operator: &str, inputs: &str) -> String {
    format!("<define-gate name='{name}'><{operator}>{}</{operator}></define-gate>", names(inputs))
}

pub fn parameter(name: &str, value: &str) -> String {
    format!("<define-parameter name='{name}'>{value}</define-parameter>")
}

pub fn collect(name: &str) -> String {
    format!("<collect-formula>{}</collect-formula>", names(name))
}

pub fn factor(value: &str) -> String {
    format!("<collect-expression>{value}</collect-expression>")
}

/// A fork on `F`, whose paths go on as given.
pub fn fork(no: &str, yes: &str) -> String {
    format!("<fork functional-event='F'><path state='no'>{no}</path><path state='yes'>{yes}</path></fork>")
}

pub const OK: &str = "<sequence name='Ok'/>";
pub const BAD: &str = "<sequence name='Bad'/>";

/// It ends `Bad` if the event has happened, and else `Ok`.
pub fn asks(name: &str) -> String {
    fork(&format!("<collect-formula><not>{}</not></collect-formula>{OK}", names(name)), &(collect(name) + BAD))
}

pub fn tree(name: &str, paths: &str) -> String {
    format!(
        "<define-event-tree name='{name}'><define-functional-event name='F'/><define-sequence name='Ok'/>\
         <define-sequence name='Bad'/><initial-state>{paths}</initial-state></define-event-tree>"
    )
}

pub fn model(parts: &[&str]) -> String {
    format!("<opsa-mef>{}</opsa-mef>", parts.concat())
}

pub fn report(model: &str, options: &[&str]) -> Value {
    support::report(&[&["-"], options].concat(), model)
}

#[track_caller]
pub fn expect(report: &Value, path: &str, want: f64) {
    support::expect(report, path, want, 1e-10);
}

#[track_caller]
pub fn warns(model: &str, words: &[&str]) {
    support::holds(&support::messages(&["check", "-"], model, 0), words);
}

#[track_caller]
pub fn is_clean(model: &str, options: &[&str]) {
    assert_eq!(support::messages(&[&["check", "-"], options].concat(), model, 0), "");
}
