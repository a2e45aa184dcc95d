//! Turning a panic into text for the host, in place of noise on the terminal.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static SERVING: Cell<bool> = const { Cell::new(false) };
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs `work`; if it panics, says why and where.
pub(super) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(install_hook);

    let outer = SERVING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    SERVING.set(outer);
    let place = PLACE.take();
    outcome.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        place.map_or_else(|| text.to_owned(), |place| format!("{text} (at {place})"))
    })
}

/// A library has its own copy of `std`, so this does not touch the host's hook.
fn install_hook() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if SERVING.get() {
            PLACE.set(panic.location().map(ToString::to_string));
        } else {
            usual(panic);
        }
    }));
}
