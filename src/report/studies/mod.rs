//! Parts lists, safety functions, spares and inspections.

mod maintenance;
mod parts;
mod safety;

pub use maintenance::{
    inspection_headline, inspection_json, inspection_section, spares_headline, spares_json, spares_section,
};
pub use parts::{parts_headline, parts_json, parts_section};
pub use safety::{safety_headline, safety_json, safety_section, sawtooth};
