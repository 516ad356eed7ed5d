//! Defines a design's names, and reports those that stand twice.

use indexmap::IndexMap;
use indexmap::map::Entry as MapEntry;
use rustc_hash::FxBuildHasher;

use super::Checker;
use crate::model::draft::{self, Formula};
use crate::model::{Entry, Findings, Item, Name, Namespace, Span, other_spellings, quoted};

impl Checker<'_, '_> {
    /// Returns the basic events that are used and never defined. They become components, after the defined ones.
    pub(super) fn define_names(&mut self) -> Vec<Entry> {
        let (draft, definitions, earlier) = (self.draft, self.definitions, self.earlier.map(|earlier| &earlier.names));
        let mut names = earlier.map_or_else(Namespace::default, |earlier| earlier.emptied());
        let entry = |item| match item {
            Item::Component(position) => &definitions.components[position].entry,
            Item::Gate(position) => &definitions.gates[position].entry,
            Item::Chain(position) => &draft.chains[position].entry,
            Item::Net(position) => &draft.nets[position].entry,
            Item::PartsList(position) => &draft.parts_lists[position].entry,
            Item::SafetyFunction(position) => &draft.safety_functions[position].entry,
        };
        let items = (0..definitions.components.len())
            .map(Item::Component)
            .chain((0..definitions.gates.len()).map(Item::Gate))
            .chain((0..draft.chains.len()).map(Item::Chain))
            .chain((0..draft.nets.len()).map(Item::Net))
            .chain((0..draft.parts_lists.len()).map(Item::PartsList))
            .chain((0..draft.safety_functions.len()).map(Item::SafetyFunction));
        for item in items {
            if let Err(first) = names.define(&entry(item).name, item) {
                defined_twice(entry(item), entry(first).span, self.findings);
            }
        }

        let mut implied = Vec::new();
        let gates = definitions.gates.iter().map(|gate| &gate.formula);
        for part in gates.chain(draft.formulas()).flat_map(Formula::parts) {
            let Formula::BasicEvent(draft::Reference { name, span }) = part else { continue };
            let item = Item::Component(definitions.components.len() + implied.len());
            if !names.contains_key(name) && names.define(name, item).is_ok() {
                implied.push(Entry { name: name.clone(), span: *span, ..Entry::default() });
            }
        }
        self.names = names.finish(earlier);

        index(definitions.common_causes.iter().map(|group| &group.entry), self.findings);
        index(definitions.dependencies.iter().map(|dependency| &dependency.entry), self.findings);
        index(definitions.restrictions.iter().map(|restriction| &restriction.entry), self.findings);
        index(draft.event_trees.iter().map(|tree| &tree.entry), self.findings);
        index(draft.hazards.iter().map(|hazard| &hazard.entry), self.findings);
        index(draft.spares.iter().map(|spares| &spares.entry), self.findings);
        index(draft.inspections.iter().map(|inspection| &inspection.entry), self.findings);
        index(draft.lifetimes.iter().map(|lifetime| &lifetime.entry), self.findings);
        index(draft.production.iter().map(|study| &study.entry), self.findings);
        index(draft.replacements.iter().map(|study| &study.entry), self.findings);
        // Expressions name both alike.
        let lists = draft.parts_lists.iter().map(|list| &list.entry);
        index(lists.chain(draft.life_data.iter().map(|data| &data.entry)), self.findings);
        implied
    }
}

/// The position of each name among some entries.
#[derive(Default)]
pub(super) struct Index(IndexMap<Name, usize, FxBuildHasher>);

/// A name that stands twice is reported, and keeps its first position.
pub(super) fn index<'e>(entries: impl Iterator<Item = &'e Entry>, findings: &mut Findings) -> Index {
    let (mut positions, mut spans) = (IndexMap::default(), Vec::new());
    for (position, entry) in entries.enumerate() {
        spans.push(entry.span);
        match positions.entry(entry.name.clone()) {
            MapEntry::Vacant(free) => drop(free.insert(position)),
            MapEntry::Occupied(first) => defined_twice(entry, spans[*first.get()], findings),
        }
    }
    Index(positions)
}

fn defined_twice(entry: &Entry, other: Span, findings: &mut Findings) {
    findings.repeated(format!("{} is defined twice", quoted(&entry.name)), other, entry.span);
}

impl Index {
    pub fn get(&self, name: &str) -> Option<usize> {
        self.0.get(name).or_else(|| other_spellings(name).find_map(|other| self.0.get(&*other))).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(|name| &**name)
    }

    pub fn has_same_positions(&self, other: &Self) -> bool {
        self.0.iter().eq(&other.0)
    }

    /// Reports a name that is missing, as no `what` of that name.
    pub fn find(&self, what: &str, reference: &draft::Reference, findings: &mut Findings) -> Option<usize> {
        let position = self.get(&reference.name);
        if position.is_none() {
            findings.unknown(what, &reference.name, reference.span, self.names());
        }
        position
    }
}
