//! The fitted laws, and the data on Weibull paper.

use super::{Trend, trend};
use crate::document::json::{self, Json, json};
use crate::document::{Axis, Block, Cell, Chart, Column, NumberFormat, Row, Scale, Section, Series, Table, Tone};
use crate::model::{Hours, LifeData};
use crate::solver::life_fit::kaplan_meier;
use crate::solver::{Interval, Probability};

/// Of more points than this, the plot shows one in every few.
const MOST_POINTS: usize = 400;

fn survivors(data: &LifeData) -> f64 {
    data.observations.iter().filter(|seen| !seen.has_failed).fold(0.0, |sum, seen| sum + seen.count)
}

pub fn section(data: &LifeData, format: NumberFormat) -> Section {
    let rate = data.exponential;
    let verdict = match (trend(data), data.weibull) {
        (_, Err(_)) if rate.failures == 0.0 => {
            Block::warning("Nothing has failed, so the data give only an upper limit on the rate.")
        }
        (_, Err(why)) => Block::warning(format!("No Weibull law: {why}.")),
        (Some(Trend::WearOut), _) => {
            Block::Text(Tone::Heading, "The data show wear-out: older units fail more often.".into())
        }
        (Some(Trend::EarlyFailures), _) => Block::Text(
            Tone::Heading,
            "The data show early failures and no wear-out: older units fail less often.".into(),
        ),
        (Some(Trend::Undecided) | None, _) => Block::Text(
            Tone::Heading,
            "The data do not prove wear-out: a constant rate, of shape 1, would fit them too.".into(),
        ),
    };
    let counts = format!(
        "{} failed and {} still running, in {} altogether.",
        rate.failures,
        survivors(data),
        format.time(Hours(rate.exposure))
    );
    let row = |name: &str, scale: Scale, value: Option<f64>, interval: Interval| {
        Row::new([Cell::text(name), value.map(|value| scale.cell(value)).into(), Cell::within(interval, scale)])
    };
    let mut rows = Vec::new();
    if let Ok(fit) = data.weibull {
        rows.push(row("Weibull shape", Scale::Number, Some(fit.shape), fit.shape_interval()));
        rows.push(row("Weibull scale", Scale::Time, Some(fit.scale), fit.scale_interval()));
    }
    rows.push(row("Constant rate", Scale::Rate, (rate.failures > 0.0).then(|| rate.rate()), rate.interval()));
    let columns = [Column::text("Fitted"), Column::number("Estimate"), Column::number("95% interval")];
    let blocks = [verdict, Block::note(counts), Block::Table(Table::new(columns, rows))];
    Section::new(
        format!("Life data {}", data.entry.name),
        blocks.into_iter().chain(plot(data).map(Block::Chart)).collect(),
    )
}

/// On these axes a Weibull law is a straight line. Each point stands at the middle of its step.
fn plot(data: &LifeData) -> Option<Chart> {
    let (fit, steps) = (data.weibull.ok()?, kaplan_meier(&data.observations));
    let point =
        |&(age, step): &(f64, Interval)| (age, Probability::new(step.low.midpoint(step.high)).cumulative_hazard());
    let line = [steps.first()?.0, steps.last()?.0].map(|age| (age, (age / fit.scale).powf(fit.shape)));
    let points = steps.iter().step_by(steps.len().div_ceil(MOST_POINTS)).map(point).collect();
    Some(Chart {
        title: "Probability plot".into(),
        x: Axis { title: "age (h)".into(), logarithmic: true },
        y: Axis { title: "-ln(1 - share failed)".into(), logarithmic: true },
        series: vec![Series::line("Weibull fit", line.into()), Series::scattered("Kaplan-Meier", points)],
        levels: Vec::new(),
        marks: Vec::new(),
    })
}

pub fn json(data: &LifeData) -> Json {
    let weibull = data.weibull.ok().map(|fit| {
        json!({
            "shape": fit.shape,
            "scale": fit.scale,
            "log_likelihood": fit.log_likelihood,
            "shape_interval": json::ends(fit.shape_interval()),
            "scale_interval": json::ends(fit.scale_interval()),
        })
    });
    let trend = trend(data).map(|trend| match trend {
        Trend::WearOut => "wear_out",
        Trend::EarlyFailures => "early_failures",
        Trend::Undecided => "undecided",
    });
    let steps =
        kaplan_meier(&data.observations).into_iter().map(|(age, step)| json!({ "age": age, "failed": step.high }));
    json!({
        "failures": data.exponential.failures as u64,
        "survivors": survivors(data) as u64,
        "weibull": weibull,
        "exponential": { "failure_rate": json::number(data.exponential.rate()), "interval": json::ends(data.exponential.interval()) },
        "trend": trend,
        "kaplan_meier": steps.collect::<Json>(),
    })
}
