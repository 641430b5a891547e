//! Deep recursion: when the stack runs low, calls continue on a segment of their own.

use corosensei::stack::{DefaultStack, Stack as _};

use crate::context::Context;
use crate::{Error, Result};

/// How much of the caller's stack a program uses before it moves to segments.
const CALLER_ALLOWANCE: usize = 256 << 10;
const SEGMENT: usize = 32 << 20;
/// Left free at the end of a segment, for the calls between two checks.
const RED_ZONE: usize = 2 << 20;
const MAX_SEGMENTS: usize = 8;
const MAX_DEBUG_SEGMENTS: usize = 24;

#[derive(Default)]
pub(crate) struct Stack {
    /// The address below which the stack counts as low; zero while no call is running.
    limit: usize,
    /// The [`current_thread`] whose stack `limit` lies in.
    thread: usize,
    segments_in_use: usize,
    /// Kept so that a loop at the edge of a segment does not map and unmap one for each call.
    spare: Option<DefaultStack>,
}

#[inline(always)]
fn position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// A number that no other living thread has, and that is never zero.
#[inline(always)]
pub fn current_thread() -> usize {
    thread_local!(static MARKER: u8 = const { 0 });
    MARKER.with(|marker| std::ptr::from_ref(marker).addr())
}

/// Goes back to the stack that a call came from, even if the call is unwound.
struct Excursion<'a> {
    cx: &'a mut Context,
    limit: usize,
    thread: usize,
    segments_in_use: usize,
}

impl<'a> Excursion<'a> {
    #[inline(always)]
    fn from(cx: &'a mut Context) -> Self {
        let Stack { limit, thread, segments_in_use, .. } = cx.stack;
        Self { cx, limit, thread, segments_in_use }
    }
}

impl Drop for Excursion<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        let stack = &mut self.cx.stack;
        (stack.limit, stack.thread, stack.segments_in_use) = (self.limit, self.thread, self.segments_in_use);
        if self.limit == 0 && stack.spare.is_some() {
            stack.spare = None;
        }
    }
}

impl Context {
    /// Runs a call that comes from outside the program. Even a host function may call back from another thread.
    #[inline(always)]
    pub(crate) fn enter<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        let (excursion, thread) = (Excursion::from(self), current_thread());
        if excursion.thread != thread {
            let stack = &mut excursion.cx.stack;
            (stack.limit, stack.thread) = (position().saturating_sub(CALLER_ALLOWANCE).max(1), thread);
        }
        call(excursion.cx)
    }

    /// Runs code that recurses without asking us for more stack, on a thread of its own if it `is_deep`.
    ///
    /// It gets one on a segment too: pest may be built to ask how much stack the thread has left, and would be told none.
    #[cfg(feature = "eval")]
    pub(crate) fn on_real_stack<T: Send>(
        &mut self,
        is_deep: bool,
        call: impl FnOnce(&mut Self) -> T + Send,
    ) -> T {
        let mut call = Some(call);
        let needs_thread = is_deep || self.stack.segments_in_use > 0;
        let mut run = || call.take().map(|call| call(self));
        let on_thread = needs_thread.then(|| {
            std::thread::scope(|scope| {
                let thread =
                    std::thread::Builder::new().stack_size(SEGMENT).spawn_scoped(scope, &mut run).ok()?;
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        });
        on_thread.flatten().or_else(run).unwrap_or_else(|| unreachable!("one of the two has made the call"))
    }

    #[inline(always)]
    pub fn stack_is_low(&self) -> bool {
        position() < self.stack.limit
    }

    /// Runs `call` on a fresh segment, or fails if the program has used up its share.
    #[cold]
    #[inline(never)]
    pub fn on_new_stack<T>(&mut self, call: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (mut call, mut result) = (Some(call), None);
        self.switch_stack(&mut |cx| result = call.take().map(|call| call(cx)));
        result.unwrap_or_else(|| Err(too_deep()))
    }

    /// Does nothing if there is no more stack to be had.
    fn switch_stack(&mut self, call: &mut dyn FnMut(&mut Self)) {
        let max = if self.program.is_debug_build { MAX_DEBUG_SEGMENTS } else { MAX_SEGMENTS };
        if self.stack.segments_in_use == max {
            return;
        }
        let Some(mut segment) = self.stack.spare.take().or_else(|| DefaultStack::new(SEGMENT).ok()) else {
            return;
        };
        let excursion = Excursion::from(self);
        excursion.cx.stack.limit = segment.limit().get() + RED_ZONE;
        excursion.cx.stack.segments_in_use += 1;
        corosensei::on_stack(&mut segment, || call(excursion.cx));
        drop(excursion);
        self.stack.spare = Some(segment);
    }
}

/// Makes a call that may lead back to its caller.
#[inline(always)]
pub fn recurse<T>(cx: &mut Context, call: impl FnOnce(&mut Context) -> Result<T>) -> Result<T> {
    if cx.stack_is_low() { cx.on_new_stack(call) } else { call(cx) }
}

fn too_deep() -> Error {
    Error::new("RECURSION1", "The calls are nested too deeply; the recursion may have no end.")
}
