//! Places in a model's text, and what is wrong there.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{nearest, quoted};

/// The most errors, and the most warnings, that are reported.
const MAX_REPORTED: usize = 100;

/// One decoded input file, with `\n` line ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// The path as the user gave it, or the name of a bundled example.
    pub name: String,
    pub text: Arc<str>,
}

/// A byte range of the source with index `file`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Stands for a text that is in no file, such as the value of an option.
    pub const OUTSIDE: Self = Self { file: u32::MAX, start: 0, end: 0 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    /// None for what was given on the command line.
    pub span: Option<Span>,
    pub message: String,
    pub hints: Vec<String>,
}

impl Diagnostic {
    pub fn error(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        let span = span.into().filter(|span| *span != Span::OUTSIDE);
        Self { severity: Severity::Error, span, message: message.into(), hints: Vec::new() }
    }

    pub fn warning(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// The message and its hints on one line, after its `file:line:column` where it has a place.
    pub fn located(&self, sources: &[Source]) -> String {
        let text = [std::slice::from_ref(&self.message), &self.hints].concat().join("; ");
        let Some((span, source)) = self.span.and_then(|span| Some((span, sources.get(span.file as usize)?))) else {
            return text;
        };
        let (line, column) = source.position(span.start);
        format!("{}:{line}:{column}: {text}", source.name)
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }
}

/// Errors, then warnings, each in the order of the text and cut off at a limit.
///
/// Aliases and `like` bring one place before the checker many times; each finding is kept once.
pub fn arrange(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    diagnostics.retain(|found| seen.insert((found.span, found.message.clone())));
    diagnostics.sort_by_key(|found| (found.severity, found.span));
    let mut arranged = Vec::new();
    for alike in diagnostics.chunk_by(|one, other| one.severity == other.severity) {
        arranged.extend(alike.iter().take(MAX_REPORTED).cloned());
        if let Some(next) = alike.get(MAX_REPORTED) {
            let kind = if next.severity == Severity::Error { "errors" } else { "warnings" };
            let message = format!("{} more {kind} from here on are not shown", alike.len() - MAX_REPORTED);
            arranged.push(Diagnostic { message, hints: Vec::new(), ..next.clone() });
        }
    }
    arranged
}

pub(super) fn first_error(diagnostics: Vec<Diagnostic>) -> Option<Diagnostic> {
    diagnostics.into_iter().find(|found| found.severity == Severity::Error)
}

impl Source {
    /// A workbook's text has a line for each row, and before each sheet a line of this mark and the sheet's name.
    pub const SHEET_MARK: &str = "[workbook sheet] ";

    pub fn is_workbook(&self) -> bool {
        self.text.starts_with(Self::SHEET_MARK)
    }

    /// The line and the column in characters, both from 1. In a workbook, the line is the row of its sheet.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let mut before = &self.text[..self.text.floor_char_boundary(offset as usize)];
        if self.is_workbook() {
            let sheet = before.rfind(&format!("\n{}", Self::SHEET_MARK)).map_or(before, |at| &before[at + 1..]);
            before = sheet.split_once('\n').map_or("", |(_, rows)| rows);
        }
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }
}

/// The diagnostics of one pass.
pub struct Findings<'a> {
    pub list: Vec<Diagnostic>,
    sources: &'a [Source],
    /// A hint that searches all names or a whole file is given only so often, which keeps the pass linear.
    searches_left: usize,
}

impl<'a> Findings<'a> {
    pub fn new(sources: &'a [Source]) -> Self {
        Self { list: Vec::new(), sources, searches_left: 2_000_000 }
    }

    pub fn has_errors(&self) -> bool {
        self.list.iter().any(|found| found.severity == Severity::Error)
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.list.push(diagnostic);
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.push(Diagnostic::error(span, message));
    }

    pub fn error_with(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.push(Diagnostic::error(span, message).hint(hint));
    }

    pub fn warn_with(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.push(Diagnostic::warning(span, message).hint(hint));
    }

    /// Reports that there is no `what` of this name, and offers the nearest.
    pub fn unknown<'b>(&mut self, what: &str, name: &str, span: Span, known: impl IntoIterator<Item = &'b str>) {
        let mut error = Diagnostic::error(span, format!("no {what} {}", quoted(name)));
        if self.searches_left > 0 {
            let counted = known.into_iter().inspect(|_| self.searches_left = self.searches_left.saturating_sub(10));
            if let Some(near) = nearest(name, counted) {
                error = error.hint(format!("did you mean {}?", quoted(near)));
                let combines = |text: &str| text.contains(|c| matches!(c, '\u{300}'..='\u{36F}'));
                if combines(name) != combines(near) {
                    error =
                        error.hint("if the two look alike, one has its accent as a separate character; type it again");
                }
            }
        }
        self.push(error);
    }

    /// Reports the later of two places that should have been one.
    pub fn repeated(&mut self, message: String, one: Span, other: Span) {
        let (first, second) = (one.min(other), one.max(other));
        let mut error = Diagnostic::error(second, message);
        if let Some(source) = self.sources.get(first.file as usize).filter(|_| self.searches_left > 0) {
            self.searches_left = self.searches_left.saturating_sub(first.start as usize / 100);
            let file = if first.file == second.file { String::new() } else { format!(" of {}", source.name) };
            error = error.hint(format!("the first is on line {}{file}", source.position(first.start).0));
        }
        self.push(error);
    }
}
