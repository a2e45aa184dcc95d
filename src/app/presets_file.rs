//! A model's presets file on disk, and the files that presets are imported from and exported to.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use scadkit_customizer::{Parameters, Presets, PresetsEditor, presets_beside};
use scadkit_engine::{Dependencies, Includes, Session, io_error};
use scadkit_model::{Diagnostic, Failure, Source, World};
use scadkit_web::Setup;

use super::inputs::read_named;
use crate::disk::staged::write_durably;
use crate::page::PresetsStore;

/// Keeps the page's presets in the file that its setup names.
pub(crate) struct PresetsOnDisk;

impl PresetsStore for PresetsOnDisk {
    fn read(&self, setup: &Setup, session: &Session) -> Result<Option<Arc<Source>>, Failure> {
        let Setup { model, presets_file, .. } = setup;
        if *presets_file == Presets::path_beside(model) {
            session.stage(|job| presets_beside(model, job))
        } else if matches!(presets_file.try_exists(), Ok(false)) {
            Ok(None)
        } else {
            Ok(Some(read_named(presets_file, &mut Dependencies::default())?))
        }
    }

    fn write(&self, setup: &Setup, text: &str) -> Result<(), Diagnostic> {
        write_durably(&setup.presets_file, text.as_bytes())
    }
}

/// A model and its presets file, as they were when they were opened.
pub(crate) struct PresetsFile<'a> {
    pub session: Session<'a>,
    pub parameters: Parameters,
    pub path: PathBuf,
    model: Arc<Source>,
    /// `None` if there is no file at `path` yet.
    source: Option<Arc<Source>>,
}

impl<'a> PresetsFile<'a> {
    /// Opens `file`, or else the presets file beside `model`.
    pub fn open(
        session: Session<'a>,
        model: &Path,
        file: Option<&Path>,
        includes: Includes,
    ) -> Result<Self, Failure> {
        let path = file.map_or_else(|| Presets::path_beside(model), Path::to_owned);
        let model = session.source(model)?;
        let parameters = session.parameters(&model, includes)?;
        let bytes = match file {
            Some(_) => std::fs::read(&path),
            // The file beside the model came with it, so `--root` applies to it too.
            None => session.locate(&path).and_then(|found| session.read(&found)),
        };
        let source = match bytes {
            Ok(bytes) => Some(Source::decode(&path, &bytes)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(io_error("read", &path, &error).into()),
        };
        Ok(Self { session, parameters, path, model, source })
    }

    pub fn exists(&self) -> bool {
        self.source.is_some()
    }

    pub fn presets(&self) -> Result<Presets, Failure> {
        let missing = || {
            let model = self.model.path().display();
            Diagnostic::error(format!("`{}` does not exist", self.path.display()))
                .hint(format!("start it with `scadkit preset init {model}`"))
        };
        Presets::parse(self.source.as_ref().ok_or_else(missing)?)
    }

    pub fn editor(&self) -> Result<PresetsEditor, Failure> {
        PresetsEditor::open(self.source.as_ref())
    }

    /// Returns whether the file changed. If not, it is left alone so that Make does not rebuild.
    pub fn save(&self, editor: &PresetsEditor) -> Result<bool, Diagnostic> {
        let text = editor.to_string();
        let changed = self.source.as_ref().is_none_or(|old| old.text() != text);
        if changed {
            write_durably(&self.path, text.as_bytes())?;
        }
        Ok(changed)
    }

    /// The values that a 3MF was built with, as one preset.
    pub fn recorded_in(
        &self,
        file: &Path,
        bytes: &[u8],
        name: Option<&str>,
    ) -> Result<Presets, Failure> {
        let recorded = self.session.import(file, bytes)?.metadata;
        if recorded.parameters.is_empty() {
            return Err(Diagnostic::error(format!("`{}` records no parameters", file.display()))
                .note("only a 3MF that scadkit made from a model has them, and a slicer may drop them")
                .into());
        }
        let model = self.model.path().file_name().unwrap_or_default().to_string_lossy();
        if recorded.source != model {
            let message = format!("`{}` was made from `{}`", file.display(), recorded.source);
            self.session.warn([Diagnostic::warning(message)])?;
        }
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Presets::single(name.unwrap_or(&stem), recorded.parameters))
    }

    /// The presets as OpenSCAD's parameter sets.
    pub fn to_openscad_json(&self) -> Result<String, Failure> {
        let presets = self.presets()?;
        self.session.stage(|job| presets.to_openscad_json(&self.parameters, job))
    }

    /// Writes OpenSCAD's parameter sets to `output`, and returns how many there are.
    pub fn export(&self, output: &Path) -> Result<usize, Failure> {
        let text = self.to_openscad_json()?;
        let sets = Presets::parse(&Source::new(output, text.as_str()))?;
        check_nothing_is_lost(output, &sets)?;
        write_durably(output, text.as_bytes())?;
        Ok(sets.names().count())
    }
}

/// OpenSCAD saves into the same file, so it may hold sets that exist nowhere else.
fn check_nothing_is_lost(output: &Path, new: &Presets) -> Result<(), Diagnostic> {
    let old = output.is_file().then(|| std::fs::read(output).ok()).flatten().unwrap_or_default();
    let old = Source::decode(output, &old);
    if old.text().trim().is_empty() {
        return Ok(());
    }
    let refusal = |why: &str| Diagnostic::error(format!("`{}` {why}", output.display()));
    let old = Presets::parse(&old).ok().filter(Presets::is_from_openscad);
    let old =
        old.ok_or_else(|| refusal("exists, and holds something other than parameter sets"))?;
    match old.names().find(|name| !new.names().any(|kept| kept == *name)) {
        Some(lost) => Err(refusal(&format!("has a set `{lost}`, which would be lost"))
            .hint("take it over with `scadkit preset import`, or delete the file")),
        None => Ok(()),
    }
}
