//! Event trees, spares, inspections and lifetimes.

use indexmap::IndexMap;

use super::evaluation::Wanted;
use super::{Checker, Evaluator, evaluate_all, evaluator, index};
use crate::model::draft::{self, Formula, GateKind, Reference};
use crate::model::{
    Branch, BranchEnd, Entry, EventTree, Hours, Inspection, Instruction, Item, Lifetime, Money, Name, Outcome, Rate,
    Spares, quoted,
};

/// The outcomes of a tree, with where each is first reached.
type Reached = IndexMap<Name, Option<Reference>>;

impl Checker<'_, '_> {
    pub(super) fn event_tree(&mut self, written: &draft::EventTree) -> Evaluator<EventTree> {
        let entry = written.entry.clone();
        let frequency = self.optional(written.frequency.as_ref(), "frequency", Wanted::RATE);
        let initiator = written.initiator.as_ref().map(|formula| self.logic(formula));
        index(written.outcomes.iter().map(|outcome| &outcome.entry), self.findings);
        let mut reached: Reached = written.outcomes.iter().map(|outcome| (outcome.entry.name.clone(), None)).collect();
        let listed = reached.len();
        let root = self.branch(&written.root, &mut reached);
        let substitutions: Vec<_> = self.draft.substitutions.iter().map(|it| self.substitution(it)).collect();
        let constraints: Vec<_> =
            substitutions.iter().filter_map(|it| it.constraint()).map(Instruction::Require).collect();

        // A misspelt outcome would otherwise lose its loss without a word.
        for outcome in written.outcomes.iter().filter(|outcome| outcome.loss.is_some()) {
            if reached[&outcome.entry.name].is_none() && !reached.contains_key("") {
                let ends = reached.values().flatten().map(|end| &*end.name);
                self.findings.unknown("branch of this tree ends in", &outcome.entry.name, outcome.entry.span, ends);
            }
        }
        let unlisted = || reached.values().skip(listed).flatten();
        for end in unlisted().take(100) {
            let with_loss = written.outcomes.iter().filter(|outcome| outcome.loss.is_some()).take(100);
            let digits_apart =
                |near: &&str| near.replace(char::is_numeric, "") != end.name.replace(char::is_numeric, "");
            let near =
                crate::model::nearest(&end.name, with_loss.map(|outcome| &*outcome.entry.name)).filter(digits_apart);
            if let Some(near) = near.filter(|near| reached[*near].is_some() && near.len().abs_diff(end.name.len()) < 2)
            {
                let message = format!("{} is not under outcomes, so it has no loss", quoted(&end.name));
                self.findings.warn_with(end.span, message, format!("did you mean {}?", quoted(near)));
            }
        }
        let mut outcomes: Vec<_> = (written.outcomes.iter())
            .map(|outcome| (outcome.entry.clone(), self.optional(outcome.loss.as_ref(), "loss", Wanted::AMOUNT)))
            .collect();
        outcomes
            .extend(unlisted().map(|end| (Entry { name: end.name.clone(), span: end.span, ..Entry::default() }, None)));
        let is_read_at_end = written.is_read_at_end;
        evaluator(move |evaluation| EventTree {
            is_read_at_end,
            entry: entry.clone(),
            frequency: evaluation.maybe(&frequency).map(Rate),
            initiator: initiator.clone(),
            root: root(evaluation).after(&constraints),
            outcomes: (outcomes.iter())
                .map(|(entry, loss)| Outcome { entry: entry.clone(), loss: evaluation.maybe(loss).map(Money) })
                .collect(),
        })
    }

    fn branch(&mut self, written: &draft::Branch, reached: &mut Reached) -> Evaluator<Branch> {
        let instructions = self.instructions(&written.instructions);
        let end = match &written.end {
            draft::BranchEnd::Outcome(outcome) => {
                let slot = reached.entry(outcome.name.clone());
                let position = slot.index();
                slot.or_default().get_or_insert_with(|| outcome.clone());
                evaluator(move |_| BranchEnd::Outcome(position))
            }
            draft::BranchEnd::Fork { question, paths } => {
                let question = question.clone();
                let paths: Vec<_> =
                    paths.iter().map(|(state, path)| (state.clone(), self.branch(path, reached))).collect();
                evaluator(move |evaluation| BranchEnd::Fork {
                    question: question.clone(),
                    paths: paths.iter().map(|(state, path)| (state.clone(), path(evaluation))).collect(),
                })
            }
        };
        evaluator(move |evaluation| Branch {
            instructions: evaluate_all(&instructions, evaluation),
            end: end(evaluation),
        })
    }

    fn instructions(&mut self, written: &[draft::Instruction]) -> Vec<Evaluator<Instruction>> {
        written.iter().flat_map(|instruction| self.instruction(instruction)).collect()
    }

    fn instruction(&mut self, written: &draft::Instruction) -> Vec<Evaluator<Instruction>> {
        vec![match written {
            draft::Instruction::If { condition, then, otherwise } => {
                // The instructions not taken are compiled too, for their errors.
                let (then, otherwise) = (self.instructions(then), self.instructions(otherwise));
                return if self.fixed_condition(condition) { then } else { otherwise };
            }
            draft::Instruction::Require(formula) => {
                let logic = self.logic(formula);
                evaluator(move |_| Instruction::Require(logic.clone()))
            }
            draft::Instruction::Multiply(factor) => {
                let factor = self.number(factor, "a path's factor", Wanted::AMOUNT);
                evaluator(move |evaluation| Instruction::Multiply(evaluation.get(&factor)))
            }
            draft::Instruction::SetHouseEvent { event, value } => {
                // An alternative may give the house event logic of its own.
                self.scope.dependencies.is_private = true;
                let gates = &self.definitions.gates;
                let pick = |item| match item {
                    Item::Gate(gate)
                        if gates[gate].kind == GateKind::HouseEvent
                            || matches!(gates[gate].formula, Formula::Constant(_)) =>
                    {
                        Some(gate)
                    }
                    _ => None,
                };
                let (gate, value) = (self.item_of_kind(event, "house event", pick).unwrap_or(0), *value);
                evaluator(move |_| Instruction::SetHouseEvent { gate, value })
            }
        }]
    }

    pub(super) fn spares(&mut self, written: &draft::Spares) -> Evaluator<Spares> {
        let entry = written.entry.clone();
        let rate = self.number(&written.rate, "failure_rate", Wanted::RATE);
        let units = self.optional(written.units.as_ref(), "units", Wanted::POSITIVE_COUNT);
        let period = self.number(&written.period, "period", Wanted::POSITIVE_TIME);
        let confidence = self.optional(written.confidence.as_ref(), "confidence", Wanted::PROPER_FRACTION);
        let stock = self.optional(written.stock.as_ref(), "stock", Wanted::COUNT);
        evaluator(move |evaluation| Spares {
            entry: entry.clone(),
            rate: Rate(evaluation.get(&rate)),
            units: evaluation.maybe(&units).unwrap_or(1.0) as u64,
            period: Hours(evaluation.get(&period)),
            confidence: evaluation.maybe(&confidence),
            stock: evaluation.maybe(&stock).map(|stock| stock as u64),
        })
    }

    pub(super) fn inspection(&mut self, written: &draft::Inspection) -> Evaluator<Inspection> {
        let entry = written.entry.clone();
        let rate = self.number(&written.rate, "failure_rate", Wanted::POSITIVE_RATE);
        let inspection_time = self.number(&written.inspection_time, "inspection_time", Wanted::TIME);
        let repair_time = self.number(&written.repair_time, "repair_time", Wanted::TIME);
        let intervals =
            self.each(&written.intervals, |checker, time| checker.number(time, "an interval", Wanted::POSITIVE_TIME));
        evaluator(move |evaluation| Inspection {
            entry: entry.clone(),
            rate: Rate(evaluation.get(&rate)),
            inspection_time: Hours(evaluation.get(&inspection_time)),
            repair_time: Hours(evaluation.get(&repair_time)),
            intervals: evaluation.all(&intervals).into_iter().map(Hours).collect(),
        })
    }

    pub(super) fn lifetime(&mut self, written: &draft::Lifetime) -> Evaluator<Lifetime> {
        let entry = written.entry.clone();
        let of = written.of.as_ref().and_then(|of| self.item(of));
        // Where it is missing an error has been reported, so the stand-in never leaves the checker.
        let of = of.unwrap_or(Item::Component(0));
        let reliability = self.optional(written.reliability.as_ref(), "reliability", Wanted::PROPER_FRACTION);
        let at = self.each(&written.at, |checker, time| checker.number(time, "each entry of at", Wanted::TIME));
        evaluator(move |evaluation| {
            let (reliability, at) =
                (evaluation.maybe(&reliability), evaluation.all(&at).into_iter().map(Hours).collect());
            Lifetime { entry: entry.clone(), of, reliability, at }
        })
    }
}
