//! Alpha memories: the entries on the right of some joins, in *buckets* of equal keys.

use super::group::GroupMemory;
use super::join::{Enter, entry_step};
use super::key::SlotKey;
use super::{Entry, EntryId, NONE, Network};
use crate::rules::arena::Id;
use crate::rules::hash::Hash;
use crate::rules::shape::{Memory, Part, Shared, Source};
use crate::rules::table::{Cell, Table};

#[derive(Clone, Copy, Default)]
pub(super) struct Bucket {
    pub(super) oldest: EntryId,
    pub(super) newest: EntryId,
}

/// Where the entries with some key are, or would be.
pub(super) type Lookup = Result<(Cell, Bucket), Cell>;

#[repr(C)]
pub(super) struct AlphaMemory {
    pub(super) buckets: Table<Bucket>,
    /// The one bucket of a memory without a key.
    pub(super) unkeyed: Bucket,
    pub(super) key: SlotKey<u16>,
    pub(super) splits: u8,
    pub(super) enter: Enter,
    /// The first of a list of the joins in use.
    pub(super) newest_join: u32,
    /// What it holds in place of entries, if it is a group's.
    pub(super) group: GroupMemory,
    pub(super) shape: Shared<Memory>,
}

impl AlphaMemory {
    pub(super) fn new(shape: Shared<Memory>) -> Self {
        let slot = |part: &Part| if let Part::Slot(slot) = *part { Some(slot) } else { None };
        let key = SlotKey::of(shape.key.iter().map(slot));
        Self {
            enter: entry_step(key.width),
            buckets: Table::default(),
            unkeyed: Bucket::default(),
            key,
            splits: shape.splits,
            newest_join: NONE,
            group: GroupMemory::default(),
            shape,
        }
    }

    /// For a group, the join that fills it.
    pub(super) fn feed(&self) -> Option<u32> {
        match self.shape.source {
            Source::Group(feed) => Some(feed),
            Source::Pattern(_) => None,
        }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.buckets.clear();
        self.unkeyed = Bucket::default();
    }
}

impl Network {
    /// Makes an entry the newest of its bucket. A memory without a key needs no `lookup`.
    #[inline(always)]
    pub(super) fn append(&mut self, mut entry: Entry, lookup: Option<Lookup>) -> EntryId {
        let (id, memory) = (self.entries.reserve(), &mut self.memories[entry.memory as usize]);
        entry.in_bucket.previous = match lookup {
            None => {
                let Bucket { oldest, newest } = memory.unkeyed;
                memory.unkeyed = Bucket { oldest: oldest.get().unwrap_or(id), newest: id };
                newest
            }
            Some(Ok((cell, _))) => std::mem::replace(&mut memory.buckets.item_mut(cell).newest, id),
            Some(Err(vacancy)) => {
                memory.buckets.insert(vacancy, entry.hash, Bucket { oldest: id, newest: id });
                Id::NONE
            }
        };
        let mut entries = self.entries.view();
        entries[entry.in_bucket.previous].in_bucket.next = id;
        entries[id] = Entry { stamp: self.last_stamp, ..entry };
        id
    }

    /// Frees an entry that has no tokens and blocks none.
    #[inline(always)]
    pub(super) fn release_entry(&mut self, id: EntryId) {
        let mut entries = self.entries.view();
        let Entry { in_bucket: link, memory, hash, .. } = entries[id];
        entries[link.previous].in_bucket.next = link.next;
        entries[link.next].in_bucket.previous = link.previous;
        let memory = &mut self.memories[memory as usize];
        let close_up = |bucket: Bucket| Bucket {
            oldest: if bucket.oldest == id { link.next } else { bucket.oldest },
            newest: if bucket.newest == id { link.previous } else { bucket.newest },
        };
        if hash == Hash::NONE {
            memory.unkeyed = close_up(memory.unkeyed);
        } else if (link.previous.get().is_none() || link.next.get().is_none())
            && let Ok((cell, bucket)) = memory.buckets.find(hash, |it| it.oldest == id || it.newest == id)
        {
            if bucket.oldest == bucket.newest {
                memory.buckets.remove(cell);
            } else {
                *memory.buckets.item_mut(cell) = close_up(bucket);
            }
        }
        self.entries.release(id);
        self.records.forget();
    }

    /// Newest first.
    pub(super) fn joins_of(&self, memory: u32) -> impl Iterator<Item = u32> {
        let present = |join: u32| (join != NONE).then_some(join);
        let newest = present(self.memories[memory as usize].newest_join);
        std::iter::successors(newest, move |&join| present(self.joins[join as usize].older_of_memory))
    }

    /// Bucket by bucket, oldest first.
    pub(super) fn entries_in(&self, memory: u32) -> impl Iterator<Item = EntryId> {
        let memory = &self.memories[memory as usize];
        let buckets = memory.buckets.items().chain([memory.unkeyed]);
        buckets.flat_map(|bucket| self.entries.list(bucket.oldest, |entry| entry.in_bucket.next))
    }
}
