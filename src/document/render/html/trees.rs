//! Trees in SVG: from the top down with gate symbols where that fits a page, and otherwise as an outline.

use maud::{Markup, html};

use super::class;
use super::svg::{Anchor, PAGE_WIDTH, Paint, Svg, text_width, value_columns};
use crate::document::render::Overflow;
use crate::document::render::words::wrap;
use crate::document::{NumberFormat, Tree, TreeNode};

/// Symbols 24 wide and 22 high, hung from the middle of their top.
const AND_GATE: &str = "m-12 22v-10a12 12 0 0 1 24 0v10z";
const OR_GATE: &str = "q12 6 12 22q-12 -8 -24 0q0 -16 12 -22z";
const BASIC_EVENT: &str = "a7 7 0 0 0 0 14a7 7 0 0 0 0 -14z";
const TEXT_LINE: f64 = 15.0;
const REMARK_COLUMNS: usize = 18;
/// How far a diagram may be scaled down to fit the page.
const MOST_SHRINKING: f64 = 1.4;
const PAGE_HEIGHT: f64 = 920.0;

const ROW: f64 = 22.0;
const INDENT: f64 = 18.0;
/// Below this many levels an outline gives the depth as a number.
const INDENTED_LEVELS: usize = 20;
/// An outline comes in pieces of this many rows, between which a page may break.
const PIECE_ROWS: usize = 12;

pub fn tree(tree: &Tree, format: NumberFormat) -> Markup {
    let values = tree.nodes.iter().map(|node| node.values.iter().map(|value| value.show(format)).collect());
    let values: Vec<Vec<String>> = values.collect();
    let parents = parents(tree);
    diagram(tree, &parents, &values).unwrap_or_else(|| outline(tree, &parents, &values))
}

fn parents(tree: &Tree) -> Vec<Option<usize>> {
    let mut path: Vec<usize> = Vec::new();
    let parent = |(index, node): (usize, &TreeNode)| {
        while path.pop_if(|above| tree.nodes[*above].depth >= node.depth).is_some() {}
        let parent = path.last().copied();
        path.push(index);
        parent
    };
    tree.nodes.iter().enumerate().map(parent).collect()
}

/// None if it would be too large, or for an event tree, whose root is no gate.
fn diagram(tree: &Tree, parents: &[Option<usize>], values: &[Vec<String>]) -> Option<Markup> {
    let nodes = &tree.nodes;
    if nodes.len() > 1 && nodes[0].symbol.is_empty() {
        return None;
    }
    let levels = nodes.iter().map(|node| node.depth + 1).max()?;
    let text = |(node, values): (&TreeNode, &Vec<String>)| {
        let remark = wrap(&node.remark, REMARK_COLUMNS, Overflow::RunWide).into_iter().map(|line| ("muted", line));
        let figures = values.iter().map(|value| (class(node.tone), value.clone()));
        let lines = [("heading", node.name.clone())].into_iter().chain(remark).chain(figures);
        lines.filter(|(_, line)| !line.is_empty()).collect::<Vec<_>>()
    };
    let texts: Vec<_> = nodes.iter().zip(values).map(text).collect();
    let widest = |index: usize| texts[index].iter().map(|(_, line)| text_width(line)).fold(40.0, f64::max);
    let box_width = |index: usize| widest(index) * 1.1 + 12.0;
    let box_height = texts.iter().map(Vec::len).max()? as f64 * TEXT_LINE + 8.0;

    // Each node gets a strip as wide as its own box, or as its inputs' strips together.
    let mut inputs = vec![0.0; nodes.len()];
    let mut strips = vec![0.0; nodes.len()];
    let mut width = 0.0;
    for index in (0..nodes.len()).rev() {
        strips[index] = (box_width(index) + 10.0).max(inputs[index]).max(2.0 * text_width(&nodes[index].symbol) + 36.0);
        *parents[index].map_or(&mut width, |parent| &mut inputs[parent]) += strips[index];
    }
    let pitch = box_height + 54.0;
    let height = levels as f64 * pitch - 18.0;
    if width > PAGE_WIDTH * MOST_SHRINKING || height > PAGE_HEIGHT {
        return None;
    }

    let mut svg = Svg::default();
    let (mut centres, mut next_input, mut next_root) = (Vec::new(), Vec::new(), 0.0);
    for (index, node) in nodes.iter().enumerate() {
        let free = parents[index].map_or(&mut next_root, |parent| &mut next_input[parent]);
        let (x, top) = (*free + strips[index] / 2.0, node.depth as f64 * pitch + 1.0);
        *free += strips[index];
        centres.push(x);
        next_input.push(x - inputs[index] / 2.0);
        if let Some(parent) = parents[index] {
            svg.line(&[(centres[parent], top - 12.0), (x, top - 12.0), (x, top)], Paint::LINE);
        }
        svg.rectangle((x - box_width(index) / 2.0, top), (box_width(index), box_height), Paint::SHAPE);
        let first = top + (box_height - (texts[index].len() as f64 - 1.0) * TEXT_LINE) / 2.0;
        for (line, (class, text)) in texts[index].iter().enumerate() {
            svg.text((x, first + line as f64 * TEXT_LINE), Anchor::Middle, class, text);
        }
        let (foot, has_inputs) = (top + box_height, inputs[index] > 0.0);
        svg.line(&[(x, foot), (x, foot + if has_inputs { 42.0 } else { 8.0 })], Paint::LINE);
        let symbol = match node.symbol.to_uppercase().as_str() {
            "AND" => Some(AND_GATE),
            "OR" => Some(OR_GATE),
            "" if !has_inputs => Some(BASIC_EVENT),
            _ => None,
        };
        if let Some(symbol) = symbol {
            svg.shape((x, foot + 8.0), symbol, Paint::SHAPE);
            svg.text((x + 16.0, foot + 19.0), Anchor::Start, "muted", &node.symbol);
        } else if !node.symbol.is_empty() {
            let length = text_width(&node.symbol) + 10.0;
            svg.rectangle((x - length / 2.0, foot + 8.0), (length, 22.0), Paint::SHAPE);
            svg.text((x, foot + 19.0), Anchor::Middle, "", &node.symbol);
        }
    }
    Some(svg.finish(width, height))
}

fn outline(tree: &Tree, parents: &[Option<usize>], values: &[Vec<String>]) -> Markup {
    let nodes = &tree.nodes;
    let left = |node: &TreeNode| node.depth.min(INDENTED_LEVELS) as f64 * INDENT + 1.0;
    let name = |node: &TreeNode| match node.depth {
        0..=INDENTED_LEVELS => node.name.clone(),
        depth => format!("({depth}) {}", node.name),
    };
    let badge = |node: &TreeNode| if node.symbol.is_empty() { 14.0 } else { text_width(&node.symbol) + 14.0 };
    let figures = nodes.iter().map(|node| left(node) + badge(node) + 6.0 + text_width(&name(node))).fold(0.0, f64::max);
    let columns = value_columns(values);
    let remarks = figures + columns.last().unwrap_or(&0.0) + 14.0;
    let width = remarks + nodes.iter().map(|node| text_width(&node.remark)).fold(0.0, f64::max);

    let mut pieces: Vec<Svg> = nodes.chunks(PIECE_ROWS).map(|_| Svg::default()).collect();
    // The row down to which each node's stem is drawn.
    let mut stems: Vec<usize> = (0..nodes.len()).collect();
    for (index, node) in nodes.iter().enumerate() {
        let middle = |row: usize, piece: usize| (row as f64 - (piece * PIECE_ROWS) as f64 + 0.5) * ROW;
        let (piece, x) = (index / PIECE_ROWS, left(node));
        let y = middle(index, piece);
        if let Some(parent) = parents[index].filter(|_| node.depth <= INDENTED_LEVELS) {
            let (stem, from) = (left(&nodes[parent]) + 7.0, std::mem::replace(&mut stems[parent], index));
            for (crossed, svg) in pieces.iter_mut().enumerate().take(piece + 1).skip(from / PIECE_ROWS) {
                let start = middle(from, crossed) + if from == parent { 8.0 } else { 0.0 };
                svg.line(&[(stem, start), (stem, middle(index, crossed)), (x, middle(index, crossed))], Paint::LINE);
            }
        }
        let svg = &mut pieces[piece];
        if node.symbol.is_empty() {
            svg.shape((x + 7.0, y - 7.0), BASIC_EVENT, Paint::SHAPE);
        } else {
            svg.rectangle((x, y - 8.0), (badge(node), 16.0), Paint::SHAPE);
            svg.text((x + badge(node) / 2.0, y), Anchor::Middle, "", &node.symbol);
        }
        svg.text((x + badge(node) + 6.0, y), Anchor::Start, class(node.tone), &name(node));
        for (text, edge) in values[index].iter().zip(&columns) {
            svg.text((figures + edge, y), Anchor::End, class(node.tone), text);
        }
        svg.text((remarks, y), Anchor::Start, "muted", &node.remark);
    }
    html! {
        @for (svg, rows) in pieces.into_iter().zip(nodes.chunks(PIECE_ROWS)) {
            (svg.finish(width, rows.len() as f64 * ROW))
        }
    }
}
