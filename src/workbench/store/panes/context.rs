//! What a tab has to hand while it makes a page.

use std::sync::Arc;

use super::refresh::Loaded;
use super::{Body, Page};
use crate::analyses::{Presentation, Query, Question, Request};
use crate::document::render::Style;
use crate::document::{Block, NumberFormat};
use crate::engine::Session;
use crate::model::{Model, Name};
use crate::solver::Stopped;
use crate::system::{Error, Remedy, Top};
use crate::workbench::editor::syntax::Language;
use crate::workbench::tabs::{PageQuery, snippets};

/// The workbench's words for each remedy.
pub fn advice(remedy: Remedy) -> Option<&'static str> {
    match remedy {
        Remedy::Simulate => Some("m simulates the top"),
        Remedy::NameATop => Some("t chooses one"),
        Remedy::AskByName => Some("its tab shows it, as does `cutset analyze --only`"),
        Remedy::ListMoreRows => Some("`cutset analyze --limit` lists more"),
        // The status line offers more time, and a pane with no figures offers the lines that the model lacks.
        Remedy::AllowMoreTime | Remedy::GiveMissionTime | Remedy::GiveData | Remedy::ListFewerRows => None,
    }
}

#[derive(Clone)]
pub struct PageContext<'a> {
    pub loaded: &'a Loaded,
    pub session: &'a Session<'a>,
    /// The chosen design.
    pub model: &'a Arc<Model>,
    pub top: Option<Name>,
    /// An index into the query's views.
    pub view: usize,
    pub(super) style: Style,
    pub(super) early: &'a dyn Fn(Page),
}

impl PageContext<'_> {
    pub fn format(&self) -> NumberFormat {
        self.style.format
    }

    pub fn presentation(&self, limit: usize) -> Presentation {
        Presentation { format: self.format(), limit, advice }
    }

    /// Shows a page while the whole one is still being worked out.
    pub fn show_early(&self, page: Page) {
        (self.early)(page);
    }

    /// The page of a tab that explains a top, or else how to get one.
    pub fn with_top(&self, page: impl FnOnce(&Name) -> Result<Page, Error>) -> Result<Page, Error> {
        self.top.as_ref().map_or_else(|| Ok(self.no_top()), page)
    }

    /// Whether the chosen top has a frequency in place of a probability.
    pub fn has_frequency(&self) -> bool {
        self.top.as_ref().is_some_and(|top| Top::has_frequency(self.model, top))
    }

    /// An answer as a report shows it.
    pub fn blocks(&self, question: impl Question) -> Result<Vec<Block>, Error> {
        Ok(self.described(&question, &*self.session.ask(question.clone())?))
    }

    /// The same for a question that the user started.
    pub fn blocks_at_the_end(&self, question: impl Question) -> Result<Vec<Block>, Error> {
        Ok(self.described(&question, &*self.session.ask_to_the_end(question.clone())?))
    }

    /// Whether a question that has been asked gave too little, so that its top is to be simulated.
    pub fn calls_for_simulation(&self, question: impl Question) -> bool {
        let query = Query::new(question);
        query.top_to_simulate(&self.session.outcome(&query)).is_some()
    }

    fn described<Q: Question>(&self, question: &Q, answer: &Q::Answer) -> Vec<Block> {
        let sections = question.sections(answer, &self.presentation(Request::DEFAULT_LIMIT));
        sections.into_iter().flat_map(|section| section.blocks).collect()
    }

    pub fn refusal(&self, error: &Error) -> Page {
        let cause = self.presentation(0).explain(error);
        let why = match (error, error.remedy()) {
            (Error::Stopped(Stopped::Time), _) => "No result yet: it needs more time.".into(),
            (Error::Stopped(Stopped::Memory), _) => {
                format!("No result: {cause}. Start cutset with a larger --memory-limit.")
            }
            (_, Some(Remedy::GiveData)) => format!("No figures: {cause}. Give each a probability or a failure_rate."),
            _ => format!("No result: {cause}."),
        };
        let snippet = snippets::mission(self.model).filter(|_| error.remedy() == Some(Remedy::GiveMissionTime));
        Page { subject: self.top.as_deref().unwrap_or_default().into(), ..Page::empty(why, snippet) }
    }

    pub fn no_top(&self) -> Page {
        let model = self.model;
        if model.event_trees.is_empty() {
            Page::empty(
                "This pane explains a top, and the model has none. A block says what must work.",
                snippets::system(model),
            )
        } else {
            Page::empty(
                "No top is chosen. Press Enter on an outcome in the Studies tab (0), or t for any sequence or gate.",
                None,
            )
        }
    }

    /// Makes the query's page, with its views, whether or not there is an answer.
    pub(super) fn page(&self, query: &dyn PageQuery) -> Page {
        let views = query.views(self);
        let view = views.len().checked_sub(1).map_or(self.view, |last| self.view.min(last));
        let framed = |mut page: Page| {
            if let Body::Empty { why, snippet: snippet @ Some(_) } = &mut page.body
                && self.loaded.sources.iter().any(|source| Language::of(&source.text) != Language::Yaml)
            {
                *why += " That takes a YAML model, which `cutset convert --to yaml` writes.";
                *snippet = None;
            }
            if page.views.is_empty() && !views.is_empty() { Page { views: views.clone(), view, ..page } } else { page }
        };
        let context = PageContext { view, early: &|page| self.show_early(framed(page)), ..self.clone() };
        framed(query.page(&context).unwrap_or_else(|error| self.refusal(&error)))
    }
}
