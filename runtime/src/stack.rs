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
    segments_in_use: usize,
    /// Kept so that a loop at the edge of a segment does not map and unmap one for each call.
    spare: Option<DefaultStack>,
}

#[inline(always)]
fn position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// Forgets the caller's stack when a call ends, even by a host's panic, since the next may be on another thread.
struct Entry<'a> {
    cx: &'a mut Context,
    is_outermost: bool,
}

impl Drop for Entry<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_outermost {
            self.cx.stack = Stack::default();
        }
    }
}

impl Context {
    /// Runs a call that comes from outside the program, on whichever thread that is.
    #[inline(always)]
    pub(crate) fn enter<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        let entry = Entry { is_outermost: self.stack.limit == 0, cx: self };
        if entry.is_outermost {
            entry.cx.stack.limit = position().saturating_sub(CALLER_ALLOWANCE).max(1);
        }
        call(entry.cx)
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
        let outer = std::mem::replace(&mut self.stack.limit, segment.limit().get() + RED_ZONE);
        self.stack.segments_in_use += 1;
        corosensei::on_stack(&mut segment, || call(self));
        self.stack.segments_in_use -= 1;
        self.stack.limit = outer;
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
