//! A page fitted to the room there is. Paging and scrolling depend on it, so the store holds it.

use unicode_width::UnicodeWidthStr;

use super::page::Body;
use super::view::Flipped;
use super::view::View;
use crate::document::render::{self, Style};
use crate::document::{Block, Cell, Chart, Table, TextLine, Tone};

/// From this width on, details stand beside the rows.
const WIDE: usize = 140;
/// Columns are sized for this many rows at a time, so that they hold still while the cursor moves.
const ROWS_SIZED: usize = 200;
/// The rows keep this many lines, whatever stands around them.
const LEAST_BODY: usize = 6;
/// Blank lines are spent only where the body has this many, or all it wants.
const ROOMY: usize = 20;
/// The columns left of a row or node, for the cursor's mark.
pub const GUTTER: usize = 2;
/// A rule with a space on each side.
pub const DIVIDER: usize = 3;

#[derive(Default)]
pub struct Layout {
    /// Of the head, the body and the foot.
    pub width: usize,
    pub head: Vec<TextLine>,
    pub body: Content,
    /// The lines of the body, with a table's titles.
    pub height: usize,
    pub foot: Vec<TextLine>,
    pub detail: Vec<TextLine>,
    pub detail_beside: bool,
}

pub enum Content {
    /// The rows on the screen, and each shown column with its width.
    Rows(Table, Vec<(usize, usize)>),
    /// One line for each shown node.
    Nodes(Vec<TextLine>),
    /// All the lines, to be scrolled.
    Lines(Vec<TextLine>),
}

impl Default for Content {
    fn default() -> Self {
        Self::Lines(Vec::new())
    }
}

impl Layout {
    /// Also scrolls `view` to keep its cursor in sight. `kept` is the content of the same page, folds and width.
    pub fn of(view: &mut View, (width, height): (usize, usize), style: Style, kept: Option<Content>) -> Self {
        let page = view.page.clone();
        let detail = page.detail.as_ref().zip(view.row()).map_or_else(Vec::new, |(detail, row)| (detail.of)(row));
        if view.zoomed {
            let blocks: Vec<Block> = detail.into_iter().chain(page.head.iter().chain(&page.foot).cloned()).collect();
            let body = kept.unwrap_or_else(|| Content::Lines(render::lines(&blocks, width, style)));
            return Self { width, body, height, ..Self::default() }.scrolled(view);
        }
        let detail_lines = page.detail.as_ref().map_or(0, |detail| detail.lines);
        let detail_beside = detail_lines > 1 && width >= WIDE;
        let (width, detail_width) =
            if detail_beside { (width * 11 / 20, width - width * 11 / 20 - DIVIDER) } else { (width, width) };
        let wanted = match &page.body {
            Body::Rows(_) => view.order.len().max(1) + 1,
            Body::Tree(..) => view.order.len(),
            _ => height,
        };
        let mut spare = height.saturating_sub(wanted.min(LEAST_BODY));
        let mut take = |blocks: &[Block]| {
            let lines = clipped(packed(blocks, width, style), spare);
            spare -= lines.len();
            lines
        };
        let (mut head, mut foot) = (take(&page.head), take(&page.foot));
        let below = if detail_beside || detail_lines == 0 { 0 } else { detail_lines + 1 };
        if height >= head.len() + foot.len() + wanted.min(ROOMY) + below + 2 {
            head.extend((!head.is_empty()).then(TextLine::new));
            foot.splice(0..0, (!foot.is_empty()).then(TextLine::new));
        }
        let left = height - head.len() - foot.len();
        let (detail, height) = if detail_beside {
            (fitted(&detail, detail_width, height, style), left)
        } else if below > 0 && left >= wanted.min(LEAST_BODY) + 2 {
            let rows = wanted.min(left.saturating_sub(below).max(left / 2).max(LEAST_BODY)).min(left - 2);
            (fitted(&detail, detail_width, left - rows - 1, style), rows)
        } else {
            (Vec::new(), left)
        };
        let body = match (&page.body, kept) {
            (Body::Rows(rows), _) => {
                follow(view, height.saturating_sub(1));
                let first = view.top - view.top % ROWS_SIZED;
                let mut table = view.table(rows, first, ROWS_SIZED + height);
                if let Some(sort) = view.sorted_by() {
                    table.columns[sort.column].title.push(if sort.descending { '↓' } else { '↑' });
                }
                let columns = render::fit_columns(&table, 0..table.rows.len(), width.saturating_sub(GUTTER), style);
                table.rows = table.rows.into_iter().skip(view.top - first).take(height.saturating_sub(1)).collect();
                Content::Rows(table, columns)
            }
            (Body::Chart(chart), _) => {
                Content::Lines(render::chart(&turned(chart, view.flipped), width, height, view.along, style))
            }
            (_, Some(kept)) => kept,
            (Body::Tree(tree, _), _) => {
                Content::Nodes(render::tree_lines(&view.tree(tree), width.saturating_sub(GUTTER), style))
            }
            (Body::Text(blocks), _) => Content::Lines(render::lines(blocks, width, style)),
            (Body::Start(what, _), _) => Content::Lines(offer(&format!("{what} Enter starts."), None, width, style)),
            (Body::Empty { why, snippet }, _) => Content::Lines(offer(why, snippet.as_deref(), width, style)),
        };
        let height = if matches!(body, Content::Lines(_)) { height } else { height.min(wanted) };
        Self { width, head, body, height, foot, detail, detail_beside }.scrolled(view)
    }

    fn scrolled(self, view: &mut View) -> Self {
        match &self.body {
            Content::Rows(..) => {}
            Content::Nodes(_) => follow(view, self.height),
            Content::Lines(lines) => {
                view.top = view.top.min(lines.len().saturating_sub(self.height));
                view.left = view.left.min(widest(lines).saturating_sub(self.width));
            }
        }
        self
    }

    /// Which lines of how many are on the screen, and whether more lie to the sides.
    pub fn position(&self, view: &View) -> String {
        let Content::Lines(lines) = &self.body else {
            let count = view.order.len();
            return match view.rows().map(|rows| (rows.more_before, rows.more_after)) {
                Some((true, _)) => String::new(),
                Some((_, true)) => format!("{}/{count}+", count.min(view.cursor + 1)),
                _ => format!("{}/{count}", count.min(view.cursor + 1)),
            };
        };
        let last = (view.top + self.height).min(lines.len());
        let parts = [
            (view.left > 0).then(|| "← more".into()),
            (view.left + self.width < widest(lines)).then(|| "more →".into()),
            (lines.len() > self.height).then(|| format!("lines {}-{last} of {}", view.top + 1, lines.len())),
        ];
        parts.into_iter().flatten().collect::<Vec<String>>().join("  ")
    }
}

/// A chart with the axes that the user chose.
pub fn turned(chart: &Chart, Flipped { x, y }: Flipped) -> Chart {
    let mut chart = chart.clone();
    chart.x.logarithmic ^= x;
    chart.y.logarithmic ^= y;
    chart
}

fn follow(view: &mut View, height: usize) {
    let lowest = (view.cursor + 1).saturating_sub(height.max(1));
    view.top = view.top.min(view.order.len().saturating_sub(height)).clamp(lowest, view.cursor);
}

fn width_of(line: &TextLine) -> usize {
    line.iter().map(|(_, text)| text.width()).sum()
}

pub fn widest(lines: &[TextLine]) -> usize {
    lines.iter().map(width_of).max().unwrap_or(0)
}

fn clipped(mut lines: Vec<TextLine>, height: usize) -> Vec<TextLine> {
    if lines.len() > height {
        let hidden = lines.len() + 1 - height;
        lines.truncate(height);
        if let Some(last) = lines.last_mut() {
            *last = vec![(Tone::Muted, format!("({hidden} more lines: z shows them)"))];
        }
    }
    lines
}

/// Where the room is short, blank lines go first, and then a picture at the end, since half of one is no use.
fn fitted(blocks: &[Block], width: usize, height: usize, style: Style) -> Vec<TextLine> {
    let mut lines = render::lines(blocks, width, style);
    if lines.len() > height {
        lines.retain(|line| !line.is_empty());
    }
    match blocks {
        [rest @ .., Block::Drawing(_) | Block::Tree(_)] if lines.len() > height || widest(&lines) > width => {
            fitted(rest, width, height, style)
        }
        _ => clipped(lines, height),
    }
}

/// With no blank lines, and facts in as many columns as fit.
fn packed(blocks: &[Block], width: usize, style: Style) -> Vec<TextLine> {
    let lines = |block: &Block| match block {
        Block::Facts(facts) => fact_columns(facts, width, style),
        _ => render::lines(std::slice::from_ref(block), width, style),
    };
    blocks.iter().flat_map(lines).collect()
}

fn fact_columns(facts: &[(String, Cell)], width: usize, style: Style) -> Vec<TextLine> {
    let in_rows = |rows: usize| {
        let mut lines = Vec::new();
        for column in facts.chunks(rows.max(1)) {
            let start = if lines.is_empty() { 0 } else { widest(&lines) + DIVIDER };
            let column = render::lines(&[Block::Facts(column.into())], width, style);
            lines.resize(lines.len().max(column.len()), TextLine::new());
            for (line, part) in lines.iter_mut().zip(column) {
                line.push((Tone::Plain, " ".repeat(start - width_of(line))));
                line.extend(part);
            }
        }
        lines
    };
    let mut shapes = (facts.len().div_ceil(3)..facts.len()).map(in_rows);
    shapes.find(|lines| widest(lines) <= width).unwrap_or_else(|| in_rows(facts.len()))
}

fn offer(why: &str, snippet: Option<&str>, width: usize, style: Style) -> Vec<TextLine> {
    let mut lines = render::lines(&[Block::text(""), Block::text(why)], width, style);
    if let Some(snippet) = snippet {
        lines.push(TextLine::new());
        lines.extend(snippet.lines().map(|line| vec![(Tone::Name, format!("    {}", style.charset.spell(line)))]));
        lines.extend(render::lines(
            &[Block::text(""), Block::note("Enter adds these lines to the model.")],
            width,
            style,
        ));
    }
    lines
}
