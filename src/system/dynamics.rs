//! How a set of events is distributed at any time.

use std::sync::{Arc, OnceLock};

use super::laws::TestedPart;
use super::markov::{Group, StateModel};
use super::ordered::LoneEvent;
use super::renewal::Renewed;
use super::{Error, EventKind, System};
use crate::model::{Hours, Law};
use crate::solver::boolean::{Joint, Var};
use crate::solver::{Budget, Probability};

/// The bytes of the groups' distributions that are held at once.
const BATCH_BYTES: usize = 128 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Horizon {
    At(Hours),
    LongRun,
}

impl Horizon {
    /// None for the long run.
    pub fn hours(self) -> Option<f64> {
        if let Self::At(time) = self { Some(time.0) } else { None }
    }

    /// One for each of the times, which are in hours.
    pub fn each(times: &[f64]) -> Vec<Self> {
        times.iter().map(|&time| Self::At(Hours(time))).collect()
    }
}

/// The distribution of the events at one time.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub horizon: Horizon,
    /// By `Var`; zero for events that were not asked for.
    pub marginals: Vec<Probability>,
    /// One for each group of dependent events.
    pub joints: Vec<Joint>,
}

pub struct Dynamics<'a> {
    pub(super) system: &'a System,
    pub(super) laws: Vec<(Var, &'a Law)>,
    /// The repaired Weibull events among those, once they are read at a time.
    renewed: OnceLock<Vec<(Var, Renewed)>>,
    pub(super) state_models: Vec<(Var, Arc<StateModel>)>,
    /// The events that are each the only one of their dynamic module.
    pub(super) modules: Vec<(Var, LoneEvent)>,
    pub(super) groups: Vec<(Vec<Var>, Group)>,
}

impl<'a> Dynamics<'a> {
    pub fn new(system: &'a System, vars: &[Var], budget: &Budget) -> Result<Self, Error> {
        let groups = system.groups(vars);
        let alone: Vec<Var> =
            vars.iter().copied().filter(|var| groups.iter().all(|group| group.binary_search(var).is_err())).collect();
        let events = alone.iter().chain(groups.iter().flatten()).map(|&var| system.event(var));
        let unknown: Vec<_> =
            events.filter(|event| matches!(event.law, Some(Law::Unknown))).map(|event| event.name.clone()).collect();
        if !unknown.is_empty() {
            return Err(Error::NoData(unknown));
        }
        let mut dynamics = Self {
            system,
            laws: Vec::new(),
            renewed: OnceLock::new(),
            state_models: Vec::new(),
            modules: Vec::new(),
            groups: Vec::new(),
        };
        for var in alone {
            let event = system.event(var);
            match (&event.law, &event.kind) {
                _ if event.module.is_some() => dynamics.modules.push((var, system.lone_event(var, budget)?)),
                (None, EventKind::Item(item)) => {
                    dynamics.state_models.push((var, StateModel::of_item(system, *item, budget)?))
                }
                (law, _) => dynamics.laws.extend(law.as_ref().map(|law| (var, law))),
            }
        }
        for group in groups {
            let chain = Group::of(system, &group, budget)?;
            dynamics.groups.push((group, chain));
        }
        Ok(dynamics)
    }

    pub fn is_independent(&self) -> bool {
        self.groups.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.groups.is_empty() && self.only_groups_vary()
    }

    /// Whether none of the events ever recovers, and no crew or standby ties them together.
    pub(super) fn stays_failed(&self) -> bool {
        let lasts = |&(var, _): &(Var, &Law)| !self.system.event(var).recovers();
        self.groups.iter().all(|(_, group)| matches!(group, Group::Ordered(_)))
            && self.state_models.is_empty()
            && self.laws.iter().all(lasts)
    }

    /// At the end of the mission, or in the long run.
    pub fn snapshot(&self, budget: &Budget) -> Result<Snapshot, Error> {
        self.snapshot_at(self.system.horizon(), budget)
    }

    /// Reads something off the snapshot at each of the ascending `horizons`.
    pub fn read<T>(
        &self,
        horizons: &[Horizon],
        budget: &Budget,
        mut read: impl FnMut(&Snapshot) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut readings = Vec::with_capacity(horizons.len());
        self.visit(horizons, budget, |snapshot| {
            budget.check()?;
            readings.push(read(snapshot)?);
            Ok(())
        })?;
        Ok(readings)
    }

    /// As time goes on for ever, for events that stay failed and for the groups that they are in.
    pub(super) fn limit(&self, budget: &Budget) -> Result<Snapshot, Error> {
        let mut snapshot = self.blank();
        for &(var, law) in &self.laws {
            snapshot.marginals[var.index()] = match law {
                Law::Fixed(probability) => *probability,
                law => Probability::certain(law.pace().0 > 0.0),
            };
        }
        for (var, module) in &self.modules {
            snapshot.marginals[var.index()] = module.at(Horizon::LongRun, budget)?;
        }
        for (group, chain) in &self.groups {
            snapshot.join(group, chain.limit(budget)?);
        }
        Ok(snapshot)
    }

    /// The mean distribution up to `end`, where one group with constant rates is all that varies.
    pub(super) fn mean_snapshot(&self, end: Hours, budget: &Budget) -> Result<Option<Snapshot>, Error> {
        let ([(group, Group::Constant(chain))], true) = (&self.groups[..], self.only_groups_vary()) else {
            return Ok(None);
        };
        let mut snapshot = self.blank();
        self.set_laws(&mut snapshot, Horizon::At(end), &mut self.tested_parts(), budget)?;
        snapshot.join(group, chain.mean(end, budget)?);
        Ok(Some(snapshot))
    }

    fn only_groups_vary(&self) -> bool {
        self.state_models.is_empty()
            && self.modules.is_empty()
            && self.laws.iter().all(|(_, law)| matches!(law, Law::Fixed(_)))
    }

    pub(super) fn snapshot_at(&self, horizon: Horizon, budget: &Budget) -> Result<Snapshot, Error> {
        self.visit(&[horizon], budget, |_| Ok(()))
    }

    /// Moves one snapshot through the ascending `horizons`, and returns it as it is at the last. It has a place for every
    /// event of the model, so a new one for each time would make a small top as slow as the model is large.
    fn visit(
        &self,
        horizons: &[Horizon],
        budget: &Budget,
        mut visit: impl FnMut(&Snapshot) -> Result<(), Error>,
    ) -> Result<Snapshot, Error> {
        let bytes_each: usize = self.groups.iter().map(|(group, _)| size_of::<f64>() << group.len()).sum();
        let batch = (BATCH_BYTES.min(budget.memory() / 4) / bytes_each.max(1)).max(1);
        let (mut snapshot, mut tested) = (self.blank(), self.tested_parts());
        for horizons in horizons.chunks(batch) {
            // A law that cannot be read is told before any time is spent on a chain.
            self.set_laws(&mut snapshot, horizons[0], &mut tested, budget)?;
            let downs = self
                .state_models
                .iter()
                .map(|(_, states)| states.down_at(horizons, budget))
                .collect::<Result<Vec<_>, _>>()?;
            let weights =
                self.groups.iter().map(|(_, chain)| chain.at(horizons, budget)).collect::<Result<Vec<_>, _>>()?;
            for (index, &horizon) in horizons.iter().enumerate() {
                if index > 0 {
                    self.set_laws(&mut snapshot, horizon, &mut tested, budget)?;
                }
                for ((var, _), downs) in self.state_models.iter().zip(&downs) {
                    snapshot.marginals[var.index()] = downs[index];
                }
                snapshot.joints.clear();
                for ((group, _), weights) in self.groups.iter().zip(&weights) {
                    snapshot.join(group, weights[index].clone());
                }
                visit(&snapshot)?;
            }
        }
        Ok(snapshot)
    }

    fn blank(&self) -> Snapshot {
        Snapshot {
            horizon: Horizon::LongRun,
            marginals: vec![Probability::ZERO; self.system.events().len()],
            joints: Vec::new(),
        }
    }

    /// For each law, a reader that remembers its last test, if it has tests.
    pub(super) fn tested_parts(&self) -> Vec<Option<TestedPart>> {
        let part = |law: &Law| if let Law::Tested(tested) = law { Some(TestedPart::new(tested)) } else { None };
        self.laws.iter().map(|(_, law)| part(law)).collect()
    }

    fn set_laws(
        &self,
        snapshot: &mut Snapshot,
        horizon: Horizon,
        tested: &mut [Option<TestedPart>],
        budget: &Budget,
    ) -> Result<(), Error> {
        snapshot.horizon = horizon;
        for (&(var, law), tested) in self.laws.iter().zip(tested) {
            snapshot.marginals[var.index()] = match (tested, horizon) {
                (Some(part), Horizon::At(time)) => part.at(time),
                (_, Horizon::At(_)) if matches!(law, Law::Weibull { repair: Some(_), .. }) => continue,
                _ => law.at(horizon).map_err(|lack| lack.of(&self.system.event(var).name))?,
            };
        }
        for (var, module) in &self.modules {
            snapshot.marginals[var.index()] = module.at(horizon, budget)?;
        }
        if let Horizon::At(time) = horizon {
            for (var, part) in self.renewed(budget)? {
                snapshot.marginals[var.index()] = part.unavailability(time, budget)?;
            }
        }
        Ok(())
    }

    /// The repaired Weibull events, ascending.
    pub(super) fn renewed(&self, budget: &Budget) -> Result<&[(Var, Renewed)], Error> {
        if let Some(known) = self.renewed.get() {
            return Ok(known);
        }
        let mut parts = Vec::new();
        for &(var, law) in &self.laws {
            if let Law::Weibull { modes, burn_in, repair: Some(repair) } = law {
                let name = &self.system.event(var).name;
                parts.push((var, Renewed::new(self.system, name, (modes, *burn_in, *repair), budget)?));
            }
        }
        Ok(self.renewed.get_or_init(|| parts))
    }
}

impl Snapshot {
    pub fn marginal(&self, var: Var) -> Probability {
        self.marginals[var.0 as usize]
    }

    /// The probability that each of the events is failed (true) or working (false).
    pub fn probability_of(&self, states: &[(Var, bool)]) -> f64 {
        let mut wanted = vec![(0, 0); self.joints.len()];
        let mut probability = 1.0;
        for &(var, failed) in states {
            match self.place(var) {
                Some((joint, bit)) => {
                    wanted[joint] = (wanted[joint].0 | bit, wanted[joint].1 | if failed { bit } else { 0 })
                }
                None => probability *= self.marginal(var).of(failed),
            }
        }
        for (joint, (known, failed)) in self.joints.iter().zip(wanted).filter(|(_, wanted)| wanted.0 != 0) {
            let free = (joint.weights.len() - 1) & !known;
            let others = std::iter::successors(Some(free), |&others| (others != 0).then(|| (others - 1) & free));
            probability *= others.map(|others| joint.weights[failed | others]).sum::<f64>();
        }
        probability
    }

    /// The distribution given the state of one event; None if it is dependent and that state never occurs.
    pub fn given(&self, var: Var, failed: bool) -> Option<Self> {
        let mut given = self.clone();
        given.marginals[var.0 as usize] = Probability::certain(failed);
        if let Some((joint, bit)) = self.place(var) {
            let total = Some(self.marginal(var).of(failed)).filter(|&total| total > 0.0)?;
            let weights = self.joints[joint].weights.iter().enumerate();
            let weights =
                weights.map(|(state, weight)| if (state & bit != 0) == failed { weight / total } else { 0.0 });
            given.joints[joint].weights = Arc::new(weights.collect());
        }
        Some(given)
    }

    /// The distribution with one event put in a state and the others left as they are. It stands in for
    /// [`Self::given`] where that state never occurs.
    pub(super) fn put_in(&self, var: Var, failed: bool) -> Self {
        let mut put = self.clone();
        put.marginals[var.index()] = Probability::certain(failed);
        if let Some((joint, bit)) = self.place(var) {
            let weights = &self.joints[joint].weights;
            let moved =
                |state: usize| if (state & bit != 0) == failed { weights[state] + weights[state ^ bit] } else { 0.0 };
            put.joints[joint].weights = Arc::new((0..weights.len()).map(moved).collect());
        }
        put
    }

    /// The joint that holds an event, and the event's bit in it.
    fn place(&self, var: Var) -> Option<(usize, usize)> {
        self.joints
            .iter()
            .enumerate()
            .find_map(|(index, joint)| Some((index, 1 << joint.vars.binary_search(&var).ok()?)))
    }

    /// The same distribution, but for the events of one group, or one event by itself, which get these weights.
    pub fn with_weights(&self, vars: &[Var], weights: Vec<f64>) -> Self {
        let mut changed = self.clone();
        changed.join(vars, Arc::new(weights));
        // The new joint takes the place of the group's old one. An event by itself has none, and keeps none.
        changed.joints.swap_remove(self.place(vars[0]).map_or(self.joints.len(), |(joint, _)| joint));
        changed
    }

    fn join(&mut self, group: &[Var], weights: Arc<Vec<f64>>) {
        // Folding away the highest bit each time gives every marginal in two passes' work.
        let mut folded = std::borrow::Cow::Borrowed(&weights[..]);
        for var in group.iter().rev() {
            let (working, failed) = folded.split_at(folded.len() / 2);
            self.marginals[var.0 as usize] = Probability::with_complement(failed.iter().sum(), working.iter().sum());
            folded = working.iter().zip(failed).map(|(working, failed)| working + failed).collect();
        }
        self.joints.push(Joint { vars: group.to_vec(), weights });
    }
}
