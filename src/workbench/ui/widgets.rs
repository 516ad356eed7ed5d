//! Pieces that several parts of the screen use.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Block;
use unicode_width::UnicodeWidthStr;

use crate::workbench::editor::wrap::cells;
use crate::workbench::store::State;
use crate::workbench::store::overlay::Field;

pub fn boxed(title: &str, focused: bool, state: &State) -> Block<'static> {
    let border = if focused { state.theme.focus_border } else { state.theme.border };
    let title = Span::styled(format!(" {} ", state.charset.spell(title)), upright(state.theme.title, state));
    Block::bordered().border_style(border).title(title)
}

/// The style, free of what a border's would lend it.
pub fn upright(style: Style, state: &State) -> Style {
    Style::reset().patch(state.theme.text).patch(style)
}

/// The text spelt for the terminal and cut to `width` cells, with a mark where it was cut.
pub fn fitted(text: &str, width: usize, state: &State) -> String {
    let text = state.charset.spell(text);
    if text.width() <= width {
        return text.into();
    }
    let mark = state.charset.spell("…");
    let mut used = mark.width();
    let kept = text.chars().take_while(|character| {
        used += cells(*character);
        used <= width
    });
    kept.chain(mark.chars().take(width)).collect()
}

pub fn padded(text: &str, width: usize, state: &State) -> String {
    let text = fitted(text, width, state);
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// At most `most` lines, the last of them cut if need be.
pub fn wrapped(text: &str, width: u16, most: usize, state: &State) -> Vec<String> {
    let (text, width) = (state.charset.spell(text), usize::from(width).max(1));
    let options = textwrap::Options::new(width).wrap_algorithm(textwrap::WrapAlgorithm::FirstFit);
    let options = options
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .word_separator(textwrap::WordSeparator::AsciiSpace);
    let mut lines: Vec<String> = textwrap::wrap(&text, options).into_iter().map(String::from).collect();
    if lines.len() > most {
        let rest = lines.split_off(most - 1).join(" ");
        lines.push(fitted(&rest, width, state));
    }
    lines
}

/// Draws a line of input, scrolled so that its cursor shows.
pub fn draw_field(frame: &mut Frame, area: Rect, field: &Field, state: &State) {
    let selection = field.buffer().selection().map_or(0..0, |(start, end)| start.column..end.column);
    let characters: Vec<char> = field.text().chars().map(|character| state.charset.narrow(character)).collect();
    let cursor = field.buffer().cursor().column;
    let (mut first, mut before) = (cursor, 0);
    while first > 0 && before + cells(characters[first - 1]) < area.width.into() {
        first -= 1;
        before += cells(characters[first]);
    }
    let spans = characters.iter().enumerate().skip(first).take(area.width.into()).map(|(column, character)| {
        let style = if selection.contains(&column) { state.theme.selection } else { Style::new() };
        Span::styled(character.to_string(), style)
    });
    frame.render_widget(Line::from_iter(spans), area);
    frame.set_cursor_position((area.x + before as u16, area.y));
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
