//! Values and errors, between Python and CLIPS.

use std::error::Error as _;

use clp_runtime::{Error, Kind, Multifield, Value};
use pyo3::exceptions::{PyRecursionError, PyTypeError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString, PyTuple, PyType};

/// Sequences inside a sequence are merged into it, but a list may hold itself.
const MAX_NESTING: usize = 100;

/// The address of an instance, or another value that only its engine can look into.
#[pyclass(frozen, eq, hash)]
#[derive(PartialEq, Hash)]
pub struct Address(Value);

#[pymethods]
impl Address {
    fn __repr__(&self) -> String {
        self.0.to_string()
    }
}

/// Refers to a fact of the engine that gave it, until that fact is retracted. A modify keeps it.
#[pyclass(frozen, eq, hash, generic)]
#[derive(PartialEq, Hash)]
pub struct FactId(pub Value);

#[pymethods]
impl FactId {
    /// The number that CLIPS shows, as in `f-3`.
    #[getter]
    fn index(&self) -> i64 {
        self.0.to_i64()
    }

    fn __repr__(&self) -> String {
        self.0.to_string()
    }
}

/// What `_values.py` defines.
struct Classes {
    symbol: Py<PyType>,
    instance_name: Py<PyType>,
    error: Py<PyType>,
}

fn classes(py: Python<'_>) -> PyResult<&Classes> {
    static CLASSES: PyOnceLock<Classes> = PyOnceLock::new();
    CLASSES.get_or_try_init(py, || {
        let module = py.import(format!("{}._values", super::PACKAGE))?;
        let class = |name| PyResult::Ok(module.getattr(name)?.cast_into::<PyType>()?.unbind());
        Ok(Classes {
            symbol: class("Symbol")?,
            instance_name: class("InstanceName")?,
            error: class("Error")?,
        })
    })
}

#[inline]
pub fn from_python(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    if object.is_exact_instance_of::<PyInt>() {
        object.extract().map(Value::integer)
    } else {
        nested_from_python(object, 0)
    }
}

fn nested_from_python(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    let py = object.py();
    if let Ok(truth) = object.cast::<PyBool>() {
        Ok(truth.is_true().into())
    } else if object.is_instance_of::<PyInt>() {
        object.extract().map(Value::integer)
    } else if let Ok(text) = object.cast_exact::<PyString>() {
        text.to_str().map(Value::string)
    } else if let Ok(float) = object.cast::<PyFloat>() {
        Ok(float.value().into())
    } else if let Ok(text) = object.cast::<PyString>() {
        let Classes { symbol, instance_name, .. } = classes(py)?;
        if text.is_exact_instance(symbol.bind(py)) {
            text.to_str().map(Value::symbol)
        } else if text.is_instance(instance_name.bind(py))? {
            text.to_str().map(Value::instance_name)
        } else {
            text.to_str().map(if text.is_instance(symbol.bind(py))? { Value::symbol } else { Value::string })
        }
    } else if object.is_none() {
        Ok(Value::NIL)
    } else if object.is_instance_of::<PyTuple>() || object.is_instance_of::<PyList>() {
        if depth == MAX_NESTING {
            return Err(PyRecursionError::new_err("a sequence for CLIPS is nested too deeply"));
        }
        let fields = object.try_iter()?.map(|item| nested_from_python(&item?, depth + 1));
        fields.collect::<PyResult<Multifield>>().map(Value::multifield)
    } else if let Ok(fact) = object.cast::<FactId>() {
        Ok(fact.get().0.clone())
    } else if let Ok(address) = object.cast::<Address>() {
        Ok(address.get().0.clone())
    } else if object.hasattr("__index__")? {
        object.extract().map(Value::integer)
    } else if object.hasattr("__float__")? {
        object.extract().map(Value::float)
    } else {
        Err(PyTypeError::new_err(format!(
            "CLIPS has no value for an object of type {}",
            object.get_type().name()?
        )))
    }
}

pub fn all_from_python(objects: &Bound<'_, PyTuple>) -> PyResult<Vec<Value>> {
    objects.iter_borrowed().map(|object| from_python(&object)).collect()
}

pub fn to_python<'py>(value: &Value, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
    Ok(match (value.kind(), value.text()) {
        (Kind::Integer, _) => PyInt::new(py, value.to_i64()).into_any(),
        (Kind::Float, _) => PyFloat::new(py, value.to_f64()).into_any(),
        (Kind::String, text) => PyString::new(py, text).into_any(),
        (Kind::Symbol, "TRUE" | "FALSE") => PyBool::new(py, value.is_true()).to_owned().into_any(),
        (Kind::Symbol, "nil") | (Kind::Void, _) => py.None().into_bound(py),
        (Kind::Symbol, name) => symbol(name, py)?,
        (Kind::InstanceName, name) => classes(py)?.instance_name.bind(py).call1((name,))?,
        (Kind::Multifield, _) => all_to_python(value.fields(), py)?.into_any(),
        (Kind::FactAddress, _) => Bound::new(py, FactId(value.clone()))?.into_any(),
        // A list or an array of Gamma has fields too.
        _ => match Vec::<Value>::try_from(value) {
            Ok(fields) => all_to_python(&fields, py)?.into_any(),
            Err(_) => Bound::new(py, Address(value.clone()))?.into_any(),
        },
    })
}

pub fn symbol<'py>(name: &str, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
    classes(py)?.symbol.bind(py).call1((name,))
}

pub fn all_to_python<'py>(values: &[Value], py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(py, values.iter().map(|value| to_python(value, py)).collect::<PyResult<Vec<_>>>()?)
}

/// What a host function raised, or else an `Error`.
pub fn exception(error: &Error, py: Python<'_>) -> PyErr {
    if let Some(raised) = error.source().and_then(|cause| cause.downcast_ref::<PyErr>()) {
        return raised.clone_ref(py);
    }
    let frames = Vec::from_iter(error.frames().iter().map(|it| (it.description(), it.file(), it.line())));
    let details = (error.code(), error.message(), frames, error.exit_status());
    classes(py)
        .and_then(|it| it.error.bind(py).call1(details))
        .map_or_else(|failure| failure, PyErr::from_value)
}
