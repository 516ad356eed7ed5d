//! How a safety function fails: by the equations of IEC 61508-6, and by a chain with proof tests.

mod channels;
pub mod iec61508;
mod life;
pub mod multi_phase;
mod phases;
mod trips;

pub use iec61508::pfd_avg;
pub use life::FunctionLife;
pub use phases::MOST_TESTS;
pub use trips::spurious_trip_rate;
