//! Where the command gets its memory.
//!
//! A build frees and takes many buffers of all sizes, and the first touch of a page costs more than
//! filling it. mimalloc keeps each size and thread apart, so for large blocks it touches twice as
//! many pages as glibc's heap, which merges free ones. Beyond their start, both heaps are dense
//! enough for huge pages. Without glibc, mimalloc has all blocks.

/// Whether a block of this size comes from the system's allocator.
#[inline]
pub(crate) fn is_large(size: usize) -> bool {
    cfg!(all(target_os = "linux", target_env = "gnu")) && size > 8 << 10
}

/// Sets the heaps up. To be called before any thread starts.
pub(crate) fn configure() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::configure();
}

/// Passes on a new `block` from the system's allocator.
#[inline]
pub(crate) fn noted(block: *mut u8) -> *mut u8 {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::ask_for_huge_pages();
    block
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code, reason = "the standard library cannot configure the heap")]
mod glibc {
    use std::ops::Range;
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    /// How far the heap grows at once, and how much of it is kept when free. Only touched pages count.
    const STEP: i32 = 64 << 20;

    /// Larger blocks are mapped on their own, and go back to the system when they are freed.
    const MAX_BLOCK: i32 = 16 << 20;

    const HUGE_PAGE: usize = 2 << 20;

    /// In the addresses that mimalloc has reserved, this follows the first blocks of each size.
    const DENSE_IN_ARENA: Range<usize> = HUGE_PAGE..256 * HUGE_PAGE;

    /// The furthest that the heap has reached.
    static END: AtomicUsize = AtomicUsize::new(usize::MAX);

    pub fn configure() {
        let settings =
            [(libc::M_ARENA_MAX, 1), (libc::M_TOP_PAD, STEP), (libc::M_MMAP_THRESHOLD, MAX_BLOCK)];
        for (setting, value) in settings {
            // SAFETY: these settings change only where blocks come from.
            unsafe { libc::mallopt(setting, value) };
        }
        // A small build stays below this, and so takes no huge page.
        END.store(end() + HUGE_PAGE / 2, Relaxed);
        let small_block = std::hint::black_box(Box::new(0_u8));
        let arena = (&raw const *small_block).addr();
        advise_huge_pages(arena + DENSE_IN_ARENA.start..arena + DENSE_IN_ARENA.end);
    }

    /// Advises the system on whatever the heap has gained.
    #[inline]
    pub fn ask_for_huge_pages() {
        let (known, end) = (END.load(Relaxed), end());
        if end > known && END.compare_exchange(known, end, Relaxed, Relaxed).is_ok() {
            advise_huge_pages(known..end);
        }
    }

    fn advise_huge_pages(Range { start, end }: Range<usize>) {
        let start = start.next_multiple_of(HUGE_PAGE);
        // SAFETY: the advice changes no contents, and fails on addresses that are not mapped.
        unsafe { libc::madvise(start as _, end.saturating_sub(start), libc::MADV_HUGEPAGE) };
    }

    fn end() -> usize {
        // SAFETY: an increment of zero only reads where the heap ends.
        unsafe { libc::sbrk(0) }.addr()
    }
}
