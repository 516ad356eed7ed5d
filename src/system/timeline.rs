//! The exact probabilities of formulas over time.

use std::sync::{Arc, OnceLock};

use super::{Dynamics, Error, Horizon, Snapshot, System};
use crate::model::Hours;
use crate::solver::boolean::{Conditional, Diagram, Formula, JointDiagram, Polarity, Var};
use crate::solver::{Budget, Probability};

pub(super) enum Solution {
    Independent(Arc<Diagram>),
    Dependent(Arc<JointDiagram>),
}

pub struct Timeline<'a> {
    pub(super) system: &'a System,
    pub dynamics: Dynamics<'a>,
    pub(super) formulas: Vec<(Formula, Solution)>,
    /// Of each formula, once an intensity needs it.
    pub(super) polarities: OnceLock<Vec<Polarity>>,
}

impl<'a> Timeline<'a> {
    pub fn new(system: &'a System, formulas: &[Formula], budget: &Budget) -> Result<Self, Error> {
        let dynamics = Dynamics::new(system, &system.support(formulas), budget)?;
        let groups: Vec<Vec<Var>> = dynamics.groups.iter().map(|(group, _)| group.clone()).collect();
        let solve = |&formula: &Formula| -> Result<_, Error> {
            let solution = if groups.is_empty() {
                Solution::Independent(system.diagram(formula, budget)?)
            } else {
                let build = || JointDiagram::build(&system.graph(), formula, &groups, budget);
                Solution::Dependent(system.memo_for_any_numbers(formula, &groups, build)?)
            };
            Ok((formula, solution))
        };
        let formulas = formulas.iter().map(solve).collect::<Result<_, _>>()?;
        Ok(Self { system, formulas, dynamics, polarities: OnceLock::new() })
    }

    /// Each formula's probability at the end of the mission, or in the long run.
    pub fn now(&self, budget: &Budget) -> Result<Vec<Probability>, Error> {
        Ok(self.probabilities(&self.dynamics.snapshot(budget)?))
    }

    /// For each of the ascending `horizons`, each formula's probability.
    pub fn at(&self, horizons: &[Horizon], budget: &Budget) -> Result<Vec<Vec<Probability>>, Error> {
        self.dynamics.read(horizons, budget, |snapshot| Ok(self.probabilities(snapshot)))
    }

    /// Each formula's mean probability from 0 to a time, or in the long run.
    pub fn mean(&self, until: Horizon, budget: &Budget) -> Result<Vec<Probability>, Error> {
        let Horizon::At(end) = until else { return Ok(self.at(&[until], budget)?.remove(0)) };
        let both = |probability: Probability| [probability.value(), probability.complement()];
        let curves = |snapshot: &Snapshot| Ok(self.probabilities(snapshot).into_iter().flat_map(both).collect());
        let means = self.dynamics.mean(end, budget, curves)?;
        Ok(means.chunks(2).map(|pair| Probability::with_complement(pair[0], pair[1])).collect())
    }

    pub fn instants(&self, end: Hours) -> Result<Vec<f64>, Error> {
        self.dynamics.instants(end)
    }

    pub fn probabilities(&self, snapshot: &Snapshot) -> Vec<Probability> {
        self.formulas.iter().map(|(_, solution)| solution.probability(snapshot)).collect()
    }

    /// The probability of the formula at `index` given each state of each event that it depends on.
    pub fn conditionals(&self, index: usize, snapshot: &Snapshot, budget: &Budget) -> Result<Vec<Conditional>, Error> {
        let (formula, solution) = &self.formulas[index];
        if let Solution::Independent(diagram) = solution {
            return Ok(diagram.conditionals(&snapshot.marginals));
        }
        let conditional = |var| {
            budget.check()?;
            let given = |failed| {
                solution.probability(&snapshot.given(var, failed).unwrap_or_else(|| snapshot.put_in(var, failed)))
            };
            let (if_true, if_false) = (given(true), given(false));
            Ok(Conditional { var, if_true, if_false, birnbaum: if_true.gain_over(if_false) })
        };
        self.system.support(&[*formula]).into_iter().map(conditional).collect()
    }
}

impl Solution {
    pub(super) fn probability(&self, snapshot: &Snapshot) -> Probability {
        match self {
            Self::Independent(diagram) => diagram.probability(&snapshot.marginals),
            Self::Dependent(diagram) => diagram.probability(&snapshot.marginals, &snapshot.joints),
        }
    }
}
