//! The state of a tree, and how one failure changes it.

use super::tree::{Data, Kind, Links, Order, Restriction, Tree};

/// What a state holds for one node. From [`LIVE`] on, the node can still change, and the rest of the number is:
///
/// | Node | Holds |
/// |---|---|
/// | Event | Its phases that have passed, or [`UNDRAWN`] |
/// | At least | The failures that it still needs |
/// | Spare gate | The position of the unit in use |
/// | Unit | [`TAKEN`] and [`AWAKE`] |
/// | Dependency | [`WAITING`], [`UNDRAWN`] or [`FIRING`] |
/// | Restriction | Its members that have failed |
pub type Cell = u16;
pub type State = Vec<Cell>;

/// Settled in an earlier step, or of no further account. A unit that is so is taken and awake.
pub const FORGOTTEN: Cell = 0;
/// These two last only for the step in which a node settles, except that an output stays failed.
pub const NEVER: Cell = 1;
pub const FAILED: Cell = 2;
pub const LIVE: Cell = 3;

/// Its probability has yet to be drawn.
pub const UNDRAWN: Cell = Cell::MAX;
pub const WAITING: Cell = LIVE;
pub const FIRING: Cell = LIVE + 1;
/// A unit that has failed is taken too.
pub const TAKEN: Cell = 1;
pub const AWAKE: Cell = 2;

/// Something that happens in no time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    /// A dependency fails this event.
    Fail(usize),
    /// The probability of this event or dependency is drawn.
    Draw(usize),
}

/// What an action leads to. Each list holds the states among which an open order chooses.
pub struct Outcome {
    pub probability: f64,
    pub states: Vec<State>,
    pub otherwise: Vec<State>,
}

/// A spare gate with a unit.
type Claim = (usize, usize);

pub struct Rules<'a> {
    pub tree: &'a Tree,
    pub data: &'a [Data],
    pub links: Links,
    pub outputs: Vec<usize>,
    pub events: Vec<usize>,
    /// The dependencies, and the events that may fail at the start.
    sudden: Vec<usize>,
    /// The events that fail only at the start or through a dependency.
    ageless: Vec<usize>,
    spares: Vec<usize>,
}

pub fn unit_is(cell: Cell, flag: Cell) -> bool {
    cell < LIVE || (cell - LIVE) & flag != 0
}

pub fn mark_unit(cell: &mut Cell, flag: Cell) {
    if *cell >= LIVE {
        *cell = LIVE + ((*cell - LIVE) | flag);
    }
}

impl<'a> Rules<'a> {
    /// No gate has more inputs than this, so that a cell can count them.
    pub const MOST_INPUTS: usize = 60_000;

    pub fn new(tree: &'a Tree, data: &'a [Data]) -> Self {
        let events: Vec<usize> = tree.of_kind(Kind::Event).collect();
        let drawn = events.iter().copied().filter(|&event| data[event].probability > 0.0);
        Self {
            tree,
            data,
            links: tree.links(),
            outputs: tree.of_kind(Kind::Output).collect(),
            sudden: drawn.chain(tree.of_kind(Kind::Dependency)).collect(),
            ageless: events.iter().copied().filter(|&event| data[event].rate == 0.0).collect(),
            spares: tree.of_kind(Kind::Ordered(Order::Spare)).collect(),
            events,
        }
    }

    pub fn start(&self) -> State {
        let cell = |(node, data): (&super::Node, &Data)| match node.kind {
            Kind::Event if data.probability > 0.0 => UNDRAWN,
            Kind::AtLeast(needed) => LIVE + needed as Cell,
            _ => LIVE,
        };
        let mut state: State = self.tree.nodes.iter().zip(self.data).map(cell).collect();
        for &gate in &self.spares {
            mark_unit(&mut state[self.tree.nodes[gate].inputs[0]], TAKEN);
        }
        self.tidy(&mut state);
        state
    }

    /// Bit i says that the i-th output has failed.
    pub fn pattern(&self, state: &[Cell]) -> usize {
        self.outputs.iter().rev().fold(0, |bits, &output| bits << 1 | usize::from(state[output] == FAILED))
    }

    /// How fast an event's phases pass now.
    pub fn rate(&self, state: &[Cell], event: usize) -> f64 {
        let Data { rate, dormancy, .. } = self.data[event];
        match state[event] {
            ..LIVE => 0.0,
            _ if self.is_in_service(state, event) => rate,
            _ => rate * dormancy,
        }
    }

    /// The states after one more phase of an event's life; none if a restriction holds its failure back.
    pub fn aged(&self, state: &[Cell], event: usize) -> Vec<State> {
        if state[event] == UNDRAWN || state[event] - LIVE + 1 == self.data[event].phases {
            return self.failed(state, &[event]);
        }
        let mut next = state.to_vec();
        next[event] += 1;
        vec![next]
    }

    /// The states after these events fail in one step. There are several where spare gates reach for one unit, and
    /// none if a restriction holds a failure back.
    pub fn failed(&self, state: &[Cell], events: &[usize]) -> Vec<State> {
        let Some(&first) = events.iter().min() else { return Vec::new() };
        let (mut states, mut tries) = (Vec::new(), vec![Vec::<Claim>::new()]);
        let mut done = 0;
        while let Some(barred) = tries.get(done).cloned() {
            done += 1;
            let (mut next, mut disputed) = (state.to_vec(), Vec::new());
            events.iter().for_each(|&event| next[event] = FAILED);
            if self.settle(&mut next, first, &barred, &mut disputed) {
                self.tidy(&mut next);
                states.extend(Some(next).filter(|next| !states.contains(next)));
            }
            for claim in disputed {
                let mut more = [&barred[..], &[claim]].concat();
                more.sort_unstable();
                tries.extend(Some(more).filter(|more| !tries.contains(more)));
            }
        }
        states
    }

    /// All that waits to happen in no time, whether or not a restriction holds it back.
    pub fn pending(&self, state: &[Cell]) -> Vec<Action> {
        let mut actions = Vec::new();
        for &index in &self.sudden {
            match state[index] {
                UNDRAWN => actions.push(Action::Draw(index)),
                FIRING => actions.extend(self.live(state, &self.tree.nodes[index].dependents).map(Action::Fail)),
                _ => {}
            }
        }
        actions.sort_unstable();
        actions.dedup();
        actions
    }

    /// None if a restriction holds the action back.
    pub fn act(&self, state: &[Cell], action: Action) -> Option<Outcome> {
        let with = |index: usize, cell: Cell| {
            let mut next = state.to_vec();
            next[index] = cell;
            self.tidy(&mut next);
            vec![next]
        };
        let outcome = match action {
            Action::Fail(event) => {
                Outcome { probability: 1.0, states: self.failed(state, &[event]), otherwise: Vec::new() }
            }
            Action::Draw(index) => {
                let (node, probability) = (&self.tree.nodes[index], self.data[index].probability);
                // A draw for one event fails it in the same step.
                let (states, missed) = match node.dependents[..] {
                    _ if node.kind == Kind::Event => (self.failed(state, &[index]), LIVE),
                    [only] => (self.failed(state, &[only]), FORGOTTEN),
                    _ => (with(index, FIRING), FORGOTTEN),
                };
                Outcome {
                    probability,
                    states,
                    otherwise: if probability < 1.0 { with(index, missed) } else { Vec::new() },
                }
            }
        };
        (!outcome.states.is_empty()).then_some(outcome)
    }

    pub fn live(&self, state: &[Cell], nodes: &[usize]) -> impl Iterator<Item = usize> {
        nodes.iter().copied().filter(|&node| state[node] >= LIVE)
    }

    fn is_in_service(&self, state: &[Cell], index: usize) -> bool {
        self.tree.nodes[index].home.is_none_or(|unit| unit_is(state[unit], AWAKE))
    }

    /// Wakes the units that are in use, forgets what no longer matters, and settles what can no longer fail.
    fn tidy(&self, state: &mut State) {
        loop {
            self.wake(state);
            self.forget(state);
            let mut first = None;
            for &event in &self.ageless {
                if state[event] == LIVE && self.live(state, &self.links.causes[event]).next().is_none() {
                    state[event] = NEVER;
                    first.get_or_insert(event);
                }
            }
            let Some(first) = first else { return };
            self.settle(state, first, &[], &mut Vec::new());
        }
    }

    fn wake(&self, state: &mut State) {
        let mut has_woken = true;
        while std::mem::take(&mut has_woken) {
            for &gate in self.spares.iter().rev() {
                let in_use =
                    state[gate].checked_sub(LIVE).map(|position| self.tree.nodes[gate].inputs[position as usize]);
                if let Some(unit) =
                    in_use.filter(|&unit| !unit_is(state[unit], AWAKE) && self.is_in_service(state, gate))
                {
                    mark_unit(&mut state[unit], AWAKE);
                    has_woken = true;
                }
            }
        }
    }

    /// Brings every gate after `first` up to date with the nodes that have just settled. False if that breaks a
    /// restriction. No gate makes a `barred` claim, and `disputed` gets each claim that was in another gate's way.
    fn settle(&self, state: &mut State, first: usize, barred: &[Claim], disputed: &mut Vec<Claim>) -> bool {
        let mut claims = Vec::new();
        for (index, node) in self.tree.nodes.iter().enumerate().skip(first + 1) {
            let own = state[index];
            if own < LIVE || node.kind == Kind::Event {
                continue;
            }
            let inputs = || node.inputs.iter().map(|&input| state[input]);
            let failures = || inputs().filter(|&cell| cell == FAILED).count() as Cell;
            state[index] = match node.kind {
                Kind::Ordered(Order::Spare) => self.settle_spare(state, index, barred, &mut claims, disputed),
                _ if !inputs().any(|cell| cell == FAILED || cell == NEVER) => own,
                Kind::Event => own,
                Kind::Output => state[node.inputs[0]],
                Kind::AtLeast(_) => match (own - LIVE).saturating_sub(failures()) {
                    0 => FAILED,
                    needed if inputs().filter(|&cell| cell >= LIVE).count() < needed.into() => NEVER,
                    needed => LIVE + needed,
                },
                Kind::Ordered(Order::PriorityAnd { is_strict }) => {
                    let is_early = inputs().skip_while(|&cell| cell < LIVE).any(|cell| cell == FAILED);
                    let is_spoilt = is_early || inputs().any(|cell| cell == NEVER) || is_strict && failures() > 1;
                    match inputs().any(|cell| cell >= LIVE) {
                        _ if is_spoilt => NEVER,
                        true => own,
                        false => FAILED,
                    }
                }
                Kind::Ordered(Order::PriorityOr { is_strict }) => match state[node.inputs[0]] {
                    FAILED if !(is_strict && failures() > 1) => FAILED,
                    LIVE.. if failures() == 0 => own,
                    _ => NEVER,
                },
                Kind::Unit => LIVE + ((own - LIVE) | (failures() * TAKEN)),
                Kind::Dependency if failures() == 0 || self.data[index].probability == 0.0 => NEVER,
                Kind::Dependency if self.data[index].probability < 1.0 => UNDRAWN,
                Kind::Dependency => FIRING,
                Kind::Restriction(restriction) => {
                    let allowed = match restriction {
                        Restriction::Exclusive => Cell::from(own == LIVE),
                        Restriction::InOrder => {
                            inputs().skip((own - LIVE).into()).take_while(|&cell| cell == FAILED).count() as Cell
                        }
                    };
                    if failures() > allowed {
                        return false;
                    }
                    own + failures()
                }
            };
        }
        true
    }

    fn settle_spare(
        &self,
        state: &mut State,
        gate: usize,
        barred: &[Claim],
        claims: &mut Vec<Claim>,
        disputed: &mut Vec<Claim>,
    ) -> Cell {
        let (units, mut position) = (&self.tree.nodes[gate].inputs, usize::from(state[gate] - LIVE));
        if state[self.tree.root_of(units[position])] == FAILED {
            let is_free = |unit: usize| !unit_is(state[unit], TAKEN) && !barred.contains(&(gate, unit));
            let next = (position + 1..units.len()).find(|&later| is_free(units[later]));
            let passed = &units[position + 1..next.unwrap_or(units.len())];
            disputed.extend(claims.iter().filter(|(_, unit)| passed.contains(unit)));
            let Some(next) = next else { return FAILED };
            position = next;
            claims.push((gate, units[next]));
            let flags = TAKEN | if self.is_in_service(state, gate) { AWAKE } else { 0 };
            mark_unit(&mut state[units[next]], flags);
        }
        // A gate whose unit will never fail must stay until it has woken that unit.
        let unit = units[position];
        let is_for_good = state[self.tree.root_of(unit)] < LIVE && unit_is(state[unit], AWAKE);
        if is_for_good { NEVER } else { LIVE + position as Cell }
    }
}
