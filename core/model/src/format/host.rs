//! What a format can ask of the program that runs it.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::FormatError;
use crate::{Diagnostic, Job, Limits};

/// The program's side of one import or export.
pub trait Host: Sync {
    /// Tells the user of something that was dropped, guessed or mended.
    fn warn(&self, message: &str);

    /// How much the file may ask for. Check a count that it claims before allocating.
    fn limits(&self) -> &Limits;

    /// Says how far the work has got, from 0 to 1.
    fn progress(&self, _fraction: f64) {}

    /// Whether the result is no longer wanted.
    fn is_cancelled(&self) -> bool {
        false
    }

    /// The font file that holds a match for a pattern such as `Liberation Sans:style=Bold`; the
    /// default font for an empty one.
    fn font(&self, _pattern: &str) -> Option<Vec<u8>> {
        None
    }

    /// Reports progress and fails once cancelled: call it now and then in a long loop.
    fn checkpoint(&self, fraction: f64) -> Result<(), FormatError> {
        self.progress(fraction);
        if self.is_cancelled() { Err(FormatError::new("cancelled")) } else { Ok(()) }
    }
}

/// The host of a job's work on one file, which its warnings name.
pub struct JobHost<'a> {
    /// The job.
    pub job: &'a Job<'a>,
    /// The file.
    pub file: &'a Path,
}

impl Host for JobHost<'_> {
    fn warn(&self, message: &str) {
        self.job.diagnose(Diagnostic::warning(format!("{}: {message}", self.file.display())));
    }

    fn limits(&self) -> &Limits {
        self.job.limits
    }

    fn progress(&self, fraction: f64) {
        self.job.report.progress(fraction);
    }

    fn is_cancelled(&self) -> bool {
        self.job.cancel.is_cancelled()
    }

    fn font(&self, pattern: &str) -> Option<Vec<u8>> {
        self.job.fonts.font_file(pattern, self.job)
    }
}

/// A host that only keeps the warnings: for a format's tests.
#[derive(Debug, Default)]
pub struct RecordingHost {
    limits: Limits,
    warnings: Mutex<Vec<String>>,
}

impl RecordingHost {
    /// A host with other limits than the default ones.
    pub fn with_limits(limits: Limits) -> Self {
        Self { limits, warnings: Mutex::default() }
    }

    /// The warnings so far.
    pub fn warnings(&self) -> Vec<String> {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Vec<String>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Host for RecordingHost {
    fn warn(&self, message: &str) {
        self.lock().push(message.to_owned());
    }

    fn limits(&self) -> &Limits {
        &self.limits
    }
}
