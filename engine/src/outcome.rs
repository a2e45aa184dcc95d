//! The result of a job, as data.

use std::time::Duration;

use scadkit_model::scene::{Camera, Scene};
use scadkit_model::{Diagnostic, Failure, Literal, Location, Message};

use crate::{Dependencies, Finding, Inspection, Measurements, Output};

/// The result of a job, whether or not it succeeded.
#[derive(Debug, Default)]
pub struct Outcome {
    /// Why it failed.
    pub failure: Option<Failure>,
    /// The outputs that are in the sink.
    pub written: Vec<Written>,
    /// The scene, if the job asked for it, with any objects turned into parts.
    pub scene: Option<Scene>,
    /// The same scene with its objects, if it has any; or the parts, if the job asked for those.
    pub project: Option<Scene>,
    /// The inspection, if the job asked for it.
    pub inspection: Option<Inspection>,
    /// The places where it will not print, if the job asked for them.
    pub findings: Option<Vec<Finding>>,
    /// `echo` output and warnings, unless a report received them instead.
    pub messages: Vec<Message>,
    /// The values of the parameters.
    pub parameters: Vec<(String, Literal)>,
    /// The measurements of the geometry in the first output, with all its parts.
    pub measurements: Option<Measurements>,
    /// The view that the options or the model chose.
    pub camera: Camera,
    /// The files that were read or looked for.
    pub dependencies: Dependencies,
    /// Where the time went.
    pub timings: Timings,
}

/// One file that a job wrote.
#[derive(Clone, Debug)]
pub struct Written {
    /// One of the job's outputs, with the part's name added if it holds only one part.
    pub output: Output,
    /// The measurements of its geometry, if it has any.
    pub measurements: Option<Measurements>,
}

impl Written {
    /// Whether a format wrote it beside its own file, as OBJ does a material library.
    pub fn is_companion(&self) -> bool {
        self.output.kind.target().is_some() && self.measurements.is_none()
    }
}

/// The time that a job spent in each stage.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Timings {
    /// Parsing a model, or importing a file.
    pub reading: Duration,
    /// Running the model's code.
    pub evaluating: Duration,
    /// Building, repairing and reshaping geometry.
    pub geometry: Duration,
    /// Exporting.
    pub writing: Duration,
    /// The whole job.
    pub total: Duration,
    /// The slowest statements, slowest first, if the job was profiled.
    pub slowest: Vec<(Location, Duration)>,
}

impl Outcome {
    /// The errors that failed the job.
    pub fn errors(&self) -> &[Diagnostic] {
        self.failure.as_ref().map_or(&[], Failure::errors)
    }

    /// The outcome if the job succeeded, and otherwise its failure.
    pub fn into_result(mut self) -> Result<Self, Failure> {
        self.failure.take().map_or(Ok(self), Err)
    }
}
