//! A tree whose frequency is logic. What has failed on the way to the initiating event is still failed after it.

use crate::model::EventTree;
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Estimate, Interval, Probability};
use crate::system::{Causes, Error, System};

type Probabilities = Result<Vec<Estimate>, Error>;

/// The frequency of the initiator, and the probability of each path given that, unless it never happens.
pub fn solve(
    system: &System,
    tree: &EventTree,
    initiator: Formula,
    paths: &[Formula],
    probabilities: impl FnOnce(&[Formula]) -> Probabilities,
    budget: &Budget,
) -> Result<(Interval, Probabilities), Error> {
    system.require_one_initiator(&tree.entry.name, initiator, budget)?;
    let taken = |&path: &Formula| system.extend(|graph| graph.and([initiator, path]));
    let formulas: Vec<Formula> = std::iter::once(initiator).chain(paths.iter().map(taken)).collect();
    let causes = Causes::new(system, &formulas, budget)?;
    let frequencies = causes.frequencies(system, &probabilities(&causes.conditions)?);
    let whole = frequencies[0];
    if whole.high == 0.0 {
        return Ok((whole, Err(Error::NotApplicable("its initiating event never happens".into()))));
    }
    let given = |(part, &formula): (&Interval, &Formula)| {
        let share = if formula == initiator { Interval::exact(1.0) } else { part.over(whole) };
        let [low, high] = [share.low, share.high].map(|end| Probability::new(end.min(1.0)));
        if share.is_exact() { Estimate::Exact(low) } else { Estimate::Bounds { low, high } }
    };
    Ok((whole, Ok(frequencies.iter().zip(&formulas).skip(1).map(given).collect())))
}
