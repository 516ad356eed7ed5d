//! Results as tables and charts, and those as text, JSON, CSV, Markdown and HTML.

mod charset;
pub mod cost;
mod document;
mod drawing;
pub mod event_tree;
pub mod explain;
pub mod full;
pub mod importance;
pub mod inputs;
pub mod json;
pub mod markov;
pub mod render;
pub mod sets;
pub mod studies;
pub mod time;
pub mod tops;
pub mod truth_table;
mod value;

pub use charset::Charset;
pub use document::*;
pub use drawing::{Canvas, Drawing, TextLine};
pub use value::{NumberFormat, Value};
