//! The header, the tabs and the footer.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{panes, widgets};
use crate::document::Tone;
use crate::workbench::store::State;
use crate::workbench::store::command::{Command, Scope};
use crate::workbench::store::overlay::{Asking, Overlay, Prompt};
use crate::workbench::store::picker::{Picker, Purpose};
use crate::workbench::tabs::TabId;

pub fn draw_header(frame: &mut Frame, area: Rect, state: &State) {
    let document = state.document();
    let mut marks = String::from(if state.documents.iter().any(|document| document.is_dirty()) { " *" } else { "" });
    if state.documents.len() > 1 {
        marks += &format!(" ({} of {})", state.current + 1, state.documents.len());
    }
    if document.newer.is_some() {
        marks += " (changed on disk)";
    } else if document.on_disk.is_none() && document.origin.path().is_some() {
        marks += " (new)";
    }
    let mut headline = panes::headline(state);
    headline.push_span(" ");
    let program = " cutset  ";
    let room = usize::from(area.width).saturating_sub(program.len() + marks.len() + headline.width() + 1);
    let name = widgets::fitted(&document.origin.name(), room.max(8), state);
    let title = Line::from(vec![
        Span::styled(program, state.theme.accent),
        Span::styled(name, state.theme.title),
        Span::styled(marks, state.theme.style(Tone::Warning)),
    ]);
    // A figure that is cut short would read as another figure.
    if title.width() + headline.width() < area.width.into() {
        frame.render_widget(headline.right_aligned(), area);
    }
    frame.render_widget(title, area);
}

/// Where the tabs do not all fit, they scroll, and `<` or `>` shows that there are more.
pub fn draw_tabs(frame: &mut Frame, area: Rect, state: &State) {
    let (tabs, chosen): (Vec<TabId>, _) = (TabId::all().collect(), state.panes.tab.index());
    let fits = |first: usize, last: usize| {
        let marks = usize::from(first > 0) + usize::from(last + 1 < tabs.len());
        tabs[first..=last].iter().map(|tab| tab.title().len() + 4).sum::<usize>() + marks <= area.width.into()
    };
    let first = (0..chosen).find(|first| fits(*first, chosen)).unwrap_or(chosen);
    let last = (chosen..tabs.len()).rfind(|last| fits(first, *last)).unwrap_or(chosen);
    let mut line = Line::from_iter((first > 0).then(|| Span::styled("<", state.theme.accent)));
    for (index, tab) in tabs.iter().enumerate().take(last + 1).skip(first) {
        let (digit, title) = ((index + 1) % 10, tab.title());
        if index == chosen {
            line.push_span(Span::styled(format!("[{digit} {title}]"), state.theme.accent.patch(state.theme.selection)));
        } else {
            line.extend([Span::styled(format!(" {digit}"), state.theme.accent), Span::raw(format!(" {title} "))]);
        }
    }
    line.extend((last + 1 < tabs.len()).then(|| Span::styled(">", state.theme.accent)));
    frame.render_widget(line, area);
}

pub fn draw_footer(frame: &mut Frame, area: Rect, state: &State) {
    let fixed: &[(&str, &str)] = match &state.overlay {
        None => &[],
        Some(Overlay::Picker(Picker { purpose: Purpose::Files { .. }, .. })) => {
            &[("Enter", "open"), ("↑↓", "move"), ("Tab", "complete"), ("Esc", "close")]
        }
        Some(Overlay::Picker(_)) => &[("Enter", "choose"), ("↑↓", "move"), ("Esc", "close")],
        Some(Overlay::Prompt(Prompt { asking: Asking::Find { .. }, .. })) => {
            &[("Enter", "stay here"), ("↓", "next"), ("↑", "previous"), ("Esc", "go back")]
        }
        Some(Overlay::Prompt(_)) => &[("Enter", "confirm"), ("Esc", "cancel")],
        Some(Overlay::Question(_)) => &[("Enter", "choose"), ("↑↓", "move"), ("Esc", "cancel")],
        Some(Overlay::Help { .. }) => &[("↑↓", "scroll"), ("PgDn", "more"), ("Esc", "close")],
        Some(Overlay::Completions { .. }) => &[("Tab", "complete"), ("↑↓", "move"), ("Esc", "close")],
        Some(Overlay::Replacing { .. }) => &[("y", "replace"), ("n", "skip"), ("a", "all the rest"), ("Esc", "stop")],
    };
    let spelt = |key: &str| match state.charset.narrow('↑') {
        '↑' => key.to_owned(),
        _ => key.replace("↑↓", "Up/Down").replace('↑', "Up").replace('↓', "Down"),
    };
    let hints = match state.overlay {
        Some(_) => fixed.iter().map(|(key, word)| (spelt(key), *word)).collect(),
        None => command_hints(state, area.width.into()),
    };
    let spans = hints
        .into_iter()
        .flat_map(|(key, word)| [Span::styled(format!(" {key}"), state.theme.accent), format!(" {word} ").into()]);
    frame.render_widget(Line::from_iter(spans), area);
}

/// As many hints as fit: the ways to everything else first, then those of this place, then the general ones.
fn command_hints(state: &State, width: usize) -> Vec<(String, &'static str)> {
    let hinted =
        state.keymap.bindings.iter().filter(|binding| binding.spec.scope.covers(state.focus())).filter_map(|binding| {
            let (spec, key) = (binding.spec, state.keymap.key(binding.spec.command, state.focus())?);
            let (need, place) = match (spec.command, spec.scope) {
                (Command::Palette, _) => (0, 0),
                (Command::Help | Command::Quit, _) => (1, 4),
                (Command::Leave, _) => (1, 1),
                (Command::Edit, _) if state.panes.tab == TabId::MODEL => (1, 1),
                (Command::Save | Command::Open, _) if state.editing => (2, 1),
                (_, Scope::Tabs(_) | Scope::Editor) => (3, 2),
                (Command::Pane(_), _) => (4, 2),
                _ => (5, 3),
            };
            Some((need, place, key.short(), spec.hint?))
        });
    let mut hints: Vec<_> = hinted.collect();
    hints.sort_by_key(|(need, ..)| *need);
    let mut room = width + 1;
    hints.retain(|(.., key, word)| room.checked_sub(key.width() + word.width() + 3).map(|left| room = left).is_some());
    hints.sort_by_key(|(_, place, ..)| *place);
    hints.into_iter().map(|(.., key, word)| (key, word)).collect()
}
