//! A model compiled: the Boolean graph, and how its events are distributed over time.

mod cache;
mod common_cause;
mod design;
mod dynamics;
mod erlang;
mod error;
mod initiators;
mod intensity;
mod large_groups;
mod laws;
mod logic;
pub mod markov;
mod means;
pub mod ordered;
mod outlook;
mod output;
pub mod plant;
mod renewal;
pub mod safety;
pub mod sequences;
mod survival;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod timeline;
mod top;
pub mod weibull;

pub use cache::Cache;
pub use design::{Event, EventKind, StandbyTrigger, System, recursion_depth};
pub use dynamics::{Dynamics, Horizon, Snapshot};
pub use error::{Error, Reason, Remedy, few, only_bounded, too_long, unless_cancelled};
pub use initiators::Causes;
pub use laws::Lack;
pub use logic::constant;
pub use outlook::{Outlook, has_whole_chain, is_worth_building, whole_snapshot};
pub use output::Output;
pub use survival::Survival;
pub use timeline::Timeline;
pub use top::Top;
