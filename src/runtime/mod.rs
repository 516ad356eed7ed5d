//! The terminal, workers, files and signals.

pub mod files;
