//! Bytes to model and back.

pub mod dot;
pub mod encoding;
pub mod examples;
pub mod galileo;
mod input;
mod load;
pub mod omissions;
pub mod open_psa;
mod outline;
mod reader;
mod schema;
mod spreadsheet;
#[cfg(test)]
mod tests;
pub mod vocabulary;
mod world;
pub mod yaml;

pub use galileo::is_galileo;
pub use input::Input;
pub use load::*;
pub use open_psa::is_xml;
pub use outline::{Definition, DefinitionKind};
pub use schema::schema;
pub use spreadsheet::is_workbook;
#[cfg(test)]
pub use tests::substance;
pub use world::{NoFiles, World};

/// A model in another format, with what that format could not hold.
#[derive(Debug)]
pub struct Written {
    pub text: String,
    pub warnings: Vec<crate::model::Diagnostic>,
}
