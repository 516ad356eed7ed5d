//! Event trees. YAML has only questions with two answers, so wider forks and partial ones are recast.

use super::layout::Out;
use super::{Named, Writer, entry};
use crate::model::draft::{Branch, BranchEnd, EventTree, Formula, Instruction};
use crate::model::{Diagnostic, Entry, Name, plain_number, quoted};

/// Takes the probability that the tree's paths leave out.
const NO_SEQUENCE: &str = "(no sequence)";

/// What is left of a branch.
#[derive(Clone, Copy)]
struct Rest<'a>(&'a [Instruction], &'a BranchEnd);

impl<'a> Rest<'a> {
    fn of(branch: &'a Branch) -> Self {
        Self(&branch.instructions, &branch.end)
    }

    fn next(self) -> Self {
        Self(&self.0[1..], self.1)
    }
}

impl Writer<'_> {
    pub(super) fn event_tree(&mut self, tree: &EventTree) -> Result<Named, Diagnostic> {
        let outcomes = self
            .each(&tree.outcomes, |writer, outcome| entry(&outcome.entry, [("loss", writer.optional(&outcome.loss))]));
        let root = self.branch(Rest::of(&tree.root), &tree.entry)?;
        Ok(entry(
            &tree.entry,
            [
                (
                    "frequency",
                    tree.initiator
                        .as_ref()
                        .map(|logic| Out::Text(self.speller().gate(logic)))
                        .or_else(|| self.optional(&tree.frequency)),
                ),
                ("tree", Some(root)),
                ("outcomes", outcomes),
            ],
        ))
    }

    fn branch(&mut self, rest: Rest, tree: &Entry) -> Result<Out, Diagnostic> {
        match rest {
            Rest([], BranchEnd::Outcome(outcome)) => Ok(Out::text(&outcome.name)),
            Rest([], BranchEnd::Fork { question, paths }) => {
                self.fork(Some(question), &paths.iter().map(|(_, path)| Rest::of(path)).collect::<Vec<_>>(), tree)
            }
            _ => self.fork(None, &[rest], tree),
        }
    }

    fn fork(&mut self, question: Option<&Name>, paths: &[Rest], tree: &Entry) -> Result<Out, Diagnostic> {
        // The logic that a path starts by asking about, and whether it takes the answer yes.
        let asks = |path: &Rest| match path.0.first() {
            Some(Instruction::Require(Formula::Not(formula))) => Some((self.speller().gate(formula), false)),
            Some(Instruction::Require(formula)) => Some((self.speller().gate(formula), true)),
            _ => None,
        };
        let negates = |one: &Rest, other: &Rest| match (one.0.first(), other.0.first()) {
            (Some(Instruction::Require(formula)), Some(Instruction::Require(Formula::Not(negated)))) => {
                Some(self.speller().gate(formula)).filter(|logic| *logic == self.speller().gate(negated))
            }
            _ => None,
        };
        let (logic, yes, no) = match *paths {
            [only @ Rest([], _)] => return self.branch(only, tree),
            [only] if let Some((logic, yes)) = asks(&only) => {
                (logic, Some(only).filter(|_| yes), Some(only).filter(|_| !yes))
            }
            [one, other] if let Some(logic) = negates(&one, &other) => (logic, Some(one), Some(other)),
            [one, other] if let Some(logic) = negates(&other, &one) => (logic, Some(other), Some(one)),
            _ => return self.factors(question, paths, 1.0, tree),
        };
        let (yes, no) = (self.answer(yes, tree)?, self.answer(no, tree)?);
        Ok(ask(question, logic, yes, no))
    }

    fn answer(&mut self, path: Option<Rest>, tree: &Entry) -> Result<Out, Diagnostic> {
        let Some(path) = path else {
            self.warn_once(
                tree,
                format!("what the paths of {} leave out ends in the outcome \"{NO_SEQUENCE}\"", quoted(&tree.name)),
            );
            return Ok(Out::text(NO_SEQUENCE));
        };
        self.branch(path.next(), tree)
    }

    /// Paths that each start with a factor become a ladder of questions about new, independent components.
    fn factors(&mut self, question: Option<&Name>, paths: &[Rest], left: f64, tree: &Entry) -> Result<Out, Diagnostic> {
        let refuse = |reason: &str| {
            Err(Diagnostic::error(tree.span, format!("{} cannot be written as YAML, {reason}", quoted(&tree.name))))
        };
        let Some((&path, others)) = paths.split_first() else { return self.answer(None, tree) };
        let factor = match path.0.first() {
            _ if others.len() >= super::super::syntax::MAX_DEPTH => return refuse("since a fork is too wide"),
            Some(Instruction::Multiply(factor)) => factor,
            Some(Instruction::If { .. }) => return refuse("which has no instructions that depend on a parameter"),
            Some(Instruction::SetHouseEvent { .. }) => {
                return refuse("which has no way to set a house event on a path");
            }
            _ => {
                return refuse(
                    "where the paths of a fork must be an event and its negation, or each have a probability",
                );
            }
        };
        let share = self.value(factor);
        if share > left + 1e-12 {
            return refuse("since the factors of a fork come to more than 1");
        } else if others.is_empty() && share > left - 1e-15 {
            return self.answer(Some(path), tree);
        }
        self.warn_once(tree, format!("the factors on the paths of {} are written as components", quoted(&tree.name)));
        let mut name = format!("{}-{}", question.unwrap_or(&tree.name), self.added.len() + 1);
        while self.model.names.contains_key(&name) {
            name.push('_');
        }
        let conditional = Out::text(plain_number(if left > 0.0 { (share / left).min(1.0) } else { 0.0 }));
        let probability = if left == 1.0 { self.number(factor) } else { None };
        self.added.push((name.clone(), probability.unwrap_or(conditional)));
        let (yes, no) = (self.answer(Some(path), tree)?, self.factors(question, others, left - share, tree)?);
        Ok(ask(question, super::phrases::name(&name), yes, no))
    }

    fn warn_once(&mut self, tree: &Entry, message: String) {
        let warning = Diagnostic::warning(tree.span, message);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

fn ask(question: Option<&Name>, logic: String, yes: Out, no: Out) -> Out {
    let label = question.filter(|question| ***question != logic).map(Out::text);
    Out::record([("if", Some(Out::Text(logic))), ("label", label), ("then", Some(yes)), ("else", Some(no))])
}
