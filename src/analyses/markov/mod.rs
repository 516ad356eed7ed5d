//! The figures of one chain, and its states on demand.

pub mod diagram;
mod figures;
mod large;
pub mod modules;
mod question;
pub mod report;

#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::model::{CostRate, Hours, Item, Name, Rate, TimeUnit};
use crate::solver::markov::{failure_frequency, probability_of};
use crate::solver::{Budget, Probability};
use crate::system::markov::{Distribution, Mission, StateModel, States, implied_chain};
use crate::system::{Error, Horizon, System, Top};

pub use figures::Figures;
pub use large::LargeChain;
pub use question::{IMPLIED, MarkovQuestion, WRITTEN, has_figures};

#[derive(Clone, Debug)]
pub enum Markov {
    Whole(Arc<MarkovResult>),
    /// Of a chain that is too large to build, or of events that have none.
    Large(Box<LargeChain>),
}

impl Markov {
    pub fn figures(&self) -> Figures {
        match self {
            Self::Whole(chain) => Figures::of_whole(chain),
            Self::Large(chain) => chain.figures.clone(),
        }
    }
}

#[derive(Clone)]
pub struct MarkovResult {
    pub name: Name,
    /// Whether the model has a chain or a net of this name.
    pub is_written: bool,
    pub state_count: usize,
    pub steady_unavailability: Probability,
    /// In the long run.
    pub failure_frequency: Rate,
    /// To the first failure.
    pub mttf: Hours,
    pub mission: Option<MissionFigures>,
    /// Given where some state has a loss.
    pub expected_loss: Option<ExpectedLoss>,
    model: Arc<StateModel>,
    steady: Shares,
    at_end: Option<Shares>,
}

#[derive(Clone, Copy, Debug)]
pub struct MissionFigures {
    pub time: Hours,
    pub unavailability: Probability,
    pub mean_unavailability: Probability,
    pub unreliability: Probability,
    pub failure_intensity: Rate,
    pub expected_failures: f64,
}

/// The mean over the mission, or the long run where there is none.
#[derive(Clone, Debug)]
pub struct ExpectedLoss {
    pub rate: CostRate,
    pub currency: Arc<str>,
    pub per: TimeUnit,
}

#[derive(Clone, Debug)]
pub struct State {
    pub name: String,
    pub label: Option<Arc<str>>,
    pub down: bool,
    pub steady: Probability,
    /// At the end of the mission.
    pub at_end: Option<Probability>,
}

/// A transition, as seen from one of its ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// The state at the other end.
    pub state: usize,
    pub rate: Rate,
    /// How often it is taken in the long run.
    pub frequency: Rate,
}

/// A distribution that knows the complement of its one large probability, if it has one, to all digits.
#[derive(Clone)]
struct Shares {
    weights: Distribution,
    small_ones: f64,
}

impl Shares {
    const LARGE: f64 = 0.75;

    fn new(weights: Distribution) -> Self {
        Self { small_ones: weights.iter().filter(|&&weight| weight <= Self::LARGE).sum(), weights }
    }

    fn of(&self, state: usize) -> Probability {
        let weight = self.weights[state];
        if weight > Self::LARGE { !Probability::new(self.small_ones) } else { Probability::new(weight) }
    }
}

/// The figures of a written chain or a net.
pub fn written(system: &System, item: Item, budget: &Budget) -> Result<MarkovResult, Error> {
    let name = system.model().entry(item).name.clone();
    MarkovResult::new(system, name, StateModel::of_item(system, item, budget)?, budget)
}

/// The figures of the chain that a top's events imply.
pub fn implied(system: &System, top: &Top, budget: &Budget) -> Result<MarkovResult, Error> {
    MarkovResult::new(system, top.name.clone(), implied_chain(system, top, budget)?, budget)
}

impl MarkovResult {
    fn new(system: &System, name: Name, model: Arc<StateModel>, budget: &Budget) -> Result<Self, Error> {
        let steady = model.process.steady(budget)?;
        let mission = system.model().mission_time.map(|time| model.process.mission(time, budget)).transpose()?;
        let figures = |Mission { time, end, mean }: &Mission| {
            Ok::<_, Error>(MissionFigures {
                time: *time,
                unavailability: probability_of(end, &model.down),
                mean_unavailability: probability_of(mean, &model.down),
                unreliability: model.unreliability_at(&[*time], budget)?[0],
                failure_intensity: Rate(failure_frequency(&*model.process.chain, end, &model.down)),
                expected_failures: failure_frequency(&*model.process.chain, mean, &model.down) * time.0,
            })
        };
        Ok(Self {
            is_written: matches!(system.model().names.get(&name), Some(Item::Chain(_) | Item::Net(_))),
            name,
            state_count: steady.len(),
            steady_unavailability: probability_of(&steady, &model.down),
            failure_frequency: Rate(failure_frequency(&*model.process.chain, &steady, &model.down)),
            mttf: model.mean_time_to_failure(budget)?,
            mission: mission.as_ref().map(figures).transpose()?,
            expected_loss: expected_loss(system, &model, mission.as_ref().map_or(&steady, |mission| &mission.mean)),
            steady: Shares::new(steady),
            at_end: mission.map(|mission| Shares::new(mission.end)),
            model,
        })
    }

    /// Each state that the chain may start in, with the probability that it does.
    pub fn initial_states(&self) -> impl Iterator<Item = (usize, f64)> {
        self.model.process.initial.iter().copied().enumerate().filter(|&(_, share)| share > 0.0)
    }

    /// The time that the states are ranked and drawn for.
    pub fn horizon(&self) -> Horizon {
        self.mission.map_or(Horizon::LongRun, |mission| Horizon::At(mission.time))
    }

    /// Whether states are named by the events that have failed in them.
    pub fn is_implied(&self) -> bool {
        matches!(self.model.states, States::Implied { .. })
    }

    pub fn state(&self, state: usize) -> State {
        State {
            name: self.model.state_name(state),
            label: if let States::Written(states) = &self.model.states {
                states[state].entry.label.clone()
            } else {
                None
            },
            down: self.model.down[state],
            steady: self.steady.of(state),
            at_end: self.at_end.as_ref().map(|shares| shares.of(state)),
        }
    }

    /// Every state in order if there are at most `limit`; else the likeliest at the mission's end or in the long run.
    pub fn listed_states(&self, limit: usize) -> Vec<usize> {
        let weights = &self.at_end.as_ref().unwrap_or(&self.steady).weights;
        let likelier = |&a: &usize, &b: &usize| weights[b].total_cmp(&weights[a]).then(a.cmp(&b));
        let mut states: Vec<usize> = (0..self.state_count).collect();
        if limit < states.len() {
            states.select_nth_unstable_by(limit, likelier);
            states.truncate(limit);
            states.sort_unstable_by(likelier);
        }
        states
    }

    pub fn transitions_out(&self, state: usize) -> Vec<Link> {
        let mut links = Vec::new();
        self.model.process.chain.successors(state, &mut |to, rate| links.push(self.link(state, to, rate)));
        links
    }

    pub fn transitions_in(&self, state: usize) -> Vec<Link> {
        let mut links = Vec::new();
        self.model.process.chain.predecessors(state, &mut |from, rate| links.push(self.link(from, from, rate)));
        links
    }

    fn link(&self, from: usize, other_end: usize, rate: f64) -> Link {
        Link { state: other_end, rate: Rate(rate), frequency: Rate(rate * self.steady.weights[from]) }
    }
}

impl std::fmt::Debug for MarkovResult {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "the Markov chain of {}, with {} states", self.name, self.state_count)
    }
}

fn expected_loss(system: &System, model: &StateModel, weights: &[f64]) -> Option<ExpectedLoss> {
    let States::Written(states) = &model.states else { return None };
    let losses = states.iter().zip(weights).filter_map(|(state, weight)| Some(state.loss?.0 * weight));
    let cost = system.model().cost.as_ref();
    Some(ExpectedLoss {
        rate: CostRate(losses.reduce(|sum, loss| sum + loss)?),
        currency: cost.map_or_else(Arc::default, |cost| cost.currency.clone()),
        per: cost.map_or(TimeUnit::DAY, |cost| cost.per),
    })
}
