//! Curves made of characters.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Style;
use super::scale::{Scale, reading, scales};
use super::words::{flow, line_width, pad, runs, shorten};
use crate::document::{Axis, Charset, Chart, Series, TextLine, Tone};

const MARKERS: [char; 10] = ['*', 'o', 'x', '#', '@', '%', '&', '$', 's', 'v'];
const BLANK: (char, Tone) = (' ', Tone::Plain);
const EMPTY_BRAILLE: u32 = 0x2800;
/// The bit of each dot of a braille cell, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const LEAST_ROWS: usize = 3;
const LEAST_COLUMNS: usize = 8;

/// At most `height` lines of at most `width` columns. `cursor` runs from 0 to 1 along the x axis.
pub fn chart(chart: &Chart, width: usize, height: usize, cursor: Option<f64>, style: Style) -> Vec<TextLine> {
    let caption = |tone, text: &str| vec![(tone, shorten(&style.spell(text), width, style))];
    let notice = |text| [caption(Tone::Heading, &chart.title), caption(Tone::Muted, text)].into_iter().take(height);
    let Some((x, y)) = scales(chart) else { return notice("No points to draw.").collect() };
    let reading = cursor.and_then(|cursor| nearest(chart.series.iter().flat_map(|series| &series.points), x, cursor));

    let mut head = vec![caption(Tone::Heading, &chart.title), caption(Tone::Muted, &axis_title(&chart.y))];
    head.retain(|line| line_width(line) > 0);
    head = flow(head, width);
    let mut foot = flow(keys(chart, x, y, reading.map(|point| point.0), width, style), width);
    foot.truncate(height.saturating_sub(head.len() + LEAST_ROWS + 3));
    let rows = height.saturating_sub(head.len() + foot.len() + 3);
    let y_ticks = y.ticks(rows / 2 + 1);
    let margin = y_ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0);
    let columns = width.saturating_sub(margin + 1);
    if rows < LEAST_ROWS || columns < LEAST_COLUMNS {
        return notice("No room for the chart.").collect();
    }

    let mut plot = Plot { cells: vec![vec![BLANK; columns]; rows], columns, rows, charset: style.charset };
    plot.guides(chart, x, y, reading.and_then(|point| x.place(point.0)));
    plot.curves(&chart.series, x, y);
    for (name, level) in &chart.levels {
        if let Some(place) = y.place(*level) {
            plot.label(plot.row(place), &style.spell(name));
        }
    }

    let mut lines = head;
    for (row, cells) in plot.cells.iter().enumerate() {
        let tick = y_ticks.iter().find(|(place, _)| plot.row(*place) == row);
        let axis = tick.map_or("│".into(), |(_, label)| format!("{label}┤"));
        lines
            .push([(Tone::Muted, style.spell(&pad(&axis, margin + 1, true)))].into_iter().chain(runs(cells)).collect());
    }
    lines.extend(plot.x_axis(x, margin).map(|line| vec![(Tone::Muted, style.spell(&line))]));
    let x_title = shorten(&style.spell(&axis_title(&chart.x)), width, style);
    lines.push(vec![(Tone::Muted, pad(&x_title, (width + margin + x_title.width()).min(2 * width) / 2, true))]);
    lines.extend(foot);
    lines
}

pub fn axis_title(axis: &Axis) -> String {
    if axis.logarithmic { format!("{}, log scale", axis.title) } else { axis.title.clone() }
}

/// Of two points at one x, the first: the value just before a jump.
fn nearest<'a>(points: impl IntoIterator<Item = &'a (f64, f64)>, x: Scale, place: f64) -> Option<(f64, f64)> {
    let distances = points.into_iter().filter_map(|point| Some(((x.place(point.0)? - place).abs(), *point)));
    distances.min_by(|left, right| left.0.total_cmp(&right.0)).map(|(_, point)| point)
}

/// The legend, which with a cursor also reads off computed points, never values between them.
fn keys(chart: &Chart, x: Scale, y: Scale, cursor: Option<f64>, width: usize, style: Style) -> Vec<TextLine> {
    let number = |value| reading(value, style.format);
    let key = |(glyph, tone): (char, Tone), name: &str, figure: String| {
        let room = width.checked_sub(figure.width() + 2)?;
        let name = shorten(&style.spell(name), room, style);
        Some(vec![(tone, format!("{} ", style.charset.narrow(glyph))), (Tone::Muted, name), (Tone::Plain, figure)])
    };
    let mut keys = Vec::new();
    keys.extend(cursor.and_then(|at| key(('│', Tone::Highlight), &chart.x.title, format!(" = {}", number(at)))));
    for (index, series) in chart.series.iter().enumerate() {
        let point = cursor.and_then(|at| nearest(&series.points, x, x.place(at)?));
        let figure = point.map_or(String::new(), |(at, value)| match Some(at) == cursor {
            true => format!(" = {}", number(value)),
            false => format!(" = {} at {}", number(value), number(at)),
        });
        if chart.series.len() > 1 || !series.name.is_empty() || point.is_some() {
            let is_only_line =
                !series.is_scattered && chart.series.iter().filter(|other| !other.is_scattered).count() == 1;
            let plain = is_only_line && style.charset == Charset::Unicode;
            keys.extend(key(if plain { ('⠒', Tone::Series(index)) } else { marker(index) }, &series.name, figure));
        }
    }
    let levels = chart.levels.iter().filter(|level| y.place(level.1).is_some()).map(|level| ('╌', level));
    let marks = chart.marks.iter().filter(|mark| x.place(mark.1).is_some()).map(|mark| ('┊', mark));
    for (glyph, (name, value)) in marks.chain(levels) {
        keys.extend(key((glyph, Tone::Muted), name, format!(": {}", number(*value))));
    }
    keys
}

fn marker(series: usize) -> (char, Tone) {
    (MARKERS[series % MARKERS.len()], Tone::Series(series))
}

struct Plot {
    cells: Vec<Vec<(char, Tone)>>,
    columns: usize,
    rows: usize,
    charset: Charset,
}

impl Plot {
    /// Dots are counted from the top left, two to a column and four to a row.
    fn dot(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (x * (2 * self.columns - 1) as f64, (1.0 - y) * (4 * self.rows - 1) as f64)
    }

    fn column(&self, place: f64) -> usize {
        self.dot((place, 0.0)).0.round() as usize / 2
    }

    fn row(&self, place: f64) -> usize {
        self.dot((0.0, place)).1.round() as usize / 4
    }

    fn guides(&mut self, chart: &Chart, x: Scale, y: Scale, cursor: Option<f64>) {
        for place in chart.levels.iter().filter_map(|level| y.place(level.1)) {
            let row = self.row(place);
            self.cells[row].fill((self.charset.narrow('╌'), Tone::Muted));
        }
        let marks = chart.marks.iter().filter_map(|mark| Some((x.place(mark.1)?, '┊', Tone::Muted)));
        for (place, glyph, tone) in marks.chain(cursor.map(|place| (place, '│', Tone::Highlight))) {
            let column = self.column(place);
            self.cells.iter_mut().for_each(|row| row[column] = (self.charset.narrow(glyph), tone));
        }
    }

    fn curves(&mut self, series: &[Series], x: Scale, y: Scale) {
        let traces: Vec<_> = series.iter().map(|series| self.trace(series, x, y)).collect();
        for (index, trace) in traces.iter().enumerate() {
            for (across, down) in trace {
                let cell = &mut self.cells[down / 4][across / 2];
                *cell = match self.charset {
                    Charset::Unicode if !series[index].is_scattered => {
                        let old = Some(u32::from(cell.0)).filter(|old| old & !0xff == EMPTY_BRAILLE);
                        let dots = old.unwrap_or(EMPTY_BRAILLE) | DOTS[down % 4][across % 2];
                        (char::from_u32(dots).unwrap_or(' '), Tone::Series(index))
                    }
                    _ => marker(index),
                };
            }
        }
        if series.iter().filter(|series| !series.is_scattered).count() < 2 {
            return;
        }
        // Markers take turns along the x axis, so that curves that coincide all show.
        let spacing = (self.columns / (4 * traces.len())).clamp(1, 4);
        for (turn, column) in (spacing / 2..self.columns).step_by(spacing).enumerate() {
            let index = turn % traces.len();
            if let Some((_, down)) = traces[index].iter().find(|dot| dot.0 / 2 == column) {
                self.cells[down / 4][column] = marker(index);
            }
        }
    }

    /// The dots of a curve. It is broken at a point that is not on the axes.
    fn trace(&self, series: &Series, x: Scale, y: Scale) -> Vec<(usize, usize)> {
        let mut dots = Vec::new();
        let mut previous = None;
        for point in &series.points {
            let here = x.place(point.0).zip(y.place(point.1)).map(|place| self.dot(place));
            if let Some(to) = here {
                let from: (f64, f64) = previous.unwrap_or(to);
                let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).ceil().max(1.0);
                dots.extend((1..=steps as usize).map(|step| {
                    let between = |from: f64, to: f64| (from + (to - from) * step as f64 / steps).round() as usize;
                    (between(from.0, to.0), between(from.1, to.1))
                }));
            }
            previous = here.filter(|_| !series.is_scattered);
        }
        dots.dedup();
        dots
    }

    /// Writes on a level's line, as far right as it hides no curve.
    fn label(&mut self, row: usize, name: &str) {
        let text: Vec<char> = format!(" {name} ").chars().collect();
        let line = (self.charset.narrow('╌'), Tone::Muted);
        let free = self.cells[row].windows(text.len()).rposition(|cells| cells.iter().all(|cell| *cell == line));
        if let Some(start) = free.filter(|_| text.iter().all(|character| character.width() == Some(1))) {
            self.cells[row][start..].iter_mut().zip(text).for_each(|(cell, character)| cell.0 = character);
        }
    }

    /// The rule and the labels below it.
    fn x_axis(&self, x: Scale, margin: usize) -> [String; 2] {
        let widest = x.ticks(6).iter().map(|(_, label)| label.len()).max().unwrap_or(0);
        let mut rule = vec!['─'; self.columns];
        let mut labels = String::new();
        for (place, label) in x.ticks(self.columns / (widest + 4) + 1) {
            let column = self.column(place);
            let Some(last_start) = (margin + 1 + self.columns).checked_sub(label.len()) else { continue };
            let start = (margin + 1 + column).saturating_sub(label.len() / 2).min(last_start);
            if labels.is_empty() || start > labels.len() {
                labels = pad(&labels, start, false) + &label;
                rule[column] = '┬';
            }
        }
        [" ".repeat(margin) + "└" + &String::from_iter(rule), labels]
    }
}
