//! Markov chains, whether written, reached by a Petri net or implied by components.

mod group;
mod implied;
pub mod net;
mod process;
pub mod reachability;
mod state_model;

pub use group::GroupChain;
pub use implied::{ever_fails, implied_chain, implied_state_count, mean_time_to_failure, unreliability_at};
pub use process::{Distribution, Mission};
pub use state_model::{StateModel, States};

use super::{Error, Remedy};
use crate::solver::markov::Unsolved;

impl From<Unsolved> for Error {
    fn from(unsolved: Unsolved) -> Self {
        match unsolved {
            Unsolved::Stopped(stopped) => Self::Stopped(stopped),
            Unsolved::NotConverged => Self::NotConverged("the iteration on the Markov chain"),
            Unsolved::OutOfRange => Self::TooLarge(unsolved.to_string().into()),
            Unsolved::TooStiff => Self::TooLarge(Remedy::Simulate.because(unsolved.to_string())),
        }
    }
}
