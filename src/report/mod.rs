//! Results as tables and charts, and those as text, JSON, CSV, Markdown and HTML.

mod charset;
mod document;
mod drawing;
pub mod explain;
pub mod json;
pub mod markov;
pub mod render;
pub mod studies;
pub mod time;
mod value;

pub use charset::Charset;
pub use document::*;
pub use drawing::{Canvas, Drawing, TextLine};
pub use value::{NumberFormat, Value};
