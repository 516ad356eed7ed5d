//! Choosing a design: copies, production, the search, and maintenance from field data.

mod copies;
#[path = "../support/mod.rs"]
mod support;
