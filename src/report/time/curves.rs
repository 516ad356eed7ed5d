//! A top against time.

use crate::analysis::time::{CurveKind, Curves};
use crate::document::{Axis, Block, Chart, Section, Series};
use crate::model::Hours;

fn curve_chart(curves: &Curves) -> Chart {
    let (unit, hours) = if curves.end.0 >= 2.0 * Hours::YEAR.0 { ("years", Hours::YEAR.0) } else { ("h", 1.0) };
    let drawn = || curves.designs.iter().filter_map(|(design, curve)| Some((design, curve.as_ref().ok()?)));
    let alone = curves.designs.len() == 1;
    let series = drawn().map(|(design, curve)| Series {
        name: if alone { &curves.top } else { design }.to_string(),
        points: curve.points.iter().map(|&(time, value)| (time / hours, value)).collect(),
    });
    let means = drawn().filter_map(|(design, curve)| {
        Some((if alone { "mean".into() } else { format!("mean, {design}") }, curve.mean?.value()))
    });
    let measure = match curves.kind {
        CurveKind::Unavailability => "probability of being failed",
        CurveKind::Reliability => "probability of no failure so far",
        CurveKind::Hazard => "first failures per hour",
        CurveKind::Failures => "failures since the start",
    };
    Chart {
        title: format!("{} of {}", curves.kind.title(), curves.top),
        x: Axis { title: format!("time ({unit})"), logarithmic: false },
        y: Axis { title: measure.into(), logarithmic: false },
        series: series.collect(),
        levels: means.collect(),
        marks: Vec::new(),
    }
}

pub fn curve_section(curves: &Curves) -> Section {
    let missing = curves.designs.iter().filter_map(|(design, curve)| {
        curve.as_ref().err().map(|why| Block::warning(format!("No curve for {design}: {why}.")))
    });
    Section::new(curves.kind.title(), std::iter::once(Block::Chart(curve_chart(curves))).chain(missing).collect())
}
