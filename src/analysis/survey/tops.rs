//! The analyses of each top.

use super::schedule::{LeftOut, Patience, Schedule};
use super::{Request, Topic};
use crate::analysis::explain::{self, Derivation, Structure, Working};
use crate::analysis::importance::{self, Importance};
use crate::analysis::markov::{self, MarkovResult, Simulation};
use crate::analysis::probability::{self, TopProbability};
use crate::analysis::security::{self, Security};
use crate::analysis::sets::{self, MinimalSets, SetKind, SetQuery};
use crate::analysis::time::{self, CurveKind, Curves, Uncertainty};
use crate::analysis::truth_table::{self, RowQuery, TruthTable};
use crate::analysis::{Cache, Error, System, Top};
use crate::model::{Designs, Item, Law};
use crate::solver::Budget;

/// Unasked, a truth table is made for at most this many components.
const MOST_COLUMNS: usize = 64;
/// Unasked, an implied chain is solved up to this many states.
const MOST_STATES: usize = 1 << 18;
/// Unasked, Fussell-Vesely and the curve are worked out for at most this many events.
const MOST_EVENTS: usize = 100;

pub struct TopSurvey {
    pub top: Top,
    pub probability: Option<TopProbability>,
    pub security: Option<Security>,
    pub cut_sets: Option<MinimalSets>,
    pub path_sets: Option<MinimalSets>,
    pub truth_table: Option<TruthTable>,
    pub working: Option<Working>,
    pub importance: Option<Importance>,
    pub markov: Option<MarkovResult>,
    pub simulation: Option<Simulation>,
    pub uncertainty: Option<Uncertainty>,
    pub structure: Option<Structure>,
    pub curves: Option<Curves>,
}

/// Every top's main figure comes before any top's details.
pub fn probabilities(
    system: &System,
    tops: &[Top],
    request: &Request,
    schedule: &mut Schedule,
) -> Result<Vec<TopSurvey>, Error> {
    let asked = |topic: &Topic| topic.is_about_a_top();
    let extras = request.simulate.is_some() || request.samples.is_some();
    if !request.only.is_empty() && !request.only.iter().any(asked) && !extras {
        return Ok(Vec::new());
    }
    // The diagram is worth building only if another analysis will use it.
    let shares_diagram =
        request.only.is_empty() || request.only.iter().any(|topic| asked(topic) && *topic != Topic::Probability);
    let method = if shares_diagram { probability::solve } else { probability::estimate };
    let patience = if request.only.is_empty() { Patience::Main } else { Patience::Unlimited };
    let survey = |top: &Top| {
        let what = format!("the probability of {}", top.name);
        let wanted = request.wants(Topic::Probability);
        Ok(TopSurvey {
            top: top.clone(),
            probability: if wanted {
                schedule.attempt(what, patience, |budget| method(system, top, budget))?
            } else {
                None
            },
            security: None,
            cut_sets: None,
            path_sets: None,
            truth_table: None,
            working: None,
            importance: None,
            markov: None,
            simulation: None,
            uncertainty: None,
            structure: None,
            curves: None,
        })
    };
    tops.iter().map(survey).collect()
}

pub fn sample(
    system: &System,
    surveys: &mut [TopSurvey],
    request: &Request,
    schedule: &mut Schedule,
) -> Result<(), Error> {
    if request.simulate.is_none() && request.samples.is_none() {
        return Ok(());
    }
    // A top with no data must not take the others' results with it. If none has any, the attempt says why.
    let has_data =
        |top: &Top| system.leaves(&top.logic).into_iter().all(|item| !matches!(law(system, item), Some(Law::Unknown)));
    let none_has = surveys.iter().all(|survey| !has_data(&survey.top));
    let mut surveys: Vec<_> = surveys.iter_mut().filter(|survey| none_has || has_data(&survey.top)).collect();
    let tops: Vec<Top> = surveys.iter().map(|survey| survey.top.clone()).collect();
    if tops.is_empty() {
        return Err(Error::BadRequest("--simulate and --samples need a top; name one with --top".into()));
    }
    if let Some(trials) = request.simulate {
        let simulate = |budget: &Budget| markov::simulate(system, &tops, trials, request.seed, budget);
        let results = schedule.attempt("the simulation".into(), Patience::Unlimited, simulate)?;
        surveys
            .iter_mut()
            .zip(results.into_iter().flatten())
            .for_each(|(survey, result)| survey.simulation = Some(result));
    }
    if let Some(samples) = request.samples {
        let draw = |budget: &Budget| time::uncertainty(system, &tops, samples, request.seed, budget);
        let results = schedule.attempt("the uncertainty".into(), Patience::Unlimited, draw)?;
        surveys
            .iter_mut()
            .zip(results.into_iter().flatten())
            .for_each(|(survey, result)| survey.uncertainty = Some(result));
    }
    Ok(())
}

impl TopSurvey {
    pub(super) fn deepen(
        &mut self,
        designs: &Designs,
        cache: &Cache,
        system: &System,
        request: &Request,
        schedule: &mut Schedule,
    ) -> Result<(), Error> {
        let (top, unasked) = (&self.top, request.only.is_empty());
        let patience = if unasked { Patience::Extra } else { Patience::Unlimited };
        let of_top = |what: &str| format!("the {what} of {}", top.name);
        let query = |kind| SetQuery {
            kind,
            limit: request.limit,
            max_order: request.max_order,
            cutoff: request.cutoff,
            ..SetQuery::default()
        };
        let mut skipped = Vec::new();
        let mut affordable = |what: &str, affordable: bool, size: String| {
            if unasked && !affordable {
                let why = Error::TooLarge(format!("{size}; name it with --only"));
                skipped.push(LeftOut { what: of_top(what), why, expected: false });
            }
            !unasked || affordable
        };

        let bounded = self.probability.as_ref().is_some_and(|result| result.unavailability.exact().is_none());
        if request.wants(Topic::CutSets) {
            let method = if bounded && !system.has_diagram(top.formula) { sets::likely } else { sets::minimal_sets };
            let patience = if unasked && !bounded { Patience::Main } else { patience };
            self.cut_sets = schedule
                .attempt(of_top("cut sets"), patience, |budget| method(system, top, &query(SetKind::Cut), budget))?;
        }
        if !affordable("other analyses", !bounded, "there is no exact solution to build on".into()) {
            schedule.left_out.extend(skipped);
            return Ok(());
        }
        if request.wants(Topic::Probability) {
            // It adds to the probability, and is no result by itself.
            let done = schedule.done;
            self.security = schedule
                .attempt(of_top("security"), Patience::Extra, |budget| security::security(system, top, budget))?;
            schedule.done = done;
        }
        if request.wants(Topic::PathSets) {
            self.path_sets = schedule.attempt(of_top("path sets"), patience, |budget| {
                sets::minimal_sets(system, top, &query(SetKind::Path), budget)
            })?;
        }
        let leaves = if unasked { system.leaves(&top.logic) } else { Vec::new() };
        if request.wants(Topic::TruthTable)
            && affordable("truth table", leaves.len() <= MOST_COLUMNS, format!("it has {} columns", leaves.len()))
        {
            let rows = RowQuery { after: request.limit, ..RowQuery::default() };
            self.truth_table = schedule.attempt(of_top("truth table"), patience, |budget| {
                truth_table::truth_table(system, top, &[], &rows, budget)
            })?;
        }
        if request.wants(Topic::Importance) {
            let unions = affordable(
                "Fussell-Vesely measure",
                leaves.len() <= MOST_EVENTS,
                format!("it takes a diagram for each of {} events", leaves.len()),
            );
            self.importance = schedule.attempt(of_top("importance"), patience, |budget| {
                importance::importance(system, top, unions, budget)
            })?;
        }
        let states = || markov::implied_state_count(system, top);
        let applies = !unasked || leaves.iter().all(|&item| has_rates(system, item));
        if request.wants(Topic::Markov)
            && applies
            && affordable("Markov chain", states() <= MOST_STATES, format!("it has more than {MOST_STATES} states"))
        {
            let patience = if unasked { Patience::Main } else { patience };
            self.markov =
                schedule.attempt(of_top("Markov chain"), patience, |budget| markov::implied(system, top, budget))?;
        }
        if request.wants(Topic::Methods) {
            let brief = [Derivation::StructureFunction, Derivation::Methods];
            let derivations = if request.illustrated && !unasked { &Derivation::ALL[..] } else { &brief };
            self.working = schedule.attempt(of_top("working"), patience, |budget| {
                Ok(explain::working(system, top, derivations, None, budget)?)
            })?;
        }
        if request.illustrated && unasked {
            self.structure =
                schedule.attempt(of_top("diagram"), patience, |budget| explain::structure(system, top, budget))?;
            let varies = leaves.len() <= MOST_EVENTS && leaves.iter().any(|&item| !is_fixed(system, item));
            if varies && system.model().mission_time.is_some() && self.probability.is_some() {
                let curves =
                    |budget: &Budget| time::curves(designs, cache, &top.name, CurveKind::Unavailability, None, budget);
                self.curves = schedule.attempt(of_top("curve"), patience, curves)?;
            }
        }
        schedule.left_out.extend(skipped);
        Ok(())
    }
}

fn law(system: &System, item: Item) -> Option<&Law> {
    system.event(system.var(item)?).law.as_ref()
}

fn has_rates(system: &System, item: Item) -> bool {
    let forced = matches!(item, Item::Component(index) if system.model().components[index].forced.is_some());
    forced || matches!(law(system, item), None | Some(Law::Exponential { .. }))
}

fn is_fixed(system: &System, item: Item) -> bool {
    matches!(law(system, item), Some(Law::Fixed(_)))
}
