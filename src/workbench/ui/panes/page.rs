//! A page in its box: the views, the head, the body, the foot and the details.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Block, Borders, Paragraph, Wrap};

use super::{fading, labels, line, menu, rows, toned, waiting};
use crate::document::{TextLine, Tone};
use crate::workbench::store::State;
use crate::workbench::store::panes::{Content, DIVIDER};
use crate::workbench::ui::widgets::boxed;

pub fn draw(frame: &mut Frame, mut area: Rect, state: &State) {
    let panes = &state.panes;
    let (view, layout, marks) = (panes.view(), panes.layout(), panes.page_marks());
    if panes.menu_width() > 0 {
        menu::draw_list(frame, take_left(&mut area, panes.menu_width()), state);
    }
    let mut block = boxed(&panes.title(), !panes.in_menu(), state);
    if !panes.has_page() {
        let text = Paragraph::new(waiting(marks)).style(state.theme.dim).wrap(Wrap { trim: true });
        return frame.render_widget(text.block(block), area);
    }
    let mut notes = labels(marks, false, state);
    notes.extend(view.remarks().iter().map(|remark| toned(&format!(" {remark} "), Tone::Warning, state)));
    let position = layout.position(view);
    if !position.is_empty() && notes.width() + position.len() + 4 < area.width.into() {
        block = block.title_bottom(Line::from(toned(&format!(" {position} "), Tone::Muted, state)).right_aligned());
    }
    let block = block.title_bottom(notes);
    let mut inner = block.inner(area);
    frame.render_widget(block, area);
    frame.buffer_mut().set_style(inner, fading(marks));

    if !view.page.views.is_empty() && panes.menu_width() == 0 {
        menu::draw_strip(frame, take_top(&mut inner, 1), state);
    }
    let mut main = take_left(&mut inner, layout.width);
    draw_lines(frame, take_top(&mut main, layout.head.len()), &layout.head, 0, state);
    let body = take_top(&mut main, layout.height);
    match &layout.body {
        Content::Rows(table, columns) => rows::draw_table(frame, body, table, columns, state),
        Content::Nodes(lines) => rows::draw_nodes(frame, body, lines, state),
        Content::Lines(lines) => draw_lines(frame, body, &lines[view.top.min(lines.len())..], view.left, state),
    }
    draw_lines(frame, take_top(&mut main, layout.foot.len()), &layout.foot, 0, state);
    let rule = |side| Block::new().borders(side).border_style(state.theme.border);
    if layout.detail_beside {
        let mut divider = take_left(&mut inner, DIVIDER);
        take_left(&mut divider, 1);
        frame.render_widget(rule(Borders::LEFT), divider);
        draw_lines(frame, inner, &layout.detail, 0, state);
    } else if !layout.detail.is_empty() {
        frame.render_widget(rule(Borders::TOP), take_top(&mut main, 1));
        draw_lines(frame, main, &layout.detail, 0, state);
    }
}

fn draw_lines(frame: &mut Frame, area: Rect, lines: &[TextLine], left: usize, state: &State) {
    let lines: Vec<Line> = lines.iter().take(area.height.into()).map(|text| line(text, state)).collect();
    frame.render_widget(Paragraph::new(lines).scroll((0, left.min(30_000) as u16)), area);
}

fn take_top(area: &mut Rect, height: usize) -> Rect {
    let taken = Rect { height: height.min(area.height.into()) as u16, ..*area };
    (area.y, area.height) = (area.y + taken.height, area.height - taken.height);
    taken
}

fn take_left(area: &mut Rect, width: usize) -> Rect {
    let taken = Rect { width: width.min(area.width.into()) as u16, ..*area };
    (area.x, area.width) = (area.x + taken.width, area.width - taken.width);
    taken
}
