//! Every analysis that a report asks for, run in turn.

mod request;
mod schedule;
mod tops;

use std::sync::Arc;

use super::cost::{self, CostComparison};
use super::event_tree::{self, EventTreeResult};
use super::markov::{self, MarkovResult, StateModel};
use super::studies::{self, InspectionResult, PartsResult, SafetyResult, SparesResult};
use super::time::{self, Life};
use super::{Cache, Error, System, Top};
use crate::model::{Designs, Diagnostic, Model, Name};
use crate::solver::Budget;
pub use request::{Request, Topic};
pub use schedule::LeftOut;
use schedule::{Patience, Schedule};
pub use tops::TopSurvey;

pub struct Survey {
    pub request: Request,
    pub model: Arc<Model>,
    pub tops: Vec<TopSurvey>,
    /// Written chains and nets.
    pub chains: Vec<MarkovResult>,
    pub cost: Option<CostComparison>,
    pub sweep: Option<time::Sweep>,
    pub studies: Studies,
    pub left_out: Vec<LeftOut>,
    results: usize,
}

#[derive(Default)]
pub struct Studies {
    pub event_trees: Vec<EventTreeResult>,
    pub parts_lists: Vec<PartsResult>,
    pub safety_functions: Vec<SafetyResult>,
    pub spares: Vec<SparesResult>,
    pub inspections: Vec<InspectionResult>,
    pub lifetimes: Vec<Life>,
}

impl Survey {
    pub fn found_nothing_to_do(&self) -> bool {
        self.results == 0 && self.left_out.is_empty() && self.model.parameters.is_empty()
    }

    pub fn was_stopped_with_nothing(&self) -> bool {
        self.results == 0 && self.left_out.iter().any(LeftOut::by_a_limit)
    }

    pub fn missed_targets(&self) -> Vec<Name> {
        self.studies
            .safety_functions
            .iter()
            .filter(|result| result.target_missed())
            .map(|result| result.name.clone())
            .collect()
    }
}

pub fn run(designs: &Designs, request: &Request, cache: &Cache, budget: &Budget) -> Result<Survey, Error> {
    let model = design(designs, request.alternative.as_deref())?;
    let system = cache.system(model, budget)?;
    let mut tops = Top::all(&system);
    if !request.tops.is_empty() {
        let names: indexmap::IndexSet<&String> = request.tops.iter().collect();
        tops = names.into_iter().map(|name| Top::named(&system, name, budget)).collect::<Result<_, _>>()?;
    }
    if tops.is_empty() && (request.simulate.is_some() || request.samples.is_some()) {
        tops = model.state_models().map(|item| Top::of(&system, item)).collect();
    }
    let range = request.sweep.as_deref().map(|text| time::Range::parse(designs, text)).transpose()?;

    let extras = request.simulate.is_some() || request.samples.is_some() || range.is_some();
    let sole = match request.only[..] {
        [Topic::Studies] => model.event_trees.len() + model.lifetimes.len() <= 1,
        [Topic::Markov] => tops.len() + model.chains.len() + model.nets.len() <= 1,
        [topic] => topic == Topic::Cost || tops.len() <= 1,
        _ => false,
    };
    let mut schedule = Schedule::new(budget, sole && !extras);
    let main = if request.only.is_empty() { Patience::Main } else { Patience::Unlimited };

    let mut surveys = tops::probabilities(&system, &tops, request, &mut schedule)?;
    let mut chains = Vec::new();
    for item in model.state_models().filter(|_| request.wants(Topic::Markov)) {
        let what = format!("the chain {}", model.entry(item).name);
        chains.extend(schedule.attempt(what, main, |budget| markov::written(&system, item, budget))?);
    }
    let studies = if request.wants(Topic::Studies) {
        run_studies(&system, request, main, &mut schedule)?
    } else {
        Studies::default()
    };
    let mut cost = None;
    if request.wants(Topic::Cost) && (model.cost.is_some() || !request.only.is_empty()) {
        cost = schedule.attempt("the cost".into(), main, |budget| cost::compare(designs, cache, budget))?;
    }
    tops::sample(&system, &mut surveys, request, &mut schedule)?;
    let mut sweep = None;
    if let Some(range) = &range {
        let names: Vec<Name> = tops.iter().map(|top| top.name.clone()).collect();
        sweep = schedule.attempt("the sweep".into(), Patience::Unlimited, |budget| {
            time::sweep(designs, cache, range, &names, budget)
        })?;
    }
    for survey in &mut surveys {
        survey.deepen(designs, cache, &system, request, &mut schedule)?;
    }
    let Schedule { left_out, done: results, .. } = schedule;
    Ok(Survey {
        request: request.clone(),
        model: model.clone(),
        tops: surveys,
        chains,
        cost,
        sweep,
        studies,
        left_out,
        results,
    })
}

/// The faults that show only when a model is compiled or a net is explored.
pub fn faults(designs: &Designs) -> Vec<Diagnostic> {
    let (cache, budget, mut faults) = (Cache::default(), Budget::default(), Vec::new());
    for model in designs.list.iter().filter(|model| !model.nets.is_empty() || !model.common_causes.is_empty()) {
        let found = match cache.system(model, &budget) {
            Ok(system) => {
                let fault =
                    |item| Some((Some(model.entry(item).span), StateModel::of_item(&system, item, &budget).err()?));
                model.state_models().filter_map(fault).collect()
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

fn design<'a>(designs: &'a Designs, name: Option<&str>) -> Result<&'a Arc<Model>, Error> {
    let Some(name) = name else { return Ok(designs.baseline()) };
    designs.named(name).ok_or_else(|| {
        let names: Vec<&str> = designs.list.iter().map(|model| &*model.design).collect();
        Error::BadRequest(format!("no alternative \"{name}\"; the model has {}", names.join(", ")))
    })
}

fn run_studies(
    system: &System,
    request: &Request,
    patience: Patience,
    schedule: &mut Schedule,
) -> Result<Studies, Error> {
    let (model, mut found) = (system.model(), Studies::default());
    found.parts_lists = model.parts_lists.iter().map(studies::parts_list).collect();
    found.inspections = model.inspections.iter().map(studies::inspection).collect();
    schedule.done += found.parts_lists.len() + found.inspections.len();
    for function in &model.safety_functions {
        let what = format!("the safety function {}", function.entry.name);
        found
            .safety_functions
            .extend(schedule.attempt(what, patience, |budget| studies::safety_function(function, budget))?);
    }
    for study in &model.spares {
        found.spares.extend(
            schedule.attempt(format!("the spares {}", study.entry.name), patience, |_| studies::spares(study))?,
        );
    }
    for study in &model.lifetimes {
        let what = format!("the lifetime {}", study.entry.name);
        found.lifetimes.extend(schedule.attempt(what, patience, |budget| time::lifetime(system, study, budget))?);
    }
    for tree in &model.event_trees {
        // A tree stops narrowing its bounds by itself.
        let solve = |budget: &Budget| event_tree::solve(system, tree, request.illustrated, budget);
        found.event_trees.extend(schedule.attempt(
            format!("the event tree {}", tree.entry.name),
            Patience::Unlimited,
            solve,
        )?);
    }
    Ok(found)
}
