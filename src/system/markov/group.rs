//! The chain of some events that fail at constant rates, with their crews and standby.

use std::sync::Arc;

use super::process::{Distribution, Process};
use super::tested_group::TestedGroup;
use crate::model::{Hours, Law, Name};
use crate::solver::boolean::{Formula, Var};
use crate::solver::markov::{ProductChain, RepairableUnit, Standby};
use crate::solver::ordered::Solution;
use crate::solver::{Budget, Stopped};
use crate::system::{Error, Event, Horizon, Lack, Remedy, System};

/// How some events that depend on each other are distributed. Bit i of a state says that the i-th has failed.
pub enum Group {
    Constant(Arc<GroupChain>),
    Tested(Arc<TestedGroup>),
    /// Events of one dynamic module.
    Ordered(Arc<Solution>),
}

impl Group {
    /// Made once for each system. `group` is sorted, and holds every event that triggers a member or can keep a crew
    /// from one.
    pub fn of(system: &System, group: &[Var], budget: &Budget) -> Result<Self, Error> {
        if group.iter().all(|&var| system.event(var).module.is_some()) {
            return system.determined_chain(group, budget).map(Self::Ordered);
        }
        if group.iter().any(|&var| matches!(system.event(var).law, Some(Law::Tested(_)))) {
            return system.memo(&format!("{group:?}"), || TestedGroup::new(system, group, budget)).map(Self::Tested);
        }
        GroupChain::of(system, group, budget).map(Self::Constant)
    }

    pub fn has_tests(&self) -> bool {
        matches!(self, Self::Tested(_))
    }

    pub fn at(&self, horizons: &[Horizon], budget: &Budget) -> Result<Vec<Distribution>, Error> {
        match self {
            Self::Constant(chain) => chain.at(horizons, budget),
            Self::Tested(chain) => chain.at(horizons, budget),
            Self::Ordered(chain) => {
                let at = |horizon: &Horizon| {
                    Ok(Arc::new(chain.distribution(horizon.hours().unwrap_or(f64::INFINITY), budget)?))
                };
                horizons.iter().map(at).collect()
            }
        }
    }

    /// As time goes on for ever, even where some event is never repaired.
    pub fn limit(&self, budget: &Budget) -> Result<Distribution, Error> {
        match self {
            Self::Constant(chain) => chain.process.steady(budget),
            Self::Tested(_) | Self::Ordered(_) => Ok(self.at(&[Horizon::LongRun], budget)?.remove(0)),
        }
    }

    /// The rate at which an event fails in a state if it works, or is repaired if it has failed. Under proof tests the
    /// state does not tell the second, which is given as zero. So is any rate in a module, whose events do not fail one at a time.
    pub fn flip_rate(&self, state: usize, bit: usize) -> f64 {
        match self {
            Self::Constant(chain) => chain.chain.flip_rate(state, bit),
            Self::Tested(chain) => chain.failure_rate(state, bit),
            Self::Ordered(_) => 0.0,
        }
    }
}

/// Bit i of a state's number says that the group's i-th event has failed.
pub struct GroupChain {
    chain: Arc<ProductChain>,
    pub(super) process: Arc<Process>,
    /// An event that fails for good, so that the long run says nothing about the design.
    unrepaired: Option<Name>,
}

impl GroupChain {
    /// `group` is sorted, and holds every event that triggers a member or can keep a crew from one.
    pub fn new(system: &System, group: &[Var], budget: &Budget) -> Result<Self, Error> {
        let events: Vec<&Event> = group.iter().map(|&var| system.event(var)).collect();
        let rates = events.iter().map(|event| rates(event)).collect::<Result<Vec<_>, _>>()?;
        if group.len() > ProductChain::MOST_UNITS {
            let (count, most) = (group.len(), ProductChain::MOST_UNITS);
            return Err(Error::TooLarge(Remedy::Simulate.because(format!(
                "the Markov chain of {count} events has 2^{count} states, and the limit is 2^{most}"
            ))));
        }
        let crews = system.model().repair.map(|repair| repair.crews);
        let (mut jobs, mut queue, mut unrepaired) = (Vec::new(), 0, None);
        for (bit, (event, (failure_rate, repair_rate))) in events.iter().zip(rates).enumerate() {
            let standby = event.standby.map(|standby| {
                let active = truth_by_state(system, standby.until, group, budget)?;
                Ok::<_, Stopped>(Standby { dormant_rate: failure_rate * standby.dormancy, active })
            });
            let takes_crew = system.takes_crew(group[bit]);
            let ahead = if takes_crew { queue } else { 0 };
            jobs.push(RepairableUnit { failure_rate, repair_rate, ahead, standby: standby.transpose()? });
            if repair_rate > 0.0 && takes_crew {
                queue |= 1 << bit;
            } else if repair_rate == 0.0 && failure_rate > 0.0 {
                unrepaired.get_or_insert_with(|| event.name.clone());
            }
        }
        let chain = Arc::new(ProductChain::new(jobs, crews.unwrap_or(1), budget)?);
        Ok(Self { process: Arc::new(Process::new(chain.clone(), initial(&events))), chain, unrepaired })
    }

    /// A system's chain of `group`, made once.
    pub fn of(system: &System, group: &[Var], budget: &Budget) -> Result<Arc<Self>, Error> {
        system.memo(&format!("{group:?}"), || Self::new(system, group, budget))
    }

    pub fn at(&self, horizons: &[Horizon], budget: &Budget) -> Result<Vec<Distribution>, Error> {
        if let Some(name) = self.unrepaired.as_ref().filter(|_| horizons.contains(&Horizon::LongRun)) {
            return Err(Error::never_repaired(name));
        }
        self.process.read(horizons, budget, |distribution| distribution)
    }

    pub fn mean(&self, mission: Hours, budget: &Budget) -> Result<Distribution, Error> {
        Ok(self.process.mission(mission, budget)?.mean)
    }
}

/// The failure and repair rate. An event with a fixed probability keeps the state that it starts in.
pub(super) fn rates(event: &Event) -> Result<(f64, f64), Error> {
    let reason = match event.law {
        Some(Law::Exponential { rate, repair }) => return Ok((rate.0, repair.unwrap_or_default().0)),
        Some(Law::Fixed(_)) => return Ok((0.0, 0.0)),
        Some(Law::Initiator(_)) => return Err(Lack::State.of(&event.name)),
        Some(Law::Unknown) => return Err(Error::NoData(vec![event.name.clone()])),
        Some(Law::Tested(_)) => "is proof-tested at fixed times",
        Some(Law::Erlang(_) | Law::Weibull { .. }) => "has a failure rate that changes with age",
        Some(Law::Expression(_)) => "is given as a probability over time",
        None if event.module.is_some() => "goes by the order of failures",
        None => "is a chain or net that starts a standby",
    };
    Err(Error::NotApplicable(Remedy::Simulate.because(format!("{} {reason}, so there is no Markov chain", event.name))))
}

fn initial(events: &[&Event]) -> Vec<f64> {
    let mut weights = vec![0.0; 1 << events.len()];
    weights[0] = 1.0;
    for (bit, event) in events.iter().enumerate() {
        if let Some(Law::Fixed(probability)) = event.law {
            let (working, failed) = weights.split_at_mut(1 << bit);
            for (working, failed) in working.iter_mut().zip(failed) {
                (*working, *failed) = (*working * probability.complement(), *working * probability.value());
            }
        }
    }
    weights
}

/// The value of a formula over `vars` for every number whose bit i is the value of `vars[i]`.
pub(super) fn truth_by_state(
    system: &System,
    formula: Formula,
    vars: &[Var],
    budget: &Budget,
) -> Result<Vec<bool>, Stopped> {
    const LANES: usize = u64::BITS as usize;
    let count = 1 << vars.len();
    budget.afford(count)?;
    let mut evaluator = system.graph().evaluator(&[formula]);
    let mut words = vec![0; system.events().len()];
    for (bit, var) in vars.iter().enumerate() {
        words[var.index()] = (0..LANES).map(|lane| ((lane >> bit & 1) as u64) << lane).sum();
    }
    let mut values = Vec::with_capacity(count);
    for first in (0..count).step_by(LANES) {
        budget.check()?;
        for (bit, var) in vars.iter().enumerate().skip(LANES.ilog2() as usize) {
            words[var.index()] = ((first >> bit & 1) as u64).wrapping_neg();
        }
        let word = evaluator.run(|var| words[var.index()])[0];
        values.extend((0..LANES.min(count)).map(|lane| word >> lane & 1 == 1));
    }
    Ok(values)
}
