//! Facts as Python's dataclasses, and rules.

use clp_runtime::__private::embed::dynamic::Element;
use clp_runtime::{Kind, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};

use super::engine::Core;
use super::values::{FactId, all_from_python, all_to_python, from_python, symbol, to_python};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Template>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(template_of, module)?)?;
    module.add_function(wrap_pyfunction!(retract, module)?)?;
    module.add_function(wrap_pyfunction!(assert_ordered, module)?)?;
    module.add_function(wrap_pyfunction!(ordered_facts, module)?)
}

/// Ties a dataclass to its deftemplate.
#[pyclass(frozen)]
struct Template {
    number: usize,
    class: Py<PyType>,
    fields: Vec<Field>,
}

struct Field {
    name: Py<PyString>,
    element: Element,
    /// Whether `None` asks for a default that the engine computes.
    is_optional: bool,
}

#[pymethods]
impl Template {
    #[new]
    fn new(number: usize, class: Py<PyType>, fields: Vec<(Py<PyString>, String, bool)>) -> Self {
        let field = |(name, element, is_optional): (_, String, _)| {
            let element = match &*element {
                "symbol" => Element::Symbol,
                "float" => Element::Float,
                _ => Element::Other,
            };
            Field { name, element, is_optional }
        };
        Self { number, class, fields: fields.into_iter().map(field).collect() }
    }

    fn assert_fact(&self, core: &Core, fields: &Bound<'_, PyTuple>) -> PyResult<FactId> {
        let mut slots = Vec::with_capacity(self.fields.len());
        for (at, field) in self.fields.iter().enumerate() {
            slots.push(field.slot_from(&*fields.get_borrowed_item(at)?)?);
        }
        core.with(fields.py(), |engine| engine.assert(self.number, &mut slots)).map(FactId)
    }

    fn modify(&self, core: &Core, id: &FactId, changes: &Bound<'_, PyDict>) -> PyResult<FactId> {
        let change = |(name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
            let at = self.fields.iter().position(|field| name.eq(&field.name).unwrap_or(false));
            let at = at.ok_or_else(|| PyTypeError::new_err(format!("{} has no field {name}", self.class)))?;
            Ok((at, self.fields[at].slot_from(&value)?))
        };
        let settings = changes.iter().map(change).collect::<PyResult<Vec<_>>>()?;
        core.with(changes.py(), |engine| engine.modify(self.number, &id.0, settings)).map(FactId)
    }

    fn fact<'py>(&self, core: &Core, id: &FactId, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.instance(&core.with(py, |engine| engine.slots(self.number, &id.0))?, py)
    }

    fn facts<'py>(&self, core: &Core, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let facts = core.with(py, |engine| {
            let addresses = engine.facts(self.number);
            addresses.iter().map(|fact| engine.slots(self.number, fact)).collect::<Result<Vec<_>, _>>()
        })?;
        facts.iter().map(|slots| self.instance(slots, py)).collect()
    }

    fn fact_ids(&self, core: &Core, py: Python<'_>) -> PyResult<Vec<FactId>> {
        core.with(py, |engine| Ok(engine.facts(self.number).into_iter().map(FactId).collect()))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.class)
    }
}

impl Template {
    /// Filling in an empty object is three times as fast as calling its class.
    fn instance<'py>(&self, slots: &[Value], py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let class = self.class.bind(py).as_type_ptr();
        // SAFETY: this is all that `object.__new__` does for a plain dataclass. It gives a new reference, or null.
        let fact = unsafe { Bound::from_owned_ptr_or_err(py, pyo3::ffi::PyType_GenericAlloc(class, 0)) }?;
        for (field, slot) in self.fields.iter().zip(slots) {
            fact.setattr(&field.name, field.slot_to(slot, py)?)?;
        }
        Ok(fact)
    }
}

impl Field {
    fn slot_from(&self, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        if self.is_optional && object.is_none() {
            return Ok(Value::VOID);
        }
        from_python(object).map(|value| self.element.adapt(value))
    }

    /// In a slot for symbols, `nil`, `TRUE` and `FALSE` are symbols too.
    fn slot_to<'py>(&self, value: &Value, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match (self.element, value.kind()) {
            (Element::Symbol, Kind::Symbol) => symbol(value.text(), py),
            (Element::Symbol, Kind::Multifield) => {
                let fields = value.fields().iter().map(|field| self.slot_to(field, py));
                Ok(PyTuple::new(py, fields.collect::<PyResult<Vec<_>>>()?)?.into_any())
            }
            _ => to_python(value, py),
        }
    }
}

#[pyfunction]
fn run(core: &Core, limit: Option<u64>, py: Python<'_>) -> PyResult<u64> {
    core.with(py, |engine| engine.run(limit))
}

#[pyfunction]
fn template_of(core: &Core, id: &FactId, py: Python<'_>) -> PyResult<usize> {
    core.with(py, |engine| engine.template_of(&id.0))
}

#[pyfunction]
fn retract(core: &Core, id: &FactId, py: Python<'_>) -> PyResult<()> {
    core.with(py, |engine| engine.retract(&id.0))
}

#[pyfunction]
fn assert_ordered(core: &Core, relation: &str, fields: &Bound<'_, PyTuple>) -> PyResult<()> {
    let values = all_from_python(fields)?;
    core.with(fields.py(), |engine| {
        engine.context().call_from_host(|cx| cx.assert_ordered(relation, &values))
    })
}

#[pyfunction]
fn ordered_facts<'py>(core: &Core, relation: &str, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyTuple>>> {
    let facts = core.with(py, |engine| engine.context().ordered_facts(relation))?;
    facts.iter().map(|fields| all_to_python(fields, py)).collect()
}
