//! What is worth keeping from one edit to the next: graphs, decision diagrams and set families.

use std::any::{Any, TypeId};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::logic::{CompiledLogic, Shape};
use super::{Error, System};
use crate::model::Model;
use crate::solver::Budget;

const MOST_SYSTEMS: usize = 8;
const MOST_ENTRIES: usize = 512;
/// An entry's size goes with the time it took to make, so this bounds the memory kept.
const MOST_EFFORT: Duration = Duration::from_secs(10);
/// What took less than this to make is too small to be worth freeing.
const SLIGHT_EFFORT: Duration = Duration::from_millis(20);
/// A top's diagram, cut sets and path sets stay, however large.
const ALWAYS_KEPT: usize = 4;

/// Clones share their contents.
#[derive(Clone, Default)]
pub struct Cache {
    systems: Arc<Mutex<Vec<Arc<System>>>>,
    solved: Arc<Memo>,
}

impl Cache {
    /// The compiled design. Where a recent one differs only in numbers, its graph is reused.
    pub fn system(&self, model: &Arc<Model>, budget: &Budget) -> Result<Arc<System>, Error> {
        let recent = lock(&self.systems).clone();
        if let Some(system) = recent.iter().find(|system| Arc::ptr_eq(system.model(), model)) {
            return Ok(system.clone());
        }
        let shape = Shape::of(model);
        let compiled = match recent.iter().find(|system| system.compiled.fits(model, &shape)) {
            Some(system) => system.compiled.clone(),
            None => Arc::new(CompiledLogic::new(model, shape, budget)?),
        };
        let system = Arc::new(System::new(model.clone(), compiled, self.solved.clone(), budget)?);
        let mut systems = lock(&self.systems);
        systems.retain(|other| other.model().design != model.design);
        systems.insert(0, system.clone());
        systems.truncate(MOST_SYSTEMS);
        Ok(system)
    }

    /// Frees what can be made again, but for the few diagrams and families that were used last.
    pub fn shrink(&self) {
        lock(&self.systems).truncate(1);
        let mut entries = lock(&self.solved.0);
        let surplus = entries.len().saturating_sub(ALWAYS_KEPT);
        entries.drain(..surplus);
    }

    /// Frees all that is large, and tells whether there was any such thing.
    pub fn clear(&self) -> bool {
        lock(&self.systems).clear();
        let mut entries = lock(&self.solved.0);
        let effort: Duration = entries.values().map(|kept| kept.effort).sum();
        entries.retain(|_, kept| kept.effort < SLIGHT_EFFORT);
        effort > entries.values().map(|kept| kept.effort).sum()
    }
}

struct Kept {
    result: Arc<dyn Any + Send + Sync>,
    /// The time that it took to make.
    effort: Duration,
}

/// Results by type and key, the least recently used first.
#[derive(Default)]
pub struct Memo(Mutex<IndexMap<(TypeId, String), Kept, FxBuildHasher>>);

impl Memo {
    pub fn find<T: Send + Sync + 'static>(&self, key: &str) -> Option<Arc<T>> {
        let mut entries = lock(&self.0);
        let (index, last) = (entries.get_index_of(&(TypeId::of::<T>(), key.to_owned()))?, entries.len() - 1);
        entries.move_index(index, last);
        entries[last].result.clone().downcast().ok()
    }

    pub fn get<T: Send + Sync + 'static, E>(
        &self,
        key: &str,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<Arc<T>, E> {
        if let Some(found) = self.find(key) {
            return Ok(found);
        }
        let start = Instant::now();
        let made = Arc::new(make()?);
        let mut entries = lock(&self.0);
        entries.insert((TypeId::of::<T>(), key.to_owned()), Kept { result: made.clone(), effort: start.elapsed() });
        while entries.len() > MOST_ENTRIES
            || entries.len() > ALWAYS_KEPT && entries.values().map(|kept| kept.effort).sum::<Duration>() > MOST_EFFORT
        {
            entries.shift_remove_index(0);
        }
        Ok(made)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
