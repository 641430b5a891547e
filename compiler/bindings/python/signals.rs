//! Lets Ctrl-C through to a long call.
//!
//! Python runs signal handlers only when its main thread asks. So while that thread is in an engine, another one
//! nudges the engine now and then, and the engine asks at its next loop, recursion or firing. A call of the same
//! engine as the last one takes no lock for this.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use clp_runtime::Stopper;
use pyo3::prelude::*;

const TIME_BETWEEN_NUDGES: Duration = Duration::from_millis(50);

/// No thread survives a fork, and the child may have another main thread.
static FORKS: AtomicU32 = AtomicU32::new(0);

thread_local! {
    static CALLER: RefCell<Option<Caller>> = const { RefCell::new(None) };
}

/// What a thread that calls engines knows.
struct Caller {
    forks: u32,
    /// Only the main thread has one.
    ticker: Option<Arc<Ticker>>,
    /// The same as the ticker's.
    stopper: Option<Stopper>,
}

#[derive(Default)]
struct Ticker {
    /// That of the engine that was called last.
    stopper: Mutex<Option<Stopper>>,
    is_in_call: AtomicBool,
    has_thread: AtomicBool,
}

/// An engine gets nudges for as long as this lives.
pub struct Nudging {
    /// That of the call that this one is inside.
    outer: Option<Stopper>,
}

#[pyfunction]
pub fn after_fork() {
    FORKS.fetch_add(1, Ordering::Relaxed);
}

pub fn start_nudging(stopper: &Stopper, py: Python<'_>) -> PyResult<Nudging> {
    let forks = FORKS.load(Ordering::Relaxed);
    if CALLER.with_borrow(|caller| caller.as_ref().is_none_or(|it| it.forks != forks)) {
        let threading = py.import("threading")?;
        let is_main = threading.call_method0("current_thread")?.is(threading.call_method0("main_thread")?);
        CALLER.set(Some(Caller { forks, ticker: is_main.then(Arc::default), stopper: None }));
    }
    Ok(Nudging { outer: CALLER.with_borrow_mut(|caller| caller.as_mut()?.begin_call(stopper)) })
}

impl Drop for Nudging {
    fn drop(&mut self) {
        CALLER.with_borrow_mut(|caller| match (caller, &self.outer) {
            (Some(caller), Some(outer)) => drop(caller.begin_call(outer)),
            (Some(Caller { ticker: Some(ticker), .. }), None) => {
                ticker.is_in_call.store(false, Ordering::Relaxed)
            }
            _ => {}
        });
    }
}

impl Caller {
    /// Gives the stopper of the call that was running, if one was.
    fn begin_call(&mut self, stopper: &Stopper) -> Option<Stopper> {
        let ticker = self.ticker.as_ref()?;
        let outer = if ticker.is_in_call.swap(true, Ordering::SeqCst) { self.stopper.clone() } else { None };
        if self.stopper.as_ref().is_none_or(|last| !last.is_same(stopper)) {
            self.stopper = Some(stopper.clone());
            *ticker.stopper.lock().unwrap_or_else(PoisonError::into_inner) = Some(stopper.clone());
        }
        if !ticker.has_thread.load(Ordering::SeqCst) && !ticker.has_thread.swap(true, Ordering::SeqCst) {
            let shared = Arc::clone(ticker);
            if thread::Builder::new().spawn(move || shared.tick_while_in_call()).is_err() {
                ticker.has_thread.store(false, Ordering::SeqCst);
            }
        }
        outer
    }
}

impl Ticker {
    fn tick_while_in_call(&self) {
        loop {
            thread::sleep(TIME_BETWEEN_NUDGES);
            // A call that begins now either is seen here, or sees that it must start a thread.
            self.has_thread.store(false, Ordering::SeqCst);
            if !self.is_in_call.load(Ordering::SeqCst) || self.has_thread.swap(true, Ordering::SeqCst) {
                return;
            }
            self.stopper.lock().unwrap_or_else(PoisonError::into_inner).iter().for_each(Stopper::nudge);
        }
    }
}
