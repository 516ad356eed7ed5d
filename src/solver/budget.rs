//! What a solver may spend, and how it is told to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Why a solver gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stopped {
    #[error("cancelled")]
    Cancelled,
    #[error("the time limit was reached")]
    Time,
    #[error("the memory limit was reached")]
    Memory,
}

/// What a solver is doing now.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Progress {
    pub stage: String,
    /// The share that is done, where the solver can tell.
    pub fraction: Option<f64>,
}

/// A cancel flag, a deadline and a memory allowance. Clones share the flag and the progress.
#[derive(Clone, Debug)]
pub struct Budget {
    cancelled: Arc<AtomicBool>,
    progress: Arc<Mutex<Progress>>,
    deadline: Option<Instant>,
    memory: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(None, Self::DEFAULT_MEMORY)
    }
}

impl Budget {
    /// In bytes; small enough to leave room for others on a shared server.
    pub const DEFAULT_MEMORY: usize = 2 << 30;

    pub fn new(time: Option<Duration>, memory: usize) -> Self {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Self { cancelled: Arc::default(), progress: Arc::default(), deadline, memory }
    }

    /// The same budget, ending after `time` if that is sooner.
    pub fn within(&self, time: Duration) -> Self {
        let deadline = [self.deadline, Instant::now().checked_add(time)].into_iter().flatten().min();
        Self { deadline, ..self.clone() }
    }

    /// Two thirds of the time that is left, so that a rougher method can follow an exact one that runs out.
    pub fn before_fallback(&self) -> Self {
        self.time_left().map_or_else(|| self.clone(), |left| self.within(left * 2 / 3))
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Solvers call this every few milliseconds of work.
    pub fn check(&self) -> Result<(), Stopped> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Stopped::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stopped::Time)
        } else {
            Ok(())
        }
    }

    /// Solvers call this with all the bytes they are about to hold.
    pub fn afford(&self, bytes: usize) -> Result<(), Stopped> {
        if bytes <= self.memory { Ok(()) } else { Err(Stopped::Memory) }
    }

    pub fn memory(&self) -> usize {
        self.memory
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn report(&self, stage: impl Into<String>, fraction: Option<f64>) {
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = Progress { stage: stage.into(), fraction };
    }

    pub fn progress(&self) -> Progress {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
