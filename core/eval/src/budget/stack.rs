//! Recursion that cannot overflow the stack. It grows where it can, and elsewhere the run stops.

#[cfg(target_family = "wasm")]
pub(crate) use fixed::{deeper, is_exhausted, with_large_stack};
#[cfg(not(target_family = "wasm"))]
pub(crate) use growing::{deeper, is_exhausted, with_large_stack};

#[cfg(not(target_family = "wasm"))]
mod growing {
    use crate::budget::memory::Reservation;
    use crate::budget::work;

    /// The stack that code may use between two calls of [`deeper`]: 16 calls of 40 levels each.
    const HEADROOM: usize = 2 << 20;

    /// Pages that are never touched cost nothing, and each switch of stacks costs system calls.
    const SEGMENT: usize = 16 << 20;

    /// Runs `work`, on a new stack segment if little is left of this one.
    #[inline]
    pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
        let has_room = stacker::remaining_stack().is_some_and(|left| left >= HEADROOM);
        if has_room { work() } else { on_new_segment(work) }
    }

    /// The segment counts as the model's memory: a deep expression may lie between any two calls.
    #[cold]
    #[inline(never)]
    fn on_new_segment<T>(run: impl FnOnce() -> T) -> T {
        let _segment = Reservation::new(SEGMENT);
        work::steps(500);
        stacker::grow(SEGMENT, run)
    }

    /// Runs `work` on a segment so large that few models need another.
    pub(crate) fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
        stacker::grow(4 * SEGMENT, work)
    }

    #[inline(always)]
    pub(crate) fn is_exhausted() -> bool {
        false
    }
}

#[cfg(target_family = "wasm")]
mod fixed {
    use std::cell::Cell;

    /// The stack lies at the start of the memory, and is a megabyte unless the linker is told
    /// otherwise. The browser has a call stack of its own, which cannot be measured and fills
    /// faster, so only one part in this many is used.
    const SHARE: usize = 4;

    thread_local! {
        /// The address at which the running model has used its budget.
        static FLOOR: Cell<usize> = const { Cell::new(0) };
    }

    #[inline(always)]
    fn stack_pointer() -> usize {
        let local = 0_u8;
        (&raw const local).addr()
    }

    #[inline(always)]
    pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    pub(crate) fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
        let outer = FLOOR.replace(stack_pointer() - stack_pointer() / SHARE);
        let result = work();
        FLOOR.set(outer);
        result
    }

    /// Once it says yes, it does so until the run ends.
    #[inline(always)]
    pub(crate) fn is_exhausted() -> bool {
        let is_exhausted = stack_pointer() < FLOOR.get();
        if is_exhausted {
            FLOOR.set(usize::MAX);
        }
        is_exhausted
    }
}
