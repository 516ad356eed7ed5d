//! What a pane or a report shows, described once for both.

use std::sync::Arc;

use super::{Cell, Drawing};
use crate::solver::Interval;

/// What a piece of text means; a theme gives it a look. The words must carry the meaning without it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    #[default]
    Plain,
    Muted,
    Heading,
    Name,
    Good,
    Bad,
    Warning,
    Highlight,
    /// The n-th curve of a chart.
    Series(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Document {
    pub title: String,
    pub sections: Vec<Section>,
}

#[derive(Clone, Debug, Default)]
pub struct Section {
    pub title: String,
    pub blocks: Vec<Block>,
}

impl Section {
    pub fn new(title: impl Into<String>, blocks: Vec<Block>) -> Self {
        Self { title: title.into(), blocks }
    }
}

#[derive(Clone, Debug)]
pub enum Block {
    Heading(String),
    /// Prose or a formula, wrapped to the width.
    Text(Tone, String),
    Facts(Vec<(String, Cell)>),
    Table(Table),
    Bars(Bars),
    Chart(Chart),
    Tree(Tree),
    Drawing(Drawing),
    /// The text of a file. Its lines are never wrapped, so that they can be copied out.
    Listing(Arc<str>),
}

impl Block {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(Tone::Plain, text.into())
    }

    pub fn note(text: impl Into<String>) -> Self {
        Self::Text(Tone::Muted, text.into())
    }

    pub fn warning(text: impl Into<String>) -> Self {
        Self::Text(Tone::Warning, text.into())
    }

    pub fn facts<S: Into<String>>(facts: impl IntoIterator<Item = (S, Cell)>) -> Self {
        Self::Facts(facts.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = Column>, rows: impl IntoIterator<Item = Row>) -> Self {
        Self { columns: columns.into_iter().collect(), rows: rows.into_iter().collect() }
    }
}

#[derive(Clone, Debug)]
pub struct Column {
    pub title: String,
    pub right_aligned: bool,
    /// As a pane narrows, the highest is dropped first; 0 is never dropped.
    pub expendable: u8,
}

impl Column {
    pub fn text(title: impl Into<String>) -> Self {
        Self { title: title.into(), right_aligned: false, expendable: 0 }
    }

    pub fn number(title: impl Into<String>) -> Self {
        Self { right_aligned: true, ..Self::text(title) }
    }

    pub fn expendable(self, expendable: u8) -> Self {
        Self { expendable, ..self }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub cells: Vec<Cell>,
    pub tone: Tone,
}

impl Row {
    pub fn new(cells: impl IntoIterator<Item = Cell>) -> Self {
        Self { cells: cells.into_iter().collect(), tone: Tone::Plain }
    }

    pub fn tone(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }
}

/// Horizontal bars: stacked parts, or the ranges of a tornado.
#[derive(Clone, Debug)]
pub struct Bars {
    pub title: String,
    /// The names of the parts of each bar; empty for plain bars.
    pub legend: Vec<String>,
    pub bars: Vec<Bar>,
}

#[derive(Clone, Debug)]
pub struct Bar {
    pub label: String,
    /// Where the bar begins on the common scale; zero except in a tornado.
    pub start: f64,
    pub parts: Vec<f64>,
    /// Shown after the bar.
    pub values: Vec<Cell>,
}

#[derive(Clone, Debug)]
pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    /// Labelled horizontal lines: a mean, the edges of the SIL bands.
    pub levels: Vec<(String, f64)>,
    /// Labelled vertical lines: a best interval, a change of the best alternative.
    pub marks: Vec<(String, f64)>,
}

impl Chart {
    /// One probability on a linear axis, with no levels or marks.
    pub fn of_one_probability(x: Axis, quantity: &str, points: Vec<(f64, f64)>) -> Self {
        Self {
            title: quantity.into(),
            x,
            y: Axis { title: "probability".into(), logarithmic: false },
            series: vec![Series::line(quantity, points)],
            levels: Vec::new(),
            marks: Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Axis {
    /// With its unit.
    pub title: String,
    pub logarithmic: bool,
}

#[derive(Clone, Debug)]
pub struct Series {
    pub name: String,
    /// By rising x; a jump is two points at one x.
    pub points: Vec<(f64, f64)>,
    /// The points stand alone, since nothing lies between them.
    pub is_scattered: bool,
}

impl Series {
    pub fn line(name: impl Into<String>, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.into(), points, is_scattered: false }
    }

    pub fn scattered(name: impl Into<String>, points: Vec<(f64, f64)>) -> Self {
        Self { is_scattered: true, ..Self::line(name, points) }
    }

    /// One curve where the eye could not tell the bounds apart, and else one for each.
    pub fn within(name: &str, points: &[(f64, Interval)]) -> Vec<Self> {
        let series = |name: String, end: fn(Interval) -> f64| {
            Self::line(name, points.iter().map(|&(x, y)| (x, end(y))).collect())
        };
        const TOO_CLOSE: f64 = 0.02;
        let highest = points.iter().map(|(_, y)| y.low).fold(0.0, f64::max);
        if points.iter().all(|(_, y)| y.is_exact() || y.high - y.low <= TOO_CLOSE * highest) {
            return vec![series(name.into(), |y| y.low.midpoint(y.high))];
        }
        vec![series(format!("{name}, at most"), |y| y.high), series(format!("{name}, at least"), |y| y.low)]
    }
}

/// A fault, success or event tree, as its nodes in pre-order.
#[derive(Clone, Debug)]
pub struct Tree {
    pub nodes: Vec<TreeNode>,
}

#[derive(Clone, Debug)]
pub struct TreeNode {
    pub depth: usize,
    pub name: String,
    /// `AND`, `2 of 3`, a fork's state; empty for a basic event.
    pub symbol: String,
    pub values: Vec<Cell>,
    /// A label, or marks such as "repeated".
    pub remark: String,
    pub tone: Tone,
}
