//! What a model assumes: its parameters and its components' data, with their sources, and the whole of its text.

mod listing;
#[cfg(test)]
mod tests;

use crate::document::json::{self, Json};
use crate::document::{Block, Cell, Column, NumberFormat, Row, Section, Table};
use crate::model::{Component, Entry, Hours, Item, Law, Model, Name, Quantity, Rate};
use crate::solver::Interval;

pub use listing::Listing;

pub fn quantity(quantity: Quantity) -> Cell {
    match quantity.time_power {
        0 => Cell::Number(quantity.value),
        1 => Cell::Time(Hours(quantity.value)),
        -1 => Cell::Rate(Rate(quantity.value)),
        power => Cell::text(format!("{} h^{power}", NumberFormat::default().number(quantity.value))),
    }
}

/// A table of entries, with their labels and sources where any has one.
fn annotated<'a>(mut columns: Vec<Column>, rows: impl Iterator<Item = (&'a Entry, Vec<Cell>)>) -> Table {
    let (entries, mut rows): (Vec<_>, Vec<_>) = rows.unzip();
    let labels = entries.iter().map(|entry| entry.label.as_deref()).collect::<Vec<_>>();
    let sources = entries.iter().map(|entry| entry.source.as_deref()).collect::<Vec<_>>();
    for (title, notes, expendable) in [("Label", labels, 2), ("Source", sources, 3)] {
        if notes.iter().any(Option::is_some) {
            columns.push(Column::text(title).expendable(expendable));
            rows.iter_mut().zip(notes).for_each(|(cells, note)| cells.push(Cell::text(note.unwrap_or_default())));
        }
    }
    let rows = entries
        .iter()
        .zip(rows)
        .map(|(entry, cells)| Row::new(std::iter::once(Cell::Name(entry.name.clone())).chain(cells)));
    Table::new(columns, rows)
}

pub fn parameters(model: &Model) -> Table {
    let rows = model
        .parameters
        .iter()
        .map(|parameter| (&parameter.entry, vec![quantity(parameter.value), Cell::text(&*parameter.text)]));
    annotated(vec![Column::text("Parameter"), Column::number("Value"), Column::text("Written as").expendable(1)], rows)
}

pub fn parameters_json(model: &Model) -> Json {
    json::object(model.parameters.iter().map(|parameter| (&parameter.entry.name, json::number(parameter.value.value))))
}

/// A component's data in a few words.
pub fn data(component: &Component, format: NumberFormat) -> String {
    let rate = |rate: Rate| format!("failure rate {}", Cell::Rate(rate).show(format));
    let mut parts = match (&component.law, component.forced) {
        (_, Some(failed)) => return format!("forced {}", if failed { "failed" } else { "working" }),
        (Law::Unknown, _) => vec!["no data".into()],
        (Law::Initiator(rate), _) => vec![format!("happens {}", Cell::yearly(Interval::exact(rate.0)).show(format))],
        (Law::Fixed(probability), _) => vec![format!("failure probability {}", format.probability(*probability))],
        (Law::Exponential { rate: failures, .. }, _) => vec![rate(*failures)],
        (Law::Erlang(life), _) => vec![format!("{} phases, each with the {}", life.phases, rate(life.rate))],
        (Law::Tested(tested), _) => {
            let mut parts = vec![rate(tested.rate), format!("tested every {}", format.time(tested.interval))];
            parts.extend(
                (tested.first_test != tested.interval).then(|| format!("first at {}", format.time(tested.first_test))),
            );
            parts.extend(tested.coverage.map(|coverage| {
                format!(
                    "coverage {}, overhaul every {}",
                    format.share(coverage.share),
                    format.time(coverage.overhaul_interval)
                )
            }));
            parts
        }
        (Law::Weibull { modes, burn_in, .. }, _) => {
            let modes = modes.iter().map(|mode| {
                let location = if mode.location.0 == 0.0 {
                    String::new()
                } else {
                    format!(" from {}", format.time(mode.location))
                };
                format!("Weibull shape {} scale {}{location}", format.number(mode.shape), format.time(mode.scale))
            });
            modes.chain((burn_in.0 > 0.0).then(|| format!("burn-in {}", format.time(*burn_in)))).collect()
        }
        (Law::Expression(_), _) => vec!["a function of time".into()],
    };
    parts.extend(component.law.repair_rate().map(|repair| format!("MTTR {}", format.time(Hours(1.0 / repair.0)))));
    parts.extend(
        component.standby.as_ref().map(|standby| format!("standby, dormancy {}", format.number(standby.dormancy))),
    );
    parts.extend(component.dormancy.map(|dormancy| format!("dormancy {}", format.number(dormancy))));
    parts.extend(component.spurious.map(|spurious| format!("spurious probability {}", format.probability(spurious))));
    parts.extend(component.capacity.map(|capacity| format!("capacity {}", format.number(capacity))));
    parts.extend(component.uses.iter().map(|(resource, amount)| format!("uses {} {resource}", format.number(*amount))));
    parts.extend(component.is_template.then(|| "a template".into()));
    parts.join(", ")
}

pub fn section(model: &Model, limit: usize, format: NumberFormat) -> Section {
    let mut blocks = Vec::new();
    if !model.parameters.is_empty() {
        blocks.push(Block::Table(parameters(model)));
    }
    if !model.components.is_empty() {
        blocks.push(Block::note(format!("The failure data as they were read for the design \"{}\".", model.design)));
        let rows = model
            .components
            .iter()
            .take(limit)
            .map(|component| (&component.entry, vec![Cell::Text(data(component, format))]));
        blocks.push(Block::Table(annotated(vec![Column::text("Component"), Column::text("Data")], rows)));
    }
    if model.components.len() > limit {
        blocks.push(Block::note(format!("The first {limit} of {} components.", model.components.len())));
    }
    Section::new("Inputs", blocks)
}

/// What the figures of this model rest on, beyond its numbers.
pub fn assumptions(model: &Model) -> Vec<String> {
    let any = |test: fn(&Component) -> bool| model.components.iter().any(test);
    let repaired = any(|component| component.law.repair_rate().is_some());
    let repair = match model.repair {
        Some(repair) => format!(
            "Repair times are exponential; {} crew(s) take components in the order of definition.",
            repair.crews
        ),
        None => "Repair times are exponential, and every component has its own crew.".into(),
    };
    let ties = match model.has_order() {
        true => "a common cause, a crew, a standby or an order of failures",
        false => "a common cause, a crew or a standby",
    };
    let lines = [
        (!model.components.is_empty(), format!("Components fail independently, except through {ties} that the model states.")),
(model.has_order(), "A spare takes over at once. Failures at one instant come in an open order: a solution gives both ends, and a simulation takes one at random.".into()),
        (repaired, repair),
        (repaired, "Components go on failing while the system is down.".into()),
        (
            model.mission_time.is_some() && !model.components.is_empty(),
            "Every component with a failure rate works at the start of the mission.".into(),
        ),
        (any(|component| matches!(component.law, Law::Tested(_))), "Proof tests take no time and do no harm.".into()),
        (
            any(|component| component.standby.is_some()),
            "A standby takes over at once, and the switch never fails.".into(),
        ),
        (
            !model.safety_functions.is_empty(),
            "cutset is not a certified tool; a SIL claim also needs systematic capability, which it does not assess."
                .into(),
        ),
    ];
    lines.into_iter().filter_map(|(applies, line)| applies.then_some(line)).collect()
}

/// Each event's data and label.
pub fn about(model: &Model, events: &[Name], format: NumberFormat) -> Block {
    Block::facts(events.iter().map(|name| {
        let item = model.names.get(name).copied();
        let data = match item {
            Some(Item::Component(index)) => Some(self::data(&model.components[index], format)),
            Some(Item::SafetyFunction(_)) => Some("a safety function, at its PFDavg".into()),
            Some(Item::Gate(_) | Item::Chain(_) | Item::Net(_) | Item::PartsList(_)) => None,
            None if model.dependencies.iter().any(|it| name.starts_with(&*it.entry.name)) => {
                Some("the dependency acts".into())
            }
            None if model.common_causes.iter().any(|it| name.starts_with(&*it.entry.name)) => {
                Some("a common cause".into())
            }
            None => Some("logic inside a dynamic module".into()),
        };
        let label = item.and_then(|item| model.entry(item).label.as_deref().map(String::from));
        (&**name, Cell::Text(data.into_iter().chain(label).collect::<Vec<_>>().join("; ")))
    }))
}
