//! Which of the actions that are due at one instant may race each other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::{Action, Cell, LIVE, Outcome, Rules, State};
use super::tree::{Kind, Order, Tree};

/// The actions that lead to one node that goes by order, and the inputs by which they come.
#[derive(Default)]
struct Contest {
    actions: FxHashSet<usize>,
    entries: FxHashSet<usize>,
}

impl Rules<'_> {
    /// The actions among which the order is open, each with its outcome. An action that races no other goes first, alone.
    pub fn next_actions(&self, state: &[Cell]) -> Vec<(Action, Outcome)> {
        let pending = self.pending(state);
        let outcome = |&action: &Action| Some((action, self.act(state, action)?));
        let racing = self.racing(state, &pending);
        let mut calm = pending.iter().enumerate().filter(|(position, _)| !racing.contains(position));
        match calm.find_map(|(_, action)| outcome(action)) {
            Some(first) => vec![first],
            None => pending.iter().filter_map(outcome).collect(),
        }
    }

    /// The state after all the forced failures that race nothing, since these may as well come at once. None if there
    /// is no such failure, or no single state.
    pub fn after_calm_failures(&self, state: &[Cell]) -> Option<State> {
        let pending = self.pending(state);
        let racing = self.racing(state, &pending);
        let calm = pending.iter().enumerate().filter_map(|(position, action)| match action {
            Action::Fail(event) if !racing.contains(&position) => Some(*event),
            Action::Fail(_) | Action::Draw(_) => None,
        });
        let mut states = self.failed(state, &calm.collect::<Vec<_>>());
        states.pop().filter(|_| states.is_empty())
    }

    /// The positions of the actions that reach a contest, which another reaches by another input.
    fn racing(&self, state: &[Cell], pending: &[Action]) -> FxHashSet<usize> {
        if pending.len() < 2 {
            return FxHashSet::default();
        }
        let mut contests: FxHashMap<usize, Contest> = FxHashMap::default();
        let mut last_visitor = vec![usize::MAX; state.len()];
        for (position, &(Action::Fail(first) | Action::Draw(first))) in pending.iter().enumerate() {
            let mut waiting = vec![first];
            while let Some(index) = waiting.pop() {
                if state[index] < LIVE || std::mem::replace(&mut last_visitor[index], position) == position {
                    continue;
                }
                let node = &self.tree.nodes[index];
                waiting.extend(&node.dependents);
                if let Kind::Restriction(_) = node.kind {
                    // What it held back may follow now.
                    waiting
                        .extend(self.events.iter().filter(|&&it| self.links.guards[it].iter().any(|by| by.0 == index)));
                }
                // A unit is forgotten once it is taken and awake, and still leads to its gate.
                let users = self.links.users[index].iter().flat_map(|user| match self.tree.nodes[*user].kind {
                    Kind::Unit => &self.links.users[*user][..],
                    _ => std::slice::from_ref(user),
                });
                for &user in users.filter(|&&user| state[user] >= LIVE) {
                    waiting.push(user);
                    // Which failure a restriction holds back depends on the order even under one member.
                    let entry = if let Kind::Restriction(_) = self.tree.nodes[user].kind { first } else { index };
                    for place in self.contests_at(user) {
                        let contest = contests.entry(place).or_default();
                        contest.actions.insert(position);
                        contest.entries.insert(entry);
                    }
                }
            }
        }
        let open = contests.into_values().filter(|contest| contest.actions.len() > 1 && contest.entries.len() > 1);
        open.flat_map(|contest| contest.actions).collect()
    }

    /// The nodes at which it may matter when an input of this one fails. Spare gates meet at the units that they
    /// share. A unit of several parts wakes only if it is claimed before it fails.
    fn contests_at(&self, index: usize) -> Vec<usize> {
        let node = &self.tree.nodes[index];
        match node.kind {
            Kind::Ordered(Order::Spare) => {
                let is_plain = |&unit: &usize| {
                    self.links.users[unit].len() == 1 && self.tree.nodes[self.tree.root_of(unit)].kind == Kind::Event
                };
                if node.inputs.iter().all(is_plain) { Vec::new() } else { node.inputs.clone() }
            }
            Kind::Ordered(_) | Kind::Restriction(_) => vec![index],
            Kind::Event | Kind::AtLeast(_) | Kind::Unit | Kind::Dependency | Kind::Output => Vec::new(),
        }
    }
}

impl Tree {
    /// Whether its form allows failures at one instant whose order matters. `data` says which events fail at the start.
    pub fn may_race(&self, data: &[super::Data]) -> bool {
        let rules = Rules::new(self, data);
        let everything = vec![LIVE; self.nodes.len()];
        let is_sudden = |&&event: &&usize| data[event].probability > 0.0 || !rules.links.causes[event].is_empty();
        let sudden: Vec<Action> = rules.events.iter().filter(is_sudden).map(|&event| Action::Fail(event)).collect();
        let has_shared_unit = self.of_kind(Kind::Unit).any(|unit| rules.links.users[unit].len() > 1);
        let has_shared_event = rules.events.iter().any(|&event| rules.links.users[event].len() > 1);
        has_shared_unit && has_shared_event || !rules.racing(&everything, &sudden).is_empty()
    }
}
