//! Setting up the pool of threads that the stages share.

use rayon::ThreadPoolBuilder;
use scadkit_model::Diagnostic;

/// Starts a pool of `count` threads.
pub(crate) fn start_pool(count: usize) -> Result<(), Diagnostic> {
    let pool = ThreadPoolBuilder::new().num_threads(count).build_global();
    pool.map_err(|error| Diagnostic::error(format!("cannot start {count} threads: {error}")))
}

/// Makes this thread one of the pool's, unless that has started. A lone job then does its share of
/// each parallel step, instead of handing it over and waiting to be woken.
pub(crate) fn join_pool() {
    // A pool of this thread alone could not serve any other.
    if std::env::var_os("RAYON_NUM_THREADS").is_none()
        && let Ok(count @ 2..) = std::thread::available_parallelism().map(usize::from)
    {
        ThreadPoolBuilder::new().num_threads(count).use_current_thread().build_global().ok();
    }
}
