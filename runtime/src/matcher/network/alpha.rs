//! Alpha memories: the entries on the right of some joins, chained by the hash of their key.

use crate::matcher::plan::{Memory, Shared};
use crate::matcher::steps::group::GroupMemory;
use crate::matcher::store::arena::{Arena, Link};
use crate::matcher::store::chains::Chains;
use crate::matcher::store::entry::{Entry, EntryId};
use crate::matcher::{Matcher, NONE};

/// Both ends of a chain of entries.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ends {
    pub(crate) oldest: EntryId,
    pub(crate) newest: EntryId,
}

#[repr(C)]
pub(crate) struct AlphaMemory {
    pub(crate) entries: Chains<Ends>,
    /// The first of a list of the joins in use.
    pub(crate) newest_join: u32,
    pub(crate) splits: u8,
    pub(crate) is_keyed: bool,
    pub(crate) plan: Shared<Memory>,
    /// What it holds in place of entries, if it is a group's.
    pub(crate) group: GroupMemory,
}

impl AlphaMemory {
    pub(crate) fn new(plan: Shared<Memory>) -> Self {
        Self {
            entries: Chains::default(),
            newest_join: NONE,
            splits: plan.splits,
            is_keyed: !plan.key.is_empty(),
            plan,
            group: GroupMemory::default(),
        }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        self.group.clear();
    }

    /// Stores an entry as the newest of its chain.
    #[inline(always)]
    pub(crate) fn add(&mut self, entry: Entry, entries: &mut Arena<Entry>) -> EntryId {
        self.entries.len += 1;
        if self.is_keyed && self.entries.is_crowded() {
            self.spread(entries);
        }
        let ends = self.entries.head_mut(entry.hash);
        let id =
            entries.insert(Entry { in_chain: Link { previous: ends.newest, next: EntryId::NONE }, ..entry });
        ends.append(id, entries);
        id
    }

    /// Takes an entry out of its chain.
    #[inline(always)]
    pub(crate) fn remove(&mut self, id: EntryId, entries: &mut Arena<Entry>) {
        let Entry { in_chain: Link { previous, next }, hash, .. } = entries[id];
        self.entries.len -= 1;
        let ends = self.entries.head_mut(hash);
        *previous.get().map_or(&mut ends.oldest, |it| &mut entries[it].in_chain.next) = next;
        *next.get().map_or(&mut ends.newest, |it| &mut entries[it].in_chain.previous) = previous;
    }

    /// Keeps the order of entries with equal hashes, as those were in one chain.
    #[cold]
    #[inline(never)]
    fn spread(&mut self, entries: &mut Arena<Entry>) {
        for Ends { oldest: mut next, .. } in self.entries.widen() {
            while let Some(id) = next.get() {
                let (entry, ends) = (entries[id], self.entries.head_mut(entries[id].hash));
                next = entry.in_chain.next;
                entries[id].in_chain = Link { previous: ends.newest, next: EntryId::NONE };
                ends.append(id, entries);
            }
        }
    }
}

impl Ends {
    #[inline(always)]
    fn append(&mut self, id: EntryId, entries: &mut Arena<Entry>) {
        match std::mem::replace(&mut self.newest, id).get() {
            Some(older) => entries[older].in_chain.next = id,
            None => self.oldest = id,
        }
    }
}

impl<H> Matcher<H> {
    /// Newest first.
    pub(crate) fn joins_of(&self, memory: u32) -> impl Iterator<Item = u32> {
        let present = |join: u32| (join != NONE).then_some(join);
        let newest = present(self.memories[memory as usize].newest_join);
        std::iter::successors(newest, move |&join| present(self.joins[join as usize].older_of_memory))
    }

    /// Chain by chain, oldest first.
    pub(crate) fn entries_in(&self, memory: u32) -> impl Iterator<Item = EntryId> {
        let chains = self.memories[memory as usize].entries.heads();
        chains.flat_map(|ends| self.store.entries.list(ends.oldest, |entry| entry.in_chain.next))
    }
}
