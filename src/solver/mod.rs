//! Mathematics, with no knowledge of models, files or screens.

pub mod boolean;
mod budget;
pub mod markov;
mod periodic_test;
mod probability;
mod quadrature;

pub use budget::{Budget, Progress, Stopped};
pub use periodic_test::PeriodicTest;
pub use probability::{Estimate, Probability};
pub use quadrature::{Diverged, integrate};
