//! The fault tree and its dual, the success tree.

use super::{Kind, Lit, Node, Structure};
use crate::document::{Block, Cell, Tone, Tree, TreeNode};
use crate::model::{Order, RestrictionKind};
use crate::system::few;

/// More like units than this stand under one line, which can be folded.
const FEW_UNITS: usize = 4;

/// Each node with its probability of being failed. A gate that is used twice is opened at its first use.
pub fn fault_tree(structure: &Structure, lit: &Lit) -> Tree {
    tree(structure, lit, true)
}

/// Each node with its probability of working.
pub fn success_tree(structure: &Structure, lit: &Lit) -> Tree {
    tree(structure, lit, false)
}

/// What the figures of a fault tree are, or those of a success tree or a block diagram.
pub fn meaning(structure: &Structure, of_failure: bool) -> Block {
    let state = if of_failure { "is failed" } else { "works" };
    let which =
        if structure.is_initiated { "A figure per year is how often it happens. Any other" } else { "Each figure" };
    Block::note(format!("{which} is the probability that it {state} {}.", structure.timing))
}

fn tree(structure: &Structure, lit: &Lit, of_failure: bool) -> Tree {
    let lights = structure.lit(lit);
    let roots: Vec<usize> = structure.roots().collect();
    let mut opened = vec![false; structure.nodes.len()];
    let (mut nodes, mut pending) = (Vec::new(), Vec::from_iter(roots.chunks(1).rev().map(|root| (root, 0, None))));
    while let Some((run, depth, role)) = pending.pop() {
        let &[index] = run else {
            pending.extend(run.chunks(1).rev().map(|unit| (unit, depth + 1, None)));
            let (symbol, values, remark) = Default::default();
            nodes.push(TreeNode { depth, name: structure.name_of_run(run), symbol, values, remark, tone: Tone::Plain });
            continue;
        };
        let node = &structure.nodes[index];
        let again = std::mem::replace(&mut opened[index], true);
        if !again {
            let branches = structure
                .runs(index, &lights)
                .flat_map(|run| run.chunks(if run.len() > FEW_UNITS { run.len() } else { 1 }));
            let branches = branches.collect::<Vec<_>>().into_iter().enumerate().rev();
            pending.extend(branches.map(|(position, branch)| (branch, depth + 1, role_under(&node.kind, position))));
        }
        let probability = node.probability.map(|failed| if of_failure { failed } else { !failed });
        let causes = (!node.causes.is_empty()).then(|| format!("also through {}", few(&node.causes)));
        let has_figure = !node.kind.is_a_tie() || probability.is_some();
        let remarks = [
            lights[index].then_some(if lit.failed { "✗ failed" } else { "● works" }),
            role,
            match (node.repeated, again && !node.inputs.is_empty()) {
                (true, true) => Some("repeated, see above"),
                (true, false) => Some("repeated"),
                (false, is_closed) => is_closed.then_some("see above"),
            },
            causes.as_deref().filter(|_| !again),
            node.label.as_deref(),
        ];
        nodes.push(TreeNode {
            depth,
            name: node.name.to_string(),
            symbol: symbol(node, of_failure),
            values: Vec::from_iter(has_figure.then(|| node.frequency.map_or(probability.into(), Cell::yearly))),
            remark: remarks.into_iter().flatten().collect::<Vec<_>>().join("; "),
            tone: if lights[index] { Tone::Highlight } else { Tone::Plain },
        });
    }
    Tree { nodes }
}

/// What the input at this position is to its gate, where the order tells.
fn role_under(gate: &Kind, position: usize) -> Option<&'static str> {
    match (gate, position) {
        (Kind::Ordered(Order::Spare), 0) => Some("in use first"),
        (Kind::Ordered(Order::Spare), _) => Some("spare"),
        (Kind::Ordered(_) | Kind::Restriction(RestrictionKind::InOrder), 0) => Some("first"),
        (Kind::Ordered(Order::PriorityAnd { .. }) | Kind::Restriction(RestrictionKind::InOrder), _) => Some("then"),
        (Kind::Ordered(Order::PriorityOr { .. }), _) => Some("not before it"),
        (Kind::Dependency, 0) => Some("trigger"),
        (Kind::Dependency, _) => Some("fails after it"),
        _ => None,
    }
}

/// The gate that joins the inputs' failures, or their successes.
pub fn symbol(node: &Node, of_failure: bool) -> String {
    let all = node.inputs.len();
    match (&node.kind, of_failure) {
        (Kind::Event(_), _) => "",
        (Kind::Constant(true), _) => "ALWAYS FAILED",
        (Kind::Constant(false), _) => "NEVER FAILED",
        (Kind::Not, _) => "NOT",
        (Kind::And | Kind::Or, _) if all == 1 => "SAME AS",
        (Kind::And, true) | (Kind::Or, false) => "AND",
        (Kind::Or, true) | (Kind::And, false) => "OR",
        (Kind::Xor, false) if all.is_multiple_of(2) => "NOT XOR",
        (Kind::Xor, _) => "XOR",
        (Kind::AtLeast(least), true) => return format!("{least} of {all}"),
        (Kind::AtLeast(least), false) => return format!("{} of {all}", (all + 1).saturating_sub(*least)),
        (Kind::Network(_), _) => "NETWORK",
        (Kind::Ordered(order), _) => return order.word().replace('_', " ").to_uppercase(),
        (Kind::Dependency, _) => "DEPENDENCY",
        (Kind::Restriction(kind), _) => return kind.key().replace('_', " ").to_uppercase(),
    }
    .into()
}
