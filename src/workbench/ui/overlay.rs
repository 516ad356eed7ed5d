//! Pickers, questions, the help and the list of completions.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, Clear};
use unicode_width::UnicodeWidthStr;

use super::widgets::{self, fitted, padded};
use crate::workbench::store::State;
use crate::workbench::store::overlay::{Overlay, Question};
use crate::workbench::store::picker::Picker;

const COMPLETION_ROWS: usize = 8;

/// Also places the terminal's cursor, which is at `cursor` when the editor has it.
pub fn draw(frame: &mut Frame, body: Rect, cursor: Option<Position>, state: &State) {
    match (&state.overlay, cursor) {
        (Some(Overlay::Picker(picker)), _) => draw_picker(frame, body, picker, state),
        (Some(Overlay::Question(question)), _) => draw_question(frame, question, state),
        (Some(Overlay::Help { scroll }), _) => draw_help(frame, body, *scroll, state),
        (Some(Overlay::Completions { selected }), Some(cursor)) => {
            draw_completions(frame, cursor, *selected, state);
            frame.set_cursor_position(cursor);
        }
        (None | Some(Overlay::Replacing { .. }), Some(cursor)) => frame.set_cursor_position(cursor),
        _ => {}
    }
}

/// Clears the area, frames it, and gives what is inside.
fn open(frame: &mut Frame, area: Rect, block: Block) -> Rect {
    // A wide character that starts just left of the box would cover its edge.
    for y in area.top()..area.bottom() {
        if let Some(cell) = area.x.checked_sub(1).and_then(|x| frame.buffer_mut().cell_mut((x, y)))
            && cell.symbol().width() > 1
        {
            cell.set_char(' ');
        }
    }
    frame.render_widget(Clear, area);
    frame.render_widget(block, area);
    area.inner(Margin::new(1, 1))
}

/// A box that would leave only slivers at its sides takes the whole width.
fn centred(within: Rect, width: usize, height: usize) -> Rect {
    let width = if width + 16 > within.width.into() { within.width } else { width as u16 };
    let height = height.min(within.height.into()) as u16;
    Rect::new(within.x + (within.width - width) / 2, within.y + (within.height - height) / 2, width, height)
}

fn corner(text: String, state: &State) -> Line<'static> {
    Line::from(Span::styled(format!(" {text} "), widgets::upright(state.theme.dim, state))).right_aligned()
}

/// The page of a list that holds the selected row, which is marked by more than its style.
fn draw_list(frame: &mut Frame, area: Rect, rows: &[(&str, &str)], selected: usize, state: &State) {
    let (width, height) = (usize::from(area.width).saturating_sub(3), usize::from(area.height).max(1));
    let (labels, details) = widths(rows);
    let labels = labels.min((width / 2).max(width.saturating_sub(details + 2)));
    let lines =
        rows.iter().enumerate().skip(selected / height * height).take(height).map(|(index, (label, detail))| {
            let label = padded(label, if detail.is_empty() { width } else { labels }, state);
            let detail = fitted(&format!("  {detail}"), width.saturating_sub(label.width()), state);
            match index == selected {
                true => Line::styled(format!("> {label}{detail}"), state.theme.selection),
                false => Line::from(vec![Span::raw(format!("  {label}")), Span::styled(detail, state.theme.dim)]),
            }
        });
    frame.render_widget(Text::from_iter(lines), area);
}

/// Of the labels and the details, judged by the first rows.
fn widths(rows: &[(&str, &str)]) -> (usize, usize) {
    rows.iter()
        .take(500)
        .fold((0, 0), |widest, (label, detail)| (label.width().max(widest.0), detail.width().max(widest.1)))
}

fn draw_picker(frame: &mut Frame, body: Rect, picker: &Picker, state: &State) {
    let all: Vec<_> = picker.items.iter().take(500).map(|item| (item.label.as_str(), item.detail.as_str())).collect();
    let (labels, details) = widths(&all);
    let area =
        centred(body, (labels + details + 7).max(picker.title.width() + 4).max(60), (picker.items.len() + 4).max(6));
    let count = format!("{} of {}", (picker.selected + 1).min(picker.count()), picker.count());
    let inner = open(frame, area, widgets::boxed(&picker.title, true, state).title_bottom(corner(count, state)));
    // A detail that the list has to cut is given whole beneath it.
    let foot = if labels + details + 5 > inner.width.into() && inner.height > 8 { 3 } else { 0 };
    let [query, list, whole] =
        Layout::vertical([Constraint::Length(1), Constraint::Fill(1), Constraint::Length(foot)]).areas(inner);
    let query = query.inner(Margin::new(2, 0));
    if picker.query.text().is_empty() {
        frame.render_widget(Span::styled("type to search", state.theme.dim), query);
    }
    widgets::draw_field(frame, query, &picker.query, state);
    let rows: Vec<_> = picker.listed().map(|item| (item.label.as_str(), item.detail.as_str())).collect();
    draw_list(frame, list, &rows, picker.selected, state);
    match picker.chosen() {
        Some(item) => {
            let lines = widgets::wrapped(&item.detail, whole.width.saturating_sub(4), 2, state);
            let rule = Line::styled("─".repeat(whole.width.into()), state.theme.border);
            let lines = lines.into_iter().map(|line| Line::raw(format!("  {line}")));
            frame.render_widget(Text::from_iter(std::iter::once(rule).chain(lines)), whole);
        }
        None => frame
            .render_widget(Span::styled(if all.is_empty() { "  None" } else { "  No match" }, state.theme.dim), list),
    }
}

fn draw_question(frame: &mut Frame, question: &Question, state: &State) {
    let screen = frame.area();
    let width = centred(screen, 62, 0).width;
    let text = widgets::wrapped(&question.text, width - 4, 8, state);
    let area = centred(screen, 62, text.len() + question.replies.len() + 3);
    let inner = open(frame, area, widgets::boxed(question.title, true, state));
    let [top, list] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(question.replies.len() as u16)]).areas(inner);
    frame.render_widget(Text::from_iter(text), top.inner(Margin::new(1, 0)));
    let replies = question.replies.iter().map(|reply| match reply.letter {
        Some(letter) => format!("[{letter}] {}", reply.label),
        None => format!("    {}", reply.label),
    });
    let replies: Vec<_> = replies.collect();
    draw_list(
        frame,
        list,
        &replies.iter().map(|reply| (reply.as_str(), "")).collect::<Vec<_>>(),
        question.selected,
        state,
    );
}

fn draw_help(frame: &mut Frame, body: Rect, scroll: usize, state: &State) {
    let sections = state.help();
    let keys = sections.iter().flat_map(|(_, entries)| entries).map(|entry| entry.keys.width()).max().unwrap_or(0);
    let width = usize::from(centred(body, 90, 0).width) - 2;
    let mut lines = Vec::new();
    for (heading, entries) in sections {
        lines.push(Line::styled(format!(" {heading}"), state.theme.title));
        lines.extend(entries.into_iter().map(|entry| {
            let (key, style) =
                if entry.keys.is_empty() { ("palette", state.theme.dim) } else { (&*entry.keys, state.theme.accent) };
            let title = Span::styled(fitted(entry.title, width.saturating_sub(keys + 3), state), Style::new());
            Line::from(vec![Span::styled(format!(" {}  ", padded(key, keys, state)), style), title])
        }));
        lines.push(Line::default());
    }
    lines.pop();
    let area = centred(body, 90, lines.len() + 2);
    let last = (scroll + usize::from(area.height.saturating_sub(2))).min(lines.len());
    let place = corner(format!("{}-{last} of {}", scroll + 1, lines.len()), state);
    let inner = open(frame, area, widgets::boxed("Keys", true, state).title_bottom(place));
    frame.render_widget(Text::from_iter(lines.into_iter().skip(scroll)), inner);
}

fn draw_completions(frame: &mut Frame, cursor: Position, selected: usize, state: &State) {
    let Some(completions) = &state.completions else { return };
    let rows: Vec<_> =
        completions.candidates.iter().map(|candidate| (candidate.label.as_str(), candidate.help.as_str())).collect();
    let (screen, (labels, details)) = (frame.area(), widths(&rows));
    let (width, height) =
        ((labels + details + 7).min(screen.width.into()) as u16, rows.len().min(COMPLETION_ROWS) as u16 + 2);
    let y = if cursor.y + 1 + height < screen.bottom() { cursor.y + 1 } else { cursor.y.saturating_sub(height) };
    let typed = state.cursor().position.column.saturating_sub(completions.start.column) as u16;
    let area = Rect::new(cursor.x.saturating_sub(typed.saturating_add(3)), y, width, height).clamp(screen);
    let block = Block::bordered().border_style(state.theme.border);
    let inner = open(frame, area, block.title_bottom(corner(format!("{} of {}", selected + 1, rows.len()), state)));
    draw_list(frame, inner, &rows, selected, state);
}
