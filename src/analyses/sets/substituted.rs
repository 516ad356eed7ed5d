//! Cut sets after the substitutions that edit them. Each set is edited once, by all whose hypothesis it meets.

use rustc_hash::FxHashMap;

use super::{Caveat, MinimalSet, MinimalSets, SetKind, SetSelection, Weigher, count_by_order, family, var_named};
use crate::analyses::Timing;
use crate::model::{Item, Logic};
use crate::solver::boolean::Var;
use crate::solver::{Budget, Probability};
use crate::system::{Error, System, Top};

const MOST_SETS: usize = 100_000;

pub fn edited(system: &System, top: &Top, selection: &SetSelection, budget: &Budget) -> Result<MinimalSets, Error> {
    selection.containing.as_ref().map(|name| var_named(system, name)).transpose()?;
    let family = family(system, top, SetKind::Cut, budget)?;
    if family.count() > MOST_SETS.into() || top.is_initiated(system) {
        return Err(Error::TooLarge(
            format!("substitutions edit at most {MOST_SETS} cut sets, none with an initiator").into(),
        ));
    }
    let edits: Vec<_> = system.model().edits_of_cut_sets().collect();
    let hypotheses = edits.iter().map(|it| system.compile(&it.hypothesis, budget)).collect::<Result<Vec<_>, _>>()?;
    let (mut evaluator, mut sets) =
        (system.graph().evaluator(&hypotheses), family.heaviest(&vec![0.5; system.events().len()], MOST_SETS, budget)?);
    for set in &mut sets {
        let met = evaluator.run(|var| u64::from(set.contains(&var)));
        let met = || edits.iter().zip(met).filter(|(_, met)| *met & 1 == 1).map(|(edit, _)| edit);
        set.retain(|&var| !met().flat_map(|edit| &edit.source).any(|&at| system.var(Item::Component(at)) == Some(var)));
        set.extend(met().filter_map(|edit| if let Logic::Item(item) = edit.target { system.var(item) } else { None }));
        set.sort_unstable();
        set.dedup();
    }
    let sets = minimal(sets, budget)?;
    let all = system.extend(|graph| {
        let events: Vec<_> = sets.iter().flatten().map(|&var| graph.var(var)).collect();
        graph.or(events)
    });
    let weigher = Weigher::new(system, &Top { formula: all, ..top.clone() }, SetKind::Cut, budget)?;
    let (mut list, value) =
        (weigher.list(sets, budget)?, |set: &MinimalSet| set.probability.map_or(0.0, Probability::value));
    list.sort_by(|one, other| value(other).total_cmp(&value(one)));
    let sum = weigher.lack.is_none().then(|| list.iter().map(value).sum());
    list.retain(|set| selection.keeps(&set.events) && selection.cutoff.is_none_or(|cutoff| value(set) >= cutoff));
    let by_order = Some(count_by_order(&list));
    list.truncate(selection.limit);
    Ok(MinimalSets {
        selection: selection.clone(),
        by_order,
        list,
        whole: None,
        monotone: true,
        timing: Timing::of(system, top),
        caveat: Some(Caveat::Substituted { by: edits.iter().map(|edit| edit.entry.name.clone()).collect(), sum }),
        modules: None,
    })
}

/// Those that hold no other, the shortest first. Each set is sorted.
fn minimal(mut sets: Vec<Vec<Var>>, budget: &Budget) -> Result<Vec<Vec<Var>>, Error> {
    sets.sort_by_key(Vec::len);
    let (mut kept, mut by_ends) = (Vec::<Vec<Var>>::new(), FxHashMap::<(Var, Var), Vec<usize>>::default());
    for set in sets {
        budget.check()?;
        let Some(ends) = set.first().copied().zip(set.last().copied()) else { return Ok(vec![set]) };
        let pairs = set.iter().enumerate().flat_map(|(at, &first)| set[at..].iter().map(move |&last| (first, last)));
        let mut candidates = pairs.filter_map(|ends| by_ends.get(&ends)).flatten();
        if !candidates.any(|&other| kept[other].iter().all(|var| set.contains(var))) {
            by_ends.entry(ends).or_default().push(kept.len());
            kept.push(set);
        }
    }
    Ok(kept)
}
