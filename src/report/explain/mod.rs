//! A top drawn as trees and blocks, and its working written out as on a board.

mod algebra;
mod blocks;
mod board;
mod boxes;
mod methods;
mod mocus;
mod network;
#[cfg(test)]
mod tests;
mod trees;

pub use blocks::block_diagram;
pub use board::structure_function_json;
pub use methods::methods_json;
pub use trees::{fault_tree, success_tree};

use crate::analysis::Error;
use crate::analysis::explain::{Derived, Lit, Structure, Working};
use crate::document::{Block, NumberFormat, Section};

/// How many levels of named blocks a report opens.
const REPORT_DEPTH: usize = 3;

/// The three views, where the trees have at most `limit` lines each.
pub fn diagram_section(structure: &Structure, limit: usize, format: NumberFormat) -> Section {
    let (lit, mut blocks) = (Lit::default(), Vec::new());
    for (title, mut tree) in
        [("Fault tree", fault_tree(structure, &lit)), ("Success tree", success_tree(structure, &lit))]
    {
        let lines = tree.nodes.len();
        tree.nodes.truncate(limit);
        blocks.extend([Block::Heading(title.into()), Block::Tree(tree)]);
        blocks.extend(
            (lines > limit).then(|| Block::note(format!("The first {limit} of {lines} lines; --limit shows more."))),
        );
    }
    let drawing = block_diagram(structure, &lit, None, REPORT_DEPTH, format);
    blocks.extend([Block::Heading("Block diagram".into()), Block::Drawing(drawing)]);
    blocks.extend(structure.lack.as_ref().map(|lack| refusal("Some probabilities are missing", lack)));
    Section::new("Diagram", blocks)
}

/// A section for each derivation.
pub fn working(working: &Working, format: NumberFormat) -> Vec<Section> {
    let blocks = |derived: &Result<Derived, Error>| match derived {
        Ok(Derived::StructureFunction(function)) => board::structure_function(function, format),
        Ok(Derived::SetForm(form)) => board::set_form(form, format),
        Ok(Derived::Pivot(pivot)) => board::pivot(pivot, format),
        Ok(Derived::Mocus(derivation)) => mocus::blocks(derivation),
        Ok(Derived::Methods(table)) => methods::blocks(table, format),
        Err(why) => vec![refusal("Not shown", why)],
    };
    working.parts.iter().map(|(derivation, derived)| Section::new(derivation.title(), blocks(derived))).collect()
}

fn refusal(what: &str, why: &Error) -> Block {
    Block::warning(format!("{what}: {why}."))
}
