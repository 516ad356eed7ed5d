//! Common-cause groups among units.

use rustc_hash::FxHashSet;

use super::expansion::{Expansion, Scope};
use crate::model::draft::{CommonCause, Copies, Reference, unit_name};
use crate::model::{Entry, Name};

impl Expansion<'_, '_, '_> {
    /// The groups with their members listed. One that lies wholly inside a copied block is there in each unit of it.
    pub fn groups(&mut self, copied: &FxHashSet<Name>) -> Vec<CommonCause> {
        let mut scopes = self.scopes.clone();
        scopes.sort_by(|one, other| one.numbers.cmp(&other.numbers));
        let blocks: Vec<Name> = copied.iter().filter(|name| !self.structure.is_component(name)).cloned().collect();
        let mut groups = Vec::new();
        for group in &self.definitions.common_causes {
            let homes: FxHashSet<&Name> = blocks.iter().filter(|block| self.lies_in(group, block)).collect();
            let mut places: Vec<Scope> = scopes
                .iter()
                .filter(|scope| scope.route.last().is_some_and(|last| homes.contains(last)))
                .cloned()
                .collect();
            let is_template = |member: &Reference| self.templates.contains(&member.name);
            let has_units =
                |copies: &Copies| self.units.get(&copies.of.name).is_some_and(|units| units.contains_key(&[1][..]));
            let is_real = !group.members.iter().any(is_template) && group.copies.iter().all(has_units);
            // Its members may be copied only in another design, and are then no part of this one.
            let is_absent = group.copies.is_empty()
                && !group.members.is_empty()
                && group.members.iter().all(|member| is_template(member) && !copied.contains(&member.name));
            if !is_absent && (homes.is_empty() || is_real) {
                places.insert(0, Scope::default());
            }
            groups.extend(places.iter().filter_map(|scope| self.group_in(group, scope)));
        }
        groups
    }

    fn lies_in(&mut self, group: &CommonCause, block: &Name) -> bool {
        let parts = self.under(block);
        let inner: Vec<_> =
            self.structure.copies_in(&parts).into_iter().map(|copies| self.under(&copies.of.name)).collect();
        group.members.iter().all(|member| parts.contains(&member.name))
            && group.copies.iter().all(|copies| inner.iter().any(|parts| parts.contains(&copies.of.name)))
    }

    /// None where copies leave it fewer than two members, which have no common cause.
    fn group_in(&mut self, group: &CommonCause, scope: &Scope) -> Option<CommonCause> {
        let numbered =
            |member: &Reference| Reference { name: unit_name(&member.name, &scope.numbers), span: member.span };
        let mut members: Vec<Reference> = group.members.iter().map(numbered).collect();
        for copies in &group.copies {
            self.copy(copies, scope).then_some(())?;
            self.add_components(copies, &scope.numbers, &mut members);
        }
        (group.copies.is_empty() || members.len() > 1).then(|| CommonCause {
            entry: Entry { name: unit_name(&group.entry.name, &scope.numbers), ..group.entry.clone() },
            members,
            copies: Vec::new(),
            ..group.clone()
        })
    }

    fn add_components(&mut self, copies: &Copies, outer: &[usize], members: &mut Vec<Reference>) {
        let parts = self.under(&copies.of.name);
        for number in 1..=(self.count)(&copies.count) {
            let numbers = [outer, &[number]].concat();
            let components = parts.iter().filter(|part| self.structure.is_component(part));
            members.extend(components.map(|part| Reference { name: unit_name(part, &numbers), span: copies.of.span }));
            // Copies of one thing are the same units, so the greatest number of them is all.
            let mut inner = self.structure.copies_in(&parts);
            inner.sort_by_key(|copies| (copies.of.name.clone(), std::cmp::Reverse((self.count)(&copies.count))));
            inner.dedup_by_key(|copies| copies.of.name.clone());
            inner.into_iter().for_each(|copies| self.add_components(copies, &numbers, members));
        }
    }
}
