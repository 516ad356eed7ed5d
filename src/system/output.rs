//! What a block passes, from the capacities of its components.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Error, System};
use crate::model::{Item, Logic, Network};
use crate::solver::Budget;
use crate::solver::boolean::{Amount, Formula, Graph, LevelDiagram, Var, level_key};

/// A network's flow is the least that any of its minimal cuts passes, and no more cuts than this are listed.
const MOST_CUTS: usize = 20_000;
/// Of levels that each get a formula.
const MOST_THRESHOLDS: usize = 1_000;

/// Each level above zero, ascending, with the formula that holds where the amount reaches it.
type Thresholds = Vec<(f64, Formula)>;

pub struct Output<'a> {
    system: &'a System,
    amounts: Vec<Amount>,
    /// The amount of each item that a capacity limits, and None for any other.
    items: FxHashMap<Item, Option<usize>>,
    /// The events that it depends on, sorted.
    pub vars: Vec<Var>,
}

impl<'a> Output<'a> {
    pub fn new(system: &'a System, logic: &Logic, budget: &Budget) -> Result<Self, Error> {
        let mut output = Self { system, amounts: Vec::new(), items: FxHashMap::default(), vars: Vec::new() };
        let whole = output.amount(logic, budget)?;
        output.amounts.push(Amount::Least(vec![whole]));
        output.vars = system.support(&output.conditions());
        Ok(output)
    }

    pub fn conditions(&self) -> Vec<Formula> {
        self.amounts
            .iter()
            .filter_map(|amount| if let Amount::While(works, _) = amount { Some(*works) } else { None })
            .collect()
    }

    fn push(&mut self, amount: Amount) -> usize {
        self.amounts.push(amount);
        self.amounts.len() - 1
    }

    fn amount(&mut self, logic: &Logic, budget: &Budget) -> Result<usize, Error> {
        self.limited(logic, budget)?.map_or_else(|| self.condition(logic, budget), Ok)
    }

    /// Any amount while the logic has not failed.
    fn condition(&mut self, logic: &Logic, budget: &Budget) -> Result<usize, Error> {
        Ok(self.push(Amount::While(!self.system.compile(logic, budget)?, f64::INFINITY)))
    }

    /// None where no capacity limits it.
    fn limited(&mut self, logic: &Logic, budget: &Budget) -> Result<Option<usize>, Error> {
        budget.check()?;
        let members: Vec<Logic>;
        let inputs = match logic {
            Logic::Item(item) => return self.item(*item, budget),
            Logic::Constant(_) | Logic::Not(_) | Logic::Xor(_) => return Ok(None),
            Logic::Ordered(_, inputs) => {
                let model = self.system.model();
                let has_capacity =
                    |item: &Item| matches!(*item, Item::Component(at) if model.components[at].capacity.is_some());
                return match model.below(inputs).into_iter().find(has_capacity) {
None => Ok(None),
Some(item) => Err(Error::NotApplicable(format!("{} has a capacity under an ordered gate, which passes no amounts; put the capacity on a component in series with the gate", model.entry(item).name).into())),
};
            }
            Logic::Or(inputs) | Logic::And(inputs) | Logic::AtLeast(_, inputs) => inputs,
            Logic::Network(network) => {
                members = network.nodes.iter().filter_map(|node| node.member).map(Logic::Item).collect();
                &members
            }
        };
        let limited = inputs.iter().map(|input| self.limited(input, budget)).collect::<Result<Vec<_>, _>>()?;
        if limited.iter().all(Option::is_none) {
            return Ok(None);
        }
        let each = limited
            .into_iter()
            .zip(inputs)
            .map(|(amount, input)| amount.map_or_else(|| self.condition(input, budget), Ok));
        let inputs = each.collect::<Result<Vec<_>, _>>()?;
        let whole = match logic {
            Logic::And(_) => Amount::Sum(inputs),
            Logic::AtLeast(..) => Amount::Least(vec![self.push(Amount::Sum(inputs)), self.condition(logic, budget)?]),
            Logic::Network(network) => {
                let passed =
                    |cut: Vec<Var>| self.push(Amount::Sum(cut.iter().map(|member| inputs[member.index()]).collect()));
                Amount::Least(minimal_cuts(network, budget)?.into_iter().map(passed).collect())
            }
            Logic::Or(_) | Logic::Item(_) | Logic::Constant(_) | Logic::Not(_) | Logic::Xor(_) | Logic::Ordered(..) => {
                Amount::Least(inputs)
            }
        };
        Ok(Some(self.push(whole)))
    }

    fn item(&mut self, item: Item, budget: &Budget) -> Result<Option<usize>, Error> {
        if let Some(&known) = self.items.get(&item) {
            return Ok(known);
        }
        let model = self.system.model();
        let amount = match item {
            Item::Component(position) => model.components[position]
                .capacity
                .map(|capacity| self.push(Amount::While(!self.system.formula(item), capacity))),
            Item::Gate(gate) => self.limited(&model.gates.list[gate].logic, budget)?,
            Item::Chain(_) | Item::Net(_) | Item::PartsList(_) | Item::SafetyFunction(_) => None,
        };
        Ok(*self.items.entry(item).or_insert(amount))
    }

    /// Made once for each system.
    pub fn diagram(&self, budget: &Budget) -> Result<Arc<LevelDiagram>, Error> {
        let (system, groups) = (self.system, self.system.groups(&self.vars));
        system.memo(&format!("{:?}", self.amounts), || {
            Ok(LevelDiagram::build(&system.graph(), &self.amounts, &groups, budget)?)
        })
    }

    /// Each level above zero, ascending, with the formula that holds where the output falls short of it. Like units stand
    /// in one vote, so that a large plant can count them together.
    pub fn shortfalls(&self, budget: &Budget) -> Result<Vec<(f64, Formula)>, Error> {
        let whole = self.system.extend(|graph| {
            let mut all: Vec<Thresholds> = Vec::new();
            for amount in &self.amounts {
                budget.check()?;
                let own = match amount {
                    &Amount::While(works, amount) => Vec::from_iter((amount > 0.0).then_some((amount, works))),
                    Amount::Least(inputs) => least(graph, inputs.iter().map(|&input| &all[input]).collect()),
                    Amount::Sum(inputs) => sum(graph, inputs.iter().map(|&input| &all[input]), budget)?,
                };
                all.push(own);
            }
            Ok::<_, Error>(all.pop().unwrap_or_default())
        })?;
        Ok(whole
            .into_iter()
            .filter(|(_, reaches)| *reaches != Formula::FALSE)
            .map(|(level, reaches)| (level, !reaches))
            .collect())
    }
}

/// As positions among the network's members.
fn minimal_cuts(network: &Network, budget: &Budget) -> Result<Vec<Vec<Var>>, Error> {
    let cuts = network.diagram(budget)?.minimal_cut_sets(budget)?;
    if cuts.count() > MOST_CUTS.into() {
        return Err(Error::TooLarge(
            format!("a network with capacities has more than {MOST_CUTS} minimal cuts").into(),
        ));
    }
    Ok(cuts.heaviest(&vec![0.5; network.nodes.len()], MOST_CUTS, budget)?)
}

fn reaches(thresholds: &Thresholds, level: f64) -> Formula {
    let first = thresholds.partition_point(|(own, _)| level_key(*own) < level_key(level));
    thresholds.get(first).map_or(Formula::FALSE, |(_, formula)| *formula)
}

fn least(graph: &mut Graph, inputs: Vec<&Thresholds>) -> Thresholds {
    let levels = inputs.iter().copied().flatten().map(|(level, _)| *level).chain([f64::INFINITY]);
    let levels: BTreeMap<u64, f64> = levels.map(|level| (level_key(level), level)).collect();
    let each = levels.into_values().map(|level| (level, graph.and(inputs.iter().map(|input| reaches(input, level)))));
    each.filter(|(_, formula)| *formula != Formula::FALSE).collect()
}

fn sum<'a>(
    graph: &mut Graph,
    inputs: impl Iterator<Item = &'a Thresholds>,
    budget: &Budget,
) -> Result<Thresholds, Error> {
    let (mut alike, mut others) = (BTreeMap::<u64, (f64, Vec<Formula>)>::new(), Vec::new());
    for input in inputs {
        match input[..] {
            [(level, works)] => alike.entry(level_key(level)).or_insert((level, Vec::new())).1.push(works),
            _ => others.push(input.clone()),
        }
    }
    let too_many = || {
        let cause = format!(
            "in a plant with so many events tied together, the output may have at most {MOST_THRESHOLDS} levels"
        );
        Error::TooLarge(cause.into())
    };
    for (level, units) in alike.into_values() {
        let counts = 1..=if level.is_finite() { units.len() } else { 1 };
        (*counts.end() <= MOST_THRESHOLDS).then_some(()).ok_or_else(too_many)?;
        others.push(counts.map(|count| (count as f64 * level, graph.at_least(count, units.iter().copied()))).collect());
    }
    others.into_iter().try_fold(Vec::new(), |all: Thresholds, next| {
        let with_zero = |thresholds: &Thresholds| [&[(0.0, Formula::TRUE)], &thresholds[..]].concat();
        let (all, next) = (with_zero(&all), with_zero(&next));
        let levels =
            all.iter().flat_map(|(one, _)| next.iter().map(move |(other, _)| one + other)).filter(|level| *level > 0.0);
        let levels: BTreeMap<u64, f64> = levels.map(|level| (level_key(level), level)).collect();
        (levels.len() <= MOST_THRESHOLDS).then_some(()).ok_or_else(too_many)?;
        let reached = |(key, level): (u64, f64)| {
            budget.check()?;
            let ways = next.iter().filter_map(|&(own, formula)| {
                let (_, rest) = all.get(all.partition_point(|(other, _)| level_key(own + other) < key))?;
                Some(graph.and([formula, *rest]))
            });
            let ways: Vec<Formula> = ways.collect();
            Ok((level, graph.or(ways)))
        };
        levels.into_iter().map(reached).collect()
    })
}
