//! What the panes ask the user, and what they do with the reply.

use num_bigint::BigUint;

use super::actions::status;
use super::page::Sort;
use super::{Intent, Panes, Tab, pages, what_if};
use crate::analysis::event_tree;
use crate::document::{Cell, Format};
use crate::model::{Item, Model, Name};
use crate::report::inputs;

const AS_LISTED: &str = "(as listed)";
const ANY: &str = "(any)";

#[derive(Clone, Debug, PartialEq)]
pub enum Asking {
    Top,
    Design,
    Component,
    Definition,
    Filter,
    Sort,
    Row,
    SetsWith,
    Order,
    Force { failed: bool },
    Number,
    Value(String),
    Nudge(i32),
    Swept,
    Range(String),
    Trials,
    Samples,
    Format { whole: bool },
    Path { whole: bool, format: Format },
}

type Items = Vec<(String, String)>;

impl Panes {
    pub(super) fn ask(&self, asking: Asking) -> Vec<Intent> {
        let (Some(model), Some(loaded)) = (self.model(), &self.loaded) else {
            return status("There are no results until the model has no errors");
        };
        let pick = |title: &str, items: Items| match items.len() {
            0 => status(format!("{title}: the model has nothing to choose from")),
            _ => vec![Intent::Pick { title: title.into(), items, asking: asking.clone() }],
        };
        let prompt = |title: &str, initial: String| {
            vec![Intent::Prompt { title: title.into(), initial, asking: asking.clone() }]
        };
        let view = self.view();
        let number =
            |name: &str| what_if::numbers(model).into_iter().find(|number| number.0 == name).map(|number| number.1);
        match &asking {
            Asking::Top => pick("Top", tops(model)),
            Asking::Design => {
                let remark = |design: &Name| if *design == model.design { "chosen" } else { "" }.into();
                pick(
                    "Alternative",
                    loaded.designs.list.iter().map(|other| (other.design.to_string(), remark(&other.design))).collect(),
                )
            }
            Asking::Component => pick("Component", self.components(model)),
            Asking::Definition => {
                pick("Go to", view.link().names().iter().map(|name| (name.to_string(), String::new())).collect())
            }
            Asking::Filter | Asking::Sort if view.rows().is_none() => status("There is no table here"),
            Asking::Filter if self.tab == Tab::CutSets => {
                prompt("Filter by a component, an order or any text", view.filter.clone())
            }
            Asking::Filter => prompt("Show the rows that hold", view.filter.clone()),
            Asking::Sort => {
                let titles = self.sortable().into_iter().map(|(_, title)| title).chain([AS_LISTED.into()]);
                pick("Sort by", titles.map(|title| (title, String::new())).collect())
            }
            Asking::Row => prompt("Go to row", String::new()),
            Asking::SetsWith => pick(
                "Sets that hold",
                self.components(model).into_iter().chain([(ANY.into(), String::new())]).collect(),
            ),
            Asking::Order => prompt("Sets of order (empty for all)", String::new()),
            Asking::Force { failed: true } => pick("What if this has failed", self.components(model)),
            Asking::Force { failed: false } => pick("What if this never fails", self.components(model)),
            Asking::Number => pick("What if this were different", self.numbers(model)),
            Asking::Nudge(_) => pick("Nudge", self.numbers(model)),
            Asking::Value(name) => {
                let now = number(name)
                    .map_or_else(String::new, |now| format!(" (now {}; empty for the model's)", what_if::written(now)));
                prompt(&format!("{name}{now}"), String::new())
            }
            Asking::Swept => pick(
                "Sweep",
                self.numbers(model).into_iter().filter(|(name, _)| name != what_if::MISSION_TIME).collect(),
            ),
            Asking::Range(name) => {
                prompt(&format!("Sweep {name} FROM..TO (empty: a tenth to ten times)"), String::new())
            }
            Asking::Trials => prompt("Trials to simulate", self.options.trials.unwrap_or(100_000).to_string()),
            Asking::Samples => prompt("Samples to draw", self.options.samples.unwrap_or(1000).to_string()),
            Asking::Format { .. } => {
                pick("Export as", Format::ALL.map(|format| (format.name().into(), String::new())).into())
            }
            Asking::Path { whole, format } => prompt("Export to", self.export_name(*whole, *format)),
        }
    }

    pub fn reply(&mut self, asking: Asking, reply: String) -> Vec<Intent> {
        self.laid_out = None;
        let (text, format) = (reply.trim(), self.style.format);
        match asking {
            Asking::Top => return self.choose_top(reply.into()),
            Asking::Design => {
                self.design = Some(reply.as_str().into());
                return status(format!("Every pane now shows {reply}"));
            }
            Asking::Component => (self.component, self.seeking) = (Some(reply.into()), true),
            Asking::Definition => return self.go_to(&reply),
            // These two are put to all the sets, not just to those that are listed.
            Asking::Filter if self.tab == Tab::CutSets && self.is_component(text) => {
                self.options.sets_with = Some(text.into())
            }
            Asking::Filter if self.tab == Tab::CutSets && text.parse::<usize>().is_ok() => {
                return self.reply(Asking::Order, reply);
            }
            Asking::Filter => {
                let view = &mut self.views[self.tab as usize];
                (view.filter, view.cursor) = (text.into(), 0);
                view.arrange(format);
            }
            Asking::Sort => self.sort(&reply),
            Asking::Row => match text.replace([',', '_', ' '], "").parse::<BigUint>() {
                Ok(row) => self.go_to_row(row),
                Err(_) => return status(format!("\"{text}\" is not a row number")),
            },
            Asking::SetsWith => self.options.sets_with = (reply != ANY).then(|| reply.into()),
            Asking::Order if text.is_empty() => self.options.sets_of_order = None,
            Asking::Order => match text.parse() {
                Ok(order) => self.options.sets_of_order = Some(order),
                Err(_) => return status(format!("\"{text}\" is not an order; give a whole number")),
            },
            Asking::Force { failed } => {
                self.what_if.force(&reply, failed);
                self.component = Some(reply.into());
                return vec![Intent::Reload];
            }
            Asking::Number => return self.ask(Asking::Value(reply)),
            Asking::Value(name) => {
                self.what_if.set(&name, text);
                return vec![Intent::Reload];
            }
            Asking::Nudge(step) => {
                let now =
                    self.model().and_then(|model| what_if::numbers(model).into_iter().find(|number| number.0 == reply));
                let Some((_, now)) = now else { return status(format!("The model has no number {reply} now")) };
                return self.what_if.nudge(&reply, now, step).map_or_else(status, |()| vec![Intent::Reload]);
            }
            Asking::Swept => return self.ask(Asking::Range(reply)),
            Asking::Range(name) => {
                self.options.sweep = Some(if text.is_empty() { name } else { format!("{name}={text}") });
                let of_cost =
                    self.tab == Tab::Cost || (self.tab, self.view().choice) == (Tab::Curves, pages::COST_SWEEP);
                self.turn_to(if of_cost { (Tab::Curves, pages::COST_SWEEP) } else { pages::SWEEP });
            }
            Asking::Trials | Asking::Samples => {
                let runs = text
                    .replace([',', '_'], "")
                    .parse::<f64>()
                    .ok()
                    .filter(|runs| (1.0..=1e12).contains(runs) && runs.fract() == 0.0);
                let Some(runs) = runs else {
                    return status(format!("\"{text}\" is not a whole number from 1 to 1e12"));
                };
                if asking == Asking::Trials {
                    self.options.trials = Some(runs as u64);
                    self.turn_to(pages::SIMULATION);
                } else {
                    self.options.samples = Some(runs as u64);
                    self.turn_to(pages::UNCERTAINTY);
                }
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

    fn turn_to(&mut self, (tab, view): (Tab, usize)) {
        self.tab = tab;
        self.views[tab as usize].choice = view;
        self.given_up.clear();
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
        let view = &mut self.views[self.tab as usize];
        view.sort = column.map(|column| {
            let first = view.rows().and_then(|rows| rows.table.rows.first()).map(|row| &row.cells[column]);
            let figures = !matches!(first, Some(Cell::Text(_) | Cell::Name(_) | Cell::Count(_)));
            let now = view.sorted_by().filter(|sort| sort.column == column);
            Sort { column, descending: now.map_or(figures, |sort| !sort.descending) }
        });
        view.cursor = 0;
        view.arrange(self.style.format);
    }

    /// Those of the row under the cursor first, then the chosen one.
    fn components(&self, model: &Model) -> Items {
        let in_row = self.view().link().names();
        let mut components: Vec<_> = model.components.iter().collect();
        components.sort_by_key(|component| {
            (!in_row.contains(&component.entry.name), self.component.as_ref() != Some(&component.entry.name))
        });
        let remark = |component| inputs::data(component, self.style.format);
        components.into_iter().map(|component| (component.entry.name.to_string(), remark(component))).collect()
    }

    /// Those of the chosen component first.
    fn numbers(&self, model: &Model) -> Items {
        let mut numbers = what_if::numbers(model);
        numbers.sort_by_key(|(name, _)| self.component.as_deref().is_none_or(|chosen| !what_if::belongs(name, chosen)));
        numbers.into_iter().map(|(name, value)| (name, inputs::quantity(value).show(self.style.format))).collect()
    }
}

/// The model's own tops, the ends of its event trees, then all else that fails or works.
fn tops(model: &Model) -> Items {
    let item = |item: Item, kind: &str| {
        let entry = model.entry(item);
        (entry.name.to_string(), entry.label.as_ref().map_or_else(|| kind.into(), |label| format!("{kind}: {label}")))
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
    let mut others: Vec<Item> = model.names.values().copied().filter(|item| !own.contains(item)).collect();
    others.sort_by_key(|item| matches!(item, Item::Component(_)));
    let chains = model.state_models().filter(|item| !model.tops.contains(item));
    let ends = event_tree::top_names(model).into_iter().map(|name| (name.to_string(), "event tree".into()));
    let listed = model.tops.iter().map(|&top| item(top, "top")).chain(chains.map(|chain| item(chain, kind(chain))));
    listed.chain(ends).chain(others.into_iter().map(|other| item(other, kind(other)))).collect()
}
