//! The standard allocator, which tells the host when the memory has run out.

use std::alloc::{GlobalAlloc, Layout, System};

use scadkit::worker::Host;

use crate::host::JavaScript;

pub(crate) struct Allocator;

impl Allocator {
    pub const fn new() -> Self {
        Self
    }
}

fn reported(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        JavaScript.put("out-of-memory", &[]);
    }
    block
}

// SAFETY: every call is passed on.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as the caller promises.
        reported(unsafe { System.alloc(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as the caller promises.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as the caller promises.
        reported(unsafe { System.realloc(block, layout, size) })
    }
}
