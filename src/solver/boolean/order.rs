//! Variable orders from the structure of a module. An order lists the module's variables from the top level down.

use super::graph::{Formula, Op, Var};
use super::modules::Module;

/// The variables as a depth-first walk meets them, which takes the inputs of a gate by rising `key`.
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
        if !matches!(gate.op, Op::Table(_)) {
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
