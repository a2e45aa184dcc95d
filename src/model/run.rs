//! Running a model as one job.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use scadkit_customizer::Naming;
use scadkit_engine::{
    Content, Controls, Input, Inspection, Job, MemorySink, Outcome, Output, OutputKind, Returns,
    Sink,
};
use scadkit_model::{Diagnostic, Failure, Literal, Message, World};

use super::{Built, Exported, Model};
use crate::batch::{self, Gathering, name_after};
use crate::disk::{DiskSink, Placement};

impl Model<'_> {
    /// Builds the geometry. Fails if anything is missing from it, if it is empty, or if the model
    /// has several variants that are not [arranged](Self::arrange).
    pub fn build(&self) -> Result<Built<'static>, Failure> {
        let outcome = self.run(Returns::Scene, Vec::new(), &mut MemorySink::default())?;
        Ok(Built::new(self, outcome))
    }

    /// Builds the model and writes it to memory, exactly as `scadkit convert` would with `--to` and
    /// `-O`. Unlike [`Built::export`], it shows `#` and `%` in pictures, and can write `csg`,
    /// `echo` and `param`.
    pub fn export(&self, format: &str, options: &[(String, Literal)]) -> Result<Exported, Failure> {
        let output = output_named_after(&self.path, self.kind(format, options)?);
        let mut sink = MemorySink::default();
        let outcome = self.run(Returns::Nothing, vec![output], &mut sink)?;
        Ok(Exported { files: sink.files, messages: outcome.messages })
    }

    /// Builds the model and writes it atomically, exactly as `scadkit convert` would with `-o` and
    /// `-O`. Returns the `echo` output and the warnings.
    pub fn save_with(
        &self,
        path: impl AsRef<Path>,
        options: &[(String, Literal)],
    ) -> Result<Vec<Message>, Failure> {
        let write = |output, sink: &mut dyn Sink| self.run(Returns::Nothing, vec![output], sink);
        Ok(save(path.as_ref(), |format| self.kind(format, options), write)?.messages)
    }

    /// Measures the model and finds its defects. A mesh file is inspected as it is, unrepaired.
    pub fn inspect(&self) -> Result<Inspection, Failure> {
        let outcome = self.run(Returns::Inspection, Vec::new(), &mut MemorySink::default())?;
        Ok(outcome.inspection.expect("the job asked for it"))
    }

    /// The engine's input, with the variants that have been chosen.
    pub(super) fn input(&self, controls: &Controls) -> Result<Arc<Input>, Failure> {
        self.check_choices_apply()?;
        let session = self.toolkit.engine.session(&self.options, controls);
        // Makes the input a dependency, which no output may replace. It may exist only in memory.
        session.locate(&self.path).ok();
        let mut choices = self.choices.clone();
        choices.presets_file.take_if(|_| self.choices.presets.is_empty());
        let input = session.open(&self.path, Ok(self.content.clone()), &choices);
        match input.content {
            Content::Failed(failure) => Err(failure),
            _ => Ok(Arc::new(input)),
        }
    }

    /// The job for the only variant, or for all of them if they are to be arranged.
    fn job(&self, outputs: Vec<Output>, controls: &Controls) -> Result<Job, Failure> {
        let (input, options) = (self.input(controls)?, Arc::new(self.options.clone()));
        if options.arrange.is_none() || input.plan.variants.len() == 1 {
            return Ok(Job { outputs, ..Job::single(&input, &options)? });
        }
        let naming = Naming::new(self.choices.name_template.as_deref())?;
        let build = |job: &Job| self.toolkit.engine.run(job, controls, &mut MemorySink::default());
        Gathering::new(batch::jobs(&[input], &options, None)?, &naming)?.finish(outputs, |jobs| {
            let mut outcomes = BTreeMap::new();
            batch::in_parallel(jobs, build, |index, outcome| _ = outcomes.insert(index, outcome));
            outcomes.into_values().map(Outcome::into_result).collect()
        })
    }

    pub(super) fn kind(
        &self,
        format: &str,
        options: &[(String, Literal)],
    ) -> Result<Arc<OutputKind>, Diagnostic> {
        OutputKind::named(format, options, self.toolkit.engine.formats())
    }

    pub(super) fn run(
        &self,
        returns: Returns,
        outputs: Vec<Output>,
        sink: &mut dyn Sink,
    ) -> Result<Outcome, Failure> {
        let (outcome, messages) = self.listener.during(|controls| {
            self.toolkit.in_time(controls, |controls| {
                let job = self.job(outputs, controls)?;
                self.toolkit.engine.run(&Job { returns, ..job }, controls, sink).into_result()
            })
        });
        Ok(Outcome { messages, ..outcome? })
    }

    pub(crate) fn has_values(&self) -> bool {
        let choices = &self.choices;
        let lists = [&choices.presets, &choices.defines, &choices.sweeps];
        lists.iter().any(|list| !list.is_empty())
            || !choices.values.is_empty()
            || choices.table.is_some()
    }

    /// A choice that would have no effect is probably a mistake.
    fn check_choices_apply(&self) -> Result<(), Diagnostic> {
        let path = self.path.display();
        match self.content {
            Content::Model(_) if !self.options.import_options.is_empty() => {
                Err(Diagnostic::error(format!("`{path}` is a model, so it has no import options")))
            }
            Content::File | Content::Bytes(_) if self.has_values() => {
                Err(Diagnostic::error(format!("values were given, but `{path}` is not a model")))
            }
            _ => Ok(()),
        }
    }
}

pub(super) fn output_named_after(input: &Path, kind: Arc<OutputKind>) -> Output {
    Output::file(name_after(input, &kind), &kind)
}

/// Lets `write` make the file at `path` atomically, in the `kind` that its extension names.
pub(super) fn save<T>(
    path: &Path,
    kind: impl FnOnce(&str) -> Result<Arc<OutputKind>, Diagnostic>,
    write: impl FnOnce(Output, &mut dyn Sink) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let kind = kind(&path.extension().unwrap_or_default().to_string_lossy())?;
    let mut sink = DiskSink::new(Placement::Given);
    let result = write(Output::file(path, &kind), &mut sink)?;
    sink.commit()?;
    Ok(result)
}
