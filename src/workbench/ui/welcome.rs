//! What stands in place of the results until something is typed.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::widgets;
use crate::workbench::store::State;
use crate::workbench::store::command::{Command, Editing};

const SAMPLE: [&str; 5] = ["components:", "  pump: 0.01", "  valve: 0.002", "gates:", "  no_flow: pump or valve"];

const WAYS: [(Command, &str); 4] = [
    (Command::Editing(Editing::Indent), "complete a word"),
    (Command::Snippet, "insert a section"),
    (Command::OpenExample, "open an example"),
    (Command::Open, "open a file"),
];

pub fn draw(frame: &mut Frame, area: Rect, state: &State) {
    let mut lines = vec![Line::raw("Results appear here as you"), Line::raw("type. A first model:"), Line::default()];
    lines.extend(SAMPLE.map(|line| Line::styled(format!(" {line}"), state.theme.key)));
    lines.push(Line::default());
    lines.extend(WAYS.into_iter().filter_map(|(command, does)| {
        let key = state.keymap.key(command, state.focus())?.to_string();
        Some(Line::from(vec![Span::styled(format!("{key:8}"), state.theme.accent), Span::raw(does)]))
    }));
    frame.render_widget(Paragraph::new(lines).block(widgets::boxed("New model", false, state)), area);
}
