//! The Open-PSA Model Exchange Format 2.0.

mod read;
#[cfg(test)]
mod tests;
mod vocabulary;
mod write;

pub use read::read;
pub use write::write;
