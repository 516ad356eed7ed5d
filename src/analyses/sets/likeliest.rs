//! The probabilities of minimal sets in a plant whose chain is too large to build.

use super::{Caveat, MinimalSet, MinimalSets, SetKind, SetSelection, Weigher, count_by_order};
use crate::analyses::{Timing, probability};
use crate::solver::boolean::{Formula, SetFamily, Var};
use crate::solver::{Budget, Estimate, Probability};
use crate::system::plant::Effort;
use crate::system::{Error, Outlook, System, Top, unless_cancelled};

/// Beyond those that are listed, so many more sets are weighed, since waiting for a crew may change their order.
pub const RUNNERS_UP: usize = 200;

/// The sets that would be likeliest with a crew for every repair are weighed, and ranked by their lower bounds.
pub fn weighed(
    system: &System,
    top: &Top,
    selection: &SetSelection,
    family: &SetFamily,
    budget: &Budget,
) -> Result<MinimalSets, Error> {
    let (uncrewed, is_cut) = (system.with_unlimited_crews(), selection.kind == SetKind::Cut);
    let weights = match probability::is_large(&uncrewed, &[top.formula]) {
        true => vec![0.5; system.events().len()],
        false => Weigher::new(&uncrewed, top, selection.kind, budget)?.weights,
    };
    let mut sets = family.heaviest(&weights, selection.limit.saturating_add(RUNNERS_UP), budget)?;
    sets.iter_mut().for_each(|set| set.sort_unstable());
    // That some event of a path set has failed gets likelier with more failures, as a cut set does.
    let formula = |set: &Vec<Var>| {
        system.extend(|graph| {
            let events: Vec<Formula> = set.iter().map(|&var| graph.var(var)).collect();
            if is_cut { graph.and(events) } else { graph.or(events) }
        })
    };
    let formulas: Vec<Formula> = std::iter::once(top.formula).chain(sets.iter().map(formula)).collect();
    // A path set is far likelier than the error, and holds most of the events.
    let effort = if is_cut { Effort::FULL } else { Effort::LIGHT };
    let found = unless_cancelled(Outlook::new(system, &formulas, effort).led_by(1).now(budget))?;
    let monotone = system.graph().is_monotone(top.formula);
    let estimate = |place: usize| {
        let figures = &found.as_ref().ok()?.figures;
        let side = |place: usize| if is_cut { figures[place] } else { !figures[place] };
        let within_top = Estimate::Bounds { low: Probability::ZERO, high: side(0).bounds().1 };
        Some(if monotone { side(place).narrowed_by(within_top) } else { side(place) })
    };
    let set = |(set, place): (&Vec<Var>, usize)| MinimalSet {
        events: set.iter().map(|&var| system.event(var).name.clone()).collect(),
        probability: estimate(place).map(|estimate| estimate.bounds().0),
        frequency: None,
        ordered: Vec::new(),
        at_most: estimate(place).filter(|estimate| estimate.exact().is_none()).map(|estimate| estimate.bounds().1),
    };
    let mut list: Vec<MinimalSet> = sets.iter().zip(1..).map(set).collect();
    let value = |bound: Option<Probability>| bound.map_or(0.0, Probability::value);
    list.sort_by(|left, right| value(right.probability).total_cmp(&value(left.probability)));
    let whole = estimate(0).filter(|_| monotone).map(|whole| whole.bounds().1.value());
    let caveat = match found {
        Ok(_) => (family.count() > sets.len().into()).then_some(Caveat::RankedAmong(sets.len())),
        Err(lack) if selection.cutoff.is_some() => return Err(lack),
        Err(lack) => {
            list.sort_by_key(|set| set.events.len());
            Some(Caveat::NoProbabilities(lack))
        }
    };
    let mut by_order = Some(family.by_order());
    if let Some(cutoff) = selection.cutoff {
        list.retain(|set| value(set.at_most.or(set.probability)) >= cutoff);
        let is_sure = caveat.is_none() && list.iter().all(|set| value(set.probability) >= cutoff);
        by_order = is_sure.then(|| count_by_order(&list));
    }
    list.truncate(selection.limit);
    Ok(MinimalSets {
        selection: selection.clone(),
        by_order,
        list,
        whole,
        monotone,
        timing: Timing::of(system, top),
        caveat,
        modules: super::Modules::unopened(system, top),
    })
}
