//! Recursion that cannot overflow the thread's stack.

/// The most that any code uses between two calls of [`deeper`].
const HEADROOM: usize = 512 << 10;

/// Pages that are never touched cost nothing, and each switch of stacks costs system calls.
const SEGMENT: usize = 16 << 20;

/// Runs `work`, on a new piece of stack if little is left of this one.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(HEADROOM, SEGMENT, work)
}

/// Runs `work` on a piece of stack so large that few models need another.
pub(crate) fn with_plenty<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(4 * SEGMENT, work)
}
