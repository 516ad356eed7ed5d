//! The top as a fault tree, a success tree or a block diagram.

use std::sync::Arc;

use super::{PageQuery, Tab, TabCommand, TabSpec, Views};
use crate::analyses::diagram::{DiagramQuestion, Lit, Structure, block_diagram, fault_tree, meaning, success_tree};
use crate::document::{Block, Tone, Tree, TreeNode};
use crate::model::Model;
use crate::solver::Stopped;
use crate::system::Error;
use crate::workbench::store::panes::{
    Body, Intent, Lighting, Link, Page, PageContext, Pane, Selection, View, status, widest,
};

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    FaultTree,
    SuccessTree,
    Blocks,
}

const VIEWS: [(Shown, &str); 3] =
    [(Shown::FaultTree, "Fault tree"), (Shown::SuccessTree, "Success tree"), (Shown::Blocks, "Block diagram")];
/// A block diagram opens as many levels as stay within this many lines, or this many screens across.
const MOST_LINES: usize = 1000;
const MOST_SCREENS: usize = 2;
const MOST_LEVELS: usize = 8;
/// How many lit events are named.
const NAMED: usize = 4;

#[derive(Default)]
pub struct DiagramTab {
    /// Whether the block diagram is opened beyond what suits the screen.
    all_blocks: bool,
}

impl DiagramTab {
    fn take_as_top(&mut self, pane: &mut Pane) -> Vec<Intent> {
        match pane.view.link() {
            Link::Name(name) => pane.selection.choose_top(name.clone()),
            _ => status("Only a named gate, block or component can be the top"),
        }
    }
}

impl Tab for DiagramTab {
    fn spec() -> TabSpec {
        TabSpec {
            title: "Diagram",
            command_name: "tab_diagram",
            command_title: "Diagram tab",
            views: Views::Strip,
            has_trees: true,
            commands: vec![TabCommand::new("as_top", "Take this gate as the top", &["T"], Self::take_as_top)],
            ..TabSpec::default()
        }
    }

    fn query(&self, _: &View, selection: &Selection) -> Option<Arc<dyn PageQuery>> {
        Some(Arc::new(DiagramQuery {
            lighting: selection.lighting.clone(),
            width: (!self.all_blocks).then_some(selection.width),
        }))
    }

    fn escape(&mut self, pane: &mut Pane) -> bool {
        pane.selection.lighting.take().is_some()
    }

    fn toggle_folds(&mut self, pane: &mut Pane) -> bool {
        let shows_blocks = matches!(VIEWS[pane.view.page.view], (Shown::Blocks, _));
        self.all_blocks ^= shows_blocks;
        shows_blocks
    }

    fn forget_top(&mut self) {
        self.all_blocks = false;
    }
}

#[derive(PartialEq)]
struct DiagramQuery {
    lighting: Option<Lighting>,
    /// A block diagram is folded to suit it.
    width: Option<usize>,
}

impl PageQuery for DiagramQuery {
    /// What happens has no success to draw.
    fn views(&self, context: &PageContext) -> Vec<String> {
        VIEWS
            .iter()
            .take(if context.has_frequency() { 1 } else { VIEWS.len() })
            .map(|&(_, title)| title.into())
            .collect()
    }

    fn page(&self, context: &PageContext) -> Result<Page, Error> {
        context.with_top(|top| {
            let structure = context.session.ask(DiagramQuestion { top: top.clone() })?;
            let lighting =
                self.lighting.as_ref().filter(|lighting| *lighting.top == **top && !lighting.lit.events.is_empty());
            let lit = lighting.map_or_else(Lit::default, |lighting| lighting.lit.clone());
            let shown = if structure.has_success() { VIEWS[context.view].0 } else { Shown::FaultTree };
            let page = match shown {
                Shown::FaultTree => linked(fault_tree(&structure, &lit), lighting, context.model),
                Shown::SuccessTree => linked(success_tree(&structure, &lit), lighting, context.model),
                Shown::Blocks => self.blocks(&structure, &lit, context)?,
            };
            let lack = structure.lack.iter();
            let lack = lack.map(|lack| context.presentation(0).refusal("Some probabilities are missing", lack));
            let meaning = meaning(&structure, shown == Shown::FaultTree);
            Ok(Page {
                subject: top.to_string(),
                // Nor has an order of failures.
                views: Vec::from_iter((!structure.has_success()).then(|| VIEWS[0].1.into())),
                head: std::iter::once(meaning).chain(lack).chain(lighting.map(legend)).collect(),
                ..page
            })
        })
    }
}

impl DiagramQuery {
    fn blocks(&self, structure: &Structure, lit: &Lit, context: &PageContext) -> Result<Page, Error> {
        let draw = |levels| block_diagram(structure, lit, None, levels, context.format());
        let (mut drawing, mut foot) = (draw(0), Vec::new());
        for levels in 1..=MOST_LEVELS {
            if context.session.is_cancelled() {
                return Err(Stopped::Cancelled.into());
            }
            let deeper = draw(levels);
            if deeper.lines.len() > MOST_LINES
                || self.width.is_some_and(|width| widest(&deeper.lines) > MOST_SCREENS * width)
            {
                let more = if self.width.is_some() { "* opens more" } else { "t takes one as the top" };
                foot.push(Block::note(format!("Inner blocks are folded; {more}.")));
                break;
            }
            drawing = deeper;
        }
        Ok(Page { foot, ..Page::of("", Body::Text(vec![Block::Drawing(drawing)])) })
    }
}

fn linked(mut tree: Tree, lighting: Option<&Lighting>, model: &Model) -> Page {
    if let Some(Lighting { what, .. }) = lighting {
        // A lit node's state is supposed, and must not read as a result.
        for node in tree.nodes.iter_mut().filter(|node| node.tone == Tone::Highlight) {
            node.remark.insert_str(node.remark.find(';').unwrap_or(node.remark.len()), &format!(" in {what}"));
        }
    }
    let link = |node: &TreeNode| {
        model.names.get_key_value(&node.name).map_or(Link::None, |(name, _)| Link::Name(name.clone()))
    };
    let links = tree.nodes.iter().map(link).collect();
    Page::of("", Body::Tree(tree, links))
}

fn legend(Lighting { what, lit, .. }: &Lighting) -> Block {
    let state = if lit.failed { "failed" } else { "working" };
    let events = if lit.events.len() <= NAMED { lit.events.join(", ") } else { format!("{} events", lit.events.len()) };
    Block::Text(Tone::Highlight, format!("Lit: {what}, with {events} {state}. Esc clears."))
}
