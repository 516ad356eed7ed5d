//! How often formulas turn true: by failures, and under `not` or `xor` by repairs too.

use super::laws::Lack;
use super::markov::Group;
use super::timeline::Solution;
use super::{Dynamics, Error, Horizon, Remedy, Snapshot, Timeline};
use crate::model::{Hours, Law, ProofTested, Rate};
use crate::solver::Budget;
use crate::solver::boolean::{Flow, Leap, Polarity, Var};

impl Timeline<'_> {
    /// For each of the ascending `horizons`, how often per hour each formula turns true. The passages at the very
    /// instant of a test have no rate; [`Self::passages_at_tests`] gives those.
    pub fn intensity_at(&self, horizons: &[Horizon], budget: &Budget) -> Result<Vec<Vec<f64>>, Error> {
        self.dynamics.read(horizons, budget, |snapshot| self.intensities(snapshot, budget))
    }

    /// The expected number of times each formula turns true, per hour, from 0 to a time or in the long run.
    pub fn mean_intensity(&self, until: Horizon, budget: &Budget) -> Result<Vec<Rate>, Error> {
        let is_monotone = self.polarities().iter().all(|polarity| polarity.negated.is_empty());
        let means = match until {
            // What stays failed fails at most once. Its rate may be infinite at some age, which no integral could follow.
            Horizon::At(end) if end.0 > 0.0 && is_monotone && self.dynamics.stays_failed() => {
                let ends = self.at(&[Horizon::At(Hours(0.0)), until], budget)?;
                ends[0].iter().zip(&ends[1]).map(|(&first, &last)| last.gain_over(first) / end.0).collect()
            }
            Horizon::At(end) => {
                let mut means = self.dynamics.mean(end, budget, |snapshot| self.intensities(snapshot, budget))?;
                for (_, passages) in self.passages_at_tests(end, budget)? {
                    means.iter_mut().zip(passages).for_each(|(mean, chance)| *mean += chance / end.0);
                }
                means
            }
            Horizon::LongRun => self.intensity_at(&[until], budget)?.remove(0),
        };
        Ok(means.into_iter().map(Rate).collect())
    }

    /// The part of the intensity of the formula at `index` that each event's failure or repair causes, by ascending
    /// event. One that cancels out of the logic may be missing.
    pub fn intensity_by_event(
        &self,
        index: usize,
        snapshot: &Snapshot,
        budget: &Budget,
    ) -> Result<Vec<(Var, Rate)>, Error> {
        let flows = self.dynamics.flows(snapshot, &self.polarities()[index..=index], budget)?;
        let mut parts = self.passages(index, snapshot, &flows, budget)?;
        parts.sort_unstable_by_key(|part| part.0);
        Ok(parts.into_iter().map(|(var, rate)| (var, Rate(rate))).collect())
    }

    /// Under `not` or `xor`, a test that renews a part at once may turn a formula true. For each instant of such tests
    /// before `end`, the probability that each formula turns true then.
    pub fn passages_at_tests(&self, end: Hours, budget: &Budget) -> Result<Vec<(Hours, Vec<f64>)>, Error> {
        /// Later than any test that counts as being at the same instant.
        const JUST_AFTER: f64 = 1.0 + 2e-12;
        let is_renewed =
            |&var: &Var| matches!(self.system.event(var).law, Some(Law::Tested(ProofTested { repair: None, .. })));
        let Some(negated) = self.polarities().iter().flat_map(|polarity| &polarity.negated).copied().find(is_renewed)
        else {
            return Ok(Vec::new());
        };
        if self.dynamics.groups.iter().any(|(_, chain)| chain.has_tests()) {
            return Err(uncounted_repairs(&self.system.event(negated).name));
        }
        let mut instants = self.instants(end)?;
        instants.retain(|instant| instant * JUST_AFTER < end.0);
        let mut parts = self.dynamics.tested_parts();
        let mut leaps = vec![Leap::default(); self.system.events().len()];
        let passages = self.dynamics.read(&Horizon::each(&instants), budget, |before| {
            for (&(var, _), part) in self.dynamics.laws.iter().zip(&mut parts) {
                let failed = before.marginal(var);
                let after = match (part, before.horizon) {
                    (Some(part), Horizon::At(time)) if is_renewed(&var) => part.at(Hours(time.0 * JUST_AFTER)),
                    _ => failed,
                };
                leaps[var.index()] = Leap::falling(failed, after);
            }
            let smooth = self
                .dynamics
                .state_models
                .iter()
                .map(|(var, _)| var)
                .chain(self.dynamics.modules.iter().map(|(var, _)| var));
            for &var in smooth {
                leaps[var.index()] = Leap::falling(before.marginal(var), before.marginal(var));
            }
            let leap = |(_, solution): &(_, Solution)| match solution {
                Solution::Independent(diagram) => diagram.leap(&leaps, budget),
                Solution::Dependent(diagram) => diagram.leap(&leaps, &before.joints, budget),
            };
            self.formulas.iter().map(|formula| Ok(leap(formula)?.rises())).collect()
        })?;
        Ok(instants.into_iter().map(Hours).zip(passages).collect())
    }

    fn polarities(&self) -> &[Polarity] {
        let graph = self.system.graph();
        self.polarities.get_or_init(|| self.formulas.iter().map(|(formula, _)| graph.polarity(*formula)).collect())
    }

    fn intensities(&self, snapshot: &Snapshot, budget: &Budget) -> Result<Vec<f64>, Error> {
        let flows = self.dynamics.flows(snapshot, self.polarities(), budget)?;
        if self.dynamics.is_independent() && flows.iter().all(|(_, flow)| *flow == Flow::default()) {
            return Ok(vec![0.0; self.formulas.len()]);
        }
        let total =
            |index| Ok(self.passages(index, snapshot, &flows, budget)?.iter().fold(0.0, |sum, part| sum + part.1));
        (0..self.formulas.len()).map(total).collect()
    }

    fn passages(
        &self,
        index: usize,
        snapshot: &Snapshot,
        flows: &[(Var, Flow)],
        budget: &Budget,
    ) -> Result<Vec<(Var, f64)>, Error> {
        let polarity = &self.polarities()[index];
        let flow =
            |var| flows.binary_search_by_key(&var, |flow| flow.0).map_or_else(|_| Flow::default(), |at| flows[at].1);
        Ok(match &self.formulas[index].1 {
            Solution::Independent(diagram) => diagram.passages(&snapshot.marginals, polarity, flow, budget)?,
            Solution::Dependent(diagram) => {
                let rate = |group: usize, state, bit| self.dynamics.groups[group].1.flip_rate(state, bit);
                let mut parts =
                    diagram.passages((&snapshot.marginals, &snapshot.joints), polarity, flow, rate, budget)?;
                parts.extend(self.passages_by_modules(index, snapshot, budget)?);
                parts
            }
        })
    }

    /// Several events of a module may fail in one step, which can only turn the formula true. So it does that as often
    /// as it holds after a step, less how often it held before. Each module's share goes by the first of its events.
    fn passages_by_modules(
        &self,
        index: usize,
        snapshot: &Snapshot,
        budget: &Budget,
    ) -> Result<Vec<(Var, f64)>, Error> {
        let mut parts = Vec::new();
        for (vars, group) in &self.dynamics.groups {
            let (Group::Ordered(chain), Some(hours)) = (group, snapshot.horizon.hours()) else { continue };
            if let Some(&var) = vars.iter().find(|var| self.polarities()[index].negated.contains(var)) {
                let cause = format!(
                    "{} stands under not or xor beside others of its dynamic module",
                    self.system.event(var).name
                );
                return Err(Error::NotApplicable(Remedy::Simulate.because(cause)));
            }
            let flows = chain.flows(hours, budget)?;
            let (entered, left) = flows.split_at(flows.len() / 2);
            let holds = |flows: &[f64]| {
                let total: f64 = flows.iter().sum();
                let shares = flows.iter().map(|flow| flow / total).collect();
                (total > 0.0).then(|| self.formulas[index].1.probability(&snapshot.with_weights(vars, shares)))
            };
            let gain = holds(entered).zip(holds(left)).map(|(after, before)| after.gain_over(before).max(0.0));
            parts.extend(gain.map(|gain| (vars[0], gain * entered.iter().sum::<f64>())));
        }
        Ok(parts)
    }
}

impl Dynamics<'_> {
    /// How often each event that is in no group fails, by ascending event. Repairs are counted only for the events that
    /// stand negated under one of the `polarities`, since no other's can turn a formula true.
    pub(super) fn flows(
        &self,
        snapshot: &Snapshot,
        polarities: &[Polarity],
        budget: &Budget,
    ) -> Result<Vec<(Var, Flow)>, Error> {
        let is_negated = |var: Var| polarities.iter().any(|polarity| polarity.negated.binary_search(&var).is_ok());
        self.refuse_uncounted(is_negated)?;
        let (horizon, mut flows) = (snapshot.horizon, Vec::with_capacity(self.laws.len()));
        for &(var, law) in &self.laws {
            let (failed, named) = (snapshot.marginal(var), |lack: Lack| lack.of(&self.system.event(var).name));
            let to_false = if is_negated(var) { law.restoration(horizon, failed).map_err(named)?.0 } else { 0.0 };
            let to_true = match (horizon, law) {
                (Horizon::At(time), Law::Weibull { repair: Some(_), .. }) => {
                    let renewed = self.renewed(budget)?;
                    renewed[renewed.partition_point(|part| part.0 < var)].1.intensity(time, budget)?
                }
                _ => law.intensity(horizon, failed).map_err(named)?,
            };
            flows.push((var, Flow { to_true: to_true.0, to_false }));
        }
        for (var, states) in &self.state_models {
            let to_false = if is_negated(*var) { states.restoration_intensity_at(&[horizon], budget)?[0] } else { 0.0 };
            flows.push((*var, Flow { to_true: states.failure_intensity_at(&[horizon], budget)?[0], to_false }));
        }
        for (var, module) in &self.modules {
            flows.push((*var, Flow { to_true: module.intensity(horizon, budget)?, to_false: 0.0 }));
        }
        flows.sort_unstable_by_key(|flow| flow.0);
        Ok(flows)
    }

    fn refuse_uncounted(&self, is_negated: impl Fn(Var) -> bool) -> Result<(), Error> {
        let grouped = self.groups.iter().flat_map(|(group, _)| group.iter().copied());
        let mut events = self.laws.iter().map(|&(var, _)| var).chain(grouped).map(|var| self.system.event(var));
        if let Some(function) =
            events.find(|event| event.safety_function().is_some() && matches!(event.law, Some(Law::Fixed(_))))
        {
            let cause = format!("{} is a safety function, whose repeated failures are not counted", function.name);
            return Err(Error::NotApplicable(cause.into()));
        }
        // Which events have failed does not tell which of them are known to, and so which have a crew.
        let mut hidden = self.groups.iter().filter(|(_, chain)| chain.has_tests()).flat_map(|(group, _)| group);
        match hidden.find(|&&var| is_negated(var) && self.system.event(var).recovers()) {
            Some(&var) => Err(uncounted_repairs(&self.system.event(var).name)),
            None => Ok(()),
        }
    }
}

fn uncounted_repairs(event: &str) -> Error {
    Error::NotApplicable(Remedy::Simulate.because(format!(
        "under not or xor a repair of {event} can fail the top, and those are not counted where proof tests meet crews \
         or standby"
    )))
}
