//! Production, the search, life data and replacements.

use super::layout::Out;
use super::{Named, Writer, entry, phrases};
use crate::model::draft::{ChoiceValues, Expression, LifeData, Production, Reference, Replacement, Search};
use crate::model::{Diagnostic, quoted};

/// YAML lists each unit of life data, where a sheet may count them.
const MOST_AGES: f64 = 1e6;

fn name(reference: &Option<Reference>) -> Option<Out> {
    reference.as_ref().map(|reference| Out::text(&reference.name))
}

impl Writer<'_> {
    pub(super) fn production(&mut self, study: &Production) -> Named {
        let demand = if let [only] = &study.demand[..] { self.number(only) } else { self.numbers(&study.demand) };
        let keys = [
            ("of", name(&study.of)),
            ("demand", demand),
            ("unit", study.unit.as_ref().map(Out::text)),
            ("loss", self.optional(&study.loss)),
        ];
        entry(&study.entry, keys)
    }

    pub(super) fn replacement(&mut self, study: &Replacement) -> Named {
        let keys = [
            ("of", name(&study.of)),
            ("planned_cost", self.number(&study.planned_cost)),
            ("failure_cost", self.number(&study.failure_cost)),
        ];
        entry(&study.entry, keys)
    }

    /// Rows that came from a spreadsheet are written out.
    pub(super) fn life_data(&mut self, data: &LifeData) -> Result<Named, Diagnostic> {
        let counts: Vec<f64> =
            data.lives.iter().map(|life| life.quantity.as_ref().map_or(1.0, |it| self.value(it))).collect();
        if counts.iter().sum::<f64>() > MOST_AGES {
            let message =
                format!("{} has more units than the {MOST_AGES} that can be listed", quoted(&data.entry.name));
            return Err(Diagnostic::error(data.entry.span, message));
        }
        let keys = [("failed", true), ("running", false)].map(|(key, has_failed)| {
            let lives = data.lives.iter().zip(&counts).filter(|(life, _)| life.has_failed == has_failed);
            let ages = lives.flat_map(|(life, &count)| std::iter::repeat_n(self.number(&life.age), count as usize));
            (key, Out::list(ages.flatten()))
        });
        Ok(entry(&data.entry, keys))
    }

    pub(super) fn search(&mut self, search: &Search) -> Out {
        let choices = self.each(&search.choices, |writer, choice| {
            let spelt = |end: usize, ends: &[_; 2]| writer.spelt(&ends[end]);
            let values = match &choice.values {
                ChoiceValues::Range(ends) => Some(Out::Text(format!("{}..{}", spelt(0, ends), spelt(1, ends)))),
                ChoiceValues::List(values) => writer.numbers(values),
            };
            let name = &choice.parameter.name;
            (writer.renamed.get(name).cloned().unwrap_or(name.to_string()), values.unwrap_or(Out::List(Vec::new())))
        });
        let limits = search.limits.iter().map(|limit| {
            let sign = if limit.is_upper { "<=" } else { ">=" };
            Out::Text(format!("{} {sign} {}", phrases::name(&limit.subject.name), self.spelt(&limit.bound)))
        });
        Out::record([("choose", choices), ("minimise", name(&search.minimise)), ("subject_to", Out::list(limits))])
    }

    fn spelt(&self, expression: &Expression) -> String {
        self.speller().spell(&expression.tree).unwrap_or_else(|| expression.text.to_string())
    }
}
