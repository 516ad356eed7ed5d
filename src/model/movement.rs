//! What a changed datum moves, for a result to say.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use super::{ComponentKey, Copies, Datum, Designs, Input, Item, Model, Name, Stagger};

/// The most names in one sentence.
const MOST_NAMED: usize = 20;

#[derive(Clone, Debug)]
pub struct Movement {
    pub datum: Datum,
    /// The components that move, each with the designs in which it stays.
    units: IndexMap<Name, Vec<Name>>,
    /// The components whose `first_test` moves in step with their interval.
    staggered: IndexSet<Name>,
    /// The copies that `all:` would move as well.
    left_behind: IndexSet<Name>,
}

impl Movement {
    /// Of an input that is varied in some designs, each given with its own input if it has one. None for a parameter.
    pub fn of(designs: &[(&Model, Option<&Input>)]) -> Option<Self> {
        let data: Vec<_> =
            designs.iter().map(|&(model, input)| (model, input.and_then(|it| it.datum.as_ref()))).collect();
        let datum = data.iter().find_map(|(_, datum)| *datum)?;
        let moves: Vec<_> = data.iter().map(|&(model, datum)| (model, datum.is_some())).collect();
        Some(Self::new(datum, datum.stagger_when_varied(), &moves))
    }

    /// Each design comes with whether the datum applies there.
    fn new(datum: &Datum, stagger: Stagger, designs: &[(&Model, bool)]) -> Self {
        let (units, staggered, left_behind) = Default::default();
        let mut movement = Self { datum: datum.clone(), units, staggered, left_behind };
        let moved = |&(model, applies): &(&Model, bool)| if applies { model.moved_by(datum) } else { BTreeSet::new() };
        let moved: Vec<_> = designs.iter().map(moved).collect();
        for (&(model, _), moved) in designs.iter().zip(&moved).filter(|(_, moved)| !moved.is_empty()) {
            let name = |&position: &usize| model.components[position].entry.name.clone();
            movement.units.extend(moved.iter().map(|position| (name(position), Vec::new())));
            if datum.key == ComponentKey::TestInterval && stagger == Stagger::KeepsPlace {
                movement.staggered.extend(moved.iter().filter(|&&position| model.has_first_test(position)).map(name));
            }
            let family = model.moved_by(&datum.with(Copies::Follow));
            let matters = |&&copy: &&usize| model.contains(copy) && model.components[copy].forced.is_none();
            movement.left_behind.extend(family.difference(moved).filter(matters).map(name));
        }
        for (&(model, _), moved) in designs.iter().zip(&moved) {
            for (name, stays_in) in &mut movement.units {
                if matches!(model.names.get(name), Some(Item::Component(at)) if !moved.contains(at) && !model.gone.contains(at))
                {
                    stays_in.push(model.design.clone());
                }
            }
        }
        movement
    }

    /// Every number that moves, as `COMPONENT.KEY`.
    pub fn numbers(&self) -> Vec<String> {
        let units = self.units.keys().map(|unit| (unit, self.datum.key));
        let first_tests = self.staggered.iter().map(|unit| (unit, ComponentKey::FirstTest));
        units.chain(first_tests).map(|(unit, key)| format!("{unit}.{}", key.name())).collect()
    }

    /// Whether the datum's own component moves in every design, and nothing else does.
    pub fn is_plain(&self) -> bool {
        self.moves_own() && self.units.len() == 1 && self.staggered.is_empty()
    }

    fn moves_own(&self) -> bool {
        self.units.get(&self.datum.component).is_some_and(Vec::is_empty)
    }

    /// A few words to follow the datum's name, such as `with spare`. None where the name says it all.
    pub fn remark(&self) -> Option<String> {
        match self.moves_own() {
            true if self.units.len() == 1 => None,
            true => Some(format!("with {}", self.units_but(Some(&self.datum.component)))),
            false => Some(format!("for {}", self.units_but(None))),
        }
    }

    /// Such as `pump (not in faster repair) and spare`.
    fn units_but(&self, omitted: Option<&Name>) -> String {
        let unit = |(name, stays_in): (&Name, &Vec<Name>)| match &stays_in[..] {
            [] => name.to_string(),
            designs => format!("{name} (not in {})", listed(designs.iter())),
        };
        let units: Vec<_> = self.units.iter().filter(|(name, _)| Some(*name) != omitted).map(unit).collect();
        if units.is_empty() { "nothing".into() } else { listed(units.iter()) }
    }

    pub fn sentence(&self) -> String {
        let alone = if self.is_plain() { " alone" } else { "" };
        let mut sentence = format!("{} moves {}{alone}", self.datum, self.units_but(None));
        if !self.staggered.is_empty() {
            sentence += &format!(", with the first_test of {} in step", listed(self.staggered.iter()));
        }
        sentence + "."
    }

    /// None unless a copy is left behind.
    pub fn warning(&self) -> Option<String> {
        let (copies, them) = match self.left_behind.len() {
            0 => return None,
            1 => ("copy", "it"),
            _ => ("copies", "them"),
        };
        let (datum, names) = (&self.datum, listed(self.left_behind.iter()));
        Some(format!("{datum} leaves the {copies} {names} behind; {} moves {them} too", datum.with(Copies::Follow)))
    }
}

impl Designs {
    /// What each datum among the settings of these designs has moved.
    pub fn movements(&self) -> Vec<Movement> {
        let mut data: Vec<&Datum> = Vec::new();
        for change in self.list.iter().flat_map(|model| model.datum_changes()) {
            if !data.contains(&&change.datum) {
                data.push(&change.datum);
            }
        }
        let movement = |datum: &Datum| {
            let is_changed = |model: &Model| model.datum_changes().any(|change| change.datum == *datum);
            let designs: Vec<_> = self.list.iter().map(|model| (&**model, is_changed(model))).collect();
            Movement::new(datum, Stagger::AsWritten, &designs)
        };
        data.into_iter().map(movement).collect()
    }
}

/// `a`, `a and b`, `a, b and c`.
fn listed(names: impl ExactSizeIterator<Item = impl ToString>) -> String {
    let more = names.len().saturating_sub(MOST_NAMED);
    let mut names: Vec<String> = names.take(MOST_NAMED).map(|name| name.to_string()).collect();
    names.extend((more > 0).then(|| format!("{more} more")));
    match &names[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}
