//! Means over a mission: where to split the integral, and how much of it repeats.

use super::markov::Group;
use super::{Dynamics, Error, Horizon, Snapshot};
use crate::model::{Hours, Law};
use crate::solver::ordered::Solution;
use crate::solver::{Budget, common_period, integrate_led_by};

/// More proof tests than this in one mission are refused.
pub const MOST_INSTANTS: usize = 500_000;
/// A repaired part has forgotten its start, to 13 digits, after so many of its time constants.
const SETTLING: f64 = 30.0;

/// From some time on, every event's curve repeats.
#[derive(Clone, Copy)]
struct Repetition {
    from: f64,
    period: f64,
}

impl Dynamics<'_> {
    /// The means over 0 to `end` of curves that are each linear in the distribution of one group.
    pub fn mean(
        &self,
        end: Hours,
        budget: &Budget,
        curves: impl FnMut(&Snapshot) -> Result<Vec<f64>, Error>,
    ) -> Result<Vec<f64>, Error> {
        self.linear_mean_led_by(usize::MAX, end, budget, curves)
    }

    /// The same, where only the first `leading` curves set the precision.
    pub fn linear_mean_led_by(
        &self,
        leading: usize,
        end: Hours,
        budget: &Budget,
        mut curves: impl FnMut(&Snapshot) -> Result<Vec<f64>, Error>,
    ) -> Result<Vec<f64>, Error> {
        if end.0 == 0.0 || self.is_constant() {
            return curves(&self.snapshot_at(Horizon::At(end), budget)?);
        }
        match self.mean_snapshot(end, budget)? {
            Some(snapshot) => curves(&snapshot),
            None => self.mean_led_by(leading, end, budget, curves),
        }
    }

    /// The means over 0 to `end` of any curves of the events' distribution. The first `leading` set the precision.
    pub fn mean_led_by(
        &self,
        leading: usize,
        end: Hours,
        budget: &Budget,
        mut curves: impl FnMut(&Snapshot) -> Result<Vec<f64>, Error>,
    ) -> Result<Vec<f64>, Error> {
        // Of what repeats, one period is read, and each time in it counts as often as it comes in the mission.
        let repetition = self.repetition(end);
        let mut edges = self.edges(repetition.map_or(end, |Repetition { from, period }| Hours(from + period)))?;
        if let Some(Repetition { from, period }) = repetition {
            edges.extend([from, from + (end.0 - from) % period]);
            edges.sort_by(f64::total_cmp);
            edges.dedup_by(|later, earlier| *later - *earlier <= *later * 1e-12);
        }
        let count = |time: f64| match repetition {
            Some(Repetition { from, period }) if time > from => ((end.0 - time) / period).floor() + 1.0,
            _ => 1.0,
        };
        let totals = integrate_led_by(leading, &edges, budget, |times| {
            let mut points = self.read(&Horizon::each(times), budget, &mut curves)?;
            for (values, count) in points.iter_mut().zip(times.iter().map(|&time| count(time))) {
                values.iter_mut().for_each(|value| *value *= count);
            }
            Ok::<_, Error>(points)
        })?;
        Ok(totals.into_iter().map(|total| total / end.0).collect())
    }

    /// The instants between 0 and `end` where some event's curve jumps or bends, ascending.
    pub fn instants(&self, end: Hours) -> Result<Vec<f64>, Error> {
        let mut instants = Vec::new();
        for law in self.every_law() {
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
        let at_start = if self.state_models.is_empty() { pace(&mut self.every_law()) } else { f64::INFINITY };
        let at_start = self.ordered_chains().map(Solution::pace).fold(at_start, f64::max);
        let alone =
            self.laws.iter().map(|(_, law)| *law).filter(|law| matches!(law, Law::Tested(_) | Law::Expression(_)));
        // A test stirs up all that is in a group with the tested part.
        let tested_groups = self.groups.iter().filter(|(_, chain)| chain.has_tests()).flat_map(|(group, _)| group);
        let after_test = pace(&mut alone.chain(tested_groups.filter_map(|&var| self.system.event(var).law.as_ref())));
        let (mut edges, mut from) = (vec![0.0], 0.0);
        for to in self.instants(end)?.into_iter().chain([end.0]) {
            let (pace, finest) = if from == 0.0 { (at_start, 1e-10) } else { (after_test, 1e-6) };
            let steps = std::iter::successors(Some((4.0 / pace).max((to - from) * finest)), |step| Some(step * 8.0));
            edges.extend(steps.map(|step| from + step).take(16).take_while(|&edge| edge < to));
            edges.push(to);
            from = to;
        }
        // The work is bounded, and any figure at the end of the mission has done it already.
        let unlimited = Budget::default();
        for (_, part) in self.renewed(&unlimited)? {
            edges.extend(part.edges(end, &unlimited)?);
            edges.sort_by(f64::total_cmp);
            edges.dedup();
        }
        Ok(edges)
    }

    fn ordered_chains(&self) -> impl Iterator<Item = &Solution> {
        let shared = self
            .groups
            .iter()
            .filter_map(|(_, group)| if let Group::Ordered(chain) = group { Some(&**chain) } else { None });
        self.modules.iter().map(|(_, module)| &*module.solution).chain(shared)
    }

    fn every_law(&self) -> impl Iterator<Item = &Law> {
        let grouped = self.groups.iter().flat_map(|(group, _)| group);
        self.laws.iter().map(|(_, law)| *law).chain(grouped.filter_map(|&var| self.system.event(var).law.as_ref()))
    }

    /// None unless a whole period of it comes before `end`.
    fn repetition(&self, end: Hours) -> Option<Repetition> {
        if !self.groups.is_empty() || !self.state_models.is_empty() || !self.modules.is_empty() {
            return None;
        }
        let (mut from, mut intervals) = (0.0, Vec::new());
        for (_, law) in &self.laws {
            match law {
                Law::Exponential { rate, repair: Some(repair) } => {
                    from = f64::max(from, (SETTLING + (rate.0 / repair.0).ln_1p()) / law.pace().0);
                }
                Law::Tested(_) => {}
                constant if constant.pace().0 == 0.0 => {}
                _ => return None,
            }
        }
        for half in self.tested_parts().iter_mut().flatten().flat_map(|part| part.halves()) {
            from = f64::max(from, half.repeats_from()?);
            intervals.push(half.interval());
        }
        Some(Repetition { from, period: common_period(&intervals, end.0 - from)? })
    }
}
