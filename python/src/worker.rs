//! Running work on a thread of its own, without the GIL.
//!
//! Python handles signals only on its main thread, so the caller stays free to look for them.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{iter, panic, process, thread};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use scadkit::Cancel;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// How long cancelled work may take to remove its temporary files, before it is left to itself.
const GRACE: Duration = Duration::from_secs(2);

/// As much as the command's main thread has.
const STACK_BYTES: usize = 8 << 20;

type Callback = Box<dyn FnOnce(Python) -> PyResult<()> + Send>;

/// The Python thread that waits for the work.
pub struct Caller {
    /// Cancelled when a signal handler or a callback raises an exception.
    pub cancel: Cancel,
    callbacks: SyncSender<Callback>,
}

impl Caller {
    /// Runs `callback` on the waiting thread, unless that has stopped waiting.
    pub fn call(&self, callback: impl FnOnce(Python) -> PyResult<()> + Send + 'static) {
        self.callbacks.send(Box::new(callback)).ok();
    }
}

/// Runs `work` until it ends, or until Python raises an exception, as it does for Ctrl-C.
pub fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Caller) -> T + Send + 'static,
) -> PyResult<T> {
    check_not_forked()?;
    let (cancel, (callbacks, pending)) = (Cancel::default(), mpsc::sync_channel(0));
    let caller = Caller { cancel: cancel.clone(), callbacks };
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || work(&caller))?;
    py.detach(move || {
        if let Err(exception) = wait(&pending) {
            cancel.cancel();
            let deadline = Instant::now() + GRACE;
            let time_left = || deadline.checked_duration_since(Instant::now());
            iter::from_fn(|| pending.recv_timeout(time_left()?).ok()).for_each(drop);
            return Err(exception);
        }
        Ok(worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

/// Runs callbacks and signal handlers until the work drops its [`Caller`].
fn wait(pending: &Receiver<Callback>) -> PyResult<()> {
    loop {
        match pending.recv_timeout(SIGNAL_INTERVAL) {
            Ok(callback) => Python::attach(callback)?,
            Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

/// A forked process inherits rayon's pool without its threads, and would wait for them forever.
fn check_not_forked() -> PyResult<()> {
    /// The process that last ran any work, or 0. The GIL orders all access to it.
    static OWNER: AtomicU32 = AtomicU32::new(0);
    let is_forked = ![0, process::id()].contains(&OWNER.load(Ordering::Relaxed));
    if is_forked && rayon::ThreadPoolBuilder::new().build_global().is_err() {
        return Err(PyRuntimeError::new_err(
            "scadkit cannot run in a process that was forked after a build: use threads, or \
             multiprocessing's \"spawn\" or \"forkserver\" start method",
        ));
    }
    OWNER.store(process::id(), Ordering::Relaxed);
    Ok(())
}
