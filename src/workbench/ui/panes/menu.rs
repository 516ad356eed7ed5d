//! A tab's views: as a strip above the page, or as the list of studies beside it.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::rows::draw_row;
use super::toned;
use crate::document::{Cell, Column, Tone, render};
use crate::workbench::store::State;
use crate::workbench::store::panes::GUTTER;
use crate::workbench::ui::widgets::boxed;

fn chosen(state: &State) -> usize {
    let view = state.panes.view();
    view.choice.min(view.page.views.len().saturating_sub(1))
}

pub fn draw_strip(frame: &mut Frame, area: Rect, state: &State) {
    let (page, room) = (&state.panes.view().page, usize::from(area.width));
    let label = |(index, name): (usize, &String)| match name.trim() {
        name if index == page.view => Span::styled(format!("[{}]", state.charset.spell(name)), state.theme.accent),
        name => toned(&format!(" {name} "), Tone::Muted, state),
    };
    let labels: Vec<Span> = page.views.iter().enumerate().map(label).collect();
    let width = |labels: &[Span]| labels.iter().map(Span::width).sum::<usize>();
    let (mut first, mut end) = (0, labels.len());
    while end - first > 1
        && width(&labels[first..end]) + usize::from(first > 0) + usize::from(end < labels.len()) > room
    {
        if end > page.view + 2 || first == page.view { end -= 1 } else { first += 1 }
    }
    let more = |mark, shown: bool| shown.then(|| toned(mark, Tone::Muted, state));
    let spans =
        more("<", first > 0).into_iter().chain(labels[first..end].iter().cloned()).chain(more(">", end < labels.len()));
    frame.render_widget(spans.collect::<Line>(), area);
}

pub fn draw_list(frame: &mut Frame, area: Rect, state: &State) {
    let block = boxed(state.panes.tab.title(), state.panes.in_menu(), state);
    let inner = block.inner(area);
    frame.render_widget(block, area);
    let (chosen, height) = (chosen(state), usize::from(inner.height).max(1));
    let names = state.panes.view().page.views.iter().enumerate().skip(chosen - chosen % height);
    for (place, (index, name)) in inner.rows().zip(names) {
        let width = usize::from(inner.width).saturating_sub(GUTTER);
        let text = render::cell(&Cell::text(name), &Column::text(""), width, state.panes.style());
        draw_row(frame, place, Line::raw(text), index == chosen, state);
    }
}
