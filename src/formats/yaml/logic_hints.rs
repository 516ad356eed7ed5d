//! Lines to copy, for logic that is refused because it could mean two things.

use rustc_hash::FxHashMap;

use super::logic::{self, Notation};
use super::votes::Vote;
use super::write::Speller;
use crate::model::draft::{Expr, Expression, Formula, GateKind};
use crate::model::{Diagnostic, Hours, Span, in_yaml, quoted};

/// Longer logic would make a hint too long to read.
const LONGEST: usize = 300;

pub fn says_what_works(word: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("{word} says what works, but this logic says what fails"))
        .hint("define it under blocks and name it here, or use and, or, atleast")
}

/// In a gate, "2 out of 4" may count the members that must work or those that must fail.
pub fn vote_in_gate(word: &str, needed: usize, inputs: Vec<Formula>, span: Span) -> Diagnostic {
    let of = inputs.len();
    let message = match word.to_ascii_lowercase().contains("oo") {
        true => format!("{word} says what works, but this logic says what fails"),
        false => format!("{} could count the members that work or those that fail", quoted(word)),
    };
    let at_least = |count: usize| {
        let line = gate(&Formula::AtLeast(Box::new(Expression::number(count as f64, span)), inputs.clone()));
        if line.len() > LONGEST { format!("atleast({count}, ...)") } else { line }
    };
    let (error, failures) = (Diagnostic::error(span, message), of - needed + 1);
    if failures == needed {
        return error.hint(format!("with {needed} of {of} the two are the same, so write {}", at_least(needed)));
    }
    error
        .hint(format!("if it works when {needed} of them work, write {}", at_least(failures)))
        .hint(format!("if it has failed when {needed} have failed, write {}", at_least(needed)))
}

/// What to write in place of a whole piece of logic that was refused. Empty if no guess can be made.
pub fn rewritten(text: &str, kind: GateKind) -> Vec<String> {
    let in_block = kind == GateKind::Block;
    if let Some(Vote { needed, of: Some(of), .. }) = Vote::read(text).filter(|vote| vote.of.is_some_and(|of| of <= 26))
    {
        let members: Vec<String> = ('a'..='z').take(of).map(String::from).collect();
        let line = format!("{needed}oo{of}({})", members.join(", "));
        let place = if in_block { "" } else { " under blocks" };
        return vec![format!("a vote lists its members, as in {line}{place}, which works when {needed} of them work")];
    }
    if let Some(call) = vote_as_call(text).filter(|call| call.len() <= LONGEST) {
        return match logic::parse(&call, kind, Notation::Any, &|_| Span::OUTSIDE) {
            Ok(formula) => vec![format!("write {}", if in_block { block(&formula) } else { gate(&formula) })],
            Err(error) => error.hints,
        };
    }
    let read = |text: &str| logic::parse(text, GateKind::Gate, Notation::Guessed, &|_| Span::OUTSIDE).ok();
    let Some(formula) = read(text).filter(|_| text.len() <= LONGEST) else { return Vec::new() };
    if in_block {
        let lower = text.to_ascii_lowercase();
        // Beside the words of blocks, it is not known which parts say what fails.
        let is_mixed = lower.contains("series") || lower.contains("parallel");
        let Some(dual) = dual(&formula).filter(|_| !is_mixed) else { return Vec::new() };
        return vec![
            "a block says what works, with series, parallel and votes".into(),
            format!("if this says what must work, write {}", block(&dual)),
            format!("if it says what fails, write {}", block(&formula)),
        ];
    }
    let other_reading = match (text.contains('^'), text.contains('+') && !text.contains(['*', '·', '⋅', '×'])) {
        (true, _) => read(&text.replace('^', " and ")),
        (false, true) => read(&text.replace('+', " and ")),
        (false, false) => None,
    };
    let line = |formula: &Formula| {
        let line = gate(formula);
        if line.starts_with('"') { in_yaml(&line) } else { line }
    };
    let mut hints = vec![format!("as logic of failures, that is {}", line(&formula))];
    hints.extend(other_reading.map(|other| format!("if all must fail, write {}", line(&other))));
    hints
}

/// `2 of a, b, c` and `2oo3 of [a, b, c]`, with their members in round brackets after the vote.
fn vote_as_call(text: &str) -> Option<String> {
    let ends = text.char_indices().take(40).filter(|(_, next)| matches!(next, ' ' | ':' | '(' | '[' | '{'));
    let end = ends.map(|(end, _)| end).filter(|&end| Vote::read(&text[..end]).is_some()).last()?;
    let (vote, list) = text.split_at(end);
    let members = list.trim_start_matches([' ', ':']).trim_start_matches("of ").trim();
    let members = members.trim_start_matches(['(', '[', '{']).trim_end_matches([')', ']', '}']);
    (!list.trim_start().starts_with('(') && !members.contains('('))
        .then(|| format!("{vote}({})", members.replace(", and ", ", ").replace(" and ", ", ")))
}

/// The logic of failures, where this one tells of successes. None for logic that a block cannot hold.
fn dual(formula: &Formula) -> Option<Formula> {
    let duals = |inputs: &[Formula]| inputs.iter().map(dual).collect::<Option<Vec<_>>>();
    match formula {
        Formula::Name(_) => Some(formula.clone()),
        Formula::And(inputs) => duals(inputs).map(Formula::Or),
        Formula::Or(inputs) => duals(inputs).map(Formula::And),
        Formula::AtLeast(count, inputs) => {
            let (Expr::Number(needed), of) = (&count.tree, inputs.len() as f64) else { return None };
            let failures = Expression::number(of - needed + 1.0, count.span);
            let fits = needed.fract() == 0.0 && (1.0..=of).contains(needed);
            duals(inputs).filter(|_| fits).map(|inputs| Formula::AtLeast(Box::new(failures), inputs))
        }
        Formula::Invalid
        | Formula::Constant(_)
        | Formula::BasicEvent(_)
        | Formula::Not(_)
        | Formula::Xor(_)
        | Formula::Vote(_)
        | Formula::Copies(_)
        | Formula::Network(_)
        | Formula::Ordered(_) => None,
    }
}

fn gate(formula: &Formula) -> String {
    Speller { renamed: &FxHashMap::default(), mission_time: Hours::YEAR, condition: false }.gate(formula)
}

fn block(formula: &Formula) -> String {
    Speller { renamed: &FxHashMap::default(), mission_time: Hours::YEAR, condition: false }.block(formula)
}
