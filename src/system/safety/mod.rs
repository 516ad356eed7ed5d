//! How likely a safety function is to fail: by the equations of IEC 61508-6, and by a chain with proof tests.

pub mod iec61508;
pub mod multi_phase;

pub use iec61508::pfd_avg;
