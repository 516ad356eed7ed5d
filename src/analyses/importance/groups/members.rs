//! The events that a group stands for.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;
use wildmatch::WildMatch;

use crate::model::{Item, Logic, Model, Name, nearest};
use crate::solver::boolean::Var;
use crate::system::{Error, EventKind, System, Top};

/// A pane lists at most so many groups.
const MOST_OBVIOUS: usize = 40;

pub struct Group {
    pub name: Name,
    /// Ascending.
    pub vars: Vec<Var>,
}

/// `pattern` is a list with commas, unless it is one name as a whole.
pub fn by_pattern(system: &System, name: &Name, pattern: &str) -> Result<Group, Error> {
    let (model, originals) = (system.model(), originals(system.model()));
    let named = |text: &str| -> Vec<Item> {
        let group = model.common_causes.iter().find(|group| &*group.entry.name == text);
        let family = |item: &Item| lineage(model, &originals, &model.entry(*item).name).any(|name| &**name == text);
        let leaves = || model.names.values().copied().filter(|item| !matches!(item, Item::Gate(_)));
        match (group, model.names.get(text)) {
            (Some(group), _) => group.members.iter().map(|&at| Item::Component(at)).collect(),
            (None, Some(&gate @ Item::Gate(_))) => under(model, gate),
            _ => {
                leaves().filter(|item| family(item) || WildMatch::new(text).matches(&model.entry(*item).name)).collect()
            }
        }
    };
    let mut items = named(pattern);
    for part in pattern.split(',').map(str::trim).filter(|_| items.is_empty()).collect::<Vec<_>>() {
        let found = named(part);
        if found.is_empty() {
            let meant =
                nearest(part, model.names.keys().map(|name| &**name)).map(|it| format!("; did you mean \"{it}\"?"));
            return Err(Error::BadRequest(
                format!("\"{part}\" in the group {name} matches nothing{}", meant.unwrap_or_default()).into(),
            ));
        }
        items.extend(found);
    }
    Ok(Group { name: name.clone(), vars: events_of(system, &items) })
}

/// The top's common-cause groups, its families of like components, and the gates that it names.
pub fn obvious(system: &System, top: &Top) -> Vec<Group> {
    let (model, originals, leaves) = (system.model(), originals(system.model()), system.leaves(&top.logic));
    let mut groups: Vec<(String, Vec<Item>)> = Vec::new();
    for group in model.common_causes.iter() {
        groups.push((
            format!("{} (common cause)", group.entry.name),
            group.members.iter().map(|&at| Item::Component(at)).collect(),
        ));
    }
    let mut families = IndexMap::<&Name, Vec<Item>>::new();
    for &leaf in &leaves {
        families
            .entry(lineage(model, &originals, &model.entry(leaf).name).last().unwrap_or(&model.entry(leaf).name))
            .or_default()
            .push(leaf);
    }
    groups.extend(
        families
            .into_iter()
            .filter(|(_, units)| units.len() > 1)
            .map(|(name, units)| (format!("{name} (family)"), units)),
    );
    let (mut gates, own) = (IndexSet::new(), model.names.get(&top.name));
    let logic = if let Some(&Item::Gate(gate)) = own { &model.gates.list[gate].logic } else { &top.logic };
    logic.for_each_item(&mut |item| gates.extend(matches!(item, Item::Gate(_)).then_some(item)));
    groups.extend(gates.into_iter().map(|gate| (format!("{} (gate)", model.entry(gate).name), under(model, gate))));
    groups.retain(|(_, items)| items.iter().any(|item| leaves.binary_search(item).is_ok()));
    groups
        .into_iter()
        .take(MOST_OBVIOUS)
        .map(|(name, items)| Group { name: name.into(), vars: events_of(system, &items) })
        .collect()
}

fn under(model: &Model, gate: Item) -> Vec<Item> {
    model.below([&Logic::Item(gate)]).into_iter().filter(|item| !matches!(item, Item::Gate(_))).collect()
}

/// What each component is `like`, in this design.
fn originals(model: &Model) -> FxHashMap<&Name, &Name> {
    let alternative =
        model.draft().alternatives.iter().filter(|it| it.entry.name == model.design).map(|it| &it.changes);
    let mut originals = FxHashMap::default();
    for component in [&model.draft().design].into_iter().chain(alternative).flat_map(|design| &design.components) {
        match &component.like {
            _ if component.is_like_itself() => {}
            Some(original) => _ = originals.insert(&component.entry.name, &original.name),
            None => _ = originals.remove(&component.entry.name),
        }
    }
    originals
}

/// The name, then what it is a copy of, and so on. The checker has refused cycles.
fn lineage<'a>(
    model: &'a Model,
    originals: &FxHashMap<&'a Name, &'a Name>,
    name: &'a Name,
) -> impl Iterator<Item = &'a Name> {
    std::iter::successors(Some(name), |name| model.template_of(name).or_else(|| originals.get(name).copied()))
}

/// Their own events, and the common causes that strike none but them.
fn events_of(system: &System, items: &[Item]) -> Vec<Var> {
    let items: IndexSet<Item> =
        items.iter().copied().filter(|&item| !system.is_forced(item) && !system.model().is_template(item)).collect();
    let is_own = |var: &Var| match &system.event(*var).kind {
        EventKind::Item(item) => items.contains(item),
        EventKind::CommonCause { members, .. } => members.iter().all(|&at| items.contains(&Item::Component(at))),
        EventKind::Dependency(_) | EventKind::Module => false,
    };
    (0..system.events().len() as u32).map(Var).filter(is_own).collect()
}
