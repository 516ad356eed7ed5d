//! A top's logic as it was written.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ordered::Playable;
use crate::analyses::Timing;
use crate::model::{Dependency, Entry, Item, Logic, Name, Network, Order, Restriction, RestrictionKind};
use crate::solver::boolean::{Evaluator, Formula, Var};
use crate::solver::{Budget, Estimate, Interval};
use crate::system::{Error, EventKind, System, Top, too_long};

/// The gates, and the events, of a derivation by hand.
const MOST_ON_BOARD: usize = 200;
const MOST_PATHS: usize = 200;
const MOST_PATH_STEPS: usize = 100_000;

/// When a node has failed.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Event(Var),
    Constant(bool),
    Not,
    And,
    Or,
    Xor,
    AtLeast(usize),
    /// The inputs are the network's members, in the order of its nodes.
    Network(Box<Network>),
    Ordered(Order),
    /// These two are no failures. A dependency has its trigger and then its dependents as inputs.
    Dependency,
    Restriction(RestrictionKind),
}

impl Kind {
    pub fn is_a_tie(&self) -> bool {
        matches!(self, Self::Dependency | Self::Restriction(_))
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    /// A bracket within a gate's logic is named after the gate: `top.1`, `top.2`.
    pub name: Name,
    /// Whether the model has this name.
    pub defined: bool,
    pub label: Option<Arc<str>>,
    /// What it is a unit of.
    pub template: Option<Name>,
    pub kind: Kind,
    pub inputs: Vec<usize>,
    /// Whether more than one way leads here from the top.
    pub repeated: bool,
    /// The dependencies that fail it.
    pub causes: Vec<Name>,
    /// Of being failed.
    pub probability: Option<Estimate>,
    /// In place of that, where it holds initiators. Per hour.
    pub frequency: Option<Interval>,
}

#[derive(Clone, Debug)]
pub struct Structure {
    /// Each after its inputs. A gate or an event that is used twice stands once. The top is last, but for the ties.
    pub nodes: Vec<Node>,
    root: usize,
    /// What bears on the top from outside its logic: dependencies, restrictions, and gates that want the same spares.
    pub ties: Vec<usize>,
    /// The order in which some of its components fail matters, to it or to other logic.
    pub is_ordered: bool,
    pub timing: Timing,
    /// The top happens, so it has no success and no blocks.
    pub is_initiated: bool,
    /// Why some nodes have no probability.
    pub lack: Option<Error>,
    pub formulas: Vec<Formula>,
    /// Of the nodes' formulas. To hold the system's whole graph would have it copied whenever it grows.
    evaluator: Evaluator,
    /// The events of those formulas.
    event_names: FxHashMap<Name, Var>,
    modules: Vec<Playable>,
}

/// Events to light up: failed with all else working, as in a cut set, or working with all else failed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Lit {
    pub events: Vec<Name>,
    pub failed: bool,
}

impl Structure {
    /// Without probabilities.
    pub fn bare(system: &System, top: &Top, budget: &Budget) -> Result<Self, Error> {
        Builder::new(system, false, budget).build(top)
    }

    /// For a derivation by hand: small, and with each network written as its paths.
    pub fn for_board(system: &System, top: &Top, budget: &Budget) -> Result<Self, Error> {
        if system.leaves(&top.logic).len() > MOST_ON_BOARD {
            return Err(too_long(MOST_ON_BOARD, "events"));
        }
        let structure = Builder::new(system, true, budget).build(top)?;
        if structure.nodes.iter().filter(|node| !node.inputs.is_empty()).count() > MOST_ON_BOARD {
            return Err(too_long(MOST_ON_BOARD, "gates"));
        }
        Ok(structure)
    }

    pub fn root(&self) -> usize {
        self.root
    }

    /// The top, and then the ties.
    pub fn roots(&self) -> impl DoubleEndedIterator<Item = usize> {
        std::iter::once(self.root).chain(self.ties.iter().copied())
    }

    /// Whether it has a dual, which says what must work.
    pub fn has_success(&self) -> bool {
        !self.is_initiated
            && self.ties.is_empty()
            && !self.nodes.iter().any(|node| matches!(node.kind, Kind::Ordered(_)))
    }

    /// The events with their nodes, in the order of definition.
    pub fn events(&self) -> Vec<(Var, &Node)> {
        let events = self.nodes.iter().filter_map(|node| match node.kind {
            Kind::Event(var) => Some((var, node)),
            _ => None,
        });
        let mut events: Vec<_> = events.collect();
        events.sort_by_key(|event| event.0);
        events
    }

    pub fn vars(&self) -> Vec<Var> {
        self.events().into_iter().map(|event| event.0).collect()
    }

    /// A node's inputs, with each run of units that could stand for each other in one piece. A unit that is lit, or is
    /// far more or less likely to be failed than its neighbour, stands alone.
    pub fn runs<'a>(&'a self, node: usize, lights: &'a [bool]) -> impl Iterator<Item = &'a [usize]> {
        self.nodes[node].inputs.chunk_by(move |&one, &next| {
            let size = |index: usize| self.nodes[index].probability.map_or(0.0, |failed| failed.bounds().1.value());
            self.nodes[one].template.is_some()
                && self.nodes[one].template == self.nodes[next].template
                && !(lights[one] || lights[next])
                && size(one).max(size(next)) <= 2.0 * size(one).min(size(next))
        })
    }

    /// Such as `3 × stream`.
    pub fn name_of_run(&self, run: &[usize]) -> String {
        format!("{} × {}", run.len(), self.nodes[run[0]].template.as_deref().unwrap_or_default())
    }

    /// For each node, whether the lit events bring it into their own state.
    pub fn lit(&self, lit: &Lit) -> Vec<bool> {
        if lit.events.is_empty() && !lit.failed {
            return vec![false; self.nodes.len()];
        }
        let named = lit.events.iter().filter_map(|name| self.event_names.get(name).copied());
        let chosen: FxHashSet<Var> =
            named.chain(self.modules.iter().flat_map(|module| module.failed_after(&lit.events))).collect();
        let mut evaluator = self.evaluator.clone();
        let states = evaluator.run(|var| u64::from(chosen.contains(&var) == lit.failed));
        states.iter().map(|state| (state & 1 == 1) == lit.failed).collect()
    }
}

/// Every choice of `count` items, in order; None if there are more than `most`.
pub fn combinations<T: Clone>(items: &[T], count: usize, most: usize) -> Option<Vec<Vec<T>>> {
    let mut found = Vec::new();
    let Some(spare) = items.len().checked_sub(count) else { return Some(found) };
    let mut places: Vec<usize> = (0..count).collect();
    while found.len() < most {
        found.push(places.iter().map(|&place| items[place].clone()).collect());
        let Some(moved) = (0..count).rfind(|&index| places[index] < index + spare) else { return Some(found) };
        let first = places[moved] + 1;
        places[moved..].iter_mut().zip(first..).for_each(|(place, next)| *place = next);
    }
    None
}

struct Builder<'a> {
    system: &'a System,
    networks_as_paths: bool,
    budget: &'a Budget,
    nodes: Vec<Node>,
    formulas: Vec<Formula>,
    items: FxHashMap<Item, usize>,
    events: FxHashMap<Var, usize>,

    /// The gate being built, and the number of its brackets so far.
    owner: (Name, usize),
}

impl<'a> Builder<'a> {
    fn new(system: &'a System, networks_as_paths: bool, budget: &'a Budget) -> Self {
        let (nodes, formulas, items, events, owner) = Default::default();
        Self { system, networks_as_paths, budget, nodes, formulas, items, events, owner }
    }

    fn build(mut self, top: &Top) -> Result<Structure, Error> {
        self.add_items_of(&top.logic)?;
        let root = match top.logic {
            Logic::Item(item) => self.items[&item],
            _ if self.system.model().names.contains_key(&top.name) => {
                self.gate(&format!("{} with substitutions", top.name).into(), &top.logic, top.formula)?
            }
            _ => self.gate(&top.name, &top.logic, top.formula)?,
        };
        let mut ways = vec![0u8; self.nodes.len()];
        ways[root] = 1;
        for (index, node) in self.nodes.iter_mut().enumerate().rev() {
            node.repeated = ways[index] > 1;
            node.inputs.iter().for_each(|&input| ways[input] = ways[input].saturating_add(ways[index]));
        }
        let is_ordered = top.lack_of_logic(self.system).is_some();
        let ties = if is_ordered { self.ties(&top.logic)? } else { Vec::new() };
        let Self { nodes, formulas, system, .. } = self;
        Ok(Structure {
            evaluator: system.graph().evaluator(&formulas),
            event_names: system
                .support(&formulas)
                .into_iter()
                .rev()
                .map(|var| (system.event(var).name.clone(), var))
                .collect(),
            modules: Playable::all_of(system, &formulas),
            timing: Timing::of(system, top),
            is_initiated: top.is_initiated(system),
            lack: None,
            nodes,
            root,
            ties,
            is_ordered,
            formulas,
        })
    }

    fn ties(&mut self, logic: &Logic) -> Result<Vec<usize>, Error> {
        let (model, mut ties) = (self.system.model(), Vec::new());
        let bearing = model.bearing_on([logic]);
        for (gate, ..) in model.ordered_gates().filter(|(_, order, _)| *order == Order::Spare) {
            if bearing.contains(&Item::Gate(gate)) && !self.items.contains_key(&Item::Gate(gate)) {
                self.add_items_of(&Logic::Item(Item::Gate(gate)))?;
                ties.push(self.items[&Item::Gate(gate)]);
            }
        }
        for Dependency { entry, trigger, dependents, probability } in &model.dependencies {
            let dependents: Vec<Item> =
                dependents.iter().map(|&at| Item::Component(at)).filter(|it| bearing.contains(it)).collect();
            if !dependents.is_empty() {
                let inputs: Vec<Logic> =
                    std::iter::once(trigger.clone()).chain(dependents.iter().copied().map(Logic::Item)).collect();
                let node = self.tie(entry, Kind::Dependency, &inputs)?;
                self.nodes[node].probability = probability.map(Estimate::Exact);
                dependents.iter().for_each(|item| self.nodes[self.items[item]].causes.push(entry.name.clone()));
                ties.push(node);
            }
        }
        for Restriction { entry, kind, members } in &model.restrictions {
            if model.below(members).iter().all(|item| bearing.contains(item)) {
                ties.push(self.tie(entry, Kind::Restriction(*kind), members)?);
            }
        }
        Ok(ties)
    }

    fn tie(&mut self, entry: &Entry, kind: Kind, inputs: &[Logic]) -> Result<usize, Error> {
        inputs.iter().try_for_each(|input| self.add_items_of(input))?;
        self.owner = (entry.name.clone(), 0);
        let inputs = self.inputs(inputs)?;
        let node = self.push(entry.name.clone(), false, kind, inputs, Formula::FALSE);
        self.nodes[node].label.clone_from(&entry.label);
        Ok(node)
    }

    /// Gives a node to each item that the logic names, and to all below those.
    fn add_items_of(&mut self, logic: &Logic) -> Result<(), Error> {
        let gates = &self.system.model().gates;
        let mut pending = Vec::new();
        let push_inputs = |logic: &Logic, pending: &mut Vec<(Item, bool)>| {
            let from = pending.len();
            logic.for_each_item(&mut |item| pending.push((item, false)));
            pending[from..].reverse();
        };
        push_inputs(logic, &mut pending);
        while let Some((item, inputs_built)) = pending.pop() {
            self.budget.check()?;
            let node = match item {
                _ if self.items.contains_key(&item) => continue,
                Item::Gate(index) if !inputs_built => {
                    pending.push((item, true));
                    push_inputs(&gates.list[index].logic, &mut pending);
                    continue;
                }
                Item::Gate(index) => {
                    self.gate(&gates.list[index].entry.name, &gates.list[index].logic, self.system.formula(item))?
                }
                _ => self.leaf(item),
            };
            self.nodes[node].label = self.system.model().entry(item).label.clone();
            self.items.insert(item, node);
        }
        Ok(())
    }

    fn leaf(&mut self, item: Item) -> usize {
        let (name, formula) = (self.system.model().entry(item).name.clone(), self.system.formula(item));
        let own = self.system.var(item).filter(|_| formula != Formula::TRUE && formula != Formula::FALSE);
        let Some(own) = own else {
            return self.push(name, true, Kind::Constant(formula == Formula::TRUE), vec![], formula);
        };
        let own = self.event(own);
        let causes = self.system.common_causes_of(item);
        if causes.is_empty() {
            // A dependent has failed whether by itself or through its trigger.
            self.formulas[own] = formula;
            return own;
        }
        self.nodes[own].label = Some("by itself".into());
        let inputs = std::iter::once(own).chain(causes.iter().map(|&cause| self.event(cause))).collect();
        self.push(name, true, Kind::Or, inputs, formula)
    }

    fn event(&mut self, var: Var) -> usize {
        if let Some(&node) = self.events.get(&var) {
            return node;
        }
        let (event, formula) = (self.system.event(var), self.system.extend(|graph| graph.var(var)));
        let node = self.push(event.name.clone(), true, Kind::Event(var), Vec::new(), formula);
        if matches!(event.kind, EventKind::CommonCause { .. }) {
            self.nodes[node].label = Some("common cause".into());
        }
        self.events.insert(var, node);
        node
    }

    fn gate(&mut self, name: &Name, logic: &Logic, formula: Formula) -> Result<usize, Error> {
        self.owner = (name.clone(), 0);
        self.operator(name.clone(), true, logic, formula)
    }

    fn operator(&mut self, name: Name, defined: bool, logic: &Logic, formula: Formula) -> Result<usize, Error> {
        let (kind, inputs) = match logic {
            Logic::Constant(value) => (Kind::Constant(*value), Vec::new()),
            Logic::Item(item) => (Kind::Or, vec![self.items[item]]),
            Logic::Not(input) => (Kind::Not, self.inputs(std::slice::from_ref(input))?),
            Logic::And(inputs) => (Kind::And, self.inputs(inputs)?),
            Logic::Or(inputs) => (Kind::Or, self.inputs(inputs)?),
            Logic::Xor(inputs) => (Kind::Xor, self.inputs(inputs)?),
            Logic::AtLeast(1, inputs) => (Kind::Or, self.inputs(inputs)?),
            Logic::AtLeast(least, inputs) if *least == inputs.len() => (Kind::And, self.inputs(inputs)?),
            Logic::AtLeast(least, inputs) => (Kind::AtLeast(*least), self.inputs(inputs)?),
            Logic::Ordered(order, inputs) => (Kind::Ordered(*order), self.inputs(inputs)?),
            Logic::Network(network) if self.networks_as_paths => (Kind::And, self.inputs(&broken_paths(network)?)?),
            Logic::Network(network) => {
                let members = network.nodes.iter().filter_map(|node| node.member);
                (Kind::Network(network.clone()), members.map(|item| self.items[&item]).collect())
            }
        };
        let kind = match kind {
            Kind::And | Kind::Or | Kind::Xor if inputs.is_empty() => Kind::Constant(kind == Kind::And),
            kind => kind,
        };
        Ok(self.push(name, defined, kind, inputs, formula))
    }

    fn inputs(&mut self, inputs: &[Logic]) -> Result<Vec<usize>, Error> {
        let input = |logic: &Logic| {
            if let Logic::Item(item) = logic {
                return Ok(self.items[item]);
            }
            let name = loop {
                self.owner.1 += 1;
                let name = format!("{}.{}", self.owner.0, self.owner.1);
                if !self.system.model().names.contains_key(name.as_str()) {
                    break name;
                }
            };
            self.operator(name.into(), false, logic, self.system.compile(logic, self.budget)?)
        };
        inputs.iter().map(input).collect()
    }

    fn push(&mut self, name: Name, defined: bool, kind: Kind, inputs: Vec<usize>, formula: Formula) -> usize {
        let template = self.system.model().template_of(&name).filter(|_| defined).cloned();
        self.nodes.push(Node {
            name,
            defined,
            template,
            label: None,
            kind,
            inputs,
            repeated: false,
            causes: Vec::new(),
            probability: None,
            frequency: None,
        });
        self.formulas.push(formula);
        self.nodes.len() - 1
    }
}

/// For each minimal path from `in` to `out`, the logic that says it is broken.
fn broken_paths(network: &Network) -> Result<Vec<Logic>, Error> {
    let (mut paths, mut pending) = (Vec::<Vec<Item>>::new(), VecDeque::from([vec![Network::IN]]));
    let mut steps = 0;
    while let Some(walk) = pending.pop_front() {
        let last = walk[walk.len() - 1];
        if last == Network::OUT {
            let path: Vec<Item> = walk.iter().filter_map(|&node| network.nodes[node].member).collect();
            let within = |short: &[Item], long: &[Item]| short.iter().all(|item| long.contains(item));
            if !paths.iter().any(|other| within(other, &path)) {
                paths.retain(|other| !within(&path, other));
                paths.push(path);
            }
            continue;
        }
        let onward = network.links.iter().filter(|link| link.0 == last && !walk.contains(&link.1));
        pending.extend(onward.map(|link| [&walk[..], &[link.1]].concat()));
        steps += walk.len();
        if paths.len() > MOST_PATHS || steps > MOST_PATH_STEPS {
            return Err(too_long(MOST_PATHS, "ways through a network"));
        }
    }
    Ok(paths.into_iter().map(|path| Logic::Or(path.into_iter().map(Logic::Item).collect())).collect())
}
