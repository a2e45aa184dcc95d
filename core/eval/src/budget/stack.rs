//! Recursion that cannot overflow the stack. It grows where it can, and elsewhere the run stops.

#[cfg(target_family = "wasm")]
pub use fixed::grow_stack_with;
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

    /// Calls a function on a new call stack of the host's.
    type NewStack = fn(&mut dyn FnMut());

    /// WebAssembly has two stacks. One lies at the start of the memory, and its size is the
    /// linker's choice. The other is the host's: it cannot be measured and fills several times as
    /// fast, so it is replaced whenever the first has grown by this much.
    const SEGMENT: usize = 48 << 10;

    thread_local! {
        /// The address at which the running model has used its budget.
        static FLOOR: Cell<usize> = const { Cell::new(0) };
        static SEGMENT_END: Cell<usize> = const { Cell::new(0) };
        static NEW_STACK: Cell<Option<NewStack>> = const { Cell::new(None) };
    }

    /// Lets deep recursion continue on new call stacks of the host's, on which `new_stack` calls its
    /// argument.
    pub fn grow_stack_with(new_stack: fn(&mut dyn FnMut())) {
        NEW_STACK.set(Some(new_stack));
        SEGMENT_END.set(stack_pointer().saturating_sub(SEGMENT));
    }

    #[inline(always)]
    fn stack_pointer() -> usize {
        let local = 0_u8;
        (&raw const local).addr()
    }

    #[inline(always)]
    pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
        if stack_pointer() >= SEGMENT_END.get() { work() } else { on_new_segment(work) }
    }

    #[cold]
    #[inline(never)]
    fn on_new_segment<T>(work: impl FnOnce() -> T) -> T {
        let new_stack = NEW_STACK.get().expect("without it the segment has no end");
        let (mut work, mut result) = (Some(work), None);
        let outer = SEGMENT_END.replace(stack_pointer().saturating_sub(SEGMENT));
        new_stack(&mut || result = work.take().map(|work| work()));
        SEGMENT_END.set(outer);
        result.expect("the host has called it once")
    }

    pub(crate) fn with_large_stack<T>(work: impl FnOnce() -> T) -> T {
        // If the host's stack cannot grow, the run must stop before that one is full.
        let spare_quarters = if NEW_STACK.get().is_some() { 1 } else { 3 };
        let outer = FLOOR.replace(stack_pointer() / 4 * spare_quarters);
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
