//! A model as a Graphviz picture: failure logic, networks, chains, nets and event trees.

mod graph;

use indexmap::IndexSet;

use self::graph::{Graph, Node};
use super::{Written, omissions};
use crate::model::{
    Branch, BranchEnd, Chain, Diagnostic, Entry, EventTree, Hours, Instruction, Item, Law, Logic, Model, Network,
    PetriNet, Rate, State, plain_number,
};

pub fn write(model: &Model) -> Written {
    let mut picture =
        Picture { model, graph: Graph::new(model.title.as_deref().unwrap_or_default()), items: Vec::new() };
    picture.logic();
    picture.ties();
    model.chains.iter().enumerate().for_each(|(index, chain)| picture.chain(chain, Item::Chain(index)));
    model.nets.iter().enumerate().for_each(|(index, net)| picture.net(net, Item::Net(index)));
    model.event_trees.iter().for_each(|tree| picture.event_tree(tree));

    let mut warnings = omissions::beyond_logic(model, "DOT");
    let sealed = model.parts_lists.iter().map(|list| &list.entry);
    for entry in sealed.chain(model.safety_functions.iter().map(|function| &function.entry)) {
        warnings.push(Diagnostic::warning(
            entry.span,
            format!("\"{}\" is drawn as one event, without its parts", entry.name),
        ));
    }
    Written { text: picture.graph.finish(), warnings }
}

struct Picture<'m> {
    model: &'m Model,
    graph: Graph,
    /// Sorted by item.
    items: Vec<(Item, Node)>,
}

fn caption(entry: &Entry, detail: &str) -> String {
    let lines = [&*entry.name, entry.label.as_deref().unwrap_or_default(), detail];
    lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// Six digits, which keeps a converted rate short.
fn number(value: f64) -> String {
    plain_number(format!("{value:.5e}").parse().unwrap_or(value))
}

fn law(law: &Law) -> String {
    let repair = |repair: Option<Rate>| repair.map_or(String::new(), |rate| format!(", μ = {}/h", number(rate.0)));
    match law {
        Law::Unknown => String::new(),
        Law::Initiator(frequency) => format!("happens {}/year", number(frequency.0 * Hours::YEAR.0)),
        Law::Fixed(probability) if probability.complement() < 1e-3 && probability.complement() > 0.0 => {
            format!("q = 1 − {}", number(probability.complement()))
        }
        Law::Fixed(probability) => format!("q = {}", number(probability.value())),
        Law::Exponential { rate, repair: mending } => format!("λ = {}/h{}", number(rate.0), repair(*mending)),
        Law::Erlang(life) => format!("{} phases of λ = {}/h", life.phases, number(life.rate.0)),
        Law::Tested(tested) => {
            format!(
                "λ = {}/h{}\ntested every {} h",
                number(tested.rate.0),
                repair(tested.repair),
                number(tested.interval.0)
            )
        }
        Law::Weibull { repair: mending, .. } => format!("Weibull{}", repair(*mending)),
        Law::Expression(_) => "a function of time".into(),
    }
}

/// A block is held as its dual, and is named here as it was written.
fn operator(logic: &Logic, block: bool) -> String {
    match logic {
        Logic::Constant(value) => value.to_string(),
        Logic::Item(_) => String::new(),
        Logic::Not(_) => "NOT".into(),
        Logic::And(_) => if block { "parallel" } else { "AND" }.into(),
        Logic::Or(_) => if block { "series" } else { "OR" }.into(),
        Logic::Xor(_) => "XOR".into(),
        Logic::AtLeast(least, inputs) if block => format!("{}oo{}", inputs.len() + 1 - least, inputs.len()),
        Logic::AtLeast(least, inputs) => format!("at least {least} of {}", inputs.len()),
        Logic::Network(_) => "network".into(),
        Logic::Ordered(order, _) => order.word().to_uppercase(),
    }
}

impl Picture<'_> {
    fn node_of(&self, item: Item) -> Node {
        self.items[self.items.partition_point(|(other, _)| *other < item)].1
    }

    fn logic(&mut self) {
        let model = self.model;
        let mut items: Vec<Item> = model.names.values().copied().filter(|&item| !model.is_template(item)).collect();
        items.sort();
        for item in items {
            let (detail, shape) = match item {
                Item::Component(index) => {
                    let dormancy =
                        model.components[index].dormancy.map(|share| format!("\ndormancy {}", number(share)));
                    (law(&model.components[index].law) + &dormancy.unwrap_or_default(), "shape=ellipse")
                }
                Item::Gate(index) => {
                    let gate = &model.gates.list[index];
                    let is_house = matches!(gate.logic, Logic::Constant(_));
                    (operator(&gate.logic, gate.written_as_block), if is_house { "shape=house" } else { "shape=box" })
                }
                Item::Chain(_) => ("Markov chain".into(), "shape=component"),
                Item::Net(_) => ("Petri net".into(), "shape=component"),
                Item::PartsList(_) => ("parts list".into(), "shape=component"),
                Item::SafetyFunction(_) => ("safety function".into(), "shape=component"),
            };
            self.items.push((item, self.graph.node(&caption(model.entry(item), &detail), shape)));
        }
        for (index, gate) in model.gates.list.iter().enumerate() {
            self.inputs(self.node_of(Item::Gate(index)), &gate.logic, gate.written_as_block);
        }
        for group in &model.common_causes {
            let cause = self.graph.node(&caption(&group.entry, "common cause"), "shape=diamond");
            for member in &group.members {
                self.graph.edge(self.node_of(Item::Component(*member)), cause, "", "style=dashed, dir=none");
            }
        }
        for (index, component) in model.components.iter().enumerate().filter(|(_, component)| !component.is_template) {
            if let Some(standby) = &component.standby {
                let trigger = self.formula(&standby.until, false);
                self.graph.edge(self.node_of(Item::Component(index)), trigger, "standby until", "style=dashed");
            }
        }
    }

    /// The dependencies and the restrictions.
    fn ties(&mut self) {
        for dependency in &self.model.dependencies {
            let chance =
                dependency.probability.map(|chance| format!(", p = {}", number(chance.value()))).unwrap_or_default();
            let node = self.graph.node(&caption(&dependency.entry, &format!("dependency{chance}")), "shape=diamond");
            let trigger = self.formula(&dependency.trigger, false);
            self.graph.edge(trigger, node, "triggers", "style=dashed");
            for &dependent in &dependency.dependents {
                self.graph.edge(node, self.node_of(Item::Component(dependent)), "fails", "style=dashed");
            }
        }
        for restriction in &self.model.restrictions {
            let node = self
                .graph
                .node(&caption(&restriction.entry, &restriction.kind.key().replace('_', " ")), "shape=diamond");
            self.in_turn(node, &restriction.members, false, "style=dashed, dir=none");
        }
    }

    /// Inputs whose order matters, each with its number.
    fn in_turn(&mut self, node: Node, inputs: &[Logic], block: bool, style: &str) {
        for (input, number) in inputs.iter().zip(1..) {
            let input = self.formula(input, block);
            self.graph.edge(node, input, &number.to_string(), style);
        }
    }

    fn formula(&mut self, logic: &Logic, block: bool) -> Node {
        if let Logic::Item(item) = logic {
            return self.node_of(*item);
        }
        let node = self.graph.node(&operator(logic, block), "shape=box, style=rounded");
        self.inputs(node, logic, block);
        node
    }

    fn inputs(&mut self, node: Node, logic: &Logic, block: bool) {
        let inputs = match logic {
            Logic::Constant(_) => &[],
            Logic::Item(_) => std::slice::from_ref(logic),
            Logic::Not(input) => std::slice::from_ref(&**input),
            Logic::And(inputs) | Logic::Or(inputs) | Logic::Xor(inputs) | Logic::AtLeast(_, inputs) => &inputs[..],
            Logic::Network(network) => return self.network(node, network),
            Logic::Ordered(_, inputs) => return self.in_turn(node, inputs, block, "dir=none"),
        };
        for input in inputs {
            let input = self.formula(input, block);
            self.graph.edge(node, input, "", "dir=none");
        }
    }

    fn network(&mut self, owner: Node, network: &Network) {
        self.graph.open_cluster("");
        let shape = |member: Option<Item>| if member.is_some() { "shape=box" } else { "shape=plaintext" };
        let nodes: Vec<Node> =
            network.nodes.iter().map(|node| self.graph.node(&node.name, shape(node.member))).collect();
        let links: IndexSet<_> = network.links.iter().copied().collect();
        for (index, &(from, to)) in links.iter().enumerate() {
            match links.get_index_of(&(to, from)) {
                Some(back) if back < index => {}
                back => self.graph.edge(nodes[from], nodes[to], "", if back.is_some() { "dir=both" } else { "" }),
            }
        }
        self.graph.close_cluster();
        self.graph.edge(owner, nodes[Network::IN], "", "dir=none");
    }

    fn chain(&mut self, chain: &Chain, item: Item) {
        self.graph.open_cluster(&chain.entry.name);
        let state = |state: &State| {
            let start = match state.initial {
                0.0 => String::new(),
                1.0 => ", start".into(),
                share => format!(", start {}", number(share)),
            };
            let (word, shape) =
                if state.down { ("down", "shape=ellipse, peripheries=2") } else { ("up", "shape=ellipse") };
            self.graph.node(&caption(&state.entry, &format!("{word}{start}")), shape)
        };
        let states: Vec<Node> = chain.states.iter().map(state).collect();
        for transition in &chain.transitions {
            self.graph.edge(
                states[transition.from],
                states[transition.to],
                &format!("{}/h", number(transition.rate.0)),
                "",
            );
        }
        self.graph.close_cluster();
        self.explain(item, states.first());
    }

    fn net(&mut self, net: &PetriNet, item: Item) {
        self.graph.open_cluster(&net.entry.name);
        let places = net
            .places
            .iter()
            .map(|place| self.graph.node(&caption(&place.entry, &place.tokens.to_string()), "shape=circle"));
        let places: Vec<Node> = places.collect();
        let weight = |tokens: u32| if tokens == 1 { String::new() } else { tokens.to_string() };
        for transition in &net.transitions {
            let (detail, shape) =
                if transition.immediate { ("immediate", "shape=box, style=filled") } else { ("", "shape=box") };
            let node = self.graph.node(&caption(&transition.entry, detail), shape);
            transition
                .from
                .iter()
                .for_each(|&(place, tokens)| self.graph.edge(places[place], node, &weight(tokens), ""));
            transition.to.iter().for_each(|&(place, tokens)| self.graph.edge(node, places[place], &weight(tokens), ""));
            transition.unless.iter().for_each(|&place| self.graph.edge(places[place], node, "", "arrowhead=odot"));
        }
        self.graph.close_cluster();
        self.explain(item, places.first());
    }

    /// Ties an event to the cluster that says how it fails.
    fn explain(&mut self, item: Item, inside: Option<&Node>) {
        if let Some(inside) = inside {
            self.graph.edge(self.node_of(item), *inside, "", "style=dotted, dir=none");
        }
    }

    fn event_tree(&mut self, tree: &EventTree) {
        self.graph.open_cluster("");
        let frequency = tree.frequency.map_or(String::new(), |frequency| format!("{}/h", number(frequency.0)));
        let start = self.graph.node(&caption(&tree.entry, &frequency), "shape=box, style=bold");
        self.branch(tree, start, "", &tree.root);
        self.graph.close_cluster();
        if let Some(initiator) = &tree.initiator {
            let logic = self.formula(initiator, false);
            self.graph.edge(logic, start, "starts", "style=dashed");
        }
    }

    fn branch(&mut self, tree: &EventTree, from: Node, state: &str, branch: &Branch) {
        let step = |instruction: &Instruction| match instruction {
            Instruction::Require(_) => None,
            Instruction::Multiply(factor) => Some(format!("\n× {}", number(*factor))),
            Instruction::SetHouseEvent { gate, value } => {
                Some(format!("\n{} = {value}", self.model.gates.list[*gate].entry.name))
            }
        };
        let label = state.to_owned() + &branch.instructions.iter().filter_map(step).collect::<String>();
        match &branch.end {
            BranchEnd::Outcome(outcome) => {
                let node = self.graph.node(&caption(&tree.outcomes[*outcome].entry, ""), "shape=note");
                self.graph.edge(from, node, label.trim_start(), "");
            }
            BranchEnd::Fork { question, paths } => {
                let words =
                    paths.iter().map(|(state, next)| self.model.fork_words(question, state, &next.instructions));
                let words: Vec<_> = words.collect();
                let node = self.graph.node(words.first().map_or(question, |words| &words.question), "shape=hexagon");
                self.graph.edge(from, node, label.trim_start(), "");
                words.iter().zip(paths).for_each(|(words, (_, next))| self.branch(tree, node, &words.answer, next));
            }
        }
    }
}
