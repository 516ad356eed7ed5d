//! Carries out what the store asks for.

use super::{Runtime, disk, external, input, terminal};
use crate::files;
use crate::workbench::store::{Effect, Message};

impl Runtime {
    pub(super) fn perform(&mut self, effect: Effect) -> Option<Message> {
        match effect {
            Effect::Check(check) => self.workers.check(check),
            Effect::Analyse(number, job) => self.workers.analyse(number, job),
            Effect::Cancel => self.workers.cancel(),
            Effect::Open { origins, recovering } => return Some(disk::open(origins, recovering)),
            Effect::Write(write) => return Some(disk::write(write)),
            Effect::Reread { path, asked } => return Some(disk::reread(path, asked)),
            Effect::Watch(paths) => self.watcher.watch(paths),
            Effect::List(folder, path) => return Some(Message::Listed { folder, entries: disk::list(&path) }),
            Effect::Keep(draft) => self.keeper.keep(draft),
            Effect::FindDrafts { asked } => return Some(Message::Drafts { found: self.keeper.others(), asked }),
            Effect::DiscardDraft(path) => self.keeper.discard(&path),
            Effect::RememberRecent(path) => self.folders.remember_recent(&path),
            Effect::RememberTheme(theme) => {
                let cause = files::cause(&self.folders.remember_theme(&theme).err()?);
                return Some(Message::Failed(format!("The theme could not be put in the config file: {cause}.")));
            }
            Effect::Copy(text) => terminal::copy(&text),
            Effect::EditFile { path, line } => {
                let outcome = self.outside(|| external::edit_file(&path, line));
                return Some(outcome.map_or_else(Message::Failed, |()| disk::reread(path, false)));
            }
            Effect::EditText { name, text, line } => {
                let outcome = self.outside(|| external::edit_text(&name, &text, line));
                return Some(outcome.map_or_else(Message::Failed, Message::EditedOutside));
            }
            Effect::Suspend => self.outside(terminal::suspend),
            Effect::Redraw => self.resume(),
            Effect::Quit => self.exit = Some(0),
        }
        None
    }

    /// Hands the terminal to something else for a while. The link may drop meanwhile, so the text is kept first.
    fn outside<T>(&mut self, run: impl FnOnce() -> T) -> T {
        self.keeper.keep(self.state.draft());
        self.keeper.flush();
        let paused = input::pause();
        terminal::restore();
        let outcome = run();
        self.resume();
        drop(paused);
        outcome
    }
}
