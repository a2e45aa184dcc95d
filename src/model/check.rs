//! Checking a model before it is printed.

use scadkit_engine::{Finding, MemorySink, Outcome, Printer, Returns};
use scadkit_model::{Failure, Literal, Message};

use super::run::output_named_after;
use super::{Model, Progress};

/// The result of checking one variant of a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// Where it will not print, by kind and the worst first. A sound part has none.
    pub findings: Vec<Finding>,
    /// The `echo` output and the warnings that came with it.
    pub messages: Vec<Message>,
}

impl Checked {
    fn new(Outcome { findings, messages, .. }: Outcome) -> Self {
        Self { findings: findings.expect("the job asked for them"), messages }
    }
}

impl Model<'_> {
    /// Sets the printer that the model is checked for.
    #[must_use]
    pub fn printer(mut self, printer: Printer) -> Self {
        self.options.printer = printer;
        self
    }

    /// Builds the model and finds where it will not print, as `scadkit check` does.
    pub fn check(&self) -> Result<Checked, Failure> {
        self.run(Returns::Findings, Vec::new(), &mut MemorySink::default()).map(Checked::new)
    }

    /// Like [`check`](Self::check), and also returns a PNG picture with the findings marked.
    /// `options` are those that `-O` would set.
    pub fn check_with_picture(
        &self,
        options: &[(String, Literal)],
    ) -> Result<(Checked, Vec<u8>), Failure> {
        let output = output_named_after(&self.path, self.kind("png", options)?);
        let mut sink = MemorySink::default();
        let checked = Checked::new(self.run(Returns::Findings, vec![output], &mut sink)?);
        Ok((checked, sink.files.swap_remove(0).contents))
    }

    /// Like [`build_all`](Self::build_all), but checks every variant.
    pub fn check_all(
        &self,
        mut finished: impl FnMut(Progress, Result<Checked, Failure>),
    ) -> Result<Vec<Message>, Failure> {
        self.return_all(Returns::Findings, |progress, outcome| {
            finished(progress, outcome.map(Checked::new));
        })
    }
}
