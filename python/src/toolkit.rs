//! The toolkit: settings, and opening models.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::prelude::*;
use scadkit::{Dialect, Failure, Feature, Limit};

use crate::model::Model;
use crate::records::report;
use crate::value::choose;
use crate::worker;

#[pyclass(frozen, module = "scadkit._native")]
pub struct Toolkit(scadkit::Toolkit);

#[pymethods]
impl Toolkit {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keyword arguments")]
    fn new(
        py: Python,
        disk: bool,
        files: Vec<(PathBuf, Vec<u8>)>,
        fonts: Vec<Vec<u8>>,
        library_dirs: Vec<PathBuf>,
        root: Option<PathBuf>,
        plugins: Vec<PathBuf>,
        limits: Vec<(String, u64)>,
        timeout: Option<Duration>,
        compat: Option<String>,
        features: Vec<String>,
    ) -> PyResult<Self> {
        let mut toolkit =
            if disk { scadkit::Toolkit::new() } else { scadkit::Toolkit::in_memory() };
        toolkit = fonts.into_iter().fold(toolkit.with_files(files), scadkit::Toolkit::with_font);
        toolkit = library_dirs.iter().fold(toolkit, scadkit::Toolkit::with_library_dir);
        if let Some(root) = root {
            toolkit = report(py, toolkit.with_root(root), &[])?;
        }
        // The last to be added takes precedence, and in the command the first does.
        for library in plugins.iter().rev() {
            toolkit = report(py, toolkit.with_plugin_library(library), &[])?;
        }
        for (name, max) in limits {
            let limit = choose("limit", &name, Limit::ALL.iter().map(|&it| (it.name(), it)))?;
            toolkit = toolkit.with_limit(limit, max);
        }
        if let Some(timeout) = timeout {
            toolkit = toolkit.with_timeout(timeout);
        }
        if let Some(year) = compat {
            toolkit =
                toolkit.with_dialect(choose("release", &year, [("2021", Dialect::Release2021)])?);
        }
        for name in features {
            let feature = choose("feature", &name, Feature::ALL.iter().map(|&it| (it.name(), it)))?;
            toolkit = toolkit.with_feature(feature);
        }
        Ok(Self(toolkit))
    }

    fn open(&self, py: Python, path: PathBuf) -> PyResult<Model> {
        self.run(py, move |toolkit| toolkit.open(path)).map(Model)
    }

    fn open_source(&self, name: PathBuf, source: &str) -> Model {
        Model(self.0.open_source(name, source))
    }

    fn load(&self, py: Python, path: PathBuf) -> PyResult<Model> {
        self.run(py, move |toolkit| toolkit.load(path)).map(Model)
    }

    fn load_bytes(&self, py: Python, name: PathBuf, contents: Vec<u8>) -> PyResult<Model> {
        self.run(py, move |toolkit| toolkit.load_bytes(name, contents)).map(Model)
    }
}

impl Toolkit {
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&scadkit::Toolkit) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let toolkit = self.0.clone();
        report(py, worker::run(py, move |_| work(&toolkit))?, &[])
    }
}
