//! The configuration and the caches that conversions share.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use scadkit_engine::{Content, Controls, Engine, Job, JobOptions, Outcome, Session, Sink};
use scadkit_model::format::{Format, Origin, Plugin};
use scadkit_model::{Cancel, Dialect, Failure, Limit, MemoryWorld, Source, World};

use crate::disk::Disk;
use crate::files::{Base, Files};
use crate::time::{SystemClock, Timeout};
use crate::{Built, Model};

/// Files, formats, limits and caches. One toolkit serves any number of models on any number of
/// threads, and its clones share its caches.
///
/// Each build sees the files as they are then, and repeats only the work that a changed file or
/// value affects.
#[derive(Clone)]
pub struct Toolkit {
    pub(crate) engine: Engine,
    /// The defaults for its jobs.
    pub(crate) options: JobOptions,
    /// The engine's world.
    pub(crate) files: Arc<Files>,
    pub(crate) timeout: Timeout,
}

impl Default for Toolkit {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Toolkit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Toolkit").field("dialect", &self.options.dialect).finish_non_exhaustive()
    }
}

impl Toolkit {
    /// A toolkit with the built-in formats, which reads the disk and finds libraries and fonts
    /// where OpenSCAD does.
    pub fn new() -> Self {
        Self::on(Base::Disk(Disk::default()))
    }

    /// A toolkit that cannot read the disk: it has the built-in font, and what
    /// [`with_files`](Self::with_files) and [`with_font`](Self::with_font) add.
    pub fn in_memory() -> Self {
        Self::in_world(MemoryWorld::default())
    }

    /// A toolkit that reads files and fonts from `world` instead of the disk.
    pub fn in_world(world: impl World + 'static) -> Self {
        Self::on(Base::Custom(Arc::new(world)))
    }

    fn on(base: Base) -> Self {
        let files = Arc::new(Files::new(base));
        let engine = Engine::new(files.clone(), Arc::new(SystemClock));
        Self { engine, options: JobOptions::default(), files, timeout: Timeout::default() }
    }

    /// Adds files in memory, as pairs of a path and the contents. They hide any others with the
    /// same path.
    pub fn with_files<P: AsRef<Path>, C: Into<Vec<u8>>>(
        self,
        files: impl IntoIterator<Item = (P, C)>,
    ) -> Self {
        self.change_files(|known| {
            files.into_iter().for_each(|(path, contents)| known.memory.insert(path, contents));
        })
    }

    /// Adds a TrueType or OpenType font, which takes precedence over the built-in and installed ones.
    pub fn with_font(self, font: impl Into<Vec<u8>>) -> Self {
        self.change_files(|files| {
            let path = PathBuf::from(format!("<font {}>", files.fonts.len() + 1));
            files.memory.insert(&path, font);
            files.fonts.push(path);
        })
    }

    /// Adds a folder in which `include` and `use` look before the usual ones.
    pub fn with_library_dir(self, folder: impl AsRef<Path>) -> Self {
        self.change_files(|files| {
            files.library_dirs.push(folder.as_ref().to_owned());
            if let Base::Disk(disk) = &mut files.base {
                disk.allow_library(folder.as_ref());
            }
        })
    }

    /// Reads the disk only inside `folder` and the library folders.
    pub fn with_root(self, folder: impl AsRef<Path>) -> Result<Self, Failure> {
        let disk = Disk::confined_to(folder.as_ref(), &self.files.library_dirs)?;
        Ok(self.change_files(|files| files.base = Base::Disk(disk)))
    }

    fn change_files(mut self, change: impl FnOnce(&mut Files)) -> Self {
        change(Arc::make_mut(&mut self.files));
        self.engine = self.engine.with_world(self.files.clone());
        self
    }

    /// Adds formats, which take precedence over those that it has.
    pub fn with_plugin(mut self, plugin: Plugin) -> Self {
        self.engine.formats_mut().add_first(plugin, Origin::BuiltIn);
        self
    }

    /// Loads a plugin library, whose formats take precedence over those that it has. The library
    /// is native code, and runs with this process's rights.
    #[cfg(feature = "plugins")]
    pub fn with_plugin_library(mut self, library: impl AsRef<Path>) -> Result<Self, Failure> {
        let (plugin, origin) = scadkit_plugin_host::load(library.as_ref())?;
        self.engine.formats_mut().add_first(plugin, origin);
        Ok(self)
    }

    /// Adds the plugins that `scadkit plugin install` has installed. They are loaded when no other
    /// format serves a request, and `warn` is called for each one that is broken.
    #[cfg(feature = "plugins")]
    pub fn with_installed_plugins(
        mut self,
        warn: impl FnMut(crate::Diagnostic) + Send + 'static,
    ) -> Self {
        self.engine.formats_mut().add_deferred(|| scadkit_plugin_host::load_installed(warn));
        self
    }

    /// Raises or lowers a limit.
    pub fn with_limit(mut self, limit: Limit, max: u64) -> Self {
        self.options.limits.set(limit, max);
        self
    }

    /// Makes each build, import and export fail if it takes longer than this.
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.timeout.limit = Some(timeout);
        self
    }

    /// Follows another release of OpenSCAD.
    pub fn with_dialect(mut self, dialect: Dialect) -> Self {
        self.options.dialect = dialect;
        self
    }

    /// Enables an experimental feature of the language, as `--enable` does.
    pub fn with_feature(mut self, feature: crate::Feature) -> Self {
        self.options.features = self.options.features.iter().chain([feature]).collect();
        self
    }

    /// Makes the first build of a model keep all that speeds up a build after an edit. That takes
    /// more memory. Otherwise only repeated builds keep some of it.
    pub fn expecting_edits(mut self) -> Self {
        self.engine.expect_edits();
        self
    }

    /// A toolkit like this one with empty caches. Changed files are seen without it.
    pub fn reloaded(&self) -> Self {
        Self { engine: self.engine.reloaded(), ..self.clone() }
    }

    /// Reads an OpenSCAD model, whatever its extension.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Model<'static>, Failure> {
        self.input(path.as_ref(), |session, path| Ok(Content::Model(session.source(path)?)))
    }

    /// An OpenSCAD model from its source. Its includes and imports are relative to `name`.
    pub fn open_source(&self, name: impl AsRef<Path>, source: &str) -> Model<'static> {
        let name = name.as_ref();
        Model::new(self, name, Content::Model(Source::decode(name, source.as_bytes())))
    }

    /// Opens a file as `scadkit convert` does: `.scad` and `.csg` are OpenSCAD models, and the
    /// format of any other file is detected from its content.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Model<'static>, Failure> {
        self.input(path.as_ref(), |session, path| session.identify(path))
    }

    /// Like [`load`](Self::load), for the contents of a file.
    pub fn load_bytes(
        &self,
        name: impl AsRef<Path>,
        contents: impl Into<Vec<u8>>,
    ) -> Result<Model<'static>, Failure> {
        self.input(name.as_ref(), |session, name| session.identify_bytes(name, contents.into()))
    }

    /// Reads a file in any format that can be imported, and repairs it.
    pub fn import(&self, path: impl AsRef<Path>) -> Result<Built<'static>, Failure> {
        Model::new(self, path.as_ref(), Content::File).build()
    }

    /// The formats that can be read, in order of precedence.
    pub fn import_formats(&self) -> impl Iterator<Item = &Format> {
        self.engine.formats().importers().map(|importer| &importer.format)
    }

    /// The formats that can be written, in order of precedence.
    pub fn export_formats(&self) -> impl Iterator<Item = &Format> {
        self.engine.formats().exporters().map(|exporter| &exporter.format)
    }

    /// The family and style of every font that `text()` can use.
    pub fn fonts(&self) -> Result<Vec<(String, String)>, Failure> {
        self.session(&Controls::default()).fonts()
    }

    /// Runs `job` within the timeout.
    pub(crate) fn run(&self, job: &Job, controls: &Controls, sink: &mut dyn Sink) -> Outcome {
        self.in_time(controls, |controls| self.engine.run(job, controls, sink))
    }

    /// Runs `work` with controls that also cancel it after the timeout.
    pub(crate) fn in_time<T>(&self, controls: &Controls, work: impl FnOnce(&Controls) -> T) -> T {
        let timed = |cancel: &Cancel| work(&Controls { cancel: cancel.clone(), ..*controls });
        self.timeout.run(&controls.cancel, timed)
    }

    /// A session with the default options.
    pub(crate) fn session<'a>(&'a self, controls: &Controls<'a>) -> Session<'a> {
        self.engine.session(&self.options, controls)
    }

    fn input(
        &self,
        path: &Path,
        identify: impl FnOnce(&Session, &Path) -> Result<Content, Failure>,
    ) -> Result<Model<'static>, Failure> {
        Ok(Model::new(self, path, identify(&self.session(&Controls::default()), path)?))
    }
}
