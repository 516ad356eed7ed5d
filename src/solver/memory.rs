//! How much memory this process holds, and how much more the system lets it map.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Instant;

use rustix::process::{Resource, getrlimit};

/// A reading serves for this many microseconds, in which a process can fill a few megabytes at most.
const READING_LASTS: u64 = 2_000;

/// In bytes. Both are zero on a system that does not tell.
#[derive(Default)]
struct Usage {
    mapped: usize,
    resident: usize,
}

fn usage() -> Usage {
    let pages = std::fs::read_to_string("/proc/self/statm").unwrap_or_default();
    let mut bytes = pages.split(' ').map(|pages| pages.parse::<usize>().unwrap_or(0) * rustix::param::page_size());
    Usage { mapped: bytes.next().unwrap_or(0), resident: bytes.next().unwrap_or(0) }
}

static LAST_RESIDENT: AtomicUsize = AtomicUsize::new(0);

/// The bytes that the process holds now.
pub fn resident() -> usize {
    let bytes = usage().resident;
    LAST_RESIDENT.store(bytes, Ordering::Relaxed);
    bytes
}

/// The same from a recent reading, which is cheap enough to ask for inside a solver's loop.
pub(super) fn recently_resident(now: Instant) -> usize {
    static START: OnceLock<Instant> = OnceLock::new();
    static NEXT_READING: AtomicU64 = AtomicU64::new(0);
    let micros = now.saturating_duration_since(*START.get_or_init(|| now)).as_micros() as u64;
    if micros < NEXT_READING.load(Ordering::Relaxed) {
        return LAST_RESIDENT.load(Ordering::Relaxed);
    }
    NEXT_READING.store(micros + READING_LASTS, Ordering::Relaxed);
    resident()
}

/// The bytes that can still be mapped under `ulimit -v`; None where there is no such limit.
pub(super) fn address_space_left() -> Option<usize> {
    let limit = usize::try_from(getrlimit(Resource::As).current?).ok()?;
    Some(limit.saturating_sub(usage().mapped))
}
