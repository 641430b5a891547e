//! Calls from the host into the program, and from the program back to the host.
//!
//! A host function's panic crosses the program as an error, so that everything is left in order, and goes on as a
//! panic when it is back at the host. Whatever else unwinds may leave work half done, and the engine then refuses
//! calls until it is reset.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::context::Context;
use crate::value::Outgrown;
use crate::{Error, Multifield, Result, Value};

pub(super) type Panic = Box<dyn Any + Send>;

impl Context {
    /// Makes a call for the host, which may then expect to see what that printed.
    #[inline(always)]
    pub fn call_from_host<T>(&mut self, call: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.check_intact()?;
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let result = self.enter(call);
            self.flush();
            result
        }));
        let result = outcome.unwrap_or_else(|panic| Err(self.after_unwinding(panic)));
        if let Some(panic) = self.embedding.panic.take() {
            resume_unwind(panic);
        }
        result
    }

    pub fn reset_from_host(&mut self) -> Result<()> {
        let was_interrupted = std::mem::take(&mut self.embedding.is_interrupted);
        self.call_from_host(|cx| {
            // A global that was being changed in place has no value.
            let resets_globals = cx.resets_globals;
            cx.resets_globals |= was_interrupted;
            let result = cx.reset();
            cx.resets_globals = resets_globals;
            cx.embedding.is_interrupted |= was_interrupted && result.is_err();
            result
        })
    }

    /// Runs code of the host's own. If that panics, this gives an error that nothing in the program can catch.
    pub(super) fn call_out<T>(&mut self, call: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let result = catch_unwind(AssertUnwindSafe(|| call(self))).unwrap_or_else(|panic| {
            self.embedding.panic = Some(panic);
            Err(Error::interrupted())
        });
        self.check_intact().and(result)
    }

    #[inline(always)]
    fn check_intact(&self) -> Result<()> {
        if self.embedding.is_interrupted { Err(Error::interrupted()) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn after_unwinding(&mut self, panic: Panic) -> Error {
        self.embedding.is_interrupted = true;
        self.embedding.panic = None;
        self.abandon_calls();
        let error = Outgrown::caught(panic);
        self.flush();
        error
    }
}

/// The same as [`Context::call_from_host`], for a function that needs no context.
#[inline(always)]
pub fn call_pure<T>(call: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| Err(Outgrown::caught(panic)))
}

pub fn call_host(function: i64, arguments: &Multifield, cx: &mut Context) -> Result<Value> {
    // The host may print too.
    cx.flush();
    cx.call_out(|cx| cx.embedding.functions[function as usize](arguments, cx))
}
