//! Probabilities of many formulas at once: exact where the budget allows, and guaranteed bounds where not.

use super::build::{Builder, Part};
use super::diagram::gather;
use super::graph::{Formula, Graph};
use super::halves::Halves;
use super::modules::{self, Input, Module};
use super::search::{Range, Search};
use super::store::{Edge, Halt};
use super::{order, race, simplify};
use crate::solver::{Budget, Estimate, Probability, Stopped};

/// Steps of work for a first try, and for the hard formulas together.
const QUICK: u64 = 300_000;
const PATIENT: u64 = 20_000_000;
/// Steps for a module as a whole, before it is tried in halves.
const BEFORE_HALVES: u64 = 30_000;

/// The probability of each formula, or bounds where the budget does not suffice. Fails only when cancelled.
pub fn probabilities(
    graph: &Graph,
    formulas: &[Formula],
    probabilities: &[Probability],
    budget: &Budget,
) -> Result<Vec<Estimate>, Stopped> {
    let (graph, roots) = graph.restrict(formulas, |var| certainty(probabilities[var.index()]));
    let solve = |roots: &[Formula], budget: &Budget, method: &Method| {
        let ranges = solve(&graph, roots, probabilities, budget, method);
        unless_cancelled(ranges).map(|ranges| ranges.unwrap_or_else(|| vec![Range::UNKNOWN; roots.len()]))
    };
    let exact = |work| {
        move |module: &Module, inputs: &Inputs, _: f64, budget: &Budget| {
            Ok(read(&race::compile_within(module, work, budget)?, inputs))
        }
    };
    let mut ranges: Vec<_> = (roots.iter())
        .map(|root| if root.index() == 0 { Range::TRUE.negated_if(root.is_negated()) } else { Range::UNKNOWN })
        .collect();
    let unsolved = |ranges: &[Range]| (0..ranges.len()).filter(|&place| ranges[place].open > 0.0).collect::<Vec<_>>();
    // Together, formulas share their work; alone, each has more modules and an order of its own.
    for (work, together) in [(QUICK, true), (QUICK, false), (PATIENT, true)] {
        let (places, budget) = (unsolved(&ranges), share(budget, 0.25));
        for batch in places.chunks(if together { usize::MAX } else { 1 }).filter(|_| places.len() > 1) {
            let formulas: Vec<_> = batch.iter().map(|&place| roots[place]).collect();
            batch
                .iter()
                .zip(solve(&formulas, &budget, &exact(work))?)
                .for_each(|(&place, range)| ranges[place] = range);
        }
    }
    let places = unsolved(&ranges);
    for (done, &place) in places.iter().enumerate() {
        budget.report("building the decision diagram", (places.len() > 1).then(|| done as f64 / places.len() as f64));
        ranges[place] =
            solve(&[roots[place]], &share(budget, 1.0 / (places.len() - done) as f64), &exact_or_bounded)?[0];
    }
    Ok(ranges.into_iter().map(Range::estimate).collect())
}

pub(super) fn certainty(probability: Probability) -> Option<bool> {
    [true, false].into_iter().find(|&value| probability.of(!value) == 0.0)
}

/// Running out of time or memory gives `None`.
pub(super) fn unless_cancelled<T>(outcome: Result<T, impl Into<Stopped>>) -> Result<Option<T>, Stopped> {
    match outcome.map_err(Into::into) {
        Err(Stopped::Cancelled) => Err(Stopped::Cancelled),
        outcome => Ok(outcome.ok()),
    }
}

/// The budget with a share of the time that is left.
pub(super) fn share(budget: &Budget, share: f64) -> Budget {
    budget.time_left().map_or_else(|| budget.clone(), |left| budget.within(left.mul_f64(share)))
}

/// Solves a module from its inputs. It is told what share the module is of those that are still to do.
type Method = dyn Fn(&Module, &Inputs, f64, &Budget) -> Result<Vec<Range>, Stopped>;

/// What is known of the variables, and of the modules that are done.
struct Inputs<'a> {
    probabilities: &'a [Probability],
    modules: &'a [Range],
}

impl Inputs<'_> {
    fn gather(&self, inputs: &[Input]) -> Vec<Range> {
        gather(inputs, |var| Range::exact(self.probabilities[var.index()]), self.modules)
    }
}

fn solve(
    graph: &Graph,
    roots: &[Formula],
    probabilities: &[Probability],
    budget: &Budget,
    method: &Method,
) -> Result<Vec<Range>, Stopped> {
    let (graph, roots) = simplify::simplify(graph, roots, budget)?;
    let modules = modules::split(&graph, &roots);
    let mut left: u64 = modules.iter().map(Module::least_work).sum();
    let mut ranges = Vec::new();
    for module in &modules {
        let inputs = Inputs { probabilities, modules: &ranges };
        let work = module.least_work();
        ranges.extend(method(module, &inputs, work as f64 / left.max(1) as f64, budget)?);
        left -= work;
    }
    Ok(ranges.split_off(modules.len() - 1))
}

/// The range of each root, given those of the module's inputs.
fn read(part: &Part, inputs: &Inputs) -> Vec<Range> {
    let levels = inputs.gather(&part.inputs);
    let mut ranges = Vec::with_capacity(part.nodes.len());
    ranges.push(Range::TRUE);
    let range = |ranges: &[Range], edge: Edge| ranges[edge.index()].negated_if(edge.is_negated());
    for node in &part.nodes[1..] {
        let input = levels[node.level as usize];
        ranges.push(input.choose(range(&ranges, node.high), range(&ranges, node.low)));
    }
    part.roots.iter().map(|&root| range(&ranges, root)).collect()
}

/// A module that is not quickly built as a whole is tried in halves first.
fn exactly(module: &Module, inputs: &Inputs, budget: &Budget) -> Result<Vec<Range>, Halt> {
    let are_exact = || inputs.gather(&module.inputs).iter().all(|input| input.open == 0.0);
    if let Some(halves) = Halves::of(module).filter(|_| are_exact()) {
        match race::compile_within(module, BEFORE_HALVES, budget) {
            Err(Halt::Paused) => {}
            part => return Ok(read(&part?, inputs)),
        }
        let enter = |order| Builder::new(&halves.module, halves.arrange(order), budget);
        let found = race::race(module, enter, PATIENT, budget).and_then(|part| {
            let levels = inputs.gather(&part.inputs).into_iter().map(|it| Probability::with_complement(it.yes, it.no));
            halves.probability(&part, &levels.collect::<Vec<_>>(), budget)
        });
        if found != Err(Halt::Paused) {
            return Ok(vec![Range::exact(found?)]);
        }
    }
    Ok(read(&race::compile(module, budget)?, inputs))
}

fn exact_or_bounded(module: &Module, inputs: &Inputs, weight: f64, budget: &Budget) -> Result<Vec<Range>, Stopped> {
    // However small a module looks it may be the only hard one. Some time is kept for those around it.
    let budget = share(budget, weight.clamp(0.5, 0.93));
    if let Some(ranges) = unless_cancelled(exactly(module, inputs, &share(&budget, 0.5)))? {
        return Ok(ranges);
    }
    let mut searches = Vec::new();
    for order in order::for_search(module) {
        searches.extend(unless_cancelled(Search::new(
            module,
            &order,
            &inputs.gather(&module.inputs),
            budget.memory() / 2,
            &budget,
        ))?);
    }
    let mut best = Range::UNKNOWN;
    while !searches.is_empty() && best.open > 0.0 {
        let outcomes =
            race::side_by_side(module.inputs.len() + module.least_work() as usize, &mut searches, Search::advance)?;
        best = searches.iter_mut().map(Search::bounds).fold(best, |a, b| if b.open < a.open { b } else { a });
        unless_cancelled(budget.check())?;
        budget.report(format!("narrowing the bounds, now {:.1e} apart", best.open), None);
        let mut outcomes = outcomes.into_iter();
        searches.retain(|_| outcomes.next() == Some(Err(Halt::Paused)));
    }
    Ok(vec![best])
}
