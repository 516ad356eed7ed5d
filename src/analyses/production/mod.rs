//! The levels of a block's output, and its shortfall against a demand.

mod demand;
mod question;
mod report;

use std::sync::Arc;

use self::demand::Demand;
use super::simulation::{self, Charge, Sampled};
use super::{Basis, method};
use crate::model::{Logic, Name, Production};
use crate::solver::boolean::{Formula, LevelDiagram};
use crate::solver::{Budget, Estimate, Interval, Probability, Stopped};
use crate::system::plant::{Effort, Method};
use crate::system::{Dynamics, Error, Horizon, Outlook, Output, Remedy, Snapshot, System, unless_cancelled};

pub use question::ANALYSIS;

/// With more levels than this, the figures alone decide how finely a mission is integrated.
const MOST_LEADING_LEVELS: usize = 500;

/// Every figure is a mean over the mission, or for the long run.
#[derive(Clone, Debug)]
pub struct ProductionResult {
    pub study: Production,
    pub block: Name,
    pub basis: Basis,
    pub distribution: Distribution,
    pub figures: Figures,
    /// Given where the intervals are no bounds, but those of a simulation.
    pub estimates: Option<(Distribution, Figures)>,
    /// Given where the chain was too large to build as it stands.
    pub method: Option<Method>,
    /// The largest first. They add up to the expected shortfall.
    pub causes: Result<Vec<Cause>, Error>,
    /// Whether the probabilities change with time at all.
    pub is_timed: bool,
}

#[derive(Clone, Debug)]
pub struct Cause {
    /// None for what is missing even with nothing failed.
    pub event: Option<Name>,
    pub shortfall: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Figures {
    pub mean_capacity: Interval,
    pub mean_demand: f64,
    pub shortfall_probability: Interval,
    pub expected_shortfall: Interval,
}

impl Figures {
    /// The share of the demand that is not delivered.
    pub fn lost(&self) -> Interval {
        self.expected_shortfall.over(Interval::exact(self.mean_demand))
    }
}

/// The levels ascend.
#[derive(Clone, Debug)]
pub struct Distribution(pub Vec<Level>);

#[derive(Clone, Copy, Debug)]
pub struct Level {
    pub capacity: f64,
    pub probability: Interval,
    /// That the output is less than this.
    pub below: Interval,
}

impl Distribution {
    fn exact(levels: &[f64], probabilities: &[f64]) -> Self {
        let mut below = 0.0;
        let level = |(&capacity, &probability): (&f64, &f64)| {
            let level = Level { capacity, probability: Interval::exact(probability), below: Interval::exact(below) };
            below = f64::min(below + probability, 1.0);
            level
        };
        Self(levels.iter().zip(probabilities).map(level).collect())
    }

    /// From the probability of falling short of each level above zero.
    fn of_shortfalls(levels: &[(f64, Formula)], short: &[Estimate]) -> Self {
        let ends = [&[Estimate::Exact(Probability::ZERO)], short, &[Estimate::Exact(Probability::ONE)]].concat();
        let capacities = std::iter::once(0.0).chain(levels.iter().map(|(level, _)| *level));
        let level = |(capacity, pair): (f64, &[Estimate])| {
            let ((own_low, own_high), (next_low, next_high)) = (pair[0].bounds(), pair[1].bounds());
            let probability =
                Interval { low: next_low.gain_over(own_high).max(0.0), high: next_high.gain_over(own_low).max(0.0) };
            Level { capacity, probability, below: pair[0].into() }
        };
        Self(capacities.zip(ends.windows(2)).map(level).collect())
    }

    /// The mean of something that never rises with the output. Each step down in the output adds to it, so its bounds
    /// follow from those on falling short.
    fn mean(&self, of: impl Fn(f64) -> f64) -> Interval {
        let steps = self.0.windows(2).map(|pair| pair[1].below.times(of(pair[0].capacity) - of(pair[1].capacity)));
        steps.chain(self.0.last().map(|highest| Interval::exact(of(highest.capacity)))).sum()
    }

    fn figures(&self, demand: &Demand) -> Figures {
        let levels = || self.0.iter().filter(|level| level.probability.high > 0.0);
        let highest = levels().next_back().map_or(0.0, |level| level.capacity);
        let mean_capacity = match levels().all(|level| level.probability.is_exact()) {
            _ if highest.is_infinite() => Interval::exact(highest),
            true => levels().map(|level| level.probability.times(level.capacity)).sum(),
            false => Interval::exact(highest) - self.mean(|capacity| (highest - capacity).max(0.0)),
        };
        Figures {
            mean_capacity,
            mean_demand: demand.shortfall(0.0),
            shortfall_probability: self.mean(|capacity| demand.share_above(capacity)),
            expected_shortfall: self.mean(|capacity| demand.shortfall(capacity)),
        }
    }
}

pub fn production(system: &System, study: &Production, budget: &Budget) -> Result<ProductionResult, Error> {
    let (output, demand) = (Output::new(system, &Logic::Item(study.of), budget)?, Demand::new(&study.demand));
    let (basis, mut estimates) = (Basis::mean(system.model()), None);
    let no_shares =
        || Error::TooLarge("it takes the probability of every state, which a plant of this size has not".into());
    let (distribution, method, causes) = match solve(system, &output, &demand, Effort::FULL, budget) {
        Ok(Solved::Whole(distribution, whole)) => {
            (distribution, None, unless_cancelled(whole.causes(system, &demand, &budget.for_narrowing()))?)
        }
        Ok(Solved::ByLevel(distribution, method)) => (distribution, Some(method), Err(no_shares())),
        Err(why) if why.remedy() == Some(Remedy::Simulate) => {
            let levels = output.shortfalls(budget)?;
            let sampled = simulation::probabilities(system, &formulas(&levels), basis, budget)?;
            let read = |each: fn(Sampled) -> Estimate| {
                Distribution::of_shortfalls(&levels, &sampled.iter().copied().map(each).collect::<Vec<_>>())
            };
            let estimate = read(|sampled| Estimate::Exact(Probability::new(sampled.value)));
            estimates = Some((estimate.clone(), estimate.figures(&demand)));
            (read(Sampled::as_bounds), None, Err(Error::NotApplicable("the output is only simulated".into())))
        }
        Err(why) => return Err(why),
    };
    Ok(ProductionResult {
        study: study.clone(),
        block: system.model().entry(study.of).name.clone(),
        basis,
        figures: distribution.figures(&demand),
        distribution,
        estimates,
        method: method.filter(|&method| method::is_reduced(method)),
        causes,
        is_timed: system.is_timed(&output.conditions()),
    })
}

/// What is missing on average where `logic` is all that limits the output.
pub fn expected_shortfall(
    system: &System,
    logic: &Logic,
    study: &Production,
    effort: Effort,
    budget: &Budget,
) -> Result<Interval, Error> {
    let demand = Demand::new(&study.demand);
    let (Solved::Whole(distribution, _) | Solved::ByLevel(distribution, _)) =
        solve(system, &Output::new(system, logic, budget)?, &demand, effort, budget)?;
    Ok(distribution.mean(|capacity| demand.shortfall(capacity)))
}

/// The loss per hour for a simulation to add up. With it comes what is lost even at the highest level.
pub fn charges(system: &System, study: &Production, budget: &Budget) -> Result<(f64, Vec<Charge>), Error> {
    let Some(loss) = study.loss else { return Ok((0.0, Vec::new())) };
    let (demand, mut lower) = (Demand::new(&study.demand), 0.0);
    let charge = |(level, is_short): (f64, Formula)| {
        let step = demand.shortfall(std::mem::replace(&mut lower, level)) - demand.shortfall(level);
        (step > 0.0).then_some(Charge::WhileDown(is_short, loss.0 * step))
    };
    let charges = Output::new(system, &Logic::Item(study.of), budget)?
        .shortfalls(budget)?
        .into_iter()
        .filter_map(charge)
        .collect();
    Ok((loss.0 * demand.shortfall(lower), charges))
}

enum Solved<'a> {
    Whole(Distribution, Whole<'a>),
    /// With a formula for each level.
    ByLevel(Distribution, Method),
}

fn formulas(levels: &[(f64, Formula)]) -> Vec<Formula> {
    levels.iter().map(|(_, formula)| *formula).collect()
}

fn solve<'a>(
    system: &'a System,
    output: &Output,
    demand: &Demand,
    effort: Effort,
    budget: &Budget,
) -> Result<Solved<'a>, Error> {
    let by_level = || {
        let levels = output.shortfalls(budget)?;
        let found = Outlook::new(system, &formulas(&levels), effort).mean(system.horizon(), budget)?;
        Ok(Solved::ByLevel(Distribution::of_shortfalls(&levels, &found.figures), found.method))
    };
    let whole = |budget: &Budget| {
        let dynamics = Dynamics::new(system, &output.vars, budget)?;
        let whole = match output.diagram(budget) {
            Err(Error::Stopped(Stopped::Memory)) => return by_level(),
            diagram => Whole { diagram: diagram?, dynamics, horizon: system.horizon() },
        };
        Ok(Solved::Whole(whole.distribution(demand, budget)?, whole))
    };
    Outlook::new(system, &output.conditions(), effort).whole_or_likeliest(budget, whole, by_level)
}

/// All the levels in one diagram, over every state of the events.
struct Whole<'a> {
    diagram: Arc<LevelDiagram>,
    dynamics: Dynamics<'a>,
    horizon: Horizon,
}

impl Whole<'_> {
    fn mean(
        &self,
        leading: usize,
        budget: &Budget,
        curves: impl Fn(&Snapshot) -> Result<Vec<f64>, Error>,
    ) -> Result<Vec<f64>, Error> {
        match self.horizon {
            Horizon::LongRun => curves(&self.dynamics.snapshot(budget)?),
            Horizon::At(end) => self.dynamics.linear_mean_led_by(leading, end, budget, curves),
        }
    }

    fn distribution(&self, demand: &Demand, budget: &Budget) -> Result<Distribution, Error> {
        let levels = &self.diagram.levels;
        let weights: Vec<[f64; 2]> =
            levels.iter().map(|&level| [demand.shortfall(level), demand.share_above(level)]).collect();
        let means = self.mean(if levels.len() > MOST_LEADING_LEVELS { 3 } else { usize::MAX }, budget, |snapshot| {
            let each = self.diagram.distribution(&snapshot.marginals, &snapshot.joints);
            let figure = |which: usize| each.iter().zip(&weights).map(|(share, weight)| share * weight[which]).sum();
            Ok([&[figure(0), figure(1), each[each.len() - 1]], &each[..]].concat())
        })?;
        Ok(Distribution::exact(levels, &means[3..]))
    }

    fn causes(&self, system: &System, demand: &Demand, budget: &Budget) -> Result<Vec<Cause>, Error> {
        let losses: Vec<f64> = self.diagram.levels.iter().map(|&level| demand.shortfall(level)).collect();
        // The expected shortfall leads, since the shares are differences.
        let means = self.mean(1, budget, |Snapshot { marginals, joints, .. }| {
            let whole = self
                .diagram
                .distribution(marginals, joints)
                .iter()
                .zip(&losses)
                .map(|(share, loss)| share * loss)
                .sum();
            Ok([vec![whole], self.diagram.contributions(marginals, joints, &losses, budget)?].concat())
        })?;
        let events = self
            .diagram
            .vars()
            .zip(&means[1..])
            .map(|(var, &shortfall)| Cause { event: Some(system.event(var).name.clone()), shortfall });
        let mut causes: Vec<Cause> =
            events.chain([Cause { event: None, shortfall: losses[self.diagram.level_at_rest()] }]).collect();
        causes.retain(|cause| cause.shortfall.abs() > 1e-13 * means[0]);
        // Rounded, so that like units stay in their order.
        causes.sort_by(|one, other| (other.shortfall as f32).total_cmp(&(one.shortfall as f32)));
        Ok(causes)
    }
}
