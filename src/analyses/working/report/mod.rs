//! A top's working, written out as on a board.

mod algebra;
mod board;
mod methods;
mod mocus;
#[cfg(test)]
mod tests;

pub use board::{structure_function_json, unwritten_forms};
pub use methods::{inapplicable_json, method_title, methods_json};

use super::{Derived, Working};
use crate::analyses::Presentation;
use crate::document::Section;
use crate::system::Error;

/// A section for each derivation.
pub fn working(working: &Working, presentation: &Presentation) -> Vec<Section> {
    let blocks = |derived: &Result<Derived, Error>| match derived {
        Ok(Derived::StructureFunction(function)) => board::structure_function(function, presentation),
        Ok(Derived::SetForm(form)) => board::set_form(form, presentation),
        Ok(Derived::Pivot(pivot)) => board::pivot(pivot, presentation),
        Ok(Derived::Mocus(derivation)) => mocus::blocks(derivation),
        Ok(Derived::Methods(table)) => methods::blocks(table, presentation),
        Err(why) => vec![presentation.refusal("Not shown", why)],
    };
    working.parts.iter().map(|(derivation, derived)| Section::new(derivation.title(), blocks(derived))).collect()
}
