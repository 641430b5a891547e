//! Instances and messages.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::engine::Core;
use super::values::{all_from_python, all_to_python, from_python, to_python};

type Object<'py> = Bound<'py, PyAny>;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(make_instance, module)?)?;
    module.add_function(wrap_pyfunction!(send, module)?)?;
    module.add_function(wrap_pyfunction!(slot, module)?)?;
    module.add_function(wrap_pyfunction!(instances, module)?)
}

#[pyfunction]
fn make_instance<'py>(
    core: &Core,
    name: Option<&str>,
    class: &str,
    slots: Vec<(String, Object<'py>)>,
    py: Python<'py>,
) -> PyResult<Object<'py>> {
    let slots =
        slots.iter().map(|(slot, value)| Ok((&**slot, from_python(value)?))).collect::<PyResult<Vec<_>>>()?;
    to_python(&core.with(py, |engine| engine.make_instance(name, class, &slots))?, py)
}

#[pyfunction]
fn send<'py>(
    core: &Core,
    receiver: &Object<'py>,
    message: &str,
    arguments: &Bound<'py, PyTuple>,
) -> PyResult<Object<'py>> {
    let (py, receiver, arguments) = (receiver.py(), from_python(receiver)?, all_from_python(arguments)?);
    to_python(&core.with(py, |engine| engine.send(&receiver, message, &arguments))?, py)
}

#[pyfunction]
fn slot<'py>(core: &Core, instance: &Object<'py>, slot: &str) -> PyResult<Object<'py>> {
    let (py, instance) = (instance.py(), from_python(instance)?);
    to_python(&core.with(py, |engine| engine.context().named_slot(&instance, slot).cloned())?, py)
}

#[pyfunction]
fn instances<'py>(core: &Core, class: &str, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
    all_to_python(&core.with(py, |engine| engine.context().instance_names(class))?, py)
}
