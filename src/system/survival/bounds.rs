//! A top's life as exact figures or guaranteed bounds. A shorter life of any stage makes the top's shorter.

use crate::system::outlook::CLOSE;
use std::sync::Arc;

use super::Survival;
use super::method::Method as StageMethod;
use crate::solver::{Budget, Estimate, Interval};

use crate::system::plant::{End, Found, LargeLife, Method, between, widened};
use crate::system::{Error, is_worth_building, only_bounded};

/// A figure of the shortest and of the longest life that the bounds allow.
enum Ends<T> {
    Exact(T),
    Apart { shortest: T, longest: T },
}

impl Ends<f64> {
    fn interval(self) -> Interval {
        match self {
            Self::Exact(hours) => Interval::exact(hours),
            Self::Apart { shortest, longest } => widened(Interval { low: shortest, high: longest }),
        }
    }
}

impl Survival<'_> {
    /// The probability of a failure by each of the ascending `times`, in hours.
    pub fn unreliability_within(&self, times: &[f64], budget: &Budget) -> Result<Found<Vec<Estimate>>, Error> {
        if let Some(ends) = &self.ends {
            return ends.unreliability(times, budget);
        }
        if times.is_empty() && self.large().next().is_some() {
            return Ok(Found { figures: Vec::new(), method: Method::Stages });
        }
        Ok(self.ends(budget, |life, budget| life.unreliability(times, budget))?.map(|ends| match ends {
            Ends::Exact(failed) => failed.into_iter().map(Estimate::Exact).collect(),
            Ends::Apart { shortest, longest } => {
                longest.into_iter().zip(shortest).map(|(low, high)| between(low, high)).collect()
            }
        }))
    }

    /// The mean hours to the first failure.
    pub fn mean_within(&self, budget: &Budget) -> Result<Found<Interval>, Error> {
        if let Some(ends) = &self.ends {
            return ends.mean(self.system, self.top, budget);
        }
        let mean = |life: &Survival, budget: &Budget| Ok(life.mean(budget)?.0);
        if self.large().next().is_some() && self.floor(budget)?.is_some() {
            return Ok(Found { figures: Interval::exact(f64::INFINITY), method: Method::DecisionDiagram });
        }
        // One chain alone gives its mean without being followed through time, and so can have more states.
        let (Some(life), 1) = (self.large().next(), self.stages.len()) else {
            return Ok(self.ends(budget, mean)?.map(Ends::interval));
        };
        let found = life.mean(self.system, budget)?;
        let whole = self.by_whole_chains(found.figures.gap(), budget, mean)?;
        Ok(whole.map_or(found, |whole| whole.map(Interval::exact)))
    }

    /// The last hour at which reliability is still at least `reliability`.
    pub fn life_within(&self, reliability: f64, budget: &Budget) -> Result<Interval, Error> {
        if let Some(ends) = &self.ends {
            return ends.hours(budget, |life| life.life_within(reliability, budget));
        }
        Ok(self.ends(budget, |life, budget| Ok(life.life_at(reliability, budget)?.0))?.figures.interval())
    }

    /// For a figure that the lives at the two ends do not bound.
    pub(super) fn exactly<T>(
        &self,
        budget: &Budget,
        read: impl Fn(&Survival, &Budget) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(ends) = &self.ends {
            return read(&ends.only(budget)?, budget);
        }
        match self.gap(budget)?.figures {
            0.0 => read(self, budget),
            _ => Ok(self.by_whole_chains(f64::INFINITY, budget, read)?.ok_or_else(only_bounded)?.figures),
        }
    }

    fn ends<T>(
        &self,
        budget: &Budget,
        read: impl Fn(&Survival, &Budget) -> Result<T, Error>,
    ) -> Result<Found<Ends<T>>, Error> {
        let Found { figures: gap, method } = self.gap(budget)?;
        if gap == 0.0 {
            return Ok(Found { figures: Ends::Exact(read(self, budget)?), method });
        }
        if let Some(whole) = self.by_whole_chains(gap, budget, &read)? {
            return Ok(whole.map(Ends::Exact));
        }
        let longest = self.with(|life| StageMethod::Large(life.clone(), End::Longest));
        Ok(Found { figures: Ends::Apart { shortest: read(self, budget)?, longest: read(&longest, budget)? }, method })
    }

    /// The widest of any stage.
    fn gap(&self, budget: &Budget) -> Result<Found<f64>, Error> {
        let mut found = Found { figures: 0.0, method: self.method() };
        for life in self.large() {
            let own = life.gap(self.system, budget)?;
            if own.figures > found.figures || self.stages.len() == 1 {
                found = own;
            }
        }
        Ok(found)
    }

    /// None where that is not worth it for bounds with this gap, or takes too long.
    fn by_whole_chains<T>(
        &self,
        gap: f64,
        budget: &Budget,
        read: impl Fn(&Survival, &Budget) -> Result<T, Error>,
    ) -> Result<Option<Found<T>>, Error> {
        // In a product of stages a whole chain is followed through all time, which close bounds are not worth.
        let is_close = self.stages.len() > 1 && gap <= CLOSE;
        if is_close || self.large().any(|life| !is_worth_building(life.event_count(), gap)) {
            return Ok(None);
        }
        let whole = self.with(|_| StageMethod::Chain);
        match read(&whole, &budget.before_fallback().until_first_answer()) {
            Err(error) if !error.is_fatal() => Ok(None),
            figures => Ok(Some(Found { figures: figures?, method: whole.method() })),
        }
    }

    fn large(&self) -> impl Iterator<Item = &Arc<LargeLife>> {
        self.stages
            .iter()
            .filter_map(|stage| if let StageMethod::Large(life, _) = &stage.method { Some(life) } else { None })
    }

    /// The same top, with another method for each large stage.
    fn with(&self, method: impl Fn(&Arc<LargeLife>) -> StageMethod) -> Self {
        let mut stages = self.stages.clone();
        for stage in &mut stages {
            if let StageMethod::Large(life, _) = &stage.method {
                stage.method = method(life);
            }
        }
        Self { stages, ends: None, ..*self }
    }

    fn method(&self) -> Method {
        match self.stages.iter().map(|stage| &stage.method).collect::<Vec<_>>()[..] {
            [_] if self.system.has_modules(&[self.top.formula]) => Method::Modules,
            [StageMethod::StaysFailed | StageMethod::FirstFailures { .. }] => Method::DecisionDiagram,
            [StageMethod::Chain | StageMethod::Phased(_) | StageMethod::Large(..)] => Method::WholeChain,
            _ => Method::Stages,
        }
    }
}
