//! The stages' view of the engine. It records which files are read, and which diagnostics are fatal.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use scadkit_customizer::{Parameters, Variant};
use scadkit_model::scene::Scene;
use scadkit_model::{
    Cancel, Diagnostic, Failure, FileStamp, Job as Context, Limit, Literal, Message, Report,
    Source, Transcript, World, format,
};
use scadkit_text::Fonts;

use crate::caches::Caches;
use crate::{Controls, Dependencies, Engine, JobOptions, Needs, Setting};

/// One job or query in progress. After a fatal diagnostic, all that it does fails.
pub struct Session<'a> {
    pub(crate) engine: &'a Engine,
    pub(crate) options: &'a JobOptions,
    pub(crate) caches: Arc<Caches>,
    fonts: Arc<Fonts>,
    cancel: Cancel,
    report: Option<&'a dyn Report>,
    /// The messages so far, if they are being kept.
    transcript: Option<Transcript>,
    fatal: OnceLock<Diagnostic>,
    dependencies: Mutex<Dependencies>,
}

/// Whether the variables of included files are shown as parameters. Values can set them either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Includes {
    Shown,
    Hidden,
}

impl<'a> Session<'a> {
    pub(crate) fn new(
        engine: &'a Engine,
        options: &'a JobOptions,
        controls: &Controls<'a>,
    ) -> Self {
        let caches = engine.caches(options);
        Self {
            engine,
            options,
            fonts: engine.fonts(&caches),
            caches,
            cancel: controls.cancel.child(),
            report: controls.report,
            transcript: controls.report.is_none().then(Transcript::default),
            fatal: OnceLock::new(),
            dependencies: Mutex::default(),
        }
    }

    /// Runs one stage. A fatal diagnostic or a cancellation is the cause of any error that follows.
    pub fn stage<T, E: Into<Failure>>(
        &self,
        run: impl FnOnce(&Context) -> Result<T, E>,
    ) -> Result<T, Failure> {
        self.check_cancelled()?;
        let result = run(&Context {
            world: self,
            model: None,
            formats: self.engine.formats(),
            fonts: &*self.fonts,
            clock: self.engine.clock(),
            limits: &self.options.limits,
            cancel: &self.cancel,
            report: self,
            dialect: self.options.dialect,
        });
        if result.is_err() || self.fatal.get().is_some() {
            self.check_cancelled()?;
        }
        result.map_err(Into::into)
    }

    /// The files that have been read or looked for.
    pub fn dependencies(&self) -> Dependencies {
        self.recorded().clone()
    }

    /// Removes and returns the messages that no report received.
    pub fn take_messages(&self) -> Vec<Message> {
        self.transcript.iter().flat_map(Transcript::take).collect()
    }

    /// Reports `warnings`, and fails if one of them is fatal.
    pub fn warn(&self, warnings: impl IntoIterator<Item = Diagnostic>) -> Result<(), Failure> {
        self.stage(|job| {
            warnings.into_iter().for_each(|warning| job.diagnose(warning));
            Ok::<_, Failure>(())
        })
    }

    /// Reads a text file.
    pub fn source(&self, path: &Path) -> Result<Arc<Source>, Diagnostic> {
        Ok(Source::decode(path, &self.bytes(path)?))
    }

    /// Reads the parameters of a model, without running it.
    pub fn parameters(
        &self,
        model: &Arc<Source>,
        includes: Includes,
    ) -> Result<Parameters, Failure> {
        let cache = &self.caches.parsed;
        let mut parameters = self.stage(|job| match includes {
            Includes::Shown => Parameters::read_with_includes(model, cache, job),
            Includes::Hidden => Parameters::read_with_hidden_includes(model, cache, job),
        })?;
        self.find_files(model, &mut parameters);
        Ok(parameters)
    }

    /// Computes the derived values among `parameters`, if the model has any.
    pub fn derive(
        &self,
        model: &Arc<Source>,
        parameters: &mut Parameters,
        variant: &Variant,
    ) -> Result<(), Failure> {
        if parameters.derived().any(|derived| derived.value.is_none()) {
            let results = self.engine.expects_edits.then(|| self.caches.results.clone());
            let settings = scadkit_eval::Settings { results, ..self.settings(variant) };
            parameters.set_derived_values(&self.top_level_values(model, &settings)?);
        }
        Ok(())
    }

    /// The text of one file that holds the model and all that it needs of its libraries.
    pub fn bundle(&self, model: &Arc<Source>) -> Result<String, Failure> {
        self.stage(|job| scadkit_bundle::bundle(model, job))
    }

    /// The files and fonts that the model may read with any of `settings`.
    pub fn needs(
        &self,
        model: &Arc<Source>,
        settings: &HashMap<String, Setting>,
    ) -> Result<Needs, Failure> {
        self.stage(|job| scadkit_bundle::needs(model, settings, job))
    }

    /// The file of the font `name`, in a model that has named the font files `used`.
    pub fn font_file(
        &self,
        name: &str,
        used: &Arc<[PathBuf]>,
    ) -> Result<Option<scadkit_text::FontFile>, Failure> {
        self.stage(|job| Ok::<_, Failure>(self.fonts.file(name, used, job)))
    }

    /// The token that cancels the session.
    pub fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    /// The family and style of every font.
    pub fn fonts(&self) -> Result<Vec<(String, String)>, Failure> {
        self.stage(|job| self.fonts.list(job))
    }

    /// Imports a file without repairing it.
    pub fn import(&self, path: &Path, bytes: &[u8]) -> Result<Scene, Failure> {
        self.import_within(path, bytes, None)
    }

    /// Like [`import`](Self::import), with a [`format::Input::chord_tolerance`].
    pub(crate) fn import_within(
        &self,
        path: &Path,
        bytes: &[u8],
        chord_tolerance: Option<f64>,
    ) -> Result<Scene, Failure> {
        self.stage(|job| {
            let importer = match &self.options.input_format {
                Some(name) => job.formats.importer(name)?,
                None => job.formats.detect(path, bytes)?,
            };
            let options = importer.options(&self.options.import_options)?;
            let mut input = format::Input::new(bytes, options);
            input.chord_tolerance = chord_tolerance;
            importer.import(&input, path, job)
        })
    }

    /// Keeps the messages even if a report receives them.
    pub(crate) fn keep_messages(&mut self) {
        self.transcript.get_or_insert_default();
    }

    pub(crate) fn bytes(&self, path: &Path) -> Result<Vec<u8>, Diagnostic> {
        let bytes = self.locate(path).and_then(|found| self.read(&found));
        bytes.map_err(|error| io_error("read", path, &error))
    }

    /// The values of the model's top-level variables. Their `echo` output and warnings are left to
    /// the run that builds the model.
    pub(crate) fn top_level_values(
        &self,
        model: &Arc<Source>,
        settings: &scadkit_eval::Settings,
    ) -> Result<Vec<(String, Literal)>, Failure> {
        self.stage(|job| {
            let quiet = Context { report: &Transcript::default(), ..*job };
            scadkit_eval::top_level_values(model, settings, &self.caches.parsed, &quiet)
        })
    }

    fn upload(&self, path: &Path) -> Option<&[u8]> {
        self.options.uploads.iter().find_map(|upload| upload.contents_at(path))
    }

    fn check_cancelled(&self) -> Result<(), Diagnostic> {
        self.cancel.reason().map_or(Ok(()), Err)
    }

    fn recorded(&self) -> MutexGuard<'_, Dependencies> {
        self.dependencies.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl World for Session<'_> {
    fn locate(&self, path: &Path) -> io::Result<PathBuf> {
        if self.upload(path).is_some() {
            return Ok(path.to_owned());
        }
        let world = self.engine.world();
        let found = world.locate(path);
        match &found {
            Ok(found) => self.recorded().record(found, true, world),
            // Watching a forbidden file would reveal whether it exists.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {}
            Err(_) => self.recorded().record(path, false, world),
        }
        found
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let check =
            |length| self.options.limits.check(Limit::Bytes, length).map_err(io::Error::other);
        check(self.stamp(path).map_or(0, |stamp| stamp.length))?;
        let bytes = match self.upload(path) {
            Some(contents) => contents.to_vec(),
            None => self.engine.world().read(path)?,
        };
        check(bytes.len() as u64)?;
        if self.engine.expects_edits {
            self.recorded().record_contents(path, &bytes);
        }
        Ok(bytes)
    }

    fn library_dirs(&self) -> Vec<PathBuf> {
        self.engine.world().library_dirs()
    }

    fn preferred_fonts(&self) -> Vec<PathBuf> {
        self.engine.world().preferred_fonts()
    }

    fn system_fonts(&self) -> Vec<PathBuf> {
        self.engine.world().system_fonts()
    }

    fn stamp(&self, path: &Path) -> Option<FileStamp> {
        self.engine.world().stamp(path)
    }

    fn note_import(&self, path: &Path) {
        if self.upload(path).is_none() {
            self.recorded().record_import(path);
        }
    }

    fn current_dir(&self) -> PathBuf {
        self.engine.world().current_dir()
    }
}

impl Report for Session<'_> {
    fn message(&self, message: Message) {
        match message {
            // The consequences of a missing library would bury the cause.
            _ if self.fatal.get().is_some() => {}
            Message::Diagnostic(diagnostic) if diagnostic.severity() >= self.options.fail_at => {
                self.cancel.cancel_with(self.fatal.get_or_init(|| diagnostic).clone());
            }
            message => {
                if let Some(transcript) = &self.transcript {
                    transcript.message(message.clone());
                }
                if let Some(report) = self.report {
                    report.message(message);
                }
            }
        }
    }

    fn progress(&self, fraction: f64) {
        if let Some(report) = self.report {
            report.progress(fraction);
        }
    }
}

/// The error for a failed attempt to `verb` a file.
pub fn io_error(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    let cause = error.to_string();
    let cause = cause.split(" (os error").next().unwrap_or_default();
    Diagnostic::error(format!("cannot {verb} `{}`: {cause}", path.display()))
}
