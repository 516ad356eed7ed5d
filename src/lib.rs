//! A terminal workbench for system safety and reliability.
//!
//! The supported interfaces are the command line, the model format and the JSON report. The library offers only [`run`].

mod analysis;
mod cli;
mod document;
mod files;
mod formats;
mod model;
mod report;
mod solver;
mod workbench;

pub use cli::run;
