//! A top as a reliability block diagram.

use unicode_width::UnicodeWidthStr;

use super::boxes::{Label, Labeller};
use super::{Kind, Lit, Structure, network};
use crate::document::{Canvas, Drawing, NumberFormat, Tone};

/// Past any of these, what is left is folded into one box.
const MOST_LEVELS: usize = 16;
const MOST_BOXES: usize = 300;
const MOST_SIDE_BY_SIDE: usize = 40;
/// Like units that would take more room than this are drawn as one.
const RUN_ROWS: usize = 12;
const RUN_COLUMNS: usize = 60;
/// The wire between two blocks, and beside a bus.
const GAP: usize = 1;
const BUS: usize = 2;

/// The diagram of the gate called `root`, or of the top. Named blocks more than `depth` levels below it are folded.
pub fn block_diagram(
    structure: &Structure,
    lit: &Lit,
    root: Option<&str>,
    depth: usize,
    format: NumberFormat,
) -> Drawing {
    let root = structure.nodes.iter().rposition(|node| Some(&*node.name) == root).unwrap_or(structure.root());
    let mut planner = Planner { labeller: Labeller::new(structure, lit, format), boxes: 0, apart: Vec::new() };
    let piece = planner.piece(root, depth + 1, 0);
    let mut lines = Vec::new();
    if !matches!(structure.nodes[root].kind, Kind::Network(_)) {
        let mut canvas = Canvas::default();
        piece.draw(&mut canvas, GAP, 0);
        canvas.horizontal(0, GAP, piece.port, Tone::Muted);
        canvas.horizontal(piece.width, piece.width + GAP, piece.port, Tone::Muted);
        lines = canvas.finish().lines;
    }
    let note = |text: String| vec![(Tone::Muted, text)];
    for &index in &planner.apart {
        let node = &structure.nodes[index];
        let inputs = || node.inputs.iter().map(|&input| &*structure.nodes[input].name).collect::<Vec<_>>().join(", ");
        match &node.kind {
            Kind::Network(links) => {
                let label = planner.labeller.label(index, !node.defined);
                lines.push(vec![(label.tone, label.name), (Tone::Plain, format!(" {}", label.figure))]);
                lines.extend(network::draw(links, &node.inputs, &mut planner.labeller).lines);
            }
            Kind::Not => {
                lines.push(note(format!("{} works when {} has failed; no blocks can show that.", node.name, inputs())))
            }
            Kind::Xor => {
                lines.push(note(format!("{} works when an even number of {} have failed;", node.name, inputs())));
                lines.push(note("no blocks can show that.".into()));
            }
            Kind::Event(_) | Kind::Constant(_) | Kind::And | Kind::Or | Kind::AtLeast(_) => {}
            Kind::Ordered(_) | Kind::Dependency | Kind::Restriction(_) => {}
        }
    }
    lines.extend(planner.labeller.key().map(note));
    Drawing { lines }
}

/// Something with one wire in on the left and one out on the right, both in the row `port`.
struct Piece {
    width: usize,
    height: usize,
    port: usize,
    shape: Shape,
}

enum Shape {
    Box(Label),
    Series(Vec<Piece>),
    Parallel(Vec<Piece>),
    /// Under a brace with its name and figure.
    Captioned(Label, Box<Piece>),
}

struct Planner<'a> {
    labeller: Labeller<'a>,
    boxes: usize,
    /// The nodes that are drawn or explained below the diagram.
    apart: Vec<usize>,
}

impl Planner<'_> {
    fn piece(&mut self, index: usize, named_levels: usize, level: usize) -> Piece {
        let node = &self.labeller.structure.nodes[index];
        self.boxes += 1;
        let folded = node.defined && named_levels == 0 || level >= MOST_LEVELS || self.boxes > MOST_BOXES;
        if node.inputs.is_empty() || folded {
            return Piece::boxed(self.labeller.label(index, !node.inputs.is_empty()));
        }
        if matches!(node.kind, Kind::Not | Kind::Xor | Kind::Network(_)) {
            if !self.apart.contains(&index) {
                self.apart.push(index);
            }
            return Piece::boxed(self.labeller.label(index, !matches!(node.kind, Kind::Network(_)) || !node.defined));
        }
        let all = node.inputs.len();
        let (structure, lights) = (self.labeller.structure, self.labeller.lights.clone());
        let (mut parts, mut shown, named_levels) = (Vec::new(), 0, named_levels - usize::from(node.defined));
        for run in structure.runs(index, &lights) {
            if parts.len() >= MOST_SIDE_BY_SIDE {
                break;
            }
            let first = self.piece(run[0], named_levels, level + 1);
            let (size, room) =
                if node.kind == Kind::Or { (first.width, RUN_COLUMNS) } else { (first.height, RUN_ROWS) };
            if run.len() > 1 && run.len() * size > room {
                let way = if node.kind == Kind::Or { "in series" } else { "side by side" };
                parts.push(Piece::captioned(
                    Label::plain(format!("{} {way}, such as", structure.name_of_run(run))),
                    first,
                ));
            } else {
                parts.push(first);
                parts.extend(run[1..].iter().map(|&unit| self.piece(unit, named_levels, level + 1)));
            }
            shown += run.len();
        }
        parts.extend((all > shown).then(|| Piece::boxed(Label::plain(format!("{} more", all - shown)))));
        let inner = match node.kind {
            Kind::And => Piece::parallel(parts),
            Kind::AtLeast(least) => {
                let vote = Label::plain(format!("{}oo{all}", (all + 1).saturating_sub(least)));
                Piece::series(vec![Piece::parallel(parts), Piece::boxed(vote)])
            }
            Kind::Or => Piece::series(parts),
            // No arrangement of blocks means these, so each is one box.
            Kind::Event(_)
            | Kind::Constant(_)
            | Kind::Not
            | Kind::Xor
            | Kind::Network(_)
            | Kind::Ordered(_)
            | Kind::Dependency
            | Kind::Restriction(_) => {
                return Piece::boxed(self.labeller.label(index, true));
            }
        };
        Piece::captioned(self.labeller.label(index, false), inner)
    }
}

fn caption(label: &Label) -> String {
    format!(" {} ", format!("{} {}", label.name, label.figure).trim())
}

impl Piece {
    fn boxed(label: Label) -> Self {
        Self { width: label.box_width(), height: 3, port: 1, shape: Shape::Box(label) }
    }

    fn series(parts: Vec<Self>) -> Self {
        let port = parts.iter().map(|part| part.port).max().unwrap_or(0);
        let height = parts.iter().map(|part| port - part.port + part.height).max().unwrap_or(1);
        let width = parts.iter().map(|part| part.width + GAP).sum::<usize>() - GAP;
        Self { width, height, port, shape: Shape::Series(parts) }
    }

    fn parallel(parts: Vec<Self>) -> Self {
        let width = parts.iter().map(|part| part.width).max().unwrap_or(0) + 2 * BUS;
        let height: usize = parts.iter().map(|part| part.height).sum();
        let last = &parts[parts.len() - 1];
        let port = parts[0].port.midpoint(height - last.height + last.port);
        Self { width, height, port, shape: Shape::Parallel(parts) }
    }

    fn captioned(label: Label, inner: Self) -> Self {
        if caption(&label).trim().is_empty() {
            return inner;
        }
        let width = inner.width.max(caption(&label).width() + 2);
        Self { width, height: inner.height + 1, port: inner.port + 1, shape: Shape::Captioned(label, Box::new(inner)) }
    }

    fn draw(&self, canvas: &mut Canvas, x: usize, y: usize) {
        let right = x + self.width - 1;
        let draw_between = |canvas: &mut Canvas, part: &Self, y: usize| {
            let left = x + (self.width - part.width) / 2;
            part.draw(canvas, left, y);
            canvas.horizontal(x, left, y + part.port, Tone::Muted);
            canvas.horizontal(left + part.width - 1, right, y + part.port, Tone::Muted);
        };
        match &self.shape {
            Shape::Box(label) => label.draw_box(canvas, (x, y), (self.width, self.height)),
            Shape::Series(parts) => {
                let mut left = x;
                for part in parts {
                    part.draw(canvas, left, y + self.port - part.port);
                    if left > x {
                        canvas.horizontal(left - GAP - 1, left, y + self.port, Tone::Muted);
                    }
                    left += part.width + GAP;
                }
            }
            Shape::Parallel(parts) => {
                let mut top = y;
                for part in parts {
                    draw_between(canvas, part, top);
                    for bus in [x, right] {
                        canvas.vertical(bus, top + part.port, y + self.port, Tone::Muted);
                    }
                    top += part.height;
                }
            }
            Shape::Captioned(label, inner) => {
                canvas.text(x, y, &format!("╭{}╮", "╌".repeat(self.width - 2)), Tone::Muted);
                canvas.text(x + 1, y, &caption(label), label.tone);
                draw_between(canvas, inner, y + 1);
            }
        }
    }
}
