//! A simulation, as the engine asks for it.

use super::{Simulation, report};
use crate::analyses::sampling::{self, Drawn};
use crate::analyses::{Analysis, Context, Gap, Plan, Presentation, Question, Standing};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::Name;
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis {
    topic: None,
    plan: Plan::Model(|planning| {
        let question = |trials| SimulationQuestion { tops: planning.top_names(), trials, seed: planning.request.seed };
        sampling::plan(planning, planning.request.simulate, question)
    }),
};

#[derive(Clone, Debug)]
pub struct SimulationQuestion {
    pub tops: Vec<Name>,
    pub trials: u64,
    pub seed: u64,
}

impl Question for SimulationQuestion {
    type Answer = Drawn<Simulation>;

    fn subject(&self) -> String {
        "the simulation".into()
    }

    fn answer(&self, context: &Context) -> Result<Self::Answer, Error> {
        Drawn::of(context, &self.tops, |system, tops| {
            super::simulate(system, tops, self.trials, self.seed, context.budget)
        })
    }

    fn standing(&self, _: &Self::Answer) -> Standing {
        Standing::Simulated
    }

    fn gaps(&self, answer: &Self::Answer) -> Vec<Gap> {
        let gap = |result: &Simulation| {
            let (what, why) = match result.mean_unavailability {
                None => (
                    "mean and unreliability",
                    "they need a mission of some length, and the history of every event in it",
                ),
                Some(_) => (
                    "unreliability",
                    "a safety function is drawn by its PFDavg alone; a study under lifetimes gives its life",
                ),
            };
            Gap::new(format!("the simulated {what} of {}", result.name), &Error::NotApplicable(why.into()))
        };
        let partial = answer.results.iter().filter(|result| !result.long_run && result.unreliability.is_none());
        answer.gaps("the simulation").chain(partial.map(gap)).collect()
    }

    fn sections(&self, answer: &Self::Answer, _: &Presentation) -> Vec<Section> {
        answer.results.iter().map(report::section).collect()
    }

    fn fields(&self, answer: &Self::Answer, _: &Presentation) -> Json {
        let tops =
            answer.results.iter().map(|result| (&result.name, json::object([("simulation", report::json(result))])));
        json::object([("tops", json::object(tops))])
    }
}
