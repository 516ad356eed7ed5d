//! The sections of studies: event trees, parts lists, spares, inspections and lifetimes.

use std::sync::Arc;

use super::reader::{Field, Known, Reader};
use super::state_models::TRUTHS;
use super::tree::Node;
use crate::formats::reader::NamedFile;
use crate::formats::vocabulary as keys;
use crate::model::draft::{
    Branch, BranchEnd, EventTree, Expression, Formula, GateKind, Inspection, Instruction, Lifetime, Outcome, Part,
    PartRate, PartsList, Reference, Spares,
};
use crate::model::{Effect, Entry, Span, quoted};

impl Reader<'_, '_> {
    pub fn event_tree(&mut self, field: Field) -> EventTree {
        let (entry, fields) = self.entry(field, &keys::EVENT_TREE);
        let outcomes = self.named(fields.get("outcomes"), |reader, outcome| {
            let (entry, fields) = reader.entry(outcome, &keys::OUTCOME);
            Outcome { entry, loss: reader.optional(&fields, "loss") }
        });
        let root = Branch { instructions: Vec::new(), end: self.branch_end(fields.get("tree"), field.span, &[]) };
        let (frequency, initiator) = match fields.get("frequency").filter(|field| self.is_logic(&field.one_line())) {
            Some(logic) => (None, Some(self.formula(Some(logic), GateKind::Gate))),
            None => (self.optional(&fields, "frequency"), None),
        };
        EventTree { entry, frequency, initiator, root, outcomes, is_read_at_end: false }
    }

    /// Whether a frequency names what happens. Whatever can be read as a number is one.
    fn is_logic(&self, text: &str) -> bool {
        let Known { items, parameters, parts_lists, life_data, .. } = self.known;
        let is_number = |name: &str| {
            [parameters, parts_lists, life_data].iter().any(|names| names.contains(name)) || name.parse::<f64>().is_ok()
        };
        let is_item = |name: &str| items.contains(name) && !is_number(name);
        is_item(text)
            || Expression::parse(text, Span::OUTSIDE).is_err() && text.split([' ', '(', ')', ',', '"']).any(is_item)
    }

    /// An outcome with no name stands for one whose error has been reported. `before` are the questions on the way here.
    fn branch_end(&mut self, field: Option<Field>, span: Span, before: &[Arc<str>]) -> BranchEnd {
        let Some(field) = field.filter(|field| matches!(field.node, Node::Map(..))) else {
            let outcome = field.and_then(|field| self.reference(field));
            return BranchEnd::Outcome(outcome.unwrap_or(Reference { name: "".into(), span }));
        };
        let (entry, fields) = self.entry(field, &keys::FORK);
        let asked = self.formula(fields.get("if"), GateKind::Gate);
        let text = fields.get("if").map(Field::one_line).unwrap_or_default();
        if let Some(again) = fields.get("if").filter(|_| before.contains(&text)) {
            let message = format!("{} is asked twice on this path, so one answer here never occurs", quoted(&text));
            let hint =
                "for a second unit, define another component with like and ask about that; for one unit, ask once";
            self.findings.warn_with(self.span(again.node), message, hint);
        }
        let so_far = [before, &[text]].concat();
        let paths = [("yes", "then", asked.clone()), ("no", "else", Formula::Not(Box::new(asked)))].map(
            |(answer, key, formula)| {
                let end = self.branch_end(fields.get(key), field.span, &so_far);
                (answer.into(), Branch { instructions: vec![Instruction::Require(formula)], end })
            },
        );
        let question = entry.label.or(fields.get("if").map(Field::one_line)).unwrap_or_default();
        BranchEnd::Fork { question, paths: paths.into() }
    }

    /// With the file that its parts are to be read from, if any.
    pub fn parts_list(&mut self, field: Field) -> (PartsList, Option<NamedFile>) {
        let (entry, fields) = self.entry(field, &keys::PARTS_LIST);
        let unit = fields.get("unit").map(|unit| {
            let text = unit.one_line();
            // "per 1e6 h" and "/year" leave out their 1.
            let whole = Expression::parse(&format!("1 {text}"), self.span(unit.node)).ok();
            whole
                .filter(|_| text.starts_with('/') || text.to_lowercase().starts_with("per "))
                .unwrap_or_else(|| self.expression(unit))
        });
        let (parts, file) = match self.exactly_one_of(&fields, &["parts", "file"], &keys::PARTS_LIST) {
            Some(file) if file.key == "file" => (Vec::new(), self.named_file(file, &fields)),
            rows => (self.items(rows).into_iter().map(|row| self.part(row)).collect(), None),
        };
        if let Some(rows) = fields.get("parts").filter(|rows| self.items(Some(*rows)).is_empty()) {
            self.findings.error(rows.span, "parts is empty");
        }
        let of_files = ["sheet", "columns", "ignore"].into_iter().filter_map(|key| fields.get(key));
        for field in of_files.filter(|_| fields.get("parts").is_some()) {
            self.findings.error(field.span, format!("{} goes with file, and not with parts", field.key));
        }
        (PartsList { entry, unit, parts: parts.into(), sheet: None }, file)
    }

    fn part(&mut self, field: Field) -> Part {
        let (entry, fields) = self.entry(field, &keys::PART);
        let name = fields.get("name").and_then(|name| self.reference(name));
        let entry = name.map_or(entry.clone(), |Reference { name, span }| Entry { name, span, ..entry });
        let rate = match self.exactly_one_of(&fields, &["failure_rate", "mil217"], &keys::PART) {
            Some(handbook) if handbook.key == "mil217" => self.handbook(handbook),
            _ => PartRate::Given(self.required(&fields, "failure_rate")),
        };
        let effects = [("safe", Effect::Safe), ("dangerous", Effect::Dangerous), ("none", Effect::None)];
        let detected = fields.get("detected").map(|field| {
            let truth = TRUTHS.iter().find(|(word, _)| {
                word.eq_ignore_ascii_case(&field.one_line()) && !self.known.parameters.contains(word)
            });
            truth.map_or_else(|| self.expression(field), |(_, all)| Expression::number((*all).into(), field.span))
        });
        Part {
            entry,
            quantity: self.optional(&fields, "quantity"),
            rate,
            mode: self.optional_text(&fields, "mode").map(|mode| mode.to_string()),
            share: self.optional(&fields, "share"),
            effect: (fields.get("effect").map(|effect| self.word(effect, &effects).unwrap_or(Effect::None))),
            detected,
            severity: self.optional(&fields, "severity"),
        }
    }

    fn handbook(&mut self, field: Field) -> PartRate {
        let inputs = self.some_named(Some(field), |reader, input| {
            let span = reader.span(input.node);
            let word = Expression { text: input.one_line(), ..Expression::invalid(span) };
            let is_phrase = word.word().is_some() && Expression::parse(&word.text, span).is_err();
            (
                Reference { name: input.key.into(), span: input.span },
                if is_phrase { word } else { reader.expression(input) },
            )
        });
        if inputs.is_empty() {
            PartRate::Given(Expression::invalid(field.span))
        } else {
            PartRate::Handbook { inputs, span: field.span }
        }
    }

    pub fn spares(&mut self, field: Field) -> Spares {
        let (entry, fields) = self.entry(field, &keys::SPARES);
        let [rate, period] = ["failure_rate", "period"].map(|key| self.required(&fields, key));
        let [units, confidence, stock] = ["units", "confidence", "stock"].map(|key| self.optional(&fields, key));
        Spares { entry, rate, units, period, confidence, stock }
    }

    pub fn inspection(&mut self, field: Field) -> Inspection {
        let (entry, fields) = self.entry(field, &keys::INSPECTION);
        let [rate, inspection_time, repair_time] =
            ["failure_rate", "inspection_time", "repair_time"].map(|key| self.required(&fields, key));
        Inspection { entry, rate, inspection_time, repair_time, intervals: self.expressions(fields.get("intervals")) }
    }

    pub fn lifetime(&mut self, field: Field) -> Lifetime {
        let (entry, fields) = self.entry(field, &keys::LIFETIME);
        let of = fields.get("of").and_then(|of| self.reference(of));
        Lifetime {
            entry,
            of,
            reliability: self.optional(&fields, "reliability"),
            at: self.expressions(fields.get("at")),
        }
    }
}
