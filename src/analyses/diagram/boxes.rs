//! The boxes of a block diagram, and the key to their marks.

use std::collections::BTreeSet;

use unicode_width::UnicodeWidthStr;

use super::{Lit, Structure};
use crate::document::{Canvas, Cell, NumberFormat, Tone};

/// A name, with a figure in the lower edge.
pub struct Label {
    pub name: String,
    pub figure: String,
    pub tone: Tone,
}

impl Label {
    pub fn plain(name: impl Into<String>) -> Self {
        Self { name: name.into(), figure: String::new(), tone: Tone::Plain }
    }

    pub fn box_width(&self) -> usize {
        self.name.width().max(self.figure.width()) + 2
    }

    pub fn draw_box(&self, canvas: &mut Canvas, (x, y): (usize, usize), (width, height): (usize, usize)) {
        let (right, bottom) = (x + width - 1, y + height - 1);
        let edge = if self.tone == Tone::Highlight { self.tone } else { Tone::Muted };
        for row in [y, bottom] {
            canvas.horizontal(x, right, row, edge);
        }
        for column in [x, right] {
            canvas.vertical(column, y, bottom, edge);
        }
        canvas.text(x + (width - self.name.width()) / 2, y + (height - 1) / 2, &self.name, self.tone);
        canvas.text(x + (width - self.figure.width()) / 2, bottom, &self.figure, Tone::Plain);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Failed,
    Works,
    Repeated,
    Folded,
}

impl Mark {
    fn sign_and_meaning(self) -> (&'static str, &'static str) {
        match self {
            Self::Failed => ("✗", "failed"),
            Self::Works => ("●", "works"),
            Self::Repeated => ("↑", "repeated"),
            Self::Folded => ("▸", "folded"),
        }
    }
}

/// Labels nodes, and notes which marks it has used.
pub struct Labeller<'a> {
    pub structure: &'a Structure,
    pub lights: Vec<bool>,
    light: Mark,
    format: NumberFormat,
    used: BTreeSet<Mark>,
}

impl<'a> Labeller<'a> {
    pub fn new(structure: &'a Structure, lit: &Lit, format: NumberFormat) -> Self {
        let light = if lit.failed { Mark::Failed } else { Mark::Works };
        Self { structure, lights: structure.lit(lit), light, format, used: BTreeSet::new() }
    }

    /// With the node's probability of working.
    pub fn label(&mut self, index: usize, folded: bool) -> Label {
        let node = &self.structure.nodes[index];
        let mut sign = |shown: bool, mark: Mark| {
            self.used.extend(shown.then_some(mark));
            if shown { mark.sign_and_meaning().0 } else { "" }
        };
        let (light, repeated) = (sign(self.lights[index], self.light), sign(node.repeated, Mark::Repeated));
        let name = if node.defined || folded { &*node.name } else { "" };
        let name = format!("{light} {name}{repeated}{}", sign(folded, Mark::Folded));
        Label {
            name: name.trim().into(),
            figure: node.probability.map_or_else(String::new, |failed| Cell::from(!failed).show(self.format)),
            tone: if self.lights[index] { Tone::Highlight } else { Tone::Name },
        }
    }

    /// What the marks in use mean; None if there are none.
    pub fn key(&self) -> Option<String> {
        let marks = self.used.iter().map(|mark| mark.sign_and_meaning());
        let marks: Vec<String> = marks.map(|(sign, meaning)| format!("{sign} {meaning}")).collect();
        (!marks.is_empty()).then(|| marks.join("  "))
    }
}
