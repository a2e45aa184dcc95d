//! Free lists for the allocations of short lists.
//!
//! Points and matrix rows are made and freed by the million, and taking one from here costs a
//! fraction of what the allocator does.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ptr;

/// The sizes that are kept are the multiples of this, below [`SIZES`] times as much.
const WORD: usize = size_of::<u64>();
const SIZES: usize = 7;

/// How many blocks may wait. A memory checker must see each one freed.
const MAX_BLOCKS: usize = if cfg!(fuzzing) { 0 } else { 1 << 15 };

thread_local! {
    /// For each size, the first block. Each block starts with the address of the next.
    static FIRST: [Cell<*mut u8>; SIZES] = const { [const { Cell::new(ptr::null_mut()) }; SIZES] };
    static COUNT: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
fn layout(size: usize) -> Layout {
    Layout::from_size_align(size, WORD).expect("lengths are checked against the limits")
}

/// As [`alloc::alloc`], aligned to a word.
///
/// # Safety
/// `size` must be a positive multiple of a word.
#[inline(always)]
pub(super) unsafe fn allocate(size: usize) -> *mut u8 {
    // SAFETY: the layout is not empty.
    take(size / WORD).unwrap_or_else(|| unsafe { alloc::alloc(layout(size)) })
}

#[inline(always)]
fn take(words: usize) -> Option<*mut u8> {
    FIRST.with(|first| {
        let first = first.get(words).filter(|first| !first.get().is_null())?;
        COUNT.set(COUNT.get() - 1);
        // SAFETY: a block that waits is still allocated, and `free` wrote the address into it.
        Some(first.replace(unsafe { first.get().cast::<*mut u8>().read() }))
    })
}

/// As [`alloc::dealloc`].
///
/// # Safety
/// `block` must be an allocation as [`allocate`] makes it for `size`, and must not be used again.
#[inline(always)]
pub(super) unsafe fn free(block: *mut u8, size: usize) {
    if size < SIZES * WORD && COUNT.get() != MAX_BLOCKS {
        COUNT.set(COUNT.get() + 1);
        // SAFETY: the block is ours, and has the size and alignment of at least one address.
        FIRST.with(|first| unsafe {
            block.cast::<*mut u8>().write(first[size / WORD].replace(block))
        });
    } else {
        // SAFETY: this is the layout that it has.
        unsafe { alloc::dealloc(block, layout(size)) }
    }
}

/// Gives all blocks back to the allocator, as must be done before their thread ends.
pub(crate) fn release_spares() {
    for words in 1..SIZES {
        while let Some(block) = take(words) {
            // SAFETY: only blocks of this size wait in this list.
            unsafe { alloc::dealloc(block, layout(words * WORD)) }
        }
    }
}
