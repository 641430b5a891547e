//! What a Rust program needs to host an engine.

mod boundary;
mod capture;
pub mod dynamic;
#[cfg(feature = "eval")]
mod edit;
mod engine;
#[cfg(feature = "rules")]
pub mod facts;
mod options;
mod stopper;

use std::any::Any;

pub use boundary::{call_host, call_pure};
pub use capture::Capture;
#[cfg(feature = "eval")]
pub use edit::Edit;
pub use engine::{FEATURES, VERSION, is_among};
pub use options::Options;
pub use stopper::Stopper;

use crate::context::Context;
use crate::program::Program;
use crate::{Error, Result, Value};

pub type HostFunction = fn(&[Value], &mut Context) -> Result<Value>;

/// The host's share of the context.
#[derive(Default)]
pub(crate) struct Embedding {
    host: Option<Box<dyn Any + Send>>,
    functions: &'static [HostFunction],
    stopper: Option<Stopper>,
    when_nudged: Option<options::Question>,
    /// A host function's, on its way back to the host.
    panic: Option<boundary::Panic>,
    /// Whether a call was unwound, so that only a reset can be trusted.
    is_interrupted: bool,
    /// Whether the top-level forms have run.
    pub(crate) has_started: bool,
    /// Whether the host is the compiler, which is foreseeing loads.
    pub(crate) is_sandbox: bool,
    #[cfg(feature = "rules")]
    listener: Option<facts::Listener>,
}

impl Context {
    pub fn with_host(
        program: &'static Program,
        host: Box<dyn Any + Send>,
        functions: &'static [HostFunction],
    ) -> Self {
        let mut cx = Self::new(program);
        cx.embedding = Embedding { host: Some(host), functions, ..Embedding::default() };
        cx
    }

    /// Runs the top-level forms. As at the CLIPS prompt, one that fails is reported and the rest still run.
    pub fn start(mut self) -> Self {
        let result = self.call_from_host(|cx| cx.run_script(&mut crate::script::report));
        result.unwrap_or_else(|error| drop(crate::script::report(&mut self, error)));
        self.finish_start()
    }

    /// Runs the top-level forms up to the first that fails.
    pub fn start_with(mut self, options: Options) -> Result<Self> {
        options.apply(&mut self);
        self.call_from_host(|cx| cx.run_script(&mut |_, error| Err(error)))?;
        Ok(self.finish_start())
    }

    fn finish_start(mut self) -> Self {
        self.embedding.has_started = true;
        self.end_script();
        self.flush();
        self
    }

    /// # Panics
    /// If `H` is not the type that was given to `with_host`, which the generated `Engine<H>` rules out.
    pub fn host<H: Any>(&self) -> &H {
        self.embedding.host.as_deref().and_then(|host| host.downcast_ref()).expect("the engine's own host")
    }

    pub fn host_mut<H: Any>(&mut self) -> &mut H {
        self.embedding
            .host
            .as_deref_mut()
            .and_then(|host| host.downcast_mut())
            .expect("the engine's own host")
    }

    pub fn into_host<H: Any>(mut self) -> H {
        *self.embedding.host.take().and_then(|host| host.downcast().ok()).expect("the engine's own host")
    }

    /// Fails if the host has asked the program to stop.
    #[inline(always)]
    pub fn poll(&self) -> Result<()> {
        if self.embedding.stopper.as_ref().is_some_and(Stopper::wants_attention) {
            self.attend()
        } else {
            Ok(())
        }
    }

    #[cold]
    #[inline(never)]
    fn attend(&self) -> Result<()> {
        let Embedding { stopper, when_nudged, .. } = &self.embedding;
        let ask = || when_nudged.as_ref().is_some_and(|must_stop| must_stop());
        if stopper.as_ref().is_some_and(|it| it.must_stop(ask)) { Err(Error::stopped()) } else { Ok(()) }
    }
}

#[inline(always)]
pub fn poll(cx: &mut Context) -> Result<()> {
    cx.poll()
}

/// The arguments of a call by name, if they are as many as the function's regular parameters.
pub fn exactly<'a, const N: usize>(function: &str, arguments: &'a [Value]) -> Result<&'a [Value; N]> {
    arguments.try_into().map_err(|_| Error::argument_count(function, N, Some(N), arguments.len()))
}

/// The same for a function with a wildcard, and then the arguments for that.
pub fn at_least<'a, const N: usize>(
    function: &str,
    arguments: &'a [Value],
) -> Result<(&'a [Value; N], &'a [Value])> {
    arguments.split_first_chunk().ok_or_else(|| Error::argument_count(function, N, None, arguments.len()))
}

/// What `Engine::call` does with a name that was no function of the program when it was compiled.
pub fn call_other(name: &str, arguments: &[Value], cx: &mut Context) -> Result<Value> {
    #[cfg(feature = "eval")]
    return cx.call_from_host(|cx| crate::interpreter::dynamic::call_named(name, arguments, cx));
    #[cfg(not(feature = "eval"))]
    {
        let _ = (arguments, cx);
        let message = format!(
            "The program has no function named {name}, and built-ins need the feature `eval` of the runtime."
        );
        Err(Error::new("EXPRNPSR3", message))
    }
}
