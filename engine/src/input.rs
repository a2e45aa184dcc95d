//! Opening an input, and expanding presets and sweeps into its variants.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use scadkit_customizer::{Choices, Plan};
use scadkit_model::format::Confidence;
use scadkit_model::scene::Scene;
use scadkit_model::{Diagnostic, Failure, Limit, Source, World};

use crate::{Dependencies, Session, io_error};

/// A model or file, with the variants to build from it.
#[derive(Clone, Debug)]
pub struct Input {
    /// Its name. A model's relative paths start from its folder.
    pub path: PathBuf,
    /// What it is.
    pub content: Content,
    /// A model's parameters and variants. Any other input has one empty variant.
    pub plan: Plan,
    /// The files that were read to open it.
    pub dependencies: Dependencies,
}

/// What an [`Input`] is.
#[derive(Clone, Debug)]
pub enum Content {
    /// OpenSCAD source.
    Model(Arc<Source>),
    /// A file in some format, which is only read when its job runs.
    File,
    /// The contents of such a file.
    Bytes(Arc<Vec<u8>>),
    /// The scene from an earlier job, to be arranged if it is not yet, and written.
    Scene(Arc<Scene>),
    /// It could not be opened. Its one job fails, and the rest of the batch continues.
    Failed(Failure),
}

impl Input {
    /// An input with one variant, which sets no values.
    pub fn new(path: impl Into<PathBuf>, content: Content) -> Self {
        Self {
            path: path.into(),
            content,
            plan: Plan::default(),
            dependencies: Dependencies::default(),
        }
    }

    /// The file's name without its extension.
    pub fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Why it could not be opened.
    pub fn failure(&self) -> Option<&Failure> {
        if let Content::Failed(failure) = &self.content { Some(failure) } else { None }
    }

    /// Fails if it has several variants.
    pub fn check_single(&self) -> Result<(), Diagnostic> {
        match self.plan.variants.len() {
            1 => Ok(()),
            count => Err(Diagnostic::error(format!("the preset is a sweep of {count} parts"))
                .hint("`scadkit convert` builds them all")),
        }
    }
}

impl Session<'_> {
    /// Identifies the file at `path`: a model by its name, unless the options give a format.
    pub fn identify(&self, path: &Path) -> Result<Content, Failure> {
        if self.is_declared_model().unwrap_or_else(|| has_model_extension(path)) {
            return Ok(Content::Model(self.source(path)?));
        }
        // Located now, so that no other job's output can replace it before it is read.
        self.locate(path).map_err(|error| io_error("read", path, &error))?;
        Ok(Content::File)
    }

    /// Identifies a file in memory. Without an extension, it is a model unless a format claims it.
    pub fn identify_bytes(&self, name: &Path, bytes: Vec<u8>) -> Result<Content, Failure> {
        self.options.limits.check(Limit::Bytes, bytes.len() as u64)?;
        let mut importers = self.engine.formats().importers();
        let is_model = self.is_declared_model().unwrap_or_else(|| match name.extension() {
            Some(_) => has_model_extension(name),
            None => !importers.any(|it| it.handler.recognise(&bytes) == Confidence::Yes),
        });
        Ok(if is_model {
            Content::Model(Source::decode(name, &bytes))
        } else {
            Content::Bytes(Arc::new(bytes))
        })
    }

    /// Makes an input of identified content, with the variants that `choices` ask for.
    pub fn open(&self, path: &Path, content: Result<Content, Failure>, choices: &Choices) -> Input {
        let planned = content.and_then(|content| match &content {
            Content::Model(source) => {
                let cache = &self.caches.parsed;
                let plan = self.stage(|job| scadkit_customizer::plan(source, choices, cache, job));
                Ok((plan?, content))
            }
            _ => Ok((Plan::default(), content)),
        });
        let (plan, content) = planned.unwrap_or_else(|why| (Plan::default(), Content::Failed(why)));
        Input { path: path.to_owned(), content, plan, dependencies: self.dependencies() }
    }

    fn is_declared_model(&self) -> Option<bool> {
        Some(self.options.input_format.as_ref()?.eq_ignore_ascii_case("scad"))
    }
}

/// A `.csg` file is a model too, in a subset of the language.
fn has_model_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["scad", "csg"].iter().any(|model| extension.eq_ignore_ascii_case(model))
}
