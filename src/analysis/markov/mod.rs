//! Markov chains, whether written, reached by a Petri net or implied by components; and simulation, which checks them.

mod group;
mod implied;
pub mod net;
mod process;
mod reachability;
mod result;
mod simulation;
mod state_model;
#[cfg(test)]
mod tests;

pub use group::GroupChain;
pub use implied::{implied, implied_state_count, mean_time_to_failure, unreliability_at};
pub use result::{MarkovResult, written};
pub use simulation::{Sampled, Simulation, simulate};
pub use state_model::StateModel;

use super::Error;
use crate::solver::markov::Unsolved;

impl From<Unsolved> for Error {
    fn from(unsolved: Unsolved) -> Self {
        match unsolved {
            Unsolved::Stopped(stopped) => Self::Stopped(stopped),
            Unsolved::NotConverged => Self::NotConverged("the iteration on the Markov chain".into()),
            Unsolved::TooStiff => Self::TooLarge(format!("{unsolved}; use --simulate")),
        }
    }
}
