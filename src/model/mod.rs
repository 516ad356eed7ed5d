//! The checked, immutable model: names resolved, units converted to hours.

mod change;
mod check;
mod common_cause;
mod component;
pub mod component_key;
mod diagnostic;
pub mod draft;
pub mod expression;
mod fork;
mod input;
mod law;
mod logic;
pub mod mil217;
mod name;
mod namespace;
mod quantity;
mod shared_list;
mod state_models;
mod studies;
mod types;
mod wanted;

pub use change::*;
pub use check::{Origin, check};
pub use component::*;
pub use diagnostic::*;
pub use fork::ForkWords;
pub use input::Input;
pub use law::*;
pub use logic::*;
pub use name::*;
pub use namespace::Namespace;
pub use quantity::*;
pub use shared_list::SharedList;
pub use state_models::*;
pub use studies::*;
pub use types::*;
