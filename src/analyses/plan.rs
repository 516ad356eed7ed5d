//! What a report is asked to hold, and how an analysis says which of its questions belong there.

use super::{Gap, Query, Question, Standing};
use crate::model::{Designs, Entry, Model, Name};
use crate::system::{Error, Remedy, System, Top};

#[derive(Clone, Debug)]
pub struct Request {
    /// Topics, as the analyses name them. Empty for all that apply and are affordable.
    pub only: Vec<&'static str>,
    /// Empty for the model's own.
    pub tops: Vec<String>,
    pub alternative: Option<String>,
    /// The most rows that a table lists.
    pub limit: usize,
    pub max_order: Option<usize>,
    pub cutoff: Option<f64>,
    pub simulate: Option<u64>,
    pub samples: Option<u64>,
    pub seed: u64,
    /// `NAME=FROM..TO`, or `NAME` for a range around its value.
    pub sweep: Option<String>,
    pub tornado: bool,
    /// Events to be ranked together: each a name and a pattern.
    pub groups: Vec<(Name, String)>,
    /// The report is for people, with diagrams and derivations. Otherwise it is JSON, which has no place for those.
    pub illustrated: bool,
}

impl Request {
    pub const DEFAULT_LIMIT: usize = 100;
    pub const DEFAULT_SEED: u64 = 1;

    /// Whether the report is to choose its own analyses, and so must leave out those that would take long.
    pub fn is_open(&self) -> bool {
        self.only.is_empty()
    }

    pub fn draws_at_random(&self) -> bool {
        self.simulate.is_some() || self.samples.is_some()
    }
}

impl Default for Request {
    fn default() -> Self {
        Self {
            only: Vec::new(),
            tops: Vec::new(),
            alternative: None,
            limit: Self::DEFAULT_LIMIT,
            max_order: None,
            cutoff: None,
            simulate: None,
            samples: None,
            seed: Self::DEFAULT_SEED,
            sweep: None,
            tornado: false,
            groups: Vec::new(),
            illustrated: true,
        }
    }
}

/// An entry in the engine's list.
pub struct Analysis {
    /// The name that a request chooses it by. Without one, its plan alone decides whether it runs.
    pub topic: Option<&'static str>,
    pub plan: Plan,
    /// Whether an open report puts it to a top that has a frequency.
    pub takes_frequencies: bool,
}

impl Analysis {
    pub const fn named(topic: &'static str, plan: Plan) -> Self {
        Self { topic: Some(topic), ..Self::unnamed(plan) }
    }

    pub const fn unnamed(plan: Plan) -> Self {
        Self { topic: None, plan, takes_frequencies: false }
    }

    pub const fn with_frequencies(self) -> Self {
        Self { takes_frequencies: true, ..self }
    }

    /// An analysis with a question for each entry in a section of the model.
    pub const fn of_studies(studies: fn(&Model, &Request) -> Vec<Study>) -> Self {
        Self::named("studies", Plan::Studies(studies))
    }
}

pub enum Plan {
    /// The main figure of each top, which is worked out before anything else.
    Headline(fn(&Planning, &Top) -> Query),
    /// Of the whole model, or of all its tops together.
    Model(fn(&Planning) -> Result<Vec<Step>, Error>),
    /// The workbench lists these too.
    Studies(fn(&Model, &Request) -> Vec<Study>),
    /// Of each top, even one whose main figure is only bounded.
    AnyTop(fn(&Planning, &Top) -> Vec<Step>),
    /// Of each top, building on its exact solution.
    SolvedTop(fn(&Planning, &Top) -> Vec<Step>),
}

/// What a plan goes by.
#[derive(Clone, Copy)]
pub struct Planning<'a> {
    pub request: &'a Request,
    pub designs: &'a Designs,
    pub system: &'a System,
    pub tops: &'a [Top],
    /// Whether more is asked about each top than its main figure.
    pub wants_details: bool,
    /// How the main figure of the top at hand came out; None if it has none, or was not asked for it.
    pub main_figure: Option<Standing>,
}

impl Planning<'_> {
    pub fn top_names(&self) -> Vec<Name> {
        self.tops.iter().map(|top| top.name.clone()).collect()
    }

    /// Whether the decision diagram of this top is known to be too large.
    pub fn is_out_of_reach(&self, top: &Top) -> bool {
        let is_bounded = self.main_figure == Some(Standing::Bounded)
            && !super::probability::is_large(self.system, &[top.formula])
            && !self.system.has_modules(&[top.formula]);
        is_bounded
            || self.system.has_large_group(&[top.formula])
                && self.main_figure.is_some()
                && !self.system.has_diagram(top.formula)
    }

    /// The step that stands in for a costly one in an open report; None where that was asked for by name.
    pub fn passed_over(&self, what: String, size: String) -> Option<Step> {
        let why = Error::TooLarge(Remedy::AskByName.because(size));
        self.request.is_open().then_some(Step::Skip(Gap { what, why }))
    }
}

pub enum Step {
    Ask(Query, Priority),
    Skip(Gap),
}

impl Step {
    pub fn ask(question: impl Question, priority: Priority) -> Self {
        Self::Ask(Query::new(question), priority)
    }
}

/// How much a question matters to a report. The scheduler turns this into an order and a share of the time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    /// One of the figures that the report is for.
    Main,
    /// The same, where a model may have many, and each stops narrowing its bounds by itself.
    SelfLimiting,
    /// It has an option of its own, which the user gave.
    Requested,
    Extra,
    /// A picture of what the other figures say.
    Illustration,
    /// It adds to another answer, and is no result by itself.
    Supplement,
}

pub struct Study {
    pub name: Name,
    pub query: Query,
    pub priority: Priority,
}

impl Study {
    /// A study for each entry, whose question is made from the entry's index and name.
    pub fn each<'a, Q: Question>(
        entries: impl Iterator<Item = &'a Entry>,
        priority: Priority,
        question: impl Fn(usize, Name) -> Q,
    ) -> Vec<Self> {
        let study = |(index, entry): (usize, &Entry)| Self {
            name: entry.name.clone(),
            query: Query::new(question(index, entry.name.clone())),
            priority,
        };
        entries.enumerate().map(study).collect()
    }
}
