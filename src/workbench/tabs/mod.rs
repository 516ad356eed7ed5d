//! A file for each tab: its query, its views and its commands.

mod cost;
mod curves;
mod diagram;
mod importance;
mod markov;
mod model;
mod registry;
mod sets;
pub mod snippets;
mod studies;
mod truth_table;
mod working;

use std::any::{Any, TypeId};
use std::sync::Arc;

use self::registry::{Registered, register};
use super::store::panes::{Asking, Intent, Page, PageContext, Pane, PickItem, Selection, View};
use crate::system::Error;

pub use self::registry::{TabId, TabSet};

/// In the order of the strip. The first ten have a digit for a key.
fn tabs() -> Vec<Registered> {
    vec![
        register::<model::ModelTab>(),
        register::<truth_table::TruthTableTab>(),
        register::<sets::SetsTab>(),
        register::<markov::MarkovTab>(),
        register::<cost::CostTab>(),
        register::<diagram::DiagramTab>(),
        register::<working::WorkingTab>(),
        register::<importance::ImportanceTab>(),
        register::<curves::CurvesTab>(),
        register::<studies::StudiesTab>(),
    ]
}

/// What the user has chosen within one tab.
///
/// Moving, sorting, filtering, folding and exporting work on any page. The methods with a default let a tab have the
/// first word on some of those.
pub trait Tab: Any {
    fn spec() -> TabSpec
    where
        Self: Sized;

    /// All that the page depends on besides the model, the design and the top; None for a tab with no page.
    fn query(&self, view: &View, selection: &Selection) -> Option<Arc<dyn PageQuery>>;

    /// Enter on the row under the cursor. None goes to its definition.
    fn open(&mut self, _pane: &mut Pane) -> Option<Vec<Intent>> {
        None
    }

    /// Tells whether there was something to back out of.
    fn escape(&mut self, _pane: &mut Pane) -> bool {
        false
    }

    /// Tells whether the tab has taken the filter, in place of a search of the listed rows.
    fn filter(&mut self, _text: &str, _pane: &mut Pane) -> bool {
        false
    }

    /// Tells whether the tab has folded or unfolded something that is not a tree.
    fn toggle_folds(&mut self, _pane: &mut Pane) -> bool {
        false
    }

    fn view_turned(&mut self, _pane: &mut Pane) {}

    /// The cursor has come to a row, or a current page has come under it.
    fn cursor_rests(&mut self, _pane: &mut Pane) {}

    /// The cursor has moved by so many rows, in a table that has more rows than were made.
    fn fetch_rows(&mut self, by: isize, pane: &mut Pane) {
        if pane.view.nears_unmade_rows(by) {
            pane.view.list_more();
        }
    }

    /// Drops what made sense only for the last top.
    fn forget_top(&mut self) {}
}

/// A request for a page, which is answered away from the keyboard. It is stale once its tab makes an unequal one.
pub trait PageQuery: AnyEq + Send + Sync {
    /// The titles of the tab's views, unless the page gives its own.
    fn views(&self, _context: &PageContext) -> Vec<String> {
        Vec::new()
    }

    fn page(&self, context: &PageContext) -> Result<Page, Error>;

    /// Whether the user set it going, so that it runs last and until it ends.
    fn was_started(&self) -> bool {
        false
    }
}

pub trait AnyEq: Any {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Any + PartialEq> AnyEq for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl PartialEq for dyn PageQuery {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other as &dyn Any)
    }
}

/// What is fixed about a tab.
#[derive(Default)]
pub struct TabSpec {
    pub title: &'static str,
    /// The command that shows it: what the config file calls that, and what the palette does.
    pub command_name: &'static str,
    pub command_title: &'static str,
    pub views: Views,
    /// Whether the commands for tables, and those for trees, apply here.
    pub has_tables: bool,
    pub has_trees: bool,
    /// The cursor goes to the chosen component when the tab is turned to.
    pub follows_component: bool,
    /// Its pages set all designs side by side, whichever is chosen.
    pub compares_designs: bool,
    /// The question that `/` asks, where the tab does more than search the listed rows.
    pub filter_prompt: Option<&'static str>,
    pub commands: Vec<TabCommand>,
}

/// How a tab's views are offered.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Views {
    #[default]
    None,
    /// In a strip above the page.
    Strip,
    /// In a list beside the page, which has the keys until the user goes into a view.
    List,
}

/// A command of one tab. The first four fields are those of the command table.
pub struct TabCommand {
    pub name: &'static str,
    pub title: &'static str,
    pub keys: &'static [&'static str],
    pub hint: Option<&'static str>,
    /// It can be given from any tab.
    pub anywhere: bool,
    pub action: Action,
}

impl TabCommand {
    pub fn new<T: Tab>(
        name: &'static str,
        title: &'static str,
        keys: &'static [&'static str],
        run: fn(&mut T, &mut Pane) -> Vec<Intent>,
    ) -> Self {
        Self { name, title, keys, hint: None, anywhere: false, action: Action::new(move |tab, pane, _| run(tab, pane)) }
    }

    pub fn hint(self, hint: &'static str) -> Self {
        Self { hint: Some(hint), ..self }
    }

    pub fn anywhere(self) -> Self {
        Self { anywhere: true, ..self }
    }
}

type Handler = dyn Fn(&mut dyn Tab, &mut Pane, &str) -> Vec<Intent> + Send + Sync;

/// What one tab does on a command, or with the reply to a prompt.
#[derive(Clone)]
pub struct Action {
    tab: TypeId,
    handler: Arc<Handler>,
}

impl Action {
    pub fn new<T: Tab>(run: impl Fn(&mut T, &mut Pane, &str) -> Vec<Intent> + Send + Sync + 'static) -> Self {
        let handler = move |tab: &mut dyn Tab, pane: &mut Pane, reply: &str| {
            (tab as &mut dyn Any).downcast_mut().map_or_else(Vec::new, |tab| run(tab, pane, reply))
        };
        Self { tab: TypeId::of::<T>(), handler: Arc::new(handler) }
    }

    pub fn tab(&self) -> TabId {
        TabId::of_type(self.tab)
    }

    pub fn run(&self, tab: &mut dyn Tab, pane: &mut Pane, reply: &str) -> Vec<Intent> {
        (self.handler)(tab, pane, reply)
    }

    /// Asks for a line of text, and runs with it.
    pub fn prompt(self, title: impl Into<String>, initial: String) -> Vec<Intent> {
        vec![Intent::Prompt { title: title.into(), initial, asking: Asking::Tab(self) }]
    }

    /// Offers a list, and runs with the chosen item.
    pub fn pick(self, title: &str, items: Vec<PickItem>) -> Vec<Intent> {
        Intent::pick(title, items, Asking::Tab(self))
    }
}
