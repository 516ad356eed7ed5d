//! What the panes ask the user, and what they do with the reply.

use std::sync::Arc;

use super::actions::{NO_MODEL, status};
use super::page::Sort;
use super::{Intent, Pane, Panes, PickItem, numbers, what_if};
use crate::document::{Cell, Format};
use crate::model::{Item, Model, Name};
use crate::system::Top;
use crate::workbench::tabs::Action;

const AS_LISTED: &str = "(as listed)";

#[derive(Clone)]
pub enum Asking {
    Top,
    Design,
    Component,
    Definition,
    Filter,
    Sort,
    Force {
        failed: bool,
    },
    Number,
    Value(String),
    Nudge(i32),
    /// A question of one tab's own.
    Tab(Action),
    Format {
        whole: bool,
    },
    Path {
        whole: bool,
        format: Format,
    },
}

impl Panes {
    pub(super) fn ask(&mut self, asking: Asking) -> Vec<Intent> {
        let (Some(model), Some(loaded)) = (self.model().cloned(), self.loaded.clone()) else { return status(NO_MODEL) };
        let pick = |title: &str, items: Vec<PickItem>| Intent::pick(title, items, asking.clone());
        let prompt = |title: &str, initial: String| {
            vec![Intent::Prompt { title: title.into(), initial, asking: asking.clone() }]
        };
        let mut items =
            |list: fn(&Pane) -> Vec<PickItem>| self.with_tab(self.tab, |_, pane| list(pane)).unwrap_or_default();
        match &asking {
            Asking::Top => pick("Top", tops(&model)),
            Asking::Design => {
                let item = |other: &Arc<Model>| {
                    PickItem::new(&other.design, if other.design == model.design { "chosen" } else { "" })
                };
                pick("Alternative", loaded.designs.list.iter().map(item).collect())
            }
            Asking::Component => pick("Component", items(|pane| pane.components())),
            Asking::Force { failed: true } => pick("What if this has failed", items(|pane| pane.components())),
            Asking::Force { failed: false } => pick("What if this never fails", items(|pane| pane.components())),
            Asking::Number => pick("What if this were different", items(|pane| pane.numbers())),
            Asking::Nudge(_) => pick("Nudge", items(|pane| pane.numbers())),
            Asking::Definition => {
                pick("Go to", self.view().link().names().iter().map(|name| PickItem::plain(name)).collect())
            }
            Asking::Filter | Asking::Sort if self.view().rows().is_none() => status("There is no table here"),
            Asking::Filter => {
                prompt(self.tab.spec().filter_prompt.unwrap_or("Show the rows that hold"), self.view().filter.clone())
            }
            Asking::Sort => {
                let titles = self.sortable().into_iter().map(|(_, title)| title).chain([AS_LISTED.into()]);
                pick("Sort by", titles.map(|title| PickItem::plain(&title)).collect())
            }
            Asking::Tab(action) => self.act(action, ""),
            Asking::Value(name) => {
                let now = numbers::value(&model, name)
                    .map(|now| format!(" (now {}; empty for the model's)", what_if::written(name, now)));
                prompt(&format!("{name}{}", now.unwrap_or_default()), String::new())
            }
            Asking::Format { .. } => pick("Export as", Format::ALL.map(|format| PickItem::plain(format.name())).into()),
            Asking::Path { whole, format } => prompt("Export to", self.export_name(*whole, *format)),
        }
    }

    pub fn reply(&mut self, asking: Asking, reply: String) -> Vec<Intent> {
        self.laid_out = None;
        let (text, format) = (reply.trim(), self.style.format);
        match asking {
            Asking::Top => {
                return self.with_tab(self.tab, |_, pane| pane.selection.choose_top(reply.into())).unwrap_or_default();
            }
            Asking::Design => return self.selection.choose_design(reply.into()),
            Asking::Component => (self.selection.component, self.seeking) = (Some(reply.into()), true),
            Asking::Definition => return self.go_to(&reply),
            Asking::Filter if self.with_tab(self.tab, |tab, pane| tab.filter(text, pane)) == Some(true) => {}
            Asking::Filter => {
                let view = self.view_mut();
                (view.filter, view.cursor) = (text.into(), 0);
                view.arrange(format);
            }
            Asking::Sort => self.sort(&reply),
            Asking::Tab(action) => {
                // What the user starts again must not be taken for what was cancelled.
                self.given_up.clear();
                return self.act(&action, &reply);
            }
            Asking::Force { failed } => {
                self.what_if.force(&reply, failed);
                self.selection.component = Some(reply.into());
                return vec![Intent::WhatIfChanged];
            }
            Asking::Number => return self.ask(Asking::Value(self.chosen_number(reply))),
            Asking::Value(name) => {
                self.what_if.set(&name, text);
                return vec![Intent::WhatIfChanged];
            }
            Asking::Nudge(step) => {
                let reply = self.chosen_number(reply);
                let Some(now) = self.model().and_then(|model| numbers::value(model, &reply)) else {
                    return status(format!("The model has no number {reply} now"));
                };
                return self.what_if.nudge(&reply, now, step).map_or_else(status, |()| vec![Intent::WhatIfChanged]);
            }
            Asking::Format { whole } => {
                let format = Format::ALL.into_iter().find(|format| format.name() == reply);
                return format.map_or_else(Vec::new, |format| self.ask(Asking::Path { whole, format }));
            }
            Asking::Path { .. } if text.is_empty() => return status("Nothing was exported: no file was named"),
            Asking::Path { whole, format } => return self.export(whole, format, text.into()),
        }
        Vec::new()
    }

    fn chosen_number(&self, label: String) -> String {
        self.model().map(|model| numbers::chosen(model, &label)).unwrap_or(label)
    }

    /// Each column with a title of its own.
    fn sortable(&self) -> Vec<(usize, String)> {
        let columns = self.view().rows().map_or(&[][..], |rows| &rows.table.columns);
        let own = |index: usize| {
            !columns[index].title.is_empty() && columns[..index].iter().all(|other| other.title != columns[index].title)
        };
        (0..columns.len()).filter(|&index| own(index)).map(|index| (index, columns[index].title.clone())).collect()
    }

    /// Figures start with the largest, counts and words with the least. The same column again turns the order round.
    fn sort(&mut self, title: &str) {
        let column = self.sortable().into_iter().find(|column| column.1 == title).map(|column| column.0);
        let view = &mut self.slots[self.tab].view;
        view.sort = column.map(|column| {
            let first = view.rows().and_then(|rows| rows.table.rows.first()).map(|row| &row.cells[column]);
            let figures = !matches!(first, Some(Cell::Text(_) | Cell::Name(_) | Cell::Count(_)));
            let now = view.sorted_by().filter(|sort| sort.column == column);
            Sort { column, descending: now.map_or(figures, |sort| !sort.descending) }
        });
        view.cursor = 0;
        view.arrange(self.style.format);
    }
}

/// The model's own tops, its hazards, the ends of its event trees, then all else that fails or works.
fn tops(model: &Model) -> Vec<PickItem> {
    let item = |item: Item, kind: &str| {
        let entry = model.entry(item);
        PickItem::new(
            &entry.name,
            entry.label.as_ref().map_or_else(|| kind.to_owned(), |label| format!("{kind}: {label}")),
        )
    };
    let kind = |item: Item| match item {
        Item::Gate(index) if model.gates.list[index].written_as_block => "block",
        Item::Gate(_) => "gate",
        Item::Component(_) => "component",
        Item::Chain(_) => "Markov chain",
        Item::Net(_) => "Petri net",
        Item::PartsList(_) => "parts list",
        Item::SafetyFunction(_) => "safety function",
    };
    let own: rustc_hash::FxHashSet<Item> = model.tops.iter().copied().chain(model.state_models()).collect();
    let mut others: Vec<Item> =
        model.names.values().copied().filter(|&item| !own.contains(&item) && !model.is_template(item)).collect();
    others.sort_by_key(|item| matches!(item, Item::Component(_)));
    let chains = model.state_models().filter(|item| !model.tops.contains(item));
    let further =
        |name: Name| PickItem::new(&name, if model.hazard_named(&name).is_some() { "hazard" } else { "event tree" });
    let ends = Top::further_names(model).into_iter().map(further);
    let listed = model.tops.iter().map(|&top| item(top, "top")).chain(chains.map(|chain| item(chain, kind(chain))));
    listed.chain(ends).chain(others.into_iter().map(|other| item(other, kind(other)))).collect()
}
