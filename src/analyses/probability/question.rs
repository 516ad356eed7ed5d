//! The probability of a top, as the engine asks for it.

use super::{TopProbability, report};
use crate::analyses::frequency::FrequencyQuestion;
use crate::analyses::{
    Analysis, Basis, Context, Figure, Gap, Plan, Presentation, Query, Question, Standing, are_far_apart, under_top,
};
use crate::document::Section;
use crate::document::json::Json;
use crate::model::Name;
use crate::system::plant::Method;
use crate::system::{Error, Horizon};

pub const ANALYSIS: Analysis = Analysis::named(
    "probability",
    Plan::Headline(|planning, top| match top.is_initiated(planning.system) {
        true => Query::new(FrequencyQuestion { top: top.name.clone() }),
        false => Query::new(ProbabilityQuestion { top: top.name.clone(), keeps_diagram: planning.wants_details }),
    }),
);

#[derive(Clone, Debug)]
pub struct ProbabilityQuestion {
    pub top: Name,
    /// A diagram that holds for any numbers is worth its cost only if other questions or later edits will use it.
    pub keeps_diagram: bool,
}

impl Question for ProbabilityQuestion {
    type Answer = TopProbability;

    fn subject(&self) -> String {
        format!("the probability of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<TopProbability, Error> {
        let (system, top) = context.top(&self.top)?;
        let method = if self.keeps_diagram { super::solve } else { super::estimate };
        method(&system, &top, context.budget)
    }

    fn standing(&self, answer: &TopProbability) -> Standing {
        Standing::of(answer.mean.iter().copied().chain([answer.unavailability]))
    }

    fn gaps(&self, answer: &TopProbability) -> Vec<Gap> {
        Gap::unless(&answer.mean, || format!("the mean unavailability of {}", self.top)).into_iter().collect()
    }

    fn simulated_top(&self) -> Option<&Name> {
        Some(&self.top)
    }

    fn calls_for_simulation(&self, answer: &TopProbability) -> bool {
        let mut bounds = answer.mean.iter().chain([&answer.unavailability]).map(|estimate| estimate.bounds());

        answer.is_timed
            && answer.method != Some(Method::OpenOrder)
            && bounds.any(|(low, high)| are_far_apart(low.value(), high.value()))
    }

    fn narrowed(&self, answer: TopProbability, earlier: &TopProbability) -> TopProbability {
        answer.narrowed_by(earlier)
    }

    fn sections(&self, answer: &TopProbability, presentation: &Presentation) -> Vec<Section> {
        vec![Section::new(format!("Top {}", self.top), report::blocks(answer, presentation))]
    }

    fn fields(&self, answer: &TopProbability, _: &Presentation) -> Json {
        under_top(&self.top, report::json(Some(answer)))
    }

    fn fields_without_answer(&self) -> Json {
        under_top(&self.top, report::json(None))
    }

    fn key_figures(&self, answer: &TopProbability) -> Vec<Figure> {
        let now = answer.unavailability;
        if let (mean, Basis::MissionMean(_)) = answer.headline() {
            let means = [Figure::new("mean unavail.", mean), Figure::new("mean avail.", !mean)];
            return means.into_iter().chain([Figure::new("unavail. at end", now)]).collect();
        }
        let mean = answer.mean.as_ref().ok().filter(|&&mean| answer.horizon != Horizon::LongRun && mean != now);
        let mean = mean.map(|&mean| Figure::new("mean unavail.", mean));
        [Figure::new("unavailability", now), Figure::new("availability", !now)].into_iter().chain(mean).collect()
    }

    fn warnings(&self, answer: &TopProbability, _: &Presentation) -> Vec<String> {
        let why = match answer.method {
            Some(Method::OpenOrder) => {
                "depends on the order of simultaneous failures, so its least and its greatest are given"
            }
            _ => "is not exact, only bounded",
        };
        Vec::from_iter((!answer.is_exact()).then(|| format!("the probability of {} {why}", self.top)))
    }
}
