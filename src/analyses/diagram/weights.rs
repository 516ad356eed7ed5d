//! The probability of every node of a structure.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::structure::{Kind, Structure};
use crate::analyses::probability;
use crate::model::Name;
use crate::solver::boolean::{Diagram, Formula, Var};
use crate::solver::{Budget, Estimate, Probability, Stopped};
use crate::system::plant::Effort;
use crate::system::{
    Causes, Dynamics, Error, Outlook, Snapshot, System, Timeline, Top, unless_cancelled, whole_snapshot,
};

/// Of the gates that need a decision diagram of their own, this many nearest the top get one.
const MOST_SOLVED: usize = 2_000;

/// A top's structure with each node's probability, as far as the data and the budget go.
pub fn structure(system: &System, top: &Top, budget: &Budget) -> Result<Structure, Error> {
    let mut structure = Structure::bare(system, top, budget)?;
    if structure.is_initiated {
        structure.lack =
            unless_cancelled(weigh_by_causes(&mut structure, system, budget))?.err().map(Error::without_simulation);
        return Ok(structure);
    }
    if structure.is_ordered {
        let mut nodes = nearest_first(&structure);

        let more = nodes.split_off(nodes.len().min(MOST_SOLVED));
        let weighed = unless_cancelled(super::ordered::weigh(&mut structure, &nodes, system, budget))?;
        structure.lack = weighed.err().or((!more.is_empty()).then(only_the_nearest)).or(structure.lack);
        return Ok(structure);
    }
    let formulas: Vec<Formula> = structure.formulas.iter().rev().take(MOST_SOLVED).copied().collect();
    let outlook = Outlook::new(system, &formulas, Effort::FULL);
    let bounded = outlook.whole_or_likeliest(
        budget,
        |budget| weigh(&mut structure, system, budget).map(|()| None),
        || outlook.each(budget, |outlook| outlook.led_by(1).now(budget)).map(Some),
    );
    let weighed = unless_cancelled(bounded)?.map(|estimates| {
        let Some(estimates) = estimates else { return };
        if estimates.len() < structure.nodes.len() {
            structure.lack =
                Some(Error::TooLarge(format!("in a plant of this size, only {MOST_SOLVED} nodes are solved").into()));
        }
        structure.nodes.iter_mut().rev().zip(estimates).for_each(|(node, estimate)| node.probability = Some(estimate));
    });
    if let Err(lack) = weighed {
        structure.lack = Some(lack);
    }
    Ok(structure)
}

/// A node that holds initiators gets its frequency, and any other its mean probability.
fn weigh_by_causes(structure: &mut Structure, system: &System, budget: &Budget) -> Result<(), Error> {
    let mut nodes = nearest_first(structure);

    let is_whole = nodes.len() <= MOST_SOLVED;
    nodes.truncate(MOST_SOLVED);
    let mut happens = Vec::new();
    for node in &structure.nodes {
        let item = system.model().names.get(&node.name);
        let is_initiator = item.and_then(|&item| system.law(item)).is_some_and(|law| law.frequency().is_some());
        happens.push(is_initiator || node.inputs.iter().any(|&input| happens[input]));
    }
    let (mut events, states): (Vec<usize>, Vec<usize>) = nodes.into_iter().partition(|&node| happens[node]);
    // What also holds with no initiator is neither a state nor something that happens.
    events
        .retain(|&node| node == structure.root() || system.when_only(structure.formulas[node], None) == Formula::FALSE);
    let formulas = |nodes: &[usize]| nodes.iter().map(|&node| structure.formulas[node]).collect::<Vec<_>>();
    let causes = Causes::new(system, &formulas(&events), budget)?;
    let all = [causes.conditions.clone(), formulas(&states)].concat();
    let means = Outlook::new(system, &all, Effort::FULL).mean(system.horizon(), budget)?.figures;
    for (node, frequency) in events.into_iter().zip(causes.frequencies(system, &means)) {
        structure.nodes[node].frequency = Some(frequency);
    }
    for (node, &mean) in states.into_iter().zip(&means[causes.conditions.len()..]) {
        structure.nodes[node].probability = Some(mean);
    }
    is_whole.then_some(()).ok_or_else(only_the_nearest)
}

fn only_the_nearest() -> Error {
    Error::TooLarge(format!("only the {MOST_SOLVED} nodes nearest the top are solved").into())
}

fn weigh(structure: &mut Structure, system: &System, budget: &Budget) -> Result<(), Error> {
    let (snapshot, known) = data(structure, system, budget)?;
    let mut uses = vec![0usize; structure.nodes.len()];
    structure.nodes.iter().flat_map(|node| &node.inputs).for_each(|&input| uses[input] += 1);
    // Where nothing below a gate is shared, its inputs are independent and it needs no diagram.
    let mut direct: Vec<Option<Probability>> = Vec::new();
    for (node, &known) in structure.nodes.iter_mut().zip(&known) {
        let alone = |&input: &usize| direct[input].filter(|_| uses[input] == 1 && snapshot.joints.is_empty());
        let inputs = node.inputs.iter().map(alone).collect::<Option<Vec<_>>>().filter(|_| known);
        let probability = inputs.map(|inputs| of_independent(&node.kind, &inputs, &snapshot, budget)).transpose()?;
        node.probability = probability.map(Estimate::Exact);
        direct.push(probability);
    }

    let mut gates = nearest_first(structure);
    gates.retain(|&index| known[index] && direct[index].is_none());
    if gates.len() > MOST_SOLVED {
        gates.truncate(MOST_SOLVED);
        let lack = format!("of the gates over repeated events, only the {MOST_SOLVED} nearest the top are solved");
        structure.lack = Some(Error::TooLarge(lack.into()));
    }
    // The small gates come first, so that a limit leaves as many figures as it can; but the top's may be at hand.
    let root = structure.root();
    let top_is_solved = system.has_diagram(structure.formulas[root]);
    gates.sort_unstable_by_key(|&index| (!(index == root && top_is_solved), index));
    let budget = budget.for_refinement();
    if !snapshot.joints.is_empty() {
        let formulas: Vec<Formula> = gates.iter().map(|&index| structure.formulas[index]).collect();
        let probabilities = Timeline::new(system, &formulas, &budget)?.now(&budget)?;
        for (index, probability) in gates.into_iter().zip(probabilities) {
            structure.nodes[index].probability = Some(Estimate::Exact(probability));
        }
        return Ok(());
    }
    let graph = system.graph();
    for index in gates {
        budget.check()?;
        let formula = structure.formulas[index];
        let probability = if index == root {
            probability::exact(system, formula, &budget)?
        } else {
            Diagram::build(&graph, formula, &budget)?.probability(&snapshot.marginals)
        };
        structure.nodes[index].probability = Some(Estimate::Exact(probability));
    }
    Ok(())
}

/// The distribution of the events that have data, and for each node whether it rests on those alone.
fn data(structure: &mut Structure, system: &System, budget: &Budget) -> Result<(Snapshot, Vec<bool>), Error> {
    let names = match numbers(system, structure, budget)? {
        Err(Error::NoData(names)) => names,
        snapshot => return Ok((snapshot?, vec![true; structure.nodes.len()])),
    };
    let (unknown, mut known): (FxHashSet<&Name>, Vec<bool>) = (names.iter().collect(), Vec::new());
    for node in &structure.nodes {
        known.push(!unknown.contains(&node.name) && node.inputs.iter().all(|&input| known[input]));
    }
    let events = structure.events().into_iter().filter(|(_, node)| !unknown.contains(&node.name));
    let vars: Vec<Var> = events.map(|event| event.0).collect();
    structure.lack = Some(Error::NoData(names));
    Ok((Dynamics::new(system, &vars, budget)?.snapshot(budget)?, known))
}

fn nearest_first(structure: &Structure) -> Vec<usize> {
    let mut seen = vec![false; structure.nodes.len()];
    let (mut order, mut pending) = (Vec::new(), VecDeque::from_iter(structure.roots()));
    while let Some(index) = pending.pop_front() {
        if !std::mem::replace(&mut seen[index], true) {
            order.extend((!structure.nodes[index].kind.is_a_tie()).then_some(index));
            pending.extend(&structure.nodes[index].inputs);
        }
    }
    order
}

/// A node's probability if its inputs are independent.
pub fn of_independent(
    kind: &Kind,
    inputs: &[Probability],
    snapshot: &Snapshot,
    budget: &Budget,
) -> Result<Probability, Error> {
    budget.check()?;
    let each = inputs.iter().copied();
    Ok(match kind {
        Kind::Event(var) => snapshot.marginal(*var),
        Kind::Constant(value) => Probability::certain(*value),
        Kind::Not => !inputs[0],
        Kind::And => each.fold(Probability::ONE, Probability::and),
        Kind::Or => each.fold(Probability::ZERO, Probability::or),
        Kind::Xor => each.fold(Probability::ZERO, |odd, input| either(input, !odd, odd)),
        Kind::AtLeast(least) => {
            let mut reached: Vec<Probability> = (0..=*least).map(|count| Probability::certain(count == 0)).collect();
            for input in each {
                budget.check()?;
                for count in (1..=*least).rev() {
                    reached[count] = either(input, reached[count - 1], reached[count]);
                }
            }
            reached[*least]
        }
        Kind::Network(network) => network.diagram(budget)?.probability(inputs),
        Kind::Ordered(_) | Kind::Dependency | Kind::Restriction(_) => unreachable!("these are solved in their modules"),
    })
}

/// The probability of an event that has one probability if `condition` holds, and another if not.
pub fn either(condition: Probability, then: Probability, otherwise: Probability) -> Probability {
    let side = |happens| condition.value() * then.of(happens) + condition.complement() * otherwise.of(happens);
    Probability::with_complement(side(true), side(false))
}

/// The distribution of the structure's events at the system's horizon, or why there is none.
pub fn numbers(system: &System, structure: &Structure, budget: &Budget) -> Result<Result<Snapshot, Error>, Stopped> {
    unless_cancelled(whole_snapshot(system, &structure.vars(), budget))
}
