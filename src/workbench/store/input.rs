//! Where a key goes: to the overlay, to a command, or into the text.

use crossterm::event::KeyCode;

use super::State;
use super::command::{Command, Scope};
use super::key::Key;
use super::keymap::{Entry, Focus};
use super::overlay::{Asking, Overlay, Prompt, Question, moved};
use super::picker::{Choice, Item, Picker, Purpose};
use crate::workbench::tabs::TabId;

impl State {
    pub(super) fn press(&mut self, key: Key) {
        (self.notice, self.typing) = (None, false);
        let command = self.keymap.command(key, self.focus());
        let is_word_key = matches!(key.code, KeyCode::Left | KeyCode::Right | KeyCode::Backspace);
        if key.alt() && command.is_none() && !is_word_key {
            // tmux, or a slow link, has joined Esc and the next key.
            self.press(KeyCode::Esc.into());
            return self.press(key.without_alt());
        }
        let Some(overlay) = self.overlay.take() else { return self.press_beneath(key) };
        match command.filter(|_| !key.edits()) {
            Some(Command::Cancel) => self.dismiss(overlay),
            _ if key.code == KeyCode::Esc => self.dismiss(overlay),
            Some(command @ (Command::Suspend | Command::Redraw)) => {
                self.overlay = Some(overlay);
                self.run(command);
            }
            Some(command @ (Command::Quit | Command::Show(_) | Command::Open | Command::Save)) => {
                self.dismiss(overlay);
                self.run(command);
            }
            Some(Command::Help) if matches!(overlay, Overlay::Help { .. }) => {}
            Some(command @ (Command::Help | Command::Palette)) if !matches!(overlay, Overlay::Question(_)) => {
                self.dismiss(overlay);
                self.run(command);
            }
            _ => match overlay {
                Overlay::Picker(picker) => self.press_in_picker(picker, key),
                Overlay::Prompt(prompt) => self.press_in_prompt(prompt, key),
                Overlay::Question(question) => self.press_in_question(question, key),
                Overlay::Help { scroll } => self.press_in_help(scroll, key),
                Overlay::Completions { selected } => self.press_in_completions(selected, key),
                Overlay::Replacing { replacement, count } => self.press_in_replacing(replacement, count, key),
            },
        }
    }

    pub(super) fn press_beneath(&mut self, key: Key) {
        match self.keymap.command(key, self.focus()) {
            Some(command) => self.run(command),
            None if self.editing => {
                let edits = self.editor().buffer.edits();
                self.editor_mut().press(key);
                self.typing = self.editor().buffer.edits() != edits;
                self.search.1 &= !self.typing;
            }
            None if key.code == KeyCode::Enter && self.panes.tab == TabId::MODEL => self.focus_editor(),
            None => {}
        }
    }

    pub(super) fn press_pasted(&mut self, key: Key) {
        match key.typed() {
            Some(blank @ ('\r' | '\t')) if self.editing && self.overlay.is_none() => self.paste(&blank.to_string()),
            _ => self.press(key),
        }
    }

    pub(super) fn paste(&mut self, text: &str) {
        (self.notice, self.typing) = (None, false);
        match self.overlay.take() {
            Some(Overlay::Picker(mut picker)) => {
                picker.query.paste(text);
                self.narrow(picker);
            }
            Some(Overlay::Prompt(mut prompt)) => {
                prompt.field.paste(text);
                self.keep_prompt(prompt);
            }
            None | Some(Overlay::Completions { .. }) if self.editing => self.editor_mut().paste(text),
            overlay => {
                self.overlay = overlay;
                self.say("Nothing was pasted: the editor does not have the keys.");
            }
        }
    }

    fn dismiss(&mut self, overlay: Overlay) {
        match overlay {
            Overlay::Picker(Picker { purpose: Purpose::Themes { before }, .. }) => self.use_theme(&before),
            Overlay::Prompt(Prompt { asking: Asking::Find { from }, .. }) => {
                self.search.1 = false;
                self.editor_mut().buffer.place(from, false);
            }
            Overlay::Replacing { count, .. } => self.end_replacing(count),
            _ => {}
        }
    }

    fn page(&self) -> usize {
        usize::from(self.size.1.saturating_sub(8)).max(1)
    }

    fn press_in_picker(&mut self, mut picker: Picker, key: Key) {
        let chosen = picker.chosen().cloned();
        let completes = key == KeyCode::Tab.into() && matches!(picker.purpose, Purpose::Files { .. });
        match chosen {
            Some(Item { label, choice, .. }) if completes || confirms(key) && matches!(choice, Choice::Folder) => {
                picker.query.set(&label);
                self.narrow(picker);
            }
            Some(item) if confirms(key) => self.choose(item),
            _ if let Some(selected) = moved(key, picker.selected, picker.count(), self.page()) => {
                self.keep_picker(Picker { selected, ..picker });
            }
            _ => {
                picker.query.press(key);
                self.narrow(picker);
            }
        }
    }

    fn narrow(&mut self, mut picker: Picker) {
        self.follow_path(&mut picker);
        picker.filter();
        self.keep_picker(picker);
    }

    fn keep_picker(&mut self, picker: Picker) {
        if let Some(Item { label, choice: Choice::Theme, .. }) = picker.chosen() {
            self.use_theme(label);
        }
        self.overlay = picker.open();
    }

    fn press_in_prompt(&mut self, mut prompt: Prompt, key: Key) {
        if confirms(key) {
            return self.submit(prompt.asking, prompt.field.text().into());
        }
        if let (Asking::Find { .. }, KeyCode::Up | KeyCode::Down | KeyCode::F(3)) = (&prompt.asking, key.code) {
            self.find_again(key.code != KeyCode::Up && !key.shift());
            self.overlay = Some(Overlay::Prompt(prompt));
            return;
        }
        prompt.field.press(key);
        self.keep_prompt(prompt);
    }

    fn keep_prompt(&mut self, prompt: Prompt) {
        if let Asking::Find { from } = prompt.asking {
            self.find(prompt.field.text(), from);
        }
        self.overlay = Some(Overlay::Prompt(prompt));
    }

    fn press_in_question(&mut self, mut question: Question, key: Key) {
        let letter = key.typed().map(|letter| letter.to_ascii_lowercase());
        let by_letter = question.replies.iter().position(|reply| letter.is_some() && reply.letter == letter);
        if let Some(index) = by_letter.or(confirms(key).then_some(question.selected)) {
            return self.decide(question.replies.swap_remove(index).decision);
        }
        question.selected = moved(key, question.selected, question.replies.len(), 1).unwrap_or(question.selected);
        self.overlay = Some(Overlay::Question(question));
    }

    /// The headings of the help, each with its commands; those of the place that the user is in come first.
    pub fn help(&self) -> Vec<(&'static str, Vec<Entry>)> {
        let pane = Focus::Pane(self.panes.tab);
        let mut sections = vec![
            ("Anywhere", self.keymap.entries(|scope| scope == Scope::Anywhere)),
            ("In the editor", self.keymap.entries(|scope| scope == Scope::Editor)),
            (
                "On this tab, outside the editor",
                self.keymap.entries(|scope| scope != Scope::Anywhere && scope.covers(pane)),
            ),
        ];
        sections[..if self.editing { 2 } else { 3 }].rotate_right(1);
        sections
    }

    /// The lines that the help shows at once.
    pub fn help_height(&self) -> usize {
        self.page() + 2
    }

    fn press_in_help(&mut self, scroll: usize, key: Key) {
        let lines: usize = self.help().iter().map(|(_, entries)| entries.len() + 2).sum();
        let scroll = match key.code {
            KeyCode::Char('q' | '?') | KeyCode::Enter => return,
            KeyCode::Up | KeyCode::Char('k') => scroll.saturating_sub(1),
            KeyCode::Down | KeyCode::Char('j') => scroll + 1,
            KeyCode::PageUp => scroll.saturating_sub(self.page()),
            KeyCode::PageDown | KeyCode::Char(' ') => scroll + self.page(),
            KeyCode::Home => 0,
            KeyCode::End => lines,
            _ => scroll,
        };
        self.overlay = Some(Overlay::Help { scroll: scroll.min(lines.saturating_sub(self.help_height() + 1)) });
    }
}

pub fn confirms(key: Key) -> bool {
    matches!(key.typed(), Some('\r' | '\n'))
}
