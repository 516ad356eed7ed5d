//! The checked, immutable model: names resolved, units converted to hours.

mod check;
mod common_cause;
mod diagnostic;
pub mod draft;
pub mod expression;
mod law;
mod logic;
pub mod mil217;
mod name;
mod quantity;
mod state_models;
mod studies;
mod types;

pub use check::{Origin, check};
pub use diagnostic::*;
pub use law::*;
pub use logic::*;
pub use name::*;
pub use quantity::*;
pub use state_models::*;
pub use studies::*;
pub use types::*;
