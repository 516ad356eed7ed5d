//! The frequencies of cut sets that each hold an initiator.

use num_bigint::BigUint;

use super::likeliest::RUNNERS_UP;
use super::{Caveat, MinimalSet, MinimalSets, SetKind, SetSelection};
use crate::analyses::{Timing, frequency};
use crate::solver::boolean::{Formula, Var};
use crate::solver::{Budget, Interval};
use crate::system::plant::Effort;
use crate::system::{Causes, Error, Outlook, System, Top, unless_cancelled};

/// The sets with the greatest products of means are weighed. A mean of a product is not that, so the order may change.
pub fn weighed(system: &System, top: &Top, selection: &SetSelection, budget: &Budget) -> Result<MinimalSets, Error> {
    if selection.cutoff.is_some() {
        return Err(Error::NotApplicable("a cutoff is a probability, and these sets have frequencies".into()));
    }
    let (vars, monotone) = (system.support(&[top.formula]), system.graph().is_monotone(top.formula));
    let has_products =
        system.groups(&vars).is_empty() && (system.model().mission_time.is_none() || !system.is_timed(&[top.formula]));
    let weights =
        unless_cancelled(weights(system, &vars, budget))?.unwrap_or_else(|_| vec![0.5; system.events().len()]);
    let most = selection.limit.saturating_add(if has_products { 0 } else { RUNNERS_UP });
    let (mut sets, mut by_order) = (Vec::new(), Vec::<BigUint>::new());
    let weight = |set: &Vec<Var>| set.iter().map(|var| weights[var.index()]).product::<f64>();
    // Causes that share layers may have no diagram together, and need none.
    for formula in system.by_cause(top.formula) {
        let family = super::family(system, &Top { formula, ..top.clone() }, SetKind::Cut, budget)?;
        let family = super::selected(system, &family, selection, budget)?;
        let counts = family.by_order();
        by_order.resize(by_order.len().max(counts.len()), BigUint::ZERO);
        by_order.iter_mut().zip(counts).for_each(|(all, count)| *all += count);
        sets.extend(family.heaviest(&weights, most, budget)?);
        sets.sort_by(|one, other| weight(other).total_cmp(&weight(one)));
        sets.truncate(most);
    }
    // The initiator comes first, and then what must fail after it.
    sets.iter_mut().for_each(|set| set.sort_unstable_by_key(|&var| (system.event(var).frequency().is_none(), var)));
    let formula = |set: &Vec<Var>| {
        system.extend(|graph| {
            let events: Vec<Formula> = set.iter().map(|&var| graph.var(var)).collect();
            graph.and(events)
        })
    };
    let formulas: Vec<Formula> = std::iter::once(top.formula).chain(sets.iter().map(formula)).collect();
    let found =
        unless_cancelled(frequency::solved(system, &Causes::new(system, &formulas, budget)?, Effort::FULL, budget))?;
    let figure = |place: usize| found.as_ref().ok().map(|frequencies| frequencies[place]);
    let set = |(set, place): (&Vec<Var>, usize)| MinimalSet {
        events: set.iter().map(|&var| system.event(var).name.clone()).collect(),
        ordered: Vec::new(),
        probability: None,
        at_most: None,
        frequency: figure(place),
    };
    let mut list: Vec<MinimalSet> = sets.iter().zip(1..).map(set).collect();
    let least = |set: &MinimalSet| set.frequency.map_or(-(set.events.len() as f64), |frequency| frequency.low);
    list.sort_by(|one, other| least(other).total_cmp(&least(one)));
    list.truncate(selection.limit);
    let whole = figure(0).filter(|_| monotone).map(|whole| whole.high);
    let caveat = match found {
        Ok(_) => (!has_products && by_order.iter().sum::<BigUint>() > sets.len().into())
            .then_some(Caveat::RankedAmong(sets.len())),
        Err(lack) => Some(Caveat::NoProbabilities(lack.without_simulation())),
    };
    let (selection, timing) = (selection.clone(), Timing::of(system, top));
    Ok(MinimalSets {
        selection,
        by_order: Some(by_order),
        list,
        whole,
        monotone,
        timing,
        caveat,
        modules: super::Modules::unopened(system, top),
    })
}

/// By `Var`: an event's mean with a crew for every repair, and an initiator's frequency over the greatest.
fn weights(system: &System, vars: &[Var], budget: &Budget) -> Result<Vec<f64>, Error> {
    let frequency = |var: Var| system.event(var).frequency().map(|frequency| frequency.0);
    let greatest = vars.iter().copied().filter_map(frequency).fold(f64::MIN_POSITIVE, f64::max);
    let event =
        |&var: &Var| if frequency(var).is_some() { Formula::TRUE } else { system.extend(|graph| graph.var(var)) };
    let (uncrewed, events) = (system.with_unlimited_crews(), vars.iter().map(event).collect::<Vec<_>>());
    let means = Outlook::new(&uncrewed, &events, Effort::LIGHT).mean(system.horizon(), budget)?.figures;
    let mut weights = vec![0.0; system.events().len()];
    for (&var, mean) in vars.iter().zip(means) {
        weights[var.index()] = frequency(var).map_or(Interval::from(mean).high, |own| own / greatest);
    }
    Ok(weights)
}
