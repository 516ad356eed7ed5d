//! A top's logic as it was written, drawn as a fault tree, a success tree and a block diagram.

mod blocks;
mod boxes;
mod network;
mod ordered;
mod question;
pub mod structure;
pub mod trees;
pub mod weights;

pub use blocks::block_diagram;
pub use question::{ANALYSIS, DiagramQuestion};
pub use structure::{Kind, Lit, Node, Structure, combinations};
pub use trees::{fault_tree, meaning, success_tree};
pub use weights::structure;
