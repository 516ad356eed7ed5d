//! The one way to an answer: a query goes in and an outcome comes out, through one cache and one scheduler.
//!
//! A report is a list of queries, and so is what the workbench has on its screen.

mod list;
mod provenance;
mod remembered;
mod report;
mod schedule;
mod session;
mod stand_ins;
#[cfg(test)]
mod tests;
mod writing;

pub use list::{studies, topics};
pub use provenance::Provenance;
pub use report::Report;
pub use schedule::Allowance;
pub use session::{Finality, Session};
pub use writing::Output;

use std::sync::Arc;
use std::time::Duration;

use self::remembered::{Attempt, Remembered};
use crate::analyses::{Context, Outcome, Priority, Query, Standing};
use crate::model::{Designs, Diagnostic, Entry, Logic, Model, Span};
use crate::solver::{Budget, Stopped, with_stack};
use crate::system::markov::StateModel;
use crate::system::{Cache, Error, System, recursion_depth};

/// Keeps what is worth keeping from one question, and one edit, to the next.
#[derive(Default)]
pub struct Engine {
    cache: Cache,
    remembered: Remembered,
}

impl Engine {
    /// Answers one query about `model`, which is one of `designs`, with all of the budget.
    pub fn ask(&self, designs: &Designs, model: &Arc<Model>, query: &Query, budget: &Budget) -> Result<Outcome, Error> {
        self.remembering(designs, model, query, budget).outcome
    }

    /// The faults that show only when a model is compiled or a net is explored.
    pub fn faults(&self, designs: &Designs, budget: &Budget) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        let is_doubtful =
            |model: &&Arc<Model>| !model.nets.is_empty() || !model.common_causes.is_empty() || model.has_initiators();
        for model in designs.list.iter().filter(is_doubtful) {
            let found = match self.cache.system(model, budget) {
                Ok(system) => {
                    let fault =
                        |item| Some((Some(model.entry(item).span), StateModel::of_item(&system, item, budget).err()?));
                    let odd_sets = with_room_for(designs, || Ok(odd_cut_sets(&system, budget))).unwrap_or_default();
                    model.state_models().filter_map(fault).chain(odd_sets).collect()
                }
                Err(error) => vec![(None, error)],
            };
            for (span, error) in found.into_iter().filter(|(_, error)| matches!(error, Error::BadModel(_))) {
                let fault = Diagnostic::error(span, error.to_string());
                if !faults.contains(&fault) {
                    faults.push(fault);
                }
            }
        }
        faults
    }

    fn remembering(&self, designs: &Designs, model: &Arc<Model>, query: &Query, budget: &Budget) -> Attempt {
        let attempt = self.attempt(designs, model, query, budget, schedule::refinement(Priority::Main));
        if budget.check() != Err(Stopped::Cancelled) {
            self.remembered.keep(designs, model, query, attempt.clone());
        }
        attempt
    }

    /// Every question is solved here. A final outcome that is remembered is not solved again, and another is improved on.
    fn attempt(
        &self,
        designs: &Designs,
        model: &Arc<Model>,
        query: &Query,
        budget: &Budget,
        refinement: Duration,
    ) -> Attempt {
        let earlier = match self.remembered.find(designs, model, query) {
            Some(earlier) if !earlier.wants_more_time => return earlier,
            earlier => earlier.and_then(|earlier| earlier.outcome.ok()),
        };
        let solve = || {
            let budget = budget.for_question(refinement);
            budget.report(query.subject(), None);
            let context = Context { designs, model, cache: &self.cache, budget: &budget };
            let outcome = with_room_for(designs, || query.solve(&context, earlier.as_ref()));
            // A try that ends with nothing takes away nothing that an earlier one gave.
            let outcome = outcome
                .or_else(|error| earlier.clone().filter(|_| error.is_a_limit() && !error.is_fatal()).ok_or(error));
            let is_whole = outcome.as_ref().is_ok_and(|outcome| outcome.standing == Standing::Exact);
            Attempt { outcome, wants_more_time: !is_whole && budget.time_ran_out() }
        };
        let crowded = budget.is_memory_short();
        if crowded {
            self.cache.shrink();
            self.remembered.shrink();
        }
        match solve() {
            Attempt { outcome: Err(Error::Stopped(Stopped::Memory)), .. } if crowded && self.cache.clear() => solve(),
            attempt => attempt,
        }
    }
}

/// Each top, hazard and event tree with a cut set that does not hold exactly one initiator.
fn odd_cut_sets(system: &System, budget: &Budget) -> Vec<(Option<Span>, Error)> {
    let model = system.model();
    let tops = model.tops.iter().map(|&top| (model.entry(top), Logic::Item(top)));
    let hazards = model.hazards.iter().map(|hazard| (&hazard.entry, hazard.mitigated(model)));
    let trees = model.event_trees.iter().filter_map(|tree| Some((&tree.entry, tree.initiator.clone()?)));
    let fault = |(entry, logic): (&Entry, Logic)| {
        let checked = system.require_one_initiator(&entry.name, system.compile(&logic, budget).ok()?, budget);
        Some((Some(entry.span), checked.err()?))
    };
    tops.chain(hazards).chain(trees).filter(|(_, logic)| model.is_initiated(logic)).filter_map(fault).collect()
}

/// Runs `work` with the stack that these designs may need, so that it can be called from any thread.
fn with_room_for<T>(designs: &Designs, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    with_stack(designs.list.iter().map(|model| recursion_depth(model)).max().unwrap_or(0), work)?
}

/// The design of this name, or the baseline.
pub fn design<'a>(designs: &'a Designs, name: Option<&str>) -> Result<&'a Arc<Model>, Error> {
    let Some(name) = name else { return Ok(designs.baseline()) };
    designs.named(name).ok_or_else(|| {
        let names: Vec<&str> = designs.list.iter().map(|model| &*model.design).collect();
        Error::BadRequest(format!("no alternative \"{name}\"; the model has {}", names.join(", ")).into())
    })
}
