//! Every message of the boundary.
//!
//! | Request to the plugin | Replies |
//! |---|---|
//! | [`Describe`] | [`Description`] |
//! | [`Recognise`] | [`Recognised`] |
//! | [`Import`] | [`SceneData`] |
//! | [`Export`] | any number of [`Output`], then [`Done`] |
//!
//! Each may end in [`Failed`] or [`Panicked`] instead. A request that the plugin does not know gets
//! no reply.
//!
//! | Request to the host | Reply |
//! |---|---|
//! | [`Warn`], [`Progress`] | none |
//! | [`IsCancelled`] | [`Cancelled`], if so |
//! | [`FindFont`] | [`Font`], if there is one |
//! | [`ReadCompanion`] | [`Companion`], if there is one |
//! | [`WriteCompanion`] | [`CompanionName`], if it is written |

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::values::{Number, Pairs};
use super::{Array, Arrays, Description, Fields, Message, Names, SceneData};
use crate::{Confidence, Facets, Format, FormatError, Input, Limit, Limits, Options, Scene};

macro_rules! names {
    ($($fields:ty = $name:literal,)*) => {
        $(impl Fields for $fields {
            const NAME: &str = $name;
        })*
    };
}

names! {
    Describe = "describe",
    Description = "description",
    Recognise = "recognise",
    Recognised = "recognised",
    Import = "import",
    SceneData = "scene",
    Export = "export",
    Output = "output",
    Done = "done",
    Failed = "failed",
    Panicked = "panicked",
    Warn = "warn",
    Progress = "progress",
    IsCancelled = "is-cancelled",
    Cancelled = "cancelled",
    FindFont = "find-font",
    Font = "font",
    ReadCompanion = "read-companion",
    Companion = "companion",
    WriteCompanion = "write-companion",
    CompanionName = "companion-name",
}

/// Asks for the plugin's formats.
#[derive(Serialize, Deserialize)]
pub struct Describe {}

/// Asks whether a file is in a format.
#[derive(Serialize, Deserialize)]
pub struct Recognise {
    /// The importer's name.
    pub format: String,
    /// The file.
    pub bytes: Array,
}

/// How sure the importer is.
#[derive(Serialize, Deserialize)]
pub struct Recognised {
    confidence: String,
}

const CONFIDENCES: Names<Confidence> =
    Names(&[(Confidence::No, "no"), (Confidence::Maybe, "maybe"), (Confidence::Yes, "yes")]);

impl Recognised {
    /// Encodes `confidence`.
    pub fn new(confidence: Confidence) -> Self {
        Self { confidence: CONFIDENCES.of(confidence) }
    }

    /// Decodes it.
    pub fn confidence(&self) -> Confidence {
        CONFIDENCES.parse(&self.confidence).unwrap_or(Confidence::Maybe)
    }
}

/// The settings of an import or export.
#[derive(Serialize, Deserialize)]
pub struct Task {
    /// The name of the importer or exporter.
    pub format: String,
    options: Pairs,
    limits: BTreeMap<String, u64>,
}

impl Task {
    /// A task for `format`.
    pub fn new(format: &Format, options: &Options, limits: &Limits) -> Self {
        let limit = |&limit: &Limit| (limit.name().to_owned(), limits.get(limit));
        Self {
            format: format.name.clone(),
            options: Pairs::new(options.iter()),
            limits: Limit::ALL.iter().map(limit).collect(),
        }
    }

    /// The options. A host passes one of a kind that it does not know as text, which is read here.
    pub fn options(&self, format: &Format) -> Options {
        self.options.decode().fold(Options::defaults(&format.options), |options, (name, value)| {
            let spec = format.options.iter().find(|spec| spec.name == name);
            options.with(&name, spec.and_then(|spec| spec.coerce(&value)).unwrap_or(value))
        })
    }

    /// The host's limits.
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        for &limit in Limit::ALL {
            if let Some(&max) = self.limits.get(limit.name()) {
                limits.set(limit, max);
            }
        }
        limits
    }
}

/// Asks for a file to be read.
#[derive(Serialize, Deserialize)]
pub struct Import {
    /// By whom, and how.
    pub task: Task,
    bytes: Array,
    in_model: Option<FacetsData>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    chord_tolerance: Option<Number>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct FacetsData {
    count: Number,
    angle: Number,
    size: Number,
}

impl Import {
    /// Encodes `input`.
    pub fn new<'a>(task: Task, input: &Input<'a>, arrays: &mut Arrays<'a>) -> Self {
        let in_model = input.in_model.map(|facets| FacetsData {
            count: Number(facets.count),
            angle: Number(facets.angle),
            size: Number(facets.size),
        });
        let chord_tolerance = input.chord_tolerance.map(Number);
        Self { task, bytes: arrays.lend(input.bytes), in_model, chord_tolerance }
    }

    /// Decodes it, leaving the file where it lies.
    pub fn input<'a>(
        &self,
        format: &Format,
        message: &Message<'a>,
    ) -> Result<Input<'a>, FormatError> {
        let mut input = Input::new(self.bytes.bytes(message)?, self.task.options(format));
        input.in_model = self.in_model.map(|FacetsData { count, angle, size }| Facets {
            count: count.0,
            angle: angle.0,
            size: size.0,
        });
        input.chord_tolerance = self.chord_tolerance.map(|it| it.0);
        Ok(input)
    }
}

/// Asks for a scene to be written.
#[derive(Serialize, Deserialize)]
pub struct Export {
    /// By whom, and how.
    pub task: Task,
    /// The scene.
    pub scene: SceneData,
}

impl Export {
    /// Encodes `scene`.
    pub fn new<'a>(task: Task, scene: &'a Scene, arrays: &mut Arrays<'a>) -> Self {
        Self { task, scene: SceneData::new(scene, arrays) }
    }
}

/// The next piece of the exported file.
#[derive(Serialize, Deserialize)]
pub struct Output {
    /// The piece.
    pub bytes: Array,
}

/// The exported file is complete.
#[derive(Serialize, Deserialize)]
pub struct Done {}

/// The format returned an error.
#[derive(Serialize, Deserialize)]
pub struct Failed {
    /// Its text, with the place in the file.
    pub message: String,
}

/// The plugin panicked.
#[derive(Serialize, Deserialize)]
pub struct Panicked {
    /// Its text, with the place in the plugin's source.
    pub message: String,
}

/// Tells the user something.
#[derive(Serialize, Deserialize)]
pub struct Warn {
    /// The warning.
    pub message: String,
}

/// Says how far the work has got.
#[derive(Serialize, Deserialize)]
pub struct Progress {
    /// From 0 to 1.
    pub fraction: f64,
}

/// Asks whether the job has been cancelled.
#[derive(Serialize, Deserialize)]
pub struct IsCancelled {}

/// The job has been cancelled.
#[derive(Serialize, Deserialize)]
pub struct Cancelled {}

/// Asks for a font.
#[derive(Serialize, Deserialize)]
pub struct FindFont {
    /// Such as `Liberation Sans:style=Bold`.
    pub pattern: String,
}

/// The font that was asked for.
#[derive(Serialize, Deserialize)]
pub struct Font {
    /// Its file.
    pub bytes: Array,
}

/// Asks for a file beside the input.
#[derive(Serialize, Deserialize)]
pub struct ReadCompanion {
    /// The name that the input gives it.
    pub name: String,
}

/// The file that was asked for.
#[derive(Serialize, Deserialize)]
pub struct Companion {
    /// Its contents.
    pub bytes: Array,
}

/// Asks for a file to be written beside the output.
#[derive(Serialize, Deserialize)]
pub struct WriteCompanion {
    /// Its extension.
    pub extension: String,
    /// Its contents.
    pub bytes: Array,
}

/// The file will be written.
#[derive(Serialize, Deserialize)]
pub struct CompanionName {
    /// Its name.
    pub name: String,
}
