//! A top against time.

use super::{CurveKind, CurveTable, Curves};
use crate::analyses::Presentation;
use crate::document::json::{self, Json};
use crate::document::{Axis, Block, Chart, Series};
use crate::model::Hours;

pub fn chart(curves: &Curves) -> Chart {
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

/// Why some designs have no curve.
pub fn missing(curves: &Curves, presentation: &Presentation) -> Vec<Block> {
    let missing = curves.designs.iter().filter_map(|(design, curve)| Some((design, curve.as_ref().err()?)));
    missing.map(|(design, why)| presentation.refusal(&format!("No curve for {design}"), why)).collect()
}

pub fn json(table: &CurveTable) -> Json {
    let curves = table.curves.iter().map(|(kind, values)| {
        let key = match kind {
            CurveKind::Unavailability => "unavailability",
            CurveKind::Reliability => "reliability",
            CurveKind::Hazard => "hazard",
            CurveKind::Failures => "expected_failures",
        };
        (key, values.as_ref().map_or(Json::Null, |values| values.iter().copied().map(json::number).collect()))
    });
    json::object([("times", table.times.iter().copied().map(json::number).collect())].into_iter().chain(curves))
}
