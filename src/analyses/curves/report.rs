//! A top against time.

use super::{CurveKind, CurveTable, Curves, SIMULATED_STEPS, are_exact};
use crate::analyses::Presentation;
use crate::document::json::{self, Json};
use crate::document::{Axis, Block, Chart, Series};
use crate::model::Hours;
use crate::solver::Interval;

pub fn chart(curves: &Curves) -> Chart {
    let (unit, hours) = if curves.end.0 >= 2.0 * Hours::YEAR.0 { ("years", Hours::YEAR.0) } else { ("h", 1.0) };
    let drawn = || curves.designs.iter().filter_map(|(design, curve)| Some((design, curve.as_ref().ok()?)));
    let scale = if curves.kind == CurveKind::Frequency { Hours::YEAR.0 } else { 1.0 };
    let alone = curves.designs.len() == 1;
    let series = drawn().flat_map(|(design, curve)| {
        let points: Vec<_> = curve.points.iter().map(|&(time, value)| (time / hours, value.times(scale))).collect();
        Series::within(if alone { &curves.top } else { design }, &points)
    });
    let means = drawn().filter_map(|(design, curve)| {
        let mean = curve.mean?.times(scale);
        let name = if mean.is_exact() { "mean" } else { "mean at most" };
        Some((if alone { name.into() } else { format!("{name}, {design}") }, mean.high))
    });
    let measure = match curves.kind {
        CurveKind::Unavailability => "probability of being failed",
        CurveKind::Reliability => "probability of no failure so far",
        CurveKind::Hazard => "first failures per hour",
        CurveKind::Failures => "failures since the start",
        CurveKind::Frequency => "per year",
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

/// Why some designs have no curve, and whether some have only bounds.
pub fn missing(curves: &Curves, presentation: &Presentation) -> Vec<Block> {
    let missing = curves.designs.iter().filter_map(|(design, curve)| Some((design, curve.as_ref().err()?)));
    let how = match curves.is_simulated() {
        true => format!("Simulated, not exact: 95% intervals of the mean in each of {SIMULATED_STEPS} steps."),
        false => "Not exact: guaranteed bounds, drawn as one curve where they lie within 2% of its height.".into(),
    };
    let bounded = (!curves.is_exact()).then(|| Block::warning(how));
    missing.map(|(design, why)| presentation.refusal(&format!("No curve for {design}"), why)).chain(bounded).collect()
}

/// Where there are only bounds, the single curve is the pessimistic one.
pub fn json(table: &CurveTable) -> Json {
    let mut fields = json::object([("times", table.times.iter().copied().map(json::number).collect())]);
    for (kind, values) in &table.curves {
        let key = match kind {
            CurveKind::Unavailability => "unavailability",
            CurveKind::Reliability => "reliability",
            CurveKind::Hazard => "hazard",
            CurveKind::Failures => "expected_failures",
            CurveKind::Frequency => "frequency",
        };
        let worst = |value: Interval| if *kind == CurveKind::Reliability { value.low } else { value.high };
        fields[key] = values
            .as_ref()
            .map_or(Json::Null, |values| values.iter().map(|value| json::number(value.map(worst))).collect());
        if let Some(values) = values.as_ref().ok().filter(|values| !are_exact(values)) {
            fields["bounds"][key] = values.iter().map(|value| value.map_or(Json::Null, json::ends)).collect();
        }
    }
    fields
}
