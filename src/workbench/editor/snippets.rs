//! A pattern for each section of a model, and how such lines join the text.

use super::{Editor, Position, indentation};

/// Each is a line about the section and its text. Put together, they make a valid model.
pub const SNIPPETS: &[(&str, &str)] = &[
    (
        "parts that can fail, with their data",
        "components:\n  pump: {failure_rate: 1e-3/h, mttr: 8 h}\n  valve: {probability: 0.01}\n  overfill: {frequency: 0.1/year}\n",
    ),
    ("a fault tree: what fails", "gates:\n  no_flow: pump or valve\n"),
    ("a block diagram: what works", "blocks:\n  line: series(pump, valve)\n"),
    ("named quantities", "parameters:\n  lambda: 1e-4/h\n"),
    ("the time at which probabilities are taken", "mission_time: 1 year\n"),
    ("the gates or blocks to analyse", "top: line\n"),
    ("failures that strike several at once", "common_cause:\n  pumps: {members: [pump, spare_pump], beta: 5%}\n"),
    ("shared repair crews", "repair: {crews: 1, cost: 200/day}\n"),
    ("a failure that forces others", "dependencies:\n  blackout: {trigger: supply, fails: [fan]}\n"),
    ("failures that come in one order", "restrictions:\n  wear: {in_order: [fan, supply]}\n"),
    ("what downtime costs", "cost:\n  currency: $\n  losses:\n    - {when: line, loss: 1000/day}\n"),
    (
        "other designs to compare",
        "alternatives:\n  better valve:\n    components:\n      valve: {probability: 0.001, cost: 5/day}\n",
    ),
    (
        "a chain of states",
        "markov:\n  pair:\n    states: {both: up, one: up, none: down}\n    transitions:\n      both -> one: 2e-3/h\n      \
         one -> none: 1e-3/h\n      one -> both: 0.1/h\n      none -> one: 0.1/h\n",
    ),
    (
        "places, tokens and timed transitions",
        "petri_nets:\n  shop:\n    places: {running: 3, broken: 0}\n    transitions:\n      \
         fail: {from: [running], to: [broken], rate: running * 1e-3/h}\n      \
         mend: {from: [broken], to: [running], rate: 0.1/h}\n    down: broken >= 2\n",
    ),
    (
        "what follows an initiating event",
        "event_trees:\n  leak:\n    frequency: 2/year\n    tree: {if: valve, then: spill, else: contained}\n    \
         outcomes:\n      spill: {loss: 1e6}\n",
    ),
    (
        "an FMEDA or a parts count",
        "parts_lists:\n  board:\n    unit: FIT\n    parts:\n      \
         - {name: R1, failure_rate: 0.5, effect: safe, detected: 100%}\n      \
         - {name: U1, failure_rate: 20, effect: dangerous, detected: 90%}\n",
    ),
    (
        "a trip and its SIL",
        "safety_functions:\n  trip:\n    target_sil: 2\n    test_interval: 1 year\n    mttr: 8 h\n    subsystems:\n      \
         sensors: {voting: 2oo3, lambda_d: 2.5e-6/h, dc: 90%, beta: 10%, type: B}\n      \
         valves: {voting: 1oo2, lambda_d: 2e-6/h, dc: 60%, beta: 10%, type: A}\n",
    ),
    (
        "a hazard and the SIL that it calls for",
        "hazards:\n  spill:\n    when: overfill and pump\n    tolerable: 1e-4/year\n",
    ),
    (
        "how many to keep in stock",
        "spares:\n  seals: {failure_rate: 1e-5/h, units: 6, period: 5 years, confidence: 99%}\n",
    ),
    (
        "the best interval between inspections",
        "inspections:\n  alarm:\n    failure_rate: 1e-4/h\n    inspection_time: 1 h\n    repair_time: 8 h\n    \
         intervals: [96 h, 168 h]\n",
    ),
    ("design life and reliability over time", "lifetimes:\n  pump_life: {of: pump, reliability: 0.9, at: [1 week]}\n"),
    ("output against a demand", "production:\n  flow: {of: line, demand: 100, unit: t/h, loss: 10/day}\n"),
    (
        "the best design among some choices",
        "search:\n  choose: {lambda: [1e-4/h, 2e-4/h]}\n  minimise: cost\n  subject_to: [line <= 0.05]\n",
    ),
    (
        "failures and survivors, to fit a life to",
        "life_data:\n  bearings: {failed: [540 h, 1210 h, 1870 h], running: [2000 h, 2000 h]}\n",
    ),
    ("the best age for a renewal", "replacements:\n  pump_swap: {of: pump, planned_cost: 100, failure_cost: 900}\n"),
];

/// The top-level key that a line opens.
pub fn section_of(line: &str) -> Option<&str> {
    line.split_once(':').map(|(key, _)| key).filter(|key| key.starts_with(char::is_alphabetic))
}

impl Editor {
    /// Adds whole top-level sections as one step of the history. Entries of a section that is there go under it.
    pub fn insert_sections(&mut self, snippet: &str) {
        let mut lines = self.buffer.lines().to_vec();
        let new: Vec<&str> = snippet.lines().collect();
        let mut last_added = 0;
        for section in new.chunk_by(|_, next| section_of(next).is_none()) {
            let (at, added) = placed(&lines, section);
            last_added = (at + added.len()).saturating_sub(1);
            lines.splice(at..at, added);
        }
        if lines.last().is_some_and(|last| !last.is_empty()) {
            lines.push(String::new());
        }
        self.set_text(&lines.join("\n"));
        self.buffer.place(Position::new(last_added, usize::MAX), false);
    }
}

/// The index of the line at which a section goes, and its lines with the indentation that is in use there.
fn placed(lines: &[String], section: &[&str]) -> (usize, Vec<String>) {
    let is_code = |line: &&String| !line.trim().is_empty() && !line.starts_with('#');
    let key = section_of(section[0]);
    let Some(head) = lines.iter().position(|line| key.is_some() && section_of(line) == key) else {
        let end = lines.iter().rposition(|line| !line.trim().is_empty()).map_or(0, |last| last + 1);
        return (end, section.iter().map(|line| line.to_string()).collect());
    };
    let below = &lines[head + 1..];
    let body = &below[..below.iter().position(|line| section_of(line).is_some()).unwrap_or(below.len())];
    let end = head + 1 + body.iter().rposition(|line| is_code(&line)).map_or(0, |last| last + 1);
    let indent = body.iter().filter(is_code).map(|line| indentation(line)).min().unwrap_or(super::INDENT);
    let added = section[1..].iter().map(|line| format!("{indent}{}", line.strip_prefix(super::INDENT).unwrap_or(line)));
    (end, added.collect())
}
