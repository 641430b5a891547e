//! The matches of a postponed newcomer that have fired before they were made.

use super::Postponed;
use crate::matcher::store::Stamp;
use crate::matcher::store::entry::EntryId;
use crate::matcher::{Host, Matcher};

/// Each search passes over the matches that have fired and still hold.
const MOST_FIRED: usize = 32;

#[derive(Default)]
pub(super) struct FiredMatches {
    /// The end join of each, and its length.
    ends: Vec<(u32, u8)>,
    /// What fills their positions, one match after another.
    entries: Vec<EntryId>,
}

impl FiredMatches {
    pub(super) fn clear(&mut self) {
        self.ends.clear();
        self.entries.clear();
    }

    pub(super) fn push(&mut self, end: u32, entries: impl ExactSizeIterator<Item = EntryId>) {
        self.ends.push((end, entries.len() as u8));
        self.entries.extend(entries);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, &[EntryId])> {
        let mut rest = &self.entries[..];
        self.ends.iter().filter_map(move |&(end, len)| Some((end, rest.split_off(..usize::from(len))?)))
    }
}

impl<H: Host> Matcher<H> {
    /// Whether the rest of the matches of the newcomer at some place in the queue had better be made.
    pub(super) fn has_fired_often(&mut self, at: usize) -> bool {
        let Postponed { fired, effort, size, horizon, .. } = &mut self.shortcuts.queue.waiting[at];
        let is_costly = fired.ends.len() > 1 && *effort > *size / 4;
        if is_costly || fired.ends.len() < MOST_FIRED {
            return is_costly;
        }
        let (mut current, is_there) =
            (FiredMatches::default(), |&it: &EntryId| self.store.entries[it].stamp <= *horizon);
        for (end, entries) in fired.iter().filter(|(_, entries)| entries.iter().all(is_there)) {
            current.push(end, entries.iter().copied());
        }
        *fired = current;
        fired.ends.len() > MOST_FIRED / 2
    }

    /// Takes the matches that have fired off the agenda, after a replay that began at `start` has made them.
    pub(super) fn retire(&mut self, fired: &FiredMatches, start: Stamp) {
        for (end, entries) in fired.iter() {
            self.dequeue_since(self.joins[end].memory, start, |store, activation| {
                let own = store.entries_backwards(activation.partial, entries.len() as u8);
                activation.end == end && own.eq(entries.iter().rev().copied())
            });
        }
    }
}
