//! Curves and bars in SVG.

use super::svg::{Anchor, PAGE_WIDTH, Svg, escape, text_width, value_columns};
use crate::document::render::bars::segments;
use crate::document::render::chart::axis_title;
use crate::document::render::scale::{reading, scales};
use crate::document::{Bars, Chart, NumberFormat};

/// From the Okabe-Ito palette, ordered so that neighbours also differ in grey.
const COLOURS: [&str; 7] = ["#0072b2", "#e69f00", "#000000", "#56b4e9", "#d55e00", "#009e73", "#cc79a7"];
const DASHES: [&str; 5] = ["none", "8 4", "2 3", "10 3 2 3", "4 4"];
const GUIDE: &str = "class=\"line\" stroke-dasharray=\"3 3\"";
const PLOT_HEIGHT: f64 = 260.0;
const BAR_ROW: f64 = 24.0;

fn stroke(series: usize) -> String {
    let (colour, dashes) = (COLOURS[series % COLOURS.len()], DASHES[series % DASHES.len()]);
    format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" stroke-dasharray=\"{dashes}\"")
}

fn fill(part: usize) -> String {
    format!("fill=\"{}\"", COLOURS[part % COLOURS.len()])
}

fn legend<'a>(names: impl Iterator<Item = &'a String>, sample: impl Fn(&mut Svg, usize)) -> String {
    let key = |(index, name): (usize, &String)| {
        let mut svg = Svg::default();
        sample(&mut svg, index);
        format!("<span>{}{}</span>", svg.finish(28.0, 10.0), escape(name))
    };
    let keys: String = names.enumerate().filter(|(_, name)| !name.is_empty()).map(key).collect();
    format!("<div class=\"legend\">{keys}</div>\n")
}

pub fn chart(chart: &Chart, format: NumberFormat) -> String {
    let Some((x, y)) = scales(chart) else { return "<p class=\"muted\">No points to draw.</p>\n".into() };
    let y_ticks = y.ticks(7);
    let left = y_ticks.iter().map(|(_, label)| text_width(label)).fold(16.0, f64::max) + 10.0;
    let (right, top, bottom) = (PAGE_WIDTH - 36.0, 28.0, 28.0 + PLOT_HEIGHT);
    let across = |place: f64| left + place * (right - left);
    let down = |place: f64| bottom - place * PLOT_HEIGHT;

    let mut svg = Svg::default();
    for (place, label) in &y_ticks {
        svg.line(&[(left, down(*place)), (right, down(*place))], "class=\"grid\"");
        svg.text((left - 6.0, down(*place)), Anchor::End, "muted", label);
    }
    for (place, label) in x.ticks(9) {
        svg.line(&[(across(place), top), (across(place), bottom + 4.0)], "class=\"grid\"");
        svg.text((across(place), bottom + 14.0), Anchor::Middle, "muted", &label);
    }
    svg.line(&[(left, top), (left, bottom), (right, bottom)], "class=\"line\"");
    svg.text((0.0, 9.0), Anchor::Start, "", &axis_title(&chart.y));
    svg.text((across(0.5), bottom + 34.0), Anchor::Middle, "", &axis_title(&chart.x));

    for (index, series) in chart.series.iter().enumerate() {
        let point = |point: &(f64, f64)| Some((across(x.place(point.0)?), down(y.place(point.1)?)));
        let points: Vec<_> = series.points.iter().map(point).collect();
        for run in points.split(Option::is_none) {
            match run.iter().flatten().copied().collect::<Vec<_>>().as_slice() {
                [] => {}
                [(x, y)] => svg.rectangle((x - 2.5, y - 2.5), (5.0, 5.0), &fill(index)),
                run => svg.line(run, &stroke(index)),
            }
        }
    }
    let caption = |name: &str, value: f64| format!("{name}: {}", reading(value, format));
    for (name, level) in &chart.levels {
        let Some(at) = y.place(*level).map(down) else { continue };
        svg.line(&[(left, at), (right, at)], GUIDE);
        svg.text((right - 4.0, at - 8.0), Anchor::End, "muted", &caption(name, *level));
    }
    for (index, (name, mark)) in chart.marks.iter().enumerate() {
        let Some(place) = x.place(*mark) else { continue };
        svg.line(&[(across(place), top), (across(place), bottom)], GUIDE);
        let (offset, anchor) = if place < 0.5 { (5.0, Anchor::Start) } else { (-5.0, Anchor::End) };
        let height = bottom - 12.0 - 15.0 * (index % 12) as f64;
        svg.text((across(place) + offset, height), anchor, "muted", &caption(name, *mark));
    }
    let sample = |svg: &mut Svg, index| svg.line(&[(0.0, 5.0), (28.0, 5.0)], &stroke(index));
    svg.finish(PAGE_WIDTH, bottom + 46.0) + &legend(chart.series.iter().map(|series| &series.name), sample)
}

pub fn bars(bars: &Bars, format: NumberFormat) -> String {
    let shown = bars.bars.iter().map(|bar| bar.values.iter().map(|value| value.show(format)).collect());
    let shown: Vec<Vec<String>> = shown.collect();
    let columns = value_columns(&shown);
    let left = bars.bars.iter().map(|bar| text_width(&bar.label)).fold(0.0, f64::max) + 10.0;
    let figures = columns.last().copied().unwrap_or(0.0);
    let length = (PAGE_WIDTH - left - figures).max(200.0);

    let mut svg = Svg::default();
    for (row, ((bar, segments), values)) in bars.bars.iter().zip(segments(bars)).zip(&shown).enumerate() {
        let middle = (row as f64 + 0.5) * BAR_ROW;
        svg.text((0.0, middle), Anchor::Start, "", &bar.label);
        for (part, (from, to)) in segments.into_iter().enumerate() {
            svg.rectangle((left + from * length, middle - 8.0), ((to - from) * length, 16.0), &fill(part));
        }
        for (text, edge) in values.iter().zip(&columns) {
            svg.text((left + length + edge, middle), Anchor::End, "", text);
        }
    }
    let sample = |svg: &mut Svg, part| svg.rectangle((0.0, 0.0), (28.0, 10.0), &fill(part));
    svg.finish(left + length + figures + 1.0, bars.bars.len() as f64 * BAR_ROW + 4.0)
        + &legend(bars.legend.iter(), sample)
}
