//! A question of any analysis, and its answer with what kind of figure that is.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::{Context, Figure, Missed, Presentation, Question};
use crate::document::Section;
use crate::document::json::Json;
use crate::model::{Hours, Model, Name};
use crate::solver::Estimate;
use crate::system::Error;

/// The time that a figure is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    Instant(Hours),
    /// The mean from the start up to this time.
    MissionMean(Hours),
    LongRun,
}

impl Basis {
    /// At the end of the mission, or in the long run where there is none.
    pub fn at_end(model: &Model) -> Self {
        model.mission_time.map_or(Self::LongRun, Self::Instant)
    }

    /// Over the mission, or in the long run where there is none.
    pub fn mean(model: &Model) -> Self {
        model.mission_time.map_or(Self::LongRun, Self::MissionMean)
    }

    pub fn mean_or_end(is_mean: bool, model: &Model) -> Self {
        if is_mean { Self::mean(model) } else { Self::at_end(model) }
    }

    pub fn is_mission_mean(self) -> bool {
        matches!(self, Self::MissionMean(_))
    }
}

/// How far an answer can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Exact,
    /// Some figures are known only within guaranteed bounds.
    Bounded,
    /// The figures are estimates from random trials.
    Simulated,
    /// What is given is right, but a figure is missing or a list is not whole.
    Partial,
}

impl Standing {
    pub fn of(estimates: impl IntoIterator<Item = Estimate>) -> Self {
        if estimates.into_iter().all(|estimate| estimate.exact().is_some()) { Self::Exact } else { Self::Bounded }
    }
}

/// Whether bounds are more than 2% apart, so that a simulation tells more than they do.
pub fn are_far_apart(low: f64, high: f64) -> bool {
    high > 1.02 * low
}

/// Something that is missing from a report, and why.
#[derive(Clone, Debug, PartialEq)]
pub struct Gap {
    pub what: String,
    pub why: Error,
}

impl Gap {
    pub fn new(what: impl Into<String>, why: &Error) -> Self {
        Self { what: what.into(), why: why.clone() }
    }

    /// None if the figure is there.
    pub fn unless<T>(figure: &Result<T, Error>, what: impl FnOnce() -> String) -> Option<Self> {
        figure.as_ref().err().map(|why| Self::new(what(), why))
    }
}

/// A [`Question`] of any type.
#[derive(Clone)]
pub struct Query(Arc<dyn AnyQuestion>);

impl Query {
    pub fn new(question: impl Question) -> Self {
        Self(Arc::new(question))
    }

    pub fn subject(&self) -> String {
        self.0.subject()
    }

    /// Equal for equal questions.
    pub fn key(&self) -> String {
        format!("{:?} {:?}", (&*self.0 as &dyn Any).type_id(), self.0)
    }

    pub fn question<Q: Question>(&self) -> Option<&Q> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    pub fn fields_without_answer(&self) -> Json {
        self.0.fields_without_answer()
    }

    pub fn simulated_top(&self) -> Option<&Name> {
        self.0.simulated_top()
    }

    /// The top to simulate, if what this query gave is too little.
    pub fn top_to_simulate(&self, outcome: &Result<Outcome, Error>) -> Option<&Name> {
        let says_so = Error::calls_for_simulation;
        self.simulated_top().filter(|_| match outcome {
            Ok(outcome) => outcome.calls_for_simulation() || outcome.gaps.iter().any(|gap| says_so(&gap.why)),
            Err(why) => says_so(why),
        })
    }

    /// `earlier` is what a try with less time gave. Only the engine calls this.
    pub fn solve(&self, context: &Context, earlier: Option<&Outcome>) -> Result<Outcome, Error> {
        self.0.solve(context, earlier)
    }
}

/// The answer to a [`Query`].
#[derive(Clone)]
pub struct Outcome {
    pub basis: Option<Basis>,
    pub standing: Standing,
    pub gaps: Vec<Gap>,
    answered: Arc<dyn AnyAnswered>,
}

impl Outcome {
    /// The answer in its own type. `Q` must be the type of the question that was asked.
    pub fn answer_to<Q: Question>(&self) -> Arc<Q::Answer> {
        let answered = (&*self.answered as &dyn Any).downcast_ref::<Answered<Q>>();
        answered.expect("a query's key holds the type of its question").answer.clone()
    }
}

/// The ways to show an outcome are those of its question.
impl std::ops::Deref for Outcome {
    type Target = dyn AnyAnswered;

    fn deref(&self) -> &Self::Target {
        &*self.answered
    }
}

trait AnyQuestion: Any + Debug + Send + Sync {
    fn subject(&self) -> String;
    fn fields_without_answer(&self) -> Json;
    fn simulated_top(&self) -> Option<&Name>;
    fn solve(&self, context: &Context, earlier: Option<&Outcome>) -> Result<Outcome, Error>;
}

impl<Q: Question> AnyQuestion for Q {
    fn subject(&self) -> String {
        Question::subject(self)
    }

    fn fields_without_answer(&self) -> Json {
        Question::fields_without_answer(self)
    }

    fn simulated_top(&self) -> Option<&Name> {
        Question::simulated_top(self)
    }

    fn solve(&self, context: &Context, earlier: Option<&Outcome>) -> Result<Outcome, Error> {
        let mut answer = self.answer(context)?;
        if let Some(earlier) = earlier.map(Outcome::answer_to::<Q>) {
            answer = self.narrowed(answer, &earlier);
        }
        if self.key_figures(&answer).iter().any(|figure| figure.value.has_overflowed()) {
            return Err(Error::TooLarge("a number on the way is too large or too small to compute with".into()));
        }
        let gaps = self.gaps(&answer);
        let standing = match self.standing(&answer) {
            Standing::Exact if !gaps.is_empty() => Standing::Partial,
            standing => standing,
        };
        let basis = self.basis(&answer, context.model);
        Ok(Outcome {
            basis,
            standing,
            gaps,
            answered: Arc::new(Answered { question: self.clone(), answer: Arc::new(answer) }),
        })
    }
}

struct Answered<Q: Question> {
    question: Q,
    answer: Arc<Q::Answer>,
}

/// Each method is that of the same name in [`Question`], given its answer.
pub trait AnyAnswered: Any + Send + Sync {
    fn sections(&self, presentation: &Presentation) -> Vec<Section>;
    fn fields(&self, presentation: &Presentation) -> Json;
    fn cells(&self, limit: usize) -> usize;
    fn key_figures(&self) -> Vec<Figure>;
    fn warnings(&self, presentation: &Presentation) -> Vec<String>;
    fn missed_target(&self) -> Option<Missed>;
    fn calls_for_simulation(&self) -> bool;
}

impl<Q: Question> AnyAnswered for Answered<Q> {
    fn sections(&self, presentation: &Presentation) -> Vec<Section> {
        self.question.sections(&self.answer, presentation)
    }

    fn fields(&self, presentation: &Presentation) -> Json {
        self.question.fields(&self.answer, presentation)
    }

    fn cells(&self, limit: usize) -> usize {
        self.question.cells(&self.answer, limit)
    }

    fn key_figures(&self) -> Vec<Figure> {
        self.question.key_figures(&self.answer)
    }

    fn warnings(&self, presentation: &Presentation) -> Vec<String> {
        self.question.warnings(&self.answer, presentation)
    }

    fn missed_target(&self) -> Option<Missed> {
        self.question.missed_target(&self.answer)
    }

    fn calls_for_simulation(&self) -> bool {
        self.question.calls_for_simulation(&self.answer)
    }
}
