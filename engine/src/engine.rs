//! What all jobs share: the environment, the formats and the caches.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use scadkit_model::format::{Origin, Registry};
use scadkit_model::{Cancel, Clock, Report, World};
use scadkit_text::Fonts;

use crate::caches::{CacheSets, Caches};
use crate::{Job, JobOptions, Outcome, Session, Sink, pipeline};

/// Runs jobs, on any number of threads at once. Clones share their caches.
#[derive(Clone)]
pub struct Engine {
    world: Arc<dyn World>,
    clock: Arc<dyn Clock>,
    formats: Registry,
    caches: Arc<CacheSets>,
    running_jobs: Arc<AtomicUsize>,
    pub(crate) expects_edits: bool,
}

/// How the caller follows and stops a running job.
#[derive(Clone, Default)]
pub struct Controls<'a> {
    /// Cancels the job. A job that fails does not cancel it, so jobs can share one.
    pub cancel: Cancel,
    /// Receives messages and progress as they occur. Without it, the outcome holds the messages.
    pub report: Option<&'a dyn Report>,
}

impl Engine {
    /// An engine with the built-in formats.
    pub fn new(world: Arc<dyn World>, clock: Arc<dyn Clock>) -> Self {
        let mut formats = Registry::default();
        formats.add(scadkit_formats::plugin(), Origin::BuiltIn);
        let (caches, running_jobs) = Default::default();
        Self { world, clock, formats, caches, running_jobs, expects_edits: false }
    }

    /// The same formats, clock and caches in another world.
    pub fn with_world(&self, world: Arc<dyn World>) -> Self {
        Self { world, ..self.clone() }
    }

    /// The same engine with empty caches.
    pub fn reloaded(&self) -> Self {
        Self { caches: Arc::default(), ..self.clone() }
    }

    /// Says that models will be built again after edits, so that even the first build should keep
    /// what makes the next one fast. Otherwise a model's second build starts to.
    pub fn expect_edits(&mut self) {
        self.expects_edits = true;
    }

    /// The files and fonts.
    pub fn world(&self) -> &dyn World {
        &*self.world
    }

    /// The importers and exporters.
    pub fn formats(&self) -> &Registry {
        &self.formats
    }

    /// For adding formats. It empties the caches, because imports may now be read differently.
    pub fn formats_mut(&mut self) -> &mut Registry {
        self.caches = Arc::default();
        &mut self.formats
    }

    /// Runs `job` and writes its outputs to `sink`. After a failure the sink holds only the
    /// `.echo` outputs.
    pub fn run(&self, job: &Job, controls: &Controls, sink: &mut dyn Sink) -> Outcome {
        self.caches(&job.options).fonts(&self.world, |fonts| {
            let world = self.world();
            fonts.has_changed_files(world) || self.expects_edits && fonts.may_find_more(world)
        });
        self.running_jobs.fetch_add(1, Relaxed);
        let outcome = pipeline::run(self.session(&job.options, controls), job, sink);
        self.running_jobs.fetch_sub(1, Relaxed);
        outcome
    }

    /// Starts a session for what comes before a job: opening inputs and reading parameters.
    pub fn session<'a>(&'a self, options: &'a JobOptions, controls: &Controls<'a>) -> Session<'a> {
        Session::new(self, options, controls)
    }

    /// Whether one job has all cores to itself.
    pub(crate) fn runs_one_job(&self) -> bool {
        self.running_jobs.load(Relaxed) == 1
    }

    pub(crate) fn clock(&self) -> &dyn Clock {
        &*self.clock
    }

    pub(crate) fn caches(&self, options: &JobOptions) -> Arc<Caches> {
        self.caches.get(options)
    }

    pub(crate) fn fonts(&self, caches: &Caches) -> Arc<Fonts> {
        caches.fonts(&self.world, |_| false)
    }
}
