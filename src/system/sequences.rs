//! The paths of an event tree as logic, and its outcomes and sequences as tops.

use super::logic::constant;
use super::{Error, System, Top};
use crate::model::{Branch, BranchEnd, EventTree, Instruction, Item, Logic, Model, Name};
use crate::solver::boolean::Formula;
use crate::solver::{Budget, Stopped};

/// The size to which gates are written out, to explain a sequence that sets house events.
const MOST_INLINED: usize = 20_000;
const DEEPEST_INLINED: usize = 100;

/// A point of the tree, with all that is required on the way to it.
#[derive(Clone, Default)]
pub struct Point<'a> {
    /// Each fork's question and the answer taken.
    pub path: Vec<(Name, Name)>,
    /// Those of the last path taken.
    pub instructions: &'a [Instruction],
    /// The index of the point before.
    pub parent: usize,
    /// Each with the house events set before it.
    required: Vec<(&'a Logic, Vec<(usize, bool)>)>,
    houses: Vec<(usize, bool)>,
    pub factors: Vec<f64>,
    pub outcome: Option<usize>,
    /// The tree's.
    initiator: Option<&'a Logic>,
}

impl Point<'_> {
    pub fn factor(&self) -> f64 {
        self.factors.iter().product()
    }

    pub fn formula(&self, system: &System, budget: &Budget) -> Result<Formula, Stopped> {
        let compile = |(logic, houses): &(&Logic, Vec<(usize, bool)>)| {
            let replaced: Vec<_> = houses.iter().map(|&(gate, value)| (Item::Gate(gate), constant(value))).collect();
            system.compile_with(logic, &replaced, budget)
        };
        let required = self.required.iter().map(compile).collect::<Result<Vec<_>, _>>()?;
        Ok(system.extend(|graph| graph.and(required)))
    }
}

/// The root, then every path in pre-order.
pub fn points(tree: &EventTree) -> Vec<Point<'_>> {
    let mut points = Vec::new();
    let mut pending: Vec<(&Branch, Point)> =
        vec![(&tree.root, Point { initiator: tree.initiator.as_ref(), ..Point::default() })];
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
                let mut next = Point { parent: points.len(), instructions: &branch.instructions, ..point.clone() };
                next.path.push((question.clone(), state.clone()));
                (branch, next)
            })),
        }
        points.push(point);
    }
    points
}

pub fn outcome_name(tree: &EventTree, outcome: &str) -> Name {
    format!("{}.{outcome}", tree.entry.name).into()
}

pub fn sequence_name(tree: &EventTree, index: usize) -> Name {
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

/// Whether the top of this name uses a proof-tested component. It may be an outcome or a sequence.
pub fn depends_on_proof_tests(model: &Model, name: &str) -> bool {
    if let Some(&item) = model.names.get(name) {
        return model.depends_on_proof_tests([&Logic::Item(item)]);
    }
    let ends = ends_named(model, name).into_iter().flat_map(|(_, ends)| ends);
    model.depends_on_proof_tests(ends.flat_map(|end| end.required).map(|(logic, _)| logic))
}

/// Whether this is an outcome or a sequence of a tree whose frequency is logic.
pub(super) fn is_initiated(model: &Model, name: &str) -> bool {
    model.has_initiators()
        && ends_named(model, name).iter().flat_map(|(_, ends)| ends).any(|end| end.initiator.is_some())
}

/// The full name and the ends of each outcome or sequence that answers to `name`.
fn ends_named<'a>(model: &'a Model, name: &str) -> Vec<(Name, Vec<Point<'a>>)> {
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
    found
}

/// An outcome or a sequence as a top. An outcome's own name will do if only one tree has it.
pub(super) fn top(system: &System, name: &str, budget: &Budget) -> Result<Option<Top>, Error> {
    let found = ends_named(system.model(), name);
    let ends = match &found[..] {
        [] => return Ok(None),
        [(_, ends)] => ends,
        [(first, _), (second, _), ..] => {
            return Err(Error::BadRequest(
                format!("\"{name}\" is in several trees; write \"{first}\" or \"{second}\"").into(),
            ));
        }
    };
    if ends.iter().any(|end| end.factor() != 1.0) {
        return Err(Error::NotApplicable(
            format!("{name} collects plain numbers, so it has no logic to explain").into(),
        ));
    }
    let mut room = MOST_INLINED;
    let mut path = |end: &Point| {
        let required = end.required.iter().map(|(logic, houses)| with_houses(system, logic, houses, &mut room, 0));
        required.collect::<Option<Vec<_>>>().map(|required| joined(Logic::And, required))
    };
    let paths = ends.iter().map(&mut path).collect::<Option<Vec<_>>>();
    let too_large =
        || Error::TooLarge(format!("the house events that {name} sets change too many gates to show").into());
    let initiator = ends.first().and_then(|end| end.initiator).cloned();
    let logic =
        joined(Logic::And, initiator.into_iter().chain([joined(Logic::Or, paths.ok_or_else(too_large)?)]).collect());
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
        Logic::Constant(_) | Logic::Item(_) | Logic::Network(_) | Logic::Ordered(..) => logic.clone(),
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
