//! Consequences, each a sequence after one initiating event, and their groups.

use indexmap::IndexMap;

use super::Reader;
use super::definitions::Found;
use super::event_tree::Library;
use super::xml::Element;
use crate::model::draft::Consequence;
use crate::model::{Diagnostic, Name};

impl<'a> Reader<'a> {
    /// `trees` has the name of the model's tree for each initiating event.
    pub(super) fn consequences(&mut self, found: &Found<'a>, trees: &IndexMap<&str, Name>, library: &Library<'a>) {
        let all = self.index(found.consequences.iter().copied());
        let (singles, groups): (IndexMap<_, _>, IndexMap<_, _>) =
            all.into_iter().partition(|(_, it)| it.tag() == "define-consequence");
        let ends: IndexMap<_, _> = singles.iter().map(|(name, it)| (*name, self.end(*it, trees, library))).collect();
        for (name, &element) in groups.iter().chain(&singles) {
            self.unkept_entry(element, "labels of consequences");
            let members = if groups.contains_key(name) {
                self.members(element, "consequence", &singles, &groups)
            } else {
                [*name].into()
            };
            let mut ends: Vec<(Name, Name)> = members.into_iter().filter_map(|member| ends[member].clone()).collect();
            // Two consequences may name one sequence, which counts once.
            ends.sort();
            ends.dedup();
            self.draft.consequences.push(Consequence { name: (*name).into(), ends });
        }
    }

    fn end(
        &mut self,
        element: Element<'a>,
        trees: &IndexMap<&str, Name>,
        library: &Library<'a>,
    ) -> Option<(Name, Name)> {
        let parts: Vec<Element> = element.content().collect();
        parts.iter().for_each(|part| self.check_form(*part));
        let (Some(initiator), Some(sequence), 2) =
            (element.child("initiating-event"), element.child("sequence"), parts.len())
        else {
            self.error(element.span(), "a consequence holds one <initiating-event> and one <sequence>");
            return None;
        };
        let (name, (outcome, _)) =
            (self.required(initiator, "name")?, self.look_up(sequence, "name", "sequence", &library.sequences)?);
        let Some(tree) = trees.get(name) else {
            self.error(
                initiator.attribute_span("name"),
                format!("no initiating event \"{name}\" leads to an event tree"),
            );
            return None;
        };
        let outcomes = &self.draft.event_trees.iter().find(|it| it.entry.name == *tree)?.outcomes;
        if !outcomes.iter().any(|it| &*it.entry.name == outcome) {
            let error = Diagnostic::error(
                sequence.attribute_span("name"),
                format!("no path from \"{name}\" ends in \"{outcome}\""),
            );
            self.report(
                error.hint("name a sequence at the end of a path; for one that links on, those of the other tree"),
            );
            return None;
        }
        Some((tree.clone(), outcome.into()))
    }
}
