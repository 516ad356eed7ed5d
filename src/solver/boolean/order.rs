//! Variable orders from the structure of a module. An order lists the module's variables from the top level down.

use super::graph::{Formula, Op, Var};
use super::modules::Module;
use crate::solver::{Budget, Stopped};

impl Op {
    /// Whether the gate's inputs may be taken in any order.
    pub(super) fn is_symmetric(&self) -> bool {
        match self {
            Self::True | Self::Var(_) | Self::And | Self::Xor | Self::AtLeast(_) => true,
            Self::Table(_) => false,
        }
    }
}

/// The orders to try when [`small_first`] has not succeeded at once.
pub(super) fn rivals(module: &Module, budget: &Budget) -> Result<Vec<Vec<Var>>, Stopped> {
    let mut orders = vec![shared_first(module), large_first(module)];
    if flow_is_affordable(module) {
        for focus in [2.0, 8.0, 100.0] {
            budget.check()?;
            orders.insert(0, by_flow(module, focus));
        }
        orders.push(by_force(module, &large_first(module)));
    }
    Ok(orders)
}

/// The orders for a search. It gains most from fixing first the variables that tie parts together.
pub(super) fn for_search(module: &Module) -> [Vec<Var>; 2] {
    [shared_first(module), if flow_is_affordable(module) { by_flow(module, 1.0) } else { small_first(module) }]
}

/// [`by_flow`] goes through the whole graph for each variable.
fn flow_is_affordable(module: &Module) -> bool {
    module.least_work().saturating_mul(module.inputs.len() as u64) < 20_000_000
}

/// The variables in the order in which a depth-first walk meets them. It visits the inputs of a gate by rising `key`.
pub(super) fn depth_first(module: &Module, key: impl Fn(usize) -> f64) -> Vec<Var> {
    let graph = &module.graph;
    let mut seen = vec![false; graph.len()];
    let mut stack: Vec<Formula> = module.roots.iter().rev().copied().collect();
    let mut order = Vec::with_capacity(module.inputs.len());
    while let Some(index) = stack.pop().map(Formula::index) {
        if std::mem::replace(&mut seen[index], true) {
            continue;
        }
        let gate = graph.gate(index);
        order.extend(graph.var_at(index));
        let start = stack.len();
        stack.extend(gate.inputs.iter().rev());
        if gate.op.is_symmetric() {
            stack[start..].sort_by(|a, b| key(b.index()).total_cmp(&key(a.index())));
        }
    }
    order
}

/// The number of leaves below each node if nothing were shared.
pub(super) fn sizes(module: &Module) -> Vec<f64> {
    let mut sizes: Vec<f64> = Vec::with_capacity(module.graph.len());
    for index in 0..module.graph.len() {
        let below: f64 = module.graph.gate(index).inputs.iter().map(|input| sizes[input.index()]).sum();
        sizes.push(below.clamp(1.0, f64::MAX));
    }
    sizes
}

pub(super) fn small_first(module: &Module) -> Vec<Var> {
    let sizes = sizes(module);
    depth_first(module, |index| sizes[index])
}

pub(super) fn large_first(module: &Module) -> Vec<Var> {
    let sizes = sizes(module);
    depth_first(module, |index| -sizes[index])
}

/// Minato's dynamic weight assignment: a unit weight flows down from the roots, shared equally at each gate. The
/// variable that gets most comes next and is taken out. A gate with an input already placed gets `focus` times the
/// share, which keeps related variables together.
pub(super) fn by_flow(module: &Module, focus: f64) -> Vec<Var> {
    let graph = &module.graph;
    let mut open = vec![true; graph.len()];
    let mut pull = vec![1.0; graph.len()];
    let mut order = Vec::new();
    loop {
        let mut flow = vec![0.0; graph.len()];
        module.roots.iter().for_each(|root| flow[root.index()] = 1.0);
        let (mut most_flow, mut best) = (0.0, 0);
        for index in (1..graph.len()).rev().filter(|&index| open[index]) {
            let inputs = || graph.gate(index).inputs.iter().map(|input| input.index()).filter(|&input| open[input]);
            let share = flow[index] / inputs().map(|input| pull[input]).sum::<f64>();
            inputs().for_each(|input| flow[input] += share * pull[input]);
            if flow[index] >= most_flow && graph.var_at(index).is_some() {
                (most_flow, best) = (flow[index], index);
            }
        }
        let Some(var) = graph.var_at(best) else { return order };
        order.push(var);
        open[best] = false;
        for index in best + 1..graph.len() {
            let inputs = &graph.gate(index).inputs;
            if open[index] && !inputs.is_empty() {
                open[index] = inputs.iter().any(|input| open[input.index()]);
                if inputs.iter().any(|input| !open[input.index()] || pull[input.index()] > 1.0) {
                    pull[index] = focus;
                }
            }
        }
    }
}

/// FORCE (Aloul, Markov and Sakallah): every node moves to the mean centre of the gates that it belongs to.
pub(super) fn by_force(module: &Module, start: &[Var]) -> Vec<Var> {
    let graph = &module.graph;
    let mut levels = vec![0.0; module.inputs.len()];
    start.iter().enumerate().for_each(|(level, var)| levels[var.index()] = level as f64);
    let mut places = vec![0.0; graph.len()];
    for index in 1..graph.len() {
        let inputs = &graph.gate(index).inputs;
        let mean = inputs.iter().map(|input| places[input.index()]).sum::<f64>() / inputs.len() as f64;
        places[index] = graph.var_at(index).map_or(mean, |var| levels[var.index()]);
    }
    let mut ranked: Vec<_> = (1..graph.len()).collect();
    for _ in 0..30 {
        let (mut centres, mut gates) = (vec![0.0; graph.len()], vec![0.0; graph.len()]);
        for index in (1..graph.len()).filter(|&index| graph.var_at(index).is_none()) {
            let members = || graph.gate(index).inputs.iter().map(|input| input.index()).chain([index]);
            let centre = members().map(|member| places[member]).sum::<f64>() / members().count() as f64;
            for member in members() {
                centres[member] += centre;
                gates[member] += 1.0;
            }
        }
        ranked.sort_by(|&a, &b| (centres[a] / gates[a]).total_cmp(&(centres[b] / gates[b])));
        ranked.iter().enumerate().for_each(|(place, &index)| places[index] = place as f64);
    }
    ranked.into_iter().filter_map(|index| graph.var_at(index)).collect()
}

/// Depth first, the most used input first.
pub(super) fn shared_first(module: &Module) -> Vec<Var> {
    let (uses, sizes) = (module.graph.uses(&module.roots), sizes(module));
    depth_first(module, |index| 1.0 / (1.0 + sizes[index]) - f64::from(uses[index]))
}
