//! The top-down derivation of minimal sets (Fussell and Vesely's method of obtaining cut sets).

use crate::analyses::diagram::structure::{Kind, Structure, combinations};
use crate::analyses::sets::SetKind;
use crate::solver::Budget;
use crate::system::{Error, System, Top, too_long};

const MOST_ROWS: usize = 200;
const MOST_STEPS: usize = 60;

/// A node of the structure, in one of its two states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal {
    pub node: usize,
    pub failed: bool,
}

/// One gate replaced by its inputs.
#[derive(Clone, Debug)]
pub struct Step {
    pub gate: Literal,
    /// Each way for the gate to be in that state.
    pub ways: Vec<Vec<Literal>>,
    /// The whole table afterwards.
    pub rows: Vec<Vec<Literal>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dropped {
    /// It needs this node both failed and working.
    Impossible(usize),
    Duplicate,
    /// It holds this smaller set.
    NotMinimal(Vec<usize>),
}

#[derive(Clone, Debug)]
pub struct Mocus {
    pub structure: Structure,
    pub kind: SetKind,
    pub steps: Vec<Step>,
    pub dropped: Vec<(Vec<Literal>, Dropped)>,
    /// As nodes, the shortest first.
    pub minimal: Vec<Vec<usize>>,
}

pub fn mocus(system: &System, top: &Top, kind: SetKind, budget: &Budget) -> Result<Mocus, Error> {
    let structure = Structure::for_board(system, top, budget)?;
    let failed = kind == SetKind::Cut;
    let mut rows = vec![vec![Literal { node: structure.root(), failed }]];
    let mut steps = Vec::new();
    while let Some(gate) = next_gate(&structure, &rows) {
        budget.check()?;
        if steps.len() == MOST_STEPS {
            return Err(too_long(MOST_STEPS, "steps"));
        }
        let ways = ways(&structure, gate).ok_or_else(|| too_long(MOST_ROWS, "rows"))?;
        rows = rows.into_iter().flat_map(|row| replaced(row, gate, &ways)).take(MOST_ROWS + 1).collect();
        if rows.len() > MOST_ROWS {
            return Err(too_long(MOST_ROWS, "rows"));
        }
        steps.push(Step { gate, ways, rows: rows.clone() });
    }

    let order = |node: &usize| if let Kind::Event(var) = structure.nodes[*node].kind { Some(var) } else { None };
    let set_of = |row: &[Literal]| {
        let mut set: Vec<usize> =
            row.iter().filter(|literal| literal.failed == failed).map(|literal| literal.node).collect();
        set.sort_by_key(order);
        set
    };
    rows.sort_by_cached_key(|row| (set_of(row).len(), set_of(row).iter().map(order).collect::<Vec<_>>()));
    let (mut dropped, mut minimal) = (Vec::new(), Vec::<Vec<usize>>::new());
    for row in rows {
        let set = set_of(&row);
        let clash = row.iter().find(|literal| literal.failed != failed && set.contains(&literal.node)).copied();
        match (clash, minimal.iter().find(|kept| kept.iter().all(|node| set.contains(node)))) {
            (Some(literal), _) => dropped.push((row, Dropped::Impossible(literal.node))),
            (None, Some(kept)) if *kept == set => dropped.push((row, Dropped::Duplicate)),
            (None, Some(kept)) => dropped.push((row, Dropped::NotMinimal(kept.clone()))),
            (None, None) => minimal.push(set),
        }
    }
    Ok(Mocus { structure, kind, steps, dropped, minimal })
}

/// The first gate in the table that lies below none of the others, so that no gate is expanded twice.
fn next_gate(structure: &Structure, rows: &[Vec<Literal>]) -> Option<Literal> {
    let (mut present, mut below) = (vec![false; structure.nodes.len()], vec![false; structure.nodes.len()]);
    rows.iter().flatten().for_each(|literal| present[literal.node] = true);
    for (index, node) in structure.nodes.iter().enumerate().rev() {
        if present[index] || below[index] {
            node.inputs.iter().for_each(|&input| below[input] = true);
        }
    }
    let is_gate = |literal: &Literal| !matches!(structure.nodes[literal.node].kind, Kind::Event(_));
    rows.iter().flatten().copied().find(|literal| is_gate(literal) && !below[literal.node])
}

fn ways(structure: &Structure, Literal { node, failed }: Literal) -> Option<Vec<Vec<Literal>>> {
    let node = &structure.nodes[node];
    let inputs = |failed| node.inputs.iter().map(|&node| Literal { node, failed }).collect::<Vec<_>>();
    let all = node.inputs.len();
    let least = match node.kind {
        Kind::Constant(value) => return Some(if value == failed { vec![Vec::new()] } else { Vec::new() }),
        Kind::Not => return Some(vec![inputs(!failed)]),
        Kind::Xor if all > MOST_ROWS.ilog2() as usize + 1 => return None,
        Kind::Xor => {
            let way = |state: u32| {
                let literals = node.inputs.iter().enumerate();
                literals.map(|(bit, &node)| Literal { node, failed: state >> bit & 1 == 1 }).collect()
            };
            return Some((0..1u32 << all).filter(|state| (state.count_ones() % 2 == 1) == failed).map(way).collect());
        }
        Kind::And => all,
        Kind::Or => 1,
        Kind::AtLeast(least) => least,
        Kind::Event(_) | Kind::Network(_) => unreachable!("events stay, and a network is written as its paths"),
        Kind::Ordered(_) | Kind::Dependency | Kind::Restriction(_) => {
            unreachable!("a top that goes by order has no working")
        }
    };
    combinations(&inputs(failed), if failed { least } else { (all + 1).saturating_sub(least) }, MOST_ROWS)
}

fn replaced(row: Vec<Literal>, gate: Literal, ways: &[Vec<Literal>]) -> Vec<Vec<Literal>> {
    let Some(place) = row.iter().position(|&literal| literal == gate) else { return vec![row] };
    let with = |way: &Vec<Literal>| {
        let mut distinct = Vec::new();
        for literal in row[..place].iter().chain(way).chain(&row[place + 1..]) {
            if !distinct.contains(literal) {
                distinct.push(*literal);
            }
        }
        distinct
    };
    ways.iter().map(with).collect()
}
