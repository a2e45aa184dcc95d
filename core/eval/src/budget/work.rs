//! Counts the work that this thread's runs have done, so that every run comes to an end.
//!
//! A step is a call or a loop iteration. Whatever takes time by the size of a value counts what it
//! reads here, unless it allocates as much, which counts by itself.

use std::cell::Cell;

/// Reading or allocating this many bytes counts as one step.
const BYTES_PER_STEP: u64 = 64;

thread_local! {
    static BYTES: Cell<u64> = const { Cell::new(0) };
}

/// An amount of work that may be reached.
#[derive(Clone, Copy)]
pub(crate) struct StepLimit(u64);

impl StepLimit {
    /// Any step goes past it.
    pub const ZERO: Self = Self(0);

    pub fn from_now(steps: u64) -> Self {
        Self(BYTES.get().saturating_add(steps.saturating_mul(BYTES_PER_STEP)))
    }

    /// The sooner of this and `bytes` more of work.
    pub fn within(self, bytes: usize) -> Self {
        Self(self.0.min(BYTES.get().saturating_add(bytes as u64)))
    }

    #[inline(always)]
    pub fn is_reached(self) -> bool {
        BYTES.get() > self.0
    }
}

/// The work so far, in bytes.
pub(crate) fn done() -> u64 {
    BYTES.get()
}

/// Counts as much work as it takes to have `total` [`done`].
pub(crate) fn reach(total: u64) {
    BYTES.set(BYTES.get().max(total));
}

#[inline(always)]
pub(crate) fn bytes(count: usize) {
    BYTES.set(BYTES.get().wrapping_add(count as u64));
}

#[inline(always)]
pub(crate) fn values(count: usize) {
    bytes(count.saturating_mul(size_of::<u64>()));
}

#[inline(always)]
pub(crate) fn steps(count: usize) {
    bytes(count.saturating_mul(BYTES_PER_STEP as usize));
}
