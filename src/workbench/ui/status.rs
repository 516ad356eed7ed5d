//! The line above the footer: a prompt, a message, the problem at hand, or the progress of the work.

use ratatui::Frame;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::Clear;
use unicode_width::UnicodeWidthStr;

use super::widgets;
use crate::document::Tone;
use crate::model::Severity;
use crate::workbench::editor::MARGIN;
use crate::workbench::store::State;
use crate::workbench::store::checked::Problem;
use crate::workbench::store::command::Command;
use crate::workbench::store::overlay::Overlay;

const MOST_LINES: usize = 1 + MARGIN;
const NARROWEST_FIELD: usize = 24;

pub fn problem_style(severity: Severity, state: &State) -> Style {
    state.theme.style(if severity == Severity::Error { Tone::Bad } else { Tone::Warning })
}

/// A prompt's field follows the last line.
pub fn lines(state: &State, width: u16) -> Vec<Line<'static>> {
    let (text, style, most) = message(state).unwrap_or((String::new(), Style::new(), 1));
    let mut lines = widgets::wrapped(&text, width - 2, most, state);
    let is_prompt = matches!(state.overlay, Some(Overlay::Prompt(_)));
    if is_prompt && lines.last().is_some_and(|last| last.width() + NARROWEST_FIELD > width.into()) {
        lines.push(">".into());
    }
    lines.into_iter().map(|line| Span::styled(line, style).into()).collect()
}

fn message(state: &State) -> Option<(String, Style, usize)> {
    match (&state.overlay, &state.notice) {
        (Some(Overlay::Prompt(prompt)), _) => {
            return Some((format!("{}:", prompt.title), state.theme.accent, MOST_LINES - 1));
        }
        (Some(Overlay::Replacing { replacement, .. }), _) => {
            return Some((format!("Replace this one with \"{replacement}\"?"), state.theme.accent, 1));
        }
        (_, Some(notice)) => return Some((notice.text.clone(), state.theme.style(notice.tone), MOST_LINES)),
        _ => {}
    }
    let (problems, cursor) = (&state.checked.problems, state.cursor());
    let in_line = problems.iter().filter(|problem| {
        state.editing
            && problem
                .place
                .is_some_and(|place| (place.file, place.position.line) == (cursor.file, cursor.position.line))
    });
    let at_hand = in_line.clone().rfind(|problem| problem.place <= Some(cursor)).or(in_line.clone().next());
    let error = problems.iter().find(|problem| problem.severity == Severity::Error);
    let shown = |problem: &Problem, most| {
        (format!("{}: {}", state.problem_label(problem), problem.text), problem_style(problem.severity, state), most)
    };
    let urgent = at_hand.or(error).map(|problem| shown(problem, if state.editing { MOST_LINES } else { 1 }));
    urgent
        .or_else(|| progress(state))
        .or_else(|| conflict(state))
        .or_else(|| pause(state))
        .or_else(|| problems.first().map(|warning| shown(warning, 1)))
}

fn conflict(state: &State) -> Option<(String, Style, usize)> {
    let name = state.documents.iter().find(|document| document.newer.is_some())?.origin.name();
    let save = state.way_to(Command::Save);
    let text = format!("{name} has changed on disk, and you have unsaved edits. {save} asks which to keep.");
    Some((text, state.theme.style(Tone::Warning), MOST_LINES))
}

fn progress(state: &State) -> Option<(String, Style, usize)> {
    let (progress, elapsed) = state.revisions.progress.as_ref()?;
    let stage = if progress.stage.is_empty() { String::new() } else { format!(": {}", progress.stage) };
    let share = progress.fraction.map(|fraction| format!(", {:.0}%", (fraction * 100.0).floor())).unwrap_or_default();
    let text = format!("Working{stage}{share} ({} s). {} cancels.", elapsed.as_secs(), state.way_to(Command::Cancel));
    Some((text, state.theme.accent, 1))
}

fn pause(state: &State) -> Option<(String, Style, usize)> {
    let text = || {
        format!("Stopped for now; more time may improve these figures. {} goes on.", state.way_to(Command::Recalculate))
    };
    state.panes.is_paused().then(|| (text(), state.theme.accent, 1))
}

pub fn draw(frame: &mut Frame, area: Rect, lines: Vec<Line>, state: &State) {
    frame.render_widget(Clear, area);
    let area = area.inner(Margin::new(1, 0));
    let taken = (lines.last().map_or(0, Line::width) as u16 + 1).min(area.width);
    frame.render_widget(Text::from(lines), area);
    if let Some(Overlay::Prompt(prompt)) = &state.overlay {
        let mut field = Rect { x: area.x + taken, y: area.bottom() - 1, width: area.width - taken, height: 1 };
        if let Some(notice) =
            state.notice.as_ref().filter(|notice| notice.text.len() + NARROWEST_FIELD < field.width.into())
        {
            frame.render_widget(
                Line::from(Span::styled(&notice.text, state.theme.style(notice.tone))).right_aligned(),
                field,
            );
            field.width -= notice.text.len() as u16 + 1;
        }
        widgets::draw_field(frame, field, &prompt.field, state);
    }
}
