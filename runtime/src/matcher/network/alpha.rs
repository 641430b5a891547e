//! Alpha memories: the entries on the right of some joins, chained by the hash of their key.

use crate::matcher::plan::{Memory, Shared};
use crate::matcher::store::Stamp;
use crate::matcher::store::arena::{Arena, Link};
use crate::matcher::store::chains::Chains;
use crate::matcher::store::entry::{Entry, EntryId};
use crate::matcher::store::hash::Hash;
use crate::matcher::{Matcher, NONE};

/// Both ends of a chain of entries.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ends {
    pub(crate) oldest: EntryId,
    pub(crate) newest: EntryId,
}

#[repr(C, align(64))]
pub(crate) struct AlphaMemory {
    pub(crate) entries: Chains<Ends>,
    /// The first of a list of the joins in use.
    pub(crate) newest_join: u32,
    /// Whether any join searches it. One that only starts rules leaves its entries out of its chains.
    is_searched: bool,
    /// Whether a short cut must [hear](crate::matcher::shortcuts::watch) of its changes.
    pub(crate) is_watched: bool,
    pub(crate) splits: u8,
    pub(crate) plan: Shared<Memory>,
}

impl AlphaMemory {
    pub(crate) fn new(plan: Shared<Memory>) -> Self {
        Self {
            entries: Chains::new(!plan.key.is_empty()),
            newest_join: NONE,
            is_searched: false,
            is_watched: false,
            splits: plan.splits,
            plan,
        }
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.entries.clear();
    }

    /// Stores an entry as the newest of its chain.
    #[inline(always)]
    pub(crate) fn add(&mut self, entry: Entry, entries: &mut Arena<Entry>) -> EntryId {
        self.entries.len += 1;
        if !self.is_searched {
            return entries.insert(entry);
        }
        if self.entries.is_crowded() {
            self.spread(entries);
        }
        let ends = self.entries.head_mut(entry.hash);
        let id =
            entries.insert(Entry { in_chain: Link { previous: ends.newest, next: EntryId::NONE }, ..entry });
        match std::mem::replace(&mut ends.newest, id).get() {
            Some(older) => entries[older].in_chain.next = id,
            None => ends.oldest = id,
        }
        id
    }

    /// Forgets an entry that had this link and this hash.
    #[inline(always)]
    pub(crate) fn remove(
        &mut self,
        Link { previous, next }: Link<Entry>,
        hash: Hash,
        entries: &mut Arena<Entry>,
    ) {
        self.entries.len -= 1;
        if self.is_searched {
            let ends = self.entries.head_mut(hash);
            *previous.get().map_or(&mut ends.oldest, |it| &mut entries[it].in_chain.next) = next;
            *next.get().map_or(&mut ends.newest, |it| &mut entries[it].in_chain.previous) = previous;
        }
    }

    /// Keeps the order of entries with equal hashes, as those were in one chain.
    #[cold]
    #[inline(never)]
    fn spread(&mut self, entries: &mut Arena<Entry>) {
        for Ends { oldest: mut next, .. } in self.entries.widen() {
            while let Some(id) = next.get() {
                next = entries[id].in_chain.next;
                self.append(id, entries);
            }
        }
    }

    fn append(&mut self, id: EntryId, entries: &mut Arena<Entry>) {
        let ends = self.entries.head_mut(entries[id].hash);
        entries[id].in_chain = Link { previous: ends.newest, next: EntryId::NONE };
        *ends.newest.get().map_or(&mut ends.oldest, |older| &mut entries[older].in_chain.next) = id;
        ends.newest = id;
    }
}

impl<H> Matcher<H> {
    /// Newest first.
    pub(crate) fn joins_of(&self, memory: u32) -> impl Iterator<Item = u32> {
        let present = |join: u32| (join != NONE).then_some(join);
        let newest = present(self.memories[memory].newest_join);
        std::iter::successors(newest, move |&join| present(self.joins[join].older_of_memory))
    }

    /// Those with one hash come oldest first.
    pub(crate) fn entries_in(&self, number: u32) -> Vec<EntryId> {
        let (memory, entries) = (&self.memories[number], &self.store.entries);
        if memory.is_searched || memory.entries.len == 0 {
            let chains = memory.entries.heads();
            return chains.flat_map(|ends| entries.list(ends.oldest, |entry| entry.in_chain.next)).collect();
        }
        let is_member = |&id: &EntryId| entries[id].memory == number && entries[id].stamp != Stamp::GONE;
        let mut members: Vec<_> = entries.ids().filter(is_member).collect();
        members.sort_unstable_by_key(|&id| entries[id].stamp);
        members
    }

    /// Comes before a join that searches a memory is brought into use.
    pub(super) fn make_searchable(&mut self, number: u32) {
        if !self.memories[number].is_searched {
            let (members, memory) = (self.entries_in(number), &mut self.memories[number]);
            members.into_iter().for_each(|entry| memory.append(entry, &mut self.store.entries));
            memory.is_searched = true;
        }
    }
}
