//! Saving, and the questions that keep anything from being lost or overwritten unasked.

use std::path::{Path, PathBuf};

use super::document::{Fingerprint, Origin};
use super::overlay::{Asking, Decision, Prompt, Question};
use super::recovery::Found;
use super::{Effect, State, Written};
use crate::formats::encoding::{self, Encoding};

/// What the user was about to do when unsaved text got in the way.
#[derive(Clone)]
pub enum Next {
    Quit,
    Open { origins: Vec<Origin>, recovering: Option<Found> },
}

pub struct Write {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// The only version of the file that may be replaced.
    pub expected: Option<Fingerprint>,
    /// None for an export.
    save: Option<Save>,
}

struct Save {
    document: usize,
    encoding: Encoding,
    next: Option<Next>,
}

impl State {
    pub(super) fn leave(&mut self, next: Next) {
        let unsaved = self.documents.iter().filter(|document| document.is_dirty());
        let names: Vec<_> = unsaved.map(|document| document.origin.name()).collect();
        if names.is_empty() {
            return self.proceed(next);
        }
        let replies = vec![
            Decision::SaveThen(next.clone()).offered('s', "Save"),
            Decision::Proceed(next).offered('d', "Discard the changes"),
            Decision::Nothing.offered('c', "Cancel"),
        ];
        self.overlay =
            Question::open("Unsaved changes", format!("Save the changes to {}?", names.join(" and ")), replies);
    }

    pub(super) fn proceed(&mut self, next: Next) {
        match next {
            Next::Quit => self.effects.extend([Effect::Keep(None), Effect::Quit]),
            Next::Open { origins, recovering } => self.effects.push(Effect::Open { origins, recovering }),
        }
    }

    pub(super) fn save_all_then(&mut self, next: Next) {
        match self.documents.iter().position(|document| document.is_dirty()) {
            Some(document) => self.save(document, Some(next)),
            None => self.proceed(next),
        }
    }

    pub(super) fn save(&mut self, document: usize, next: Option<Next>) {
        match self.documents[document].origin.path() {
            Some(path) => self.save_to(document, path.into(), next),
            None => self.ask_for_name(document, next),
        }
    }

    pub(super) fn ask_for_name(&mut self, document: usize, next: Option<Next>) {
        let saved = &self.documents[document];
        let initial = saved.origin.path().map_or_else(|| saved.file_name(), |path| self.shown(path));
        self.overlay = Prompt::open("Save as", &initial, Asking::SaveAs { document, next });
    }

    pub(super) fn save_as(&mut self, document: usize, typed: &str, next: Option<Next>) {
        if typed.is_empty() {
            return self.complain("Not saved: no name was given.");
        }
        self.save_to(document, self.resolve(typed), next);
    }

    fn save_to(&mut self, document: usize, path: PathBuf, next: Option<Next>) {
        let saved = &self.documents[document];
        let (text, expected) =
            (saved.editor.buffer.text(), saved.on_disk.filter(|_| saved.origin.path() == Some(&path)));
        let write = |bytes, encoding| Write { path, bytes, expected, save: Some(Save { document, encoding, next }) };
        match encoding::encode(&text, &saved.encoding) {
            Ok(bytes) => self.effects.push(Effect::Write(write(bytes, saved.encoding))),
            Err(error) => {
                let in_utf8 = Decision::Write(write(text.into_bytes(), Encoding::default()));
                let replies = vec![Decision::Nothing.offered('c', "Cancel"), in_utf8.offered('u', "Save in UTF-8")];
                self.overlay = Question::open("Not saved", format!("{error}."), replies);
            }
        }
    }

    pub(super) fn export(&mut self, typed: &Path, contents: String) {
        let path = self.resolve(&typed.to_string_lossy());
        if self.documents.iter().any(|document| document.origin.path() == Some(&path)) {
            return self.complain(format!("Not written: {} is the model itself.", self.shown(&path)));
        }
        self.effects.push(Effect::Write(Write { path, bytes: contents.into_bytes(), expected: None, save: None }));
    }

    pub(super) fn written(&mut self, write: Write, outcome: Written) {
        let name = self.shown(&write.path);
        let elsewhere =
            write.save.as_ref().map(|save| Decision::SaveAs { document: save.document, next: save.next.clone() });
        let elsewhere = elsewhere.map(|decision| decision.offered('a', "Save as another file"));
        let cancel = Decision::Nothing.offered('c', "Cancel");
        match outcome {
            Written::Done => self.finish(write, &name),
            Written::Differs(found) => {
                let is_own = write
                    .save
                    .as_ref()
                    .is_some_and(|save| self.documents[save.document].origin.path() == Some(&write.path));
                let (title, text) = match is_own {
                    true => ("Changed on disk", format!("{name} has changed on disk since you opened or saved it.")),
                    false => ("File exists", format!("{name} exists already.")),
                };
                let reload =
                    Decision::Reread(write.path.clone()).offered('r', "Reload the file (undo brings my text back)");
                let overwrite = Decision::Write(Write { expected: Some(found), ..write }).offered('o', "Overwrite it");
                let replies = [elsewhere, is_own.then_some(reload), Some(cancel), Some(overwrite)];
                self.overlay = Question::open(title, text, replies.into_iter().flatten().collect());
            }
            Written::Failed(cause) if let Some(elsewhere) = elsewhere => {
                let text = format!("{name} could not be saved: {cause}. Your text is still here.");
                self.overlay = Question::open("Not saved", text, vec![elsewhere, cancel]);
            }
            Written::Failed(cause) => self.complain(format!("{name} could not be written: {cause}.")),
        }
    }

    fn finish(&mut self, write: Write, name: &str) {
        let Some(Save { document, encoding, next }) = write.save else { return self.say(format!("Wrote {name}.")) };
        let (saved, origin) = (&mut self.documents[document], Origin::File(write.path.clone()));
        saved.encoding = encoding;
        saved.mark_saved(Some(Fingerprint::of(&write.bytes)));
        if std::mem::replace(&mut saved.origin, origin) != saved.origin {
            // The files that the model names are looked for beside it.
            self.revise();
            self.watch();
        }
        self.effects.push(Effect::RememberRecent(write.path));
        self.note_recent();
        self.revisions.unkept = true;
        self.panes.saved();
        self.say(format!("Saved {name}."));
        if let Some(next) = next {
            self.save_all_then(next);
        }
    }
}
