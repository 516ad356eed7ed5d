//! A model as Open-PSA that solves to the same figures.

mod common_cause;
mod event_tree;
mod formula;
mod laws;
mod names;
mod xml;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use self::names::Names;
use self::xml::Xml;
use super::vocabulary::attribute;
use crate::formats::{Written, omissions};
use crate::model::{Diagnostic, Entry, Item, Law, Logic, Model, Span};

/// How many changed names a warning lists.
const RENAMINGS_SHOWN: usize = 8;

/// Refuses a model whose figures would silently come out different.
pub fn write(model: &Model) -> Result<Written, Diagnostic> {
    omissions::refuse_substitutions(model, "Open-PSA")?;
    refuse_dependence(model)?;
    if let Some(initiator) = model.components.iter().find(|it| !it.is_template && it.law.frequency().is_some()) {
        let message = format!(
            "\"{}\" is an initiator, which Open-PSA cannot express: its basic events have probabilities",
            initiator.entry.name
        );
        return Err(Diagnostic::error(initiator.entry.span, message)
            .hint("write an event tree for it, with a number as its frequency"));
    }
    if model.gates.list.is_empty()
        && model.components.iter().all(|component| component.is_template)
        && model.event_trees.is_empty()
    {
        let error = Diagnostic::error(None, "the model has no component, gate, block or event tree to write");
        return Err(error.hint("Open-PSA has no Markov chains, Petri nets, parts lists, safety functions or studies"));
    }
    let mut writer = Writer {
        model,
        items: IndexMap::new(),
        events: Names::default(),
        gates: Vec::new(),
        groups: Vec::new(),
        data: Vec::new(),
        uses_time: false,
        renamings: Vec::new(),
        warnings: Vec::new(),
    };
    writer.name_items();
    let text = writer.document()?.document();
    writer.warn_of_losses();
    Ok(Written { text, warnings: writer.warnings })
}

fn refuse_dependence(model: &Model) -> Result<(), Diagnostic> {
    let refusal = |span: Option<Span>, what: String, key: &str| {
        let error =
            Diagnostic::error(span, format!("{what}, which Open-PSA cannot express: its events are independent"));
        Err(error.hint(format!("remove \"{key}\" to convert the model; its figures will change")))
    };
    let units = || model.components.iter().filter(|component| !component.is_template);
    if let Some(component) = units().find(|component| component.standby.is_some()) {
        return refusal(Some(component.entry.span), format!("\"{}\" is on standby", component.entry.name), "standby");
    }
    let ordered = model
        .ordered_gates()
        .map(|(gate, order, _)| (&model.gates.list[gate].entry, format!("a {} gate", order.word())));
    let dependencies = model.dependencies.iter().map(|dependency| (&dependency.entry, "a dependency".into()));
    let restrictions = model.restrictions.iter().map(|restriction| (&restriction.entry, "a restriction".into()));
    let in_phases =
        units().filter(|it| matches!(it.law, Law::Erlang(_))).map(|it| (&it.entry, "a life in phases".into()));
    if let Some((entry, what)) = ordered.chain(dependencies).chain(restrictions).chain(in_phases).next() {
        let error =
            Diagnostic::error(entry.span, format!("\"{}\" is {what}, which Open-PSA cannot express", entry.name));
        return Err(error.hint("the Galileo format can: convert it with --to galileo"));
    }
    let repaired = units().filter(|component| component.law.repair_rate().is_some());
    match model.repair {
        Some(repair) if repair.crews < repaired.count() || !model.common_causes.is_empty() => {
            refusal(None, "components share repair crews".into(), "repair")
        }
        _ => Ok(()),
    }
}

/// What some gate names.
fn used_items(model: &Model) -> FxHashSet<Item> {
    let mut used = FxHashSet::default();
    for gate in &model.gates.list {
        gate.logic.for_each_item(&mut |item| _ = used.insert(item));
    }
    used
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Gate,
    BasicEvent,
    HouseEvent,
}

struct Event {
    name: String,
    role: Role,
}

struct Writer<'m> {
    model: &'m Model,
    items: IndexMap<Item, Event>,
    events: Names,
    gates: Vec<Xml>,
    groups: Vec<Xml>,
    data: Vec<Xml>,
    uses_time: bool,
    renamings: Vec<String>,
    warnings: Vec<Diagnostic>,
}

impl<'m> Writer<'m> {
    fn warn(&mut self, span: impl Into<Option<Span>>, message: String) {
        self.warnings.push(Diagnostic::warning(span, message));
    }

    fn rename(&mut self, names: &mut Names, entries: impl Iterator<Item = &'m Entry>) -> Vec<String> {
        let wanted: Vec<&str> = entries.map(|entry| &*entry.name).collect();
        let given = names.assign(&wanted);
        let changed = wanted.iter().zip(&given).filter(|(old, new)| old != new);
        self.renamings.extend(changed.map(|(old, new)| format!("\"{old}\" is {new}")));
        given
    }

    fn name_items(&mut self) {
        let model = self.model;
        let tops: FxHashSet<Item> = model.tops.iter().copied().collect();
        let split = model.common_causes.iter().filter(|group| common_cause::splits_rate(model, group));
        let split: FxHashSet<usize> = split.flat_map(|group| group.members.iter().copied()).collect();
        let role = |item: Item| match item {
            Item::Gate(gate) if matches!(model.gates.list[gate].logic, Logic::Constant(_)) && !tops.contains(&item) => {
                Role::HouseEvent
            }
            Item::Gate(_) => Role::Gate,
            Item::Component(component) if split.contains(&component) => Role::Gate,
            Item::Component(_) | Item::Chain(_) | Item::Net(_) | Item::PartsList(_) | Item::SafetyFunction(_) => {
                Role::BasicEvent
            }
        };
        let mut items: Vec<Item> = model.names.values().copied().filter(|&item| !model.is_template(item)).collect();
        items.sort();
        let mut events = Names::default();
        let names = self.rename(&mut events, items.iter().map(|item| model.entry(*item)));
        self.items =
            items.into_iter().zip(names).map(|(item, name)| (item, Event { name, role: role(item) })).collect();
        self.events = events;
    }

    fn reference(&self, item: Item) -> Xml {
        let event = &self.items[&item];
        let tag = match event.role {
            Role::Gate => "gate",
            Role::BasicEvent => "basic-event",
            Role::HouseEvent => "house-event",
        };
        Xml::named(tag, &event.name)
    }

    fn definition(&self, item: Item) -> Xml {
        let event = &self.items[&item];
        let tag = match event.role {
            Role::Gate => "define-gate",
            Role::BasicEvent => "define-basic-event",
            Role::HouseEvent => "define-house-event",
        };
        Xml::definition(tag, &event.name, self.model.entry(item))
    }

    /// Defines a gate that the model lacks, and refers to it.
    fn add_gate(&mut self, wanted: &str, formula: Xml) -> Xml {
        let name = self.events.fresh(wanted);
        self.gates.push(Xml::named("define-gate", &name).with([formula]));
        Xml::named("gate", &name)
    }

    fn document(&mut self) -> Result<Xml, Diagnostic> {
        let model = self.model;
        let mut tree_names = Names::default();
        let main_tree = tree_names.fresh(model.title.as_deref().unwrap_or("model"));
        // Tools take as tops the gates that their own fault tree does not use, so a top in use gets a tree to itself.
        let used = used_items(model);
        let inner_tops: FxHashSet<&Item> = model.tops.iter().filter(|top| used.contains(top)).collect();
        let mut trees = Vec::new();
        for (index, gate) in model.gates.list.iter().enumerate() {
            let item = Item::Gate(index);
            let definition = self.definition(item).with([self.formula(&gate.logic, &gate.entry)?]);
            if self.items[&item].role == Role::HouseEvent {
                self.data.push(definition);
            } else if inner_tops.contains(&item) {
                trees.push(Xml::named("define-fault-tree", &tree_names.fresh(&gate.entry.name)).with([definition]));
            } else {
                self.gates.push(definition);
            }
        }
        for top in model.tops.iter().filter(|top| matches!(top, Item::Component(_))) {
            self.add_gate(&format!("{}-fails", model.entry(*top).name), self.reference(*top));
        }
        self.define_events()?;
        let event_trees = self.event_trees()?;

        let gates = std::mem::take(&mut self.gates);
        let main_tree = (!gates.is_empty()).then(|| Xml::named("define-fault-tree", &main_tree).with(gates));
        let data = self.mission_time_parameter().into_iter().chain(std::mem::take(&mut self.data));
        let tops = model.tops.iter().map(|top| self.items[top].name.as_str()).collect::<Vec<_>>().join(" ");
        let description = model.description.as_deref().map(|description| ("description", description));
        Ok(Xml::new("opsa-mef", model.title.as_deref().and_then(Xml::label))
            .with(Xml::annotations(description.into_iter().chain([(attribute::TOPS, tops.as_str())])))
            .with(event_trees)
            .with(main_tree)
            .with(trees)
            .with(std::mem::take(&mut self.groups))
            .with([Xml::new("model-data", data)]))
    }

    fn define_events(&mut self) -> Result<(), Diagnostic> {
        let model = self.model;
        let mut grouped: FxHashSet<usize> = FxHashSet::default();
        let names = self.rename(&mut Names::default(), model.common_causes.iter().map(|group| &group.entry));
        for (group, name) in model.common_causes.iter().zip(names) {
            if self.common_cause(group, &name)? {
                grouped.extend(&group.members);
            }
        }
        for item in self.items.keys().copied().collect::<Vec<_>>() {
            let entry = model.entry(item);
            let data = match item {
                Item::Gate(_) => continue,
                Item::Component(index) if grouped.contains(&index) => continue,
                Item::Component(index) => self.law(&model.components[index].law, entry),
                Item::PartsList(index) => {
                    self.warn(
                        entry.span,
                        format!("of the parts list \"{}\", only the total rate is written", entry.name),
                    );
                    self.law(&Law::Exponential { rate: model.parts_lists[index].failure_rate(), repair: None }, entry)
                }
                Item::Chain(_) => self.without_data(entry, "a Markov chain"),
                Item::Net(_) => self.without_data(entry, "a Petri net"),
                Item::SafetyFunction(_) => self.without_data(entry, "a safety function"),
            };
            self.data.push(self.definition(item).with(data));
        }
        Ok(())
    }

    fn warn_of_losses(&mut self) {
        if !self.renamings.is_empty() {
            let more = self.renamings.len().saturating_sub(RENAMINGS_SHOWN);
            let more = if more > 0 { format!(", and {more} more") } else { String::new() };
            self.renamings.truncate(RENAMINGS_SHOWN);
            self.warn(None, format!("names are changed to suit Open-PSA: {}{more}", self.renamings.join(", ")));
        }
        if self.uses_time && self.model.mission_time.is_none() {
            self.warn(None, "the model has no mission time; the tool that reads it will use its own".into());
        }
        if self.model.is_uncertain() {
            self.warn(None, "distributions are written as their means".into());
        }
        self.warnings.extend(omissions::beyond_logic(self.model, "Open-PSA"));
    }
}
