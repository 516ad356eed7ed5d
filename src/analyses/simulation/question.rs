//! A simulation, as the engine asks for it.

use super::{Effort, MeanLife, SimulatedTop, report};
use crate::analyses::sampling::{self, Drawn};
use crate::analyses::{Analysis, Context, Figure, Gap, Plan, Presentation, Question, Standing, under_top};
use crate::document::json::{self, Json};
use crate::document::{Scale, Section};
use crate::model::Name;
use crate::system::Error;

pub const ANALYSIS: Analysis = Analysis::unnamed(Plan::Model(|planning| {
    let seed = planning.request.seed;
    let question = |trials| SimulationQuestion { tops: planning.top_names(), trials, seed, with_life: true };
    sampling::plan(planning, planning.request.simulate, question)
}));

/// A given number of trials.
#[derive(Clone, Debug)]
pub struct SimulationQuestion {
    pub tops: Vec<Name>,
    pub trials: u64,
    pub seed: u64,
    /// Whether the MTTF and the failure frequency are wanted, which take runs of their own.
    pub with_life: bool,
}

impl Question for SimulationQuestion {
    type Answer = Drawn<SimulatedTop>;

    fn subject(&self) -> String {
        "the simulation".into()
    }

    fn answer(&self, context: &Context) -> Result<Self::Answer, Error> {
        Drawn::of(context, &self.tops, false, |system, tops| {
            let trials = super::simulate(system, tops, self.trials, self.seed, context.budget)?;
            let effort = self.with_life.then(|| Effort::like_trials(self.trials, self.seed).divided(tops.len() as u64));
            let result = |(top, trials)| SimulatedTop::of_trials(system, top, trials, effort, context.budget);
            tops.iter().zip(trials).map(result).collect()
        })
    }

    fn standing(&self, _: &Self::Answer) -> Standing {
        Standing::Simulated
    }

    fn gaps(&self, answer: &Self::Answer) -> Vec<Gap> {
        answer.gaps("the simulation").chain(answer.results.iter().flat_map(report::gaps)).collect()
    }

    fn sections(&self, answer: &Self::Answer, presentation: &Presentation) -> Vec<Section> {
        answer.results.iter().map(|result| report::section(result, presentation)).collect()
    }

    fn fields(&self, answer: &Self::Answer, _: &Presentation) -> Json {
        let tops = answer.results.iter().map(|result| (&result.name, report::json(result)));
        json::object([("tops", json::object(tops))])
    }
}

/// The simulation to a precision that stands in for a top's figures where they are out of reach.
#[derive(Clone, Debug)]
pub struct StandInQuestion {
    pub top: Name,
    pub seed: u64,
}

impl Question for StandInQuestion {
    type Answer = SimulatedTop;

    fn subject(&self) -> String {
        format!("the simulation of {}", self.top)
    }

    fn answer(&self, context: &Context) -> Result<SimulatedTop, Error> {
        let (system, top) = context.top(&self.top)?;
        SimulatedTop::to_precision(&system, &top, Effort::unasked(self.seed), context.budget)
    }

    fn standing(&self, _: &SimulatedTop) -> Standing {
        Standing::Simulated
    }

    fn gaps(&self, answer: &SimulatedTop) -> Vec<Gap> {
        report::gaps(answer)
    }

    fn narrowed(&self, answer: SimulatedTop, earlier: &SimulatedTop) -> SimulatedTop {
        let is_worse = answer.cut_short && answer.headline().0.margin() > earlier.headline().0.margin();
        if is_worse { earlier.clone() } else { answer }
    }

    fn sections(&self, answer: &SimulatedTop, presentation: &Presentation) -> Vec<Section> {
        vec![report::section(answer, presentation)]
    }

    fn fields(&self, answer: &SimulatedTop, _: &Presentation) -> Json {
        under_top(&self.top, report::json(answer))
    }

    fn key_figures(&self, answer: &SimulatedTop) -> Vec<Figure> {
        let (unavailability, basis) = answer.headline();
        let name = if basis.is_mission_mean() { "simulated mean Q" } else { "simulated Q" };
        let life = answer.mttf.iter().flatten().filter_map(|life| match life {
            MeanLife::Sampled(life) => Some(Figure::new("simulated MTTF", life.brief(&Scale::Time))),
            MeanLife::Infinite | MeanLife::AtLeast(_) | MeanLife::SampledIfFinite(_) => None,
        });
        std::iter::once(Figure::new(name, unavailability.brief(&Scale::Number))).chain(life).collect()
    }

    fn warnings(&self, answer: &SimulatedTop, _: &Presentation) -> Vec<String> {
        let precision = answer.headline().0.precision_in_words();
        let cut = if answer.cut_short { "; the time limit cut it short" } else { "" };
        let order = if answer.may_race { format!("; {}", report::RANDOM_ORDER) } else { String::new() };
        vec![format!(
            "{} is simulated, since no solution is exact or closely bounded: {precision}{cut}{order}",
            self.top
        )]
    }
}
