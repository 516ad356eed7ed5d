//! The exact probabilities of formulas over time.

use std::sync::Arc;

use super::{Dynamics, Error, Horizon, Snapshot, System};
use crate::model::{Hours, Rate};
use crate::solver::boolean::{Conditional, Diagram, Formula, JointDiagram, Var};
use crate::solver::{Budget, Probability};

enum Solution {
    Independent(Arc<Diagram>),
    Dependent(Arc<JointDiagram>),
}

pub struct Timeline<'a> {
    system: &'a System,
    pub dynamics: Dynamics<'a>,
    formulas: Vec<(Formula, Solution)>,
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
        Ok(Self { system, formulas: formulas.iter().map(solve).collect::<Result<_, _>>()?, dynamics })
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

    /// For each of the ascending `horizons`, how often per hour each formula turns true.
    pub fn intensity_at(&self, horizons: &[Horizon], budget: &Budget) -> Result<Vec<Vec<f64>>, Error> {
        self.require_monotone()?;
        self.dynamics.read(horizons, budget, |snapshot| self.intensities(snapshot, budget))
    }

    /// The expected number of times each formula turns true, per hour, from 0 to a time or in the long run.
    pub fn mean_intensity(&self, until: Horizon, budget: &Budget) -> Result<Vec<Rate>, Error> {
        self.require_monotone()?;
        let means = match until {
            // What stays failed fails at most once. Its rate may be infinite at some age, which no integral could follow.
            Horizon::At(end) if end.0 > 0.0 && self.dynamics.stays_failed() => {
                let ends = self.at(&[Horizon::At(Hours(0.0)), until], budget)?;
                ends[0].iter().zip(&ends[1]).map(|(&first, &last)| last.gain_over(first) / end.0).collect()
            }
            Horizon::At(end) => self.dynamics.mean(end, budget, |snapshot| self.intensities(snapshot, budget))?,
            Horizon::LongRun => self.intensity_at(&[until], budget)?.remove(0),
        };
        Ok(means.into_iter().map(Rate).collect())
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

    fn require_monotone(&self) -> Result<(), Error> {
        let graph = self.system.graph();
        if self.formulas.iter().all(|(formula, _)| graph.is_monotone(*formula)) {
            return Ok(());
        }
        Err(Error::NotApplicable(
            "under not or xor a repair can fail the top, so failures cannot be counted this way".into(),
        ))
    }

    /// An event's failure brings the top down when the event is critical, which Birnbaum's measure gives. In a group,
    /// the same is the top's probability just after the group's failures less that just before.
    fn intensities(&self, snapshot: &Snapshot, budget: &Budget) -> Result<Vec<f64>, Error> {
        let mut own = vec![0.0; snapshot.marginals.len()];
        for (var, intensity) in self.dynamics.intensities(snapshot.horizon, budget)? {
            own[var.0 as usize] = intensity.0;
        }
        let mut totals = vec![0.0; self.formulas.len()];
        if own.iter().any(|&intensity| intensity > 0.0) {
            for (index, total) in totals.iter_mut().enumerate() {
                let critical =
                    self.conditionals(index, snapshot, budget)?.into_iter().filter(|event| event.birnbaum > 0.0);
                *total = critical.map(|event| event.birnbaum * own[event.var.0 as usize]).sum();
            }
        }
        for (index, (group, chain)) in self.dynamics.groups.iter().enumerate() {
            budget.check()?;
            let weights = &snapshot.joints[index].weights;
            let (mut before, mut after) = (vec![0.0; weights.len()], vec![0.0; weights.len()]);
            for (state, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
                for bit in (0..group.len()).filter(|bit| state >> bit & 1 == 0) {
                    let flow = weight * chain.failure_rate(state, bit);
                    before[state] += flow;
                    after[state | 1 << bit] += flow;
                }
            }
            let flow: f64 = before.iter().sum();
            if flow > 0.0 {
                let [before, after] = [before, after].map(|flows| {
                    let mut moved = snapshot.clone();
                    moved.joints[index].weights = Arc::new(flows.iter().map(|part| part / flow).collect());
                    self.probabilities(&moved)
                });
                for ((total, before), after) in totals.iter_mut().zip(before).zip(after) {
                    *total += flow * after.gain_over(before).max(0.0);
                }
            }
        }
        Ok(totals)
    }
}

impl Solution {
    fn probability(&self, snapshot: &Snapshot) -> Probability {
        match self {
            Self::Independent(diagram) => diagram.probability(&snapshot.marginals),
            Self::Dependent(diagram) => diagram.probability(&snapshot.marginals, &snapshot.joints),
        }
    }
}
