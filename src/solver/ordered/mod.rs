//! Dynamic fault trees: failures whose order matters, among parts that are never repaired.
//!
//! A [`Tree`] says how the parts stand to each other. Its [`rules`] give the moves from one state to the next, and a
//! [`Chain`] holds all the states that matter to some outputs. Nothing recovers, so no state is ever met twice, and a
//! [`Solution`] follows the chain through time as a [`cascade`].

mod cascade;
mod chain;
mod course;
mod curve;
mod forgetting;
mod races;
mod rules;
mod sequences;
mod solution;
mod symmetry;
#[cfg(test)]
mod tests;
mod tree;

pub use chain::{Chain, Limit};
pub use sequences::{Sequence, cut_sequences, failed_after};
pub use solution::{Extreme, Solution};
pub use tree::{Data, Kind, Links, Node, Order, Restriction, Tree};
