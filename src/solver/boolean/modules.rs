//! Splits a formula into modules: gates that share nothing with the rest (Dutuit and Rauzy's linear-time algorithm).

use super::graph::{Formula, Gate, Graph, Op, Var};

/// What a variable of a module stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Input {
    Var(Var),
    /// An earlier module of the same list, which no other uses.
    Module(usize),
}

impl Input {
    /// Only for the inputs of [`whole`], which are all variables.
    pub fn var(self) -> Var {
        match self {
            Self::Var(var) => var,
            Self::Module(_) => unreachable!("the formula was not split"),
        }
    }
}

/// A graph whose `Var(i)` is `inputs[i]`.
#[derive(Clone)]
pub(super) struct Module {
    pub graph: Graph,
    pub roots: Vec<Formula>,
    pub inputs: Vec<Input>,
}

impl Module {
    /// The steps that building takes if every gate is as easy as it can be.
    pub fn least_work(&self) -> u64 {
        let work = |gate: &Gate| match &gate.op {
            Op::AtLeast(k) => k * (gate.inputs.len() + 1 - k),
            Op::Table(table) => table.nodes.len(),
            Op::True | Op::Var(_) | Op::And | Op::Xor => gate.inputs.len(),
        };
        (0..self.graph.len()).map(|index| work(self.graph.gate(index)) as u64).sum()
    }
}

/// The modules, inner ones first. The last has the roots; every other has one root.
pub(super) fn split(graph: &Graph, roots: &[Formula]) -> Vec<Module> {
    let mut independent = find(graph, roots);
    if let [root] = roots {
        independent[root.index()] = false;
    }
    let mut cutter = Cutter::new(graph);
    let mut modules = Vec::new();
    for index in (0..graph.len()).filter(|&index| independent[index]) {
        modules.push(cutter.cut(&[Formula::at(index)]));
        cutter.inputs[index] = Some(Input::Module(modules.len() - 1));
    }
    modules.push(cutter.cut(roots));
    modules
}

/// Everything as one module.
pub(super) fn whole(graph: &Graph, roots: &[Formula]) -> Module {
    Cutter::new(graph).cut(roots)
}

/// A gate is a module if a depth-first walk meets all that is below it only between entering and leaving it.
fn find(graph: &Graph, roots: &[Formula]) -> Vec<bool> {
    let (mut entered, mut left, mut last) = (vec![0u32; graph.len()], vec![0; graph.len()], vec![0; graph.len()]);
    let mut stack: Vec<_> = roots.iter().map(|root| (root.index(), false)).collect();
    let mut time = 0;
    while let Some((index, leaving)) = stack.pop() {
        time += 1;
        last[index] = time;
        if leaving {
            left[index] = time;
        } else if entered[index] == 0 {
            entered[index] = time;
            stack.push((index, true));
            stack.extend(graph.gate(index).inputs.iter().map(|input| (input.index(), false)));
        }
    }
    (0..graph.len())
        .map(|index| {
            let inputs = &graph.gate(index).inputs;
            let earliest = inputs.iter().map(|input| entered[input.index()]).min();
            let latest = inputs.iter().map(|input| last[input.index()]).max();
            let Some((earliest, latest)) = earliest.zip(latest).filter(|_| entered[index] > 0) else { return false };
            let independent = earliest > entered[index] && latest < left[index];
            (entered[index], last[index]) = (entered[index].min(earliest), last[index].max(latest));
            independent
        })
        .collect()
}

/// Copies modules out of a graph, each into a graph of its own.
struct Cutter<'a> {
    graph: &'a Graph,
    /// For each node at which copying stops, the variable or inner module that it is.
    inputs: Vec<Option<Input>>,
    seen: Vec<bool>,
    images: Vec<Formula>,
}

impl<'a> Cutter<'a> {
    fn new(graph: &'a Graph) -> Self {
        let inputs = (0..graph.len()).map(|index| graph.var_at(index).map(Input::Var)).collect();
        Self { graph, inputs, seen: vec![false; graph.len()], images: vec![Formula::TRUE; graph.len()] }
    }

    fn cut(&mut self, roots: &[Formula]) -> Module {
        let (mut stack, mut members) = (roots.to_vec(), Vec::new());
        while let Some(index) = stack.pop().map(Formula::index) {
            if !std::mem::replace(&mut self.seen[index], true) {
                members.push(index);
                if self.inputs[index].is_none() {
                    stack.extend(&self.graph.gate(index).inputs);
                }
            }
        }
        members.sort_unstable();
        let (mut graph, mut inputs) = (Graph::default(), Vec::new());
        for index in members {
            self.seen[index] = false;
            self.images[index] = match self.inputs[index] {
                Some(input) => {
                    inputs.push(input);
                    graph.apply(&Op::Var(Var(inputs.len() as u32 - 1)), [])
                }
                None => graph.copy(self.graph.gate(index), &self.images),
            };
        }
        Module { graph, roots: roots.iter().map(|root| root.through(&self.images)).collect(), inputs }
    }
}
