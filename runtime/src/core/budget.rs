//! Keeping working memory within the host's limit, and within what the machine has.
//!
//! An allocation that fails ends the process, and one that the system only pretends to grant gets it killed. So as
//! working memory grows, the budget looks ahead now and then, and fails while there is still room to say so.

use std::fs;
use std::hint::black_box;

use super::error::{Error, Result};
use super::value::Outgrown;

/// Less than this is not worth a look at the machine.
const SMALL: usize = 4 << 20;
/// What is kept free for all else that a program does. It is also more than an allocator keeps for itself once freed.
const RESERVE: usize = 33 << 20;

pub(crate) struct Budget {
    pub(crate) limit: usize,
    /// The use at which the machine is looked at again.
    next_look: usize,
    /// How much of the process was in memory at the last look.
    resident: Option<usize>,
    has_refused: bool,
}

impl Default for Budget {
    fn default() -> Self {
        Self { limit: usize::MAX, next_look: SMALL, resident: None, has_refused: false }
    }
}

impl Budget {
    /// Fails unless working memory, which takes about so many bytes, may go on growing.
    #[inline]
    pub(crate) fn check(&mut self, bytes: usize) -> Result<()> {
        if bytes > self.limit {
            return Err(outgrown(&format!("the host's limit of {} bytes", self.limit)));
        }
        if bytes < self.next_look { Ok(()) } else { self.look_ahead(bytes) }
    }

    /// Comes when working memory is emptied. Tells whether it had outgrown the machine, and so should give back its
    /// storage rather than keep it for the next time.
    #[inline]
    pub(crate) fn start_over(&mut self) -> bool {
        (self.next_look, self.resident) = (SMALL, None);
        std::mem::take(&mut self.has_refused)
    }

    #[cold]
    fn look_ahead(&mut self, bytes: usize) -> Result<()> {
        // Slots can hold far more than is counted, which shows in how the process has grown.
        let resident = kibibytes("/proc/self/status", "VmRSS:");
        let growth = resident.zip(self.resident).map_or(0, |(now, before)| now.saturating_sub(before));
        let needed = (bytes / 4).max(2 * growth);
        let mut addresses = Vec::<u8>::new();
        let has_addresses = addresses.try_reserve_exact(2 * needed + RESERVE).is_ok();
        black_box(&addresses);
        if !has_addresses || available().is_some_and(|available| available < needed + RESERVE) {
            self.has_refused = true;
            return Err(outgrown("the memory that is left"));
        }
        (self.next_look, self.resident) = (bytes + bytes / 8, resident);
        Ok(())
    }
}

/// `bound` ends a sentence.
#[cold]
pub(crate) fn outgrown(bound: &str) -> Error {
    Error::new("LIMIT1", format!("The facts, instances and matches have outgrown {bound}."))
}

/// What the machine and the process's container can still give, where Linux tells.
fn available() -> Option<usize> {
    let of_machine = kibibytes("/proc/meminfo", "MemAvailable:")? + kibibytes("/proc/meminfo", "SwapFree:")?;
    let of_container = || {
        let most = number_after("/sys/fs/cgroup/memory.max", "")?;
        Some(most.saturating_sub(number_after("/sys/fs/cgroup/memory.stat", "anon ")?))
    };
    Some(of_container().map_or(of_machine, |of_container| of_container.min(of_machine)))
}

fn kibibytes(path: &str, label: &str) -> Option<usize> {
    number_after(path, label).map(|number| number << 10)
}

fn number_after(path: &str, label: &str) -> Option<usize> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// Makes room for `more` items. A large vector grows by a quarter, which a budget allows for.
#[cold]
#[inline(never)]
pub(crate) fn make_room<T>(items: &mut Vec<T>, more: usize) {
    const FEW: usize = 16;
    if items.capacity() - items.len() < more {
        let usual = if size_of_val(&items[..]) < SMALL { items.len().max(FEW) } else { items.len() / 4 };
        items.try_reserve_exact(more.max(usual)).unwrap_or_else(|_| Outgrown::Memory.raise());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_refuses_what_is_past_the_limit_or_beyond_any_machine() {
        let mut budget = Budget { limit: 1000, ..Budget::default() };
        assert!(budget.check(1000).is_ok());
        assert_eq!(budget.check(1001).unwrap_err().code(), "LIMIT1");
        assert!(Budget::default().check(2 * SMALL).is_ok());
        assert_eq!(Budget::default().check(1 << 60).unwrap_err().code(), "LIMIT1");
    }
}
