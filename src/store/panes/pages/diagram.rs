//! The top as a fault tree, a success tree or a block diagram.

use super::{Body, Context, Link, Page};
use crate::analysis::Error;
use crate::analysis::explain::{self, Lit};
use crate::report::explain::{block_diagram, fault_tree, success_tree};
use crate::report::{Block, Drawing, Tone, tops};
use crate::solver::Stopped;

pub const VIEWS: [&str; 3] = ["Fault tree", "Success tree", "Block diagram"];
/// A block diagram opens as many levels as stay within this many lines.
const MOST_LINES: usize = 300;
const MOST_LEVELS: usize = 8;

/// A set or a row that was chosen in another tab.
#[derive(Clone, Debug, PartialEq)]
pub struct Chosen {
    pub top: String,
    /// Such as `cut set 3`.
    pub what: String,
    pub lit: Lit,
}

pub fn page(context: &Context, view: usize, chosen: Option<&Chosen>) -> Result<Page, Error> {
    let (system, top) = context.top()?;
    let structure = explain::structure(&system, &top, context.budget)?;
    let chosen = chosen.filter(|chosen| chosen.top == *top.name && !chosen.lit.events.is_empty());
    let lit = chosen.map_or_else(Lit::default, |chosen| chosen.lit.clone());
    let body = if let 0 | 1 = view {
        let tree = if view == 0 { fault_tree(&structure, &lit) } else { success_tree(&structure, &lit) };
        let names = &context.model().names;
        let links = tree
            .nodes
            .iter()
            .map(|node| names.get_key_value(&*node.name).map_or(Link::None, |(name, _)| Link::Name(name.clone())));
        let links = links.collect();
        Body::Tree(tree, links)
    } else {
        let draw = |levels| block_diagram(&structure, &lit, None, levels, context.format());
        let mut drawing: Drawing = draw(0);
        for levels in 1..=MOST_LEVELS {
            context.budget.check()?;
            match draw(levels) {
                deeper if deeper.lines.len() <= MOST_LINES => drawing = deeper,
                _ => break,
            }
        }
        Body::Text(vec![Block::Drawing(drawing)])
    };
    let state = if view == 0 { "is failed" } else { "works" };
    let mut head = vec![match &structure.lack {
        None => {
            Block::note(format!("Each figure is the probability that it {state}, {}.", tops::when(structure.horizon)))
        }
        Some(lack) => Block::warning(format!("Some probabilities are missing: {lack}.")),
    }];
    head.extend(chosen.map(|Chosen { what, lit, .. }| {
        let state = if lit.failed { "failed" } else { "working" };
        Block::Text(Tone::Highlight, format!("Lit: {what}, with {} {state}. Esc clears.", lit.events.join(", ")))
    }));
    Ok(Page { head, rough: structure.lack == Some(Error::Stopped(Stopped::Time)), ..Page::of(&top.name, body) })
}
