//! `--timeout`.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use scadkit_model::{Cancel, Diagnostic, Failure};

use crate::cli::Console;

/// How long work may take to notice its cancellation before the process is ended.
const GRACE: Duration = Duration::from_secs(2);

/// Runs `work`, and cancels it after `timeout`.
pub(in crate::cli) fn within<T>(
    timeout: Option<Duration>,
    cancel: &Cancel,
    console: &Console,
    work: impl FnOnce() -> Result<T, Failure>,
) -> Result<T, Failure> {
    let Some(timeout) = timeout else { return work() };
    let too_slow = || {
        Diagnostic::error(format!("not finished after {} s", timeout.as_secs_f64()))
            .hint("allow more with `--timeout SECONDS`")
    };
    std::thread::scope(|scope| {
        let (running, finished) = mpsc::channel::<()>();
        let watchdog = scope.spawn(move || {
            let outlasts = |time| finished.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            let expired = outlasts(timeout);
            if expired {
                cancel.cancel();
                if outlasts(GRACE) {
                    console.error(&too_slow().note("the work did not stop, so the whole run ends"));
                    crate::disk::abandon_and_exit(1);
                }
            }
            expired
        });
        let result = work();
        drop(running);
        let expired = watchdog.join().unwrap_or(false);
        result.map_err(|failure| if expired { too_slow().into() } else { failure })
    })
}
