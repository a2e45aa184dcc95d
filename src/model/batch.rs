//! Running every variant of a model.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use scadkit_customizer::Naming;
use scadkit_engine::{Controls, Job, MemorySink, Outcome, OutputKind, Returns};
use scadkit_model::{Failure, Literal, Message};

use super::{Built, Model};
use crate::batch::{self, Layout};

/// Which job of a batch has just ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Its position in the batch, counted from 0. Jobs may end in any order.
    pub index: usize,
    /// The label of its variant, such as `large-width=20`.
    pub label: String,
    /// The number of jobs that have ended, including this one.
    pub done: usize,
    /// The number of jobs in the batch.
    pub total: usize,
}

impl Model<'_> {
    /// The label of each variant that the presets, sweeps and table give, without building any.
    pub fn variants(&self) -> Result<Vec<String>, Failure> {
        let input = self.listener.during(|controls| self.input(controls)).0?;
        Ok(input.plan.variants.iter().map(|variant| variant.label().to_owned()).collect())
    }

    /// Builds every variant in parallel, and calls `finished` on this thread as each one ends. A
    /// failure does not stop the others. Returns the warnings about the batch as a whole.
    pub fn build_all(
        &self,
        mut finished: impl FnMut(Progress, Result<Built<'static>, Failure>),
    ) -> Result<Vec<Message>, Failure> {
        self.return_all(Returns::Scene, |progress, outcome| {
            finished(progress, outcome.map(|it| Built::new(self, it)));
        })
    }

    /// Like [`build_all`](Self::build_all), but writes each variant to `folder` in each of
    /// `formats`, as `scadkit convert --out-dir` does. `finished` gets the paths of a job's files.
    /// Returns the messages of the batch and of all its jobs.
    pub fn save_all(
        &self,
        folder: impl AsRef<Path>,
        formats: &[&str],
        options: &[(String, Literal)],
        mut finished: impl FnMut(Progress, Result<Vec<PathBuf>, Failure>),
    ) -> Result<Vec<Message>, Failure> {
        let template = self.choices.name_template.as_deref();
        let layout = Layout::Derived {
            kinds: OutputKind::all(formats, options, self.toolkit.engine.formats())?,
            folder: Some(folder.as_ref().to_owned()),
            template: template.map(|template| Naming::new(Some(template))).transpose()?,
        };
        let (mut jobs, mut messages) = self.jobs()?;
        let inputs = jobs.first().map(|job| job.input.dependencies.clone()).unwrap_or_default();
        layout.assign(&mut jobs, &inputs)?;
        let placement = layout.placement(&self.toolkit);
        self.run_all(
            &jobs,
            |job, controls| self.toolkit.run_to_disk(job, controls, placement).0,
            |progress, outcome| {
                let paths = outcome.map(|outcome| {
                    messages.extend(outcome.messages);
                    outcome.written.into_iter().map(|written| written.output.name).collect()
                });
                finished(progress, paths);
            },
        );
        Ok(messages)
    }

    /// Runs every variant for what it `returns`, and writes nothing.
    pub(super) fn return_all(
        &self,
        returns: Returns,
        finished: impl FnMut(Progress, Result<Outcome, Failure>),
    ) -> Result<Vec<Message>, Failure> {
        let (mut jobs, warnings) = self.jobs()?;
        jobs.iter_mut().for_each(|job| job.returns = returns);
        self.run_all(
            &jobs,
            |job, controls| self.toolkit.run(job, controls, &mut MemorySink::default()),
            finished,
        );
        Ok(warnings)
    }

    fn jobs(&self) -> Result<(Vec<Job>, Vec<Message>), Failure> {
        let (input, warnings) = self.listener.during(|controls| self.input(controls));
        Ok((batch::jobs(&[input?], &Arc::new(self.options.clone()), self.frames)?, warnings))
    }

    fn run_all(
        &self,
        jobs: &[Job],
        run: impl Fn(&Job, &Controls) -> Outcome + Sync,
        mut finished: impl FnMut(Progress, Result<Outcome, Failure>),
    ) {
        let mut done = 0;
        let work = |job: &Job| self.listener.during(|controls| run(job, controls));
        batch::in_parallel(jobs, work, |index, (outcome, messages)| {
            done += 1;
            let label = jobs[index].variant.label().to_owned();
            let progress = Progress { index, label, done, total: jobs.len() };
            finished(progress, Outcome { messages, ..outcome }.into_result());
        });
    }
}
