//! The probability of each fork, sequence and outcome of an event tree, success branches included.

mod forks;
mod initiated;
mod question;
pub mod report;
mod weight;

use super::simulation::{self, Sampled};
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::{Basis, probability};
use crate::model::{EventTree, ForkWords, Model, Money, Name, TimeUnit};
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Estimate, Interval, Probability};
use crate::system::plant::Effort;
use crate::system::sequences::{outcome_name, points, sequence_name};
use crate::system::{Error, Outlook, Remedy, System, unless_cancelled};

pub use question::{ANALYSIS, EventTreeQuestion};
pub use weight::Weight;

#[derive(Clone, Debug)]
pub struct EventTreeResult {
    pub name: Name,
    /// Per hour. That of logic may be only bounded.
    pub frequency: Option<Interval>,
    pub basis: Basis,
    /// Whether any of its probabilities changes with time.
    pub is_timed: bool,
    /// See [`System::multiplies_means`].
    pub multiplies_means: bool,
    pub currency: Arc<str>,
    /// The period that costs are given per.
    pub per: TimeUnit,
    /// Every path of every fork, in pre-order.
    pub paths: Vec<ForkPath>,
    pub sequences: Vec<Sequence>,
    /// By risk, the worst first; by probability where there are no losses.
    pub outcomes: Vec<OutcomeResult>,
    /// Why there are no probabilities.
    pub lack: Option<Error>,
    /// Why some forks have none.
    pub fork_lack: Option<Error>,
    /// Its bounds are then no guarantee, but 95% intervals.
    pub is_simulated: bool,
    /// The substitutions that edit cut sets, and so are not part of it.
    pub edits: Vec<Name>,
}

#[derive(Clone, Debug)]
pub struct ForkPath {
    pub depth: usize,
    pub words: ForkWords,
    /// Of taking this path, given that the fork is reached; None if it never is.
    pub conditional: Option<Weight>,
    /// The sequence that ends here.
    pub sequence: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Sequence {
    /// Its name as a top.
    pub top: Name,
    pub outcome: Name,
    /// Each fork's question and the answer taken.
    pub path: Vec<(Name, Name)>,
    /// Given the initiator.
    pub probability: Option<Weight>,
    pub loss: Option<Money>,
}

#[derive(Clone, Debug)]
pub struct OutcomeResult {
    /// Its name as a top.
    pub top: Name,
    pub name: Name,
    /// Given the initiator.
    pub probability: Option<Weight>,
    pub loss: Option<Money>,
}

/// The loss to expect of one initiating event. The ends are equal where it is exact.
#[derive(Clone, Copy, Debug)]
pub struct Risk {
    pub low: Money,
    pub high: Money,
}

impl OutcomeResult {
    pub fn risk(&self) -> Option<Risk> {
        let Interval { low, high } = self.probability?.ends().times(self.loss?.0);
        Some(Risk { low: Money(low), high: Money(high) })
    }
}

impl EventTreeResult {
    pub fn is_bounded(&self) -> bool {
        self.outcomes.iter().filter_map(|outcome| outcome.probability).any(|weight| !weight.is_exact())
    }

    /// An outcome's figure, if that is exact or has guaranteed bounds.
    pub fn weight_of(&self, outcome: &str) -> Result<Weight, Error> {
        let found = self.outcomes.iter().find(|it| &*it.name == outcome).and_then(|it| it.probability);
        let simulated = || Error::TooLarge(format!("{} is only simulated", self.name).into());
        found.filter(|_| !self.is_simulated).ok_or_else(|| self.lack.clone().unwrap_or_else(simulated))
    }

    /// Whether some outcome is no probability.
    pub fn passes_one(&self) -> bool {
        self.outcomes.iter().any(|outcome| matches!(outcome.probability, Some(Weight::Number(_))))
    }

    pub fn expected_loss(&self) -> Option<Risk> {
        let risks = self.outcomes.iter().filter_map(OutcomeResult::risk);
        risks.reduce(|sum, risk| Risk { low: Money(sum.low.0 + risk.low.0), high: Money(sum.high.0 + risk.high.0) })
    }

    /// Per hour.
    fn cost_rate(self) -> Result<Option<Interval>, Error> {
        match (self.frequency, self.expected_loss(), self.lack) {
            (Some(never), ..) if never.high == 0.0 => Ok(Some(never)),
            (_, _, Some(lack)) => Err(lack),
            (frequency, risk, None) => Ok(frequency.zip(risk).map(|(frequency, risk)| Interval {
                low: frequency.low * risk.low.0,
                high: frequency.high * risk.high.0,
            })),
        }
    }

    /// What two tries at the same tree say together.
    fn narrowed_by(mut self, earlier: &Self) -> Self {
        if self.is_simulated || earlier.is_simulated {
            return self;
        }
        let narrow = |estimate: &mut Option<Weight>, earlier: Option<Weight>| {
            *estimate = estimate.map(|estimate| earlier.map_or(estimate, |earlier| estimate.narrowed_by(earlier)));
        };
        self.paths
            .iter_mut()
            .zip(&earlier.paths)
            .for_each(|(path, earlier)| narrow(&mut path.conditional, earlier.conditional));
        for (sequence, earlier) in self.sequences.iter_mut().zip(&earlier.sequences) {
            narrow(&mut sequence.probability, earlier.probability);
        }
        let earlier: FxHashMap<_, _> =
            earlier.outcomes.iter().map(|outcome| (&outcome.name, outcome.probability)).collect();
        for outcome in &mut self.outcomes {
            narrow(&mut outcome.probability, earlier.get(&outcome.name).copied().flatten());
        }
        rank(&mut self.outcomes);
        self
    }
}

/// A demand comes at any time, so a tree with a proof-tested barrier is read as means over the mission. So is one
/// whose frequency is logic, since that is a mean.
pub fn basis(model: &Model, tree: &EventTree) -> Basis {
    let is_mean = tree.initiator.is_some() || !tree.is_read_at_end && model.depends_on_proof_tests(tree.conditions());
    Basis::mean_or_end(is_mean, model)
}

/// The loss to expect per hour, as a mean over the mission or for the long run. None for a tree without a frequency
/// or without losses.
pub fn cost_rate(
    system: &System,
    tree: &EventTree,
    effort: Effort,
    budget: &Budget,
) -> Result<Option<Interval>, Error> {
    if !is_priced(tree) {
        return Ok(None);
    }
    let means = |formulas: &[Formula], budget: &Budget| means(system, formulas, effort, budget);
    solve_by(system, tree, false, Basis::mean(system.model()), means, budget)?.cost_rate()
}

/// The same by simulation. Its interval is the sum of the outcomes', which errs on the wide side.
pub fn simulated_cost_rate(system: &System, tree: &EventTree, budget: &Budget) -> Result<Option<Sampled>, Error> {
    if !is_priced(tree) {
        return Ok(None);
    }
    let (basis, mut sampled) = (Basis::mean(system.model()), Vec::new());
    let simulate = |formulas: &[Formula], budget: &Budget| {
        sampled = simulation::probabilities(system, formulas, basis, budget)?;
        Ok(sampled.iter().map(|sampled| sampled.as_bounds()).collect())
    };
    let within = solve_by(system, tree, false, basis, simulate, budget)?.cost_rate()?;
    let estimates: Vec<_> = sampled.iter().map(|sampled| Estimate::Exact(Probability::new(sampled.value))).collect();
    let estimate = solve_by(system, tree, false, basis, |_, _| Ok(estimates.clone()), budget)?.cost_rate()?;
    Ok(within.zip(estimate).map(|(Interval { low, high }, estimate)| Sampled { value: estimate.high, low, high }))
}

pub fn is_priced(tree: &EventTree) -> bool {
    (tree.frequency.is_some() || tree.initiator.is_some()) && has_losses(tree)
}

pub fn has_losses(tree: &EventTree) -> bool {
    tree.outcomes.iter().any(|outcome| outcome.loss.is_some())
}

/// With `forks`, also the probability at each fork. The sequences come out the same either way.
pub fn solve(system: &System, tree: &EventTree, forks: bool, budget: &Budget) -> Result<EventTreeResult, Error> {
    let basis = basis(system.model(), tree);
    let probabilities = |formulas: &[Formula], budget: &Budget| match basis {
        Basis::MissionMean(_) => means(system, formulas, Effort::FULL, budget),
        Basis::Instant(_) | Basis::LongRun => probability::estimates(system, formulas, &budget.for_refinement()),
    };
    let solved = solve_by(system, tree, forks, basis, probabilities, budget);
    let lack = solved.as_ref().map_or_else(Some, |solved| solved.lack.as_ref());
    if lack.and_then(Error::remedy) != Some(Remedy::Simulate) {
        return solved;
    }
    let simulate = |formulas: &[Formula], budget: &Budget| {
        Ok(simulation::probabilities(system, formulas, basis, budget)?.into_iter().map(Sampled::as_bounds).collect())
    };
    let simulated = solve_by(system, tree, forks, basis, simulate, budget)?;
    Ok(EventTreeResult { is_simulated: simulated.lack.is_none(), ..simulated })
}

fn means(system: &System, formulas: &[Formula], effort: Effort, budget: &Budget) -> Result<Vec<Estimate>, Error> {
    Ok(Outlook::new(system, formulas, effort).mean(system.horizon(), budget)?.figures)
}

fn solve_by(
    system: &System,
    tree: &EventTree,
    forks: bool,
    basis: Basis,
    mut probabilities: impl FnMut(&[Formula], &Budget) -> Result<Vec<Estimate>, Error>,
    budget: &Budget,
) -> Result<EventTreeResult, Error> {
    let points = points(tree);
    let formulas = points.iter().map(|point| point.formula(system, budget)).collect::<Result<Vec<_>, _>>()?;
    let mut ends = vec![Vec::new(); tree.outcomes.len()];
    for (index, outcome) in points.iter().enumerate().filter_map(|(index, point)| Some((index, point.outcome?))) {
        ends[outcome].push(index);
    }
    // Paths to one outcome need not exclude each other in Open-PSA, so those without a factor are joined, not summed.
    let terms = |ends: &Vec<usize>| -> Vec<(Formula, f64)> {
        let (plain, scaled): (Vec<usize>, Vec<usize>) = ends.iter().partition(|&&end| points[end].factors.is_empty());
        let union = system.extend(|graph| graph.or(plain.iter().map(|&end| formulas[end])));
        scaled.iter().map(|&end| (formulas[end], points[end].factor())).chain([(union, 1.0)]).collect()
    };
    let terms: Vec<_> = ends.iter().map(terms).collect();

    let asked = points.iter().zip(&formulas).filter(|(point, _)| point.outcome.is_some());
    let mut asked: Vec<Formula> = asked.map(|(_, &formula)| formula).collect();
    asked.extend(terms.iter().flatten().map(|term| term.0));
    asked.sort_unstable();
    asked.dedup();
    let initiator = tree.initiator.as_ref().map(|logic| system.compile(logic, budget)).transpose()?;
    let mut frequency = tree.frequency.map(|frequency| Interval::exact(frequency.0));
    let mut given_initiator = |formulas: &[Formula], budget: &Budget| match initiator {
        None => probabilities(formulas, budget),
        Some(initiator) => {
            let (whole, given) =
                initiated::solve(system, tree, initiator, formulas, |all| probabilities(all, budget), budget)?;
            frequency = Some(whole);
            given
        }
    };
    let (used, begun) = ([&asked[..], initiator.as_slice()].concat(), Instant::now());
    let (mut known, lack) = match given_initiator(&asked, budget) {
        Err(lack @ (Error::NoData(_) | Error::NotApplicable(_))) => (FxHashMap::default(), Some(lack)),
        estimates => (asked.iter().copied().zip(estimates?).collect(), None),
    };
    let fork_lack = match forks && lack.is_none() {
        true => {
            let budget = budget.within(begun.elapsed().max(forks::LEAST_TIME));
            unless_cancelled(forks::add(&points, &formulas, &mut known, given_initiator, &budget))?.err()
        }
        false => None,
    };
    let scaled = |formula: Formula, factor: f64| Some(Weight::Probability(*known.get(&formula)?).times(factor));
    let reached = |index: usize| scaled(formulas[index], points[index].factor());

    let (mut paths, mut sequences) = (Vec::new(), Vec::new());
    for (index, point) in points.iter().enumerate() {
        let sequence = point.outcome.map(|outcome| {
            let outcome = &tree.outcomes[outcome];
            sequences.push(Sequence {
                top: sequence_name(tree, sequences.len()),
                outcome: outcome.entry.name.clone(),
                path: point.path.clone(),
                probability: reached(index),
                loss: outcome.loss,
            });
            sequences.len() - 1
        });
        if let Some((question, state)) = point.path.last() {
            let words = system.model().fork_words(question, state, point.instructions);
            let fork = &points[point.parent];
            let both = known
                .get(&formulas[index])
                .zip(known.get(&formulas[point.parent]))
                .filter(|_| forks && fork.factor() > 0.0);
            let own_factor = point.factors[fork.factors.len()..].iter().product();
            let conditional =
                both.and_then(|(&path, &fork)| given((path, fork))).map(|it| Weight::Probability(it).times(own_factor));
            paths.push(ForkPath { depth: point.path.len(), words, conditional, sequence });
        }
    }
    let outcomes = tree.outcomes.iter().zip(&terms).map(|(outcome, terms)| OutcomeResult {
        top: outcome_name(tree, &outcome.entry.name),
        name: outcome.entry.name.clone(),
        probability: terms
            .iter()
            .map(|&(formula, factor)| scaled(formula, factor))
            .reduce(|all, term| Some(all?.plus(term?)))
            .flatten(),
        loss: outcome.loss,
    });
    let mut outcomes: Vec<OutcomeResult> = outcomes.collect();
    rank(&mut outcomes);
    let cost = system.model().cost.as_ref();
    let currency = cost.map(|cost| cost.currency.clone()).unwrap_or_default();
    let per = cost.map_or(TimeUnit::DAY, |cost| cost.per);
    Ok(EventTreeResult {
        is_simulated: false,
        edits: system.model().edits_of_cut_sets().map(|edit| edit.entry.name.clone()).collect(),
        name: tree.entry.name.clone(),
        frequency,
        basis,
        is_timed: system.is_timed(&used),
        multiplies_means: system.multiplies_means(&used),
        currency,
        per,
        paths,
        sequences,
        outcomes,
        lack,
        fork_lack,
    })
}

fn rank(outcomes: &mut [OutcomeResult]) {
    let risk = |outcome: &OutcomeResult| outcome.risk().map_or(0.0, |risk| risk.high.0);
    let probability = |outcome: &OutcomeResult| outcome.probability.map_or(0.0, |weight| weight.ends().high);
    outcomes.sort_by(|left, right| {
        risk(right).total_cmp(&risk(left)).then(probability(right).total_cmp(&probability(left)))
    });
}

/// The probability of a path, given the fork that it leaves.
fn given((path, fork): (Estimate, Estimate)) -> Option<Estimate> {
    let over = |part: Probability, whole: Probability| match whole {
        Probability::ONE => part,
        _ if part.value() >= whole.value() => Probability::ONE,
        _ => Probability::new(part.value() / whole.value()),
    };
    (fork.bounds().1.value() > 0.0).then(|| match (path, fork) {
        (Estimate::Exact(path), Estimate::Exact(fork)) => Estimate::Exact(over(path, fork)),
        _ => Estimate::Bounds {
            low: over(path.bounds().0, fork.bounds().1),
            high: over(path.bounds().1, fork.bounds().0),
        },
    })
}
