//! The engine of a published page, which `scripts/build-engine` builds and `page/site/worker.js`
//! runs. On any other target than wasm32 this crate is empty.
#![cfg(target_family = "wasm")]
#![allow(unsafe_code)]

mod allocator;
mod host;
mod stack;

use std::sync::{Arc, LazyLock};

use scadkit::worker::{Host, Worker};

use host::JavaScript;

#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator::new();

static WORKER: LazyLock<Worker> = LazyLock::new(|| {
    // A panic cannot be caught here. It traps, and the page starts another worker.
    std::panic::set_hook(Box::new(|panic| JavaScript.put("panic", panic.to_string().as_bytes())));
    scadkit_eval::grow_stack_with(stack::on_new_stack);
    Worker::new(Arc::new(JavaScript))
});

/// Answers the request that the host holds.
#[unsafe(no_mangle)]
extern "C" fn scadkit_answer() {
    // A worker's own stack is only half the size of a new one.
    stack::on_new_stack(&mut || WORKER.answer());
}
