//! Stacks and threads, sized for the work at hand.

use super::{Stopped, memory};

/// Enough for all that recurses only on the nesting of one formula, which the readers limit.
const BASE_STACK: usize = 8 << 20;
/// An operation on decision diagrams recurses once for each variable, and may call another that does the same.
const STACK_PER_LEVEL: usize = 4096;
/// A new stack is this much larger than was asked for, so that a call further down need not grow it again.
const STACK_MARGIN: usize = 2 << 20;
/// The allocator maps up to 128 MB for each thread. As much again is left for the thread's work.
const ADDRESS_SPACE_PER_THREAD: usize = 256 << 20;

/// Runs `work` on this thread with room to recurse `levels` deep, whatever stack the thread was started with.
pub fn with_stack<T>(levels: usize, work: impl FnOnce() -> T) -> Result<T, Stopped> {
    let needed = levels.saturating_mul(STACK_PER_LEVEL).saturating_add(BASE_STACK);
    if stacker::remaining_stack().is_some_and(|left| left >= needed) {
        return Ok(work());
    }
    let size = needed.saturating_add(STACK_MARGIN);
    if memory::address_space_left().is_some_and(|left| left < size) {
        return Err(Stopped::Memory);
    }
    Ok(stacker::grow(size, work))
}

/// Under `ulimit -v`, starts fewer threads than a large server has cores. A program calls this once, before it solves.
pub fn fit_threads_to_address_space() {
    let Some(left) = memory::address_space_left() else { return };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    // This fails only if the host program has chosen its own pool, which then stands.
    let _ =
        rayon::ThreadPoolBuilder::new().num_threads((left / ADDRESS_SPACE_PER_THREAD).clamp(1, cores)).build_global();
}
