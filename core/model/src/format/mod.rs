//! File formats: the two traits that they implement, and the registry that finds them.

mod description;
mod error;
mod host;
mod options;
mod registry;

pub use description::{Ability, Format};
pub use error::FormatError;
pub use host::{FileHost, Host, JobHost, RecordingHost};
pub use options::{OptionKind, OptionSpec, Options};
pub use registry::{Origin, Registered, Registry};

use std::io::Write;

use crate::Facets;
use crate::scene::Scene;

/// Reads one format.
pub trait Importer: Send + Sync {
    /// Describes the format. Called once.
    fn format(&self) -> Format;

    /// Detects from a file's content, without parsing it all, whether it is in this format.
    fn recognise(&self, _bytes: &[u8]) -> Confidence {
        Confidence::Maybe
    }

    /// Reads a file. Whatever has to be left out is named in a warning to `host`.
    fn import(&self, input: &Input, host: &dyn Host) -> Result<Scene, FormatError>;
}

/// Writes one format.
pub trait Exporter: Send + Sync {
    /// Describes the format. Called once.
    fn format(&self) -> Format;

    /// Writes a file; the same scene and options must give the same bytes. The scene holds only
    /// what the format's [`Ability`] list accepts, and `out` is buffered.
    fn export(
        &self,
        scene: &Scene,
        options: &Options,
        out: &mut dyn Write,
        host: &dyn Host,
    ) -> Result<(), FormatError>;
}

/// How sure an importer is that a file is its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Confidence {
    /// The content is not in this format.
    No,
    /// The content is inconclusive, so the extension decides.
    Maybe,
    /// The content is in this format, whatever the file's name.
    Yes,
}

/// A file to import.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input<'a> {
    /// Its contents.
    pub bytes: &'a [u8],
    /// The options, checked against the format's declarations.
    pub options: Options,
    /// Set when a model imports the file: then OpenSCAD's reading of the format holds, with curves
    /// divided like this. Otherwise the format's own specification holds.
    pub in_model: Option<Facets>,
    /// Set when the user asked for true curves. An importer that returns them need not look. One
    /// that divides curves itself should put its points exactly on them, with chords that stray by
    /// at most this many millimetres: the host then finds the arcs again.
    pub chord_tolerance: Option<f64>,
}

impl<'a> Input<'a> {
    /// A file that is converted directly.
    pub fn new(bytes: &'a [u8], options: Options) -> Self {
        Self { bytes, options, in_model: None, chord_tolerance: None }
    }
}

/// The importers and exporters that one crate or library provides.
#[derive(Default)]
#[non_exhaustive]
pub struct Plugin {
    /// Its importers.
    pub importers: Vec<Box<dyn Importer>>,
    /// Its exporters.
    pub exporters: Vec<Box<dyn Exporter>>,
}

impl Plugin {
    /// A plugin without formats yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an importer.
    pub fn importer(mut self, importer: impl Importer + 'static) -> Self {
        self.importers.push(Box::new(importer));
        self
    }

    /// Adds an exporter.
    pub fn exporter(mut self, exporter: impl Exporter + 'static) -> Self {
        self.exporters.push(Box::new(exporter));
        self
    }

    /// Adds all formats of `other`.
    pub fn and(mut self, other: Plugin) -> Self {
        self.importers.extend(other.importers);
        self.exporters.extend(other.exporters);
        self
    }
}
