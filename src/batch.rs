//! Many jobs at once: naming their output files, and running them in parallel.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};

use scadkit_customizer::{Naming, check_collisions};
use scadkit_engine::{
    Controls, Dependencies, Input, Job, JobOptions, Outcome, Output, OutputKind, Returns,
};
use scadkit_model::{Diagnostic, Failure, Limit};

use crate::Toolkit;
use crate::disk::{DiskSink, Placement, check_not_input};

/// A job without outputs for each variant and frame of each input.
pub(crate) fn jobs(
    inputs: &[Arc<Input>],
    options: &Arc<JobOptions>,
    frames: Option<u32>,
) -> Result<Vec<Job>, Diagnostic> {
    let variants: usize = inputs.iter().map(|input| input.plan.variants.len()).sum();
    options
        .limits
        .check(Limit::Jobs, (variants as u64).saturating_mul(frames.unwrap_or(1).into()))?;
    Ok(inputs.iter().flat_map(|input| Job::all(input, options, frames)).collect())
}

/// How the output files of a batch are named.
pub(crate) enum Layout {
    /// The user has named the one output.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `-o` names one"))]
    Single(Output),
    /// They are named after the input and the variant.
    Derived {
        kinds: Vec<Arc<OutputKind>>,
        /// By default, that of the input.
        folder: Option<PathBuf>,
        template: Option<Naming>,
    },
}

impl Layout {
    /// Gives each job its outputs. Fails if two collide, or if one would replace one of `inputs`.
    pub fn assign(&self, jobs: &mut [Job], inputs: &Dependencies) -> Result<(), Failure> {
        for job in jobs.iter_mut() {
            let suffix = job.frame.map(|frame| format!("-{}", frame.number())).unwrap_or_default();
            job.outputs =
                self.outputs(job)?.into_iter().map(|it| it.with_suffix(&suffix)).collect();
        }
        let files = || {
            let usable = jobs.iter().filter(|job| job.input.failure().is_none());
            usable.flat_map(|job| job.outputs.iter().filter_map(move |it| Some((it.path()?, job))))
        };
        files().try_for_each(|(file, _)| check_not_input(file, inputs))?;
        check_collisions(files().map(|(file, job)| (file, job.title())))
    }

    pub fn placement(&self, toolkit: &Toolkit) -> Placement {
        match self {
            Layout::Single(_) => Placement::Given,
            Layout::Derived { .. } => toolkit.derived_placement(),
        }
    }

    fn outputs(&self, Job { input, variant, .. }: &Job) -> Result<Vec<Output>, Diagnostic> {
        let (kinds, folder, template) = match self {
            Layout::Single(output) => return Ok(vec![output.clone()]),
            Layout::Derived { kinds, folder, template } => (kinds, folder, template),
        };
        let folder = folder.as_deref().or(input.path.parent()).unwrap_or(Path::new(""));
        let is_plain =
            input.failure().is_some() || (template.is_none() && variant.label().is_empty());
        let by_label = Naming::default();
        let output = |kind: &Arc<OutputKind>| {
            let name = if is_plain {
                name_after(&input.path, kind)
            } else {
                let naming = template.as_ref().unwrap_or(&by_label);
                naming.path(&input.stem(), &input.plan, variant, kind.extension())?
            };
            Ok(Output::file(folder.join(name), kind))
        };
        kinds.iter().map(output).collect()
    }
}

/// Jobs whose parts are arranged together, and the job that writes them.
pub(crate) struct Gathering {
    jobs: Vec<Job>,
    /// It has no parts yet, and no outputs.
    pub whole: Job,
    names: Vec<String>,
}

impl Gathering {
    /// The parts of each of `jobs`, which must not be empty, are named as its file would be.
    pub fn new(mut jobs: Vec<Job>, naming: &Naming) -> Result<Self, Diagnostic> {
        let name = |Job { input, variant, .. }: &Job| {
            let file = naming.path(&input.stem(), &input.plan, variant, "3mf")?;
            Ok(file.with_extension("").to_string_lossy().into_owned())
        };
        let name =
            |job: &Job| if job.input.failure().is_some() { Ok(job.title()) } else { name(job) };
        let names = jobs.iter().map(name).collect::<Result<_, Diagnostic>>()?;
        jobs.iter_mut().for_each(|job| job.returns = Returns::Parts);
        let first = &jobs[0].input.path;
        let is_one_input = jobs.iter().all(|job| job.input.path == *first);
        let path = if is_one_input { first.clone() } else { first.with_file_name("parts") };
        let whole = Job::single(&Arc::new(Input::gathered(path, [])), &jobs[0].options)?;
        Ok(Self { jobs, whole, names })
    }

    /// The job that arranges the parts and writes them to `outputs`. `run` gives the outcome of
    /// each job that builds some of them, in order.
    pub fn finish<E>(
        &mut self,
        outputs: Vec<Output>,
        run: impl FnOnce(&[Job]) -> Result<Vec<Outcome>, E>,
    ) -> Result<Job, E> {
        let of_geometry = || outputs.iter().filter(|output| output.kind.target().is_some());
        self.jobs.iter_mut().for_each(|job| job.outputs = of_geometry().cloned().collect());
        let parts = self.names.iter().cloned().zip(run(&self.jobs)?);
        let input = Arc::new(Input::gathered(self.whole.input.path.clone(), parts));
        Ok(Job { input, outputs, ..self.whole.clone() })
    }
}

/// The file name of `input` with the extension of `kind`. It needs no sanitizing, and may not even be
/// Unicode.
pub(crate) fn name_after(input: &Path, kind: &OutputKind) -> PathBuf {
    Path::new(input.file_name().unwrap_or_default()).with_extension(kind.extension())
}

impl Toolkit {
    /// For files that are named after an input.
    pub(crate) fn derived_placement(&self) -> Placement {
        Placement::Derived { follow_links: !self.files.is_confined() }
    }

    /// Runs `job` within the timeout, and writes its files. Also returns what it wrote to a stream.
    pub(crate) fn run_to_disk(
        &self,
        job: &Job,
        controls: &Controls,
        placement: Placement,
    ) -> (Outcome, Vec<u8>) {
        let mut sink = DiskSink::new(placement);
        let mut outcome = self.run(job, controls, &mut sink);
        let stream = sink.commit().unwrap_or_else(|error| {
            outcome.written.clear();
            outcome.failure.get_or_insert(error.into());
            Vec::new()
        });
        (outcome, stream)
    }
}

/// Runs `work` on each job, on as many threads as the current rayon pool has. As each one ends,
/// `finished` gets its index and result on this thread, so memory does not grow with the batch.
pub(crate) fn in_parallel<T: Send>(
    jobs: &[Job],
    work: impl Fn(&Job) -> T + Sync,
    mut finished: impl FnMut(usize, T),
) {
    // Asking rayon starts its threads, which a single small job never needs.
    let threads = if jobs.len() > 1 { rayon::current_num_threads().min(jobs.len()) } else { 1 };
    if threads == 1 {
        return jobs.iter().enumerate().for_each(|(index, job)| finished(index, work(job)));
    }
    // Not rayon's threads: one that waited for geometry would steal another job meanwhile, and so
    // hold any number of models in memory.
    let next = AtomicUsize::new(0);
    let (sender, results) = mpsc::sync_channel(0);
    std::thread::scope(|scope| {
        for _ in 0..threads {
            let (sender, next, work) = (sender.clone(), &next, &work);
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    let Some(job) = jobs.get(index) else { break };
                    if sender.send((index, work(job))).is_err() {
                        break;
                    }
                }
            });
        }
        drop(sender);
        results.into_iter().for_each(|(index, result)| finished(index, result));
    });
}
