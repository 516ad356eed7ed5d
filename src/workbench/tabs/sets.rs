//! Minimal cut and path sets.

use std::sync::Arc;

use super::{Action, PageQuery, Tab, TabCommand, TabSpec, Views};
use crate::analyses::inputs;
use crate::analyses::sets::{SetKind, SetSelection, SetsQuestion, report};
use crate::document::Block;
use crate::model::{Item, Name};
use crate::system::Error;
use crate::workbench::store::panes::{
    Body, Detail, Intent, Link, Page, PageContext, Pane, PickItem, Rows, Selection, View, status,
};

const VIEWS: [(SetKind, &str); 2] = [(SetKind::Cut, "Cut sets"), (SetKind::Path, "Path sets")];
const ANY: &str = "(any)";

/// Both choices are put to all the sets, and not only to those that are listed.
#[derive(Clone, Default, PartialEq)]
pub struct SetsTab {
    containing: Option<Name>,
    order: Option<usize>,
}

impl SetsTab {
    fn ask_for_component(&mut self, pane: &mut Pane) -> Vec<Intent> {
        let keep = |tab: &mut Self, _: &mut Pane, name: &str| {
            tab.containing = (name != ANY).then(|| name.into());
            Vec::new()
        };
        Action::new(keep).pick("Sets that hold", pane.components().into_iter().chain([PickItem::plain(ANY)]).collect())
    }

    fn ask_for_order(&mut self, _: &mut Pane) -> Vec<Intent> {
        let keep = |tab: &mut Self, _: &mut Pane, text: &str| {
            match text.trim() {
                "" => tab.order = None,
                text => match text.parse() {
                    Ok(order) => tab.order = Some(order),
                    Err(_) => return status(format!("\"{text}\" is not an order; give a whole number")),
                },
            }
            Vec::new()
        };
        Action::new(keep).prompt("Sets of order (empty for all)", String::new())
    }
}

impl Tab for SetsTab {
    fn spec() -> TabSpec {
        TabSpec {
            title: "Cut sets",
            command_name: "tab_cut_sets",
            command_title: "Cut sets tab",
            views: Views::Strip,
            has_tables: true,
            filter_prompt: Some("Filter by a component, an order or any text"),
            commands: vec![
                TabCommand::new("sets_with", "Only the sets that hold a component", &["C"], Self::ask_for_component)
                    .hint("with"),
                TabCommand::new("sets_of_order", "Only the sets of one order", &["o"], Self::ask_for_order)
                    .hint("order"),
            ],
            ..TabSpec::default()
        }
    }

    fn query(&self, view: &View, _: &Selection) -> Option<Arc<dyn PageQuery>> {
        Some(Arc::new(SetList { kept: self.clone(), limit: view.listed() }))
    }

    fn escape(&mut self, _: &mut Pane) -> bool {
        std::mem::take(self) != Self::default()
    }

    fn filter(&mut self, text: &str, pane: &mut Pane) -> bool {
        if matches!(pane.model.names.get(text), Some(Item::Component(_))) {
            self.containing = Some(text.into());
        } else if let Ok(order) = text.parse() {
            self.order = Some(order);
        } else {
            return false;
        }
        true
    }

    fn cursor_rests(&mut self, pane: &mut Pane) {
        if let (Link::Set(_), Some(row)) = (pane.view.link(), pane.view.row()) {
            match VIEWS[pane.view.page.view] {
                (SetKind::Cut, _) => pane.light(format!("cut set {}", row + 1), true),
                (SetKind::Path, _) => pane.light(format!("path set {}", row + 1), false),
            }
        }
    }

    fn forget_top(&mut self) {
        *self = Self::default();
    }
}

#[derive(PartialEq)]
struct SetList {
    kept: SetsTab,
    limit: usize,
}

impl PageQuery for SetList {
    fn views(&self, _: &PageContext) -> Vec<String> {
        VIEWS.map(|(_, title)| title.into()).into()
    }

    fn page(&self, context: &PageContext) -> Result<Page, Error> {
        context.with_top(|top| {
            let ((kind, _), SetsTab { containing, order }) = (VIEWS[context.view], self.kept.clone());
            let selection = SetSelection { kind, limit: self.limit, order, containing, ..SetSelection::default() };
            let sets = context.session.ask(SetsQuestion { top: top.clone(), selection, likely_only: false })?;
            let rows = Rows {
                table: report::table(&sets),
                links: sets.list.iter().map(|set| Link::Set(set.events.clone())).collect(),
                more_after: !sets.is_whole(),
                ..Rows::default()
            };
            let lines = sets.list.iter().map(|set| set.events.len()).max().unwrap_or(0).clamp(2, 4);
            let narrowed = self.kept != SetsTab::default();
            let (model, format) = (context.model.clone(), context.format());
            Ok(Page {
                head: report::summary(&sets, &context.presentation(self.limit)),
                foot: narrowed.then(|| Block::note("Esc shows all the sets again.")).into_iter().collect(),
                detail: Detail::some(lines, move |row| vec![inputs::about(&model, &sets.list[row].events, format)]),
                ..Page::of(top, Body::Rows(rows))
            })
        })
    }
}
