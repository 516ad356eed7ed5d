//! The Open-PSA Model Exchange Format 2.0.

mod read;
mod vocabulary;
mod write;

pub use read::read;
pub use write::write;
