//! The probability of each fork, sequence and outcome of an event tree, success branches included.

use std::sync::Arc;
use std::time::Duration;

use super::structure::constant;
use super::{Error, System, Top, probability};
use crate::model::{Branch, BranchEnd, EventTree, Instruction, Item, Logic, Model, Money, Name, Rate, TimeUnit};
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Estimate, Probability, Stopped};

/// How long a tree's bounds go on narrowing when no time limit is set.
const REFINEMENT: Duration = Duration::from_secs(9);
/// The size to which gates are written out, to explain a sequence that sets house events.
const MOST_INLINED: usize = 20_000;
const DEEPEST_INLINED: usize = 100;

#[derive(Clone, Debug)]
pub struct EventTreeResult {
    pub name: Name,
    pub frequency: Option<Rate>,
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
}

#[derive(Clone, Debug)]
pub struct ForkPath {
    pub depth: usize,
    pub question: Name,
    pub state: Name,
    /// Of taking this path, given that the fork is reached; None if it never is.
    pub conditional: Option<Estimate>,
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
    pub probability: Option<Estimate>,
    pub loss: Option<Money>,
}

#[derive(Clone, Debug)]
pub struct OutcomeResult {
    /// Its name as a top.
    pub top: Name,
    pub name: Name,
    /// Given the initiator.
    pub probability: Option<Estimate>,
    pub loss: Option<Money>,
}

impl OutcomeResult {
    /// The low and high bound of the loss to expect of one initiating event.
    pub fn risk(&self) -> Option<(Money, Money)> {
        let ((low, high), loss) = (self.probability?.bounds(), self.loss?.0);
        Some((Money(low.value() * loss), Money(high.value() * loss)))
    }
}

impl EventTreeResult {
    pub fn is_bounded(&self) -> bool {
        self.outcomes.iter().filter_map(|outcome| outcome.probability).any(|estimate| estimate.exact().is_none())
    }

    /// The low and high bound of the loss to expect of one initiating event.
    pub fn expected_loss(&self) -> Option<(Money, Money)> {
        let risks = self.outcomes.iter().filter_map(OutcomeResult::risk);
        risks.reduce(|sum, risk| (Money(sum.0.0 + risk.0.0), Money(sum.1.0 + risk.1.0)))
    }
}

/// A point of the tree, with all that is required on the way to it.
#[derive(Clone, Default)]
struct Point<'a> {
    path: Vec<(Name, Name)>,
    parent: usize,
    /// Each with the house events set before it.
    required: Vec<(&'a Logic, Vec<(usize, bool)>)>,
    houses: Vec<(usize, bool)>,
    factors: Vec<f64>,
    outcome: Option<usize>,
}

impl Point<'_> {
    fn factor(&self) -> f64 {
        self.factors.iter().product()
    }

    fn formula(&self, system: &System, budget: &Budget) -> Result<Formula, Stopped> {
        let compile = |(logic, houses): &(&Logic, Vec<(usize, bool)>)| {
            let replaced: Vec<_> = houses.iter().map(|&(gate, value)| (Item::Gate(gate), constant(value))).collect();
            system.structure.compile(logic, &replaced, budget)
        };
        let required = self.required.iter().map(compile).collect::<Result<Vec<_>, _>>()?;
        Ok(system.extend(|graph| graph.and(required)))
    }
}

/// The root, then every path in pre-order.
fn points(tree: &EventTree) -> Vec<Point<'_>> {
    let mut points = Vec::new();
    let mut pending: Vec<(&Branch, Point)> = vec![(&tree.root, Point::default())];
    while let Some((branch, mut point)) = pending.pop() {
        for instruction in &branch.instructions {
            match instruction {
                Instruction::Require(logic) => point.required.push((logic, point.houses.clone())),
                Instruction::Multiply(factor) => point.factors.push(*factor),
                Instruction::SetHouseEvent { gate, value } => {
                    point.houses.retain(|house| house.0 != *gate);
                    point.houses.push((*gate, *value));
                }
            }
        }
        match &branch.end {
            BranchEnd::Outcome(outcome) => point.outcome = Some(*outcome),
            BranchEnd::Fork { question, paths } => pending.extend(paths.iter().rev().map(|(state, branch)| {
                let mut next = Point { parent: points.len(), ..point.clone() };
                next.path.push((question.clone(), state.clone()));
                (branch, next)
            })),
        }
        points.push(point);
    }
    points
}

/// With `forks`, also the probability at each fork, which a tree whose forks leave paths out must solve for.
pub fn solve(system: &System, tree: &EventTree, forks: bool, budget: &Budget) -> Result<EventTreeResult, Error> {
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

    let asked = points.iter().zip(&formulas).filter(|(point, _)| forks || point.outcome.is_some());
    let mut asked: Vec<Formula> = asked.map(|(_, &formula)| formula).collect();
    asked.extend(terms.iter().flatten().map(|term| term.0));
    asked.sort_unstable();
    asked.dedup();
    let (estimates, lack) =
        match probability::estimates(system, &asked, &budget.within(budget.time_left().unwrap_or(REFINEMENT))) {
            Err(lack @ (Error::NoData(_) | Error::NotApplicable(_))) => (Vec::new(), Some(lack)),
            estimates => (estimates?, None),
        };
    let scaled = |formula: Formula, factor: f64| {
        let estimate = *estimates.get(asked.binary_search(&formula).ok()?)?;
        Some(map(
            estimate,
            |probability| if factor == 1.0 { probability } else { Probability::new(probability.value() * factor) },
        ))
    };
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
        if let Some((question, state)) = point.path.last().cloned() {
            let conditional = reached(index).zip(reached(point.parent)).filter(|_| forks).and_then(given);
            paths.push(ForkPath { depth: point.path.len(), question, state, conditional, sequence });
        }
    }
    let outcomes = tree.outcomes.iter().zip(&terms).map(|(outcome, terms)| OutcomeResult {
        top: outcome_name(tree, &outcome.entry.name),
        name: outcome.entry.name.clone(),
        probability: terms
            .iter()
            .map(|&(formula, factor)| scaled(formula, factor))
            .reduce(|all, term| Some(sum(all?, term?)))
            .flatten(),
        loss: outcome.loss,
    });
    let mut outcomes: Vec<OutcomeResult> = outcomes.collect();
    let rank = |outcome: &OutcomeResult| {
        (
            outcome.risk().map_or(0.0, |risk| risk.1.0),
            outcome.probability.map_or(0.0, |estimate| estimate.bounds().1.value()),
        )
    };
    outcomes.sort_by(|left, right| rank(right).partial_cmp(&rank(left)).unwrap_or(std::cmp::Ordering::Equal));
    let cost = system.model().cost.as_ref();
    let currency = cost.map(|cost| cost.currency.clone()).unwrap_or_default();
    let per = cost.map_or(TimeUnit::DAY, |cost| cost.per);
    Ok(EventTreeResult {
        name: tree.entry.name.clone(),
        frequency: tree.frequency,
        currency,
        per,
        paths,
        sequences,
        outcomes,
        lack,
    })
}

fn map(estimate: Estimate, change: impl Fn(Probability) -> Probability) -> Estimate {
    match estimate {
        Estimate::Exact(probability) => Estimate::Exact(change(probability)),
        Estimate::Bounds { low, high } => Estimate::Bounds { low: change(low), high: change(high) },
    }
}

fn sum(left: Estimate, right: Estimate) -> Estimate {
    let add = |left: Probability, right: Probability| Probability::new(left.value() + right.value());
    match (left, right) {
        (Estimate::Exact(known), other) | (other, Estimate::Exact(known)) => map(other, |bound| add(known, bound)),
        _ => Estimate::Bounds {
            low: add(left.bounds().0, right.bounds().0),
            high: add(left.bounds().1, right.bounds().1),
        },
    }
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

fn outcome_name(tree: &EventTree, outcome: &str) -> Name {
    format!("{}.{outcome}", tree.entry.name).into()
}

fn sequence_name(tree: &EventTree, index: usize) -> Name {
    format!("{}#{}", tree.entry.name, index + 1).into()
}

/// Each outcome as `TREE.OUTCOME`, and each sequence as `TREE#N`.
pub fn top_names(model: &Model) -> Vec<Name> {
    let names = |tree: &EventTree| -> Vec<Name> {
        let outcomes = tree.outcomes.iter().map(|outcome| outcome_name(tree, &outcome.entry.name));
        let sequences = points(tree).iter().filter(|point| point.outcome.is_some()).count();
        outcomes.chain((0..sequences).map(|index| sequence_name(tree, index))).collect()
    };
    model.event_trees.iter().flat_map(names).collect()
}

/// An outcome or a sequence as a top. An outcome's own name will do if only one tree has it.
pub(super) fn top(system: &System, name: &str, budget: &Budget) -> Result<Option<Top>, Error> {
    let model = system.model();
    let mut found: Vec<(Name, Vec<Point>)> = Vec::new();
    for tree in &model.event_trees {
        let ends: Vec<Point> = points(tree).into_iter().filter(|point| point.outcome.is_some()).collect();
        for (index, outcome) in tree.outcomes.iter().enumerate() {
            let full = outcome_name(tree, &outcome.entry.name);
            if &*full == name || &*outcome.entry.name == name {
                found.push((full, ends.iter().filter(|end| end.outcome == Some(index)).cloned().collect()));
            }
        }
        let sequence = ends.into_iter().enumerate().find(|(index, _)| &*sequence_name(tree, *index) == name);
        found.extend(sequence.map(|(_, end)| (name.into(), vec![end])));
    }
    let ends = match &found[..] {
        [] => return Ok(None),
        [(_, ends)] => ends,
        [(first, _), (second, _), ..] => {
            return Err(Error::BadRequest(format!(
                "\"{name}\" is in several trees; write \"{first}\" or \"{second}\""
            )));
        }
    };
    if ends.iter().any(|end| end.factor() != 1.0) {
        return Err(Error::NotApplicable(format!("{name} collects plain numbers, so it has no logic to explain")));
    }
    let mut room = MOST_INLINED;
    let mut path = |end: &Point| {
        let required = end.required.iter().map(|(logic, houses)| with_houses(system, logic, houses, &mut room, 0));
        required.collect::<Option<Vec<_>>>().map(|required| joined(Logic::And, required))
    };
    let paths = ends.iter().map(&mut path).collect::<Option<Vec<_>>>();
    let too_large = || Error::TooLarge(format!("the house events that {name} sets change too many gates to show"));
    let logic = joined(Logic::Or, paths.ok_or_else(too_large)?);
    Ok(Some(Top { name: name.into(), formula: system.compile(&logic, budget)?, logic }))
}

fn joined(gate: fn(Vec<Logic>) -> Logic, mut inputs: Vec<Logic>) -> Logic {
    if inputs.len() == 1 { inputs.remove(0) } else { gate(inputs) }
}

/// `logic` with the house events set, and the gates above them written out. None if that is too large.
fn with_houses(
    system: &System,
    logic: &Logic,
    houses: &[(usize, bool)],
    room: &mut usize,
    depth: usize,
) -> Option<Logic> {
    if houses.is_empty() {
        return Some(logic.clone());
    }
    *room = room.checked_sub(1).filter(|_| depth < DEEPEST_INLINED)?;
    let mut inner = |logic: &Logic| with_houses(system, logic, houses, room, depth + 1);
    let mut all = |inputs: &[Logic]| inputs.iter().map(&mut inner).collect::<Option<Vec<_>>>();
    Some(match logic {
        Logic::Item(Item::Gate(index)) => match houses.iter().find(|house| house.0 == *index) {
            Some(&(_, value)) => Logic::Constant(value),
            None if uses(system.model(), *index, houses) => inner(&system.model().gates.list[*index].logic)?,
            None => logic.clone(),
        },
        Logic::Not(input) => Logic::Not(Box::new(inner(input)?)),
        Logic::And(inputs) => Logic::And(all(inputs)?),
        Logic::Or(inputs) => Logic::Or(all(inputs)?),
        Logic::Xor(inputs) => Logic::Xor(all(inputs)?),
        Logic::AtLeast(least, inputs) => Logic::AtLeast(*least, all(inputs)?),
        Logic::Constant(_) | Logic::Item(_) | Logic::Network(_) => logic.clone(),
    })
}

fn uses(model: &Model, gate: usize, houses: &[(usize, bool)]) -> bool {
    let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), vec![gate]);
    while let Some(gate) = pending.pop() {
        model.gates.list[gate].logic.for_each_item(&mut |item| match item {
            Item::Gate(input) if seen.insert(input) => pending.push(input),
            _ => {}
        });
    }
    houses.iter().any(|house| seen.contains(&house.0))
}
