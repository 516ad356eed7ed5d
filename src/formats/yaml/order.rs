//! The sections on the order of failures: dependencies and restrictions.

use super::logic;
use super::reader::{Field, Reader};
use crate::formats::vocabulary as keys;
use crate::model::RestrictionKind;
use crate::model::draft::{Dependency, Formula, GateKind, Restriction};

impl Reader<'_, '_> {
    pub fn dependency(&mut self, field: Field) -> Dependency {
        let (entry, fields) = self.entry(field, &keys::DEPENDENCY);
        Dependency {
            entry,
            trigger: self.formula(fields.get("trigger"), GateKind::Gate),
            dependents: self.members(fields.get("fails")),
            probability: self.optional(&fields, "probability"),
        }
    }

    pub fn restriction(&mut self, field: Field) -> Restriction {
        let (entry, fields) = self.entry(field, &keys::RESTRICTION);
        let kinds = [RestrictionKind::InOrder, RestrictionKind::Exclusive];
        let list = self.exactly_one_of(&fields, &kinds.map(RestrictionKind::key), &keys::RESTRICTION);
        let kind = kinds.into_iter().find(|kind| list.is_some_and(|list| list.key == kind.key())).unwrap_or(kinds[0]);
        Restriction { entry, kind, members: self.members(list) }
    }

    /// A list of logic, in which `copies(n, X)` stands for its units.
    fn members(&mut self, field: Option<Field>) -> Vec<Formula> {
        let items = self.items(field);
        if let Some(field) = field.filter(|_| items.is_empty()) {
            self.findings.error(field.span, format!("{} is empty", field.key));
        }
        let member = |item: Field| {
            let Some(scalar) = self.scalar(item, "a name") else { return Formula::Invalid };
            match logic::copies(&scalar.text, &|part| self.text.span(scalar.locate(part))) {
                Ok(Some(copies)) => Formula::Copies(Box::new(copies)),
                Err(error) if !self.known.items.contains(&*scalar.text) => {
                    self.findings.push(error);
                    Formula::Invalid
                }
                _ => self.formula(Some(item), GateKind::Gate),
            }
        };
        items.into_iter().map(member).collect()
    }
}
