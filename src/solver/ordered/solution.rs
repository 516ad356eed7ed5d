//! The figures of a chain: how its outputs are distributed at any time, or else the least and the most that they can be.

use std::sync::{Mutex, PoisonError};

use super::cascade::{Cascade, Rule};
use super::chain::{Chain, Step, Way};
use super::course::Course;
use crate::solver::{Budget, Probability, Stopped};

/// Of the probability of failure, over every order of simultaneous failures and whatever follows an unexplored state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    Least,
    Most,
}

impl Extreme {
    pub fn opposite(self) -> Self {
        match self {
            Self::Least => Self::Most,
            Self::Most => Self::Least,
        }
    }
}

/// Each course is begun when it is first read, and is kept.
pub struct Solution {
    pub chain: Chain,
    patterns: Lazy,
    flows: Lazy,
    /// By extreme, of working and of being failed.
    extremes: [[Lazy; 2]; 2],
}

#[derive(Default)]
struct Lazy(Mutex<Option<Course>>);

impl Lazy {
    /// `make` gives the cascade, and how many of its last quantities to read.
    fn at(&self, time: f64, budget: &Budget, make: impl FnOnce() -> (Cascade, usize)) -> Result<Vec<f64>, Stopped> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let course = match &mut *kept {
            Some(course) => course,
            none => {
                let (cascade, watched) = make();
                none.insert(Course::new(cascade, watched, budget)?)
            }
        };
        course.at(time, budget)
    }
}

impl Solution {
    pub fn new(chain: Chain) -> Self {
        Self { chain, patterns: Lazy::default(), flows: Lazy::default(), extremes: Default::default() }
    }

    /// The fastest rate at which any state is left.
    pub fn pace(&self) -> f64 {
        self.chain.steps.iter().filter(|step| step.way == Way::Timed).map(Step::exit).fold(0.0, f64::max)
    }

    /// The probability of each pattern of failed outputs. The chain must be whole, and have no open order.
    pub fn distribution(&self, hours: f64, budget: &Budget) -> Result<Vec<f64>, Stopped> {
        if hours.is_infinite() {
            return Ok(self.final_distribution());
        }
        self.patterns.at(hours, budget, || {
            let (mut cascade, mut sums) = (self.forwards(), vec![Vec::new(); 1 << self.chain.outputs]);
            for (quantity, step) in (0..).zip(self.chain.steps.iter().rev()).filter(|(_, step)| step.way == Way::Timed)
            {
                sums[step.pattern as usize].push((quantity, 1.0));
            }
            let count = sums.len();
            sums.into_iter().for_each(|sum| _ = cascade.push(Rule::Sum, sum));
            (cascade, count)
        })
    }

    /// Of the same chain: how often per hour each pattern is entered, and then how often each is left.
    pub fn flows(&self, hours: f64, budget: &Budget) -> Result<Vec<f64>, Stopped> {
        let (steps, patterns) = (&self.chain.steps, 1 << self.chain.outputs);
        if hours.is_infinite() {
            return Ok(vec![0.0; 2 * patterns]);
        }
        self.flows.at(hours, budget, || {
            let (mut cascade, mut sums) = (self.forwards(), vec![Vec::new(); 2 * patterns]);
            for (quantity, step) in (0..).zip(steps.iter().rev()) {
                for (to, weight) in step.moves.iter().map(|it| (steps[it.to as usize].pattern, it.weight)) {
                    if to != step.pattern {
                        sums[to as usize].push((quantity, weight));
                        sums[patterns + step.pattern as usize].push((quantity, weight));
                    }
                }
            }
            sums.into_iter().for_each(|sum| _ = cascade.push(Rule::Sum, sum));
            (cascade, 2 * patterns)
        })
    }

    /// That the only output has failed, in any chain. The best order may depend on the time that is left.
    pub fn failed(&self, extreme: Extreme, hours: f64, budget: &Budget) -> Result<Probability, Stopped> {
        let side = |failed: bool| match hours {
            f64::INFINITY => Ok::<_, Stopped>(self.final_side(extreme, failed)),
            _ => Ok(self.extremes[extreme as usize][usize::from(failed)]
                .at(hours, budget, || self.backwards(extreme, failed))?[0]),
        };
        let value = side(true)?;
        Ok(if value > 0.5 { Probability::with_complement(value, side(false)?) } else { Probability::new(value) })
    }

    /// The mean hours until the only output fails: the shortest where failure is most likely.
    pub fn mean_life(&self, extreme: Extreme) -> f64 {
        let is_longest = extreme == Extreme::Least;
        self.fold(is_longest, |step, mean| match step.way {
            _ if step.pattern == 1 => 0.0,
            Way::Timed if step.moves.is_empty() => f64::INFINITY,
            Way::Timed => step.exit().recip() + mean,
            Way::Unexplored if is_longest => f64::INFINITY,
            Way::Drawn | Way::Open | Way::Unexplored => mean,
        })
    }

    /// A value for each step, from the weighted mean of those that it leads to, or the best of them.
    fn fold(&self, takes_greatest: bool, value: impl Fn(&Step, f64) -> f64) -> f64 {
        let mut values: Vec<f64> = Vec::with_capacity(self.chain.steps.len());
        for step in &self.chain.steps {
            let (next, exit) = (step.moves.iter().map(|it| (values[it.to as usize], it.weight)), step.exit());
            let after = match step.way {
                Way::Open => next.map(|(value, _)| value).reduce(if takes_greatest { f64::max } else { f64::min }),
                Way::Timed | Way::Drawn | Way::Unexplored => {
                    Some(next.map(|(value, weight)| value * (weight / exit)).sum())
                }
            };
            values.push(value(step, after.unwrap_or_default()));
        }
        values[values.len() - 1]
    }

    fn final_side(&self, extreme: Extreme, failed: bool) -> f64 {
        let value = |step: &Step, after| if step.moves.is_empty() { is_on_side(step, extreme, failed) } else { after };
        self.fold((extreme == Extreme::Most) == failed, value)
    }

    fn final_distribution(&self) -> Vec<f64> {
        let mut patterns = vec![0.0; 1 << self.chain.outputs];
        for (step, share) in
            self.chain.steps.iter().zip(self.spread(|_| true)).filter(|(step, _)| step.moves.is_empty())
        {
            patterns[step.pattern as usize] += share;
        }
        // So a pattern that is certain in the end has a probability of exactly one.
        let total: f64 = patterns.iter().sum();
        patterns.into_iter().map(|share| share / total).collect()
    }

    /// The probability of coming to each step from the start, through the steps that are `passed`.
    fn spread(&self, passed: impl Fn(&Step) -> bool) -> Vec<f64> {
        let mut shares = vec![0.0; self.chain.steps.len()];
        shares[self.chain.steps.len() - 1] = 1.0;
        for (index, step) in self.chain.steps.iter().enumerate().rev().filter(|(_, step)| passed(step)) {
            let (share, exit) = (shares[index], step.exit());
            step.moves.iter().for_each(|it| shares[it.to as usize] += share * (it.weight / exit));
        }
        shares
    }

    /// A quantity for each step, the start first: its probability, or for an instant the flow through it.
    fn forwards(&self) -> Cascade {
        let (steps, starts) = (&self.chain.steps, self.spread(|step| step.way != Way::Timed));
        let (mut cascade, mut inflows) = (Cascade::default(), vec![Vec::new(); steps.len()]);
        for (index, step) in steps.iter().enumerate().rev() {
            let rule = if step.way == Way::Timed {
                Rule::Stock { start: starts[index], decay: step.exit() }
            } else {
                Rule::Sum
            };
            let quantity = cascade.push(rule, std::mem::take(&mut inflows[index]));
            step.moves.iter().for_each(|it| inflows[it.to as usize].push((quantity, it.weight)));
        }
        cascade
    }

    /// A quantity for each step: the probability that the output is on this side, so many hours after being there.
    fn backwards(&self, extreme: Extreme, failed: bool) -> (Cascade, usize) {
        let mut cascade = Cascade::default();
        for step in &self.chain.steps {
            let rule = match step.way {
                Way::Timed | Way::Unexplored => {
                    Rule::Stock { start: is_on_side(step, extreme, failed), decay: step.exit() }
                }
                Way::Drawn => Rule::Sum,
                Way::Open if (extreme == Extreme::Most) == failed => Rule::Greatest,
                Way::Open => Rule::Least,
            };
            cascade.push(rule, step.moves.iter().map(|it| (it.to, it.weight)));
        }
        (cascade, 1)
    }
}

/// One or zero. An unexplored state fails at once, or never.
fn is_on_side(step: &Step, extreme: Extreme, failed: bool) -> f64 {
    f64::from((step.pattern == 1 || step.way == Way::Unexplored && extreme == Extreme::Most) == failed)
}
