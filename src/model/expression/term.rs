//! Compiled expressions: names are indices, and units are multiplied out.

use rand::Rng;

use super::{Deviate, Operator};
use crate::model::{Hours, MarkingFunction, TimeFunction};
use crate::solver::PeriodicTest;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// Stands for an expression whose error has been reported.
    Invalid,
    Constant(f64),
    /// A parameter, a parts list's rate, or a number that is fitted to life data.
    Slot(usize),
    Time,
    Place(usize),
    Apply(Operator, Vec<Term>),
    Draw(Deviate, Vec<Term>),
}

impl Term {
    /// Applies the operator at once where the arguments are known.
    pub fn apply(operator: Operator, arguments: Vec<Self>) -> Self {
        if arguments.iter().any(|argument| matches!(argument, Self::Invalid)) {
            return Self::Invalid;
        }
        if let (Operator::Argument, [Self::Apply(_, of_law), Self::Constant(position), _]) = (operator, &arguments[..])
            && let Some(argument) = of_law.get(*position as usize)
        {
            return argument.clone();
        }
        let known = arguments.iter().all(|argument| matches!(argument, Self::Constant(_)));
        let term = Self::Apply(operator, arguments);
        if known { Self::Constant(term.value(f64::NAN, &[])) } else { term }
    }

    /// Fills in slots and draws, so that what is left depends only on the time or the marking. Without a generator,
    /// each deviate gives its mean.
    pub fn bind(&self, slots: &[Self], rng: &mut Option<&mut dyn Rng>) -> Result<Self, &'static str> {
        let mut all = |terms: &[Self]| terms.iter().map(|term| term.bind(slots, rng)).collect::<Result<Vec<_>, _>>();
        match self {
            Self::Slot(slot) => Ok(slots[*slot].clone()),
            Self::Apply(operator, arguments) => Ok(Self::apply(*operator, all(arguments)?)),
            Self::Draw(deviate, arguments) => {
                let arguments = all(arguments)?;
                if arguments.contains(&Self::Invalid) {
                    return Ok(Self::Invalid);
                }
                let numbers = constants(&arguments).ok_or("a distribution cannot depend on the time or a marking")?;
                deviate.value(&numbers, rng).map(Self::Constant)
            }
            Self::Invalid | Self::Constant(_) | Self::Time | Self::Place(_) => Ok(self.clone()),
        }
    }

    /// The value of a bound term.
    pub fn value(&self, time: f64, marking: &[u32]) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Time => time,
            Self::Place(place) => marking.get(*place).map_or(f64::NAN, |tokens| f64::from(*tokens)),
            // Most operators have two arguments, and a net's rates are read in every marking.
            Self::Apply(operator, arguments) => match &arguments[..] {
                [left, right] => operator.value(&[left.value(time, marking), right.value(time, marking)]),
                _ => operator.value(&arguments.iter().map(|term| term.value(time, marking)).collect::<Vec<_>>()),
            },
            Self::Invalid | Self::Slot(_) | Self::Draw(..) => f64::NAN,
        }
    }

    /// The value of a bound term when every place holds this many tokens.
    pub fn value_with_tokens(&self, tokens: u32) -> f64 {
        match self {
            Self::Place(_) => tokens.into(),
            Self::Apply(operator, arguments) => {
                operator.value(&arguments.iter().map(|term| term.value_with_tokens(tokens)).collect::<Vec<_>>())
            }
            Self::Invalid | Self::Constant(_) | Self::Slot(_) | Self::Time | Self::Draw(..) => {
                self.value(f64::NAN, &[])
            }
        }
    }

    pub fn uses(&self, slot: usize) -> bool {
        match self {
            Self::Slot(own) => *own == slot,
            Self::Apply(_, arguments) | Self::Draw(_, arguments) => {
                arguments.iter().any(|argument| argument.uses(slot))
            }
            Self::Invalid | Self::Constant(_) | Self::Time | Self::Place(_) => false,
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Apply(_, arguments) | Self::Draw(_, arguments) => 1 + arguments.iter().map(Self::size).sum::<usize>(),
            Self::Invalid | Self::Constant(_) | Self::Slot(_) | Self::Time | Self::Place(_) => 1,
        }
    }

    fn add_instants(&self, end: Hours, limit: usize, instants: &mut Vec<Hours>) {
        let Self::Apply(operator, arguments) = self else { return };
        arguments.iter().for_each(|argument| argument.add_instants(end, limit, instants));
        match (operator, &arguments[..]) {
            (Operator::PeriodicTest, [data @ .., Self::Time]) => {
                let test = constants(data).and_then(|data| super::operators::periodic_test(&data));
                instants.extend(test.iter().flat_map(|test: &PeriodicTest| test.instants(end.0, limit)).map(Hours));
            }
            (Operator::Weibull, [_, _, Self::Constant(start), Self::Time]) => instants.push(Hours(*start)),
            (_, [Self::Time, Self::Constant(instant)] | [Self::Constant(instant), Self::Time])
                if operator.compares() || matches!(operator, Operator::Min | Operator::Max) =>
            {
                instants.push(Hours(*instant));
            }
            _ => {}
        }
    }
}

pub fn constants(terms: &[Term]) -> Option<Vec<f64>> {
    terms.iter().map(|term| if let Term::Constant(value) = term { Some(*value) } else { None }).collect()
}

impl MarkingFunction for Term {
    fn at(&self, marking: &[u32]) -> f64 {
        self.value(f64::NAN, marking)
    }
}

impl TimeFunction for Term {
    fn at(&self, time: Hours) -> f64 {
        self.value(time.0, &[])
    }

    fn has_tests(&self) -> bool {
        let Self::Apply(operator, arguments) = self else { return false };
        *operator == Operator::PeriodicTest || arguments.iter().any(Self::has_tests)
    }

    fn term(&self) -> Option<&Term> {
        Some(self)
    }

    fn instants(&self, end: Hours, limit: usize) -> Vec<Hours> {
        let mut instants = Vec::new();
        self.add_instants(end, limit, &mut instants);
        instants.retain(|instant| instant.0 > 0.0 && *instant <= end);
        instants.sort_by(|a, b| a.0.total_cmp(&b.0));
        instants.dedup();
        instants.truncate(limit);
        instants
    }
}
