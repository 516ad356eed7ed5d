//! The best design, the frontier, and what stands in the way.

use super::{Design, Doubt, Gauge, Obstacle, SearchResult};
use crate::analyses::Presentation;
use crate::analyses::watched::Watched;
use crate::document::json::{self, Json, json};
use crate::document::{Axis, Block, Cell, Chart, Column, NumberFormat, Row, Series, Table, Tone};
use crate::model::{Limit, Measure};
use crate::solver::Interval;
use crate::system::Remedy;

/// More choices than this get no column each.
const MOST_COLUMNS: usize = 8;

pub fn is_bounded(result: &SearchResult) -> bool {
    designs(result).iter().flat_map(|design| design.figures.iter().flatten()).any(|figure| !figure.is_exact())
}

/// Why the search has no proof, to follow a colon.
pub fn doubt(result: &SearchResult, presentation: &Presentation) -> Option<String> {
    let format = presentation.format;
    Some(match result.doubt.as_ref()? {
        Doubt::Unfinished => {
            let so_far = format!(
                "{} of {} designs are solved",
                format.count(&result.solved.into()),
                format.count(&result.designs)
            );
            presentation.advised(so_far, (!result.has_more_to_try).then_some(Remedy::AllowMoreTime))
        }
        Doubt::Overlap => "the bounds on the figures leave another design a chance".into(),
        Doubt::Unsolved(why) => format!("some designs have no solution, since {why}"),
    })
}

fn gauge_of(result: &SearchResult, limit: &Limit) -> usize {
    result.gauges.iter().position(|gauge| gauge.measure == limit.measure).unwrap_or(0)
}

fn show(result: &SearchResult, design: &Design, gauge: usize, format: NumberFormat) -> String {
    Cell::from(design.figures[gauge].map(|figure| result.gauges[gauge].cell(figure))).show(format)
}

fn limit_text(result: &SearchResult, limit: &Limit, format: NumberFormat) -> String {
    let gauge = &result.gauges[gauge_of(result, limit)];
    let bound = gauge.cell(Interval::exact(limit.bound)).show(format);
    format!("{} {} {bound}", gauge.short_title(), if limit.is_upper { "<=" } else { ">=" })
}

/// Such as `streams = 3, repair = 10 h`.
pub fn choices(result: &SearchResult, design: &Design) -> String {
    let each = result.search.choices.iter().zip(&design.values);
    each.map(|(choice, (_, text))| format!("{}\u{a0}=\u{a0}{text}", choice.parameter)).collect::<Vec<_>>().join(", ")
}

/// What was found, and how sure that is.
pub fn verdict(result: &SearchResult, presentation: &Presentation) -> Vec<Block> {
    let (format, doubt) = (presentation.format, doubt(result, presentation));
    let count = format.count(&result.designs);
    let first = match (&result.best, doubt) {
        (Some(best), doubt) => {
            let choices = if best.values.len() <= MOST_COLUMNS {
                format!("{}, with ", choices(result, best))
            } else {
                String::new()
            };
            let what = format!("{choices}{} {}", result.gauges[0].short_title(), show(result, best, 0, format));
            match doubt {
                None => Block::Text(Tone::Good, format!("Best of {count} designs, proved: {what}.")),
                Some(doubt) => Block::warning(format!("Best found: {what}. Not proved: {doubt}.")),
            }
        }
        (None, None) => Block::Text(Tone::Bad, format!("None of the {count} designs meets the limits.")),
        (None, Some(doubt)) => Block::warning(format!("No design found meets the limits. Not proved: {doubt}.")),
    };
    let obstacle = |Obstacle { limit, nearest, kept, is_proved }: &Obstacle| {
        let (limits, text) = (&result.search.limits, |limit: &Limit| limit_text(result, limit, format));
        let kept: Vec<String> = kept.iter().map(|&other| text(&limits[other])).collect();
        let kept = if kept.is_empty() { String::new() } else { format!("with {}, ", kept.join(" and ")) };
        let (found, figure) =
            (if *is_proved { "" } else { " found" }, show(result, nearest, gauge_of(result, &limits[*limit]), format));
        Block::text(format!("{} stands in the way: {kept}the nearest{found} is {figure}.", text(&limits[*limit])))
    };
    let refusal =
        result.refusal.iter().map(|why| Block::warning(format!("Choices that the model refuses are left out: {why}.")));
    std::iter::once(first).chain(result.obstacles.iter().map(obstacle)).chain(refusal).collect()
}

/// The rows of the table: the frontier, and the best, the nearest and the present design where those are not on it.
pub fn designs(result: &SearchResult) -> Vec<&Design> {
    let mut designs: Vec<&Design> = result.frontier.iter().collect();
    for design in result.best.iter().chain(result.obstacles.iter().map(|it| &it.nearest)).chain([&result.present]) {
        if !designs.iter().any(|listed| listed.is(design)) {
            designs.push(design);
        }
    }
    let across = |design: &Design| {
        design.figures[result.axes.map_or(0, |[across, _]| across)].map_or(f64::INFINITY, |it| it.high)
    };
    designs.sort_by(|one, other| across(one).total_cmp(&across(other)));
    designs
}

fn misses(result: &SearchResult, design: &Design) -> bool {
    result.search.limits.iter().any(|limit| {
        let figure = design.figures[gauge_of(result, limit)];
        let aim = super::Aim { gauge: 0, is_upper: limit.is_upper };
        let worst = |figure: Interval| if limit.is_upper { figure.high } else { -figure.low };
        figure.is_some_and(|figure| !super::Bound::new(aim, limit.bound).allows(worst(figure)))
    })
}

/// A row for each of [`designs`]. Where the choices are too many for columns, `in_full` lists them in one.
pub fn table(result: &SearchResult, in_full: bool) -> Table {
    let has_columns = result.search.choices.len() <= MOST_COLUMNS;
    let axes = result.axes.into_iter().flatten();
    let gauges: indexmap::IndexSet<usize> = axes.clone().chain(0..result.gauges.len()).collect();
    let row = |design: &Design| {
        let is_best = result.best.as_ref().is_some_and(|best| best.is(design));
        let marks = [(is_best, "best"), (design.is(&result.present), "now"), (misses(result, design), "off limits")];
        let marks: Vec<&str> = marks.into_iter().filter_map(|(applies, mark)| applies.then_some(mark)).collect();
        let mut cells: Vec<Cell> =
            design.values.iter().filter(|_| has_columns).map(|(_, text)| Cell::text(text)).collect();
        cells.extend(
            gauges
                .iter()
                .map(|&gauge| Cell::from(design.figures[gauge].map(|figure| result.gauges[gauge].cell(figure)))),
        );
        cells.push(Cell::text(marks.join(", ")));
        cells.extend((in_full && !has_columns).then(|| Cell::text(choices(result, design))));
        Row::new(cells).tone(if is_best { Tone::Good } else { Tone::Plain })
    };
    let choices = result.search.choices.iter().filter(|_| has_columns);
    let mut columns: Vec<Column> =
        choices.zip(1..).map(|(choice, rank)| Column::number(&*choice.parameter).expendable(rank)).collect();
    columns.extend(gauges.iter().map(|&gauge| {
        let is_main = gauge == 0 || axes.clone().any(|axis| axis == gauge);
        Column::number(result.gauges[gauge].short_title()).expendable(if is_main {
            0
        } else {
            (10 + gauge).min(255) as u8
        })
    }));
    columns.push(Column::text("Note"));
    columns.extend((in_full && !has_columns).then(|| Column::text("Choices").expendable(1)));
    Table::new(columns, designs(result).into_iter().map(row))
}

/// All of one design.
pub fn about(result: &SearchResult, design: &Design) -> Vec<Block> {
    let figure =
        |(gauge, figure): (&Gauge, &Option<Interval>)| (gauge.title(), figure.map(|figure| gauge.cell(figure)).into());
    vec![Block::text(choices(result, design)), Block::facts(result.gauges.iter().zip(&design.figures).map(figure))]
}

/// What the rows and the points are.
pub fn key(result: &SearchResult, format: NumberFormat) -> Vec<Block> {
    let limits: Vec<String> = result.search.limits.iter().map(|limit| limit_text(result, limit, format)).collect();
    let limits = if limits.is_empty() { String::new() } else { format!("Limits: {}. ", limits.join(", ")) };
    let frontier = result.axes.filter(|_| result.best.is_some()).map_or(String::new(), |axes| {
        let [across, up] = axes.map(|gauge| result.gauges[gauge].short_title());
        match result.is_frontier_whole {
            true => format!("On the frontier, no design beats another in both {across} and {up}."),
            false => format!("The frontier of {across} against {up} is not whole."),
        }
    });
    let bounded =
        is_bounded(result).then(|| Block::warning("Not exact: guaranteed bounds. Each design counts at its worst."));
    Some(limits + &frontier).filter(|key| !key.is_empty()).map(Block::note).into_iter().chain(bounded).collect()
}

/// None where there are not two figures to set against each other.
pub fn chart(result: &SearchResult) -> Option<Chart> {
    let [across, up] = result.axes?.map(|gauge| (gauge, &result.gauges[gauge]));
    let point = |design: &Design| Some((across.1.drawn(design.figures[across.0]?), up.1.drawn(design.figures[up.0]?)));
    let series =
        |name: &str, designs: Vec<&Design>| Series::scattered(name, designs.into_iter().filter_map(point).collect());
    let mut series = vec![
        series("frontier", result.frontier.iter().collect()),
        series("nearest", result.obstacles.iter().map(|obstacle| &obstacle.nearest).collect()),
        series("best", result.best.iter().collect()),
        series("now", vec![&result.present]),
    ];
    series.retain(|series| !series.points.is_empty());
    let limits = |gauge: usize| {
        let own = result.search.limits.iter().filter(|limit| gauge_of(result, limit) == gauge);
        own.map(|limit| ("limit".into(), result.gauges[gauge].drawn(Interval::exact(limit.bound)))).collect()
    };
    Some(Chart {
        title: up.1.title(),
        x: Axis { title: across.1.title(), logarithmic: false },
        y: Axis {
            title: if let Some(Watched::Frequency { .. }) = up.1.watched {
                "per year".into()
            } else {
                up.1.short_title()
            },
            logarithmic: series.iter().flat_map(|series| &series.points).all(|point| point.1 > 0.0),
        },
        series,
        levels: limits(up.0),
        marks: limits(across.0),
    })
}

pub fn blocks(result: &SearchResult, presentation: &Presentation) -> Vec<Block> {
    let mut blocks = verdict(result, presentation);
    blocks.extend(result.best.iter().flat_map(|best| about(result, best)));
    blocks.extend(key(result, presentation.format));
    let mut table = table(result, true);
    let (count, limit) = (table.rows.len(), presentation.limit.max(1));
    // The marked rows stay, and of the others some from all along the frontier.
    let (note, mut index) = (table.columns.iter().rposition(|column| column.title == "Note").unwrap_or(0), 0);
    table.rows.retain(|row| {
        index += 1;
        (index - 1) % count.div_ceil(limit) == 0 || row.cells[note] != Cell::text("")
    });
    let cut =
        (table.rows.len() < count).then(|| Block::note(format!("{} of {count} designs are listed.", table.rows.len())));
    blocks.push(Block::Table(table));
    blocks.into_iter().chain(cut).chain(chart(result).map(Block::Chart)).collect()
}

/// Where there are only bounds, each figure is the pessimistic one.
pub fn json(result: &SearchResult) -> Json {
    let design = |design: &Design| {
        let figures = || {
            result
                .gauges
                .iter()
                .zip(&design.figures)
                .map(|(gauge, figure)| (gauge, figure.map(|it| gauge.reported(it))))
        };
        let of = |is_wanted: fn(&Measure) -> bool| {
            let own = figures().filter(move |(gauge, _)| is_wanted(&gauge.measure));
            own.map(|(gauge, figure)| (gauge.measure.name(), json::number(figure.map(|figure| figure.high))))
        };
        let choices = result.search.choices.iter().zip(&design.values);
        let mut fields = json!({
            "choices": json::object(choices.map(|(choice, (value, _))| (&choice.parameter, json::number(value.value)))),
            "objective": of(|_| true).next().map(|(_, figure)| figure),
            "cost": of(|measure| *measure == Measure::Cost).next().map(|(_, figure)| figure),
            "tops": json::object(of(|measure| matches!(measure, Measure::Top(_) | Measure::SafetyFunction(_)))),
            "uses": json::object(of(|measure| matches!(measure, Measure::Resource(_)))),
        });
        for (gauge, bounds) in
            figures().filter_map(|(gauge, figure)| Some((gauge, figure.filter(|it| !it.is_exact())?)))
        {
            fields["bounds"][gauge.measure.name()] = json::ends(bounds);
        }
        fields
    };
    let obstacle = |obstacle: &Obstacle| {
        let name = |limit: &usize| result.search.limits[*limit].measure.name();
        json!({
            "limit": name(&obstacle.limit),
            "keeping": obstacle.kept.iter().map(name).collect::<Vec<_>>(),
            "nearest": design(&obstacle.nearest),
            "optimal": obstacle.is_proved,
        })
    };
    json!({
        "optimal": result.doubt.is_none(),
        "designs": json::count(&result.designs),
        "solved": result.solved,
        "best": result.best.as_ref().map(design),
        "frontier": result.frontier.iter().map(design).collect::<Json>(),
        "frontier_whole": result.is_frontier_whole,
        "present": design(&result.present),
        "obstacles": result.obstacles.iter().map(obstacle).collect::<Json>(),
    })
}
