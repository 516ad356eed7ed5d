//! How a set of events is distributed at any time.

use std::sync::Arc;

use super::markov::{GroupChain, StateModel};
use super::{Error, EventKind, System};
use crate::model::{Hours, Law, Rate};
use crate::solver::boolean::{Joint, Var};
use crate::solver::{Budget, Probability, integrate};

/// More proof tests than this in one mission are refused.
const MOST_INSTANTS: usize = 500_000;
/// The bytes of the groups' distributions that are held at once.
const BATCH_BYTES: usize = 128 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Horizon {
    At(Hours),
    LongRun,
}

impl Horizon {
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
    system: &'a System,
    laws: Vec<(Var, &'a Law)>,
    pub(super) state_models: Vec<(Var, Arc<StateModel>)>,
    pub(super) groups: Vec<(Vec<Var>, Arc<GroupChain>)>,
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
        let mut dynamics = Self { system, laws: Vec::new(), state_models: Vec::new(), groups: Vec::new() };
        for var in alone {
            let event = system.event(var);
            match (&event.law, &event.kind) {
                (None, EventKind::Item(item)) => {
                    dynamics.state_models.push((var, StateModel::of_item(system, *item, budget)?))
                }
                (law, _) => dynamics.laws.extend(law.as_ref().map(|law| (var, law))),
            }
        }
        for group in groups {
            let chain = GroupChain::of(system, &group, budget)?;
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

    /// Whether the events are independent, and none of them ever recovers.
    pub(super) fn stays_failed(&self) -> bool {
        let lasts = |&(var, _): &(Var, &Law)| !self.system.event(var).recovers();
        self.groups.is_empty() && self.state_models.is_empty() && self.laws.iter().all(lasts)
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

    /// The means over 0 to `end` of curves that are each linear in the distribution of one group.
    pub fn mean(
        &self,
        end: Hours,
        budget: &Budget,
        mut curves: impl FnMut(&Snapshot) -> Result<Vec<f64>, Error>,
    ) -> Result<Vec<f64>, Error> {
        if end.0 == 0.0 || self.is_constant() {
            return curves(&self.snapshot_at(Horizon::At(end), budget)?);
        }
        if let ([(group, chain)], true) = (&self.groups[..], self.only_groups_vary()) {
            let mut snapshot = self.blank();
            self.set_laws(&mut snapshot, Horizon::At(end))?;
            snapshot.join(group, chain.mean(end, budget)?);
            return curves(&snapshot);
        }
        let totals =
            integrate(&self.edges(end)?, budget, |times| self.read(&Horizon::each(times), budget, &mut curves))?;
        Ok(totals.into_iter().map(|total| total / end.0).collect())
    }

    /// The instants between 0 and `end` where some event's curve jumps or bends, ascending.
    pub fn instants(&self, end: Hours) -> Result<Vec<f64>, Error> {
        let mut instants = Vec::new();
        for (_, law) in &self.laws {
            let before = instants.len();
            instants
                .extend(law.instants(end, MOST_INSTANTS + 1).into_iter().filter(|&time| time > 0.0 && time < end.0));
            if instants.len() > before {
                instants.sort_by(f64::total_cmp);
                instants.dedup_by(|later, earlier| *later - *earlier <= *later * 1e-12);
            }
            if instants.len() >= MOST_INSTANTS {
                return Err(Error::TooLarge(format!("the mission holds {MOST_INSTANTS} or more proof tests").into()));
            }
        }
        Ok(instants)
    }

    /// Where to split an integral over time. A fast transient at the start of a long panel would fall between the
    /// points of the rule, so the panels after each instant start short and grow.
    pub fn edges(&self, end: Hours) -> Result<Vec<f64>, Error> {
        let pace = |laws: &mut dyn Iterator<Item = &Law>| laws.map(|law| law.pace().0).fold(0.0, f64::max);
        let grouped =
            self.groups.iter().flat_map(|(group, _)| group).filter_map(|&var| self.system.event(var).law.as_ref());
        let laws = || self.laws.iter().map(|(_, law)| *law);
        let at_start = if self.state_models.is_empty() { pace(&mut laws().chain(grouped)) } else { f64::INFINITY };
        let after_test = pace(&mut laws().filter(|law| matches!(law, Law::Tested(_) | Law::Expression(_))));
        let (mut edges, mut from) = (vec![0.0], 0.0);
        for to in self.instants(end)?.into_iter().chain([end.0]) {
            let (pace, finest) = if from == 0.0 { (at_start, 1e-10) } else { (after_test, 1e-6) };
            let steps = std::iter::successors(Some((4.0 / pace).max((to - from) * finest)), |step| Some(step * 8.0));
            edges.extend(steps.map(|step| from + step).take(16).take_while(|&edge| edge < to));
            edges.push(to);
            from = to;
        }
        Ok(edges)
    }

    /// The failure intensity of each event that is in no group.
    pub(super) fn intensities(&self, horizon: Horizon, budget: &Budget) -> Result<Vec<(Var, Rate)>, Error> {
        let grouped = self.groups.iter().flat_map(|(group, _)| group.iter().copied());
        let mut events = self.laws.iter().map(|&(var, _)| var).chain(grouped).map(|var| self.system.event(var));
        if let Some(function) =
            events.find(|event| event.safety_function().is_some() && matches!(event.law, Some(Law::Fixed(_))))
        {
            let cause = format!("{} is a safety function, whose repeated failures are not counted", function.name);
            return Err(Error::NotApplicable(cause.into()));
        }
        let laws = self.laws.iter().map(|&(var, law)| {
            Ok((var, law.intensity(horizon).map_err(|lack| lack.of(&self.system.event(var).name))?))
        });
        let chains = self
            .state_models
            .iter()
            .map(|(var, states)| Ok((*var, Rate(states.failure_intensity_at(&[horizon], budget)?[0]))));
        laws.chain(chains).collect()
    }

    fn only_groups_vary(&self) -> bool {
        self.state_models.is_empty() && self.laws.iter().all(|(_, law)| matches!(law, Law::Fixed(_)))
    }

    fn snapshot_at(&self, horizon: Horizon, budget: &Budget) -> Result<Snapshot, Error> {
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
        let mut snapshot = self.blank();
        for horizons in horizons.chunks(batch) {
            // A law that cannot be read is told before any time is spent on a chain.
            self.set_laws(&mut snapshot, horizons[0])?;
            let downs = self
                .state_models
                .iter()
                .map(|(_, states)| states.down_at(horizons, budget))
                .collect::<Result<Vec<_>, _>>()?;
            let weights =
                self.groups.iter().map(|(_, chain)| chain.at(horizons, budget)).collect::<Result<Vec<_>, _>>()?;
            for (index, &horizon) in horizons.iter().enumerate() {
                if index > 0 {
                    self.set_laws(&mut snapshot, horizon)?;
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

    fn set_laws(&self, snapshot: &mut Snapshot, horizon: Horizon) -> Result<(), Error> {
        snapshot.horizon = horizon;
        for &(var, law) in &self.laws {
            snapshot.marginals[var.index()] = law.at(horizon).map_err(|lack| lack.of(&self.system.event(var).name))?;
        }
        Ok(())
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
