//! The Open-PSA Model Exchange Format 2.0.

mod read;

pub use read::read;
