//! Which components a changed datum moves: through `like`, and through common-cause groups.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::Units;
use super::definitions::Definitions;
use crate::model::draft::{CommonCause, Component, Draft, Reference};
use crate::model::{Change, ComponentKey, Copies, Datum, DatumChange, Entry, Findings, Model, Name, Reach};

/// How the defined components of one design stand to each other, by position.
pub(super) struct Lineage {
    positions: FxHashMap<Name, usize>,
    units: Vec<Unit>,
    groups: Vec<Vec<usize>>,
}

#[derive(Clone, Default)]
struct Unit {
    original: Option<usize>,
    copies: Vec<usize>,
    /// For a component that is used only through `copies`, its units.
    stands_for: Vec<usize>,
    group: Option<usize>,
    /// What it takes from its original.
    taken: KeySet,
    /// What an alternative says in place of the baseline's line of the same name.
    overridden: KeySet,
}

#[derive(Clone, Copy, Default)]
struct KeySet(u64);

impl KeySet {
    fn of(holds: impl Fn(ComponentKey) -> bool) -> Self {
        const { assert!(ComponentKey::ALL.len() <= u64::BITS as usize) };
        Self(ComponentKey::ALL.iter().filter(|&&key| holds(key)).map(|&key| 1 << key as u32).sum())
    }

    fn contains(self, key: ComponentKey) -> bool {
        self.0 >> key as u32 & 1 == 1
    }
}

/// The components to which other changes have given a key, or one that shuts it out.
#[derive(Default)]
struct AlreadySet {
    /// As single units. The text no longer reaches them, though it still reaches their copies.
    units: FxHashSet<usize>,
    /// As an edit of their lines. They no longer take the key from their originals.
    lines: FxHashSet<usize>,
}

impl Lineage {
    /// A name that stands for no component is passed over, since the checker reports it.
    pub fn new(draft: &Draft, changes: &[Change], copied: &Units) -> Self {
        let mut written = Definitions::written(draft, changes, &mut Findings::new(&[]));
        for template in std::mem::take(&mut written.components) {
            let Entry { name, span, .. } = template.entry.clone();
            written.components.push(template);
            written.components.extend(copied.made.get(&name).into_iter().flatten().map(|unit| {
                let mut unit = Component::new(Entry { name: unit.clone(), ..Entry::default() }, None);
                unit.like = Some(Reference { name: name.clone(), span });
                Cow::Owned(unit)
            }));
        }
        let names = written.components.iter().map(|component| component.entry.name.clone());
        let positions: FxHashMap<Name, usize> = names.zip(0..).collect();
        let mut units = vec![Unit::default(); written.components.len()];
        for (position, component) in written.components.iter().enumerate() {
            let Some(&original) = component.like.as_ref().and_then(|like| positions.get(&like.name)) else { continue };
            (units[position].original, units[position].taken) =
                (Some(original), KeySet::of(|key| component.takes(key)));
            units[original].copies.push(position);
        }
        for (template, made) in copied.made.iter().filter(|(template, _)| copied.templates.contains(*template)) {
            units[positions[template]].stands_for = made.iter().map(|unit| positions[unit]).collect();
        }
        let names = |group: &CommonCause| group.members.iter().map(|member| member.name.clone()).collect();
        let as_written = || written.common_causes.iter().map(|group| names(group)).collect();
        let mut groups = Vec::new();
        for group in copied.groups.clone().unwrap_or_else(as_written) {
            let members: Vec<usize> = group.iter().filter_map(|member| positions.get(member).copied()).collect();
            members.iter().for_each(|&member| units[member].group = Some(groups.len()));
            groups.push(members);
        }
        let in_baseline: FxHashSet<_> = draft.design.components.iter().map(|component| &component.entry.name).collect();
        for component in replacements(draft, changes).filter(|component| in_baseline.contains(&component.entry.name)) {
            let Some(&position) = positions.get(&component.entry.name) else { continue };
            units[position].overridden = KeySet::of(|key| !(component.is_like_itself() && component.takes(key)));
        }
        Self { positions, units, groups }
    }

    /// Whether an edit of the baseline's line would not reach this design, whose alternative has the number itself.
    pub fn overrides_line(&self, datum: &Datum) -> bool {
        self.positions
            .get(&datum.component)
            .is_some_and(|&position| self.units[position].overridden.contains(datum.key))
    }

    /// The components that get the datum's new value, where the `others` have been applied.
    pub fn moved<'c>(
        &self,
        datum: &Datum,
        reach: Reach,
        others: impl Iterator<Item = &'c DatumChange>,
    ) -> BTreeSet<usize> {
        let named = self.named(datum, reach);
        if datum.copies == Copies::Stay {
            return named;
        }
        let set = self.already_set(datum.key, others);
        let (mut reached, mut groups, mut waiting) = (BTreeSet::new(), FxHashSet::default(), Vec::from_iter(named));
        while let Some(position) = waiting.pop() {
            if !reached.insert(position) {
                continue;
            }
            waiting.extend(self.heirs(position, datum.key).filter(|copy| !set.lines.contains(copy)));
            let group = self.sharing_group(position, datum.key, reach).filter(|_| !set.units.contains(&position));
            waiting.extend(group.filter(|&group| groups.insert(group)).iter().flat_map(|&group| &self.groups[group]));
        }
        reached.retain(|position| !set.units.contains(position));
        reached
    }

    /// The datum's component, with the group that shares the datum. One that is used only through `copies` has no
    /// meaning but its units, so those go with it.
    fn named(&self, datum: &Datum, reach: Reach) -> BTreeSet<usize> {
        let Some(&position) = self.positions.get(&datum.component) else { return BTreeSet::new() };
        let units = self.units[position].stands_for.iter().filter(|_| datum.copies == Copies::Stay);
        let mut named: BTreeSet<usize> = units.copied().chain([position]).collect();
        let groups: BTreeSet<usize> =
            named.iter().filter_map(|&unit| self.sharing_group(unit, datum.key, reach)).collect();
        named.extend(groups.into_iter().flat_map(|group| &self.groups[group]));
        named
    }

    fn sharing_group(&self, position: usize, key: ComponentKey, reach: Reach) -> Option<usize> {
        self.units[position].group.filter(|_| reach == Reach::Group && key.is_shared_in_group())
    }

    /// The copies that take the key straight from this component.
    fn heirs(&self, position: usize, key: ComponentKey) -> impl Iterator<Item = usize> {
        self.units[position].copies.iter().copied().filter(move |&copy| self.units[copy].taken.contains(key))
    }

    fn already_set<'c>(&self, key: ComponentKey, changes: impl Iterator<Item = &'c DatumChange>) -> AlreadySet {
        let mut set = AlreadySet::default();
        for change in changes.filter(|change| change.datum.key.shuts_out(key)) {
            let positions = self.named(&change.datum, change.reach);
            match change.datum.copies {
                Copies::Stay => set.units.extend(positions),
                Copies::Follow => set.lines.extend(positions),
            }
        }
        set
    }
}

fn replacements<'d>(draft: &'d Draft, changes: &[Change]) -> impl Iterator<Item = &'d Component> {
    let alternatives = changes.iter().filter_map(|change| match change {
        Change::Alternative(position) => draft.alternatives.get(*position),
        Change::MissionTime(_)
        | Change::Parameter { .. }
        | Change::Datum(_)
        | Change::Force { .. }
        | Change::HouseEvent { .. } => None,
    });
    alternatives.flat_map(|alternative| &alternative.changes.components)
}

pub(super) fn datum_changes(changes: &[Change]) -> impl Iterator<Item = &DatumChange> {
    changes.iter().filter_map(|change| if let Change::Datum(change) = change { Some(change) } else { None })
}

impl Model {
    /// The positions of the components that a new value of the datum would move in this design.
    pub fn moved_by(&self, datum: &Datum) -> BTreeSet<usize> {
        self.origin.design.lineage().moved(datum, Reach::Group, self.datum_changes())
    }

    /// The datum on the line that this one's component takes its number from. None if the unit has been set by itself.
    pub fn line_of(&self, datum: &Datum) -> Option<Datum> {
        let lineage = self.origin.design.lineage();
        let set = lineage.already_set(datum.key, self.datum_changes());
        let start = lineage.positions.get(&datum.component).copied().filter(|start| !set.units.contains(start));
        let source = |position: &usize| {
            let unit = &lineage.units[*position];
            unit.original.filter(|_| unit.taken.contains(datum.key) && !set.lines.contains(position))
        };
        let line = std::iter::successors(start, source).last()?;
        Some(Datum { component: self.components[line].entry.name.clone(), key: datum.key, copies: Copies::Follow })
    }

    /// Whether any component takes the datum through `like`, from its component or from that one's group.
    pub(in crate::model) fn has_copies(&self, datum: &Datum) -> bool {
        let lineage = self.origin.design.lineage();
        lineage.named(datum, Reach::Group).iter().any(|&position| lineage.heirs(position, datum.key).next().is_some())
    }

    pub(in crate::model) fn overrides_line(&self, datum: &Datum) -> bool {
        self.origin.design.lineage().overrides_line(datum)
    }

    pub(in crate::model) fn datum_changes(&self) -> impl Iterator<Item = &DatumChange> {
        datum_changes(&self.origin.design.changes).chain(datum_changes(&self.origin.overrides.changes))
    }
}
