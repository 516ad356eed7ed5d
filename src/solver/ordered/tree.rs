//! The structure of a dynamic fault tree, and its numbers.

use rustc_hash::FxHashMap;

/// A gate that goes by the order in which its inputs fail. A strict one does not count a tie as in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Order {
    /// It uses its first input, then each that is still free, and fails when none is left.
    Spare,
    /// All inputs have failed, from left to right.
    PriorityAnd { is_strict: bool },
    /// The first input has failed, and no other before it.
    PriorityOr { is_strict: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Restriction {
    /// No member fails before those to its left.
    InOrder,
    /// At most one member fails.
    Exclusive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Event,
    /// So many of the inputs have failed.
    AtLeast(usize),
    /// The inputs of a spare gate are units.
    Ordered(Order),
    /// What a spare gate claims and wakes. Its one input is the logic that fails it.
    Unit,
    /// Its one input is the trigger.
    Dependency,
    Restriction(Restriction),
    /// A failure that is asked about. It has one input.
    Output,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub kind: Kind,
    /// They come before this node in the tree.
    pub inputs: Vec<usize>,
    /// The events that a dependency fails.
    pub dependents: Vec<usize>,
    /// The unit in which an event or a spare gate sleeps. Without one it is in service from the start.
    pub home: Option<usize>,
}

impl Node {
    pub fn new(kind: Kind, inputs: Vec<usize>) -> Self {
        Self { kind, inputs, dependents: Vec::new(), home: None }
    }

    /// Every node that it names.
    pub fn neighbours(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().chain(&self.dependents).chain(&self.home).copied()
    }
}

/// The numbers of one node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Data {
    /// Of each phase of an event's life, per hour.
    pub rate: f64,
    pub phases: u16,
    /// The share of the rate that an event has while it sleeps.
    pub dormancy: f64,
    /// That an event fails at the start, or that a dependency acts.
    pub probability: f64,
}

impl Data {
    /// Of a gate, or of an event that never fails by itself.
    pub const NONE: Self = Self { rate: 0.0, phases: 1, dormancy: 1.0, probability: 0.0 };

    pub fn bits(&self) -> [u64; 4] {
        [self.rate.to_bits(), self.phases.into(), self.dormancy.to_bits(), self.probability.to_bits()]
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tree {
    pub nodes: Vec<Node>,
}

/// A tree's connections, read backwards. Each list is by node.
#[derive(Debug, Default)]
pub struct Links {
    /// The nodes that have it as an input.
    pub users: Vec<Vec<usize>>,
    /// The dependencies that fail it.
    pub causes: Vec<Vec<usize>>,
    /// The restrictions that may hold an event back, each with the last of its members that the event is under.
    pub guards: Vec<Vec<(usize, usize)>>,
}

impl Tree {
    pub fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(move |&index| self.nodes[index].kind == kind)
    }

    pub fn links(&self) -> Links {
        let empty = vec![Vec::new(); self.nodes.len()];
        let mut links = Links { users: empty.clone(), causes: empty, guards: vec![Vec::new(); self.nodes.len()] };
        for (index, node) in self.nodes.iter().enumerate() {
            node.inputs.iter().for_each(|&input| links.users[input].push(index));
            node.dependents.iter().for_each(|&event| links.causes[event].push(index));
            let Kind::Restriction(restriction) = node.kind else { continue };
            let free = usize::from(restriction == Restriction::InOrder);
            let mut pending: Vec<(usize, usize)> = node.inputs.iter().copied().zip(0..).skip(free).collect();
            let mut last_member = FxHashMap::default();
            // The last member is walked first.
            while let Some((below, member)) = pending.pop() {
                if last_member.contains_key(&below) {
                    continue;
                }
                last_member.insert(below, member);
                pending.extend(self.nodes[below].inputs.iter().map(|&input| (input, member)));
                links.guards[below].extend((self.nodes[below].kind == Kind::Event).then_some((index, member)));
            }
        }
        links
    }

    /// All that can bear on these nodes, ascending.
    pub fn bearing_on(&self, links: &Links, nodes: &[usize]) -> Vec<usize> {
        let (mut found, mut pending) = (rustc_hash::FxHashSet::default(), nodes.to_vec());
        while let Some(index) = pending.pop() {
            if !found.insert(index) {
                continue;
            }
            let node = &self.nodes[index];
            pending.extend(node.inputs.iter().chain(&node.home).chain(&links.causes[index]));
            pending.extend(links.guards[index].iter().map(|(restriction, _)| restriction));
            pending.extend(links.users[index].iter().filter(|_| node.kind == Kind::Unit));
        }
        let mut found: Vec<usize> = found.into_iter().collect();
        found.sort_unstable();
        found
    }

    /// A tree of the `kept` nodes, which are all that [bears on](Self::bearing_on) the `observed` ones, and after them
    /// an output for each of those.
    pub fn part(&self, kept: &[usize], observed: &[usize]) -> Self {
        let place = |index: &usize| kept.binary_search(index).ok();
        let node = |&index: &usize| {
            let Node { kind, inputs, dependents, home } = &self.nodes[index];
            let places = |nodes: &[usize]| nodes.iter().filter_map(place).collect();
            Node {
                kind: *kind,
                inputs: places(inputs),
                dependents: places(dependents),
                home: home.as_ref().and_then(place),
            }
        };
        let outputs = observed.iter().filter_map(place).map(|input| Node::new(Kind::Output, vec![input]));
        Self { nodes: kept.iter().map(node).chain(outputs).collect() }
    }

    /// The logic that fails a unit.
    pub fn root_of(&self, unit: usize) -> usize {
        self.nodes[unit].inputs[0]
    }
}
