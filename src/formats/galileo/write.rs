//! A model as Galileo text that solves to the same figures.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::MISSION_TIME;
use super::words::Word;
use crate::formats::{Written, omissions};
use crate::model::{
    Component, Diagnostic, Entry, Hours, Item, Law, Logic, Model, Order, Weibull, plain_number, quoted,
};

/// Refuses a model whose figures would come out different. Only what bears on the top is written.
pub fn write(model: &Model) -> Result<Written, Diagnostic> {
    omissions::refuse_substitutions(model, "Galileo")?;
    let top = only_top(model)?;
    let mut items = Vec::from_iter(model.bearing_on([&Logic::Item(top)]));
    items.sort_unstable();
    let mut writer = Writer {
        model,
        names: FxHashMap::default(),
        taken: FxHashSet::default(),
        brackets: FxHashMap::default(),
        lines: Vec::new(),
        warnings: Vec::new(),
    };
    writer.name(&items);
    writer.lines.extend(model.title.iter().flat_map(|title| title.lines()).map(|line| format!("// {line}")));
    writer.lines.extend(model.mission_time.map(|time| format!("{MISSION_TIME} {} h", plain_number(time.0))));
    writer.lines.push(format!("toplevel {};", writer.names[&top]));
    let (gates, events): (Vec<Item>, Vec<Item>) = items.iter().partition(|item| matches!(item, Item::Gate(_)));
    gates.iter().rev().try_for_each(|&gate| writer.item(gate))?;
    writer.ties(&items)?;
    events.iter().try_for_each(|&event| writer.item(event))?;
    writer.warn_of_losses(&items);
    Ok(Written { text: writer.lines.join("\n") + "\n", warnings: writer.warnings })
}

fn only_top(model: &Model) -> Result<Item, Diagnostic> {
    let Some(&top) = model.tops.first() else {
        return Err(Diagnostic::error(None, "the model has no top to write")
            .hint("Galileo holds one fault tree; name it under top"));
    };
    // A spare that feeds the top is in service from the start, so the choice of the top bears on the figures.
    let alone = Model { tops: vec![top], ..model.clone() };
    if alone.spare_units().homes != model.spare_units().homes {
        let message = format!(
            "with {} as the only top, other spares would be in service from the start",
            quoted(&model.entry(top).name)
        );
        return Err(
            Diagnostic::error(model.entry(top).span, message).hint("Galileo holds one top; name just that under top")
        );
    }
    Ok(top)
}

fn refusal(entry: &Entry, fault: &str) -> Diagnostic {
    Diagnostic::error(entry.span, format!("{} {fault}, which Galileo cannot express", quoted(&entry.name)))
}

struct Writer<'a> {
    model: &'a Model,
    /// In their quotes.
    names: FxHashMap<Item, String>,
    taken: FxHashSet<String>,
    /// The same logic is the same unit of a spare gate, so it keeps its name.
    brackets: FxHashMap<&'a Logic, String>,
    lines: Vec<String>,
    warnings: Vec<Diagnostic>,
}

impl<'a> Writer<'a> {
    /// Names that can stay as they are come first, so that they do.
    fn name(&mut self, items: &[Item]) {
        let name = |item: Item| &*self.model.entry(item).name;
        let (fit, unfit): (Vec<Item>, Vec<Item>) = items.iter().partition(|&&item| plain(name(item)) == name(item));
        let mut renamed = Vec::new();
        for item in fit.into_iter().chain(unfit) {
            let (old, new) = (&self.model.entry(item).name, self.fresh(&self.model.entry(item).name));
            renamed.extend(
                (new.trim_matches('"') != &**old && !old.ends_with(')')).then(|| format!("{} is {new}", quoted(old))),
            );
            self.names.insert(item, new);
        }
        if !renamed.is_empty() {
            let message = format!("a name in Galileo holds no space or quote, so {}", renamed.join(", "));
            self.warnings.push(Diagnostic::warning(None, message));
        }
    }

    fn fresh(&mut self, wanted: &str) -> String {
        let stem = plain(wanted);
        let mut candidates = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}_{number}")));
        format!("\"{}\"", candidates.find(|name| self.taken.insert(name.clone())).unwrap_or_default())
    }

    fn item(&mut self, item: Item) -> Result<(), Diagnostic> {
        let (model, name) = (self.model, self.names[&item].clone());
        let entry = model.entry(item);
        let body = match item {
            Item::Gate(gate) => self.gate(&model.gates.list[gate].logic, entry)?,
            Item::Component(position)
                if let Some(group) = model.common_causes.iter().find(|it| it.members.contains(&position)) =>
            {
                return Err(refusal(&group.entry, "is a common-cause group")
                    .hint("write the cause as the trigger of a dependency"));
            }
            Item::Component(position) => self.event(&model.components[position])?,
            Item::PartsList(list) => {
                format!("lambda={} dorm=0", plain_number(model.parts_lists[list].failure_rate().0))
            }
            Item::Chain(_) | Item::Net(_) => return Err(refusal(entry, "is a Markov chain or a Petri net")),
            Item::SafetyFunction(_) => return Err(refusal(entry, "is a safety function")),
        };
        let note =
            entry.label.as_ref().map(|label| format!(" // {}", label.split_whitespace().collect::<Vec<_>>().join(" ")));
        self.lines.push(format!("{name} {body};{}", note.unwrap_or_default()));
        Ok(())
    }

    fn event(&mut self, component: &Component) -> Result<String, Diagnostic> {
        let refuse = |fault: &str| Err(refusal(&component.entry, fault));
        let law = match &component.law {
            law if law.repair_rate().is_some() => return refuse("is repaired"),
            _ if component.standby.is_some() => {
                return refuse("has a standby of its own").map_err(|it: Diagnostic| it.hint("write a spare gate"));
            }
            Law::Fixed(probability) => return Ok(format!("prob={} dorm=1", plain_number(probability.value()))),
            Law::Exponential { rate, .. } => format!("lambda={}", plain_number(rate.0)),
            Law::Erlang(life) => format!("lambda={} phases={}", plain_number(life.rate.0), life.phases),
            Law::Weibull { modes, burn_in: Hours(0.0), .. }
                if let [Weibull { shape, scale, location: Hours(0.0) }] = modes[..] =>
            {
                let message = format!(
                    "{} is written with shape and scale, which other tools may not read",
                    quoted(&component.entry.name)
                );
                self.warnings.push(Diagnostic::warning(component.entry.span, message));
                format!("shape={} scale={}", plain_number(shape), plain_number(scale.0))
            }
            Law::Weibull { .. } => return refuse("has several Weibull modes, a location or a burn-in"),
            Law::Tested(_) => return refuse("is proof-tested"),
            Law::Expression(_) => return refuse("is a probability over time"),
            Law::Initiator(_) => return refuse("is an initiator"),
            Law::Unknown => return refuse("has no failure data"),
        };
        Ok(format!("{law} dorm={}", plain_number(component.dormancy.unwrap_or(0.0))))
    }

    /// What follows the name.
    fn gate(&mut self, logic: &'a Logic, owner: &Entry) -> Result<String, Diagnostic> {
        let (word, inputs) = match logic {
            Logic::Constant(failed) => return Ok(format!("prob={} dorm=1", u8::from(*failed))),
            Logic::And(inputs) | Logic::Or(inputs) if inputs.is_empty() => {
                return Ok(format!("prob={} dorm=1", u8::from(matches!(logic, Logic::And(_)))));
            }
            Logic::Item(_) => (Word::Or, std::slice::from_ref(logic)),
            Logic::And(inputs) => (Word::And, &inputs[..]),
            Logic::Or(inputs) => (Word::Or, &inputs[..]),
            Logic::AtLeast(least, inputs) => (Word::Vote(*least, Some(inputs.len())), &inputs[..]),
            Logic::Ordered(order, inputs) => (Word::Ordered(*order), &inputs[..]),
            Logic::Not(_) | Logic::Xor(_) => return Err(refusal(owner, "has not or xor")),
            Logic::Network(_) => return Err(refusal(owner, "is a network")),
        };
        Ok(format!("{} {}", word.text(), self.inputs(inputs, word == Word::Ordered(Order::Spare), owner)?))
    }

    /// A bracket gets a gate of its own. So does a house event at each use, since an event would join the units that use it.
    fn inputs(&mut self, inputs: &'a [Logic], are_units: bool, owner: &Entry) -> Result<String, Diagnostic> {
        let mut names = Vec::new();
        for input in inputs {
            let logic = match *input {
                Logic::Item(Item::Gate(gate))
                    if let logic @ Logic::Constant(_) = &self.model.gates.list[gate].logic =>
                {
                    logic
                }
                Logic::Item(item) => {
                    names.push(self.names[&item].clone());
                    continue;
                }
                _ => input,
            };
            if let Some(name) = self.brackets.get(input).filter(|_| are_units) {
                names.push(name.clone());
                continue;
            }
            let (name, body) = (self.fresh(&format!("{}_part", owner.name)), self.gate(logic, owner)?);
            self.lines.push(format!("{name} {body};"));
            self.brackets.extend(are_units.then(|| (input, name.clone())));
            names.push(name);
        }
        Ok(names.join(" "))
    }

    /// The dependencies and the restrictions that bear on the `items`, which ascend.
    fn ties(&mut self, items: &[Item]) -> Result<(), Diagnostic> {
        let model = self.model;
        for dependency in &model.dependencies {
            let dependents =
                dependency.dependents.iter().filter_map(|&at| self.names.get(&Item::Component(at)).cloned());
            let Some(dependents) = Some(dependents.collect::<Vec<_>>()).filter(|names| !names.is_empty()) else {
                continue;
            };
            let word = Word::Dependency { has_probability: dependency.probability.is_some() }.text();
            let chance =
                dependency.probability.map(|chance| format!("={}", plain_number(chance.value()))).unwrap_or_default();
            let trigger = self.inputs(std::slice::from_ref(&dependency.trigger), false, &dependency.entry)?;
            let name = self.fresh(&dependency.entry.name);
            self.lines.push(format!("{name} {word}{chance} {trigger} {};", dependents.join(" ")));
        }
        for restriction in &model.restrictions {
            if model.below(&restriction.members).iter().all(|item| items.binary_search(item).is_ok()) {
                let (members, name) = (
                    self.inputs(&restriction.members, false, &restriction.entry)?,
                    self.fresh(&restriction.entry.name),
                );
                self.lines.push(format!("{name} {} {members};", Word::Restriction(restriction.kind).text()));
            }
        }
        Ok(())
    }

    fn warn_of_losses(&mut self, items: &[Item]) {
        let model = self.model;
        let others =
            model.names.values().filter(|&&item| items.binary_search(&item).is_err() && !model.is_template(item));
        let others: IndexSet<&str> = others.map(|&item| &*model.entry(item).name).collect();
        let sections = [
            others.first().map(|first| match others.len() {
                1 => format!("{}, which has no bearing on the top", quoted(first)),
                count => format!("{} and {} more that have no bearing on the top", quoted(first), count - 1),
            }),
            (model.tops.len() > 1).then(|| "every top but the first".into()),
            (!model.event_trees.is_empty()).then(|| "the event trees".into()),
            (!model.parameters.is_empty()).then(|| "the parameters, whose values are written".into()),
            model.is_uncertain().then(|| "the distributions of uncertain numbers, whose means are written".into()),
        ];
        self.warnings.extend(sections.into_iter().flatten().map(|part| omissions::left_out(&part, "Galileo")));
        self.warnings.extend(omissions::beyond_logic(model, "Galileo"));
    }
}

/// With an underscore in place of each run of what other tools do not take in a name.
fn plain(name: &str) -> String {
    let parts =
        name.split(|sign: char| sign.is_whitespace() || "\"“”;=(),/".contains(sign)).filter(|part| !part.is_empty());
    Some(parts.collect::<Vec<_>>().join("_")).filter(|name| !name.is_empty()).unwrap_or_else(|| "_".into())
}
