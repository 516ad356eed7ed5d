//! A lifetime study, as the engine asks for it.

use super::report::hours;
use super::simulated::SimulatedStudy;
use super::{Life, report};
use crate::analyses::{
    Analysis, Basis, Context, Figure, Gap, Presentation, Priority, Question, Standing, Study, are_far_apart,
};
use crate::document::Section;
use crate::document::json::{self, Json};
use crate::model::{Model, Name};
use crate::system::plant::Method;
use crate::system::{Error, Remedy};

pub const ANALYSIS: Analysis = Analysis::of_studies(|model, _| {
    Study::each(model.lifetimes.iter().map(|study| &study.entry), Priority::Main, |index, name| LifetimeQuestion {
        index,
        name,
        of: model.entry(model.lifetimes[index].of).name.clone(),
    })
});

#[derive(Clone, Debug)]
pub struct LifetimeQuestion {
    pub index: usize,
    pub name: Name,
    pub of: Name,
}

pub enum Answer {
    Solved(Life),
    Simulated(SimulatedStudy),
}

impl Question for LifetimeQuestion {
    type Answer = Answer;

    fn subject(&self) -> String {
        format!("the lifetime {}", self.name)
    }

    fn answer(&self, context: &Context) -> Result<Answer, Error> {
        let (system, study) = (context.system()?, &context.model.lifetimes[self.index]);
        match super::lifetime(&system, study, context.budget) {
            Err(why) if why.remedy() == Some(Remedy::Simulate) => {
                SimulatedStudy::new(&system, study, context.budget).map(Answer::Simulated)
            }
            life => life.map(Answer::Solved),
        }
    }

    fn simulated_top(&self) -> Option<&Name> {
        Some(&self.of)
    }

    fn calls_for_simulation(&self, answer: &Answer) -> bool {
        matches!(answer, Answer::Solved(Life { mttf: Ok(mttf), method, .. }) if *method != Method::OpenOrder && are_far_apart(mttf.low, mttf.high))
    }

    fn warnings(&self, answer: &Answer, _: &Presentation) -> Vec<String> {
        let is_simulated = matches!(answer, Answer::Simulated(_));
        is_simulated.then(|| format!("{} is not exact, only simulated", self.subject())).into_iter().collect()
    }

    fn basis(&self, _: &Answer, _: &Model) -> Option<Basis> {
        None
    }

    fn standing(&self, answer: &Answer) -> Standing {
        match answer {
            Answer::Solved(life) if life.is_exact() => Standing::Exact,
            Answer::Solved(_) => Standing::Bounded,
            Answer::Simulated(_) => Standing::Simulated,
        }
    }

    fn gaps(&self, answer: &Answer) -> Vec<Gap> {
        let answer = match answer {
            Answer::Solved(life) => life,
            Answer::Simulated(study) => return study.gaps(&self.subject()),
        };
        let design_life = answer
            .design_life
            .as_ref()
            .and_then(|(_, time)| Gap::unless(time, || format!("the design life in {}", self.subject())));
        let mttf = Gap::unless(&answer.mttf, || format!("the MTTF in {}", self.subject()));
        let mtbf = answer.drawn_once.as_ref().and_then(|drawn_once| {
            Gap::unless(&drawn_once.between_failures, || {
                format!("the mean time between failures in {}", self.subject())
            })
        });
        [design_life, mttf, mtbf].into_iter().flatten().collect()
    }

    fn sections(&self, answer: &Answer, presentation: &Presentation) -> Vec<Section> {
        vec![match answer {
            Answer::Solved(life) => report::section(life, presentation),
            Answer::Simulated(study) => study.section(presentation),
        }]
    }

    fn fields(&self, answer: &Answer, _: &Presentation) -> Json {
        let fields = match answer {
            Answer::Solved(life) => report::json(life),
            Answer::Simulated(study) => study.json(),
        };
        json::at(&["lifetimes", &self.name], fields)
    }

    fn key_figures(&self, answer: &Answer) -> Vec<Figure> {
        let answer = match answer {
            Answer::Solved(life) => life,
            Answer::Simulated(study) => return study.key_figures(),
        };
        let design_life =
            answer.design_life.as_ref().map(|(_, time)| Figure::new("design life", time.clone().ok().map(hours)));
        let mtbf = answer.drawn_once.as_ref().and_then(|drawn_once| drawn_once.between_failures.as_ref().ok());
        let mtbf = mtbf.map(|mtbf| Figure::new("MTBF", hours(mtbf.time)));
        design_life.into_iter().chain([Figure::new("MTTF", answer.mttf.clone().ok().map(hours))]).chain(mtbf).collect()
    }
}
