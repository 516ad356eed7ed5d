//! The outcomes of the designs that were asked about last.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use indexmap::IndexMap;

use crate::analyses::{Outcome, Query};
use crate::model::{Designs, Model, Name};
use crate::system::Error;

const MOST_OUTCOMES: usize = 64;

#[derive(Clone)]
pub struct Attempt {
    pub outcome: Result<Outcome, Error>,
    /// A deadline cut it short.
    pub wants_more_time: bool,
}

#[derive(Default)]
pub struct Remembered(Mutex<Outcomes>);

#[derive(Default)]
struct Outcomes {
    /// An outcome may depend on every design, so all outcomes go when any design changes.
    designs: Vec<Arc<Model>>,
    /// By design and query, the least recently used first.
    attempts: IndexMap<(Name, String), Attempt>,
}

impl Remembered {
    pub fn find(&self, designs: &Designs, model: &Model, query: &Query) -> Option<Attempt> {
        let attempts = &mut self.of(designs).attempts;
        let last = attempts.len().checked_sub(1)?;
        attempts.move_index(attempts.get_index_of(&(model.design.clone(), query.key()))?, last);
        Some(attempts[last].clone())
    }

    pub fn keep(&self, designs: &Designs, model: &Model, query: &Query, attempt: Attempt) {
        let attempts = &mut self.of(designs).attempts;
        attempts.insert((model.design.clone(), query.key()), attempt);
        if attempts.len() > MOST_OUTCOMES {
            // Bounds took long to reach, and must not be seen to widen, so they are the last to go.
            let oldest = attempts.values().position(|attempt| !attempt.wants_more_time);
            attempts.shift_remove_index(oldest.unwrap_or(0));
        }
    }

    /// Frees all but the outcomes that a deadline cut short.
    pub fn shrink(&self) {
        self.lock().attempts.retain(|_, attempt| attempt.wants_more_time);
    }

    fn of(&self, designs: &Designs) -> MutexGuard<'_, Outcomes> {
        let mut outcomes = self.lock();
        if !outcomes.designs.iter().map(Arc::as_ptr).eq(designs.list.iter().map(Arc::as_ptr)) {
            *outcomes = Outcomes { designs: designs.list.clone(), attempts: IndexMap::new() };
        }
        outcomes
    }

    fn lock(&self) -> MutexGuard<'_, Outcomes> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
