//! How a top's figure is reached: derivations that can be followed by hand.

mod methods;
mod mocus;
mod polynomial;
mod question;
mod report;
mod structure_function;
#[cfg(test)]
mod tests;

pub use methods::{Method, Methods, methods};
pub use mocus::{Dropped, Literal, Mocus, mocus};
pub use polynomial::Polynomial;
pub use question::{ANALYSIS, WorkingQuestion};
pub use structure_function::{Expansion, Pivot, SetForm, StructureFunction, pivot, set_form, structure_function};

use super::sets::SetKind;
use crate::solver::{Budget, Stopped};
use crate::system::{Error, System, Top, unless_cancelled};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Derivation {
    #[default]
    StructureFunction,
    FromCutSets,
    FromPathSets,
    Pivot,
    CutSets,
    PathSets,
    Methods,
}

impl Derivation {
    pub const ALL: [Self; 7] = [
        Self::StructureFunction,
        Self::FromCutSets,
        Self::FromPathSets,
        Self::Pivot,
        Self::CutSets,
        Self::PathSets,
        Self::Methods,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::StructureFunction => "Structure function",
            Self::FromCutSets => "From the minimal cut sets",
            Self::FromPathSets => "From the minimal path sets",
            Self::Pivot => "By pivoting",
            Self::CutSets => "Cut sets, top down (MOCUS)",
            Self::PathSets => "Path sets, top down (MOCUS)",
            Self::Methods => "The same figure by every method",
        }
    }
}

#[derive(Clone, Debug)]
pub enum Derived {
    StructureFunction(StructureFunction),
    SetForm(SetForm),
    Pivot(Pivot),
    Mocus(Mocus),
    Methods(Methods),
}

#[derive(Clone, Debug)]
pub struct Working {
    /// Each derivation, or why it is not given.
    pub parts: Vec<(Derivation, Result<Derived, Error>)>,
}

impl Working {
    pub fn structure_function(&self) -> Option<&StructureFunction> {
        self.parts.iter().find_map(|part| match &part.1 {
            Ok(Derived::StructureFunction(function)) => Some(function),
            _ => None,
        })
    }

    pub fn methods(&self) -> Option<&Methods> {
        self.parts.iter().find_map(|part| match &part.1 {
            Ok(Derived::Methods(methods)) => Some(methods),
            _ => None,
        })
    }
}

/// The wanted derivations. One that is too long, or does not apply, leaves the others standing.
pub fn working(
    system: &System,
    top: &Top,
    wanted: &[Derivation],
    pivot_on: Option<&str>,
    budget: &Budget,
) -> Result<Working, Stopped> {
    let derive = |&derivation: &Derivation| {
        let derived = match derivation {
            Derivation::StructureFunction => structure_function(system, top, budget).map(Derived::StructureFunction),
            Derivation::FromCutSets => set_form(system, top, SetKind::Cut, budget).map(Derived::SetForm),
            Derivation::FromPathSets => set_form(system, top, SetKind::Path, budget).map(Derived::SetForm),
            Derivation::Pivot => pivot(system, top, pivot_on, budget).map(Derived::Pivot),
            Derivation::CutSets => mocus(system, top, SetKind::Cut, budget).map(Derived::Mocus),
            Derivation::PathSets => mocus(system, top, SetKind::Path, budget).map(Derived::Mocus),
            Derivation::Methods => methods(system, top, budget).map(Derived::Methods),
        };
        Ok((derivation, unless_cancelled(derived)?))
    };
    Ok(Working { parts: wanted.iter().map(derive).collect::<Result<_, Stopped>>()? })
}
