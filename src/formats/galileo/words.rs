//! The words that follow a name, and say what it is.

use crate::model::{Order, RestrictionKind};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word {
    And,
    Or,
    /// So many inputs have failed, and the number of all where it is stated.
    Vote(usize, Option<usize>),
    Ordered(Order),
    /// A spare gate whose keyword suggests this dormancy. Only the events' own counts.
    SpareAt(f64),
    Dependency {
        has_probability: bool,
    },
    Restriction(RestrictionKind),
    /// What the word stands for.
    Refused(&'static str),
}

/// The first word for each meaning is the one that is written.
pub const WORDS: [(&str, Word); 18] = [
    ("and", Word::And),
    ("or", Word::Or),
    ("wsp", Word::Ordered(Order::Spare)),
    ("spare", Word::Ordered(Order::Spare)),
    ("csp", Word::SpareAt(0.0)),
    ("hsp", Word::SpareAt(1.0)),
    ("pand", Word::Ordered(Order::PriorityAnd { is_strict: false })),
    ("pand<=", Word::Ordered(Order::PriorityAnd { is_strict: false })),
    ("pand<", Word::Ordered(Order::PriorityAnd { is_strict: true })),
    ("por", Word::Ordered(Order::PriorityOr { is_strict: false })),
    ("por<=", Word::Ordered(Order::PriorityOr { is_strict: false })),
    ("por<", Word::Ordered(Order::PriorityOr { is_strict: true })),
    ("fdep", Word::Dependency { has_probability: false }),
    ("pdep", Word::Dependency { has_probability: true }),
    ("seq", Word::Restriction(RestrictionKind::InOrder)),
    ("mutex", Word::Restriction(RestrictionKind::Exclusive)),
    ("rdep", Word::Refused("a dependency that changes rates")),
    ("repair", Word::Refused("a repair module")),
];

impl Word {
    /// In any letter case.
    pub fn read(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let number = |digits: &str| digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
        match text.as_str() {
            text if let Some((_, word)) = WORDS.iter().find(|(known, _)| *known == text) => Some(*word),
            text if let Some(least) = text.strip_prefix("vot").and_then(number) => Some(Self::Vote(least, None)),
            text if text.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with("insp") => {
                Some(Self::Refused("an inspection module"))
            }
            text if text == "ru" || text.starts_with("ru_") => Some(Self::Refused("a repair module")),
            text => text.split_once("of").and_then(|(least, all)| Some(Self::Vote(number(least)?, Some(number(all)?)))),
        }
    }

    pub fn text(self) -> String {
        match self {
            Self::Vote(least, Some(all)) => format!("{least}of{all}"),
            word => WORDS.iter().find(|(_, known)| *known == word).map_or("", |(text, _)| text).into(),
        }
    }

    /// Whether it has a state that a gate can take as an input.
    pub fn fails(self) -> bool {
        !matches!(self, Self::Dependency { .. } | Self::Restriction(_) | Self::Refused(_))
    }

    pub fn is_spare(self) -> bool {
        matches!(self, Self::Ordered(Order::Spare) | Self::SpareAt(_))
    }
}

pub fn is_gate_word(text: &str) -> bool {
    text.eq_ignore_ascii_case("toplevel") || Word::read(text).is_some_and(|word| !matches!(word, Word::Refused(_)))
}
