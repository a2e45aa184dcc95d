//! What publishing needs to know of a model.

use std::sync::Arc;

use scadkit_customizer::Variant;
use scadkit_engine::{Controls, Dependencies, Input, Job, MemorySink, Output, OutputKind};
use scadkit_model::{Cancel, Failure, Literal};

use super::Model;
use crate::Toolkit;

impl Model<'_> {
    pub(crate) fn toolkit(&self) -> &Toolkit {
        &self.toolkit
    }

    /// Runs the model's code with `values`, without building its geometry.
    pub(crate) fn files_read(
        &self,
        values: &[(String, Literal)],
        cancel: &Cancel,
    ) -> Result<Dependencies, Failure> {
        let input = Arc::new(Input::new(&self.path, self.content.clone()));
        let job = Job {
            variant: Variant::with_values(values.to_vec()),
            outputs: vec![Output::stream("echo", &Arc::new(OutputKind::Echo))],
            ..Job::single(&input, &Arc::new(self.options.clone()))?
        };
        let controls = Controls { cancel: cancel.clone(), report: None };
        let outcome = self.toolkit.engine.run(&job, &controls, &mut MemorySink::default());
        Ok(outcome.into_result()?.dependencies)
    }
}
