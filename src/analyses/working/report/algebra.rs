//! Logic and polynomials as text.

use rustc_hash::FxHashMap;

use crate::analyses::diagram::{Kind, Structure, combinations};
use crate::analyses::working::Polynomial;
use crate::solver::boolean::Var;

/// In characters; a longer formula is not written.
pub const LONGEST: usize = 4_000;

/// A formula, and whether it needs brackets as a factor.
#[derive(Clone)]
pub struct Written {
    pub text: String,
    compound: bool,
}

impl Written {
    pub fn atom(text: impl Into<String>) -> Self {
        let text = text.into();
        // A probability very near one is shown as a difference.
        Self { compound: text.starts_with("1-"), text }
    }

    fn compound(text: String) -> Self {
        Self { text, compound: true }
    }

    fn factor(&self) -> String {
        if self.compound { format!("({})", self.text) } else { self.text.clone() }
    }

    pub fn complement(&self) -> Self {
        Self::compound(format!("1 − {}", self.factor()))
    }

    pub fn all(factors: &[Self]) -> Self {
        match factors {
            [] => Self::atom("1"),
            [only] => only.clone(),
            _ => Self::atom(factors.iter().map(Self::factor).collect::<Vec<_>>().join("⋅")),
        }
    }

    pub fn any(inputs: &[Self]) -> Self {
        match inputs {
            [] => Self::atom("0"),
            [only] => only.clone(),
            _ => Self::all(&inputs.iter().map(Self::complement).collect::<Vec<_>>()).complement(),
        }
    }
}

/// A name as logic would have it.
pub fn quoted(name: &str) -> String {
    let keyword =
        ["and", "or", "xor", "not", "true", "false", "atleast"].iter().any(|word| name.eq_ignore_ascii_case(word));
    let plain = name.chars().all(|character| character.is_alphanumeric() || "_-.'".contains(character));
    if plain && !keyword { name.into() } else { format!("\"{name}\"") }
}

/// The indicator variables of a structure's events.
pub struct Variables(FxHashMap<Var, String>);

impl Variables {
    /// A name that could be read as a number or a difference stands as `Y[name]`.
    pub fn of(structure: &Structure) -> Self {
        let variable = |name: &str| {
            let plain =
                name.starts_with(char::is_alphabetic) && name.chars().all(|next| next.is_alphanumeric() || next == '_');
            if plain { name.into() } else { format!("Y[{name}]") }
        };
        Self(structure.events().into_iter().map(|(var, node)| (var, variable(&node.name))).collect())
    }

    pub fn get(&self, var: Var) -> Written {
        Written::atom(&*self.0[&var])
    }
}

/// Writes each node from its inputs, and gives the top's text unless that is too long.
fn bottom_up(structure: &Structure, write: impl Fn(usize, &[Written]) -> Option<Written>) -> Option<String> {
    let mut done: Vec<Written> = Vec::new();
    for (index, node) in structure.nodes.iter().enumerate() {
        let inputs: Vec<Written> = node.inputs.iter().map(|&input| done[input].clone()).collect();
        done.push(write(index, &inputs).filter(|written| written.text.chars().count() <= LONGEST)?);
    }
    done.pop().map(|top| top.text)
}

/// One gate over its inputs, as logic.
pub fn gate(kind: &Kind, inputs: &[Written]) -> Written {
    let joined = |word: &str| match inputs {
        [only] => only.clone(),
        _ => Written::compound(inputs.iter().map(Written::factor).collect::<Vec<_>>().join(word)),
    };
    match kind {
        Kind::Constant(value) => Written::atom(value.to_string()),
        Kind::Not => Written::atom(format!("not {}", inputs[0].factor())),
        Kind::And => joined(" and "),
        Kind::Or => joined(" or "),
        Kind::Xor => joined(" xor "),
        Kind::AtLeast(least) => Written::atom(format!(
            "atleast({least}{})",
            inputs.iter().map(|input| format!(", {}", input.text)).collect::<String>()
        )),
        Kind::Ordered(_) | Kind::Dependency | Kind::Restriction(_) => {
            unreachable!("a top that goes by order has no working")
        }
        Kind::Event(_) | Kind::Network(_) => unreachable!("an event is no gate, and a network is written as its paths"),
    }
}

pub fn boolean(structure: &Structure) -> Option<String> {
    bottom_up(structure, |index, inputs| match &structure.nodes[index] {
        node if matches!(node.kind, Kind::Event(_)) => Some(Written { text: quoted(&node.name), compound: false }),
        node => Some(gate(&node.kind, inputs)),
    })
}

pub fn algebraic(structure: &Structure, variables: &Variables) -> Option<String> {
    bottom_up(structure, |index, inputs| {
        Some(match structure.nodes[index].kind {
            Kind::Event(var) => variables.get(var),
            Kind::Constant(value) => Written::atom(u8::from(value).to_string()),
            Kind::Not => inputs[0].complement(),
            Kind::And => Written::all(inputs),
            Kind::Or => Written::any(inputs),
            Kind::Xor => {
                let sign = |input: &Written| Written::compound(format!("1 − 2⋅{}", input.factor()));
                let even = Written::all(&inputs.iter().map(sign).collect::<Vec<_>>());
                Written::compound(format!("{}/2", even.complement().factor()))
            }
            Kind::AtLeast(least) => {
                let choices = combinations(inputs, least, LONGEST / 10)?;
                Written::any(&choices.iter().map(|choice| Written::all(choice)).collect::<Vec<_>>())
            }
            Kind::Network(_) | Kind::Ordered(_) | Kind::Dependency | Kind::Restriction(_) => return None,
        })
    })
}

/// With each event written as `variable` gives it.
pub fn polynomial(polynomial: &Polynomial, variable: impl Fn(Var) -> Written) -> String {
    let power = |run: &[Var]| match run.len() {
        1 => variable(run[0]).factor(),
        2 => variable(run[0]).factor() + "²",
        3 => variable(run[0]).factor() + "³",
        power => format!("{}^{power}", variable(run[0]).factor()),
    };
    sum(polynomial.terms.iter().map(|term| {
        let size = term.coefficient.unsigned_abs();
        let coefficient = (size != 1 || term.events.is_empty()).then(|| size.to_string());
        let factors: Vec<String> =
            coefficient.into_iter().chain(term.events.chunk_by(PartialEq::eq).map(power)).collect();
        (term.coefficient < 0, factors.join("⋅"))
    }))
}

/// Terms, each with whether it is subtracted.
pub fn sum(terms: impl Iterator<Item = (bool, String)>) -> String {
    let signed = terms.enumerate().map(|(index, (negative, term))| match (index, negative) {
        (0, false) => term,
        (0, true) => format!("−{term}"),
        (_, false) => format!(" + {term}"),
        (_, true) => format!(" − {term}"),
    });
    Some(signed.collect::<String>()).filter(|text| !text.is_empty()).unwrap_or_else(|| "0".into())
}

/// For scripts: the same formula with ASCII operators.
pub fn with_plain_operators(text: &str) -> String {
    text.replace('⋅', "*").replace('−', "-")
}
