//! Which items lie in dynamic modules, and the order in which all items are compiled.
//!
//! Where nothing goes by the order, a dependent is simply failed by itself or by its trigger. So a dependency is part of
//! a module only if an ordered gate or a restriction is above a dependent, or if the dependencies form a cycle.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Item, Logic, Model};

pub struct Reach {
    pub in_modules: FxHashSet<Item>,
    /// The dependencies that fail each component.
    pub causes: FxHashMap<Item, Vec<usize>>,
    /// Every component and gate, each after all that its formula is made of.
    pub order: Vec<Item>,
}

impl Reach {
    /// `sleepers` are the items that wait for a spare gate to wake them.
    pub fn of(model: &Model, sleepers: impl Iterator<Item = Item>) -> Self {
        let mut causes = FxHashMap::<Item, Vec<usize>>::default();
        for (index, dependency) in model.dependencies.iter().enumerate() {
            let free = dependency.dependents.iter().filter(|&&at| model.components[at].forced.is_none());
            free.for_each(|&at| causes.entry(Item::Component(at)).or_default().push(index));
        }
        let mut reach = Self { in_modules: FxHashSet::default(), causes, order: Vec::new() };
        let mut first: Vec<Item> = model.ordered_gates().map(|(gate, ..)| Item::Gate(gate)).chain(sleepers).collect();
        model
            .restrictions
            .iter()
            .flat_map(|it| &it.members)
            .for_each(|it| it.for_each_item(&mut |item| first.push(item)));
        reach.take_in(model, first);
        loop {
            let waiting = reach.sort(model);
            if waiting.is_empty() {
                return reach;
            }
            reach.take_in(model, waiting);
        }
    }

    fn take_in(&mut self, model: &Model, mut pending: Vec<Item>) {
        while let Some(item) = pending.pop() {
            if !self.in_modules.insert(item) {
                continue;
            }
            if let Item::Gate(gate) = item {
                model.gates.list[gate].logic.for_each_item(&mut |input| pending.push(input));
            }
            for dependency in self.causes.get(&item).into_iter().flatten().map(|&index| &model.dependencies[index]) {
                dependency.trigger.for_each_item(&mut |input| pending.push(input));
                // One draw decides for all the dependents.
                let others = dependency.dependents.iter().filter(|_| dependency.probability.is_some());
                pending.extend(others.map(|&other| Item::Component(other)));
            }
        }
    }

    /// The logic that an item's formula is made of.
    fn needs<'a>(&'a self, model: &'a Model, item: Item) -> Vec<&'a Logic> {
        match item {
            Item::Gate(gate) => vec![&model.gates.list[gate].logic],
            _ if self.in_modules.contains(&item) => Vec::new(),
            _ => {
                self.causes.get(&item).into_iter().flatten().map(|&index| &model.dependencies[index].trigger).collect()
            }
        }
    }

    /// Fills in the order. Gives the dependents that close a cycle, in which case the order is of no use.
    fn sort(&mut self, model: &Model) -> Vec<Item> {
        let all = (0..model.components.len()).map(Item::Component).chain((0..model.gates.list.len()).map(Item::Gate));
        let (mut order, mut in_cycles, mut path) = (Vec::new(), Vec::new(), Vec::new());
        // For each item that has been met, its place on the path for as long as it is there.
        let mut places = FxHashMap::<Item, Option<usize>>::default();
        let mut pending: Vec<(Item, bool)> = all.rev().map(|item| (item, false)).collect();
        while let Some((item, is_leaving)) = pending.pop() {
            match places.get(&item) {
                _ if is_leaving => {
                    order.extend(path.pop());
                    places.insert(item, None);
                }
                Some(&Some(place)) => {
                    in_cycles.extend(path[place..].iter().filter(|&item| self.causes.contains_key(item)))
                }
                Some(None) => {}
                None => {
                    places.insert(item, Some(path.len()));
                    path.push(item);
                    pending.push((item, true));
                    let from = pending.len();
                    self.needs(model, item)
                        .iter()
                        .for_each(|it| it.for_each_item(&mut |input| pending.push((input, false))));
                    pending[from..].reverse();
                }
            }
        }
        self.order = order;
        in_cycles
    }
}
