//! Simulated figures for other analyses: probabilities of formulas, what they cost, and a curve.

use super::measure::{Quantity, Reading, Term};
use super::simulator::Simulator;
use super::{Effort, Sampled};
use crate::analyses::{Basis, Request};
use crate::model::Hours;
use crate::solver::Budget;
use crate::solver::boolean::Formula;
use crate::system::{Error, System};

/// What one formula adds to an amount.
#[derive(Clone, Copy, Debug)]
pub enum Charge {
    /// So much times the share of the time in which it holds.
    WhileDown(Formula, f64),
    /// So much times how often per hour it comes to hold.
    PerFailure(Formula, f64),
    /// One if it holds at the end of the mission. In the long run, the share of the time.
    AtEnd(Formula),
}

impl Charge {
    pub fn formula(self) -> Formula {
        match self {
            Self::WhileDown(formula, _) | Self::PerFailure(formula, _) | Self::AtEnd(formula) => formula,
        }
    }
}

/// The mean of each sum of charges, over the mission or in the long run. The runs go on until the first `goals` sums
/// are precise, and branch towards `lead`.
pub fn amounts(
    system: &System,
    lead: Formula,
    sums: &[Vec<Charge>],
    goals: usize,
    budget: &Budget,
) -> Result<Vec<Sampled>, Error> {
    let charges = || sums.iter().flatten();
    let watched: indexmap::IndexSet<Formula> =
        std::iter::once(lead).chain(charges().map(|charge| charge.formula())).collect();
    let simulator = Simulator::new(system, &Vec::from_iter(watched.iter().copied()), budget)?;
    for charge in charges() {
        match *charge {
            Charge::WhileDown(..) => simulator.require_history()?,
            Charge::PerFailure(formula, _) => simulator.require_failures(formula)?,
            Charge::AtEnd(_) => {}
        }
    }
    let mission = system.model().mission_time;
    let wanted = |from: f64, to: f64| {
        let term = |charge: &Charge| {
            let (reading, factor) = match *charge {
                Charge::WhileDown(_, factor) => (Reading::ShareDown { from, to }, factor),
                Charge::PerFailure(_, factor) => (Reading::Frequency { from, to }, factor),
                Charge::AtEnd(_) if mission.is_some() => (Reading::DownAt(to), 1.0),
                Charge::AtEnd(_) => (Reading::ShareDown { from, to }, 1.0),
            };
            Term { formula: watched.get_index_of(&charge.formula()).unwrap_or_default(), reading, factor }
        };
        let can_apply = |charge: &&Charge| charge.formula() != Formula::FALSE;
        let terms = sums.iter().map(|sum| sum.iter().filter(can_apply).map(term).collect());
        terms.enumerate().map(|(index, terms)| Quantity { terms, is_goal: index < goals }).collect()
    };
    let effort = Effort::unasked(Request::DEFAULT_SEED);
    let figures = match mission {
        Some(Hours(end)) => simulator.mission(end, wanted(0.0, end), effort)?,
        None => simulator.require_long_run().and_then(|()| simulator.long_run(wanted, effort))?,
    };
    Ok(figures.values)
}

/// Each formula's probability.
pub fn probabilities(
    system: &System,
    formulas: &[Formula],
    basis: Basis,
    budget: &Budget,
) -> Result<Vec<Sampled>, Error> {
    let charge =
        |&formula| vec![if basis.is_mission_mean() { Charge::WhileDown(formula, 1.0) } else { Charge::AtEnd(formula) }];
    let vars = system.support(formulas);
    // Any failure may lead to one of them, so this is what runs branch towards.
    let lead = system.extend(|graph| {
        let events: Vec<Formula> = vars.iter().map(|&var| graph.var(var)).collect();
        graph.or(events)
    });
    let sampled = amounts(system, lead, &formulas.iter().map(charge).collect::<Vec<_>>(), formulas.len(), budget)?;
    let certain = |(sampled, &formula)| if formula == Formula::TRUE { Sampled::certain(1.0) } else { sampled };
    Ok(sampled.into_iter().zip(formulas).map(certain).collect())
}

/// The formula's mean probability in each of so many equal steps from the start to `end`.
pub fn curve(
    system: &System,
    formula: Formula,
    end: Hours,
    steps: usize,
    budget: &Budget,
) -> Result<Vec<Sampled>, Error> {
    let simulator = Simulator::new(system, &[formula], budget)?;
    simulator.require_history()?;
    let edge = |step: usize| end.0 * step as f64 / steps as f64;
    let step = |step| Quantity {
        is_goal: step + 1 == steps,
        ..Quantity::of(Reading::ShareDown { from: edge(step), to: edge(step + 1) })
    };
    let effort = Effort { precision: 0.05, ..Effort::unasked(Request::DEFAULT_SEED).divided(3) };
    Ok(simulator.mission(end.0, (0..steps).map(step).collect(), effort)?.values)
}
