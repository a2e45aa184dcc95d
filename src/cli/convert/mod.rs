//! `scadkit convert`.

mod args;
mod checks;

pub(super) use args::{Args, Parts, ValueArgs};
pub(super) use checks::flags_apply;

use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use scadkit_customizer::Naming;
use scadkit_engine::{Dependencies, Job, Outcome, Watcher};
use scadkit_model::format::Ability;

use super::render::shorten;
use super::report::{Reporter, Reporting};
use super::{CommandError, Console, json};
use crate::Toolkit;
use crate::app::depfile::Depfile;
use crate::app::gallery::Gallery;
use crate::app::{inputs, threads};
use crate::batch::{self, Gathering, Layout};
use crate::disk::Placement;

pub(super) fn run(args: &Args, console: &Console) -> Result<(), CommandError> {
    if let Some(count) = args.run.jobs {
        threads::start_pool(count.get().into()).map_err(CommandError::Usage)?;
    }
    // The process ends next, which frees the caches faster than dropping them would.
    let toolkit = ManuallyDrop::new(args.toolkit.toolkit(args.run.timeout, console)?);
    if args.run.watch {
        watch(args, &toolkit, console)
    } else {
        convert(args, &toolkit, console, &mut Dependencies::default())
    }
}

/// Converts once, and adds the files that it reads to `read`, even if it fails.
fn convert(
    args: &Args,
    toolkit: &Toolkit,
    console: &Console,
    read: &mut Dependencies,
) -> Result<(), CommandError> {
    let layout = args.output.layout(args.shape.arrange.is_some(), toolkit.engine.formats());
    let layout = layout.map_err(CommandError::Usage)?;
    let jobs = jobs(args, &layout, toolkit, console, read)?;
    let reporting = if args.output.json { Reporting::Json } else { Reporting::Lines };
    if args.run.dry_run {
        return list(&jobs, reporting, console);
    }
    let mut depfile = args.output.depfile.as_ref().map(|path| (path, Depfile::default()));
    let gallery = || Gallery::new(&args.inputs, args.output.out_dir.as_deref(), args.run.shard);
    let mut gallery = args.output.gallery.then(gallery);
    let reporter = Reporter { jobs: &jobs, reporting, console };
    let result = reporter.run(toolkit, layout.placement(toolkit), |index, outcome| {
        read.merge(&outcome.dependencies);
        if let Some((_, depfile)) = &mut depfile {
            depfile.add(index, &jobs[index], &outcome, toolkit.engine.world());
        }
        if let Some(gallery) = &mut gallery {
            gallery.add(index, &jobs[index], outcome);
        }
    });
    if let Some((path, depfile)) = depfile {
        console.write_to(path, &depfile.contents(args.output.depfile_syntax)?, read)?;
    }
    if let Some(gallery) = gallery {
        let page = gallery.write(toolkit.derived_placement(), read)?;
        console.status(format_args!("the gallery is {}", page.display()));
    }
    result
}

/// The jobs that the flags ask for, with everything checked that can be before any work.
fn jobs(
    args: &Args,
    layout: &Layout,
    toolkit: &Toolkit,
    console: &Console,
    read: &mut Dependencies,
) -> Result<Vec<Job>, CommandError> {
    let options = Arc::new(args.job_options(toolkit));
    let name = args.output.name.clone();
    let inputs = args.values.open(&args.inputs, name, &options, toolkit, console, read)?;
    flags_apply(&args.values, &options, &inputs, toolkit.engine.formats())
        .map_err(CommandError::Usage)?;
    let mut jobs = batch::jobs(&inputs, &options, args.values.animate.map(u32::from))?;
    checks::single_output(args, &inputs).map_err(CommandError::Usage)?;
    if options.arrange.is_some() && jobs.len() > 1 {
        return gather(args, jobs, layout, toolkit, console, read);
    }
    layout.assign(&mut jobs, read)?;
    // Only now, so that every shard checks the whole list.
    let is_taken = |index| args.run.shard.is_none_or(|shard| shard.takes(index));
    Ok((0..).zip(jobs).filter(|&(index, _)| is_taken(index)).map(|(_, job)| job).collect())
}

/// Builds the parts of all `jobs`, and returns the job that arranges and writes them. If any
/// fails, there is nothing to write: a plate with a part missing is easily overlooked.
fn gather(
    args: &Args,
    jobs: Vec<Job>,
    layout: &Layout,
    toolkit: &Toolkit,
    console: &Console,
    read: &mut Dependencies,
) -> Result<Vec<Job>, CommandError> {
    let are_open = jobs.iter().all(|job| job.input.failure().is_none());
    let mut batch = Gathering::new(jobs, &Naming::new(args.output.name.as_deref())?)?;
    layout.assign(std::slice::from_mut(&mut batch.whole), read)?;
    if args.run.dry_run && are_open {
        return Ok(vec![batch.whole]);
    }
    let reporting = if args.output.json { Reporting::JsonOfFailures } else { Reporting::Progress };
    let mut build = |jobs: &[Job]| {
        let mut outcomes = BTreeMap::new();
        Reporter { jobs, reporting, console }.run(
            toolkit,
            Placement::Given,
            |index, outcome| {
                read.merge(&outcome.dependencies);
                outcomes.insert(index, outcome);
            },
        )?;
        Ok(outcomes.into_values().collect())
    };
    // Parts are built either with true surfaces or with facets.
    let outputs = std::mem::take(&mut batch.whole.outputs).into_iter();
    let groups: [Vec<_>; 2] = outputs.partition(|it| !it.kind.has(Ability::Surfaces)).into();
    let groups = groups.into_iter().filter(|outputs| !outputs.is_empty());
    groups.map(|outputs| batch.finish(outputs, &mut build)).collect()
}

/// `--dry-run`.
fn list(jobs: &[Job], reporting: Reporting, console: &Console) -> Result<(), CommandError> {
    let mut result = Ok(());
    for job in jobs {
        let failure = job.input.failure().cloned();
        if let Some(failure) = &failure {
            console.failure(failure);
            result = Err(CommandError::Reported);
        }
        if reporting == Reporting::Json {
            let parameters = job.input.plan.values_of(&job.variant);
            console
                .print(json::outcome(job, &Outcome { failure, parameters, ..Outcome::default() }));
        } else if failure.is_none() {
            job.outputs.iter().for_each(|output| console.print(output.name.display()));
        }
    }
    result
}

fn watch(args: &Args, toolkit: &Toolkit, console: &Console) -> Result<(), CommandError> {
    if args.inputs.iter().any(|input| inputs::is_stdin(input)) {
        return Err(CommandError::usage("standard input cannot be watched"));
    }
    let toolkit = &toolkit.clone().expecting_edits();
    loop {
        let mut read = Dependencies::default();
        match convert(args, toolkit, console, &mut read) {
            Err(CommandError::Failed(failure)) => console.failure(&failure),
            Ok(()) | Err(CommandError::Reported) => {}
            usage => return usage,
        }
        console.status("watching for changes; Ctrl-C ends it");
        let watcher = Watcher::new(&toolkit.engine);
        watcher.add(&read);
        let changed = watcher.wait(|pause| {
            std::thread::sleep(pause);
            Some(())
        });
        console.status(format_args!("{} has changed", shorten(&changed.unwrap_or_default())));
        console.forget_warnings();
    }
}
