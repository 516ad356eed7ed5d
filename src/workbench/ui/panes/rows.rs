//! The rows of a table or a tree, with the cursor.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::line;
use crate::document::render::{self, COLUMN_GAP};
use crate::document::{Cell, Table, TextLine, Tone};
use crate::workbench::store::State;
use crate::workbench::store::panes::GUTTER;

pub fn draw_table(frame: &mut Frame, area: Rect, table: &Table, columns: &[(usize, usize)], state: &State) {
    let cells = |value: &dyn Fn(usize) -> Cell| {
        let cell = |&(index, width): &(usize, usize)| {
            render::cell(&value(index), &table.columns[index], width, state.panes.style())
        };
        columns.iter().map(cell).collect::<Vec<_>>().join(&" ".repeat(COLUMN_GAP))
    };
    let mut places = area.rows();
    let titles = Line::styled(cells(&|index| Cell::text(&table.columns[index].title)), state.theme.header);
    places.next().into_iter().for_each(|place| draw_row(frame, place, titles.clone(), false, state));
    if table.rows.is_empty() {
        places
            .next()
            .into_iter()
            .for_each(|place| draw_row(frame, place, Line::styled("(none)", state.theme.dim), false, state));
    }
    let view = state.panes.view();
    for ((place, row), index) in places.zip(&table.rows).zip(view.top..) {
        let text = Line::styled(cells(&|index| row.cells[index].clone()), state.theme.style(row.tone));
        draw_row(frame, place, text, index == view.cursor && !state.panes.in_menu(), state);
    }
}

pub fn draw_nodes(frame: &mut Frame, area: Rect, lines: &[TextLine], state: &State) {
    let view = state.panes.view();
    for (place, (index, text)) in area.rows().zip(lines.iter().enumerate().skip(view.top)) {
        draw_row(frame, place, line(text, state), index == view.cursor && !state.panes.in_menu(), state);
    }
}

/// The cursor is a mark as well as a colour.
pub fn draw_row(frame: &mut Frame, area: Rect, mut text: Line, chosen: bool, state: &State) {
    text.spans.insert(0, Span::raw(format!("{:GUTTER$}", if chosen { ">" } else { "" })));
    if chosen {
        text.spans.iter_mut().for_each(|span| span.style = ratatui::style::Style::new());
        text.style = state.theme.style(Tone::Plain).patch(state.theme.selection);
    }
    frame.render_widget(text, area);
}
