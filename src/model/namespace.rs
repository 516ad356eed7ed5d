//! What each name stands for in one design.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Item, Name, other_spellings};

type NameSet = IndexSet<Name, FxBuildHasher>;

/// A map from names to items, in the order of definition.
///
/// Designs have nearly the same names, so they share one hash table. A name's number is its position in that table, or
/// else the table's length plus its position among the design's own names.
#[derive(Clone, Default)]
pub struct Namespace {
    shared: Arc<NameSet>,
    own: NameSet,
    /// By number. None for a shared name that this design does not define.
    items: Vec<Option<Item>>,
    /// The numbers of the defined names.
    order: Vec<u32>,
}

impl Namespace {
    pub fn get(&self, name: &str) -> Option<&Item> {
        self.get_key_value(name).map(|(_, item)| item)
    }

    pub fn get_key_value(&self, name: &str) -> Option<(&Name, &Item)> {
        let exactly = |name: &str| self.entry(self.number(name)?);
        exactly(name).or_else(|| other_spellings(name).find_map(|other| exactly(&other)))
    }

    pub fn contains_key(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Name, &Item)> {
        self.order.iter().filter_map(|&number| self.entry(number as usize))
    }

    pub fn keys(&self) -> impl Iterator<Item = &Name> {
        self.iter().map(|(name, _)| name)
    }

    pub fn values(&self) -> impl Iterator<Item = &Item> {
        self.iter().map(|(_, item)| item)
    }

    /// An empty namespace that uses the hash table of this one.
    pub(super) fn emptied(&self) -> Self {
        let (items, order) = (vec![None; self.shared.len()], Vec::with_capacity(self.len()));
        Self { shared: self.shared.clone(), own: NameSet::default(), items, order }
    }

    /// Fails with the item that has the name already.
    pub(super) fn define(&mut self, name: &Name, item: Item) -> Result<(), Item> {
        let number = self.number(name).unwrap_or_else(|| {
            self.own.insert(name.clone());
            self.items.push(None);
            self.items.len() - 1
        });
        if let Some(first) = self.items[number] {
            return Err(first);
        }
        self.items[number] = Some(item);
        self.order.push(number as u32);
        Ok(())
    }

    /// Makes the finished namespace ready for sharing. Where it equals `earlier`, it is that one.
    pub(super) fn finish(mut self, earlier: Option<&Arc<Self>>) -> Arc<Self> {
        match earlier {
            Some(earlier) if self.iter().eq(earlier.iter()) => return earlier.clone(),
            Some(_) => {}
            None => self.shared = Arc::new(std::mem::take(&mut self.own)),
        }
        self.items.shrink_to_fit();
        self.order.shrink_to_fit();
        Arc::new(self)
    }

    fn entry(&self, number: usize) -> Option<(&Name, &Item)> {
        let name = self.shared.get_index(number).or_else(|| self.own.get_index(number - self.shared.len()));
        name.zip(self.items[number].as_ref())
    }

    fn number(&self, name: &str) -> Option<usize> {
        self.shared.get_index_of(name).or_else(|| Some(self.shared.len() + self.own.get_index_of(name)?))
    }
}

#[cfg(test)]
impl std::ops::Index<&str> for Namespace {
    type Output = Item;

    fn index(&self, name: &str) -> &Item {
        self.get(name).unwrap_or_else(|| panic!("nothing is named {name}"))
    }
}

impl std::fmt::Debug for Namespace {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}
