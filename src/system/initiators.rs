//! Logic that holds initiators, taken apart into its causes.

use indexmap::IndexSet;

use super::{Error, System};
use crate::solver::boolean::{Formula, Var};
use crate::solver::{Budget, Estimate, Interval};

/// Each of some formulas as a sum over its initiators: how often that one happens, times the probability of what must
/// then hold. It keeps for any numbers.
pub struct Causes {
    /// What must hold. None of them has an initiator.
    pub conditions: Vec<Formula>,
    /// For each formula its initiators, each with the position of its condition.
    sums: Vec<Vec<(Var, usize)>>,
}

impl Causes {
    pub fn new(system: &System, formulas: &[Formula], budget: &Budget) -> Result<Self, Error> {
        let (mut conditions, mut sums) = (IndexSet::new(), Vec::new());
        for &formula in formulas {
            let term = |initiator| {
                budget.check()?;
                Ok((initiator, conditions.insert_full(system.when_only(formula, Some(initiator))).0))
            };
            sums.push(system.initiators(formula).into_iter().map(term).collect::<Result<_, Error>>()?);
        }
        Ok(Self { conditions: conditions.into_iter().collect(), sums })
    }

    /// Of each formula, per hour, from the probability of each condition.
    pub fn frequencies(&self, system: &System, probabilities: &[Estimate]) -> Vec<Interval> {
        let term = |&(initiator, condition): &(Var, usize)| {
            Interval::from(probabilities[condition]).times(system.event(initiator).frequency().unwrap_or_default().0)
        };
        self.sums.iter().map(|terms| terms.iter().map(term).sum()).collect()
    }
}

impl System {
    fn initiators(&self, formula: Formula) -> Vec<Var> {
        self.support(&[formula]).into_iter().filter(|&var| self.event(var).frequency().is_some()).collect()
    }

    /// What the formula comes to when this initiator happens and no other does.
    pub fn when_only(&self, formula: Formula, initiator: Option<Var>) -> Formula {
        self.extend(|graph| graph.given(formula, |var| self.event(var).frequency().map(|_| Some(var) == initiator)))
    }

    /// For each initiator: that it happens, with all that must then hold.
    pub fn by_cause(&self, formula: Formula) -> Vec<Formula> {
        let cause = |initiator| {
            let both = [self.extend(|graph| graph.var(initiator)), self.when_only(formula, Some(initiator))];
            self.extend(|graph| graph.and(both))
        };
        self.initiators(formula).into_iter().map(cause).collect()
    }

    /// Refuses a formula with a cut set that does not hold exactly one initiator. `name` is what it is the logic of.
    pub fn require_one_initiator(&self, name: &str, formula: Formula, budget: &Budget) -> Result<(), Error> {
        let initiators = self.initiators(formula);
        let odd_set = self.memo_for_any_numbers(formula, &initiators, || {
            let mut unexplained = self.when_only(formula, None);
            // Most logic passes by its form, which spares a diagram of all its causes together.
            if !self.graph().needs_at_most_one(formula, |var| self.event(var).frequency().is_some()) {
                let causes = self.by_cause(formula);
                unexplained = self.extend(|graph| {
                    let together = graph.and(causes.into_iter().map(|cause| !cause).chain([formula]));
                    graph.or([unexplained, together])
                });
            }
            let sets = self.diagram(unexplained, budget)?.minimal_cut_sets(budget)?;
            Ok(sets.heaviest(&vec![0.5; self.events().len()], 1, budget)?.pop())
        })?;
        let Some(mut set) = Option::clone(&odd_set) else { return Ok(()) };
        set.sort_unstable();
        let names = set.iter().map(|&var| &*self.event(var).name).collect::<Vec<_>>().join(", ");
        Err(Error::BadModel(match set.iter().filter(|var| initiators.contains(var)).count() {
            0 => format!(
                "the cut set {{{names}}} of {name} holds no initiator, so it is a state among things that happen; \
                 join it to its cause with and, or give one of its events a frequency"
            ),
            count => format!(
                "the cut set {{{names}}} of {name} holds {count} initiators, and two instants never coincide; \
                 give all but one a probability, or a failure_rate and an mttr"
            ),
        }))
    }
}
