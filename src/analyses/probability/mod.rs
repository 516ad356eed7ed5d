//! How likely a top is to be failed.

mod question;
pub mod report;

use std::time::Duration;

use super::Basis;
use crate::model::{Item, Logic, Name};
use crate::solver::boolean::{self, Formula};
use crate::solver::{Budget, Estimate, Probability, Stopped};
use crate::system::ordered::Ends;
use crate::system::plant::{Effort, Method};
use crate::system::{Dynamics, Error, Horizon, Outlook, System, Timeline, Top, only_bounded, unless_cancelled};

pub use question::{ANALYSIS, ProbabilityQuestion};

#[derive(Clone, Debug)]
pub struct TopProbability {
    pub horizon: Horizon,
    pub unavailability: Estimate,
    /// Over the mission, or in the long run.
    pub mean: Result<Estimate, Error>,
    /// Whether it depends on more than fixed probabilities.
    pub is_timed: bool,
    /// Whether it depends on a proof-tested component.
    pub is_tested: bool,
    /// See [`System::multiplies_means`].
    pub multiplies_means: bool,
    /// Given where the chain was too large to build as it stands.
    pub method: Option<Method>,
    /// The substitutions that are part of it, and those that are not because they edit cut sets.
    pub substitutions: [Vec<Name>; 2],
}

impl TopProbability {
    pub fn new(system: &System, top: &Top, unavailability: Estimate, mean: Result<Estimate, Error>) -> Self {
        let is_timed = system.is_timed(&[top.formula]);
        let is_tested = system.model().depends_on_proof_tests([&top.logic]);
        let multiplies_means = system.multiplies_means(&[top.formula]);
        let (declared, others): (Vec<_>, Vec<_>) =
            system.model().substitutions.iter().partition(|it| it.source.is_empty());
        let is_gate = !matches!(top.logic, Logic::Item(item) if !matches!(item, Item::Gate(_)));
        let substitutions =
            [declared, others].map(|all| all.into_iter().filter(|_| is_gate).map(|it| it.entry.name.clone()).collect());
        Self {
            horizon: system.horizon(),
            unavailability,
            mean,
            is_timed,
            is_tested,
            multiplies_means,
            method: None,
            substitutions,
        }
    }

    /// The unavailability that tells most, and what kind of figure it is. Under proof tests that is the mean, since
    /// the value at one instant says more about the calendar than about the design.
    pub fn headline(&self) -> (Estimate, Basis) {
        match (self.horizon, &self.mean) {
            (Horizon::At(time), Ok(mean)) if self.is_tested => (*mean, Basis::MissionMean(time)),
            (Horizon::At(time), _) => (self.unavailability, Basis::Instant(time)),
            (Horizon::LongRun, _) => (self.unavailability, Basis::LongRun),
        }
    }

    pub fn is_exact(&self) -> bool {
        self.mean.iter().chain([&self.unavailability]).all(|estimate| estimate.exact().is_some())
    }

    /// What two tries at the same top say together.
    pub fn narrowed_by(self, earlier: &Self) -> Self {
        let mean = match (self.mean, &earlier.mean) {
            (Ok(mean), Ok(earlier)) => Ok(mean.narrowed_by(*earlier)),
            (mean, earlier) => mean.or_else(|_| earlier.clone()),
        };
        Self { unavailability: self.unavailability.narrowed_by(earlier.unavailability), mean, ..self }
    }
}

/// From the top's decision diagram, which stays for other analyses and later edits. Gives bounds if the diagram does not
/// fit in two thirds of the time, or in the memory.
pub fn solve(system: &System, top: &Top, budget: &Budget) -> Result<TopProbability, Error> {
    if needs_outlook(system, &[top.formula], budget)? {
        return by_outlook(system, top, budget);
    }
    let share = for_diagram(system, top, &budget.before_fallback());
    let timeline = match Timeline::new(system, &[top.formula], &share) {
        Err(Error::Stopped(Stopped::Time | Stopped::Memory)) => return estimate(system, top, budget),
        timeline => timeline?,
    };
    let unavailability = Estimate::Exact(timeline.now(budget)?[0]);
    let mean = if system.horizon() == Horizon::LongRun || timeline.dynamics.is_constant() {
        Ok(unavailability)
    } else {
        timeline.mean(system.horizon(), budget).map(|means| Estimate::Exact(means[0]))
    };
    Ok(TopProbability::new(system, top, unavailability, mean))
}

/// By the quickest method for these numbers alone: exact if the budget allows, else in bounds.
pub fn estimate(system: &System, top: &Top, budget: &Budget) -> Result<TopProbability, Error> {
    if needs_outlook(system, &[top.formula], budget)? {
        return by_outlook(system, top, budget);
    }
    let dynamics = Dynamics::new(system, &system.support(&[top.formula]), budget)?;
    let unavailability = estimates(system, &[top.formula], budget)?[0];
    let mean = if system.horizon() == Horizon::LongRun || dynamics.is_constant() {
        Ok(unavailability)
    } else if unavailability.exact().is_some() {
        let timeline = Timeline::new(system, &[top.formula], &for_diagram(system, top, budget));
        timeline.and_then(|timeline| Ok(Estimate::Exact(timeline.mean(system.horizon(), budget)?[0])))
    } else {
        Err(Error::TooLarge("a mission mean needs the exact solution".into()))
    };
    Ok(TopProbability::new(system, top, unavailability, mean))
}

/// With a large common-cause group a diagram is built at once or never.
fn for_diagram(system: &System, top: &Top, budget: &Budget) -> Budget {
    const QUICK: Duration = Duration::from_secs(3);
    if system.has_large_group(&[top.formula]) { budget.within(QUICK) } else { budget.clone() }
}

/// Whether crews or standby tie so many of the formulas' events together that the figures may be only bounded, however
/// small the decision diagram is.
pub fn is_large(system: &System, formulas: &[Formula]) -> bool {
    Outlook::new(system, formulas, Effort::FULL).is_large()
}

fn needs_outlook(system: &System, formulas: &[Formula], budget: &Budget) -> Result<bool, Error> {
    Ok(is_large(system, formulas) || Ends::are_needed(system, formulas, budget)?)
}

fn by_outlook(system: &System, top: &Top, budget: &Budget) -> Result<TopProbability, Error> {
    let formulas = [top.formula];
    let outlook = Outlook::new(system, &formulas, Effort::FULL);
    let now = outlook.now(budget)?;
    let mean = match system.horizon() {
        Horizon::LongRun => Ok(now.figures[0]),
        until => unless_cancelled(outlook.mean(until, budget))?.map(|means| means.figures[0]),
    };
    let method = Some(now.method).filter(|&method| super::method::is_reduced(method));
    Ok(TopProbability { method, ..TopProbability::new(system, top, now.figures[0], mean) })
}

/// The formulas' probabilities at the system's horizon, with the work shared between them.
pub fn estimates(system: &System, formulas: &[Formula], budget: &Budget) -> Result<Vec<Estimate>, Error> {
    if needs_outlook(system, formulas, budget)? {
        return Ok(Outlook::new(system, formulas, Effort::FULL).now(budget)?.figures);
    }
    let mut vars = [system.support(formulas), system.events_of_large_groups(formulas)].concat();
    vars.sort_unstable();
    vars.dedup();
    let dynamics = Dynamics::new(system, &vars, budget)?;
    if !dynamics.is_independent() || formulas.iter().all(|&formula| system.has_diagram(formula)) {
        return Ok(Timeline::new(system, formulas, budget)?.now(budget)?.into_iter().map(Estimate::Exact).collect());
    }
    let marginals = dynamics.snapshot(budget)?.marginals;
    let budget = budget.for_refinement();
    Ok(match system.compacted(formulas, &marginals) {
        Some(small) => boolean::probabilities(&small.graph, &small.formulas, &small.marginals, &budget)?,
        None => boolean::probabilities(&system.graph(), formulas, &marginals, &budget)?,
    })
}

/// The exact probability at the system's horizon.
pub fn exact(system: &System, formula: Formula, budget: &Budget) -> Result<Probability, Error> {
    Outlook::new(system, &[formula], Effort::LIGHT).now(budget)?.figures[0].exact().ok_or_else(only_bounded)
}
