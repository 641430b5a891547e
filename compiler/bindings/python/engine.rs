//! The engine behind Python's `Engine`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use clp_runtime::__private::embed::dynamic::Dynamic;
use clp_runtime::{Error, Options, Result, Value};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use pyo3::{PyTraverseError, PyVisit};

use super::shared::Shared;
use super::signals::start_nudging;
use super::streams::{Reader, Writer};
use super::values::{all_from_python, all_to_python, exception, from_python, to_python};

/// Ends the calls of the engines that were given it, from any thread.
#[pyclass(frozen)]
pub struct Stopper(clp_runtime::Stopper);

#[pymethods]
impl Stopper {
    #[new]
    fn new() -> Self {
        Self(clp_runtime::Stopper::new())
    }

    /// Ends the call that is running, and any that follow until `resume`, with the code STOPPED1.
    fn stop(&self) {
        self.0.stop();
    }

    /// Lets calls run again.
    fn resume(&self) {
        self.0.resume();
    }

    /// Whether calls are being stopped.
    fn is_stopped(&self) -> bool {
        self.0.is_stopped()
    }
}

#[pyclass(frozen)]
pub struct Core(Arc<Link>);

/// What the engine's host and streams share with its `Core`.
pub struct Link {
    shared: Shared,
    /// The host functions, and then the functions that write and read.
    callbacks: Py<PyTuple>,
    stopper: clp_runtime::Stopper,
    /// An exception that ends the running call, whatever the program catches.
    fatal: Mutex<Option<PyErr>>,
    has_fatal: AtomicBool,
}

enum Failure {
    Clips(Error),
    Python(PyErr),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Clips(error)
    }
}

#[pymethods]
impl Core {
    #[new]
    fn new(callbacks: Py<PyTuple>, stopper: Option<&Stopper>) -> Self {
        let stopper = stopper.map(|it| it.0.clone()).unwrap_or_default();
        let (shared, fatal, has_fatal) = Default::default();
        Self(Arc::new(Link { shared, callbacks, stopper, fatal, has_fatal }))
    }

    /// Each stream is a logical name, and the place of its function among the callbacks.
    fn start(
        &self,
        outputs: Vec<(String, usize)>,
        inputs: Vec<(String, usize)>,
        deny_files: bool,
        deny_system: bool,
        py: Python<'_>,
    ) -> PyResult<()> {
        let (link, nudged) = (&self.0, Arc::clone(&self.0));
        let mut options = Options::new().stopper(link.stopper.clone()).when_nudged(move || nudged.must_end());
        for (name, callback) in outputs {
            options = options.output(&name, Writer::new(Arc::clone(link), callback));
        }
        for (name, callback) in inputs {
            options = options.input(&name, Reader::buffered(Arc::clone(link), callback));
        }
        options = if deny_files { options.deny_files() } else { options };
        options = if deny_system { options.deny_system() } else { options };
        link.without_gil(py, || {
            let started = link.shared.start(|| super::start(Arc::clone(link), options));
            link.settle(started)
        })
    }

    fn call<'py>(&self, name: &str, arguments: &Bound<'py, PyTuple>) -> PyResult<Bound<'py, PyAny>> {
        let (py, arguments) = (arguments.py(), all_from_python(arguments)?);
        to_python(&self.with(py, |engine| engine.call_by_name(name, &arguments))?, py)
    }

    fn reset(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, |engine| engine.reset())
    }

    fn get_global<'py>(&self, global: usize, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(&self.with(py, |engine| Ok(engine.global(global)))?, py)
    }

    fn set_global(&self, global: usize, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, value) = (value.py(), from_python(value)?);
        self.with(py, |engine| {
            engine.set_global(global, value);
            Ok(())
        })
    }

    /// A host function usually refers to its engine, and only Python's collector can free such a cycle.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.0.callbacks)
    }
}

impl Core {
    /// Uses the engine when it is this thread's turn.
    pub fn with<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(&mut (dyn Dynamic + 'static)) -> Result<T> + Send,
    ) -> PyResult<T> {
        let link = &self.0;
        link.without_gil(py, || {
            let mut turn =
                link.shared.turn(|| Python::attach(|py| py.check_signals()).map_err(Failure::Python))?;
            link.settle(call(turn.engine()))
        })
    }
}

impl Drop for Core {
    fn drop(&mut self) {
        // A call keeps its `Core` alive, so there is none.
        let _ = self.0.shared.close();
    }
}

impl Link {
    fn without_gil<T: Send>(
        &self,
        py: Python<'_>,
        call: impl FnOnce() -> Result<T, Failure> + Send,
    ) -> PyResult<T> {
        let _nudging = start_nudging(&self.stopper, py)?;
        py.detach(call).map_err(|failure| match failure {
            Failure::Clips(error) => exception(&error, py),
            Failure::Python(raised) => raised,
        })
    }

    pub fn call_host(&self, function: usize, caller: &mut dyn Dynamic, arguments: &[Value]) -> Result<Value> {
        let call = |py: Python<'_>| {
            let callback = self.callbacks.bind(py).get_item(function)?;
            from_python(&callback.call1(all_to_python(arguments, py)?)?)
        };
        let result = self.shared.call_back(Some(caller), || {
            Python::attach(|py| {
                call(py).inspect_err(|raised| {
                    // `try` must no more catch a `KeyboardInterrupt` than `except Exception` does.
                    if !raised.is_instance_of::<PyException>(py) {
                        self.end_with(raised.clone_ref(py));
                    }
                })
            })
        });
        result.map_err(|raised| caller.context().poll().err().unwrap_or_else(|| Error::host(raised)))
    }

    /// Uses a stream's function. What that raises ends the call.
    pub fn use_stream<T>(
        &self,
        callback: usize,
        call: impl FnOnce(Bound<'_, PyAny>) -> PyResult<T>,
    ) -> Option<T> {
        let call = || Python::attach(|py| call(self.callbacks.bind(py).get_item(callback)?));
        self.shared.call_back(None, call).map_err(|raised| self.end_with(raised)).ok()
    }

    fn must_end(&self) -> bool {
        if let Err(raised) = Python::attach(|py| py.check_signals()) {
            self.end_with(raised);
        }
        self.has_fatal.load(Ordering::Relaxed)
    }

    fn end_with(&self, raised: PyErr) {
        self.fatal.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(raised);
        self.has_fatal.store(true, Ordering::Relaxed);
        self.stopper.nudge();
    }

    fn settle<T>(&self, result: Result<T>) -> Result<T, Failure> {
        if self.has_fatal.load(Ordering::Relaxed) {
            self.has_fatal.store(false, Ordering::Relaxed);
            if let Some(raised) = self.fatal.lock().unwrap_or_else(PoisonError::into_inner).take() {
                return Err(Failure::Python(raised));
            }
        }
        Ok(result?)
    }
}
