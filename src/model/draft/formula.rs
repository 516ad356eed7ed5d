//! Logic as written.

use super::{Expression, Reference};
use crate::model::{Name, Order, Span};

/// True when its subject has failed; a block is held as its dual.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Invalid,
    Constant(bool),
    /// An error if nothing has the name.
    Name(Reference),
    /// If nothing has the name, a component with no data, and a warning.
    BasicEvent(Reference),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// Odd parity.
    Xor(Vec<Formula>),
    /// The count must lie between 1 and the number of inputs, unless those are copies.
    AtLeast(Box<Expression>, Vec<Formula>),
    Vote(Box<Vote>),
    /// Stands only in a list of inputs, for so many of them.
    Copies(Box<Copies>),
    Network(Box<Network>),
    Ordered(Box<Ordered>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ordered {
    pub order: Order,
    pub inputs: Vec<Formula>,
    pub span: Span,
}

impl Ordered {
    /// What the gate is called where it stands inside other logic. Different logic gets different names.
    pub fn name(&self) -> Name {
        format!("{}({})", self.order.word(), listed(&self.inputs, ", ")).into()
    }
}

fn listed(inputs: &[Formula], between: &str) -> String {
    let bracket = |inputs: &[Formula], between: &str| format!("({})", listed(inputs, between));
    let spelt = |input: &Formula| match input {
        Formula::Invalid | Formula::Network(_) => "?".into(),
        Formula::Constant(value) => value.to_string(),
        Formula::Name(name) | Formula::BasicEvent(name) if name.name.contains([' ', ',', '(']) => {
            format!("\"{}\"", name.name)
        }
        Formula::Name(name) | Formula::BasicEvent(name) => name.name.to_string(),
        Formula::Not(_) => format!("not {}", listed(input.inputs(), "")),
        Formula::And(inputs) if inputs.len() == 1 => format!("and({})", listed(inputs, "")),
        Formula::And(inputs) => bracket(inputs, " and "),
        Formula::Or(inputs) => bracket(inputs, " or "),
        Formula::Xor(inputs) => bracket(inputs, " xor "),
        Formula::AtLeast(count, inputs) => format!("atleast({}, {})", count.text, listed(inputs, ", ")),
        Formula::Vote(vote) => format!("{}ooN({})", vote.needed, listed(&vote.inputs, ", ")),
        Formula::Copies(copies) => format!("copies({}, {})", copies.count.text, copies.of.name),
        Formula::Ordered(ordered) => ordered.name().to_string(),
    };
    inputs.iter().map(spelt).collect::<Vec<_>>().join(between)
}

/// A vote of a block that may have any number of members, too few included.
#[derive(Clone, Debug, PartialEq)]
pub struct Vote {
    /// How many must work.
    pub needed: usize,
    /// The number of members, where the text states it.
    pub of: Option<usize>,
    pub inputs: Vec<Formula>,
    pub span: Span,
}

/// Separate units of a component or a block, with all that is under it.
#[derive(Clone, Debug, PartialEq)]
pub struct Copies {
    pub count: Expression,
    pub of: Reference,
}

impl Copies {
    /// The first so many units.
    pub fn units(&self, count: usize) -> impl Iterator<Item = Reference> {
        (1..=count).map(|number| Reference { name: unit_name(&self.of.name, &[number]), span: self.of.span })
    }
}

/// Such as `cell[2][1]`, with the outer number first.
pub fn unit_name(template: &str, numbers: &[usize]) -> Name {
    numbers.iter().fold(template.to_owned(), |name, number| format!("{name}[{number}]")).into()
}

/// The name without its last number; None if it ends in none.
pub fn without_number(name: &str) -> Option<&str> {
    let (stem, number) = name.strip_suffix(']')?.rsplit_once('[')?;
    (!number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit())).then_some(stem)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    /// Each link leads from its first node to its second. The ends are named `in` and `out`.
    pub links: Vec<(Reference, Reference)>,
    pub junctions: Vec<Reference>,
    pub span: Span,
}

impl Formula {
    pub fn inputs(&self) -> &[Self] {
        match self {
            Self::Not(input) => std::slice::from_ref(input),
            Self::And(inputs) | Self::Or(inputs) | Self::Xor(inputs) | Self::AtLeast(_, inputs) => inputs,
            Self::Vote(vote) => &vote.inputs,
            Self::Ordered(ordered) => &ordered.inputs,
            Self::Invalid
            | Self::Constant(_)
            | Self::Name(_)
            | Self::BasicEvent(_)
            | Self::Copies(_)
            | Self::Network(_) => &[],
        }
    }

    pub fn is_copies(&self) -> bool {
        matches!(self, Self::Copies(_))
    }

    /// This formula and every one inside it, in written order.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|part| waiting.extend(part.inputs().iter().rev())))
    }

    /// What is named directly, and not through copies. A network's ends and junctions are among it.
    pub fn names(&self) -> impl Iterator<Item = &Reference> {
        self.parts().flat_map(|part| {
            let name = if let Self::Name(name) | Self::BasicEvent(name) = part { Some(name) } else { None };
            let links = if let Self::Network(network) = part { &network.links[..] } else { &[] };
            name.into_iter().chain(links.iter().flat_map(|(from, to)| [from, to]))
        })
    }

    pub fn copies(&self) -> impl Iterator<Item = &Copies> {
        self.parts().filter_map(|part| if let Self::Copies(copies) = part { Some(&**copies) } else { None })
    }

    /// The same logic inside the unit with these numbers. `is_own` tells the names that belong to the unit.
    pub fn numbered(&self, numbers: &[usize], is_own: &impl Fn(&Name) -> bool) -> Self {
        let always = |name: &Reference| Reference { name: unit_name(&name.name, numbers), span: name.span };
        let own = |name: &Reference| if is_own(&name.name) { always(name) } else { name.clone() };
        let inputs = || self.inputs().iter().map(|input| input.numbered(numbers, is_own)).collect();
        match self {
            Self::Invalid | Self::Constant(_) => self.clone(),
            Self::Name(name) => Self::Name(own(name)),
            Self::BasicEvent(name) => Self::BasicEvent(own(name)),
            Self::Not(input) => Self::Not(Box::new(input.numbered(numbers, is_own))),
            Self::And(_) => Self::And(inputs()),
            Self::Or(_) => Self::Or(inputs()),
            Self::Xor(_) => Self::Xor(inputs()),
            Self::AtLeast(count, _) => Self::AtLeast(count.clone(), inputs()),
            Self::Vote(vote) => Self::Vote(Box::new(Vote { inputs: inputs(), ..**vote })),
            Self::Ordered(ordered) => Self::Ordered(Box::new(Ordered { inputs: inputs(), ..**ordered })),
            Self::Copies(copies) => {
                Self::Copies(Box::new(Copies { count: copies.count.clone(), of: always(&copies.of) }))
            }
            Self::Network(network) => Self::Network(Box::new(Network {
                links: network.links.iter().map(|(from, to)| (own(from), own(to))).collect(),
                junctions: network.junctions.clone(),
                span: network.span,
            })),
        }
    }
}
