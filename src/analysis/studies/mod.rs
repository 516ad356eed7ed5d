//! Parts lists, safety functions, spares and inspections.

mod iec61508;
mod inspection;
mod multi_phase;
mod parts;
mod safety;
mod spares;
#[cfg(test)]
mod tests;

pub use iec61508::{Equations, limit, pfd_avg};
pub use inspection::{InspectionResult, inspection};
pub use parts::{PartsResult, dangerous_undetected, parts_list};
pub use safety::{Assessment, SafetyResult, safety_function};
pub use spares::{SparesResult, Stock, spares};
