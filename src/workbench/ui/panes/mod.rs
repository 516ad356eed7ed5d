//! The result panes. Each tab's page has the same parts, so one set of widgets draws them all.

mod menu;
mod page;
mod results;
mod rows;
#[cfg(test)]
mod tests;

pub use page::draw;
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
pub use results::{draw_results, headline};

use crate::document::{TextLine, Tone};
use crate::workbench::store::State;
use crate::workbench::store::panes::{Freshness, Marks};

fn line<'a>(text: &'a TextLine, state: &State) -> Line<'a> {
    text.iter().map(|(tone, run)| Span::styled(run.as_str(), state.theme.style(*tone))).collect()
}

fn toned(text: &str, tone: Tone, state: &State) -> Span<'static> {
    Span::styled(state.charset.spell(text).into_owned(), state.theme.style(tone))
}

/// In words, why figures are not simply those of the text in the editor.
fn labels(marks: Marks, brief: bool, state: &State) -> Line<'static> {
    let freshness = match (marks.freshness, brief) {
        (Freshness::Current, _) => None,
        (Freshness::Refining, _) => Some((" working ", Tone::Muted)),
        (Freshness::Paused, true) => Some((" stopped ", Tone::Warning)),
        (Freshness::Paused, false) => Some((" stopped: not final ", Tone::Warning)),
        (Freshness::Updating, _) => Some((" updating ", Tone::Warning)),
        (Freshness::Cancelled | Freshness::Outdated, true) => Some((" OUTDATED ", Tone::Bad)),
        (Freshness::Cancelled, false) => Some((" OUTDATED: the work was cancelled ", Tone::Bad)),
        (Freshness::Outdated, false) => Some((" OUTDATED: from before the error ", Tone::Bad)),
    };
    let what_if = marks.what_if.then_some((" WHAT-IF ", Tone::Warning));
    what_if.into_iter().chain(freshness).map(|(text, tone)| toned(text, tone, state)).collect()
}

/// Laid over figures that no longer follow the text.
fn fading(marks: Marks) -> Style {
    match marks.freshness {
        Freshness::Outdated | Freshness::Cancelled => Style::new().add_modifier(Modifier::DIM),
        Freshness::Current | Freshness::Refining | Freshness::Paused | Freshness::Updating => Style::new(),
    }
}

/// What stands in for figures that there have not been yet.
fn waiting(marks: Marks) -> &'static str {
    match marks.freshness {
        Freshness::Outdated => "No results until the model's errors are mended.",
        Freshness::Cancelled => "The work was cancelled.",
        Freshness::Current | Freshness::Refining | Freshness::Paused | Freshness::Updating => {
            "Working it out. Ctrl+C cancels."
        }
    }
}
