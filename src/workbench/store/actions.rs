//! What commands, choices and replies do.

use super::checked::{Lines, Location, Problem};
use super::command::{Command, Editing, Scope};
use super::config::DIGITS;
use super::document::Origin;
use super::overlay::{Asking, Decision, Overlay, Prompt};
use super::panes::Intent;
use super::picker::{Choice, Item, Picker, Purpose};
use super::saving::Next;
use super::{Effect, State};
use crate::model::{Severity, Span};
use crate::workbench::editor::snippets::{SNIPPETS, section_of};
use crate::workbench::editor::syntax::{self, Language};
use crate::workbench::tabs::TabId;

impl State {
    pub(super) fn run(&mut self, command: Command) {
        match command {
            Command::Palette => self.overlay = self.palette().open(),
            Command::Help => self.overlay = Some(Overlay::Help { scroll: 0 }),
            Command::Open => self.pick_file(),
            Command::Save => self.save(self.current, None),
            Command::SaveAs => self.ask_for_name(self.current, None),
            Command::Quit => self.leave(Next::Quit),
            Command::New => self.open(Origin::Untitled),
            Command::OpenExample => self.pick_example(),
            Command::OpenRecent => self.pick_recent(),
            Command::SwitchFile => self.pick_document(),
            Command::Revert => self.revert(),
            Command::Recover => self.effects.push(Effect::FindDrafts { asked: true }),
            Command::ExternalEditor => self.edit_outside(),
            Command::GoToName => self.pick_name(),
            Command::PreviousProblem => self.go_to_problem(false),
            Command::NextProblem => self.go_to_problem(true),
            Command::Problems => self.pick_problem(),
            Command::Snippet => self.pick_snippet(),
            Command::Cancel if self.is_analysing() => self.cancel(),
            Command::Cancel if self.editing && self.editor().buffer.selection().is_some() => self.edit(Editing::Copy),
            Command::Cancel => self.say(format!("Nothing is running. {} quits.", self.way_to(Command::Quit))),
            Command::Recalculate if self.panes.go_on() => {}
            Command::Recalculate => self.revise(),
            Command::Theme => self.pick_theme(),
            Command::MoreDigits => self.set_digits(self.format.digits + 1),
            Command::FewerDigits => self.set_digits(self.format.digits - 1),
            Command::ToggleResults => self.shows_results = !self.shows_results,
            Command::Suspend => self.effects.push(Effect::Suspend),
            Command::Redraw => self.effects.push(Effect::Redraw),
            Command::Show(TabId::MODEL) | Command::Edit => self.focus_editor(),
            Command::Show(tab) => self.show(tab),
            // Passing through the Model tab does not enter the editor, where Tab would indent.
            Command::NextTab => self.show(self.panes.tab.moved(1)),
            Command::PreviousTab => self.show(self.panes.tab.moved(-1)),
            Command::Escape => drop(self.panes.escape()),
            Command::Leave => (self.editing, self.search.1) = (false, false),
            Command::Editing(editing) => self.edit(editing),
            Command::Pane(command) => {
                let intents = self.panes.command(command);
                self.carry_out(intents);
            }
        }
    }

    /// How to tell the user to run a command from where they are.
    pub fn way_to(&self, command: Command) -> String {
        self.keymap.key(command, self.focus()).map_or_else(|| "The palette".into(), |key| key.to_string())
    }

    fn set_digits(&mut self, digits: usize) {
        self.format.digits = digits.clamp(*DIGITS.start(), *DIGITS.end());
        self.panes.set_format(self.format);
        self.say(format!("Significant digits: {}", self.format.digits));
    }

    pub(super) fn use_theme(&mut self, name: &str) {
        if let Some(theme) = self.themes.get(name) {
            self.theme = theme.clone();
        }
    }

    pub(super) fn carry_out(&mut self, intents: Vec<Intent>) {
        self.editing &= self.panes.tab == TabId::MODEL;
        for intent in intents {
            match intent {
                Intent::Prompt { title, initial, asking } => {
                    self.overlay = Prompt::open(title, &initial, Asking::Pane(asking))
                }
                Intent::Pick { title, items, asking } => {
                    let items =
                        items.into_iter().map(|item| Item::new(item.reply, item.remark, Choice::Pane(asking.clone())));
                    self.overlay = Picker::new(title, items.collect()).open();
                }
                Intent::GoTo(span) => self.go_to_span(span),
                Intent::Insert { snippet } => self.insert_snippet(&snippet),
                Intent::Replace(texts) => self.replace_spans(texts),
                Intent::Try(values) => {
                    if self.panes.try_values(&values) {
                        self.note_edits();
                        self.revise_what_if();
                    }
                }
                Intent::Copy(text) => self.copy(text),
                Intent::Write { path, contents } => self.export(&path, contents),
                Intent::Status(text) => self.say(text),
                Intent::WhatIfChanged => {
                    self.note_edits();
                    self.revise_what_if();
                }
            }
        }
    }

    pub(super) fn choose(&mut self, Item { label, choice, .. }: Item) {
        match choice {
            Choice::Command(command) => self.run_from_palette(command),
            Choice::Open(origin) => self.open(origin),
            Choice::Theme => self.effects.push(Effect::RememberTheme(label)),
            Choice::Snippet(snippet) => self.insert_snippet(snippet),
            Choice::Location(place) => self.jump(place),
            Choice::Draft(found) => self.offer(found),
            Choice::Pane(asking) => self.submit(Asking::Pane(asking), label),
            Choice::Folder | Choice::Nothing => {}
        }
    }

    pub(super) fn submit(&mut self, asking: Asking, text: String) {
        match asking {
            Asking::SaveAs { document, next } => self.save_as(document, text.trim(), next),
            Asking::Line => self.go_to_line(&text),
            Asking::Find { from } => self.end_finding(&text, from),
            Asking::ReplaceWhat => self.ask_for_replacement(text),
            Asking::ReplaceWith => self.start_replacing(text),
            Asking::Pane(asking) => {
                let intents = self.panes.reply(asking, text);
                self.carry_out(intents);
            }
        }
    }

    pub(super) fn decide(&mut self, decision: Decision) {
        match decision {
            Decision::Nothing => {}
            Decision::SaveThen(next) => self.save_all_then(next),
            Decision::Proceed(next) => self.proceed(next),
            Decision::SaveAs { document, next } => self.ask_for_name(document, next),
            Decision::Write(write) => self.effects.push(Effect::Write(write)),
            Decision::Reread(path) => self.effects.push(Effect::Reread { path, asked: true }),
            Decision::Recover(found) => self.recover(found),
            Decision::DiscardDraft(found) => self.effects.push(Effect::DiscardDraft(found.path)),
        }
    }

    /// Every command: first those of this place, then the general ones, then those of other tabs.
    fn palette(&self) -> Picker {
        let focus = self.focus();
        let mut bindings: Vec<_> =
            self.keymap.bindings.iter().filter(|binding| binding.spec.command != Command::Palette).collect();
        bindings.sort_by_key(|binding| match binding.spec.scope {
            Scope::Tabs(_) if binding.spec.scope.covers(focus) => 0,
            Scope::Anywhere => 1,
            scope => 2 + usize::from(!scope.covers(focus)),
        });
        let items = bindings.into_iter().map(|binding| {
            let key = self.keymap.key(binding.spec.command, focus).or(binding.keys.first().copied());
            let mut detail = key.map(|key| key.to_string()).unwrap_or_default();
            if let Some(tab) = binding.spec.scope.tab_to_turn_to(self.panes.tab) {
                detail = format!("{detail} on {}", tab.title()).trim_start().into();
            }
            Item::new(binding.spec.title, detail, Choice::Command(binding.spec.command))
        });
        Picker::new("Commands", items.collect())
    }

    /// Goes first to where the command applies.
    fn run_from_palette(&mut self, command: Command) {
        match self
            .keymap
            .bindings
            .iter()
            .find(|binding| binding.spec.command == command)
            .map(|binding| binding.spec.scope)
        {
            Some(Scope::Editor) => self.focus_editor(),
            scope => {
                scope.and_then(|scope| scope.tab_to_turn_to(self.panes.tab)).into_iter().for_each(|tab| self.show(tab))
            }
        }
        self.run(command);
    }

    fn pick_theme(&mut self) {
        let items = self.themes.values().map(|theme| Item::new(&theme.id, &theme.description, Choice::Theme));
        let selected = self.themes.get_index_of(&self.theme.id).unwrap_or(0);
        let purpose = Purpose::Themes { before: self.theme.id.clone() };
        self.overlay = Picker { selected, purpose, ..Picker::new("Theme", items.collect()) }.open();
    }

    fn pick_document(&mut self) {
        let items = self.documents.iter().enumerate().map(|(file, document)| {
            let place = Location { file, position: document.editor.buffer.cursor() };
            Item::new(document.origin.name(), if document.is_dirty() { "unsaved" } else { "" }, Choice::Location(place))
        });
        self.overlay = Picker { selected: self.current, ..Picker::new("Files of this model", items.collect()) }.open();
    }

    fn pick_name(&mut self) {
        let names = self.checked.names.iter();
        let items = names.map(|(name, place)| Item::new(&*name.name, name.kind.noun(), Choice::Location(*place)));
        self.overlay = Picker::new("Go to a name", items.collect()).open();
    }

    fn pick_problem(&mut self) {
        let items = self.checked.problems.iter().map(|problem| {
            Item::new(
                self.problem_label(problem),
                &problem.text,
                problem.place.map_or(Choice::Nothing, Choice::Location),
            )
        });
        self.overlay = Picker::new("Errors and warnings", items.collect()).open();
    }

    /// Such as `14:20 error`, with the file's name if it is not the one being edited.
    pub fn problem_label(&self, problem: &Problem) -> String {
        let severity = if problem.severity == Severity::Error { "error" } else { "warning" };
        let Some(Location { file, position }) = problem.place else { return severity.into() };
        let source = self.checked.sources.get(file).filter(|_| file != self.current);
        if let Some(workbook) = source.filter(|source| source.is_workbook()) {
            // The message names the sheet and the cell.
            return format!("{} {severity}", workbook.name);
        }
        let source = source.map(|source| format!("{}:", source.name)).unwrap_or_default();
        format!("{source}{}:{} {severity}", position.line + 1, position.column + 1)
    }

    fn go_to_problem(&mut self, forward: bool) {
        let here = self.cursor();
        let places = self.checked.problems.iter().filter_map(|problem| problem.place);
        let places: Vec<_> = places.filter(|place| place.file < self.documents.len()).collect();
        let next = match forward {
            true => places.iter().find(|place| **place > here).or(places.first()),
            false => places.iter().rfind(|place| **place < here).or(places.last()),
        };
        match next {
            Some(place) => self.jump(*place),
            None if self.checked.problems.is_empty() => self.say("There are no errors or warnings."),
            None => self.pick_problem(),
        }
    }

    /// The span is one of the last text without errors, so its name is looked up anew if the text has moved on.
    fn go_to_span(&mut self, span: Span) {
        let sources = &self.revisions.good_sources;
        let spelt =
            sources.get(span.file as usize).and_then(|source| source.text.get(span.start as usize..span.end as usize));
        let moved = spelt
            .filter(|_| self.checked.sources != *sources)
            .and_then(|name| self.checked.definition(&syntax::name_of(name)));
        if let Some(place) = moved.map(|(_, place)| *place).or_else(|| Lines::of(sources).place(span)) {
            self.jump(place);
        }
    }

    fn pick_snippet(&mut self) {
        let items = SNIPPETS
            .iter()
            .map(|(about, text)| Item::new(section_of(text).unwrap_or(text), *about, Choice::Snippet(text)));
        self.overlay = Picker::new("Insert a section", items.collect()).open();
    }

    /// The places are those of the last text that had no error, so nothing is written unless that is still the text.
    fn replace_spans(&mut self, mut texts: Vec<(Span, String)>) {
        let file = texts.first().map_or(0, |(span, _)| span.file as usize);
        let Some(source) = self.revisions.good_sources.get(file).cloned() else { return };
        let is_in_one_file = texts.iter().all(|(span, _)| span.file as usize == file);
        let Some(document) =
            self.documents.get_mut(file).filter(|it| is_in_one_file && it.editor.language() == Language::Yaml)
        else {
            return self.complain("Nothing was written: the parameters must all be in one YAML file that is open.");
        };
        let mut text = document.editor.buffer.text();
        if text != *source.text {
            return self.complain("Nothing was written: the text has changed since these figures were worked out.");
        }
        texts.sort_by_key(|(span, _)| std::cmp::Reverse(*span));
        texts.dedup_by_key(|(span, _)| *span);
        texts.iter().for_each(|(span, new)| text.replace_range(span.start as usize..span.end as usize, new));
        document.editor.set_text(&text);
        self.say("The design is written into the text; undo in the Model tab takes it back.");
    }

    fn insert_snippet(&mut self, snippet: &str) {
        if self.document().is_a_table() {
            return self.complain("These lines are YAML, and this file is a table. Include it in a YAML file.");
        }
        if self.editor().language() != Language::Yaml {
            let language = self.editor().language().name();
            return self.complain(format!(
                "These lines are YAML, and this file is {language}. `cutset convert --to yaml` translates it."
            ));
        }
        let lines = self.editor().buffer.lines();
        if let Some(line) =
            lines.iter().position(|line| snippet.lines().count() == 1 && section_of(line) == section_of(snippet))
        {
            self.jump(Location { file: self.current, position: self.editor().buffer.line_end(line) });
            return self.say("The model has this line already.");
        }
        self.focus_editor();
        self.editor_mut().insert_sections(snippet);
    }
}
