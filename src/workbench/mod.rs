//! The interactive front end: one store behind the editor and every tab, and the terminal that shows it.

mod editor;
mod runtime;
mod store;
mod tabs;
mod ui;

pub use runtime::{Launch, charset, install_hooks, run};
