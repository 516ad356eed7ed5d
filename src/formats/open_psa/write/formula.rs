//! Logic in the strict form that SCRAM asks for: two inputs to `xor`, no input twice, and no trivial vote.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;

use super::Writer;
use super::xml::Xml;
use crate::model::{Diagnostic, Entry, Logic, Network};

/// How many paths of two links may be joined in turning one network into gates.
const MAX_JOINS: usize = 200_000;

fn not(formula: Xml) -> Xml {
    Xml::new("not", [formula])
}

/// `and` or `or`.
pub fn join(connective: &'static str, inputs: impl IntoIterator<Item = Xml>) -> Xml {
    let mut inputs: IndexSet<Xml> = inputs.into_iter().collect();
    match inputs.len() {
        0 | 1 => inputs.pop().unwrap_or_else(|| Xml::constant(connective == "and")),
        _ => Xml::new(connective, inputs),
    }
}

/// An input that counts twice is negated twice the second time.
fn distinct(inputs: Vec<Xml>) -> Vec<Xml> {
    let mut seen = IndexSet::new();
    inputs.into_iter().map(|input| if seen.insert(input.clone()) { input } else { not(not(input)) }).collect()
}

fn parity(mut inputs: Vec<Xml>) -> Xml {
    if inputs.len() < 2 {
        return join("or", inputs);
    }
    let right = inputs.split_off(inputs.len() / 2);
    Xml::new("xor", distinct(vec![parity(inputs), parity(right)]))
}

impl Writer<'_> {
    /// Any further gates that the formula needs are named after `owner`.
    pub(super) fn formula(&mut self, logic: &Logic, owner: &Entry) -> Result<Xml, Diagnostic> {
        let mut all =
            |inputs: &[Logic]| inputs.iter().map(|input| self.formula(input, owner)).collect::<Result<Vec<_>, _>>();
        Ok(match logic {
            Logic::And(inputs) => join("and", all(inputs)?),
            Logic::Or(inputs) | Logic::AtLeast(1, inputs) => join("or", all(inputs)?),
            Logic::Xor(inputs) => parity(all(inputs)?),
            Logic::AtLeast(least, inputs) if *least == inputs.len() => join("and", all(inputs)?),
            Logic::AtLeast(least, inputs) => Xml::new("atleast", distinct(all(inputs)?)).set("min", least),
            Logic::Not(input) => not(self.formula(input, owner)?),
            Logic::Constant(value) => Xml::constant(*value),
            Logic::Item(item) => self.reference(*item),
            Logic::Network(network) => self.network(network, owner)?,
            Logic::Ordered(..) => unreachable!("a model with an ordered gate is refused"),
        })
    }

    /// Nodes are eliminated one by one, each joining its predecessors to its successors. This is exact with loops, needs
    /// no negation, and takes at most a cubic number of gates where a list of paths takes an exponential one.
    fn network(&mut self, network: &Network, owner: &Entry) -> Result<Xml, Diagnostic> {
        let size = network.nodes.len();
        // What cuts each link; None if nothing can.
        let mut onward: Vec<BTreeMap<usize, Option<Xml>>> = vec![BTreeMap::new(); size];
        let mut backward = vec![BTreeSet::new(); size];
        for &(from, to) in &network.links {
            if from != to && to != Network::IN && from != Network::OUT {
                onward[from].insert(to, None);
                backward[to].insert(from);
            }
        }
        let mut left: BTreeSet<usize> = (Network::OUT + 1..size).collect();
        let mut joins = 0;
        while let Some(node) = left.iter().copied().min_by_key(|node| onward[*node].len() * backward[*node].len()) {
            left.remove(&node);
            let failed = network.nodes[node].member.map(|member| self.reference(member));
            let (sources, targets) = (std::mem::take(&mut backward[node]), std::mem::take(&mut onward[node]));
            joins += sources.len() * targets.len();
            if joins > MAX_JOINS {
                let message = format!("the network of \"{}\" is too dense to be written as gates", owner.name);
                return Err(Diagnostic::error(owner.span, message));
            }
            for to in targets.keys() {
                backward[*to].remove(&node);
            }
            for from in sources {
                let arriving = onward[from].remove(&node).flatten();
                for (&to, leaving) in targets.iter().filter(|(to, _)| **to != from) {
                    let causes: Vec<Xml> = [&arriving, &failed, leaving].into_iter().flatten().cloned().collect();
                    let cut = match onward[from].remove(&to) {
                        Some(None) => None,
                        _ if causes.is_empty() => None,
                        None if causes.len() == 1 => Some(join("or", causes)),
                        other => {
                            let cut = join("and", other.flatten().into_iter().chain([join("or", causes)]));
                            Some(self.add_gate(&format!("{}-link", owner.name), cut))
                        }
                    };
                    onward[from].insert(to, cut);
                    backward[to].insert(from);
                }
            }
        }
        Ok(onward[Network::IN]
            .remove(&Network::OUT)
            .map_or(Xml::constant(true), |cut| cut.unwrap_or(Xml::constant(false))))
    }
}
