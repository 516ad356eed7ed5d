//! Boolean logic: the graph, its decision diagrams, and families of minimal sets.
//!
//! Operations on diagrams recurse once for each variable, so their callers make room with `with_stack`.

mod amounts;
mod bdd;
mod build;
mod diagram;
mod enclosing;
mod estimate;
mod evaluate;
mod family;
mod graph;
mod halves;
mod importance;
mod joint;
mod leaps;
mod levels;
mod likely;
mod minimal;
mod modules;
mod network;
mod order;
mod passages;
mod race;
mod ranking;
mod search;
mod simplify;
mod store;
mod symmetry;
mod terms;
#[cfg(test)]
mod tests;
mod union_bounds;
mod unions;
pub mod wiring;
mod zdd;

pub use amounts::{Amount, level_key};
pub use diagram::Diagram;
pub use estimate::probabilities;
pub use evaluate::Evaluator;
pub use family::SetFamily;
pub use graph::{Formula, Graph, Var, wide_hash};
pub use importance::Conditional;
pub use joint::{Joint, JointDiagram};
pub use leaps::Leap;
pub use levels::LevelDiagram;
pub use likely::likely_cut_sets;
pub use passages::{Flow, Polarity};
pub use symmetry::Symmetries;
pub use unions::Precision;
