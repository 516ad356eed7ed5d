//! Expressions and logic as text.

use std::f64::consts::E;

use rustc_hash::FxHashMap;

use super::super::design::parameter_name_fault;
use super::super::logic::KEYWORDS;
use crate::model::draft::{Copies, Deviate, Expr, Formula, Network, Operator};
use crate::model::expression::{COMPARISONS, FUNCTIONS, Meaning, lognormal_sigma};
use crate::model::{Hours, Name, is_name_character, plain_number};

/// How tightly a phrase holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Condition,
    Comparison,
    Sum,
    Product,
    Measure,
    Power,
    Atom,
}

pub struct Speller<'a> {
    pub renamed: &'a FxHashMap<Name, String>,
    pub mission_time: Hours,
    /// Whether comparisons are allowed, as they are only in a net's `down`.
    pub condition: bool,
}

impl Speller<'_> {
    /// None if the format has no way to say it.
    pub fn spell(&self, tree: &Expr) -> Option<String> {
        self.within(tree, Binding::Condition)
    }

    fn within(&self, tree: &Expr, least: Binding) -> Option<String> {
        let (text, binding) = self.phrase(tree)?;
        Some(if binding < least { format!("({text})") } else { text })
    }

    fn phrase(&self, tree: &Expr) -> Option<(String, Binding)> {
        Some(match tree {
            Expr::Invalid => return None,
            Expr::Number(value) => (plain_number(*value), if *value < 0.0 { Binding::Measure } else { Binding::Atom }),
            Expr::MissionTime => (plain_number(self.mission_time.0), Binding::Atom),
            Expr::Measure(number, unit) => {
                let gap = if unit.name() == "%" { "" } else { " " };
                (format!("{}{gap}{}", self.within(number, Binding::Power)?, unit.name()), Binding::Measure)
            }
            Expr::Name(reference) => {
                let name = self.renamed.get(&reference.name).map_or(&*reference.name, String::as_str);
                let reserved = parameter_name_fault(name).is_some() || (self.condition && is_keyword(name));
                (if reserved { in_quotes(name) } else { name.into() }, Binding::Atom)
            }
            Expr::Apply(operator, arguments) => self.applied(*operator, arguments)?,
            Expr::Draw(deviate, arguments) => {
                let z = |level| 1.0 / lognormal_sigma(E, level);
                let arguments = match (deviate, &arguments[..]) {
                    (Deviate::Lognormal, [mean, factor, Expr::Number(0.95)]) => vec![mean.clone(), factor.clone()],
                    (Deviate::Lognormal, [mean, factor, Expr::Number(level)]) => {
                        vec![mean.clone(), apply(Operator::Power, [factor, &Expr::Number(z(0.95) / z(*level))])]
                    }
                    (Deviate::LognormalOfLog, [mu, sigma]) => {
                        let spread = apply(Operator::Multiply, [sigma, sigma, &Expr::Number(0.5)]);
                        let factor = apply(Operator::Multiply, [sigma, &Expr::Number(z(0.95))]);
                        let arguments =
                            [apply(Operator::Add, [mu, &spread]), factor].map(|log| apply(Operator::Exp, [&log]));
                        return self.call(Meaning::Draw(Deviate::Lognormal), &arguments);
                    }
                    (_, [_, _]) => arguments.clone(),
                    _ => return None,
                };
                self.call(Meaning::Draw(*deviate), &arguments)?
            }
        })
    }

    fn applied(&self, operator: Operator, arguments: &[Expr]) -> Option<(String, Binding)> {
        let join = |sign: &str, binding, others| {
            let mut text = self.within(&arguments[0], binding)?;
            for argument in &arguments[1..] {
                text += &match (operator, argument) {
                    (Operator::Add, Expr::Apply(Operator::Negate, term)) => {
                        format!(" - {}", self.within(&term[0], others)?)
                    }
                    (Operator::Divide, Expr::Measure(one, unit))
                        if matches!(**one, Expr::Number(1.0)) && unit.time_power != 0 =>
                    {
                        format!("/{}", unit.name())
                    }
                    _ => format!("{sign}{}", self.within(argument, others)?),
                };
            }
            Some((text, binding))
        };
        let decay = |hazard: Expr| apply(Operator::Exp, [&apply(Operator::Negate, [&hazard])]);
        let one_minus = |term: &Expr| apply(Operator::Subtract, [&Expr::Number(1.0), term]);
        match (operator, arguments) {
            (Operator::Add, _) => join(" + ", Binding::Sum, Binding::Product),
            (Operator::Subtract, _) => join(" - ", Binding::Sum, Binding::Product),
            (Operator::Multiply, _) => join(" * ", Binding::Product, Binding::Measure),
            (Operator::Divide, _) => join("/", Binding::Product, Binding::Measure),
            (Operator::Negate, [term]) => Some((format!("-{}", self.within(term, Binding::Power)?), Binding::Measure)),
            (Operator::Power, _) => join("^", Binding::Atom, Binding::Atom).map(|(text, _)| (text, Binding::Power)),
            (Operator::Mean, _) => self.phrase(&apply(
                Operator::Divide,
                [&Expr::Apply(Operator::Add, arguments.to_vec()), &Expr::Number(arguments.len() as f64)],
            )),
            (Operator::Exponential, [rate, time]) => {
                self.phrase(&one_minus(&decay(apply(Operator::Multiply, [rate, time]))))
            }
            (Operator::And, _) if self.condition => {
                join(" and ", Binding::Comparison, Binding::Comparison).map(|(text, _)| (text, Binding::Condition))
            }
            (Operator::Or, _) if self.condition => join(" or ", Binding::Condition, Binding::Condition),
            (Operator::Not, [term]) if self.condition => {
                Some((format!("not {}", self.within(term, Binding::Sum)?), Binding::Comparison))
            }
            _ => match COMPARISONS.iter().find(|(_, other)| self.condition && *other == operator) {
                Some((sign, _)) => {
                    join(&format!(" {sign} "), Binding::Sum, Binding::Sum).map(|(text, _)| (text, Binding::Comparison))
                }
                None => self.call(Meaning::Apply(operator), arguments),
            },
        }
    }

    fn call(&self, meaning: Meaning, arguments: &[Expr]) -> Option<(String, Binding)> {
        let function = FUNCTIONS.iter().find(|function| function.meaning == meaning)?;
        let arguments: Option<Vec<_>> = arguments.iter().map(|argument| self.within(argument, Binding::Sum)).collect();
        Some((format!("{}({})", function.name, arguments?.join(", ")), Binding::Atom))
    }

    /// What fails.
    pub fn gate(&self, formula: &Formula) -> String {
        let operand = |input: &Formula| match input {
            Formula::And(inputs) | Formula::Or(inputs) | Formula::Xor(inputs) if !inputs.is_empty() => {
                format!("({})", self.gate(input))
            }
            _ => self.gate(input),
        };
        let join = |inputs: &[Formula], word: &str| inputs.iter().map(operand).collect::<Vec<_>>().join(word);
        match formula {
            Formula::Constant(value) => value.to_string(),
            Formula::Name(reference) | Formula::BasicEvent(reference) => name(&reference.name),
            Formula::Not(input) => format!("not {}", operand(input)),
            Formula::And(inputs) | Formula::Or(inputs) | Formula::Xor(inputs) if inputs.is_empty() => {
                matches!(formula, Formula::And(_)).to_string()
            }
            // Copies stand only in a list.
            Formula::And(inputs) | Formula::Or(inputs) | Formula::Xor(inputs)
                if inputs.iter().any(Formula::is_copies) =>
            {
                let word = match formula {
                    Formula::And(_) => "and",
                    Formula::Or(_) => "or",
                    _ => "xor",
                };
                format!("{word}({})", join(inputs, ", "))
            }
            Formula::Copies(copies) => self.copies(copies),
            Formula::Vote(_) => self.block(formula),
            Formula::Ordered(ordered) => format!(
                "{}({})",
                ordered.order.word(),
                ordered.inputs.iter().map(|input| self.gate(input)).collect::<Vec<_>>().join(", ")
            ),
            Formula::And(inputs) => join(inputs, " and "),
            Formula::Or(inputs) => join(inputs, " or "),
            Formula::Xor(inputs) => join(inputs, " xor "),
            Formula::AtLeast(count, inputs) => {
                format!("atleast({}, {})", self.spell(&count.tree).unwrap_or_default(), join(inputs, ", "))
            }
            Formula::Invalid | Formula::Network(_) => String::new(),
        }
    }

    pub fn copies(&self, copies: &Copies) -> String {
        format!("copies({}, {})", self.spell(&copies.count.tree).unwrap_or_default(), name(&copies.of.name))
    }

    /// What works.
    pub fn block(&self, formula: &Formula) -> String {
        let (word, inputs) = match formula {
            Formula::Or(inputs) => ("series".into(), inputs),
            Formula::And(inputs) => ("parallel".into(), inputs),
            Formula::AtLeast(count, inputs) => {
                let Expr::Number(failed) = count.tree else { return String::new() };
                (format!("{}oo{}", inputs.len() + 1 - failed as usize, inputs.len()), inputs)
            }
            Formula::Vote(vote) => {
                (format!("{}oo{}", vote.needed, vote.of.map_or("N".into(), |of| of.to_string())), &vote.inputs)
            }
            Formula::Ordered(ordered) => (ordered.order.word().into(), &ordered.inputs),
            _ => return self.gate(formula),
        };
        format!("{word}({})", inputs.iter().map(|input| self.block(input)).collect::<Vec<_>>().join(", "))
    }
}

/// Links that follow on from each other share a line.
pub fn network_lines(network: &Network) -> Vec<String> {
    let (mut lines, mut end) = (Vec::<String>::new(), None);
    let mut links = network.links.iter().map(|(from, to)| (&from.name, &to.name)).peekable();
    while let Some((from, to)) = links.next() {
        let arrow = if links.next_if_eq(&(to, from)).is_some() { "<->" } else { "->" };
        match lines.last_mut().filter(|_| end == Some(from)) {
            Some(line) => *line += &format!(" {arrow} {}", name(to)),
            None => lines.push(format!("{} {arrow} {}", name(from), name(to))),
        }
        end = Some(to);
    }
    lines
}

/// As it stands in logic or a link.
pub fn name(name: &str) -> String {
    if name.chars().all(is_name_character) && !is_keyword(name) && !name.ends_with('-') {
        name.into()
    } else {
        in_quotes(name)
    }
}

fn is_keyword(name: &str) -> bool {
    KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(name))
}

fn in_quotes(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn apply<const N: usize>(operator: Operator, arguments: [&Expr; N]) -> Expr {
    Expr::Apply(operator, arguments.into_iter().cloned().collect())
}
