//! The figures that the library can be asked for.

use std::cell::OnceCell;
use std::sync::Arc;

use super::{Error, ErrorKind, Figure, Standing};
use crate::analyses::cost::CostQuestion;
use crate::analyses::markov::MarkovQuestion;
use crate::analyses::probability::ProbabilityQuestion;
use crate::analyses::safety_function::SafetyFunctionQuestion;
use crate::analyses::simulation::{MeanLife, Sampled, SimulationQuestion, StandInQuestion};
use crate::analyses::{self, Basis, Outcome, Question, Request};
use crate::model::{Item, Model, Name};
use crate::solver::Interval;
use crate::system;

/// A figure to ask a [`Model`](crate::Model) for. Each is the figure of the JSON field that its description names.
///
/// A `top` is any gate, block, component, chain or net, or an event tree's outcome as `TREE.OUTCOME`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query(Wanted);

#[derive(Clone, Debug, PartialEq)]
enum Wanted {
    Unavailability(Name),
    MeanUnavailability(Name),
    Simulated { top: Name, trials: u64, seed: u64 },
    Mttf(Name),
    PfdAvg(Name),
    TotalCost,
}

impl Query {
    /// The probability of being failed at the end of the mission, or in the long run: `tops.NAME.unavailability`.
    pub fn unavailability(top: &str) -> Self {
        Self(Wanted::Unavailability(top.into()))
    }

    /// The mean of that over the mission: `tops.NAME.mean_unavailability`.
    pub fn mean_unavailability(top: &str) -> Self {
        Self(Wanted::MeanUnavailability(top.into()))
    }

    /// The unavailability from so many simulated histories: `tops.NAME.simulation.unavailability`.
    pub fn simulated_unavailability(top: &str, trials: u64, seed: u64) -> Self {
        Self(Wanted::Simulated { top: top.into(), trials, seed })
    }

    /// The mean hours to the first failure, from the top's Markov chain: `tops.NAME.markov.mttf`.
    pub fn mttf(top: &str) -> Self {
        Self(Wanted::Mttf(top.into()))
    }

    /// The mean probability of failure on demand, by IEC 61508-6: `safety_functions.NAME.pfd_avg`.
    pub fn pfd_avg(safety_function: &str) -> Self {
        Self(Wanted::PfdAvg(safety_function.into()))
    }

    /// The chosen design's equipment and expected loss, for each `cost.per`: `cost.alternatives.NAME.total`.
    pub fn total_cost() -> Self {
        Self(Wanted::TotalCost)
    }

    /// Where the figure has no solution or bounds, it is simulated as a report would.
    pub(super) fn answer(&self, model: &Model, ask: impl Ask) -> Result<Figure, Error> {
        let to_simulate = OnceCell::new();
        let solved = self.solved(model, |query: &analyses::Query| {
            let outcome = ask(query);
            if let Some(top) = query.top_to_simulate(&outcome) {
                to_simulate.get_or_init(|| top.clone());
            }
            outcome
        });
        solved.or_else(|error| to_simulate.get().and_then(|top| self.simulated(model, top, &ask)).ok_or(error))
    }

    fn simulated(&self, model: &Model, top: &Name, ask: &impl Ask) -> Option<Figure> {
        let (result, basis) = typed(ask, StandInQuestion { top: top.clone(), seed: Request::DEFAULT_SEED }).ok()?;
        match self.0 {
            Wanted::Unavailability(_) => Some(Figure::of_sampled(result.unavailability, basis)),
            Wanted::MeanUnavailability(_) => {
                let mean = result.mean_unavailability.clone().unwrap_or(Ok(result.unavailability));
                Some(Figure::of_sampled(mean.ok()?, Some(Basis::mean(model))))
            }
            Wanted::Mttf(_) => {
                let life = result.mttf.clone()?.ok()?;
                let (value, Interval { low, high }) = (life.value()?, life.interval());
                let high = if matches!(life, MeanLife::SampledIfFinite(_)) { f64::INFINITY } else { high };
                Some(Figure::of_sampled(Sampled { value, low, high }, None))
            }
            Wanted::Simulated { .. } | Wanted::PfdAvg(_) | Wanted::TotalCost => None,
        }
    }

    fn solved(&self, model: &Model, ask: impl Ask) -> Result<Figure, Error> {
        let probability = |top: &Name| {
            typed(&ask, ProbabilityQuestion { top: top.clone(), keeps_diagram: model.names.contains_key(top) })
        };
        Ok(match &self.0 {
            Wanted::Unavailability(top) => {
                let (answer, basis) = probability(top)?;
                Figure::of_estimate(answer.unavailability, basis)
            }
            Wanted::MeanUnavailability(top) => {
                Figure::of_estimate(probability(top)?.0.mean.clone()?, Some(Basis::mean(model)))
            }
            Wanted::Simulated { top, trials, seed } => {
                let (answer, basis) = typed(
                    &ask,
                    SimulationQuestion { tops: vec![top.clone()], trials: *trials, seed: *seed, with_life: false },
                )?;
                Figure::of_sampled(answer.results[0].unavailability, basis)
            }
            Wanted::Mttf(top) => {
                let (chain, _) = typed(&ask, MarkovQuestion { insists: true, ..MarkovQuestion::of(model, top, 0) })?;
                let mttf = chain.figures().mttf?.figures;
                Figure::within(mttf, mttf.low, None)
            }
            Wanted::PfdAvg(name) => {
                let Some(&Item::SafetyFunction(index)) = model.names.get(name) else {
                    return Err(Error::new(ErrorKind::BadRequest, format!("no safety function \"{name}\"")));
                };
                let (function, basis) = typed(&ask, SafetyFunctionQuestion { index, name: name.clone() })?;
                let lack = || system::Error::NotApplicable(format!("a certificate in {name} gives no pfd").into());
                Figure::new(function.whole.equations.pfd_avg.ok_or_else(lack)?, basis, Standing::Exact)
            }
            Wanted::TotalCost => {
                let (comparison, basis) = typed(&ask, CostQuestion)?;
                let own = comparison
                    .designs
                    .iter()
                    .find(|design| design.name == model.design)
                    .unwrap_or(&comparison.designs[0]);
                let [total, estimate] =
                    [own.total(), own.at_estimates().total()].map(|rate| rate.times(comparison.per.length.0));
                match own.simulated {
                    Some(_) => {
                        Figure::of_sampled(Sampled { value: estimate.high, low: total.low, high: total.high }, basis)
                    }
                    None => Figure::within(total, total.high, basis),
                }
            }
        })
    }
}

/// Puts a query to the engine.
pub(super) trait Ask: Fn(&analyses::Query) -> Result<Outcome, system::Error> {}

impl<F: Fn(&analyses::Query) -> Result<Outcome, system::Error>> Ask for F {}

fn typed<Q: Question>(ask: &impl Ask, question: Q) -> Result<(Arc<Q::Answer>, Option<Basis>), Error> {
    let outcome = ask(&analyses::Query::new(question))?;
    Ok((outcome.answer_to::<Q>(), outcome.basis))
}
