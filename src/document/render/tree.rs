//! A tree as an indented outline.

use unicode_width::UnicodeWidthStr;

use super::words::{column_widths, line_width, pad, shorten};
use super::{COLUMN_GAP, Overflow, Style};
use crate::document::{TextLine, Tone, Tree, TreeNode};

/// The columns that one level takes.
const INDENT: usize = 3;
/// How many levels a report indents; below them the depth is given as a number.
const REPORT_LEVELS: usize = 40;
const LEAST_LABEL: usize = 12;

/// One line for each node.
pub fn tree_lines(tree: &Tree, width: usize, style: Style) -> Vec<TextLine> {
    outline(tree, width, style, Overflow::Shorten)
}

pub fn outline(tree: &Tree, width: usize, style: Style, overflow: Overflow) -> Vec<TextLine> {
    let pane = overflow == Overflow::Shorten;
    let values: Vec<Vec<String>> =
        tree.nodes.iter().map(|node| node.values.iter().map(|value| style.show(value)).collect()).collect();
    let mut columns = column_widths(&values);
    let taken = |columns: &[usize]| columns.iter().map(|column| column + COLUMN_GAP).sum::<usize>();
    while pane && !columns.is_empty() && taken(&columns) + LEAST_LABEL > width {
        columns.pop();
    }
    let room = width.saturating_sub(taken(&columns));
    let levels = if pane { room.saturating_sub(LEAST_LABEL + 8) / INDENT } else { REPORT_LEVELS };

    let label = |(node, stem): (&TreeNode, String)| {
        let symbol = if node.symbol.is_empty() { String::new() } else { format!(" {}", style.spell(&node.symbol)) };
        let mut parts = [style.spell(&stem), style.spell(&node.name), symbol];
        if pane {
            parts[0] = shorten(&parts[0], room, style);
            let left = room - parts[0].width();
            parts[2] = shorten(&parts[2], left - parts[1].width().min(left / 2), style);
            parts[1] = shorten(&parts[1], left - parts[2].width(), style);
        }
        let name = if node.tone == Tone::Plain { Tone::Name } else { node.tone };
        [Tone::Muted, name, Tone::Heading].into_iter().zip(parts).collect()
    };
    let mut lines: Vec<TextLine> = tree.nodes.iter().zip(stems(tree, levels.max(1))).map(label).collect();
    let label_width = lines.iter().map(|line| line_width(line)).max().unwrap_or(0);

    for ((line, node), values) in lines.iter_mut().zip(&tree.nodes).zip(&values) {
        let mut figures = " ".repeat(label_width - line_width(line));
        for (index, column) in columns.iter().enumerate() {
            figures += &pad(values.get(index).map_or("", String::as_str), column + COLUMN_GAP, true);
        }
        line.push((node.tone, figures));
        let left = if pane { width.saturating_sub(line_width(line) + COLUMN_GAP) } else { usize::MAX };
        if !node.remark.is_empty() && left > 0 {
            line.push((Tone::Muted, " ".repeat(COLUMN_GAP) + &shorten(&style.spell(&node.remark), left, style)));
        }
    }
    lines
}

/// The lines that lead to each node, at most `levels` deep.
fn stems(tree: &Tree, levels: usize) -> Vec<String> {
    // Read upwards, a level is open while a later sibling waits on it.
    let mut open: Vec<bool> = Vec::new();
    let stem = |node: &TreeNode| {
        open.resize(node.depth + 1, false);
        let above = (1..node.depth.min(levels)).map(|level| if open[level] { "│  " } else { "   " });
        let mut stem: String = above.collect();
        if node.depth > 0 {
            stem += if open[node.depth] { "├─ " } else { "└─ " };
        }
        if node.depth > levels {
            stem += &format!("({}) ", node.depth);
        }
        open[node.depth] = true;
        stem
    };
    let mut stems: Vec<String> = tree.nodes.iter().rev().map(stem).collect();
    stems.reverse();
    stems
}
