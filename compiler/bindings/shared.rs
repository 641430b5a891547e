//! An engine that callers in another language share, without Rust's rules to keep them apart.
//!
//! Threads take turns. While the engine calls its host, the thread whose turn it is may call it again.

use std::ptr::NonNull;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use clp_runtime::__private::embed::dynamic::{Dynamic, busy, current_thread};
use clp_runtime::{Error, Result};

/// A callback may itself be waiting for the thread that waits for it, so that wait must end.
const LONGEST_WAIT_FOR_A_CALLBACK: Duration = Duration::from_secs(5);
const WAIT_BETWEEN_CHECKS: Duration = Duration::from_millis(50);

pub type Engine = Box<dyn Dynamic + Send>;

#[derive(Default)]
pub struct Shared {
    state: Mutex<State>,
    freed: Condvar,
}

#[derive(Default)]
struct State {
    /// `None` during a turn, and if the engine has not been started or has been closed.
    engine: Option<Engine>,
    holder: Option<usize>,
    /// What the holder may use during a host function.
    loan: Option<Loan>,
    /// The number of the callback that the holder is in.
    callback: Option<u64>,
    callbacks_begun: u64,
    waiting: usize,
}

struct Loan(NonNull<dyn Dynamic>);

// SAFETY: only the thread that made a loan ever follows its pointer.
unsafe impl Send for Loan {}

/// The right to use the engine, which goes back when this is dropped.
pub struct Turn<'a> {
    shared: &'a Shared,
    engine: Option<Engine>,
    loan: Option<Loan>,
}

impl Shared {
    pub fn start(&self, start: impl FnOnce() -> Result<Engine>) -> Result<()> {
        self.state().holder = Some(current_thread());
        let mut turn = Turn { shared: self, engine: None, loan: None };
        turn.engine = Some(start()?);
        Ok(())
    }

    /// Waits for this thread's turn. `check` is called now and then meanwhile, and can give up.
    pub fn turn<E: From<Error>>(&self, mut check: impl FnMut() -> Result<(), E>) -> Result<Turn<'_>, E> {
        let (this_thread, mut state) = (current_thread(), self.state());
        if state.holder == Some(this_thread) {
            let loan =
                state.loan.take().ok_or_else(|| busy("It cannot be called from its own input or output."))?;
            return Ok(Turn { shared: self, engine: None, loan: Some(loan) });
        }
        let mut watched = None;
        while state.holder.is_some() {
            watched = watched.filter(|&(callback, _)| state.callback == Some(callback));
            watched = watched.or_else(|| Some((state.callback?, Instant::now())));
            if watched.is_some_and(|(_, since)| since.elapsed() > LONGEST_WAIT_FOR_A_CALLBACK) {
                return Err(busy("Another thread has been in one of its callbacks for five seconds.").into());
            }
            state.waiting += 1;
            (state, _) =
                self.freed.wait_timeout(state, WAIT_BETWEEN_CHECKS).unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
            if state.holder.is_some() {
                drop(state);
                check()?;
                state = self.state();
            }
        }
        let engine = state.engine.take().ok_or_else(|| busy("It has not been started."))?;
        state.holder = Some(this_thread);
        Ok(Turn { shared: self, engine: Some(engine), loan: None })
    }

    /// Runs a callback for the thread whose turn it is. A host function is lent its `caller`.
    pub fn call_back<T>(&self, caller: Option<&mut (dyn Dynamic + '_)>, callback: impl FnOnce() -> T) -> T {
        struct Ending<'a>(&'a Shared, Option<u64>);

        impl Drop for Ending<'_> {
            fn drop(&mut self) {
                let mut state = self.0.state();
                (state.loan, state.callback) = (None, self.1);
            }
        }

        // SAFETY: only the lifetime changes, and `Ending` takes the loan back before `caller` is free again.
        let lend = |caller| unsafe {
            std::mem::transmute::<NonNull<dyn Dynamic + '_>, NonNull<dyn Dynamic>>(caller)
        };
        let mut state = self.state();
        state.loan = caller.map(NonNull::from).map(lend).map(Loan);
        state.callbacks_begun += 1;
        let outer = state.callback;
        state.callback = outer.or(Some(state.callbacks_begun));
        drop(state);
        let _ending = Ending(self, outer);
        callback()
    }

    /// Drops the engine, whose host refers back to this. It is an error if the engine is in use.
    pub fn close(&self) -> Result<()> {
        let mut state = self.state();
        if state.holder.is_some() || state.waiting > 0 {
            return Err(busy("It cannot be freed during a call."));
        }
        let engine = state.engine.take();
        drop(state);
        drop(engine);
        Ok(())
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Turn<'_> {
    pub fn engine(&mut self) -> &mut (dyn Dynamic + 'static) {
        match &mut self.loan {
            // SAFETY: this thread is inside the `call_back` that made the loan, and no other turn has it.
            Some(Loan(caller)) => unsafe { caller.as_mut() },
            None => self.engine.as_deref_mut().expect("a turn has the engine or a loan of it"),
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut state = self.shared.state();
        if self.loan.is_some() {
            state.loan = self.loan.take();
            return;
        }
        (state.engine, state.holder) = (self.engine.take(), None);
        if state.waiting > 0 {
            self.shared.freed.notify_one();
        }
    }
}
