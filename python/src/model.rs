//! A model: choosing its values and options, and running it.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use scadkit::{Arrangement, Failure, Printer, Progress, Reshape, Severity, Split};

use crate::built::{Built, Files, files};
use crate::records::{self, Object};
use crate::value::{Options, Value, choose};
use crate::worker::{self, Caller};

#[pyclass(frozen, module = "scadkit._native")]
pub struct Model(pub scadkit::Model<'static>);

#[pymethods]
impl Model {
    fn set(&self, name: &str, value: Value) -> Self {
        Self(self.0.clone().set(name, value.0).validate_values())
    }

    fn set_file(&self, name: &str, file_name: &str, contents: Vec<u8>) -> Self {
        Self(self.0.clone().set_file(name, file_name, contents).validate_values())
    }

    fn presets(&self, names: Vec<String>) -> Self {
        Self(self.0.clone().presets(names))
    }

    fn presets_from(&self, contents: &[u8]) -> Self {
        Self(self.0.clone().presets_from(contents))
    }

    /// A sweep reads only literals, so a string stays data in its written form.
    fn sweep(&self, name: &str, values: Vec<Value>) -> Self {
        let values: Vec<_> = values.iter().map(|value| value.0.to_string()).collect();
        Self(self.0.clone().sweep(&format!("{name}={}", values.join(","))))
    }

    fn table(&self, csv: &[u8]) -> Self {
        Self(self.0.clone().table(csv))
    }

    fn name_template(&self, template: &str) -> Self {
        Self(self.0.clone().name_template(template))
    }

    fn input_format(&self, name: &str) -> Self {
        Self(self.0.clone().input_format(name))
    }

    fn import_option(&self, name: &str, value: Value) -> Self {
        Self(self.0.clone().import_option(name, value.0))
    }

    fn extrude(&self, height: f64) -> Self {
        Self(self.0.clone().reshape(Reshape::Extrude(height)))
    }

    fn project(&self) -> Self {
        Self(self.0.clone().reshape(Reshape::Project))
    }

    fn slice(&self, height: f64) -> Self {
        Self(self.0.clone().reshape(Reshape::Slice(height)))
    }

    fn parts(&self, by: &str) -> PyResult<Self> {
        let splits = [
            ("color", Split::ByColor),
            ("module", Split::ByModule),
            ("separate", Split::Separate),
            ("top-level", Split::TopLevel),
        ];
        Ok(Self(self.0.clone().parts(choose("kind of part", by, splits)?)))
    }

    fn arrange(&self, width: f64, depth: f64, height: Option<f64>, gap: Option<f64>) -> Self {
        let mut arrangement = Arrangement::new(width, depth);
        arrangement.height = height;
        arrangement.gap = gap.unwrap_or(arrangement.gap);
        Self(self.0.clone().arrange(arrangement))
    }

    fn without_plates(&self) -> Self {
        Self(self.0.clone().without_plates())
    }

    fn curves(&self) -> Self {
        Self(self.0.clone().curves())
    }

    fn kerf(&self, width: f64) -> Self {
        Self(self.0.clone().kerf(width))
    }

    fn strict(&self) -> Self {
        Self(self.0.clone().fail_at(Severity::Deprecation))
    }

    fn allow_missing(&self) -> Self {
        Self(self.0.clone().fail_at(Severity::Error))
    }

    fn parameters_json(&self, py: Python) -> PyResult<String> {
        self.run(py, |model, _| Ok(model.parameters()?.to_json()))
    }

    fn schema_json(&self, py: Python) -> PyResult<String> {
        self.run(py, |model, _| Ok(model.parameters()?.to_json_schema()))
    }

    fn preset_names(&self, py: Python) -> PyResult<Vec<String>> {
        self.run(py, |model, _| model.preset_names())
    }

    fn build(&self, py: Python) -> PyResult<Built> {
        self.run(py, |model, _| model.build()).map(Built)
    }

    fn save(&self, py: Python, path: PathBuf, options: Options) -> PyResult<()> {
        self.run(py, move |model, _| model.save_with(path, &options.0).map(drop))
    }

    fn export(&self, py: Python, format: String, options: Options) -> PyResult<Files> {
        self.run(py, move |model, _| model.export(&format, &options.0)).map(files)
    }

    fn build_all(&self, py: Python, finished: Py<PyAny>) -> PyResult<()> {
        self.run(py, move |model, caller| {
            let mut finished = forward(caller, finished);
            model.build_all(|progress, built| finished(progress, built.map(Built))).map(drop)
        })
    }

    fn save_all(
        &self,
        py: Python,
        folder: PathBuf,
        formats: Vec<String>,
        options: Options,
        finished: Py<PyAny>,
    ) -> PyResult<()> {
        self.run(py, move |model, caller| {
            let formats: Vec<_> = formats.iter().map(String::as_str).collect();
            model.save_all(folder, &formats, &options.0, forward(caller, finished)).map(drop)
        })
    }

    fn inspect<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        records::inspection(py, &self.run(py, |model, _| model.inspect())?)
    }

    fn check<'py>(
        &self,
        py: Python<'py>,
        nozzle: Option<f64>,
        layer_height: Option<f64>,
        overhang: Option<f64>,
        bridge: Option<f64>,
        bed: Option<[f64; 3]>,
    ) -> PyResult<Vec<Object<'py>>> {
        let mut printer = Printer::default();
        printer.nozzle = nozzle.unwrap_or(printer.nozzle);
        printer.layer_height = layer_height;
        printer.overhang = overhang.unwrap_or(printer.overhang);
        printer.bridge = bridge.unwrap_or(printer.bridge);
        printer.bed = bed;
        let checked = self.run(py, move |model, _| model.printer(printer).check())?;
        checked.findings.iter().map(|finding| records::finding(py, finding)).collect()
    }
}

impl Model {
    /// Runs `work` on a copy of the model that Ctrl-C cancels, and reports its errors and warnings.
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(scadkit::Model<'static>, &Caller) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let (sender, messages) = mpsc::channel();
        let model = self.0.clone().on_message(move |message| _ = sender.send(message.clone()));
        let result = worker::run(py, |caller| work(model.cancel_with(&caller.cancel), caller))?;
        records::report(py, result, &Vec::from_iter(messages.try_iter()))
    }
}

/// Passes each job of a batch to Python's `finished`, with its result or its error.
fn forward<T>(caller: &Caller, finished: Py<PyAny>) -> impl FnMut(Progress, Result<T, Failure>)
where
    T: for<'py> IntoPyObject<'py> + Send + 'static,
{
    let finished = Arc::new(finished);
    move |Progress { index, label, total, .. }, result| {
        let finished = Arc::clone(&finished);
        caller.call(move |py| {
            let result = match result {
                Ok(value) => value.into_bound_py_any(py)?,
                Err(failure) => records::error(py, &failure, &[])?,
            };
            finished.call1(py, (index, label, total, result)).map(drop)
        });
    }
}
