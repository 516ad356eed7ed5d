//! From statements to a draft.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::MISSION_TIME;
use super::events::{Event, Number};
use super::statements::{Token, statements};
use super::words::{WORDS, Word};
use crate::formats::reader::{Reading, SourceFile};
use crate::model::draft::{
    Dependency, Design, Draft, Expression, Formula, Gate, GateKind, Ordered, Reference, Restriction,
};
use crate::model::{Diagnostic, Entry, Findings, Joins, Order, Span, nearest, quoted};

struct Statement<'a> {
    entry: Entry,
    /// None where that has been reported.
    word: Option<Word>,
    word_span: Span,
    probability: Option<Expression>,
    inputs: Vec<Token<'a>>,
}

/// What one file says, by name.
#[derive(Default)]
struct Contents<'a> {
    top: Option<Token<'a>>,
    gates: IndexMap<&'a str, Statement<'a>>,
    events: IndexMap<&'a str, Event>,
    places: IndexMap<&'a str, Span>,
}

pub fn read(file: &SourceFile, reading: &mut Reading) {
    let (Reading { draft, findings, .. }, mut contents) = (reading, Contents::default());
    let statements = statements(&file.source.text, file.index, findings);
    statements.iter().for_each(|tokens| contents.add(tokens, findings));
    let start = Span { file: file.index, start: 0, end: 0 };
    match contents.top {
        Some(top) if contents.is_no_input(&top) => {
            let message = format!("{} never fails itself, so it cannot be the top", quoted(top.text));
            findings.error_with(
                top.span,
                message,
                "name a gate or an event; a dependency or a restriction acts wherever it stands",
            );
        }
        // A model that includes the file has its own top and mission time.
        Some(top) if file.is_root => {
            draft.tops.push(reference(&top));
            mission_time(file, top.span, draft, findings);
        }
        Some(_) => {}
        None => findings.error_with(
            start,
            "the file does not say what its top is",
            "start it with a line such as toplevel \"System\";",
        ),
    }
    contents.warn_of_doubts(findings);
    let in_units = contents.in_units();
    draft
        .design
        .components
        .extend(contents.events.iter().map(|(name, event)| event.component(in_units.contains(name))));
    contents.gates.values().for_each(|statement| contents.add_to(&mut draft.design, statement, findings));
}

fn reference(token: &Token) -> Reference {
    Reference { name: token.text.into(), span: token.span }
}

fn mission_time(file: &SourceFile, top: Span, draft: &mut Draft, findings: &mut Findings) {
    let text = &file.source.text;
    let Some((before, after)) = text.split_once(MISSION_TIME) else {
        let hint = format!("give another with --mission-time, or in a line such as {MISSION_TIME} 1000 h");
        draft.assumed_mission =
            Some(Diagnostic::warning(top, "no mission time is given, so 8760 h is taken").hint(hint));
        return;
    };
    let (start, line) = (before.len() + MISSION_TIME.len(), after.lines().next().unwrap_or_default());
    let span = Span { file: file.index, start: start as u32, end: (start + line.len()) as u32 };
    let time = Expression::parse(line.trim(), span).map_err(|error| findings.push(error));
    if draft.mission_time.replace(time.unwrap_or(Expression::invalid(span))).is_some() {
        findings.error_with(
            span,
            "a mission time is given in an earlier file too",
            "the files make one model, so give it once",
        );
    }
}

impl<'a> Contents<'a> {
    fn add(&mut self, tokens: &[Token<'a>], findings: &mut Findings) {
        let (name, rest) = (tokens[0], &tokens[1..]);
        match rest {
            [top] if name.is("toplevel") && !top.is("=") => {
                if let Some(first) = self.top.replace(*top) {
                    findings.repeated("the top is given twice".into(), first.span, top.span);
                }
            }
            _ if name.is("toplevel") => {
                self.top.get_or_insert(rest.first().copied().unwrap_or(name));
                findings.error(name.span, "toplevel takes one name");
            }
            [_] if name.is("param") => {
                findings.error_with(name.span, "parameters are not read", "write the number in each place")
            }
            _ if name.is("=") || name.text.trim().is_empty() || name.text.contains(char::is_control) => {
                findings.error(name.span, "a statement starts with a name");
            }
            _ if let Some(&first) = self.places.get(name.text) => {
                findings.repeated(format!("{} is defined twice", quoted(name.text)), first, name.span);
            }
            _ => {
                self.places.insert(name.text, name.span);
                let entry = Entry { name: name.text.into(), span: name.span, ..Entry::default() };
                match rest {
                    [word, after @ ..]
                        if word.is("pdep") || !after.first().is_some_and(|sign| sign.is("=")) && !word.is("lambda") =>
                    {
                        self.gates.insert(name.text, Statement::read(entry, *word, after, findings));
                    }
                    keys => _ = self.events.insert(name.text, Event::read(entry, keys, findings)),
                }
            }
        }
    }

    /// Whether the name is that of a dependency or a restriction, or of a statement that was refused.
    fn is_no_input(&self, token: &Token) -> bool {
        self.gates.get(token.text).is_some_and(|gate| gate.word.is_some_and(|word| !word.fails()))
    }

    fn add_to(&self, design: &mut Design, statement: &Statement, findings: &mut Findings) {
        let (entry, span) = (statement.entry.clone(), statement.word_span);
        // A dependency or a restriction that is listed as an input is dropped from the list, and still acts.
        let listed = statement.inputs.iter().filter(|input| !self.is_no_input(input));
        let mut inputs: Vec<Formula> = listed.map(|input| Formula::Name(reference(input))).collect();
        let fault = match statement.word {
            Some(Word::Refused(_)) => return,
            Some(Word::Dependency { .. })
                if statement.inputs.first().is_some_and(|trigger| self.is_no_input(trigger)) =>
            {
                Some("has a trigger that never fails itself".into())
            }
            Some(Word::Dependency { .. }) if inputs.len() < 2 => {
                Some("needs a trigger, and then an event for it to fail".into())
            }
            Some(_) if inputs.is_empty() => Some("has no input that can fail".into()),
            Some(Word::Vote(_, Some(all))) if all != inputs.len() => {
                Some(format!("votes among {all} inputs, but has {}", inputs.len()))
            }
            Some(Word::Vote(least, _)) if !(1..=inputs.len()).contains(&least) => {
                Some(format!("must count from 1 to {} failures, not {least}", inputs.len()))
            }
            _ => None,
        };
        findings.list.extend(
            fault.iter().map(|fault: &String| Diagnostic::error(span, format!("{} {fault}", quoted(&entry.name)))),
        );
        let formula = match statement.word {
            Some(word) if fault.is_some() && !word.fails() => return,
            Some(Word::Dependency { .. }) => {
                let (trigger, probability) = (inputs.remove(0), statement.probability.clone());
                return design.dependencies.push(Dependency { entry, trigger, dependents: inputs, probability });
            }
            Some(Word::Restriction(kind)) => {
                return design.restrictions.push(Restriction { entry, kind, members: inputs });
            }
            _ if fault.is_some() => Formula::Invalid,
            Some(Word::And) => Formula::And(inputs),
            Some(Word::Or) => Formula::Or(inputs),
            Some(Word::Vote(least, _)) => Formula::AtLeast(Box::new(Expression::number(least as f64, span)), inputs),
            Some(Word::Ordered(order)) => Formula::Ordered(Box::new(Ordered { order, inputs, span })),
            Some(Word::SpareAt(_)) => Formula::Ordered(Box::new(Ordered { order: Order::Spare, inputs, span })),
            Some(Word::Refused(_)) | None => Formula::Invalid,
        };
        design.gates.push(Gate { entry, kind: GateKind::Gate, formula });
    }

    /// The names that are joined to an input of a spare gate.
    fn in_units(&self) -> IndexSet<&str> {
        let (mut joins, mut roots) = (Joins::default(), Vec::new());
        for (name, gate) in &self.gates {
            let inputs = gate.inputs.iter().map(|input| input.text);
            match gate.word {
                Some(word) if word.is_spare() => roots.extend(inputs),
                Some(word) if word.fails() => joins.add(&inputs.chain([*name]).collect::<Vec<_>>()),
                _ => {}
            }
        }
        joins.reached_from(roots)
    }

    fn warn_of_doubts(&self, findings: &mut Findings) {
        let mut seen = FxHashSet::default();
        let doubts = self.events.values().flat_map(Event::doubts);
        findings.list.extend(doubts.filter(|(key, _)| seen.insert(*key)).map(|(_, warning)| warning));
        for gate in self.gates.values() {
            let Some(word @ Word::SpareAt(suggested)) = gate.word else { continue };
            let mut dormancies = self
                .below(gate.inputs.iter().skip(1))
                .into_iter()
                .filter_map(|name| Some((name, self.events.get(name)?.dormancy()?)));
            if let Some((name, dormancy)) = dormancies.find(|(_, dormancy)| dormancy.value != suggested) {
                let message = format!(
                    "{} has dorm={}, which counts, though it is a spare under {}",
                    quoted(name),
                    dormancy.value,
                    word.text()
                );
                findings.warn_with(
                    dormancy.span,
                    message,
                    format!("write dorm={suggested} if that is meant, or else wsp for the gate"),
                );
            }
        }
    }

    /// These names and all under them, but for what lies under another spare gate.
    fn below(&self, tokens: impl Iterator<Item = &'a Token<'a>>) -> IndexSet<&'a str> {
        let (mut names, mut done): (IndexSet<&str>, _) = (tokens.map(|token| token.text).collect(), 0);
        while let Some(name) = names.get_index(done) {
            let gate =
                self.gates.get(name).filter(|gate| gate.word.is_some_and(|word| word.fails() && !word.is_spare()));
            names.extend(gate.into_iter().flat_map(|gate| &gate.inputs).map(|input| input.text));
            done += 1;
        }
        names
    }
}

impl<'a> Statement<'a> {
    fn read(entry: Entry, token: Token, mut inputs: &[Token<'a>], findings: &mut Findings) -> Self {
        let (mut word, mut probability) = (token.word(), None);
        match (word, inputs) {
            (Some(Word::Dependency { has_probability: true }), [sign, number, rest @ ..]) if sign.is("=") => {
                let number = Number::read("pdep", *number).map_err(|error| findings.push(error));
                (probability, inputs) = (Some(number.map_or(Expression::invalid(token.span), |it| it.expression(""))), rest);
            }
            (Some(Word::Dependency { has_probability: true }), _) => findings.error(token.span, "pdep needs its probability, as in pdep=0.3"),
            (Some(Word::Refused(what)), _) => findings.error_with(
                token.span,
                format!("{} makes {} {what}, which is not read", token.text, quoted(&entry.name)),
                "nothing in a dynamic fault tree is repaired here; in YAML, repaired and tested components may stand beside ordered gates",
            ),
            (Some(_), _) => {}
            (None, _) => {
                let hint = match nearest(token.text, WORDS.iter().map(|(word, _)| *word)) {
                    Some(near) => format!("did you mean {near}?"),
                    None => "the gates are and, or, 2of3, pand, por, wsp, fdep, pdep=0.3, seq and mutex; an event has lambda=1e-4".into(),
                };
                findings.error_with(token.span, format!("no gate {}", quoted(token.text)), hint);
            }
        }
        if let Some(sign) = inputs
            .iter()
            .find(|input| input.is("="))
            .filter(|_| word.is_some_and(|word| !matches!(word, Word::Refused(_))))
        {
            findings.error_with(
                sign.span,
                "a gate has only names as its inputs",
                "an event with its keys is a statement of its own",
            );
            word = None;
        }
        Self { entry, word, word_span: token.span, probability, inputs: inputs.to_vec() }
    }
}
