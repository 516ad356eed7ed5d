//! Mathematics, with no knowledge of models, files or screens.

pub mod boolean;
mod budget;
pub mod markov;
mod probability;

pub use budget::{Budget, Progress, Stopped};
pub use probability::{Estimate, Probability};
