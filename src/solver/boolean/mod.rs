//! Boolean logic: the graph, its decision diagrams, and families of minimal sets.

mod bdd;
mod evaluate;
mod graph;
mod network;
mod store;

pub use evaluate::Evaluator;
pub use graph::{Formula, Graph, Var};
