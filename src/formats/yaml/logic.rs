//! The text of gates, blocks and links.

use std::ops::Range;

use crate::model::draft::{Expression, Formula, GateKind, MAX_NESTING, Reference};
use crate::model::expression::Context;
use crate::model::{Diagnostic, Span, is_name_character, nearest, quoted, unquote};

type Parsed = Result<Formula, Diagnostic>;
pub type Locate<'a> = &'a dyn Fn(Range<usize>) -> Span;

/// One level of brackets may hold several of the formula: an or of xors of ands.
pub const MAX_BRACKETS: usize = MAX_NESTING / 2;

pub const KEYWORDS: [&str; 6] = ["and", "or", "xor", "not", "true", "false"];

pub fn parse(text: &str, kind: GateKind, locate: Locate) -> Parsed {
    let mut parser = Parser { text, at: 0, depth: 0, kind, locate };
    let formula = parser.whole()?;
    if parser.rest().is_empty() { Ok(formula) } else { Err(parser.unexpected(parser.after_operand("the end"))) }
}

/// M and N of `MooN`.
pub fn vote(word: &str) -> Option<(usize, usize)> {
    let word = word.to_ascii_lowercase();
    let (needed, of) = word.split_once("oo")?;
    Some((needed.parse().ok()?, of.parse().ok()?))
}

/// The directed links of `a -> b <-> c`.
pub fn links(text: &str, locate: Locate) -> Result<Vec<(Reference, Reference)>, Diagnostic> {
    // Whether each goes forwards and backwards. Longer signs stand before their prefixes.
    const ARROWS: [(&str, bool, bool); 7] = [
        ("<->", true, true),
        ("-->", true, false),
        ("->", true, false),
        ("<-", false, true),
        ("↔", true, true),
        ("→", true, false),
        ("←", false, true),
    ];
    let arrow = |rest: &str| ARROWS.into_iter().find(|(sign, ..)| rest.starts_with(sign));
    let (mut links, mut at, mut previous) = (Vec::new(), 0, None);
    loop {
        let rest = text[at..].trim_start();
        at = text.len() - rest.len();
        let (name, length) = unquote(rest).unwrap_or_else(|| {
            let end =
                rest.char_indices().find(|(at, _)| arrow(&rest[*at..]).is_some()).map_or(rest.len(), |(at, _)| at);
            (rest[..end].trim_end().into(), rest[..end].trim_end().len())
        });
        let node = Reference { name: name.into(), span: locate(at..at + length) };
        let rest = rest[length..].trim_start();
        let next = arrow(rest);
        if node.name.is_empty() || (next.is_none() && (previous.is_none() || !rest.is_empty())) {
            let error = Diagnostic::error(locate(0..text.len()), format!("{} is not a link", quoted(text)));
            return Err(error.hint("write names with an arrow between them, such as a -> b"));
        }
        if let Some((from, forwards, backwards)) = previous {
            links.extend(
                [(forwards, (&from, &node)), (backwards, (&node, &from))]
                    .into_iter()
                    .filter(|(goes, _)| *goes)
                    .map(|(_, (from, to)): (bool, (&Reference, &Reference))| (from.clone(), to.clone())),
            );
        }
        let Some((sign, forwards, backwards)) = next else { return Ok(links) };
        at = text.len() - rest.len() + sign.len();
        previous = Some((node, forwards, backwards));
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    kind: GateKind,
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
        if !self.word().eq_ignore_ascii_case(keyword) {
            return Ok(first);
        }
        let mut inputs = vec![first];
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
            None => Ok(Formula::Name(Reference { name: word.into(), span: (self.locate)(place) })),
        }
    }

    fn call(&mut self, word: &str, place: Range<usize>) -> Parsed {
        let (span, name) = ((self.locate)(place), word.to_ascii_lowercase());
        let fail = |message: String, hint: &str| Err(Diagnostic::error(span, message).hint(hint));
        let of_blocks = matches!(&*name, "series" | "parallel") || vote(word).is_some();
        match (self.kind == GateKind::Block, &*name) {
            (false, "atleast") => Ok(Formula::AtLeast(Box::new(self.count()?), self.inputs()?)),
            (true, "series") => Ok(Formula::Or(self.inputs()?)),
            (true, "parallel") => Ok(Formula::And(self.inputs()?)),
            (true, "atleast") => fail(
                "atleast counts failures, but a block says what works".into(),
                "write a vote such as 2oo3(a, b, c), or move this under gates",
            ),
            (false, _) if of_blocks => fail(
                format!("{word} says what works, but this logic says what fails"),
                "define it under blocks and name it here, or use and, or, atleast",
            ),
            (in_block, _) => {
                let Some((needed, of)) = vote(word) else {
                    let known: &[&str] = if in_block { &["series", "parallel"] } else { &["atleast"] };
                    let hint = match nearest(word, known.iter().copied()) {
                        Some(near) => format!("did you mean \"{near}\"?"),
                        None if in_block => "blocks are series(...), parallel(...) and votes such as 2oo3(...)".into(),
                        None => "gates use and, or, xor, not and atleast(...)".into(),
                    };
                    return fail(format!("no function {}", quoted(word)), &hint);
                };
                let inputs = self.inputs()?;
                if inputs.len() != of {
                    return fail(
                        format!("{word} needs {of} members, but has {}", inputs.len()),
                        "MooN works when M of its N members work",
                    );
                }
                if !(1..=of).contains(&needed) {
                    return fail(
                        format!("{word} must need between 1 and {of} of its members"),
                        "MooN works when M of its N members work",
                    );
                }
                Ok(Formula::AtLeast(Box::new(Expression::number((of - needed + 1) as f64, span)), inputs))
            }
        }
    }

    /// The expression up to the first comma outside brackets.
    fn count(&mut self) -> Result<Expression, Diagnostic> {
        let (rest, start, mut open) = (self.rest(), self.at, 0);
        let end = rest.find(|character| {
            open += i32::from(character == '(') - i32::from(character == ')');
            open < 0 || (open == 0 && character == ',')
        });
        self.at += end.unwrap_or(rest.len());
        let (text, locate) = (&self.text[start..self.at], self.locate);
        if !self.sign(',') {
            return Err(self.unexpected("a comma and the inputs, as in atleast(2, a, b, c)".into()));
        }
        let locate = |part: Range<usize>| locate(start + part.start..start + part.end);
        Expression::parse_in(text, &Context { locate: &locate, is_name: &|_| false, condition: false })
    }

    fn inputs(&mut self) -> Result<Vec<Formula>, Diagnostic> {
        let mut inputs = vec![self.nested(Self::whole)?];
        while self.sign(',') {
            inputs.push(self.nested(Self::whole)?);
        }
        if self.sign(')') { Ok(inputs) } else { Err(self.unexpected("a comma or \")\"".into())) }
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
        let found = self.word().eq_ignore_ascii_case(keyword);
        self.at += if found { keyword.len() } else { 0 };
        found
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
            _ if is_keyword && self.kind == GateKind::Block => error
                .hint("a block says what works, with series, parallel and votes; logic of failures goes under gates"),
            _ if is_keyword => error.hint("and, or and xor stand between their inputs, and not before its input"),
            '>' | '<' | '-' if rest.contains('>') => {
                error.hint("links go in a block of the form {network: [in -> a -> out]}")
            }
            '&' | '|' | '+' | '*' | '!' | '~' | '^' if self.kind != GateKind::Block => {
                error.hint("write the words and, or, xor, not")
            }
            '"' => error.hint("this quote is never closed"),
            ',' | ')' | '(' => error,
            _ => error.hint("a name with spaces or signs is written in double quotes"),
        }
    }
}
