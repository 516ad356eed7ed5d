//! The last defence of the memory limit, for work that asks no budget: reading a model, and writing the report's text.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use super::Failure;
use crate::solver::memory;

const INTERVAL: Duration = Duration::from_millis(4);
/// Solvers stop themselves at the limit, and must have room to do so before the process is ended.
const MARGIN: usize = 32 << 20;

/// Watches until it is dropped.
pub struct Watchdog {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

pub fn start(limit: usize) -> Watchdog {
    let (stop, stopped) = mpsc::channel();
    let watch = move || {
        while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
            if memory::resident() > limit.saturating_add(MARGIN) {
                let failure = Failure::Limit.because("the memory limit was reached; give a larger --memory-limit");
                std::process::exit(failure as i32);
            }
        }
    };
    // Where no thread is to be had, the solvers still keep to the limit.
    Watchdog { stop, thread: std::thread::Builder::new().spawn(watch).ok() }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
