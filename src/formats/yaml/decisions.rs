//! The sections for production, the search, life data and replacements.

use std::ops::Range;

use super::reader::{Field, Reader};
use super::tree::{Node, Scalar};
use crate::formats::reader::NamedFile;
use crate::formats::vocabulary as keys;
use crate::model::draft::{
    Choice, ChoiceValues, Expression, Life, LifeData, Limit, Production, Reference, Replacement, Search,
};
use crate::model::expression::Context;
use crate::model::{quoted, unquote};

/// Each sign, and whether it makes an upper limit.
const RELATIONS: [(&str, bool); 4] = [("<=", true), ("≤", true), (">=", false), ("≥", false)];

impl Reader<'_, '_> {
    pub fn production(&mut self, field: Field) -> Production {
        let (entry, fields) = self.entry(field, &keys::PRODUCTION);
        Production {
            entry,
            of: fields.get("of").and_then(|of| self.reference(of)),
            demand: fields.get("demand").map(|demand| self.some_expressions(demand)).unwrap_or_default(),
            unit: self.optional_text(&fields, "unit"),
            loss: self.optional(&fields, "loss"),
        }
    }

    fn some_expressions(&mut self, field: Field) -> Vec<Expression> {
        let expressions = self.expressions(Some(field));
        if expressions.is_empty() {
            self.findings.error(field.span, format!("{} is empty", field.key));
        }
        expressions
    }

    pub fn replacement(&mut self, field: Field) -> Replacement {
        let (entry, fields) = self.entry(field, &keys::REPLACEMENT);
        let [planned_cost, failure_cost] = ["planned_cost", "failure_cost"].map(|key| self.required(&fields, key));
        Replacement { entry, of: fields.get("of").and_then(|of| self.reference(of)), planned_cost, failure_cost }
    }

    /// With the file that the lives are to be read from, if any.
    pub fn life_data(&mut self, field: Field) -> (LifeData, Option<NamedFile>) {
        let (entry, fields) = self.entry(field, &keys::LIFE_DATA);
        let mut lives = Vec::new();
        for (key, has_failed) in [("failed", true), ("running", false)] {
            self.one_of(&fields, &[key, "file"]);
            lives.extend(self.expressions(fields.get(key)).into_iter().map(|age| Life {
                age,
                has_failed,
                quantity: None,
            }));
        }
        let file = fields.get("file");
        if file.is_none() && lives.is_empty() && !fields.flawed {
            self.findings.error(field.span, "life data need ages under failed or running, or a file");
        }
        for field in
            ["sheet", "columns", "ignore"].into_iter().filter_map(|key| fields.get(key)).filter(|_| file.is_none())
        {
            self.findings.error(field.span, format!("{} goes with file", field.key));
        }
        (LifeData { entry, lives }, file.and_then(|file| self.named_file(file, &fields)))
    }

    pub fn search(&mut self, field: Field) -> Search {
        let fields = self.fields(field, &keys::SEARCH);
        Search {
            choices: self.some_named(fields.get("choose"), Self::choice),
            minimise: fields.get("minimise").and_then(|name| self.reference(name)),
            limits: self.items(fields.get("subject_to")).into_iter().filter_map(|limit| self.limit(limit)).collect(),
        }
    }

    fn choice(&mut self, field: Field) -> Choice {
        let values = match field.node {
            Node::Scalar(scalar) if let Some(dots) = scalar.text.find("..") => ChoiceValues::Range(Box::new(
                [0..dots, dots + 2..scalar.text.len()].map(|end| self.expression_in(scalar, end)),
            )),
            _ => ChoiceValues::List(self.some_expressions(field)),
        };
        Choice { parameter: Reference { name: field.key.into(), span: field.span }, values }
    }

    fn limit(&mut self, field: Field) -> Option<Limit> {
        let scalar = self.scalar(field, "a limit such as floor <= 8")?;
        let relation = RELATIONS.iter().find_map(|&(sign, is_upper)| Some((scalar.text.find(sign)?, sign, is_upper)));
        let Some((at, sign, is_upper)) = relation.filter(|(at, ..)| *at > 0) else {
            let hint = "write a name, then <= or >=, then a number, as in floor <= 8";
            self.findings.error_with(self.span(field.node), format!("{} is not a limit", quoted(&scalar.text)), hint);
            return None;
        };
        let written = scalar.text[..at].trim_end();
        let name =
            unquote(written).filter(|(_, length)| *length == written.len()).map_or(written.into(), |(name, _)| name);
        let subject = Reference { name: name.into(), span: self.text.span(scalar.locate(0..written.len())) };
        Some(Limit { subject, is_upper, bound: self.expression_in(scalar, at + sign.len()..scalar.text.len()) })
    }

    fn expression_in(&mut self, scalar: &Scalar, place: Range<usize>) -> Expression {
        let text = scalar.text[place.clone()].trim_start();
        let (start, text) = (place.end - text.len(), text.trim_end());
        let locate = |part: Range<usize>| self.text.span(scalar.locate(start + part.start..start + part.end));
        let parsed = Expression::parse_in(text, &Context { locate: &locate, is_name: &|_| false, condition: false });
        let invalid = Expression::invalid(locate(0..text.len()));
        parsed.map_err(|error| self.findings.push(error)).unwrap_or(invalid)
    }
}
