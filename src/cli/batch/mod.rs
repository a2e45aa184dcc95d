//! A list of conversions and the running of it, for `convert` and the drop-in form alike.

pub(super) mod depfile;
mod execute;
mod input;
mod outcome;
mod output;
mod run;
pub(super) mod watchdog;
mod write;

pub(super) use input::{Content, Input};
pub(super) use outcome::Outcome;
pub(super) use output::{Destination, Kind, Output, would_replace_input};
pub(super) use run::Reporting;

use std::sync::Arc;
use std::time::Duration;

use scadkit_customizer::Variant;
use scadkit_geometry::Split;
use scadkit_model::scene::Camera;
use scadkit_model::{Literal, Severity};

use crate::Toolkit;

/// The jobs of one run.
pub(super) struct Batch<'a> {
    pub toolkit: &'a Toolkit,
    pub recipe: Recipe,
    pub orders: Vec<Order<'a>>,
}

/// What all jobs of a batch have in common.
pub(super) struct Recipe {
    /// The importer for inputs that are not models, if it is not to be detected.
    pub from: Option<String>,
    pub import_options: Vec<(String, Literal)>,
    pub reshape: Option<Reshape>,
    pub split: Split,
    /// A diagnostic of this severity or worse fails its job.
    pub fail_at: Severity,
    /// Keeps quiet where OpenSCAD does, since `--hardwarnings` would fail on more warnings.
    pub like_openscad: bool,
    /// `$preview`.
    pub preview: bool,
    /// The first values of `$vpr` and its kin.
    pub camera: Camera,
    /// For each job.
    pub timeout: Option<Duration>,
    pub timings: bool,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            from: None,
            import_options: Vec::new(),
            reshape: None,
            split: Split::Whole,
            fail_at: Severity::Omission,
            like_openscad: false,
            preview: false,
            camera: Camera::default(),
            timeout: None,
            timings: false,
        }
    }
}

/// A change between two and three dimensions.
#[derive(Clone, Copy)]
pub(super) enum Reshape {
    Extrude { height: f64 },
    Project,
    Slice { z: f64 },
}

/// One job: a variant of an input, built once and written to each output.
pub(super) struct Order<'a> {
    pub input: Arc<Input>,
    /// An index into the input's plan.
    pub variant: usize,
    pub frame: Option<Frame>,
    pub outputs: Vec<Output<'a>>,
}

impl Order<'_> {
    pub fn variant(&self) -> &Variant {
        &self.input.plan.variants[self.variant]
    }

    /// What to call the job in a message: its input and whatever sets it apart.
    pub fn title(&self) -> String {
        let mut title = self.input.path.display().to_string();
        if !self.variant().label().is_empty() {
            title += &format!(" ({})", self.variant().label());
        }
        if let Some(frame) = self.frame {
            title += &format!(" (frame {})", frame.index);
        }
        title
    }
}

/// One step of an animation.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    index: u32,
    count: u32,
}

impl Frame {
    /// The frames of `--animate count`, or one job without a frame.
    pub fn all(count: Option<u32>) -> Vec<Option<Frame>> {
        match count {
            Some(count) => (0..count).map(|index| Some(Frame { index, count })).collect(),
            None => vec![None],
        }
    }

    /// `$t`.
    pub fn time(self) -> f64 {
        f64::from(self.index) / f64::from(self.count)
    }

    /// The five digits that OpenSCAD adds to a frame's file name.
    pub fn number(self) -> String {
        format!("{:05}", self.index)
    }
}
