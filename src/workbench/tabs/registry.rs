//! The tabs by number.

use std::any::TypeId;
use std::sync::LazyLock;

use super::{Tab, TabSpec};

static TABS: LazyLock<Vec<Registered>> = LazyLock::new(super::tabs);

pub(super) struct Registered {
    spec: TabSpec,
    kind: TypeId,
    new: fn() -> Box<dyn Tab>,
}

pub(super) fn register<T: Tab + Default>() -> Registered {
    Registered { spec: T::spec(), kind: TypeId::of::<T>(), new: || Box::new(T::default()) }
}

/// A tab's place in the strip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TabId(usize);

impl TabId {
    /// The tab that holds the editor.
    pub const MODEL: Self = Self(0);

    pub fn all() -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..TABS.len()).map(Self)
    }

    pub fn of<T: Tab>() -> Self {
        Self::of_type(TypeId::of::<T>())
    }

    pub(super) fn of_type(kind: TypeId) -> Self {
        Self(TABS.iter().position(|tab| tab.kind == kind).expect("a tab runs only if it is in the list"))
    }

    pub fn index(self) -> usize {
        self.0
    }

    /// So many tabs to the right, going round at the ends.
    pub fn moved(self, by: isize) -> Self {
        Self((self.0 as isize + by).rem_euclid(TABS.len() as isize) as usize)
    }

    pub fn spec(self) -> &'static TabSpec {
        &TABS[self.0].spec
    }

    pub fn title(self) -> &'static str {
        self.spec().title
    }

    /// The tab with nothing chosen yet.
    pub fn create(self) -> Box<dyn Tab> {
        (TABS[self.0].new)()
    }
}

/// A bit for each tab.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TabSet(u32);

impl TabSet {
    pub fn of(member: impl Fn(TabId) -> bool) -> Self {
        Self(TabId::all().filter(|&tab| member(tab)).map(|tab| 1 << tab.0).sum())
    }

    pub fn contains(self, tab: TabId) -> bool {
        self.0 >> tab.0 & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = TabId> {
        TabId::all().filter(move |&tab| self.contains(tab))
    }
}
