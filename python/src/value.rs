//! Values and options, between Python and [`Literal`].

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyList, PyString};
use scadkit::Literal;

/// Every whole number up to this is exact as an `f64`.
const MAX_EXACT_INTEGER: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// `None`, a boolean, a number, a string, or a list of these, as `_values.plain` makes them.
pub struct Value(pub Literal);

/// The options of a format.
#[derive(FromPyObject)]
pub struct Options(#[pyo3(from_py_with = named_literals)] pub Vec<(String, Literal)>);

fn named_literals(pairs: &Bound<PyAny>) -> PyResult<Vec<(String, Literal)>> {
    let pairs: Vec<(String, Value)> = pairs.extract()?;
    Ok(pairs.into_iter().map(|(name, value)| (name, value.0)).collect())
}

impl<'py> FromPyObject<'_, 'py> for Value {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self(if object.is_none() {
            Literal::Undef
        } else if object.is_instance_of::<PyBool>() {
            Literal::Bool(object.extract()?)
        } else if object.is_instance_of::<PyString>() {
            Literal::Text(object.extract()?)
        } else if object.is_instance_of::<PyList>() {
            Literal::List(object.extract::<Vec<Self>>()?.into_iter().map(|it| it.0).collect())
        } else {
            Literal::Number(object.extract()?)
        }))
    }
}

impl<'py> IntoPyObject<'py> for Value {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    /// A whole number becomes an `int`, as it does in the command's JSON.
    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            Literal::Bool(value) => value.into_bound_py_any(py),
            Literal::Number(number)
                if number.fract() == 0.0 && number.abs() <= MAX_EXACT_INTEGER =>
            {
                (number as i64).into_bound_py_any(py)
            }
            Literal::Number(number) => number.into_bound_py_any(py),
            Literal::Text(text) => text.into_bound_py_any(py),
            Literal::List(items) => {
                Vec::from_iter(items.into_iter().map(Self)).into_bound_py_any(py)
            }
            _ => Ok(py.None().into_bound(py)),
        }
    }
}

/// The one of `choices` that is called `name`. `what` says what they are, for the error.
pub fn choose<T>(
    what: &str,
    name: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> PyResult<T> {
    let (names, mut values): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
    let unknown = || format!("unknown {what} {name:?}: expected {}", names.join(", "));
    let index = names.iter().position(|&known| known == name);
    index.map(|index| values.swap_remove(index)).ok_or_else(|| PyValueError::new_err(unknown()))
}
