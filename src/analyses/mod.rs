//! A folder for each analysis: its mathematics in `mod.rs`, its blocks and JSON in `report.rs`, and in `question.rs`
//! how the engine asks it.

pub mod alignment;
pub mod census;
pub mod consequence;
pub mod cost;
pub mod curves;
pub mod diagram;
pub mod event_tree;
pub mod frequency;
pub mod hazard;
pub mod importance;
pub mod inputs;
pub mod inspection;
pub mod life_data;
pub mod lifetime;
pub mod markov;
mod method;
mod outcome;
pub mod parts_list;
mod plan;
mod presentation;
pub mod probability;
pub mod production;
mod question;
pub mod replacement;
pub mod safety_function;
mod sampling;
pub mod search;
pub mod security;
pub mod sets;
pub mod sheet;
pub mod simulation;
pub mod spares;
pub mod sweep;
#[cfg(test)]
mod tests;
mod timing;
pub mod tornado;
pub mod truth_table;
pub mod uncertainty;
pub mod watched;
pub mod working;

pub use outcome::{Basis, Gap, Outcome, Query, Standing, are_far_apart};
pub use plan::{Analysis, Plan, Planning, Priority, Request, Step, Study};
pub use presentation::{Advice, Figure, Presentation, how_read, too_many_rows, under_top, when};
pub use question::{Context, Missed, Question};
pub use timing::Timing;
