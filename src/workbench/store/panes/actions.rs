//! What each command does.

use super::page::{self, Body, Link};
use super::what_if::WhatIf;
use super::{Asking, Intent, PaneCommand, Panes, numbers};
use crate::model::{Name, Span};
use crate::workbench::tabs::{Action, TabId};

pub(super) const NO_MODEL: &str = "There are no results until the model has no errors";

pub fn status(text: impl Into<String>) -> Vec<Intent> {
    vec![Intent::Status(text.into())]
}

impl Panes {
    pub fn command(&mut self, command: PaneCommand) -> Vec<Intent> {
        use PaneCommand::*;
        let waiting = !self.has_page() && !self.broken;
        if matches!(command, Fold | UnfoldAll)
            && self.with_tab(self.tab, |tab, pane| tab.toggle_folds(pane)) == Some(true)
        {
            return Vec::new();
        }
        let format = self.style.format;
        let view = &mut self.slots[self.tab].view;

        match command {
            Up | Down | PageUp | PageDown | First | Last | NextView | PreviousView if waiting => {
                view.typed_ahead.push(command);
            }
            Up | Down | PageUp | PageDown | First | Last | Left | Right | FarLeft | FarRight => {
                self.step(command);
                return Vec::new();
            }
            NextView => self.turn_view(1),
            PreviousView => self.turn_view(-1),
            Zoom if view.page.detail.is_none() && view.page.head.is_empty() && view.page.foot.is_empty() => {
                return status("This pane shows all it has");
            }
            Zoom => (view.zoomed, view.top, view.left) = (!view.zoomed, 0, 0),
            Fold => view.fold(None, format),
            UnfoldAll => view.unfold_all(format),
            Reverse => {
                let Some(sort) = view.sorted_by() else { return self.ask(Asking::Sort) };
                view.sort = Some(page::Sort { descending: !sort.descending, ..sort });
                view.cursor = 0;
                view.arrange(format);
            }
            Own(tab, index) => return self.act(&tab.spec().commands[index].action, ""),
            Open => return self.open(),
            Copy => return self.copy(),
            Fail | Hold => return self.force(command == Fail),
            Raise => return self.nudge(1),
            Lower => return self.nudge(-1),
            ClearWhatIf if !self.what_if.is_on() => return status("No what-if is on"),
            ClearWhatIf => {
                self.what_if = WhatIf::default();
                return vec![Intent::WhatIfChanged];
            }
            Filter => return self.ask(Asking::Filter),
            Sort => return self.ask(Asking::Sort),
            Export => return self.ask(Asking::Format { whole: false }),
            ExportAll => return self.ask(Asking::Format { whole: true }),
            ChooseTop => return self.ask(Asking::Top),
            ChooseDesign => return self.ask(Asking::Design),
            ChooseComponent => return self.ask(Asking::Component),
            SetNumber => return self.ask(Asking::Number),
        }
        self.laid_out = None;
        Vec::new()
    }

    fn open(&mut self) -> Vec<Intent> {
        match &self.view().page.clone().body {
            Body::Empty { snippet: Some(snippet), .. } => return vec![Intent::Insert { snippet: snippet.clone() }],
            Body::Start(_, action) => return self.act(action, ""),
            _ if self.in_menu() => {
                (self.view_mut().inside, self.laid_out) = (true, None);
                return Vec::new();
            }
            _ => {}
        }
        if let Some(intents) = self.with_tab(self.tab, |tab, pane| tab.open(pane)).flatten() {
            return intents;
        }
        match self.view().link().clone() {
            Link::Definition(span) => vec![Intent::GoTo(span)],
            link => match link.names() {
                [] => Vec::new(),
                [name] => self.go_to(name),
                _ => self.ask(Asking::Definition),
            },
        }
    }

    /// Runs one of a tab's own commands, or gives it the reply that it asked for.
    pub(super) fn act(&mut self, action: &Action, reply: &str) -> Vec<Intent> {
        self.laid_out = None;

        self.with_tab(action.tab(), |tab, pane| action.run(tab, pane, reply)).unwrap_or_else(|| status(NO_MODEL))
    }

    pub(super) fn go_to(&mut self, name: &str) -> Vec<Intent> {
        self.choose_component(name);
        self.definition(name)
            .map_or_else(|| status(format!("{name} has no line of its own")), |span| vec![Intent::GoTo(span)])
    }

    fn definition(&self, name: &str) -> Option<Span> {
        let model = self.model()?;
        // A common-cause event is named after its group.
        let group = model.common_causes.iter().map(|group| &group.entry);
        let mut group = group.filter(|entry| name.split('[').next() == Some(&entry.name));
        model.names.get(name).map(|&item| model.entry(item)).or_else(|| group.next()).map(|entry| entry.span)
    }

    /// The name that the cursor is on, in the editor or a pane.
    fn pointed_at(&self) -> Option<Name> {
        match self.view().link().names() {
            _ if self.tab == TabId::MODEL => self.inspected.clone(),
            [only] => Some(only.clone()),
            _ => None,
        }
    }

    fn force(&mut self, failed: bool) -> Vec<Intent> {
        match self.pointed_at().filter(|name| self.tab != TabId::MODEL && self.is_component(name)) {
            Some(name) => self.reply(Asking::Force { failed }, name.to_string()),
            None => self.ask(Asking::Force { failed }),
        }
    }

    /// Moves the number under the cursor, or else the one moved last. A ranking may shift under the cursor as the
    /// number moves, so the component is chosen too, which keeps the cursor on it.
    fn nudge(&mut self, step: i32) -> Vec<Intent> {
        let pointed = self.pointed_at();
        let last = self.what_if.number.clone();
        let (Some(model), Some(loaded)) = (self.model().cloned(), &self.loaded) else { return status(NO_MODEL) };
        let is_pointed = |number: &String| pointed.as_deref().is_some_and(|name| numbers::moves(&model, number, name));
        let main = pointed.as_deref().and_then(|name| numbers::main(&loaded.designs, &model, Some(name)));
        // A list of sets or rows shifts under the cursor, so there a nudge stays with the number it began on.
        let steady = matches!(self.view().link(), Link::Name(_)) || self.tab == TabId::MODEL;
        let number = if steady { last.clone().filter(is_pointed).or(main).or(last) } else { last.or(main) };
        if let Some(name) = pointed.filter(|name| self.is_component(name)) {
            (self.selection.component, self.seeking) = (Some(name), true);
        }
        match number {
            Some(number) => self.reply(Asking::Nudge(step), number),
            None => self.ask(Asking::Nudge(step)),
        }
    }
}
