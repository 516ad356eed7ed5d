//! The questions that panes ask, and the work of answering them away from the keyboard.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::context::Context;
use super::export;
use super::figures::{self, Figures};
use super::page::Page;
use super::pages::{self, PageQuery};
use crate::analysis::{Cache, Error};
use crate::document::render::Style;
use crate::document::{Cell, Format};
use crate::model::{Designs, Diagnostic, Name, Settings, Source};
use crate::solver::{Budget, Stopped};

/// Every question gets the first of these before any gets the second, so that a slow one hides no other. Bounds narrow
/// from one round to the next.
pub const PATIENCE: [Duration; 3] = [Duration::from_secs(4), Duration::from_secs(40), Duration::from_secs(400)];

/// The last text that had no error.
pub struct Loaded {
    pub revision: u64,
    pub designs: Arc<Designs>,
    pub sources: Arc<[Source]>,
    pub warnings: Vec<Diagnostic>,
    /// The what-if that it was loaded with, and the same in words.
    pub settings: Settings,
    pub what_if: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    pub revision: u64,
    /// None for the baseline, and for the model's first top.
    pub design: Option<Name>,
    pub top: Option<Name>,
    pub style: Style,
    pub query: Query,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Query {
    Figures,
    Page(PageQuery),
    /// The probability of something that the editor's cursor is on.
    Probability(Name),
    Report(Format, PathBuf),
}

pub struct Answer {
    pub question: Question,
    pub reply: Reply,
    /// No better answer will follow.
    pub settled: bool,
}

pub enum Reply {
    Figures(Figures),
    Page(Page),
    Probability(Option<Cell>),
    Report(Result<String, Error>),
}

pub struct PaneJob {
    pub(super) loaded: Arc<Loaded>,
    pub(super) questions: Vec<Question>,
}

impl PaneJob {
    pub fn run(mut self, cache: &Cache, budget: &Budget, send: &mut dyn FnMut(Answer)) {
        for (round, patience) in PATIENCE.into_iter().enumerate() {
            let last = round + 1 == PATIENCE.len();
            self.questions.retain(|question| {
                let share = if question.query.was_started() { budget.clone() } else { budget.within(patience) };
                let context =
                    Context { loaded: &self.loaded, question, cache, budget: &share, share_of: (budget, patience) };
                let mut tell = |reply, settled| {
                    if budget.check() != Err(Stopped::Cancelled) {
                        send(Answer { question: question.clone(), reply, settled });
                    }
                };
                if budget.check().is_err() {
                    return false;
                }
                let (reply, rough) = answer(&context, last, &mut |reply| tell(reply, false));
                let again = rough && !last;
                if let Some(reply) = reply {
                    tell(reply, !again);
                }
                again
            });
        }
    }
}

impl Query {
    /// What the user set going runs until it ends or is cancelled.
    pub fn was_started(&self) -> bool {
        match self {
            Self::Page(query) => query.was_started(),
            Self::Report(..) => true,
            Self::Figures | Self::Probability(_) => false,
        }
    }
}

/// The reply if there is one yet, and whether more time may give a better one.
fn answer(context: &Context, last: bool, early: &mut dyn FnMut(Reply)) -> (Option<Reply>, bool) {
    match &context.question.query {
        Query::Figures => {
            let figures = figures::figures(context, &mut |figures| early(Reply::Figures(figures)));
            let rough = figures.rough;
            (Some(Reply::Figures(figures)), rough)
        }
        Query::Page(query) => {
            let page = pages::page(context, query, !last, &mut |page| early(Reply::Page(page)));
            let rough = page.as_ref().is_none_or(|page| page.rough);
            (page.map(Reply::Page), rough)
        }
        Query::Probability(name) => (Some(Reply::Probability(figures::probability_of(context, name).ok())), false),
        Query::Report(format, _) => (Some(Reply::Report(export::report(context, *format))), false),
    }
}
