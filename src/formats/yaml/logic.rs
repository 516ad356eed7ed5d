//! The text of gates and blocks.

use std::ops::Range;

use super::logic_hints::{says_what_works, vote_in_gate};
use super::votes::Vote;
use crate::model::draft::{self, Copies, Expression, Formula, GateKind, MAX_NESTING, Ordered, Reference};
use crate::model::expression::Context;
use crate::model::{Diagnostic, ORDER_WORDS, Order, Span, is_name_character, nearest, quoted, unquote};

type Parsed = Result<Formula, Diagnostic>;
pub type Locate<'a> = &'a dyn Fn(Range<usize>) -> Span;

/// One level of brackets may hold several of the formula: an or of xors of ands.
pub const MAX_BRACKETS: usize = MAX_NESTING / 2;

pub const KEYWORDS: [&str; 6] = ["and", "or", "xor", "not", "true", "false"];

const AFTER_AT_LEAST: &str = "a comma and the inputs, as in atleast(2, a, b, c)";

/// Which ways of writing logic are read.
#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    /// Only the words that we write. Any other text may be a name of the user's, such as `R&D`.
    Own,
    /// Also the signs and phrases of other tools that have only one meaning.
    Any,
    /// Also the signs that could have another, and the words of gates and blocks alike. Only for hints.
    Guessed,
}

/// Signs for connectives. Longer signs stand before their prefixes.
const SIGNS: [(&str, &str); 15] = [
    ("&&", "and"),
    ("&", "and"),
    ("∧", "and"),
    ("⋀", "and"),
    ("∩", "and"),
    ("||", "or"),
    ("|", "or"),
    ("∨", "or"),
    ("⋁", "or"),
    ("∪", "or"),
    ("⊕", "xor"),
    ("⊻", "xor"),
    ("¬", "not"),
    ("!", "not"),
    ("~", "not"),
];

/// The signs of Boolean algebra, though some write `+` for "and".
const GUESSED_SIGNS: [(&str, &str); 6] =
    [("+", "or"), ("*", "and"), ("·", "and"), ("⋅", "and"), ("×", "and"), ("^", "xor")];

pub fn parse(text: &str, kind: GateKind, notation: Notation, locate: Locate) -> Parsed {
    let mut parser = Parser { text, at: 0, depth: 0, kind, notation, locate };
    let formula = parser.whole()?;
    if parser.rest().is_empty() { Ok(formula) } else { Err(parser.unexpected(parser.after_operand("the end"))) }
}

/// A member of a common-cause group that is written `copies(n, X)`; None for any other.
pub fn copies(text: &str, locate: Locate) -> Result<Option<Copies>, Diagnostic> {
    let mut parser = Parser { text, at: 0, depth: 0, kind: GateKind::Block, notation: Notation::Own, locate };
    match parser.copies()? {
        Some(_) if !parser.rest().is_empty() => Err(parser.unexpected("the end".into())),
        copies => Ok(copies),
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    kind: GateKind,
    notation: Notation,
    locate: Locate<'a>,
}

impl<'a> Parser<'a> {
    fn whole(&mut self) -> Parsed {
        if self.kind == GateKind::Block { self.operand() } else { self.joined(0) }
    }

    /// `level` counts from the connective that binds least.
    fn joined(&mut self, level: usize) -> Parsed {
        let (keyword, gate): (_, fn(_) -> _) = match level {
            0 => ("or", Formula::Or),
            1 => ("xor", Formula::Xor),
            2 => ("and", Formula::And),
            _ if self.keyword("not") => return Ok(Formula::Not(Box::new(self.nested(|parser| parser.joined(3))?))),
            _ => return self.operand(),
        };
        let first = self.joined(level + 1)?;
        if !self.keyword(keyword) {
            return Ok(first);
        }
        let mut inputs = vec![first, self.joined(level + 1)?];
        while self.keyword(keyword) {
            inputs.push(self.joined(level + 1)?);
        }
        Ok(gate(inputs))
    }

    fn operand(&mut self) -> Parsed {
        if self.sign('(') {
            let inner = self.nested(Self::whole)?;
            return if self.sign(')') { Ok(inner) } else { Err(self.unexpected(self.after_operand("\")\""))) };
        }
        let (word, start) = (self.word(), self.at);
        if let Some((name, length)) = unquote(self.rest()) {
            self.at += length;
            return Ok(Formula::Name(Reference { name: name.into(), span: (self.locate)(start..self.at) }));
        }
        if let Some(formula) = self.spelt_out_call()? {
            return Ok(formula);
        }
        let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
        // In a block, true could as well mean that it always works.
        let constant = keyword.filter(|_| self.kind != GateKind::Block).and_then(|keyword| keyword.parse().ok());
        if word.is_empty() || (keyword.is_some() && constant.is_none()) {
            return Err(self.unexpected("a name".into()));
        }
        self.at += word.len();
        let place = start..self.at;
        match constant {
            Some(value) => Ok(Formula::Constant(value)),
            None if self.sign('(') => self.call(word, place),
            None => Ok(Formula::Name(self.with_numbers(place))),
        }
    }

    /// The name at this place, with the numbers of a unit if any follow, as in `pump[2]`.
    fn with_numbers(&mut self, Range { start, end }: Range<usize>) -> Reference {
        self.at = end;
        while let Some((number, _)) = self.text[self.at..].strip_prefix('[').and_then(|rest| rest.split_once(']'))
            && number.parse::<usize>().is_ok()
        {
            self.at += number.len() + 2;
        }
        Reference { name: self.text[start..self.at].into(), span: (self.locate)(start..self.at) }
    }

    /// `or(a, b)`, `2 out of 3 (a, b, c)` and `at least 2 of (a, b, c)`. None if no such thing starts here.
    fn spelt_out_call(&mut self) -> Result<Option<Formula>, Diagnostic> {
        let (rest, start) = (self.rest(), self.at);
        let head = rest.bytes().take(40).position(|byte| byte == b'(').map(|end| &rest[..end]);
        let Some(head) = head.filter(|_| self.notation != Notation::Own) else { return Ok(None) };
        let connective: Option<fn(_) -> _> = match &*head.trim_end().to_ascii_lowercase() {
            _ if self.kind == GateKind::Block => None,
            "and" => Some(Formula::And),
            "or" => Some(Formula::Or),
            "xor" => Some(Formula::Xor),
            _ => None,
        };
        let vote = Vote::read(head);
        if connective.is_none() && vote.is_none() {
            return Ok(None);
        }
        self.at += head.len() + 1;
        match (connective, vote) {
            (Some(connective), _) => Ok(Some(connective(self.inputs()?))),
            (None, vote) => vote.map(|vote| self.vote(vote, start..start + head.trim_end().len())).transpose(),
        }
    }

    fn call(&mut self, word: &str, place: Range<usize>) -> Parsed {
        let (span, name) = ((self.locate)(place.clone()), word.to_ascii_lowercase());
        let fail = |message: String, hint: &str| Err(Diagnostic::error(span, message).hint(hint));
        let (in_block, guesses) = (self.kind == GateKind::Block, self.notation == Notation::Guessed);
        match &*name {
            name if let Some(&(order, _)) = ORDER_WORDS.iter().find(|(_, known)| *known == name) => match order {
                Order::PriorityAnd { .. } | Order::PriorityOr { .. } if in_block => {
                    fail(format!("{word} tells of failures, but a block says what works"), "move this under gates")
                }
                _ => Ok(Formula::Ordered(Box::new(Ordered { order, inputs: self.inputs()?, span }))),
            },
            "wsp" | "csp" | "hsp" | "standby" => fail(
                format!("no function {}", quoted(word)),
                "write spare(main, backup), and give a warm spare a dormancy",
            ),
            "fdep" | "pdep" => fail(
                format!("no function {}", quoted(word)),
                "write it under dependencies, as name: {trigger: a, fails: [b, c]}",
            ),
            "seq" | "mutex" => fail(
                format!("no function {}", quoted(word)),
                "write it under restrictions, as name: {in_order: [a, b]} or {exclusive: [a, b]}",
            ),
            "atleast" | "at_least" | "at-least" if !in_block => {
                Ok(Formula::AtLeast(Box::new(self.count(AFTER_AT_LEAST)?), self.inputs()?))
            }
            "series" | "serial" if in_block || guesses => Ok(Formula::Or(self.inputs()?)),
            "parallel" if in_block || guesses => Ok(Formula::And(self.inputs()?)),
            "nand" if guesses && !in_block => Ok(Formula::Not(Box::new(Formula::And(self.inputs()?)))),
            "nor" if guesses && !in_block => Ok(Formula::Not(Box::new(Formula::Or(self.inputs()?)))),
            "vote" | "voting" | "kofn" | "koon" | "k_of_n" | "moon" if guesses && !in_block => {
                Ok(Formula::AtLeast(Box::new(self.count(AFTER_AT_LEAST)?), self.inputs()?))
            }
            "copies" => fail(
                "copies stands for several units, and does not say how they combine".into(),
                if in_block {
                    "write it inside series(...), parallel(...) or 2ooN(...)"
                } else {
                    "write it inside atleast(...), or in a block"
                },
            ),
            "atleast" => fail(
                "atleast counts failures, but a block says what works".into(),
                "write a vote such as 2oo3(a, b, c), or move this under gates",
            ),
            "series" | "parallel" => Err(says_what_works(word, span)),
            _ => match Vote::read(word) {
                Some(vote) => self.vote(vote, place),
                None => {
                    let known: &[&str] = if in_block {
                        &["series", "parallel", "copies", "spare"]
                    } else {
                        &["atleast", "copies", "spare", "pand", "por"]
                    };
                    let hint = match nearest(word, known.iter().copied()) {
                        Some(near) => format!("did you mean \"{near}\"?"),
                        None if in_block => "blocks are series(...), parallel(...) and votes such as 2oo3(...)".into(),
                        None => "gates use and, or, xor, not, atleast(...), spare(...), pand(...) and por(...)".into(),
                    };
                    fail(format!("no function {}", quoted(word)), &hint)
                }
            },
        }
    }

    /// The members of a vote, whose opening bracket has been read.
    fn vote(&mut self, vote: Vote, place: Range<usize>) -> Parsed {
        let (word, span) = (&self.text[place.clone()], (self.locate)(place));
        let inputs = self.inputs()?;
        let has_copies = inputs.iter().any(Formula::is_copies);
        if vote.needed > 0 && (has_copies || vote.counts_own && vote.needed > inputs.len()) {
            return match self.kind {
                GateKind::Block => {
                    Ok(Formula::Vote(Box::new(draft::Vote { needed: vote.needed, of: vote.of, inputs, span })))
                }
                GateKind::Gate | GateKind::HouseEvent | GateKind::Derived
                    if vote.says_at_least && vote.of.is_none() =>
                {
                    Ok(Formula::AtLeast(Box::new(Expression::number(vote.needed as f64, span)), inputs))
                }
                GateKind::Gate | GateKind::HouseEvent | GateKind::Derived => Err(says_what_works(word, span)),
            };
        }
        let (needed, of) = (vote.needed, vote.of.unwrap_or(inputs.len()));
        let fail = |message| Err(Diagnostic::error(span, message).hint("MooN works when M of its N members work"));
        if inputs.len() != of {
            return fail(format!("{word} needs {of} members, but has {}", inputs.len()));
        }
        if !(1..=of).contains(&needed) {
            return fail(format!("{word} must need between 1 and {of} of its members"));
        }
        let failures = match self.kind {
            GateKind::Block => of - needed + 1,
            GateKind::Gate | GateKind::HouseEvent | GateKind::Derived if vote.says_at_least => needed,
            GateKind::Gate | GateKind::HouseEvent | GateKind::Derived => {
                return Err(vote_in_gate(word, needed, inputs, span));
            }
        };
        Ok(Formula::AtLeast(Box::new(Expression::number(failures as f64, span)), inputs))
    }

    /// The expression up to the first comma outside brackets.
    fn count(&mut self, what_follows: &str) -> Result<Expression, Diagnostic> {
        let (rest, start, mut open) = (self.rest(), self.at, 0);
        let end = rest.find(|character| {
            open += i32::from(character == '(') - i32::from(character == ')');
            open < 0 || (open == 0 && character == ',')
        });
        self.at += end.unwrap_or(rest.len());
        let (text, locate) = (&self.text[start..self.at], self.locate);
        if !self.sign(',') {
            return Err(self.unexpected(what_follows.into()));
        }
        let locate = |part: Range<usize>| locate(start + part.start..start + part.end);
        Expression::parse_in(text, &Context { locate: &locate, is_name: &|_| false, condition: false })
    }

    fn inputs(&mut self) -> Result<Vec<Formula>, Diagnostic> {
        let is_listed = self.notation != Notation::Own && self.sign('[');
        let mut inputs = vec![self.nested(Self::member)?];
        while self.sign(',') {
            inputs.push(self.nested(Self::member)?);
        }
        if (!is_listed || self.sign(']')) && self.sign(')') {
            Ok(inputs)
        } else {
            Err(self.unexpected("a comma or \")\"".into()))
        }
    }

    /// One entry of a list.
    fn member(&mut self) -> Parsed {
        Ok(match self.copies()? {
            Some(copies) => Formula::Copies(Box::new(copies)),
            None => self.whole()?,
        })
    }

    /// None unless `copies(` starts here.
    fn copies(&mut self) -> Result<Option<Copies>, Diagnostic> {
        let (rest, word) = (self.rest(), self.word());
        if !word.eq_ignore_ascii_case("copies") || !rest[word.len()..].trim_start().starts_with('(') {
            return Ok(None);
        }
        self.at += word.len();
        self.sign('(');
        let count = self.count("a comma and a name, as in copies(3, pump)")?;
        let start = self.at;
        let Formula::Name(of) = self.nested(Self::whole)? else {
            let error =
                Diagnostic::error((self.locate)(start..self.at), "copies takes the name of a component or a block");
            return Err(error.hint("define this under blocks, and name it here"));
        };
        if self.sign(')') {
            Ok(Some(Copies { count, of }))
        } else {
            Err(self.unexpected("\")\", as in copies(3, pump)".into()))
        }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_BRACKETS {
            let message = format!("this logic nests deeper than the limit of {MAX_BRACKETS}");
            let error = Diagnostic::error((self.locate)(self.at..self.at), message);
            return Err(error.hint("give some of its parts names of their own; gates may name each other to any depth"));
        }
        let inner = parse(self);
        self.depth -= 1;
        inner
    }

    /// Skips blanks.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|character| !is_name_character(character)).unwrap_or(rest.len())]
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        let (rest, word) = (self.rest(), self.word());
        let signs: [&[_]; 2] = match self.notation {
            Notation::Own => [&[], &[]],
            Notation::Any => [&SIGNS, &[]],
            Notation::Guessed => [&SIGNS, &GUESSED_SIGNS],
        };
        let found = match word {
            "" => signs
                .into_iter()
                .flatten()
                .find(|(sign, means)| *means == keyword && rest.starts_with(sign))
                .map(|(sign, _)| *sign),
            _ => Some(word).filter(|word| word.eq_ignore_ascii_case(keyword)),
        };
        self.at += found.map_or(0, str::len);
        found.is_some()
    }

    fn sign(&mut self, sign: char) -> bool {
        let found = self.rest().starts_with(sign);
        self.at += usize::from(found);
        found
    }

    fn after_operand(&self, closing: &str) -> String {
        if self.kind == GateKind::Block { closing.into() } else { format!("and, or, xor or {closing}") }
    }

    fn unexpected(&mut self, wanted: String) -> Diagnostic {
        let (rest, word) = (self.rest(), self.word());
        let Some(first) = rest.chars().next() else {
            let message = format!("{} ends where {wanted} should follow", quoted(self.text));
            return Diagnostic::error((self.locate)(0..self.text.len()), message);
        };
        let found = if word.is_empty() { &rest[..first.len_utf8()] } else { word };
        let error = Diagnostic::error(
            (self.locate)(self.at..self.at + found.len()),
            format!("expected {wanted}, but found {}", quoted(found)),
        );
        let is_keyword = KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(word));
        match first {
            _ if (is_keyword || SIGNS.iter().any(|(sign, _)| rest.starts_with(sign)))
                && self.kind == GateKind::Block =>
            {
                error.hint(
                    "a block says what works, with series, parallel and votes; logic of failures goes under gates",
                )
            }
            _ if is_keyword => error.hint("and, or and xor stand between their inputs, and not before its input"),
            '>' | '<' | '-' if rest.contains('>') => {
                error.hint("links go in a block of the form {network: [in -> a -> out]}")
            }
            '&' | '|' | '+' | '*' | '·' | '⋅' | '×' | '!' | '~' | '^' if self.kind != GateKind::Block => {
                error.hint("write the words and, or, xor, not")
            }
            '"' => error.hint("this quote is never closed"),
            ',' | ')' | '(' => error,
            _ => error.hint("a name with spaces or signs is written in double quotes"),
        }
    }
}
