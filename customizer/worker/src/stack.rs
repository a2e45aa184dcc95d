//! Running code on a new call stack of the browser's, whose first holds only a few hundred calls of
//! a model.

use std::ffi::c_void;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Passes `task` to `scadkit_run`, and abandons the engine unless that sets `is_done`.
    fn new_stack(task: *mut c_void, is_done: *const bool);
}

struct Task<'a> {
    work: &'a mut dyn FnMut(),
    is_done: bool,
}

pub(crate) fn on_new_stack(work: &mut dyn FnMut()) {
    let mut task = Task { work, is_done: false };
    let task = &raw mut task;
    // SAFETY: the host uses both pointers only until it returns.
    unsafe { new_stack(task.cast(), &raw const (*task).is_done) }
}

/// # Safety
///
/// `task` is the argument of a call of `new_stack` that has not returned.
#[unsafe(no_mangle)]
unsafe extern "C" fn scadkit_run(task: *mut c_void) {
    // SAFETY: as the caller promises.
    let task = unsafe { &mut *task.cast::<Task>() };
    (task.work)();
    task.is_done = true;
}
