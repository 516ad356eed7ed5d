//! All the simulated figures of one top.

use super::measure::{Quantity, Reading, Term};
use super::simulator::{Runs, Simulator};
use super::{Effort, MeanLife, Sampled, Simulation};
use crate::analyses::Basis;
use crate::model::{Hours, Name};
use crate::solver::Budget;
use crate::system::{Error, Horizon, System, Top, unless_cancelled};

/// The share of the main figures' steps that the MTTF gets, and the long-run frequency beside a mission.
pub const SIDE_SHARE: u64 = 3;

#[derive(Clone, Debug, PartialEq)]
pub struct SimulatedTop {
    pub name: Name,
    pub seed: u64,
    pub horizon: Horizon,
    pub method: Method,
    pub unavailability: Sampled,
    /// None without a mission, and where they were not asked for.
    pub mean_unavailability: Option<Result<Sampled, Error>>,
    pub unreliability: Option<Result<Sampled, Error>>,
    pub expected_failures: Option<Result<Sampled, Error>>,
    /// In the long run, with or without a mission.
    pub failure_frequency: Option<Result<Sampled, Error>>,
    pub mttf: Option<Result<MeanLife, Error>>,
    /// A deadline ended the runs for some figure.
    pub cut_short: bool,
    /// The order of some failures at one instant may matter.
    pub may_race: bool,
    is_tested: bool,
}

/// What gave the unavailability.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// So many trials of this length, and those that ended with the top down.
    Trials {
        count: u64,
        failures: u64,
        length: Hours,
    },
    Runs(Runs),
}

impl SimulatedTop {
    /// With as many runs as the effort's precision takes.
    pub fn to_precision(system: &System, top: &Top, effort: Effort, budget: &Budget) -> Result<Self, Error> {
        let mut simulator = Simulator::new(system, &[top.formula], budget)?;
        let main = |simulator: &Simulator| match system.horizon() {
            Horizon::At(end) => Self::over_mission(system, top, simulator, end, effort),
            Horizon::LongRun => Self::in_the_long_run(system, top, simulator, effort),
        };
        Self { may_race: simulator.may_race(), ..simulator.before_others(main)? }
            .with_life(&mut simulator, effort.divided(SIDE_SHARE))
    }

    /// From a number of trials. With an `effort`, other runs add the MTTF and the failure frequency.
    pub fn of_trials(
        system: &System,
        top: &Top,
        trials: Simulation,
        effort: Option<Effort>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut simulator = Simulator::new(system, &[top.formula], budget)?;
        let method = Method::Trials { count: trials.trials, failures: trials.failures, length: trials.time };
        let over_mission = |figure: Option<Sampled>| {
            let lack = || simulator.require_failures(top.formula).err().map(Err);
            figure.map(Ok).or_else(lack).filter(|_| !trials.long_run)
        };
        let result = Self {
            mean_unavailability: over_mission(trials.mean_unavailability),
            unreliability: over_mission(trials.unreliability),
            may_race: simulator.may_race(),
            ..Self::new(system, top, trials.seed, method, trials.unavailability)
        };
        if let Some(effort) = effort { result.with_life(&mut simulator, effort) } else { Ok(result) }
    }

    /// The unavailability that tells most, which under proof tests is the mean.
    pub fn headline(&self) -> (Sampled, Basis) {
        match (self.horizon, &self.mean_unavailability) {
            (Horizon::At(time), Some(Ok(mean))) if self.is_tested => (*mean, Basis::MissionMean(time)),
            (Horizon::At(time), _) => (self.unavailability, Basis::Instant(time)),
            (Horizon::LongRun, _) => (self.unavailability, Basis::LongRun),
        }
    }

    fn new(system: &System, top: &Top, seed: u64, method: Method, unavailability: Sampled) -> Self {
        Self {
            name: top.name.clone(),
            seed,
            horizon: system.horizon(),
            method,
            unavailability,
            mean_unavailability: None,
            unreliability: None,
            expected_failures: None,
            failure_frequency: None,
            mttf: None,
            cut_short: matches!(method, Method::Runs(runs) if runs.cut_short),
            may_race: false,
            is_tested: system.model().depends_on_proof_tests([&top.logic]),
        }
    }

    fn over_mission(
        system: &System,
        top: &Top,
        simulator: &Simulator,
        Hours(end): Hours,
        effort: Effort,
    ) -> Result<Self, Error> {
        let can_count = simulator.require_failures(top.formula);
        let count = Term { formula: 0, reading: Reading::Frequency { from: 0.0, to: end }, factor: end };
        let wanted = [
            simulator.require_history().map(|()| Quantity::of(Reading::ShareDown { from: 0.0, to: end })),
            can_count.clone().map(|()| Quantity::of(Reading::FailedBy(end))),
            can_count.map(|()| Quantity { terms: vec![count], is_goal: true }),
        ];
        // A figure is given only if all before it are.
        let figures = simulator.mission_and_end(end, wanted.iter().flatten().cloned().collect(), effort)?;
        let figure = |index: usize| Some(wanted[index].clone().map(|_| figures.values[index + 1]));
        Ok(Self {
            mean_unavailability: figure(0),
            unreliability: figure(1),
            expected_failures: figure(2),
            ..Self::new(system, top, effort.seed, Method::Runs(figures.runs), figures.values[0])
        })
    }

    fn in_the_long_run(system: &System, top: &Top, simulator: &Simulator, effort: Effort) -> Result<Self, Error> {
        simulator.require_long_run()?;
        let counts = simulator.require_failures(top.formula).is_ok() && !simulator.stops_failing();
        let wanted = |from, to| {
            let readings = std::iter::once(Reading::ShareDown { from, to });
            readings.chain(counts.then_some(Reading::Frequency { from, to })).map(Quantity::of).collect()
        };
        let figures = simulator.long_run(wanted, effort)?;
        Ok(Self {
            failure_frequency: figures.values.get(1).copied().map(Ok),
            ..Self::new(system, top, effort.seed, Method::Runs(figures.runs), figures.values[0])
        })
    }

    fn with_life(mut self, simulator: &mut Simulator, effort: Effort) -> Result<Self, Error> {
        if self.failure_frequency.is_none() {
            let frequency = unless_cancelled(simulator.before_others(|simulator| simulator.failure_frequency(effort)))?;
            self.failure_frequency = Some(self.noting_deadline(frequency));
        }
        let life = unless_cancelled(simulator.mean_life(effort))?;
        self.mttf = Some(self.noting_deadline(life));
        Ok(self)
    }

    fn noting_deadline<T>(&mut self, result: Result<(T, bool), Error>) -> Result<T, Error> {
        let (figure, cut_short) = result?;
        self.cut_short |= cut_short;
        Ok(figure)
    }
}
