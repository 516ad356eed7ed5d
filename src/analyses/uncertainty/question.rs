//! Uncertainty, as the engine asks for it.

use super::{Uncertainty, report};
use crate::analyses::sampling::{self, Drawn};
use crate::analyses::{Analysis, Context, Gap, Plan, Presentation, Question, Standing};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::Name;
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis {
    topic: None,
    plan: Plan::Model(|planning| {
        let question =
            |samples| UncertaintyQuestion { tops: planning.top_names(), samples, seed: planning.request.seed };
        sampling::plan(planning, planning.request.samples, question)
    }),
};

#[derive(Clone, Debug)]
pub struct UncertaintyQuestion {
    pub tops: Vec<Name>,
    pub samples: u64,
    pub seed: u64,
}

impl Question for UncertaintyQuestion {
    type Answer = Drawn<Uncertainty>;

    fn subject(&self) -> String {
        "the uncertainty".into()
    }

    fn answer(&self, context: &Context) -> Result<Self::Answer, Error> {
        Drawn::of(context, &self.tops, |system, tops| {
            super::uncertainty(system, tops, self.samples, self.seed, context.budget)
        })
    }

    fn standing(&self, _: &Self::Answer) -> Standing {
        Standing::Simulated
    }

    fn gaps(&self, answer: &Self::Answer) -> Vec<Gap> {
        answer.gaps("the uncertainty").collect()
    }

    fn sections(&self, answer: &Self::Answer, _: &Presentation) -> Vec<Section> {
        answer.results.iter().map(report::section).collect()
    }

    fn fields(&self, answer: &Self::Answer, _: &Presentation) -> Json {
        let tops =
            answer.results.iter().map(|result| (&result.top, json::object([("uncertainty", report::json(result))])));
        json::object([("tops", json::object(tops))])
    }
}
