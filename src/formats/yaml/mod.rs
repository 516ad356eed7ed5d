//! The YAML model format.

mod decisions;
mod design;
mod files;
mod key_hints;
mod links;
mod logic;
mod logic_hints;
mod micro_sign;
mod named_files;
mod order;
mod other_forms;
mod reader;
mod safety;
mod state_models;
mod studies;
mod syntax;
mod text;
mod tops;
mod tree;
mod votes;
mod write;

pub(super) use files::Yaml;
pub(super) use reader::Known;
use reader::{Field, Reader};
#[cfg(test)]
pub(super) use syntax::as_json;
pub(super) use text::Text;
use tree::Node;
pub use write::{write, write_exactly};

use super::reader::{NamedFile, Owner};
use super::vocabulary::MODEL;
use crate::model::draft::{Draft, Formula, GateKind};
use crate::model::{Diagnostic, Findings, Span, quoted};

const VERSION: f64 = 1.0;

/// Logic as a gate has it, from a text that stands in another format.
pub(super) fn gate_logic(text: &str, span: Span) -> Result<Formula, Diagnostic> {
    logic::parse(text, GateKind::Gate, logic::Notation::Any, &|_| span)
}

/// A file that is sound YAML, in a version of the format that this program reads.
pub(super) struct Document<'a> {
    text: &'a Text<'a>,
    root: Node<'a>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a Text<'a>, findings: &mut Findings) -> Option<Self> {
        let says_nothing = |line: &str| matches!(line.split('#').next().unwrap_or_default().trim(), "" | "---" | "...");
        if text.plain.lines().all(says_nothing) {
            let message =
                if text.plain.trim().is_empty() { "the file is empty" } else { "the file is empty but for comments" };
            findings.error_with(text.span(0..0), message, "a model starts with a section such as components:");
            return None;
        }
        let mut root = syntax::parse(text).map_err(|error| findings.push(error)).ok()?;
        if !matches!(root, Node::Map(..)) {
            let hint = "a model is made of sections such as components: and gates:, each with its colon";
            findings.error_with(text.span(root.place()), "this file is not a model", hint);
            return None;
        }
        root.refuse_repeated_anchors(text, findings);
        root.mend(text, findings);
        other_forms::rewrite(&mut root, text, findings);
        if let Some(version) = root.get("version") {
            let written = if let Node::Scalar(scalar) = version { scalar.text.trim() } else { "" };
            let message = match written.parse::<f64>() {
                Ok(VERSION) => return Some(Self { text, root }),
                Ok(later) if later > VERSION => format!(
                    "this model is in version {written} of the format, and this program reads version {VERSION}"
                ),
                _ => format!("version is that of the format, and must be {VERSION}, not {}", quoted(written)),
            };
            findings.error(text.span(version.place()), message);
            return None;
        }
        Some(Self { text, root })
    }

    /// False if a section that defines names is not a mapping, so that they cannot be known.
    pub fn add_names<'d>(&'d self, known: &mut Known<'d>) -> bool {
        let mut readable = true;
        let alternatives =
            self.root.get("alternatives").into_iter().flat_map(Node::entries).map(|(_, changes)| changes);
        for (section, entries) in [&self.root].into_iter().chain(alternatives).flat_map(Node::entries) {
            let names = entries.entries().iter().map(|(name, _)| &*name.text);
            match &*section.text {
                "parameters" => known.parameters.extend(names),
                "parts_lists" => {
                    known.parts_lists.extend(names.clone());
                    known.items.extend(names);
                }
                "life_data" => known.life_data.extend(names),
                "components" => {
                    known.components.extend(names.clone());
                    known.items.extend(names);
                }
                "gates" | "blocks" | "markov" | "petri_nets" | "safety_functions" => known.items.extend(names),
                _ => continue,
            }
            readable &= matches!(entries, Node::Map(..)) || entries.is_null();
        }
        readable
    }

    pub fn includes(&self, findings: &mut Findings) -> Vec<NamedFile> {
        let mut reader = Reader { text: self.text, known: &Known::default(), findings, has_units_of_time: false };
        let field = |node| Field { key: "include", span: reader.span(node), node };
        let field = self.root.get("include").map(field);
        reader.includes(field)
    }

    /// Adds to the draft, and returns the entries whose rows are still to be read from files.
    pub fn read(&self, known: &Known, draft: &mut Draft, findings: &mut Findings) -> Vec<(Owner, NamedFile)> {
        let mut reader = Reader { text: self.text, known, findings, has_units_of_time: false };
        let fields = reader.fields(Field { key: "the model", span: self.text.span(0..0), node: &self.root }, &MODEL);
        draft.title =
            draft.title.take().or(reader.optional_text(&fields, "title")).or(reader.optional_text(&fields, "label"));
        draft.description = draft.description.take().or(reader.optional_text(&fields, "description"));
        if let Some(field) = fields.get("mission_time") {
            let time = reader.expression(field);
            if draft.mission_time.as_ref().is_none_or(|earlier| earlier.text != time.text) {
                reader.set_once(&mut draft.mission_time, Some(time), field);
            }
        }
        if let Some(field) = fields.get("time_unit") {
            let unit = reader.time_unit(field);
            if draft.time_unit != unit {
                reader.set_once(&mut draft.time_unit, unit, field);
            }
        }
        if let Some(field) = fields.get("cost").filter(|cost| !cost.node.is_null()) {
            let cost = reader.cost(field);
            reader.set_once(&mut draft.cost, Some(cost), field);
        }
        reader.design(&fields, &mut draft.design);
        reader.tops(fields.get("top"), draft);
        draft.alternatives.extend(reader.named(fields.get("alternatives"), Reader::alternative));
        draft.chains.extend(reader.named(fields.get("markov"), Reader::chain));
        draft.nets.extend(reader.named(fields.get("petri_nets"), Reader::net));
        draft.event_trees.extend(reader.named(fields.get("event_trees"), Reader::event_tree));
        draft.safety_functions.extend(reader.named(fields.get("safety_functions"), Reader::safety_function));
        draft.hazards.extend(reader.named(fields.get("hazards"), Reader::hazard));
        draft.spares.extend(reader.named(fields.get("spares"), Reader::spares));
        draft.inspections.extend(reader.named(fields.get("inspections"), Reader::inspection));
        draft.lifetimes.extend(reader.named(fields.get("lifetimes"), Reader::lifetime));
        draft.production.extend(reader.named(fields.get("production"), Reader::production));
        draft.replacements.extend(reader.named(fields.get("replacements"), Reader::replacement));
        if let Some(field) = fields.get("search").filter(|search| !search.node.is_null()) {
            let search = reader.search(field);
            reader.set_once(&mut draft.search, Some(search), field);
        }
        // These have been read already, but their faults have not been reported.
        reader.includes(fields.get("include"));
        let mut files = Vec::new();
        for (list, file) in reader.named(fields.get("parts_lists"), Reader::parts_list) {
            files.extend(file.map(|file| (Owner::PartsList(draft.parts_lists.len()), file)));
            draft.parts_lists.push(list);
        }
        for (data, file) in reader.named(fields.get("life_data"), Reader::life_data) {
            files.extend(file.map(|file| (Owner::LifeData(draft.life_data.len()), file)));
            draft.life_data.push(data);
        }
        draft.has_units_of_time |= reader.has_units_of_time;
        files
    }
}
