//! Results as tables and charts, and those as text, JSON, CSV, Markdown and HTML.

pub mod cost;
pub mod event_tree;
pub mod explain;
pub mod full;
pub mod importance;
pub mod inputs;
pub mod markov;
pub mod sets;
pub mod studies;
pub mod time;
pub mod tops;
pub mod truth_table;
