//! Lifetimes, curves, sweeps, tornadoes and uncertainty.

mod curves;
mod lifetime;
mod sensitivity;
mod uncertainty;

pub use curves::curve_section;
pub use lifetime::{lifetime_json, lifetime_section};
pub use sensitivity::{sweep_chart, sweep_json, sweep_section, tornado_section};
pub use uncertainty::{uncertainty_json, uncertainty_section};
