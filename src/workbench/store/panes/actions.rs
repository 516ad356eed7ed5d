//! What each command does.

use super::page::{self, Body, Link};
use super::what_if::{self, WhatIf};
use super::{Asking, Intent, PaneCommand, Panes, Tab, context, pages};
use crate::model::{Name, Span};

pub fn status(text: impl Into<String>) -> Vec<Intent> {
    vec![Intent::Status(text.into())]
}

impl Panes {
    pub fn command(&mut self, command: PaneCommand) -> Vec<Intent> {
        use PaneCommand::*;
        let waiting = !self.has_page() && !self.broken;
        let (view, format) = (&mut self.views[self.tab as usize], self.style.format);
        match command {
            Up | Down | PageUp | PageDown | First | Last | NextView | PreviousView if waiting => {
                view.typed_ahead.push(command);
            }
            Up | Down | Left | Right | FarLeft | FarRight | PageUp | PageDown | First | Last => {
                self.step(command);
                return Vec::new();
            }
            NextView => self.turn_view(1),
            PreviousView => self.turn_view(-1),
            Zoom if view.page.detail.is_none() && view.page.head.is_empty() && view.page.foot.is_empty() => {
                return status("This pane shows all it has");
            }
            Zoom => (view.zoomed, view.top, view.left) = (!view.zoomed, 0, 0),
            Fold | UnfoldAll if (self.tab, view.page.view) == pages::BLOCK_DIAGRAM => self.options.all_blocks ^= true,
            Fold => view.fold(None, format),
            UnfoldAll => view.unfold_all(format),
            LogX => view.flipped[0] ^= true,
            LogY => view.flipped[1] ^= true,
            Unfire => _ = self.options.fired.pop(),
            Reverse => {
                let Some(sort) = view.sorted_by() else { return self.ask(Asking::Sort) };
                view.sort = Some(page::Sort { descending: !sort.descending, ..sort });
                view.cursor = 0;
                view.arrange(format);
            }
            AsTop => match view.link().clone() {
                Link::Name(name) => return self.choose_top(name),
                _ => return status("Only a named gate, block or component can be the top"),
            },
            Open => return self.open(),
            Copy => return self.copy(),
            Fail | Hold => return self.force(command == Fail),
            Raise => return self.nudge(1),
            Lower => return self.nudge(-1),
            ClearWhatIf if self.what_if.words().is_none() => return status("No what-if is on"),
            ClearWhatIf => {
                self.what_if = WhatIf::default();
                return vec![Intent::Reload];
            }
            Filter => return self.ask(Asking::Filter),
            Sort => return self.ask(Asking::Sort),
            Export => return self.ask(Asking::Format { whole: false }),
            ExportAll => return self.ask(Asking::Format { whole: true }),
            ChooseTop => return self.ask(Asking::Top),
            ChooseDesign => return self.ask(Asking::Design),
            ChooseComponent => return self.ask(Asking::Component),
            SetNumber => return self.ask(Asking::Number),
            GoToRow => return self.ask(Asking::Row),
            SetsWith => return self.ask(Asking::SetsWith),
            SetsOfOrder => return self.ask(Asking::Order),
            Sweep => return self.ask(Asking::Swept),
            Simulate => return self.ask(Asking::Trials),
            Sample => return self.ask(Asking::Samples),
        }
        self.laid_out = None;
        Vec::new()
    }

    fn open(&mut self) -> Vec<Intent> {
        let page = self.view().page.clone();
        match (&page.body, self.view().link().clone()) {
            (Body::Empty { snippet: Some(snippet), .. }, _) => {
                return vec![Intent::Insert { snippet: snippet.clone() }];
            }
            (Body::Start(_, asking), _) => return self.ask(asking.clone()),
            _ if self.in_menu() => (self.options.in_study, self.laid_out) = (true, None),
            (_, Link::Top(name)) => {
                self.tab = Tab::CutSets;
                return self.choose_top(name);
            }
            (_, Link::Design(name)) => return self.reply(Asking::Design, name.to_string()),
            (_, Link::Fire(transition)) => {
                // The list on the screen must be that of the marking reached so far.
                if self.pages[self.tab as usize].as_ref().map(|page| &page.question) == self.page_question().as_ref() {
                    self.options.fired.push(transition);
                }
            }
            (_, Link::Definition(span)) => return vec![Intent::GoTo(span)],
            (_, link) => match link.names() {
                [] => {}
                [name] => return self.go_to(name),
                _ => return self.ask(Asking::Definition),
            },
        }
        Vec::new()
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

    pub(super) fn choose_top(&mut self, name: Name) -> Vec<Intent> {
        if self.model().is_some_and(|model| context::top_name(model, self.top.as_ref()).as_ref() != Some(&name)) {
            self.options.forget_top();
        }
        let intents = status(format!("The top is now {name}"));
        self.top = Some(name);
        intents
    }

    /// The name that the cursor is on, in the editor or a pane.
    fn pointed_at(&self) -> Option<Name> {
        match self.view().link().names() {
            _ if self.tab == Tab::Model => self.inspected.clone(),
            [only] => Some(only.clone()),
            _ => None,
        }
    }

    fn force(&mut self, failed: bool) -> Vec<Intent> {
        match self.pointed_at().filter(|name| self.tab != Tab::Model && self.is_component(name)) {
            Some(name) => self.reply(Asking::Force { failed }, name.to_string()),
            None => self.ask(Asking::Force { failed }),
        }
    }

    /// Moves the number under the cursor, or else the one moved last. A ranking may shift under the cursor as the
    /// number moves, so the component is chosen too, which keeps the cursor on it.
    fn nudge(&mut self, step: i32) -> Vec<Intent> {
        let pointed = self.pointed_at();
        let last = self.what_if.number.clone();
        let is_pointed = |number: &String| pointed.as_deref().is_some_and(|name| what_if::belongs(number, name));
        let numbers = self.model().map_or_else(Vec::new, |model| what_if::numbers(model));
        let main = numbers.into_iter().map(|(number, _)| number).find(is_pointed);
        // A list of sets or rows shifts under the cursor, so there a nudge stays with the number it began on.
        let steady = matches!(self.view().link(), Link::Name(_)) || self.tab == Tab::Model;
        let number = if steady { last.clone().filter(is_pointed).or(main).or(last) } else { last.or(main) };
        if let Some(name) = pointed.filter(|name| self.is_component(name)) {
            (self.component, self.seeking) = (Some(name), true);
        }
        match number {
            Some(number) => self.reply(Asking::Nudge(step), number),
            None => self.ask(Asking::Nudge(step)),
        }
    }
}
