//! The Results box beside the editor, and the figure in the header.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Wrap};

use super::{fading, labels, line, toned, waiting};
use crate::analyses::Figure;
use crate::document::Tone;
use crate::workbench::store::State;
use crate::workbench::store::panes::Freshness;
use crate::workbench::ui::widgets::boxed;

pub fn draw_results(frame: &mut Frame, area: Rect, state: &State) {
    let marks = state.panes.results_marks();
    let title = state.panes.results_design().map_or_else(|| "Results".into(), |design| format!("Results ({design})"));
    let block = boxed(&title, false, state);
    let inner = block.inner(area);
    let Some(results) = state.panes.results(inner.width.saturating_sub(1).into()) else {
        let text = Paragraph::new(waiting(marks)).style(state.theme.dim).wrap(Wrap { trim: true });
        return frame.render_widget(text.block(block), area);
    };
    let mut lines: Vec<Line> = results.iter().map(|text| line(text, state)).collect();
    if marks.freshness == Freshness::Outdated {
        lines.insert(0, toned("(from before the error)", Tone::Warning, state).into());
    }
    if let Some(last) = usize::from(inner.height).checked_sub(1).filter(|&last| lines.len() > last + 1) {
        lines[last] = toned("(more in the other tabs)", Tone::Muted, state).into();
    }
    frame.render_widget(block.title_bottom(labels(marks, true, state)), area);
    frame.render_widget(Paragraph::new(lines).style(fading(marks)), inner);
}

pub fn headline(state: &State) -> Line<'static> {
    let Some(headline) = state.panes.headline() else { return Line::default() };
    let (subject, Figure { name, value }) = (&headline.subject, &headline.figure);
    let mut line = labels(state.panes.results_marks(), true, state);
    let design = state.panes.results_design().map_or_else(String::new, |design| format!(" ({design})"));
    line.extend([
        toned(&format!("{subject}{design}  "), Tone::Name, state),
        toned(&format!("{name} "), Tone::Muted, state),
        toned(&value.show(state.panes.style().format), Tone::Heading, state),
    ]);
    line
}
