//! The least and the most that a formula can be, where a module gives its events no single distribution.
//!
//! That is so where the order of simultaneous failures matters, where the chain was cut short, and where the formula
//! sees too many of the module's events. The smallest part of the formula that holds the whole module then becomes one
//! chain with one output, and the formula is read at each extreme of that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::Origin;
use super::{FEW_STATES, InModule, MOST_OUTPUTS, Module, is_determined};
use crate::model::Law;
use crate::solver::boolean::wiring::{Rule, Wire};
use crate::solver::boolean::{Formula, Var};
use crate::solver::ordered::{Extreme, Kind, Node};
use crate::solver::{Budget, Interval};
use crate::system::plant::Method;
use crate::system::{Error, Remedy, System, few};

pub struct Ends {
    /// It stands for the formula in these two systems.
    pub formula: Formula,
    pub least: System,
    /// None where that is the same.
    pub most: Option<System>,
    pub method: Method,
}

impl Ends {
    /// Whether the modules of these formulas give no single distribution of all their events.
    pub fn are_needed(system: &System, formulas: &[Formula], budget: &Budget) -> Result<bool, Error> {
        Ok(system.model().has_order() && !undetermined(system, formulas, budget)?.is_empty())
    }

    /// None for a formula that can be read as it is.
    pub fn of(system: &System, formula: Formula, budget: &Budget) -> Result<Option<Self>, Error> {
        let open = if system.model().has_order() { undetermined(system, &[formula], budget)? } else { Vec::new() };
        if open.is_empty() {
            return Ok(None);
        }
        let wanted: FxHashSet<Var> = open.iter().flatten().copied().collect();
        let (formula, parts) = system
            .extend(|graph| graph.enclose(formula, &|var| system.first_in_module(var), &|var| wanted.contains(&var)));
        let (mut solved, mut method) = (FxHashMap::default(), Method::Modules);
        for part in parts {
            let module = as_module(system, part.formula)
                .map_err(|obstacle| refusal(system, &open, part.var, &obstacle, budget))?;
            let (solution, _) = system.explore_in_time(&module.tree, &module.data()?, budget)?;
            if solution.chain.is_cut_short() {
                method = Method::Likeliest(solution.chain.state_count());
            } else if solution.chain.has_open_order() && method == Method::Modules {
                method = Method::OpenOrder;
            }
            solved.insert(part.var, (solution, part.rises));
        }
        let at = |extreme: Extreme| {
            system.with_modules(|var| {
                let (solution, rises) = solved.get(&var)?;
                Some(InModule::Extreme(solution.clone(), if *rises { extreme } else { extreme.opposite() }))
            })
        };
        Ok(Some(Self {
            formula,
            least: at(Extreme::Least),
            most: (method != Method::Modules).then(|| at(Extreme::Most)),
            method,
        }))
    }

    /// The shortest and the longest mean life over every order, if the whole formula makes a small chain. The ends of
    /// the unreliability only bound them, since the order that is worst differs from one time to the next.
    pub fn mean_life(system: &System, formula: Formula, budget: &Budget) -> Result<Option<Interval>, Error> {
        let Ok(module) = as_module(system, formula) else { return Ok(None) };
        let solution = system.explore(&module.tree, &module.data()?, FEW_STATES, budget)?;
        let life = Interval { low: solution.mean_life(Extreme::Most), high: solution.mean_life(Extreme::Least) };
        Ok((!solution.chain.is_cut_short()).then_some(life))
    }
}

/// The formulas' events in each such module.
fn undetermined(system: &System, formulas: &[Formula], budget: &Budget) -> Result<Vec<Vec<Var>>, Error> {
    let mut open = Vec::new();
    for vars in system.by_module(&system.support(formulas)).into_iter().filter(|vars| !system.nodes_of(vars).is_empty())
    {
        if vars.len() > MOST_OUTPUTS || !is_determined(&*system.module_chain(&vars, budget)?) {
            open.push(vars);
        }
    }
    Ok(open)
}

/// A simulation would hide an open order, so it is advised only where size alone is in the way.
fn refusal(system: &System, open: &[Vec<Var>], var: Var, obstacle: &str, budget: &Budget) -> Error {
    let vars = open.iter().find(|vars| vars.contains(&var)).map_or(&[][..], |vars| vars);
    let names = few(&vars.iter().map(|&var| system.event(var).name.clone()).collect::<Vec<_>>());
    let has_open_order =
        vars.len() <= MOST_OUTPUTS && system.module_chain(vars, budget).is_ok_and(|it| it.chain.has_open_order());
    match has_open_order {
        true => Error::NotApplicable(
            format!(
                "the order of simultaneous failures matters to {names}, and the logic that joins those has {obstacle}"
            )
            .into(),
        ),
        false => Error::TooLarge(
            Remedy::Simulate
                .because(format!("the module of {names} is too large, and the logic that joins those has {obstacle}")),
        ),
    }
}

/// The formula as the only output of one tree. Fails with what stands in the way.
fn as_module(system: &System, formula: Formula) -> Result<Module<'_>, String> {
    let (graph, layout, vars) = (system.graph(), &system.compiled.layout, system.support(&[formula]));
    if !graph.is_monotone(formula) {
        return Err("not or xor".into());
    }
    let kept = layout.tree.bearing_on(&layout.links, &system.nodes_of(&vars));
    let mut module = Module {
        tree: layout.tree.part(&kept, &[]),
        lives: kept.iter().map(|&node| system.life(layout.origins[node])).collect(),
    };
    // In a monotone formula each gate is only ever needed one way round, so it becomes one node.
    let (gates, outputs) = graph.wiring(&[formula]);
    let mut is_negated = vec![None; gates.len()];
    is_negated[outputs[0].gate] = Some(outputs[0].negated);
    for (index, gate) in gates.iter().enumerate().rev() {
        let Some(own) = is_negated[index] else { continue };
        gate.inputs.iter().for_each(|&Wire { gate, negated }| is_negated[gate] = Some(own != negated));
    }
    let mut nodes = vec![0; gates.len()];
    for (index, gate) in gates.iter().enumerate() {
        let Some(is_negated) = is_negated[index] else { continue };
        let (kind, origin) = match gate.rule {
            Rule::Event(var) => match (system.nodes_of(&[var]).first(), system.event(var)) {
                (Some(node), _) => {
                    nodes[index] = kept.partition_point(|other| other < node);
                    continue;
                }
                (None, event)
                    if event.standby.is_none() && event.law.as_ref().is_some_and(has_rates) && !event.recovers() =>
                {
                    (Kind::Event, Origin::Event(var))
                }
                (None, event) => return Err(format!("{}, which is repaired or has no constant rate", event.name)),
            },
            Rule::AtLeast(least) => {
                (Kind::AtLeast(if is_negated { gate.inputs.len() + 1 - least } else { least }), Origin::Logic)
            }
            Rule::Odd | Rule::Network(_) => return Err("a network".into()),
        };
        nodes[index] = module.tree.push(Node::new(kind, gate.inputs.iter().map(|input| nodes[input.gate]).collect()));
        module.lives.push(system.life(origin));
    }
    module.tree.push(Node::new(Kind::Output, vec![nodes[outputs[0].gate]]));
    Ok(module)
}

fn has_rates(law: &Law) -> bool {
    matches!(law, Law::Unknown | Law::Fixed(_) | Law::Exponential { .. } | Law::Erlang(_))
}
