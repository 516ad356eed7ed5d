//! One question a file: a model goes in, a typed result comes out.

mod cache;
mod common_cause;
pub mod cost;
mod dynamics;
mod error;
pub mod event_tree;
pub mod explain;
pub mod importance;
mod laws;
pub mod markov;
pub mod probability;
pub mod security;
pub mod sets;
mod structure;
pub mod studies;
pub mod survey;
mod system;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod time;
mod timeline;
mod top;
pub mod truth_table;

pub use cache::Cache;
pub use dynamics::{Dynamics, Horizon, Snapshot};
pub use error::Error;
pub use system::{Event, EventKind, System};
pub use timeline::Timeline;
pub use top::Top;
