//! Growing the stack for deep trees.

/// Runs `work` with enough stack for one more level of the tree and for the kernel below it.
#[cfg(not(target_family = "wasm"))]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, work)
}

/// WebAssembly cannot grow its stack.
#[cfg(target_family = "wasm")]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    work()
}
