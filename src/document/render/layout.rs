//! Blocks one below the other, as lines of characters.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::words::{longest_word, pad, paragraph, wrap};
use super::{COLUMN_GAP, Overflow, Style, bars, chart, table, tree};
use crate::document::{Block, Cell, Document, Drawing, TextLine, Tone};

const CHART_HEIGHT: usize = 18;

/// For a pane. Only a drawing or a listing may come out wider than `width`.
pub fn lines(blocks: &[Block], width: usize, style: Style) -> Vec<TextLine> {
    stack(blocks, width, style, Overflow::Shorten)
}

/// The text report.
pub fn text(document: &Document, width: usize, style: Style) -> String {
    let underlined = |title: &str, rule: &str| {
        let title = style.spell(title);
        format!("{title}\n{}\n", style.spell(rule).repeat(title.width().min(width)))
    };
    let mut parts = Vec::new();
    if !document.title.is_empty() {
        parts.push(underlined(&document.title, "═"));
    }
    for section in &document.sections {
        let title = if section.title.is_empty() { String::new() } else { underlined(&section.title, "─") };
        parts.push(title + &plain(&stack(&section.blocks, width, style, Overflow::RunWide)));
    }
    parts.join("\n")
}

pub fn plain(lines: &[TextLine]) -> String {
    let mut text = String::new();
    for line in lines {
        text.extend(line.iter().map(|(_, run)| run.as_str()));
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

fn stack(blocks: &[Block], width: usize, style: Style, overflow: Overflow) -> Vec<TextLine> {
    let mut lines = Vec::new();
    let mut previous = None;
    for block in blocks {
        let joined = matches!(
            (previous, block),
            (None | Some(&Block::Heading(_)), _) | (Some(Block::Text(..)), Block::Text(..))
        );
        if !joined {
            lines.push(TextLine::new());
        }
        lines.extend(block_lines(block, width, style, overflow));
        previous = Some(block);
    }
    lines
}

pub fn block_lines(block: &Block, width: usize, style: Style, overflow: Overflow) -> Vec<TextLine> {
    match block {
        Block::Heading(text) => paragraph(Tone::Heading, text, width, style, overflow),
        Block::Text(_, text) if text.is_empty() => vec![TextLine::new()],
        Block::Text(tone, text) => paragraph(*tone, text, width, style, overflow),
        Block::Facts(facts) => fact_lines(facts, width, style, overflow),
        Block::Table(table) => table::table_lines(table, width, style, overflow),
        Block::Bars(bars) => bars::bar_lines(bars, width, style, overflow),
        Block::Chart(picture) => chart(picture, width, CHART_HEIGHT, None, style),
        Block::Tree(tree) => tree::outline(tree, width, style, overflow),
        Block::Drawing(drawing) => drawing_lines(drawing, style),
        Block::Listing(text) => text.lines().map(|line| vec![(Tone::Plain, style.spell(line))]).collect(),
    }
}

/// A value stands beside its name where it fits, and otherwise below it.
fn fact_lines(facts: &[(String, Cell)], width: usize, style: Style, overflow: Overflow) -> Vec<TextLine> {
    let shown: Vec<_> = facts.iter().map(|(name, value)| (style.spell(name), style.show(value), value)).collect();
    let needed = |text: &str, value: &Cell| match value {
        Cell::Text(_) => longest_word(text).max(text.width().min(width / 3)),
        _ => text.width(),
    };
    let fitting = shown.iter().filter(|(name, text, value)| name.width() + COLUMN_GAP + needed(text, value) <= width);
    let column = fitting.map(|(name, ..)| name.width() + COLUMN_GAP).max().unwrap_or(0);
    let mut lines = Vec::new();
    for (name, text, value) in &shown {
        let tone = table::tone_of(value, Tone::Plain);
        let start = column.min(width.saturating_sub(needed(text, value)));
        let beside = start >= name.width() + COLUMN_GAP;
        let start = if beside { start } else { start.min(COLUMN_GAP) };
        if !beside {
            lines.extend(paragraph(Tone::Muted, name, width, style, overflow));
        }
        for (index, part) in wrap(text, width - start, overflow).into_iter().enumerate() {
            let lead = if beside && index == 0 { name.as_str() } else { "" };
            lines.push(vec![(Tone::Muted, pad(lead, start, false)), (tone, part)]);
        }
    }
    lines
}

/// A stand-in takes as many columns as what it stands for, so that the picture holds together.
pub fn drawing_lines(drawing: &Drawing, style: Style) -> Vec<TextLine> {
    let convert = |text: &str| {
        let stand_in = |character: char| match style.charset.narrow(character) {
            same if same == character => std::iter::repeat_n(same, 1),
            other => std::iter::repeat_n(other, character.width().unwrap_or(1)),
        };
        text.chars().flat_map(stand_in).collect()
    };
    drawing.lines.iter().map(|line| line.iter().map(|(tone, text)| (*tone, convert(text))).collect()).collect()
}
