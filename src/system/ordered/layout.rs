//! Compiles a design in which the order of failures matters: a tree for its dynamic modules, and formulas for the rest.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::blackouts::{self, Blackout};
use super::reach::Reach;
use crate::model::{Item, Joins, Logic, Model, Name, Order, RestrictionKind};
use crate::solver::boolean::{Formula, Graph, Var};
use crate::solver::ordered::{Kind, Links, Node, Tree};
use crate::solver::{Budget, Stopped};
use crate::system::{EventKind, constant};

/// Where a node's numbers come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// It has none.
    Logic,
    Event(Var),
    /// An event that has failed from the start, or never fails.
    Constant(bool),
    Dependency(usize),
}

/// All the dynamic modules of a design, as one tree.
#[derive(Default)]
pub struct Layout {
    pub tree: Tree,
    pub links: Links,
    /// These two are by node.
    pub origins: Vec<Origin>,
    pub first_in_module: Vec<Var>,
    /// The node of each event in a module.
    pub nodes: FxHashMap<Var, usize>,
    /// The names of the events that stand for gates. They come after all the other events.
    pub gate_events: Vec<Name>,
}

/// All that the layout is made from, besides the gates and the events.
#[derive(Debug, Default, PartialEq)]
pub struct Orders {
    /// Each trigger with its dependents.
    dependencies: Vec<(Logic, Vec<usize>)>,
    restrictions: Vec<(RestrictionKind, Vec<Logic>)>,
    /// They decide which spares are in service from the start.
    tops: Vec<Item>,
}

impl Orders {
    pub fn of(model: &Model) -> Self {
        Self {
            dependencies: model.dependencies.iter().map(|it| (it.trigger.clone(), it.dependents.clone())).collect(),
            restrictions: model.restrictions.iter().map(|it| (it.kind, it.members.clone())).collect(),
            tops: if model.gates.has_order { model.tops.clone() } else { Vec::new() },
        }
    }
}

/// The graph, with the formula of each item so far.
pub struct Lowered<'a> {
    pub graph: &'a mut Graph,
    pub formulas: &'a mut FxHashMap<Item, Formula>,
}

/// Gives every gate its formula, and every component that is in a module or depends on a trigger a new one.
pub fn lower(model: &Model, kinds: &[EventKind], lowered: Lowered, budget: &Budget) -> Result<Layout, Stopped> {
    let units = model.spare_units();
    let mut sleepers: Vec<(Item, usize)> = units.homes.iter().map(|(&item, &unit)| (item, unit)).collect();
    sleepers.sort_unstable();
    let reach = Reach::of(model, sleepers.iter().map(|(item, _)| *item));
    let mut builder = Builder::new(model, kinds, lowered);
    for &item in reach.order.iter().filter(|item| reach.in_modules.contains(item)) {
        budget.check()?;
        builder.add_to_module(item);
    }
    builder.add_dependencies_and_restrictions(&reach);
    sleepers.into_iter().for_each(|(item, unit)| builder.put_to_sleep(item, units.roots[unit]));
    let blackouts = blackouts::find(&builder.layout.tree);
    blackouts.iter().for_each(|blackout| builder.layout.tree.nodes[blackout.dependency].dependents.clear());
    builder.find_modules();
    blackouts.iter().for_each(|blackout| builder.fail_from_outside(blackout));
    for &item in &reach.order {
        budget.check()?;
        let formula = match item {
            _ if let Some(&node) = builder.items.get(&item) => {
                builder.formula_of(node, || model.entry(item).name.clone())
            }
            Item::Gate(gate) => {
                builder.static_formula(&model.gates.list[gate].logic, Some(&model.entry(item).name), budget)?
            }
            _ => builder.with_triggers(item, reach.causes.get(&item).map_or(&[], |causes| causes), budget)?,
        };
        builder.lowered.formulas.insert(item, formula);
    }
    builder.layout.links = builder.layout.tree.links();
    Ok(builder.layout)
}

struct Builder<'a> {
    model: &'a Model,
    lowered: Lowered<'a>,
    layout: Layout,
    event_count: usize,
    /// The events that fail each item: its own first, then its common causes.
    events: FxHashMap<Item, Vec<Var>>,
    /// The event of each dependency's probability.
    draws: FxHashMap<usize, Var>,
    /// The node of each item in a module. A constant has none, since it would join the modules that use it.
    items: FxHashMap<Item, usize>,
    units: FxHashMap<&'a Logic, usize>,
    /// The nodes that have an event, by that event's formula and the other way round.
    by_formula: FxHashMap<Formula, usize>,
    by_node: FxHashMap<usize, Formula>,
    /// The gates that were added to a module because all their inputs are in it.
    closed: FxHashMap<Node, usize>,
    /// For a node that dependencies fail from outside its module: that one of them has acted.
    blackouts: FxHashMap<usize, Formula>,
}

impl<'a> Builder<'a> {
    fn new(model: &'a Model, kinds: &[EventKind], lowered: Lowered<'a>) -> Self {
        let (mut events, mut draws) = (FxHashMap::<Item, Vec<Var>>::default(), FxHashMap::default());
        for (kind, var) in kinds.iter().zip((0..).map(Var)) {
            match kind {
                EventKind::Item(item) => events.entry(*item).or_default().insert(0, var),
                EventKind::CommonCause { members, .. } => {
                    members.iter().for_each(|&member| events.entry(Item::Component(member)).or_default().push(var));
                }
                EventKind::Dependency(index) => _ = draws.insert(*index, var),
                EventKind::Module => {}
            }
        }
        let (layout, items, units, by_formula, by_node, closed, blackouts) = Default::default();
        Self {
            model,
            lowered,
            layout,
            event_count: kinds.len(),
            events,
            draws,
            items,
            units,
            by_formula,
            by_node,
            closed,
            blackouts,
        }
    }

    fn push(&mut self, kind: Kind, inputs: Vec<usize>, origin: Origin) -> usize {
        self.layout.origins.push(origin);
        self.layout.tree.push(Node::new(kind, inputs))
    }

    fn constant_of(&self, item: Item) -> Option<bool> {
        match item {
            Item::Component(position) => self.model.components[position].forced,
            Item::Gate(gate) if let Logic::Constant(value) = self.model.gates.list[gate].logic => Some(value),
            _ => None,
        }
    }

    fn add_to_module(&mut self, item: Item) {
        if self.constant_of(item).is_some() {
            return;
        }
        let node = match item {
            Item::Gate(gate) => self.node(&self.model.gates.list[gate].logic),
            _ => match self.events[&item].clone().into_iter().map(|var| self.event_node(var)).collect::<Vec<_>>() {
                only if only.len() == 1 => only[0],
                causes => self.push(Kind::AtLeast(1), causes, Origin::Logic),
            },
        };
        self.items.insert(item, node);
    }

    fn event_node(&mut self, var: Var) -> usize {
        if let Some(&known) = self.layout.nodes.get(&var) {
            return known;
        }
        let node = self.push(Kind::Event, Vec::new(), Origin::Event(var));
        self.give_event(node, var);
        node
    }

    fn give_event(&mut self, node: usize, var: Var) -> Formula {
        let own = self.lowered.graph.var(var);
        let formula = self.lowered.graph.or([own].into_iter().chain(self.blackouts.get(&node).copied()));
        self.layout.nodes.insert(var, node);
        self.by_formula.insert(formula, node);
        self.by_node.insert(node, formula);
        formula
    }

    /// The items that the logic names have their nodes already.
    fn node(&mut self, logic: &'a Logic) -> usize {
        let (kind, inputs) = match logic {
            Logic::Item(item) => match self.constant_of(*item) {
                Some(value) => return self.push(Kind::Event, Vec::new(), Origin::Constant(value)),
                None => return self.items[item],
            },
            Logic::Constant(value) => return self.push(Kind::Event, Vec::new(), Origin::Constant(*value)),
            Logic::And(inputs) | Logic::Or(inputs) if inputs.is_empty() => {
                return self.push(Kind::Event, Vec::new(), Origin::Constant(matches!(logic, Logic::And(_))));
            }
            Logic::Ordered(Order::Spare, roots) => {
                let units = roots.iter().map(|root| self.unit(root)).collect();
                return self.push(Kind::Ordered(Order::Spare), units, Origin::Logic);
            }
            Logic::Ordered(order, inputs) => (Kind::Ordered(*order), inputs),
            Logic::And(inputs) => (Kind::AtLeast(inputs.len()), inputs),
            Logic::Or(inputs) => (Kind::AtLeast(1), inputs),
            Logic::AtLeast(least, inputs) => (Kind::AtLeast(*least), inputs),
            Logic::Not(_) | Logic::Xor(_) | Logic::Network(_) => unreachable!("the checker keeps these out of modules"),
        };
        let inputs = inputs.iter().map(|input| self.node(input)).collect();
        self.push(kind, inputs, Origin::Logic)
    }

    fn unit(&mut self, root: &'a Logic) -> usize {
        if let Some(&known) = self.units.get(root) {
            return known;
        }
        let input = self.node(root);
        let unit = self.push(Kind::Unit, vec![input], Origin::Logic);
        self.units.insert(root, unit);
        unit
    }

    /// The node of an item's failure by itself.
    fn own_node(&self, item: Item) -> Option<usize> {
        let node = self.items.get(&item)?;
        Some(self.events.get(&item).map_or(*node, |events| self.layout.nodes[&events[0]]))
    }

    fn add_dependencies_and_restrictions(&mut self, reach: &Reach) {
        for (index, dependency) in self.model.dependencies.iter().enumerate() {
            let dependents =
                dependency.dependents.iter().map(|&at| Item::Component(at)).filter(|it| reach.causes.contains_key(it));
            let dependents: Vec<usize> = dependents.filter_map(|item| self.own_node(item)).collect();
            if !dependents.is_empty() {
                let trigger = self.node(&dependency.trigger);
                let node = self.push(Kind::Dependency, vec![trigger], Origin::Dependency(index));
                self.layout.tree.nodes[node].dependents = dependents;
            }
        }
        for restriction in &self.model.restrictions {
            let members = restriction.members.iter().map(|member| self.node(member)).collect();
            self.push(Kind::Restriction(restriction.kind), members, Origin::Logic);
        }
    }

    /// A common cause strikes a unit whether or not that is awake.
    fn put_to_sleep(&mut self, item: Item, root: &Logic) {
        let sleeps = !matches!(item, Item::Gate(gate) if !matches!(self.model.gates.list[gate].logic, Logic::Ordered(Order::Spare, _)));
        if let Some(node) = self.own_node(item).filter(|_| sleeps) {
            self.layout.tree.nodes[node].home = Some(self.units[root]);
        }
    }

    /// Gives each set of nodes that are joined an event to go by. One that is made of constants alone gets a new one.
    fn find_modules(&mut self) {
        let (mut joins, count) = (Joins::default(), self.layout.tree.nodes.len());
        for (index, node) in self.layout.tree.nodes.iter().enumerate() {
            joins.add(&node.neighbours().chain([index]).collect::<Vec<_>>());
        }
        let mut firsts = vec![None; count];
        for index in 0..count {
            if firsts[index].is_none() {
                let first = match self.layout.origins[index] {
                    Origin::Event(var) => var,
                    _ => self.new_event(index, "a constant".into()).0,
                };
                joins.reached_from([index]).into_iter().for_each(|node| firsts[node] = Some(first));
            }
        }
        self.layout.first_in_module = firsts.into_iter().flatten().collect();
    }

    fn fail_from_outside(&mut self, blackout: &Blackout) {
        let Origin::Dependency(index) = self.layout.origins[blackout.dependency] else { return };
        let (model, node) = (self.model, self.layout.tree.nodes[blackout.dependency].inputs[0]);
        let trigger = self.formula_of(node, || model.phrase(&model.dependencies[index].trigger).into());
        let draw = self.draws.get(&index).map(|&var| self.lowered.graph.var(var));
        let acts = self.lowered.graph.and(draw.into_iter().chain([trigger]));
        for &node in &blackout.nodes {
            let any = self.lowered.graph.or([acts].into_iter().chain(self.blackouts.get(&node).copied()));
            self.blackouts.insert(node, any);
            if let Origin::Event(var) = self.layout.origins[node] {
                self.give_event(node, var);
            }
        }
    }

    fn new_event(&mut self, node: usize, name: Name) -> (Var, Formula) {
        let var = Var((self.event_count + self.layout.gate_events.len()) as u32);
        self.layout.gate_events.push(name);
        (var, self.give_event(node, var))
    }

    fn formula_of(&mut self, node: usize, name: impl FnOnce() -> Name) -> Formula {
        self.by_node.get(&node).copied().unwrap_or_else(|| self.new_event(node, name()).1)
    }

    /// Inputs that lie in one module are joined inside it, so that the rest of the logic sees as little of it as can be.
    fn static_formula(&mut self, logic: &Logic, name: Option<&Name>, budget: &Budget) -> Result<Formula, Stopped> {
        let (least, inputs) = match logic {
            Logic::Constant(value) => return Ok(constant(*value)),
            Logic::And(inputs) => (inputs.len(), inputs),
            Logic::Or(inputs) => (1, inputs),
            Logic::AtLeast(least, inputs) => (*least, inputs),
            _ => return logic.lower(self.lowered.graph, &|item| self.lowered.formulas[&item], budget),
        };
        let formulas =
            inputs.iter().map(|input| self.static_formula(input, None, budget)).collect::<Result<Vec<_>, _>>()?;
        let mut groups = IndexMap::<Option<(Var, Option<Formula>)>, Vec<usize>>::new();
        for (position, formula) in formulas.iter().enumerate() {
            let module = self
                .by_formula
                .get(formula)
                .map(|node| (self.layout.first_in_module[*node], self.blackouts.get(node).copied()));
            groups.entry(module).or_default().push(position);
        }
        let (is_whole, is_vote) = (groups.len() == 1, 1 < least && least < inputs.len());
        let mut joined = Vec::new();
        for (module, positions) in groups {
            let Some((module, blackout)) = module.filter(|_| positions.len() > 1 && (is_whole || !is_vote)) else {
                joined.extend(positions.iter().map(|&position| formulas[position]));
                continue;
            };
            let (needed, own) =
                (least.min(positions.len()), positions.iter().map(|&position| inputs[position].clone()).collect());
            let node =
                Node::new(Kind::AtLeast(needed), positions.iter().map(|&at| self.by_formula[&formulas[at]]).collect());
            let part = if is_vote {
                Logic::AtLeast(least, own)
            } else if needed == 1 {
                Logic::Or(own)
            } else {
                Logic::And(own)
            };
            let name = name.filter(|_| is_whole).cloned().unwrap_or_else(|| self.model.phrase(&part).into());
            let node = self.close(node, module);
            self.blackouts.extend(blackout.map(|blackout| (node, blackout)));
            joined.push(self.formula_of(node, || name));
        }
        let least = if is_vote && joined.len() > 1 || least == 1 { least } else { joined.len() };
        Ok(self.lowered.graph.at_least(least, joined))
    }

    fn close(&mut self, node: Node, module: Var) -> usize {
        if let Some(&known) = self.closed.get(&node) {
            return known;
        }
        let index = self.push(node.kind, node.inputs.clone(), Origin::Logic);
        self.layout.first_in_module.push(module);
        self.closed.insert(node, index);
        index
    }

    /// Of a component outside the modules, which has failed by itself or through any of these dependencies.
    fn with_triggers(&mut self, item: Item, causes: &[usize], budget: &Budget) -> Result<Formula, Stopped> {
        let mut ways = vec![self.lowered.formulas[&item]];
        for index in causes {
            let trigger = self.static_formula(&self.model.dependencies[*index].trigger, None, budget)?;
            let draw = self.draws.get(index).map(|&var| self.lowered.graph.var(var));
            ways.push(self.lowered.graph.and(draw.into_iter().chain([trigger])));
        }
        Ok(self.lowered.graph.or(ways))
    }
}
