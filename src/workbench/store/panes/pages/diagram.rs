//! The top as a fault tree, a success tree or a block diagram.

use super::{Body, Context, Link, Page, Tab};
use crate::analysis::explain::{self, Lit};
use crate::analysis::{Error, Horizon};
use crate::document::{Block, Drawing, Tone};
use crate::report::explain::{block_diagram, fault_tree, success_tree};
use crate::report::tops;
use crate::solver::Stopped;
use crate::workbench::store::panes::layout::widest;

pub const VIEWS: [&str; 3] = ["Fault tree", "Success tree", "Block diagram"];
pub const BLOCK_DIAGRAM: (Tab, usize) = (Tab::Diagram, 2);
/// A block diagram opens as many levels as stay within this many lines, or this many screens across.
const MOST_LINES: usize = 1000;
const MOST_SCREENS: usize = 2;
/// How many lit events are named.
const NAMED: usize = 4;
const MOST_LEVELS: usize = 8;

/// A set or a row that was chosen in another tab.
#[derive(Clone, Debug, PartialEq)]
pub struct Chosen {
    pub top: String,
    /// Such as `cut set 3`.
    pub what: String,
    pub lit: Lit,
}

/// A block diagram is folded to suit `width`.
pub fn page(context: &Context, view: usize, chosen: Option<&Chosen>, width: Option<usize>) -> Result<Page, Error> {
    let (system, top) = context.top()?;
    let structure = explain::structure(&system, &top, context.budget)?;
    let chosen = chosen.filter(|chosen| chosen.top == *top.name && !chosen.lit.events.is_empty());
    let lit = chosen.map_or_else(Lit::default, |chosen| chosen.lit.clone());
    let mut foot = Vec::new();
    let body = if view != BLOCK_DIAGRAM.1 {
        let mut tree = if view == 0 { fault_tree(&structure, &lit) } else { success_tree(&structure, &lit) };
        // A lit node's state is supposed, and must not read as a result.
        for (node, chosen) in
            tree.nodes.iter_mut().filter(|node| node.tone == Tone::Highlight).zip(chosen.iter().cycle())
        {
            node.remark.insert_str(node.remark.find(';').unwrap_or(node.remark.len()), &format!(" in {}", chosen.what));
        }
        let names = &context.model().names;
        let links = tree
            .nodes
            .iter()
            .map(|node| names.get_key_value(&node.name).map_or(Link::None, |(name, _)| Link::Name(name.clone())));
        let links = links.collect();
        Body::Tree(tree, links)
    } else {
        let draw = |levels| block_diagram(&structure, &lit, None, levels, context.format());
        let mut drawing: Drawing = draw(0);
        for levels in 1..=MOST_LEVELS {
            context.budget.check()?;
            match draw(levels) {
                deeper
                    if deeper.lines.len() <= MOST_LINES
                        && width.is_none_or(|width| widest(&deeper.lines) <= MOST_SCREENS * width) =>
                {
                    drawing = deeper
                }
                _ => {
                    let more = if width.is_some() { "* opens more" } else { "t takes one as the top" };
                    foot.push(Block::note(format!("Inner blocks are folded; {more}.")));
                    break;
                }
            }
        }
        Body::Text(vec![Block::Drawing(drawing)])
    };
    let state = if view == 0 { "is failed" } else { "works" };
    let mut head = vec![match &structure.lack {
        None if structure.horizon == Horizon::LongRun => {
            Block::note(format!("Each figure is the probability that it {state}."))
        }
        None => {
            Block::note(format!("Each figure is the probability that it {state} {}.", tops::when(structure.horizon)))
        }
        Some(lack) => Block::warning(format!("Some probabilities are missing: {lack}.")),
    }];
    head.extend(chosen.map(|Chosen { what, lit, .. }| {
        let state = if lit.failed { "failed" } else { "working" };
        let events =
            if lit.events.len() <= NAMED { lit.events.join(", ") } else { format!("{} events", lit.events.len()) };
        Block::Text(Tone::Highlight, format!("Lit: {what}, with {events} {state}. Esc clears."))
    }));
    Ok(Page { head, foot, rough: structure.lack == Some(Error::Stopped(Stopped::Time)), ..Page::of(&top.name, body) })
}
