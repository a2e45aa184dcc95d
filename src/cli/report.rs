//! Printing each job of a batch as it ends, and a summary of them all.

use std::time::{Duration, Instant};

use scadkit_engine::{Controls, Job, Outcome, OutputKind, Timings, Written};
use scadkit_model::{Diagnostic, Message, Report};

use super::render::{count, elapsed, place};
use super::{CommandError, Console, json};
use crate::app::threads;
use crate::disk::Placement;
use crate::{Toolkit, batch};

/// Failed jobs that the summary names; each has had its own message before.
const MAX_NAMED_FAILURES: usize = 20;

/// Statements that `--timings` lists.
const MAX_SLOWEST: usize = 8;

/// How a finished job is shown on standard output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reporting {
    Lines,
    Json,
    /// For jobs whose results a later one writes: only a progress bar.
    Progress,
    /// The same, but a job that fails has its line of JSON.
    JsonOfFailures,
    /// A progress bar, for a command that prints JSON of its own, with the messages in it.
    OwnJson,
    Silent,
}

/// Runs jobs on behalf of a command.
pub(super) struct Reporter<'a> {
    pub jobs: &'a [Job],
    pub reporting: Reporting,
    pub console: &'a Console,
}

impl Reporter<'_> {
    /// Runs every job, even after a failure, and passes each outcome to `finished` with its index.
    pub fn run(
        &self,
        toolkit: &Toolkit,
        placement: Placement,
        mut finished: impl FnMut(usize, Outcome),
    ) -> Result<(), CommandError> {
        let Self { jobs, reporting, console } = *self;
        let (started, total) = (Instant::now(), jobs.len());
        if total == 1 {
            threads::join_pool();
        }
        let run = |job: &Job| {
            let report = self.is_live(job).then_some(self as &dyn Report);
            toolkit.run_to_disk(job, &Controls { report, ..Controls::default() }, placement)
        };
        let (mut done, mut failed) = (0, Vec::new());
        batch::in_parallel(jobs, run, |index, (outcome, stream)| {
            self.print(&jobs[index], &outcome, &stream);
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
        if failed.is_empty() { Ok(()) } else { Err(CommandError::Reported) }
    }

    /// Whether messages are shown as they occur. Those of several jobs would be interleaved.
    fn is_live(&self, job: &Job) -> bool {
        self.jobs.len() == 1
            && !matches!(self.reporting, Reporting::Json | Reporting::OwnJson)
            && !only_echoes(job)
    }

    fn print(&self, job: &Job, outcome: &Outcome, stream: &[u8]) {
        let console = self.console;
        if self.jobs.len() == 1 {
            console.end_progress();
        }
        if !stream.is_empty() {
            console.print_bytes(stream);
        }
        if !self.is_live(job) && !only_echoes(job) {
            outcome.messages.iter().for_each(|message| console.message(message.clone()));
        }
        for error in outcome.errors() {
            match self.jobs.len() {
                1 => console.error(error),
                _ => console.error(&error.clone().note(format!("in the job {}", job.title()))),
            }
        }
        match self.reporting {
            Reporting::Lines if job.outputs.iter().any(|output| output.is_stream) => {}
            Reporting::Lines => {
                outcome.written.iter().for_each(|it| console.print(line(it, outcome)))
            }
            Reporting::Json => console.print(json::outcome(job, outcome)),
            Reporting::JsonOfFailures if outcome.failure.is_some() => {
                console.print(json::outcome(job, outcome));
            }
            Reporting::Progress
            | Reporting::JsonOfFailures
            | Reporting::OwnJson
            | Reporting::Silent => {}
        }
        if job.options.profile && outcome.failure.is_none() {
            console.status(timings_table(&outcome.timings));
        }
    }

    fn summary(&self, mut failed: Vec<usize>) -> Diagnostic {
        failed.sort_unstable();
        let jobs = count(self.jobs.len(), "job", "jobs");
        let summary = Diagnostic::error(format!("{} of {jobs} failed", failed.len()));
        let named = failed.iter().take(MAX_NAMED_FAILURES).map(|&index| self.jobs[index].title());
        let rest = failed.len().saturating_sub(MAX_NAMED_FAILURES);
        named.chain((rest > 0).then(|| format!("and {rest} more"))).fold(summary, Diagnostic::note)
    }
}

impl Report for Reporter<'_> {
    fn message(&self, message: Message) {
        self.console.message(message);
    }

    fn progress(&self, fraction: f64) {
        self.console.show_progress((fraction * 100.0) as usize, 100, "{bar:30} {percent}%");
    }
}

/// Whether the job's messages are its result, and so belong only in the file.
fn only_echoes(job: &Job) -> bool {
    !job.outputs.is_empty() && job.kinds().all(|kind| matches!(kind, OutputKind::Echo))
}

/// The line for one file: its name, size, triangles and time.
fn line(written: &Written, outcome: &Outcome) -> String {
    let measurements = written.measurements.map(|it| format!("  {it}")).unwrap_or_default();
    format!("{}{measurements}  {}", written.output.name.display(), elapsed(outcome.timings.total))
}

fn timings_table(timings: &Timings) -> String {
    let stages = [
        ("parsing", timings.reading),
        ("evaluating", timings.evaluating),
        ("geometry", timings.geometry),
        ("writing", timings.writing),
    ];
    let row = |time: Duration, what: &str| format!("{:>9}  {what}", elapsed(time));
    let mut lines: Vec<String> = stages.iter().map(|&(stage, time)| row(time, stage)).collect();
    if !timings.slowest.is_empty() {
        lines.push("slowest statements:".to_owned());
    }
    for (location, time) in timings.slowest.iter().take(MAX_SLOWEST) {
        let text = location.source.text().get(location.span.range()).unwrap_or_default();
        let start: String = text.lines().next().unwrap_or_default().chars().take(50).collect();
        lines.push(row(*time, &format!("{}  {start}", place(location))));
    }
    lines.join("\n")
}
