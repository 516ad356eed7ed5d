//! The few SVG elements that the pictures use.

use maud::{Markup, html};
use unicode_width::UnicodeWidthStr;

use crate::document::Charset;
use crate::document::render::COLUMN_GAP;
use crate::document::render::words::column_widths;

/// A generous width of one column of 12-pixel text, since the reader's font is not known.
pub const CHARACTER: f64 = 7.2;
pub const PAGE_WIDTH: f64 = 760.0;

/// Text without line ends or control characters. `html!` escapes what is left.
pub fn one_line(text: &str) -> String {
    Charset::Unicode.spell(&text.replace(['\n', '\t'], " ")).into_owned()
}

pub fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// How a line or a shape is drawn: by a class of the style sheet, or in a colour of its own.
#[derive(Clone, Copy)]
pub struct Paint {
    pub class: Option<&'static str>,
    pub fill: Option<&'static str>,
    pub stroke: Option<&'static str>,
    pub stroke_width: Option<u8>,
    pub dashes: Option<&'static str>,
}

impl Paint {
    pub const NONE: Self = Self { class: None, fill: None, stroke: None, stroke_width: None, dashes: None };
    pub const LINE: Self = Self { class: Some("line"), ..Self::NONE };
    pub const GRID: Self = Self { class: Some("grid"), ..Self::NONE };
    pub const SHAPE: Self = Self { class: Some("shape"), ..Self::NONE };
}

#[derive(Default)]
pub struct Svg {
    elements: Vec<Markup>,
}

impl Svg {
    /// `y` is the middle of the line of text.
    pub fn text(&mut self, (x, y): (f64, f64), anchor: Anchor, class: &str, text: &str) {
        let anchor = match anchor {
            Anchor::Start => None,
            Anchor::Middle => Some("middle"),
            Anchor::End => Some("end"),
        };
        if !text.is_empty() {
            let (x, y) = (format!("{x:.1}"), format!("{:.1}", y + 4.0));
            self.elements.push(html! {
                text x=(x) y=(y) text-anchor=[anchor] class=[super::classes([class])] { (one_line(text)) }
            });
        }
    }

    pub fn line(&mut self, points: &[(f64, f64)], paint: Paint) {
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.elements.push(html! {
            polyline points=(points.join(" ")) class=[paint.class] fill=[paint.fill] stroke=[paint.stroke]
                stroke-width=[paint.stroke_width] stroke-dasharray=[paint.dashes] {}
        });
    }

    /// `outline` is a path relative to the point.
    pub fn shape(&mut self, (x, y): (f64, f64), outline: &str, paint: Paint) {
        self.elements.push(html! {
            path d=(format!("M{x:.1} {y:.1}{outline}")) class=[paint.class] fill=[paint.fill] stroke=[paint.stroke]
                stroke-width=[paint.stroke_width] stroke-dasharray=[paint.dashes] {}
        });
    }

    pub fn rectangle(&mut self, corner: (f64, f64), (width, height): (f64, f64), paint: Paint) {
        self.shape(corner, &format!("h{width:.1}v{height:.1}h{:.1}z", -width), paint);
    }

    pub fn finish(self, width: f64, height: f64) -> Markup {
        let (width, height) = (width.ceil().to_string(), height.ceil().to_string());
        html! {
            svg width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } {
                "\n"
                @for element in self.elements { (element) "\n" }
            }
            "\n"
        }
    }
}

/// The right edge of each column of figures, counted from where the first column begins.
pub fn value_columns(rows: &[Vec<String>]) -> Vec<f64> {
    let edge = |edge: &mut f64, width: usize| {
        *edge += (width + COLUMN_GAP) as f64 * CHARACTER;
        Some(*edge)
    };
    column_widths(rows).into_iter().scan(0.0, edge).collect()
}
