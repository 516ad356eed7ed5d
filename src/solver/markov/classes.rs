//! The communicating classes of a chain: the sets of states that can each reach the others.

use super::{BLOCK, Chain, Generator};
use crate::solver::{Budget, Stopped};

/// The classes that can be reached. A transition between two of them goes to the lower number.
pub(super) struct Classes {
    pub of_state: Vec<Option<usize>>,
    /// Whether each class is never left.
    pub closed: Vec<bool>,
    /// The members of every class, one class after the other.
    states: Vec<usize>,
    /// Where each class begins in `states`, and where the last one ends.
    starts: Vec<usize>,
}

impl Classes {
    pub fn members(&self, class: usize) -> &[usize] {
        &self.states[self.starts[class]..self.starts[class + 1]]
    }

    /// One state of each closed class.
    pub fn ends(&self) -> impl Iterator<Item = usize> {
        (0..self.closed.len()).filter(|&class| self.closed[class]).map(|class| self.members(class)[0])
    }
}

/// A state on the path of the depth-first search.
struct Visit {
    state: usize,
    /// How many of its transitions have been followed.
    next: usize,
    /// How many states were waiting for their class when the search reached it.
    depth: usize,
}

impl Visit {
    fn new(state: usize, open: &[usize]) -> Self {
        Self { state, next: 0, depth: open.len() }
    }
}

/// Tarjan's strongly connected components, with its own stack.
pub(super) fn classes(chain: &Chain, starts: impl Iterator<Item = usize>, budget: &Budget) -> Result<Classes, Stopped> {
    const UNSEEN: usize = 0;
    const FINISHED: usize = usize::MAX;
    let count = chain.state_count();
    let mut classes = Classes { of_state: vec![None; count], closed: Vec::new(), states: Vec::new(), starts: vec![0] };
    let (mut order, mut lowest, mut seen) = (vec![UNSEEN; count], vec![0; count], 0);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for start in starts {
        if order[start] == UNSEEN {
            path.push(Visit::new(start, &open));
        }
        while let Some(&mut Visit { state, ref mut next, depth }) = path.last_mut() {
            if order[state] == UNSEEN {
                seen += 1;
                (order[state], lowest[state]) = (seen, seen);
                open.push(state);
                if seen % BLOCK == 0 {
                    budget.check()?;
                }
            }
            if let Some(to) = chain.targets(state).get(*next).map(|&to| to as usize) {
                if order[to] == UNSEEN {
                    path.push(Visit::new(to, &open));
                } else {
                    *next += 1;
                    if order[to] != FINISHED {
                        lowest[state] = lowest[state].min(lowest[to]);
                    }
                }
                continue;
            }
            path.pop();
            if lowest[state] == order[state] {
                let members = open.split_off(depth);
                let mut targets = members.iter().flat_map(|&member| chain.targets(member));
                let closed = targets.all(|&to| order[to as usize] != FINISHED);
                for &member in &members {
                    (order[member], classes.of_state[member]) = (FINISHED, Some(classes.closed.len()));
                }
                classes.closed.push(closed);
                classes.states.extend(members);
                classes.starts.push(classes.states.len());
            }
        }
    }
    Ok(classes)
}
