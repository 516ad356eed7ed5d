//! Errors and warnings on standard error, each with its line shown.

use std::io::{IsTerminal, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::document::Charset;
use crate::model::{Diagnostic, Severity, Source};

/// Of each severity; the rest are counted.
const MOST_SHOWN: usize = 200;
/// The characters kept either side of the place, in a very long line.
const CONTEXT: usize = 200;

pub fn print(diagnostics: &[Diagnostic], sources: &[Source]) {
    let mut stderr = std::io::stderr().lock();
    let colour = stderr.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let mut text = String::new();
    for (severity, noun) in [(Severity::Warning, "warnings"), (Severity::Error, "errors")] {
        let mut chosen = diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity);
        chosen.by_ref().take(MOST_SHOWN).for_each(|diagnostic| text += &render(diagnostic, sources, &renderer));
        let rest = chosen.count();
        if rest > 0 {
            text += &format!("and {rest} more {noun}\n");
        }
    }
    // There is nowhere left to report a failure to write here.
    let _ = stderr.write_all(text.as_bytes());
}

fn render(diagnostic: &Diagnostic, sources: &[Source], renderer: &Renderer) -> String {
    let safe = |text: &str| Charset::Unicode.spell(text).into_owned();
    let (level, word) = match diagnostic.severity {
        Severity::Error => (Level::ERROR, "error"),
        Severity::Warning => (Level::WARNING, "warning"),
    };
    let located = diagnostic.span.and_then(|span| Some((span, sources.get(span.file as usize)?)));
    let Some((span, source)) = located else {
        let hints = diagnostic.hints.iter().map(|hint| format!("  = help: {}\n", safe(hint)));
        return format!("{word}: {}\n{}", safe(&diagnostic.message), hints.collect::<String>());
    };
    let text = &*source.text;
    let start = text.floor_char_boundary(span.start as usize);
    let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |newline| start + newline);
    let end = text.floor_char_boundary((span.end as usize).min(start + CONTEXT)).clamp(start, line_end);
    let before = safe(&text[text.floor_char_boundary(start.saturating_sub(CONTEXT)).max(line_start)..start]);
    let marked = safe(&text[start..end]);
    let shown = format!("{before}{marked}{} ", safe(&text[end..text.floor_char_boundary(end + CONTEXT).min(line_end)]));

    let (line, column) = source.position(span.start);
    let mark = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
    let snippet = Snippet::source(&shown).line_start(line).annotation(mark);
    let hints = diagnostic.hints.iter().map(|hint| Level::HELP.message(safe(hint)));
    let excerpt = renderer.render(&[Group::with_level(level).element(snippet).elements(hints)]);
    format!("{}:{line}:{column}: {word}: {}\n{excerpt}\n", safe(&source.name), safe(&diagnostic.message))
}
