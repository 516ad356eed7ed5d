//! Forgets what can no longer bear on an output, so that states which differ only in that become one.

use super::rules::{AWAKE, Cell, FAILED, FORGOTTEN, LIVE, Rules, TAKEN, WAITING, mark_unit, unit_is};
use super::tree::{Kind, Order, Restriction};

/// What happens to the node matters. For a unit: who takes it.
const MATTERS: u8 = 1;
/// It matters when this unit wakes.
const WAKING_MATTERS: u8 = 2;

struct Search<'a> {
    state: &'a [Cell],
    marks: Vec<u8>,
    pending: Vec<(usize, u8)>,
}

impl Search<'_> {
    fn mark(&mut self, node: usize, mark: u8) {
        if self.state[node] >= LIVE && self.marks[node] & mark == 0 {
            self.marks[node] |= mark;
            self.pending.push((node, mark));
        }
    }

    fn mark_sleep(&mut self, home: Option<usize>) {
        if let Some(unit) = home.filter(|&unit| !unit_is(self.state[unit], AWAKE)) {
            self.mark(unit, WAKING_MATTERS);
        }
    }
}

impl Rules<'_> {
    pub(super) fn forget(&self, state: &mut [Cell]) {
        let marks = self.marks(state);
        for ((cell, mark), node) in state.iter_mut().zip(marks).zip(&self.tree.nodes) {
            match node.kind {
                Kind::Output if *cell == FAILED => {}
                _ if mark == 0 => *cell = FORGOTTEN,
                Kind::Unit if mark & WAKING_MATTERS == 0 => mark_unit(cell, AWAKE),
                _ => {}
            }
        }
    }

    fn marks(&self, state: &[Cell]) -> Vec<u8> {
        let mut search = Search { state, marks: vec![0; state.len()], pending: Vec::with_capacity(state.len()) };
        self.outputs.iter().for_each(|&output| search.mark(output, MATTERS));
        while let Some((index, mark)) = search.pending.pop() {
            let node = &self.tree.nodes[index];
            let count = |node: usize| usize::from(state[node] - LIVE);
            match node.kind {
                Kind::Event => {
                    self.links.causes[index].iter().for_each(|&dependency| search.mark(dependency, MATTERS));
                    for &(guard, member) in self.links.guards[index].iter().filter(|(guard, _)| state[*guard] >= LIVE) {
                        if self.tree.nodes[guard].kind == Kind::Restriction(Restriction::Exclusive)
                            || member > count(guard)
                        {
                            search.mark(guard, MATTERS);
                        }
                    }
                    let data = &self.data[index];
                    search.mark_sleep(node.home.filter(|_| data.rate > 0.0 && data.dormancy != 1.0));
                }
                Kind::Ordered(Order::Spare) => {
                    search.mark(self.tree.root_of(node.inputs[count(index)]), MATTERS);
                    for &unit in node.inputs[count(index) + 1..].iter().filter(|&&unit| !unit_is(state[unit], TAKEN)) {
                        search.mark(unit, MATTERS);
                        search.mark(self.tree.root_of(unit), MATTERS);
                    }
                }
                Kind::Unit => {
                    for gate in self.live(state, &self.links.users[index]) {
                        let units = &self.tree.nodes[gate].inputs[count(gate)..];
                        if units[0] == index || !unit_is(state[index], TAKEN) && units.contains(&index) {
                            search.mark(gate, MATTERS);
                            search.mark_sleep(self.tree.nodes[gate].home.filter(|_| mark == WAKING_MATTERS));
                        }
                    }
                }
                Kind::Dependency if state[index] != WAITING => {}
                Kind::AtLeast(_) | Kind::Ordered(_) | Kind::Dependency | Kind::Restriction(_) | Kind::Output => {
                    node.inputs.iter().for_each(|&input| search.mark(input, MATTERS));
                }
            }
        }
        search.marks
    }
}
