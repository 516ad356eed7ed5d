//! The key `top`: names, or logic that is given in place of a name.

use super::logic::{self, Notation};
use super::reader::{Field, Reader};
use super::tree::Node;
use super::votes::Vote;
use crate::model::draft::{Draft, Formula, Gate, GateKind, Reference};
use crate::model::{Diagnostic, Entry, Name, Span, in_yaml, quoted};

impl Reader<'_, '_> {
    pub fn tops(&mut self, field: Option<Field>, draft: &mut Draft) {
        let items = self.items(field);
        for &item in &items {
            let Some(kind) = self.kind_of_logic(item) else {
                draft.tops.extend(self.reference(item));
                continue;
            };
            let is_free = |name: &str| {
                !self.known.items.contains(name) && draft.design.gates.iter().all(|gate| &*gate.entry.name != name)
            };
            let (text, span) = (item.one_line(), self.span(item.node));
            let (name, label): (Name, _) = if items.len() == 1 && is_free("top") {
                ("top".into(), Some(text.clone()))
            } else {
                (text.clone(), None)
            };
            let is_new = is_free(&name);
            let formula = self.formula(Some(item), kind);
            self.refuse_list_in_words(&formula, &text, span);
            draft.tops.push(Reference { name: name.clone(), span });
            if is_new {
                draft.design.gates.push(Gate { entry: Entry { name, label, source: None, span }, kind, formula });
            }
        }
    }

    /// None for a name, even one that nothing has.
    fn kind_of_logic(&self, item: Field) -> Option<GateKind> {
        let Node::Scalar(scalar) = item.node else { return None };
        if self.known.items.contains(&*scalar.text) {
            return None;
        }
        let is_logic = |kind, notation| {
            let parsed = logic::parse(&scalar.text, kind, notation, &|_| Span::OUTSIDE);
            parsed.is_ok_and(|formula| !matches!(formula, Formula::Name(_) | Formula::Constant(_)))
        };
        // MooN counts what works. Other words for a vote may count failures, and reading them as a gate says so.
        let is_block = is_logic(GateKind::Block, Notation::Own);
        let is_gate = || {
            is_logic(GateKind::Gate, Notation::Guessed)
                || is_logic(GateKind::Block, Notation::Any)
                || Vote::read(&scalar.text).is_some()
        };
        if is_block { Some(GateKind::Block) } else { is_gate().then_some(GateKind::Gate) }
    }

    /// `top: fire and flood` may ask for two analyses where those are gates.
    fn refuse_list_in_words(&mut self, formula: &Formula, text: &str, span: Span) {
        let Formula::And(inputs) = formula else { return };
        let gate = |input: &Formula| match input {
            Formula::Name(Reference { name, .. }) if !self.known.components.contains(&**name) => Some(in_yaml(name)),
            _ => None,
        };
        let Some(names) = inputs.iter().map(gate).collect::<Option<Vec<_>>>() else { return };
        if text.to_ascii_lowercase().contains(" and ") {
            let error = Diagnostic::error(span, format!("{} could be one top or a list of them", quoted(text)))
                .hint(format!("to analyse each, write top: [{}]", names.join(", ")))
                .hint(format!(
                    "for all failing at once, add together: {} under gates, and write top: together",
                    in_yaml(text)
                ));
            self.findings.push(error);
        }
    }
}
