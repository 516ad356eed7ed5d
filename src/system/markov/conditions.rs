//! Events as the parts of a multi-phase chain, with their crews, standby and proof tests.

use std::sync::Arc;

use super::StateModel;
use super::group::rates;
use super::phased::Rules;
use super::phased_life::PhasedLife;
use super::schedule::{Schedule, Series};
use crate::model::{Hours, Law, ProofTested};
use crate::solver::Budget;
use crate::solver::boolean::{Evaluator, Formula, Var};
use crate::system::{Error, EventKind, System};

/// The conditions of a part. That of a written chain or net is its state's number.
const WORKING: u32 = 0;
/// Until a test finds it, or for good. It takes no crew.
const FAILED: u32 = 1;
/// Or waiting for a crew.
const IN_REPAIR: u32 = 2;

/// The condition of each part.
pub type State = Box<[u32]>;

pub struct Parts {
    /// Ascending, which is the order in which crews attend to them.
    vars: Vec<Var>,
    parts: Vec<Part>,
    crews: usize,
    /// Of the formula in question, and then of each standby's trigger.
    logic: Evaluator,
    /// For each kind of test, the parts that it covers.
    covered: Vec<Vec<usize>>,
}

/// An event has failed while any of its parts has. With `test_coverage` it has two.
struct Part {
    /// The event's position in `vars`.
    event: usize,
    kind: Kind,
}

enum Kind {
    /// It keeps the condition that it starts in: working or failed, with these probabilities.
    Drawn([f64; 2]),
    Wearing(Wearing),
    Written(Arc<StateModel>),
}

#[derive(Clone, Copy)]
struct Wearing {
    rate: f64,
    /// The condition that a failure leaves it in.
    fails_to: u32,
    /// Zero if it is never repaired, or if a test renews it at once.
    repair_rate: f64,
    takes_crew: bool,
    /// The position of its trigger in the logic, and its dormancy.
    standby: Option<(usize, f64)>,
}

/// The life of a formula, or None if its chain has more than `most` states before the first failure.
pub fn life_of(system: &System, formula: Formula, most: usize, budget: &Budget) -> Result<Option<PhasedLife>, Error> {
    let mut vars = system.support(&[formula]);
    vars.extend(system.groups(&vars).concat());
    vars.sort_unstable();
    vars.dedup();
    let (mut parts, schedule) = Parts::new(system, vars, formula, budget)?;
    // Many of the starts may be failures, which make one state.
    let Some(initial) = parts.initial(16 * most) else { return Ok(None) };
    let survivor = |parts: &mut Parts, state: State| (!parts.values(&state)[0]).then_some(state);
    PhasedLife::explore(&mut parts, survivor, initial, schedule, most, budget)
}

impl Parts {
    /// `vars` ascend, and hold every event that triggers one of them or can keep a crew from one.
    pub fn new(system: &System, vars: Vec<Var>, formula: Formula, budget: &Budget) -> Result<(Self, Schedule), Error> {
        let (mut parts, mut formulas) = (Vec::new(), vec![formula]);
        let (mut series, mut tested_parts) = (Vec::new(), Vec::new());
        for (position, &var) in vars.iter().enumerate() {
            let event = system.event(var);
            let standby = event.standby.map(|standby| {
                formulas.push(standby.until);
                (formulas.len() - 1, standby.dormancy)
            });
            let takes_crew = system.takes_crew(var);
            let wearing = |rate, fails_to, repair_rate| {
                Kind::Wearing(Wearing { rate, fails_to, repair_rate, takes_crew, standby })
            };
            let kind = match (&event.law, &event.kind) {
                (Some(Law::Tested(tested)), _) => {
                    for (rate, tests) in halves(tested).filter(|half| half.0 > 0.0) {
                        tested_parts.extend(tests.iter().map(|_| parts.len()));
                        series.extend(tests);
                        let kind = wearing(rate, FAILED, tested.repair.unwrap_or_default().0);
                        parts.push(Part { event: position, kind });
                    }
                    continue;
                }
                (Some(Law::Fixed(probability)), _) => Kind::Drawn([probability.complement(), probability.value()]),
                (None, EventKind::Item(item)) if event.module.is_none() => {
                    Kind::Written(StateModel::of_item(system, *item, budget)?)
                }
                _ => {
                    let (rate, repair_rate) = rates(event)?;
                    wearing(rate, if repair_rate > 0.0 { IN_REPAIR } else { FAILED }, repair_rate)
                }
            };
            parts.push(Part { event: position, kind });
        }
        let (schedule, kinds) = Schedule::of(&series);
        let covered = kinds.iter().map(|kind| kind.iter().map(|&series| tested_parts[series]).collect()).collect();
        let crews = system.model().repair.map_or(0, |repair| repair.crews);
        Ok((Self { vars, parts, crews, logic: system.graph().evaluator(&formulas), covered }, schedule))
    }

    /// Each state that the chain may start in, with its probability; None if there are more than `most`.
    pub fn initial(&self, most: usize) -> Option<Vec<(State, f64)>> {
        let mut starts = vec![(State::from(vec![WORKING; self.parts.len()]), 1.0)];
        for (index, part) in self.parts.iter().enumerate() {
            let shares = match &part.kind {
                Kind::Drawn(shares) => &shares[..],
                Kind::Written(model) => &model.process.initial[..],
                Kind::Wearing(_) => continue,
            };
            let choices = (0..).zip(shares).filter(|(_, share)| **share > 0.0);
            if starts.len() * choices.clone().count() > most {
                return None;
            }
            let each = starts.iter().flat_map(|(state, weight)| {
                choices.clone().map(move |(condition, share)| (with(state, index, condition), weight * share))
            });
            starts = each.collect();
        }
        Some(starts)
    }

    /// Whether each event has failed.
    pub fn failed(&self, state: &State) -> Vec<bool> {
        let mut failed = vec![false; self.vars.len()];
        for (part, &condition) in self.parts.iter().zip(state) {
            failed[part.event] |= match &part.kind {
                Kind::Written(model) => model.down[condition as usize],
                Kind::Drawn(_) | Kind::Wearing(_) => condition != WORKING,
            };
        }
        failed
    }

    fn values(&mut self, state: &State) -> Vec<bool> {
        let failed = self.failed(state);
        let words = self.logic.run(|var| self.vars.binary_search(&var).is_ok_and(|event| failed[event]).into());
        words.iter().map(|word| word & 1 == 1).collect()
    }
}

impl Rules for Parts {
    type State = State;

    fn moves(&mut self, state: &State) -> Vec<(State, f64)> {
        let (is_needed, mut free_crews, mut moves) = (self.values(state), self.crews, Vec::new());
        for (index, part) in self.parts.iter().enumerate() {
            let mut add = |condition, rate| moves.push((with(state, index, condition), rate));
            match (&part.kind, state[index]) {
                (Kind::Written(model), from) => {
                    model.process.chain.successors(from as usize, &mut |to, rate| add(to as u32, rate));
                }
                (Kind::Wearing(part), WORKING) => {
                    let dormancy =
                        part.standby.filter(|standby| !is_needed[standby.0]).map_or(1.0, |standby| standby.1);
                    add(part.fails_to, part.rate * dormancy);
                }
                (Kind::Wearing(part), IN_REPAIR) if !part.takes_crew || free_crews > 0 => {
                    free_crews -= usize::from(part.takes_crew);
                    add(WORKING, part.repair_rate);
                }
                (Kind::Wearing(_) | Kind::Drawn(_), _) => {}
            }
        }
        moves
    }

    fn tested(&mut self, state: &State, kind: usize) -> State {
        let mut next = state.clone();
        for &index in self.covered[kind].iter().filter(|&&index| state[index] == FAILED) {
            let takes_time = matches!(self.parts[index].kind, Kind::Wearing(part) if part.repair_rate > 0.0);
            next[index] = if takes_time { IN_REPAIR } else { WORKING };
        }
        next
    }
}

/// The rate and the tests of the failures that tests find, and of those that wait for an overhaul.
fn halves(tested: &ProofTested) -> impl Iterator<Item = (f64, Vec<Series>)> {
    let series = |first: Hours, interval: Hours| Series { first: first.0, interval: interval.0 };
    let share = tested.coverage.map_or(1.0, |coverage| coverage.share);
    let found = (tested.rate.0 * share, tested.first_tests().map(|first| series(first, tested.interval)).collect());
    let overhauls =
        tested.coverage.map(|coverage| vec![series(coverage.overhaul_interval, coverage.overhaul_interval)]);
    std::iter::once(found).chain(overhauls.map(|overhauls| (tested.rate.0 * (1.0 - share), overhauls)))
}

fn with(state: &State, part: usize, condition: u32) -> State {
    let mut next = state.clone();
    next[part] = condition;
    next
}
