//! Uncertainty, as the engine asks for it.

use super::{Uncertainty, report};
use crate::analyses::sampling::{self, Drawn};
use crate::analyses::{
    Analysis, Basis, Context, Gap, Plan, Planning, Presentation, Priority, Question, Standing, Step,
};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Model, Name};
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::unnamed(Plan::Model(|planning| {
    let Planning { request, system, tops, .. } = *planning;
    let question = |tops, as_mean, samples| UncertaintyQuestion { tops, as_mean, samples, seed: request.seed };
    let tested =
        tops.iter().filter(|top| system.model().depends_on_proof_tests([&top.logic]) && !top.is_initiated(system));
    let mut steps =
        sampling::plan(planning, request.samples, |samples| question(planning.top_names(), false, samples))?;
    if let Some(samples) = request.samples {
        let tested: Vec<Name> = tested.map(|top| top.name.clone()).collect();
        if !tested.is_empty() {
            steps.insert(0, Step::ask(question(tested, true, samples), Priority::Requested));
        }
    }
    Ok(steps)
}));

#[derive(Clone, Debug)]
pub struct UncertaintyQuestion {
    pub tops: Vec<Name>,
    /// Of the mean over the mission, and not of the figure at its end.
    pub as_mean: bool,
    pub samples: u64,
    pub seed: u64,
}

impl Question for UncertaintyQuestion {
    type Answer = Drawn<Uncertainty>;

    fn subject(&self) -> String {
        if self.as_mean { "the uncertainty of the mission mean" } else { "the uncertainty" }.into()
    }

    fn answer(&self, context: &Context) -> Result<Self::Answer, Error> {
        Drawn::of(context, &self.tops, true, |system, tops| {
            let mut results = Vec::new();
            // The seed gives each run of tops the same draws.
            for tops in tops.chunk_by(|one, next| one.is_initiated(system) == next.is_initiated(system)) {
                let basis = Basis::mean_or_end(self.as_mean || tops[0].is_initiated(system), context.model);
                results.extend(super::uncertainty(system, tops, basis, self.samples, self.seed, context.budget)?);
            }
            Ok(results)
        })
    }

    fn basis(&self, _: &Self::Answer, model: &Model) -> Option<Basis> {
        Some(Basis::mean_or_end(self.as_mean, model))
    }

    fn standing(&self, _: &Self::Answer) -> Standing {
        Standing::Simulated
    }

    fn gaps(&self, answer: &Self::Answer) -> Vec<Gap> {
        answer.gaps(&self.subject()).collect()
    }

    fn sections(&self, answer: &Self::Answer, _: &Presentation) -> Vec<Section> {
        answer.results.iter().map(report::section).collect()
    }

    fn fields(&self, answer: &Self::Answer, _: &Presentation) -> Json {
        let field = if self.as_mean { "mean_uncertainty" } else { "uncertainty" };
        let tops = answer.results.iter().map(|result| (&result.top, json::object([(field, report::json(result))])));
        json::object([("tops", json::object(tops))])
    }
}
