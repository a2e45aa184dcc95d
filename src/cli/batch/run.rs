//! Running the jobs of a batch side by side, and telling of each as it ends.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Instant;

use scadkit_model::{Diagnostic, Report, Transcript};

use super::execute::Listener;
use super::{Batch, Kind, Order, Outcome};
use crate::cli::measures::elapsed;
use crate::cli::render::count;
use crate::cli::{Console, Stop};

/// Failed jobs that the summary names; each has had its own message before.
const NAMED_FAILURES: usize = 20;

/// How a finished job is shown on standard output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::cli) enum Reporting {
    Lines,
    Json,
    Silent,
}

impl Batch<'_> {
    /// Runs every job, also after a failure, and hands each outcome to `finished` with the job's
    /// index. Outcomes are not kept, so that memory does not grow with the batch.
    pub fn run(
        &self,
        reporting: Reporting,
        console: &Console,
        mut finished: impl FnMut(usize, Outcome),
    ) -> Result<(), Stop> {
        let started = Instant::now();
        let total = self.orders.len();
        let (mut done, mut failed) = (0, Vec::new());
        self.for_each_outcome(reporting, console, |index, outcome| {
            self.tell(&self.orders[index], &outcome, reporting, console);
            failed.extend(outcome.failure.is_some().then_some(index));
            finished(index, outcome);
            done += 1;
            if total > 1 && reporting != Reporting::Silent {
                console.show_progress(done, total, "{bar:30} {pos}/{len}, {eta} left");
            }
        });
        console.end_progress();

        if total > 1 && !failed.is_empty() {
            console.error(&self.summary(failed.clone()));
        } else if total > 1 && reporting == Reporting::Lines {
            console.status(format_args!("{total} jobs done in {}", elapsed(started.elapsed())));
        }
        if failed.is_empty() { Ok(()) } else { Err(Stop::Reported) }
    }

    fn for_each_outcome(
        &self,
        reporting: Reporting,
        console: &Console,
        mut take: impl FnMut(usize, Outcome),
    ) {
        let execute = |order: &Order| {
            let live = self.shows_messages_live(order, reporting);
            let keep = !live || order.outputs.iter().any(|it| matches!(*it.kind, Kind::Echo));
            let listener =
                Listener { live: live.then_some(console), kept: keep.then(Transcript::default) };
            self.execute(order, &listener, console)
        };
        if let [only] = self.orders.as_slice() {
            return take(0, execute(only));
        }
        // Threads of their own, not rayon's: one that waited for geometry would start another job
        // meanwhile, and so hold any number of models in memory.
        let next = AtomicUsize::new(0);
        let (sender, outcomes) = mpsc::sync_channel(0);
        std::thread::scope(|scope| {
            for _ in 0..rayon::current_num_threads().min(self.orders.len()) {
                let (sender, next, execute) = (sender.clone(), &next, &execute);
                scope.spawn(move || {
                    loop {
                        let index = next.fetch_add(1, Ordering::Relaxed);
                        let Some(order) = self.orders.get(index) else { break };
                        sender.send((index, execute(order))).ok();
                    }
                });
            }
            drop(sender);
            outcomes.into_iter().for_each(|(index, outcome)| take(index, outcome));
        });
    }

    /// The messages of several jobs would be mixed up, so those are shown when each ends.
    fn shows_messages_live(&self, order: &Order, reporting: Reporting) -> bool {
        self.orders.len() == 1 && reporting != Reporting::Json && !only_echoes(order)
    }

    fn tell(&self, order: &Order, outcome: &Outcome, reporting: Reporting, console: &Console) {
        if self.orders.len() == 1 {
            console.end_progress();
        }
        if !self.shows_messages_live(order, reporting) && !only_echoes(order) {
            outcome.messages.iter().for_each(|message| console.message(message.clone()));
        }
        for error in outcome.errors() {
            match self.orders.len() {
                1 => console.error(error),
                _ => console.error(&error.clone().note(format!("in the job {}", order.title()))),
            }
        }
        match reporting {
            Reporting::Lines if order.outputs.iter().any(|it| it.destination.file().is_none()) => {}
            Reporting::Lines => {
                outcome.written.iter().for_each(|it| console.print(outcome.line(it)))
            }
            Reporting::Json => console.print(outcome.to_json(order)),
            Reporting::Silent => {}
        }
        if self.recipe.timings && outcome.failure.is_none() {
            console.status(outcome.timings.table());
        }
    }

    fn summary(&self, mut failed: Vec<usize>) -> Diagnostic {
        failed.sort_unstable();
        let jobs = count(self.orders.len(), "job", "jobs");
        let summary = Diagnostic::error(format!("{} of {jobs} failed", failed.len()));
        let named = failed.iter().take(NAMED_FAILURES).map(|&index| self.orders[index].title());
        let rest = failed.len().saturating_sub(NAMED_FAILURES);
        named.chain((rest > 0).then(|| format!("and {rest} more"))).fold(summary, Diagnostic::note)
    }
}

/// Whether the job's messages are its result, and so belong in the file alone.
fn only_echoes(order: &Order) -> bool {
    !order.outputs.is_empty() && order.outputs.iter().all(|it| matches!(*it.kind, Kind::Echo))
}
