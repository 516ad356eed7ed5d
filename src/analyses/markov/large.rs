//! The figures of a top's chain, without the chain.

use num_bigint::BigUint;

use super::figures::{Figure, Figures, OverMission};
use super::modules::{self, ModuleChain};
use crate::analyses::census::name_of;
use crate::model::{Hours, Item, Law, Name};
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Interval, Probability};
use crate::system::markov::{exact_state_count, require_change};
use crate::system::plant::{Approximation, Effort, Found, census};
use crate::system::{Error, Horizon, Outlook, Survival, System, Top, unless_cancelled};

#[derive(Clone, Debug)]
pub struct LargeChain {
    pub name: Name,
    pub state_count: BigUint,
    pub figures: Figures,
    /// The likeliest at the mission's end or in the long run.
    pub states: Result<Vec<LikelyState>, Error>,
    /// With any of these, no one chain holds the whole top, and the states that are counted are theirs.
    pub modules: Vec<ModuleChain>,
}

#[derive(Clone, Debug)]
pub struct LikelyState {
    pub name: String,
    pub down: bool,
    /// None where some event has no long run.
    pub steady: Option<Approximation>,
    /// At the end of the mission.
    pub at_end: Option<Approximation>,
}

impl LargeChain {
    /// With up to `limit` states.
    pub fn new(system: &System, top: &Top, limit: usize, budget: &Budget) -> Result<Self, Error> {
        require_change(system, top)?;
        let (formulas, lasting) = ([top.formula], system.in_the_long_run());
        // What has failed for good is taken out of the logic, so that a top which ends down is known to fail no more.
        let is_lost = |&item: &Item| matches!(lasting.law(item), Some(Law::Fixed(Probability::ONE)));
        let lost: Vec<_> =
            system.free_leaves(&top.logic).into_iter().filter(is_lost).map(|item| (item, Formula::TRUE)).collect();
        let in_the_end =
            [if lost.is_empty() { top.formula } else { system.compile_with(&top.logic, &lost, budget)? }];
        let (outlook, long_run) =
            (Outlook::new(system, &formulas, Effort::FULL), Outlook::new(&lasting, &in_the_end, Effort::FULL));
        // A figure that runs out of time leaves some for those after it.
        let share = || budget.before_fallback();
        let steady_unavailability = first(long_run.mean(Horizon::LongRun, &share()))?;
        let failure_frequency = first(long_run.intensity(Horizon::LongRun, &share()))?;
        let mission = |time: Hours| -> Result<_, Error> {
            let end = Horizon::At(time);
            let (unavailability, mean_unavailability) =
                (first(outlook.now(&share()))?, first(outlook.mean(end, &share()))?);
            let (intensity, mean_intensity) =
                (first(outlook.intensity(end, &share()))?, first(outlook.mean_intensity(end, &share()))?);
            Ok((time, unavailability, mean_unavailability, intensity, mean_intensity))
        };
        let mission = system.model().mission_time.map(mission).transpose()?;
        // The life comes last, since it shares least with the other questions and may take longest.
        let survival = unless_cancelled(Survival::new(system, top, &share()))?;
        let survival = || survival.as_ref().map_err(Error::clone);
        let mttf = unless_cancelled(survival().and_then(|survival| survival.mean_within(&share())))?;
        let mut figures = Figures { steady_unavailability, failure_frequency, mttf, mission: None };
        if let Some((time, unavailability, mean_unavailability, failure_intensity, mean_intensity)) = mission {
            figures.mission = Some(OverMission {
                time,
                unavailability,
                mean_unavailability,
                failure_intensity,
                expected_failures: mean_intensity.map(|mean| mean.map(|mean| mean.times(time.0))),
                unreliability: first(
                    survival().and_then(|survival| survival.unreliability_within(&[time.0], &share())),
                )?,
            });
        }
        if let (Err(lack), true) = (&figures.mttf, figures.entries().iter().all(|entry| entry.figure.is_err())) {
            return Err(figures
                .steady_unavailability
                .clone()
                .err()
                .filter(|_| figures.mission.is_none())
                .unwrap_or_else(|| lack.clone()));
        }
        if let (Some((up, _)), true) = (figures.mean_spells(), starts_at_its_best(system, top)) {
            let at_least = Interval { low: up.low * (1.0 - 1e-9), high: f64::INFINITY };
            figures.mttf = figures.mttf.map(|found| found.map(|mttf| mttf.narrowed_by(at_least)));
        }
        let states = if limit == 0 { Ok(Vec::new()) } else { unless_cancelled(likeliest(system, top, limit, budget))? };
        let modules = modules::of_top(system, top, &share())?;
        let state_count = match &modules[..] {
            [] => exact_state_count(system, top, &share())?,
            modules => modules.iter().filter_map(|module| module.states).sum::<usize>().into(),
        };
        Ok(Self { name: top.name.clone(), state_count, figures, states, modules })
    }

    /// The most by which the probability of a listed state may be off.
    pub fn error_of_states(&self) -> f64 {
        let figures = self.states.iter().flatten().flat_map(|state| [state.steady, state.at_end]).flatten();
        figures
            .filter(|figure| !figure.bounds.is_exact())
            .map(|Approximation { value, bounds }| (bounds.high - value).max(value - bounds.low))
            .fold(0.0, f64::max)
    }

    pub fn horizon(&self) -> Horizon {
        self.figures.mission.as_ref().map_or(Horizon::LongRun, |mission| Horizon::At(mission.time))
    }
}

/// The figure of the only formula, or why there is none.
fn first<T>(found: Figure<Vec<T>>) -> Result<Figure<T>, Error> {
    Ok(unless_cancelled(found)?.map(|found| found.map(|mut figures| figures.remove(0))))
}

/// Whether no spell up begins in a better state than the first, whose mean is then at least theirs.
fn starts_at_its_best(system: &System, top: &Top) -> bool {
    let (graph, support) = (system.graph(), system.support(&[top.formula]));
    let mut events = system.groups(&support).into_iter().flatten().chain(support).map(|var| system.event(var));
    graph.is_monotone(top.formula)
        && events.all(|event| {
            matches!(event.law, Some(Law::Exponential { repair: Some(_), .. }))
                && event.standby.is_none_or(|standby| graph.is_monotone(standby.until))
        })
}

fn likeliest(system: &System, top: &Top, limit: usize, budget: &Budget) -> Result<Vec<LikelyState>, Error> {
    let Found { figures, .. } = census(system, top.formula, limit, budget)?;
    let states = figures.states.into_iter().map(|state| {
        let parts: Vec<String> =
            state.failed.iter().map(|&failed| name_of(system, failed, &failed.count.to_string())).collect();
        LikelyState {
            name: if parts.is_empty() { "all working".into() } else { parts.join(" + ") },
            down: state.is_down,
            steady: state.long_run,
            at_end: system.model().mission_time.map(|_| state.probability),
        }
    });
    Ok(states.collect())
}
