//! The library's results as the data classes, exceptions and warnings of the Python package.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use scadkit::scene::Metadata;
use scadkit::{
    Diagnostic, Failure, Finding, Inspection, Location, Measurements, Message, PartInspection,
    Severity,
};

use crate::value::Value;

pub type Object<'py> = Bound<'py, PyAny>;

/// Calls the public class with this name, with the fields as keyword arguments.
macro_rules! record {
    ($py:expr, $class:ident { $($field:ident: $value:expr),* $(,)? }) => {{
        let fields = PyDict::new($py);
        $(fields.set_item(stringify!($field), $value)?;)*
        $py.import("scadkit")?.getattr(stringify!($class))?.call((), Some(&fields))
    }};
}

/// Raises a failure, with the `messages` that came before it. After a success, issues their warnings.
pub fn report<T>(py: Python, result: Result<T, Failure>, messages: &[Message]) -> PyResult<T> {
    match result {
        Ok(value) => {
            let warn = py.import("scadkit._diagnostics")?.getattr("warn")?;
            warn.call1((warnings(py, messages)?,)).map(|_| value)
        }
        Err(failure) => Err(PyErr::from_value(error(py, &failure, messages)?)),
    }
}

pub fn error<'py>(
    py: Python<'py>,
    failure: &Failure,
    messages: &[Message],
) -> PyResult<Object<'py>> {
    record!(
        py,
        Error {
            diagnostics: tuple(py, failure.errors(), |it| diagnostic(py, it))?,
            warnings: warnings(py, messages)?,
            echo: echo(py, messages)?,
        }
    )
}

pub fn warnings<'py>(py: Python<'py>, messages: &[Message]) -> PyResult<Bound<'py, PyTuple>> {
    let warnings = messages.iter().filter_map(|message| match message {
        Message::Diagnostic(warning) => Some(warning),
        _ => None,
    });
    tuple(py, warnings, |it| diagnostic(py, it))
}

pub fn echo<'py>(py: Python<'py>, messages: &[Message]) -> PyResult<Bound<'py, PyTuple>> {
    let lines = messages.iter().filter_map(|message| match message {
        Message::Echo(line) => Some(line),
        _ => None,
    });
    tuple(py, lines, Ok)
}

fn diagnostic<'py>(py: Python<'py>, diagnostic: &Diagnostic) -> PyResult<Object<'py>> {
    let severity = match diagnostic.severity() {
        Severity::Deprecation => "deprecation",
        Severity::Omission => "omission",
        Severity::Error => "error",
        _ => "warning",
    };
    record!(
        py,
        Diagnostic {
            severity: severity,
            message: diagnostic.message(),
            location: diagnostic.location().map(|it| location(py, it)).transpose()?,
            notes: PyTuple::new(py, diagnostic.notes())?,
            hints: PyTuple::new(py, diagnostic.hints())?,
            calls: tuple(py, diagnostic.calls(), |call| {
                record!(py, Call { name: &call.name, location: location(py, &call.location)? })
            })?,
        }
    )
}

fn location<'py>(py: Python<'py>, location: &Location) -> PyResult<Object<'py>> {
    let (line, column) = location.line_and_column();
    record!(py, Location { file: location.source.path(), line: line, column: column })
}

pub fn measurements<'py>(py: Python<'py>, of: &Measurements) -> PyResult<Object<'py>> {
    let corners = of.bounds.map(|bounds| [bounds.min, bounds.max]).unwrap_or_default();
    record!(
        py,
        Measurements {
            size: PyTuple::new(py, of.size())?,
            min: PyTuple::new(py, of.axes(corners[0]))?,
            max: PyTuple::new(py, of.axes(corners[1]))?,
            volume: of.volume,
            area: of.area,
            triangles: of.triangles,
            outlines: of.outlines,
        }
    )
}

pub fn values<'py>(py: Python<'py>, metadata: &Metadata) -> PyResult<Bound<'py, PyDict>> {
    let values = PyDict::new(py);
    for (name, value) in &metadata.parameters {
        values.set_item(name, Value(value.clone()))?;
    }
    Ok(values)
}

pub fn inspection<'py>(py: Python<'py>, inspection: &Inspection) -> PyResult<Object<'py>> {
    let of_part = |part: &PartInspection, parts: Bound<'py, PyTuple>| {
        record!(
            py,
            Inspection {
                name: &part.name,
                measurements: measurements(py, &part.measurements)?,
                bodies: part.bodies,
                closed: part.closed,
                colors: PyTuple::new(py, part.colors.iter().map(ToString::to_string))?,
                layers: PyTuple::new(py, &part.layers)?,
                defects: tuple(py, &part.defects, |defect| record!(
                    py,
                    Defect {
                        message: defect.to_string(),
                        count: defect.count,
                        position: PyTuple::new(py, defect.place)?,
                    }
                ))?,
                values: values(py, &inspection.metadata)?,
                parts: parts,
            }
        )
    };
    of_part(&inspection.whole, tuple(py, &inspection.parts, |it| of_part(it, PyTuple::empty(py)))?)
}

pub fn finding<'py>(py: Python<'py>, finding: &Finding) -> PyResult<Object<'py>> {
    record!(
        py,
        Finding {
            kind: finding.kind.name(),
            message: finding.to_string(),
            part: &finding.part,
            position: PyTuple::new(py, finding.position)?,
            size: finding.size,
            locations: tuple(py, &finding.origins, |it| location(py, &it.statement))?,
        }
    )
}

fn tuple<'py, T, U: IntoPyObject<'py>>(
    py: Python<'py>,
    items: impl IntoIterator<Item = T>,
    convert: impl Fn(T) -> PyResult<U>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, items.into_iter().map(convert).collect::<PyResult<Vec<_>>>()?)
}
