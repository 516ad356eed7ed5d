//! From an edit to results: revisions, the parser and the analyses.

use std::sync::Arc;
use std::time::Duration;

use super::checked::{Check, Checked};
use super::panes::Answer;
use super::{Effect, State};
use crate::model::Source;
use crate::solver::Progress;

#[derive(Default)]
pub struct Work {
    revision: u64,
    /// The last revision that went to the parser.
    sent: u64,
    /// The sum of the documents' edit counts at `revision`.
    edits: u64,
    name_at_cursor: Option<String>,
    last_job: u64,
    running: bool,
    /// Whether the recovery file is behind the text.
    pub(super) unkept: bool,
    /// Of a job that has run long enough to be noticed.
    pub progress: Option<(Progress, Duration)>,
    /// The text that the panes' results, and so their spans, come from.
    pub(super) good_sources: Arc<[Source]>,
}

impl Work {
    pub(super) fn finished(&mut self, job: u64) {
        if job == self.last_job {
            (self.running, self.progress) = (false, None);
        }
    }
}

impl State {
    /// Whether the screen is about to change without a key.
    pub fn is_busy(&self) -> bool {
        self.work.running || self.checked.revision != self.work.revision
    }

    fn edits(&self) -> u64 {
        self.documents.iter().map(|document| document.editor.buffer.edits()).sum()
    }

    pub(super) fn note_edits(&mut self) {
        if self.edits() != self.work.edits {
            self.revise();
        }
    }

    pub(super) fn revise(&mut self) {
        self.work = Work {
            revision: self.work.revision + 1,
            edits: self.edits(),
            unkept: true,
            ..std::mem::take(&mut self.work)
        };
        self.panes.edited(self.work.revision);
    }

    pub(super) fn settle(&mut self) {
        if std::mem::take(&mut self.work.unkept) {
            self.effects.push(Effect::Keep(self.draft()));
        }
        if std::mem::replace(&mut self.work.sent, self.work.revision) != self.work.revision {
            let sources = self.documents.iter().map(|document| Source {
                name: self.name_of(&document.origin),
                text: document.editor.buffer.text().into(),
            });
            let check =
                Check { revision: self.work.revision, sources: sources.collect(), settings: self.panes.settings() };
            self.effects.push(Effect::Check(check));
        }
        let name = self.editor().name_at_cursor().filter(|_| self.editing);
        if std::mem::replace(&mut self.work.name_at_cursor, name.clone()) != name
            && let Some(name) = name
        {
            self.panes.choose_component(&name);
        }
        if let Some(job) = self.panes.job() {
            self.work.last_job += 1;
            (self.work.running, self.work.progress) = (true, None);
            self.effects.push(Effect::Analyse(self.work.last_job, job));
        }
        self.suggest();
        self.ask_about_changes();
    }

    pub(super) fn checked(&mut self, mut checked: Checked) {
        if checked.revision != self.work.revision {
            return;
        }

        if self.is_blank() {
            checked.problems.clear();
        }
        if checked.designs.is_some() {
            self.work.good_sources = checked.sources.clone();
        }
        let warnings = std::mem::take(&mut checked.diagnostics);
        self.panes.loaded(checked.revision, checked.designs.take(), checked.sources.clone(), warnings);
        // The name under the cursor may only now be defined.
        self.work.name_at_cursor = None;
        let old = std::mem::replace(&mut self.checked, checked);
        if old.companions != self.checked.companions {
            self.watch();
        }
    }

    pub(super) fn answered(&mut self, answer: Answer) {
        let intents = self.panes.answered(answer);
        self.carry_out(intents);
    }

    pub(super) fn cancel(&mut self) {
        if self.work.running {
            (self.work.running, self.work.progress) = (false, None);
            self.effects.push(Effect::Cancel);
            self.panes.cancelled();
            self.say(format!("Cancelled. {} starts again.", self.way_to(super::command::Command::Recalculate)));
        }
    }

    pub(super) fn is_analysing(&self) -> bool {
        self.work.running
    }
}
