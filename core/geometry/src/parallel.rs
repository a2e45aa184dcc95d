//! Running independent tasks on all cores.

use rayon::prelude::*;
use scadkit_model::Diagnostic;

use crate::limits::with_stack;

/// Fails with the error of the first task that has one, whichever ends first.
pub(crate) fn in_parallel<T: Sync, R: Send>(
    tasks: &[T],
    work: impl Fn(&T) -> Result<R, Diagnostic> + Sync,
) -> Result<Vec<R>, Diagnostic> {
    if tasks.len() < 2 {
        return tasks.iter().map(work).collect();
    }
    let results: Vec<_> = tasks.par_iter().map(|task| with_stack(|| work(task))).collect();
    results.into_iter().collect()
}
