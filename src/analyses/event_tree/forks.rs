//! The probability of coming to each fork, once those of the sequences are known.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::model::{Instruction, Logic};
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Estimate, Probability};
use crate::system::Error;
use crate::system::sequences::Point;

/// The forks may take as long as the sequences did, or this long.
pub const LEAST_TIME: Duration = Duration::from_secs(1);

/// Adds every point's formula to `known`. A fork whose paths split it in two is their sum, and the others are solved.
pub fn add(
    points: &[Point],
    formulas: &[Formula],
    known: &mut FxHashMap<Formula, Estimate>,
    mut solve: impl FnMut(&[Formula], &Budget) -> Result<Vec<Estimate>, Error>,
    budget: &Budget,
) -> Result<(), Error> {
    let mut paths = vec![Vec::new(); points.len()];
    points.iter().enumerate().skip(1).for_each(|(index, point)| paths[point.parent].push(index));
    let halves = |fork: usize| match paths[fork][..] {
        [one, other] if are_opposite(&points[one], &points[other]) => Some([one, other]),
        _ => None,
    };
    let open = (0..points.len()).filter(|&fork| halves(fork).is_none()).map(|fork| formulas[fork]);
    let mut open: Vec<Formula> = open.filter(|formula| !known.contains_key(formula)).collect();
    open.sort_unstable();
    open.dedup();
    if !open.is_empty() {
        known.extend(open.iter().copied().zip(solve(&open, budget)?));
    }
    known.insert(Formula::TRUE, Estimate::Exact(Probability::ONE));
    for (fork, [one, other]) in (0..points.len()).rev().filter_map(|fork| Some((fork, halves(fork)?))) {
        let whole = sum(known[&formulas[one]], known[&formulas[other]]);
        known.entry(formulas[fork]).or_insert(whole);
    }
    Ok(())
}

/// Whether the paths require one logic and its negation, and nothing else.
fn are_opposite(one: &Point, other: &Point) -> bool {
    fn only<'a>(point: &Point<'a>) -> Option<&'a Logic> {
        let mut steps = point.instructions.iter().filter(|step| !matches!(step, Instruction::Multiply(_)));
        if let (Some(Instruction::Require(logic)), None) = (steps.next(), steps.next()) { Some(logic) } else { None }
    }
    let negates = |one: &Logic, other: &Logic| matches!(one, Logic::Not(negated) if **negated == *other);
    only(one).zip(only(other)).is_some_and(|(one, other)| negates(one, other) || negates(other, one))
}

fn sum(one: Estimate, other: Estimate) -> Estimate {
    let add = |one: Probability, other: Probability| Probability::new(one.value() + other.value());
    let (low, high) = (add(one.bounds().0, other.bounds().0), add(one.bounds().1, other.bounds().1));
    if one.exact().and(other.exact()).is_some() { Estimate::Exact(low) } else { Estimate::Bounds { low, high } }
}
