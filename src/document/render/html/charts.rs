//! Curves and bars in SVG.

use maud::{Markup, html};

use super::svg::{Anchor, PAGE_WIDTH, Paint, Svg, one_line, text_width, value_columns};
use crate::document::render::bars::segments;
use crate::document::render::chart::axis_title;
use crate::document::render::scale::{reading, scales};
use crate::document::{Bars, Chart, NumberFormat};

/// From the Okabe-Ito palette, ordered so that neighbours also differ in grey.
const COLOURS: [&str; 7] = ["#0072b2", "#e69f00", "#000000", "#56b4e9", "#d55e00", "#009e73", "#cc79a7"];
const DASHES: [&str; 5] = ["none", "8 4", "2 3", "10 3 2 3", "4 4"];
const GUIDE: Paint = Paint { dashes: Some("3 3"), ..Paint::LINE };
const PLOT_HEIGHT: f64 = 260.0;
const BAR_ROW: f64 = 24.0;

fn stroke(series: usize) -> Paint {
    let (stroke, dashes) = (Some(COLOURS[series % COLOURS.len()]), Some(DASHES[series % DASHES.len()]));
    Paint { class: None, fill: Some("none"), stroke, stroke_width: Some(2), dashes }
}

fn fill(part: usize) -> Paint {
    Paint { fill: Some(COLOURS[part % COLOURS.len()]), ..Paint::NONE }
}

fn legend<'a>(names: impl Iterator<Item = &'a String>, draw_sample: impl Fn(&mut Svg, usize)) -> Markup {
    let sample = |index: usize| {
        let mut svg = Svg::default();
        draw_sample(&mut svg, index);
        svg.finish(28.0, 10.0)
    };
    html! {
        div.legend {
            @for (index, name) in names.enumerate().filter(|(_, name)| !name.is_empty()) {
                span { (sample(index)) (one_line(name)) }
            }
        }
        "\n"
    }
}

pub fn chart(chart: &Chart, format: NumberFormat) -> Markup {
    let Some((x, y)) = scales(chart) else { return html! { p.muted { "No points to draw." } "\n" } };
    let y_ticks = y.ticks(7);
    let left = y_ticks.iter().map(|(_, label)| text_width(label)).fold(16.0, f64::max) + 10.0;
    let (right, top, bottom) = (PAGE_WIDTH - 36.0, 28.0, 28.0 + PLOT_HEIGHT);
    let across = |place: f64| left + place * (right - left);
    let down = |place: f64| bottom - place * PLOT_HEIGHT;

    let mut svg = Svg::default();
    for (place, label) in &y_ticks {
        svg.line(&[(left, down(*place)), (right, down(*place))], Paint::GRID);
        svg.text((left - 6.0, down(*place)), Anchor::End, "muted", label);
    }
    for (place, label) in x.ticks(9) {
        svg.line(&[(across(place), top), (across(place), bottom + 4.0)], Paint::GRID);
        svg.text((across(place), bottom + 14.0), Anchor::Middle, "muted", &label);
    }
    svg.line(&[(left, top), (left, bottom), (right, bottom)], Paint::LINE);
    svg.text((0.0, 9.0), Anchor::Start, "", &axis_title(&chart.y));
    svg.text((across(0.5), bottom + 34.0), Anchor::Middle, "", &axis_title(&chart.x));

    for (index, series) in chart.series.iter().enumerate() {
        let point = |point: &(f64, f64)| Some((across(x.place(point.0)?), down(y.place(point.1)?)));
        let points: Vec<_> = series.points.iter().map(point).collect();
        let runs = points.split(Option::is_none);
        for run in runs.flat_map(|run| run.chunks(if series.is_scattered { 1 } else { usize::MAX })) {
            match run.iter().flatten().copied().collect::<Vec<_>>().as_slice() {
                [] => {}
                [(x, y)] => svg.rectangle((x - 2.5, y - 2.5), (5.0, 5.0), fill(index)),
                run => svg.line(run, stroke(index)),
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
    let sample = |svg: &mut Svg, index: usize| match chart.series[index].is_scattered {
        true => svg.rectangle((11.5, 2.5), (5.0, 5.0), fill(index)),
        false => svg.line(&[(0.0, 5.0), (28.0, 5.0)], stroke(index)),
    };
    let legend = legend(chart.series.iter().map(|series| &series.name), sample);
    html! { (svg.finish(PAGE_WIDTH, bottom + 46.0)) (legend) }
}

pub fn bars(bars: &Bars, format: NumberFormat) -> Markup {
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
            svg.rectangle((left + from * length, middle - 8.0), ((to - from) * length, 16.0), fill(part));
        }
        for (text, edge) in values.iter().zip(&columns) {
            svg.text((left + length + edge, middle), Anchor::End, "", text);
        }
    }
    let sample = |svg: &mut Svg, part| svg.rectangle((0.0, 0.0), (28.0, 10.0), fill(part));
    let picture = svg.finish(left + length + figures + 1.0, bars.bars.len() as f64 * BAR_ROW + 4.0);
    html! { (picture) (legend(bars.legend.iter(), sample)) }
}
