//! The Results box beside the editor, and the figure in the header.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Wrap};

use super::{fading, line, marks, toned, waiting};
use crate::document::Tone;
use crate::workbench::store::State;
use crate::workbench::store::panes::Freshness;
use crate::workbench::ui::widgets::boxed;

pub fn draw_results(frame: &mut Frame, area: Rect, state: &State) {
    let standing = state.panes.figures_standing();
    let title = state.panes.figures_design().map_or_else(|| "Results".into(), |design| format!("Results ({design})"));
    let block = boxed(&title, false, state);
    let inner = block.inner(area);
    let Some(results) = state.panes.results(inner.width.saturating_sub(1).into()) else {
        let text = Paragraph::new(waiting(standing)).style(state.theme.dim).wrap(Wrap { trim: true });
        return frame.render_widget(text.block(block), area);
    };
    let mut lines: Vec<Line> = results.iter().map(|text| line(text, state)).collect();
    if standing.freshness == Freshness::Outdated {
        lines.insert(0, toned("(from before the error)", Tone::Warning, state).into());
    }
    if let Some(last) = usize::from(inner.height).checked_sub(1).filter(|&last| lines.len() > last + 1) {
        lines[last] = toned("(more in the other tabs)", Tone::Muted, state).into();
    }
    frame.render_widget(block.title_bottom(marks(standing, true, state)), area);
    frame.render_widget(Paragraph::new(lines).style(fading(standing)), inner);
}

pub fn headline(state: &State) -> Line<'static> {
    let Some((subject, name, value)) = state.panes.headline() else { return Line::default() };
    let mut line = marks(state.panes.figures_standing(), true, state);
    let design = state.panes.figures_design().map_or_else(String::new, |design| format!(" ({design})"));
    line.extend([
        toned(&format!("{subject}{design}  "), Tone::Name, state),
        toned(&format!("{name} "), Tone::Muted, state),
        toned(&value, Tone::Heading, state),
    ]);
    line
}
