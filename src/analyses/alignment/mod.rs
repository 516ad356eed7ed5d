//! The tops and the outcomes in each phase of an alignment, side by side.

mod question;
mod report;

use super::event_tree::{self, Weight};
use super::probability;
use crate::model::draft::{Alignment, Phase};
use crate::model::{Change, Item, Law, Model, Name};
use crate::solver::Budget;
use crate::system::{Error, System, Top, unless_cancelled};

pub use question::{ANALYSIS, WITH_PROBABILITY};

pub struct Phases {
    /// Each with its share of the time.
    pub phases: Vec<(Name, f64)>,
    pub rows: Vec<PhaseRow>,
}

#[derive(Clone, PartialEq)]
pub enum Subject {
    Top(Name),
    Outcome { tree: Name, outcome: Name },
}

pub struct PhaseRow {
    pub subject: Subject,
    /// By phase.
    pub figures: Vec<Result<Weight, Error>>,
}

impl PhaseRow {
    /// The sum over the phases, weighted by their shares.
    pub fn whole(&self, phases: &[(Name, f64)]) -> Option<Weight> {
        let terms =
            self.figures.iter().zip(phases).map(|(figure, (_, share))| Some(figure.as_ref().ok()?.times(*share)));
        terms.reduce(|sum, term| Some(sum?.plus(term?)))?
    }
}

pub fn solve(
    system: &System,
    alignment: &Alignment,
    tops: &[Name],
    has_trees: bool,
    budget: &Budget,
) -> Result<Phases, Error> {
    let mut rows: Vec<PhaseRow> = Vec::new();
    for phase in &alignment.phases {
        let figures = figures(&within(system, alignment, phase, budget)?, tops, has_trees, budget)?;
        if rows.is_empty() {
            rows =
                figures.iter().map(|(subject, _)| PhaseRow { subject: subject.clone(), figures: Vec::new() }).collect();
        }
        rows.iter_mut().zip(figures).for_each(|(row, (_, figure))| row.figures.push(figure));
    }
    Ok(Phases { phases: shares(system.model(), alignment)?, rows })
}

/// From the events that choose the phase, which a what-if may have changed. They are drawn in the model's order.
fn shares(model: &Model, alignment: &Alignment) -> Result<Vec<(Name, f64)>, Error> {
    let position = |phase: &Phase| match model.names.get(phase.event.as_ref()?) {
        Some(&Item::Component(position)) => Some(position),
        _ => None,
    };
    let chance = |position: usize| match (model.components[position].forced, &model.components[position].law) {
        (Some(failed), _) => Ok(f64::from(failed)),
        (None, Law::Fixed(probability)) => Ok(probability.value()),
        _ => Err(Error::NotApplicable("the event of a phase must have a plain probability".into())),
    };
    let share = |phase: &Phase| {
        let earlier =
            alignment.phases.iter().filter_map(position).filter(|&at| position(phase).is_none_or(|own| at < own));
        let left = earlier.map(|at| Ok(1.0 - chance(at)?)).product::<Result<f64, Error>>()?;
        Ok((phase.entry.name.clone(), left * position(phase).map_or(Ok(1.0), chance)?))
    };
    alignment.phases.iter().map(share).collect()
}

fn within(system: &System, alignment: &Alignment, phase: &Phase, budget: &Budget) -> Result<System, Error> {
    let events = alignment.phases.iter().filter_map(|other| other.event.clone());
    let changes: Vec<_> =
        events.map(|component| Change::Force { failed: phase.event.as_ref() == Some(&component), component }).collect();
    let model = system.model().with(&changes).map_err(|error| Error::BadModel(error.message))?;
    system.changed(model, budget)
}

type Figure = (Subject, Result<Weight, Error>);

fn figures(system: &System, tops: &[Name], has_trees: bool, budget: &Budget) -> Result<Vec<Figure>, Error> {
    let mut figures = Vec::new();
    for name in tops {
        let top = Top::named(system, name, budget).and_then(|top| top.lack_of_state(system).map_or(Ok(top), Err));
        let figure = top.and_then(|top| probability::estimates(system, &[top.formula], budget));
        figures.push((Subject::Top(name.clone()), unless_cancelled(figure)?.map(|it| Weight::Probability(it[0]))));
    }
    for tree in system.model().event_trees.iter().filter(|_| has_trees) {
        let result = unless_cancelled(event_tree::solve(system, tree, false, budget))?;
        for outcome in tree.outcomes.iter().map(|outcome| &outcome.entry.name) {
            let figure = result.as_ref().map_err(Error::clone).and_then(|result| result.weight_of(outcome));
            figures.push((Subject::Outcome { tree: tree.entry.name.clone(), outcome: outcome.clone() }, figure));
        }
    }
    Ok(figures)
}
