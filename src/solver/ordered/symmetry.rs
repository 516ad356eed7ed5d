//! Parts of a tree that can change places without changing it. Of the states that differ only by that, one stands for all.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::rules::Cell;
use super::tree::{Data, Kind, Restriction, Tree};

/// Colours only guide the search, and every swap is checked, so a deep tree need not be refined to its end.
const MOST_ROUNDS: usize = 32;

/// Families of blocks of nodes, the smallest blocks first. The nodes at one position of a family's blocks correspond.
pub struct Symmetry(Vec<Vec<Vec<usize>>>);

/// How a node stands to a neighbour.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Role {
    /// With its position, where that matters.
    Input(Option<usize>),
    Dependent,
    Home,
}

/// A role, whether the neighbour is the one that names this node, and the neighbour.
type Edge = (Role, bool, usize);

struct Finder {
    edges: Vec<Vec<Edge>>,
    /// Nodes that can change places have the same colour.
    colours: Vec<u64>,
    /// What each node is by itself: its kind, its numbers, and for an output which one it is.
    own: Vec<(Kind, [u64; 4], Option<usize>)>,
}

impl Symmetry {
    pub fn of(tree: &Tree, data: &[Data]) -> Self {
        let (finder, mut families) = (Finder::new(tree, data), Vec::new());
        for edges in &finder.edges {
            let named = edges.iter().filter(|(role, is_user, _)| !is_user && *role != Role::Home);
            let mut named: Vec<_> = named.map(|&(role, _, node)| ((role, finder.colours[node]), node)).collect();
            named.sort_unstable();
            named.dedup();
            for alike in named.chunk_by(|one, other| one.0 == other.0) {
                let mut left: Vec<usize> = alike.iter().map(|(_, node)| *node).collect();
                while left.len() > 1 {
                    let family = finder.family(left.remove(0), &mut left);
                    families.extend(Some(family).filter(|family| family.len() > 1 && !families.contains(family)));
                }
            }
        }
        families.sort_by_key(|family| family[0].len());
        Self(families)
    }

    /// Puts the blocks of each family in order.
    pub fn normalise(&self, state: &mut [Cell]) {
        for family in &self.0 {
            for next in 1..family.len() {
                for pair in family[..=next].windows(2).rev() {
                    let cells = |block: usize| pair[block].iter().map(|&node| state[node]);
                    if cells(0).le(cells(1)) {
                        break;
                    }
                    pair[0].iter().zip(&pair[1]).for_each(|(&one, &other)| state.swap(one, other));
                }
            }
        }
    }
}

impl Finder {
    fn new(tree: &Tree, data: &[Data]) -> Self {
        let mut edges = vec![Vec::new(); tree.nodes.len()];
        for (index, node) in tree.nodes.iter().enumerate() {
            let is_ordered = matches!(node.kind, Kind::Ordered(_) | Kind::Restriction(Restriction::InOrder));
            let inputs = node.inputs.iter().zip(0..).map(|(&input, at)| (Role::Input(is_ordered.then_some(at)), input));
            let dependents = node.dependents.iter().map(|&event| (Role::Dependent, event));
            for (role, other) in inputs.chain(dependents).chain(node.home.map(|unit| (Role::Home, unit))) {
                edges[index].push((role, false, other));
                edges[other].push((role, true, index));
            }
        }
        let own = tree.nodes.iter().zip(data).enumerate();
        let own: Vec<_> = own
            .map(|(index, (node, data))| (node.kind, data.bits(), (node.kind == Kind::Output).then_some(index)))
            .collect();
        let mut finder = Self { edges, colours: own.iter().map(|own| FxBuildHasher.hash_one(own)).collect(), own };
        finder.refine();
        finder
    }

    /// Tells nodes apart by the colours of their neighbours, until that tells no more apart.
    fn refine(&mut self) {
        let count = |colours: &[u64]| colours.iter().collect::<FxHashSet<_>>().len();
        for _ in 0..MOST_ROUNDS {
            let refined = |(edges, own): (&Vec<Edge>, &u64)| {
                let mut around: Vec<_> =
                    edges.iter().map(|&(role, way, node)| (role, way, self.colours[node])).collect();
                around.sort_unstable();
                FxBuildHasher.hash_one((own, around))
            };
            let colours: Vec<u64> = self.edges.iter().zip(&self.colours).map(refined).collect();
            if count(&colours) <= count(&self.colours) {
                return;
            }
            self.colours = colours;
        }
    }

    /// The block of `first`, and those of the `others` that can change places with it, which are taken out.
    fn family(&self, first: usize, others: &mut Vec<usize>) -> Vec<Vec<usize>> {
        let (mut family, mut used) = (Vec::<Vec<usize>>::new(), FxHashSet::default());
        others.retain(|&other| {
            let Some((ours, theirs)) = self.swap(first, other) else { return true };
            if family.first().is_some_and(|block| *block != ours) || theirs.iter().any(|node| used.contains(node)) {
                return true;
            }
            used.extend(theirs.iter().copied());
            family.extend(family.is_empty().then_some(ours));
            family.push(theirs);
            false
        });
        family
    }

    /// The nodes that must change places if these two do. None unless that leaves the tree as it is.
    fn swap(&self, one: usize, other: usize) -> Option<(Vec<usize>, Vec<usize>)> {
        let mut pairs = vec![(one, other)];
        let mut images = FxHashMap::from_iter([(one, other), (other, one)]);
        let mut done = 0;
        while let Some(&(ours, theirs)) = pairs.get(done) {
            done += 1;
            for &(role, way, node) in &self.edges[ours] {
                if images.contains_key(&node) || self.edges[theirs].contains(&(role, way, node)) {
                    continue;
                }
                let corresponds = |edge: &&Edge| {
                    (edge.0, edge.1, self.colours[edge.2]) == (role, way, self.colours[node])
                        && !images.contains_key(&edge.2)
                        && !self.edges[ours].contains(edge)
                };
                let image = self.edges[theirs].iter().find(corresponds)?.2;
                images.extend([(node, image), (image, node)]);
                pairs.push((node, image));
            }
        }
        let image = |node: usize| images.get(&node).copied().unwrap_or(node);
        let is_kept = |&node: &usize| {
            let mut moved: Vec<Edge> = self.edges[node].iter().map(|&(role, way, to)| (role, way, image(to))).collect();
            let mut there = self.edges[image(node)].clone();
            moved.sort_unstable();
            there.sort_unstable();
            moved == there && self.own[node] == self.own[image(node)]
        };
        pairs.sort_unstable();
        images.keys().all(is_kept).then(|| pairs.into_iter().unzip())
    }
}
