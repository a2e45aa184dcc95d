//! `scadkit check`: where a part will not print.

mod args;
mod report;

pub(super) use args::Args;

use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use scadkit_engine::{Dependencies, Job, Outcome, Returns};

use super::convert::flags_apply;
use super::report::{Reporter, Reporting};
use super::{CommandError, Console};
use crate::{Toolkit, batch};

pub(super) fn run(args: &Args, console: &Console) -> Result<(), CommandError> {
    // The process ends next, which frees the caches faster than dropping them would.
    let toolkit = ManuallyDrop::new(args.toolkit.toolkit(args.timeout, console)?);
    let mut read = Dependencies::default();
    let mut jobs = jobs(args, &toolkit, console, &mut read)?;
    let layout = args.output.layout(jobs.len(), toolkit.engine.formats());
    let layout = layout.map_err(CommandError::Usage)?;
    layout.assign(&mut jobs, &read)?;

    let mut faulty = 0;
    let mut print = |job: &Job, outcome: &Outcome| {
        faulty += usize::from(outcome.findings.as_ref().is_some_and(|it| !it.is_empty()));
        match jobs.len() {
            _ if args.output.json => console.print(report::to_json(job, outcome)),
            1 => report::print_in_full(job, outcome, console),
            _ => report::print_briefly(job, outcome, console),
        }
    };
    // A sweep reads best in its own order, whichever job ends first.
    let (mut waiting, mut next) = (BTreeMap::new(), 0);
    let reporting = if args.output.json { Reporting::OwnJson } else { Reporting::Progress };
    let reporter = Reporter { jobs: &jobs, reporting, console };
    let result = reporter.run(&toolkit, layout.placement(&toolkit), |index, outcome| {
        waiting.insert(index, Outcome { scene: None, project: None, ..outcome });
        while let Some(outcome) = waiting.remove(&next) {
            print(&jobs[next], &outcome);
            next += 1;
        }
    });
    if jobs.len() > 1 && !args.output.json {
        console.print(format_args!("findings in {faulty} of {} parts", jobs.len()));
    }
    if faulty > 0 { Err(CommandError::Reported) } else { result }
}

fn jobs(
    args: &Args,
    toolkit: &Toolkit,
    console: &Console,
    read: &mut Dependencies,
) -> Result<Vec<Job>, CommandError> {
    let options = Arc::new(args.job_options(toolkit));
    let inputs = args.values.open(&args.inputs, None, &options, toolkit, console, read)?;
    flags_apply(&args.values, &options, &inputs, toolkit.engine.formats())
        .map_err(CommandError::Usage)?;
    let mut jobs = batch::jobs(&inputs, &options, args.values.animate.map(u32::from))?;
    jobs.iter_mut().for_each(|job| job.returns = Returns::Findings);
    Ok(jobs)
}
