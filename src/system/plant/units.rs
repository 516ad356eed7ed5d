//! Events as the units of a fleet, in families.

use crate::model::{Law, Name};
use crate::solver::boolean::{Formula, Symmetries, Var};
use crate::solver::markov::fleet::{Family, Fleet, Lattice, TruncatedChain};
use crate::solver::{Budget, Stopped};
use crate::system::{Error, Lack, Remedy, System};

/// A unit that needs no crew is tried in so many of the latest families with its rates.
const FAMILIES_TRIED: usize = 8;
const LARGE_FAMILY: usize = 10;
pub(super) const LANES: usize = u64::BITS as usize;

pub(super) struct Units {
    /// The events of each family. Where some of them have failed, the first ones stand for those.
    pub families: Vec<Vec<Var>>,
    pub fleet: Fleet,
    /// By family: what wakes it from standby.
    triggers: Vec<Option<Formula>>,
    /// A unit that fails for good, so that the long run says nothing about the design.
    pub unrepaired: Option<Name>,
}

impl Units {
    /// `vars` is sorted, and holds every event that wakes a member or can keep a crew from one. Two are of one family
    /// only if each of the `formulas` treats them alike.
    pub fn new(system: &System, vars: &[Var], formulas: &[Formula], budget: &Budget) -> Result<Self, Error> {
        if vars.len() > Fleet::MOST_UNITS {
            let size = format!("more than {} events would be in one Markov chain", Fleet::MOST_UNITS);
            return Err(Error::TooLarge(Remedy::Simulate.because(size)));
        }
        let trigger = |var| system.event(var).standby.map(|standby| standby.until);
        let (graph, all_triggers) = (system.graph(), vars.iter().filter_map(|&var| trigger(var)).collect::<Vec<_>>());
        let fleet = Fleet {
            families: Vec::new(),
            crews: system.model().repair.map_or(1, |repair| repair.crews),
            mission: system.model().mission_time.map(|time| time.0).filter(|&hours| hours > 0.0),
            is_monotone: all_triggers.iter().all(|&trigger| graph.is_monotone(trigger)),
        };
        let mut symmetries = Symmetries::of(&graph, &[formulas, &all_triggers].concat());
        let mut units = Self { families: Vec::new(), fleet, triggers: Vec::new(), unrepaired: None };
        for &var in vars {
            budget.check()?;
            let unit = unit(system, var)?;
            if unit.repair_rate == 0.0 && unit.failure_rate > 0.0 {
                units.unrepaired.get_or_insert_with(|| system.event(var).name.clone());
            }
            let families = &mut units.fleet.families;
            // Crews serve in order, so a family must have no other unit that needs one between its own.
            let peers = (0..families.len()).rev().filter(|&at| families[at].takes_crew == unit.takes_crew);
            let alike = peers
                .take(if unit.takes_crew { 1 } else { usize::MAX })
                .filter(|&at| Family { size: 1, ..families[at] } == unit && units.triggers[at] == trigger(var));
            match alike.take(FAMILIES_TRIED).find(|&at| symmetries.can_swap(units.families[at][0], var)) {
                Some(at) => {
                    families[at].size += 1;
                    units.families[at].push(var);
                }
                None => {
                    families.push(unit);
                    units.families.push(vec![var]);
                    units.triggers.push(trigger(var));
                }
            }
        }
        Ok(units)
    }

    /// The same units, with states that are ranked for all time and not for the mission.
    pub fn for_a_whole_life(mut self) -> Self {
        self.fleet.mission = None;
        self
    }

    /// Equal for the same units of one system.
    pub fn key(&self) -> String {
        format!("{:?}{:?}", self.families, self.unrepaired.as_ref().and(self.fleet.mission))
    }

    pub fn chain(&self, system: &System, lattice: Lattice, budget: &Budget) -> Result<TruncatedChain, Error> {
        let triggers: Vec<Formula> = self.triggers.iter().flatten().copied().collect();
        let mut awake = self.truth(system, &lattice, &triggers, &[], budget)?.into_iter();
        let dormant = self.triggers.iter().map(|trigger| {
            trigger.and_then(|_| awake.next()).unwrap_or_default().into_iter().map(|awake| !awake).collect()
        });
        Ok(TruncatedChain::new(self.fleet.clone(), lattice, dormant.collect(), budget)?)
    }

    /// The events that stand for the failed units of a state.
    pub fn failed<'a>(&'a self, lattice: &'a Lattice, state: usize) -> impl Iterator<Item = Var> + 'a {
        lattice.failed(state).iter().flat_map(|failed| &self.families[failed.family()][..failed.count()]).copied()
    }

    /// For each formula, its value in each state, with the events in `held` failed throughout.
    pub fn truth(
        &self,
        system: &System,
        lattice: &Lattice,
        formulas: &[Formula],
        held: &[Var],
        budget: &Budget,
    ) -> Result<Vec<Vec<bool>>, Stopped> {
        budget.afford(formulas.len() * lattice.len())?;
        let mut truths = vec![Vec::with_capacity(lattice.len()); formulas.len()];
        self.evaluate(system, lattice, formulas, held, budget, |states, words| {
            for (truth, word) in truths.iter_mut().zip(words) {
                truth.extend((0..states.len()).map(|lane| word >> lane & 1 == 1));
            }
        })?;
        Ok(truths)
    }

    /// Visits the states in runs, with a word for each formula that has its value in the run's i-th state in bit i.
    pub fn evaluate(
        &self,
        system: &System,
        lattice: &Lattice,
        formulas: &[Formula],
        held: &[Var],
        budget: &Budget,
        mut visit: impl FnMut(std::ops::Range<usize>, &[u64]),
    ) -> Result<(), Stopped> {
        let mut evaluator = system.graph().evaluator(formulas);
        let mut words = vec![0u64; system.events().len()];
        for first in (0..lattice.len()).step_by(LANES).take_while(|_| !formulas.is_empty()) {
            budget.check()?;
            let states = first..lattice.len().min(first + LANES);
            words.fill(0);
            held.iter().for_each(|var| words[var.index()] = u64::MAX);
            for state in states.clone() {
                self.failed(lattice, state).for_each(|var| words[var.index()] |= 1 << (state - first));
            }
            visit(states, evaluator.run(|var| words[var.index()]));
        }
        Ok(())
    }
}

/// Whether the events that are tied to `vars` are mostly in large families, if no formula tells them apart.
pub fn has_families(system: &System, vars: &[Var], budget: &Budget) -> Result<bool, Error> {
    let tied = tied_to(system, vars);
    let families = Units::new(system, &tied, &[], budget)?.families;
    Ok(2 * families.iter().map(Vec::len).filter(|&size| size >= LARGE_FAMILY).sum::<usize>() > tied.len())
}

/// The events that must be in a chain for `vars` to be right, sorted.
pub(super) fn tied_to(system: &System, vars: &[Var]) -> Vec<Var> {
    let mut tied = system.groups(vars).concat();
    tied.sort_unstable();
    tied
}

/// An event as a family of one.
fn unit(system: &System, var: Var) -> Result<Family, Error> {
    let event = system.event(var);
    match event.law {
        Some(Law::Exponential { rate, repair }) => Ok(Family {
            size: 1,
            failure_rate: rate.0,
            dormant_rate: rate.0 * event.standby.map_or(1.0, |standby| standby.dormancy),
            repair_rate: repair.unwrap_or_default().0,
            takes_crew: system.takes_crew(var),
        }),
        Some(Law::Initiator(_)) => Err(Lack::State.of(&event.name)),
        Some(Law::Unknown) => Err(Error::NoData(vec![event.name.clone()])),
        Some(Law::Fixed(_) | Law::Erlang(_) | Law::Tested(_) | Law::Weibull { .. } | Law::Expression(_)) | None => {
            let cause = format!("{} has no constant rates, which a Markov chain of this size needs", event.name);
            Err(Error::NotApplicable(Remedy::Simulate.because(cause)))
        }
    }
}
