//! Text to model and back.

pub mod dot;
pub mod encoding;
pub mod examples;
pub mod open_psa;
pub mod spreadsheet;
