//! The few SVG elements that the pictures use.

use unicode_width::UnicodeWidthStr;

use crate::document::Charset;
use crate::document::render::COLUMN_GAP;
use crate::document::render::words::column_widths;

/// A generous width of one column of 12-pixel text, since the reader's font is not known.
pub const CHARACTER: f64 = 7.2;
pub const PAGE_WIDTH: f64 = 760.0;

/// Text for an element or a quoted attribute, on one line.
pub fn escape(text: &str) -> String {
    let text = text.replace(['\n', '\t'], " ");
    let text = Charset::Unicode.spell(&text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace('"', "&quot;").replace('\'', "&#39;")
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

#[derive(Default)]
pub struct Svg {
    body: String,
}

impl Svg {
    /// `y` is the middle of the line of text.
    pub fn text(&mut self, (x, y): (f64, f64), anchor: Anchor, class: &str, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => " text-anchor=\"middle\"",
            Anchor::End => " text-anchor=\"end\"",
        };
        if !text.is_empty() {
            let (y, class) = (y + 4.0, super::classes([class]));
            self.body += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\"{anchor}{class}>{}</text>\n", escape(text));
        }
    }

    pub fn line(&mut self, points: &[(f64, f64)], attributes: &str) {
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.body += &format!("<polyline points=\"{}\" {attributes}/>\n", points.join(" "));
    }

    /// `outline` is a path relative to the point.
    pub fn shape(&mut self, (x, y): (f64, f64), outline: &str, attributes: &str) {
        self.body += &format!("<path d=\"M{x:.1} {y:.1}{outline}\" {attributes}/>\n");
    }

    pub fn rectangle(&mut self, corner: (f64, f64), (width, height): (f64, f64), attributes: &str) {
        self.shape(corner, &format!("h{width:.1}v{height:.1}h{:.1}z", -width), attributes);
    }

    pub fn finish(self, width: f64, height: f64) -> String {
        let (width, height, body) = (width.ceil(), height.ceil(), self.body);
        format!("<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n{body}</svg>\n")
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
