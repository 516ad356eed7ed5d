//! Cut sequences: the cut sets of a top, with each dynamic module in them opened into the failures that bring it down.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Caveat, MinimalSet, MinimalSets, Modules, SetKind, SetSelection, count_by_order};
use crate::analyses::Timing;
use crate::model::{Name, Probability};
use crate::solver::boolean::{SetFamily, Var};
use crate::solver::ordered::{Extreme, Sequence, cut_sequences};
use crate::solver::{Budget, Estimate};
use crate::system::ordered::{FEW_STATES, Module, is_determined};
use crate::system::plant::Effort;
use crate::system::{Error, Outlook, System, Top, unless_cancelled};

/// A top with more than this is not small.
const MOST_SEQUENCES: usize = 2_000;

/// Some failures, of which the events in each of the ranges must come in that order.
#[derive(Clone)]
struct Row {
    events: Vec<Name>,
    ordered: Vec<Range<usize>>,
    probability: Result<Estimate, Error>,
}

/// None where there are too many.
pub fn listed(
    system: &System,
    top: &Top,
    selection: &SetSelection,
    family: &SetFamily,
    budget: &Budget,
) -> Result<Option<MinimalSets>, Error> {
    debug_assert_eq!(selection.kind, SetKind::Cut);
    if family.count() > MOST_SEQUENCES.into() || !system.graph().is_monotone(top.formula) {
        return Ok(None);
    }
    let (mut rows, mut opened) = (Vec::new(), FxHashMap::default());
    for mut set in family.heaviest(&vec![0.5; system.events().len()], MOST_SEQUENCES, budget)? {
        set.sort_unstable();
        let mut own = vec![outside_modules(system, &set, budget)?];
        for vars in system.by_module(&set) {
            if !opened.contains_key(&vars) {
                opened.insert(vars.clone(), of_module(system, &system.module(&vars), budget)?);
            }
            let Some(ways) =
                opened[&vars].as_ref().filter(|ways| rows.len() + own.len() * ways.len() <= MOST_SEQUENCES)
            else {
                return Ok(None);
            };
            own = own.iter().flat_map(|row| ways.iter().map(|way| row.and(way))).collect();
        }
        rows.append(&mut own);
    }
    // The sequences of two events of one module may hold each other.
    let is_needless = |(index, row): (usize, &Row)| {
        rows.iter()
            .enumerate()
            .any(|(at, other)| at != index && other.is_within(row) && (at < index || !row.is_within(other)))
    };
    let mut needless = rows.iter().enumerate().map(is_needless).collect::<Vec<_>>().into_iter();
    rows.retain(|_| needless.next() == Some(false));
    finished(system, top, selection, rows, budget).map(Some)
}

fn outside_modules(system: &System, set: &[Var], budget: &Budget) -> Result<Row, Error> {
    let vars = set.iter().copied().filter(|&var| system.event(var).module.is_none());
    let all = system.extend(|graph| {
        let events: Vec<_> = vars.clone().map(|var| graph.var(var)).collect();
        graph.and(events)
    });
    let probability =
        unless_cancelled(Outlook::new(system, &[all], Effort::LIGHT).now(budget))?.map(|found| found.figures[0]);
    Ok(Row { events: vars.map(|var| system.event(var).name.clone()).collect(), ordered: Vec::new(), probability })
}

fn of_module(system: &System, module: &Module, budget: &Budget) -> Result<Option<Vec<Row>>, Error> {
    let (data, hours) = (module.data(), system.horizon().hours().unwrap_or(f64::INFINITY));
    let probability = |sequence: &Sequence| {
        let (tree, data) = sequence.alone(&module.tree, data.as_ref().map_err(Error::clone)?);
        let chain = system.explore(&tree, &data, FEW_STATES, budget)?;
        let high = chain.failed(Extreme::Most, hours, budget)?;
        Ok(match is_determined(&chain) {
            true => Estimate::Exact(high),
            false => Estimate::Bounds { low: chain.failed(Extreme::Least, hours, budget)?, high },
        })
    };
    let row = |sequence: Sequence| {
        let events: Vec<Name> = sequence.nodes.iter().filter_map(|&node| module.lives[node].name.cloned()).collect();
        let ordered = Vec::from_iter(sequence.is_ordered.then_some(0..events.len()));
        Ok(Row { events, ordered, probability: unless_cancelled(probability(&sequence))? })
    };
    let found =
        cut_sequences(&module.tree, &module.rough_data(), budget)?.filter(|found| found.len() <= MOST_SEQUENCES);
    found.map(|found| found.into_iter().map(row).collect()).transpose()
}

impl Row {
    /// With failures that are independent of these.
    fn and(&self, other: &Self) -> Self {
        let shifted = other.ordered.iter().map(|range| range.start + self.events.len()..range.end + self.events.len());
        let both = |own: Estimate, theirs: Estimate| match (own.bounds(), theirs.bounds()) {
            ((low, high), (other_low, other_high)) if low == high && other_low == other_high => {
                Estimate::Exact(low.and(other_low))
            }
            ((low, high), (other_low, other_high)) => {
                Estimate::Bounds { low: low.and(other_low), high: high.and(other_high) }
            }
        };
        Self {
            events: [&self.events[..], &other.events].concat(),
            ordered: self.ordered.iter().cloned().chain(shifted).collect(),
            probability: self.probability.clone().and_then(|own| Ok(both(own, other.probability.clone()?))),
        }
    }

    /// Whether these failures have happened wherever the other's have.
    fn is_within(&self, other: &Self) -> bool {
        let is_kept = |run: &Range<usize>| {
            other.ordered.iter().any(|theirs| {
                let mut rest = other.events[theirs.clone()].iter();
                self.events[run.clone()].iter().all(|event| rest.any(|next| next == event))
            })
        };
        self.events.iter().all(|event| other.events.contains(event)) && self.ordered.iter().all(is_kept)
    }
}

fn finished(
    system: &System,
    top: &Top,
    selection: &SetSelection,
    rows: Vec<Row>,
    budget: &Budget,
) -> Result<MinimalSets, Error> {
    let lack = rows.iter().find_map(|row| row.probability.clone().err());
    if let (Some(lack), Some(_)) = (&lack, selection.cutoff) {
        return Err(Error::NotApplicable(format!("a cutoff needs probabilities: {lack}").into()));
    }
    let set = |Row { events, ordered, probability }: Row| MinimalSet {
        events,
        ordered,
        at_most: probability.iter().find(|estimate| estimate.exact().is_none()).map(|estimate| estimate.bounds().1),
        probability: probability.ok().map(|estimate| estimate.bounds().0),
        frequency: None,
    };
    let mut list: Vec<MinimalSet> = rows.into_iter().map(set).collect();
    let most = |set: &MinimalSet| set.at_most.or(set.probability).map_or(0.0, Probability::value);
    list.retain(|set| selection.keeps(&set.events) && selection.cutoff.is_none_or(|cutoff| most(set) >= cutoff));
    // Rounded, so that like sequences stay in the order in which they were found.
    let rank = |set: &MinimalSet| match lack {
        None => [set.probability.map_or(0.0, Probability::value) as f32, most(set) as f32],
        Some(_) => [-(set.events.len() as f32), 0.0],
    };
    list.sort_by(|one, other| rank(other).partial_cmp(&rank(one)).unwrap_or(std::cmp::Ordering::Equal));
    let by_order = Some(count_by_order(&list));
    list.truncate(selection.limit);
    let whole = unless_cancelled(Outlook::new(system, &[top.formula], Effort::LIGHT).now(budget))?;
    Ok(MinimalSets {
        selection: selection.clone(),
        by_order,
        list,
        whole: whole.ok().map(|found| found.figures[0].bounds().1.value()),
        monotone: true,
        timing: Timing::of(system, top),
        caveat: lack.map(Caveat::NoProbabilities),
        modules: Some(Modules::AsSequences),
    })
}
