//! A job, described as data.

use std::sync::Arc;

use scadkit_check::Printer;
use scadkit_curves::Roundness;
use scadkit_customizer::Variant;
use scadkit_eval::Features;
use scadkit_model::format::Ability;
use scadkit_model::scene::Camera;
use scadkit_model::{Diagnostic, Dialect, Limits, Literal, Severity};

use crate::{Arrangement, Input, Output, OutputKind, Split, Upload};

/// One variant of an input, built once and written to each output.
#[derive(Clone, Debug)]
pub struct Job {
    /// The model or file. The jobs of a batch share it.
    pub input: Arc<Input>,
    /// The values for a model.
    pub variant: Variant,
    /// The frame, if the job is part of an animation.
    pub frame: Option<Frame>,
    /// How it is built. The jobs of a batch share them.
    pub options: Arc<JobOptions>,
    /// The files to write.
    pub outputs: Vec<Output>,
    /// What the outcome should hold besides.
    pub returns: Returns,
}

/// How jobs are built, whatever their input and values.
#[derive(Clone, Debug)]
pub struct JobOptions {
    /// The input's format, or `scad`. By default it is detected.
    pub input_format: Option<String>,
    /// The options of the input's format.
    pub import_options: Vec<(String, Literal)>,
    /// Files in memory that the values may name.
    pub uploads: Vec<Upload>,
    /// Whether drawings get their true curves.
    pub curves: bool,
    /// Whether a scene that is returned has true surfaces. Outputs get them if they can hold them.
    pub surfaces: bool,
    /// The width of a cut in millimetres, which drawings make up for.
    pub kerf: Option<f64>,
    /// A conversion between 2D and 3D.
    pub reshape: Option<Reshape>,
    /// How the result is divided into parts.
    pub split: Split,
    /// The bed or sheet on which the parts are packed.
    pub arrange: Option<Arrangement>,
    /// Whether a model's `mw_plate_N()` and `mw_assembly_view()` are used, as MakerWorld does.
    pub plates: bool,
    /// Which circles count as round, for outputs with true curves or surfaces.
    pub roundness: Roundness,
    /// A diagnostic of this severity or worse fails the job.
    pub fail_at: Severity,
    /// Warns only where OpenSCAD does, since `--hardwarnings` would fail on extra warnings.
    pub like_openscad: bool,
    /// `$preview`.
    pub preview: bool,
    /// The initial values of `$vpr`, `$vpt`, `$vpd` and `$vpf`.
    pub camera: Camera,
    /// Which OpenSCAD to follow.
    pub dialect: Dialect,
    /// The experimental features of the language that are enabled.
    pub features: Features,
    /// How much the input may ask for.
    pub limits: Limits,
    /// Whether to find the slowest statements.
    pub profile: bool,
    /// The printer that findings are for.
    pub printer: Printer,
}

impl Default for JobOptions {
    fn default() -> Self {
        Self {
            input_format: None,
            import_options: Vec::new(),
            uploads: Vec::new(),
            curves: false,
            surfaces: false,
            kerf: None,
            reshape: None,
            split: Split::Whole,
            arrange: None,
            plates: true,
            roundness: Roundness::default(),
            fail_at: Severity::Omission,
            like_openscad: false,
            preview: false,
            camera: Camera::default(),
            dialect: Dialect::default(),
            features: Features::default(),
            limits: Limits::default(),
            profile: false,
            printer: Printer::default(),
        }
    }
}

/// A conversion between 2D and 3D.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reshape {
    /// Gives a drawing this height in millimetres.
    Extrude(f64),
    /// Projects a solid onto the XY plane.
    Project,
    /// Cuts a solid at this Z.
    Slice(f64),
}

/// What a job returns in its outcome, besides writing its outputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Returns {
    /// Nothing, so that the scene need not be copied.
    #[default]
    Nothing,
    /// The scene.
    Scene,
    /// The scene, including the shapes marked `#` and `%`.
    Preview,
    /// The parts before they are arranged, for [`Input::gathered`]. They are built to suit the
    /// outputs, which are not written.
    Parts,
    /// An inspection. A mesh file that is not reshaped, split or written is left unrepaired.
    Inspection,
    /// The places where it will not print. The scene and the outputs show them as marks.
    Findings,
}

/// One step of an animation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    /// Counted from 0.
    pub index: u32,
    /// The number of frames in the animation.
    pub count: u32,
}

impl Job {
    /// A job without outputs for each variant of `input` and each of `frames`.
    pub fn all(input: &Arc<Input>, options: &Arc<JobOptions>, frames: Option<u32>) -> Vec<Job> {
        let frames: Vec<_> = match frames.filter(|_| input.failure().is_none()) {
            Some(count) => (0..count).map(|index| Some(Frame { index, count })).collect(),
            None => vec![None],
        };
        let job = |variant: &Variant, frame| Job {
            input: Arc::clone(input),
            variant: variant.clone(),
            frame,
            options: Arc::clone(options),
            outputs: Vec::new(),
            returns: Returns::Nothing,
        };
        let variants = input.plan.variants.iter();
        variants.flat_map(|variant| frames.iter().map(move |&frame| job(variant, frame))).collect()
    }

    /// The job without outputs for an input that has only one variant.
    pub fn single(input: &Arc<Input>, options: &Arc<JobOptions>) -> Result<Job, Diagnostic> {
        input.check_single()?;
        Ok(Self::all(input, options, None).remove(0))
    }

    /// What to call the job in a message: its input and whatever sets it apart.
    pub fn title(&self) -> String {
        let mut title = self.input.path.display().to_string();
        if !self.variant.label().is_empty() {
            title += &format!(" ({})", self.variant.label());
        }
        if let Some(frame) = self.frame {
            title += &format!(" (frame {})", frame.index);
        }
        title
    }

    /// The kind of each output.
    pub fn kinds(&self) -> impl Iterator<Item = &OutputKind> {
        self.outputs.iter().map(|output| &*output.kind)
    }

    pub(crate) fn needs_geometry(&self) -> bool {
        self.returns != Returns::Nothing || self.kinds().any(|kind| kind.target().is_some())
    }

    pub(crate) fn needs_modifiers(&self) -> bool {
        let is_shown = self.kinds().any(|kind| kind.has(Ability::Preview));
        (self.returns == Returns::Preview || is_shown)
            && self.returns != Returns::Findings
            && self.options.arrange.is_none()
    }
}

impl Frame {
    /// `$t`.
    pub fn time(self) -> f64 {
        f64::from(self.index) / f64::from(self.count)
    }

    /// The five digits that OpenSCAD adds to a frame's file name.
    pub fn number(self) -> String {
        format!("{:05}", self.index)
    }
}
