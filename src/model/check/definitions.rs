//! The written entries of one design: the text's own, then an alternative's, then `like`, then the other changes.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::Units;
use super::{Index, graph, index};
use crate::model::draft::{
    CommonCause, Component, Dependency, Design, Draft, Expression, Formula, Gate, Parameter, PartRate, Repair,
    Restriction,
};
use crate::model::{Change, ComponentKey, Entry, Findings, Name, Span, quoted};

#[derive(Default)]
pub(super) struct Definitions<'a> {
    /// The name of the baseline or the alternative.
    pub name: Name,
    pub mission_time: Option<Cow<'a, Expression>>,
    pub parameters: Vec<Cow<'a, Parameter>>,
    /// Parameters that hold a handbook's word, such as a quality level, and no number.
    pub words: FxHashMap<Name, Expression>,
    /// With what `like` gives filled in.
    pub components: Vec<Cow<'a, Component>>,
    /// The components that others are like.
    pub originals: FxHashSet<Name>,
    pub gates: Vec<Cow<'a, Gate>>,
    /// So many of the last gates are ordered gates that are written inside other logic.
    pub unnamed_gates: usize,
    pub common_causes: Vec<Cow<'a, CommonCause>>,
    pub dependencies: Vec<Cow<'a, Dependency>>,
    pub restrictions: Vec<Cow<'a, Restriction>>,
    pub repair: Option<&'a Repair>,
    pub units: Arc<Units>,
    /// The gates and blocks that are used only through copies, and so are not among `gates`.
    pub template_gates: Vec<Cow<'a, Gate>>,
    /// The numbers of copies that the groups were made for.
    pub group_counts: Vec<Expression>,
}

impl<'a> Definitions<'a> {
    /// Applies those of the changes that come before `like` is resolved. [`Self::apply`] takes the others.
    pub fn new(draft: &'a Draft, changes: &[Change], findings: &mut Findings) -> Self {
        let mut definitions = Self::written(draft, changes, findings);
        definitions.resolve_likes(findings);
        definitions.set_words_apart(draft);
        definitions
    }

    /// The entries of the text and of the alternative among the changes, with no `like` of another resolved yet.
    pub fn written(draft: &'a Draft, changes: &[Change], findings: &mut Findings) -> Self {
        let base = &draft.design;
        let mut definitions = Self {
            name: draft.baseline_name(),
            mission_time: draft.mission_time.as_ref().map(Cow::Borrowed),
            parameters: base.parameters.iter().map(Cow::Borrowed).collect(),
            components: base.components.iter().map(Cow::Borrowed).collect(),

            gates: base.gates.iter().map(Cow::Borrowed).collect(),
            common_causes: base.common_causes.iter().map(Cow::Borrowed).collect(),
            dependencies: base.dependencies.iter().map(Cow::Borrowed).collect(),
            restrictions: base.restrictions.iter().map(Cow::Borrowed).collect(),
            repair: base.repair.as_ref(),
            ..Self::default()
        };
        for change in changes {
            let Change::Alternative(position) = change else { continue };
            match draft.alternatives.get(*position) {
                Some(alternative) => {
                    definitions.name = alternative.entry.name.clone();
                    definitions.replace_entries(&alternative.changes);
                }
                None => findings.error(Span::OUTSIDE, format!("there is no alternative number {position}")),
            }
        }
        definitions
    }

    /// Applies a change that comes after `like` is resolved.
    pub fn apply(&mut self, change: &Change, findings: &mut Findings) {
        match change {
            // A changed datum may depend on the values of the parameters, so the checker applies those to components.
            Change::Alternative(_) | Change::Datum(_) | Change::Force { .. } => {}
            Change::MissionTime(time) => self.mission_time = Some(Cow::Owned(time.expression())),
            Change::Parameter { name, value } => match (self.parameter(name), self.words.get_mut(name)) {
                (_, Some(word)) => *word = value.expression(),
                (Some(position), None) => self.parameters[position].to_mut().value = value.expression(),
                (None, None) => {
                    let known = self.parameters.iter().map(|parameter| &*parameter.entry.name);
                    findings.unknown("parameter", name, Span::OUTSIDE, known);
                }
            },
            Change::HouseEvent { name, value } => match self.gate(name).map(|position| &mut self.gates[position]) {
                Some(gate) if matches!(gate.formula, Formula::Constant(_)) => {
                    gate.to_mut().formula = Formula::Constant(*value);
                }
                Some(_) => findings.error_with(
                    Span::OUTSIDE,
                    format!("{} follows from its logic, so it cannot be set", quoted(name)),
                    "set a component, a parameter or a house event",
                ),
                None => findings.unknown("house event", name, Span::OUTSIDE, []),
            },
        }
    }

    pub fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| &*parameter.entry.name == name)
    }

    pub fn component(&self, name: &str) -> Option<usize> {
        self.components.iter().position(|component| &*component.entry.name == name)
    }

    pub fn gate(&self, name: &str) -> Option<usize> {
        self.gates.iter().position(|gate| &*gate.entry.name == name)
    }

    /// All members of the common-cause group that a component is in; none if it is in no group.
    pub fn group_members(&self, component: &Name) -> impl Iterator<Item = &Name> {
        let mut groups = self.common_causes.iter().map(|group| &group.members);
        let members = groups.find(|members| members.iter().any(|member| member.name == *component));
        members.into_iter().flatten().map(|member| &member.name)
    }

    fn replace_entries(&mut self, changes: &'a Design) {
        replace(&mut self.parameters, &changes.parameters, |parameter| &parameter.entry, |new, _| Cow::Borrowed(new));
        replace(&mut self.common_causes, &changes.common_causes, |group| &group.entry, |new, _| Cow::Borrowed(new));
        replace(&mut self.dependencies, &changes.dependencies, |it| &it.entry, |new, _| Cow::Borrowed(new));
        replace(&mut self.restrictions, &changes.restrictions, |it| &it.entry, |new, _| Cow::Borrowed(new));
        let components: FxHashSet<_> = changes.components.iter().map(|component| &component.entry.name).collect();
        let gates: FxHashSet<_> = changes.gates.iter().map(|gate| &gate.entry.name).collect();
        self.components.retain(|component| !gates.contains(&component.entry.name));
        self.gates.retain(|gate| !components.contains(&gate.entry.name));
        replace(&mut self.gates, &changes.gates, |gate| &gate.entry, |new, _| Cow::Borrowed(new));
        replace(
            &mut self.components,
            &changes.components,
            |component| &component.entry,
            |new, old| {
                if !new.is_like_itself() {
                    return Cow::Borrowed(new);
                }
                // It is the same component, changed, so it keeps what a copy would not get.
                let mut merged = new.inheriting(old);
                merged.like.clone_from(&old.like);
                merged.template = new.template.or(old.template);
                merged.entry.label = merged.entry.label.or_else(|| old.entry.label.clone());
                Cow::Owned(merged)
            },
        );
        self.repair = changes.repair.as_ref().or(self.repair);
    }

    fn resolve_likes(&mut self, findings: &mut Findings) {
        self.originals =
            self.components.iter().filter_map(|component| Some(component.like.as_ref()?.name.clone())).collect();
        if self.originals.is_empty() {
            return;
        }
        // A name defined twice is reported with the model's other names.
        let positions: Index = index(self.components.iter().map(|component| &component.entry), &mut Findings::new(&[]));
        let original_of = |component: &Component, findings: &mut Findings| {
            component.like.iter().filter_map(|like| positions.find("component", like, findings)).collect()
        };
        let needs: Vec<Vec<usize>> = self.components.iter().map(|component| original_of(component, findings)).collect();
        let mut resolved = vec![false; needs.len()];
        for position in graph::dependencies_first(&needs, |position| &self.components[position].entry, findings) {
            let component = &self.components[position];
            match (component.like.as_ref().map(|like| like.span), &needs[position][..]) {
                (None, _) => {}
                (Some(_), &[original]) if resolved[original] => {
                    self.components[position] = Cow::Owned(component.inheriting(&self.components[original]));
                }
                (Some(span), _) => {
                    self.components[position].to_mut().set_number(ComponentKey::Probability, Expression::invalid(span));
                }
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
