//! Counts the bytes that this thread's values hold, so that a model cannot exhaust the memory.

use std::cell::Cell;

thread_local! {
    static IN_USE: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
pub(crate) fn in_use() -> usize {
    IN_USE.get()
}

#[inline(always)]
pub(super) fn allocated(bytes: usize) {
    IN_USE.set(IN_USE.get().wrapping_add(bytes));
}

#[inline(always)]
pub(super) fn freed(bytes: usize) {
    IN_USE.set(IN_USE.get().wrapping_sub(bytes));
}
