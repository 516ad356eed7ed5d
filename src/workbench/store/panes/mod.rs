//! What the result panes show, and what the user has chosen in them.
//!
//! The choices make a need for each thing on the screen. An answer counts only for the need that it was worked out for,
//! so a figure is current exactly when its need is still the one that the choices make.

mod actions;
mod choices;
mod commands;
mod context;
mod export;
mod freshness;
mod layout;
mod movement;
pub mod numbers;
mod page;
mod refresh;
mod results;
mod selection;
mod view;
mod what_if;

pub use self::actions::status;
pub use self::choices::Asking;
pub use self::commands::{PaneCommand, commands};
pub use self::context::PageContext;
use crate::analyses::Figure;
use std::path::PathBuf;
use std::sync::Arc;

use self::freshness::Answered;
use self::refresh::{Loaded, Need, Part};
use self::results::{Results, Saved};
use self::what_if::WhatIf;
use crate::analyses::inputs;
use crate::document::render::Style;
use crate::document::{Charset, Format, NumberFormat};
use crate::model::{Designs, Diagnostic, Dialect, Item, Model, Movement, Name, Settings, Source, Span};
use crate::workbench::tabs::{Tab, TabId, Views};

pub use self::freshness::{Freshness, Marks};
pub use self::layout::{Content, DIVIDER, GUTTER, Layout, widest};
pub use self::page::{Body, Detail, Link, Page, Rows, Sort};
pub use self::refresh::{Answer, Refresh};
pub use self::selection::{Lighting, Pane, PickItem, Selection, count_of_draws};
pub use self::view::View;

/// What a pane needs from the rest of the workbench.
pub enum Intent {
    Prompt {
        title: String,
        initial: String,
        asking: Asking,
    },

    Pick {
        title: String,
        items: Vec<PickItem>,
        asking: Asking,
    },
    GoTo(Span),
    /// Whole top-level YAML sections, to merge into the model's text.
    Insert {
        snippet: String,
    },
    /// New texts for places in the model, to be put there as one step.
    Replace(Vec<(Span, String)>),
    /// Parameters for the what-if, each with its value. An empty one gives it back to the model.
    Try(Vec<(Name, String)>),
    Copy(String),
    Write {
        path: PathBuf,
        contents: Vec<u8>,
    },
    Status(String),
    WhatIfChanged,
}

impl Intent {
    pub fn pick(title: &str, items: Vec<PickItem>, asking: Asking) -> Vec<Self> {
        if items.is_empty() {
            return status(format!("{title}: the model has nothing to choose from"));
        }
        vec![Self::Pick { title: title.into(), items, asking }]
    }
}

/// One tab, with its page and the user's place in that.
struct Slot {
    tab: Box<dyn Tab>,
    view: View,
    answered: Option<Answered>,
}

/// By the tab's index.
struct Slots(Vec<Slot>);

impl Default for Slots {
    fn default() -> Self {
        Self(TabId::all().map(|tab| Slot { tab: tab.create(), view: View::default(), answered: None }).collect())
    }
}

impl std::ops::Index<TabId> for Slots {
    type Output = Slot;

    fn index(&self, tab: TabId) -> &Slot {
        &self.0[tab.index()]
    }
}

impl std::ops::IndexMut<TabId> for Slots {
    fn index_mut(&mut self, tab: TabId) -> &mut Slot {
        &mut self.0[tab.index()]
    }
}

#[derive(Default)]
pub struct Panes {
    pub tab: TabId,
    pub dialect: Dialect,
    slots: Slots,
    selection: Selection,
    /// Whether the cursor has yet to be put on the chosen component.
    seeking: bool,
    /// The name under the editor's cursor.
    inspected: Option<Name>,

    what_if: WhatIf,
    /// What the what-if moves in the last text that had no error.
    movements: Vec<Movement>,

    /// Of the text in the editor.
    revision: u64,
    loaded: Option<Arc<Loaded>>,
    broken: bool,
    /// The needs that the worker holds.
    asked: Vec<Need>,
    /// Not asked again until something changes.
    given_up: Vec<Need>,
    /// How often the user has said to go on since the text changed, and whether the next refresh is to do so.
    extensions: u32,
    going_on: bool,
    /// The whole report, while it is being worked out.
    report: Option<(Format, PathBuf)>,

    results: Option<(Answered, Results)>,
    probability: Option<(Need, Option<Figure>)>,
    saved: Saved,

    style: Style,
    height: usize,
    layout: Layout,
    /// The tab that `layout` is of; None when that has to be made anew.
    laid_out: Option<TabId>,
}

impl Panes {
    pub fn resize(&mut self, width: u16, height: u16) {
        (self.selection.width, self.height, self.laid_out) = (width.into(), height.into(), None);
    }

    pub fn set_format(&mut self, format: NumberFormat) {
        (self.style.format, self.laid_out) = (format, None);
    }

    pub fn set_charset(&mut self, charset: Charset) {
        (self.style.charset, self.laid_out) = (charset, None);
    }

    pub fn settings(&self) -> Settings {
        Settings { dialect: self.dialect, ..self.what_if.settings() }
    }

    /// Tells whether that has changed the what-if.
    pub fn try_values(&mut self, values: &[(Name, String)]) -> bool {
        let before = self.what_if.settings();
        values.iter().rev().for_each(|(name, text)| self.what_if.set(name, text));
        self.what_if.settings() != before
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
            (self.selection.lighting, self.extensions) = (None, 0);
            self.movements = designs.movements();
            let (settings, what_if) = (self.settings(), self.what_if.words(&self.movements));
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
        let selection = Selection { width: self.selection.width, ..Selection::default() };
        let Self { revision, style, height, dialect, .. } = *self;
        *self = Self { revision, style, height, dialect, selection, ..Self::default() };
    }

    /// The value of a name, for the editor's status line.
    pub fn describe(&self, name: &str) -> Option<String> {
        let (model, format) = (self.model()?, self.style.format);
        let text = match model.parameters.iter().find(|parameter| &*parameter.entry.name == name) {
            Some(parameter) => format!("{name} = {}", inputs::quantity(parameter.value).show(format)),
            None => {
                let item = *model.names.get(name)?;
                let need = self.need(Part::Probability(name.into()));
                let known = self.probability.as_ref().filter(|(known, _)| Some(known) == need.as_ref());
                let parts = [
                    known
                        .and_then(|(_, value)| value.as_ref())
                        .map(|figure| format!("{} {}", figure.name, figure.value.show(format))),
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
        self.what_if.words(&self.movements).map(|words| format!("WHAT-IF (x or F9 clears): {words}"))
    }

    /// The editor's cursor is on this name.
    pub fn choose_component(&mut self, name: &str) {
        self.inspected = Some(name.into());
        if self.is_component(name) {
            self.selection.component = Some(name.into());
        }
    }

    pub fn view(&self) -> &View {
        &self.slots[self.tab].view
    }

    fn view_mut(&mut self) -> &mut View {
        &mut self.slots[self.tab].view
    }

    /// Lets a tab handle something; None while there has been no model without errors.
    fn with_tab<T>(&mut self, own: TabId, handle: impl FnOnce(&mut dyn Tab, &mut Pane) -> T) -> Option<T> {
        let (model, designs) = (self.model()?.clone(), self.loaded.as_ref()?.designs.clone());
        let is_current = own == self.tab
            && self.slots[own].answered.as_ref().map(|answered| &answered.need) == self.page_need().as_ref();
        let chosen = self.selection.top.clone();
        let Slot { tab, view, .. } = &mut self.slots[own];
        let mut pane = Pane {
            view,
            selection: &mut self.selection,
            designs: &designs,
            model: &model,
            shown: &mut self.tab,
            is_current,
            own,
            format: self.style.format,
        };
        let outcome = handle(&mut **tab, &mut pane);
        if self.selection.top != chosen && self.selection.top != selection::top_name(&model, chosen.as_ref()) {
            self.selection.lighting = None;
            for slot in &mut self.slots.0 {
                slot.tab.forget_top();
                slot.view.list_fewest();
            }
        }
        Some(outcome)
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn style(&self) -> Style {
        self.style
    }

    /// The design of the header's and the Results box's figures, unless that is the baseline.
    pub fn results_design(&self) -> Option<&Name> {
        self.results.as_ref().and_then(|(answered, _)| self.design_named(&answered.need))
    }

    fn design_named(&self, need: &Need) -> Option<&Name> {
        let designs = &self.loaded.as_ref()?.designs;
        let model = selection::design(designs, need.design.as_deref());
        (!Arc::ptr_eq(model, designs.baseline())).then_some(&model.design)
    }

    /// The tab, and the subject and design that its page was made for.
    pub fn title(&self) -> String {
        let asked = self.slots[self.tab].answered.as_ref().filter(|_| !self.tab.spec().compares_designs);
        let design =
            asked.and_then(|page| self.design_named(&page.need)).map_or_else(String::new, |name| format!(" ({name})"));
        match self.view().page.subject.as_str() {
            "" => format!("{}{design}", self.tab.title()),
            subject => format!("{}: {subject}{design}", self.tab.title()),
        }
    }

    pub fn has_page(&self) -> bool {
        self.slots[self.tab].answered.is_some()
    }

    fn model(&self) -> Option<&Arc<Model>> {
        Some(selection::design(&self.loaded.as_ref()?.designs, self.selection.design.as_deref()))
    }

    fn is_component(&self, name: &str) -> bool {
        self.model().is_some_and(
            |model| matches!(model.names.get(name), Some(&item @ Item::Component(_)) if !model.is_template(item)),
        )
    }

    /// Lays out a tab that was just turned to, or whose page is new.
    fn arrive(&mut self) {
        self.seeking |= self.laid_out.is_some();
        let current =
            matches!(self.page_marks().freshness, Freshness::Current | Freshness::Refining | Freshness::Paused);
        if current
            && std::mem::take(&mut self.seeking)
            && let Some(name) = self.selection.component.as_ref().filter(|_| self.tab.spec().follows_component)
        {
            let (view, link) = (&mut self.slots[self.tab].view, Link::Name(name.clone()));
            let place = view.order.iter().position(|&row| view.page.links().get(row) == Some(&link));
            view.move_to(place.unwrap_or(view.cursor));
        }
        self.lay_out(None);
        if current {
            self.with_tab(self.tab, |tab, pane| tab.cursor_rests(pane));
        }
    }

    fn lay_out(&mut self, kept: Option<Content>) {
        let strip = !self.view().page.views.is_empty() && self.menu_width() == 0;
        let size = (
            self.selection.width.saturating_sub(2 + self.menu_width()),
            self.height.saturating_sub(2 + usize::from(strip)),
        );
        self.layout = Layout::of(&mut self.slots[self.tab].view, size, self.style, kept);
        self.laid_out = Some(self.tab);
    }

    /// The width of the list of views; zero on a tab that has none.
    pub fn menu_width(&self) -> usize {
        let names = self.view().page.views.iter().filter(|_| self.tab.spec().views == Views::List);
        let longest = names.map(|name| unicode_width::UnicodeWidthStr::width(name.as_str())).max();
        let hidden = self.view().inside && self.selection.width < 120;
        longest
            .filter(|_| !hidden)
            .map_or(0, |longest| (longest + GUTTER + 2).max(12).min(self.selection.width * 3 / 10))
    }

    /// Whether the keys go to the list of views.
    pub fn in_menu(&self) -> bool {
        self.tab.spec().views == Views::List && !self.view().inside && !self.view().page.views.is_empty()
    }
}
