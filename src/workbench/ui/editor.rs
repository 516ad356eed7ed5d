//! The editor of the Model tab. Only the rows in view are looked at, so a long model costs no more than a short one.

use std::ops::Range;

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position as Cell, Rect};
use ratatui::style::{Modifier, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::status::problem_style;
use super::widgets::{self, upright};
use crate::model::Severity;
use crate::workbench::editor::syntax::{self, Kind, Language, Token};
use crate::workbench::editor::wrap::{self, Row};
use crate::workbench::editor::{Position, search};
use crate::workbench::store::State;
use crate::workbench::store::command::{Command, Editing};

/// Gives the cursor's cell if the editor has the keys.
pub fn draw(frame: &mut Frame, area: Rect, state: &State) -> Option<Cell> {
    let block = border(area.width.saturating_sub(2).into(), state);
    let inner = block.inner(area);
    frame.render_widget(block, area);
    let (editor, language) = (state.editor(), state.editor().language());
    let (cursor, gutter) = (editor.buffer.cursor(), editor.gutter() as u16);
    let rows: Vec<_> = editor.visible_rows().zip(inner.rows()).collect();
    let mut cursor_cell = None;
    for rows in rows.chunk_by(|((one, _), _), ((other, _), _)| one == other) {
        let look = Look::of(rows[0].0.0, language, state);
        for ((line, row), area) in rows {
            if row.columns.start == 0 {
                frame.render_widget(look.gutter(gutter.into()), *area);
            }
            let area = Rect { x: area.x + gutter, width: area.width.saturating_sub(gutter), ..*area };
            look.draw(frame.buffer_mut(), area, row);
            let at_end = cursor.column == row.columns.end && row.bytes.end == look.text.len();
            if *line == cursor.line && (row.columns.contains(&cursor.column) || at_end) {
                cursor_cell = Some(Cell::new(area.x + row.cell_of(look.text, cursor.column) as u16, area.y));
            }
        }
    }
    cursor_cell.filter(|_| state.editing)
}

/// The top edge counts the problems. The bottom one has completions, or else the value of the name under the cursor.
fn border(width: usize, state: &State) -> ratatui::widgets::Block<'static> {
    let label = |text: String, style| Span::styled(format!(" {text} "), upright(style, state));
    let counts =
        [(Severity::Error, "error"), (Severity::Warning, "warning")].into_iter().filter_map(|(severity, noun)| {
            let count = state.checked.count(severity);
            (count > 0).then(|| label(widgets::counted(count, noun), problem_style(severity, state)))
        });
    let mut counts = Line::from_iter(counts);
    if let Some(key) = state.keymap.key(Command::NextProblem, state.focus()).filter(|_| counts.width() > 0) {
        counts.push_span(Span::styled(format!("({}) ", key.short()), upright(state.theme.dim, state)));
    }
    let mut block = widgets::boxed("Model", state.editing, state);
    if counts.width() + " Model ".len() <= width {
        block = block.title(counts.right_aligned());
    }
    let cursor = state.editor().buffer.cursor();
    let place = format!("{}:{}", cursor.line + 1, cursor.column + 1);
    let remark =
        remark(state).map(|remark| widgets::wrapped(&remark, width.saturating_sub(2) as u16, usize::MAX, state));
    // Cut between words only: the start of a number would read as another number.
    let remark = remark.map(|lines| {
        if lines.len() > 1 {
            format!("{} …", lines[0].rsplit_once(' ').unwrap_or_default().0)
        } else {
            lines.concat()
        }
    });
    if remark.as_ref().map_or(0, |remark| remark.width()) + place.len() + 4 <= width {
        block = block.title_bottom(Line::from(label(place, state.theme.dim)).right_aligned());
    }
    block.title_bottom(Line::from_iter(remark.map(|remark| label(remark, Style::new()))))
}

fn remark(state: &State) -> Option<String> {
    if let Some(completions) = state.completions.as_ref().filter(|_| state.overlay.is_none()) {
        let labels: Vec<_> = completions.candidates.iter().take(20).map(|candidate| candidate.label.as_str()).collect();
        return Some(format!("{}: {}", state.way_to(Command::Editing(Editing::Indent)), labels.join(" ")));
    }
    state.panes.describe(&state.editor().name_at_cursor()?)
}

/// How one line is coloured and marked.
struct Look<'a> {
    state: &'a State,
    line: usize,
    text: &'a str,
    tokens: Vec<Token>,
    /// In bytes.
    found: Vec<Range<usize>>,
    /// In characters, as is the selection.
    problems: Vec<(Severity, Range<usize>)>,
    selection: Range<usize>,
}

impl<'a> Look<'a> {
    fn of(line: usize, language: Language, state: &'a State) -> Self {
        let buffer = &state.editor().buffer;
        let text = buffer.lines()[line].as_str();
        let columns = |start: Position, end: Position| {
            let from = if start.line == line { start.column } else { 0 };
            (start.line..=end.line)
                .contains(&line)
                .then_some(from..if end.line == line { end.column } else { usize::MAX })
        };
        let problems = state.checked.problems.iter().filter_map(|problem| {
            let place = problem.place.filter(|place| (place.file, place.position.line) == (state.current, line))?;
            let marked = columns(place.position, problem.end)?;
            Some((problem.severity, marked.start..marked.end.max(marked.start + 1)))
        });
        Self {
            state,
            line,
            text,
            tokens: syntax::tokens(text, language),
            found: if state.search.1 { search::in_line(text, &state.search.0) } else { Vec::new() },
            problems: problems.collect(),
            selection: buffer.selection().and_then(|(start, end)| columns(start, end)).unwrap_or_default(),
        }
    }

    /// The line's number, then `!` for an error or `?` for a warning.
    fn gutter(&self, width: usize) -> Span<'static> {
        let is_current = self.line == self.state.cursor().position.line;
        let (mark, style) = match self.problems.iter().map(|(severity, _)| *severity).min() {
            Some(severity) => {
                (if severity == Severity::Error { '!' } else { '?' }, problem_style(severity, self.state))
            }
            None => (' ', if is_current { self.state.theme.title } else { self.state.theme.dim }),
        };
        Span::styled(format!("{:>1$}{mark}", self.line + 1, width - 1), style)
    }

    fn style(&self, byte: usize, column: usize) -> Style {
        let theme = &self.state.theme;
        let token = self.tokens.get(self.tokens.partition_point(|token| token.bytes.end <= byte));
        let mut style = match token.filter(|token| token.bytes.contains(&byte)).map(|token| token.kind) {
            Some(Kind::Section) => theme.section,
            Some(Kind::Key) => theme.key,
            Some(Kind::Keyword) => theme.keyword,
            Some(Kind::Number) => theme.number,
            Some(Kind::Quoted) => theme.string,
            Some(Kind::Comment) => theme.comment,
            Some(Kind::Word | Kind::Punctuation) | None => Style::new(),
        };
        let marked = self.problems.iter().filter(|(_, columns)| columns.contains(&column));
        if let Some(severity) = marked.map(|(severity, _)| *severity).min() {
            style = problem_style(severity, self.state).add_modifier(Modifier::UNDERLINED);
        }
        let found = self.found.get(self.found.partition_point(|found| found.end <= byte));
        match self.selection.contains(&column) {
            true => style.patch(theme.selection),
            false if found.is_some_and(|found| found.contains(&byte)) => style.patch(theme.found),
            false => style,
        }
    }

    fn draw(&self, buffer: &mut Buffer, area: Rect, row: &Row) {
        let (mut x, mut last) = (area.x + row.hang as u16, None);
        for (column, (byte, character)) in row.columns.clone().zip(self.text[row.bytes.clone()].char_indices()) {
            let width = wrap::cells(character) as u16;
            let (shown, base) = match character {
                '\t' => ('→', self.state.theme.dim),
                _ if wrap::is_invisible(character) => ('?', Style::new()),
                _ => (self.state.charset.narrow(character), Style::new()),
            };
            if x + width > area.right() {
                break;
            }
            if width > 0 {
                buffer[(x, area.y)].set_char(shown).set_style(base.patch(self.style(row.bytes.start + byte, column)));
                last = Some(x);
            } else if let Some(last) = last.filter(|_| shown == character) {
                let accented = format!("{}{character}", buffer[(last, area.y)].symbol());
                buffer[(last, area.y)].set_symbol(&accented);
            }
            x += width;
        }
    }
}
