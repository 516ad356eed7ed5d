//! What is under what, in logic as it is written.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Name;
use crate::model::draft::{CommonCause, Component, Copies, Draft, Formula, Gate};

/// The written components and gates, by name. Several designs may be laid over each other.
pub(in crate::model::check) struct Structure<'a> {
    gates: FxHashMap<&'a Name, Vec<&'a Formula>>,
    /// Each with the logic that it stands by for.
    components: FxHashMap<&'a Name, Vec<&'a Formula>>,
}

impl<'a> Structure<'a> {
    pub fn new(components: impl Iterator<Item = &'a Component>, gates: impl Iterator<Item = &'a Gate>) -> Self {
        let mut structure = Self { gates: FxHashMap::default(), components: FxHashMap::default() };
        for component in components {
            let until = component.standby().map(|standby| &standby.until);
            structure.components.entry(&component.entry.name).or_default().extend(until);
        }
        // A house event is a switch for the whole plant, so all units share it.
        for gate in gates.filter(|gate| !matches!(gate.formula, Formula::Constant(_))) {
            structure.gates.entry(&gate.entry.name).or_default().push(&gate.formula);
        }
        structure
    }

    pub fn is_component(&self, name: &Name) -> bool {
        self.components.contains_key(name)
    }

    pub fn can_copy(&self, name: &Name) -> bool {
        self.is_component(name) || self.gates.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.components.keys().chain(self.gates.keys()).map(|name| &***name)
    }

    /// A gate's logic; nothing for anything else.
    pub fn logic(&self, name: &Name) -> impl Iterator<Item = &'a Formula> {
        self.gates.get(name).into_iter().flatten().copied()
    }

    /// A gate's logic, or what a component stands by for.
    pub fn formulas(&self, name: &Name) -> impl Iterator<Item = &'a Formula> {
        self.logic(name).chain(self.components.get(name).into_iter().flatten().copied())
    }

    /// What one unit of `subject` is made of, itself first, but not the copies inside it. A gate that a standby in it
    /// waits for is part of it too, if that gate tells of the unit's own parts.
    pub fn under(&self, subject: &Name) -> IndexSet<Name> {
        let mut own = self.through_gates(self.can_copy(subject).then_some(subject));
        let standbys = own.iter().filter_map(|name| self.components.get(name)).flatten();
        let mut triggers = self.through_gates(standbys.flat_map(|until| until.names()).map(|name| &name.name));
        loop {
            let tells = |gate: &Name| self.logic(gate).flat_map(Formula::names).any(|name| own.contains(&name.name));
            let (found, others): (IndexSet<Name>, _) = triggers.into_iter().partition(tells);
            if found.is_empty() {
                return own;
            }
            own.extend(found);
            triggers = others;
        }
    }

    fn through_gates<'n>(&self, start: impl IntoIterator<Item = &'n Name>) -> IndexSet<Name> {
        let mut reached: IndexSet<Name> = start.into_iter().filter(|name| self.can_copy(name)).cloned().collect();
        let mut done = 0;
        while let Some(name) = reached.get_index(done).cloned() {
            for part in self.logic(&name).flat_map(Formula::parts) {
                let is_implied = matches!(part, Formula::BasicEvent(_));
                let names = part.inputs().is_empty().then(|| part.names()).into_iter().flatten();
                reached.extend(names.map(|name| name.name.clone()).filter(|name| is_implied || self.can_copy(name)));
            }
            done += 1;
        }
        reached
    }

    /// Each `copies` that stands in these gates and standbys.
    pub fn copies_in(&self, names: &IndexSet<Name>) -> Vec<&'a Copies> {
        names.iter().flat_map(|name| self.formulas(name)).flat_map(Formula::copies).collect()
    }

    /// All that is under any `copies`.
    pub fn copied(&self, draft: &'a Draft, groups: impl Iterator<Item = &'a CommonCause>) -> FxHashSet<Name> {
        let formulas = self.gates.values().chain(self.components.values()).flatten().copied().chain(draft.formulas());
        let copies = formulas.flat_map(Formula::copies).chain(groups.flat_map(|group| &group.copies));
        let subjects: FxHashSet<&Name> = copies.map(|copies| &copies.of.name).collect();
        subjects.into_iter().flat_map(|subject| self.under(subject)).collect()
    }
}
