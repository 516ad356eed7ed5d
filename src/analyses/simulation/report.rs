//! A simulation's estimates, each with its interval.

use super::{Sampled, Simulation};
use crate::document::json::{Json, json, number, object};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Section, Table};
use crate::solver::Probability;

pub fn section(simulation: &Simulation) -> Section {
    let format = NumberFormat::default();
    let (time, trials) = (format.time(simulation.time), format.count(&simulation.trials.into()));
    let at_end =
        if simulation.long_run { "long-run unavailability".into() } else { format!("unavailability at {time}") };
    let figures = [
        (at_end, Some(simulation.unavailability)),
        ("mean unavailability".into(), simulation.mean_unavailability),
        (format!("unreliability at {time}"), simulation.unreliability),
    ];
    let rows = figures.into_iter().filter_map(|(name, figure)| {
        let Sampled { value, low, high } = figure?;
        let interval = Cell::Bounds(Probability::new(low), Probability::new(high));
        Some(Row::new([Cell::Text(name), Cell::probability(value), interval]))
    });
    let columns = [Column::text("Figure"), Column::number("Estimate"), Column::number("95% interval")];
    let (failures, seed) = (format.count(&simulation.failures.into()), simulation.seed);
    let mut blocks = vec![
        Block::Table(Table::new(columns, rows)),
        Block::note(format!("{failures} of {trials} trials ended down; seed {seed}.")),
    ];
    if simulation.long_run && simulation.time.0 > 0.0 {
        blocks.push(Block::note(format!("The long run is read at {time}, and was no different at half that time.")));
    }
    if simulation.failures == 0 {
        blocks.push(Block::warning("No trial ended down: only the interval's upper end means anything."));
    }
    Section::new(format!("Simulation of {}", simulation.name), blocks)
}

pub fn json(simulation: &Simulation) -> Json {
    let value = |figure: Option<Sampled>| number(figure.map(|figure| figure.value));
    let interval = |figure: Option<Sampled>| figure.map_or(Json::Null, |figure| json!([figure.low, figure.high]));
    object([
        ("unavailability", value(Some(simulation.unavailability))),
        ("interval", interval(Some(simulation.unavailability))),
        ("mean_unavailability", value(simulation.mean_unavailability)),
        ("mean_unavailability_interval", interval(simulation.mean_unavailability)),
        ("unreliability", value(simulation.unreliability)),
        ("unreliability_interval", interval(simulation.unreliability)),
        ("trials", simulation.trials.into()),
        ("failures", simulation.failures.into()),
        ("seed", simulation.seed.into()),
        ("time", number(simulation.time.0)),
    ])
}
