//! The layouts of other tools that have only one meaning, put into ours before the model is read.

use std::borrow::Cow;

use super::logic::KEYWORDS;
use super::text::Text;
use super::tree::{Node, Scalar};
use super::votes::Vote;
use super::write::name_in_logic;
use crate::formats::vocabulary::{MODEL, Record, ValueKind};
use crate::model::Findings;

const SECTIONS: [(&[&str], &str); 4] = [
    (&["top_event", "top_events", "top_gate"], "top"),
    (&["basic_events"], "components"),
    (&["fault_tree", "fault_trees"], "gates"),
    (&["rbd", "rbds", "block_diagram"], "blocks"),
];

const TYPE_KEYS: [&str; 3] = ["type", "gate", "kind"];
const INPUT_KEYS: [&str; 5] = ["inputs", "children", "members", "components", "events"];
const COUNT_KEYS: [&str; 2] = ["k", "min"];
const CONNECTIVES: [&str; 6] = ["and", "or", "xor", "not", "series", "parallel"];
const VOTES: [&str; 7] = ["atleast", "at_least", "vote", "voting", "kofn", "koon", "k_of_n"];

type Entries<'a> = Vec<(Scalar<'a>, Node<'a>)>;

pub fn rewrite<'a>(root: &mut Node<'a>, text: &'a Text, findings: &mut Findings) {
    record(root, &MODEL);
    // A list that has become a mapping may have a name twice.
    root.refuse_repeated_keys(text, findings);
}

fn value(node: &mut Node, kind: &ValueKind) {
    match kind {
        ValueKind::Named(entry) => {
            name_entries(node);
            let Node::Map(entries, _) = node else { return };
            entries.iter_mut().for_each(|(_, node)| value(node, entry));
        }
        ValueKind::Record(keys) => record(node, keys),
        ValueKind::List(item) => {
            let Node::List(items, _) = node else { return };
            items.iter_mut().for_each(|node| value(node, item));
        }
        // The second is the long form, and only a list or a mapping has anything to rewrite.
        ValueKind::Either(_, long) => value(node, long),
        ValueKind::Text
        | ValueKind::Quantity
        | ValueKind::Logic
        | ValueKind::Name
        | ValueKind::TimeUnit
        | ValueKind::Word(_) => {}
    }
}

fn record(node: &mut Node, record: &Record) {
    let Node::Map(entries, _) = node else { return };
    let has_key = |name: &str| record.keys.iter().any(|key| key.name == name);
    for (theirs, ours) in SECTIONS.into_iter().filter(|(_, ours)| has_key(ours)) {
        let is_free = entries.iter().all(|(key, _)| key.text != ours);
        let section = entries.iter_mut().find(|(key, _)| is_free && theirs.contains(&&*key.text));
        if let Some((key, _)) = section.filter(|(_, section)| ours == "top" || holds_only_entries(section)) {
            key.text = Cow::Borrowed(ours);
        }
    }
    if has_key("logic") {
        join_logic(entries, has_key("network"));
    }
    for (key, node) in entries {
        if let Some(known) = record.keys.iter().find(|known| known.name == key.text) {
            value(node, &known.value);
        }
    }
}

/// False for a `fault_tree` that is one gate, or that has sections or a name of its own.
fn holds_only_entries(section: &Node) -> bool {
    let others = ["name", "title", "description", "label", "gates", "blocks", "top_event", "basic_events"];
    let is_other =
        |key: &str| [&others[..], &TYPE_KEYS, &INPUT_KEYS, &CONNECTIVES].iter().any(|keys| keys.contains(&key));
    !matches!(section, Node::Scalar(_)) && !section.entries().iter().any(|(key, _)| is_other(&key.text))
}

/// Turns `[{name: a, ...}, {name: b, ...}]` or `[{a: ...}, {b: ...}]` into `{a: ..., b: ...}`.
fn name_entries(node: &mut Node) {
    let Node::List(items, at) = node else { return };
    let is_named = |item: &Node, key| matches!(item.get(key), Some(name @ Node::Scalar(_)) if !name.is_blank());
    let name_key = ["id", "name"].into_iter().find(|key| items.iter().all(|item| is_named(item, key)));
    let is_single = |item: &Node| matches!(item.entries(), [(key, _)] if key.text != "name");
    if items.is_empty() || (name_key.is_none() && !items.iter().all(is_single)) {
        return;
    }
    let entries = std::mem::take(items).into_iter().filter_map(|item| {
        let Node::Map(mut entries, at) = item else { return None };
        let Some(name_key) = name_key else { return entries.pop() };
        let (_, Node::Scalar(name)) = entries.remove(entries.iter().position(|(key, _)| key.text == name_key)?) else {
            return None;
        };
        Some((name, Node::Map(entries, at)))
    });
    *node = Node::Map(entries.collect(), *at);
}

/// Replaces the keys of `{type: or, inputs: [a, b]}` or `{or: [a, b]}` by `logic: or(a, b)`.
fn join_logic(entries: &mut Entries, in_block: bool) {
    let mut line = Line { text: String::new(), offsets: Vec::new(), in_block };
    let is_note = |key: &Scalar| matches!(&*key.text, "label" | "source");
    if line.add_call(&entries.iter().filter(|(key, _)| !is_note(key)).collect::<Vec<_>>()).is_none() {
        return;
    }
    let place = line.offsets[0] as usize..line.offsets.iter().copied().max().unwrap_or(0) as usize;
    line.offsets.push(place.end as u32);
    let key = Scalar { text: Cow::Borrowed("logic"), place: place.clone(), offsets: Box::default() };
    entries.retain(|(key, _)| is_note(key));
    entries.push((key, Node::Scalar(Scalar { text: line.text.into(), place, offsets: line.offsets.into() })));
}

/// Logic on one line, with the place in the file of each byte.
struct Line {
    text: String,
    offsets: Vec<u32>,
    in_block: bool,
}

impl Line {
    /// None unless these keys make one connective with its inputs, and no key is left over.
    fn add_call(&mut self, entries: &[&(Scalar, Node)]) -> Option<()> {
        let under = |keys: &[&str]| entries.iter().find(|(key, _)| keys.contains(&&*key.text)).map(|(_, node)| node);
        let (connective, inputs, count) = match (entries, under(&TYPE_KEYS), under(&COUNT_KEYS)) {
            ([(connective, inputs)], None, _) => (connective, inputs, None),
            ([_, _], Some(Node::Scalar(connective)), None) => (connective, under(&INPUT_KEYS)?, None),
            ([_, _, _], Some(Node::Scalar(connective)), Some(Node::Scalar(count))) => {
                (connective, under(&INPUT_KEYS)?, Some(count))
            }
            _ => return None,
        };
        let inputs = if let Node::List(inputs, _) = inputs { &inputs[..] } else { std::slice::from_ref(inputs) };
        let word = connective.text.trim().to_ascii_lowercase();
        let head = match count {
            None if CONNECTIVES.contains(&&*word) || Vote::read(&word).is_some() => format!("{word}("),
            // In a block, `atleast` is left for the parser to refuse, as it is on one line.
            Some(count) if VOTES[2..].contains(&&*word) && self.in_block => {
                format!("{}oo{}(", count.text, inputs.len())
            }
            Some(count) if VOTES.contains(&&*word) => format!("atleast({}, ", count.text),
            _ => return None,
        };
        self.add(&head, connective.place.start);
        for (position, input) in inputs.iter().enumerate() {
            match input {
                Node::Scalar(name) if is_logic(&name.text) => self.add_from(&name.text, name),
                Node::Scalar(name) if !input.is_blank() => self.add_from(&name_in_logic(&name.text), name),
                Node::Map(entries, _) => self.add_call(&entries.iter().collect::<Vec<_>>())?,
                Node::Scalar(_) | Node::List(..) => return None,
            }
            self.add(if position + 1 < inputs.len() { ", " } else { ")" }, input.place().end);
        }
        (!inputs.is_empty()).then_some(())
    }

    fn add(&mut self, text: &str, offset: usize) {
        self.text.push_str(text);
        self.offsets.resize(self.text.len(), offset as u32);
    }

    fn add_from(&mut self, text: &str, origin: &Scalar) {
        self.text.push_str(text);
        self.offsets.extend((0..text.len()).map(|at| (origin.place.start + at).min(origin.place.end) as u32));
    }
}

/// An input is a name, unless it holds brackets or the words of logic.
fn is_logic(input: &str) -> bool {
    input.contains('(') || input.split(' ').any(|word| KEYWORDS.contains(&&*word.to_ascii_lowercase()))
}
