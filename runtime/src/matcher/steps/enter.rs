//! The step that makes a fact an entry of an alpha memory.

use super::positive;
use crate::matcher::network::join::Role;
use crate::matcher::store::Store;
use crate::matcher::store::entry::{Entry, EntryId};
use crate::matcher::store::hash::Hash;
use crate::matcher::{Host, Matcher};

/// Enters the walker in the numbered memory. The new entry visits that memory's joins, newest first.
#[inline(always)]
pub(super) fn enter<H: Host>(host: &mut H, memory: u32) {
    let (entry, mut next) = host.matcher_mut().add_entry(memory);
    while let Some(join) = host.matcher().joins.get(next as usize) {
        let number = std::mem::replace(&mut next, join.older_of_memory);
        if join.tokens.len > 0 {
            (join.steps.meet)(host, number, entry);
        } else if join.role == Role::First {
            positive::start(host, number, entry);
        }
    }
}

impl<H: Host> Matcher<H> {
    /// Also gives the newest join of the memory.
    #[inline(always)]
    fn add_entry(&mut self, number: u32) -> (EntryId, u32) {
        let (memory, store) = (&mut self.memories[number as usize], &mut self.store);
        let hash =
            if memory.is_keyed { store.in_hand().hash_walker(&memory.plan.key) } else { Hash::OF_NO_KEY };
        let splits = if memory.splits > 0 { store.keep_splits() } else { 0 };
        let (stamp, Entry { block, owner, .. }) = (store.tick(), store.entries[Store::WALKER]);
        let newest_of_owner = &mut store.entities.all[owner].newest_entry;
        let older_of_owner = *newest_of_owner;
        let entry =
            Entry { stamp, block, hash, memory: number, owner, older_of_owner, splits, ..Entry::default() };
        *newest_of_owner = memory.add(entry, &mut store.entries);
        (*newest_of_owner, memory.newest_join)
    }
}

impl Store {
    /// Copies the ends of the walker's splits for an entry, and gives their start.
    #[inline(never)]
    fn keep_splits(&mut self) -> u32 {
        let kept = self.splits.allocate(self.walker_splits.len());
        self.splits[kept].iter_mut().zip(&self.walker_splits).for_each(|(place, &end)| *place = end);
        kept.start
    }
}
