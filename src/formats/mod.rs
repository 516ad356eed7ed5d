//! Text to model and back.

pub mod dot;
pub mod encoding;
pub mod examples;
mod load;
mod omissions;
pub mod open_psa;
mod outline;
mod schema;
pub mod spreadsheet;
#[cfg(test)]
mod tests;
pub mod vocabulary;
pub mod yaml;

pub use load::*;
pub use outline::{Definition, DefinitionKind};
pub use schema::schema;

/// A model in another format, with what that format could not hold.
#[derive(Debug)]
pub struct Written {
    pub text: String,
    pub warnings: Vec<crate::model::Diagnostic>,
}
