//! The states of a tree that matter to its outputs, with those that behave alike made one.

use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::rules::{Cell, LIVE, Outcome, Rules, State};
use super::symmetry::Symmetry;
use super::tree::{Data, Tree};
use crate::solver::{Budget, Stopped};

/// How far a chain is explored. The likeliest states come first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub states: usize,
    /// The hours within which a state is likely or not; infinite for all time.
    pub horizon: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    /// It is left after a time, by moves that have rates. With none it lasts for ever.
    Timed,
    /// It is left at once, by moves that have probabilities.
    Drawn,
    /// It is left at once, by any one of its moves.
    Open,
    Unexplored,
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub to: u32,
    pub weight: f64,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub way: Way,
    /// Bit i says that the i-th output has failed.
    pub pattern: u32,
    pub moves: Box<[Move]>,
}

#[derive(Debug)]
pub struct Chain {
    /// Each after all that it leads to, and the start last.
    pub(super) steps: Vec<Step>,
    pub(super) outputs: usize,
}

impl PartialEq for Move {
    fn eq(&self, other: &Self) -> bool {
        (self.to, self.weight.to_bits()) == (other.to, other.weight.to_bits())
    }
}

impl Eq for Move {}

impl std::hash::Hash for Move {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        (self.to, self.weight.to_bits()).hash(hasher);
    }
}

impl Step {
    /// The sum of the weights.
    pub fn exit(&self) -> f64 {
        self.moves.iter().map(|step| step.weight).sum()
    }
}

impl Chain {
    /// No gate may have more inputs.
    pub const MOST_INPUTS: usize = Rules::MOST_INPUTS;

    pub fn explore(tree: &Tree, data: &[Data], limit: Limit, budget: &Budget) -> Result<Self, Stopped> {
        /// What a state takes beside its cells, in bytes: its moves, and later its curve.
        const OVERHEAD: usize = 600;
        /// In a larger tree a state takes longer, so the limit is lowered in proportion.
        const USUAL_NODES: usize = 64;
        let rules = Rules::new(tree, data);
        let affordable = budget.memory() / 2 / (OVERHEAD + tree.nodes.len() * size_of::<Cell>());
        let most = affordable.min(limit.states * USUAL_NODES / tree.nodes.len().max(USUAL_NODES));
        let mut explorer = Explorer {
            symmetry: Symmetry::of(tree, data),
            rules,
            horizon: limit.horizon,
            states: IndexSet::default(),
            places: Vec::new(),
            steps: Vec::new(),
            queue: BinaryHeap::new(),
        };
        let start = explorer.arrive(explorer.rules.start(), 1.0);
        while let Some((_, state)) = explorer.queue.pop().filter(|_| explorer.states.len() < most) {
            if state % 64 == 0 {
                budget.check()?;
            }
            explorer.expand(state as usize);
        }
        Ok(Self { outputs: explorer.rules.outputs.len(), steps: merged(explorer.steps, start) })
    }

    /// The states that last for some time.
    pub fn state_count(&self) -> usize {
        self.steps.iter().filter(|step| step.way == Way::Timed).count()
    }

    /// Whether the order of some failures at one instant leads to different futures.
    pub fn has_open_order(&self) -> bool {
        self.steps.iter().any(|step| step.way == Way::Open)
    }

    pub fn is_cut_short(&self) -> bool {
        self.steps.iter().any(|step| step.way == Way::Unexplored)
    }
}

/// What is known of a state that has been met.
struct Place {
    step: u32,
    /// Roughly the probability of coming here, and what that was when the state was last queued.
    weight: f64,
    queued_at: f64,
}

struct Explorer<'a> {
    rules: Rules<'a>,
    symmetry: Symmetry,
    horizon: f64,
    states: IndexSet<Box<[Cell]>, FxBuildHasher>,
    places: Vec<Place>,
    steps: Vec<Step>,
    /// The bits of a weight, which order as the weight does, and a state.
    queue: BinaryHeap<(u64, u32)>,
}

impl Explorer<'_> {
    /// The step of a state, which gains this much weight.
    fn arrive(&mut self, mut state: State, weight: f64) -> u32 {
        while let Some(next) = self.rules.after_calm_failures(&state) {
            state = next;
        }
        self.symmetry.normalise(&mut state);
        let (index, is_new) = self.states.insert_full(state.into());
        if is_new {
            let state = &self.states[index];
            let is_over = self.rules.outputs.iter().all(|&output| state[output] < LIVE);
            let way = if is_over { Way::Timed } else { Way::Unexplored };
            let step = self.push(way, self.rules.pattern(state) as u32, Vec::new());
            self.places.push(Place { step, weight: 0.0, queued_at: -1.0 });
        }
        let place = &mut self.places[index];
        place.weight += weight;
        if place.weight > 2.0 * place.queued_at && self.steps[place.step as usize].way == Way::Unexplored {
            place.queued_at = place.weight;
            self.queue.push((place.weight.to_bits(), index as u32));
        }
        place.step
    }

    fn push(&mut self, way: Way, pattern: u32, moves: Vec<Move>) -> u32 {
        self.steps.push(Step { way, pattern, moves: moves.into() });
        self.steps.len() as u32 - 1
    }

    /// The step that leads to any one of these states.
    fn any_of(&mut self, states: Vec<State>, pattern: u32, weight: f64) -> u32 {
        let moves: Vec<Move> =
            states.into_iter().map(|state| Move { to: self.arrive(state, weight), weight: 1.0 }).collect();
        if let [only] = moves[..] { only.to } else { self.push(Way::Open, pattern, moves) }
    }

    fn expand(&mut self, index: usize) {
        let Place { step, weight, .. } = self.places[index];
        let Step { way: Way::Unexplored, pattern, .. } = self.steps[step as usize] else { return };
        let state = self.states[index].clone();
        let actions = self.rules.next_actions(&state);
        let (way, moves): (Way, Vec<Move>) = if actions.is_empty() {
            (Way::Timed, self.timed_moves(&state, pattern, weight))
        } else {
            let each =
                actions.into_iter().map(|(_, outcome)| Move { to: self.drawn(outcome, pattern, weight), weight: 1.0 });
            (Way::Open, each.collect())
        };
        self.steps[step as usize] = Step { way, pattern, moves: moves.into() };
    }

    fn drawn(&mut self, Outcome { probability, states, otherwise }: Outcome, pattern: u32, weight: f64) -> u32 {
        let sides = [(states, probability), (otherwise, 1.0 - probability)].into_iter().filter(|side| side.1 > 0.0);
        let moves =
            sides.map(|(states, chance)| Move { to: self.any_of(states, pattern, weight * chance), weight: chance });
        let moves = moves.collect();
        self.push(Way::Drawn, pattern, moves)
    }

    fn timed_moves(&mut self, state: &[Cell], pattern: u32, weight: f64) -> Vec<Move> {
        let rates = self.rules.events.iter().map(|&event| (event, self.rules.rate(state, event)));
        let each = rates.filter(|(_, rate)| *rate > 0.0).map(|(event, rate)| (self.rules.aged(state, event), rate));
        let next: Vec<(Vec<State>, f64)> = each.filter(|(states, _)| !states.is_empty()).collect();
        let pace = next.iter().map(|(_, rate)| rate).sum::<f64>() + self.horizon.recip();
        let step = |(states, rate)| Move { to: self.any_of(states, pattern, weight * (rate / pace)), weight: rate };
        next.into_iter().map(step).collect()
    }
}

/// The steps in order, from the ends back to the start. Those with the same pattern and the same moves are one, and
/// an instant that leads only one way is passed over.
fn merged(mut steps: Vec<Step>, start: u32) -> Vec<Step> {
    let mut merged = IndexSet::<Step, FxBuildHasher>::default();
    let (mut images, mut pending) = (vec![None; steps.len()], vec![(start, false)]);
    while let Some((index, has_images)) = pending.pop() {
        let step = &mut steps[index as usize];
        if images[index as usize].is_some() {
            continue;
        }
        if !has_images {
            pending.push((index, true));
            pending.extend(step.moves.iter().map(|step| (step.to, false)));
            continue;
        }
        let image = |step: &Move| Some(Move { to: images[step.to as usize]?, ..*step });
        let mut moves: Vec<Move> = std::mem::take(&mut step.moves).iter().filter_map(image).collect();
        moves.sort_unstable_by_key(|step| (step.to, step.weight.to_bits()));
        moves.dedup_by(|later, earlier| {
            earlier.weight += if later.to == earlier.to && step.way != Way::Open { later.weight } else { 0.0 };
            later.to == earlier.to
        });
        // Failures that lead nowhere new are no moves.
        let is_still =
            |to: u32| merged[to as usize] == Step { way: Way::Timed, pattern: step.pattern, moves: Box::default() };
        images[index as usize] = Some(match (step.way, &moves[..]) {
            (Way::Drawn | Way::Open, [only]) => only.to,
            (Way::Timed, [only]) if is_still(only.to) => only.to,
            _ => merged.insert_full(Step { moves: moves.into(), ..*step }).0 as u32,
        });
    }
    // The start reaches every other step, so nothing stands after it.
    merged.into_iter().collect()
}
