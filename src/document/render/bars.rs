//! Horizontal bars made of characters.

use unicode_width::UnicodeWidthStr;

use super::words::{column_widths, flow, pad, paragraph, runs, shorten};
use super::{COLUMN_GAP, Overflow, Style};
use crate::document::{Bar, Bars, TextLine, Tone};

/// Parts differ in texture, so that they can be told apart without colour.
const FILLS: [char; 6] = ['█', '▒', '░', '+', 'x', 'o'];
const LEAST_BAR: usize = 8;
const LONGEST_BAR: usize = 60;

/// Where each part of each bar begins and ends, from 0 to 1 on the common scale.
pub fn segments(bars: &Bars) -> Vec<Vec<(f64, f64)>> {
    let finite = |value: f64| if value.is_finite() { value } else { 0.0 };
    let edges = |bar: &Bar| {
        let mut edge = finite(bar.start);
        let step = |part: &f64| {
            let from = edge;
            edge += finite(*part);
            (from.min(edge), from.max(edge))
        };
        bar.parts.iter().map(step).collect::<Vec<_>>()
    };
    let mut segments: Vec<_> = bars.bars.iter().map(edges).collect();
    let low = segments.iter().flatten().map(|segment| segment.0).fold(f64::INFINITY, f64::min);
    let high = segments.iter().flatten().map(|segment| segment.1).fold(f64::NEG_INFINITY, f64::max);
    let place = |edge: f64| finite((edge - low) / (high - low));
    segments.iter_mut().flatten().for_each(|segment| *segment = (place(segment.0), place(segment.1)));
    segments
}

pub fn bar_lines(bars: &Bars, width: usize, style: Style, overflow: Overflow) -> Vec<TextLine> {
    let fill = |part: usize| (style.charset.narrow(FILLS[part % FILLS.len()]), Tone::Series(part));
    let values: Vec<Vec<String>> =
        bars.bars.iter().map(|bar| bar.values.iter().map(|value| style.show(value)).collect()).collect();
    let mut columns = column_widths(&values);
    let taken = |columns: &[usize]| columns.iter().map(|column| column + COLUMN_GAP).sum::<usize>();
    let mut label_width = bars.bars.iter().map(|bar| style.spell(&bar.label).width()).max().unwrap_or(0);
    let length =
        |label_width: usize, columns: &[usize]| width.saturating_sub(label_width + COLUMN_GAP + taken(columns));
    let length = match overflow {
        Overflow::RunWide => length(label_width, &columns).max(LEAST_BAR),
        Overflow::Shorten => {
            while !columns.is_empty() && taken(&columns) + label_width.min(LEAST_BAR) > width {
                columns.pop();
            }
            let room = width - taken(&columns);
            label_width = label_width.min(room.saturating_sub(LEAST_BAR + COLUMN_GAP).max(LEAST_BAR)).min(room);
            length(label_width, &columns)
        }
    };
    let length = length.min(LONGEST_BAR);

    let mut lines = paragraph(Tone::Heading, &bars.title, width, style, overflow);
    for ((bar, segments), values) in bars.bars.iter().zip(segments(bars)).zip(&values) {
        let label = shorten(&style.spell(&bar.label), label_width, style);
        let mut line = vec![(Tone::Plain, pad(&label, label_width, false))];
        if length > 0 {
            let mut cells = vec![(' ', Tone::Plain); COLUMN_GAP + length];
            let place = |edge: f64| COLUMN_GAP + ((edge * length as f64).round() as usize).min(length);
            for (part, (from, to)) in segments.into_iter().enumerate() {
                cells[place(from)..place(to).max(place(from))].fill(fill(part));
            }
            line.extend(runs(&cells));
        }
        line.extend(
            values.iter().zip(&columns).map(|(text, column)| (Tone::Plain, pad(text, column + COLUMN_GAP, true))),
        );
        lines.push(line);
    }
    let key = |(part, name): (usize, &String)| {
        let (glyph, tone) = fill(part);
        vec![(tone, glyph.into()), (Tone::Muted, shorten(&format!(" {}", style.spell(name)), width - 1, style))]
    };
    if width > 0 {
        lines.extend(flow(bars.legend.iter().enumerate().map(key), width));
    }
    lines
}
