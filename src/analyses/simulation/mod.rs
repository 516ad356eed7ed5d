//! Discrete-event simulation. It draws each failure and repair, and uses none of the exact methods' solvers.
//!
//! A [`history`] plays a plant of [`parts`]. [`trials`] plays a given number of them. A [`simulator`] instead states a
//! [`measure`], and an [`experiment`] adds one [`run`] after another until that is precise.

mod amounts;
mod circuit;
mod experiment;
mod fate;
mod guide;
mod habits;
mod history;
mod interval;
mod life;
mod measure;
mod ordered;
mod parts;
mod question;
pub mod report;
mod rough;
mod run;
mod simulator;
mod tally;
#[cfg(test)]
mod tests;
mod top;
mod trials;

pub use amounts::{Charge, amounts, curve, probabilities};
pub use experiment::Effort;
pub use interval::Sampled;
pub use life::{SimulatedLife, life};
pub use question::{ANALYSIS, SimulationQuestion, StandInQuestion};
pub use simulator::MeanLife;
pub use top::SimulatedTop;
pub use trials::{Simulation, simulate};
