//! A report as it is put together. Each outcome is written as it comes, so that what it was solved from can be freed.

use super::{Provenance, Report};
use crate::analyses::inputs::{self, Listing};
use crate::analyses::{Advice, Gap, Missed, Outcome, Presentation, Query, Request};
use crate::document::json::{self, Json, json};
use crate::document::render::Style;
use crate::document::{Block, Cell, Document, Format, Section};
use crate::model::{Designs, Model, Movement};
use crate::solver::Budget;
use crate::system::Top;

/// Of the JSON report's fields; it rises only if one changes its meaning.
const VERSION: u32 = 1;
const PROGRAM: &str = concat!("cutset ", env!("CARGO_PKG_VERSION"));
/// The bytes that a cell takes as a JSON field and as part of a table, and what it takes again in the final text.
const BYTES_PER_FIELD: usize = 200;
const BYTES_PER_TABLE_CELL: usize = 70;
const BYTES_AS_TEXT: usize = 80;
const BYTES_IN_WORKBOOK: usize = 1100;

/// How a report is to be written.
#[derive(Clone, Copy)]
pub struct Output {
    pub format: Format,
    pub style: Style,
    pub advice: Advice,
}

/// Sections are set out in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub chapter: usize,
    pub top: usize,
    pub analysis: usize,
}

struct LeftOut {
    gap: Gap,
    /// The user asked for it by name, or it is one of the report's main figures.
    expected: bool,
}

pub struct ReportWriter<'a> {
    model: &'a Model,
    movements: Vec<Movement>,
    request: &'a Request,
    output: Output,
    presentation: Presentation,
    /// A report has one or the other.
    sections: Vec<(Position, Section)>,
    fields: Json,
    left_out: Vec<LeftOut>,
    warnings: Vec<String>,
    missed_targets: Vec<Missed>,
    results: usize,
    cells: usize,
}

impl<'a> ReportWriter<'a> {
    /// JSON lists each of `tops`, even one with no figures.
    pub fn new(designs: &Designs, model: &'a Model, tops: &[Top], request: &'a Request, output: Output) -> Self {
        Self {
            model,
            movements: designs.movements(),
            request,
            output,
            presentation: Presentation { format: output.style.format, limit: request.limit, advice: output.advice },
            sections: Vec::new(),
            fields: json::object([("tops", json::object(tops.iter().map(|top| (&top.name, json!({})))))]),
            left_out: Vec::new(),
            warnings: Vec::new(),
            missed_targets: Vec::new(),
            results: 0,
            cells: 0,
        }
    }

    /// Whether the outcome can be written, with memory left for the text of all that came before it.
    pub fn has_room_for(&self, outcome: &Outcome, budget: impl FnOnce() -> Budget) -> bool {
        let cells = outcome.cells(self.request.limit);
        let held = if self.request.illustrated { BYTES_PER_TABLE_CELL } else { BYTES_PER_FIELD };
        let written = if self.output.format == Format::Xlsx { BYTES_IN_WORKBOOK } else { BYTES_AS_TEXT };
        let bytes = cells.saturating_mul(held + written).saturating_add(self.cells * written);
        cells == 0 || budget().afford(bytes).is_ok()
    }

    pub fn add(&mut self, outcome: &Outcome, position: Position, is_a_result: bool) {
        if self.request.illustrated {
            self.sections.extend(outcome.sections(&self.presentation).into_iter().map(|section| (position, section)));
        } else {
            json::merge(&mut self.fields, outcome.fields(&self.presentation));
        }
        self.warnings.extend(outcome.warnings(&self.presentation));
        self.missed_targets.extend(outcome.missed_target());
        self.results += usize::from(is_a_result);
        self.cells += outcome.cells(self.request.limit);
    }

    pub fn add_unanswered(&mut self, query: &Query) {
        json::merge(&mut self.fields, query.fields_without_answer());
    }

    pub fn leave_out(&mut self, gap: Gap, expected: bool) {
        self.left_out.push(LeftOut { gap, expected });
    }

    pub fn finish(mut self, designs: &Designs, provenance: &Provenance) -> Report {
        let is_idle = self.results == 0 && self.left_out.is_empty() && self.model.parameters.is_empty();
        let idle = is_idle.then(|| "there is nothing to analyse: the model has no top or study of that kind".into());
        let shortfalls: Vec<String> = self.absences(true).chain(self.warnings.iter().cloned()).chain(idle).collect();
        let warnings = provenance.warnings().chain(shortfalls.iter().cloned()).collect();
        let listing = self.request.is_open().then(|| Listing::of(designs, provenance.sources));
        let bytes = if self.request.illustrated {
            let document = self.document(provenance, warnings, listing);
            self.output.format.render(&document, self.output.style)
        } else {
            format!("{:#}\n", self.json(provenance, warnings, listing)).into_bytes()
        };
        let was_stopped_with_nothing =
            self.results == 0 && self.left_out.iter().any(|left_out| left_out.gap.why.is_a_limit());
        Report { bytes, shortfalls, missed_targets: self.missed_targets, was_stopped_with_nothing }
    }

    fn absences(&self, expected: bool) -> impl Iterator<Item = String> {
        let gaps =
            self.left_out.iter().filter(move |left_out| left_out.expected == expected).map(|left_out| &left_out.gap);
        gaps.map(|gap| format!("left out {}: {}", gap.what, self.presentation.explain(&gap.why)))
    }

    /// Its fields are a fixed interface.
    fn json(&mut self, provenance: &Provenance, warnings: Vec<String>, listing: Option<Listing>) -> Json {
        let left_out = self
            .left_out
            .iter()
            .map(|LeftOut { gap, .. }| json!({ "what": gap.what, "why": self.presentation.explain(&gap.why) }));
        let mut report = json!({
            "version": VERSION,
            "program": PROGRAM,
            "model_sha256": provenance.hash(),
            "files": provenance.files_json(),
            "title": self.model.title,
            "alternative": self.model.design,
            "set": json::object(provenance.changes().into_iter().map(|(name, value)| (name, value.into()))),
            "moves": json::object(self.movements.iter().map(|moved| (moved.datum.to_string(), moved.numbers().into()))),
            "mission_time": json::number(self.model.mission_time.map(|time| time.0)),
            "warnings": warnings,
            "left_out": left_out.collect::<Vec<_>>(),
            "parameters": inputs::parameters_json(self.model),
        });
        json::merge(&mut report, self.fields.take());
        json::merge(&mut report, json::object(listing.map(|listing| ("inputs", listing.json()))));
        report
    }

    /// Where it came from, the results, then the inputs.
    fn document(&mut self, provenance: &Provenance, warnings: Vec<String>, listing: Option<Listing>) -> Document {
        let mut sections =
            vec![self.about(provenance), Section::new("Warnings", warnings.into_iter().map(Block::warning).collect())];
        self.sections.sort_by_key(|(position, _)| *position);
        let mut last_position = None;
        for (position, section) in std::mem::take(&mut self.sections) {
            let same_subject =
                last_position.replace((position.chapter, position.top)) == Some((position.chapter, position.top));
            // An analysis adds to the section before it by taking the same title.
            match sections.last_mut().filter(|last| same_subject && last.title == section.title) {
                Some(last) => last.blocks.extend(section.blocks),
                None => sections.push(section),
            }
        }
        if self.request.is_open() {
            sections.push(inputs::section(self.model, self.request.limit, self.presentation.format));
            sections.push(Section::new(
                "Assumptions",
                inputs::assumptions(self.model).into_iter().map(Block::text).collect(),
            ));
        }
        sections.extend(listing.map(|listing| listing.section(what_if(provenance).as_deref())));
        sections.push(Section::new("Not in this report", self.absences(false).map(Block::note).collect()));
        sections.retain(|section| !section.blocks.is_empty());
        let title = self.model.title.as_deref().or(provenance.sources.first().map(|source| &*source.name));
        Document { title: title.unwrap_or_default().into(), sections }
    }

    fn about(&self, provenance: &Provenance) -> Section {
        let names: Vec<&str> = provenance.files().map(|source| &*source.name).collect();
        let mut facts = vec![
            ("Program", Cell::text(PROGRAM)),
            ("Model", Cell::text(names.join(", "))),
            ("SHA-256", Cell::text(provenance.hash())),
            ("Design", Cell::Name(self.model.design.clone())),
        ];
        facts.extend(self.model.mission_time.map(|time| ("Mission time", time.into())));
        let mut blocks = vec![Block::facts(facts)];
        blocks.extend(what_if(provenance).map(|changes| {
            Block::warning(format!("What-if: these figures are for {changes}, not the model as written."))
        }));
        blocks.extend(self.movements.iter().map(|movement| Block::note(movement.sentence())));
        let description = self.model.description.iter().filter(|_| self.request.is_open());
        blocks
            .extend(description.flat_map(|text| text.lines()).filter(|line| !line.trim().is_empty()).map(Block::text));
        Section::new("About", blocks)
    }
}

/// The changes that the figures have and the model's text has not; None if there are none.
fn what_if(provenance: &Provenance) -> Option<String> {
    let changes: Vec<String> = provenance.changes().iter().map(|(name, value)| format!("{name} = {value}")).collect();
    (!changes.is_empty()).then(|| changes.join(", "))
}
