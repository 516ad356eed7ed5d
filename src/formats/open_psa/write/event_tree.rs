//! Event trees, each with its initiating event.

use super::Writer;
use super::names::Names;
use super::xml::Xml;
use crate::formats::open_psa::vocabulary::attribute;
use crate::model::{Branch, BranchEnd, Diagnostic, EventTree, Instruction, Item, Logic, Name, plain_number};

/// What is gathered as one tree is written.
struct Paths<'t> {
    tree: &'t EventTree,
    sequences: &'t [String],
    /// Each question with its name, in an order that every path keeps.
    functional_events: Vec<(Name, String)>,
    names: Names,
    collects_formulas: bool,
    collects_expressions: bool,
}

impl Writer<'_> {
    pub(super) fn event_trees(&mut self) -> Result<Vec<Xml>, Diagnostic> {
        let trees = &self.model.event_trees;
        let names = self.rename(&mut Names::default(), trees.iter().map(|tree| &tree.entry));
        // Sequences share one namespace across all trees.
        let outcomes = trees.iter().flat_map(|tree| &tree.outcomes).map(|outcome| &outcome.entry);
        let mut sequences = &self.rename(&mut Names::default(), outcomes)[..];
        let mut written = Vec::new();
        for (tree, name) in trees.iter().zip(&names) {
            let frequency = tree.frequency.map(|frequency| plain_number(frequency.0));
            if frequency.is_some() {
                let message = format!(
                    "the frequency of \"{}\" is written as an attribute, which other tools do not use",
                    tree.entry.name
                );
                self.warn(tree.entry.span, message);
            }
            if !tree.is_read_at_end && self.model.depends_on_proof_tests(tree.conditions()) {
                let message = format!(
                    "\"{}\" depends on proof tests: in Open-PSA its figures are for the mission's end, and no longer means",
                    tree.entry.name
                );
                self.warn(tree.entry.span, message);
            }
            let frequency = Xml::annotations(frequency.as_deref().map(|frequency| (attribute::FREQUENCY, frequency)));
            written.push(Xml::named("define-initiating-event", name).set("event-tree", name).with(frequency));
            written.push(self.event_tree(
                tree,
                name,
                sequences.split_off(..tree.outcomes.len()).unwrap_or_default(),
            )?);
        }
        Ok(written)
    }

    fn event_tree(&mut self, tree: &EventTree, name: &str, sequences: &[String]) -> Result<Xml, Diagnostic> {
        let mut paths = Paths {
            tree,
            sequences,
            functional_events: Vec::new(),
            names: Names::default(),
            collects_formulas: false,
            collects_expressions: false,
        };
        let initial_state = Xml::new("initial-state", self.branch(&tree.root, 0, &mut paths)?);
        if paths.collects_formulas && paths.collects_expressions {
            let message =
                format!("\"{}\" collects both formulas and expressions, which SCRAM refuses", tree.entry.name);
            self.warn(tree.entry.span, message);
        }
        let functional_events = paths.functional_events.iter().map(|(question, name)| {
            Xml::named("define-functional-event", name).with(Xml::label(question).filter(|_| **question != **name))
        });
        let sequences = tree.outcomes.iter().zip(sequences);
        let sequences = sequences.map(|(outcome, name)| Xml::definition("define-sequence", name, &outcome.entry));
        Ok(Xml::definition("define-event-tree", name, &tree.entry)
            .with(functional_events)
            .with(sequences)
            .with([initial_state]))
    }

    /// The path so far has passed the functional events before `passed`.
    fn branch(&mut self, branch: &Branch, passed: usize, paths: &mut Paths) -> Result<Vec<Xml>, Diagnostic> {
        let mut written = Vec::new();
        for instruction in &branch.instructions {
            written.push(match instruction {
                Instruction::Require(logic) => {
                    paths.collects_formulas = true;
                    Xml::new("collect-formula", [self.formula(logic, &paths.tree.entry)?])
                }
                Instruction::Multiply(factor) => {
                    paths.collects_expressions = true;
                    Xml::new("collect-expression", [Xml::float(*factor)])
                }
                Instruction::SetHouseEvent { gate, .. }
                    if !matches!(self.model.gates.list[*gate].logic, Logic::Constant(_)) =>
                {
                    let entry = &self.model.gates.list[*gate].entry;
                    let message =
                        format!("\"{}\" is set by a phase and on a path, which cannot be written", entry.name);
                    return Err(
                        Diagnostic::error(entry.span, message).hint("give the phases a house event of their own")
                    );
                }
                Instruction::SetHouseEvent { gate, value } => {
                    Xml::named("set-house-event", &self.items[&Item::Gate(*gate)].name).with([Xml::constant(*value)])
                }
            });
        }
        written.push(match &branch.end {
            BranchEnd::Outcome(outcome) => Xml::named("sequence", &paths.sequences[*outcome]),
            BranchEnd::Fork { question, paths: answers } => {
                let events = &mut paths.functional_events;
                let index = (passed..events.len()).find(|index| events[*index].0 == *question).unwrap_or(events.len());
                if index == events.len() {
                    events.push((question.clone(), paths.names.fresh(question)));
                }
                let mut fork = Xml::new("fork", []).set("functional-event", &events[index].1);
                let mut states = Names::default();
                for (state, next) in answers {
                    fork = fork.with([
                        Xml::new("path", self.branch(next, index + 1, paths)?).set("state", states.fresh(state))
                    ]);
                }
                fork
            }
        });
        Ok(written)
    }
}
