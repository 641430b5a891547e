//! Lets Ctrl-C through to a long call.
//!
//! Python runs signal handlers only when its main thread asks. So while that thread is in an engine, another one
//! nudges the engine now and then, and the engine asks at its next loop, recursion or firing.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use clp_runtime::Stopper;
use pyo3::prelude::*;

const TIME_BETWEEN_NUDGES: Duration = Duration::from_millis(50);

/// No thread survives a fork, and the child may have another main thread.
static FORKS: AtomicU32 = AtomicU32::new(0);

thread_local! {
    /// What this thread found out after so many forks. Only the main thread has a ticker.
    static TICKER: RefCell<Option<(u32, Option<Ticker>)>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
struct Ticker(Arc<Mutex<Ticking>>);

#[derive(Default)]
struct Ticking {
    /// That of the engine that is running.
    stopper: Option<Stopper>,
    was_needed: bool,
    has_thread: bool,
}

/// An engine gets nudges for as long as this lives.
pub struct Nudging {
    ticker: Ticker,
    outer: Option<Stopper>,
}

#[pyfunction]
pub fn after_fork() {
    FORKS.fetch_add(1, Ordering::Relaxed);
}

pub fn start_nudging(stopper: &Stopper, py: Python<'_>) -> PyResult<Option<Nudging>> {
    let Some(ticker) = this_threads_ticker(py)? else { return Ok(None) };
    let mut ticking = ticker.lock();
    let outer = ticking.stopper.replace(stopper.clone());
    ticking.was_needed = true;
    if !ticking.has_thread {
        let ticker = ticker.clone();
        ticking.has_thread = thread::Builder::new().spawn(move || ticker.tick_while_needed()).is_ok();
    }
    drop(ticking);
    Ok(Some(Nudging { ticker, outer }))
}

fn this_threads_ticker(py: Python<'_>) -> PyResult<Option<Ticker>> {
    let forks = FORKS.load(Ordering::Relaxed);
    if let Some((_, ticker)) = TICKER.with_borrow(Clone::clone).filter(|(then, _)| *then == forks) {
        return Ok(ticker);
    }
    let threading = py.import("threading")?;
    let is_main = threading.call_method0("current_thread")?.is(threading.call_method0("main_thread")?);
    let ticker = is_main.then(Ticker::default);
    TICKER.set(Some((forks, ticker.clone())));
    Ok(ticker)
}

impl Ticker {
    fn tick_while_needed(&self) {
        loop {
            thread::sleep(TIME_BETWEEN_NUDGES);
            let ticking = &mut *self.lock();
            match &ticking.stopper {
                Some(stopper) => stopper.nudge(),
                None if ticking.was_needed => ticking.was_needed = false,
                None => return ticking.has_thread = false,
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, Ticking> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Nudging {
    fn drop(&mut self) {
        self.ticker.lock().stopper = self.outer.take();
    }
}
