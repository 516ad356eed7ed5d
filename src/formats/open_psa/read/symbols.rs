//! Public and private names, and what a reference means where it stands.

use rustc_hash::FxHashMap;

use crate::model::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Gate,
    BasicEvent,
    HouseEvent,
    Parameter,
}

impl Kind {
    pub const EVENTS: [Self; 3] = [Self::Gate, Self::BasicEvent, Self::HouseEvent];

    /// The kind that an element of this name, or an `event` of this type, refers to.
    pub fn referred_to_by(tag: &str) -> Option<Self> {
        match tag {
            "gate" => Some(Self::Gate),
            "basic-event" => Some(Self::BasicEvent),
            "house-event" => Some(Self::HouseEvent),
            _ => None,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Gate => "gate",
            Self::BasicEvent => "basic event",
            Self::HouseEvent => "house event",
            Self::Parameter => "parameter",
        }
    }
}

/// A fault tree or a component; by default, the model itself.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// The names of the containers from the outermost, each followed by a dot.
    pub prefix: Name,
    pub private: bool,
}

#[derive(Clone, Debug)]
pub struct Symbol<'a> {
    /// In the model: the bare name if public, else the whole path.
    pub name: Name,
    pub kind: Kind,
    pub unit: Option<&'a str>,
}

#[derive(Default)]
pub struct Symbols<'a> {
    /// For each kind, by path and by public name.
    tables: [FxHashMap<Name, Symbol<'a>>; 4],
    path: String,
}

impl<'a> Symbols<'a> {
    pub fn declare(&mut self, kind: Kind, name: &str, scope: &Scope, unit: Option<&'a str>) -> Name {
        let path: Name = [&scope.prefix, name].concat().into();
        let name = if scope.private || scope.prefix.is_empty() { path.clone() } else { name.into() };
        let symbol = Symbol { name: name.clone(), kind, unit };
        let table = &mut self.tables[kind as usize];
        if path != name {
            table.insert(name.clone(), symbol.clone());
        }
        table.insert(path, symbol);
        name
    }

    /// Looks in the reference's own container, then among public names and whole paths, then in the outer containers.
    pub fn find(&mut self, kinds: &[Kind], reference: &str, prefix: &str) -> Option<Symbol<'a>> {
        let outer = prefix.rmatch_indices('.').skip(1).map(|(dot, _)| &prefix[..=dot]);
        [prefix, ""].into_iter().chain(outer).find_map(|prefix| {
            self.path.clear();
            self.path.extend([prefix, reference]);
            kinds.iter().find_map(|kind| self.tables[*kind as usize].get(self.path.as_str())).cloned()
        })
    }
}
