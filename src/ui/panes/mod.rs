//! The result panes.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Line;

use crate::store::State;

pub fn draw(_: &mut Frame, _: Rect, _: &State) {}

pub fn draw_results(_: &mut Frame, _: Rect, _: &State) {}

pub fn headline(_: &State) -> Line<'static> {
    Line::default()
}
