//! The closed classes of a chain: the sets of states that it never leaves once in them.

use super::{BLOCK, Chain, Generator};
use crate::solver::{Budget, Stopped};

pub(super) struct Classes {
    /// The closed class of each state; none for a state that is transient or never reached.
    pub of_state: Vec<Option<u32>>,
    /// The first state to be reached in each closed class.
    pub entries: Vec<usize>,
}

/// Tarjan's strongly connected components, with its own stack, over what `starts` can reach.
pub(super) fn closed_classes(
    chain: &Chain,
    starts: impl Iterator<Item = usize>,
    budget: &Budget,
) -> Result<Classes, Stopped> {
    const UNSEEN: usize = 0;
    const FINISHED: usize = usize::MAX;
    let count = chain.state_count();
    let mut classes = Classes { of_state: vec![None; count], entries: Vec::new() };
    let (mut order, mut lowest, mut seen) = (vec![UNSEEN; count], vec![0; count], 0);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for start in starts {
        if order[start] == UNSEEN {
            path.push((start, 0, open.len()));
        }
        while let Some(&mut (state, ref mut next, depth)) = path.last_mut() {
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
                    path.push((to, 0, open.len()));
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
                if members.iter().flat_map(|&member| chain.targets(member)).all(|&to| order[to as usize] != FINISHED) {
                    members.iter().for_each(|&member| classes.of_state[member] = Some(classes.entries.len() as u32));
                    classes.entries.push(state);
                }
                members.iter().for_each(|&member| order[member] = FINISHED);
            }
        }
    }
    Ok(classes)
}
