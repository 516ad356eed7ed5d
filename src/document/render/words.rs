//! Measuring, padding, shortening and wrapping, all in terminal columns.

use textwrap::{Options, WordSeparator, WordSplitter, WrapAlgorithm};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::{Overflow, Style};
use crate::document::{TextLine, Tone};

pub fn pad(text: &str, width: usize, right_aligned: bool) -> String {
    let fill = " ".repeat(width.saturating_sub(text.width()));
    if right_aligned { fill + text } else { format!("{text}{fill}") }
}

pub fn shorten(text: &str, width: usize, style: Style) -> String {
    if text.width() <= width {
        return text.into();
    }
    let ellipsis = Some(style.spell("…")).filter(|dots| dots.width() == 1 || width > 6).unwrap_or("~".into());
    let Some(mut room) = width.checked_sub(ellipsis.width()) else { return String::new() };
    let fitting = text
        .graphemes(true)
        .take_while(|grapheme| room.checked_sub(grapheme.width()).map(|left| room = left).is_some());
    fitting.collect::<String>() + &ellipsis
}

/// Breaks at spaces only, so that `1e-4` and `TT-101` stay whole. An indented line stays indented.
pub fn wrap(text: &str, width: usize, overflow: Overflow) -> Vec<String> {
    if text.width() <= width {
        return vec![text.into()];
    }
    let indent = &text[..(text.len() - text.trim_start_matches(' ').len()).min(width / 2)];
    let options = Options::new(width.max(1))
        .subsequent_indent(indent)
        .break_words(overflow == Overflow::Shorten)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation)
        .wrap_algorithm(WrapAlgorithm::FirstFit);
    textwrap::wrap(text, options).into_iter().map(Into::into).collect()
}

pub fn paragraph(tone: Tone, text: &str, width: usize, style: Style, overflow: Overflow) -> Vec<TextLine> {
    let wrapped = text.lines().flat_map(|line| wrap(&style.spell(line), width, overflow));
    wrapped.map(|line| vec![(tone, line)]).collect()
}

pub fn longest_word(text: &str) -> usize {
    text.split(' ').map(UnicodeWidthStr::width).max().unwrap_or(0)
}

pub fn line_width(line: &[(Tone, String)]) -> usize {
    line.iter().map(|(_, text)| text.width()).sum()
}

/// Sets items side by side, as many to a line as fit.
pub fn flow(items: impl IntoIterator<Item = TextLine>, width: usize) -> Vec<TextLine> {
    const GAP: &str = "   ";
    let mut lines: Vec<TextLine> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line_width(line) + GAP.len() + line_width(&item) <= width => {
                line.push((Tone::Plain, GAP.into()));
                line.extend(item);
            }
            _ => lines.push(item),
        }
    }
    lines
}

/// Joins neighbouring cells of one tone.
pub fn runs(cells: &[(char, Tone)]) -> TextLine {
    let run = |run: &[(char, Tone)]| (run[0].1, run.iter().map(|cell| cell.0).collect());
    cells.chunk_by(|left, right| left.1 == right.1).map(run).collect()
}

pub fn column_widths(rows: &[Vec<String>]) -> Vec<usize> {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widest = |index| rows.iter().filter_map(|row| row.get(index)).map(|text: &String| text.width()).max();
    (0..count).filter_map(widest).collect()
}
