//! System safety and reliability: fault trees, block diagrams, Markov chains, event trees, SIL and cost.
//!
//! This library gives the figures of the `cutset` workbench and command line, from the same engine. Load a [`Model`],
//! change it, and put a [`Query`] to it or ask for the JSON report.
//!
//! ```
//! use cutset::{Model, Query};
//!
//! let model = Model::from_text("
//! components:
//!   pump: {failure_rate: 0.01/h, mttr: 10 h}
//!   spare: {like: pump}
//! blocks:
//!   feed: parallel(pump, spare)
//! ")?;
//! let unavailability = Query::unavailability("feed");
//! assert!((model.ask(&unavailability)?.value - 1.0 / 121.0).abs() < 1e-15);
//!
//! let without_spare = model.set("spare", "failed")?;
//! assert!((without_spare.ask(&unavailability)?.value - 1.0 / 11.0).abs() < 1e-15);
//! # Ok::<(), cutset::Error>(())
//! ```
//!
//! Times are hours and rates are per hour. Every call blocks until it has its answer, and works from any thread.
//!
//! The default feature `terminal` adds the workbench and the command line, as `run`. Without it the crate depends on
//! no terminal library.

#![warn(missing_docs)]
// Much that the front ends use is of no use to the library alone.
#![cfg_attr(not(feature = "terminal"), allow(dead_code, unused_imports))]

mod analyses;
#[cfg(feature = "terminal")]
mod cli;
mod document;
mod engine;
mod files;
mod formats;
mod library;
mod model;
mod solver;
mod system;
#[cfg(feature = "terminal")]
mod workbench;

#[cfg(feature = "terminal")]
pub use cli::run;
pub use library::{Basis, Error, ErrorKind, Figure, Model, Query, Standing};
