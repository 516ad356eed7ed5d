//! Dependencies that fail whole parts of a tree, such as a supply of many spare pairs.
//!
//! Such a part goes its own way until the trigger, and has failed throughout after it. So each of its nodes is "its
//! own failure or the trigger", and the dependency need not tie the parts into one module.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::model::{Joins, Order};
use crate::solver::ordered::{Kind, Tree};

pub struct Blackout {
    pub dependency: usize,
    /// The nodes of all the parts that it fails.
    pub nodes: IndexSet<usize>,
}

/// Those that reach two parts or more.
pub fn find(tree: &Tree) -> Vec<Blackout> {
    let mut joins = Joins::default();
    for (index, node) in tree.nodes.iter().enumerate().filter(|(_, node)| node.kind != Kind::Dependency) {
        joins.add(&node.neighbours().chain([index]).collect::<Vec<_>>());
    }
    let triggers: FxHashSet<usize> = tree.of_kind(Kind::Dependency).map(|index| tree.nodes[index].inputs[0]).collect();
    let blackout = |dependency: usize| {
        let dependents: FxHashSet<usize> = tree.nodes[dependency].dependents.iter().copied().collect();
        let nodes = joins.reached_from(tree.nodes[dependency].dependents.iter().copied());
        let goes_down = |node: &usize| match tree.nodes[*node].kind {
            _ if triggers.contains(node) => false,
            Kind::Event => dependents.contains(node),
            Kind::AtLeast(_) | Kind::Ordered(Order::Spare) | Kind::Unit => true,
            Kind::Ordered(_) | Kind::Dependency | Kind::Restriction(_) | Kind::Output => false,
        };
        nodes.iter().all(goes_down).then_some(Blackout { dependency, nodes })
    };
    let all: Vec<Blackout> = tree.of_kind(Kind::Dependency).filter_map(blackout).collect();
    // One part under one trigger is no larger with the trigger inside it.
    let is_one_part = |it: &Blackout| joins.reached_from(it.nodes.first().copied()).len() == it.nodes.len();
    let trigger = |it: &Blackout| tree.nodes[it.dependency].inputs[0];
    let shares_trigger =
        |it: &Blackout| all.iter().any(|other| other.dependency != it.dependency && trigger(other) == trigger(it));
    let kept: Vec<bool> = all.iter().map(|it| !is_one_part(it) || shares_trigger(it)).collect();
    all.into_iter().zip(kept).filter_map(|(blackout, is_kept)| is_kept.then_some(blackout)).collect()
}
