//! One tab's place in its page: the cursor, the sort, the filter and the folds.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashSet, FxHasher};

use super::PaneCommand;
use super::page::{Body, Link, Page, Rows, Sort};
use crate::document::{NumberFormat, Row, Table, Tone, Tree, TreeNode};

/// A tree opens to as many levels as show no more nodes than this.
const NODES_AT_FIRST: usize = 60;
/// How many sets or states are listed at first, and at most.
const FIRST_LISTED: usize = 200;
const MOST_LISTED: usize = 100_000;
/// More rows are asked for when the cursor comes this near to the last one made.
const MARGIN: usize = 80;

/// Which axes are of the other kind, linear or logarithmic, than the chart's own.
#[derive(Clone, Copy, Default)]
pub struct Flipped {
    pub x: bool,
    pub y: bool,
}

#[derive(Default)]
pub struct View {
    pub page: Arc<Page>,
    /// The view that the user asked for, which the page may not have caught up with.
    pub choice: usize,
    /// The rows or nodes that are shown, as indices into the page's.
    pub order: Vec<usize>,
    /// An index into `order`.
    pub cursor: usize,
    /// The first line and column on the screen.
    pub top: usize,
    pub left: usize,
    /// From 0 to 1 along a chart.
    pub along: Option<f64>,
    pub flipped: Flipped,
    pub sort: Option<Sort>,
    pub filter: String,
    pub zoomed: bool,
    /// The next page decides where the cursor goes.
    pub jumping: bool,
    /// Moves that were typed ahead of the first page, as they are over a slow link.
    pub typed_ahead: Vec<PaneCommand>,
    /// In a tab with a list of views, whether the keys go to the chosen view and not to the list.
    pub inside: bool,
    listed: usize,
    folds: Folds,
}

#[derive(Default)]
struct Folds {
    all_open: bool,
    /// The paths of the branches that the user turned the other way.
    turned: FxHashSet<u64>,
    /// By node.
    paths: Vec<u64>,
    closed: Vec<bool>,
}

impl View {
    /// Takes a new page, and keeps the cursor on the same thing if it is still there.
    pub fn show(&mut self, page: Arc<Page>, format: NumberFormat) {
        let link = self.link().clone();
        let old = std::mem::replace(&mut self.page, page);
        let elsewhere = (&old.subject, old.view) != (&self.page.subject, self.page.view);
        if elsewhere {
            (self.cursor, self.top, self.left, self.zoomed) = (0, 0, 0, false);
            self.folds = Folds::default();
        }
        if old.view != self.page.view {
            (self.sort, self.along, self.flipped) = (None, None, Flipped::default());
            self.filter.clear();
        }
        let (cursor, on_screen) = (self.cursor, self.cursor.saturating_sub(self.top));
        self.arrange(format);
        let links = self.page.links();
        let found = match &self.page.body {
            Body::Rows(rows) if self.jumping => self.order.iter().position(|&row| row == rows.start),
            // A ranking keeps its first place in view, whatever takes it.
            _ if cursor == 0 || link == Link::None || *self.link() == link => None,
            _ => self.order.iter().position(|&row| links.get(row) == Some(&link)),
        };
        self.jumping = false;
        if let Some(found) = found {
            (self.cursor, self.top) = (found, found.saturating_sub(on_screen));
        }
    }

    /// Applies the sort, the filter and the folds.
    pub fn arrange(&mut self, format: NumberFormat) {
        self.order = match &self.page.body {
            Body::Rows(rows) => {
                self.sort = self.sort.filter(|sort| sort.column < rows.table.columns.len());
                row_order(&rows.table, self.sort.or(rows.sort), &self.filter, format)
            }
            Body::Tree(tree, _) => self.folds.visible(&tree.nodes),
            _ => Vec::new(),
        };
        self.move_to(self.cursor);
    }

    /// How many rows of a long list to ask for.
    pub fn listed(&self) -> usize {
        self.listed.max(FIRST_LISTED)
    }

    pub fn list_more(&mut self) {
        self.listed = (self.order.len() * 4).clamp(self.listed, MOST_LISTED);
    }

    pub fn list_fewest(&mut self) {
        self.listed = 0;
    }

    /// Whether rows that were not made lie the way that the cursor has moved.
    pub fn has_unmade_rows(&self, by: isize) -> bool {
        let rows = self.rows().filter(|_| !self.is_rearranged());
        rows.is_some_and(|rows| if by < 0 { rows.more_before } else { rows.more_after })
    }

    pub fn nears_unmade_rows(&self, by: isize) -> bool {
        self.has_unmade_rows(by) && if by < 0 { self.cursor < MARGIN } else { self.cursor + MARGIN >= self.order.len() }
    }

    pub fn move_to(&mut self, cursor: usize) {
        self.cursor = cursor.min(self.order.len().saturating_sub(1));
    }

    /// The page's index of the row or node under the cursor.
    pub fn row(&self) -> Option<usize> {
        self.order.get(self.cursor).copied()
    }

    pub fn link(&self) -> &Link {
        self.row().and_then(|row| self.page.links().get(row)).unwrap_or(&Link::None)
    }

    pub fn rows(&self) -> Option<&Rows> {
        if let Body::Rows(rows) = &self.page.body { Some(rows) } else { None }
    }

    pub fn sorted_by(&self) -> Option<Sort> {
        self.sort.or(self.rows()?.sort)
    }

    /// Whether the user has changed which rows are shown, or their order.
    pub fn is_rearranged(&self) -> bool {
        self.sort.is_some() || !self.filter.is_empty()
    }

    /// How the rows on the screen differ from the page's.
    pub fn remarks(&self) -> Vec<String> {
        let Some(rows) = self.rows() else { return Vec::new() };
        let (shown, made) = (self.order.len(), rows.table.rows.len());
        let among = if rows.is_whole() { made.to_string() } else { format!("the {made} listed") };
        let filter =
            (!self.filter.is_empty()).then(|| format!("\"{}\" is in {shown} of {among}; Esc clears", self.filter));
        let sort = (self.sort.is_some() && !rows.is_whole()).then(|| format!("sorted among {among}"));
        filter.or(sort).into_iter().collect()
    }

    /// Some of the shown rows as a table of their own.
    pub fn table(&self, rows: &Rows, first: usize, count: usize) -> Table {
        let shown = self.order.iter().skip(first).take(count);
        Table::new(rows.table.columns.clone(), shown.map(|&row| rows.table.rows[row].clone()))
    }

    /// The nodes that no fold hides, with each fold marked.
    pub fn tree(&self, tree: &Tree) -> Tree {
        let node = |&index: &usize| {
            let mut node = tree.nodes[index].clone();
            if self.folds.closed[index] {
                node.symbol = format!("{} [+]", node.symbol).trim_start().into();
            }
            node
        };
        Tree { nodes: self.order.iter().map(node).collect() }
    }

    /// Opens or closes the branch under the cursor. On what is so already, goes to its first input or its parent.
    pub fn fold(&mut self, close: Option<bool>, format: NumberFormat) {
        let page = self.page.clone();
        let (Body::Tree(Tree { nodes }, _), Some(index)) = (&page.body, self.row()) else { return };
        let branch = has_inputs(nodes, index);
        if branch && close != Some(self.folds.closed[index]) {
            let path = self.folds.paths[index];
            if !self.folds.turned.remove(&path) {
                self.folds.turned.insert(path);
            }
            self.arrange(format);
        } else if close == Some(true) {
            let parent = self.order[..self.cursor].iter().rposition(|&above| nodes[above].depth < nodes[index].depth);
            self.move_to(parent.unwrap_or(0));
        } else if branch {
            self.move_to(self.cursor + 1);
        }
    }

    pub fn unfold_all(&mut self, format: NumberFormat) {
        let row = self.row().unwrap_or(0);
        self.folds = Folds { all_open: !self.folds.all_open, ..Folds::default() };
        self.arrange(format);
        self.move_to(self.order.partition_point(|&index| index <= row).saturating_sub(1));
    }
}

fn row_order(table: &Table, sort: Option<Sort>, filter: &str, format: NumberFormat) -> Vec<usize> {
    let filter = filter.to_lowercase();
    let passes = |row: &Row| {
        let holds = |word| row.cells.iter().any(|cell| cell.show(format).to_lowercase().contains(word));
        filter.split_whitespace().all(holds)
    };
    let mut order: Vec<usize> = (0..table.rows.len()).filter(|&row| passes(&table.rows[row])).collect();
    if let Some(Sort { column, descending }) = sort {
        order.sort_by(|&left, &right| {
            let ordering = table.rows[left].cells[column].compare(&table.rows[right].cells[column]);
            if descending { ordering.reverse() } else { ordering }
        });
    }
    order
}

fn has_inputs(nodes: &[TreeNode], index: usize) -> bool {
    nodes.get(index + 1).is_some_and(|next| next.depth > nodes[index].depth)
}

impl Folds {
    /// A branch starts open if it is near the root, or leads to something lit.
    fn visible(&mut self, nodes: &[TreeNode]) -> Vec<usize> {
        let levels = if self.all_open { usize::MAX } else { levels_at_first(nodes) };
        let mut leads_to_lit = vec![false; nodes.len()];
        let mut ancestors: Vec<usize> = Vec::new();
        self.paths.clear();
        for (index, node) in nodes.iter().enumerate() {
            ancestors.truncate(node.depth);
            let mut hasher = FxHasher::default();
            let place = ancestors.last().map(|&parent| (self.paths[parent], index - parent));
            (place, &node.name).hash(&mut hasher);
            self.paths.push(hasher.finish());
            if node.tone == Tone::Highlight {
                for &ancestor in ancestors.iter().rev() {
                    if std::mem::replace(&mut leads_to_lit[ancestor], true) {
                        break;
                    }
                }
            }
            ancestors.push(index);
        }
        let closed = |index: usize| {
            let open_at_first = nodes[index].depth < levels || leads_to_lit[index];
            has_inputs(nodes, index) && open_at_first == self.turned.contains(&self.paths[index])
        };
        self.closed = (0..nodes.len()).map(closed).collect();
        let mut hidden_below = usize::MAX;
        let shown = |&index: &usize| {
            let shown = nodes[index].depth <= hidden_below;
            if shown {
                hidden_below = if self.closed[index] { nodes[index].depth } else { usize::MAX };
            }
            shown
        };
        (0..nodes.len()).filter(shown).collect()
    }
}

fn levels_at_first(nodes: &[TreeNode]) -> usize {
    let shown = |levels: usize| nodes.iter().filter(|node| node.depth <= levels).count();
    (1..NODES_AT_FIRST).find(|&levels| shown(levels + 1) > NODES_AT_FIRST).unwrap_or(NODES_AT_FIRST)
}
