//! Failure logic. Blocks are held as their duals, so every formula is true when its subject has failed.

use super::{Entry, SharedList};
use crate::solver::boolean::{Diagram, Formula, Graph, Var};
use crate::solver::{Budget, Stopped};

/// Something that has either failed or works, as an index into the model's list of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Component(usize),
    Gate(usize),
    Chain(usize),
    Net(usize),
    PartsList(usize),
    SafetyFunction(usize),
}

/// One written formula. Its own depth is limited, so it may be walked recursively; the depth through gates is not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Logic {
    Constant(bool),
    Item(Item),
    Not(Box<Logic>),
    And(Vec<Logic>),
    Or(Vec<Logic>),
    /// Odd parity.
    Xor(Vec<Logic>),
    AtLeast(usize, Vec<Logic>),
    /// True when no working path joins `in` to `out`.
    Network(Box<Network>),
    /// It has at least one input, and is always the whole logic of a gate.
    Ordered(super::Order, Vec<Logic>),
}

impl Logic {
    /// Calls `visit` on each item named here, in written order.
    pub fn for_each_item(&self, visit: &mut impl FnMut(Item)) {
        match self {
            Self::Constant(_) => {}
            Self::Item(item) => visit(*item),
            Self::Not(input) => input.for_each_item(visit),
            Self::And(inputs)
            | Self::Or(inputs)
            | Self::Xor(inputs)
            | Self::AtLeast(_, inputs)
            | Self::Ordered(_, inputs) => {
                inputs.iter().for_each(|input| input.for_each_item(visit));
            }
            Self::Network(network) => network.nodes.iter().filter_map(|node| node.member).for_each(visit),
        }
    }

    /// Adds this logic to a graph, in which `named` gives the formula of each item. It must not be ordered.
    pub fn lower(
        &self,
        graph: &mut Graph,
        named: &dyn Fn(Item) -> Formula,
        budget: &Budget,
    ) -> Result<Formula, Stopped> {
        let mut lower_all = |inputs: &[Self]| -> Result<Vec<Formula>, Stopped> {
            inputs.iter().map(|input| input.lower(graph, named, budget)).collect()
        };
        match self {
            Self::Constant(value) => Ok(if *value { Formula::TRUE } else { Formula::FALSE }),
            Self::Item(item) => Ok(named(*item)),
            Self::Not(input) => Ok(!input.lower(graph, named, budget)?),
            Self::And(inputs) => lower_all(inputs).map(|inputs| graph.and(inputs)),
            Self::Or(inputs) => lower_all(inputs).map(|inputs| graph.or(inputs)),
            Self::Xor(inputs) => lower_all(inputs).map(|inputs| graph.xor(inputs)),
            Self::AtLeast(least, inputs) => lower_all(inputs).map(|inputs| graph.at_least(*least, inputs)),
            Self::Network(network) => network.lower(graph, |_, item| named(item), budget),
            Self::Ordered(..) => unreachable!("an ordered gate is compiled to an event of its module"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Network {
    /// The first two are `in` and `out`.
    pub nodes: Vec<NetworkNode>,
    /// Each link leads from its first node to its second. A two-way link stands twice.
    pub links: Vec<(usize, usize)>,
}

impl Network {
    pub const IN: usize = 0;
    pub const OUT: usize = 1;

    /// Of its failure, with one variable for each member, in the order of the nodes.
    pub fn diagram(&self, budget: &Budget) -> Result<Diagram, Stopped> {
        let (mut graph, mut members) = (Graph::default(), 0);
        let next_var = |graph: &mut Graph, _| {
            members += 1;
            graph.var(Var(members - 1))
        };
        let fails = self.lower(&mut graph, next_var, budget)?;
        Diagram::build(&graph, fails, budget)
    }

    fn lower(
        &self,
        graph: &mut Graph,
        mut failed: impl FnMut(&mut Graph, Item) -> Formula,
        budget: &Budget,
    ) -> Result<Formula, Stopped> {
        let conducts: Vec<Formula> =
            self.nodes.iter().map(|node| node.member.map_or(Formula::TRUE, |item| !failed(graph, item))).collect();
        Ok(!graph.connected(&conducts, &self.links, Self::IN, Self::OUT, budget)?)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NetworkNode {
    pub name: super::Name,
    /// None for `in`, `out` and junctions, which never fail.
    pub member: Option<Item>,
}

/// A gate or a block. A house event is a gate whose logic is a constant.
#[derive(Clone, Debug, PartialEq)]
pub struct Gate {
    pub entry: Entry,
    pub logic: Logic,
    pub written_as_block: bool,
}

#[derive(Clone, Debug)]
pub struct Gates {
    /// In the order of definition.
    pub list: SharedList<Gate>,
    /// Every index of `list`, each after the gates it names.
    pub bottom_up: Vec<usize>,
    /// Whether any of them is ordered.
    pub has_order: bool,
}
