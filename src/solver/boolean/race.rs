//! Races several variable orders for a module. The race is timed in steps of work, so its winner never varies.

use super::build::{Builder, Part};
use super::graph::{Op, Var};
use super::modules::Module;
use super::order;
use super::store::{Halt, Node};
use crate::solver::{Budget, Stopped, with_stack};

/// Less work than this is not worth a thread.
const LEAST_FOR_THREAD: u64 = 4_000;

pub(super) fn compile(module: &Module, budget: &Budget) -> Result<Part, Stopped> {
    Ok(compile_within(module, u64::MAX, budget)?)
}

/// Gives up when the leading order has used `most_work`.
pub(super) fn compile_within(module: &Module, most_work: u64, budget: &Budget) -> Result<Part, Halt> {
    ready_made(module).map_or_else(|| race(module, |order| Builder::new(module, order, budget), most_work, budget), Ok)
}

/// The same, where `enter` makes a builder from each of the module's orders.
pub(super) fn race<'a>(
    module: &Module,
    enter: impl Fn(Vec<Var>) -> Builder<'a>,
    most_work: u64,
    budget: &Budget,
) -> Result<Part, Halt> {
    let mut first = enter(order::small_first(module));
    match first.run(2_000 + 4 * module.least_work()) {
        Ok(()) => return Ok(first.finish()),
        Err(Halt::Paused) => {}
        Err(halt) => return Err(halt),
    }
    let rivals = order::rivals(module, budget)?.into_iter().map(enter);
    let mut field: Vec<_> = rivals.chain([first]).collect();
    while !field.is_empty() {
        rank(&mut field);
        if field[0].store.work > most_work {
            return Err(Halt::Paused);
        }
        // Those at the back make room for the leaders.
        while field.len() > 1 && field.iter().map(|builder| builder.store.bytes()).sum::<usize>() > budget.memory() / 3
        {
            field.pop();
        }
        let stride = (field[0].store.work / 2).max(2_000);
        let run = |builder: &mut Builder| builder.run(builder.store.work + stride);
        let outcomes = if stride >= LEAST_FOR_THREAD {
            side_by_side(module.inputs.len(), &mut field, run)?
        } else {
            field.iter_mut().take(2).map(run).collect()
        };
        if let Some(winner) = outcomes.iter().position(Result::is_ok) {
            let winner = field.swap_remove(winner);
            drop(field);
            return Ok(winner.finish());
        }
        budget.check()?;
        let mut outcomes = outcomes.into_iter();
        field.retain(|_| outcomes.next().is_none_or(|outcome| outcome == Err(Halt::Paused)));
    }
    Err(Stopped::Memory.into())
}

/// Puts first the orders that have had least work, with a handicap for each that another got as far with less.
fn rank(field: &mut Vec<Builder>) {
    let priority = |builder: &Builder| {
        let (work, stage) = (builder.store.work as f64, builder.milestones.len());
        let lag = |stage: usize| {
            let work_at = |builder: &Builder| builder.milestones.get(stage).map(|&work| work as f64 + 500.0);
            let best = field.iter().filter_map(work_at).fold(f64::INFINITY, f64::min);
            work_at(builder).unwrap_or(work) / best
        };
        work * lag(stage).max(lag(stage.saturating_sub(1))).max(1.0).powi(4)
    };
    let priorities: Vec<_> = field.iter().map(priority).collect();
    let mut ranked: Vec<_> = priorities.into_iter().zip(field.drain(..)).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    field.extend(ranked.into_iter().map(|(_, builder)| builder));
}

/// Runs the first two rivals at once, or in turn if no thread is to be had. They recurse at most `depth` deep.
pub(super) fn side_by_side<T: Send, R: Send>(
    depth: usize,
    rivals: &mut [T],
    run: impl Fn(&mut T) -> R + Sync,
) -> Result<Vec<R>, Stopped> {
    let run = |rival: &mut T| with_stack(depth, || run(rival));
    let [a, b, ..] = rivals else { return rivals.iter_mut().map(run).collect() };
    let (first, second) = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().spawn_scoped(scope, || run(b));
        let first = run(a);
        (first, thread.ok().map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
    });
    Ok(vec![first?, second.unwrap_or_else(|| run(b))?])
}

/// A table over distinct variables already is the diagram.
fn ready_made(module: &Module) -> Option<Part> {
    let [root] = module.roots[..] else { return None };
    let gate = module.graph.gate(root.index());
    let Op::Table(table) = &gate.op else { return None };
    let vars: Vec<Var> = gate.inputs.iter().map(|input| module.graph.var_at(input.index())).collect::<Option<_>>()?;
    let oriented = |&node: &Node| match gate.inputs.get(node.level as usize) {
        Some(input) if input.is_negated() => Node { high: node.low, low: node.high, ..node },
        _ => node,
    };
    (vars.len() == module.inputs.len()).then(|| Part {
        nodes: table.nodes.iter().map(oriented).collect(),
        roots: vec![table.root.negated_if(root.is_negated())],
        inputs: vars.iter().map(|var| module.inputs[var.index()]).collect(),
    })
}
