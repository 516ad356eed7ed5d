//! Failures whose order matters: ordered gates, dependencies and restrictions, and what those tie together.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Entry, Item, Logic, Model, Probability};
pub use crate::solver::ordered::{Order, Restriction as RestrictionKind};

/// Each ordered gate with its name in logic.
pub const ORDER_WORDS: [(Order, &str); 5] = [
    (Order::Spare, "spare"),
    (Order::PriorityAnd { is_strict: false }, "pand"),
    (Order::PriorityAnd { is_strict: true }, "pand_strict"),
    (Order::PriorityOr { is_strict: false }, "por"),
    (Order::PriorityOr { is_strict: true }, "por_strict"),
];

impl Order {
    pub fn word(self) -> &'static str {
        ORDER_WORDS.iter().find(|(order, _)| *order == self).map_or("", |(_, word)| word)
    }
}

impl RestrictionKind {
    pub fn key(self) -> &'static str {
        match self {
            Self::InOrder => "in_order",
            Self::Exclusive => "exclusive",
        }
    }
}

/// Once the trigger has failed, the dependents fail too, one after another in an open order.
#[derive(Clone, Debug, PartialEq)]
pub struct Dependency {
    pub entry: Entry,
    pub trigger: Logic,
    /// The positions of components.
    pub dependents: Vec<usize>,
    /// It is drawn once for all the dependents. Without it the dependency always acts.
    pub probability: Option<Probability>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Restriction {
    pub entry: Entry,
    pub kind: RestrictionKind,
    pub members: Vec<Logic>,
}

/// Who else has a say in when each item fails, beside its own logic.
#[derive(Default)]
pub struct Ties(FxHashMap<Item, Vec<Item>>);

impl Ties {
    pub fn of(&self, item: Item) -> &[Item] {
        self.0.get(&item).map_or(&[], |items| items)
    }

    fn add(&mut self, item: Item, logic: &Logic) {
        logic.for_each_item(&mut |other| self.0.entry(item).or_default().push(other));
    }
}

impl Model {
    pub fn has_order(&self) -> bool {
        self.gates.has_order || !self.dependencies.is_empty() || !self.restrictions.is_empty()
    }

    /// The position, the kind and the inputs of each ordered gate.
    pub fn ordered_gates(&self) -> impl Iterator<Item = (usize, Order, &[Logic])> {
        self.gates.list.iter().enumerate().filter_map(|(index, gate)| match &gate.logic {
            Logic::Ordered(order, inputs) => Some((index, *order, &inputs[..])),
            _ => None,
        })
    }

    /// The items that the logic names, and all below those through gates, in the order in which they are met.
    pub fn below<'a>(&'a self, logic: impl IntoIterator<Item = &'a Logic>) -> IndexSet<Item> {
        let (mut items, mut done) = (IndexSet::new(), 0);
        logic.into_iter().for_each(|logic| logic.for_each_item(&mut |item| _ = items.insert(item)));
        while let Some(&item) = items.get_index(done) {
            if let Item::Gate(gate) = item {
                self.gates.list[gate].logic.for_each_item(&mut |input| _ = items.insert(input));
            }
            done += 1;
        }
        items
    }

    pub fn ties(&self) -> Ties {
        let mut ties = Ties::default();
        if !self.has_order() {
            return ties;
        }
        for Dependency { trigger, dependents, .. } in &self.dependencies {
            dependents.iter().for_each(|&dependent| ties.add(Item::Component(dependent), trigger));
        }
        for Restriction { kind, members, .. } in &self.restrictions {
            let held_back = self.below(members.iter().skip(usize::from(*kind == RestrictionKind::InOrder)));
            held_back.into_iter().for_each(|item| members.iter().for_each(|member| ties.add(item, member)));
        }
        // A gate that claims a unit wakes it, and keeps it from others.
        let units = self.spare_units();
        let mut claimants = vec![Vec::new(); units.roots.len()];
        for (gate, inputs) in self.spare_gates() {
            inputs
                .iter()
                .filter_map(|root| units.roots.get_index_of(root))
                .for_each(|unit| claimants[unit].push(Item::Gate(gate)));
        }
        let rivals = claimants.iter().enumerate().flat_map(|(unit, gates)| gates.iter().map(move |&gate| (gate, unit)));
        for (item, unit) in rivals.chain(units.homes.iter().map(|(&item, &unit)| (item, unit))) {
            ties.0.entry(item).or_default().extend(&claimants[unit]);
        }
        ties
    }

    /// Whether the logic holds an ordered gate, or anything that a dependency, a restriction or a spare gate bears on.
    pub fn depends_on_order(&self, logic: &Logic) -> bool {
        if !self.has_order() {
            return false;
        }
        let is_ordered =
            |item| matches!(item, Item::Gate(gate) if matches!(self.gates.list[gate].logic, Logic::Ordered(..)));
        let ties = self.ties();
        self.below([logic]).into_iter().any(|item| is_ordered(item) || !ties.of(item).is_empty())
    }

    pub(super) fn spare_gates(&self) -> impl Iterator<Item = (usize, &[Logic])> {
        self.ordered_gates().filter(|(_, order, _)| *order == Order::Spare).map(|(gate, _, inputs)| (gate, inputs))
    }

    /// Each input of a spare gate is a unit, made of all that is joined to it without passing through a spare gate.
    pub fn spare_units(&self) -> SpareUnits<'_> {
        let roots: IndexSet<&Logic> = self.spare_gates().flat_map(|(_, inputs)| inputs).collect();
        let mut units = SpareUnits { roots, ..SpareUnits::default() };
        if units.roots.is_empty() {
            return units;
        }
        let tops = self.tops_over_spares();
        let joins = self.joins(&tops, &units.roots);
        let in_service = joins.reached_from(tops);
        for (unit, root) in units.roots.iter().enumerate() {
            let items = joins.reached_from(self.parts_named_by(root));
            if items.iter().any(|item| in_service.contains(item)) {
                units.feeding_a_top.push((unit, items));
                continue;
            }
            units.overlaps.extend(items.first().and_then(|item| Some((*units.homes.get(item)?, unit))));
            units.homes.extend(items.into_iter().map(|item| (item, unit)));
        }
        units
    }

    /// Another top beside these only looks on, and does not wake a spare by naming it.
    fn tops_over_spares(&self) -> Vec<Item> {
        let mut holds_spare = vec![false; self.gates.list.len()];
        for &gate in &self.gates.bottom_up {
            let logic = &self.gates.list[gate].logic;
            holds_spare[gate] = matches!(logic, Logic::Ordered(Order::Spare, _));
            logic.for_each_item(&mut |item| {
                holds_spare[gate] |= matches!(item, Item::Gate(input) if holds_spare[input])
            });
        }
        let counts = |top: &Item| self.tops.len() == 1 || matches!(*top, Item::Gate(gate) if holds_spare[gate]);
        self.tops.iter().copied().filter(counts).collect()
    }

    /// A house event is a switch for the whole plant, and joins nothing.
    fn parts_named_by(&self, logic: &Logic) -> Vec<Item> {
        let is_switch =
            |item| matches!(item, Item::Gate(gate) if matches!(self.gates.list[gate].logic, Logic::Constant(_)));
        let mut items = Vec::new();
        logic.for_each_item(&mut |item| items.extend(Some(item).filter(|&item| !is_switch(item))));
        items
    }

    /// By the gates that act: those under the tops, the ordered gates, the triggers and the restrictions.
    fn joins(&self, tops: &[Item], roots: &IndexSet<&Logic>) -> Joins {
        let ordered = self.ordered_gates().map(|(gate, ..)| Item::Gate(gate));
        let named: Vec<Logic> = tops.iter().copied().chain(ordered).map(Logic::Item).collect();
        let triggers = self.dependencies.iter().map(|dependency| &dependency.trigger);
        let brackets = triggers.chain(self.restrictions.iter().flat_map(|it| &it.members)).chain(roots.iter().copied());
        let mut joins = Joins::default();
        brackets.clone().for_each(|logic| joins.add(&self.parts_named_by(logic)));
        for item in self.below(named.iter().chain(brackets)) {
            let Item::Gate(gate) = item else { continue };
            match &self.gates.list[gate].logic {
                Logic::Ordered(Order::Spare, _) => {}
                logic => joins.add(&[vec![item], self.parts_named_by(logic)].concat()),
            }
        }
        joins
    }
}

#[derive(Default)]
pub struct SpareUnits<'a> {
    /// The logic that fails each unit.
    pub roots: IndexSet<&'a Logic>,
    /// The unit that an item sleeps in, until a gate that is in service claims that.
    pub homes: FxHashMap<Item, usize>,
    /// The units that are joined to a top, and so are in service from the start, each with its items.
    pub feeding_a_top: Vec<(usize, IndexSet<Item>)>,
    /// Pairs of other units that are joined to each other.
    pub overlaps: Vec<(usize, usize)>,
}

/// Things that are joined, whichever way round.
pub struct Joins<T = Item>(FxHashMap<T, Vec<T>>);

impl<T> Default for Joins<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Copy + Eq + std::hash::Hash> Joins<T> {
    pub fn add(&mut self, together: &[T]) {
        for pair in together.windows(2) {
            self.0.entry(pair[0]).or_default().push(pair[1]);
            self.0.entry(pair[1]).or_default().push(pair[0]);
        }
    }

    pub fn reached_from(&self, start: impl IntoIterator<Item = T>) -> IndexSet<T> {
        let (mut reached, mut done) = (IndexSet::from_iter(start), 0);
        while let Some(&next) = reached.get_index(done) {
            reached.extend(self.0.get(&next).into_iter().flatten().copied());
            done += 1;
        }
        reached
    }
}
