//! Finished geometry: its arrays, and writing it.

use std::path::PathBuf;

use bytemuck::Pod;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict, PyTuple};
use scadkit::scene::{Color, Mesh, Part};
use scadkit::{Exported, Failure, Message};

use crate::records::{self, Object};
use crate::value::Options;
use crate::worker;

/// The name and contents of each exported file.
pub type Files = Vec<(PathBuf, Vec<u8>)>;

/// The memory of a numpy array. Python wraps it, so that nothing here depends on numpy's ABI.
type Array<'py> = Bound<'py, PyByteArray>;

#[pyclass(frozen, module = "scadkit._native")]
pub struct Built(pub scadkit::Built<'static>);

#[pymethods]
impl Built {
    fn measurements<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        records::measurements(py, &py.detach(|| self.0.measurements()))
    }

    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        records::values(py, &self.0.scene().metadata)
    }

    fn echo<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        records::echo(py, self.0.messages())
    }

    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        records::warnings(py, self.0.messages())
    }

    /// The name, vertices, triangles and colours of each solid part.
    fn meshes<'py>(&self, py: Python<'py>) -> Vec<(String, [Array<'py>; 3])> {
        let arrays = |(part, mesh): (&Part, &Mesh)| {
            let rgba = |color: &Option<Color>| color.map(Color::channels).unwrap_or_default();
            let colors: Vec<_> = mesh.colors.iter().map(rgba).collect();
            let arrays =
                [array(py, &mesh.vertices), array(py, &mesh.triangles), array(py, &colors)];
            (part.name.clone(), arrays)
        };
        self.0.scene().meshes().map(arrays).collect()
    }

    fn outlines<'py>(&self, py: Python<'py>) -> Vec<Array<'py>> {
        let regions = self.0.scene().drawings().flat_map(|(_, drawing)| drawing.regions());
        regions.flat_map(|region| &region.rings).map(|ring| array(py, ring)).collect()
    }

    fn paths<'py>(&self, py: Python<'py>) -> Vec<Array<'py>> {
        let paths = self.0.scene().drawings().flat_map(|(_, drawing)| drawing.paths());
        paths.map(|path| array(py, &path.points)).collect()
    }

    fn save(&self, py: Python, path: PathBuf, options: Options) -> PyResult<()> {
        self.run(py, move |built| Ok(((), built.save_with(path, &options.0)?)))
    }

    fn export(&self, py: Python, format: String, options: Options) -> PyResult<Files> {
        self.run(py, move |built| {
            let mut exported = built.export(&format, &options.0)?;
            let messages = std::mem::take(&mut exported.messages);
            Ok((files(exported), messages))
        })
    }
}

impl Built {
    /// Runs `work` on a copy that Ctrl-C cancels, and reports its errors and warnings.
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(scadkit::Built) -> Result<(T, Vec<Message>), Failure> + Send + 'static,
    ) -> PyResult<T> {
        let built = self.0.clone();
        match worker::run(py, |caller| work(built.cancel_with(&caller.cancel)))? {
            Ok((value, messages)) => records::report(py, Ok(value), &messages),
            Err(failure) => records::report(py, Err(failure), &[]),
        }
    }
}

pub fn files(exported: Exported) -> Files {
    exported.files.into_iter().map(|file| (file.name, file.contents)).collect()
}

fn array<'py>(py: Python<'py>, items: &[impl Pod]) -> Array<'py> {
    PyByteArray::new(py, bytemuck::cast_slice(items))
}
