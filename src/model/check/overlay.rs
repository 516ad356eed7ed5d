//! One design's definitions: the text's own, then an alternative's changes, then `like`, then the settings.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Index, graph, index};
use crate::model::draft::{
    Alternative, Chance, CommonCause, Component, Design, Draft, Expression, Failure, Formula, Gate, Parameter,
    PartRate, Repair,
};
use crate::model::{Diagnostic, Entry, Findings, Name, Settings, Span, quoted};

pub(super) struct View<'a> {
    pub mission_time: Option<Cow<'a, Expression>>,
    pub parameters: Vec<Cow<'a, Parameter>>,
    /// Parameters that hold a handbook's word, such as a quality level, and no number.
    pub words: FxHashMap<Name, Expression>,
    /// With what `like` gives filled in.
    pub components: Vec<Cow<'a, Component>>,
    /// The components that others are like.
    pub models: FxHashSet<Name>,
    pub forced: FxHashMap<Name, bool>,
    pub gates: Vec<Cow<'a, Gate>>,
    pub common_causes: Vec<Cow<'a, CommonCause>>,
    pub repair: Option<&'a Repair>,
}

impl<'a> View<'a> {
    pub fn new(
        draft: &'a Draft,
        alternative: Option<&'a Alternative>,
        settings: &Settings,
        findings: &mut Findings,
    ) -> Self {
        let base = &draft.design;
        let mission_time =
            settings.mission_time.as_ref().map(|text| Cow::Owned(parse("the mission time", text, findings)));
        let mut view = Self {
            mission_time: mission_time.or(draft.mission_time.as_ref().map(Cow::Borrowed)),
            parameters: base.parameters.iter().map(Cow::Borrowed).collect(),
            words: FxHashMap::default(),
            components: base.components.iter().map(Cow::Borrowed).collect(),
            models: FxHashSet::default(),
            forced: FxHashMap::default(),
            gates: base.gates.iter().map(Cow::Borrowed).collect(),
            common_causes: base.common_causes.iter().map(Cow::Borrowed).collect(),
            repair: base.repair.as_ref(),
        };
        if let Some(alternative) = alternative {
            view.change(&alternative.changes);
        }
        view.resolve_likes(findings);
        view.set_words_apart(draft);
        for (name, value) in &settings.assignments {
            view.assign(name, value.trim(), findings);
        }
        view
    }

    fn change(&mut self, changes: &'a Design) {
        replace(&mut self.parameters, &changes.parameters, |parameter| &parameter.entry, |new, _| Cow::Borrowed(new));
        replace(&mut self.common_causes, &changes.common_causes, |group| &group.entry, |new, _| Cow::Borrowed(new));
        let components: FxHashSet<_> = changes.components.iter().map(|component| &component.entry.name).collect();
        let gates: FxHashSet<_> = changes.gates.iter().map(|gate| &gate.entry.name).collect();
        self.components.retain(|component| !gates.contains(&component.entry.name));
        self.gates.retain(|gate| !components.contains(&gate.entry.name));
        replace(&mut self.gates, &changes.gates, |gate| &gate.entry, |new, _| Cow::Borrowed(new));
        // Only here can a component be like itself: it is then like what it replaces.
        replace(
            &mut self.components,
            &changes.components,
            |component| &component.entry,
            |new, old| match &new.like {
                Some(like) if like.name == new.entry.name => {
                    let mut merged = Component { like: old.like.clone(), ..inherit(new, old) };
                    merged.entry.label = merged.entry.label.or_else(|| old.entry.label.clone());
                    Cow::Owned(merged)
                }
                _ => Cow::Borrowed(new),
            },
        );
        self.repair = changes.repair.as_ref().or(self.repair);
    }

    fn resolve_likes(&mut self, findings: &mut Findings) {
        self.models =
            self.components.iter().filter_map(|component| Some(component.like.as_ref()?.name.clone())).collect();
        if self.models.is_empty() {
            return;
        }
        // A name defined twice is reported with the model's other names.
        let positions: Index = index(self.components.iter().map(|component| &component.entry), &mut Findings::new(&[]));
        let model_of = |component: &Component, findings: &mut Findings| {
            component.like.iter().filter_map(|like| positions.find("component", like, findings)).collect()
        };
        let needs: Vec<Vec<usize>> = self.components.iter().map(|component| model_of(component, findings)).collect();
        let mut resolved = vec![false; needs.len()];
        for position in graph::dependencies_first(&needs, |position| &self.components[position].entry, findings) {
            let component = &self.components[position];
            if let Some(like) = &component.like {
                let failure = Some(Failure::Chance(Chance::Of(Expression::invalid(like.span))));
                self.components[position] = Cow::Owned(match needs[position][..] {
                    [model] if resolved[model] => inherit(component, &self.components[model]),
                    _ => Component { failure, ..Component::clone(component) },
                });
            }
            resolved[position] = true;
        }
    }

    fn set_words_apart(&mut self, draft: &Draft) {
        let parts = draft.parts_lists.iter().flat_map(|list| list.parts.iter());
        let inputs =
            parts.flat_map(|part| if let PartRate::Handbook { inputs, .. } = &part.rate { &inputs[..] } else { &[] });
        let named: FxHashSet<_> = inputs.filter_map(|(_, value)| value.word()).collect();
        let defined: FxHashSet<_> = self.parameters.iter().map(|parameter| parameter.entry.name.clone()).collect();
        self.parameters.retain(|parameter| {
            let first_word = parameter.value.word().and_then(|word| word.split(['-', ' ']).next());
            let is_word =
                named.contains(&*parameter.entry.name) && first_word.is_some_and(|word| !defined.contains(word));
            if is_word {
                self.words.insert(parameter.entry.name.clone(), parameter.value.clone());
            }
            !is_word
        });
    }

    /// A name that this design lacks is passed over, since another design may have it.
    fn assign(&mut self, name: &str, value: &str, findings: &mut Findings) {
        let state = match value.to_lowercase().as_str() {
            "failed" | "true" => Some(true),
            "working" | "false" => Some(false),
            _ => None,
        };
        let position = |name: &str| self.components.iter().position(|component| &*component.entry.name == name);
        let (component, keyed) =
            (position(name), name.rsplit_once('.').and_then(|(name, key)| Some((position(name)?, key))));
        let gate = self.gates.iter_mut().find(|gate| &*gate.entry.name == name);
        let parameter = self.parameters.iter_mut().find(|parameter| &*parameter.entry.name == name);

        if let Some(word) = self.words.get_mut(name) {
            let as_word = Expression { text: value.into(), ..Expression::invalid(Span::OUTSIDE) };
            *word = if as_word.word().is_some() { as_word } else { parse(name, value, findings) };
        } else if let Some(parameter) = parameter.filter(|_| state.is_none() || (component.is_none() && gate.is_none()))
        {
            parameter.to_mut().value = parse(name, value, findings);
        } else if let (Some(position), Some(failed)) = (component, state) {
            self.forced.insert(self.components[position].entry.name.clone(), failed);
        } else if let Some((position, key)) = component.map(|position| (position, "probability")).or(keyed) {
            let old = &self.components[position];
            self.forced.remove(&old.entry.name);
            let mut change = Component { entry: old.entry.clone(), like: old.like.clone(), ..Component::default() };
            if change.set(key, parse(name, value, findings)) {
                self.components[position] = Cow::Owned(inherit(&change, old));
            } else {
                findings.unknown("numeric key of a component named", key, Span::OUTSIDE, Component::NUMERIC_KEYS);
            }
        } else if let Some(gate) = gate {
            match (&gate.formula, state) {
                (Formula::Constant(_), Some(value)) => gate.to_mut().formula = Formula::Constant(value),
                (Formula::Constant(_), None) => {
                    findings
                        .error(Span::OUTSIDE, format!("the house event {} can only be true or false", quoted(name)));
                }
                _ => findings.error_with(
                    Span::OUTSIDE,
                    format!("{} follows from its logic, so it cannot be set", quoted(name)),
                    "set a component, a parameter or a house event",
                ),
            }
        }
    }
}

/// Reports settings that name nothing in any design.
pub(super) fn check_settings(draft: &Draft, settings: &Settings, findings: &mut Findings) {
    let designs =
        || [&draft.design].into_iter().chain(draft.alternatives.iter().map(|alternative| &alternative.changes));
    let components = || designs().flat_map(|design| &design.components).map(|component| &*component.entry.name);
    let parameters = || designs().flat_map(|design| &design.parameters).map(|parameter| &*parameter.entry.name);
    let gates = || designs().flat_map(|design| &design.gates).map(|gate| &*gate.entry.name);
    for (name, _) in &settings.assignments {
        let owner = name.rsplit_once('.').map_or(name.as_str(), |(owner, _)| owner);
        if !components().chain(parameters()).chain(gates()).any(|other| other == name)
            && !components().any(|other| other == owner)
        {
            findings.unknown("parameter or component", name, Span::OUTSIDE, components().chain(parameters()));
        }
    }
}

fn parse(name: &str, text: &str, findings: &mut Findings) -> Expression {
    Expression::parse(text, Span::OUTSIDE).unwrap_or_else(|error| {
        findings.push(Diagnostic { message: format!("in the value of {name}: {}", error.message), ..error });
        Expression::invalid(Span::OUTSIDE)
    })
}

/// A change takes the place of the entry of its name, since the order of components is the crews' priority.
fn replace<'a, T: Clone>(
    list: &mut Vec<Cow<'a, T>>,
    changes: &'a [T],
    entry: fn(&T) -> &Entry,
    merge: fn(&'a T, &T) -> Cow<'a, T>,
) {
    if changes.is_empty() {
        return;
    }
    let mut positions: FxHashMap<_, _> =
        list.iter().enumerate().map(|(at, old)| (entry(old).name.clone(), at)).collect();
    for change in changes {
        match positions.remove(&entry(change).name) {
            Some(position) => list[position] = merge(change, &list[position]),
            None => list.push(Cow::Borrowed(change)),
        }
    }
}

/// Fills in what `own` leaves out, except for keys that its own way of failing has no use for. A label describes one
/// thing, so it is not copied.
fn inherit(own: &Component, model: &Component) -> Component {
    fn fill<T: Clone>(own: &Option<T>, model: &Option<T>, applies: bool) -> Option<T> {
        own.as_ref().or(model.as_ref().filter(|_| applies)).cloned()
    }
    let over_time = !matches!(own.failure, Some(Failure::Chance(_)));
    let wears = over_time && !matches!(own.failure, Some(Failure::Rate(_) | Failure::MeanTime(_)));
    let tested = over_time && !matches!(own.failure, Some(Failure::Weibull(_)));
    Component {
        entry: Entry { source: fill(&own.entry.source, &model.entry.source, true), ..own.entry.clone() },
        like: own.like.clone(),
        failure: fill(&own.failure, &model.failure, true),
        repair: fill(&own.repair, &model.repair, over_time),
        test_interval: fill(&own.test_interval, &model.test_interval, tested),
        first_test: fill(&own.first_test, &model.first_test, tested),
        test_coverage: fill(&own.test_coverage, &model.test_coverage, tested),
        overhaul_interval: fill(&own.overhaul_interval, &model.overhaul_interval, tested),
        burn_in: fill(&own.burn_in, &model.burn_in, wears),
        spurious: fill(&own.spurious, &model.spurious, true),
        cost: fill(&own.cost, &model.cost, true),
        price: fill(&own.price, &model.price, true),
        repair_cost: fill(&own.repair_cost, &model.repair_cost, true),
        standby: fill(&own.standby, &model.standby, over_time),
    }
}
