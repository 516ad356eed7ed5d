//! What the result panes show, and what the user has chosen in them.
//!
//! The choices make a question for each thing on the screen. An answer counts only for the question it was asked as, so
//! a figure is current exactly when its question is still the one that the choices make.

mod actions;
mod choices;
mod commands;
mod context;
mod export;
mod figures;
mod job;
mod layout;
mod movement;
mod page;
mod pages;
mod snippets;
mod tab;
mod view;
mod what_if;

use std::path::PathBuf;
use std::sync::Arc;

pub use self::choices::Asking;
pub use self::commands::{COMMANDS, PaneCommand};
use self::figures::{Figures, Saved};
pub use self::job::{Answer, PaneJob};
use self::job::{Loaded, Query, Question, Reply};
pub use self::layout::{Content, DIVIDER, GUTTER, Layout};
use self::page::Link;
use self::pages::{Options, PageQuery};
pub use self::tab::Tab;
pub use self::view::View;
use self::what_if::WhatIf;
use crate::document::render::Style;
use crate::document::{Cell, Charset, Format, NumberFormat};
use crate::model::{Designs, Diagnostic, Item, Model, Name, Settings, Source, Span};
use crate::report::inputs;

/// What a pane needs from the rest of the workbench.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    Prompt {
        title: String,
        initial: String,
        asking: Asking,
    },
    /// Each item is the reply and a remark shown beside it.
    Pick {
        title: String,
        items: Vec<(String, String)>,
        asking: Asking,
    },
    GoTo(Span),
    /// Whole top-level YAML sections, to merge into the model's text.
    Insert {
        snippet: String,
    },
    Copy(String),
    Write {
        path: PathBuf,
        contents: String,
    },
    Status(String),
    /// The what-if changed: load the text again with the new settings.
    Reload,
}

/// How far shown figures can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freshness {
    Current,
    /// They answer the question as it stands, and more is being worked out.
    Refining,
    /// They answer an earlier question.
    Updating,
    /// The same, and the work on the present one was cancelled.
    Cancelled,
    /// They are from before the text had its error.
    Outdated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standing {
    pub freshness: Freshness,
    pub what_if: bool,
}

/// The question that something on the screen answers.
#[derive(Clone)]
struct Answered {
    question: Question,
    settled: bool,
    what_if: Option<String>,
}

#[derive(Default)]
pub struct Panes {
    pub tab: Tab,
    design: Option<Name>,
    top: Option<Name>,
    component: Option<Name>,
    /// Whether the cursor has yet to be put on that component.
    seeking: bool,
    /// The name under the editor's cursor.
    inspected: Option<Name>,
    options: Options,
    what_if: WhatIf,

    /// Of the text in the editor.
    revision: u64,
    loaded: Option<Arc<Loaded>>,
    broken: bool,
    /// The questions that the worker holds.
    asked: Vec<Question>,
    /// Not asked again until something changes.
    given_up: Vec<Question>,
    /// The whole report, while it is being worked out.
    report: Option<(Format, PathBuf)>,

    views: [View; Tab::ALL.len()],
    pages: [Option<Answered>; Tab::ALL.len()],
    figures: Option<(Answered, Figures)>,
    probability: Option<(Question, Option<Cell>)>,
    saved: Saved,

    style: Style,
    size: (usize, usize),
    layout: Layout,
    /// The tab that `layout` is of; None when that has to be made anew.
    laid_out: Option<Tab>,
}

impl Panes {
    pub fn resize(&mut self, width: u16, height: u16) {
        if std::mem::replace(&mut self.size, (width.into(), height.into())) != self.size {
            self.laid_out = None;
        }
    }

    pub fn set_format(&mut self, format: NumberFormat) {
        (self.style.format, self.laid_out) = (format, None);
    }

    pub fn set_charset(&mut self, charset: Charset) {
        (self.style.charset, self.laid_out) = (charset, None);
    }

    pub fn settings(&self) -> Settings {
        self.what_if.settings()
    }

    pub fn edited(&mut self, revision: u64) {
        self.revision = revision;
    }

    /// With no designs the text has an error, and the last good ones stay.
    pub fn loaded(
        &mut self,
        revision: u64,
        designs: Option<Arc<Designs>>,
        sources: Arc<[Source]>,
        warnings: Vec<Diagnostic>,
    ) {
        if revision < self.revision {
            return;
        }
        (self.revision, self.broken) = (revision, designs.is_none());
        self.saved.loaded(&sources);
        self.asked.clear();
        if let Some(designs) = designs {
            // The set may no longer be one.
            self.options.lit = None;
            let (settings, what_if) = (self.what_if.settings(), self.what_if.words());
            self.loaded = Some(Arc::new(Loaded { revision, designs, sources, warnings, settings, what_if }));
        }
    }

    pub fn saved(&mut self) {
        let current = self.loaded.as_ref().filter(|loaded| loaded.revision == self.revision);
        self.saved = Saved::of(current.map(|loaded| &loaded.sources));
        self.remember_figures();
    }

    /// Another model: nothing of the last one stays.
    pub fn opened(&mut self) {
        *self = Self { revision: self.revision, style: self.style, size: self.size, ..Self::default() };
    }

    pub fn cancelled(&mut self) {
        self.given_up = self.wanted();
        self.asked.clear();
        self.report = None;
    }

    /// Brings the layout up to date. A job replaces the one that is running.
    pub fn job(&mut self) -> Option<PaneJob> {
        if self.laid_out != Some(self.tab) {
            self.arrive();
        }
        let questions = self.wanted();
        if questions.is_empty() == self.asked.is_empty()
            && questions.first().is_none_or(|first| self.asked.first() == Some(first))
            && questions.iter().all(|question| self.asked.contains(question))
        {
            return None;
        }
        self.asked.clone_from(&questions);
        Some(PaneJob { loaded: self.loaded.clone()?, questions })
    }

    pub fn answered(&mut self, Answer { question, reply, settled }: Answer) -> Vec<Intent> {
        let wanted = self.wanted().contains(&question);
        if settled {
            self.asked.retain(|asked| *asked != question);
        }
        if !wanted {
            return Vec::new();
        }
        let what_if = self.loaded.as_ref().and_then(|loaded| loaded.what_if.clone());
        let answered = Answered { question, settled, what_if };
        match reply {
            Reply::Page(page) => {
                self.views[self.tab as usize].show(Arc::new(page), self.style.format);
                self.pages[self.tab as usize] = Some(answered);
                self.laid_out = None;
                for command in std::mem::take(&mut self.views[self.tab as usize].typed_ahead) {
                    self.arrive();
                    self.command(command);
                    self.laid_out = None;
                }
            }
            Reply::Figures(figures) if figures.hasty && self.figures.is_some() => {}
            Reply::Figures(figures) => {
                self.figures = Some((answered, figures));
                self.remember_figures();
            }
            Reply::Probability(value) => self.probability = Some((answered.question, value)),
            Reply::Report(contents) => {
                self.report = None;
                return vec![match (contents, answered.question.query) {
                    (Ok(contents), Query::Report(_, path)) => Intent::Write { path, contents },
                    (Err(error), _) => Intent::Status(format!("No report: {error}")),
                    _ => return Vec::new(),
                }];
            }
        }
        Vec::new()
    }

    /// The value of a name, for the editor's status line.
    pub fn describe(&self, name: &str) -> Option<String> {
        let (model, format) = (self.model()?, self.style.format);
        let text = match model.parameters.iter().find(|parameter| &*parameter.entry.name == name) {
            Some(parameter) => format!("{name} = {}", inputs::quantity(parameter.value).show(format)),
            None => {
                let item = *model.names.get(name)?;
                let question = self.question(Query::Probability(name.into()));
                let known = self.probability.as_ref().filter(|known| Some(&known.0) == question.as_ref());
                let parts = [
                    known.and_then(|known| known.1.as_ref()).map(|value| format!("Q {}", value.show(format))),
                    if let Item::Component(index) = item {
                        Some(inputs::data(&model.components[index], format))
                    } else {
                        None
                    },
                    model.entry(item).label.as_ref().map(ToString::to_string),
                ];
                let parts: Vec<String> = parts.into_iter().flatten().collect();
                (!parts.is_empty()).then(|| format!("{name}: {}", parts.join("; ")))?
            }
        };
        let loaded = self.loaded.as_ref().filter(|loaded| loaded.revision == self.revision)?;
        let design = (!Arc::ptr_eq(model, loaded.designs.baseline())).then(|| format!("({}) ", model.design));
        let what_if = loaded.what_if.as_ref().map_or("", |_| "(what-if) ");
        Some(format!("{what_if}{}{text}", design.unwrap_or_default()))
    }

    pub fn banner(&self) -> Option<String> {
        self.what_if.words().map(|words| format!("WHAT-IF (x or F9 clears): {words}"))
    }

    /// The editor's cursor is on this name.
    pub fn choose_component(&mut self, name: &str) {
        self.inspected = Some(name.into());
        if self.is_component(name) {
            self.component = Some(name.into());
        }
    }

    pub fn view(&self) -> &View {
        &self.views[self.tab as usize]
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn style(&self) -> Style {
        self.style
    }

    /// The design of the header's and the Results box's figures, unless that is the baseline.
    pub fn figures_design(&self) -> Option<&Name> {
        self.design_named(&self.figures.as_ref()?.0.question)
    }

    fn design_named(&self, question: &Question) -> Option<&Name> {
        let designs = &self.loaded.as_ref()?.designs;
        let model = context::design(designs, question.design.as_deref());
        (!Arc::ptr_eq(model, designs.baseline())).then_some(&model.design)
    }

    /// The tab, and the subject and design that its page was made for.
    pub fn title(&self) -> String {
        let asked = self.pages[self.tab as usize].as_ref().filter(|_| self.tab != Tab::Cost);
        let design = asked
            .and_then(|page| self.design_named(&page.question))
            .map_or_else(String::new, |name| format!(" ({name})"));
        match self.view().page.subject.as_str() {
            "" => format!("{}{design}", self.tab.title()),
            subject => format!("{}: {subject}{design}", self.tab.title()),
        }
    }

    pub fn has_page(&self) -> bool {
        self.pages[self.tab as usize].is_some()
    }

    pub fn page_standing(&self) -> Standing {
        self.standing(self.pages[self.tab as usize].as_ref(), self.page_question())
    }

    pub fn figures_standing(&self) -> Standing {
        self.standing(self.figures.as_ref().map(|(answered, _)| answered), self.question(Query::Figures))
    }

    fn standing(&self, answered: Option<&Answered>, wanted: Option<Question>) -> Standing {
        let given_up = wanted.as_ref().is_some_and(|wanted| self.given_up.contains(wanted));
        let freshness = match answered.zip(wanted) {
            _ if self.broken => Freshness::Outdated,
            Some((answered, wanted)) if answered.question == wanted && wanted.revision == self.revision => {
                if answered.settled || given_up { Freshness::Current } else { Freshness::Refining }
            }
            _ if given_up => Freshness::Cancelled,
            _ => Freshness::Updating,
        };
        Standing { freshness, what_if: answered.is_some_and(|answered| answered.what_if.is_some()) }
    }

    fn model(&self) -> Option<&Arc<Model>> {
        Some(context::design(&self.loaded.as_ref()?.designs, self.design.as_deref()))
    }

    fn is_component(&self, name: &str) -> bool {
        matches!(self.model().and_then(|model| model.names.get(name)), Some(Item::Component(_)))
    }

    fn question(&self, query: Query) -> Option<Question> {
        let revision = self.loaded.as_ref()?.revision;
        Some(Question { revision, design: self.design.clone(), top: self.top.clone(), style: self.style, query })
    }

    fn page_question(&self) -> Option<Question> {
        let query = PageQuery::of(self.tab, self.view().choice, &self.options, self.component.as_ref(), self.size.0)?;
        self.question(Query::Page(query))
    }

    /// What is on the screen and has no answer yet, the visible pane first.
    fn wanted(&self) -> Vec<Question> {
        let open = |question: Option<Question>, answered: Option<&Answered>| {
            question
                .filter(|question| !answered.is_some_and(|answered| answered.settled && answered.question == *question))
        };
        let page = open(self.page_question(), self.pages[self.tab as usize].as_ref());
        let figures = open(self.question(Query::Figures), self.figures.as_ref().map(|(answered, _)| answered));
        let report = self.report_query().and_then(|query| self.question(query));
        let mut wanted: Vec<Question> = page.into_iter().chain(figures).chain(report).collect();
        wanted.sort_by_key(|question| question.query.was_started());
        wanted.retain(|question| !self.given_up.contains(question));
        // Moving the editor's cursor must not interrupt other work.
        if wanted.is_empty() && self.tab == Tab::Model {
            let name =
                self.inspected.clone().filter(|name| self.model().is_some_and(|model| model.names.contains_key(name)));
            let question = name.and_then(|name| self.question(Query::Probability(name)));
            let known = self.probability.as_ref().map(|(question, _)| question);
            wanted.extend(question.filter(|question| known != Some(question) && !self.given_up.contains(question)));
        }
        wanted
    }

    /// Lays out a tab that was just turned to, or whose page is new.
    fn arrive(&mut self) {
        self.seeking |= self.laid_out.is_some();
        let current = matches!(self.page_standing().freshness, Freshness::Current | Freshness::Refining);
        if current
            && std::mem::take(&mut self.seeking)
            && let (Tab::Importance, Some(name)) = (self.tab, &self.component)
        {
            let (view, link) = (&mut self.views[self.tab as usize], Link::Name(name.clone()));
            let place = view.order.iter().position(|&row| view.page.links().get(row) == Some(&link));
            view.move_to(place.unwrap_or(view.cursor));
        }
        self.lay_out(None);
        if current {
            self.light();
        }
    }

    fn lay_out(&mut self, kept: Option<Content>) {
        let strip = !self.view().page.views.is_empty() && self.menu_width() == 0;
        let size =
            (self.size.0.saturating_sub(2 + self.menu_width()), self.size.1.saturating_sub(2 + usize::from(strip)));
        self.layout = Layout::of(&mut self.views[self.tab as usize], size, self.style, kept);
        self.laid_out = Some(self.tab);
    }

    /// The width of the list of studies; zero on other tabs.
    pub fn menu_width(&self) -> usize {
        let names = self.view().page.views.iter().filter(|_| self.tab == Tab::Studies);
        let longest = names.map(|name| unicode_width::UnicodeWidthStr::width(name.as_str())).max();
        let hidden = self.options.in_study && self.size.0 < 120;
        longest.filter(|_| !hidden).map_or(0, |longest| (longest + GUTTER + 2).max(12).min(self.size.0 * 3 / 10))
    }

    /// Whether the keys go to the list of studies.
    pub fn in_menu(&self) -> bool {
        self.tab == Tab::Studies && !self.options.in_study && !self.view().page.views.is_empty()
    }
}
