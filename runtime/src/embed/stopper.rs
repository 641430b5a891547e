//! Stopping a runaway call.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

const STOPPED: u8 = 1;
const NUDGED: u8 = 2;

/// Ends the calls of the engines that were given a clone of it, from any thread.
///
/// A stopped engine fails with the code `STOPPED1` at its next loop, recursion or firing, and `try` cannot catch that.
#[derive(Clone, Debug, Default)]
pub struct Stopper(Arc<AtomicU8>);

impl Stopper {
    /// A stopper that has not stopped anything yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends the call that is running, and any that follow until [`resume`](Self::resume).
    pub fn stop(&self) {
        self.0.fetch_or(STOPPED, Ordering::Relaxed);
    }

    /// Lets calls run again.
    pub fn resume(&self) {
        self.0.fetch_and(!STOPPED, Ordering::Relaxed);
    }

    /// Whether calls are being stopped. A host function that takes long can ask.
    #[inline(always)]
    pub fn is_stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed) & STOPPED != 0
    }

    /// Has a running engine ask its host whether to stop. Python can look for Ctrl-C only on the thread that calls.
    #[doc(hidden)]
    pub fn nudge(&self) {
        self.0.fetch_or(NUDGED, Ordering::Relaxed);
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    #[inline(always)]
    pub(super) fn wants_attention(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    /// `ask` is the host's answer to a nudge. While that is yes, the nudge stays.
    pub(super) fn must_stop(&self, ask: impl FnOnce() -> bool) -> bool {
        let is_nudged = self.0.fetch_and(!NUDGED, Ordering::Relaxed) & NUDGED != 0;
        let is_told = is_nudged && ask();
        if is_told {
            self.nudge();
        }
        is_told || self.is_stopped()
    }
}
