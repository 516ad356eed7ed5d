//! Text to model and back.

pub mod dot;
pub mod encoding;
pub mod examples;
mod load;
pub mod open_psa;
mod outline;
pub mod spreadsheet;
#[cfg(test)]
mod tests;
pub mod vocabulary;
pub mod yaml;

pub use load::*;
pub use outline::{Definition, DefinitionKind};
