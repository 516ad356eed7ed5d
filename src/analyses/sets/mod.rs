//! Minimal cut sets and minimal path sets.

mod initiated;
mod likeliest;
mod question;
pub mod report;
mod sequences;
mod substituted;

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;

use super::Timing;
use crate::model::{Law, Name};
use crate::solver::boolean::{self, SetFamily, Var};
use crate::solver::{Budget, Interval, Probability, Stopped};
use crate::system::plant::Effort;
use crate::system::{Dynamics, Error, Outlook, Snapshot, System, Timeline, Top};

pub use question::{CUT_SETS, PATH_SETS, SetsQuestion};

/// Sets of dependent events are ranked by listing them; past this many, only this many are looked at.
const MOST_RANKED: usize = 5_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SetKind {
    #[default]
    Cut,
    Path,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct SetSelection {
    pub kind: SetKind,
    /// How many to list.
    pub limit: usize,
    pub max_order: Option<usize>,
    pub cutoff: Option<f64>,
    pub order: Option<usize>,
    /// The name of an event.
    pub containing: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct MinimalSets {
    pub selection: SetSelection,
    /// The number of sets that the selection keeps, by order from 0. None where they could not be counted.
    pub by_order: Option<Vec<BigUint>>,
    /// The most probable first.
    pub list: Vec<MinimalSet>,
    /// The probability that the top is failed (cut sets) or works (path sets), or its frequency. None where a set is no part of that.
    pub whole: Option<f64>,
    /// Whether the logic is free of `not` and `xor`, so that a set settles the top whatever the other events do.
    pub monotone: bool,
    pub timing: Timing,
    pub caveat: Option<Caveat>,
    /// Given where the top has dynamic modules.
    pub modules: Option<Modules>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Modules {
    /// Each is opened into the failures that bring it down.
    AsSequences,
    AsEvents,
}

impl Modules {
    fn unopened(system: &System, top: &Top) -> Option<Self> {
        system.has_modules(&[top.formula]).then_some(Self::AsEvents)
    }
}

impl SetSelection {
    /// Whatever the set's probability.
    fn keeps(&self, events: &[Name]) -> bool {
        self.max_order.is_none_or(|order| events.len() <= order)
            && self.order.is_none_or(|order| events.len() == order)
            && self.containing.as_ref().is_none_or(|name| events.contains(name))
    }
}

#[derive(Clone, Debug)]
pub struct MinimalSet {
    pub events: Vec<Name>,
    /// The runs of those events that must fail in this order.
    pub ordered: Vec<Range<usize>>,
    /// That all of them are failed (a cut set) or work (a path set).
    pub probability: Option<Probability>,
    /// Given where that is only a lower bound.
    pub at_most: Option<Probability>,
    /// In place of a probability, where one of them is an initiator. Per hour.
    pub frequency: Option<Interval>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Caveat {
    /// There is no diagram; the list holds every set above this probability, up to its length.
    CompleteAbove(f64),
    /// Only this many sets of dependent events were compared.
    RankedAmong(usize),
    /// Listed shortest first.
    NoProbabilities(Error),
    /// These substitutions have edited the sets, whose probabilities then come to this sum.
    Substituted { by: Vec<Name>, sum: Option<f64> },
}

impl MinimalSets {
    /// Whether the list holds every set that the selection keeps.
    pub fn is_whole(&self) -> bool {
        match self.count() {
            Some(count) => count <= self.list.len().into(),
            None => self.caveat == Some(Caveat::CompleteAbove(0.0)),
        }
    }

    pub fn is_bounded(&self) -> bool {
        self.list.iter().any(|set| set.at_most.is_some() || set.frequency.is_some_and(|it| !it.is_exact()))
    }

    pub fn has_frequencies(&self) -> bool {
        self.list.iter().any(|set| set.frequency.is_some())
    }

    pub fn count(&self) -> Option<BigUint> {
        self.by_order.as_ref().map(|counts| counts.iter().sum())
    }
}

/// All the top's minimal sets, built once for any numbers.
pub fn family(system: &System, top: &Top, kind: SetKind, budget: &Budget) -> Result<Arc<SetFamily>, Stopped> {
    system.memo_for_any_numbers(top.formula, kind, || {
        let diagram = system.diagram(top.formula, budget)?;
        match kind {
            SetKind::Cut => diagram.minimal_cut_sets(budget),
            SetKind::Path => diagram.minimal_path_sets(budget),
        }
    })
}

/// Counted and ranked. If the family does not fit in two thirds of the time, or in the memory, gives the likely cut sets.
pub fn minimal_sets(
    system: &System,
    top: &Top,
    selection: &SetSelection,
    budget: &Budget,
) -> Result<MinimalSets, Error> {
    if system.model().edits_of_cut_sets().next().is_some() && selection.kind == SetKind::Cut {
        return substituted::edited(system, top, selection, budget);
    }
    if selection.kind == SetKind::Cut && top.is_initiated(system) {
        return initiated::weighed(system, top, selection, budget);
    }
    if let (SetKind::Path, true) = (selection.kind, system.has_modules(&[top.formula])) {
        return Err(Error::NotApplicable(
            format!("{} has components whose order of failure matters, so no set of working ones tells all", top.name)
                .into(),
        ));
    }
    let share = budget.before_fallback();
    let mut family = match family(system, top, selection.kind, &share) {
        Err(Stopped::Time | Stopped::Memory) if selection.kind == SetKind::Cut => {
            return likely(system, top, selection, budget);
        }
        family => {
            let family = family?;
            if system.has_modules(&[top.formula])
                && let Some(sequences) = sequences::listed(system, top, selection, &family, budget)?
            {
                return Ok(sequences);
            }
            selected(system, &family, selection, budget)?
        }
    };
    let formulas = [top.formula];
    let outlook = Outlook::new(system, &formulas, Effort::FULL);
    let whole = |budget: &Budget| match Weigher::new(system, top, selection.kind, budget)? {
        Weigher { lack: Some(lack), .. } if lack.is_a_limit() && outlook.is_large() => Err(lack),
        weigher => Ok(Some(weigher)),
    };
    let Some(weigher) = outlook.whole_or_likeliest(budget, whole, || Ok(None))? else {
        return likeliest::weighed(system, top, selection, &family, budget);
    };
    let dependent = weigher.snapshot.as_ref().is_some_and(|snapshot| !snapshot.joints.is_empty());
    let mut caveat = weigher.lack.clone().map(Caveat::NoProbabilities);
    if let (Some(cutoff), false) = (selection.cutoff, dependent) {
        if let Some(lack) = &weigher.lack {
            return Err(Error::NotApplicable(format!("a cutoff needs probabilities: {lack}").into()));
        }
        family = family.at_least_weight(&weigher.weights, cutoff, budget)?;
    }
    let mut by_order = Some(family.by_order());
    let listed = if dependent { selection.limit.max(MOST_RANKED) } else { selection.limit };
    let mut list = weigher.list(family.heaviest(&weigher.weights, listed, budget)?, budget)?;
    if dependent {
        let value = |set: &MinimalSet| set.probability.map_or(0.0, Probability::value);
        list.sort_by(|left, right| value(right).total_cmp(&value(left)));
        caveat = (family.count() > BigUint::from(listed)).then_some(Caveat::RankedAmong(listed));
        if let Some(cutoff) = selection.cutoff {
            list.retain(|set| value(set) >= cutoff);
            by_order = caveat.is_none().then(|| count_by_order(&list));
        }
        list.truncate(selection.limit);
    }
    let monotone = system.graph().is_monotone(top.formula);
    let whole = match weigher.lack {
        None if monotone => {
            Some(Timeline::new(system, &formulas, budget)?.now(budget)?[0].of(selection.kind == SetKind::Cut))
        }
        _ => None,
    };
    let timing = Timing::of(system, top);
    Ok(MinimalSets {
        selection: selection.clone(),
        by_order,
        list,
        whole,
        monotone,
        timing,
        caveat,
        modules: Modules::unopened(system, top),
    })
}

/// The sets of the wanted orders that hold the wanted event.
fn selected(system: &System, all: &SetFamily, selection: &SetSelection, budget: &Budget) -> Result<SetFamily, Error> {
    let mut family = all.clone();
    if let Some(order) = selection.max_order {
        family = family.up_to_order(order, budget)?;
    }
    if let Some(order) = selection.order {
        family = family.of_order(order, budget)?;
    }
    if let Some(name) = &selection.containing {
        family = family.containing_any(&[var_named(system, name)?], budget)?;
    }
    Ok(family)
}

/// The most probable cut sets, found without a decision diagram.
pub fn likely(system: &System, top: &Top, selection: &SetSelection, budget: &Budget) -> Result<MinimalSets, Error> {
    let weigher = Weigher::new(system, top, SetKind::Cut, budget)?;
    let Some(snapshot) = weigher.snapshot.as_ref().filter(|snapshot| snapshot.joints.is_empty()) else {
        return Err(Error::TooLarge(
            "too many cut sets to count, and no independent probabilities to rank them by".into(),
        ));
    };
    selection.containing.as_ref().map(|name| var_named(system, name)).transpose()?;
    let mut found =
        boolean::likely_cut_sets(&system.graph(), top.formula, &snapshot.marginals, selection.limit, budget)?;
    let weight = |set: &Vec<Var>| set.iter().map(|var| weigher.weights[var.0 as usize]).product::<f64>();
    let last = found.sets.last().filter(|_| found.sets.len() >= selection.limit);
    let complete_above = last.map_or(found.cutoff, |last| weight(last).max(found.cutoff));
    found.sets.retain(|set| {
        selection.keeps(&set.iter().map(|&var| system.event(var).name.clone()).collect::<Vec<_>>())
            && selection.cutoff.is_none_or(|cutoff| weight(set) >= cutoff)
    });
    // The search may have used all the time; weighing independent events takes none to speak of.
    let list = weigher.list(found.sets, &Budget::default())?;
    Ok(MinimalSets {
        selection: selection.clone(),
        by_order: None,
        list,
        whole: None,
        monotone: system.graph().is_monotone(top.formula),
        timing: Timing::of(system, top),
        caveat: Some(Caveat::CompleteAbove(complete_above)),
        modules: Modules::unopened(system, top),
    })
}

fn var_named(system: &System, name: &str) -> Result<Var, Error> {
    let index = system.events().iter().position(|event| &*event.name == name);
    index
        .map(|index| Var(index as u32))
        .ok_or_else(|| Error::NotApplicable(format!("\"{name}\" is not a basic event").into()))
}

fn count_by_order(list: &[MinimalSet]) -> Vec<BigUint> {
    let orders = list.iter().map(|set| set.events.len() + 1).max().unwrap_or(0);
    (0..orders).map(|order| list.iter().filter(|set| set.events.len() == order).count().into()).collect()
}

/// Gives sets their probabilities, as far as the data go.
struct Weigher<'a> {
    system: &'a System,
    failed: bool,
    /// Of the events that have data.
    snapshot: Option<Snapshot>,
    lack: Option<Error>,
    /// By `Var`, for ranking.
    weights: Vec<f64>,
}

impl<'a> Weigher<'a> {
    fn new(system: &'a System, top: &Top, kind: SetKind, budget: &Budget) -> Result<Self, Error> {
        let failed = kind == SetKind::Cut;
        let take = |vars: &[Var]| Dynamics::new(system, vars, budget)?.snapshot(budget);
        let mut vars = system.support(&[top.formula]);
        let (snapshot, lack) = match take(&vars) {
            Ok(snapshot) => (Some(snapshot), None),
            Err(Error::Stopped(Stopped::Cancelled)) => return Err(Stopped::Cancelled.into()),
            Err(lack @ Error::NoData(_)) => {
                vars.retain(|&var| has_data(system, var));
                (take(&vars).ok(), Some(lack))
            }
            Err(lack) => (None, Some(lack)),
        };
        let weights = match (&snapshot, &lack) {
            (Some(snapshot), None) => snapshot.marginals.iter().map(|marginal| marginal.of(failed)).collect(),
            _ => vec![0.5; system.events().len()],
        };
        Ok(Self { system, failed, snapshot, lack, weights })
    }

    fn list(&self, sets: Vec<Vec<Var>>, budget: &Budget) -> Result<Vec<MinimalSet>, Stopped> {
        let set = |mut vars: Vec<Var>| {
            budget.check()?;
            vars.sort_unstable();
            let known = self.snapshot.as_ref().filter(|_| vars.iter().all(|&var| has_data(self.system, var)));
            let probability = known.map(|snapshot| self.probability(snapshot, &vars));
            Ok(MinimalSet {
                events: vars.iter().map(|&var| self.system.event(var).name.clone()).collect(),
                ordered: Vec::new(),
                probability,
                at_most: None,
                frequency: None,
            })
        };
        sets.into_iter().map(set).collect()
    }

    fn probability(&self, snapshot: &Snapshot, vars: &[Var]) -> Probability {
        if !snapshot.joints.is_empty() {
            return Probability::new(
                snapshot.probability_of(&vars.iter().map(|&var| (var, self.failed)).collect::<Vec<_>>()),
            );
        }
        let each = vars.iter().map(|&var| if self.failed { snapshot.marginal(var) } else { !snapshot.marginal(var) });
        each.fold(Probability::ONE, Probability::and)
    }
}

fn has_data(system: &System, var: Var) -> bool {
    !matches!(system.event(var).law, Some(Law::Unknown))
}
