//! What the page needs of the program that serves it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use scadkit_check::{Finding, Printer};
use scadkit_customizer::Parameters;
use scadkit_model::format::Format;
use scadkit_model::scene::Scene;
use scadkit_model::{Cancel, Diagnostic, Failure, Literal, Report, Source};

use crate::{ChosenFile, Download};

/// One model and its presets file. Methods may block, and are called from several threads at once.
pub trait Backend: Send + Sync + 'static {
    /// What stays the same while the page is served.
    fn setup(&self) -> &Setup;

    /// A number that changes when the model or a file that it depends on does. It is polled.
    fn revision(&self) -> u64;

    /// Returns when the revision is no longer the `known` one, or when `pause`, which sleeps for the
    /// given time, returns `None`.
    fn wait_for_change(&self, known: u64, pause: &mut dyn FnMut(Duration) -> Option<()>) {
        while self.revision() == known && pause(Duration::from_millis(10)).is_some() {}
    }

    /// The parameters. The form shows those that are not hidden, and a preset may set any.
    fn parameters(&self) -> Result<Parameters, Failure>;

    /// The geometry to show, with the parts marked `#` and `%`.
    fn build(&self, request: &BuildRequest) -> Result<Scene, Failure>;

    /// The places where the part will not print, and the part with those marked.
    fn check(
        &self,
        request: &BuildRequest,
        printer: Printer,
    ) -> Result<(Scene, Vec<Finding>), Failure>;

    /// The names of the parameters that cannot affect the part.
    fn inactive(&self, request: &BuildRequest) -> Result<Vec<String>, Failure>;

    /// The name and contents of each file of a download.
    fn export(
        &self,
        request: &BuildRequest,
        download: &Download,
    ) -> Result<Vec<(String, Vec<u8>)>, Failure>;

    /// The presets as they are on disk now: the presets file, or else OpenSCAD's JSON.
    fn read_presets(&self) -> Result<Option<Arc<Source>>, Failure>;

    /// Replaces the presets file, whole or not at all.
    fn write_presets(&self, text: &str) -> Result<(), Diagnostic>;

    /// The family and style of each font that there is.
    fn fonts(&self) -> Result<Vec<(String, String)>, Failure>;
}

/// The configuration of a [`Backend`].
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// The model's file.
    pub model: PathBuf,
    /// The TOML file that presets are saved to. It need not exist yet.
    pub presets_file: PathBuf,
    /// The formats that can be downloaded.
    pub formats: Vec<Format>,
    /// The arguments of a command that converts the model, without `-D` and `--to`.
    pub command: Vec<String>,
}

/// A request for the model with some values.
pub struct BuildRequest<'a> {
    /// The values that differ from the model's own. They come from the page, unchecked.
    pub values: &'a [(String, Literal)],
    /// The files for file parameters, which take the place of their values.
    pub files: &'a [ChosenFile<'a>],
    /// Set when the page no longer waits for the answer.
    pub cancel: &'a Cancel,
    /// Where `echo` output and warnings go.
    pub report: &'a dyn Report,
}
