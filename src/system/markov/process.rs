//! A chain with its start, which remembers the distributions that several figures need.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::model::Hours;
use crate::solver::Budget;
use crate::solver::markov::{Generator, long_run, transient};
use crate::system::{Error, Horizon};

/// A probability for each state.
pub type Distribution = Arc<Vec<f64>>;

pub struct Process {
    pub chain: Arc<dyn Generator>,
    pub initial: Distribution,
    steady: OnceLock<Distribution>,
    latest: Mutex<Option<Mission>>,
}

/// The distribution at a time, and its mean until then.
#[derive(Clone)]
pub struct Mission {
    pub time: Hours,
    pub end: Distribution,
    pub mean: Distribution,
}

impl Process {
    pub fn new(chain: Arc<dyn Generator>, initial: Vec<f64>) -> Self {
        Self { chain, initial: Arc::new(initial), steady: OnceLock::new(), latest: Mutex::default() }
    }

    pub fn steady(&self, budget: &Budget) -> Result<Distribution, Error> {
        if let Some(steady) = self.steady.get() {
            return Ok(steady.clone());
        }
        let steady = long_run(&*self.chain, &self.initial, budget)?;
        Ok(self.steady.get_or_init(|| Arc::new(steady)).clone())
    }

    pub fn mission(&self, time: Hours, budget: &Budget) -> Result<Mission, Error> {
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = latest().clone().filter(|known| known.time == time) {
            return Ok(known);
        }
        let mut mission = Mission { time, end: self.initial.clone(), mean: self.initial.clone() };
        if time.0 > 0.0 {
            transient(&*self.chain, &self.initial, &[time.0], budget, &mut |now| {
                mission.end = Arc::new(now.distribution.clone());
                mission.mean = Arc::new(now.occupancy.iter().map(|hours| hours / time.0).collect());
            })?;
            *latest() = Some(mission.clone());
        }
        Ok(mission)
    }

    /// Reads something off the distribution at each horizon.
    pub fn read<T>(
        &self,
        horizons: &[Horizon],
        budget: &Budget,
        read: impl Fn(Distribution) -> T,
    ) -> Result<Vec<T>, Error> {
        if let [Horizon::At(time)] = *horizons {
            return Ok(vec![read(self.mission(time, budget)?.end)]);
        }
        let mut order: Vec<(usize, f64)> = Vec::new();
        let mut readings = Vec::with_capacity(horizons.len());
        for (index, horizon) in horizons.iter().enumerate() {
            match horizon {
                Horizon::At(time) => order.push((index, time.0)),
                Horizon::LongRun => readings.push((index, read(self.steady(budget)?))),
            }
        }
        order.sort_by(|left, right| left.1.total_cmp(&right.1));
        let (indices, times): (Vec<usize>, Vec<f64>) = order.into_iter().unzip();
        let mut indices = indices.into_iter();
        transient(&*self.chain, &self.initial, &times, budget, &mut |now| {
            readings.extend(indices.next().map(|index| (index, read(Arc::new(now.distribution.clone())))));
        })?;
        readings.sort_by_key(|&(index, _)| index);
        Ok(readings.into_iter().map(|(_, reading)| reading).collect())
    }
}
