//! Choosing a design: copies, production, the search, and maintenance from field data.

mod copies;
mod maintenance;
mod production;
mod search;
#[path = "../support/mod.rs"]
mod support;
