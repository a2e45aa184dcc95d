//! The last resort against running out of memory, for what no limit of a single stage foresees:
//! the run ends with a message and no temporary files, before the system kills it.

use std::alloc::{GlobalAlloc, Layout, System as SystemAllocator};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use mimalloc::MiMalloc;
use scadkit_model::Diagnostic;
use sysinfo::{Process, ProcessRefreshKind, ProcessesToUpdate, System};

use super::heap::{self, is_large};
use super::process;

/// A thread touches about 100 MB at most in this time.
const INTERVAL: Duration = Duration::from_millis(40);

/// Reports an error and exits once the process holds more than `max` bytes, by default three
/// quarters of the machine's memory.
pub(crate) fn cap(max: Option<u64>, report: impl FnOnce(Diagnostic) + Send + 'static) {
    let watch = move || {
        // Most runs are over by then, and so pay for nothing but the thread.
        std::thread::sleep(INTERVAL);
        let mut system = System::new().ok()?;
        let max = max.or_else(|| Some(installed(&mut system)? / 4 * 3))?;
        while own_process(&mut system)?.memory() <= max {
            std::thread::sleep(INTERVAL);
        }
        let message = format!("more than {max} bytes of memory (raise this with `--max-memory N`)");
        report(Diagnostic::error(message));
        process::exit(1)
    };
    // Where the system has no thread to spare, or does not report memory, the stages' own limits remain.
    std::thread::Builder::new().spawn::<_, Option<()>>(watch).ok();
}

/// The memory of the machine, or of the container if that has less.
fn installed(system: &mut System) -> Option<u64> {
    system.refresh_memory();
    let container = own_process(system)?.cgroup_limits().map(|limits| limits.total_memory);
    container.into_iter().chain([system.total_memory()]).filter(|&bytes| bytes > 0).min()
}

/// What the system says of this process now.
fn own_process(system: &mut System) -> Option<&Process> {
    let own = sysinfo::get_current_pid().ok()?;
    let only_memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, only_memory);
    system.process(own)
}

/// mimalloc, with large blocks from glibc where there is one. When the system refuses memory the run
/// fails like any other, where Rust would abort.
pub struct Allocator;

#[allow(unsafe_code, reason = "stable Rust has no other hook for a failed allocation")]
// SAFETY: a block's size decides which allocator it belongs to. Every call is passed on to that one,
// and its result is returned unchanged or not at all.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        granted(unsafe {
            match is_large(layout.size()) {
                true => heap::noted(SystemAllocator.alloc(layout)),
                false => MiMalloc.alloc(layout),
            }
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        granted(unsafe {
            match is_large(layout.size()) {
                true => heap::noted(SystemAllocator.alloc_zeroed(layout)),
                false => MiMalloc.alloc_zeroed(layout),
            }
        })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, which makes the new layout valid. Both blocks
        // hold what is copied.
        granted(unsafe {
            match (is_large(layout.size()), is_large(size)) {
                (false, false) => MiMalloc.realloc(block, layout, size),
                (true, true) => heap::noted(SystemAllocator.realloc(block, layout, size)),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
                    moved
                }
            }
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe {
            match is_large(layout.size()) {
                true => SystemAllocator.dealloc(block, layout),
                false => MiMalloc.dealloc(block, layout),
            }
        }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        refused();
    }
    block
}

#[cold]
fn refused() {
    static ENDING: AtomicBool = AtomicBool::new(false);
    if ENDING.swap(true, Ordering::Relaxed) {
        // Another thread is ending the run; if it is this one, there is nothing left but to abort.
        return std::thread::sleep(Duration::from_secs(2));
    }
    std::io::stderr().write_all(b"error: out of memory: the system allows no more\n").ok();
    process::exit_without_locking(1)
}
