//! Which needs are still open, and how far what is on the screen can be trusted meanwhile.

use std::sync::Arc;

use super::refresh::{Need, Part, Shown};
use super::{Answer, Intent, Page, Panes, Refresh, Selection, status};
use crate::engine::Finality;
use crate::workbench::tabs::TabId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freshness {
    Current,
    /// The figures answer the need as it stands, and more is being worked out.
    Refining,
    /// The same, but the work has stopped until the user says to go on.
    Paused,
    /// They answer an earlier need.
    Updating,
    /// The same, and the work on the present one was cancelled.
    Cancelled,
    /// They are from before the text had its error.
    Outdated,
}

/// What must be said beside some figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Marks {
    pub freshness: Freshness,
    pub what_if: bool,
}

/// The need that something on the screen answers.
pub(super) struct Answered {
    pub need: Need,
    finality: Finality,
    pub what_if: Option<String>,
}

impl Panes {
    /// Brings the layout up to date. A refresh replaces the one that is running.
    pub fn refresh(&mut self) -> Option<Refresh> {
        if self.laid_out != Some(self.tab) {
            self.arrive();
        }
        let needs = self.open_needs();
        if needs.first() == self.asked.first() && needs.iter().all(|need| self.asked.contains(need)) {
            return None;
        }
        self.asked.clone_from(&needs);
        let extensions = if std::mem::take(&mut self.going_on) { self.extensions } else { 0 };
        Some(Refresh { loaded: self.loaded.clone()?, needs, extensions })
    }

    pub fn answered(&mut self, Answer { need, content, finality }: Answer) -> Vec<Intent> {
        let is_open = self.open_needs().contains(&need);
        if finality != Finality::Refining {
            self.asked.retain(|asked| *asked != need);
        }
        if !is_open {
            return Vec::new();
        }
        let what_if = self.loaded.as_ref().and_then(|loaded| loaded.what_if.clone());
        let answered = Answered { need, finality, what_if };
        match content {
            Shown::Page(page) => self.show_page(page, answered),
            Shown::Results(results) => {
                let shown = self.results.as_ref();
                if shown.is_none_or(|(earlier, shown)| results.are_better_than(shown, earlier.need == answered.need)) {
                    self.results = Some((answered, results));
                    self.remember_figures();
                }
            }
            Shown::Probability(value) => self.probability = Some((answered.need, value)),
            Shown::Report(contents) => {
                return match (contents, self.report.take()) {
                    (Ok(contents), Some((_, path))) => vec![Intent::Write { path, contents }],
                    (Ok(_), None) => Vec::new(),
                    (Err(error), _) => status(format!("No report: {error}")),
                };
            }
        }
        Vec::new()
    }

    fn show_page(&mut self, page: Page, answered: Answered) {
        let slot = &mut self.slots[self.tab];
        slot.view.show(Arc::new(page), self.style.format);
        (slot.answered, self.laid_out) = (Some(answered), None);
        for command in std::mem::take(&mut slot.view.typed_ahead) {
            self.arrive();
            self.command(command);
            self.laid_out = None;
        }
    }

    pub fn cancelled(&mut self) {
        self.given_up = self.open_needs();
        self.asked.clear();
        self.report = None;
    }

    /// Whether the work on anything on the screen has stopped short of its best answer.
    pub fn is_paused(&self) -> bool {
        [self.page_marks(), self.results_marks()].iter().any(|marks| marks.freshness == Freshness::Paused)
    }

    /// Takes up work that was paused or cancelled, from what it had reached. Tells whether there was any.
    pub fn go_on(&mut self) -> bool {
        let is_given_up =
            [self.page_need(), self.need(Part::Results)].iter().flatten().any(|need| self.given_up.contains(need));
        if self.broken || !(is_given_up || self.is_paused()) {
            return false;
        }
        if self.is_paused() {
            (self.extensions, self.going_on) = (self.extensions + 1, true);
        }
        let shown =
            self.slots[self.tab].answered.iter_mut().chain(self.results.iter_mut().map(|(answered, _)| answered));
        shown
            .filter(|answered| answered.finality == Finality::Paused)
            .for_each(|answered| answered.finality = Finality::Refining);
        self.given_up.clear();
        true
    }

    pub fn page_marks(&self) -> Marks {
        self.marks(self.slots[self.tab].answered.as_ref(), self.page_need())
    }

    pub fn results_marks(&self) -> Marks {
        self.marks(self.results.as_ref().map(|(answered, _)| answered), self.need(Part::Results))
    }

    fn marks(&self, answered: Option<&Answered>, need: Option<Need>) -> Marks {
        let given_up = need.as_ref().is_some_and(|need| self.given_up.contains(need));
        let freshness = match answered.zip(need) {
            _ if self.broken => Freshness::Outdated,
            Some((answered, need)) if answered.need == need && need.revision == self.revision => {
                match answered.finality {
                    Finality::Final => Freshness::Current,
                    Finality::Refining if !given_up => Freshness::Refining,
                    Finality::Refining | Finality::Paused => Freshness::Paused,
                }
            }
            _ if given_up => Freshness::Cancelled,
            _ => Freshness::Updating,
        };
        Marks { freshness, what_if: answered.is_some_and(|answered| answered.what_if.is_some()) }
    }

    pub(super) fn need(&self, part: Part) -> Option<Need> {
        let (revision, Selection { design, top, .. }) = (self.loaded.as_ref()?.revision, &self.selection);
        Some(Need { revision, design: design.clone(), top: top.clone(), style: self.style, part })
    }

    pub(super) fn page_need(&self) -> Option<Need> {
        let slot = &self.slots[self.tab];
        self.need(Part::Page { view: slot.view.choice, query: slot.tab.query(&slot.view, &self.selection)? })
    }

    /// What is on the screen and is still being worked out, the visible pane first.
    fn open_needs(&self) -> Vec<Need> {
        let open = |need: Option<Need>, answered: Option<&Answered>| {
            need.filter(|need| {
                answered.is_none_or(|answered| answered.finality == Finality::Refining || answered.need != *need)
            })
        };
        let page = open(self.page_need(), self.slots[self.tab].answered.as_ref());
        let results = open(self.need(Part::Results), self.results.as_ref().map(|(answered, _)| answered));
        let report = self.report_part().and_then(|part| self.need(part));
        let mut needs: Vec<Need> = page.into_iter().chain(results).chain(report).collect();
        needs.sort_by_key(|need| need.part.was_started());
        needs.retain(|need| !self.given_up.contains(need));
        // Moving the editor's cursor must not interrupt other work.
        if needs.is_empty() && self.tab == TabId::MODEL {
            let name =
                self.inspected.clone().filter(|name| self.model().is_some_and(|model| model.names.contains_key(name)));
            let known = self.probability.as_ref().map(|(need, _)| need);
            let need = name.and_then(|name| self.need(Part::Probability(name)));
            needs.extend(need.filter(|need| known != Some(need) && !self.given_up.contains(need)));
        }
        needs
    }
}
