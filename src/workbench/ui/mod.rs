//! Draws a state.

mod capabilities;
mod chrome;
mod editor;
mod overlay;
pub mod panes;
mod status;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod welcome;
pub mod widgets;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};

use super::store::State;
use super::tabs::TabId;
use crate::document::Tone;

/// Below this, there is no room for a pane.
const SMALLEST: (u16, u16) = (20, 8);

pub fn draw(frame: &mut Frame, state: &State) {
    let screen = frame.area();
    if screen.width < SMALLEST.0 || screen.height < SMALLEST.1 {
        let lines = widgets::wrapped("The window is too small.", screen.width, usize::MAX, state);
        frame.render_widget(ratatui::text::Text::from_iter(lines), screen);
    } else {
        draw_workbench(frame, state);
    }
    capabilities::for_terminal(frame.buffer_mut(), state);
}

fn draw_workbench(frame: &mut Frame, state: &State) {
    let banner = state.panes.banner();
    let heights = [1, 1, u16::from(banner.is_some()), state.body_height(), 1, 1];
    let [header, tabs, above, body, status, footer] =
        Layout::vertical(heights.map(Constraint::Length)).areas(frame.area());
    chrome::draw_header(frame, header, state);
    chrome::draw_tabs(frame, tabs, state);
    if let Some(banner) = banner {
        let text = widgets::fitted(&format!(" {banner}"), above.width.into(), state);
        frame.render_widget(ratatui::text::Line::styled(text, state.theme.style(Tone::Warning)), above);
    }
    // A long message grows upwards: the editor makes room, and other panes lie under it.
    let message = status::lines(state, status.width);
    let extra = (message.len() as u16).saturating_sub(1);
    let mut cursor = None;
    if state.panes.tab == TabId::MODEL {
        let body = Rect { height: body.height.saturating_sub(extra), ..body };
        let [left, right] =
            Layout::horizontal([Constraint::Fill(1), Constraint::Length(state.results_width())]).areas(body);
        cursor = editor::draw(frame, left, state);
        if !right.is_empty() && state.is_blank() {
            welcome::draw(frame, right, state);
        } else if !right.is_empty() {
            panes::draw_results(frame, right, state);
        }
    } else {
        panes::draw(frame, body, state);
    }
    status::draw(frame, Rect { y: status.y - extra, height: 1 + extra, ..status }, message, state);
    chrome::draw_footer(frame, footer, state);
    overlay::draw(frame, body, cursor, state);
}
